// What the extension and the panel's page say to each other.
import type { Definition, Options, Question, Range } from "../protocol";

export type ToPage =
  /** `revision` changes whenever the page's questions might get other answers. */
  | { type: "definition"; definition: Definition; revision: string }
  | { type: "notice"; text: string }
  | { type: "answer"; id: number; result: unknown }
  | { type: "failure"; id: number; message: string; isCancelled: boolean }
  | { type: "showDerivation" };

export type FromPage =
  | { type: "ready" }
  | { type: "ask"; id: number; revision: string | undefined; question: Question; options: Options<Question> }
  | { type: "highlight"; range: Range | null }
  | { type: "resized" }
  /** Puts text in place of a hole. */
  | { type: "fill"; range: Range; hole: string; text: string }
  | { type: "goTo"; range: Range };

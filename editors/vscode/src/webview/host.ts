// The page's line to the extension.
import type { FromPage, ToPage } from "../panel/messages";
import type { Answer, Options, Question } from "../protocol";

/** Which sections the user has left open, by name. It outlives a reload of the window. */
type Folds = Record<string, boolean>;

const host = acquireVsCodeApi<Folds>();
const waiting = new Map<number, { resolve: (result: unknown) => void; reject: (error: Error) => void }>();
let lastId = 0;

/** The revision of the definition whose sections are on the page. Questions are about that one. */
export const page: { revision: string | undefined } = { revision: undefined };

/** The question was about an earlier text, or another definition. */
export class Cancelled extends Error {}

export function send(message: FromPage): void {
  host.postMessage(message);
}

export function wasOpen(section: string): boolean | undefined {
  return host.getState()?.[section];
}

export function rememberOpen(section: string, isOpen: boolean): void {
  host.setState({ ...host.getState(), [section]: isOpen });
}

/** Asks the server about the definition on the page. */
export async function ask<Q extends Question>(question: Q, options: Options<Q>): Promise<Answer<Q>> {
  const id = ++lastId;
  const result = await new Promise((resolve, reject) => {
    waiting.set(id, { resolve, reject });
    send({ type: "ask", id, revision: page.revision, question, options });
  }).finally(() => waiting.delete(id));
  if (result === null) {
    throw new Error("The definition is no longer there.");
  }
  return result as Answer<Q>;
}

/** Passes on every message that is not the answer to a question. */
export function listen(receive: (message: Exclude<ToPage, { id: number }>) => void): void {
  window.addEventListener("message", ({ data }: MessageEvent<ToPage>) => {
    if (data.type === "answer") {
      waiting.get(data.id)?.resolve(data.result);
    } else if (data.type === "failure") {
      waiting.get(data.id)?.reject(new (data.isCancelled ? Cancelled : Error)(data.message));
    } else {
      receive(data);
    }
  });
  send({ type: "ready" });
}

import type { Definition } from "../protocol";
import { type Child, element, fill, problem } from "./dom";
import { Cancelled, rememberOpen, wasOpen } from "./host";

export interface Content {
  name: string;
  title: string;
  startsOpen: boolean;
  appliesTo(definition: Definition): boolean;
  load(definition: Definition): Promise<Child[]>;
}

/** A part of the page that folds. It asks the server nothing while it is folded. */
export class Section {
  readonly root: HTMLDetailsElement;
  private readonly body = element("div", "body");
  private definition: Definition | undefined;
  /** The definition for which the body was last requested. */
  private requested: Definition | undefined;
  private loading = Promise.resolve();

  constructor(private readonly content: Content) {
    this.root = element("details", "", [element("summary", "", [content.title]), this.body]);
    this.root.id = content.name;
    this.root.open = wasOpen(content.name) ?? content.startsOpen;
    this.root.addEventListener("toggle", () => {
      rememberOpen(content.name, this.root.open);
      void this.settled();
    });
  }

  show(definition: Definition): void {
    // While the same definition is edited its old body stays, so that the page does not flicker.
    if (definition.name !== this.definition?.name) {
      fill(this.body, []);
    }
    this.definition = definition;
    this.root.hidden = !this.content.appliesTo(definition);
    void this.settled();
  }

  /** Loads the body if it is in view and out of date, and waits for it. */
  settled(): Promise<void> {
    const { definition } = this;
    if (definition && definition !== this.requested && this.root.open && !this.root.hidden) {
      this.requested = definition;
      this.loading = this.load(definition);
    }
    return this.loading;
  }

  private async load(definition: Definition): Promise<void> {
    // An answer about a later text is dropped, and the old body stays until that text is shown.
    const children = await this.content
      .load(definition)
      .catch((error: unknown) => (error instanceof Cancelled ? undefined : [problem(error)]));
    if (children && definition === this.definition) {
      fill(this.body, children);
    }
  }
}

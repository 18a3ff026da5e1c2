// The panel's page.
import type { Definition } from "../protocol";
import { derivation, followInDerivation } from "./derivation";
import { element, fill, note } from "./dom";
import { goals } from "./goals";
import { listen, page, send } from "./host";
import { judgement, summary } from "./judgement";
import { plot } from "./plot";
import { recurrence } from "./recurrence";
import { Section } from "./section";
import { stepper } from "./stepper";

const cursorSection = new Section(judgement);
const derivationSection = new Section(derivation);
const costSections = [goals, recurrence, plot, stepper].map((content) => new Section(content));

// The parts that change with every move of the cursor come last, so that the others hold still.
const sections = [...costSections, cursorSection, derivationSection];

const header = element("header", "");
const main = element(
  "main",
  "",
  sections.map((section) => section.root),
);
main.hidden = true;
document.body.append(header, main);

window.addEventListener("resize", () => {
  send({ type: "resized" });
});

/** The name of the definition on the page, if it has a bound there. */
let bounded: string | undefined;

/** Whether a definition has nothing to show, as in the middle of most edits. */
function isBlank({ type, runnable, probeable, hasHoles }: Definition): boolean {
  return type === null && !runnable && !probeable && !hasHoles;
}

function markOutOfDate(isOutOfDate: boolean): void {
  document.body.classList.toggle("out-of-date", isOutOfDate);
  main.inert = isOutOfDate;
}

listen((message) => {
  switch (message.type) {
    case "notice":
      page.revision = bounded = undefined;
      markOutOfDate(false);
      main.hidden = true;
      fill(header, [note(message.text)]);
      break;
    case "definition":
      markOutOfDate(message.definition.name === bounded && isBlank(message.definition));
      if (main.inert) {
        break;
      }
      bounded = message.definition.weight === null ? undefined : message.definition.name;
      main.hidden = false;
      fill(header, summary(message.definition));
      cursorSection.show(message.definition);
      followInDerivation(message.definition.judgement);
      if (page.revision !== message.revision) {
        page.revision = message.revision;
        for (const section of [...costSections, derivationSection]) {
          section.show(message.definition);
        }
      }
      break;
    case "showDerivation":
      derivationSection.root.open = true;
      void Promise.all(sections.map((section) => section.settled())).then(() => {
        derivationSection.root.scrollIntoView();
      });
      break;
  }
});

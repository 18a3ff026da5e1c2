// The panel's page.
import { derivation, followInDerivation } from "./derivation";
import { element, fill, note } from "./dom";
import { listen } from "./host";
import { judgement, summary } from "./judgement";
import { plot } from "./plot";
import { Section } from "./section";
import { shares } from "./shares";
import { stepper } from "./stepper";

const cursorSection = new Section(judgement);
const derivationSection = new Section(derivation);
const costSections = [shares, plot, stepper].map((content) => new Section(content));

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

let revision: string | undefined;

listen((message) => {
  switch (message.type) {
    case "notice":
      revision = undefined;
      main.hidden = true;
      fill(header, [note(message.text)]);
      break;
    case "definition":
      main.hidden = false;
      fill(header, summary(message.definition));
      cursorSection.show(message.definition);
      followInDerivation(message.definition.judgement);
      if (revision !== message.revision) {
        revision = message.revision;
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

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { afterKeystroke, indentation } from "../src/indentation.ts";

const folder = new URL("../../../tests/editors/typed/", import.meta.url);

/** What an editor holds after the keys of a text, with no indentation among them. */
function typed(text) {
  const lines = [""];
  const lineAt = (at) => lines[at];
  const settle = (before) => {
    const columns = afterKeystroke(lineAt, lines.length - 1, before, 2);
    lines.push(columns === undefined ? lines.pop() : " ".repeat(columns) + lines.pop().trimStart());
  };
  for (const key of text.replaceAll(/^ +/gm, "")) {
    if (key === "\n") {
      settle(`${lines.at(-1)} `);
      lines.push(lines.pop().trimEnd());
      lines.push(" ".repeat(indentation(lineAt, lines.length, "", 2)));
    } else {
      lines.push(lines.pop() + key);
      settle(lines.at(-1));
    }
  }
  return lines.join("\n");
}

for (const file of readdirSync(folder)) {
  test(`${file} is indented as it is typed`, () => {
    const text = readFileSync(new URL(file, folder), "utf8");
    assert.equal(typed(text), text);
  });
}

test("only a keyword overrides the author's indentation", () => {
  const lineAt = (at) => ["def f l =", "  match l with"][at];
  assert.equal(afterKeystroke(lineAt, 2, "       foo ", 2), undefined);
  assert.equal(afterKeystroke(lineAt, 2, "       in", 2), undefined);
  assert.equal(afterKeystroke(lineAt, 2, "       |", 2), 2);
  assert.equal(afterKeystroke(lineAt, 2, "       def ", 2), 0);
});

import assert from "node:assert/strict";
import { test } from "node:test";
import { replacementFor } from "../src/abbreviations.ts";

function type(keys) {
  let line = "";
  for (const key of keys) {
    const found = replacementFor(line, key);
    line += key;
    if (found) {
      line = line.slice(0, found.start) + found.symbol + line.slice(found.start + found.abbreviation.length);
    }
  }
  return line;
}

for (const [keys, line] of [
  [String.raw`\lambda x. x`, "λ x. x"],
  [String.raw`\mu a. [a] x`, "μ a. [a] x"],
  [String.raw`\mu\alpha.[\alpha]x`, "μα.[α]x"],
  [String.raw`mu \beta. x`, "mu β. x"],
  [String.raw`\\kappa. x`, String.raw`\κ. x`],
  [String.raw`A \-o B \-> (\bot)`, "A ⊸ B → (⊥)"],
  [String.raw`\forall X. \~X`, "∀ X. ¬X"],
  [String.raw`{3\*n\^2}`, "{3·n²}"],
]) {
  test(`${keys} becomes ${line}`, () => assert.equal(type(keys), line));
}

for (const keys of [
  String.raw`\x. x`,
  String.raw`\f x. f x`,
  String.raw`\mul. mul`,
  String.raw`\mu' mu2. x`,
  String.raw`\lambda. lambda`,
  String.raw`\leq x y. leq x y`,
  String.raw`\alpha. \to from. to`,
  String.raw`\constructor toString. x`,
]) {
  test(`${keys} is left alone`, () => assert.equal(type(keys), keys));
}

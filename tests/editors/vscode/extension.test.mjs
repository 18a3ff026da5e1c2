import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, before, test } from "node:test";
import { eventually, shows, Workbench } from "./workbench.mjs";

const files = {
  "lists.lmu": String.raw`data List A = Nil | Cons A (List A)
def append l r = match l with | Nil => r | Cons x xs => tick Cons x (append xs r) end
def main = append (Cons 1 Nil) Nil
-- <img src=x> **bold**
def less a img b = if a <img then b else b
`,
  "broken.lmu": "def one = 1\ndef three = one + missing\n",
  "count.lmu": String.raw`def twice : (X -o X) -o X -o X = \f x. f (f x)`,
  "unicode.lmu": "",
  "snippet.lmu": "",
  "slow.lmu": "",
  "fast.lmu": "",
  "still.lmu": "def double x =\n  x + x\n\ndef quad x =\n  double (double x)\n\ndef main =\n  quad 1\n",
  "hole.lmu": "import list\ndef count : List{n} Int -o Int costs {4*n + 2} = \\l.\n  ?\n",
};

const code = new Workbench();
const press = (key) => code.page.keyboard.press(key);
const noErrors = () => code.errors.first().waitFor({ state: "detached" });

before(() => code.start({ files }));
after(() => code.stop());

async function openLists() {
  await code.open("lists.lmu");
  await shows(code.lines, "≤ 4·l + 3 steps");
}

async function hover(line, column, expected) {
  await code.goTo(line, column);
  // A hover closes when late hints or lenses move the text.
  await eventually(async () => {
    await code.command("Show or Focus Hover");
    await code.page.locator(".monaco-hover", { hasText: expected }).waitFor({ timeout: 5000 });
  });
}

test("hints come from the server inside the package", openLists);

const typed = (name) => readFileSync(new URL(`../typed/${name}`, import.meta.url), "utf8");
const savesAs = (file, text) => eventually(async () => assert.equal(await code.save(file), text));

test("a program typed with pauses is the one that was typed, and is indented", async () => {
  await code.open("slow.lmu");
  for (const line of typed("sort.lmu").trimEnd().split("\n")) {
    await code.page.keyboard.type(line.trim(), { delay: 10 });
    // As long as it takes a person to think, and the list of completions to open.
    await code.page.waitForTimeout(500);
    await press("Enter");
  }
  await savesAs("slow.lmu", typed("sort.lmu"));
  await shows(code.lines, "≤ 4 steps");
});

test("so is one typed faster than the extension can follow", async () => {
  // Enter between a pair of brackets leaves the closing one on a line of its own.
  const program = typed("layouts.lmu").replace(/\ndef table.*/s, "");
  await code.open("fast.lmu");
  await code.page.keyboard.type(program.replaceAll(/^ +/gm, ""));
  await savesAs("fast.lmu", program);
});

test("no line moves during a broken edit, and the bounds stay, marked as out of date", async () => {
  await code.open("still.lmu");
  await shows(code.lenses, /!\{2\} Int ⊸ Int[^]*!\{4\} Int ⊸ Int[^]*Run/);
  await code.goTo(2, 8);
  const layouts = await code.watchLines();
  await code.page.keyboard.type(" +", { delay: 200 });
  await shows(code.lines, /(≤ \d+ steps \(out of date\)[^]*){3}/);
  await shows(code.lenses, /(\(out of date\)[^]*){3}/);
  await code.page.keyboard.type(" x", { delay: 200 });
  await shows(code.lines, /def double x =\s?≤ 3 steps$/m);
  await shows(code.lenses, "!{9} Int ⊸ Int");
  assert.equal((await layouts()).length, 1, String(await layouts()));
});

test("hover explains a definition, and HTML in its comment stays text", async () => {
  await openLists();
  await hover(2, 6, "O(l)");
  await hover(5, 6, "<img src=x> bold");
});

test("an error shows, and goes when it is mended", async () => {
  await code.open("broken.lmu");
  await code.errors.waitFor();
  await code.goTo(2, 19);
  await press("Shift+End");
  await code.page.keyboard.insertText("one + one");
  await shows(code.lines, "≤ 2 steps");
  await noErrors();
});

test("a quick fix raises a count", async () => {
  await code.open("count.lmu");
  await code.errors.waitFor();
  await press("F8");
  await code.command("Quick Fix...");
  await shows(code.page.locator(".action-widget .monaco-list-row.focused"), "2");
  await press("Enter");
  await shows(code.lines, "!{2} (X -o X)");
  await noErrors();
});

test("abbreviations become symbols, and an ordinary abstraction stays", async () => {
  await code.open("unicode.lmu");
  await code.page.keyboard.type(String.raw`def k : X \-o Y \-o X = \lambda x. \mul. \mu a. [a] x`);
  await shows(code.lines, String.raw`def k : X ⊸ Y ⊸ X = λ x. \mul. μ a. [a] x`);
  await shows(code.lines, "≤ 4 steps");
});

test("a snippet expands", async () => {
  await code.open("snippet.lmu");
  await code.page.keyboard.type("typenat");
  await shows(code.page.locator(".suggest-widget .monaco-list-row.focused"), "typenat");
  await press("Tab");
  await shows(code.lines, "type Nat{n} = forall X.");
});

test("the status bar changes the cost model", async () => {
  await openLists();
  for (const [model, hint] of [
    ["ticks", "≤ l ticks"],
    ["steps", "≤ 4·l + 3 steps"],
  ]) {
    await code.statusBar.getByText("Cost:").click();
    await code.page.locator(".quick-input-widget").getByText(model, { exact: true }).click();
    await shows(code.statusBar, `Cost: ${model}`);
    await shows(code.lines, hint);
  }
});

test("Run shows the value, and the cost beside the bound", async () => {
  await openLists();
  await eventually(() => code.page.locator(".codelens-decoration a", { hasText: "Run" }).click({ timeout: 5000 }));
  await shows(code.notifications, "main = Cons 1 Nil in 10 steps");
});

test("the panel follows the cursor, with a recurrence and a plot", async () => {
  await openLists();
  await code.goTo(2, 70);
  await code.command("bllp: Show Cost Panel");
  await shows(code.panel.locator("h1"), "append≤ 4·l + 3 steps");
  await shows(code.panel.locator("#judgement"), "⊢ append : ");
  await shows(code.panel.locator("#recurrence summary"), "T(l) ≤ T(xs) + 4");
  await shows(code.panel.locator("#recurrence .row"), "append xs r");
  await shows(code.panel.locator("#plot circle"), "size 20: ≤ 83 steps");
  await shows(code.panel.locator("#plot"), "The bound is reached at every size.");
  await code.panel.locator("#plot circle.reached").nth(20).waitFor();
  await code.panel.locator("#plot circle.reached").nth(2).click();
  await code.panel.locator("#plot").getByRole("button", { name: "Skip" }).click();
  await shows(code.panel.locator("#plot"), "11 of at most 11 steps");

  await code.goTo(5, 25);
  await shows(code.panel.locator("#judgement"), /⊢ a ?< ?img : Bool/);
  assert.equal(await code.panel.locator("img").count(), 0);
});

test("the derivation is a tree that folds", async () => {
  await code.goTo(2, 6);
  await code.command("bllp: Show Derivation");
  const rows = code.panel.locator("#derivation .row");
  await shows(rows, "append xs r");
  await rows.first().getByTitle("Fold", { exact: true }).click();
  await eventually(async () => assert.equal(await rows.count(), 1));
});

test("the stepper walks through a run", async () => {
  await code.goTo(3, 6);
  const stepper = code.panel.locator("#stepper");
  await shows(stepper, "transition 0");
  await stepper.getByRole("button", { name: "Step" }).click();
  await shows(stepper, "transition 1");
  await stepper.getByRole("button", { name: "Skip" }).click();
  await shows(stepper, "valueCons 1 Nil");
  await shows(stepper, "10 of at most 10 steps");
});

test("the panel shows the goal of a hole, and splits on a variable", async () => {
  await code.open("hole.lmu");
  await code.goTo(3, 3);
  const goals = code.panel.locator("#goals");
  await shows(goals, /l : List\{n\} Int.*⊢ \? : Int.*4·n \+ 1 steps/);
  await goals.getByRole("button", { name: "split" }).click();
  await shows(code.lines, "| [] => ?");
  await shows(goals, "n = xs + 1");
});

test("a missing server gets a message that says what to do", async () => {
  await openLists();
  code.configure({ "bllp.server.path": "no/such/bllp" });
  await shows(code.notifications, 'bllp.server.path names "no/such/bllp"');
  await shows(code.statusBar, "bllp stopped");
  await shows(code.panel.locator("header"), "not running");
  code.configure({});
  await shows(code.statusBar, "Cost: steps");
});

test("after a restart, edits are still checked", async () => {
  await code.command("bllp: Restart Server");
  await code.open("broken.lmu");
  await press("Control+End");
  await code.page.keyboard.insertText("def six = 1 + 1 + 1 + 1 + 1 + 1");
  await shows(code.lines, "≤ 5 steps");
});

test("the walkthrough opens its examples", async () => {
  await code.command("bllp: Get Started");
  await code.page.getByText("Open the Example").first().click();
  await shows(code.page.locator(".view-line"), /def length.*≤ 3·l \+ 2 steps/);
});

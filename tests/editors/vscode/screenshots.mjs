// Takes docs/vscode.png, and more pictures of a small screen to look at, in target/screenshots.
import { shows, Workbench } from "./workbench.mjs";

const sort = String.raw`def insert x l =
  match l with
  | [] => [x]
  | y :: ys =>
    if x <= y then x :: y :: ys
    else y :: insert x ys
  end

def sort l =
  match l with
  | [] => []
  | x :: xs => insert x (sort xs)
  end

def callcc f =
  μa. [a] f (λx. μ_. [a] x)

def main =
  sort [3, 2, 1]
`;

const unfinished = String.raw`import list

def total : List{n} Int -o !{2} Int -o Int
    costs {6*n + 4} = \l k.
  match l with
  | [] => k
  | x :: xs => total xs k + ?rest
  end

def subsets l =
  match l with
  | [] => 1
  | _ :: xs => subsets xs + subsets xs
  end
`;

const code = new Workbench();

async function take(name) {
  await code.page.mouse.move(0, 0);
  await code.page.screenshot({ path: `target/screenshots/${name}.png` });
}

async function showSort() {
  await code.open("sort.lmu");
  await code.goTo(12, 22);
  await shows(code.lines, "≤ 3·l² + 4·l + 3 steps");
  await shows(code.lenses, "O(l²)");
  await code.panel.locator("#plot circle.reached").nth(20).waitFor();
}

try {
  await code.start({
    files: { "sort.lmu": sort, "unfinished.lmu": unfinished },
    viewport: { width: 1366, height: 768 },
    settings: {
      "workbench.colorTheme": "Light Modern",
      "editor.lightbulb.enabled": "off",
      "editor.minimap.enabled": true,
      "editor.occurrencesHighlight": "off",
    },
  });
  await code.command("bllp: Show Cost Panel");
  await showSort();
  await take("light");
  await code.goTo(6, 26);
  await shows(code.panel.locator("#plot"), /Step through.?insert/);
  await code.page.keyboard.type(" +");
  await shows(code.lenses, "out of date");
  await take("light-broken");
  await code.command("File: Revert File");

  code.configure({ "workbench.colorTheme": "Dark Modern" });
  await code.page.locator(".monaco-workbench.vs-dark").waitFor();
  await code.open("unfinished.lmu");
  await code.goTo(7, 30);
  await shows(code.panel.locator("#goals"), "cost left");
  await take("dark-hole");
  await code.goTo(13, 5);
  await shows(code.panel.locator("#plot"), "Measured");
  await take("dark-no-bound");

  await code.page.locator(".tab", { hasText: "unfinished.lmu" }).click({ button: "middle" });
  await code.command("View: Close Primary Side Bar");
  await showSort();
  await take("dark");
  await code.page.locator(".part.editor").screenshot({ path: "docs/vscode.png" });
} finally {
  await code.stop();
}

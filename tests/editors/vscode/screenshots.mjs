// Takes docs/vscode.png.
import { shows, Workbench } from "./workbench.mjs";

const program = String.raw`data List A = Nil | Cons A (List A)

def insert x l =
  match l with
  | Nil => Cons x Nil
  | Cons y ys =>
    if tick x <= y then Cons x (Cons y ys)
    else Cons y (insert x ys)
  end

def sort l =
  match l with
  | Nil => Nil
  | Cons x xs => insert x (sort xs)
  end

def callcc f =
  μa. [a] f (λx. μ_. [a] x)

def main =
  sort (Cons 3 (Cons 2 (Cons 1 Nil)))
`;

const code = new Workbench();
try {
  await code.start({
    files: { "sort.lmu": program },
    viewport: { width: 1480, height: 690 },
    settings: {
      "workbench.colorTheme": "Dark Modern",
      "workbench.activityBar.location": "hidden",
      "breadcrumbs.enabled": false,
      "editor.lightbulb.enabled": "off",
      "editor.occurrencesHighlight": "off",
    },
  });
  await code.command("View: Close Primary Side Bar");
  await code.command("bllp: Show Cost Panel");
  await code.goTo(14, 24);
  await code.command("Increase Editor Width");
  await code.command("Increase Editor Width");
  await code.page.mouse.move(300, 300);
  await code.page.mouse.wheel(0, -500);
  await shows(code.lines, "≤ 3·l² + 4·l + 3 steps");
  await shows(code.panel.locator("#plot circle"), "size 20");
  await code.page.mouse.move(0, 0);
  await code.page.locator(".part.editor").screenshot({ path: "docs/vscode.png" });
} finally {
  await code.stop();
}

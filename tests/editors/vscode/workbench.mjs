// A real VS Code with the packaged extension: code-server, shown in Chromium. run.sh sets the paths.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium } from "playwright-core";

const PATIENCE_MS = 1000 * Number(process.env.BLLP_PATIENCE ?? 90);

const QUIET = {
  "chat.disableAIFeatures": true,
  "extensions.autoCheckUpdates": false,
  "extensions.autoUpdate": false,
  "extensions.ignoreRecommendations": true,
  "files.autoSave": "off",
  "git.enabled": false,
  "telemetry.telemetryLevel": "off",
  "update.mode": "none",
  "workbench.enableExperiments": false,
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.startupEditor": "none",
  "workbench.tips.enabled": false,
  "editor.minimap.enabled": false,
};

/** Repeats an attempt until it no longer throws. */
export async function eventually(attempt) {
  for (const deadline = Date.now() + PATIENCE_MS; ; await sleep(100)) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) {
        throw error;
      }
    }
  }
}

/** Waits until what a locator finds contains a text, or matches a pattern. */
export function shows(locator, expected) {
  return eventually(async () => {
    const text = (await locator.allTextContents()).join("\n").replaceAll("\u00a0", " ");
    if (!(typeof expected === "string" ? text.includes(expected) : expected.test(text))) {
      throw new Error(`${locator} does not show ${expected}, but:\n${text}`);
    }
  });
}

async function addressOf(server) {
  for await (const line of createInterface({ input: server.stdout })) {
    const address = /listening on http:\/\/(127\.0\.0\.1:\d+)/.exec(line)?.[1];
    if (address) {
      return address;
    }
  }
  throw new Error("code-server ended before it listened");
}

export class Workbench {
  #root = mkdtempSync(join(tmpdir(), "bllp-vscode-"));
  #server;
  #browser;

  async start({ files, settings = {}, viewport = { width: 1500, height: 1000 }, scale = 1 }) {
    const at = (path) => join(this.#root, path);
    mkdirSync(at("data/User"), { recursive: true });
    mkdirSync(at("programs/.vscode"), { recursive: true });
    writeFileSync(at("data/User/settings.json"), JSON.stringify({ ...QUIET, ...settings }));
    for (const [name, text] of Object.entries(files)) {
      writeFileSync(at(`programs/${name}`), text);
    }

    const command = [process.env.BLLP_CODE_SERVER, "--user-data-dir", at("data"), "--extensions-dir", at("extensions")];
    const env = { ...process.env, EXTENSIONS_GALLERY: "{}" };
    execFileSync(process.execPath, [...command, "--install-extension", process.env.BLLP_VSIX], { env });
    const offline = ["telemetry", "update-check", "workspace-trust", "proxy"].map((what) => `--disable-${what}`);
    this.#server = spawn(process.execPath, [...command, "--auth", "none", "--bind-addr", "127.0.0.1:0", ...offline], {
      env,
      detached: true,
      stdio: ["ignore", "pipe", "ignore"],
    });
    const address = await addressOf(this.#server);
    this.#server.stdout.resume();

    this.#browser = await chromium.launch({
      executablePath: execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
      args: ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
    });
    const context = await this.#browser.newContext({ viewport, deviceScaleFactor: scale });
    context.setDefaultTimeout(PATIENCE_MS);
    await context.route(
      (url) => url.hostname !== "127.0.0.1",
      (route) => route.abort(),
    );
    this.page = await context.newPage();
    const payload = JSON.stringify([
      ["openFile", `vscode-remote://${address}${at(`programs/${Object.keys(files)[0]}`)}`],
    ]);
    await this.page.goto(`http://${address}/?${new URLSearchParams({ folder: at("programs"), payload })}`);
    await shows(this.statusBar, "Cost:");
  }

  async stop() {
    await this.#browser?.close();
    if (this.#server?.exitCode === null) {
      process.kill(-this.#server.pid, "SIGKILL");
      await once(this.#server, "exit");
    }
    rmSync(this.#root, { recursive: true, force: true, maxRetries: 10 });
  }

  /** The lines of the first editor, with their hints. */
  get lines() {
    return this.page.locator(".editor-group-container").first().locator(".view-line");
  }

  get lenses() {
    return this.page.locator(".editor-group-container").first().locator(".codelens-decoration");
  }

  /** From now on, notes where the lines of the first editor are. Gives a way to read the distinct layouts. */
  async watchLines() {
    const layouts = await this.page
      .locator(".view-lines")
      .first()
      .evaluateHandle((holder) => {
        const seen = new Set();
        const tops = () => [...holder.children].map((line) => line.getBoundingClientRect().top);
        const note = () => seen.add(String(tops().sort((a, b) => a - b)));
        const window = holder.ownerDocument.defaultView;
        new window.MutationObserver(note).observe(holder, { attributes: true, childList: true, subtree: true });
        return note();
      });
    return () => layouts.evaluate((seen) => [...seen]);
  }

  /** Saves the editor that has the focus, and reads its file. */
  async save(file) {
    const unsaved = this.page.locator(".tab.active.dirty");
    if ((await unsaved.count()) > 0) {
      await this.page.keyboard.press("Control+S");
      await unsaved.waitFor({ state: "detached", timeout: 5000 });
    }
    return readFileSync(join(this.#root, "programs", file), "utf8");
  }

  get errors() {
    return this.page.locator(".squiggly-error");
  }

  get statusBar() {
    return this.page.locator(".statusbar");
  }

  get notifications() {
    return this.page.locator(".notification-list-item-message");
  }

  get panel() {
    return this.page.frameLocator("iframe.webview").frameLocator("#active-frame");
  }

  /** Replaces the workspace's settings. */
  configure(settings) {
    writeFileSync(join(this.#root, "programs/.vscode/settings.json"), JSON.stringify(settings));
  }

  /** Types into Go to File, whose prefixes reach commands and lines too, and takes the first row. */
  async #quickOpen(query, row) {
    const widget = this.page.locator(".quick-input-widget");
    // The list is computed once for each query, and a command may not be there yet.
    await eventually(async () => {
      await this.page.keyboard.press("Escape");
      await this.page.keyboard.press("F1");
      await widget.locator("input").fill(query, { timeout: 5000 });
      await widget.locator(".monaco-list-row.focused", { hasText: row }).waitFor({ timeout: 5000 });
    });
    await this.page.keyboard.press("Enter");
  }

  command(title) {
    return this.#quickOpen(`>${title}`, title);
  }

  async open(file) {
    await this.command("View: Focus First Editor Group");
    await this.#quickOpen(file, file);
    await this.page.locator(`.monaco-editor.focused[data-uri$="/${file}"]`).waitFor();
  }

  async goTo(line, column) {
    await this.command("View: Focus First Editor Group");
    await this.#quickOpen(`:${line}:${column}`, new RegExp(`line ${line}`, "i"));
    await shows(this.statusBar, `Ln ${line}, Col ${column}`);
  }
}

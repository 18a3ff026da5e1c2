// Builds a .vsix for this platform, with the server inside.
//   --server FILE   packs this binary instead of making a release build
//   --out FILE      where the package goes; bllp.vsix beside package.json by default
import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, rmSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";

const extension = dirname(dirname(fileURLToPath(import.meta.url)));
const root = resolve(extension, "../..");
const dist = join(extension, "dist");

function buildServer() {
  const messages = execFileSync(
    "cargo",
    ["build", "--release", "--locked", "--bin", "bllp", "--message-format", "json-render-diagnostics"],
    { cwd: root, encoding: "utf8", maxBuffer: Infinity, stdio: ["ignore", "pipe", "inherit"] },
  );
  return messages
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line).executable)
    .findLast(Boolean);
}

const { values } = parseArgs({ options: { server: { type: "string" }, out: { type: "string" } } });
const server = values.server ?? buildServer();

rmSync(dist, { recursive: true, force: true });
mkdirSync(dist);
copyFileSync(server, join(dist, process.platform === "win32" ? "bllp.exe" : "bllp"));
copyFileSync(join(root, "syntaxes/lambda-mu.tmLanguage.json"), join(dist, "lambda-mu.tmLanguage.json"));

const bundle = (entry, output, options) =>
  build({ entryPoints: [join(extension, entry)], outfile: join(dist, output), bundle: true, minify: true, ...options });
await bundle("src/extension.ts", "extension.js", { platform: "node", target: "node20", external: ["vscode"] });
await bundle("src/webview/main.ts", "panel.js", { platform: "browser", target: "es2022" });

await createVSIX({
  cwd: extension,
  packagePath: resolve(values.out ?? join(extension, "bllp.vsix")),
  target: `${process.platform}-${process.arch === "arm" ? "armhf" : process.arch}`,
  dependencies: false,
  allowMissingRepository: true,
  skipLicense: true,
});

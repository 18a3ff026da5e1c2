import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { after, test } from "node:test";
import { locateServer } from "../src/locate.ts";

const root = mkdtempSync(join(tmpdir(), "bllp-locate-"));
after(() => rmSync(root, { recursive: true }));

const at = (path) => join(root, path);
for (const [folder, mode] of [
  ["bundled", 0o755],
  ["bin", 0o755],
  ["my build", 0o755],
  ["text", 0o644],
]) {
  mkdirSync(at(folder));
  writeFileSync(at(`${folder}/bllp`), "", { mode });
}

const locate = (places) =>
  locateServer({
    setting: "",
    bundled: at("bundled"),
    workspace: root,
    searchPath: [at("text"), at("bin")].join(delimiter),
    ...places,
  });

test("the server inside the extension comes first, then PATH", () => {
  assert.equal(locate({}), at("bundled/bllp"));
  assert.equal(locate({ bundled: at("absent") }), at("bin/bllp"));
});

test("the setting is a path, perhaps from the workspace, or a name on PATH", () => {
  assert.equal(locate({ setting: at("my build/bllp") }), at("my build/bllp"));
  assert.equal(locate({ setting: "my build/bllp" }), at("my build/bllp"));
  assert.equal(locate({ setting: "bllp" }), at("bin/bllp"));
});

test("a wrong setting is reported, not passed over", () => {
  for (const setting of ["absent", at("absent/bllp"), at("bin"), at("text/bllp")]) {
    assert.throws(() => locate({ setting }), /bllp\.server\.path names .* Correct it/);
  }
});

test("with no server anywhere, the message says how to get one", () => {
  assert.throws(() => locate({ bundled: at("absent"), searchPath: "" }), /cargo install/);
});

import { accessSync, constants, statSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";

export interface Places {
  /** The value of `bllp.server.path`. */
  setting: string;
  /** The folder of the server that came with the extension. */
  bundled: string;
  /** What a relative setting starts from. */
  workspace: string | undefined;
  /** The value of `PATH`. */
  searchPath: string;
}

/** The server to run. Throws an error that says what to do if there is none. */
export function locateServer({ setting, bundled, workspace, searchPath }: Places): string {
  // A relative entry would run a program from whichever folder happens to be current.
  const folders = searchPath.split(path.delimiter).filter((folder) => path.isAbsolute(folder));
  const home = setting.replace(/^~(?=[/\\])/, () => homedir());
  let candidates: string[];
  if (setting === "") {
    candidates = [bundled, ...folders].map((folder) => path.join(folder, "bllp"));
  } else if (path.basename(setting) === setting) {
    candidates = folders.map((folder) => path.join(folder, setting));
  } else {
    candidates = [path.resolve(workspace ?? homedir(), home)];
  }
  const found = candidates.flatMap((file) => [file, `${file}.exe`]).find(isProgram);
  if (found !== undefined) {
    return found;
  }
  throw new Error(
    setting === ""
      ? "The bllp server was not found. Run `cargo install --path server/bllp` in the bllp sources, " +
          "or set bllp.server.path to the program."
      : `The setting bllp.server.path names "${setting}", but there is no such program. ` +
          "Correct it, or clear it to use the server inside the extension.",
  );
}

function isProgram(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

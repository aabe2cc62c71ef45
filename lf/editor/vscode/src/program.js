// Finding lfkit, and telling whether it can serve. Nothing here needs VS Code.
const { execFile } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");

const WINDOWS = process.platform === "win32";
const NAME = WINDOWS ? "lfkit.exe" : "lfkit";
const INSTALL = 'pipx install ".[lsp]"';
const PATIENCE_MS = 30_000;

class Unavailable extends Error {}

function isProgram(file) {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}

/**
 * The path of the program. `folders` are those of the workspace, and must be empty unless it is trusted.
 * An editor started from a desktop often lacks ~/.local/bin, where pipx and uv install, on its PATH.
 */
function findProgram({ setting, folders, searchPath, home }) {
  const onPath = searchPath.split(path.delimiter).filter((folder) => path.isAbsolute(folder));
  if (setting) {
    const named = setting.replace(/^~(?=[/\\])/, () => home).replace(/^\$\{workspaceFolder\}[/\\]/, "./");
    const bases = path.isAbsolute(named) ? [home] : named === path.basename(named) ? onPath : folders;
    const files = bases.map((base) => path.resolve(base, named));
    const found = files.flatMap((file) => (WINDOWS ? [file, `${file}.exe`] : [file])).find(isProgram);
    if (found) return found;
    throw new Unavailable(`The setting lfkit.path is "${setting}", which is not a program.`);
  }
  const environments = folders.map((folder) => path.join(folder, ".venv", WINDOWS ? "Scripts" : "bin"));
  const places = [...environments, ...onPath, path.join(home, ".local", "bin")];
  const found = places.map((place) => path.join(place, NAME)).find(isProgram);
  if (found) return found;
  throw new Unavailable(
    `lfkit was not found. Install it by running ${INSTALL} in a clone of lfkit, or set lfkit.path.`,
  );
}

/**
 * Runs the server on no input, so that a missing extra or a wrong flag is told in lfkit's own words.
 * The client would only report that the server crashed.
 */
function tryServer(program, args) {
  return new Promise((resolve, reject) => {
    const child = execFile(program, args, { timeout: PATIENCE_MS }, (failure, _, stderr) => {
      // 1 is the protocol's code for input that ends before a shutdown.
      if (!failure || (failure.code === 1 && !stderr.includes("Traceback"))) return resolve();
      const reason = stderr.trim().split("\n").pop() || failure.message;
      reject(new Unavailable(`${program} cannot serve. ${reason}`));
    });
    child.stdin.end();
  });
}

module.exports = { INSTALL, Unavailable, findProgram, tryServer };

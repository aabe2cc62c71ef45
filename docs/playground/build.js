// Builds the whole page into dist/.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { build } from "esbuild";
import { loadPyodide } from "pyodide";

const CHECKOUT = path.resolve("../..");
const PYODIDE = path.resolve("node_modules/pyodide");
const LIBRARIES = path.resolve("node_modules/.cache/python");
const RUNTIME = ["pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "pyodide-lock.json", "python_stdlib.zip"];

const read = (file) => fs.readFileSync(path.join(CHECKOUT, file), "utf8");

/** A configuration as one text, since the page edits one. */
function joined(folder) {
  const files = read(`${folder}/sources.cfg`).trim().split(/\s+/);
  return files.map((file) => `%%%% ${file}\n\n${read(`${folder}/${file}`)}`).join("\n");
}

function examples() {
  return [
    { name: "A proof to finish", text: read("docs/playground/examples/unfinished.elf") },
    { name: "A bug to find", text: read("docs/playground/examples/buggy.elf") },
    { name: "Tutorial: type safety", text: read("signatures/tutorial/safety.elf") },
    { name: "The HOL library", text: joined("signatures/hol") },
    { name: "Lists from the standard library", text: read("docs/playground/examples/library.elf") },
  ];
}

/** Lark makes the parse tables, and the sources import mypy_extensions. Both are pure Python. */
function fetchLibraries() {
  const requirements = ["lark", "mypy_extensions"].map((name) => read("pyproject.toml").match(`"(${name}[^"]*)"`)[1]);
  const flags = ["--quiet", "--upgrade", "--no-deps", "--no-compile", "--target", LIBRARIES];
  const python = process.env.PYTHON ?? "python3";
  execFileSync(python, ["-m", "pip", "install", ...flags, ...requirements], { stdio: "inherit" });
}

/** Pyodide itself packs lfkit, as bytecode suits only the Python that made it. */
async function packChecker() {
  const python = await loadPyodide();
  python.mountNodeFS("/checkout", CHECKOUT);
  python.mountNodeFS("/libraries", LIBRARIES);
  python.runPython(read("docs/playground/pack.py"));
  return python.FS.readFile("/lfkit.zip");
}

fs.rmSync("dist", { recursive: true, force: true });
await build({
  entryPoints: ["src/index.html", "src/style.css", "src/page.js", "src/worker.js"],
  loader: { ".html": "copy" },
  define: { EXAMPLES: JSON.stringify(examples()) },
  external: ["./pyodide/*"],
  outdir: "dist",
  format: "esm",
  bundle: true,
  minify: true,
});
for (const file of RUNTIME) fs.cpSync(path.join(PYODIDE, file), path.join("dist/pyodide", file));
fetchLibraries();
fs.writeFileSync("dist/lfkit.zip", await packChecker());
console.log("Built dist/. To try it: python3 -m http.server --bind 127.0.0.1 --directory dist");

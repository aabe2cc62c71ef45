// Holds Pyodide and lfkit. Sends {ready}, then a {result} for each request; after a {failure} it is of no use.
import { loadPyodide } from "./pyodide/pyodide.mjs";

async function download(file) {
  const response = await fetch(file);
  if (!response.ok) throw new Error(`${file}: ${response.status} ${response.statusText}`);
  return response.arrayBuffer();
}

function fail(error) {
  const failure =
    error instanceof RangeError || error?.name === "InternalError"
      ? "this text is nested too deeply for a browser's stack; the lfkit command has a larger one"
      : String(error?.message ?? error);
  postMessage({ failure });
}

try {
  const [python, archive] = await Promise.all([loadPyodide({ env: { LFKIT_CACHE: "off" } }), download("lfkit.zip")]);
  python.unpackArchive(archive, "zip");
  const runOn = python.pyimport("bridge").run_on;
  onmessage = ({ data: { text, args } }) => {
    try {
      postMessage({ result: JSON.parse(runOn(text.toWellFormed(), python.toPy(args))) });
    } catch (error) {
      fail(error);
    }
  };
  postMessage({ ready: true });
} catch (error) {
  fail(error);
}

// Holds Pyodide and lfkit. Sends {downloaded} until it is ready and then an empty {result}. For each request it sends
// any number of {finding}s, and a {result}. After a {failure} it is of no use.
import { loadPyodide } from "./pyodide/pyodide.mjs";
import { guardStack, isOverflow } from "./stack.js";

let downloaded = 0;
let statement; // the place of the one that is being checked

function fail(error) {
  console.warn(error);
  const message = String(error?.message ?? error).trim().split("\n").at(-1); // of a traceback, only the exception
  postMessage({ failure: { message, isOverflow: isOverflow(error), statement } });
}

/** Pyodide only logs a download that fails or does not compile, and then waits for ever. So both are watched. */
function watch(owner, name, step) {
  const original = owner[name].bind(owner);
  owner[name] = (...args) => step(original, ...args).catch((error) => (fail(error), new Promise(() => {})));
}

async function download(fetch, address) {
  const file = String(address).split("/").at(-1);
  const chunks = [];
  const counted = new WritableStream({
    write(chunk) {
      chunks.push(chunk);
      postMessage({ downloaded: (downloaded += chunk.length) });
    },
  });
  try {
    // What failed last time may have come from the cache.
    const response = await fetch(address, { cache: self.name === "again" ? "reload" : "default" });
    if (!response.ok) throw new Error(`${response.status} ${response.statusText}`);
    await response.body.pipeTo(counted);
    return new Response(new Blob(chunks, { type: file.endsWith(".wasm") ? "application/wasm" : "" }));
  } catch (error) {
    throw new Error(`${file}: ${error.message}`);
  }
}

function hear(json) {
  const finding = JSON.parse(json);
  if (finding.statement) statement = finding.statement;
  else postMessage({ finding });
}

watch(self, "fetch", download);
watch(WebAssembly, "instantiateStreaming", (instantiate, ...args) => instantiate(...args));
try {
  const [python, archive] = await Promise.all([loadPyodide({ env: { LFKIT_CACHE: "off" } }), fetch("lfkit.zip")]);
  python.unpackArchive(await archive.arrayBuffer(), "zip");
  const { run } = python.pyimport("bridge");
  guardStack(python);
  onmessage = ({ data: { action, text } }) => {
    statement = undefined;
    try {
      postMessage({ result: JSON.parse(run(action, text.toWellFormed(), hear)) });
    } catch (error) {
      fail(error);
    }
  };
  postMessage({ result: {} });
} catch (error) {
  fail(error);
}

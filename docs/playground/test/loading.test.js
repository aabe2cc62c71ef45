// A download that goes wrong is reported, and tried again.
import { test } from "node:test";
import { inEachBrowser } from "./browser.js";
import { eventually } from "./tab.js";

const WASM = "pyodide.asm.wasm";
const unavailable = (response) => response.writeHead(503).end();

function cutShort(response, bytes) {
  response.writeHead(200, { "Content-Length": bytes.length });
  response.write(bytes.subarray(0, 1000), () => response.destroy());
}

inEachBrowser("loading", (site) => {
  function visitWith(file, mishap, prepare) {
    site.mishaps = new Map([[file, mishap]]);
    return site.visit(prepare);
  }

  test("it says that the wasm file failed, and loads by itself once that is served, under any type", async () => {
    const tab = await visitWith(WASM, unavailable);
    await tab.hasStatus(/could not be loaded \(pyodide\.asm\.wasm: 503.*Trying again in \d+ s/);
    site.mishaps.set(WASM, (response, bytes) => response.writeHead(200, { "Content-Type": "text/plain" }).end(bytes));
    await tab.hasStatus(/^2 errors/);
  });

  for (const [what, file, mishap] of [
    ["a wasm file that is cut short", WASM, cutShort],
    ["a page in place of the wasm file", WASM, (response) => response.end("<p>Sign in to this network")],
    ["a missing standard library", "python_stdlib.zip", unavailable],
    ["a missing script", "pyodide.asm.mjs", unavailable],
  ]) {
    test(`it reports ${what}`, async () => {
      const tab = await visitWith(file, mishap);
      await tab.hasStatus(/could not be loaded .* Trying again/);
    });
  }

  test("it gives up on a download that stalls, and Retry starts another", async () => {
    const tab = await visitWith(WASM, () => {}, (page) => page.clock.install());
    await tab.hasStatus(/^Loading the checker… \d+ MB/);
    await tab.page.clock.pauseAt(Date.now() + 30_000); // so that only Retry can start the next attempt
    const aMinuteLater = () => tab.page.clock.fastForward(60_000).then(() => tab.page.locator("#status").textContent());
    await eventually(aMinuteLater, /could not be loaded \(the download has stalled\)/);
    site.mishaps = new Map([[WASM, unavailable]]);
    await tab.press("Retry");
    await tab.hasStatus(/could not be loaded \(pyodide\.asm\.wasm/);
  });
});

// Needs `npm run build`. The tests share one page, as each start of Pyodide takes seconds.
import assert from "node:assert/strict";
import { after, afterEach, before, describe, test } from "node:test";
import { toFragment } from "../src/sharing.js";
import { executablePath, start } from "./browser.js";

const NAT = "nat : type.  z : nat.  s : nat -> nat.\n";
const LOOP = `${NAT}p : type.  - : p <- p.\n${"%query 1 1 p.\n".repeat(50)}`;

describe("the playground", { skip: !executablePath && "Chromium is not installed" }, () => {
  let site, page;
  const faults = [];

  before(async () => {
    site = await start();
    page = await site.browser.newPage({ permissions: ["clipboard-read", "clipboard-write"] });
    page.setDefaultTimeout(60_000);
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("request", (request) => request.url().startsWith(site.url) || faults.push(request.url()));
    await page.goto(site.url);
  });
  after(() => site?.close());
  afterEach(() => assert.deepEqual(faults.splice(0), []));

  const status = (pattern) => page.locator("#status", { hasText: pattern }).waitFor();
  const results = () => page.locator("#results").innerText();
  const text = async () => (await page.locator(".cm-line").allTextContents()).join("\n");
  const press = (name) => page.getByRole("button", { name, exact: true }).click();

  async function type(source) {
    await page.locator(".cm-content").focus();
    await page.keyboard.press("ControlOrMeta+a");
    await page.keyboard.insertText(source);
  }

  test("it loads, and checks its first example", async () => {
    await status(/^2 errors/);
    assert.match(await results(), /missing-cases/);
  });

  test("Prove completes it, in one step that can be undone", async () => {
    const before = await text();
    await press("Prove");
    await status(/^ok: .* 2 of 2 theorems proved/);
    assert.match(await results(), /proved: plus-succ/);
    assert.match(await text(), /<- plus-zero/);
    await page.locator(".cm-content").press("ControlOrMeta+z");
    await status(/^2 errors/);
    assert.equal(await text(), before);
  });

  for (const label of ["Tutorial: type safety", "The HOL library"]) {
    test(`it accepts the example "${label}"`, async () => {
      await page.selectOption("#examples", { label });
      await status(/^ok: \d{2,} constants/);
    });
  }

  test("an error is marked in its place, also after a character of two units, until it is mended", async () => {
    await type(`${NAT}𝔸 : nat = s zero.`);
    await status(/^1 error/);
    assert.equal(await page.locator(".cm-lintRange-error").textContent(), "zero");
    assert.match(await results(), /2:13 error \[undeclared\]\s+`zero` is not declared/);
    await page.click("#results .place");
    await page.keyboard.type("z. % ");
    await status(/^ok: 4 constants/);
    assert.equal(await page.locator(".cm-lintRange-error").count(), 0);
  });

  test("Stop ends a loop, and checking goes on", async () => {
    await type(LOOP);
    await page.locator("#stop:enabled").waitFor();
    await press("Stop");
    await status(/^Stopped/);
    await type(NAT);
    await status(/^ok: 3 constants/);
  });

  test("an edit ends a loop too", async () => {
    await type(LOOP);
    await page.locator("#stop:enabled").waitFor();
    await type("a : type.");
    await status(/^ok: 1 constant/);
  });

  test("a term that overflows the browser's stack is reported, and a less deep one checked", async () => {
    const nested = (depth) => `${NAT}n = ${"(s ".repeat(depth)}z${")".repeat(depth)}.`;
    await type(nested(20_000));
    await page.getByText("nested too deeply").waitFor();
    await type(nested(500));
    await status(/^ok: 4 constants/);
  });

  test("a shared link opens the text, in which HTML stays text, and leaves the reader's draft alone", async () => {
    const source = `% λ </script><script>throw new Error("ran")</script>\na : <b>bold</b><img/src=x>.`;
    await type(source);
    await press("Share");
    await page.getByText("Link copied").waitFor();
    const link = await page.evaluate(() => navigator.clipboard.readText());
    await type("draft : type.");
    await page.waitForURL(site.url);
    await page.goto("about:blank");
    await page.goto(link);
    await status(/^1 error/);
    assert.equal(await text(), source);
    assert.match(await results(), /`<b>bold<\/b><img\/src=x>` is not declared/);
    await page.hover(".cm-lintRange-error");
    await page.locator(".cm-diagnostic", { hasText: "<b>bold</b>" }).waitFor();
    assert.equal(await page.locator("main :is(b, script, img[src])").count(), 0);
    await page.goto(site.url);
    assert.equal(await text(), "draft : type.");
  });

  test("a link that is cut short, or inflates without bound, is refused", async () => {
    for (const fragment of [(await toFragment(NAT)).slice(0, -9), await toFragment("a".repeat(5 << 20))]) {
      await type("kept : type.");
      await status(/^ok/);
      await page.goto(site.url + fragment);
      await page.getByText("The link is damaged").waitFor();
      assert.equal(await text(), "kept : type.");
    }
  });

  test("at a phone's width nothing lies beyond the screen", async () => {
    await page.setViewportSize({ width: 360, height: 700 });
    await type(`a : ${"long".repeat(40)}.`);
    await status(/^1 error/);
    const overflows = (nodes) => nodes.filter((node) => node.scrollWidth > node.clientWidth).length;
    assert.equal(await page.locator("html, aside").evaluateAll(overflows), 0);
  });
});

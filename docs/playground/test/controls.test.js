// The controls and the layout, in dark mode.
import assert from "node:assert/strict";
import { before, test } from "node:test";
import { inEachBrowser } from "./browser.js";

/** WCAG's ratio between the text of each node and its background, where a gradient counts by its first colour. */
function contrasts(nodes) {
  const luminance = (colour) => {
    const [red, green, blue] = colour.match(/[\d.]+/g).map((part) => ((part / 255 + 0.055) / 1.055) ** 2.4);
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05;
  };
  const behind = (node) => {
    const { backgroundImage, backgroundColor } = getComputedStyle(node);
    return `${backgroundImage} ${backgroundColor}`.match(/rgb\(.*?\)/)?.[0] ?? behind(node.parentNode);
  };
  return nodes.map((node) => {
    const pair = [getComputedStyle(node).color, behind(node)].map(luminance);
    return [node.outerHTML, Math.max(...pair) / Math.min(...pair)];
  });
}

const overflowing = (nodes) => nodes.filter((node) => node.scrollWidth > node.clientWidth).map((node) => node.outerHTML);

inEachBrowser("the controls", (site) => {
  before(() => site.withholdChecker());

  test("the Find bar can be read", async () => {
    const { page } = await site.visit();
    assert.ok(await page.evaluate(() => matchMedia("(prefers-color-scheme: dark)").matches));
    await page.locator(".cm-content").press("ControlOrMeta+f");
    await page.locator(".cm-search").waitFor();
    const ratios = await page.locator(".cm-search :is(.cm-textfield, button, label)").evaluateAll(contrasts);
    assert.ok(ratios.length >= 8);
    assert.deepEqual(ratios.filter(([, ratio]) => ratio < 4.5), []);
  });

  test("arrow keys move through the examples, and only Enter opens one", async () => {
    const tab = await site.visit();
    await tab.type("mine : type.");
    await tab.page.locator("#open").focus();
    for (const key of ["ArrowDown", "ArrowDown", "ArrowDown", "ArrowDown", "ArrowUp"]) await tab.page.keyboard.press(key);
    assert.equal(await tab.text(), "mine : type.");
    assert.equal(await tab.page.locator(":focus").textContent(), "Tutorial: type safety");
    await tab.page.keyboard.press("Enter");
    await tab.hasText(/nat : type|tp : type/);
  });

  test("Ctrl-/ comments a directive out, and in again", async () => {
    const tab = await site.visit();
    await tab.type("%total N (p N).");
    await tab.page.keyboard.press("ControlOrMeta+/");
    assert.match(await tab.text(), /^% +%total/);
    await tab.page.keyboard.press("ControlOrMeta+/");
    assert.equal(await tab.text(), "%total N (p N).");
  });

  test("at 320 px with the keyboard open, the header is one row and the text has the room", async () => {
    const tab = await site.visit((page) => page.setViewportSize({ width: 320, height: 300 }));
    const height = async (selector) => (await tab.page.locator(selector).boundingBox()).height;
    await tab.type("mine : type.");
    assert.ok((await height("header")) <= 50, `the header has ${await height("header")} px`);
    assert.ok((await height("#editor")) >= 210, `the editor has ${await height("#editor")} px`);
    assert.deepEqual(await tab.page.locator("html, header, header > button").evaluateAll(overflowing), []);
    await tab.press("Undo");
    await tab.hasText(/^% Every edit/);
    assert.equal(await tab.page.locator(".cm-content:focus").count(), 1);
  });

  test("at no width does anything lie beyond the screen", async (t) => {
    site.mishaps.clear();
    t.after(() => site.withholdChecker());
    const tab = await site.visit();
    const long = "long".repeat(40);
    await tab.check(`${long} : type.  c : ${long}.  %solve d : ${long}.  a : ${long}er.`, /^1 error/);
    await tab.press("Open");
    for (const width of [320, 360, 561, 701, 761]) {
      await tab.page.setViewportSize({ width, height: 700 });
      assert.deepEqual(await tab.page.locator("html, header, aside, #menu").evaluateAll(overflowing), []);
    }
  });
}, "dark");

// Nothing that the user has typed is lost.
import assert from "node:assert/strict";
import { before, test } from "node:test";
import { toFragment } from "../src/sharing.js";
import { inEachBrowser } from "./browser.js";
import { NAT, eventually } from "./tab.js";

const MINE = "mine : type.";
const THEIRS = "theirs : type.";
const FIRST_EXAMPLE = /^% Every edit is checked/;

inEachBrowser("drafts", (site) => {
  before(() => site.withholdChecker());

  async function withDraft(prepare) {
    const tab = await site.visit(prepare);
    await tab.type(MINE);
    return tab;
  }

  async function follow(tab, text) {
    await tab.page.goto(site.url + (await toFragment(text)));
    await tab.hasText(text);
  }

  test("an example leaves the draft alone, and is itself kept only once it is edited", async () => {
    const tab = await withDraft();
    await tab.open("A proof to finish");
    await tab.page.reload();
    await tab.hasText(FIRST_EXAMPLE);
    assert.deepEqual(await tab.drafts(), [MINE]);
    await tab.append("more : type.");
    const later = await site.anotherTab();
    await later.hasText(/more : type\.$/);
    await later.open(MINE);
    await later.hasText(MINE);
    await later.append(" % again");
    assert.deepEqual((await later.drafts()).map((title) => title.slice(0, 20)), ["mine : type. % again", "% Every edit is chec"]);
  });

  test("Undo and Redo cross the opening of an example, and overwrite nothing", async () => {
    const tab = await site.visit();
    assert.ok(await tab.button("Undo").isDisabled());
    await tab.type(MINE);
    await tab.open("A proof to finish");
    await tab.press("Undo");
    await tab.hasText(MINE);
    await tab.press("Redo");
    await tab.hasText(FIRST_EXAMPLE);
    assert.deepEqual(await tab.drafts(), [MINE]);
  });

  test("pasting over the whole text starts another draft", async () => {
    const tab = await withDraft();
    await tab.type(THEIRS);
    await tab.page.reload();
    await tab.hasText(THEIRS);
    assert.deepEqual(await tab.drafts(), [THEIRS, MINE]);
  });

  test("an edit to a link's text makes another draft, and Back restores the user's", async () => {
    const tab = await withDraft();
    await follow(tab, THEIRS);
    assert.deepEqual(await tab.drafts(), [MINE]);
    await tab.page.locator(".cm-content").press("x");
    await eventually(() => tab.page.evaluate(() => location.href), site.url);
    await tab.page.evaluate(() => history.back());
    await tab.hasText(MINE);
    await tab.page.evaluate(() => history.forward());
    await tab.hasText(`x${THEIRS}`);
    assert.deepEqual(await tab.drafts(), [`x${THEIRS}`, MINE]);
  });

  test("Back from a link that was only read restores the user's text", async () => {
    const tab = await withDraft();
    await follow(tab, THEIRS);
    await tab.page.evaluate(() => history.back());
    await tab.hasText(MINE);
  });

  test("Prove in a link leaves the user's draft alone", async (t) => {
    const tab = await withDraft();
    site.mishaps.clear();
    t.after(() => site.withholdChecker());
    await follow(tab, `${NAT}e : nat -> type.  e/z : e z.  d : e z = _.`);
    await tab.page.reload(); // now with the checker
    await tab.press("Prove");
    await tab.hasText(/= e\/z\.$/);
    await tab.open(MINE);
    await tab.hasText(MINE);
  });

  test("two tabs keep a text each", async () => {
    const one = await withDraft();
    const two = await site.anotherTab();
    await two.hasText(MINE);
    await two.append(" % two");
    await one.page.bringToFront();
    await eventually(() => one.drafts(), [`${MINE} % two`, MINE]);
    await one.append(" % one");
    for (const [tab, text] of [[one, `${MINE} % one`], [two, `${MINE} % two`]]) {
      await tab.page.bringToFront();
      await tab.page.reload();
      await tab.hasText(text);
    }
  });

  test("a draft can be deleted, and that taken back", async () => {
    const tab = await withDraft();
    await tab.open("An empty text");
    for (const [presses, left] of [[["Delete", "Restore"], [MINE]], [["Delete"], []]]) {
      for (const name of ["Open", ...presses]) await tab.press(name);
      await tab.page.reload();
      assert.deepEqual(await tab.drafts(), left);
    }
  });

  test("what each release stored opens, beside an entry that is damaged", async () => {
    const tab = await site.visit();
    await tab.page.evaluate((entries) => Object.assign(localStorage, entries), {
      "lfkit-playground": MINE,
      "lfkit-playground/draft/1-2": '{"version":1,"text":"theirs : type.","edited":1700000000000}',
      "lfkit-playground/draft/3-4": '{"version":1,"te',
    });
    const later = await site.anotherTab();
    await later.hasText(MINE);
    await later.append(" % on");
    await later.page.reload();
    assert.deepEqual(await later.drafts(), [`${MINE} % on`, THEIRS]);
  });

  test("it says when storage is full, until a draft is deleted", async () => {
    const tab = await site.visit();
    await tab.type(`% ${"long ".repeat(50)}`);
    await tab.page.evaluate(() => {
      for (let size = 1 << 22; size; size >>= 1) {
        try {
          localStorage.setItem(`filler ${size}`, "x".repeat(size));
        } catch {}
      }
    });
    await tab.type(MINE);
    const warning = tab.page.getByText("Not saved: storage is full");
    await warning.waitFor();
    await tab.press("Open");
    await tab.page.locator("#drafts li", { hasText: "% long" }).getByText("Delete").click();
    await warning.waitFor({ state: "hidden" });
    await tab.page.reload();
    await tab.hasText(MINE);
  });

  test("with storage forbidden it says so, keeps drafts while it is open, and offers a download", async () => {
    const forbid = () => Object.defineProperty(window, "localStorage", { get: () => { throw new DOMException("no", "SecurityError"); } });
    const tab = await withDraft((page) => page.addInitScript(forbid));
    await tab.page.getByText("Not saved: this browser allows no storage").waitFor();
    await tab.open("A proof to finish");
    await tab.open(MINE);
    await tab.press("Download");
    await eventually(() => site.downloads(), [MINE]);
    assert.ok(await tab.page.evaluate(() => !dispatchEvent(new Event("beforeunload", { cancelable: true }))));
  });

  test("Share makes a link that opens the text elsewhere", async () => {
    const source = '% λ </script><script>throw new Error("ran")</script>';
    const tab = await site.visit();
    await tab.type(source);
    await tab.press("Share");
    await tab.button("Copied").waitFor();
    const link = await tab.page.evaluate(() => location.href);
    if (site.browserName === "chromium") assert.equal(await tab.page.evaluate(() => navigator.clipboard.readText()), link);
    const stranger = await site.visit();
    await stranger.page.goto(link);
    await stranger.hasText(source);
  });

  test("a link that is cut short, or inflates without bound, is refused", async () => {
    const tab = await withDraft();
    for (const fragment of [(await toFragment(NAT)).slice(0, -9), await toFragment("a".repeat(5 << 20))]) {
      await tab.page.goto(site.url + fragment);
      await tab.page.getByText("The link is damaged").waitFor();
      assert.equal(await tab.text(), MINE);
      await tab.press("Dismiss");
    }
  });
});

// Checking and proving. The tests share one tab, as each start of Pyodide takes seconds.
import assert from "node:assert/strict";
import { before, test } from "node:test";
import { inEachBrowser } from "./browser.js";
import { NAT, eventually } from "./tab.js";

const PLUS = `${NAT}plus : nat -> nat -> nat -> type.
plus/z : plus z N N.  plus/s : plus (s M) N (s P) <- plus M N P.\n`;
const LOOP = `p : type.  - : p <- p.\n${"%query 1 1 p.\n".repeat(50)}`;
const FALSE = `${NAT}is-z : nat -> type.  is-z/z : is-z z.
all-z : {N} is-z N -> type.  %mode all-z +N -D.  %worlds () (all-z _ _).  %total N (all-z N _).\n`;
const numeral = (count) => `${"(s ".repeat(count)}z${")".repeat(count)}`;
// Its one solution is 8,192 deep.
const DEEP_QUERY = `${NAT}twice : nat -> nat -> type.  - : twice z z.  - : twice (s N) (s (s M)) <- twice N M.
power : nat -> nat -> type.  - : power z (s z).  - : power (s N) K <- power N M <- twice M K.
early : typo.
%query 1 1 power ${numeral(13)} N.
late : tpyo.`;

inEachBrowser("checking", (site) => {
  let tab, page, first;
  before(async () => {
    ({ page } = tab = await site.visit());
  });

  test("it loads, and checks its first example", async () => {
    await tab.hasStatus(/^2 errors/);
    assert.match(await tab.results(), /missing-cases/);
    first = await tab.text();
  });

  test("Prove completes it, in one step that the Undo button takes back", async () => {
    await tab.press("Prove");
    await tab.hasStatus(/^ok: /);
    assert.match(await tab.results(), /proved: plus-succ/);
    assert.match(await tab.text(), /<- plus-zero/);
    await tab.press("Undo");
    await tab.hasStatus(/^2 errors/);
    assert.equal(await tab.text(), first);
    assert.doesNotMatch(await tab.results(), /proved: /);
  });

  for (const control of ["#prove", "#open"]) {
    test(`the shortcuts work while the focus is on ${control}`, async () => {
      await tab.open("A proof to finish");
      await tab.hasStatus(/^2 errors/);
      await page.locator(control).press("ControlOrMeta+Shift+Enter");
      await tab.hasStatus(/^ok: /);
      await page.locator(control).press("ControlOrMeta+z");
      await tab.hasText(first);
      await tab.hasStatus(/^2 errors/);
      await page.locator("#status").evaluate((node) => (node.textContent = ""));
      await page.locator(control).press("ControlOrMeta+Enter");
      await tab.hasStatus(/^2 errors/);
      assert.equal(await tab.text(), first);
      assert.equal(await page.locator(":popover-open").count(), 0);
      await page.locator(control).press("F8");
      await eventually(() => page.evaluate(() => getSelection().toString()), /^%total /);
    });
  }

  test("it accepts the HOL library", async () => {
    await tab.open("The HOL library");
    await tab.hasStatus(/^ok: \d{3,} constants/);
  });

  test("the standard library can be read, and Prove uses its lemmas", async () => {
    await tab.open("Lists from the standard library");
    await tab.hasStatus(/^1 error/);
    assert.match(await tab.results(), /T = arr base base/);
    await tab.press("Prove");
    await tab.hasStatus(/^ok: /);
    assert.match(await tab.text(), /<- Ctx\.nth-append-left/);
  });

  test("theorems are counted as the command counts them, and each has its standing", async () => {
    await tab.open("Tutorial: type safety");
    await tab.hasStatus(/^ok: \d\d constants$/);
    assert.match(await tab.results(), /^(\d+) theorems: \1 certified, 0 only checked, 0 resting on trust/);
    await page.click("#theorems summary");
    assert.match(await tab.results(), /progress certified/);
    await page.click("#theorems summary");
  });

  test("an error is marked in its place, also after a character of two units, until it is mended", async () => {
    assert.match(await tab.check(`${NAT}𝔸 : nat = s zero.`, /^1 error/), /2:13 error \[undeclared\]\s+`zero` is not declared/);
    assert.equal(await page.locator(".cm-lintRange-error").textContent(), "zero");
    await page.click("#results .place");
    await page.keyboard.type("z. % ");
    await tab.hasStatus(/^ok: 4 constants/);
    assert.equal(await page.locator(".cm-lintRange-error").count(), 0);
  });

  test("HTML in the text stays text in errors, answers and drafts", async () => {
    const shown = await tab.check("<i>t</i> : type.  <b>c</b> : <i>t</i>.  %solve d : <i>t</i>.\na : <b>bold</b><img/src=x>.", /^1 error/);
    assert.match(shown, /`<b>bold<\/b><img\/src=x>` is not declared[^]*d : <i>t<\/i> = <b>c<\/b>\./);
    await page.hover(".cm-lintRange-error");
    await page.locator(".cm-diagnostic", { hasText: "<b>bold</b>" }).waitFor();
    assert.match((await tab.drafts())[0], /^<i>t<\/i> : type/);
    assert.equal(await page.locator("body :is(b, i, script, img[src])").count(), 0);
  });

  test("%query shows each solution under its place", async () => {
    const shown = await tab.check(`${PLUS}%query 2 * D : plus M N (s z).\n%query 0 * plus z z (s z).`, /^ok/);
    assert.match(shown, /4:1 %query 2 \* D : plus M N \(s z\)\.\s+N = s z;\nM = z\.\nD = plus\/z\.\s+N = z;\nM = s z\.\nD = plus\/s plus\/z\./);
    assert.match(shown, /5:1 %query 0 .*\s+No solutions\./);
  });

  test("%querytabled shows its solutions", async () => {
    const source = `${NAT}r : nat -> type.  %tabled r.  - : r N <- r N.  - : r (s z).\n%querytabled 1 5 r N.`;
    assert.match(await tab.check(source, /^ok/), /3:1 %querytabled 1 5 r N\.\s+N = s z\./);
  });

  test("%solve shows what it defines", async () => {
    const shown = await tab.check(`${PLUS}%define two = P %solve d : plus (s z) (s z) P.\n%solve _ : plus z z z.`, /^ok/);
    assert.match(shown, /two : nat = s \(s z\)\.\s+d : plus \(s z\) \(s z\) \(s \(s z\)\) = plus\/s plus\/z\./);
    assert.match(shown, /_ : plus z z z = plus\/z\./);
  });

  test("a query with many solutions shows the first, and is still counted", async () => {
    const shown = await tab.check(`${PLUS}%query 300 300 plus M z P.\n%query 1 1 plus z z P.`, /^ok/);
    assert.equal(shown.match(/^M = /gm).length, 20);
    assert.match(shown, /Only the first 20 solutions are shown\.\s+5:1 .*\s+P = z\./);
  });

  test("a %prove says so if it succeeds, and only then", async () => {
    const theorem = (name, goal) => `%theorem ${name} : forall {N:nat} exists {D:${goal}} true.\n%prove 3 N (${name} N _).\n`;
    const shown = await tab.check(PLUS + theorem("right", "plus N z N") + theorem("wrong", "plus N z z"), /^(incomplete|1 error)/);
    assert.match(shown, /5:1 %prove 3 N \(right N _\)\.\s+proved: right/);
    assert.doesNotMatch(shown, /proved.*: wrong/);
    assert.match(shown, /^2 theorems: 1 certified/);
  });

  test("a proof that rests on an open theorem says what it assumes, and is not counted as certified", async () => {
    // Collatz's conjecture, which is neither proved nor refuted.
    const fin = `half : nat -> nat -> type.  - : half z z.  - : half (s (s N)) (s M) <- half N M.
thrice : nat -> nat -> type.  - : thrice z z.  - : thrice (s N) (s (s (s M))) <- thrice N M.
fin : nat -> type.  - : fin z.  - : fin (s z).  - : fin (s N) <- half (s N) M <- fin M.
- : fin (s (s N)) <- half (s N) _ <- thrice (s (s N)) M <- fin (s M).\n`;
    const stated = (name) => `${name} : {N} fin N -> type.  %mode ${name} +N -D.\n%worlds () (${name} _ _).  %total {} (${name} _ _).\n`;
    await tab.check(`${NAT}${fin}${stated("open")}${stated("goal")}`, /^2 errors/);
    await tab.press("Prove");
    await tab.hasStatus(/^1 error/);
    assert.match(await page.locator("#verdicts .warning", { hasText: "goal" }).innerText(), /proved, assuming open: goal/);
    assert.match(await tab.results(), /2 theorems: 0 certified/);
    assert.doesNotMatch(await tab.results(), /proved: /);
  });

  test("a query that builds a deep term is answered, and hides no error", async () => {
    const shown = await tab.check(DEEP_QUERY, /^2 errors|^Not/);
    assert.match(shown, /`typo` is not declared[^]*`tpyo` is not declared[^]*5:1 %query.*\s+N = s \(s \(s .* …/);
  });

  test("a term that is written 20,000 deep is checked", async () => {
    await tab.check(`${NAT}n = ${numeral(20_000)}.`, /^ok: 4 constants/);
  });

  test("past 100 errors it says that checking stopped", async () => {
    const source = Array.from({ length: 150 }, (_, number) => `c${number} : missing${number}.`).join("\n");
    const shown = await tab.check(source, /^100 errors.*; checking stopped at line 100$/);
    assert.match(shown, /^100:1 warning \[too-many-errors\]\s+stopped here after 100/);
    await tab.press("Show 1 more");
    assert.match(await tab.results(), /`missing99` is not declared/);
  });

  test("a counterexample outlasts checks and edits, until its theorem holds", async () => {
    await tab.check(FALSE, /^1 error/);
    await tab.press("Prove");
    await eventually(() => tab.results(), /false: all-z\n.*\S/);
    await tab.hasStatus(/^1 error/);
    await tab.press("Check");
    await tab.hasStatus(/^1 error: 7 constants/);
    assert.match(await tab.results(), /false: all-z/);
    await tab.append("more : type.");
    await tab.hasStatus(/^1 error: 8 constants/);
    assert.match(await tab.results(), /false: all-z[^]*before your latest edits/);
    const mended = FALSE.replace("is-z z.", "is-z N.").replace("%worlds", "- : all-z N is-z/z.  %worlds");
    assert.doesNotMatch(await tab.check(mended, /^ok/), /false/);
  });

  test("Test finds the example's bug, and once that is mended Prove finishes it", async () => {
    await tab.open("A bug to find");
    await tab.hasStatus(/^1 error/);
    await tab.press("Test");
    await eventually(() => tab.results(), /false: preservation\n[^]*if false/);
    await tab.hasStatus(/^1 error/);
    await tab.check((await tab.text()).replace("of E2 T2", "of E2 T1"), /^1 error/);
    assert.match(await tab.results(), /false: preservation[^]*before your latest edits/);
    await tab.press("Prove");
    await tab.hasStatus(/^ok/);
    assert.doesNotMatch(await tab.results(), /false: /);
    await page.locator("#test").press("ControlOrMeta+Alt+Enter");
    await eventually(() => tab.results(), /nothing to test: Test takes the theorems that are not certified yet/);
  });

  test("Test shows each verdict at once, and Stop keeps them", async () => {
    const finite = "one : type.  it : one.  some : one -> type.  %mode some -X.\n";
    const endless = "right : {N} plus N z N -> type.  %mode right +N -D.\n";
    await tab.check(FALSE + finite + PLUS + endless.repeat(4), /^1 error/);
    await tab.press("Test");
    await eventually(() => tab.results(), /false: all-z\n[^]*passed: some\n +1 input/);
    await tab.hasStatus(/^Testing/);
    await tab.press("Stop");
    await tab.hasStatus(/^Stopped/);
    assert.match(await tab.results(), /false: all-z/);
  });

  test("no message names a flag, a command or a file", async () => {
    const source = `${PLUS}hole : plus z z z = _.
%query 1 * plus z z (s z).
%trustme %mode plus +M +N -P.
some : nat -> type.  %mode some +N.  - : some z <- some _.`;
    const shown = await tab.check(source, /^4 errors/);
    assert.doesNotMatch(shown, /lfkit|--[a-z]|\.elf/);
    assert.match(shown, /Prove looks for a term to put here/);
    assert.match(shown, /which the playground does not allow/);
    assert.match(shown, /It stands for a `_` or an implicit argument\.$/m);
    await tab.press("Prove");
    await eventually(() => tab.results(), /nothing was tried/);
    assert.doesNotMatch(await tab.results(), /lfkit|--[a-z]|\.elf/);
    await tab.check("\x7fELF", /^this text is an ELF executable/);
  });

  test("Stop ends a loop, keeps what was found before it, and checking goes on", async () => {
    await tab.type(`${PLUS}%query 1 1 plus z z P.\n${LOOP}`);
    await eventually(() => tab.results(), /P = z\./);
    await tab.press("Stop");
    await tab.hasStatus(/^Stopped/);
    assert.match(await tab.results(), /P = z\./);
    await tab.check(NAT, /^ok: 3 constants/);
  });

  test("an edit ends a loop too", async () => {
    await tab.type(LOOP);
    await tab.button("Stop").waitFor();
    await tab.check("a : type.", /^ok: 1 constant/);
  });

  test("should the browser's stack overflow all the same, that has a place, and earlier errors stay", async () => {
    // Without the guard that stack.js puts on freeing, a deep term does overflow it.
    site.mishaps.set("worker.js", (response, bytes) => response.end(String(bytes).replace(/\w+\.setWasmTableEntry/, "void")));
    await page.reload();
    const shown = await tab.check(DEEP_QUERY, /^1 error; checking stopped at line 5$/);
    assert.match(shown, /^5:1 warning \[limit\]\s+a term here is nested too deeply[^]*`typo` is not declared/);
    assert.equal(await page.locator(".cm-lintRange-warning").textContent(), "%query");
  });
});

// Checks, tests and proves the editor's text, and shows how that is going.
import { byId } from "./dom.js";
import { Findings, showStatus } from "./results.js";
import { NotLoaded, Runner, Stopped } from "./runner.js";
import { Verdicts } from "./verdicts.js";

const PAUSE_MS = 400;
// A check that takes longer shows what it has found so far, as often as this.
const PROGRESS_MS = 1000;
const RETRY_SECONDS = [2, 5, 10, 30];
const TOO_DEEP = "nested too deeply for a browser's stack";

export class Checker {
  #editor;
  #runner = new Runner();
  #verdicts = new Verdicts();
  #findings = null; // of the check that is running
  #next; // the timer of the next check
  #progress; // the timer that shows the findings
  #failedLoads = 0;

  constructor(editor) {
    this.#editor = editor;
    addEventListener("online", () => this.#failedLoads && this.check());
  }

  edited() {
    this.#runner.abandon();
    this.#settle();
    this.#next = setTimeout(() => this.check(), PAUSE_MS);
    if (!this.#failedLoads) showStatus("busy", "Checking…");
  }

  forgetVerdicts() {
    this.#verdicts.clear();
    this.#verdicts.show("");
  }

  async check() {
    const findings = new Findings((place) => this.#editor.reveal(place));
    const found = (finding) => {
      findings.add(finding);
      this.#findings = findings;
      this.#progress ??= setTimeout(() => ((this.#progress = null), this.#show(findings)), PROGRESS_MS);
    };
    const report = await this.#run("check", "Checking…", found, (failure) => this.#showCrash(findings, failure));
    if (report) this.#show(findings, report);
  }

  async prove() {
    const verdicts = [];
    const outcome = await this.#search("prove", "Proving…", ({ verdict }) => verdicts.push(verdict));
    if (!outcome) return;
    const { diff, text } = outcome;
    if (text !== this.#editor.text) this.#editor.replace(text);
    for (const verdict of verdicts) this.#say(verdict);
    if (diff) this.#say({ diff });
    this.check();
  }

  async test() {
    if (!(await this.#search("test", "Testing…", ({ verdict }) => this.#say(verdict)))) return;
    if (!this.#verdicts.count) this.#say({ message: "nothing was tested, as these errors come first" });
    this.check();
  }

  #search(action, activity, found) {
    this.#verdicts.begin();
    this.#verdicts.show(this.#editor.text);
    byId("output").scrollTop = 0;
    return this.#run(action, activity, found, ({ isOverflow, message }) => {
      this.#say({ message: `The search broke off: ${isOverflow ? `a term is ${TOO_DEEP}` : message}` });
      this.check();
    });
  }

  #say(verdict) {
    this.#verdicts.add(verdict, this.#editor.text);
    this.#verdicts.show(this.#editor.text);
  }

  #stop() {
    this.#runner.stop();
    if (this.#findings) this.#show(this.#findings);
    this.#settle();
    showStatus("stopped", "Stopped");
  }

  /** The action's outcome; or nothing, if it was superseded or its failure has been shown. */
  async #run(action, activity, found, crashed) {
    this.#settle();
    this.#offer("Stop", () => this.#stop());
    showStatus("busy", "Loading the checker…");
    const listener = {
      downloaded: (bytes) => showStatus("busy", `Loading the checker… ${Math.round(bytes / 1e6)} MB`),
      started: () => {
        this.#failedLoads = 0;
        showStatus("busy", activity);
      },
      found,
    };
    try {
      const outcome = await this.#runner.run(action, this.#editor.text, listener);
      this.#settle();
      return outcome;
    } catch (failure) {
      if (failure instanceof Stopped) return;
      this.#settle();
      if (failure instanceof NotLoaded) this.#retry(failure);
      else crashed(failure);
    }
  }

  /** Nothing is running or due. */
  #settle() {
    clearTimeout(this.#next);
    clearTimeout(this.#progress);
    this.#findings = this.#progress = null;
    this.#offer("Check", () => this.check());
  }

  #offer(label, onclick) {
    Object.assign(byId("run"), { textContent: label, onclick });
  }

  #show(findings, report) {
    this.#editor.mark(findings.diagnostics);
    findings.show(report);
    this.#verdicts.show(this.#editor.text, report?.theorems);
  }

  /** What was found before the statement at which Python died still holds. */
  #showCrash(findings, { isOverflow, message, statement = { line: 1, column: 1 } }) {
    const cause = isOverflow ? `a term here is ${TOO_DEEP}` : `the checker failed here\n${message}`;
    const diagnostic = { severity: "warning", code: "limit", message: `${cause}\nNothing after it was checked.` };
    findings.add({ diagnostic: { ...statement, ...diagnostic } });
    const errors = findings.diagnostics.filter(({ severity }) => severity === "error").length;
    const summary = errors ? `${errors} error${errors === 1 ? "" : "s"}` : "incomplete";
    this.#show(findings, { status: errors ? "error" : "incomplete", summary, theorems: [], stopped_at: statement.line });
  }

  #retry({ message }) {
    const seconds = RETRY_SECONDS[this.#failedLoads++] ?? RETRY_SECONDS.at(-1);
    this.#next = setTimeout(() => this.check(), seconds * 1000);
    this.#offer("Retry", () => this.check());
    showStatus("error", `The checker could not be loaded (${message}). Trying again in ${seconds} s.`);
  }
}

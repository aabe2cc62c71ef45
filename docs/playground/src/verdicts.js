// What Prove and Test have said. A check does not repeat it, so it is kept apart from the findings.
import { button, byId, element } from "./dom.js";
import { card } from "./results.js";

const TONES = { false: "error", proved: "good", complete: "good", passed: "good" };

const hasCounterexample = ({ kind }) => kind === "false" || kind === "suspect";

/**
 * A verdict has a `message`, or a `diff`. One on a theorem also has a `kind`, the theorem's `name`, and its `subject`:
 * the name, and which claim it is about, if not the %total.
 */
export class Verdicts {
  #latest = [];
  #earlier = [];
  #theorems = []; // as the last check found them

  get count() {
    return this.#latest.length;
  }

  /** Of the verdicts so far, only counterexamples outlast another run. */
  begin() {
    this.#earlier = [...this.#latest, ...this.#earlier].filter(hasCounterexample);
    this.#latest = [];
  }

  /** It holds of that text. Only a definite verdict takes the place of a counterexample. */
  add(verdict, text) {
    const isAnswered = ({ subject }) => subject === verdict.subject && (verdict.kind in TONES || hasCounterexample(verdict));
    this.#earlier = this.#earlier.filter((each) => !isAnswered(each));
    this.#latest.push({ ...verdict, text });
  }

  clear() {
    this.#latest = [];
    this.#earlier = [];
  }

  /** After an edit only counterexamples are left, to mend the text by, until their theorems are gone or hold. */
  show(text, theorems = this.#theorems) {
    this.#theorems = theorems;
    const holds = ({ subject }) => theorems.findLast(({ name }) => name === subject)?.status === "certified";
    const isLeft = (each) => hasCounterexample(each) && text.includes(each.name) && !holds(each);
    const shown = [...this.#latest, ...this.#earlier].filter((each) => each.text === text || isLeft(each));
    byId("verdicts").replaceChildren(...shown.map((each) => this.#card(each, each.text === text)));
  }

  #card(verdict, isCurrent) {
    if (verdict.diff) {
      const diff = element("details", "", element("summary", "", "What Prove wrote"), element("pre", "", verdict.diff));
      return element("li", "note", diff);
    }
    const dismiss = () => {
      this.#latest = this.#latest.filter((each) => each !== verdict);
      this.#earlier = this.#earlier.filter((each) => each !== verdict);
      item.remove();
    };
    const closer = Object.assign(button("quiet close", dismiss, "×"), { ariaLabel: "Dismiss" });
    const item = card(TONES[verdict.kind] ?? (verdict.kind ? "warning" : "note"), closer, verdict.message);
    if (!isCurrent) item.append(element("small", "", "Found before your latest edits."));
    return item;
  }
}

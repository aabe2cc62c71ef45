// What Prove has said. A check does not repeat it, so it is kept apart from the findings.
import { button, byId, element } from "./dom.js";
import { card } from "./results.js";

const TONES = { false: "error", proved: "good", complete: "good" };

/** A verdict is {kind, name, message}. It holds of the `text` for which it was given. */
export class Verdicts {
  #all = [];

  add(verdicts, text) {
    const named = new Set(verdicts.map(({ name }) => name));
    const kept = this.#all.filter(({ kind, name }) => kind === "false" && !named.has(name));
    this.#all = [...verdicts.map((each) => ({ ...each, text })), ...kept];
  }

  clear() {
    this.#all = [];
  }

  /** After an edit only counterexamples are left, to mend the text by, until their theorems are gone or hold. */
  show(text, theorems = []) {
    const isLeft = ({ kind, name }) =>
      kind === "false" && text.includes(name) && theorems.findLast((each) => each.name === name)?.status !== "certified";
    const shown = this.#all.filter((each) => each.text === text || isLeft(each));
    byId("verdicts").replaceChildren(...shown.map((each) => this.#card(each, each.text === text)));
  }

  #card(verdict, isCurrent) {
    const dismiss = () => {
      this.#all = this.#all.filter((each) => each !== verdict);
      item.remove();
    };
    const closer = Object.assign(button("quiet close", dismiss, "×"), { ariaLabel: "Dismiss" });
    const item = card(TONES[verdict.kind] ?? verdict.tone ?? "warning", closer, verdict.message);
    if (!isCurrent) item.append(element("small", "", "Found before your latest edits."));
    return item;
  }
}

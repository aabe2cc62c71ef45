// The status line, and what a check has found.
import { button, byId, element } from "./dom.js";

// Of diagnostics, and of answers, until the reader asks for the rest.
const MOST_SHOWN = 100;

/** `state` is busy, stopped, or the status of a report. */
export function showStatus(state, text) {
  byId("output").dataset.state = state;
  byId("status").textContent = text;
}

export const card = (tone, heading, message) => element("li", tone, heading, element("pre", "", message));

/** What one check has found so far. `reveal` takes the reader to a place in the text. */
export class Findings {
  diagnostics = [];
  #answers = [];
  #reveal;

  constructor(reveal) {
    this.#reveal = reveal;
  }

  add({ diagnostic, answer }) {
    const last = this.#answers.at(-1);
    if (diagnostic) this.diagnostics.push(diagnostic);
    else if (last?.line === answer.line && last.column === answer.column) last.parts.push(answer.message);
    else this.#answers.push({ ...answer, parts: [answer.message] });
  }

  /** With the report, once the check has come to its end. */
  show(report) {
    if (report) {
      const stopped = report.stopped_at ? `; checking stopped at line ${report.stopped_at}` : "";
      showStatus(report.status, report.summary.split("\n")[0] + stopped);
    }
    // Why checking stopped is the last to be found, and the first to be known.
    const last = report?.stopped_at ? 1 : 0;
    const diagnostics = [...this.diagnostics];
    diagnostics.unshift(...diagnostics.splice(diagnostics.length - last));
    byId("theorems").replaceChildren(...(report ? this.#theorems(report) : []));
    byId("findings").replaceChildren(
      ...abridged(diagnostics, (each) => this.#diagnostic(each)),
      ...abridged(this.#answers.toSorted((a, b) => a.line - b.line || a.column - b.column), (each) => this.#answer(each)),
    );
  }

  #link(place, text) {
    return button("place", () => this.#reveal(place), text);
  }

  #diagnostic(each) {
    return card(each.severity, this.#link(each, `${each.line}:${each.column} ${each.severity} [${each.code}]`), each.message);
  }

  #answer(each) {
    const parts = each.parts.map((part) => element("pre", "", part));
    return element("li", "answer", this.#link(each, `${each.line}:${each.column} ${each.title}`), ...parts);
  }

  /** The rest of the command's summary. Its line on the theorems unfolds to each one's standing. */
  #theorems({ summary, theorems }) {
    const lines = summary.split("\n").slice(1);
    const counts = theorems.length ? lines.shift() : "";
    const rest = lines.map((line) => element("p", "", line));
    if (!counts) return rest;
    const standings = theorems.map(({ name, line, status, reason }) =>
      element("p", status, this.#link({ line, column: 1 }, name), ` ${status}${reason ? `: ${reason}` : ""}`),
    );
    const details = element("details", "", element("summary", "", counts), ...standings);
    details.open = byId("theorems").querySelector("details")?.open ?? false;
    return [details, ...rest];
  }
}

function abridged(items, render) {
  const rest = items.slice(MOST_SHOWN);
  const more = element("li", "more", button("quiet", () => more.replaceWith(...rest.map(render)), `Show ${rest.length} more`));
  return [...items.slice(0, MOST_SHOWN).map(render), ...(rest.length ? [more] : [])];
}

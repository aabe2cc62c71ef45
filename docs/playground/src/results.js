// The status line and the list under it. What comes from the text is only ever set as textContent.

const MOST_SHOWN = 100;

const status = document.getElementById("status");
const list = document.getElementById("results");

function element(tag, className, ...children) {
  const node = Object.assign(document.createElement(tag), { className });
  node.append(...children);
  return node;
}

const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

function proved({ theorems }) {
  const holding = theorems.filter((each) => each.status !== "failed").length;
  return theorems.length ? `${holding} of ${counted(theorems.length, "theorem")} proved` : "no %total";
}

/** `state` is busy, stopped, or the status of a report. */
export function showStatus(state, text) {
  status.dataset.state = state;
  status.textContent = text;
}

/** Takes the JSON of `lfkit check`. A `note` stands above the diagnostics. */
export function showReport(report, note, onChoose) {
  const errors = report.diagnostics.filter((each) => each.severity === "error").length;
  const verdict = errors ? counted(errors, "error") : report.status;
  showStatus(report.status, `${verdict}: ${counted(report.constants.length, "constant")}; ${proved(report)}`);
  const items = report.diagnostics.slice(0, MOST_SHOWN).map((each) => {
    const place = element("button", "place", `${each.line}:${each.column} ${each.severity} [${each.code}]`);
    place.onclick = () => onChoose(each);
    return element("li", each.severity, place, element("pre", "", each.message));
  });
  const unlisted = report.diagnostics.length - items.length;
  list.replaceChildren(...notes(note), ...items, ...notes(unlisted && `${unlisted} more are marked in the text.`));
}

export function showFailure(message) {
  showStatus("error", "Not checked");
  list.replaceChildren(...notes(message));
}

const notes = (text) => (text ? [element("li", "note", element("pre", "", text))] : []);

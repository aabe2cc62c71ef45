// What the Open button shows: the examples and the drafts. Moving through it opens nothing.
import { button, byId, element } from "./dom.js";
import { examples } from "./workspace.js";

const TITLE_LENGTH = 80;
const TIME = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

export function setUpMenu(drafts, open) {
  const menu = byId("menu");
  const opener = (text, ...children) => button("choice", () => (menu.hidePopover(), open(text)), ...children);

  function draftRow(draft) {
    const lines = draft.text.trim().split("\n");
    const facts = [TIME.format(draft.edited || 0), `${lines.length} line${lines.length === 1 ? "" : "s"}`];
    if (draft.text === drafts.find(drafts.currentId)?.text) facts.push("open now");
    if (draft.isUnsaved) facts.push("not saved");
    const title = element("span", "title", lines[0].slice(0, TITLE_LENGTH));
    const choice = opener(draft.text, title, element("small", "", facts.join(" · ")));
    // The row stays until the menu closes, so that a slip can be taken back.
    const toggle = () => {
      choice.disabled = !choice.disabled;
      remover.textContent = choice.disabled ? "Restore" : "Delete";
      if (choice.disabled) drafts.remove(draft);
      else drafts.restore(draft);
    };
    const remover = button("quiet", toggle, "Delete");
    return element("li", "", choice, remover);
  }

  function moveFocus(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    if (!menu.matches(":popover-open")) menu.showPopover();
    const choices = [...menu.querySelectorAll(".choice:enabled")];
    const here = choices.findIndex((each) => each.parentNode.contains(document.activeElement));
    choices.at(here < 0 ? Math.min(step, 0) : (here + step) % choices.length).focus();
  }

  byId("examples").append(...examples.map(({ name, text }) => element("li", "", opener(text, name))));
  menu.addEventListener("beforetoggle", ({ newState }) => {
    if (newState === "open") byId("drafts").replaceChildren(...drafts.list().map(draftRow));
  });
  menu.onkeydown = byId("open").onkeydown = moveFocus;
}

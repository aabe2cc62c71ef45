// Ties the buttons, the editor, the checker and the drafts together.
import { Checker } from "./checker.js";
import { byId } from "./dom.js";
import { Editor } from "./editor.js";
import { setUpMenu } from "./menu.js";
import { Workspace } from "./workspace.js";

const LABEL_MS = 2500;

const workspace = new Workspace(showWhetherSaved);
const editor = new Editor(byId("editor"), edited, {
  "Mod-Enter": () => checker.check(),
  "Alt-Mod-Enter": () => checker.test(),
  "Shift-Mod-Enter": () => checker.prove(),
});
const checker = new Checker(editor);

function edited(isAnother) {
  workspace.edited(editor.text, isAnother);
  checker.edited();
  byId("undo").disabled = !editor.canUndo;
  byId("redo").disabled = !editor.canRedo;
}

function open(text) {
  checker.forgetVerdicts();
  editor.open(text);
  checker.check();
}

async function openAddress(otherwise) {
  let text;
  try {
    text = await workspace.addressed();
  } catch {
    tell("The link is damaged or too large, so its text was not opened. Was it cut short?");
  }
  open(text ?? otherwise());
}

function tell(message) {
  byId("notice-text").textContent = message;
  byId("notice").hidden = false;
}

function showWhetherSaved() {
  const { hasUnsaved, refusal } = workspace.drafts;
  byId("unsaved").hidden = !hasUnsaved;
  byId("unsaved-text").textContent =
    refusal?.name === "QuotaExceededError" ? "Not saved: storage is full. Delete a draft under Open." : "Not saved: this browser allows no storage.";
  onbeforeunload = hasUnsaved ? (event) => event.preventDefault() : null;
}

async function share() {
  const link = await workspace.link();
  try {
    await navigator.clipboard.writeText(link);
  } catch {
    return tell("The link is in the address bar; copy it from there.");
  }
  byId("share").textContent = "Copied";
  setTimeout(() => (byId("share").textContent = "Share"), LABEL_MS);
}

function download() {
  const href = URL.createObjectURL(new Blob([editor.text], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: "playground.elf" }).click();
  setTimeout(() => URL.revokeObjectURL(href), LABEL_MS);
}

setUpMenu(workspace.drafts, open);
for (const step of ["undo", "redo"]) {
  byId(step).onclick = () => editor[step]();
  byId(step).onmousedown = (event) => event.preventDefault(); // a phone's keyboard stays open
}
for (const each of document.querySelectorAll(".download")) each.onclick = download;
byId("test").onclick = () => checker.test();
byId("prove").onclick = () => checker.prove();
byId("share").onclick = share;
byId("notice-close").onclick = () => (byId("notice").hidden = true);
addEventListener("popstate", () => openAddress(() => editor.text));
openAddress(() => workspace.latest);

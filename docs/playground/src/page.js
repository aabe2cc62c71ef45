// Ties the buttons, the editor and the checker together. build.js defines EXAMPLES.
import { Editor } from "./editor.js";
import { showFailure, showReport, showStatus } from "./results.js";
import { Runner, Stopped } from "./runner.js";
import { fromFragment, isShared, toFragment } from "./sharing.js";

const PAUSE_MS = 400;
const DRAFT = "lfkit-playground";

const control = (id) => document.getElementById(id);
const runner = new Runner();
const editor = new Editor(control("editor"), storage()?.getItem(DRAFT) ?? EXAMPLES[0].text, edited, {
  "Mod-Enter": () => check(),
  "Shift-Mod-Enter": prove,
});
let pause;
let shared = null; // the text that the address holds

function storage() {
  try {
    return localStorage;
  } catch {
    return null; // forbidden by the browser's settings
  }
}

function edited() {
  clearTimeout(pause);
  pause = setTimeout(check, PAUSE_MS);
  showStatus("busy", "Checking…");
  const { text } = editor;
  if (text === shared) return; // following a link must not cost the reader their draft
  shared = null;
  if (isShared(location.hash)) history.replaceState(null, "", location.pathname + location.search);
  try {
    storage()?.setItem(DRAFT, text);
  } catch {
    // The draft is larger than the browser will keep.
  }
}

/** Runs lfkit on the text, and gives the outcome to `use` unless the text has changed since. */
async function run(args, activity, use) {
  clearTimeout(pause);
  const { text } = editor;
  showStatus("busy", "Loading the checker…");
  control("stop").disabled = false;
  try {
    const outcome = await runner.run(args, text, () => showStatus("busy", activity));
    control("stop").disabled = true;
    if (editor.text === text) use(outcome);
  } catch (failure) {
    if (failure instanceof Stopped) return;
    control("stop").disabled = true;
    editor.mark([]);
    showFailure(failure.message);
  }
}

function check(note = "") {
  return run(["check", "--json"], "Checking…", ({ stdout, stderr }) => {
    if (!stdout) throw new Error(stderr);
    const report = JSON.parse(stdout);
    editor.mark(report.diagnostics);
    showReport(report, note, (diagnostic) => editor.reveal(diagnostic));
  });
}

function prove() {
  return run(["prove", "--write"], "Proving…", ({ stdout, stderr, text }) => {
    if (text !== editor.text) editor.replace(text);
    // The check lists the diagnostics again, in their new places.
    check((stderr.replace(/^\S+:\d+:\d+: .*\n( .*\n)*/gm, "") + stdout).trim());
  });
}

function stop() {
  clearTimeout(pause);
  runner.stop();
  control("stop").disabled = true;
  showStatus("stopped", "Stopped");
}

async function share() {
  const { text } = editor;
  history.replaceState(null, "", await toFragment(text));
  shared = text;
  const button = control("share");
  try {
    await navigator.clipboard.writeText(location.href);
    button.textContent = "Link copied";
  } catch {
    button.textContent = "Copy the address";
  }
  setTimeout(() => (button.textContent = "Share"), 2500);
}

async function openAddress() {
  try {
    if (isShared(location.hash)) editor.replace((shared = await fromFragment(location.hash)));
  } catch {
    return check("The link is damaged or too large, so its text was not opened. Was it cut short?");
  }
  return check();
}

control("examples").append(...EXAMPLES.map(({ name }, index) => new Option(name, index)));
control("examples").onchange = ({ target }) => {
  editor.replace(EXAMPLES[target.value].text);
  target.value = "";
};
control("check").onclick = () => check();
control("prove").onclick = prove;
control("stop").onclick = stop;
control("share").onclick = share;
addEventListener("hashchange", openAddress);
openAddress();

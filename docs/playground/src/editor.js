// The text, and lfkit's diagnostics in their places.
import { closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory, redo, redoDepth, undo, undoDepth } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { Transaction } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap, lineNumbers, runScopeHandlers } from "@codemirror/view";
import { twelf } from "./language.js";

const alsoIn = (scope, bindings) => bindings.map((each) => ({ ...each, scope: `${each.scope ?? "editor"} ${scope}` }));
const focusing = (binding) => ({ ...binding, run: (view) => (view.focus(), binding.run(view)) });

function replacesAll({ changes }) {
  let found = false;
  changes.iterChangedRanges((from, to) => (found ||= from === 0 && to === changes.length));
  return found;
}

export class Editor {
  #view;
  #onEdit;
  #hasOpened = false;

  /**
   * `onEdit` hears of each change, and whether it replaced the whole text.
   * `shortcuts` maps CodeMirror's names of keys to actions. They work wherever the focus is.
   */
  constructor(parent, onEdit, shortcuts) {
    const ours = Object.entries(shortcuts).map(([key, run]) => ({ key, run: () => (run(), true) }));
    const extensions = [
      keymap.of([...alsoIn("page field", ours), ...closeBracketsKeymap, ...defaultKeymap]),
      keymap.of(alsoIn("page", [...historyKeymap, ...lintKeymap.map(focusing), ...searchKeymap.filter(({ key }) => key === "Mod-f")])),
      [keymap.of(searchKeymap), lineNumbers(), lintGutter(), highlightSpecialChars(), EditorView.lineWrapping],
      [history(), bracketMatching(), closeBrackets(), twelf],
      EditorView.contentAttributes.of({ "aria-label": "Twelf source" }),
      EditorView.updateListener.of((update) => update.docChanged && onEdit(replacesAll(update))),
    ];
    this.#onEdit = onEdit;
    this.#view = new EditorView({ parent, extensions });
    addEventListener("keydown", (event) => {
      if (event.defaultPrevented || event.target === this.#view.contentDOM) return;
      // A field of the Find bar has an undo of its own.
      const scope = event.target.matches("input") ? "field" : "page";
      if (runScopeHandlers(this.#view, event, scope)) event.preventDefault();
    });
  }

  get text() {
    return this.#view.state.doc.toString();
  }

  get canUndo() {
    return undoDepth(this.#view.state) > 0;
  }

  get canRedo() {
    return redoDepth(this.#view.state) > 0;
  }

  undo() {
    undo(this.#view);
  }

  redo() {
    redo(this.#view);
  }

  /** Another text, as one step of the history. Undoing that replaces the whole text too. */
  open(text) {
    const annotations = [isolateHistory.of("full"), Transaction.addToHistory.of(this.#hasOpened)];
    const changes = { from: 0, to: this.#view.state.doc.length, insert: text };
    this.#hasOpened = true;
    if (text === this.text) this.#onEdit(true);
    else this.#view.dispatch({ changes, annotations, selection: { anchor: 0 }, scrollIntoView: true });
  }

  /** One step of the history, which touches only what differs and scrolls to its start. */
  replace(text) {
    const old = this.text;
    const shorter = Math.min(old.length, text.length);
    let from = 0;
    let kept = 0;
    while (from < shorter && old[from] === text[from]) from++;
    while (from + kept < shorter && old.at(-1 - kept) === text.at(-1 - kept)) kept++;
    this.#view.dispatch({
      changes: { from, to: old.length - kept, insert: text.slice(from, text.length - kept) },
      selection: { anchor: from },
      scrollIntoView: true,
      annotations: isolateHistory.of("full"),
    });
  }

  mark(diagnostics) {
    const marks = diagnostics.map((each) => ({ ...this.#span(each), severity: each.severity, message: each.message }));
    this.#view.dispatch(setDiagnostics(this.#view.state, marks));
  }

  reveal(diagnostic) {
    const { from } = this.#span(diagnostic);
    this.#view.dispatch({ selection: { anchor: from }, effects: EditorView.scrollIntoView(from, { y: "center" }) });
    this.#view.focus();
  }

  #span({ line, column, end_line = line, end_column = column }) {
    return { from: this.#offset(line, column), to: this.#offset(end_line, end_column) };
  }

  /** lfkit counts code points from 1, and CodeMirror UTF-16 units from 0. */
  #offset(line, column) {
    const { doc } = this.#view.state;
    if (line > doc.lines) return doc.length;
    const { from, text } = doc.line(line);
    return from + [...text].slice(0, column - 1).join("").length;
  }
}

// The text, and lfkit's diagnostics in their places.
import { closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";
import { twelf } from "./language.js";

export class Editor {
  #view;

  /** `shortcuts` maps CodeMirror's names of keys to actions. */
  constructor(parent, text, onEdit, shortcuts) {
    const ours = Object.entries(shortcuts).map(([key, run]) => ({ key, run: () => (run(), true) }));
    const extensions = [
      keymap.of([...ours, ...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap, ...searchKeymap, ...lintKeymap]),
      [lineNumbers(), lintGutter(), highlightSpecialChars(), EditorView.lineWrapping],
      [history(), bracketMatching(), closeBrackets(), twelf],
      EditorView.contentAttributes.of({ "aria-label": "Twelf source" }),
      EditorView.updateListener.of((update) => update.docChanged && onEdit()),
    ];
    this.#view = new EditorView({ parent, doc: text, extensions });
  }

  get text() {
    return this.#view.state.doc.toString();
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

  #span({ line, column, end_line, end_column }) {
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

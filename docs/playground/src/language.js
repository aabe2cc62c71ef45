// Highlighting for Twelf's syntax. The classes' colours are in style.css.
import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { tags } from "@lezer/highlight";

const NAME = /^[^\s:.()[\]{}%"]+/;
const QUALIFIED = /^[^\s:.()[\]{}%"]+(\.[^\s:.()[\]{}%"]+)+/;
const BEFORE_DECLARATION = /^%(abbrev|clause|define|solve|theorem|trustme|sig|struct|view|as)$/;

function blockComment(stream, state) {
  while (state.commentDepth && !stream.eol()) {
    if (stream.match("%{")) state.commentDepth++;
    else if (stream.match("}%")) state.commentDepth--;
    else stream.next();
  }
  return "comment";
}

function afterPercent(stream, state) {
  if (stream.eat("{")) {
    state.commentDepth = 1;
    return blockComment(stream, state);
  }
  if (stream.match(NAME)) {
    state.awaitsBody = /^%(sig|struct|view)$/.test(stream.current());
    state.declares = BEFORE_DECLARATION.test(stream.current());
    return "keyword";
  }
  stream.skipToEnd();
  state.hasEnded = stream.current().includes("%.");
  return "comment";
}

function token(stream, state) {
  if (state.hasEnded) return stream.skipToEnd(), "comment";
  if (state.commentDepth) return blockComment(stream, state);
  if (stream.eatSpace()) return null;
  if (stream.eat("%")) return afterPercent(stream, state);
  if (stream.match(/^"[^"]*"/)) return "string";
  const { declares } = state;
  if (!stream.match(/^type\./, false) && stream.match(QUALIFIED)) return (state.declares = false), null;
  const word = stream.match(NAME)?.[0] ?? stream.next();
  state.declares = word === "." || (word === "{" && state.awaitsBody);
  if (state.declares) state.awaitsBody = false;
  if (declares && NAME.test(word)) return "variableName.definition";
  if (word === "type") return "keyword";
  if (/^(->|<-|=|:)$/.test(word)) return "operator";
  return /^[A-Z_]/.test(word) ? "variableName" : null;
}

export const twelf = [
  StreamLanguage.define({
    name: "twelf",
    startState: () => ({ commentDepth: 0, hasEnded: false, declares: true, awaitsBody: false }),
    token,
    languageData: {
      // Without its space, the mark of a comment would be found at the start of every directive.
      commentTokens: { line: "% ", block: { open: "%{", close: "}%" } },
      closeBrackets: { brackets: ["(", "[", "{"] },
    },
  }),
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: tags.comment, class: "comment" },
      { tag: tags.keyword, class: "keyword" },
      { tag: tags.operator, class: "operator" },
      { tag: tags.string, class: "string" },
      { tag: tags.variableName, class: "variable" },
      { tag: tags.definition(tags.variableName), class: "declared" },
    ]),
  ),
];

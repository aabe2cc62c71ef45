"""Advice that can be read off the text, for when no edit is found or the input is too large to try any."""

from __future__ import annotations

import re

from lf.loading.diagnostics import Diagnostic
from lf.syntax.source import Source
from lf.syntax.spelling import pasted_character
from lf.syntax.tree import QUALIFIED

_NEAR = 20_000  # characters
_JOINED = re.compile(r"[^ \t\n.(]\.([^ \t\n.:]+)[ \t\n]*:[ \t\n]*\Z")  # as in `c : a.d : a.`


def misplaced_declaration(error: Diagnostic) -> str:
    """If the marked name is declared too late, or twice. No edit of its use would be the right one."""
    source = error.source
    name = source.text[error.start : error.end]
    if error.code == "undeclared" and (later := _lines_declaring(name, source, error.end, error.end + _NEAR)):
        return f"It is declared later, on line {later[0]}. Move that before this use."
    if error.code == "type-mismatch":
        earlier = _lines_declaring(name, source, max(error.start - _NEAR, 0), error.start)
        if len(earlier) > 1:
            return f"The `{name}` of line {earlier[-1]} hides that of line {earlier[-2]}. Rename one of them."
    return ""


def waiting_theorems(error: Diagnostic) -> str:
    """If the cause is when, or for which worlds, the theorems of an instance were placed."""
    if error.code == "frozen" and re.search(
        r"^It was frozen at .* by `%(struct|include|meta) ", error.message, re.M
    ):
        return (
            "That instance's theorems were placed by a %worlds, or by the first theorem that needed it.\n"
            "Move this before that."
        )
    called = re.match(r"`([^`.]+)\.[^`]+` is called in worlds", error.message)
    block = re.search(r"^the caller's context may hold (\S+)", error.message, re.M)
    if error.code == "world-subsumption" and called and block:
        return (
            f"To use the theorems of `{called[1]}` under binders, put `%worlds ({block[1]}) {called[1]}.`\n"
            "before the first theorem that mentions one of its families."
        )
    return ""


def remark_on(error: Diagnostic) -> str:
    text = error.source.text
    marked = text[error.start : error.end]
    line = text[text.rfind("\n", 0, error.start) + 1 : error.end + 1].lstrip()
    if error.phase == "syntax" and line.startswith(("(*", "{-", "/*")):
        return "A comment starts with `%` and a space, or stands between `%{` and `}%`."
    if error.phase == "syntax" and line.startswith("%block"):
        return "The form is `%block b : some {T:tp} block {x:exp} {d:of x T}.`, where `some` is optional."
    if error.code == "wrong-level" and (
        joined := _JOINED.search(text, max(error.start - 200, 0), error.start)
    ):
        return f"Before the `:`, {QUALIFIED}.{pasted_character(joined[1][0])}"
    if error.code == "wrong-level" and re.search(r"is a type( family)?, but an object", error.message):
        if "->" in marked:
            return "`->` makes a type of LF. Your own language's arrow is a constant that you declare."
        return "An argument is a term, not its type. To give a variable's type, write `(D : A)`."
    if error.code == "type-mismatch" and re.search(
        r"^expected: .*->.*\n.*\nAnother use of", error.message, re.M
    ):
        return f"Here `{marked}` is a function, so apply it in its other uses: `{{x}} ... ({marked} x)`."
    if error.code == "no-worlds" and (pattern := re.search(r"\((\S+)((?: [^\s()]+)*)\)\.$", marked)):
        holes = " _" * len(pattern[2].split())
        return f"Write this before it, with any blocks in the `()`:\n  %worlds () ({pattern[1]}{holes})."
    if error.code == "frozen" and "would extend" in error.message:
        return "Move this declaration before that directive, beside the other constants of its family."
    return ""


def _lines_declaring(name: str, source: Source, start: int, end: int) -> list[int]:
    pattern = re.compile(rf"^[ \t]*{re.escape(name[:200])}\s*(:|= )", re.MULTILINE)
    return [source.position(match.start())[0] for match in pattern.finditer(source.text, start, end)]

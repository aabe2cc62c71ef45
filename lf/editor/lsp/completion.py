"""The words that may be meant where the user is typing."""

from __future__ import annotations

import re
from typing import NamedTuple

from lf.editor.lsp.navigation import Development
from lf.outlining.outline import Declared
from lf.outlining.words import Role, words_of
from lf.syntax.keywords import KEYWORDS, Purpose
from lf.syntax.outline import on_one_line, statement_tokens

VARIABLE = "variable"
KEYWORD = "keyword"
MOST = 200

_DIRECTIVES = sorted(word for word, keyword in KEYWORDS.items() if keyword.purpose is not Purpose.MODULE)
_WORD_BACKWARDS = re.compile(r'[^\x00-\x20:.()\[\]{}%"]*%?')
_SUMMARY_LENGTH = 200


class Candidate(NamedTuple):
    name: str
    sort: str
    declared: Declared | None = None


def complete(development: Development, offset: int) -> tuple[int, list[Candidate]]:
    """Where the word before the offset starts, and the best candidates for it, nearest first."""
    source = development.source
    match = _WORD_BACKWARDS.match(source.text[source.text.rfind("\n", 0, offset) + 1 : offset][::-1])
    typed = "" if match is None else match.group()[::-1]
    start = offset - len(typed)
    if typed.startswith("%"):
        return start, [Candidate(each, KEYWORD) for each in _DIRECTIVES if each.startswith(typed)]
    statement = development.outline(source).statement_at(offset)
    if statement is not None and statement.end == offset and source.text[offset - 1] == ".":
        statement = None
    words = [] if statement is None else words_of(source.text, statement)
    if typed and not any(word.start == start for word in words):
        return start, []  # within a comment or a string
    names = development.names_at(offset if statement is None else statement.start)
    candidates: dict[str, Candidate] = {}
    for word in reversed(words):
        in_reach = word.role is Role.BINDER and word.reach_start <= start <= word.reach_end
        is_free = word.binder is None and names.is_variable(word)
        if (in_reach or is_free) and word.start != start and word.text != "_":
            candidates[word.text] = Candidate(word.text, VARIABLE)
    for name, declared in reversed(names.meanings.items()):
        if typed in name:
            candidates.setdefault(name, Candidate(name, names.sort_of(declared), declared))
    candidates.setdefault("type", Candidate("type", KEYWORD))
    matching = [each for each in candidates.values() if typed in each.name]
    matching.sort(key=lambda each: (each.name != typed, not each.name.startswith(typed)))
    return start, matching[:MOST]


def summary(declared: Declared) -> str:
    """The start of a declaration, as it is written."""
    start = declared.statement.start
    excerpt = declared.source.text[start : min(declared.statement.end, start + 4 * _SUMMARY_LENGTH)]
    line = on_one_line(statement_tokens(excerpt, 0))
    return line if len(line) <= _SUMMARY_LENGTH and line.endswith(".") else line[:_SUMMARY_LENGTH] + " ..."

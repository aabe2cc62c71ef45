"""The words that may be meant where the user is typing."""

from __future__ import annotations

import os
import re
from contextlib import suppress
from typing import NamedTuple

from lf.editor.lsp.names import CONSTANTS, MODULES, STRUCTURES, Names, Table
from lf.editor.lsp.navigation import Development
from lf.folders import SOURCE_SUFFIXES
from lf.outlining.outline import ASSIGNMENT, Declared, Entry
from lf.outlining.words import Role, Word, words_of
from lf.syntax.keywords import KEYWORDS
from lf.syntax.outline import on_one_line, statement_tokens
from lf.syntax.reads import shipped_folder
from lf.syntax.source import Source

VARIABLE = "variable"
KEYWORD = "keyword"
FILE = "file"
MOST = 200

_DIRECTIVES = sorted(KEYWORDS.keys() - {"%where", "%namespace", "%rel", "%implicit"})  # those are refused
_WORD_BACKWARDS = re.compile(
    r'(?P<last>[^\x00-\x20:.()\[\]{}%"]*%?)(?P<qualifier>(\.[^\x00-\x20:.()\[\]{}%"]+)*)'
)
_PATH = re.compile(r'%read\s+"([^"]*)$')
_KINDS_OF_ROLE = {
    Role.MEMBER: (CONSTANTS,),
    Role.SUBSTRUCTURE: (STRUCTURES,),
    Role.SIGNATURE: (MODULES,),
    Role.MORPHISM: (STRUCTURES, MODULES),
}
_SUMMARY_LENGTH = 200


class Candidate(NamedTuple):
    name: str
    sort: str
    declared: Declared | None = None


def complete(development: Development, offset: int, is_unasked: bool = False) -> tuple[int, list[Candidate]]:
    """Where the word before the offset starts, and the best candidates for it, nearest first.

    After a qualifier, the word is the last part. `is_unasked` is for a full stop that was just typed.
    """
    source = development.source
    line = source.text[source.text.rfind("\n", 0, offset) + 1 : offset]
    if (path := _PATH.search(line)) is not None:
        return offset - len(path[1]), [] if is_unasked else _best(_files(source, path[1]), path[1])
    match = _WORD_BACKWARDS.match(line[::-1])
    assert match is not None
    typed, qualifier = match["last"][::-1], match["qualifier"][:0:-1]
    start = offset - len(typed)
    if typed.startswith("%"):
        return start, [Candidate(each, KEYWORD) for each in _DIRECTIVES if each.startswith(typed)]
    if is_unasked and not qualifier:
        return start, []
    first = start - len(match["qualifier"])
    statement = development.outline(source).statement_at(first if qualifier else offset)
    if statement is not None and statement.end == offset and line[-1:] in (".", "{") and not qualifier:
        statement = None if line[-1] == "." or statement.opens else statement
    words = [] if statement is None else words_of(source.text, statement)
    word = next((each for each in words if each.start == first and first < offset), None)
    if first < offset and word is None:
        return start, []  # within a comment or a string
    names = development.names_at(offset if statement is None else statement.start)
    if qualifier and word is not None and statement is not None:
        # These statements may well end after a structure's name.
        if is_unasked and (statement.keyword == "%worlds" or word.role in (Role.MORPHISM, Role.SIGNATURE)):
            return start, []
        members = [each for it in names.tables_for(word, statement) for each in names.members(it, qualifier)]
        return start, _best([Candidate(each.name, names.sort_of(each), each) for each in members], typed)
    word = word or _expected(statement, words, names, offset)
    if word is not None and word.role in _KINDS_OF_ROLE:
        tables = names.tables_for(word, statement or Entry(ASSIGNMENT, offset, offset))
        tables += [each for table in tables for each in table.includes.values()]
        kinds = _KINDS_OF_ROLE[word.role] + ((STRUCTURES,) if word.role is Role.MEMBER else ())
        return start, _best([each for it in tables for each in _named(names, it, kinds, typed)], typed)
    candidates = [
        *_variables(words, names, start),
        *_named(names, names.scope, (CONSTANTS, STRUCTURES), typed),
        Candidate("type", KEYWORD),
    ]
    return start, _best(candidates, typed)


def _expected(statement: Entry | None, words: list[Word], names: Names, offset: int) -> Word | None:
    """Where nothing has been typed: a word like the one that the module language wants here."""
    before = [each for each in words if each.end <= offset]
    if not before:
        return Word("", offset, offset, Role.MEMBER) if names.is_assigning else None
    if statement is None or not statement.is_modular:
        return None
    last, first = before[-1], before[0]
    if any(each.text == "%open" for each in before):
        domain = next((each for each in before if each.role in (Role.SIGNATURE, Role.MORPHISM)), None)
        return Word("", offset, offset, Role.MEMBER, within=domain)
    if statement.keyword == ASSIGNMENT and first.role is not Role.KEYWORD:
        return None
    if statement.keyword == ASSIGNMENT and last.text == "%struct":
        return Word("", offset, offset, Role.SUBSTRUCTURE)
    is_morphism = statement.keyword == ASSIGNMENT or any(each.text == "=" for each in before)
    return Word("", offset, offset, Role.MORPHISM if is_morphism else Role.SIGNATURE)


def _variables(words: list[Word], names: Names, start: int) -> list[Candidate]:
    found = []
    for word in reversed(words):
        in_reach = word.role is Role.BINDER and word.reach_start <= start <= word.reach_end
        is_free = word.binder is None and names.is_variable(word)
        if (in_reach or is_free) and word.start != start and word.text != "_":
            found.append(Candidate(word.text, VARIABLE))
    return found


def _named(names: Names, table: Table, kinds: tuple[int, ...], typed: str) -> list[Candidate]:
    return [
        Candidate(name, names.sort_of(declared), declared)
        for kind in kinds
        for name, declared in reversed(table.kinds[kind].items())
        if typed in name
    ]


def _files(source: Source, typed: str) -> list[Candidate]:
    """Those in the folder that has been typed, and the standard library's."""
    folder = typed[: typed.rfind("/") + 1]
    found: list[str] = []
    for base, prefix in ((os.path.dirname(source.name), folder), (shipped_folder(), "std/")):
        with suppress(OSError, ValueError):
            paths = [prefix + name for name in sorted(os.listdir(os.path.join(base, prefix)))]
            found += [each for each in paths if os.path.join(base, each) != source.name]
    return [Candidate(each, FILE) for each in found if each.endswith(SOURCE_SUFFIXES)]


def _best(candidates: list[Candidate], typed: str) -> list[Candidate]:
    matching: dict[str, Candidate] = {}
    for each in candidates:
        if typed in each.name and (each.name != "-" or typed):
            matching.setdefault(each.name, each)
    ranked = sorted(matching.values(), key=lambda each: (each.name != typed, not each.name.startswith(typed)))
    return ranked[:MOST]


def summary(declared: Declared) -> str:
    """The start of a declaration, as it is written."""
    start = declared.statement.start
    excerpt = declared.source.text[start : min(declared.statement.end, start + 4 * _SUMMARY_LENGTH)]
    line = on_one_line(statement_tokens(excerpt, 0))
    return line if len(line) <= _SUMMARY_LENGTH and line.endswith(".") else line[:_SUMMARY_LENGTH] + " ..."

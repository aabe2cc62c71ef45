"""What each word of a statement means where it stands."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from lf.loading.steps import Step
from lf.outlining.outline import Entry
from lf.outlining.words import Role, Word, words_of
from lf.publish.declarations import Declared, ModuleName
from lf.publish.hovering import Variables
from lf.syntax import scanner
from lf.syntax import statements as s
from lf.syntax.outline import statement_tokens
from lf.syntax.scope import Scope


@dataclass(eq=False)
class Passage:
    """A statement that was read, with its `words`, less the punctuation, if the source is to be shown.

    `placed` has the meanings of words by their offsets, and `meanings` those of other names by their text.
    `free` and `bound` have the typings of variables, and `mentioned` what the comments after it name.
    """

    start: int
    end: int
    is_accepted: bool
    mentioned: dict[str, Declared]
    words: list[Word] = field(default_factory=list)
    placed: dict[int, Declared] = field(default_factory=dict)
    meanings: dict[str, Declared] = field(default_factory=dict)
    free: dict[str, str] = field(default_factory=dict)
    bound: dict[Word, str] = field(default_factory=dict)


def resolve(
    passage: Passage,
    step: Step,
    declared: list[Declared],
    scope: Scope,
    meaning: Callable[[str], Declared | None],
) -> None:
    """Fill in the passage, right after its step. Whatever is `placed` already stays."""
    text = step.place.source.text
    punctuation, name_role, binder_role = Role.PUNCTUATION, Role.NAME, Role.BINDER
    statement = step.statement and step.statement.subject
    is_module = step.is_modular and not isinstance(statement, s.WorldsDirective)
    words = (
        _module_words(text, passage) if is_module else words_of(text, Entry("", passage.start, passage.end))
    )
    words = passage.words = [
        each for each in words if each.role is not punctuation and each.end <= passage.end
    ]
    for each in declared:
        # A statement's keywords and `%define`s aside, the first word of that spelling is the one declared.
        own = next((word for word in words if word.text == each.name), None)
        if own is not None:
            own.role, passage.placed[own.start] = Role.DECLARED, each
    for word in words if is_module else []:
        if word.start in passage.placed and word.role is name_role:
            word.role = Role.PATTERN  # which leaves it to `placed`
    for name in {each.text for each in words if each.role is name_role}:
        if (found := meaning(name)) is not None:
            passage.meanings[name] = found
    if len(declared) == 1 and not isinstance(declared[0], ModuleName):
        binders: dict[str, list[Word]] = {}
        for word in [each for each in words if each.role is binder_role]:
            binders.setdefault(word.text, []).append(word)
        variables = Variables(scope, declared[0], bool(binders))
        passage.free = variables.free
        passage.bound = _matched(binders, variables, text[passage.start : passage.end])


def _module_words(text: str, passage: Passage) -> list[Word]:
    """Its braces bind nothing. A term in it runs from a `:=` to the next full stop."""
    words: list[Word] = []
    for kind, word, start, end in statement_tokens(text, passage.start, passage.end):
        if start >= passage.end or (words and start < words[-1].end):
            continue
        if kind == scanner.EQUAL and text[start - 1] == ":":
            words += words_of(text, Entry("", start, passage.end))
        elif kind == scanner.ID or kind == scanner.STRING or word[0] == "%":
            role = (
                Role.NAME if kind == scanner.ID else Role.STRING if kind == scanner.STRING else Role.KEYWORD
            )
            words.append(Word(word, start, end, role))
    return words


def _matched(binders: dict[str, list[Word]], variables: Variables, text: str) -> dict[Word, str]:
    """Binders of one name are told apart by their order. Where that is unsure, they get no typing."""
    typings: dict[Word, str] = {}
    for name, words in binders.items():
        found = variables.bound.get(name) or [variables.free.get(name, "")]
        if len(set(found)) == 1:
            typings.update(dict.fromkeys(words, found[0]))
        elif len(found) == len(words) and not _has_inner_back_arrow(text):
            typings.update(zip(words, found, strict=True))
    return typings


def _has_inner_back_arrow(text: str) -> bool:
    depth = 0
    for token in re.findall(r"[(){}\[\]]|<-", text):
        if token == "<-" and depth:
            return True
        depth += (token in "({[") - (token in ")}]")
    return False

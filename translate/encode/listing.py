"""A translated program as a list of parts, laid out in one file or in modules that Teyjus can compile."""

from __future__ import annotations

import re
from typing import Final, NamedTuple, final

from translate.encode.dialects import Dialect

# Teyjus 2.1.1 takes time quadratic in the length of a module: a minute for 200,000 characters.
_LONGEST_WHOLE: Final = 50_000
_PART_LENGTH: Final = 8_000
# It counts in one byte the modules that one accumulates, and the constants that one index tells apart.
_MAX_PARTS: Final = 250
CLAUSES_PER_INDEX: Final = 200
_WORD: Final = re.compile(r"[^\s(),\\.]+")
_DECLARED: Final = re.compile(r"^(?:kind|type) (\S+)", re.MULTILINE)


class Part(NamedTuple):
    """Declarations that any other part may use, and clauses. Either may be empty.

    If the part adds to a predicate that many do, `general_head` is its head with `_` for each argument.
    """

    comment: str
    declarations: str
    clauses: str
    general_head: str = ""


@final
class Listing:
    """`summary` is the comment that each file starts with."""

    def __init__(self, dialect: Dialect, summary: str, parts: list[Part]) -> None:
        self.dialect = dialect
        self.summary = summary
        self.parts = parts
        self._declaring: dict[str, list[int]] = {}

    def extended(self, parts: list[Part]) -> Listing:
        return Listing(self.dialect, self.summary, self.parts + parts)

    def text(self, name: str) -> str:
        """One module, which needs no other file."""
        texts = [each.comment + each.declarations + each.clauses for each in self._with_breaks()]
        return self._heading("module", name) + _paragraphs(texts)

    def declared(self) -> set[str]:
        return {name for part in self.parts for name in _DECLARED.findall(part.declarations)}

    def declarations_for(self, text: str) -> str:
        """The declarations that a text needs, with those that they need."""
        if not self._declaring:
            for position, part in enumerate(self.parts):
                for name in _DECLARED.findall(part.declarations):
                    self._declaring.setdefault(name, []).append(position)
        needed: set[int] = set()
        waiting = [text]
        while waiting:
            for word in set(_WORD.findall(waiting.pop())):
                for position in self._declaring.get(word, []):
                    if position not in needed:
                        needed.add(position)
                        waiting.append(self.parts[position].declarations)
        return "".join([self.parts[position].declarations for position in sorted(needed)])

    def teyjus_files(self, name: str) -> dict[str, str]:
        """The module and its signature. A long one accumulates the others, which come before it here."""
        parts = self._with_breaks()
        length = sum([len(each.clauses) for each in parts])
        files: dict[str, str] = {}
        if length <= _LONGEST_WHOLE:
            whole = _clauses(parts)
        else:
            groups = _grouped(parts, max(_PART_LENGTH, length // _MAX_PARTS + 1))
            # Its linker loses a clause when it joins the indexes of two modules, so none may end in one.
            modules = [_clauses(group + _breaks_after(group)) for group in groups]
            names = [f"{name}_{number}" for number in range(1, len(modules) + 1)]
            for module, text in zip(names, modules, strict=True):
                files[f"{module}.mod"] = self._heading("module", module) + text
                files[f"{module}.sig"] = self._heading("sig", module) + self.declarations_for(text)
            whole = "accumulate " + ",\n  ".join(names) + ".\n"
        declarations = _paragraphs([each.comment + each.declarations for each in parts if each.declarations])
        files[f"{name}.mod"] = self._heading("module", name) + whole
        files[f"{name}.sig"] = self._heading("sig", name) + declarations
        return files

    def _heading(self, keyword: str, name: str) -> str:
        return f"{self.summary}\n{self.dialect.heading(keyword, name)}"

    def _with_breaks(self) -> list[Part]:
        if not self.dialect.is_teyjus:
            return self.parts
        counts: dict[str, int] = {}
        parts: list[Part] = []
        for part in self.parts:
            parts.append(part)
            head = part.general_head
            counts[head] = counts.get(head, 0) + 1
            if head and counts[head] % CLAUSES_PER_INDEX == 0:
                parts += _breaks_after([part])
        return parts


def _paragraphs(texts: list[str]) -> str:
    return "\n".join([text for text in texts if text])


def _clauses(parts: list[Part]) -> str:
    return _paragraphs(
        [each.comment + each.clauses for each in parts if each.clauses or not each.declarations]
    )


def _breaks_after(parts: list[Part]) -> list[Part]:
    heads = dict.fromkeys([each.general_head for each in parts if each.general_head])
    return [index_break(head) for head in heads]


def index_break(general_head: str) -> Part:
    return Part("% This only ends one of Teyjus's indexes.\n", "", f"{general_head} :- fail.\n")


def _grouped(parts: list[Part], length: int) -> list[list[Part]]:
    """In order, and each group but the last with clauses of at least this length."""
    groups: list[list[Part]] = [[]]
    size = 0
    for part in parts:
        if size >= length and part.clauses:
            groups.append([])
            size = 0
        groups[-1].append(part)
        size += len(part.clauses)
    return groups

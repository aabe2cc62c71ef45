"""Twelf's `Print` parameters, applied to printed text. Its spaces and brackets show all the structure."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator
from dataclasses import dataclass
from typing import NamedTuple

_TOKEN = re.compile(r'[(\[{]|[)\]}]|(?<=[\[{])[^\s:()\[\]{}]+:|(?:"[^"]*"|[^\s()\[\]{}])+')
_STATEMENT = re.compile(r"((?:%abbrev |%clause )?[^\s%]+ [:=] )(.*)([.;])")
_BREAK = re.compile(r'"[^"]*"|[ ()\[\]{}]')
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_SEPARATORS = ("->", "<-", ":", "=")


class _Group(NamedTuple):
    """What stands in brackets. A binder's `opening` runs through its variable and colon."""

    opening: str
    items: list[_Group | str]

    @property
    def is_binder(self) -> bool:
        return self.opening != "("


_Item = _Group | str


@dataclass
class Layout:
    width: int = 80
    indent: int = 3
    depth: int | None = None
    length: int | None = None

    def apply(self, text: str, operators: Container[str]) -> str:
        """Each line that is a declaration, or the `X = M;` of an answer, is cut short. Any may be broken."""
        return "\n".join([self._broken(self._cut_short(line, operators)) for line in text.split("\n")])

    def _cut_short(self, line: str, operators: Container[str]) -> str:
        parts = None if self.depth is None and self.length is None else _STATEMENT.fullmatch(line)
        return line if parts is None else parts[1] + self._term(_items(parts[2]), 0, operators) + parts[3]

    def _broken(self, text: str) -> str:
        """Each line ends at the outermost space that fits, and by choice before an arrow."""
        if len(text) <= self.width:
            return text
        spaces = list(_spaces(text))
        lines, start, margin, first = [], 0, 0, 0
        while margin + len(text) - start > self.width and first < len(spaces):
            last = first + 1
            while last < len(spaces) and margin + spaces[last].offset - start <= self.width:
                last += 1
            chosen = min(reversed(range(first, last)), key=lambda each: spaces[each].cost)
            offset, cost = spaces[chosen]
            lines.append(" " * margin + text[start:offset])
            start, first = offset + 1, chosen + 1
            margin = min(self.indent * (1 + cost // 2), max(self.indent, self.width // 2), 1000)
        return "\n".join([*lines, " " * margin + text[start:]])

    def _term(self, items: list[_Item], depth: int, operators: Container[str]) -> str:
        """As in Twelf, an argument, a premise and a binder's type are each one level deeper."""
        if self.depth is not None and depth >= self.depth:
            return "%%"
        words: list[str] = []
        run: list[_Item] = []
        previous = ""
        for item in [*items, ""]:
            if isinstance(item, _Group) and item.is_binder:
                inside = self._term(item.items, depth + 1, operators) if item.items else ""
                words.append(item.opening + inside + _CLOSERS[item.opening[0]])
            elif isinstance(item, str) and (not item or item in _SEPARATORS):
                words += [self._application(run, depth + (item == "->" or previous == "<-"), operators), item]
                run, previous = [], item
            else:
                run.append(item)
        return " ".join(words).strip()

    def _application(self, items: list[_Item], depth: int, operators: Container[str]) -> str:
        if self.depth is not None and depth >= self.depth:
            return "%%"
        marks = [number for number, item in enumerate(items) if isinstance(item, str) and item in operators]
        if marks and len(items) > 1:
            words = []
            for before, after in zip([-1, *marks], [*marks, len(items)], strict=True):
                words += [self._application(items[before + 1 : after], depth + 1, ())] * (after > before + 1)
                words += [str(each) for each in items[after : after + 1]]
            return " ".join(words)
        shown = items if self.length is None else items[: self.length + 1]
        words = [self._atom(item, depth + (number > 0), operators) for number, item in enumerate(shown)]
        return " ".join(words + ["..."] * (len(shown) < len(items)))

    def _atom(self, item: _Item, depth: int, operators: Container[str]) -> str:
        text = self._term(item.items if isinstance(item, _Group) else [], depth, operators)
        return text if text == "%%" else f"({text})" if isinstance(item, _Group) else item


def as_clause(text: str) -> str:
    """`c : A -> B -> C.` as `c : C <- B <- A.` What comes before the last outer binder has to stay."""
    kept = text.index(" : ") + 2
    arrows: list[int] = []
    for offset, cost in _spaces(text):
        if cost == 0 and text[offset - 1] == "}":
            kept, arrows = offset, []
        elif cost == 0 and text.startswith(" -> ", offset):
            arrows.append(offset)
    starts = [kept + 1, *[offset + 4 for offset in arrows]]
    parts = [text[start:end] for start, end in zip(starts, [*arrows, len(text) - 1], strict=True)]
    return f"{text[:kept]} {' <- '.join(reversed(parts))}."


class _Space(NamedTuple):
    offset: int
    cost: int  # two for each bracket around it, and one more within an application


def _spaces(text: str) -> Iterator[_Space]:
    """Those at which a line may be broken: any but after an arrow, before a colon or within a string."""
    depth = 0
    for match in _BREAK.finditer(text):
        token, offset = match[0], match.start()
        if token != " ":
            depth += (token in "([{") - (token in ")]}")
        elif not text.startswith((" -> ", " <- "), max(offset - 3, 0)) and not text.startswith(" : ", offset):
            is_between = text[offset - 1] in ":}]" or text.startswith((" -> ", " <- ", " = "), offset)
            yield _Space(offset, 2 * depth + (not is_between))


def _items(text: str) -> list[_Item]:
    stack = [_Group("(", [])]
    for token in _TOKEN.findall(text):
        top = stack[-1]
        if token in _CLOSERS:
            stack.append(_Group(token, []))
        elif token in _CLOSERS.values() and len(stack) > 1:
            stack.pop()
            stack[-1].items.append(top)
        elif top.opening in ("[", "{"):
            stack[-1] = _Group(top.opening + token, [])
        else:
            top.items.append(token)
    return stack[0].items

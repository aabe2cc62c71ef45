"""Edits that write a theorem's %mode, %worlds or %total, in place of a wrong one or where there is none."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import count, permutations

from lf.advice.edits import Edit, Item
from lf.kernel.terms import Pi
from lf.meta.clauses import Clause, Goal
from lf.meta.environment import Environment
from lf.syntax import scanner
from lf.syntax.scope import Block, Symbol
from lf.syntax.statements import INPUT, OUTPUT, Sign
from lf.syntax.tree import is_uppercase

_ORDERED = ("%total", "%terminates")
_MOST_BLOCKS = 4
_MOST_ARGUMENTS = 12


class Theorem:
    """A family, with those of the items that are its own."""

    def __init__(self, env: Environment, family: Symbol, items: list[Item]) -> None:
        self._env = env
        self._family = family
        self._items = [each for each in items if subject_of(each) is family]
        self._arity = len(env.telescope(family).products) - family.implicit
        mode = env.family(family).mode
        self._modes = None if mode is None else mode.signs[family.implicit :]
        written = [
            each.word.lstrip("+-*") for item in self._written("%mode")[-1:] for each in item.tokens[2:]
        ]
        self._names = list({each: None for each in written if each and is_uppercase(each)})
        if len(self._names) != self._arity:
            self._names = [f"X{number + 1}" for number in range(self._arity)]

    def for_error(self, code: str, faulty: Item) -> Iterator[Edit]:
        if not self._items or self._arity > _MOST_ARGUMENTS:
            return
        is_malformed = code in ("directive-syntax", "unexpected-token", "call-pattern", "mode-declaration")
        if code == "no-mode" or (is_malformed and faulty.keyword == "%mode"):
            yield from self._proposals("%mode", self._usual_modes())
        elif code in ("world-violation", "world-subsumption", "no-worlds") or (
            is_malformed and faulty.keyword in ("%worlds", "%block")
        ):
            yield from self._proposals("%worlds", self._worlds())
        elif code in ("no-decrease", "no-order") or (is_malformed and faulty.keyword in _ORDERED):
            keyword = "%terminates" if self._written("%terminates") else "%total"
            yield from self._proposals(keyword, self._orders(keyword))
        elif code in ("not-ground", "missing-cases"):
            yield from self._proposals("%mode", self._likelier_modes())

    def _written(self, keyword: str) -> list[Item]:
        return [each for each in self._items if each.keyword == keyword]

    def _proposals(self, keyword: str, texts: Iterator[str]) -> Iterator[Edit]:
        old = self._written(keyword)[-1:]
        if old and any(each.is_family and each is not self._family for each in old[0].mentioned):
            return  # it is about several families at once
        earlier = {"%mode": [], "%worlds": ["", "%mode"]}.get(keyword, ["", "%mode", "%worlds"])
        anchor = ([self._items[0]] + [each for each in self._items if each.keyword in earlier])[-1]
        for text in texts:
            lines = "".join([f"\n  {line}" for line in text.splitlines()])
            if old:
                advice = f"In place of the {keyword} on line {old[0].line}, this would do:{lines}"
                advice += self._blocks_in(text, old[0])
                yield Edit(old[0].start, old[0].end, text, advice)
            else:
                last_line = anchor.step.place.source.position(anchor.end - 1)[0]
                advice = f"Write this after line {last_line}:{lines}"
                yield Edit(anchor.end - 1, anchor.end, f".\n{text}", advice)

    def _blocks_in(self, text: str, old: Item) -> str:
        """A line for each block that the text brings in."""
        written = {each.word for each in old.tokens}
        meanings = [old.scope.meaning(word) for word in re.split(r"[\s()]+", text) if word not in written]
        return "".join(
            [
                f"\nIt uses {old.quoted(each.place)}"
                for each in meanings
                if isinstance(each, Block) and each.place.source is old.step.place.source
            ]
        )

    def _mode(self, signs: list[Sign]) -> str:
        arguments = [sign.value + name for sign, name in zip(signs, self._names, strict=False)]
        return " ".join(["%mode", self._family.name, *arguments]) + "."

    def _usual_modes(self) -> Iterator[str]:
        for outputs in (1, 0, 2, 3):
            if outputs <= self._arity:
                yield self._mode([INPUT] * (self._arity - outputs) + [OUTPUT] * outputs)

    def _likelier_modes(self) -> Iterator[str]:
        """Other modes state another theorem. So only a mode with no output, or an early one, is doubted."""
        modes = self._modes or ()
        if len(modes) > 1 and (OUTPUT not in modes or INPUT in modes[modes.index(OUTPUT) :]):
            yield self._mode([INPUT] * (self._arity - 1) + [OUTPUT])

    def _pattern(self, *named: int) -> str:
        words = [self._names[position] if position in named else "_" for position in range(self._arity)]
        return f"({' '.join([self._family.name, *words])})"

    def _orders(self, keyword: str) -> Iterator[str]:
        inputs = [position for position, mode in enumerate(self._modes or ()) if mode == INPUT]
        named = {each.word for item in self._written(keyword) for each in item.tokens}
        inputs.sort(key=lambda position: self._names[position] not in named)
        yield f"{keyword} {{}} {self._pattern()}."
        for position in inputs:
            yield f"{keyword} {self._names[position]} {self._pattern(position)}."
        for major, minor in permutations(inputs, 2):
            yield f"{keyword} {{{self._names[major]} {self._names[minor]}}} {self._pattern(major, minor)}."

    def _worlds(self) -> Iterator[str]:
        names = self._items[-1].scope.names
        written = [each.word for item in self._written("%worlds") for each in item.tokens]
        kept = [word for word in written if isinstance(names.get(word), Block)]
        others = [name for name, each in names.items() if isinstance(each, Block) and name not in kept]
        choices = [kept, *[[*kept, other] for other in reversed(others[-_MOST_BLOCKS:])]]
        for blocks in choices:
            yield f"%worlds ({' | '.join(blocks)}) {self._pattern()}."
        clauses = [self._env.clause(symbol) for symbol in self._family.clauses]
        bodies = {
            self._block(each, goal): None for each in clauses for goal in each.premises if goal.assumptions
        }
        fresh = (name for number in count(1) if (name := f"{self._family.name}-block{number}") not in names)
        new = dict(zip(fresh, bodies, strict=False))
        declarations = "".join([f"%block {name} : {body}.\n" for name, body in new.items()])
        for blocks in [list(new), [*kept, *new]] if new else []:
            yield f"{declarations}%worlds ({' | '.join(blocks)}) {self._pattern()}."

    def _block(self, clause: Clause, goal: Goal) -> str:
        """What a premise assumes, for some values of the clause's variables."""
        env = self._env
        printer = env.printer(clause.symbol, [])
        variables = [(printer.name_of(each), env.show(printer, each.type)) for each in clause.variables]
        entries, rest = [], goal.type
        while isinstance(rest, Pi):
            type_ = env.show(printer, rest.domain)
            entries.append(f"{{{printer.printer.bind(rest.name or 'u', rest.domain)}:{type_}}}")
            rest = env.rewriter.shift(rest.body, 1 - rest.binds)
        some: list[str] = []
        for name, type_ in reversed(variables):
            if name in re.split(r"[\s:()\[\]{}]+", " ".join(some + entries)):
                some.insert(0, f"{{{name}:{type_}}}")
        return " ".join([*(["some", *some] if some else []), "block", *entries])


def subject_of(item: Item) -> Symbol | None:
    """The family that a statement declares, gives a clause, or names first in a directive."""
    symbol = item.symbol
    if symbol is not None:
        return None if symbol.is_defined else symbol.family
    if item.keyword not in ("%mode", "%worlds", *_ORDERED):
        return None
    meanings = [item.scope.meaning(each.word) for each in item.tokens if each.kind == scanner.ID]
    families = [each for each in meanings if isinstance(each, Symbol) and each.is_family]
    return families[0] if families and not families[0].is_defined else None

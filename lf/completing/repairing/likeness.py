"""Which clauses would look like a missing case if they had other rules, and their texts with those rules."""

from __future__ import annotations

from collections.abc import Iterator
from difflib import SequenceMatcher
from os.path import commonprefix

from lf.completing.repairing.anatomy import Anatomy, Changes, Rewrite, Role, Use, bare
from lf.completing.repairing.guesses import Slots, arrangements
from lf.completing.repairing.workbench import Workbench
from lf.elaborate.walks import body_of, constants_of
from lf.kernel.constants import Constant
from lf.kernel.terms import App, Term
from lf.meta.clauses import same_shape
from lf.meta.families import Family
from lf.prove.goal import Case
from lf.prove.write.trial import input_positions
from lf.syntax.scope import Symbol
from lf.syntax.tree import Node

_MOST_RENAMED = 3
_MOST_ARRANGEMENTS = 6

Renaming = dict[Use, Symbol]


class Likeness:
    """Among the `clauses` of a family."""

    def __init__(self, bench: Workbench, family: Family, clauses: dict[Symbol, Anatomy]) -> None:
        self._bench = bench
        self._env = bench.env
        self._family = family
        self._clauses = clauses
        self._known: dict[tuple[Symbol, Symbol], list[Slots]] = {}

    def to(self, case: Case) -> list[tuple[Symbol, Renaming]]:
        """The nearest first."""
        positions, implicit = input_positions(self._family), self._family.symbol.implicit
        terms = [term for at, term in zip(positions, case.inputs, strict=True) if at >= implicit]
        found: list[tuple[Symbol, Renaming]] = []
        for symbol, anatomy in self._clauses.items():
            renaming: Renaming = {}
            if anatomy.head is not None and anatomy.head.symbol is not self._family.symbol:
                found += [(symbol, each) for each in self._unaligned(anatomy, terms)]
            elif self._align(anatomy, list(zip(anatomy.inputs(), terms, strict=False)), renaming):
                found += [(symbol, renaming)] if len(set(renaming.values())) <= _MOST_RENAMED else []
        usable = [
            it for it in found if all(self._bench.is_before(new, it[0].place) for new in it[1].values())
        ]
        return sorted(usable, key=lambda each: self._distance(each[1]))

    def changes(self, original: Symbol, renaming: Renaming) -> Iterator[Changes]:
        """With the rules renamed in the rest of the clause too, and all that is named after them; or not."""
        rest = [
            it for it in self._clauses[original].uses if it.role is not Role.CASE and it.symbol is not None
        ]
        same = {use.name.text: new for use, new in renaming.items()}
        twins = {each: same[each.name.text] for each in rest if each.name.text in same}
        namesakes: Renaming = {}
        for old, new in [_difference(name, symbol.name) for name, symbol in same.items()]:
            for use in [each for each in rest if old and old in each.name.text]:
                other = self._env.scope.find(use.name.text.replace(old, new))
                if other is not None and self._bench.is_before(other, original.place):
                    namesakes[use] = other
        ways = [{**namesakes, **twins, **renaming}, {**twins, **renaming}, renaming]
        counts = [len(self._arrangements(use.symbol, new)) for use, new in renaming.items() if use.symbol]
        for number in range(max(counts, default=0)):
            for way in [each for at, each in enumerate(ways) if each not in ways[:at]]:
                yield {use.node: self._rewrite(use, new, number) for use, new in way.items()}

    def _rewrite(self, use: Use, new: Symbol, number: int) -> Rewrite:
        assert use.symbol is not None
        choices = self._arrangements(use.symbol, new)
        if not choices:
            return Rewrite(new.name, len(use.args), tuple(range(len(use.args))))
        slots = tuple("_" if each is None else each for each in choices[min(number, len(choices) - 1)])
        return Rewrite(new.name, max(len(self._arguments(use.symbol)), len(use.args)), slots)

    def _align(self, anatomy: Anatomy, pairs: list[tuple[Node, Term]], renaming: Renaming) -> bool:
        for node, whole in pairs:
            use, term = anatomy.by_node.get(bare(node)), body_of(whole)
            if use is None or use.symbol is None or use.symbol.is_defined:
                continue
            if isinstance(term, App) and isinstance(term.head, Constant):
                symbol = self._env.scope.by_constant.get(term.head)
                if symbol is None or not (choices := self._arrangements(use.symbol, symbol)):
                    return False
                if symbol is not use.symbol:
                    renaming[use] = symbol
                slots = zip(choices[0], term.args[symbol.implicit :], strict=False)
                inner = [(use.args[at], arg) for at, arg in slots if at is not None and at < len(use.args)]
                if not self._align(anatomy, inner, renaming):
                    return False
        return True

    def _unaligned(self, anatomy: Anatomy, terms: list[Term]) -> Iterator[Renaming]:
        """An abbreviation of the theorem may reorder its arguments, so a rule is renamed throughout."""
        own = dict.fromkeys(it.symbol for it in anatomy.uses if it.symbol and it.symbol.is_constructor)
        symbols = [self._env.scope.by_constant.get(each) for each in constants_of(terms)]
        yield {}
        for new in [each for each in symbols if each is not None and each not in own]:
            for old in [each for each in own if each.family is new.family and self._arrangements(each, new)]:
                yield {each: new for each in anatomy.uses if each.symbol is old}

    def _arrangements(self, old: Symbol, new: Symbol) -> list[Slots]:
        """Those in which each argument keeps its judgement. One may be added or dropped."""
        if (old, new) not in self._known:
            ours, theirs = self._arguments(old), self._arguments(new)
            possible = arrangements(len(ours), len(theirs)) if abs(len(ours) - len(theirs)) <= 1 else []
            self._known[old, new] = [
                slots
                for _, slots in sorted(possible, key=lambda each: each[0])
                if slots.count(None) == (len(theirs) > len(ours))
                and all(at is None or same_shape(ours[at], it) for at, it in zip(slots, theirs, strict=True))
            ][:_MOST_ARRANGEMENTS]
        return self._known[old, new]

    def _arguments(self, symbol: Symbol) -> list[Term]:
        return [each.domain for each in self._env.telescope(symbol).products[symbol.implicit :]]

    def _distance(self, renaming: Renaming) -> float:
        return sum(
            2
            + abs(len(use.args) - len(self._arguments(new)))
            - SequenceMatcher(None, use.name.text, new.name).ratio()
            for use, new in renaming.items()
        )


def _difference(old: str, new: str) -> tuple[str, str]:
    """Of `of/fst` and `of/snd`, `fst` and `snd`."""
    start = len(commonprefix([old, new]))
    while start and old[start - 1].isalnum():
        start -= 1
    return old[start:], new[start:]

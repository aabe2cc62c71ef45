"""Conjectures equations by listing small terms, and grouping them by their values on the samples."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Final, final

from lf.prove.functions.reading import Theory
from lf.prove.functions.samples import Tester, Values
from lf.prove.functions.terms import Op, Sort, Statement, Term, variables

_MAX_SIZE: Final = 7
_MAX_TERMS: Final = 30_000
_VARIABLES: Final = 3


@final
class Explorer:
    """Larger terms are built only from the first term of each group."""

    def __init__(self, theory: Theory, tester: Tester) -> None:
        self.is_finished = False
        self._theory = theory
        self._tester = tester
        self._groups: dict[Values, Term] = {}
        self._kept: dict[tuple[Sort, int], list[Term]] = {}
        self._terms: Iterator[Term] | None = None

    def more(self, ticks: int) -> list[Statement]:
        if self._terms is None:
            self._terms = self._all()
        meter = self._tester.meter
        deadline = meter.ticks + ticks
        found: list[Statement] = []
        while meter.ticks < deadline:
            term = next(self._terms, None)
            if term is None or len(self._groups) > _MAX_TERMS:
                self.is_finished = True
                break
            meter.tick(10)
            values = self._tester.few.values(term)
            if values.count(None) * 2 > len(values):
                continue
            first = self._groups.setdefault(values, term)
            if first is term:
                self._kept.setdefault((term.op.sort, term.size), []).append(term)
            elif _is_in_order(term) or _is_in_order(first):
                found.append(Statement([], term, first))
        return found

    def _all(self) -> Iterator[Term]:
        sorts = list(self._theory.sorts.values())
        for sort in sorts:
            for index in range(1 if sort.is_finite else _VARIABLES):
                yield sort.variable(index)
        ops = [op for sort in sorts for op in sort.constructors] + list(self._theory.definitions)
        for size in range(1, _MAX_SIZE + 1):
            for op in ops:
                for args in self._arguments(op.inputs, size - 1):
                    self._tester.meter.tick(2)
                    if op.is_constructor or not self._unfolds(op, args):
                        yield op.of(tuple(args))

    def _arguments(self, sorts: list[Sort], size: int) -> Iterator[list[Term]]:
        if not sorts:
            if size == 0:
                yield []
            return
        for first in range(1 if len(sorts) > 1 else size, size - len(sorts) + 2):
            for term in self._kept.get((sorts[0], first), []):
                self._tester.meter.tick(1)
                for rest in self._arguments(sorts[1:], size - first):
                    yield [term, *rest]

    def _unfolds(self, op: Op, args: list[Term]) -> bool:
        decision, slots = self._theory.definitions[op].decision, list(args)
        while decision.subject is not None and decision.subject.index >= 0:
            value = slots[decision.subject.index]
            if not value.op.is_constructor:
                return False
            slots.extend(value.args)
            decision = decision.branches[value.op]
        return True


def algebraic_laws(theory: Theory) -> list[Statement]:
    """Those of binary operations and relations. So much rests on them that they should not wait."""
    found: list[Statement] = []
    for p in theory.definitions:
        if len(p.inputs) == 2 and p.inputs[0] is p.inputs[1] and not p.inputs[0].is_finite:
            x, y, z = p.inputs[0].variable(0), p.inputs[0].variable(1), p.inputs[0].variable(2)
            verdicts = [op.of(()) for op in p.sort.constructors if p.sort.is_finite and not op.inputs]
            for verdict in verdicts[:3]:
                found.append(Statement([], p.of((x, x)), verdict))
                found.append(
                    Statement([(p.of((x, y)), verdict), (p.of((y, z)), verdict)], p.of((x, z)), verdict)
                )
                found += [Statement([(p.of((x, y)), verdict)], p.of((y, x)), other) for other in verdicts[:3]]
    operations = [op for op in theory.definitions if op.inputs == [op.sort, op.sort]]
    for f in operations:
        x, y, z = f.sort.variable(0), f.sort.variable(1), f.sort.variable(2)
        found.append(Statement([], f.of((x, y)), f.of((y, x))))
        found.append(Statement([], f.of((f.of((x, y)), z)), f.of((x, f.of((y, z))))))
        for g in operations[:8]:
            if g is not f and g.sort is f.sort and not f.sort.is_finite:
                found.append(Statement([], f.of((g.of((x, y)), z)), g.of((f.of((x, z)), f.of((y, z))))))
    return found


def _is_in_order(term: Term) -> bool:
    """Whether the variables of each sort come in the order of their numbers. The rest are renamings."""
    counts: dict[Sort, int] = {}
    for variable in variables([term]):
        if variable.index != counts.get(variable.op.sort, 0):
            return False
        counts[variable.op.sort] = variable.index + 1
    return True

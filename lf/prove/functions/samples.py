"""The values of terms on samples that all of them share."""

from __future__ import annotations

from random import Random
from typing import Final, TypeAlias, final

from lf.prove.functions.definitions import Definitions
from lf.prove.functions.meter import Meter
from lf.prove.functions.terms import Op, Sort, Statement, Term

Values: TypeAlias = tuple[Term | None, ...]  # None where the value is too costly

_MAX_DEPTH: Final = 90
_MAX_VALUE: Final = 130
_FUEL: Final = 3000
_MAX_KEPT: Final = 1_500_000


@final
class Evaluator:
    def __init__(self, definitions: Definitions, meter: Meter) -> None:
        self.meter: Final = meter
        self._definitions = definitions
        self._results: dict[Op, dict[tuple[Term, ...], Term | None]] = {op: {} for op in definitions}
        self._fuel = 0

    def across(self, op: Op, columns: list[Values], count: int) -> Values:
        self.meter.tick(4 + count // 2)
        found: list[Term | None] = []
        for at in range(count):
            args: list[Term] = []
            for column in columns:
                value = column[at]
                if value is not None:
                    args.append(value)
            self._fuel = _FUEL
            found.append(self._apply(op, tuple(args), 0) if len(args) == len(columns) else None)
        return tuple(found)

    def _apply(self, op: Op, args: tuple[Term, ...], depth: int) -> Term | None:
        if op.is_constructor:
            term = op.of(args)
            return term if term.size <= _MAX_VALUE else None
        results = self._results[op]
        known = results.get(args)
        if known is not None or args in results:
            return known
        self._fuel -= 1
        self.meter.tick(4)
        if depth > _MAX_DEPTH or self._fuel < 0:
            return None
        result = results[args] = self._call(op, list(args), depth + 1)
        return result

    def _call(self, op: Op, slots: list[Term], depth: int) -> Term | None:
        decision = self._definitions[op].decision
        while decision.subject is not None:
            value = self._value(decision.subject, slots, depth)
            if value is None:
                return None
            slots.extend(value.args)
            decision = decision.branches[value.op]
        assert decision.result is not None
        return self._value(decision.result, slots, depth)

    def _value(self, term: Term, slots: list[Term], depth: int) -> Term | None:
        if term.index >= 0:
            return slots[term.index]
        args: list[Term] = []
        for arg in term.args:
            value = self._value(arg, slots, depth)
            if value is None:
                return None
            args.append(value)
        return self._apply(term.op, tuple(args), depth)


@final
class Samples:
    """`count` values for each variable. Small ones are frequent, so that premises are often met."""

    def __init__(self, evaluator: Evaluator, count: int, sizes: list[int]) -> None:
        self.count: Final = count
        self._evaluator = evaluator
        self._sizes = sizes
        self._values: dict[Term, Values] = {}
        self._drawn: dict[Term, Values] = {}
        self._random = Random(count)

    def values(self, term: Term) -> Values:
        found = self._values.get(term)
        if found is None:
            if term.index >= 0:
                found = self._draw(term)
            else:
                found = self._evaluator.across(term.op, [self.values(arg) for arg in term.args], self.count)
            if len(self._values) * self.count > _MAX_KEPT:
                self._values.clear()
            self._values[term] = found
        return found

    def _draw(self, variable: Term) -> Values:
        if variable not in self._drawn:
            self._evaluator.meter.tick(4 * self.count)
            sizes = [self._sizes[at % len(self._sizes)] for at in range(self.count)]
            self._drawn[variable] = tuple(
                [self._any(variable.op.sort, self._below(size + 1), size) for size in sizes]
            )
        return self._drawn[variable]

    def _below(self, bound: int) -> int:
        return int(self._random.random() * bound)

    def _any(self, sort: Sort, size: int, bound: int) -> Term:
        """With about `size` constructors of its own sort, over elements that are smaller than `bound`."""
        options = [op for op in sort.constructors if (sort in op.inputs) == (size > 0)] or sort.constructors
        options = options or sort.samples
        if bound < 0 and not sort.is_finite and not sort.samples:
            assert sort.least is not None
            return sort.least
        op = options[self._below(len(options))]
        rest, children = max(size - 1, 0), op.inputs.count(sort)
        args: list[Term] = []
        for each in op.inputs:
            if each is sort:
                children -= 1
                share = self._below(rest + 1) if children else rest
                rest -= share
                args.append(self._any(each, share, bound if size else -1))
            else:
                inner = min(bound, 3)
                args.append(self._any(each, self._below(max(inner, 0) + 1), inner - 1))
        return op.of(tuple(args))

    def outcomes(self, left: Term, right: Term) -> tuple[int, int]:
        """The samples on which the two agree, and those on which they differ, as sets of bits."""
        ours, theirs = self.values(left), self.values(right)
        self._evaluator.meter.tick(2 + self.count // 8)
        agree = differ = 0
        for start in range(0, self.count, 32):
            same = other = 0
            for at in range(start, min(start + 32, self.count)):
                a, b = ours[at], theirs[at]
                if a is not None and b is not None:
                    if a is b:
                        same |= 1 << (at - start)
                    else:
                        other |= 1 << (at - start)
            agree, differ = agree | same << start, differ | other << start
        return agree, differ

    def support(self, statement: Statement) -> int:
        """How many samples meet the premises and the conclusion; -1 if one refutes the statement."""
        agree, differ = self.outcomes(statement.left, statement.right)
        for left, right in statement.premises:
            met = self.outcomes(left, right)[0]
            agree, differ = agree & met, differ & met
        return -1 if differ else agree.bit_count()


@final
class Tester:
    """A few samples tell most terms apart, and many decide what is worth a try."""

    def __init__(self, definitions: Definitions, meter: Meter) -> None:
        evaluator = Evaluator(definitions, meter)
        self.meter: Final = meter
        self.few: Final = Samples(evaluator, 20, [3, 2, 4, 3])
        self.many: Final = Samples(evaluator, 160, [1, 2, 3, 2, 4, 3, 5, 2])

    def is_plausible(self, statement: Statement) -> bool:
        self.meter.tick(4 * statement.size)
        return self.few.support(statement) >= 0 and self.many.support(statement) >= 4

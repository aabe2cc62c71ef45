"""Reads conjectures off a stuck case: what the samples bear out, but its graph does not know."""

from __future__ import annotations

from typing import Final, final

from lf.prove.functions.generalising import is_telling
from lf.prove.functions.graph import Node
from lf.prove.functions.samples import Tester, Values
from lf.prove.functions.saturation import Saturation
from lf.prove.functions.terms import Equation, Statement, Term, calls, variables

_TERMS_PER_CLASS: Final = 4
_MAX_SIZE: Final = 14
_MAX_FACTS: Final = 10
_MAX_FOUND: Final = 5


@final
class Suggestions:
    """`terms` has, for each class that the goal reaches, its smallest terms that unfold no further."""

    def __init__(self, state: Saturation, tester: Tester) -> None:
        self._state = state
        self._tester = tester
        self.terms: dict[Node, list[Term]] = {}
        reached = [state.graph.add(side).root for side in state.goal.sides[::-1]]
        members: dict[Node, list[Node]] = {}
        for root in reached:
            if root not in members and len(members) < 60:
                members[root] = [
                    each for each in root.members if not each.is_duplicate and not each.is_unfolded
                ][:8]
                reached.extend([arg.root for each in members[root] for arg in each.args])
        for _ in range(4):
            for root in list(members)[::-1]:
                self._extract(root, members[root])

    def _extract(self, root: Node, members: list[Node]) -> None:
        found: dict[Term, None] = {}
        for node in members:
            choices: list[list[Term]] = [[]]
            for arg in node.args:
                choices = [[*each, term] for each in choices for term in self.terms.get(arg.root, [])][:8]
            self._tester.meter.tick(3 + 3 * len(choices))
            for args in choices:
                found[node.op.of(tuple(args))] = None
        small = [each for each in found if each.size <= _MAX_SIZE]
        self.terms[root] = sorted(small, key=lambda each: each.size)[:_TERMS_PER_CLASS]

    def equations(self) -> list[Statement]:
        few = self._tester.few
        groups: dict[Values, list[tuple[Node | None, Term]]] = {}
        for root, terms in self.terms.items():
            for term in terms:
                groups.setdefault(few.values(term), []).append((root, term))
        found: list[Statement] = []
        for values, group in groups.items():
            first = values[0]
            if first is not None and first.size <= 2 and values.count(first) == len(values):
                known = self._state.graph.nodes.get(first)
                group.append((None if known is None else known.root, first))
            for at, (ours, left) in enumerate(group):
                for theirs, right in group[:at]:
                    if ours is not theirs and left is not right and not self._agree_inside(left, right):
                        self._tester.meter.tick(left.size + right.size)
                        found.append(Statement([], left, right))
        return self._best(found, 2 * _MAX_FOUND)

    def _agree_inside(self, left: Term, right: Term) -> bool:
        few = self._tester.few
        return left.op is right.op and all(
            few.values(a) == few.values(right.args[at]) for at, a in enumerate(left.args)
        )

    def implications(self) -> list[Statement]:
        """The goal, or the opposite of a fact, from the fewest facts."""
        facts = self._facts()
        if not facts:
            return []
        many = self._tester.many
        met = [many.outcomes(left, right)[0] for left, right in facts]
        found: list[Statement] = []
        for left, right in self._targets(facts):
            agree, differ = many.outcomes(left, right)
            self._tester.meter.tick(len(facts) * len(facts))
            if not differ:
                inner = set(calls([*left.args, *right.args]))
                found += [Statement([each], left, right) for each in facts if inner & set(calls(list(each)))]
                continue
            usable = [at for at, fact in enumerate(facts) if fact[0] is not left and met[at] & agree]
            chosen = [[at] for at in usable if not met[at] & differ]
            if not chosen:
                pairs = [[a, b] for a in usable for b in usable if a < b and met[a] & met[b] & agree]
                chosen = [each for each in pairs if not met[each[0]] & met[each[1]] & differ]
            found += [Statement([facts[at] for at in each], left, right) for each in chosen]
        return self._best(found, _MAX_FOUND)

    def _facts(self) -> list[Equation]:
        few = self._tester.few
        found: list[Equation] = []
        for terms in self.terms.values():
            if terms:
                base = min(terms, key=lambda each: (each.has_call, each.size))
                for term in terms:
                    is_verdict = base.is_closed and base.op.sort.is_finite
                    if term is not base and (is_verdict or few.values(term) != few.values(base)):
                        found.append((term, base))
        return sorted(found, key=lambda each: each[0].size + each[1].size)[:_MAX_FACTS]

    def _targets(self, facts: list[Equation]) -> list[Equation]:
        found: list[Equation] = []
        pairs = [(self._state.left.root, self._state.right.root)]
        for left, right in pairs:
            ours, theirs = left.constructor, right.constructor
            if ours is None or theirs is None:
                found += [(a, b) for a in self._forms(left) for b in self._forms(right)]
            elif ours.op is theirs.op and len(pairs) < 8:
                pairs += [
                    (a.root, b.root)
                    for a, b in zip(ours.args, theirs.args, strict=True)
                    if a.root is not b.root
                ]
        for call, value in facts:
            options = value.op.sort.constructors
            if call.op.is_function and value.op.is_constructor and len(options) == 2:
                found += [(call, op.of(())) for op in options if op is not value.op and not op.inputs]
                own = variables([call])
                if len(own) == 2 and call.size == 3 and own[0].op.sort is own[1].op.sort:
                    found.append((own[0], own[1]))
        return found

    def _forms(self, root: Node) -> list[Term]:
        terms = self.terms.get(root, [])
        return [each for each in terms if each.is_closed and not each.has_call] or terms[:3]

    def _best(self, found: list[Statement], count: int) -> list[Statement]:
        smallest = sorted([each for each in found if is_telling(each)], key=lambda each: each.size)[:count]
        return [each for each in smallest if self._tester.is_plausible(each)]

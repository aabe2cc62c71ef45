"""What the search finds: clauses as terms, and the helper lemmas that they call."""

from __future__ import annotations

from typing import final

from lf.elaborate.metas import Context, Meta, products_over
from lf.elaborate.store import Store
from lf.kernel.terms import Term
from lf.prove.goal import Case, case_over
from lf.prove.terms.library import Lemma
from lf.prove.terms.walks import Variables, gather, variables_in


@final
class Call:
    """A premise: the callee with all of its `args`, under `context`. It determines the variables `made`."""

    def __init__(
        self, callee: Lemma | Helper, context: Context | None, args: list[Term], made: list[Meta]
    ) -> None:
        self.callee = callee
        self.context = context
        self.args = args
        self.made = made
        self.may_be_inverted = True  # not once another call mentions its outputs

    def terms(self) -> list[Term]:
        return [products_over(self.context, arg) for arg in self.args]


@final
class Solution:
    """A clause for the case: after the `calls`, its wanted variables have these `values`."""

    def __init__(self, case: Case, calls: list[Call], values: list[Term], outputs: list[Term]) -> None:
        self.case = case
        self.calls = calls
        self.values = values
        self.outputs = outputs


@final
class Impossible:
    """A case in which the variable `empty` can have no value."""

    def __init__(self, case: Case, empty: Meta) -> None:
        self.case = case
        self.empty = empty


@final
class Inversion:
    """A split of input `owner` that has one case. It matters only if one of the `changed` inputs does."""

    def __init__(self, owner: int, changed: set[int]) -> None:
        self.owner = owner
        self.changed = changed


@final
class Proof:
    """The cases of one case. It is whole if none is `open`. `analysed` are the inputs that it splits."""

    def __init__(self) -> None:
        self.solutions: list[Solution] = []
        self.impossible: list[Impossible] = []
        self.open: list[Case] = []
        self.analysed: set[int] = set()
        self.inversions: list[Inversion] = []

    def include(self, other: Proof) -> None:
        self.solutions += other.solutions
        self.impossible += other.impossible
        self.open += other.open
        self.analysed |= other.analysed
        self.inversions += other.inversions


@final
class Helper:
    """A lemma that proves `case`, whose inputs are variables, from those at the positions `kept`."""

    def __init__(self, store: Store, case: Case, proof: Proof) -> None:
        self.case = case
        self.proof = proof
        self.kept = _needed_inputs(store, case, proof)
        self.given = [case.given[position] for position in self.kept]

    def call(self) -> Call:
        inputs = [self.case.inputs[position] for position in self.kept]
        return Call(self, None, inputs + self.case.outputs, self.case.wanted)


def _needed_inputs(store: Store, case: Case, proof: Proof) -> list[int]:
    needed = variables_in(store, case.outputs)
    for position in proof.analysed:
        gather(store, case.inputs[position], needed)
    uses = [(each.case, [each.empty]) for each in proof.impossible]
    for solution in proof.solutions:
        terms = solution.outputs + [term for call in solution.calls for term in call.terms()]
        uses.append((solution.case, list(variables_in(store, terms))))
    for leaf, variables in uses:
        for variable in reversed(variables):
            positions = leaf.positions_of(variable)
            if positions and not any(case.given[each] in needed for each in positions):
                gather(store, case.inputs[positions[0]], needed)
    count = -1
    while count < len(needed):
        count = len(needed)
        for inversion in proof.inversions:
            if any(case.given[each] in needed for each in inversion.changed):
                gather(store, case.inputs[inversion.owner], needed)
    return [position for position, each in enumerate(case.given) if each in needed]


def needed_calls(store: Store, calls: list[Call], terms: list[Term]) -> list[Call]:
    """Those of the calls that the terms rest on, in their order."""
    needed: Variables = variables_in(store, terms)
    kept: list[Call] = []
    for call in reversed(calls):
        if any(each in needed for each in call.made):
            kept.append(call)
            for term in call.terms():
                gather(store, term, needed)
    kept.reverse()
    return kept


def by_helper(store: Store, case: Case, calls: list[Call], helper: Helper) -> Solution:
    call = helper.call()
    earlier = needed_calls(store, calls, call.args)
    return Solution(case, [*earlier, call], helper.case.outputs, case.outputs)


def by_absurdity(store: Store, impossible: Impossible) -> Solution:
    """A clause that shows the coverage check which variable is empty, by a helper that has no cases."""
    case = case_over(store, impossible.case.given, impossible.case.wanted)
    proof = Proof()
    proof.impossible.append(Impossible(case, impossible.empty))
    return by_helper(store, impossible.case, [], Helper(store, case, proof))

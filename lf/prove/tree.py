"""A proof is one tree. It splits a goal into cases, and each case makes some calls and returns.

A call is of a lemma, of the induction hypothesis, or of a helper, which is a tree of its own.
"""

from __future__ import annotations

from typing import TypeAlias, final

from lf.elaborate.metas import Context, Meta, products_over
from lf.elaborate.store import Store
from lf.elaborate.variables import Variables, gather, variables_in
from lf.kernel.terms import Term
from lf.prove.goal import Case, case_over
from lf.prove.terms.library import Lemma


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
class Return:
    """After the `calls`, the wanted variables of the case have these `values`."""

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
class Open:
    def __init__(self, case: Case) -> None:
        self.case = case


@final
class Split:
    """The cases of a variable in the input at `position`.

    An inversion has one case, and matters only if one of the inputs that it has `changed` does.
    """

    def __init__(self, position: int, cases: list[Proof], changed: set[int] | None = None) -> None:
        self.position = position
        self.cases = cases
        self.changed = changed


Proof: TypeAlias = Return | Impossible | Open | Split


@final
class Parts:
    """The nodes of a proof by their kinds, from left to right."""

    def __init__(self, proof: Proof) -> None:
        self.returns: list[Return] = []
        self.impossible: list[Impossible] = []
        self.open: list[Case] = []
        self.splits: list[Split] = []
        pending: list[Proof] = [proof]
        while pending:
            node = pending.pop()
            if isinstance(node, Split):
                self.splits.append(node)
                pending += reversed(node.cases)
            elif isinstance(node, Return):
                self.returns.append(node)
            elif isinstance(node, Impossible):
                self.impossible.append(node)
            else:
                self.open.append(node.case)

    def analysed(self) -> list[int]:
        """The inputs that it splits into cases."""
        return list({each.position: None for each in self.splits if each.changed is None})


@final
class Helper:
    """A lemma that proves `case`, whose inputs are variables, from those at the positions `kept`."""

    def __init__(self, store: Store, case: Case, proof: Proof) -> None:
        self.case = case
        self.proof = proof
        self.kept = _needed_inputs(store, case, Parts(proof))
        self.given = [case.given[position] for position in self.kept]

    def call(self) -> Call:
        inputs = [self.case.inputs[position] for position in self.kept]
        return Call(self, None, inputs + self.case.outputs, self.case.wanted)


def _needed_inputs(store: Store, case: Case, proof: Parts) -> list[int]:
    needed = variables_in(store, case.outputs)
    for position in proof.analysed():
        gather(store, case.inputs[position], needed)
    uses = [(each.case, [each.empty]) for each in proof.impossible]
    for result in proof.returns:
        terms = result.outputs + [term for call in result.calls for term in call.terms()]
        uses.append((result.case, list(variables_in(store, terms))))
    for leaf, variables in uses:
        for variable in reversed(variables):
            positions = leaf.positions_of(variable)
            if positions and not any(case.given[each] in needed for each in positions):
                gather(store, case.inputs[positions[0]], needed)
    count = -1
    while count < len(needed):
        count = len(needed)
        for split in proof.splits:
            if split.changed is not None and any(case.given[each] in needed for each in split.changed):
                gather(store, case.inputs[split.position], needed)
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


def by_helper(store: Store, case: Case, calls: list[Call], helper: Helper) -> Return:
    call = helper.call()
    earlier = needed_calls(store, calls, call.args)
    return Return(case, [*earlier, call], helper.case.outputs, case.outputs)


def by_absurdity(store: Store, impossible: Impossible) -> Return:
    """A clause that shows the coverage check which variable is empty, by a helper that has no cases."""
    case = case_over(store, impossible.case.given, impossible.case.wanted)
    return by_helper(store, impossible.case, [], Helper(store, case, Impossible(case, impossible.empty)))

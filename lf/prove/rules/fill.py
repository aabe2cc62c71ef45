"""The search for one clause that does for a whole case."""

from __future__ import annotations

from typing import Final, final

from lf.kernel.terms import TYPE, Term
from lf.prove import weights
from lf.prove.goal import Case
from lf.prove.nodes import Node, RuleAttempt
from lf.prove.orders import Order
from lf.prove.prover import Prover
from lf.prove.rules.call import Facts
from lf.prove.rules.hoisting import Hoister, OutsideWorlds
from lf.prove.rules.induct import Descent, Induction
from lf.prove.rules.walk import Walk
from lf.prove.terms.rules import RuleIndex, add_rule
from lf.prove.terms.search import Paused, Search
from lf.prove.terms.walks import as_term, with_values
from lf.prove.tree import Return, needed_calls

_FIRST_LOOK: Final = 15
_LEAST_STEPS: Final = 60
_HIGHEST_BOUND: Final = 60


@final
class Filling(RuleAttempt):
    def __init__(self, node: Node) -> None:
        super().__init__()
        self.direct = Direct(node.prover, node.case, node.order)
        self.direct.facts.takes_inputs_apart = not node.may_split

    def promise(self) -> float:
        return (
            0.0
            if self.direct.is_exhausted()
            else weights.EARLY_FILLING
            if self.spent < weights.EARLY
            else 1.0
        )

    def advance(self) -> None:
        self.proof = self.direct.advance(self.spent)


@final
class Direct:
    """Alternates between gathering facts and filling the outputs, within a rising bound.

    With an `order`, the case is one of the theorem's own, so there is an induction hypothesis.
    """

    def __init__(self, prover: Prover, case: Case, order: Order | None) -> None:
        library, unifier, budget = prover.library, prover.unifier, prover.budget
        budget.spend(2 + len(case.given) // 2)
        self._prover = prover
        self._case = case
        self._induction = None if order is None else Induction(library, unifier, prover.theorem, order, case)
        self.facts = Facts(prover, case, self._induction)
        self._hypotheses: RuleIndex = {}
        self._search = Search(library, unifier, budget, self.facts.rules, self._hypotheses)
        self._bound = 0
        self._walk: Walk | None = None
        self._solution: Return | None = None

    def descents(self) -> list[Descent]:
        return [] if self._induction is None else self._induction.descents

    def is_exhausted(self) -> bool:
        return self._bound >= _HIGHEST_BOUND and self.facts.is_exhausted()

    def advance(self, spent: int) -> Return | None:
        """Go on for a while. A search that is paused starts its bound again, so each while is longer."""
        if not spent:
            self._restart()
            if self._fill(_FIRST_LOOK):
                return self._solution
        steps = max(_LEAST_STEPS, spent // 2)
        calls = len(self.facts.calls)
        self.facts.advance(steps // 2, 2 * (steps + spent).bit_length() - 8)
        if len(self.facts.calls) > calls:
            self._restart()
        if not self._fill(steps) and spent >= weights.BEFORE_A_WALK:
            self._walk = self._walk or Walk(self._prover, self._case, self.facts.rules, self._hypotheses)
            self._walk.advance(steps // 2, self._accept)
        return self._solution

    def _restart(self) -> None:
        self._bound, self._walk = 2, None
        self._search.forget_failures()
        self._hypotheses.clear()
        for descent in self.descents():
            for rule in descent.lemma.rules:
                add_rule(self._hypotheses, rule.restricted(descent.choices))

    def _fill(self, steps: int) -> bool:
        prover, search, case = self._prover, self._search, self._case
        end = prover.budget.spent + steps
        goals = search.goals_for(case.wanted, prover.height)
        while self._bound < _HIGHEST_BOUND:
            cuts = search.cuts
            try:
                if search.run(goals, case.outputs, self._bound, end - prover.budget.spent, self._accept):
                    return True
            except Paused:
                return False
            self._bound = self._bound + 1 + self._bound // 6 if search.cuts > cuts else _HIGHEST_BOUND
        return False

    def _accept(self) -> bool:
        prover, case = self._prover, self._case
        unifier = prover.unifier
        hoister = Hoister(prover.library, unifier)
        values: list[Term] = []
        try:
            for each in case.wanted:
                type_ = hoister.term(None, unifier.resolve(each.closed_type()), TYPE)
                values.append(hoister.term(None, unifier.resolve(as_term(unifier.rewriter, each)), type_))
        except OutsideWorlds:
            return False
        outputs = with_values(unifier.rewriter, case.outputs, case.wanted, values)
        calls = needed_calls(unifier, self.facts.calls + hoister.calls, outputs)
        solution = Return(case, calls, values, outputs)
        # The search knows nothing of %reduces, and takes a call under binders to agree with its instances.
        is_doubtful = prover.theorem.family.reductions or any(each.context for each in hoister.calls)
        if self._induction is None or not is_doubtful or prover.is_writable(solution):
            self._solution = solution
        return self._solution is not None

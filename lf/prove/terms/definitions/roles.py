"""What part a rule plays in a proof, and so what it costs to try. Both are read off its shape alone."""

from __future__ import annotations

from enum import Enum
from typing import Final, final

from lf.elaborate.metas import eta_variable
from lf.elaborate.occurrences import is_local_pattern, occurs
from lf.elaborate.walks import constants_of
from lf.kernel.constants import Constant
from lf.kernel.terms import SHARED_SIZE, App, Lam, Pi, Term, Var
from lf.prove.terms.definitions.rules import Rule

# The price of a rule whose premises mention something that its conclusion does not determine.
_GUESS: Final = 1
# The price of a rule that fits every goal, and asks for a formula that has to be invented.
_CUT: Final = 3


class Role(Enum):
    INTRODUCTION = 0  # takes the goal apart, as in `A -> B -> A and B`
    STEP = 1  # any other rule that says something of its conclusion
    CASES = 2  # proves any goal from the same goal under further hypotheses, or from none
    REWRITING = 3  # concludes `H t` for a context H


@final
class Form:
    """The facts about a rule's shape that the search goes by."""

    def __init__(self, rule: Rule) -> None:
        self._rule = rule
        conclusion = rule.conclusion
        self._determined: set[int] = set()
        self._find_determined(conclusion, 0, set())
        self.fits_all = bool(conclusion.args) and all(rule.is_variable(arg) for arg in conclusion.args)
        self.guesses = sum([self._is_guessed(index) for index in range(len(rule.variables))])
        self.role = self._role()
        # Whether it concludes `H x` for every x.
        self.is_induction = self.role is Role.REWRITING and all(map(self._is_unconstrained, self._sought()))
        # The premises of a case analysis that are the goal again.
        self.branches = [
            position
            for position, premise in enumerate(rule.premises)
            if self.role is Role.CASES and self._repeats_goal(premise)
        ]
        # Whether it is about one connective, whatever the operands.
        self.is_generic = not self.fits_all and self.is_shallow(conclusion)

    def cost(self) -> int:
        """For a step from the conclusion back to the premises."""
        rule = self._rule
        if self.role is Role.INTRODUCTION or not rule.premises:
            return min(self.guesses + self._keeps_connective(), _GUESS)
        if self.role is Role.REWRITING:
            return self._cost_of_rewriting()
        blind = self._has_blind_premise()
        if self.fits_all and self.guesses and (self.role is Role.STEP or blind):
            return 1 + _CUT
        return 1 + min(self.guesses, _GUESS) + blind + (self.guesses > 2) + self.is_permutation()

    def _cost_of_rewriting(self) -> int:
        """Least where the term to replace is known, and gives way to one that is no larger."""
        rule = self._rule
        if self.is_induction:
            return 2
        if self.rewrites_anything():
            return 4
        variables = range(len(rule.variables))
        invents = any(self._is_guessed(index) and not occurs(index, rule.conclusion) for index in variables)
        return 1 + self._is_larger(rule.premises[-1]) + (len(rule.premises) > 1) + 2 * invents

    def rewrites_anything(self) -> bool:
        """Whether it is an equation used from a side that is only a variable."""
        return not self.is_induction and any(self._rule.is_variable(term) for term in self._sought())

    def _is_larger(self, premise: Term) -> bool:
        return _largest_atom(premise) > self._rule.conclusion.size

    def _sought(self) -> list[Term]:
        """The terms that a rewriting abstracts."""
        return [term for arg in self._rule.conclusion.args if isinstance(arg, Var) for term in arg.args]

    def _is_unconstrained(self, term: Term) -> bool:
        index = eta_variable(term)
        return self._rule.is_variable(term) and not any(occurs(index, each) for each in self._rule.premises)

    def keeps_context(self) -> bool:
        """Whether it rewrites and does no more: each premise is about the H of the conclusion `H t`."""
        rule = self._rule
        contexts = [arg.index for arg in rule.conclusion.args if isinstance(arg, Var)]
        for premise in rule.premises:
            binders = 0
            while isinstance(premise, Pi):
                binders += premise.binds
                premise = premise.body
            assert isinstance(premise, App)
            if [arg.index - binders for arg in premise.args if isinstance(arg, Var)] != contexts:
                return False
        return self.role is Role.REWRITING

    def is_permutation(self) -> bool:
        """Whether the one premise is the conclusion with its variables in another order."""
        rule = self._rule
        if len(rule.premises) != 1 or not self.is_generic or self.guesses:
            return False
        premise = rule.premises[0]
        if not isinstance(premise, App) or premise.size != rule.conclusion.size:
            return False
        return constants_of([premise]) == constants_of([rule.conclusion])

    def _keeps_connective(self) -> bool:
        """Whether a premise is again about the conclusion's connective, as in a congruence."""
        rule = self._rule
        heads = {arg.head for arg in rule.conclusion.args if isinstance(arg, App) and arg.args}
        return not heads.isdisjoint(constants_of(rule.premises))

    def grows(self) -> bool:
        """Whether a premise is much larger than the conclusion."""
        rule = self._rule
        return any(_largest_atom(premise) > 2 * rule.conclusion.size for premise in rule.premises)

    def is_invertible_split(self) -> bool:
        """Whether a proof of the goal gives proofs of all the premises, by weakening."""
        return self.role is Role.CASES and not self.guesses and len(self.branches) == len(self._rule.premises)

    def major_premise(self) -> int:
        """The premise that the rule takes apart, or -1: it has the rule's latest constant, or else
        one that is nowhere else while no other part has a later definition."""
        rule = self._rule
        if self.role is Role.INTRODUCTION:
            return -1
        for position, premise in enumerate(rule.premises):
            if isinstance(premise, App) and not all(rule.is_variable(arg) for arg in premise.args):
                own = constants_of(list(premise.args))
                others = rule.premises[:position] + rule.premises[position + 1 :]
                rest = constants_of([rule.conclusion, *others])
                if _latest(own) > _latest(rest):
                    return position
                if not own <= rest and _latest_definition(own) >= _latest_definition(rest):
                    return position
        return -1

    def _role(self) -> Role:
        rule = self._rule
        conclusion = rule.conclusion
        if not rule.premises:
            return Role.STEP
        if self.fits_all:
            if any(isinstance(arg, Var) and bool(arg.args) for arg in conclusion.args):
                return Role.REWRITING
            guards = [premise for premise in rule.premises if not self._repeats_goal(premise)]
            is_free = not any(occurs(index, guard) for index in self._determined for guard in guards)
            return Role.CASES if is_free else Role.STEP
        own, rest = constants_of(list(conclusion.args)), constants_of(self._counterparts())
        if own <= rest or self._has_blind_premise():
            return Role.STEP
        if _latest(own) > _latest(rest):
            return Role.INTRODUCTION
        for premise in rule.premises:
            if isinstance(premise, App) and not self.is_shallow(premise):
                if _latest(constants_of([premise])) > _latest(own):
                    return Role.STEP
        if _latest_definition(own) != _latest_definition(rest):
            return Role.INTRODUCTION if _latest_definition(own) > _latest_definition(rest) else Role.STEP
        is_smaller = all(_largest_atom(premise) < conclusion.size for premise in rule.premises)
        return Role.INTRODUCTION if is_smaller else Role.STEP

    def _counterparts(self) -> list[Term]:
        """The premises, less the arguments in which the conclusion has no shape: a context may grow there."""
        rule = self._rule
        parts: list[Term] = []
        for premise in rule.premises:
            if isinstance(premise, App) and premise.head is rule.conclusion.head:
                pairs = zip(premise.args, rule.conclusion.args, strict=True)
                parts += [arg for arg, own in pairs if not rule.is_variable(own)]
            else:
                parts.append(premise)
        return parts

    def _find_determined(self, term: Term, binders: int, seen: set[tuple[Term, int]]) -> None:
        if term.loose <= binders or (term, binders) in seen:
            return
        if term.size >= SHARED_SIZE:
            seen.add((term, binders))
        if isinstance(term, Lam):
            self._find_determined(term.body, binders + 1, seen)
        elif isinstance(term, Var) and self._rule.is_variable(term, binders):
            if is_local_pattern(term.args, binders):
                self._determined.add(term.index - binders)
        elif not isinstance(term, Pi):
            for arg in term.args:
                self._find_determined(arg, binders, seen)

    def _is_guessed(self, index: int) -> bool:
        """A variable that occurs in the type of another is settled along with that one."""
        rule = self._rule
        if index in self._determined or not any(occurs(index, premise) for premise in rule.premises):
            return False
        variables = rule.variables
        return not any(occurs(index - 1 - at, variables[-1 - at].domain) for at in range(index))

    def _has_blind_premise(self) -> bool:
        return any(self._is_blind(premise) for premise in self._rule.premises)

    def _is_blind(self, premise: Term) -> bool:
        """Whether nothing is known of the premise once the conclusion has been matched."""
        binders = 0
        while isinstance(premise, Pi):
            binders += premise.binds
            premise = premise.body
        assert isinstance(premise, App)
        for arg in premise.args:
            if not isinstance(arg, Var) or not self._rule.is_variable(arg, binders):
                return False
            if arg.index - binders in self._determined:
                return False
        return bool(premise.args)

    def _repeats_goal(self, premise: Term) -> bool:
        """Whether the premise is the conclusion, under hypotheses that do not mention it."""
        if not isinstance(premise, Pi):
            return False
        conclusion = self._rule.conclusion
        binders = 0
        while isinstance(premise, Pi):
            if any(occurs(index + binders, premise.domain) for index in self._determined):
                return False
            binders += premise.binds
            premise = premise.body
        if not isinstance(premise, App) or premise.head is not conclusion.head:
            return False
        indices = [eta_variable(arg) + binders for arg in conclusion.args]
        return indices == [eta_variable(arg) for arg in premise.args]

    def is_shallow(self, type_: App) -> bool:
        """Whether each argument is a variable of the rule, or a constant that is applied to such."""
        operands = [each for arg in type_.args for each in (arg.args if isinstance(arg, App) else (arg,))]
        return all(0 <= eta_variable(each) < len(self._rule.variables) for each in operands)


def _latest(constants: set[Constant]) -> int:
    return max([each.rank for each in constants if not each.is_family], default=-1)


def _latest_definition(constants: set[Constant]) -> int:
    return max([each.rank for each in constants if each.definition is not None], default=-1)


def _largest_atom(type_: Term) -> int:
    if isinstance(type_, Pi):
        return max(_largest_atom(type_.domain), _largest_atom(type_.body))
    return type_.size

"""What a goal lacks: the premises of a rule, or of the induction hypothesis, that its facts do not give."""

from __future__ import annotations

from typing import Final, final

from lf.elaborate.frames import Frame
from lf.elaborate.heads import clashes
from lf.elaborate.metas import Meta, variables_of
from lf.elaborate.store import flexible_head
from lf.elaborate.variables import variables_in
from lf.elaborate.walks import constant_head, target_of
from lf.kernel.terms import App, Term
from lf.prove.prover import Prover
from lf.prove.rules.induct import Descent
from lf.prove.terms.library import Lemma
from lf.prove.terms.rules import Rule, RuleIndex
from lf.prove.terms.search import UNBOUNDED, Goal, Paused, Search
from lf.prove.terms.walks import Copier

_MOST_LEFT: Final = 3
_MOST_TRIES: Final = 150  # of a fact or a rule, for each rule that is started from
_MOST_GUESSES: Final = 5
_MOST_RULES: Final = 12
_LOOKUP_BOUND: Final = 3
_LOOKUP_STEPS: Final = 60


@final
class Lack:
    """The rule applies if each of the `groups` is found. Those of one group share unknowns."""

    def __init__(self, groups: list[list[Meta]], supplied: int, is_vague: bool = False) -> None:
        self.is_vague = is_vague  # it has unknowns, and no fact has guided the choice of the rule
        self.groups = groups
        self.supplied = supplied


@final
class Abduction:
    def __init__(self, prover: Prover, facts: RuleIndex, known: list[Meta]) -> None:
        self._prover = prover
        self._unifier = prover.unifier
        self._facts = facts
        self._known = known
        self._search = Search(prover.library, prover.unifier, prover.budget, facts, None)
        self._found: list[Lack] = []
        self._tries = 0
        self._has_guessed = False
        self._is_met = False  # some way has lacked nothing

    def for_outputs(self, wanted: list[Meta], descents: list[Descent]) -> list[Lack]:
        """By the constructors, hypotheses and lemmas that conclude an output, the least lacking first."""
        library, unifier = self._prover.library, self._unifier
        self._found = []
        goals = self._search.goals_for(wanted, UNBOUNDED)
        for goal in goals:
            others = [each for each in goals if each is not goal]
            rules = [it.restricted(each.choices) for each in descents for it in each.lemma.rules]
            if not self._prover.env.family_of(goal.type).symbol.is_built_in:
                rules += library.constructors(goal.type) + library.concluding(goal.type.head)
            rules += [each for each in self._facts.get(goal.type.head) or [] if each.subgoals]
            rules = [it for it in rules if it.subgoals and not clashes(unifier, it.target, goal.type, 0)]
            for rule in rules[:_MOST_RULES]:
                self._tries = 0
                self._apply(rule, goal, others, [], 0)
        if len(goals) > 1:
            self._tries = 0
            self._explore(goals, [], 0)
        return sorted(self._found, key=lambda each: (sum(map(len, each.groups)), -each.supplied))

    def for_induction(self, descent: Descent) -> list[Lack]:
        """For each smaller term. What would allow another call of one that has a call already is vague."""
        position, rules = next(iter(descent.choices.items()))
        lacks: list[Lack] = []
        for choice in [[each] for each in rules] or [[]]:
            self._found, self._tries, self._is_met = [], 0, False
            self._call(descent.lemma, descent.choices | {position: choice})
            for lack in self._found:
                if not (self._is_met and lack.is_vague):
                    lacks.append(Lack(lack.groups, lack.supplied, lack.is_vague or self._is_met))
        return sorted(lacks, key=lambda each: (each.is_vague, sum(map(len, each.groups)), -each.supplied))

    def _call(self, lemma: Lemma, choices: dict[int, list[Rule]]) -> None:
        mark = self._unifier.mark()
        frame = Frame(self._unifier, None, lemma.binders)
        positions = [*choices, *[each for each in lemma.premises if each not in choices]]
        try:
            self._explore(
                [self._search.subgoal(frame, at, choices.get(at), UNBOUNDED) for at in positions], [], 0
            )
        finally:
            self._unifier.undo(mark)

    def _apply(self, rule: Rule, goal: Goal, rest: list[Goal], left: list[Goal], supplied: int) -> bool:
        unifier, count = self._unifier, len(rule.binders)
        self._prover.budget.spend()
        self._tries += 1
        mark = unifier.mark()
        try:
            frame = Frame(unifier, goal.context, rule.binders)
            if not frame.match(rule.target, count, goal.type):
                return False
            if not unifier.unify(goal.value, frame.instantiate(rule.proof, count)):
                return False
            goals = [self._search.subgoal(frame, it.position, it.choices, UNBOUNDED) for it in rule.subgoals]
            self._explore(goals + rest, left, supplied)
            return True
        finally:
            unifier.undo(mark)

    def _explore(self, pending: list[Goal], left: list[Goal], supplied: int) -> None:
        """Each goal is met by a fact if it can be, and else is left. With unknowns, both are tried."""
        if self._tries > _MOST_TRIES or len(left) > _MOST_LEFT:
            return
        if not pending:
            self._record(left, supplied)
            return
        goal, rest = pending[0], pending[1:]
        if goal.choices is not None:
            for rule in goal.choices:
                self._apply(rule, goal, rest, left, supplied)
            return
        if flexible_head(self._unifier.head_normal(goal.value)) is None or not goal.type.args:
            self._explore(rest, left, supplied)
        elif not self._has_unknowns(goal.type):
            is_known = self._is_known(goal)
            if is_known or not self._take_apart(goal, rest, left, supplied):
                self._explore(rest, left if is_known else [*left, goal], supplied + is_known)
        else:
            for rule in self._facts.get(goal.type.head) or []:
                if not clashes(self._unifier, rule.target, goal.type, 0):
                    self._apply(rule, goal, rest, left, supplied + 1)
            if not self._take_apart(goal, rest, left, supplied) and not self._has_guessed:
                self._guess(goal, rest, left, supplied)
            self._explore(rest, [*left, goal], supplied)

    def _take_apart(self, goal: Goal, rest: list[Goal], left: list[Goal], supplied: int) -> bool:
        """If just one constructor could make it, and is sure to fit."""
        fitting = self._fitting(goal)
        is_forced = len(fitting) == 1 and fitting[0].specificity > 1
        return is_forced and self._apply(fitting[0], goal, rest, left, supplied)

    def _guess(self, goal: Goal, rest: list[Goal], left: list[Goal], supplied: int) -> None:
        """Once on a path: each constructor that is made for such a goal, where there are several."""
        rules = [each for each in self._fitting(goal) if each.specificity > 1 and each.subgoals]
        self._has_guessed = True
        try:
            for rule in rules if 1 < len(rules) <= _MOST_GUESSES else []:
                self._apply(rule, goal, rest, left, supplied)
        finally:
            self._has_guessed = False

    def _fitting(self, goal: Goal) -> list[Rule]:
        if self._prover.env.family_of(goal.type).symbol.is_built_in:
            return []
        constructors = self._prover.library.constructors(goal.type)
        return [each for each in constructors if not clashes(self._unifier, each.target, goal.type, 0)]

    def _has_a_rule(self, goal: Goal) -> bool:
        """Whether some constructor could make it, for some values of the given variables."""
        store = self._unifier
        if self._prover.env.family_of(goal.type).symbol.is_built_in:
            return False
        heads = [constant_head(store.head_normal(each)) for each in goal.type.args]
        return any(
            all(
                head is None or constant_head(pattern) in (None, head)
                for head, pattern in zip(heads, rule.target.args, strict=True)
            )
            for rule in self._prover.library.constructors(goal.type)
        )

    def _has_unknowns(self, type_: Term) -> bool:
        return any(each.flexible for each in variables_in(self._unifier, [type_]))

    def _is_known(self, goal: Goal) -> bool:
        try:
            return self._search.run([goal], [], _LOOKUP_BOUND, _LOOKUP_STEPS, lambda: True)
        except Paused:
            return False

    def _record(self, left: list[Goal], supplied: int) -> None:
        unifier = self._unifier
        left = [each for each in left if self._has_unknowns(each.type) or not self._is_known(each)]
        self._is_met = self._is_met or not left
        if not left or unifier.constraints or not all(self._has_a_rule(each) for each in left):
            return
        copier = Copier(unifier)
        copier.copies = {each: each for each in self._known}
        copier.makes_flexible = True
        groups: list[tuple[list[Meta], set[Meta]]] = []
        for goal in left:
            wanted = Meta("", copier.context(goal.context), copier.term(goal.type), True)
            term = App(wanted, variables_of(unifier.rewriter, wanted.context))
            members, unknowns = [wanted], {it for it in variables_in(unifier, [term]) if it.flexible}
            for group in [each for each in groups if each[1] & unknowns]:
                groups.remove(group)
                members, unknowns = group[0] + members, group[1] | unknowns
            groups.append((members, unknowns))
        is_vague = not supplied and any(self._has_unknowns(each.type) for each in left)
        # A chain through an unknown, as by transitivity, only says the goal again.
        is_chain = any(len(each) > len({target_of(it.type).head for it in each}) for each, _ in groups)
        if not (is_vague and is_chain):
            self._found.append(Lack([members for members, _ in groups], supplied, is_vague))

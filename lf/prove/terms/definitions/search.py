"""Proof search from the goal backwards, by iterative deepening over a table of goals.

Each rule has a price, and a bound limits the sum along a branch. Goals with unknowns share their bound
with the goals after them. Introductions are free, as is a case analysis that can lose no proof.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Final, final

from lf.elaborate.heads import clashes
from lf.elaborate.metas import Context, Meta, depth_of, entries_of
from lf.elaborate.occurrences import occurs
from lf.elaborate.store import flexible_head
from lf.elaborate.unifier import Unifier
from lf.kernel.terms import TYPE, App, Lam, LimitExceeded, Pi, Term
from lf.prove.budget import Exhausted
from lf.prove.terms.definitions.focusing import is_blind, options_for
from lf.prove.terms.definitions.guessing import Choice, Guesser
from lf.prove.terms.definitions.heads import heads_of
from lf.prove.terms.definitions.library import Library, Option
from lf.prove.terms.definitions.roles import Role
from lf.prove.terms.definitions.rules import Rule, filled_slots, target
from lf.prove.terms.definitions.tables import Answer, Entry, Situation, values_of
from lf.prove.terms.effort import Effort
from lf.prove.terms.variants import Variant

# Free rules cannot go on for ever in a sensible logic; this is for the others.
_DEEPEST: Final = 150
# The price of making up a part of the goal.
_INVENTION: Final = 2
# Goals and answers in the table. The search cannot do without any, so it ends there.
_MOST_RECORDS: Final = 200_000


@final
class Goal:
    """`analysed` is the case analysis that the goal is a branch of, if it is not to be repeated there."""

    def __init__(self, situation: Situation, type_: Term, analysed: Rule | None) -> None:
        self.situation = situation
        self.type = type_
        self.analysed = analysed
        self.proof: Term = TYPE
        self.weight = 0  # of the proof


@final
class Search:
    def __init__(self, unifier: Unifier, library: Library, effort: Effort) -> None:
        self._polishes = False
        self._unifier = unifier
        self._library = library
        self._effort = effort
        self._guesser = Guesser(unifier, effort, library.reach)
        self._situations: dict[Context | None, Situation] = {None: Situation(None)}
        self._nesting = 0
        self._records = 0

    def polishing(self) -> Search:
        """A new search, in which a goal's proof gives way to any shorter that costs at most one more."""
        search = Search(self._unifier, self._library, self._effort)
        search._polishes = True
        return search

    def goal_of(self, meta: Meta) -> Goal:
        situation = self._situations[None]
        for context in entries_of(meta.context):
            if context not in self._situations:
                self._situations[context] = situation.enter(self._unifier, self._library, context)
            situation = self._situations[context]
        return Goal(situation, meta.type, None)

    def solutions(self, goals: list[Goal], bound: int) -> Iterator[None]:
        """Prove all the goals and solve the waiting equations, in each way in turn."""
        unifier, guesser = self._unifier, self._guesser
        if unifier.constraints:
            problem = guesser.ripe_problem()
            if problem is None and not goals:
                problem = next(iter(guesser.problems()), None)
            if problem is not None:
                for _ in guesser.solutions(problem, Choice.ANY, None):
                    yield from self.solutions(goals, bound)
                return
        if not goals:
            if not unifier.constraints:
                yield None
            return
        goal = goals[0] if len(goals) == 1 else min(goals, key=self._vagueness)
        rest = [each for each in goals if each is not goal]
        for cost in self._proofs(goal, bound):
            yield from self.solutions(rest, bound - cost)

    def _vagueness(self, goal: Goal) -> int:
        """Goals without unknowns come first, as they fail soonest; last come those that are all unknown."""
        if not Variant(self._unifier, [goal.type]).unknowns:
            return 0
        return 2 if is_blind(heads_of(self._unifier, target(self._unifier.rewriter, goal.type), None)) else 1

    def _proofs(self, goal: Goal, bound: int) -> Iterator[int]:
        """Set the goal's proof in each way in turn, and yield what that takes from the shared bound."""
        unifier, rewriter = self._unifier, self._unifier.rewriter
        situation, analysed = goal.situation, goal.analysed
        names: list[str] = []
        type_ = rewriter.expose(goal.type)
        while isinstance(type_, Pi):
            situation = situation.assume(unifier, self._library, type_.domain, analysed)
            analysed = None
            names.append(type_.name)
            type_ = rewriter.expose(rewriter.shift(type_.body, 1 - type_.binds))
        assert isinstance(type_, App)
        variant = Variant(unifier, [type_, *situation.open_types])
        entry = situation.entries.get(variant.key)
        if entry is None:
            self._count_record()
            entry = situation.entries[variant.key] = Entry(
                options_for(unifier, self._library, situation, type_)
            )
        position = 0
        while True:
            self._effort.step()
            if self._polishes and entry.is_settled and not entry.is_polished:
                self._polish(entry, situation, type_, variant)
            if position < len(entry.answers):
                answer = entry.answers[position]
                position += 1
                if answer.cost > bound:
                    return
                mark = unifier.mark()
                proof = answer.adopt(unifier, variant.unknowns)
                for name in reversed(names):
                    proof = Lam(name, proof)
                goal.proof, goal.weight = proof, answer.weight
                if unifier.wake():
                    yield 0 if entry.is_settled and answer is entry.answers[-1] else answer.cost
                unifier.undo(mark)
            elif entry.is_settled or entry.explored >= bound or self._nesting > _DEEPEST:
                return
            else:
                self._deepen(entry, situation, type_, variant)

    def _count_record(self) -> None:
        self._records += 1
        if self._records > _MOST_RECORDS:
            raise Exhausted

    def _polish(self, entry: Entry, situation: Situation, goal: App, variant: Variant) -> None:
        """The goals that this meets are not polished in turn, or the bound would have no end."""
        entry.is_polished = True
        self._polishes = False
        self._deepen(entry, situation, goal, variant)
        self._polishes = True

    def _deepen(self, entry: Entry, situation: Situation, goal: App, variant: Variant) -> None:
        """Find the goal's answers at the next bound. The equations that wait are no part of the goal."""
        unifier = self._unifier
        bound = entry.explored = entry.explored + 1
        waiting, unifier.constraints = unifier.constraints, []
        self._nesting += 1
        for option in entry.options:
            if option.cost > bound or (entry.is_settled and not entry.is_polished):
                break
            if not _may_add_to(entry, option):
                continue
            self._effort.step()
            mark = unifier.mark()
            try:
                is_of_use = self._apply(option, entry, situation, goal, variant)
            except LimitExceeded:
                is_of_use = False
                self._effort.step()
            if not is_of_use:
                entry.options = [each for each in entry.options if each is not option]
            unifier.undo(mark)
        self._nesting -= 1
        unifier.constraints = waiting

    def _apply(self, option: Option, entry: Entry, situation: Situation, goal: App, variant: Variant) -> bool:
        """Record the answers that start with a rule. False if its conclusion does not match."""
        unifier, rule, role = self._unifier, option.rule, option.form.role
        bound = entry.explored
        if clashes(unifier, rule.conclusion, goal, 0):
            return False
        frame = rule.frame(unifier, situation.context)
        if not (frame.match(rule.conclusion, rule.count, goal) and unifier.wake()):
            return False
        bound -= option.cost + (_INVENTION * self._inventions(variant) if rule.premises else 0)
        if bound < 0:
            return True
        slots = filled_slots(frame)
        analysed = rule if role is Role.CASES and not option.form.guesses else None
        premises = [Goal(situation, frame.instantiate(each, rule.count), analysed) for each in rule.premises]
        if role is Role.STEP and option.form.fits_all and self._is_circular(premises, goal):
            return False
        branches = [premises[position] for position in option.form.branches]
        if len(branches) > 1 and not variant.unknowns and not option.form.guesses:
            # With many disjunctions that do not matter, proving every branch would take exponential time.
            for _ in self.solutions(branches[:1], bound):
                if self._record_branch(entry, variant, branches[:1]):
                    return True
                break
        for _ in self._premise_solutions(option, premises, bound):
            if not self._record_branch(entry, variant, branches):
                proofs = [premise.proof for premise in premises]
                proof = rule.derivation.proof(unifier.rewriter, slots, proofs, depth_of(situation.context))
                weight = rule.derivation.weight + sum([premise.weight for premise in premises])
                self._record(entry, variant, proof, weight)
            if entry.is_settled:
                break
        return True

    def _is_circular(self, premises: list[Goal], goal: App) -> bool:
        """Whether a premise is the goal again but for hypotheses, as in falsehood by contradiction."""
        for premise in premises:
            type_ = premise.type
            while isinstance(type_, Pi) and not type_.binds:
                type_ = type_.body
            if type_.size == goal.size and self._unifier.already_equal(type_, goal):
                return True
        return False

    def _inventions(self, variant: Variant) -> int:
        """How many of the goal's unknowns a rule has given a shape with further unknowns in it."""
        unifier = self._unifier
        values = [unifier.head_normal(value) for value in values_of(unifier, variant.unknowns)]
        known = {flexible_head(value) for value in values}
        return sum(not known.issuperset(Variant(unifier, [value]).unknowns) for value in values)

    def _premise_solutions(self, option: Option, premises: list[Goal], bound: int) -> Iterator[None]:
        """A rewriting first chooses what to rewrite, if it can, so that its premises are less vague."""
        guesser = self._guesser
        problem = guesser.choosable_problem() if option.form.role is Role.REWRITING else None
        if problem is None:
            yield from self.solutions(premises, bound)
        else:
            choice = Choice.VARIABLE if option.form.is_induction else Choice.SUBTERM
            for _ in guesser.solutions(problem, choice, premises[0].situation.context):
                yield from self.solutions(premises, bound)

    def _record_branch(self, entry: Entry, variant: Variant, branches: list[Goal]) -> bool:
        """The proof of a case that makes no use of its hypotheses is a proof of the goal itself."""
        for branch in branches:
            proof = self._unifier.resolve(branch.proof)
            while isinstance(proof, Lam) and not occurs(0, proof.body):
                proof = self._unifier.rewriter.substitute(proof.body, [TYPE])
            if not isinstance(proof, Lam):
                self._record(entry, variant, proof, branch.weight)
                return True
        return False

    def _record(self, entry: Entry, variant: Variant, proof: Term, weight: int) -> None:
        unifier = self._unifier
        values = values_of(unifier, variant.unknowns)
        instance = Variant(unifier, values).key
        is_general = all(meta.value is None for meta in variant.unknowns)
        if entry.is_settled:
            if is_general and weight < entry.answers[-1].weight:
                entry.answers[-1] = Answer(unifier, values, proof, weight, entry.answers[-1].cost)
        elif instance not in entry.instances:
            self._count_record()
            entry.instances.add(instance)
            entry.answers.append(Answer(unifier, values, proof, weight, entry.explored))
            entry.is_settled = is_general


def _may_add_to(entry: Entry, option: Option) -> bool:
    """Whether the rule can give a new answer at the entry's latest bound, or a shorter proof."""
    rule = option.rule
    if entry.is_settled:
        return rule.derivation.weight + len(rule.premises) < entry.answers[-1].weight
    return bool(rule.premises) or option.cost == entry.explored

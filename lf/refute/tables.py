"""Decides goals on which search goes on for ever, as it does with a transitivity rule.

The table holds calls and their answers, both cut off at some depth, so it is finite. Each shortcut here
only adds answers: cutting off, passing over a premise that has assumptions, dropping an equation that
waits, and taking types to be inhabited. So if the finished table has no answer, there is none.
A *wary* table drops the answers that would need one of the first three. If it has an answer, that is taken
to be a solution.
"""

from __future__ import annotations

from typing import Final, final

from lf.elaborate.metas import Meta, entries_of
from lf.elaborate.rebuilding import Renaming
from lf.elaborate.store import flexible_head
from lf.kernel.constants import Constant
from lf.kernel.terms import TYPE, App, Lam, Term, Var
from lf.refute.effort import Effort
from lf.refute.goals import Goal, Instance, assumed, constant_term
from lf.refute.properties import products_of
from lf.refute.rules import Judgement
from lf.refute.samples import Reader
from lf.refute.steps import REWRITES, Stepper
from lf.search.templates import erased

_DEPTHS: Final = (2, 3, 5, 8, 12, 20, 40)


class _Unfinished(Exception):
    """The steps ran out."""


@final
class _Entry:
    """The metavariables of the call and of each answer are their own, and are never solved."""

    def __init__(self, judgement: Judgement, call: App) -> None:
        self.judgement = judgement
        self.call = call
        self.answers: list[App] = []
        self.readers: dict[_Entry, None] = {}  # the entries whose answers rest on these
        self.is_due = True


@final
class Tables:
    def __init__(self, stepper: Stepper, effort: Effort, give_up_at: int) -> None:
        self._stepper = stepper
        self._unifier = stepper.unifier
        self._reader = Reader(stepper.unifier)
        self._effort = effort
        self._give_up_at = give_up_at
        self._depth = 0
        self._entries: dict[tuple[object, ...], _Entry] = {}
        self._due: list[_Entry] = []
        self._cut: dict[tuple[object, ...], Term] = {}
        self._cuts = 0
        self._is_wary = False

    def decide(self, goals: list[Goal]) -> bool | None:
        """Whether they have a solution, if that can be told."""
        stepper = self._stepper
        instances = stepper.instances
        stepper.instances = list(instances)
        try:
            closed = [self._closed(each) for each in goals]
            height = max([arg.height for each in closed for arg in each.args], default=0)
            is_fixed = all(self._is_fixed(each) for each in stepper.instances)
            for depth in _DEPTHS if goals and is_fixed else ():
                self._depth, self._cuts, self._is_wary = depth, 0, False
                if not self._has_answer(closed):
                    return False
                self._is_wary = True
                if depth >= height and self._has_answer(closed):
                    return True
                if not self._cuts and depth >= height:
                    break
        except _Unfinished:
            pass
        finally:
            stepper.instances = instances
        return None

    def _closed(self, goal: Goal) -> Goal:
        """Its assumptions join the context. That the other goals see them too only adds answers."""
        rewriter = self._unifier.rewriter
        parameters: list[Constant] = []
        values: list[Term] = []
        for entry in entries_of(goal.context):
            parameters.append(Constant(entry.name, rewriter.substitute(entry.type, values)))
            values.append(constant_term(rewriter, parameters[-1]))
        if parameters:
            self._stepper.instances.append(assumed(parameters))
        args = tuple([rewriter.substitute(arg, values) for arg in goal.args])
        return Goal(goal.judgement, args, None, None, 0)

    def _has_answer(self, goals: list[Goal]) -> bool:
        self._entries.clear()
        root = _Entry(goals[0].judgement, TYPE)
        self._due = [root]
        while self._due and not root.answers:
            entry = self._due.pop(0)
            entry.is_due = False
            if entry is root:
                self._join(root, TYPE, goals)
            else:
                self._evaluate(entry)
        return bool(root.answers)

    def _is_fixed(self, instance: Instance) -> bool:
        """An assumption about an unknown output would tie the entries to each other."""
        return all(self._unifier.resolve(each.classifier).fixed for each in instance.parameters)

    def _evaluate(self, entry: _Entry) -> None:
        stepper, unifier = self._stepper, self._unifier
        call = Renaming(unifier).term(entry.call)
        assert isinstance(call, App)
        goal = Goal(entry.judgement, call.args, None, None, 0)
        stepper.look(goal)
        mark = unifier.mark()
        for hypothesis in goal.hypotheses:
            self._step()
            self._go_on(entry, call, stepper.by_hypothesis(goal, hypothesis, 0))
            unifier.undo(mark)
        for number, rule in enumerate(entry.judgement.rules):
            if goal.rules >> number & 1:
                self._step()
                self._go_on(entry, call, stepper.by_rule(goal, rule, 0))
                unifier.undo(mark)

    def _go_on(self, entry: _Entry, call: App, premises: list[Goal] | None) -> None:
        self._stepper.owed = None
        if premises is not None:
            plain = [each for each in premises if each.context is None]
            if len(plain) == len(premises) or not self._is_wary:
                self._join(entry, call, plain)

    def _join(self, entry: _Entry, call: App, premises: list[Goal]) -> None:
        """Add to the entry each instance of the call for which the table answers all the premises."""
        if entry.call is TYPE and entry.answers:
            return
        if not premises:
            self._add(entry, call)
            return
        unifier = self._unifier
        premise = min(premises, key=self._openness)
        rest = [each for each in premises if each is not premise]
        atom = App(premise.judgement.symbol.constant, premise.args)
        source = self._entry(premise.judgement, atom)
        source.readers[entry] = None
        mark = unifier.mark()
        for answer in list(source.answers):
            self._step()
            if unifier.unify(atom, Renaming(unifier).term(answer)):
                self._join(entry, call, rest)
            unifier.undo(mark)

    def _openness(self, goal: Goal) -> int:
        lookup = self._stepper.lookup
        self._stepper.look(goal)
        known = sum([lookup.is_rigid(arg) for arg in goal.args])
        return 1000 * (len(goal.args) - known) // (len(goal.args) or 1) * 100 + goal.rules.bit_count()

    def _entry(self, judgement: Judgement, atom: App) -> _Entry:
        call = self._abstracted(atom)
        key = self._listed(call)
        entry = self._entries.get(key)
        if entry is None:
            entry = self._entries[key] = _Entry(judgement, call)
            self._due.append(entry)
        return entry

    def _listed(self, term: Term) -> tuple[object, ...]:
        self._reader.start([])
        self._reader.read(term)
        return tuple(self._reader.words)

    def _add(self, entry: _Entry, call: App) -> None:
        cuts = self._cuts
        answer = self._abstracted(call)
        if self._is_wary and (self._cuts > cuts or self._unifier.constraints):
            return
        self._effort.spend(len(entry.answers) // 8)
        if any(self._subsumes(each, answer, {}) for each in entry.answers):
            return
        entry.answers = [each for each in entry.answers if not self._subsumes(answer, each, {})]
        entry.answers.append(answer)
        for reader in entry.readers:
            if not reader.is_due:
                reader.is_due = True
                self._due.append(reader)

    def _subsumes(self, general: Term, special: Term, values: dict[Meta, Term]) -> bool:
        unknown = flexible_head(self._stepper.lookup.body(general))
        if unknown is not None:
            return _are_identical(values.setdefault(unknown, special), special)
        if not isinstance(general, App) or not isinstance(special, App):
            return _are_identical(general, special)
        if general.head is not special.head:
            return False
        for position in range(len(general.args)):
            if not self._subsumes(general.args[position], special.args[position], values):
                return False
        return True

    def _abstracted(self, atom: App) -> App:
        self._cut.clear()
        return self._top(atom, self._depth)

    def _top(self, term: App, room: int) -> App:
        return App(term.head, tuple([self._part(term, at, room) for at in range(len(term.args))]))

    def _part(self, whole: App, position: int, room: int) -> Term:
        """A copy of the argument, with a new unknown for each part that is too deep or under a binder."""
        unifier = self._unifier
        term = unifier.head_normal(whole.args[position])
        if isinstance(term, App) and flexible_head(term) is None and (room > 1 or not term.args):
            return self._top(term, room - 1)
        term = unifier.resolve(term)
        if isinstance(term, Lam) and term.fixed and term.height <= room + 1:
            return term
        self._cuts += not isinstance(term, App) or bool(term.args)
        # Equal parts stay equal. The unknowns in them tell them apart, and abstractions are never shared.
        key: tuple[object, ...] = (term,)
        if isinstance(term, App):
            key = (self._listed(term), *self._reader.unknowns)
        unknown = self._cut.get(key)
        if unknown is None:
            assert isinstance(whole.head, Constant)
            domain = products_of(unifier.classifier_of(whole.head))[position].domain
            unknown = self._cut[key] = unifier.fresh(None, erased(unifier.rewriter, domain))
        return unknown

    def _step(self) -> None:
        effort = self._effort
        effort.spend(3)
        self._unifier.rewriter.steps_left = REWRITES
        if effort.is_over or effort.spent >= self._give_up_at:
            raise _Unfinished


def _are_identical(left: Term, right: Term) -> bool:
    if left is right:
        return True
    if isinstance(left, Lam) and isinstance(right, Lam):
        return _are_identical(left.body, right.body)
    if isinstance(left, App) and isinstance(right, App):
        are_alike = left.head is right.head
    elif isinstance(left, Var) and isinstance(right, Var):
        are_alike = left.index == right.index
    else:
        return False
    for position in range(len(left.args) if are_alike else 0):
        if not _are_identical(left.args[position], right.args[position]):
            return False
    return are_alike

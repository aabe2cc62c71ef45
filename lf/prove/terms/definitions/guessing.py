"""Solutions of `H t = M`, where unification gives up: H abstracts occurrences of t from M.

This is how a rule such as `eq X Y -> H Y -> H X` comes to rewrite the goal.
"""

from __future__ import annotations

from collections.abc import Iterator
from enum import Enum
from typing import final

from lf.elaborate.metas import Context, Meta, entries_of, eta_expand
from lf.elaborate.store import flexible_head
from lf.elaborate.unifier import Equation, Unifier
from lf.kernel.constants import Constant
from lf.kernel.terms import TYPE, App, Lam, Pi, Term, Var, variable
from lf.prove.terms.definitions.heads import may_meet
from lf.prove.terms.definitions.library import Reach
from lf.prove.terms.effort import Effort


class Choice(Enum):
    """What may be abstracted."""

    ANY = 0  # occurrences of known terms, or none
    SUBTERM = 1  # at least one occurrence; an unknown stands for any subterm of its type
    VARIABLE = 2  # all the occurrences of one variable


@final
class Problem:
    """meta args = rigid, which would be a pattern but for the arguments at the positions `extra`."""

    def __init__(self, meta: Meta, args: list[Term], extra: list[int], rigid: Term) -> None:
        self.meta = meta
        self.args = args
        self.extra = extra
        self.rigid = rigid


@final
class _Occurrence:
    """A subterm under so many binders. Subterms are numbered in the order of the text."""

    def __init__(self, number: int, term: Term, binders: int) -> None:
        self.number = number
        self.term = term
        self.binders = binders


@final
class Guesser:
    def __init__(self, unifier: Unifier, effort: Effort, reach: Reach) -> None:
        self._reach = reach
        self._unifier = unifier
        self._effort = effort
        self._number = 0

    def ripe_problem(self) -> Problem | None:
        """A waiting equation in which it is known what to look for."""
        for problem in self.problems():
            if all(flexible_head(problem.args[at]) is None for at in problem.extra):
                return problem
        return None

    def choosable_problem(self) -> Problem | None:
        """One in which each thing to look for is known, or could be any subterm."""
        for problem in self.problems():
            if all(self._is_choosable(problem.args[at]) for at in problem.extra):
                return problem
        return None

    def _is_choosable(self, term: Term) -> bool:
        if flexible_head(term) is None or not isinstance(term, App):
            return True
        return self._unifier.as_pattern(term.args) is not None

    def problems(self) -> list[Problem]:
        unifier = self._unifier
        problems: list[Problem] = []
        for constraint in unifier.constraints:
            if isinstance(constraint, Equation):
                left, right = unifier.head_normal(constraint.left), unifier.head_normal(constraint.right)
                for flexible, rigid in ((left, right), (right, left)):
                    meta = flexible_head(flexible)
                    if meta is not None and isinstance(flexible, App) and flexible_head(rigid) is None:
                        args = [unifier.head_normal(arg) for arg in flexible.args]
                        extra = self._extra(args)
                        if extra:
                            problems.append(Problem(meta, args, extra, rigid))
        return problems

    def solutions(self, problem: Problem, choice: Choice, context: Context | None) -> Iterator[None]:
        """Solve the problem in each way in turn. The equation's context is not needed for Choice.ANY."""
        unifier, rewriter = self._unifier, self._unifier.rewriter
        if any(unifier.may_occur(problem.meta, part) for part in [problem.rigid, *problem.args]):
            return
        count = len(problem.extra)
        args = [rewriter.shift(unifier.resolve(arg), count) for arg in problem.args]
        sought = [args[at] for at in problem.extra]
        entries = entries_of(problem.meta.context)
        for index, at in enumerate(problem.extra):
            args[at] = eta_expand(rewriter, variable(index), entries[at].type)
        pattern = App(problem.meta, tuple(args))
        rigid = rewriter.shift(unifier.resolve(problem.rigid), count)
        types = [TYPE] * count + [entry.type for entry in reversed(entries_of(context))]
        for body in self._abstractions(rigid, sought, count - 1, choice, types):
            if body is not rigid or choice is Choice.ANY:
                mark = unifier.mark()
                if unifier.unify(pattern, body):
                    yield None
                unifier.undo(mark)

    def _extra(self, args: list[Term]) -> list[int]:
        indices = [self._unifier.as_variable(arg) for arg in args]
        return [at for at, index in enumerate(indices) if index < 0 or index in indices[:at]]

    def _abstractions(
        self, term: Term, sought: list[Term], index: int, choice: Choice, types: list[Term]
    ) -> Iterator[Term]:
        """The term with variable i for some occurrences of sought[i], for each i up to `index`."""
        if index < 0:
            yield term
            return
        unifier = self._unifier
        wanted = unifier.head_normal(sought[index])
        occurrences: list[_Occurrence] = []
        is_unknown = flexible_head(wanted) is not None
        if not isinstance(wanted, Lam) and (choice is not Choice.ANY or not is_unknown):
            self._number = 0
            self._find(term, wanted, 0, occurrences)
        if choice is Choice.VARIABLE:
            occurrences = [each for each in occurrences if _is_variable(each.term)]
        for occurrence in occurrences:
            self._effort.step()
            mark = unifier.mark()
            fits = not is_unknown or self._agree_in_type(wanted, occurrence, types)
            if fits and unifier.equate(
                unifier.rewriter.shift(wanted, occurrence.binders), occurrence.term, 0
            ):
                same = [each.number for each in occurrences if self._is_equal(wanted, each)]
                groups = [same] if same[:1] == [occurrence.number] else []
                if len(same) > 1 and choice is not Choice.VARIABLE:
                    groups.append([occurrence.number])
                for numbers in groups:
                    self._number = 0
                    yield from self._abstractions(
                        self._replace(term, numbers, index), sought, index - 1, choice, types
                    )
            unifier.undo(mark)
        yield from self._abstractions(term, sought, index - 1, choice, types)

    def _agree_in_type(self, unknown: Term, occurrence: _Occurrence, types: list[Term]) -> bool:
        """`types` are those of the context's variables, by index."""
        if occurrence.binders:
            return False
        found = self._type_of(occurrence.term, types)
        return found is not TYPE and self._unifier.equate(self._type_of(unknown, types), found, 0)

    def _type_of(self, term: Term, types: list[Term]) -> Term:
        rewriter = self._unifier.rewriter
        assert isinstance(term, App) or isinstance(term, Var)
        if isinstance(term, Var):
            type_ = rewriter.shift(types[term.index], term.index + 1)
        elif isinstance(term.head, Meta):
            type_ = term.head.closed_type()
        else:
            assert isinstance(term.head, Constant)
            type_ = term.head.classifier
        values: list[Term] = []
        for arg in term.args:
            product = rewriter.expose(type_)
            if not isinstance(product, Pi):
                return TYPE
            values += [arg] * product.binds
            type_ = product.body
        return rewriter.substitute(type_, values)

    def _is_equal(self, wanted: Term, occurrence: _Occurrence) -> bool:
        unifier = self._unifier
        return unifier.already_equal(unifier.rewriter.shift(wanted, occurrence.binders), occurrence.term)

    def _find(self, term: Term, wanted: Term, binders: int, found: list[_Occurrence]) -> None:
        self._unifier.rewriter.step()
        if isinstance(term, Lam):
            self._find(term.body, wanted, binders + 1, found)
        elif not isinstance(term, Pi) and flexible_head(term) is None:
            self._number += 1
            if flexible_head(wanted) is not None or self._may_meet(wanted, term):
                found.append(_Occurrence(self._number, term, binders))
            for arg in term.args:
                self._find(arg, wanted, binders, found)

    def _may_meet(self, wanted: Term, term: Term) -> bool:
        if self._reach is Reach.DIRECT and isinstance(wanted, App):
            return isinstance(term, App) and term.head is wanted.head
        return may_meet(wanted, term)

    def _replace(self, term: Term, numbers: list[int], index: int) -> Term:
        if isinstance(term, Lam):
            return Lam(term.name, self._replace(term.body, numbers, index + 1))
        if isinstance(term, Pi) or flexible_head(term) is not None:
            return term
        self._number += 1
        is_chosen = self._number in numbers
        args = tuple([self._replace(arg, numbers, index) for arg in term.args])
        if is_chosen:
            return variable(index)
        return App(term.head, args) if isinstance(term, App) else Var(term.index, args)


def _is_variable(term: Term) -> bool:
    if isinstance(term, App):
        return not term.args and not term.head.fixed
    return isinstance(term, Var) and not term.args

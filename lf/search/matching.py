"""Matching a clause's head with a goal, and building its premises.

First-order equations are solved here. Whatever needs renaming, pruning, postponing or a constraint
domain goes to the unifier that reconstruction uses.
"""

from __future__ import annotations

from typing import Final, final

from lf.elaborate.domains import solver_of
from lf.elaborate.frames import UNSET
from lf.elaborate.metas import Context, Meta, variables_of
from lf.elaborate.unifier import Unifier
from lf.elaborate.walks import constant_head
from lf.kernel.constants import Constant
from lf.kernel.depth import SAFE_DEPTH, depth_limit
from lf.kernel.terms import IS_COMPILED, SHARED_SIZE, App, Lam, Pi, Term, Var, check_depth
from lf.search.clauses import Clause
from lf.search.templates import (
    APPLIED,
    BODY,
    CLOSED,
    LAMBDA,
    LOCAL,
    OPAQUE,
    OPERATION,
    RIGID,
    SLOT,
    Template,
    Variable,
)

_NO_ARGS: Final[tuple[Term, ...]] = ()


@final
class Matcher:
    """Unless `typed`, new metavariables get only the shapes of their types, which is all that search reads.

    A metavariable's `position` is the `epoch` of its birth. One born since `barrier` is out of reach after
    backtracking, so its binding needs no place on the trail.
    """

    def __init__(self, unifier: Unifier, typed: bool) -> None:
        self.unifier = unifier
        self.rewriter = unifier.rewriter
        self.typed = typed
        self.context: Context | None = None
        self.epoch = 0
        self.barrier = 0
        # A term this high has its closed arguments put behind solved metavariables, so that it can grow on.
        self._tall: int = depth_limit() * 9 // 10
        self._later: list[Template] = []
        self._later_terms: list[Term] = []
        self._reused = False  # whether `build` has put an older metavariable in a term
        self._parts = 0  # how many pairs of arguments the current head has had equated
        self._equated: set[tuple[Term, Term]] = set()
        self._stamp = 0
        self._visited: set[Term] = set()

    def head_normal(self, term: Term) -> Term:
        while isinstance(term, App):
            head = term.head
            if not isinstance(head, Meta):
                break
            value = head.value
            if value is None:
                break
            if value.loose:
                return self.unifier.head_normal(term)
            term = value
        return term

    def match_head(self, clause: Clause, slots: list[Term], args: tuple[Term, ...]) -> bool:
        """If it succeeds, every slot is set."""
        if self._parts > SHARED_SIZE:
            self._equated.clear()
        self._parts = 0
        patterns = clause.args
        for position in range(len(patterns)):
            pattern = patterns[position]
            if pattern.role == SLOT and slots[pattern.slot] is UNSET:
                slots[pattern.slot] = args[position]
            elif not self._match(pattern, slots, args[position]):
                if self._later:
                    self._later, self._later_terms = [], []
                return False
        if self._later and not self._match_postponed(slots):
            return False
        for variable in clause.unmatched:
            if slots[variable.slot] is UNSET:
                self._fresh(variable, slots)
        return not self.unifier.constraints or self.unifier.wake()

    def _match_postponed(self, slots: list[Term]) -> bool:
        patterns, terms = self._later, self._later_terms
        self._later, self._later_terms = [], []
        for position in range(len(patterns)):
            if not self.equate(terms[position], self.build(patterns[position], slots), 0):
                return False
        return True

    def _match(self, pattern: Template, slots: list[Term], term: Term) -> bool:
        role = pattern.role
        if role == RIGID:
            while isinstance(term, App):
                head = term.head
                if head is pattern.head:
                    return self._match_all(pattern.args, slots, term.args)
                if isinstance(head, Meta):
                    if head.value is None:
                        return self._write(term, head, pattern, slots)
                    term = self.head_normal(term)
                else:
                    assert isinstance(head, Constant)
                    if head.definition is None:
                        return not head.injective and self.unifier.unify(term, self.build(pattern, slots))
                    term = self._unfold(term, head)
            return False
        if role == CLOSED:
            if isinstance(term, App) and term.head is pattern.head and not term.args:
                return True
            return self.equate(term, pattern.term, 0)
        if role == SLOT and not pattern.depth:
            value = slots[pattern.slot]
            if value is UNSET:
                slots[pattern.slot] = term
                return True
            return self.equate(term, value, 0)
        if role == LAMBDA:
            assert isinstance(term, Lam)
            return self._match(pattern.args[0], slots, term.body)
        if role == BODY and slots[pattern.slot] is UNSET:
            for _ in range(pattern.depth):
                term = Lam("", term)
            slots[pattern.slot] = term
            return True
        # The rest of the head usually fixes the variables of such a part.
        self._later.append(pattern)
        self._later_terms.append(term)
        return True

    def _match_all(self, patterns: tuple[Template, ...], slots: list[Term], args: tuple[Term, ...]) -> bool:
        for position in range(len(patterns)):
            pattern = patterns[position]
            if pattern.role == SLOT and not pattern.depth and slots[pattern.slot] is UNSET:
                slots[pattern.slot] = args[position]
            elif not self._match(pattern, slots, args[position]):
                return False
        return True

    def _write(self, flexible: App, meta: Meta, pattern: Template, slots: list[Term]) -> bool:
        self._reused = False
        value = self.build(pattern, slots)
        if self._reused or not _sees(flexible, meta, value):
            return self._solve(flexible, meta, value)
        return self._bind(meta, value)  # all its metavariables are new, so there is no occurs check

    def build(self, template: Template, slots: list[Term]) -> Term:
        """The instance of the template. Each slot that it needs and that is unset gets a metavariable."""
        role = template.role
        if role == SLOT:
            value = self._value(template, slots)
            return self.rewriter.shift(value, template.depth) if template.depth and value.loose else value
        if role == CLOSED:
            self._reused = self._reused or not template.term.fixed
            return template.term
        if role == APPLIED or role == BODY:
            function = self._value(template, slots)
            return self.rewriter.apply(
                function, [self.build(arg, slots) for arg in template.args], template.depth
            )
        if IS_COMPILED:
            args = tuple(self.build(arg, slots) for arg in template.args)
        else:
            args = tuple([self.build(arg, slots) for arg in template.args])
        if role == RIGID:
            term = App(template.head, args)
            if term.height < self._tall:
                return term
            return App(template.head, tuple([_lowered(arg, self._tall // 2) for arg in args]))
        if role == OPAQUE:
            self._reused = self._reused or not template.head.fixed
            return App(template.head, args)
        source = template.term
        if role == OPERATION:
            solver = solver_of(source)
            assert solver is not None
            return solver.simplify(self.unifier, App(template.head, args))
        if role == LOCAL:
            assert isinstance(source, Var)
            return Var(source.index, args)
        if isinstance(source, Lam):
            return Lam(source.name, args[0])
        assert isinstance(source, Pi)
        return Pi(source.name, args[0], args[1], source.binds)

    def _value(self, template: Template, slots: list[Term]) -> Term:
        value = slots[template.slot]
        if value.fixed:
            return value
        if value is UNSET:
            assert template.variable is not None
            return self._fresh(template.variable, slots)
        value = self.head_normal(value)
        self._reused = self._reused or not value.fixed
        return value

    def _fresh(self, variable: Variable, slots: list[Term]) -> Term:
        context = self.context
        type_ = self.build(variable.type, slots) if self.typed else variable.shape
        value: Term
        if isinstance(variable.shape, Pi) or (self.typed and context is not None):
            value = self.unifier.fresh(context, type_)
        else:
            meta = Meta("", context, type_, True)
            meta.position = self.epoch
            value = App(meta, _NO_ARGS if context is None else variables_of(self.rewriter, context))
        slots[variable.slot] = value
        return value

    def equate(self, left: Term, right: Term, nesting: int) -> bool:
        """As `Unifier.equate`. It loops on last arguments, so that lists can be of any length."""
        while True:
            left = self.head_normal(left)
            right = self.head_normal(right)
            if left is right:
                return True
            if isinstance(left, App):
                head = left.head
                if isinstance(head, Meta):
                    return self._solve(left, head, right)
            if isinstance(right, App):
                other = right.head
                if isinstance(other, Meta):
                    return self._solve(right, other, left)
            if isinstance(left, App) and isinstance(right, App) and _share_injective_head(left, right):
                lefts, rights = left.args, right.args
            elif isinstance(left, Lam) and isinstance(right, Lam):
                left, right = left.body, right.body
                continue
            elif isinstance(left, Var) and isinstance(right, Var):
                if left.index != right.index:
                    return False
                lefts, rights = left.args, right.args
            else:
                return self._equate_different(left, right, nesting)
            last = len(lefts) - 1
            if last < 0:
                return True
            for position in range(last):
                if not self._equate_part(lefts[position], rights[position], nesting + 1):
                    return False
            left, right = lefts[last], rights[last]

    def _equate_part(self, left: Term, right: Term, nesting: int) -> bool:
        if left is right:
            return True
        if nesting > SAFE_DEPTH:
            check_depth(nesting)
        self.rewriter.step()
        self._parts += 1
        if self._parts > SHARED_SIZE:  # the terms may be graphs, whose parts come up again and again
            pair = (self.head_normal(left), self.head_normal(right))
            if pair in self._equated:
                return True
            self._equated.add(pair)  # if they turn out to differ, the whole head fails
        return self.equate(left, right, nesting)

    def _equate_different(self, left: Term, right: Term, nesting: int) -> bool:
        first, second = constant_head(left), constant_head(right)
        if first is not None and first.definition is not None:
            if second is not None and second.definition is not None and left.fixed and right.fixed:
                return self.unifier.already_equal(left, right)
            if second is None or second.definition is None or first.rank >= second.rank:
                return self._equate_part(self._unfold(left, first), right, nesting + 1)
        if second is not None and second.definition is not None:
            return self._equate_part(left, self._unfold(right, second), nesting + 1)
        if (first is None or first.injective) and (second is None or second.injective):
            return False
        return self.unifier.unify(left, right)

    def _unfold(self, term: Term, head: Constant) -> Term:
        assert isinstance(term, App) and head.definition is not None
        return self.rewriter.apply(head.definition, list(term.args)) if term.args else head.definition

    def _solve(self, flexible: App, meta: Meta, value: Term) -> bool:
        """Both are in head normal form."""
        if isinstance(value, App):
            other = value.head
            if isinstance(other, Meta) and other.position > meta.position and _sees(value, other, flexible):
                flexible, meta, value = value, other, flexible
        if _sees(flexible, meta, value) and (value.fixed or not self._occurs(meta, value)):
            return self._bind(meta, value)
        return self.unifier.unify(flexible, value)

    def _bind(self, meta: Meta, value: Term) -> bool:
        meta.value = value
        if meta.position < self.barrier:
            self.unifier.trail.append(meta)
        return True

    def _occurs(self, meta: Meta, term: Term) -> bool:
        self._stamp = self.unifier.new_stamp()
        found = self._finds(meta, term, 0)
        if self._visited:
            self._visited.clear()
        return found

    def _finds(self, meta: Meta, term: Term, nesting: int) -> bool:
        while not term.fixed:
            if isinstance(term, App):
                head = term.head
                args = term.args
                if isinstance(head, Meta):
                    if head is meta:
                        return True
                    value = head.value
                    if value is not None and head.stamp != self._stamp:
                        head.stamp = self._stamp
                        if not args:
                            term = value
                            continue
                        if self._finds_within(meta, value, nesting):
                            return True
            elif isinstance(term, Var):
                args = term.args
            else:
                term = term.body
                continue
            last = len(args) - 1
            if last < 0:
                break
            for position in range(last):
                arg = args[position]
                if not arg.fixed and self._finds_within(meta, arg, nesting):
                    return True
            term = args[last]
        return False

    def _finds_within(self, meta: Meta, term: Term, nesting: int) -> bool:
        if nesting > SAFE_DEPTH:
            check_depth(nesting)
        if term.size >= SHARED_SIZE:
            if term in self._visited:
                return False
            self._visited.add(term)
        return self._finds(meta, term, nesting + 1)


def _sees(flexible: App, meta: Meta, value: Term) -> bool:
    """Whether the metavariable is applied so that the value can be its solution without renaming."""
    context = meta.context
    if context is None:
        return value.loose == 0
    return flexible.args is context.spine and value.loose <= context.depth


def _share_injective_head(left: App, right: App) -> bool:
    head = left.head
    return head is right.head and isinstance(head, Constant) and head.injective


def _lowered(term: Term, height: int) -> Term:
    if not isinstance(term, App) or term.loose or term.height < height:
        return term
    meta = Meta("", None, term, True)  # nothing reads the type of a solved metavariable
    meta.value = term
    return App(meta, _NO_ARGS)

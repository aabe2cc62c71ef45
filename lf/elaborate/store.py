"""The state of unification: solutions, postponed constraints, and the trail that undoes both."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import mypyc_attr

from lf.elaborate.metas import Context, Meta, new_meta
from lf.elaborate.sharing import spend
from lf.kernel.constants import Constant
from lf.kernel.depth import SAFE_DEPTH
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import SHARED_SIZE, App, Lam, Pi, Term, Var, check_depth

# Work on no more than this many things is not worth counting.
_FEW: Final = 32


@mypyc_attr(allow_interpreted_subclasses=True)
class Undo:
    """A change that backtracking must take back, other than solving a metavariable."""

    def undo(self) -> None:
        raise NotImplementedError

    def undo_in(self, store: Store) -> None:
        """For a change to the store itself. To hold the store would make a cycle, which nothing frees."""
        self.undo()


@final
class _EarlierValue(Undo):
    def __init__(self, meta: Meta, value: Term) -> None:
        self.meta = meta
        self.value = value

    def undo(self) -> None:
        self.meta.value = self.value


class Store:
    """Metavariables belong to one store, whose stamps they carry."""

    def __init__(self, rewriter: Rewriter) -> None:
        self.rewriter = rewriter
        self.trail: list[Meta | Undo] = []
        self._stamp = 0
        self._visited: set[Term] = set()
        self._resolved: dict[Term, Term] = {}

    def fresh(self, context: Context | None, type_: Term, name: str = "") -> Term:
        return new_meta(self.rewriter, context, type_, name)

    def fresh_for(self, binder: Pi, context: Context | None, type_: Term) -> Term:
        """It does not take the binder's name, which the user may have given to something else."""
        return self.fresh(context, type_)

    @final
    def bind(self, meta: Meta, value: Term) -> None:
        meta.value = value
        self.trail.append(meta)

    @final
    def mark(self) -> int:
        return len(self.trail)

    @final
    def undo(self, mark: int) -> None:
        trail = self.trail
        while len(trail) > mark:
            entry = trail.pop()
            if isinstance(entry, Meta):
                entry.value = None
            else:
                entry.undo_in(self)

    @final
    def new_stamp(self) -> int:
        self._stamp += 1
        return self._stamp

    @final
    def head_normal(self, term: Term) -> Term:
        """The term with no solved metavariable at its head."""
        while isinstance(term, App):
            head = term.head
            if not isinstance(head, Meta):
                break
            value = head.value
            if value is None:
                break
            if value.loose == 0 or _is_identity(head, term.args):
                term = value
            else:
                if len(term.args) > _FEW:
                    value = self._shortened(head, value)
                term = self.rewriter.substitute(value, list(term.args))
        return term

    @final
    def _shortened(self, meta: Meta, value: Term) -> Term:
        """Pruning leaves chains of solutions, which are costly to follow where there are many arguments."""
        normal = self.head_normal(value)
        if normal is not value:
            self.trail.append(_EarlierValue(meta, value))
            meta.value = normal
        return normal

    @final
    def as_variable(self, term: Term) -> int:
        """The index of the variable that the term equals, or -1."""
        if isinstance(term, Var) and not term.args:
            return term.index
        binders = 0
        while True:
            term = self.head_normal(term)
            if isinstance(term, Lam):
                term = term.body
                binders += 1
            elif isinstance(term, App) and term.loose > binders and may_collapse(term):
                term = self.rewriter.expose(term)
            else:
                break
        if not isinstance(term, Var) or term.index < binders or len(term.args) != binders:
            return -1
        for position in range(binders):
            if self.as_variable(term.args[position]) != binders - 1 - position:
                return -1
        return term.index - binders

    @final
    def as_pattern(self, args: tuple[Term, ...]) -> list[int] | None:
        """The indices of the arguments, if they are distinct variables."""
        if len(args) > _FEW:
            spend(self.rewriter, len(args) // 4)
        indices: list[int] = []
        lowest = -1
        for arg in args:
            index = self.as_variable(arg)
            if index < 0:
                return None
            if lowest < 0 or index < lowest:
                lowest = index
            else:
                if len(indices) > _FEW:
                    spend(self.rewriter, len(indices) // _FEW)
                if index in indices:
                    return None
            indices.append(index)
        return indices

    @final
    def may_occur(self, meta: Meta, term: Term) -> bool:
        """False only if the metavariable is not in the term, whatever has been solved."""
        if term.fixed:
            return False
        self._stamp += 1
        try:
            return self._finds(meta, term, 0)
        finally:  # a search goes on after LimitExceeded
            if self._visited:
                self._visited.clear()

    @final
    def _finds(self, meta: Meta, term: Term, nesting: int) -> bool:
        if term.size >= SHARED_SIZE:
            if term in self._visited:
                return False
            self._visited.add(term)
            self.rewriter.step()
        if isinstance(term, App):
            head = term.head
            if isinstance(head, Meta):
                if head is meta:
                    return True
                value = head.value
                if value is not None and not value.fixed and head.stamp != self._stamp:
                    if nesting > SAFE_DEPTH:
                        check_depth(nesting)
                    if nesting > _FEW:
                        self.rewriter.step()
                    head.stamp = self._stamp
                    if self._finds(meta, value, nesting + 1):
                        return True
            args = term.args
        elif isinstance(term, Var):
            args = term.args
        elif isinstance(term, Lam):
            return self._finds(meta, term.body, nesting + 1)
        else:
            args = (term.domain, term.body)
        for arg in args:
            if not arg.fixed and self._finds(meta, arg, nesting + 1):
                return True
        return False

    @final
    def resolve(self, term: Term) -> Term:
        """The term with no solved metavariable in it. What was shared stays shared."""
        if term.fixed:
            return term
        try:
            return self._resolve(term, 0)
        finally:
            self._resolved.clear()

    @final
    def _resolve(self, term: Term, nesting: int) -> Term:
        if term.fixed:
            return term
        if nesting > SAFE_DEPTH:
            check_depth(nesting)
        self.rewriter.step()
        term = self.head_normal(term)
        result = term if term.fixed else self._resolved.get(term)
        if result is not None:
            return result
        nesting += 1
        if isinstance(term, App):
            result = App(term.head, tuple([self._resolve(arg, nesting) for arg in term.args]))
        elif isinstance(term, Var):
            result = Var(term.index, tuple([self._resolve(arg, nesting) for arg in term.args]))
        elif isinstance(term, Lam):
            result = Lam(term.name, self._resolve(term.body, nesting))
        else:
            domain = self._resolve(term.domain, nesting)
            result = Pi(term.name, domain, self._resolve(term.body, nesting), term.binds)
        self._resolved[term] = result
        return result


def may_collapse(term: App) -> bool:
    """Whether the head is a definition that can drop or merge its arguments."""
    head = term.head
    return isinstance(head, Constant) and not head.injective and head.definition is not None


def keeps_arguments(term: App) -> bool:
    """Whether the arguments of a head normal form are subterms of all its instances."""
    head = term.head
    return not head.flexible if isinstance(head, Meta) else not isinstance(head, Constant) or head.injective


def flexible_head(term: Term) -> Meta | None:
    """The unsolved metavariable at the head of a term in head normal form, if there is one."""
    if isinstance(term, App):
        head = term.head
        if isinstance(head, Meta) and head.flexible:
            return head
    return None


def _is_identity(meta: Meta, args: tuple[Term, ...]) -> bool:
    context = meta.context
    if context is not None and args is context.spine:
        return True
    index = len(args)
    for arg in args:
        index -= 1
        if not isinstance(arg, Var) or arg.index != index or arg.args:
            return False
    return True

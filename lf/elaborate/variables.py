"""The variables that terms mention, directly or through the types of other variables."""

from __future__ import annotations

from typing import Final, Generic, TypeAlias, TypeVar, final

from lf.elaborate.metas import Meta
from lf.elaborate.sharing import Sharer
from lf.elaborate.store import Store, may_collapse
from lf.kernel.depth import SAFE_DEPTH
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import App, Head, Lam, LimitExceeded, Pi, Term, check_depth

# In order of first occurrence, each after those in its type.
Variables: TypeAlias = dict[Meta, None]
_Variable = TypeVar("_Variable", bound=Head)

# A small term can be exponential as a tree, so past so many visits a walk remembers what it has seen.
_FEW_VISITS: Final = 200


class Circular(LimitExceeded):
    """A variable's type mentions it, as `F`'s does after `A = F M`, if `F` takes a term of `exp A`."""

    def __init__(self) -> None:
        super().__init__("a variable occurs in its own type")


class VariableWalk(Generic[_Variable]):
    """Adds to `found` the variables that are not there yet. A subclass says what a variable is."""

    def __init__(self, rewriter: Rewriter, found: dict[_Variable, None]) -> None:
        self.found = found
        self._rewriter = rewriter
        self._visits = 0
        self._seen: set[Term] | None = None
        self._within: list[Head] = []  # the variables whose types are being walked

    def resolved(self, term: App) -> Term:
        """What the term stands for, or the term itself if nothing is known of its head."""
        raise NotImplementedError

    def meet(self, head: Head, nesting: int) -> None:
        """Called for each head that is no constant. For a new variable, it calls `add`."""
        raise NotImplementedError

    @final
    def add(self, variable: _Variable, before: Term, nesting: int) -> None:
        """After the variables of the term `before`."""
        if not before.fixed:
            if variable in self._within:
                raise Circular
            self._within.append(variable)
            self.walk(before, nesting)
            self._within.pop()
        self.found[variable] = None

    @final
    def walk(self, term: Term, nesting: int = 0) -> None:
        if term.fixed:
            return
        self._rewriter.step()
        self._visits += 1
        nesting += 1
        if self._visits > _FEW_VISITS:
            if nesting > SAFE_DEPTH:
                check_depth(nesting)
            if self._seen is None:
                self._seen = set()
            elif term in self._seen:
                return
        if isinstance(term, Lam):
            self.walk(term.body, nesting)
        elif isinstance(term, Pi):
            self.walk(term.domain, nesting)
            self.walk(term.body, nesting)
        elif isinstance(term, App) and (meaning := self.resolved(term)) is not term:
            self.walk(meaning, nesting)
        else:
            if isinstance(term, App) and not term.head.fixed:
                self.meet(term.head, nesting)
            for arg in term.args:
                self.walk(arg, nesting)
        if self._seen is not None:
            self._seen.add(term)  # only now, so that a term met again in a variable's type shows the circle


@final
class _MetaWalk(VariableWalk[Meta]):
    def __init__(self, store: Store, found: Variables, unfolder: Sharer | None) -> None:
        super().__init__(store.rewriter, found)
        self._store = store
        self._unfolder = unfolder

    def resolved(self, term: App) -> Term:
        if self._unfolder is not None and may_collapse(term):
            return self._unfolder.unfold(term)
        return self._store.head_normal(term)

    def meet(self, head: Head, nesting: int) -> None:
        if isinstance(head, Meta) and head not in self.found:
            self.add(head, head.closed_type(), nesting)


def gather(store: Store, term: Term, found: Variables) -> None:
    """Add the unsolved metavariables of the term, and of their types."""
    if not term.fixed:
        _MetaWalk(store, found, None).walk(term)


def variables_in(store: Store, terms: list[Term], unfolding: bool = False) -> Variables:
    """With `unfolding`, not those that an abbreviation drops: the rest would become implicit parameters."""
    walk = _MetaWalk(store, {}, Sharer(store.rewriter) if unfolding else None)
    for term in terms:
        walk.walk(term)
    return walk.found

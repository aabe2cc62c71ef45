"""Which constants occur in terms without metavariables, and which bound variables: at all, and strictly."""

from __future__ import annotations

from typing import final

from lf.elaborate.metas import eta_variable
from lf.elaborate.sharing import Sharer
from lf.elaborate.store import may_collapse
from lf.kernel.constants import Constant
from lf.kernel.depth import SAFE_DEPTH
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import SHARED_SIZE, TYPE, App, Lam, Pi, Term, Var, check_depth


def occurs(index: int, term: Term, seen: set[tuple[Term, int]] | None = None) -> bool:
    if term.loose <= index + 1:
        return term.loose == index + 1
    if term.size >= SHARED_SIZE:
        if seen is None:
            seen = set()
        elif (term, index) in seen:
            return False
        seen.add((term, index))
    if isinstance(term, Lam):
        return occurs(index + 1, term.body, seen)
    if isinstance(term, Pi):
        return occurs(index, term.domain, seen) or occurs(index + term.binds, term.body, seen)
    if isinstance(term, Var) and term.index == index:
        return True
    for arg in term.args:
        if occurs(index, arg, seen):
            return True
    return False


def product(rewriter: Rewriter, name: str, domain: Term, body: Term) -> Pi:
    """{name:domain} body, or an arrow if the variable is unused: that makes the domain a premise."""
    if occurs(0, body):
        return Pi(name, domain, body, 1)
    return Pi(name, domain, rewriter.substitute(body, [TYPE]), 0)


def is_injective(rewriter: Rewriter, definition: Term) -> bool:
    """Whether each parameter occurs strictly: applied to distinct local variables, and under nothing that
    can vanish. Abbreviations that are not injective are taken to hide their arguments."""
    return _StrictSearch(rewriter, None).fault(definition, -1) is None


def strictness_fault(rewriter: Rewriter, definition: Term, implicit: int) -> int | None:
    """None if Twelf takes this as a plain definition, which is then injective. Else the position of a
    parameter that has no strict occurrence, or -1 if a parameter heads the body.

    Twelf looks through abbreviations, and lets a parameter be applied to a local function only if it is
    among the first `implicit` and was never named.
    """
    return _StrictSearch(rewriter, Sharer(rewriter)).fault(definition, implicit)


@final
class _StrictSearch:
    def __init__(self, rewriter: Rewriter, unfolder: Sharer | None) -> None:
        self._rewriter = rewriter
        self._unfolder = unfolder
        self._found: list[bool] = []
        self._takes_functions: list[bool] = []
        self._missing = 0
        self._seen: set[tuple[Term, int]] = set()

    def fault(self, body: Term, implicit: int) -> int | None:
        while isinstance(body, Lam):
            self._takes_functions.append(implicit < 0 or (self._missing < implicit and not body.name))
            self._found.append(False)
            self._missing += 1
            body = body.body
        body = self._exposed(body)
        self._visit(body, 0, 0)
        if self._missing:
            return self._found.index(False)
        return -1 if isinstance(body, Var) else None

    def _exposed(self, term: Term) -> Term:
        unfolder = self._unfolder
        while unfolder is not None and isinstance(term, App) and term.loose and may_collapse(term):
            term = unfolder.unfold(term)
        return term

    def _visit(self, term: Term, depth: int, nesting: int) -> None:
        if term.loose <= depth or not self._missing:
            return
        self._rewriter.step()
        if nesting > SAFE_DEPTH:
            check_depth(nesting)
        exposed = self._exposed(term)
        if exposed is not term or term.size >= SHARED_SIZE:
            if (exposed, depth) in self._seen:
                return
            self._seen.add((exposed, depth))
            term = exposed
        if isinstance(term, Lam):
            self._visit(term.body, depth + 1, nesting + 1)
        elif isinstance(term, Pi):
            self._visit(term.domain, depth, nesting + 1)
            self._visit(term.body, depth + term.binds, nesting + 1)
        elif isinstance(term, Var) and term.index >= depth:
            position = len(self._found) - 1 - (term.index - depth)
            if not self._found[position] and self._is_pattern(term, depth, self._takes_functions[position]):
                self._found[position] = True
                self._missing -= 1
        elif isinstance(term, Var) or not isinstance(term.head, Constant) or term.head.injective:
            for arg in term.args:
                self._visit(arg, depth, nesting + 1)

    def _is_pattern(self, term: Var, depth: int, takes_functions: bool) -> bool:
        if not takes_functions and any(isinstance(arg, Lam) for arg in term.args):
            return False
        return is_local_pattern(tuple([self._exposed(arg) for arg in term.args]), depth)


def is_local_pattern(args: tuple[Term, ...], depth: int) -> bool:
    """Whether the arguments are distinct variables, each among the innermost `depth`."""
    indices = [eta_variable(arg) for arg in args]
    for index in indices:
        if not 0 <= index < depth:
            return False
    return len(indices) < 2 or len(set(indices)) == len(indices)

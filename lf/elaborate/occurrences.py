"""Where bound variables occur in terms without metavariables: at all, and strictly."""

from __future__ import annotations

from typing import final

from lf.elaborate.metas import eta_variable
from lf.elaborate.store import may_collapse
from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import MAX_HEIGHT, SHARED_SIZE, TYPE, App, Lam, Pi, Term, Var, too_deep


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


def strictness_fault(rewriter: Rewriter, definition: Term, unfold: bool) -> int | None:
    """None if the definition is strict, and so injective. Else the position of a parameter that has no
    strict occurrence, or -1 if a parameter heads the body.

    An occurrence is strict if it is applied to distinct local variables, and nothing above it can vanish.
    Without `unfold`, abbreviations that are not strict are taken to hide their arguments.
    """
    count = 0
    while isinstance(definition, Lam):
        definition = definition.body
        count += 1
    while unfold and isinstance(definition, App) and definition.loose and may_collapse(definition):
        definition = rewriter.unfold(definition) or definition
    search = _StrictSearch(rewriter, count, unfold)
    search.visit(definition, 0, 0)
    for position in range(count):
        if not search.found[position]:
            return position
    return -1 if isinstance(definition, Var) else None


@final
class _StrictSearch:
    def __init__(self, rewriter: Rewriter, count: int, unfold: bool) -> None:
        self.found = [False] * count
        self._missing = count
        self._rewriter = rewriter
        self._unfold = unfold
        self._seen: set[tuple[Term, int]] = set()

    def visit(self, term: Term, depth: int, nesting: int) -> None:
        if term.loose <= depth or not self._missing:
            return
        self._rewriter.step()
        if nesting > MAX_HEIGHT:
            raise too_deep()
        if term.size >= SHARED_SIZE:
            if (term, depth) in self._seen:
                return
            self._seen.add((term, depth))
        if isinstance(term, Lam):
            self.visit(term.body, depth + 1, nesting + 1)
        elif isinstance(term, Pi):
            self.visit(term.domain, depth, nesting + 1)
            self.visit(term.body, depth + term.binds, nesting + 1)
        elif isinstance(term, Var) and term.index >= depth:
            position = len(self.found) - 1 - (term.index - depth)
            if not self.found[position] and is_local_pattern(term.args, depth):
                self.found[position] = True
                self._missing -= 1
        elif isinstance(term, App) and isinstance(term.head, Constant) and not term.head.injective:
            unfolded = self._rewriter.unfold(term) if self._unfold else None
            if unfolded is not None:
                self.visit(unfolded, depth, nesting + 1)
        else:
            for arg in term.args:
                self.visit(arg, depth, nesting + 1)


def is_local_pattern(args: tuple[Term, ...], depth: int) -> bool:
    """Whether the arguments are distinct variables, each among the innermost `depth`."""
    indices = [eta_variable(arg) for arg in args]
    for index in indices:
        if not 0 <= index < depth:
            return False
    return len(indices) < 2 or len(set(indices)) == len(indices)

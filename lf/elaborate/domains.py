"""What constraint domains add to reconstruction. None of it runs in a signature that uses none."""

from __future__ import annotations

from typing import final

from lf.elaborate.expansion import Keep, true_form
from lf.elaborate.metas import Meta
from lf.elaborate.unifier import Solver, Unifier
from lf.elaborate.walks import constant_head, parts_of, target_of
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import App, Lam, Pi, Term, Var
from lf.syntax.scope import Scope
from lf.syntax.source import SourceError


def solver_of(term: Term) -> Solver | None:
    """The domain whose operation heads the term."""
    head = constant_head(term)
    domain = None if head is None else head.operation_of
    return domain if isinstance(domain, Solver) else None


def simplified(unifier: Unifier, term: Term, everywhere: bool) -> Term:
    """The term with the domains' expressions in normal form: all, or just those in which a variable
    cancels, so that it is not made an implicit parameter while the rest stays as it was written."""
    return _Simplification(unifier, everywhere).term(unifier.resolve(term), None)


@final
class _Simplification:
    def __init__(self, unifier: Unifier, everywhere: bool) -> None:
        self._unifier = unifier
        self._everywhere = everywhere
        self._done: dict[Term, Term] = {}

    def term(self, term: Term, within: Solver | None) -> Term:
        if term.size == 1 or (term.fixed and not self._everywhere):
            return term
        result = self._done.get(term)
        if result is not None:
            return result
        if isinstance(term, App):
            solver = solver_of(term)
            result = App(term.head, tuple([self.term(arg, solver) for arg in term.args]))
            if solver is not None:
                if solver is within:
                    return result
                normal = solver.simplify(self._unifier, result)
                if self._everywhere or len(metas_in([normal])) < len(metas_in([result])):
                    result = normal
        elif isinstance(term, Var):
            result = Var(term.index, tuple([self.term(arg, None) for arg in term.args]))
        elif isinstance(term, Lam):
            result = Lam(term.name, self.term(term.body, None))
        else:
            result = Pi(term.name, self.term(term.domain, None), self.term(term.body, None), term.binds)
        self._done[term] = result
        return result


def metas_in(terms: list[Term]) -> list[Meta]:
    """The metavariables, rigid ones too, that the terms hold as they are solved so far."""
    found: dict[Meta, None] = {}
    seen: set[Term] = set()
    waiting = list(terms)
    while waiting:
        term = waiting.pop()
        if term.fixed or term in seen:
            continue
        seen.add(term)
        waiting += parts_of(term)
        head = term.head if isinstance(term, App) else None
        if isinstance(head, Meta):
            if head.value is None:
                found[head] = None
            else:
                waiting.append(head.value)
    return list(found)


def refuse_domain_assumptions(
    scope: Scope, type_: Term, implicit: int, is_goal: bool, start: int, end: int
) -> None:
    """A domain's procedure would not see an assumption of one of its types, so no goal may make one."""
    rewriter = Rewriter()
    waiting = [(true_form(scope, rewriter, type_, implicit, Keep.STRICT), is_goal)]
    while waiting:
        rewriter.step()
        product, is_goal = waiting.pop()
        if not isinstance(product, Pi):
            continue
        waiting.append((product.body, is_goal))
        if not product.binds:
            waiting.append((product.domain, not is_goal))
        head = constant_head(target_of(product.domain)) if is_goal else None
        symbol = None if head is None else scope.by_constant.get(head)
        if symbol is not None and symbol.is_built_in:
            message = (
                f"a goal here assumes an object of `{symbol.name}`, which belongs to a constraint domain\n"
                "A domain's objects can be neither parameters nor hypotheses of a premise or a query."
            )
            raise SourceError("domain-assumption", message, start, end)

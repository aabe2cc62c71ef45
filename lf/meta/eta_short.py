"""Terms as people write them, for messages."""

# build: interpreted

from __future__ import annotations

from lf.elaborate.metas import eta_variable
from lf.elaborate.occurrences import occurs
from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import TYPE, App, Lam, Pi, Term, Var


def eta_short(rewriter: Rewriter, term: Term) -> Term:
    """With `F` for `[x] F x` if F is a variable. The result is not η-long, so it is fit only for printing."""
    done: dict[Term, Term] = {}

    def visit(term: Term) -> Term:
        if term not in done:
            done[term] = rebuild(term)
        return done[term]

    def rebuild(term: Term) -> Term:
        if isinstance(term, Pi):
            return Pi(term.name, visit(term.domain), visit(term.body), term.binds)
        if not isinstance(term, Lam):
            return _applied(term, tuple([visit(arg) for arg in term.args]))
        body = visit(term.body)
        if isinstance(body, App | Var) and body.args and eta_variable(body.args[-1]) == 0:
            function = _applied(body, body.args[:-1])
            is_constant = isinstance(body, App) and isinstance(body.head, Constant)
            if not is_constant and not occurs(0, function):
                return rewriter.substitute(function, [TYPE])
        return Lam(term.name, body)

    return visit(term)


def _applied(term: App | Var, args: tuple[Term, ...]) -> Term:
    return App(term.head, args) if isinstance(term, App) else Var(term.index, args)

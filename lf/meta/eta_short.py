"""Terms as people write them, for messages."""

# build: interpreted

from __future__ import annotations

from lf.elaborate.metas import eta_variable
from lf.elaborate.occurrences import occurs
from lf.elaborate.rebuilding import Rebuilder
from lf.elaborate.walks import constant_head
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import TYPE, App, Lam, Term, Var


def eta_short(rewriter: Rewriter, term: Term) -> Term:
    """With `F` for `[x] F x` if F is a variable. The result is not η-long, so it is fit only for printing."""
    return _Shortening(rewriter).term(term)


class _Shortening(Rebuilder):
    def __init__(self, rewriter: Rewriter) -> None:
        super().__init__()
        self._rewriter = rewriter

    def node(self, term: Term) -> Term:
        term = super().node(term)
        body = term.body if isinstance(term, Lam) else TYPE
        if isinstance(body, App | Var) and body.args and eta_variable(body.args[-1]) == 0:
            args = body.args[:-1]
            function = App(body.head, args) if isinstance(body, App) else Var(body.index, args)
            if constant_head(body) is None and not occurs(0, function):
                return self._rewriter.substitute(function, [TYPE])
        return term

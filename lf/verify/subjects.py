"""The declarations that one statement is about, which are all that its reader needs to see."""

from __future__ import annotations

from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import App, Head, Lam, Pi, Term
from lf.verify.logic import Statement
from lf.verify.reader import Development
from lf.verify.shapes import family_of


def subjects_of(development: Development, statement: Statement) -> list[Constant]:
    """All that it mentions, with the constructors of each family and all that those mention, in order.

    If its judgement relates derivations, that is a metatheorem, whose clauses are its proof and are left out.
    """
    constructors: dict[Head, list[Constant]] = {}
    for constant in development.constants:
        if not constant.is_family and constant.definition is None:
            constructors.setdefault(family_of(Rewriter(), constant.classifier), []).append(constant)
    types = [binder.type for binder in statement.binders]
    pending = types + [binder.type for block in statement.declared for binder in block.binders]
    found: set[Head] = set()
    _gather(pending, constructors, found)
    if statement.judgement is not None:
        if any(_is_indexed(family_of(Rewriter(), each)) for each in types):
            constructors.pop(family_of(Rewriter(), statement.judgement), None)
        _gather([statement.judgement], constructors, found)
    return [each for each in development.constants if each in found]


def _is_indexed(family: Head) -> bool:
    return isinstance(family, Constant) and isinstance(family.classifier, Pi)


def _gather(pending: list[Term], constructors: dict[Head, list[Constant]], found: set[Head]) -> None:
    seen: set[Term] = set()
    while pending:
        term = pending.pop()
        if term in seen:
            continue
        seen.add(term)
        if isinstance(term, Lam) or isinstance(term, Pi):
            pending += [term.body, term.domain] if isinstance(term, Pi) else [term.body]
            continue
        pending += term.args
        head = term.head if isinstance(term, App) else None
        if isinstance(head, Constant) and head not in found:
            found.add(head)
            pending += [head.classifier, head.definition or head.classifier]
            pending += [App(each, ()) for each in constructors.get(head, [])]

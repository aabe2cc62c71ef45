"""Ways into a term as it is written: no definition is unfolded, and no metavariable followed."""

from __future__ import annotations

from lf.kernel.constants import Constant
from lf.kernel.terms import App, Lam, Pi, Term, Var


def parts_of(term: Term) -> tuple[Term, ...]:
    """A binder's parts cost a new tuple, so the hottest walks do without this."""
    if isinstance(term, App) or isinstance(term, Var):
        return term.args
    return (term.body,) if isinstance(term, Lam) else (term.domain, term.body)


def body_of(term: Term) -> App | Var | Pi:
    while isinstance(term, Lam):
        term = term.body
    return term


def target_of(type_: Term) -> App:
    while isinstance(type_, Pi):
        type_ = type_.body
    assert isinstance(type_, App)
    return type_


def constant_head(term: Term) -> Constant | None:
    head = term.head if isinstance(term, App) else None
    return head if isinstance(head, Constant) else None


def constants_of(terms: list[Term]) -> set[Constant]:
    seen = set(terms)
    pending = list(seen)
    for term in pending:
        for part in parts_of(term):
            if part not in seen:
                seen.add(part)
                pending.append(part)
    return {head for term in pending if (head := constant_head(term)) is not None}


def constants_used_by(constant: Constant) -> set[Constant]:
    return constants_of([term for term in (constant.classifier, constant.definition) if term is not None])

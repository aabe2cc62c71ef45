"""Which heads can be the same, once unknowns are solved and definitions unfolded."""

from __future__ import annotations

from typing import Final

from lf.elaborate.metas import Meta
from lf.elaborate.walks import body_of
from lf.kernel.constants import Constant
from lf.kernel.terms import App, Head, Term

ANY: Final = Head("any", True)  # an unknown, or what a rule may instantiate
BOUND: Final = Head("bound", True)


def head_of(term: Term) -> Head:
    """Of an atomic term."""
    return term.head if isinstance(term, App) else BOUND


def unfolded_head(head: Head) -> Head | None:
    """The head of a definition's body: ANY if that is a parameter, None if there is no definition."""
    if not isinstance(head, Constant) or head.definition is None:
        return None
    body = body_of(head.definition)
    return body.head if isinstance(body, App) else ANY


def can_become(head: Head, wanted: Head) -> bool:
    while head is not wanted:
        if isinstance(head, Meta):
            return head.flexible
        unfolded = unfolded_head(head)
        if unfolded is None:
            return head is ANY or (isinstance(head, Constant) and head.operation_of is not None)
        head = unfolded
    return True

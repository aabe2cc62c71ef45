"""Making a block from its text, and telling blocks apart by what they hold."""

from __future__ import annotations

from lf.elaborate.elaborator import Elaborator
from lf.kernel.constants import Constant
from lf.kernel.terms import SHARED_SIZE, App, Lam, Pi, Term
from lf.syntax.digests import digest
from lf.syntax.scope import Block, Place, Scope
from lf.syntax.tree import Binder


def read_block(
    scope: Scope, elaborator: Elaborator, name: str, some: list[Binder], entries: list[Binder], place: Place
) -> Block:
    context, _ = elaborator.context(some + entries, None)
    return new_block(scope, name, context[: len(some)], context[len(some) :], place)


def new_block(
    scope: Scope, name: str, some: list[tuple[str, Term]], entries: list[tuple[str, Term]], place: Place
) -> Block:
    block = Block(name, place)
    block.some, block.parameters = some, entries
    block.fingerprint = digest([name, contents(scope, some + entries, len(some))])
    return block


def contents(scope: Scope, context: list[tuple[str, Term]], some: int) -> str:
    """The same for two blocks only if they differ in no more than the names of their variables."""
    large: dict[Term, str] = {}
    return digest([str(some), *[_spelled(scope, type_, large) for _, type_ in context]])


def _spelled(scope: Scope, term: Term, large: dict[Term, str]) -> str:
    if term in large:
        return large[term]
    if isinstance(term, Lam):
        text = f"[{_spelled(scope, term.body, large)}]"
    elif isinstance(term, Pi):
        text = f"{{{term.binds} {_spelled(scope, term.domain, large)} {_spelled(scope, term.body, large)}}}"
    else:
        if isinstance(term, App):
            symbol = scope.by_constant.get(term.head) if isinstance(term.head, Constant) else None
            head = repr(term.head.name) if symbol is None else symbol.identity
        else:
            head = f"#{term.index}"
        text = f"({' '.join([head, *[_spelled(scope, arg, large) for arg in term.args]])})"
    if term.size >= SHARED_SIZE:
        text = large[term] = digest([text])
    return text

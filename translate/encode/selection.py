"""The part of a signature that some families need."""

from __future__ import annotations

from lf.elaborate.walks import constants_used_by
from lf.syntax.scope import Scope, Symbol


def needed_by(families: list[Symbol], scope: Scope) -> set[Symbol]:
    """A family needs all its constants, and a constant all that it mentions.

    A definition is also kept if it brings in nothing more, as a user of those families may want to name it.
    """
    kept = set(families)
    waiting = list(families)
    while waiting:
        symbol = waiting.pop()
        for needed in _mentioned(symbol, scope) + symbol.clauses:
            if needed not in kept:
                kept.add(needed)
                waiting.append(needed)
    for symbol in scope.by_constant.values():
        if symbol.is_defined and symbol not in kept and kept.issuperset(_mentioned(symbol, scope)):
            kept.add(symbol)
    return kept


def _mentioned(symbol: Symbol, scope: Scope) -> list[Symbol]:
    """A literal has no symbol, and stands here for its family."""
    return [
        scope.by_constant.get(each) or scope.family_of(each.classifier)
        for each in constants_used_by(symbol.constant)
    ]

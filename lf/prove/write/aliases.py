"""Other names for constants whose own have been declared again."""

# build: interpreted

from __future__ import annotations

from lf.kernel.constants import Constant
from lf.meta.knowledge import eta_head
from lf.syntax.scope import Scope, Symbol


def aliases_in(scope: Scope) -> dict[Constant, Symbol]:
    """For each hidden constant that has one, the latest visible definition that is just that constant."""
    originals: dict[Constant, Symbol] = {}
    aliases: dict[Constant, Symbol] = {}
    for symbol in scope.symbols:
        renamed = _renamed(symbol) if symbol.is_defined and symbol.keyword == "%abbrev" else None
        original = None if renamed is None else originals.get(renamed) or scope.by_constant.get(renamed)
        if original is not None and original.implicit == symbol.implicit:
            originals[symbol.constant] = original
            if scope.is_visible(symbol) and not scope.is_visible(original):
                aliases[original.constant] = symbol
    return aliases


def _renamed(symbol: Symbol) -> Constant | None:
    definition = symbol.constant.definition
    head = None if definition is None else eta_head(definition)
    return head if isinstance(head, Constant) else None

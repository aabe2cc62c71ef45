"""Constants named on the command line."""

from __future__ import annotations

from lf.cli.exits import UsageError
from lf.syntax.scope import Scope, Symbol
from lf.syntax.spelling import did_you_mean


def named_symbol(scope: Scope, name: str) -> Symbol:
    """The last constant declared with this name."""
    meaning = scope.meaning(name)
    if not isinstance(meaning, Symbol):
        advice = did_you_mean(name, [symbol.name for symbol in scope.symbols])
        raise UsageError(f"no constant is named `{name}`{advice}")
    return meaning


def require_families(scope: Scope, names: list[str]) -> None:
    families = [symbol.name for symbol in scope.symbols if symbol.is_family]
    for name in names:
        if name not in families:
            raise UsageError(f"no type family is named `{name}`{did_you_mean(name, families)}")

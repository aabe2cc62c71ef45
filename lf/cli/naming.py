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

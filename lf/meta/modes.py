"""Reading mode declarations: the modes of implicit arguments, and the consistency of all."""

from __future__ import annotations

from typing import Final

from lf.elaborate.elaborator import Elaborator
from lf.elaborate.metas import eta_variable
from lf.kernel.constants import Constant
from lf.kernel.terms import SHARED_SIZE, App, Lam, Pi, Term, Var
from lf.meta.environment import Environment
from lf.meta.families import Mode
from lf.syntax.scope import Symbol
from lf.syntax.source import SourceError
from lf.syntax.statements import INPUT, OUTPUT, UNIQUE_OUTPUT, UNRESTRICTED, FullMode, ShortMode

# The type of an argument may mention only arguments that are known at least as well.
_STRENGTH: Final = {UNRESTRICTED: 0, OUTPUT: 1, UNIQUE_OUTPUT: 2, INPUT: 3}


def built_in_modes(name: str, arity: int) -> list[Mode]:
    """Any two arguments of a word's `+` or `*` give the third. Other relations just constrain."""
    if arity == 3 and name in ("+", "*", "/"):
        ways = ["++-", "+-+"] if name == "/" else ["++-", "+-+", "-++"]
        return [Mode(list(way), ["X", "Y", "Z"]) for way in ways]
    return [Mode([UNRESTRICTED] * arity, [""] * arity)]


def read_short(env: Environment, written: ShortMode) -> tuple[Symbol, Mode]:
    symbol = env.scope.family(written.family)
    products = env.telescope(symbol).products
    explicit = len(products) - symbol.implicit
    if len(written.modes) != explicit:
        message = (
            f"`{symbol.name}` has {explicit} explicit argument(s), but {len(written.modes)} mode(s) are given"
        )
        raise SourceError("mode-declaration", message, written.start, written.end)
    names = [each.name for each in products[: symbol.implicit]] + [name.text for name in written.names]
    mode = Mode([UNRESTRICTED] * symbol.implicit + written.modes, names)
    _check_names(names[symbol.implicit :], written.start, written.end)
    _propagate(products, mode, symbol.implicit, written.start, written.end)
    return symbol, mode


def read_full(env: Environment, elaborator: Elaborator, written: FullMode) -> tuple[Symbol, Mode]:
    entries, goal = elaborator.context(written.binders, written.goal)
    if isinstance(goal, App) and isinstance(goal.head, Constant):
        if env.scope.by_constant[goal.head].keyword == "%abbrev":
            goal = env.rewriter.expose(goal)
    indices = [eta_variable(arg) for arg in goal.args] if isinstance(goal, App) else [-1]
    if not isinstance(goal, App) or not isinstance(goal.head, Constant) or -1 in indices:
        message = "expected a type family applied to the bound variables"
        raise SourceError("mode-declaration", message, written.goal.start, written.goal.end)
    symbol = env.scope.by_constant[goal.head]
    mode = Mode(
        [written.modes[-1 - index] for index in indices], [entries[-1 - index][0] for index in indices]
    )
    _check_names(mode.names, written.start, written.end)
    _propagate(env.telescope(symbol).products, mode, 0, written.start, written.end)
    return symbol, mode


def _check_names(names: list[str], start: int, end: int) -> None:
    """The names mean nothing, and Twelf objects only when the first is repeated."""
    if names and names[0] in names[1:]:
        raise SourceError("mode-declaration", f"two arguments are named `{names[0]}`", start, end)


def _propagate(products: list[Pi], mode: Mode, inferred: int, start: int, end: int) -> None:
    """Make each argument at least as well known as those whose types mention it.

    The first `inferred` modes are strengthened, and the others checked. Going from the last argument to
    the first reaches an implicit one that only the type of another mentions.
    """
    modes, names = mode.modes, mode.names
    bound = [position for position in range(len(products)) if products[position].binds]
    for position in range(len(products) - 1, -1, -1):
        if products[position].binds:
            bound.pop()
        mentioned: set[int] = set()
        _free_indices(products[position].domain, 0, mentioned, set())
        for earlier in sorted([bound[-1 - index] for index in mentioned]):
            if _STRENGTH[modes[earlier]] >= _STRENGTH[modes[position]]:
                continue
            if earlier >= inferred:
                message = (
                    f"`{names[earlier]}` must have mode {modes[position]}, not {modes[earlier]}: "
                    f"it occurs in the type of `{modes[position]}{names[position]}`"
                )
                raise SourceError("mode-declaration", message, start, end)
            modes[earlier] = modes[position]


def _free_indices(term: Term, depth: int, found: set[int], seen: set[tuple[Term, int]]) -> None:
    if term.loose <= depth:
        return
    if term.size >= SHARED_SIZE:
        if (term, depth) in seen:
            return
        seen.add((term, depth))
    if isinstance(term, Lam):
        _free_indices(term.body, depth + 1, found, seen)
    elif isinstance(term, Pi):
        _free_indices(term.domain, depth, found, seen)
        _free_indices(term.body, depth + term.binds, found, seen)
    else:
        if isinstance(term, Var) and term.index >= depth:
            found.add(term.index - depth)
        for arg in term.args:
            _free_indices(arg, depth, found, seen)

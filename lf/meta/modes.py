"""Reading mode declarations: the modes of implicit arguments, and the consistency of all."""

from __future__ import annotations

from lf.elaborate.elaborator import Elaborator
from lf.elaborate.metas import eta_variable
from lf.kernel.constants import Constant
from lf.kernel.terms import SHARED_SIZE, App, Lam, Pi, Term, Var
from lf.meta.claims import Mode
from lf.meta.environment import Environment
from lf.syntax.scope import Symbol
from lf.syntax.source import SourceError
from lf.syntax.statements import INPUT, OUTPUT, UNIQUE_OUTPUT, UNRESTRICTED, FullMode, ShortMode, Sign


def _strength(sign: Sign) -> int:
    """The type of an argument may mention only arguments that are known at least as well."""
    return 3 if sign is INPUT else 2 if sign is UNIQUE_OUTPUT else 1 if sign is OUTPUT else 0


def built_in_modes(name: str, arity: int) -> list[Mode]:
    """Any two arguments of a word's `+` or `*` give the third. Other relations just constrain."""
    if arity == 3 and name in ("+", "*", "/"):
        ways = ["++-", "+-+"] if name == "/" else ["++-", "+-+", "-++"]
        return [Mode([Sign(each) for each in way], ["X", "Y", "Z"]) for way in ways]
    return [Mode([UNRESTRICTED] * arity, [""] * arity)]


def read_short(env: Environment, written: ShortMode) -> tuple[Symbol, Mode]:
    symbol = env.scope.family(written.family)
    products = env.telescope(symbol).products
    explicit = len(products) - symbol.implicit
    if len(written.signs) != explicit:
        message = (
            f"`{symbol.name}` has {explicit} explicit argument(s), but {len(written.signs)} mode(s) are given"
        )
        raise SourceError("mode-declaration", message, written.start, written.end)
    names = [each.name for each in products[: symbol.implicit]] + [name.text for name in written.names]
    signs = [UNRESTRICTED] * symbol.implicit + written.signs
    _check_names(names[symbol.implicit :], written.start, written.end)
    _propagate(products, signs, names, symbol.implicit, written.start, written.end)
    return symbol, Mode(signs, names)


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
    signs, names = [written.signs[-1 - at] for at in indices], [entries[-1 - at][0] for at in indices]
    _check_uses(written, indices)
    _check_names(names, written.start, written.end)
    _propagate(env.telescope(symbol).products, signs, names, 0, written.start, written.end)
    return symbol, Mode(signs, names)


def _check_uses(written: FullMode, indices: list[int]) -> None:
    """A mode gives each argument a sign and no more, so its text must not read as a stronger claim.

    An input that is repeated or unused reads as a weaker one, which real developments rely on.
    """
    for position, binder in enumerate(written.binders):
        uses, name = indices.count(len(written.binders) - 1 - position), binder.name
        if uses != 1 and written.signs[position] in (OUTPUT, UNIQUE_OUTPUT):
            problem = f"stands for {uses} arguments, but a mode cannot say that they are equal"
            problem = (
                f"{problem}\nGive each a variable of its own." if uses else "is no argument of the family"
            )
            raise name.error("mode-declaration", f"the output `{name.text}` {problem}")


def _check_names(names: list[str], start: int, end: int) -> None:
    """The names mean nothing, and Twelf objects only when the first is repeated."""
    if names and names[0] in names[1:]:
        raise SourceError("mode-declaration", f"two arguments are named `{names[0]}`", start, end)


def _propagate(
    products: list[Pi], signs: list[Sign], names: list[str], inferred: int, start: int, end: int
) -> None:
    """Make each argument at least as well known as those whose types mention it.

    The first `inferred` signs are strengthened, and the others checked. Going from the last argument to
    the first reaches an implicit one that only the type of another mentions.
    """
    bound = [position for position in range(len(products)) if products[position].binds]
    for position in range(len(products) - 1, -1, -1):
        if products[position].binds:
            bound.pop()
        if not products[position].domain.loose:
            continue
        mentioned: set[int] = set()
        _free_indices(products[position].domain, 0, mentioned, set())
        for earlier in sorted([bound[-1 - index] for index in mentioned]):
            if _strength(signs[earlier]) >= _strength(signs[position]):
                continue
            if earlier >= inferred:
                message = (
                    f"`{names[earlier]}` must have mode {signs[position].value}, not {signs[earlier].value}: "
                    f"it occurs in the type of `{signs[position].value}{names[position]}`"
                )
                raise SourceError("mode-declaration", message, start, end)
            signs[earlier] = signs[position]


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

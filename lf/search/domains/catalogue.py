"""The domains that `%use` can name, each put together from its trusted theory and its solver."""

# build: interpreted

from __future__ import annotations

from collections.abc import Callable

from lf.elaborate.metas import Context
from lf.elaborate.unifier import Solver, Unifier
from lf.kernel.constants import Constant
from lf.kernel.terms import Term
from lf.search.clauses import Procedure
from lf.search.domains.trusted.theory import Theory
from lf.syntax.spelling import did_you_mean
from lf.syntax.tree import Name

NAMES = [
    "equality/rationals",
    "inequality/rationals",
    "equality/integers",
    "inequality/integers",
    "equality/strings",
    "equality/booleans",
    "word32",
]


class Extension:
    """What one name adds. Where two could read a numeral, the one that `reads_last` yields."""

    def __init__(
        self, theory: Theory, procedures: dict[Constant, Procedure], solver: Solver | None = None
    ) -> None:
        self.theory = theory
        self.procedures = procedures
        self.solver = solver
        self.reads_last = False
        for declared in theory.declarations:
            if declared.constant.operation_of is not None:
                declared.constant.operation_of = solver  # whose `equal` is the theory's


class _Enumeration(Procedure):
    """Solves a goal that is just the domain's type, with one literal after another."""

    def __init__(self, literal: Callable[[int], Term | None]) -> None:
        super().__init__(True)
        self._literal = literal

    def solve(
        self, unifier: Unifier, context: Context | None, args: tuple[Term, ...], attempt: int, proves: bool
    ) -> Term | None:
        return self._literal(attempt)


def extensions(name: Name, used: dict[str, object]) -> list[Extension]:
    """What must be added for the name, in order. It is entered in `used`, which holds what has been."""
    text = name.text
    if text not in NAMES:
        advice = did_you_mean(text, NAMES) or f"\nThe domains are {', '.join(NAMES)}."
        raise name.error("unknown-domain", f"there is no constraint domain named `{text}`{advice}")
    carrier = text.partition("/")[2]
    rival = {"rationals": "integers", "integers": "rationals"}.get(carrier)
    if f"equality/{rival}" in used:
        message = f"`{text}` cannot be used together with the {rival}, as both read the same numerals"
        raise name.error("domain-clash", message)
    wanted = [text.removeprefix("in"), text] if text.startswith("inequality/") else [text]
    added: list[Extension] = []
    for each in wanted:
        if each not in used:
            added.append(_make(each, used))
            used[each] = added[-1]
    return added


def _make(name: str, used: dict[str, object]) -> Extension:
    if name == "word32":
        return _words()
    if name == "equality/strings":
        return _strings()
    if name == "equality/booleans":
        return _booleans()
    if name.startswith("equality/"):
        return _numbers(name == "equality/integers")
    base = used[name.removeprefix("in")]
    assert isinstance(base, Extension)
    return _order(base)


def _numbers(is_integral: bool) -> Extension:
    from lf.search.domains.equations import RingSolver
    from lf.search.domains.trusted.numbers import Numbers

    numbers = Numbers(is_integral)
    solver = RingSolver(numbers, numbers.plus, numbers.times, is_integral)
    return Extension(numbers, {numbers.family: _Enumeration(numbers.literal)}, solver)


def _order(base: Extension) -> Extension:
    from lf.search.domains.equations import RingSolver
    from lf.search.domains.inequalities import Comparison, Inequalities
    from lf.search.domains.trusted.numbers import Numbers, Order

    assert isinstance(base.theory, Numbers) and isinstance(base.solver, RingSolver)
    order = Order(base.theory)
    store = Inequalities(base.solver, order)
    return Extension(
        order, {family: Comparison(store, name == ">") for name, family in order.relations.items()}
    )


def _booleans() -> Extension:
    from lf.search.domains.equations import RingSolver
    from lf.search.domains.trusted.rings import Booleans

    booleans = Booleans()
    both = _Enumeration(lambda attempt: booleans.literal(1 - attempt) if attempt < 2 else None)
    return Extension(
        booleans, {booleans.family: both}, RingSolver(booleans, booleans.plus, booleans.times, False)
    )


def _strings() -> Extension:
    from lf.search.domains.concatenation import StringSolver
    from lf.search.domains.trusted.strings import Strings

    strings = Strings()
    numerals = _Enumeration(lambda attempt: strings.literal(str(attempt)))
    return Extension(strings, {strings.family: numerals}, StringSolver(strings))


def _words() -> Extension:
    from lf.search.domains.trusted.words import SIGNS, Words
    from lf.search.domains.word_goals import Prover, Relation

    words = Words()
    procedures: dict[Constant, Procedure] = {words.family: _Enumeration(words.literal)}
    for sign in SIGNS:
        relation = procedures[words.relations[sign]] = Relation(words, sign)
        procedures[words.provers[sign]] = Prover(relation)
    extension = Extension(words, procedures)
    extension.reads_last = True
    return extension

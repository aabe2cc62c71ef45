"""Which variable of a case is worth splitting."""

from __future__ import annotations

from math import log2
from typing import Final, final

from lf.elaborate.metas import Meta
from lf.elaborate.walks import body_of, target_of
from lf.kernel.terms import App, Pi, Term
from lf.meta.environment import Environment
from lf.prove.goal import Case, CaseSplitter
from lf.prove.terms.walks import mentions

_MOST_CASES: Final = 200
_DEEPEST_SPLIT: Final = 6


def depths_in(case: Case, starts: list[int]) -> dict[Meta, int]:
    """Under how many constructors each variable is first met, if each input is under its start."""
    depths = dict.fromkeys(case.given, _DEEPEST_SPLIT)
    for term, start in zip(case.inputs, starts, strict=True):
        _measure(term, start, depths)
    return depths


def _measure(term: Term, depth: int, depths: dict[Meta, int]) -> None:
    term = body_of(term)
    if term.fixed or isinstance(term, Pi):
        return
    if isinstance(term, App) and isinstance(term.head, Meta):
        depths[term.head] = min(depth, depths[term.head])
    for arg in term.args:
        _measure(arg, depth + 1, depths)


@final
class Ranking:
    """A merit is on a scale of bits: one more means twice the effort."""

    def __init__(self, env: Environment, cases: CaseSplitter, case: Case, starts: list[int]) -> None:
        self._env = env
        self._cases = cases
        self._case = case
        self._depths = depths_in(case, starts)

    def merits(self, variables: list[Meta], ordered: list[Meta]) -> dict[Meta, float]:
        """Those that the order is on come first."""
        case, cases = self._case, self._cases
        merits: dict[Meta, float] = {}
        cases.thaw(case.given, case.instances)
        try:
            for variable in variables:
                if self._depths[variable] < _DEEPEST_SPLIT:
                    count = cases.count(variable, _MOST_CASES)
                    if count is not None and count < _MOST_CASES:
                        merits[variable] = self._merit(variable, count, variable in ordered)
        finally:
            cases.freeze()
        return merits

    def _merit(self, variable: Meta, count: int, is_ordered: bool) -> float:
        env, case = self._env, self._case
        family = env.family_of(variable.type)
        indexed = len([each for each in case.given if mentions(each.closed_type(), variable)])
        is_index = indexed > 0
        is_in_goal = any(mentions(each.closed_type(), variable) for each in case.wanted)
        merit = -1.0 * self._depths[variable] - 0.4 * log2(max(count, 1))
        if is_ordered:
            merit += 3.0
        if is_index:
            merit -= 1.0 if is_ordered or (indexed > 1 and not is_in_goal) else 2.5
        if target_of(variable.type).args:
            merit += 1.0
            if count < len(family.symbol.clauses):
                merit += 1.0
        elif not is_index and not is_in_goal and not is_ordered:
            merit -= 3.0
        if not is_recursive(env, variable.type):
            merit += 1.5
        return merit


def is_recursive(env: Environment, type_: Term) -> bool:
    """Whether a term of the type's family can hold another."""
    family = env.family_of(type_)
    return any(
        env.is_below(family, env.family_of(product.domain))
        for symbol in family.symbol.clauses
        for product in env.telescope(symbol).products
    )

"""Looks for a term of a type, for a variable of a clause that nothing else determines."""

from __future__ import annotations

from typing import Final, final

from lf.elaborate.metas import Meta, variables_of
from lf.kernel.terms import App, Term
from lf.meta.clauses import same_shape
from lf.meta.environment import Environment
from lf.meta.splitting import Reach, Splitter

_MOST_HEADS: Final = 12
_MOST_TRIES: Final = 20_000


def inhabitant(env: Environment, type_: Term, at_hand: list[Meta]) -> Term | None:
    """A term of the type, from constants and the rigid variables `at_hand`. A literal is left as a gap."""
    search = _Search(env, type_, at_hand)
    return search.term() if any(search.completes(heads) for heads in range(1, _MOST_HEADS + 1)) else None


@final
class _Search:
    def __init__(self, env: Environment, type_: Term, at_hand: list[Meta]) -> None:
        self._env = env
        self._at_hand = at_hand
        self._splitter = Splitter(env, ())
        self._term = self._splitter.fresh(None, type_)
        self._tries = 0

    def term(self) -> Term:
        return self._splitter.resolve(self._term)

    def completes(self, heads: int) -> bool:
        """Whether at most so many more heads fill all the term's gaps."""
        splitter = self._splitter
        gaps = [each for each in splitter.variables([self._term], Reach.TERM) if not self._has_literals(each)]
        if not gaps:
            return not splitter.constraints
        if heads == 0:
            return False
        gap = gaps[-1]
        mark = splitter.mark()
        for term in self._at_hand:
            if self._may_try() and self._fills(gap, term) and self.completes(heads - 1):
                return True
            splitter.undo(mark)
        for option in splitter.options(gap):
            if self._may_try() and splitter.choose(gap, option) and self.completes(heads - 1):
                return True
            splitter.undo(mark)
        return False

    def _may_try(self) -> bool:
        self._tries += 1
        return self._tries <= _MOST_TRIES

    def _fills(self, gap: Meta, variable: Meta) -> bool:
        splitter = self._splitter
        return (
            same_shape(gap.type, variable.type)
            and splitter.unify(gap.type, variable.type)
            and splitter.unify(App(gap, variables_of(splitter.rewriter, gap.context)), App(variable, ()))
        )

    def _has_literals(self, gap: Meta) -> bool:
        """A domain's sorts do; its relations, which have arguments, may be empty."""
        return (
            isinstance(gap.type, App)
            and not gap.type.args
            and self._env.family_of(gap.type).symbol.is_built_in
        )

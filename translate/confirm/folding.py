"""Makes explicit the unfolding of definitions, which LF's conversion does in silence.

The paper's checker compares formulas as they are written. Section 4.2 gives it `def`, which proves a name
equal to its body, and rewrites with that by `congr` and the lemma `def_e`.
"""

from __future__ import annotations

from typing import Final, NamedTuple

from lf.elaborate.occurrences import occurs
from lf.elaborate.walks import parts_of
from lf.kernel.constants import Constant
from lf.kernel.conversion import Conversion
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import TYPE, App, Head, Lam, Term, Var, variable

DEF: Final = Head("def", True)
DEF_E: Final = Head("def_e", True)


class Folded(NamedTuple):
    """A definition that keeps its name: its erased body, and the type of that under its parameters."""

    constant: Constant
    type: Term
    body: Term


class CannotRewrite(Exception):
    """The definition would have to be unfolded under a `lam`, where `congr` does not reach."""

    def __init__(self, constant: Constant) -> None:
        super().__init__(constant.name)
        self.constant = constant


class _Redex(NamedTuple):
    """A use of a definition, at `path` in one of two formulas, under `depth` binders."""

    is_in_found: bool
    path: list[int]
    use: App
    depth: int


class Coercer:
    """Works on erased terms. `rules` has the heads of the core logic by name."""

    def __init__(self, rewriter: Rewriter, rules: dict[str, Head], folded: dict[Head, Folded]) -> None:
        self._rewriter = rewriter
        self._rules = rules
        self._folded = folded
        self._equal = Conversion(rewriter).equal  # no erased head unfolds, so it compares as written

    def coerced(self, proof: Term, found: Term, wanted: Term) -> Term:
        """From a proof of `found`, one of `wanted`. The two are equal once all definitions are unfolded."""
        redex = self._first_redex(found, wanted, 0)
        if redex is None:
            return proof
        if not any(occurs(index, redex.use) for index in range(redex.depth)):
            return self._rewritten(proof, found, wanted, redex)
        if isinstance(found, App) and isinstance(wanted, App):
            if found.head in self._folded:
                return self._rewritten(proof, found, wanted, _Redex(True, [], found, 0))
            if found.head is self._rules["imp"]:
                return self._through_implication(proof, found, wanted)
            if found.head is self._rules["forall"]:
                return self._through_quantifier(proof, found, wanted)
        raise CannotRewrite(self._folded[redex.use.head].constant)

    def _first_redex(self, found: Term, wanted: Term, depth: int) -> _Redex | None:
        if self._equal(found, wanted):
            return None
        left, right = self._definition_at(found), self._definition_at(wanted)
        if left is not right or (left is not None and not left.injective):
            is_in_found = right is None or (left is not None and left.rank >= right.rank)
            use = found if is_in_found else wanted
            assert isinstance(use, App)
            return _Redex(is_in_found, [], use, depth)
        for position, pair in enumerate(zip(parts_of(found), parts_of(wanted), strict=False)):
            redex = self._first_redex(*pair, depth + isinstance(found, Lam))
            if redex is not None:
                return redex._replace(path=[position, *redex.path])
        return None  # they differ for good, and the checker will say so

    def _definition_at(self, term: Term) -> Constant | None:
        folded = self._folded.get(term.head) if isinstance(term, App) else None
        return None if folded is None else folded.constant

    def _rewritten(self, proof: Term, found: Term, wanted: Term, redex: _Redex) -> Term:
        rewriter, folded = self._rewriter, self._folded[redex.use.head]
        name = rewriter.substitute(redex.use, [TYPE] * redex.depth)
        assert isinstance(name, App)
        body = rewriter.apply(folded.body, list(name.args))
        formula = rewriter.shift(found if redex.is_in_found else wanted, 1)
        context = Lam("z", _replaced(formula, redex.path, variable(redex.depth)))
        unfolded = rewriter.apply(context, [body])
        equation = (folded.type, name, body, context, App(DEF, ()))
        if redex.is_in_found:
            return self.coerced(App(DEF_E, (*equation, proof)), unfolded, wanted)
        return self._by("congr", *equation, self.coerced(proof, found, unfolded))

    def _through_implication(self, proof: Term, found: App, wanted: App) -> Term:
        proof, needed, given, assumed, goal = [
            self._rewriter.shift(each, 1) for each in (proof, *found.args, *wanted.args)
        ]
        used = self._by("imp_e", needed, proof, self.coerced(variable(0), assumed, needed))
        return self._by("imp_i", Lam("p", self.coerced(used, given, goal)))

    def _through_quantifier(self, proof: Term, found: App, wanted: App) -> Term:
        proof, type_, predicate = [self._rewriter.shift(each, 1) for each in (proof, *found.args)]
        used = self._by("forall_e", type_, predicate, proof, variable(0))
        [given], [goal] = parts_of(found.args[1]), parts_of(wanted.args[1])
        return self._by("forall_i", Lam("x", self.coerced(used, given, goal)))

    def _by(self, rule: str, *args: Term) -> Term:
        return App(self._rules[rule], args)


def _replaced(term: Term, path: list[int], new: Term) -> Term:
    if not path:
        return new
    parts = list(parts_of(term))
    parts[path[0]] = _replaced(parts[path[0]], path[1:], new)
    if isinstance(term, App):
        return App(term.head, tuple(parts))
    return Var(term.index, tuple(parts)) if isinstance(term, Var) else Lam("x", parts[0])

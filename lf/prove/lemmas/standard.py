"""The lemmas that a proof by hand tends to need of a family. They are only stated, and some will be false."""

# build: interpreted

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from lf.elaborate.metas import Meta
from lf.elaborate.store import Store
from lf.kernel.terms import TYPE, App, Term
from lf.meta.environment import Environment
from lf.meta.families import Family
from lf.prove.lemmas.conjectures import Sequent, opened_family
from lf.prove.lemmas.shapes import doubled, existence_of, inversion_of
from lf.prove.terms.walks import as_term
from lf.syntax.scope import Symbol
from lf.syntax.statements import INPUT, OUTPUT


@dataclass(frozen=True)
class Standard:
    stem: str
    sequent: Sequent
    needs_induction: bool = False


class StandardLemmas:
    def __init__(self, env: Environment, equality_on: Callable[[Family], Family | None]) -> None:
        self._env = env
        self._store = Store(env.rewriter)
        self._equality_on = equality_on

    def of(self, family: Family) -> Iterator[Standard]:
        rules = [each for each in family.symbol.clauses if each.is_constructor]
        if family.symbol.constant.classifier is TYPE:
            yield from self._equivalence(family)
            for rule in rules:
                yield from self._congruence(rule)
        else:
            yield from self._functionality(family)
            yield from self._respect(family)
            for rule in [each for each in rules if self._env.scope.is_visible(each)]:
                if (sequent := inversion_of(self._env, self._store, rule)) is not None:
                    yield Standard(f"{rule.name}-inv", sequent)
        yield from self._absurdity(family)

    def _functionality(self, family: Family) -> Iterator[Standard]:
        mode = family.mode
        if mode is None or OUTPUT not in mode.signs:
            return
        if (existence := existence_of(self._env, self._store, family)) is not None:
            yield Standard(f"{family.name}-exists", existence, True)
        twice, pairs = doubled(self._env, family, [each is INPUT for each in mode.signs])
        if wanted := self._equations(pairs, True):
            yield Standard(f"{family.name}-unique", Sequent(twice.premises, wanted), True)

    def _respect(self, family: Family) -> Iterator[Standard]:
        twice, pairs = doubled(self._env, family, [False] * len(self._env.telescope(family.symbol).products))
        before, after = twice.premises
        after.flexible = True
        if equations := self._equations(pairs, False):
            yield Standard(f"{family.name}-respects-eq", Sequent([before, *equations], [after]))

    def _absurdity(self, family: Family) -> Iterator[Standard]:
        """Only from an empty type that is frozen, as any other may be waiting for its constants."""
        env = self._env
        simple = [each for each in env.scope.symbols if each.is_family and each.constant.classifier is TYPE]
        empty = [each for each in simple if not each.clauses and not each.has_unknown_terms]
        void = next((each for each in empty if env.family(each).frozen_by is not None), None)
        count = len(env.telescope(family.symbol).products)
        if void is not None and count:
            wanted = self._derivation(family, self._arguments(family.symbol, list(range(count))), True)
            absurd = Meta("", None, App(void.constant, ()), False)
            yield Standard(f"{void.name}-{family.name}", Sequent([absurd], [wanted]))

    def _equivalence(self, family: Family) -> Iterator[Standard]:
        equality = self._equality_on(family)
        x, y, z = [Meta("", None, App(family.symbol.constant, ()), False) for _ in range(3)]
        given, wanted = self._equations([(x, y), (y, z)], False), self._equations([(y, x), (x, z)], True)
        if equality is not None and given:
            yield Standard(f"{equality.name}-sym", Sequent(given[:1], wanted[:1]))
            yield Standard(f"{equality.name}-trans", Sequent(given, wanted[1:]))

    def _congruence(self, rule: Symbol) -> Iterator[Standard]:
        everything = list(range(len(self._env.telescope(rule).products)))
        left, right = self._arguments(rule, everything), self._arguments(rule, everything)
        equality = self._equality_on(self._env.family(rule))
        sides = tuple(App(rule.constant, tuple(map(self._term, each))) for each in (left, right))
        for suffix, is_whole_wanted in (("cong", True), ("inj", False)):
            parts = self._equations(list(zip(left, right, strict=True)), not is_whole_wanted)
            if equality is not None and parts:
                whole = [Meta("", None, App(equality.symbol.constant, sides), is_whole_wanted)]
                sequent = Sequent(parts, whole) if is_whole_wanted else Sequent(whole, parts)
                yield Standard(f"{rule.name}-{suffix}", sequent)

    def _equations(self, pairs: list[tuple[Meta, Meta]], are_wanted: bool) -> list[Meta]:
        """One for each pair, or none if some pair has a function type or a dependent one."""
        equations: list[Meta] = []
        for pair in pairs:
            type_ = pair[0].closed_type()
            is_simple = isinstance(type_, App) and not type_.args
            equality = self._equality_on(self._env.family_of(type_)) if is_simple else None
            if equality is None:
                return []
            equations.append(self._derivation(equality, list(pair), are_wanted))
        return equations

    def _arguments(self, symbol: Symbol, given: list[int]) -> list[Meta]:
        return opened_family(self._store, self._env.type_of(symbol), given)

    def _derivation(self, family: Family, indices: list[Meta], is_wanted: bool) -> Meta:
        return Meta("", None, App(family.symbol.constant, tuple(map(self._term, indices))), is_wanted)

    def _term(self, variable: Meta) -> Term:
        return as_term(self._env.rewriter, variable)

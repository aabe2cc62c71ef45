"""Seeded changes to one place in a statement or a body, which keep it simply typed.

The terms changed are those with definitions unfolded. Unfolding can discard an argument, and
with it a change that only the kernel would then see.
"""

from __future__ import annotations

from bisect import bisect_left
from random import Random
from typing import Final, final

from lf.kernel.terms import TYPE, App, Lam, Pi, Term, Var, variable
from translate.encode.definitions import Entry, Unfolded
from translate.encode.sizes import Sizes
from translate.mutate.sorts import Sort, Sorts, expanded

_ATTEMPTS_PER_MUTANT: Final = 40
_SHARE_ACROSS_FAMILIES: Final = 0.25
_SHARE_OUT_OF_ORDER: Final = 0.04


@final
class Mutant:
    """A judgement like the entry's, to be decided against the constants before the entry.

    One that `may_mix_families` is perhaps not simply typed at the levels typed and compact.
    """

    def __init__(self, entry: Entry, classifier: Term, body: Term | None, change: str) -> None:
        self.may_mix_families = False
        self.entry = entry
        self.classifier = classifier
        self.body = body
        self.change = change


def make_mutants(signature: Unfolded, chosen: list[Entry], count: int, seed: int) -> list[Mutant]:
    """Distinct mutants of the chosen entries, in their order; fewer than `count` if no more are found.

    Some are simply typed only in that every object has the type `ltm`.
    """
    entries = [entry for entry in chosen if entry.body is not None or entry.classifier is not TYPE]
    if not entries or not count:
        return []
    definitions = [entry for entry in entries if entry.body is not None]
    random = Random(seed)
    within = _Mutator(signature, random, True)
    across = _Mutator(signature, random, False)
    found: dict[tuple[int, bool, tuple[int, ...], str], Mutant] = {}
    failures = 0
    while len(found) < count and failures < _ATTEMPTS_PER_MUTANT * (len(found) + 25):
        pool = definitions if definitions and random.random() < 0.5 else entries
        mutator = across if random.random() < _SHARE_ACROSS_FAMILIES else within
        mutant = mutator.mutate(pool[random.randrange(len(pool))])
        before = len(found)
        if mutant is not None:
            mutant.may_mix_families = mutator is across
            key = (mutant.entry.number, mutant.body is None, tuple(mutator.path), mutant.change)
            found.setdefault(key, mutant)
        failures += len(found) == before
    return sorted(found.values(), key=lambda mutant: mutant.entry.number)


def _number(entry: Entry) -> int:
    return entry.number


@final
class _Mutator:
    def __init__(self, signature: Unfolded, random: Random, by_family: bool) -> None:
        self._unchecked = signature.families.unchecked
        self._random = random
        self._sorts = Sorts(signature.entries, by_family)
        self._sizes = Sizes({})
        self._number = 0
        self._by_size = False
        self._context: list[Sort] = []
        self._names: list[str] = []
        self._change = ""
        self.path: list[int] = []

    def mutate(self, entry: Entry) -> Mutant | None:
        random = self._random
        self._number = entry.number
        # Most nodes are deep in implicit arguments, so half of the walks favour the top of the term.
        self._by_size = random.random() < 0.5
        self._context, self._names, self.path = [], [], []
        sort = self._sorts.of_constant[entry.constant]
        body = entry.body
        chance = random.random()
        if body is None or chance > 0.7:
            classifier = self._somewhere(entry.classifier, sort, 0)
            if classifier is None:
                return None
            return Mutant(entry, classifier, body if chance > 0.8 else None, "statement: " + self._change)
        if chance < _SHARE_OUT_OF_ORDER and entry.is_lemma and self._is_ordered(sort):
            return Mutant(entry, entry.classifier, expanded(entry.constant, sort), "body: cites itself")
        body = self._somewhere(body, sort, 0)
        return None if body is None else Mutant(entry, entry.classifier, body, "body: " + self._change)

    def _is_ordered(self, sort: Sort) -> bool:
        """Whether lemmas of this sort have a clause at every level, which knows when they can be used."""
        return self._sorts.by_family and sort.target not in self._unchecked

    def _somewhere(self, term: Term, sort: Sort, bound: int) -> Term | None:
        """The term changed at one place. If it is a λ, it lies under `bound` of its sort's binders."""
        if isinstance(term, Lam):
            self._bind(term.name, sort.arguments[bound])
            body = self._somewhere(term.body, sort, bound + 1)
            return None if body is None else Lam(term.name, body)
        if isinstance(term, Pi):
            return self._in_product(term, sort)
        if term is TYPE:
            return None
        own = self._sorts.of_constant[term.head] if isinstance(term, App) else self._context[-1 - term.index]
        position = self._choose_part(term.args, 1)
        if position < 0:
            return self._here(term, own)
        arg = self._somewhere(term.args[position], own.arguments[position], 0)
        if arg is None:
            return None
        args = list(term.args)
        args[position] = arg
        return _with_arguments(term, args)

    def _in_product(self, product: Pi, sort: Sort) -> Term | None:
        if self._choose_part((product.domain, product.body), 0) == 0:
            domain = self._somewhere(product.domain, sort, 0)
            return None if domain is None else Pi(product.name, domain, product.body, product.binds)
        if product.binds:
            self._bind(product.name, self._sorts.of(product.domain))
        body = self._somewhere(product.body, sort, 0)
        return None if body is None else Pi(product.name, product.domain, body, product.binds)

    def _bind(self, name: str, sort: Sort) -> None:
        self._context.append(sort)
        self._names.append(name or "_")

    def _choose_part(self, parts: tuple[Term, ...], own_weight: int) -> int:
        """The position of a part, or -1 for the node itself."""
        by_size = self._by_size or own_weight == 0
        weights = [self._sizes.of(part) if by_size else 1 for part in parts]
        target = self._random.randrange(sum(weights) + own_weight)
        for position, weight in enumerate(weights):
            target -= weight
            if target < 0:
                self.path.append(position)
                return position
        return -1

    def _here(self, term: App | Var, own: Sort) -> Term | None:
        is_family = own.target is TYPE.head
        kinds = [0, 1] if is_family else [0, 1, 2, 3, 4]
        self._random.shuffle(kinds)
        base = self._sorts.function((), own.target)
        for kind in kinds:
            if kind == 0:
                changed = self._swapped(term, own)
            elif kind == 1:
                changed = None if is_family and self._sorts.by_family else self._other_head(term, own)
            elif kind == 2:
                changed = self._leaf(term, base)
            elif kind == 3:
                changed = self._unwrapped(term, own, base)
            else:
                changed = self._wrapped(term, base)
            if changed is not None:
                return changed
        return None

    def _name(self, term: App | Var) -> str:
        return term.head.name if isinstance(term, App) else self._names[-1 - term.index]

    def _some_head(self, sort: Sort, args: tuple[Term, ...]) -> App | Var | None:
        """A variable or an earlier constant of the sort, applied; now and then a later lemma."""
        random = self._random
        indices = [index for index, each in enumerate(reversed(self._context)) if each is sort]
        earlier = bisect_left(sort.entries, self._number, key=_number)
        if earlier < len(sort.entries) and random.random() < _SHARE_OUT_OF_ORDER and self._is_ordered(sort):
            later = sort.entries[random.randrange(earlier, len(sort.entries))]
            if later.is_lemma:
                return App(later.constant, args)
        if indices and (not earlier or random.random() < 0.7):
            index = indices[random.randrange(len(indices))]
            return Var(index, args) if args else variable(index)
        return App(sort.entries[random.randrange(earlier)].constant, args) if earlier else None

    def _other_head(self, term: App | Var, own: Sort) -> Term | None:
        other = self._some_head(own, term.args)
        if other is None or _same(other, term):
            return None
        self._change = f"{self._name(other)} for {self._name(term)}"
        return other

    def _leaf(self, term: App | Var, base: Sort) -> Term | None:
        leaf = self._some_head(base, ()) if term.args else None
        if leaf is not None:
            self._change = f"{self._name(leaf)} for an application of {self._name(term)}"
        return leaf

    def _wrapped(self, term: App | Var, base: Sort) -> Term | None:
        wrapped = self._some_head(self._sorts.function((base,), base.target), (term,))
        if wrapped is not None:
            self._change = f"{self._name(wrapped)} applied to {self._name(term)}"
        return wrapped

    def _unwrapped(self, term: App | Var, own: Sort, base: Sort) -> Term | None:
        positions = [position for position, each in enumerate(own.arguments) if each is base]
        if not positions:
            return None
        position = positions[self._random.randrange(len(positions))]
        self._change = f"{self._name(term)} replaced by its argument {position + 1}"
        return term.args[position]

    def _swapped(self, term: App | Var, own: Sort) -> Term | None:
        args = list(term.args)
        if len(args) < 2:
            return None
        first = self._random.randrange(len(args))
        others = [place for place, each in enumerate(own.arguments) if each is own.arguments[first]]
        others.remove(first)
        if not others:
            return None
        second = others[self._random.randrange(len(others))]
        if _same(args[first], args[second]):
            return None
        args[first], args[second] = args[second], args[first]
        low, high = min(first, second) + 1, max(first, second) + 1
        self._change = f"arguments {low} and {high} of {self._name(term)} swapped"
        return _with_arguments(term, args)


def _with_arguments(term: App | Var, args: list[Term]) -> Term:
    return App(term.head, tuple(args)) if isinstance(term, App) else Var(term.index, tuple(args))


def _same(left: Term, right: Term) -> bool:
    """As written: no lemma is unfolded."""
    if left is right:
        return True
    if isinstance(left, Lam) and isinstance(right, Lam):
        return _same(left.body, right.body)
    if isinstance(left, App) and isinstance(right, App) and left.head is right.head:
        return _all_same(left.args, right.args)
    if isinstance(left, Var) and isinstance(right, Var) and left.index == right.index:
        return _all_same(left.args, right.args)
    return False


def _all_same(lefts: tuple[Term, ...], rights: tuple[Term, ...]) -> bool:
    for left, right in zip(lefts, rights, strict=True):
        if not _same(left, right):
            return False
    return True

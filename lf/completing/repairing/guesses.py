"""Guesses at how a constant has changed since a statement was written, the likeliest first.

The old rules are not known. A guess says which old argument each new one is; its cost, how unlikely it is.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from difflib import SequenceMatcher
from heapq import heappop, heappush, nsmallest
from itertools import combinations, islice, permutations

from lf.completing.repairing.anatomy import Anatomy, Changes, Rewrite, Role, Use, blanked
from lf.kernel.terms import TYPE, Pi
from lf.meta.environment import Environment
from lf.syntax.scope import Symbol

Slots = tuple[int | None, ...]  # None is an argument that has to be found

_SWAP = 1.0
_MOVE = 1.4
_REPLACED = 2.0
_SHUFFLE = 2.5
_ALL_REPLACED = 3.5
_GONE = 1.2  # a name is not declared, and no other has taken its place
_KNOWN = 0.1  # the same change has mended another statement
_EXPANDED = 0.5  # a use lacks arguments because it is a function
_STILL_USED = 1.5  # times the share of the statements with that name that still check
_FAMILY = 0.5  # theorems are restated less often than rules
_ANOTHER = 1.5  # something else in the statement is plainly out of date
_MOST_SHUFFLED = 4
_MOST_ALIGNMENTS = 40
_MOST_NAMES = 12
_NEARLY = 0.8  # of two names, by difflib's ratio
_ALIKE = 0.6


@dataclass(frozen=True)
class Guess:
    """`old`, which took `count` arguments, is now `new`, by this `name`, and takes them in these `slots`."""

    old: str
    count: int
    new: Symbol
    name: str
    slots: Slots

    @property
    def is_lossless(self) -> bool:
        """Whether all that was written is kept, as far as there is room for it."""
        return sum(each is not None for each in self.slots) == min(self.count, len(self.slots))

    @property
    def is_forced(self) -> bool:
        """Whether the constant plainly takes another number of arguments."""
        return self.old == self.name and self.count != len(self.slots)

    def __str__(self) -> str:
        if self.old != self.name:
            return f"`{self.old}` is now `{self.name}`"
        arity = len(self.slots)
        if self.count != arity:
            return f"`{self.old}` takes {arity} argument{'s' * (arity != 1)}, not {self.count}"
        if not self.is_lossless:
            return f"an argument of `{self.old}` no longer fits"
        return f"`{self.old}` takes its arguments in another order"


@dataclass
class Evidence:
    """How many statements mention each name, how many of those are `broken`, and the guesses that worked."""

    mentions: Counter[str] = field(default_factory=Counter)
    broken: Counter[str] = field(default_factory=Counter)
    learnt: set[tuple[str, int, str, Slots]] = field(default_factory=set)
    gone: set[str] = field(default_factory=set)  # the rules whose cases have been deleted
    _new: set[str] = field(default_factory=set)

    def is_new(self, name: str) -> bool:
        """Whether nothing but the repair has used the name."""
        self._new.update([name] * (not self.mentions[name]))
        return name in self._new

    def is_named(self, label: str) -> bool:
        """Whether some text may use the clause with this label."""
        return any(map(str.isalnum, label)) and self.mentions[label] > 0

    def is_used(self, name: str) -> bool:
        """Whether a statement that still checks mentions it."""
        return self.mentions[name] > self.broken[name]

    def learn(self, guesses: tuple[Guess, ...]) -> None:
        self.learnt.update((each.old, each.count, each.name, each.slots) for each in guesses)

    def is_learnt(self, guess: Guess) -> bool:
        return (guess.old, guess.count, guess.name, guess.slots) in self.learnt


class Guesser:
    def __init__(self, env: Environment, anatomy: Anatomy, evidence: Evidence) -> None:
        self._env = env
        self.anatomy = anatomy
        self._evidence = evidence
        self._uses: dict[str, list[Use]] = {}
        for use in anatomy.uses:
            if use.symbol is not None or anatomy.is_unknown(use):
                self._uses.setdefault(use.name.text, []).append(use)
        self._is_explained = any(
            use.symbol is None or len(use.args) > anatomy.arity(use.symbol)
            for uses in self._uses.values()
            for use in uses
        )

    def combinations(self) -> Iterator[tuple[float, tuple[Guess, ...]]]:
        """With at most one guess for each name, by their total cost. The first may well be empty."""
        choices = [sorted(self._choices(each), key=lambda it: it[0]) for each in self._uses.values()]
        queue = [(sum(each[0][0] for each in choices), (0,) * len(choices), 0)]
        while queue:
            cost, picks, first = heappop(queue)
            picked = [each[pick][1] for each, pick in zip(choices, picks, strict=True)]
            yield cost, tuple(each for each in picked if each is not None)
            for number in range(first, len(choices)):
                each, pick = choices[number], picks[number]
                if pick + 1 < len(each):
                    following = (*picks[:number], pick + 1, *picks[number + 1 :])
                    heappush(queue, (cost + each[pick + 1][0] - each[pick][0], following, number))

    def changes(self, guesses: tuple[Guess, ...]) -> list[Changes]:
        """A new argument is a `_`, as is a term whose rule is gone. If only one constant can be that
        argument, it is tried first."""
        ways: list[Changes] = []
        gone = blanked(each.node for each in self.gone(guesses) if each.role in (Role.BUILT, Role.RETURNED))
        for blank in ({Role.CASE, Role.RETURNED}, set(), set(Role)):
            changes = {
                use.node: self.rewrite(guess, use.role in blank)
                for guess in guesses
                for use in self._uses[guess.old]
                if len(use.args) <= guess.count
            }
            ways += [] if {**changes, **gone} in ways else [{**changes, **gone}]
        return ways

    def gone(self, guesses: tuple[Guess, ...]) -> list[Use]:
        renamed = {each.old for each in guesses}
        return [
            it for name, uses in self._uses.items() if name not in renamed for it in uses if not it.symbol
        ]

    def other_orders(self, guesses: tuple[Guess, ...]) -> Iterator[tuple[Guess, ...]]:
        for number, guess in enumerate(guesses):
            for _, slots in arrangements(guess.count, len(guess.slots)) if guess.is_lossless else []:
                if slots != guess.slots and set(slots) == set(guess.slots):
                    yield (*guesses[:number], replace(guess, slots=slots), *guesses[number + 1 :])

    def rewrite(self, guess: Guess, is_blank: bool) -> Rewrite:
        slots = [
            slot if slot is not None else "_" if is_blank else self._only_term(guess.new, number)
            for number, slot in enumerate(guess.slots)
        ]
        return Rewrite(guess.name, guess.count, tuple(slots))

    def renamings(self, use: Use) -> list[tuple[float, Symbol]]:
        """For a name that is gone: the constants that nothing uses yet, and those with nearly that name."""
        old, scope = use.name.text, self._env.scope
        alike = [
            each
            for each in scope.symbols
            if scope.is_visible(each) and each.is_family == (use.role is Role.JUDGEMENT) and each.name != "-"
        ]
        matcher, scored = SequenceMatcher(None, "", old), []
        for symbol in alike:
            matcher.set_seq1(symbol.name)
            # A theorem is mentioned by its own clauses, whether or not it is called.
            is_new = self._evidence.is_new(symbol.name)
            if is_new or symbol.is_family or matcher.quick_ratio() >= _NEARLY:
                likeness = matcher.ratio()
                fits = (is_new or symbol.is_family) and self.anatomy.arity(symbol) == len(use.args)
                if fits or likeness >= (_ALIKE if is_new else _NEARLY):
                    is_clause = not symbol.is_family and self._env.family(symbol).total
                    scored.append((1.0 + (not is_new) + is_clause / 2 - likeness, symbol))
        return nsmallest(_MOST_NAMES, scored, key=lambda each: each[0])

    def _choices(self, uses: list[Use]) -> Iterator[tuple[float, Guess | None]]:
        use, evidence = uses[0], self._evidence
        name, written = use.name.text, max(len(each.args) for each in uses)
        if use.symbol is None:
            yield _GONE, None
            for cost, symbol in self.renamings(use):
                arity = self.anatomy.arity(symbol)
                for more, slots in arrangements(written, arity):
                    yield self._priced(
                        cost + more + _REPLACED * (arity != written), name, written, symbol, slots
                    )
            return
        arity = self.anatomy.arity(use.symbol)
        fewest = min(len(each.args) for each in uses)
        is_function = use.role is not Role.JUDGEMENT
        yield (0.0 if fewest == written == arity else 0.3 if written <= arity and is_function else 9.0), None
        doubt = _STILL_USED * (1 - evidence.broken[name] / max(evidence.mentions[name], 1))
        doubt += _FAMILY * use.symbol.is_family + _ANOTHER * self._is_explained
        counts = {written, *[each for each in (arity - 1, arity) if each > written and is_function]}
        counts |= {count for old, count, _, _ in evidence.learnt if old == name and count > written}
        for count in sorted(counts):
            for cost, slots in arrangements(count, arity):
                is_salvage = use.symbol.is_family and count == arity and None in slots
                if (cost or count != arity) and not is_salvage:
                    cost += _EXPANDED * (count > written) + doubt * (count == arity)
                    yield self._priced(cost, name, count, use.symbol, slots)

    def _priced(self, cost: float, old: str, count: int, new: Symbol, slots: Slots) -> tuple[float, Guess]:
        guess = Guess(old, count, new, old if self._env.scope.find(old) is new else new.name, slots)
        if self._evidence.is_learnt(guess):
            return min(cost, _KNOWN) - _KNOWN * (count != len(slots)), guess
        return cost, guess

    def _only_term(self, symbol: Symbol, number: int) -> str:
        env = self._env
        domain = env.telescope(symbol).products[symbol.implicit + number].domain
        rules = env.family_of(domain).symbol.clauses
        if isinstance(domain, Pi) or len(rules) != 1 or self.anatomy.arity(rules[0]):
            return "_"
        return rules[0].name if env.scope.is_visible(rules[0]) else "_"


def is_about_derivations(guess: Guess) -> bool:
    """Whether it is a rule that has changed, rather than the syntax or a judgement."""
    return not guess.new.is_family and guess.new.family.constant.classifier is not TYPE


def arrangements(count: int, arity: int) -> list[tuple[float, Slots]]:
    """From `count` old arguments to `arity` new ones."""
    found: dict[Slots, float] = {}

    def offer(slots: list[int | None] | Slots, cost: float) -> None:
        found[tuple(slots)] = min(cost, found.get(tuple(slots), cost))

    for slots in islice(_alignments(count, arity), _MOST_ALIGNMENTS):
        offer(slots, 0.0)
        for one, other in permutations(range(arity), 2):
            swapped, moved = list(slots), list(slots)
            swapped[one], swapped[other] = slots[other], slots[one]
            moved.insert(other, moved.pop(one))
            offer(swapped, _SWAP)
            offer(moved, _MOVE)
        for one in range(arity):
            offer([*slots[:one], None, *slots[one + 1 :]], _REPLACED)
        for shuffled in permutations(slots) if arity <= _MOST_SHUFFLED else [slots[::-1]]:
            offer(shuffled, _SHUFFLE)
    offer([None] * arity, _ALL_REPLACED)
    return [(cost, slots) for slots, cost in found.items()]


def _alignments(count: int, arity: int) -> Iterator[Slots]:
    """Those that keep the order. A premise that is added after the last `<-` is the first argument."""
    if count >= arity:
        yield from combinations(range(count), arity)
        return
    for new in combinations(range(arity), arity - count):
        old = iter(range(count))
        yield tuple(None if each in new else next(old) for each in range(arity))

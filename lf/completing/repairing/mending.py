"""Mending one broken statement: its own text is the best hint at what it should now be."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from heapq import heappop, heappush
from itertools import chain, count, islice

from lf.completing.repairing.anatomy import Anatomy, Role
from lf.completing.repairing.damage import Sort, Written
from lf.completing.repairing.filling import QUICK_STEPS, Filler
from lf.completing.repairing.guesses import Evidence, Guess, Guesser, is_about_derivations
from lf.completing.repairing.inverting import inverted
from lf.completing.repairing.salvaging import Salvage, without_idle_premises
from lf.completing.repairing.workbench import Candidate, Workbench
from lf.meta.families import Family
from lf.prove.budget import Budget
from lf.prove.goal import Case
from lf.syntax.scope import Symbol

_MOST_GUESSES = 400
_DEAREST = 7.0
_UNFINISHED = 0.6  # added to the cost of a text that still lacks terms
_MOST_QUICK_SEARCHES = 5
_MOST_SALVAGED = 2

Guesses = tuple[Guess, ...]


@dataclass(frozen=True)
class Mend:
    """A statement's new `text`, which is empty if it is to go. The `lemmas` go before it."""

    text: str
    reason: str
    guesses: Guesses = ()
    lemmas: list[str] = field(default_factory=list)


def mend_outright(bench: Workbench, written: Written, evidence: Evidence) -> Mend | None:
    """A definition or a block. A definition with a type may be left with holes, for the prover."""
    anatomy = Anatomy(bench.env, written.text)
    guesser = Guesser(bench.env, anatomy, evidence)
    for _, guesses in _plausible(bench, guesser, written, evidence):
        for text in map(anatomy.changed, guesser.changes(guesses)) if guesses else []:
            if written.sort is Sort.BLOCK:
                is_right = bench.trial.block(text) is not None
            else:
                has_holes = text.count("_") > written.text.count("_")
                is_right = bench.read(text) is not None and (written.body is not None or not has_holes)
            if is_right:
                return Mend(text, _reason(guesses), guesses)
    return None


def _plausible(
    bench: Workbench, guesser: Guesser, written: Written, evidence: Evidence
) -> Iterator[tuple[float, Guesses]]:
    """Only a proof may lose what was written. Elsewhere a guess must not be able to turn a slip into
    a rule that was not meant, so it is about a rule, or has been borne out by a proof."""
    is_checked = written.sort is Sort.BLOCK or written.body is not None

    def is_allowed(guess: Guess) -> bool:
        if written.sort is Sort.PROOF:
            return True
        if not guess.is_lossless or not (is_about_derivations(guess) or guess.new.is_family and is_checked):
            return False
        is_shared = guess.old == guess.name and evidence.broken[guess.old] > 1
        return (
            is_checked
            or evidence.is_learnt(guess)
            or (guess.is_forced and not evidence.is_used(guess.old))
            or is_shared
        )

    for cost, guesses in islice(guesser.combinations(), _MOST_GUESSES):
        if cost > _DEAREST:
            return
        if guesser.gone(guesses) and written.sort is not Sort.PROOF and written.body is None:
            continue
        if all(is_allowed(each) and bench.is_before(each.new, written.place) for each in guesses):
            yield cost, guesses


def most_general(
    bench: Workbench, guesser: Guesser, clause: Candidate, guesses: Guesses
) -> tuple[Candidate, Guesses]:
    """Of three arguments or more, several orders may check. In a wrong one the clause covers less."""

    def merit(each: tuple[Candidate, Guesses]) -> tuple[bool, int]:
        return bench.is_faithful(each[0]), bench.generality(each[0].symbol)

    rivals = [(clause, guesses)]
    for others in guesser.other_orders(guesses):
        rival = bench.read(guesser.anatomy.changed(guesser.changes(others)[0]))
        rivals += [(rival, others)] if rival is not None and bench.passes(rival.symbol) else []
    return max(rivals, key=merit) if rivals[1:] else rivals[0]


class ClauseMender:
    """`sound` are the clauses of the family that are not broken.

    A `long_budget` is for a search that may invent lemmas; there is none once too many have failed.
    """

    def __init__(
        self,
        bench: Workbench,
        written: Written,
        family: Family,
        sound: list[Symbol],
        evidence: Evidence,
        taken: set[str],
        long_budget: Callable[[], Budget | None],
    ) -> None:
        self._bench = bench
        self._written = written
        self._family = family
        self._sound = sound
        self._evidence = evidence
        self._long_budget = long_budget
        self._anatomy = anatomy = Anatomy(bench.env, written.text)
        self._guesser = Guesser(bench.env, anatomy, evidence)
        self._filler = Filler(bench, family, written.place, taken)
        # A total family needs a clause for each case that is left; a mere rule goes with any of its parts.
        cases = [each for each in anatomy.uses if each.role is Role.CASE or not family.total]
        self._gone = [each.name.text for each in cases if anatomy.is_unknown(each)]
        self._failures = 0  # of searches
        self._has_invented = False
        self._narrow: list[tuple[int, Candidate, Guesses]] = []  # they pass, but say less than they seem to

    @cached_property
    def _missing(self) -> list[Case]:
        return self._bench.missing(self._family, self._sound) if self._family.total else []

    def mend(self) -> Mend | None:
        if self._gone and self._family.total and not self._missing:
            return self._deletion()
        mend = self._inverted() or self._rearranged() or self._salvaged()
        if mend is None and self._narrow:
            _, clause, guesses = max(self._narrow, key=lambda each: each[0])
            mend = Mend(clause.text, self._reason(guesses), guesses)
        is_sure = self._written.sort is Sort.PROOF or self._evidence.gone.intersection(self._gone)
        return mend or (self._deletion() if self._gone and is_sure else None)

    def _deletion(self) -> Mend:
        self._evidence.gone.update(self._gone)
        return Mend("", f"`{self._gone[0]}` is gone")

    def _rearranged(self) -> Mend | None:
        """Texts that lack terms wait for a little, as a dearer guess may need no search."""
        waiting: list[tuple[float, int, Candidate, Guesses]] = []
        numbers = count()
        for cost, guesses in chain(self._guesses(), [(2 * _DEAREST, None)]):
            while waiting and waiting[0][0] <= cost and self._failures < _MOST_QUICK_SEARCHES:
                _, _, clause, earlier = heappop(waiting)
                if (mend := self._filled(clause, earlier) or self._with_lemmas(clause, earlier)) is not None:
                    return mend
            for changes in [] if guesses is None else self._guesser.changes(guesses):
                candidate = self._bench.read(self._anatomy.changed(changes))
                if candidate is None or guesses is None or not self._is_wanted(candidate):
                    break
                if self._is_idle(candidate, guesses):
                    break
                passes = self._bench.passes(candidate.symbol) and candidate.text != self._written.text
                if not self._is_general(candidate, guesses):
                    if passes and all(it.is_lossless for it in guesses) and self._bench.is_special(candidate):
                        self._narrow.append((self._bench.generality(candidate.symbol), candidate, guesses))
                    break
                if passes:
                    candidate, guesses = most_general(self._bench, self._guesser, candidate, guesses)
                    return Mend(candidate.text, self._reason(guesses), guesses)
                heappush(waiting, (cost + _UNFINISHED, next(numbers), candidate, guesses))
        return None

    def _guesses(self) -> Iterator[tuple[float, Guesses]]:
        return _plausible(self._bench, self._guesser, self._written, self._evidence)

    def _is_wanted(self, clause: Candidate) -> bool:
        """A rule that is gone has been renamed only if the new one lacks this clause."""
        is_own = clause.symbol.family is self._family.symbol
        return is_own and (
            not self._gone or not self._family.total or self._bench.meets(clause.symbol, self._missing)
        )

    def _is_idle(self, clause: Candidate, guesses: Guesses) -> bool:
        """Whether a mere guess has turned it into a case that another clause has."""
        is_guess = any(not it.is_forced and not self._evidence.is_learnt(it) for it in guesses)
        return is_guess and self._family.total and self._bench.is_covered(clause.symbol, self._sound)

    def _is_general(self, clause: Candidate, guesses: Guesses) -> bool:
        """An author may leave it to the outputs to say which case a clause is for."""
        bench = self._bench
        if bench.is_faithful(clause) or bench.settles(clause.symbol, self._missing):
            return True
        return bool(guesses) and all(
            each.is_lossless and (self._evidence.is_learnt(each) or each.count < len(each.slots))
            for each in guesses
        )

    def _filled(self, clause: Candidate, guesses: Guesses, budget: Budget | None = None) -> Mend | None:
        if self._family.mode is None or (self._written.sort is not Sort.PROOF and not guesses):
            return None
        filled = self._filler.fill(clause, budget or Budget(steps=QUICK_STEPS), budget is not None)
        if filled is None or filled.clause.text == self._written.text:
            self._failures += 1
            return None
        if filled.lemmas and not _has_new_arguments(guesses) and self._is_easy:
            return None
        return Mend(filled.clause.text, self._reason(guesses), guesses, filled.lemmas)

    @cached_property
    def _is_easy(self) -> bool:
        """Whether the prover, which may split the inputs, needs no new lemma for any missing case."""
        is_redone = self._written.sort is Sort.PROOF and not self._evidence.is_named(self._written.label)
        return is_redone and all(self._filler.needs_no_lemma(each) for each in self._missing)

    def _reason(self, guesses: Guesses) -> str:
        gone = dict.fromkeys(f"`{each.name.text}` is gone" for each in self._guesser.gone(guesses))
        return "; ".join(filter(None, [_reason(guesses), *gone]))

    def _salvaged(self) -> Mend | None:
        if self._written.sort is not Sort.PROOF:
            return None
        for guesses, salvage in islice(self._salvages(), _MOST_SALVAGED):
            for clause in salvage.versions(self._written.fault - self._written.place.start):
                if (mend := self._filled(clause, guesses)) is not None:
                    filled = None if mend.lemmas else self._bench.read(mend.text)
                    text = mend.text if filled is None else without_idle_premises(self._bench, filled).text
                    return Mend(text, mend.reason, (), mend.lemmas)
        return None

    def _salvages(self) -> Iterator[tuple[Guesses, Salvage]]:
        """After the likeliest guesses under which the clause's inputs make sense."""
        for _, guesses in islice(self._guesses(), _MOST_GUESSES // 10):
            salvage = Salvage(self._bench, self._anatomy, self._guesser.changes(guesses)[-1])
            if salvage.case is not None and self._is_wanted(salvage.case):
                yield guesses, salvage

    def _with_lemmas(self, clause: Candidate, guesses: Guesses) -> Mend | None:
        """Once, and only for the new arguments of a rule. Otherwise the prover does better from the start."""
        if self._has_invented or not _has_new_arguments(guesses):
            return None
        self._has_invented, budget = True, self._long_budget()
        return None if budget is None else self._filled(clause, guesses, budget)

    def _inverted(self) -> Mend | None:
        written = self._written
        clause = self._bench.read(written.text) if written.fault >= 0 and written.sort is Sort.PROOF else None
        if clause is None or not self._bench.is_faithful(clause):
            return None
        filled = inverted(self._bench, self._filler, clause, written.fault - written.place.start)
        return Mend(filled.clause.text, "a premise has more outputs", (), filled.lemmas) if filled else None


def _has_new_arguments(guesses: Guesses) -> bool:
    return any(each.count < len(each.slots) for each in guesses)


def _reason(guesses: Guesses) -> str:
    return "; ".join(map(str, guesses))

"""Tries new texts for the clauses of one family, once its last directive has been read."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from lf.completing.repairing.anatomy import Anatomy, Changes, blanked, dropped
from lf.elaborate.store import Store
from lf.elaborate.unifier import Unifier
from lf.elaborate.variables import variables_in
from lf.elaborate.walks import constants_of
from lf.kernel.terms import LimitExceeded, Term
from lf.loading.pipeline import Pipeline
from lf.meta.families import Family
from lf.meta.groundness import Question, check_modes
from lf.meta.termination import check_termination
from lf.prove.goal import Case, overlap
from lf.prove.landmarks import Landmarks
from lf.prove.write.lemmas import WORD
from lf.prove.write.sites import opened
from lf.prove.write.trial import Trial, input_positions
from lf.syntax.scope import Block, Place, Symbol, UsesFailed
from lf.syntax.source import SourceError


@dataclass(frozen=True)
class Candidate:
    """A text that is well typed, with its constant."""

    text: str
    symbol: Symbol


class Workbench:
    """The `trial` is open, so all that is declared here goes again."""

    def __init__(self, pipeline: Pipeline, landmarks: Landmarks, trial: Trial) -> None:
        self.pipeline = pipeline
        self.landmarks = landmarks
        self.trial = trial
        self.env = trial.env
        self.tries = 0

    @contextmanager
    def at(self, place: Place) -> Iterator[None]:
        """The names in the statement at that place mean what they meant there."""
        scope = self.env.scope
        with scope.overlay():
            for word in dict.fromkeys(WORD.findall(place.source.text[place.start : place.end])):
                meaning = scope.meaning(word)
                if isinstance(meaning, Symbol | Block) and not self.is_before(meaning, place):
                    self._restore(word, place)
            yield

    def _restore(self, name: str, place: Place) -> None:
        scope = self.env.scope
        earlier = [each for each in scope.symbols if each.name == name and self.is_before(each, place)]
        if not earlier:
            scope.unbind(name)
            return
        scope.bind(name, earlier[-1])
        if earlier[-1].fixity is not None:
            scope.read_as_operator(name, earlier[-1].fixity)

    def is_before(self, symbol: Symbol | Block, place: Place) -> bool:
        landmarks = self.landmarks
        is_in_text = symbol.place.source in landmarks.sources
        return not is_in_text or landmarks.order(symbol.place) < landmarks.order(place)

    def read(self, text: str) -> Candidate | None:
        self.tries += 1
        self.env.rewriter.steps_left = self.env.rewriter.budget
        symbol = self.trial.declaration(text)
        return None if symbol is None else Candidate(text, symbol)

    def passes(self, symbol: Symbol) -> bool:
        """Whether the clause keeps the directives of its family, coverage apart."""
        env, family = self.env, self.env.family(symbol)
        if family.total and family.worlds is not None:
            return self.trial.is_total_clause(symbol)
        try:
            if family.mode is not None:
                check_modes(env, env.clause(symbol), Question.GROUND)
            if family.termination is not None:
                check_termination(env, env.clause(symbol))
        except (SourceError, UsesFailed, LimitExceeded):
            return False
        return True

    def inputs(self, symbol: Symbol) -> list[Term]:
        clause = opened(self.env, symbol)
        moded = clause.family.mode is not None
        return [clause.head.args[each] for each in input_positions(clause.family)] if moded else []

    def generality(self, symbol: Symbol) -> int:
        return len(variables_in(Store(self.env.rewriter), self.inputs(symbol)))

    def is_faithful(self, candidate: Candidate) -> bool:
        """Whether it covers all that its inputs seem to. With its arguments in a wrong order a clause
        is often well typed still, as reconstruction makes their indices the same."""
        if self.env.family(candidate.symbol).mode is None:
            return True
        case = self._case_of(candidate)
        return case is None or self.trial.covers(candidate.symbol, self.inputs(case.symbol))

    def is_special(self, candidate: Candidate) -> bool:
        """Whether the rest of it puts a constructor in its inputs, as an author may mean it to."""
        case = self._case_of(candidate) or candidate
        return set(constants_of(self.inputs(candidate.symbol))) > set(constants_of(self.inputs(case.symbol)))

    def _case_of(self, candidate: Candidate) -> Candidate | None:
        anatomy = Anatomy(self.env, candidate.text)
        return self.read(anatomy.changed(only_the_case(anatomy)))

    def missing(self, family: Family, clauses: list[Symbol]) -> list[Case]:
        try:
            return self.trial.missing_cases(family, clauses)
        except LimitExceeded:
            return []

    def meets(self, symbol: Symbol, cases: list[Case]) -> bool:
        """Whether the clause covers some part of one of the cases."""
        inputs, unifier = self.inputs(symbol), Unifier(self.env.rewriter)
        return any(overlap(unifier, inputs, each.inputs) for each in cases)

    def settles(self, symbol: Symbol, cases: list[Case]) -> bool:
        return any(self.trial.covers(symbol, each.inputs) for each in cases)

    def is_covered(self, symbol: Symbol, others: list[Symbol]) -> bool:
        inputs = self.inputs(symbol)
        return any(self.trial.covers(each, inputs) for each in others)


def only_the_case(anatomy: Anatomy) -> Changes:
    """No premises, and a `_` for each output."""
    return {**dropped(anatomy.premises), **blanked(anatomy.outputs())}

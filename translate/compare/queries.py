"""Each query of a signature, with the answers of LF's search beside those of each engine."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field
from itertools import islice
from typing import Final, NamedTuple

from lf.elaborate.metas import new_meta
from lf.kernel.terms import LimitExceeded, Pi, Term
from lf.search.display import Display
from lf.search.searcher import Search, Searcher
from lf.syntax.scope import Scope
from lf.syntax.tree import Sort
from translate.compare.comparison import Settings
from translate.compare.judges import AGREE, DISAGREE
from translate.encode.definitions import Unfolded
from translate.encode.search import Question, SearchTranslation
from translate.encode.style import Style
from translate.engines.engine import UNDECIDED, Event, Reply, clock
from translate.queries.answers import Answer, AnswerReader, Refused, answer_key, answer_text, restored_text
from translate.queries.goals import Goal, Query

BY_DESIGN: Final = "by design"
LEFT_OUT: Final = "left out"
_OUTSIDE_PATTERNS: Final = (
    "it meets equations outside the pattern fragment, which each side puts off its own way"
)


class Found(NamedTuple):
    """An answer has terms unless it is conditional, or `fault` says why the kernel does not accept it."""

    text: str
    answer: Answer | None
    fault: str = ""


@dataclass
class Side:
    """What one search found. `stopped` says why it ended, unless it had all the answers or enough."""

    found: list[Found] = field(default_factory=list)
    stopped: str = ""
    has_delayed: bool = False  # as far as it tells
    steps: int | None = None
    seconds: float = 0.0
    keys: list[object] = field(default_factory=list)

    def to_json(self) -> dict[str, object]:
        side: dict[str, object] = {"answers": [each.text for each in self.found], "steps": self.steps}
        side["seconds"] = self.seconds
        faults = {str(number): each.fault for number, each in enumerate(self.found, 1) if each.fault}
        return (
            side
            | ({"stopped": self.stopped} if self.stopped else {})
            | ({"refused": faults} if faults else {})
        )


class Verdict(NamedTuple):
    outcome: str
    reason: str = ""


@dataclass
class QueryRow:
    """`sides` has `lf` first, and then each engine by its key."""

    query: Query
    sides: dict[str, Side] = field(default_factory=dict)

    def against(self, key: str) -> Verdict:
        """How an engine's answers stand to LF's."""
        lf, other = self.sides["lf"], self.sides[key]
        difference = _difference(lf, other)
        if not difference and not lf.stopped and not other.stopped:
            return Verdict(AGREE)
        if self.query.caveat:
            return Verdict(BY_DESIGN, self.query.caveat)
        if lf.has_delayed or other.has_delayed or self.sides["lprolog"].has_delayed:
            return Verdict(BY_DESIGN, _OUTSIDE_PATTERNS)
        return (
            Verdict(DISAGREE, difference) if difference else Verdict(UNDECIDED, other.stopped or lf.stopped)
        )

    @property
    def outcome(self) -> str:
        if self.query.goal is None:
            return LEFT_OUT
        outcomes = {self.against(key).outcome for key in self.sides if key != "lf"}
        return next((each for each in (DISAGREE, UNDECIDED, BY_DESIGN) if each in outcomes), AGREE)

    def to_json(self) -> dict[str, object]:
        query = self.query
        row: dict[str, object] = {"query": query.text, "place": str(query.place), "outcome": self.outcome}
        for key, side in self.sides.items():
            verdict = (
                {}
                if key == "lf"
                else {name: text for name, text in self.against(key)._asdict().items() if text}
            )
            row[key] = side.to_json() | verdict
        return row | ({"reason": query.left_out} if query.left_out else {})


def _difference(lf: Side, other: Side) -> str:
    """The first, if there is one. A side that was stopped is not blamed for the answers that it lacks."""
    for number, (mine, theirs) in enumerate(zip(lf.keys, other.keys, strict=False), 1):
        if mine is None or mine != theirs:
            if fault := other.found[number - 1].fault:
                return f"answer {number} is refused: {fault}"
            is_reordered = len(lf.keys) == len(other.keys) and set(lf.keys) == set(other.keys)
            return "the answers come in another order" if is_reordered else f"answer {number} is not LF's"
    if len(lf.keys) > len(other.keys) and not other.stopped:
        return f"only LF finds an answer {len(other.keys) + 1}"
    if len(lf.keys) < len(other.keys) and not lf.stopped:
        return f"LF finds no answer {len(lf.keys) + 1}"
    return ""


def search_in_lf(searcher: Searcher, query: Query) -> QueryRow:
    """To be called while the load pauses after the query. Proofs are built, as the engines build theirs."""
    goal = query.goal
    if goal is None:
        return QueryRow(query)
    start, end = query.place.start, query.place.end
    elaborator = searcher.elaborator(start, end)
    unifier, type_ = elaborator.unifier, goal.classifier
    unknowns: list[Term] = []
    for _ in range(goal.unknowns):
        assert isinstance(type_, Pi)
        domain = unifier.rewriter.substitute(type_.domain, unknowns)
        unknowns.append(new_meta(unifier.rewriter, None, domain, type_.name))
        type_ = type_.body
    side = Side()
    type_ = unifier.rewriter.substitute(type_, unknowns)
    with Search(searcher, elaborator, Sort(start, end), type_, "D", False) as search:
        try:
            while len(side.found) < query.wanted and _timed_next(search, side):
                side.has_delayed |= search.is_conditional
                answer = Answer([unifier.resolve(each) for each in unknowns], unifier.resolve(search.proof()))
                names = [each.name for each in goal.shown]
                text = answer_text(goal, answer, Display(searcher.scope, unifier, names).value)
                side.found.append(Found(text, None if search.is_conditional else answer))
        except LimitExceeded as limit:
            side.stopped = "LF: " + str(limit).splitlines()[0]
        side.steps = search.steps
    return QueryRow(query, {"lf": side})


def _timed_next(search: Search, side: Side) -> bool:
    start = clock()
    try:
        return search.next()
    finally:
        side.seconds += clock() - start


def ask_engines(rows: list[QueryRow], scope: Scope, signature: Unfolded, settings: Settings) -> None:
    """Add each engine's side to the rows. May raise Refusal."""
    asked: list[tuple[QueryRow, Goal]] = []
    questions: list[Question] = []
    for row in rows:
        row.query, question = row.query.posed(signature)
        if row.query.goal is None or question is None:
            row.sides.clear()
        else:
            asked.append((row, row.query.goal))
            questions.append(question)
    for engine in settings.engines if asked else []:
        style = Style(has_proofs=settings.proofs)
        translation = SearchTranslation(signature, settings.level, engine.dialect, questions, style)
        reader = AnswerReader(signature, translation.encoding)
        program = translation.for_engine(questions)
        with engine.searching(program) as ask:
            for number, (row, goal) in enumerate(asked):
                with closing(ask(number, lambda: None)) as replies:
                    row.sides[engine.key] = _side(islice(replies, row.query.wanted), scope, goal, reader)
    for row, _ in asked:
        for side in row.sides.values():
            _add_keys(side, signature, settings.proofs)


def _side(replies: Iterator[Reply], scope: Scope, goal: Goal, reader: AnswerReader) -> Side:
    side = Side()
    for reply in replies:
        side.steps, side.seconds = reply.steps, reply.seconds
        side.has_delayed |= reply.has_delayed or bool(reply.equations)
        if reply.event is Event.STOPPED:
            side.stopped = reply.text
        elif reply.event is Event.ANSWER:
            try:
                answer = reader.answer(goal, reply.text)
                side.found.append(Found(restored_text(scope, goal, answer), answer))
            except Refused as refusal:
                side.found.append(Found(reply.text, None, str(refusal)))
            except LimitExceeded as limit:
                side.stopped = f"reading an answer back: {limit}"
                break
    return side


def _add_keys(side: Side, signature: Unfolded, has_proofs: bool) -> None:
    try:
        for _, answer, _ in side.found:
            if answer is not None:
                proof = signature.term(answer.proof) if has_proofs and answer.proof is not None else None
                answer = Answer(list(map(signature.term, answer.values)), proof, answer.open)
            side.keys.append(None if answer is None else answer_key(answer))
    except LimitExceeded as limit:
        side.stopped = f"comparing an answer: {limit}"

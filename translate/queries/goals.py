"""The goals of queries, closed over their unknowns, and the directives of a load that ask them."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Final, NamedTuple

from lf.elaborate.abstraction import Abstraction, CircularType
from lf.elaborate.walks import constants_of
from lf.kernel.constants import Constant
from lf.kernel.terms import App, Lam, LimitExceeded, Pi, Term
from lf.loading.pipeline import Pipeline
from lf.loading.steps import Fate, Step
from lf.search.searcher import Searcher
from lf.syntax import statements as s
from lf.syntax.scope import Place, Scope, Symbol, UsesFailed
from lf.syntax.source import Source, SourceError
from lf.syntax.tree import Node
from translate.encode.definitions import Unfolded
from translate.encode.search import Question

# How many answers are compared of a query that sets no bound.
_UNBOUNDED: Final = 100
_TEXT_LENGTH: Final = 200


class Shown(NamedTuple):
    """A variable of the query as written. Its value and type are under the goal's unknowns."""

    name: str
    value: Term
    type: Term


@dataclass(frozen=True)
class Goal:
    """`classifier` has a Π for each unknown, implicit ones too. It sees the constants before `position`."""

    classifier: Term
    unknowns: int
    position: int
    shown: tuple[Shown, ...]
    proof_name: str

    @property
    def type(self) -> Term:
        """What is to be proved, under the unknowns."""
        type_ = self.classifier
        for _ in range(self.unknowns):
            assert isinstance(type_, Pi)
            type_ = type_.body
        return type_

    def lacking_from(self, signature: Unfolded) -> str:
        """The name of a constant that it mentions, but that a part of the signature lacks; else empty."""
        if len(signature.entries) == len(signature.all_symbols):
            return ""
        lacking = constants_of([self.classifier]) - {entry.constant for entry in signature.entries}
        return min([each.name for each in lacking], default="")

    def question(self, signature: Unfolded) -> Question:
        """May raise LimitExceeded."""
        return Question(signature.term(self.classifier), self.unknowns, signature.number_at(self.position))


def close_goal(searcher: Searcher, node: Node, position: int) -> Goal:
    """Raises what elaboration does, and LimitExceeded if no closed type says what the goal does."""
    elaborator, _, type_, proof_name = searcher.read(node)
    unifier = elaborator.unifier
    if not unifier.settle() or unifier.constraints:
        raise LimitExceeded("the goal's own type rests on an equation outside the pattern fragment")
    named = [
        (each.name, each.term, each.type) for each in elaborator.reconstruction.free if each.term is not None
    ]
    abstraction = Abstraction(unifier)
    try:
        for term in [type_, *(part for _, value, of in named for part in (value, of))]:
            abstraction.collect(term)
    except CircularType:
        raise LimitExceeded("the type of one of the goal's unknowns mentions that unknown") from None
    shown = [Shown(name, abstraction.close(value), abstraction.close(of)) for name, value, of in named]
    classifier = abstraction.quantified(type_)
    return Goal(classifier, len(abstraction.variables), position, tuple(reversed(shown)), proof_name)


@dataclass(frozen=True)
class Query:
    """A directive that searches. If it has no `goal`, it is `left_out` for that reason.

    `wanted` answers settle it. `caveat` says why the translation may answer otherwise, by design.
    """

    place: Place
    goal: Goal | None = None
    wanted: int = 0
    expects_none: bool = False
    left_out: str = ""
    caveat: str = ""

    @property
    def text(self) -> str:
        words = " ".join(self.place.source.text[self.place.start : self.place.end].split())
        return words if len(words) <= _TEXT_LENGTH else words[:_TEXT_LENGTH] + " ..."

    def posed(self, signature: Unfolded) -> tuple[Query, Question | None]:
        """Its question, with the query itself, or with one that says why it has none."""
        if lacking := self.goal and self.goal.lacking_from(signature):
            return Query(self.place, left_out=f"the families that were chosen do not need `{lacking}`"), None
        try:
            return self, None if self.goal is None else self.goal.question(signature)
        except LimitExceeded as limit:
            return Query(self.place, left_out=f"with definitions unfolded, {limit}"), None


def searching_steps(pipeline: Pipeline, sources: list[Source]) -> Iterator[Step]:
    """Load the sources, pausing after each `%query`, `%solve` and the like."""
    for source in sources:
        if not pipeline.has_stopped:
            for step in pipeline.steps(source):
                if isinstance(step.statement, s.Query | s.Solve) and step.fate in (Fate.DONE, Fate.NOT_ASKED):
                    yield step


def query_of(pipeline: Pipeline, step: Step) -> Query:
    """To be called while the load pauses after the step."""
    statement, scope = step.statement, pipeline.scope
    assert isinstance(statement, s.Query | s.Solve)
    if scope.signatures:
        return Query(step.place, left_out="it is in a signature, of which only instances are translated")
    if statement.keyword == "%querytabled":
        return Query(step.place, left_out="it is tabled, and λProlog has no tables")
    try:
        with _as_before(scope, [each.symbol for each in step.declared]):
            position = len(scope.by_constant) - len(step.declared) + 1
            goal = close_goal(pipeline.searcher, statement.goal, position)
    except SourceError as error:
        return Query(step.place, left_out=f"its goal is rejected: {error.message.splitlines()[0]}")
    except UsesFailed:
        return Query(step.place, left_out="its goal mentions a name whose declaration was rejected")
    except LimitExceeded as limit:
        return Query(step.place, left_out=str(limit))
    caveat = caveat_for(pipeline.searcher, goal)
    if isinstance(statement, s.Solve):
        return Query(step.place, goal, 1, caveat=caveat)
    one_too_many = None if statement.expected is None else statement.expected + 1
    wanted = min([each for each in (statement.bound, one_too_many) if each is not None], default=_UNBOUNDED)
    return Query(step.place, goal, wanted, statement.expected == 0, caveat=caveat)


@contextmanager
def _as_before(scope: Scope, declared: list[Symbol]) -> Iterator[None]:
    """Give names the meanings that they had before a `%solve` declared these."""
    with scope.overlay():
        hidden = {symbol.name for symbol in declared if scope.knows(symbol.name)}
        for name in hidden:
            scope.unbind(name)
        for each in scope.symbols if hidden else []:
            if each.name in hidden and each not in declared:
                scope.bind(each.name, each)
        yield


def caveat_for(searcher: Searcher, goal: Goal) -> str:
    """Why LF's search treats some family that the goal can reach as λProlog does not; else empty."""
    seen: set[Constant] = set()
    waiting = [goal.type]
    while waiting:
        type_ = waiting.pop()
        if isinstance(type_, Pi | Lam):
            waiting += (
                [type_.body, type_.domain] if isinstance(type_, Pi) and not type_.binds else [type_.body]
            )
        elif isinstance(type_, App) and isinstance(type_.head, Constant) and type_.head not in seen:
            family = type_.head
            seen.add(family)
            symbol = searcher.scope.by_constant[family]
            if symbol in searcher.program.deterministic:
                return f"`{symbol.name}` is %deterministic, which the translation ignores"
            if family.definition is None:
                waiting += [clause.constant.classifier for clause in symbol.clauses]
            elif symbol.keyword != "%abbrev" and family.injective:
                return f"the defined family `{symbol.name}` has clauses of its own in LF, but is unfolded"
            else:
                waiting.append(family.definition)
    return ""

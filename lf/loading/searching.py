"""The directives of logic programming and of constraint domains."""

# build: interpreted

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from lf.elaborate.domains import simplified
from lf.elaborate.drafting import Drafter
from lf.elaborate.drafts import Draft
from lf.elaborate.elaborator import Elaborated
from lf.elaborate.shapes import unknown
from lf.kernel.terms import LimitExceeded
from lf.loading.builder import Builder
from lf.loading.checks import Check, Kind, Outcome
from lf.loading.recovery import called_families, head_family
from lf.loading.steps import Step
from lf.search.hindsight import Attempt, shortened
from lf.search.limits import Interrupted
from lf.search.searcher import Search, Searcher
from lf.syntax.scope import Place, Scope
from lf.syntax.source import SourceError
from lf.syntax.statements import Declaration, NamesDirective, Query, Solve, Statement
from lf.syntax.tree import Arrow, Ascription, Binding, Node

_SHOWN_CONDITIONS = 5


def mark(builder: Builder, step: Step, directive: NamesDirective) -> None:
    searcher, program = builder.searcher, builder.searcher.program
    marked = {"%deterministic": program.deterministic, "%tabled": program.tabled, "%keepTable": searcher.kept}
    marked[directive.keyword].update([searcher.scope.symbol(name) for name in directive.names])


def use(builder: Builder, step: Step, directive: NamesDirective) -> None:
    from lf.search.domains.catalogue import extensions

    searcher, scope = builder.searcher, builder.scope
    for extension in extensions(directive.names[0], searcher.domains):
        builder.signature.trust(extension.theory)
        for each in extension.theory.declarations:
            symbol = builder.admit(step, Elaborated(each.constant, each.implicit), directive)
            symbol.is_built_in = symbol.is_family
            symbol.fixity = each.fixity
            if each.fixity is not None:
                scope.read_as_operator(symbol.name, each.fixity)
        readers = scope.literal_readers
        readers.insert(len(readers) if extension.reads_last else 0, extension.theory.read)
        searcher.program.procedures.update(extension.procedures)


def query(builder: Builder, step: Step, directive: Query) -> None:
    searcher, place = builder.searcher, step.place

    def run(outcome: Outcome) -> None:
        outcome.attempt(lambda: builder.recovery.require_whole_program(place), "search", place)
        if outcome.is_clean:
            outcome.attempt(lambda: _count_solutions(searcher, directive, place, outcome), "search", place)

    is_watched = directive.keyword == "%querytabled" or searcher.on_answer is not None
    if not step.is_trusted:
        step.checks.append(Check(Kind.WATCHED_QUERY if is_watched else Kind.QUERY, [], run))


def solve(builder: Builder, step: Step, directive: Solve) -> None:
    builder.recovery.require_whole_program(step.place)
    defines = [Statement("%define", each.name.start, each.end) for each in directive.defines]
    for elaborated, part in zip(_solved(builder.searcher, directive), [*defines, directive], strict=True):
        builder.admit(step, elaborated, part)


def _count_solutions(searcher: Searcher, query: Query, place: Place, outcome: Outcome) -> None:
    with searcher.query(query.goal, searcher.on_answer is not None) as search:
        if query.bound == 0:
            return
        if query.keyword == "%querytabled":
            _query_tabled(searcher, search, query, place, outcome)
            return
        bounds = [each for each in (query.expected, query.bound) if each is not None]
        # Once there is an answer too many, no further one can make the count right.
        too_many = query.expected + 1 if query.expected is not None else None
        with _traced_if_endless(searcher, search, query.goal, None):
            _enumerate(searcher, search, place, outcome, [query.bound, too_many])
        if bounds and search.answers == min(bounds):
            return
        expected = _solutions(min(bounds)) if bounds else "infinitely many solutions"
        attempt, is_too_many = Attempt(searcher, query.goal, search.answers), search.answers == too_many
        lines = [f"expected {expected}, but found {'more' if is_too_many else search.answers or 'none'}"]
        lines += attempt.solutions(search.sketch() if is_too_many else None)
        lines += [] if search.answers else _advice(searcher.scope, query.goal)
        lines += attempt.trace(not is_too_many)
        raise SourceError("solution-count", "\n".join(lines), query.start, query.end)


def _query_tabled(searcher: Searcher, search: Search, query: Query, place: Place, outcome: Outcome) -> None:
    tabling = search.use_tables(query.bound or 0)
    with _traced_if_endless(searcher, search, query.goal, query.bound or 0):
        _enumerate(searcher, search, place, outcome, [query.expected or None])
    if query.expected is not None and search.answers != query.expected:
        # Twelf accepts the directive whatever it finds.
        within = "" if tabling.is_complete else f" in {tabling.stage} stages"
        message = f"expected {_solutions(query.expected)}, but found {search.answers or 'none'}{within}"
        attempt = Attempt(searcher, query.goal, search.answers, query.bound or 0)
        lines = [message, *attempt.solutions(), *attempt.trace(True)]
        outcome.warn("search", "tabled-count", "\n".join(lines), place)


@contextmanager
def _traced_if_endless(searcher: Searcher, search: Search, goal: Node, stages: int | None) -> Iterator[None]:
    try:
        yield
    except LimitExceeded as limit:
        trace = Attempt(searcher, goal, search.answers, stages).trace(True, is_endless=True)
        raise LimitExceeded("\n".join([str(limit), *trace])) from None


def _enumerate(
    searcher: Searcher, search: Search, place: Place, outcome: Outcome, stops: list[int | None]
) -> None:
    warned = False
    while search.answers not in stops and _next(search):
        if searcher.on_answer is not None:
            searcher.on_answer(search.answers, search.answer())
        if search.is_conditional and not warned:
            warned = True
            lines = [f"solution {search.answers} is conditional: it holds only if these constraints do"]
            lines += ["  " + shortened(each) for each in search.conditions()[:_SHOWN_CONDITIONS]]
            outcome.warn("search", "conditional-answer", "\n".join(lines), place)


def _next(search: Search) -> bool:
    try:
        return search.next()
    except Interrupted:
        raise LimitExceeded("the search was interrupted") from None


def _advice(scope: Scope, goal: Node) -> list[str]:
    """For a goal with no solution. A hypothesis that was written as a parameter is the likeliest slip."""
    goal = goal.classifier if isinstance(goal, Ascription) else goal
    head = head_family(scope, goal)
    called = set() if head is None else called_families(scope, [head])
    while isinstance(goal, Arrow | Binding):
        binder = goal.binder if isinstance(goal, Binding) else None
        if binder is not None and binder.type is not None and head_family(scope, binder.type) in called:
            written = f"{{{binder.name.text} : A}}"
            return [f"Search uses `A ->` as an assumption, but not `{written}`. Write it as an arrow."]
        goal = goal.body
    return []


def _solutions(count: int) -> str:
    return f"{count or 'no'} solution{'' if count == 1 else 's'}"


def _solved(searcher: Searcher, solve: Solve) -> list[Elaborated]:
    """The constant of each %define, and last that of the proof."""
    elaborator = searcher.elaborator(solve.start, solve.end)
    # All is drafted first: a variable may get its shape from the goal or from any %define.
    goal = elaborator.drafter.type(solve.goal)
    drafts = [_draft(elaborator.drafter, define) for define in solve.defines]
    type_ = elaborator.reconstruction.classifier(goal, None)
    parts = [elaborator.reconstruction.infer(draft, None) for draft in drafts]
    with Search(searcher, elaborator, solve.goal, type_, solve.name.text, True) as search:
        with _traced_if_endless(searcher, search, solve.goal, None):
            is_solved = _next(search)
        if not is_solved:
            trace = Attempt(searcher, solve.goal, 0).trace(True)
            message = "\n".join(["this goal has no solution", *_advice(searcher.scope, solve.goal), *trace])
            raise SourceError("no-solution", message, solve.goal.start, solve.goal.end)
        parts.append((search.proof(), type_))
        if searcher.domains:
            unifier = elaborator.unifier
            parts = [(simplified(unifier, term, True), simplified(unifier, of, True)) for term, of in parts]
        names = [define.name for define in solve.defines] + [solve.name]
        return [elaborator.close(name.text, of, term) for name, (term, of) in zip(names, parts, strict=True)]


def _draft(drafter: Drafter, define: Declaration) -> Draft:
    node = define.definition
    if node is None:
        raise SourceError("directive-syntax", "%define needs `=` and a term", define.name.start, define.end)
    if define.classifier is not None:
        node = Ascription(node, define.classifier, define.name.start, define.end)
    return drafter.term(node, unknown(), drafter.is_family(node))

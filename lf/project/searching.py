"""The directives of logic programming and of constraint domains."""

# build: interpreted

from __future__ import annotations

from lf.elaborate.domains import simplified
from lf.elaborate.drafting import Drafter
from lf.elaborate.drafts import Draft
from lf.elaborate.elaborator import Elaborated
from lf.elaborate.shapes import unknown
from lf.kernel.terms import LimitExceeded
from lf.project.loader import Loader
from lf.search.limits import Interrupted
from lf.search.searcher import Search, Searcher
from lf.syntax.source import SourceError
from lf.syntax.statements import Declaration, NamesDirective, Query, Solve, Statement
from lf.syntax.tree import Ascription

_SHOWN_CONDITIONS = 5
_SHOWN_LENGTH = 300


def searcher_of(loader: Loader) -> Searcher:
    """The loader's searcher, on which a caller may set `on_answer`, `should_stop` and `trace`."""
    searcher = loader.searcher
    if not isinstance(searcher, Searcher):
        options = loader.options
        searcher = Searcher(loader.scope, loader.profiles, options.step_limit, options.time_limit)
        loader.searcher = searcher
    return searcher


def execute(loader: Loader, statement: Statement) -> None:
    searcher = searcher_of(loader)
    try:
        if isinstance(statement, Solve):
            _solve(loader, searcher, statement)
        elif isinstance(statement, Query):
            _query(loader, searcher, statement)
        elif isinstance(statement, NamesDirective) and statement.keyword == "%use":
            _use(loader, searcher, statement)
        else:
            assert isinstance(statement, NamesDirective)
            _mark(searcher, statement)
    except Interrupted:
        raise LimitExceeded("the search was interrupted") from None


def _mark(searcher: Searcher, directive: NamesDirective) -> None:
    program = searcher.program
    marked = {"%deterministic": program.deterministic, "%tabled": program.tabled, "%keepTable": searcher.kept}
    marked[directive.keyword].update([searcher.scope.symbol(name) for name in directive.names])


def _use(loader: Loader, searcher: Searcher, directive: NamesDirective) -> None:
    from lf.search.domains.catalogue import extensions

    for name in directive.names:
        for extension in extensions(name, searcher.domains):
            loader.signature.trust(extension.theory)
            for each in extension.theory.declarations:
                elaborated = Elaborated(each.constant, each.implicit)
                symbol = loader.admit(elaborated, "%use", directive.start, directive.end)
                symbol.is_built_in = symbol.is_family
                symbol.fixity = each.fixity
                if each.fixity is not None:
                    loader.scope.fixities[symbol.name] = each.fixity
            readers = loader.scope.literal_readers
            readers.insert(len(readers) if extension.reads_last else 0, extension.theory.read)
            searcher.program.procedures.update(extension.procedures)


def _query(loader: Loader, searcher: Searcher, query: Query) -> None:
    with searcher.query(query.goal, searcher.on_answer is not None) as search:
        if query.bound == 0:
            return
        if query.keyword == "%querytabled":
            _query_tabled(loader, searcher, search, query)
            return
        bounds = [each for each in (query.expected, query.bound) if each is not None]
        # Once there is an answer too many, no further one can make the count right.
        too_many = query.expected + 1 if query.expected is not None else None
        _enumerate(loader, searcher, search, query, [query.bound, too_many])
        if bounds and search.answers == min(bounds):
            return
        expected = _solutions(min(bounds)) if bounds else "infinitely many solutions"
        if search.answers == too_many:
            message = f"expected {expected}, but found more\nOne too many: {_shortened(search.answer())}"
        else:
            message = f"expected {expected}, but found {search.answers or 'none'}"
            if not search.answers:
                message += "\n`lfkit query --trace` shows why a goal fails."
        raise SourceError("solution-count", message, query.start, query.end)


def _query_tabled(loader: Loader, searcher: Searcher, search: Search, query: Query) -> None:
    tabling = search.use_tables(query.bound or 0)
    _enumerate(loader, searcher, search, query, [query.expected or None])
    if query.expected is not None and search.answers != query.expected:
        # Twelf accepts the directive whatever it finds.
        within = "" if tabling.is_complete else f" in {tabling.stage} stages"
        message = f"expected {_solutions(query.expected)}, but found {search.answers or 'none'}{within}"
        loader.warn("search", "tabled-count", message, query.start, query.end)


def _enumerate(
    loader: Loader, searcher: Searcher, search: Search, query: Query, stops: list[int | None]
) -> None:
    warned = False
    while search.answers not in stops and search.next():
        if searcher.on_answer is not None:
            searcher.on_answer(search.answers, search.answer())
        if search.is_conditional and not warned:
            warned = True
            lines = [f"solution {search.answers} is conditional: it holds only if these constraints do"]
            lines += ["  " + _shortened(each) for each in search.conditions()[:_SHOWN_CONDITIONS]]
            loader.warn("search", "conditional-answer", "\n".join(lines), query.start, query.end)


def _solutions(count: int) -> str:
    return f"{count or 'no'} solution{'' if count == 1 else 's'}"


def _shortened(text: str) -> str:
    text = text.replace("\n", " ")
    return text if len(text) <= _SHOWN_LENGTH else text[:_SHOWN_LENGTH] + " ..."


def _solve(loader: Loader, searcher: Searcher, solve: Solve) -> None:
    elaborator = searcher.elaborator(solve.start, solve.end)
    # All is drafted first: a variable may get its shape from the goal or from any %define.
    goal = elaborator.drafter.type(solve.goal)
    drafts = [_draft(elaborator.drafter, define) for define in solve.defines]
    type_ = elaborator.reconstruction.classifier(goal, None)
    parts = [elaborator.reconstruction.infer(draft, None) for draft in drafts]
    with Search(searcher, elaborator, solve.goal, type_, solve.name.text, True) as search:
        if not search.next():
            message = "this goal has no solution\n`lfkit query --trace` shows why a goal fails."
            raise SourceError("no-solution", message, solve.goal.start, solve.goal.end)
        parts.append((search.proof(), type_))
        if searcher.domains:
            unifier = elaborator.unifier
            parts = [(simplified(unifier, term, True), simplified(unifier, of, True)) for term, of in parts]
        names = [define.name for define in solve.defines] + [solve.name]
        closed = [
            elaborator.close(name.text, of, term) for name, (term, of) in zip(names, parts, strict=True)
        ]
    for define, elaborated in zip(solve.defines, closed, strict=False):
        loader.admit(elaborated, "%define", define.name.start, define.end)
    loader.admit(closed[-1], "%solve", solve.start, solve.end)


def _draft(drafter: Drafter, define: Declaration) -> Draft:
    node = define.definition
    if node is None:
        raise SourceError("directive-syntax", "%define needs `=` and a term", define.name.start, define.end)
    if define.classifier is not None:
        node = Ascription(node, define.classifier, define.name.start, define.end)
    return drafter.term(node, unknown(), drafter.is_family(node))

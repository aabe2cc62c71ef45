"""Missing cases, written as their author would write them."""

# build: interpreted

from __future__ import annotations

from lf.elaborate.abstraction import Abstraction
from lf.elaborate.metas import entries_of
from lf.kernel.constants import Constant
from lf.kernel.terms import App, Lam, Pi, Term
from lf.meta.coverage import Coverage
from lf.meta.matching import SPLIT, Matcher, Pattern
from lf.syntax import printer
from lf.syntax.parser import Parser
from lf.syntax.printer import Printer
from lf.syntax.scope import Symbol
from lf.syntax.source import SourceError
from lf.syntax.tree import Application, Ascription, Binding, Name, Node, is_uppercase


def describe_case(coverage: Coverage, patterns: list[Pattern], prefix: str, suffix: str) -> str:
    """The goal as it stands, with a comment on each block in it and on each clause that seems to cover it."""
    splitter = coverage.splitter
    goal: Term = coverage.atom
    for entry in reversed(entries_of(coverage.context)):
        goal = Pi(entry.name, entry.type, goal, 1)
    near = [
        (pattern, reason) for pattern in patterns if (reason := _narrowing(coverage, pattern)) is not None
    ]
    abstraction = Abstraction(splitter)
    abstraction.collect(goal)
    for _, reason in near:
        for term in reason:
            abstraction.collect(term)
    closed = abstraction.quantified(goal)
    show = Printer(coverage.space.scope, False, False, 20 * printer.MESSAGE_LENGTH)
    notes: list[str] = []
    for meta in abstraction.variables:
        assert isinstance(closed, Pi)
        type_ = "" if meta.flexible else show.show(closed.domain)
        name = show.bind(closed.name, closed.domain, meta.flexible)
        if not meta.flexible:
            block = splitter.instance_of[meta].block
            notes.append(f"% where {name} : {type_} is a parameter of the block {block.name}")
        closed = closed.body
    for pattern, reason in near:
        parts = [f"`{show.show(abstraction.close(term))}`" for term in reason]
        needs = "something more special" if not parts else " and ".join(parts) + " to be the same"
        if len(parts) == 1:
            needs = f"{parts[0]} to be instantiated"
        assert pattern.symbol is not None
        notes.append(
            f"% `{pattern.symbol.name}` at {pattern.symbol.place} looks as if it covers this,\n"
            f"% but reconstruction made it less general than it is written: it needs {needs}."
        )
    show.detail = printer.VARIABLE_TYPES
    return "\n".join([prefix + show.show(closed) + suffix, *notes])


def _narrowing(coverage: Coverage, pattern: Pattern) -> list[Term] | None:
    """If the clause's conclusion, as written, matches the goal: the parts of the goal that keep the
    reconstructed one from matching."""
    symbol = pattern.symbol
    if symbol is None or not symbol.spans:
        return None
    start, end = symbol.spans[-1]
    try:
        written = Parser(symbol.place.source.text[start:end], coverage.space.scope.fixities).term()
    except SourceError:
        return None
    if not _looks_like(coverage, written, coverage.atom, {}):
        return None
    matcher = Matcher(coverage.splitter)
    if matcher.match(pattern, coverage.matched) == SPLIT:
        first = matcher.candidates[0]
        return [] if first.context is not None else [App(first, ())]
    unequal = matcher.unequal
    return [] if unequal is None or unequal[0].loose or unequal[1].loose else list(unequal)


def _looks_like(coverage: Coverage, node: Node, term: Term, values: dict[str, Term]) -> bool:
    term = coverage.splitter.head_normal(term)
    if isinstance(node, Ascription):
        return _looks_like(coverage, node.term, term, values)
    if isinstance(node, Binding):
        return isinstance(term, Lam) and _looks_like(coverage, node.body, term.body, values)
    function = node.function if isinstance(node, Application) else node
    args = node.args if isinstance(node, Application) else []
    if not isinstance(function, Name):
        return True
    scope = coverage.space.scope
    symbol = scope.names.get(function.text)
    while isinstance(term, Lam):
        term = coverage.splitter.head_normal(term.body)
    if not isinstance(symbol, Symbol):
        if not is_uppercase(function.text):
            return not isinstance(term, App)
        if args or term.loose:
            return len(args) >= term.loose
        return coverage.splitter.already_equal(values.setdefault(function.text, term), term)
    if not isinstance(term, App) or not isinstance(term.head, Constant) or term.head is not symbol.built:
        return False
    for written, part in zip(args, term.args[symbol.implicit :], strict=False):
        is_matched = term is not coverage.atom or any(part is each for each in coverage.matched)
        if is_matched and not _looks_like(coverage, written, part, values):
            return False
    return True

"""Missing cases, written as their author would write them."""

# build: interpreted

from __future__ import annotations

import re
from typing import NamedTuple

from lf.elaborate.abstraction import Abstraction
from lf.elaborate.elaborator import Elaborated, Elaborator
from lf.elaborate.metas import Meta, products_over
from lf.elaborate.shapes import ProfileTable
from lf.elaborate.walks import target_of
from lf.kernel.constants import Constant
from lf.kernel.conversion import Conversion
from lf.kernel.terms import SHARED_SIZE, App, Lam, Pi, Term
from lf.meta.clauses import Goal
from lf.meta.coverage import Coverage
from lf.meta.eta_short import eta_short
from lf.meta.matching import Matcher, Outcome, Pattern
from lf.meta.obstacles import obstacles
from lf.syntax import printer
from lf.syntax.parser import Parser
from lf.syntax.printer import Detail, Printer
from lf.syntax.scope import Symbol
from lf.syntax.source import Details, Fix, SourceError
from lf.syntax.tree import Application, Ascription, Binding, Name, Node, is_uppercase

_WORD = re.compile(r"[^\s()\[\]{}:]+")


class MissingCase(NamedTuple):
    """Twelf text, with comments on its variables, and on why nothing covers it."""

    text: str
    variables: list[str]
    causes: list[str]


def missing_inputs(
    coverage: Coverage, patterns: list[Pattern], first: Meta | None, start: int, end: int
) -> SourceError:
    family = coverage.family
    cases = coverage.missing_cases(patterns, lambda case: _input_case(case, patterns), first)
    headline = f"`{family.name}` does not cover all of its inputs"
    error = SourceError("missing-cases", _listing(headline, coverage, cases), start, end)
    fix = None
    if family.frozen_by is not None:  # the last place that takes clauses
        title = "Insert the missing case" if len(cases) == 1 else f"Insert the {len(cases)} missing cases"
        text = "".join([f"{line}\n" for case in cases for line in [case.text, *case.variables]])
        fix = Fix(title, family.frozen_by.source.name, family.frozen_by.start, text)
    error.details = Details(family.name, tuple([case.text for case in cases]), fix)
    return error


def missing_outputs(coverage: Coverage, pattern: Pattern, goal: Goal) -> SourceError:
    cases = coverage.missing_cases([pattern], _output_case)
    message = _listing(f"this premise excludes some outputs of `{goal.family.name}`", coverage, cases)
    error = coverage.env.error(goal.symbol, goal.part, "missing-outputs", message)
    error.add_line("Take the output in a fresh variable, and analyse it in a separate lemma.")
    error.details = Details(goal.family.name, tuple([case.text for case in cases]))
    return error


def _listing(headline: str, coverage: Coverage, cases: list[MissingCase]) -> str:
    these = "this case is missing" if len(cases) == 1 else f"these {len(cases)} cases are missing"
    lines = [f"{headline}; {'among the missing cases are' if coverage.is_cut_short else these}:"]
    for case in cases:
        lines += [case.text, *case.variables, *[f"%   {line}" for line in case.causes]]
    return "\n".join(lines)


def _output_case(coverage: Coverage) -> MissingCase:
    case = _Case(coverage)
    text = case.show(case.goal)
    return MissingCase(text, case.comments(text), obstacles(coverage, case.names))


def _input_case(coverage: Coverage, patterns: list[Pattern]) -> MissingCase:
    near = [
        (pattern, reason) for pattern in patterns if (reason := _narrowing(coverage, pattern)) is not None
    ]
    case = _Case(coverage)
    text = case.show(case.goal)
    clause = f"{_clause_name(coverage)} : {case.as_clause(text)}."
    narrowed: list[str] = []
    for pattern, (wording, terms) in near:
        needs = wording.format(*[case.show(case.abstraction.close(term)) for term in terms])
        assert pattern.symbol is not None
        narrowed.append(f"`{pattern.symbol.name}` at {pattern.symbol.place} looks as if it covers this, but")
        narrowed.append(f"reconstruction made it less general than it is written: it needs {needs}.")
    return MissingCase(clause, case.comments(text), obstacles(coverage, case.names) + narrowed)


class _Case:
    """A goal with a name for each variable. A parameter is named as one too, so that the clause loads."""

    def __init__(self, coverage: Coverage) -> None:
        goal = products_over(coverage.context, coverage.atom)
        self._coverage = coverage
        self._given = set(coverage.given())
        self.abstraction = Abstraction(coverage.splitter)
        self.abstraction.collect(goal)
        self.goal = self.abstraction.quantified(goal)
        self._printer, naming = self._new_printer(), self._new_printer()
        self._variables: list[tuple[Meta, str, Term, str]] = []
        for meta in self.abstraction.variables:
            assert isinstance(self.goal, Pi)
            type_ = self.goal.domain
            name = naming.bind(meta.name if meta.flexible else meta.name.capitalize(), type_, True)
            self._variables.append((meta, name, type_, self.show(type_)))
            self._printer.bind(name, type_, _has_indices(type_))
            self.goal = self.goal.body
        self.names = {meta: name for meta, name, _, _ in self._variables}

    def _new_printer(self) -> Printer:
        scope = self._coverage.env.scope
        new = Printer(scope, length=20 * printer.MESSAGE_LENGTH)
        for taken in scope.names:
            new.reserve(taken)
        return new

    def show(self, term: Term) -> str:
        return self._printer.show(eta_short(self._coverage.env.rewriter, term))

    def as_clause(self, plain: str) -> str:
        """The plainest text that loads as this case."""
        elaborated = self._elaborated(plain)
        if elaborated is not None and elaborated.implicit == len(self._variables):
            target = target_of(elaborated.constant.classifier)
            if Conversion(self._coverage.env.rewriter).equal(target, self.goal):
                return plain
        self._printer.detail = Detail.VARIABLE_TYPES
        ascribed = self._printer.show(self.goal)
        self._printer.detail = Detail.BARE
        if self._elaborated(ascribed) is not None:
            return ascribed
        closed = self.goal
        for _, name, type_, _ in reversed(self._variables):
            closed = Pi(name, type_, closed, 1)
        explicit = self._new_printer()
        explicit.detail = Detail.ALL_TYPES
        return explicit.show(closed)

    def _elaborated(self, type_: str) -> Elaborated | None:
        text = f"case : {type_}."
        return Elaborator(self._coverage.env.scope, ProfileTable(), 0, len(text)).try_text(text)

    def comments(self, goal: str) -> list[str]:
        shown = set(_WORD.findall(goal))
        lines: list[str] = []
        for meta, name, type_, text in self._variables:
            if not meta.flexible:
                block = self._coverage.splitter.instance_of[meta].block
                lines.append(
                    f"%   given {name} : {text}, the parameter `{meta.name}` of the block `{block.name}`"
                )
            elif name in shown and _has_indices(type_):
                is_sought = meta not in self._given and self._coverage.context is None
                lines.append(f"%   {'find ' if is_sought else 'given'} {name} : {text}")
        return lines


def _has_indices(type_: Term) -> bool:
    return bool(target_of(type_).args)


def _clause_name(coverage: Coverage) -> str:
    """`-` is the custom, unless it would hide something that is more than a clause."""
    env = coverage.env
    dash = env.scope.meaning("-")
    if dash is None or (
        isinstance(dash, Symbol) and not dash.is_family and env.family(dash).mode is not None
    ):
        return "-"
    return f"{coverage.family.name}/missing"


def _narrowing(coverage: Coverage, pattern: Pattern) -> tuple[str, list[Term]] | None:
    """If the clause's conclusion, as written, matches the goal: what the reconstructed one needs
    besides, with a `{}` for each part of the goal that it concerns."""
    symbol = pattern.symbol
    if symbol is None or not symbol.spans:
        return None
    start, end = symbol.spans[-1]
    try:
        written = Parser(symbol.place.source.text[start:end], coverage.env.scope.fixities).term()
    except SourceError:
        return None
    if not _looks_like(coverage, written, coverage.atom, {}):
        return None
    matcher = Matcher(coverage.splitter)
    if matcher.match(pattern, coverage.matched) is Outcome.SPLIT:
        first = matcher.candidates[0]
        if first.context is None:
            return "`{}` to be instantiated", [App(first, ())]
    elif matcher.unequal is not None and not any(term.loose for term in matcher.unequal):
        return "`{}` and `{}` to be the same", list(matcher.unequal)
    pending = list(zip(pattern.args, coverage.matched, strict=True))
    while pending:
        wanted, found = pending.pop()
        found = coverage.splitter.head_normal(found)
        if (
            isinstance(wanted, App)
            and isinstance(found, App)
            and found.head.fixed
            and wanted.size < SHARED_SIZE
        ):
            if wanted.head is not found.head:
                return f"`{wanted.head.name}{' ...' * bool(wanted.args)}` in place of `{{}}`", [found]
            pending += zip(wanted.args, found.args, strict=True)
    return "something more special", []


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
    scope = coverage.env.scope
    symbol = scope.meaning(function.text)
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

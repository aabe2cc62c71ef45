"""What reconstruction makes of one word: a constant's full type, a variable's type, a `_`'s solution."""

from __future__ import annotations

from contextlib import suppress

from lf.editor.lsp.findings import Description, Question
from lf.elaborate.drafts import Draft, Gap, Use
from lf.elaborate.elaborator import Elaborated, Elaborator
from lf.elaborate.explain import OpenPrinter
from lf.elaborate.metas import Context
from lf.elaborate.shapes import Profile
from lf.exhaustion import BEYOND_LIMITS
from lf.export.listing import declaration_text
from lf.kernel.terms import App, Pi, Term
from lf.loading.pipeline import Pipeline
from lf.syntax import printer
from lf.syntax import statements as s
from lf.syntax.parser import Parser
from lf.syntax.printer import Detail
from lf.syntax.scope import Scope, Symbol, UsesFailed
from lf.syntax.source import SourceError
from lf.syntax.tree import Ascription, Name, is_uppercase

_LENGTH = 8000

_Note = tuple[Draft, Context | None, Term, Term]
_Parts = list[tuple[bool, str]]


def describe(loader: Pipeline, text: str, question: Question) -> Description | None:
    """The loader stands before the word's statement, or after it if the word is what it declares."""
    try:
        parts = _parts(loader, text, question)
    except BEYOND_LIMITS:
        return None
    symbol = None if question.is_bound else loader.scope.meaning(question.word)
    return Description(parts, symbol.name if isinstance(symbol, Symbol) else "") if parts else None


def _parts(loader: Pipeline, text: str, question: Question) -> _Parts:
    symbol = None if question.is_bound else loader.scope.meaning(question.word)
    if question.is_declared:
        return _constant(loader.scope, symbol) if isinstance(symbol, Symbol) else []
    reading = _Reading(loader, text, question)
    if isinstance(symbol, Symbol):
        return _constant(loader.scope, symbol) + reading.instance(symbol)
    if question.is_bound:
        parts = reading.bound_variable()
    else:
        parts = reading.hole() if question.word == "_" else reading.free_variable() or reading.literal()
    if parts and not reading.is_complete:
        parts.append((False, "As far as reconstruction came before the error."))
    return parts


def _constant(scope: Scope, symbol: Symbol) -> _Parts:
    show = printer.Printer(scope, length=_LENGTH)
    show.detail = Detail.BINDER_TYPES
    lines = [declaration_text(symbol, show, 0)]
    if symbol.fixity is not None:
        lines.append(f"{symbol.fixity} {symbol.name}.")
    parts = [(True, "\n".join(lines))]
    if symbol.implicit:
        which = "argument is" if symbol.implicit == 1 else f"{symbol.implicit} arguments are"
        parts.append((False, f"The first {which} implicit."))
    return parts


def _head_of(text: str) -> str:
    return next(word for word in text.split() if not word.startswith("["))


class _Reading:
    """One statement, reconstructed as far as it goes."""

    def __init__(self, loader: Pipeline, text: str, question: Question) -> None:
        self.is_complete = False
        self._scope = loader.scope
        self._question = question
        self._declared: Elaborated | None = None
        self._notes: list[_Note] = []
        self._elaborator = Elaborator(loader.scope, loader.profiles, 0, 0)
        with suppress(SourceError, UsesFailed):
            statement = Parser(text, loader.scope.fixities, question.statement_start).statement()
            statement = statement and statement.subject
            if isinstance(statement, s.Query | s.Solve):
                self._elaborator = loader.searcher.elaborator(statement.start, statement.end)
            self._elaborator.reconstruction.notes = self._notes
            self._elaborate(statement)
            self.is_complete = True

    def _elaborate(self, statement: s.Statement | None) -> None:
        elaborator = self._elaborator
        if isinstance(statement, s.Declaration):
            self._declared = elaborator.declaration(statement)
        elif isinstance(statement, s.Theorem):
            elaborator.theorem(statement)
        elif isinstance(statement, s.BlockDirective):
            elaborator.context(statement.some + statement.block, None)
        elif isinstance(statement, s.ModeDirective):
            for mode in statement.modes:
                if isinstance(mode, s.FullMode):
                    elaborator.context(mode.binders, mode.goal)
        elif isinstance(statement, s.Query | s.Solve):
            goal = statement.goal
            if isinstance(goal, Ascription) and isinstance(goal.term, Name) and is_uppercase(goal.term.text):
                goal = goal.classifier
            elaborator.open_type(goal)

    def _printer(self, context: Context | None) -> OpenPrinter:
        elaborator = self._elaborator
        free = [each.name for each in elaborator.reconstruction.free]
        plain = printer.Printer(self._scope, length=_LENGTH)
        show = OpenPrinter(self._scope, elaborator.unifier, free, plain)
        if self._declared is not None:
            names = printer.implicit_names(
                self._scope, self._declared.constant.classifier, self._declared.implicit
            )
            for variable, name in zip(elaborator.implicit_variables, names, strict=True):
                show.call(variable, name)
        show.enter(context)
        return show

    def _goal(self, name: str) -> _Parts:
        """If the variable of that name is an unfinished output of a clause."""
        goal = self._question.goal
        is_sought = any(line.split()[:2] == ["find", name] for line in goal.splitlines())
        return [(False, "Nothing determines it yet:"), (True, goal)] if is_sought else []

    def _around(self) -> list[_Note]:
        """The notes on the terms that hold the word, innermost first."""
        around = [note for note in self._notes if note[0].start <= self._question.at < note[0].end]
        return sorted(around, key=lambda note: note[0].end - note[0].start)

    def instance(self, symbol: Symbol) -> _Parts:
        """The implicit arguments of a constant at this use."""
        for draft, context, term, _ in self._around()[:1] if symbol.implicit else []:
            if isinstance(draft, Use) and isinstance(term, App) and term.head is symbol.constant:
                show = self._printer(context)
                lines = []
                binder = symbol.constant.classifier
                names = printer.Printer(self._scope)
                for argument in term.args[: symbol.implicit]:
                    assert isinstance(binder, Pi)
                    lines.append(f"{names.bind(binder.name, binder.domain)} = {show.show(argument)}")
                    binder = binder.body
                return [(False, "Here:"), (True, "\n".join(lines))]
        return []

    def free_variable(self) -> _Parts:
        for free in self._elaborator.reconstruction.free:
            if free.name == self._question.word:
                return [
                    (True, f"{free.name} : {self._printer(None).show(free.type)}"),
                    *self._goal(free.name),
                ]
        return []

    def literal(self) -> _Parts:
        for draft, context, _, type_ in self._around()[:1]:
            if isinstance(draft, Use) and isinstance(draft.head, Profile):
                if self._scope.literal(self._question.word) is not None:
                    return [(True, f"{self._question.word} : {self._printer(context).show(type_)}")]
        return []

    def bound_variable(self) -> _Parts:
        question = self._question
        within = [note for note in self._notes if note[0].start >= question.at]
        within.sort(key=lambda note: note[0].start)
        # A directive's last binder reaches over nothing that is written; it is in the last context.
        for _, context, _, _ in within[:1] or (self._notes[-1:] if self.is_complete else []):
            while context is not None and context.name != question.word:
                context = context.parent
            if context is not None:
                return [(True, f"{question.word} : {self._printer(context.parent).show(context.type)}")]
        return []

    def hole(self) -> _Parts:
        for draft, context, term, type_ in self._around()[:1]:
            if isinstance(draft, Gap):
                show = self._printer(context)
                solution = show.show(term)
                return [(True, f"_ : {show.show(type_)} = {solution}"), *self._goal(_head_of(solution))]
        return []

"""Loading a λProlog program and asking it queries."""

# build: interpreted

from __future__ import annotations

import gc
import os
from collections.abc import Callable, Generator, Mapping, Sequence
from typing import Literal, NamedTuple, TypeVar

from lf.loading.stack import on_large_stack
from lf.syntax.source import Source, SourceError, UnreadableFile, read_source
from translate.lprolog.compiler import is_specialised
from translate.lprolog.database import Database
from translate.lprolog.library import library
from translate.lprolog.limits import DEFAULT_STEPS, MAX_TEXT, Halt, RunError, Undecided
from translate.lprolog.machine import Machine
from translate.lprolog.modules import Loader, read_beside
from translate.lprolog.parser import Grammar, Parser
from translate.lprolog.primitives import Console, Primitives
from translate.lprolog.printing import Printer
from translate.lprolog.scope import Scope
from translate.lprolog.store import Store
from translate.lprolog.terms import Term
from translate.lprolog.typecheck import Checker
from translate.lprolog.unify import listed

__all__ = ["Answer", "Console", "Program", "Status"]

Status = Literal["success", "failure", "conditional", "limit", "error"]
_Result = TypeVar("_Result")


class Answer(NamedTuple):
    """One result of a search. Only `success` is a proof, and only `failure` a refutation.

    A `conditional` answer holds if its `equations` have a solution. `reason` explains a `limit` or an
    `error`. `steps` counts from the start of the search.
    """

    status: Status
    steps: int
    bindings: dict[str, str]
    equations: list[tuple[str, str]]
    reason: str = ""


class Program:
    """A program, empty at first. Each load adds to it, and can use all that earlier ones exported.

    A fault in a text raises `SourceError`, with its `source` set, and adds no name and no clause.
    One thread at a time may use a program.
    """

    def __init__(self, console: Console | None = None) -> None:
        self._console = console or Console()
        self._grammar = Grammar()
        self._scope = Scope(library(self._grammar))
        self._database = Database()
        self._specialised: set[str] = set()

    def load_file(self, path: str, folders: Sequence[str] = ()) -> None:
        """Load a module, with the `.sig` of the same name if there is one. May raise `UnreadableFile`.

        What it accumulates is sought beside it, and then in `folders`.
        """
        stem, extension = os.path.splitext(path)
        if extension == ".sig":
            raise UnreadableFile(f"{path} is a signature; name its module, {stem}.mod")
        source = read_source(path)
        signature = read_beside(stem + ".sig") if extension == ".mod" else None
        self._load(source, signature, Loader(self._grammar, [os.path.dirname(path), *folders], {}))

    def load_text(
        self, text: str, name: str = "<program>", signature: str | None = None, files: Mapping[str, str] = {}
    ) -> None:
        """Load a module from text. What it accumulates comes from `files`, under names such as `m.mod`."""
        declared = None if signature is None else Source(os.path.splitext(name)[0] + ".sig", signature)
        self._load(Source(name, text), declared, Loader(self._grammar, [], files))

    def _load(self, source: Source, signature: Source | None, loader: Loader) -> None:
        added = _guarded(lambda: loader.load(source, signature, self._scope))
        self._scope.kinds.update(added.kinds)
        self._scope.constants.update(added.constants)
        self._scope.private.update(added.private)
        self._specialised.update(clause.head.atom.name for clause in loader.clauses if is_specialised(clause))
        self._database.add(loader.clauses)

    def declares(self, name: str) -> bool:
        """Whether a query can use this constant."""
        return self._scope.constant(name) is not None

    def specialised_predicates(self) -> set[str]:
        """The polymorphic predicates that have a clause for only some of their types."""
        return set(self._specialised)

    def ask(self, query: str, steps: int = DEFAULT_STEPS) -> Answer:
        """The first answer to a query."""

        def first() -> Answer:
            search = _Search(self, query, steps)
            try:
                return search.next()
            finally:
                search.close()

        return _guarded(first)

    def answers(
        self, query: str, steps: int = DEFAULT_STEPS, watch: Callable[[], None] | None = None
    ) -> Generator[Answer, None, None]:
        """Every answer in turn. The last says why there are no more: `failure`, `limit` or `error`.

        `watch` is called every so many steps, and may raise.
        """
        search = _guarded(lambda: _Search(self, query, steps))
        search.machine.watch = watch
        try:
            while True:
                answer = _guarded(search.next)
                yield answer
                if answer.status not in ("success", "conditional"):
                    return
        finally:
            search.close()


class _Search:
    def __init__(self, program: Program, query: str, steps: int) -> None:
        source = Source("<query>", query)
        self._store = store = Store()
        checker = Checker(store, program._scope, 0)
        try:
            goal = checker.goal(Parser(program._grammar, source.text).query())
        except SourceError as error:
            error.source = source
            raise
        store.settle()
        self._variables: dict[str, Term] = checker.variables
        primitives = Primitives(store, program._console, program._grammar, program._scope)
        self.machine = Machine(store, program._database, primitives, goal, max(0, min(steps, 1 << 60)))

    def next(self) -> Answer:
        status: Status = "failure"
        reason = ""
        try:
            if self.machine.next_answer():
                return self._answer()
        except Halt:
            reason = "the program halted"
        except Undecided as limit:
            status, reason = "limit", str(limit)
        except RunError as error:
            status, reason = "error", str(error)
        return Answer(status, self.machine.steps, {}, [], reason)

    def _answer(self) -> Answer:
        delayed = listed(self._store.delayed)
        named = {name: term for name, term in self._variables.items() if not name.startswith("_")}
        printer = Printer(self._store, max(1000, MAX_TEXT // max(1, len(named) + 2 * len(delayed))))
        for name, term in named.items():
            printer.suggest(name, term)
        bindings = {name: printer.show(term) for name, term in named.items()}
        equations = []
        for equation in reversed(delayed):
            binders = max(equation.left.loose, equation.right.loose)
            equations.append((printer.show(equation.left, binders), printer.show(equation.right, binders)))
        return Answer("conditional" if delayed else "success", self.machine.steps, bindings, equations)

    def close(self) -> None:
        self.machine.close()


def _guarded(work: Callable[[], _Result]) -> _Result:
    """Run on a stack that is deep enough, and without the cycle collector, which would find nothing."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        return on_large_stack(work)
    finally:
        if collecting:
            gc.enable()

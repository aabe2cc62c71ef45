"""The built-in predicates. None of them can reach a file, a command or the environment."""

from __future__ import annotations

from collections.abc import Callable
from typing import final

from lf.syntax.source import Source, SourceError
from translate.lprolog.arithmetic import compare, evaluate
from translate.lprolog.limits import MAX_TEXT, Halt, RunError, Undecided
from translate.lprolog.parser import Grammar, Parser
from translate.lprolog.printing import Printer
from translate.lprolog.reduce import head_normal
from translate.lprolog.scope import Scope
from translate.lprolog.store import Store
from translate.lprolog.terms import RIGID, Term, arguments_of, literal
from translate.lprolog.typecheck import Checker
from translate.lprolog.unify import unify


@final
class Console:
    """Where a program's text goes and comes from. Without a function, output is dropped and input empty.

    `read_line` gives a line with its line feed, or the empty string at the end of the input.
    """

    def __init__(
        self,
        write: Callable[[str], object] | None = None,
        write_error: Callable[[str], object] | None = None,
        read_line: Callable[[], str] | None = None,
    ) -> None:
        self.write = write
        self.write_error = write_error
        self.read_line = read_line
        self.unread = ""

    def put(self, text: str, to_errors: bool) -> None:
        write = self.write_error if to_errors else self.write
        if write is not None:
            write(text)

    def peek_line(self) -> str:
        if not self.unread and self.read_line is not None:
            self.unread = self.read_line()
        return self.unread

    def take(self, count: int) -> str:
        """At most `count` characters of the current line."""
        line = self.peek_line()
        self.unread = line[count:]
        return line[:count]


@final
class Primitives:
    def __init__(self, store: Store, console: Console, grammar: Grammar, scope: Scope) -> None:
        self.store = store
        self.console = console
        self.grammar = grammar
        self.scope = scope

    def call(self, goal: Term) -> bool:
        store = self.store
        name = goal.atom.name
        if name == "is":
            return unify(store, goal.right.left, literal(evaluate(store, goal.right.right, 0)), 0)
        if name in ("<", ">", "=<", "<=", ">="):
            return compare(name, evaluate(store, goal.right.left, 0), evaluate(store, goal.right.right, 0))
        if name == "halt" or name == "stop":
            raise Halt()
        arguments = arguments_of(goal)
        if name == "term_to_string":
            return unify(store, arguments[2], literal(self._text(arguments[1])), 0)
        if name == "string_to_term":
            return self._parse(self._string(arguments[1]), arguments[2], arguments[0])
        if name == "print":
            self.console.put(self._string(arguments[0]), False)
        elif name == "output":
            self.console.put(self._string(arguments[1]), self._is_errors(arguments[0]))
        elif name == "printterm":
            self.console.put(self._text(arguments[2]), self._is_errors(arguments[1]))
        elif name != "flush":
            return self._read(name, arguments)
        return True

    def _read(self, name: str, arguments: list[Term]) -> bool:
        console = self.console
        if name == "eof":
            return not console.peek_line()
        if name == "lookahead":
            text = console.peek_line()[:1]
        elif name == "input_line":
            text = console.take(MAX_TEXT)
        elif name == "input":
            count = evaluate(self.store, arguments[1], 0)
            text = ""
            while isinstance(count, int) and len(text) < min(count, MAX_TEXT) and console.peek_line():
                text += console.take(count - len(text))
        elif name == "read" or name == "readterm":
            lines: list[str] = []
            while console.peek_line() and not (lines and lines[-1].rstrip().endswith(".")):
                lines.append(console.take(MAX_TEXT))
            text = "".join(lines)
            return bool(text.strip()) and self._parse(text, arguments[-1], arguments[0])
        else:
            raise RunError(f"`{name}` is not a predicate")
        return unify(self.store, arguments[-1], literal(text), 0)

    def _parse(self, text: str, result: Term, expected: Term) -> bool:
        """Text that is no term of the type expected is reported, and the goal fails."""
        source = Source("<input>", text)
        self.store.effort += len(text) >> 2
        try:
            node = Parser(self.grammar, source.text).query()
            term = Checker(self.store, self.scope, self.store.level).formula(node, expected)
        except SourceError as error:
            self.console.put(f"{source.place(error.start)}: error: {error.message} [{error.code}]\n", True)
            return False
        return unify(self.store, result, term, 0)

    def _string(self, term: Term) -> str:
        value = evaluate(self.store, term, 0)
        if not isinstance(value, str):
            raise RunError("a string was expected")
        self.store.effort += len(value) >> 4
        return value

    def _text(self, term: Term) -> str:
        printer = Printer(self.store, MAX_TEXT)
        text = printer.show(term)
        if printer.cut_short:
            raise Undecided(f"a term's text is longer than the limit of {MAX_TEXT:,} characters")
        self.store.effort += len(text) >> 2
        return text

    def _is_errors(self, stream: Term) -> bool:
        stream = head_normal(self.store, stream)
        if stream.tag != RIGID or stream.atom.name not in ("std_out", "std_err"):
            raise RunError("output goes to `std_out` or `std_err` only")
        return stream.atom.name == "std_err"

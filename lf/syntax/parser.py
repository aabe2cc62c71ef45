"""The table driver: runs Lark's LALR tables for twelf.lark over the scanner, a statement at a time."""

from __future__ import annotations

import os
from typing import Final, cast, final

from mypy_extensions import i64

import lf.syntax
from lf.syntax import directives, scanner
from lf.syntax import statements as s
from lf.syntax.operators import structure
from lf.syntax.scanner import Scanner
from lf.syntax.source import SourceError
from lf.syntax.spelling import pasted_character
from lf.syntax.tables import load_tables
from lf.syntax.tree import QUALIFIED, Binder, Binding, Hole, Name, Node, Sort

# One level of nesting in the text takes up to six places on the parser's stack, or the drafter's.
MAX_NESTING: Final = 600_000
GRAMMAR_PATH: Final = os.path.join(lf.syntax.__path__[0], "twelf.lark")

# The rules that every term goes through are told apart by number; the others by name.
# Up to _FIRST, a rule's value is that of its first part.
_FREQUENT: Final = [
    "word",
    "symbol",
    "append",
    "first",
    "single",
    "sequence",
    "parenthesised",
    "hole",
    "pi",
    "lam",
]
_APPEND: Final = 2
_FIRST: Final = 3
_SINGLE: Final = 4
_SEQUENCE: Final = 5
_PARENTHESISED: Final = 6
_HOLE: Final = 7
_PI: Final = 8
_LAM: Final = 9
_STATEMENT: Final = 10
_OTHER: Final = 11

_CLOSERS: Final = {"(": ")", "[": "]", "{": "}"}
_SHOWN: Final = {"DOT": ".", "COLON": ":", "EQUAL": "=", "RPAREN": ")", "RBRACKET": "]", "RBRACE": "}"}


@final
class _Rule:
    def __init__(self, symbol: int, length: int, name: str, origin: str) -> None:
        self.symbol = symbol
        self.length = length
        self.name = name
        self.makes_items = origin == "items"
        self.accepts = origin.startswith("start")
        other = _STATEMENT if origin == "statement" and name != "declared" else _OTHER
        self.action = _FREQUENT.index(name) if name in _FREQUENT else other


@final
class _Grammar:
    def __init__(self) -> None:
        symbols, rules, actions, starts = load_tables(GRAMMAR_PATH)
        self.width = len(symbols)
        self.actions = actions
        self.starts = starts
        self.rules = [_Rule(symbol, length, name, symbols[symbol]) for symbol, length, name in rules]
        self.columns = [symbols.index(terminal) for terminal in scanner.TERMINALS]


_GRAMMAR: Final = _Grammar()


@final
class Parser:
    """`fixities` is read as each term is parsed, so a directive takes effect in the next statement."""

    def __init__(self, text: str, fixities: dict[str, s.Fixity], position: int = 0) -> None:
        self.scanner = Scanner(text, position)
        self.statement_start = position
        self._fixities = fixities
        self._kind = scanner.END
        # A token's value is a Name for its text; the other values are what the rules build.
        self._values: list[object] = []

    def statement(self) -> s.Statement | None:
        """The next statement, or None at the end. After an error, call `recover` before going on."""
        self._kind = scanner.ID
        try:
            self._kind = self.scanner.advance()
        finally:
            self.statement_start = self.scanner.start
        return None if self._kind == scanner.END else cast(s.Statement, self._run("start"))

    def skip(self, start: int, end: int) -> None:
        """Pass over a statement whose extent is known."""
        self.statement_start = start
        self.scanner.end = end

    def term(self) -> Node:
        """The whole text as one term, with or without a full stop."""
        self._kind = self.scanner.advance()
        return cast(Node, self._run("start_term"))

    def recover(self) -> None:
        """Skip what is left of a faulty statement."""
        while self._kind != scanner.DOT and self._kind != scanner.END:
            self._kind = self.scanner.advance_past_errors()

    def _run(self, goal: str) -> object:
        """The stacks only grow: `states[top]` is the current state, and `values[top - 1]` the last value."""
        grammar = _GRAMMAR
        actions, rules, width = grammar.actions, grammar.rules, grammar.width
        tokens = self.scanner
        values: list[object] = []
        self._values = values
        state: i64 = grammar.starts[goal]
        states: list[int] = [state]
        top: i64 = 0
        longest = MAX_NESTING
        column: i64 = grammar.columns[self._kind]
        last_end = tokens.start
        while True:
            action: i64 = actions[state * width + column]
            value: object
            if action > 0:
                if top >= MAX_NESTING:
                    raise too_nested(tokens.start, tokens.end)
                state = action - 1
                value, last_end = Name(tokens.word, tokens.start, tokens.end), tokens.end
                column = grammar.columns[self._next_kind(goal)]
            elif action < 0:
                rule = rules[-action - 1]
                if rule.accepts:
                    return values[0]
                top -= rule.length
                state = actions[states[top] * width + rule.symbol] - 1
                if rule.action <= _FIRST:
                    top += 1
                    states[top] = state
                    if rule.action == _APPEND:
                        cast("list[object]", values[top - 1]).append(values[top])
                    if not rule.makes_items:
                        continue
                    top -= 1
                    value = values[top]
                else:
                    value = self._build(rule, top, last_end)
                if rule.makes_items:
                    # By the tables, each of these words would be shifted, and reduced twice.
                    items = cast("list[object]", value)
                    while self._kind == scanner.ID or self._kind == scanner.UNDERSCORE:
                        start, last_end = tokens.start, tokens.end
                        is_name = self._kind == scanner.ID
                        items.append(Name(tokens.word, start, last_end) if is_name else Hole(start, last_end))
                        column = grammar.columns[self._next_kind(goal)]
                    if len(items) > longest:
                        longest = 2 * len(items)
                        if _arrows_in(items) > MAX_NESTING:
                            raise too_nested(tokens.start, tokens.end)
            else:
                del values[top:]
                raise self._unexpected(states[: top + 1], last_end)
            if top == len(values):
                values.append(value)
                states.append(state)
            else:
                values[top] = value
                states[top + 1] = state
            top += 1

    def _next_kind(self, goal: str) -> int:
        previous = self._kind
        if (previous == scanner.DOT or previous == scanner.MODULE) and goal == "start":
            return scanner.END  # the scanner must not look past the statement
        kind = self._kind = self.scanner.advance()
        return kind

    def _build(self, rule: _Rule, base: int, end: int) -> object:
        values = self._values
        action = rule.action
        if action == _SINGLE:
            return [values[base]]
        if action == _SEQUENCE:
            return structure(cast("list[Node]", values[base]), self._fixities)
        if action == _PARENTHESISED:
            inner = cast(Node, values[base + 1])
            inner.start, inner.end = cast(Name, values[base]).start, end
            return inner
        if action == _HOLE:
            return Hole(cast(Name, values[base]).start, end)
        if action == _PI or action == _LAM:
            return Binding(action == _PI, cast(Binder, values[base]), cast(Node, values[base + 1]))
        parts = values[base : base + rule.length]
        if action == _STATEMENT:
            first = parts[0]
            start = first.start if isinstance(first, Name) else 0
            return directives.build_statement(rule.name, parts, start, end)
        return self._build_by_name(rule.name, parts, end)

    def _build_by_name(self, rule: str, parts: list[object], end: int) -> object:
        if rule == "empty":
            return []
        first = parts[0]
        if isinstance(first, Name):
            return self._build_from_word(rule, first, parts, end)
        if isinstance(first, s.Declaration):
            first.end = end
            return first
        if isinstance(first, directives.Group):
            if rule == "bracketed_mode":
                return directives.short_mode(first.words, first.start, first.end)
            return directives.argument_order(first.words, first.start, first.end)
        if isinstance(first, directives.Section):
            first.binders.append(cast(Binder, parts[1]))
            return first
        items = cast("list[object]", first)
        if rule == "sequence_then":
            items.append(parts[1])
            return structure(cast("list[Node]", items), self._fixities)
        if rule == "append_pair":
            items += parts[1:]
            return items
        if rule == "append_third":
            define = cast(s.Declaration, parts[2])
            define.keyword, define.start = "%define", cast(Name, parts[1]).start
            items.append(define)
            return items
        if rule == "bracketed_full_mode":
            goal = cast(Node, parts[2])
        else:
            rest = cast("list[Node]", parts[2]) if rule == "full_mode" else []
            goal = structure([cast(Node, parts[1]), *rest], self._fixities)
        return directives.full_mode(cast("list[Name | Binder]", items), goal)

    def _build_from_word(self, rule: str, first: Name, parts: list[object], end: int) -> object:
        """The rules that begin with a token or a word."""
        start = first.start
        if rule == "binder" or rule == "typed_binder":
            name = cast(Name, parts[1]).unqualified()
            if name.text in self._fixities:
                message = f"`{name.text}` is an operator, so it cannot be a bound variable"
                raise SourceError("operator", message, name.start, name.end)
            return Binder(name, cast(Node, parts[3]) if rule == "typed_binder" else None, start, end)
        if rule == "declare":
            return s.Declaration(first.unqualified(), cast(Node, parts[2]), None, end)
        if rule == "group":
            return directives.Group(cast("list[Name]", parts[1]), start, end)
        if rule == "sort":
            return Sort(start, end)
        if rule == "define_typed":
            return s.Declaration(first.unqualified(), cast(Node, parts[2]), cast(Node, parts[4]), end)
        if rule == "define":
            return s.Declaration(first.unqualified(), None, cast(Node, parts[2]), end)
        if rule == "short_mode":
            return directives.short_mode([first, *cast("list[Name]", parts[1])], start, end)
        if rule == "order_variable":
            return directives.argument_order([first], start, end)
        if rule == "section":
            return directives.Section(first, [] if len(parts) > 1 else None)
        if rule == "section_nested":
            return directives.Section(first, cast("list[directives.Section]", parts[2]))
        if rule == "pair":
            return parts
        return s.Order(s.Form(rule.removeprefix("order_")), [], cast("list[s.Order]", parts[1]), start, end)

    def _unexpected(self, states: list[int], last_end: int) -> SourceError:
        tokens = self.scanner
        at_end = self._kind == scanner.END
        start, end = (last_end - 1, last_end) if at_end else (tokens.start, tokens.end)
        found = "the end of the text" if at_end else f"`{tokens.text[start:end]}`"
        viable = [name for kind, name in enumerate(scanner.TERMINALS) if _can_shift(states, kind)]
        wanted = [f"`{_SHOWN[name]}`" for name in viable if name in _SHOWN]
        if "TYPE" in viable:
            wanted = [each for each in wanted if each != "`:`"] or ["a term"]
        elif "ABBREV" in viable:
            wanted = ["a declaration or a directive"]
        else:
            wanted += ["a name"] * ("ID" in viable) + ["`(`"] * ("LPAREN" in viable)
            wanted += ["`%solve`"] * ("SOLVE" in viable)
        message = f"expected {' or '.join(wanted) or 'nothing more'}, found {found}"
        last = self._values[-1] if self._values else None
        last = last[-1] if isinstance(last, list) and last else last
        if isinstance(last, Name) and "." in last.text[1:] and last.end == last_end and last.text[0] != '"':
            message += f"\nIn `{last.text}`, {QUALIFIED}."
        first = self._values[0] if self._values else None
        if isinstance(first, Name) and first.text.startswith(("--", "//", "/*", "#", ";")):
            message += "\nA comment starts with `%` and a space."
        elif isinstance(first, Name):
            message += pasted_character(first.text) or pasted_character(tokens.text[start:end])
        for value in reversed(self._values):
            if isinstance(value, Name) and value.end == value.start + 1:
                closer = _CLOSERS.get(tokens.text[value.start])
                if closer is not None and f"`{closer}`" in wanted:
                    if self._kind == scanner.ID:
                        message += "\nA binder has one variable: write `{x:A} {y:A}` or `[x] [y]`."
                        return SourceError("unexpected-token", message, start, end)
                    message = f"this `{tokens.text[value.start]}` is not closed: {message}"
                    return SourceError("unexpected-token", message, value.start, end)
        if "DOT" in viable and not at_end and tokens.text[start] in ")]}":
            message = f"this {found} closes nothing"
        if "DOT" in viable and (at_end or self._kind >= scanner.FIRST_KEYWORD):
            message += "\nThe declaration before it may lack its full stop."
        return SourceError("unexpected-token", message, max(start, 0), end)


def too_nested(start: int, end: int) -> SourceError:
    return SourceError("limit", f"the text is nested more than {MAX_NESTING // 6:,} deep", start, end)


def _arrows_in(items: list[object]) -> int:
    """Each nests its neighbour one level deeper."""
    return sum([isinstance(item, Name) and (item.text == "->" or item.text == "<-") for item in items])


def _can_shift(states: list[int], kind: int) -> bool:
    """Whether the token would be accepted here. LALR lookaheads alone promise too much."""
    grammar = _GRAMMAR
    stack = states.copy()
    while True:
        action = grammar.actions[stack[-1] * grammar.width + grammar.columns[kind]]
        if action >= 0 or grammar.rules[-action - 1].accepts:
            return action > 0
        rule = grammar.rules[-action - 1]
        del stack[len(stack) - rule.length :]
        stack.append(grammar.actions[stack[-1] * grammar.width + rule.symbol] - 1)

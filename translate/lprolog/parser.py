"""Runs the LALR tables of lprolog.lark over the scanner, one statement at a time."""

from __future__ import annotations

import os
from importlib import import_module
from typing import Final, final

from mypy_extensions import i64, mypyc_attr

from lf.syntax.source import SourceError
from lf.syntax.tables import load_tables
from translate.lprolog import scanner as tokens
from translate.lprolog.limits import MAX_NESTING, MAX_STATEMENT_TOKENS, nesting_limit
from translate.lprolog.scanner import Scanner

# A leaf's kind is its token's, but that every name is a NAME. The children of the others are:
SEQUENCE: Final = 30  # its items
ABSTRACTION: Final = 31  # the binder, the body
ANNOTATION: Final = 32  # the term, the type
LIST: Final = 33  # nothing, or the elements as one sequence, and perhaps the tail
FUNCTION_TYPE: Final = 34  # the domain, the target
DECLARATION: Final = 35  # the names, and perhaps a type or a precedence; `text` is the keyword
APPLICATION: Final = 36  # the function, its arguments; made when a sequence is grouped

_ACTIONS: Final = (
    "first start_sequence extend_sequence brackets abstraction annotation arrow list declaration"
)
_ERROR: Final = 128
_FIRST: Final = 0
_START_SEQUENCE: Final = 1
_EXTEND_SEQUENCE: Final = 2
_BRACKETS: Final = 3
_ABSTRACTION: Final = 4
_ANNOTATION: Final = 5
_ARROW: Final = 6
_LIST: Final = 7


@final
@mypyc_attr(free_list_len=1)
class Node:
    """A piece of syntax. Its children run from `first` to `last`, linked by `next`."""

    def __init__(self, kind: i64, text: str, start: i64, end: i64) -> None:
        self.kind = kind
        self.text = text
        self.start = start
        self.end = end
        self.first: Node | None = None
        self.last: Node | None = None
        self.next: Node | None = None
        self.state: i64 = 0  # the parser's, while this is on its stack

    def add(self, child: Node) -> None:
        last = self.last
        if last is None:
            self.first = child
        else:
            last.next = child
        self.last = child

    def children(self) -> list[Node]:
        children: list[Node] = []
        child = self.first
        while child is not None:
            children.append(child)
            child = child.next
        return children


def fault(code: str, message: str, node: Node) -> SourceError:
    return SourceError(code, message, node.start, node.end)


def too_nested(start: i64, end: i64) -> SourceError:
    return SourceError("lp-limit", f"this is nested deeper than the limit of {nesting_limit():,}", start, end)


def quoted(name: str) -> str:
    return f"`{name}`" if len(name) <= 80 else f"`{name[:80]}...`"


@final
class Rule:
    def __init__(self, symbol: i64, length: i64, action: i64, is_start: bool) -> None:
        self.symbol = symbol
        self.length = length
        self.action = action
        self.is_start = is_start


def grammar_path() -> str:
    return os.path.join(import_module("translate.lprolog").__path__[0], "lprolog.lark")


@final
class Grammar:
    def __init__(self) -> None:
        symbols, rules, actions, starts = load_tables(grammar_path())
        self.width: i64 = len(symbols)
        self.actions = bytes([action + _ERROR for action in actions])  # bytes are read without unboxing
        self.starts = starts
        self.columns = bytes([symbols.index(terminal) for terminal in tokens.TERMINALS])
        self.rules = [
            Rule(symbol, length, _ACTIONS.split().index(alias), symbols[symbol].startswith("start"))
            for symbol, length, alias in rules
        ]


@final
class Parser:
    def __init__(self, grammar: Grammar, text: str) -> None:
        self.grammar = grammar
        self.scanner = Scanner(text)
        self.blank = Node(tokens.END, "", 0, 0)
        self.nodes: list[Node] = [self.blank] * 64

    def outline(self) -> tuple[list[Node], list[int]]:
        """A file's declarations, and the offsets of its clauses, which are read once those are known."""
        scanner = self.scanner
        declarations: list[Node] = []
        clauses: list[int] = []
        while True:
            kind = scanner.advance()
            word = scanner.spelling()
            if kind == tokens.END:
                return declarations, clauses
            if word == "end":
                kind = scanner.advance()
                if (scanner.advance() if kind == tokens.DOT else kind) != tokens.END:
                    raise SourceError("lp-syntax", "nothing may follow `end`", scanner.start, scanner.end)
            elif word in tokens.KEYWORDS:
                declarations.append(self._parse("start_statement", tokens.KEYWORDS[word]))
            else:
                clauses.append(scanner.start)
                while kind != tokens.DOT and kind != tokens.END:
                    kind = scanner.advance()

    def clause(self, offset: i64) -> Node:
        self.scanner.end = offset
        return self._parse("start_statement", self.scanner.advance())

    def query(self) -> Node:
        node = self._parse("start_query", self.scanner.advance())
        if self.scanner.advance() != tokens.END:
            raise self._unexpected(tokens.NAME, 0)
        return node

    def _parse(self, start: str, kind: i64) -> Node:
        """Parse from the current token, which is of this kind, through the next full stop."""
        scanner = self.scanner
        grammar = self.grammar
        actions = grammar.actions
        width = grammar.width
        nodes = self.nodes
        state: i64 = grammar.starts[start]
        self.blank.state = state
        top: i64 = 0
        count: i64 = 0
        column: i64 = grammar.columns[kind]
        while True:
            action: i64 = actions[state * width + column] - _ERROR
            if action > 0:
                state = action - 1
                top += 1
                count += 1
                if top == len(nodes) or count > MAX_STATEMENT_TOKENS:
                    self._grow(count)
                node = self._leaf(kind)
                node.state = state
                nodes[top] = node
                if kind == tokens.DOT:
                    kind = tokens.END
                else:
                    kind = scanner.advance()
                column = grammar.columns[kind]
            elif action < 0:
                rule = grammar.rules[-action - 1]
                top -= rule.length - 1
                if rule.action != _FIRST:
                    self._reduce(rule, top)
                if rule.is_start:
                    return nodes[top]
                state = actions[nodes[top - 1].state * width + rule.symbol]
                state -= _ERROR + 1
                nodes[top].state = state
            else:
                raise self._unexpected(kind, top)

    def _grow(self, count: i64) -> None:
        scanner = self.scanner
        if count > MAX_STATEMENT_TOKENS:
            message = f"a statement is longer than the limit of {MAX_STATEMENT_TOKENS:,} tokens"
            raise SourceError("lp-limit", message, scanner.start, scanner.end)
        if len(self.nodes) > 5 * MAX_NESTING:
            raise too_nested(scanner.start, scanner.end)
        self.nodes.extend([self.blank] * 4096)

    def _leaf(self, kind: i64) -> Node:
        scanner = self.scanner
        if tokens.DOT <= kind <= tokens.ARROW:
            return Node(kind, "", scanner.start, scanner.end)
        if kind == tokens.OPERATOR or kind == tokens.COMMA:
            kind = tokens.NAME
        text = scanner.string if kind == tokens.STRING else scanner.spelling()
        return Node(kind, text, scanner.start, scanner.end)

    def _reduce(self, rule: Rule, top: i64) -> None:
        """Replace the first of the rule's nodes, at `top`, by the node for them all."""
        nodes = self.nodes
        action = rule.action
        first = nodes[top]
        last = nodes[top + rule.length - 1]
        if action == _EXTEND_SEQUENCE:
            first.add(last)
            first.end = last.end
            return
        if action == _START_SEQUENCE:
            node = Node(SEQUENCE, "", first.start, first.end)
            node.add(first)
        elif action == _BRACKETS:
            node = nodes[top + 1]
            node.start = first.start
            node.end = last.end
        elif action == _ABSTRACTION or action == _ANNOTATION or action == _ARROW:
            kind = (
                ABSTRACTION if action == _ABSTRACTION else FUNCTION_TYPE if action == _ARROW else ANNOTATION
            )
            node = Node(kind, "", first.start, last.end)
            node.add(first)
            node.add(last)
        elif action == _LIST:
            node = Node(LIST, "", first.start, last.end)
            for position in range(top + 1, top + rule.length - 1, 2):
                node.add(nodes[position])
        else:
            node = Node(DECLARATION, first.text, first.start, last.end)
            for position in range(top + 1, top + rule.length):
                node.add(nodes[position])
        nodes[top] = node

    def _unexpected(self, kind: i64, top: i64) -> SourceError:
        scanner = self.scanner
        if kind == tokens.END or kind == tokens.DOT:
            for node in reversed(self.nodes[1 : top + 1]):
                if node.kind == tokens.LPAR or node.kind == tokens.LSQB:
                    return fault("lp-syntax", "this bracket is never closed", node)
        if kind != tokens.END:
            return SourceError(
                "lp-syntax", f"unexpected {quoted(scanner.spelling())}", scanner.start, scanner.end
            )
        if top == 0:
            return SourceError("lp-syntax", "a term was expected", 0, 0)
        end = self.nodes[top].end
        return SourceError(
            "lp-syntax", "the text ends in the middle of a statement; is a `.` missing?", end, end
        )

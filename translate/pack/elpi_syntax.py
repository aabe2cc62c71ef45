"""Rewrites Teyjus modules for Elpi, which has no fixity declarations and reserves other names."""

from __future__ import annotations

import re
from collections import Counter
from itertools import groupby
from typing import Final

from translate.lprolog import parser as syntax
from translate.lprolog import scanner as tokens
from translate.lprolog.declarations import ABBREVIATIONS, CONSTANTS, FIXITIES, KINDS, Declaration
from translate.lprolog.library import library
from translate.lprolog.modules import Unit
from translate.lprolog.operators import group
from translate.lprolog.parser import Grammar, Node
from translate.lprolog.scope import is_variable_name
from translate.lprolog.terms import Fixity

_KEYWORDS: Final = frozenset(
    "accum_sig accumulate after as before closed constraint div exportdef external func functional if import "
    "index infix infixl infixr is kind local localkind macro mod mode module name namespace nil nooc pi "
    "postfix postfixl pred prefix prefixr remove replace rule shorten sig sigma symbol type typeabbrev "
    "untyped use_sig useonly uvar".split()
)
# Elpi lets a constructor share a name with one of its own, but a predicate would be the same one.
_PREDICATES: Final = frozenset(
    "calc close_in close_out closed_term cmp_term constant counter declare_constraint distinct_names dprint "
    "eof fail false findall_solutions flush fst ge_ getenv gettimeofday ground_term gt_ halt if2 input "
    "input_line is_cdata le_ lookahead lt_ names new_int new_safe not occurs open_append open_in open_out "
    "open_safe open_string output print print_constraints printterm prune quote_syntax read readterm "
    "rex_match rex_replace rex_split same_term same_var snd stash_in_safe stop string_to_term system "
    "term_to_string true var".split()
)
_KINDS: Final = frozenset("any bool cmp ctyp ctype diagnostic float loc option pair prop safe".split())
# Elpi reads these as infix by their first characters. Any other sign in a name is spelled out.
_INFIX_ANYWAY: Final = frozenset(("<<==", "==>>", "^^"))
_BUILT_IN: Final = {"&": ",", "<=": "=<", "real": "float"}
_WIDTH: Final = 100


def _legal(name: str, reserved: frozenset[str]) -> str:
    """Distinct names stay distinct: a prime follows every reserved stem, and marks every escape."""
    if name in _INFIX_ANYWAY:
        return name
    if re.fullmatch(r"[A-Za-z_][A-Za-z0-9_']*", name) and not name.startswith("op'"):
        return name + "'" if name.rstrip("'") in reserved else name
    return "op'" + "".join(char if char.isalnum() else f"'{ord(char):x}" for char in name)


def _fill(words: list[str]) -> str:
    lines = [[words[0]]]
    width = len(words[0])
    for word in words[1:]:
        width += len(word) + 1
        if width > _WIDTH:
            lines.append([" "])
            width = len(word) + 2
        lines[-1].append(word)
    return "".join(" ".join(line) + "\n" for line in lines)


class ElpiWriter:
    """Writes the files of one program, in which no two constants may have the same name."""

    def __init__(self, grammar: Grammar, units: list[Unit]) -> None:
        built_in = library(grammar).constants
        self._fixities = {name: symbol.fixity for name, symbol in built_in.items() if symbol.fixity}
        self._infix = {_BUILT_IN.get(name, name) for name in self._fixities if name != "~"} | _INFIX_ANYWAY
        self._constants: dict[str, str] = {}
        self._kinds: dict[str, str] = {}
        declarations = [each for unit in units for each in unit.declarations if each.detail is not None]
        for declaration in sorted(declarations, key=lambda each: each.stage):
            self._declare(declaration)
        self._written: set[tuple[int, str]] = set()
        self._bound: Counter[str] = Counter()
        self._uses: Counter[str] = Counter()
        self._words: list[str] = []
        self._open = ""

    def _declare(self, declaration: Declaration) -> None:
        name, detail = declaration.name.text, declaration.detail
        assert detail is not None
        if declaration.stage < CONSTANTS:
            self._kinds[name] = _legal(name, _KEYWORDS | _KINDS)
        elif declaration.stage == CONSTANTS:
            is_predicate = self._type(detail).rsplit(" -> ", 1)[-1] in ("o", "prop")
            self._constants[name] = _legal(name, _KEYWORDS | _PREDICATES if is_predicate else _KEYWORDS)
            self._fixities.pop(name, None)
        else:
            self._fixities[name] = Fixity(declaration.keyword, int(detail.text))

    def declarations(self, unit: Unit) -> str:
        lines = []
        for each in sorted(unit.declarations, key=lambda each: each.stage):
            name = each.name.text
            if each.detail is None or each.stage == FIXITIES or (each.stage, name) in self._written:
                continue
            self._written.add((each.stage, name))
            if each.stage == KINDS:
                head = f"kind {self._kinds[name]}"
            elif each.stage == ABBREVIATIONS:
                applied = " ".join([self._kinds[name], *(parameter.text for parameter in each.parameters)])
                head = f"typeabbrev ({applied})" if each.parameters else f"typeabbrev {applied}"
            else:
                head = f"type ({name})" if name in _INFIX_ANYWAY else f"type {self._constants[name]}"
            lines.append(f"{head} {self._type(each.detail, each.stage == ABBREVIATIONS)}.\n")
        return "".join(lines)

    def _type(self, node: Node, bracket: bool = False) -> str:
        parts = node.children()
        if node.kind == tokens.NAME:
            return self._kinds.get(node.text) or _BUILT_IN.get(node.text, node.text)
        if len(parts) == 1:
            return self._type(parts[0], bracket)
        if node.kind == syntax.FUNCTION_TYPE:
            text = f"{self._type(parts[0], True)} -> {self._type(parts[1])}"
        else:
            text = " ".join(self._type(part, True) for part in parts)
        return f"({text})" if bracket else text

    def clauses(self, unit: Unit) -> str:
        return "".join(self._clause(unit.parser.clause(offset)) for offset in unit.clauses)

    def _clause(self, node: Node) -> str:
        self._words = []
        self._uses = _names_in(node)
        head, *args = self._spine(node)
        if self._operator(head, args) == ":-":
            self._term(args[0], False)
            self._word(":-")
            self._separated(self._conjuncts(args[1]))
        else:
            self._application(head, args, False)
        self._words[-1] += "."
        return _fill(self._words)

    def _separated(self, nodes: list[Node]) -> None:
        for node in nodes:
            self._term(node, False, operand=True)
            self._words[-1] += "" if node is nodes[-1] else ","

    def _word(self, word: str) -> None:
        self._words.append(self._open + word)
        self._open = ""

    def _spine(self, node: Node) -> list[Node]:
        """The head and the arguments, whatever fixity the head has. Elpi takes no type annotations."""
        if node.kind == syntax.ANNOTATION:
            return self._spine(node.children()[0])
        if node.kind == syntax.SEQUENCE:
            grouped = self._grouped(node.children())
            # Grouping relinks the items, so the node keeps its result for the next look.
            grouped.next = None
            node.first = node.last = grouped
            return self._spine(grouped)
        if node.kind == syntax.APPLICATION:
            function, *args = node.children()
            return self._spine(function) + args
        return [node]

    def _grouped(self, items: list[Node]) -> Node:
        return items[0] if len(items) == 1 else group(items, [self._fixity(item) for item in items])

    def _fixity(self, node: Node) -> Fixity | None:
        return None if node.kind != tokens.NAME or self._bound[node.text] else self._fixities.get(node.text)

    def _name(self, name: str) -> str:
        if name == "_":
            return name
        if self._bound[name]:
            return _legal(name, _KEYWORDS)
        if is_variable_name(name):
            # To Elpi a leading `_` makes a wildcard, and a trailing one excuses a single use.
            legal = _legal("V'" + name if name[0] == "_" else name, _KEYWORDS).replace("op'", "V''", 1)
            return legal + "_" if self._uses[name] == 1 and not self._uses[name + "_"] else legal
        return self._constants.get(name) or _BUILT_IN.get(name, name)

    def _operator(self, head: Node, args: list[Node]) -> str | None:
        if head.kind != tokens.NAME or len(args) != 2 or self._name(head.text) not in self._infix:
            return None
        return self._name(head.text)

    def _conjuncts(self, node: Node) -> list[Node]:
        head, *args = self._spine(node)
        if self._operator(head, args) != ",":
            return [node]
        return self._conjuncts(args[0]) + self._conjuncts(args[1])

    def _term(self, node: Node, argument: bool, operand: bool = False) -> None:
        head, *args = self._spine(node)
        self._application(head, args, argument or (operand and self._operator(head, args) is not None))

    def _application(self, head: Node, args: list[Node], bracket: bool) -> None:
        if not args:
            self._atom(head)
            return
        self._open += "(" * bracket
        operator = self._operator(head, args)
        if operator == ",":
            # Elpi flattens a conjunction unless it nests to the left, and then (A, B) does not match it.
            first, *others = self._conjuncts(args[0]) + self._conjuncts(args[1])
            self._open += "(" * (len(others) - 1)
            self._term(first, False, operand=True)
            for other in others:
                self._words[-1] += "," if other is others[0] else "),"
                self._term(other, False, operand=True)
        elif operator is not None:
            self._term(args[0], False, operand=True)
            self._word(operator)
            self._term(args[1], False, operand=True)
        else:
            self._atom(head)
            for arg in args:
                self._term(arg, True)
        self._words[-1] += ")" * bracket

    def _atom(self, node: Node) -> None:
        if node.kind == syntax.ABSTRACTION:
            binder, body = node.children()
            name = self._spine(binder)[0].text
            self._bound[name] += 1
            self._word(f"({self._name(name)}\\")
            self._term(body, False, operand=True)
            self._words[-1] += ")"
            self._bound[name] -= 1
        elif node.kind == syntax.LIST:
            self._list(node.children())
        elif node.kind == tokens.STRING:
            escaped = node.text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n")
            self._word(f'"{escaped}"')
        elif node.kind == tokens.NAME:
            name = self._name(node.text)
            self._word(f"({name})" if name in self._infix else name)
        else:
            self._word("0" + node.text if node.text.startswith(".") else node.text)

    def _list(self, parts: list[Node]) -> None:
        self._word("[")
        if parts:
            runs = groupby(parts[0].children(), lambda item: item.kind == tokens.NAME and item.text == ",")
            self._separated([self._grouped(list(run)) for is_comma, run in runs if not is_comma])
        for tail in parts[1:]:
            self._word("|")
            self._term(tail, False, operand=True)
        self._word("]")


def _names_in(node: Node) -> Counter[str]:
    names: Counter[str] = Counter()
    waiting = [node]
    while waiting:
        part = waiting.pop()
        if part.kind == tokens.NAME:
            names[part.text] += 1
        waiting += part.children()
    return names

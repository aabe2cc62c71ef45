"""Rewrites Teyjus modules for Elpi, which has no fixity declarations and reserves other names."""

from __future__ import annotations

from collections import Counter
from itertools import chain, count, groupby
from typing import Final

from translate.encode.dialects import ELPI, Renamer, Role, is_plain
from translate.lprolog import parser as syntax
from translate.lprolog import scanner as tokens
from translate.lprolog.declarations import ABBREVIATIONS, CONSTANTS, FIXITIES, KINDS, Declaration
from translate.lprolog.library import library
from translate.lprolog.modules import Unit
from translate.lprolog.operators import group
from translate.lprolog.parser import Grammar, Node
from translate.lprolog.scope import is_variable_name
from translate.lprolog.terms import Fixity

# Elpi reads these as infix by their first characters. Any other name that starts with a sign is spelled out.
_INFIX_ANYWAY: Final = frozenset(("<<==", "==>>", "^^"))
_BUILT_IN: Final = {"&": ",", "<=": "=<", "real": "float"}
_QUANTIFIERS: Final = ("pi", "sigma")
_WIDTH: Final = 100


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
    """Writes the files of one program, in which no two constants may have the same name.

    The `specialised` predicates have clauses for only some instances of their types.
    """

    def __init__(self, grammar: Grammar, units: list[Unit], specialised: set[str]) -> None:
        self._specialised = specialised
        built_in = library(grammar).constants
        self._fixities = {name: symbol.fixity for name, symbol in built_in.items() if symbol.fixity}
        self._infix = {_BUILT_IN.get(name, name) for name in self._fixities if name != "~"} | _INFIX_ANYWAY
        self._constants: dict[str, str] = {}
        self._kinds: dict[str, str] = {}
        declarations = [each for unit in units for each in unit.declarations if each.detail is not None]
        self._renamer = Renamer(ELPI, {each.name.text for each in declarations} | set(built_in))
        for declaration in sorted(declarations, key=lambda each: each.stage):
            self._declare(declaration)
        self._written: set[tuple[int, str]] = set()
        self._bound: Counter[str] = Counter()
        self._uses: Counter[str] = Counter()
        self._variables: dict[str, str] = {}  # the clause's names that had to change
        self._words: list[str] = []
        self._open = ""

    def _declare(self, declaration: Declaration) -> None:
        name, detail = declaration.name.text, declaration.detail
        assert detail is not None
        if declaration.stage < CONSTANTS:
            self._kinds[name] = self._kinds.get(name) or self._legal(name, Role.KIND)
        elif declaration.stage == CONSTANTS:
            role = Role.FUNCTION if " -> " in self._type(detail) else Role.ATOM
            self._constants[name] = self._constants.get(name) or self._legal(name, role)
            self._fixities.pop(name, None)
        else:
            self._fixities[name] = Fixity(declaration.keyword, int(detail.text))

    def _legal(self, name: str, role: Role) -> str:
        return name if name in _INFIX_ANYWAY or ELPI.allows(name, role) else self._renamer.with_prime(name)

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
        self._variables = {}
        head, *args = self._spine(node)
        premises: list[Node] = []
        if self._operator(head, args) == ":-":
            premises = self._conjuncts(args[1])
            head, *args = self._spine(args[0])
        if head.text in self._specialised and args:
            self._head_with_casts(head, args)
            self._words[-1] += "," if premises else ""
        else:
            self._application(head, args, False)
            self._words += [":-"] if premises else []
        self._separated(premises)
        self._words[-1] += "."
        return _fill(self._words)

    def _head_with_casts(self, predicate: Node, args: list[Node]) -> None:
        """Elpi 3 wants a head as general as its predicate's type, so a cast matches each argument."""
        names = [self._new_variable("Argument", False) for _ in args]
        self._atom(predicate)
        self._words += [*names, ":-"]
        for name, arg in zip(names, args, strict=True):
            self._words += ["std.unsafe-cast", name]
            self._term(arg, True)
            self._words[-1] += "" if arg is args[-1] else ","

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
        if not self._bound[name] and not is_variable_name(name):
            return self._constants.get(name) or _BUILT_IN.get(name, name)
        if name not in self._variables:
            self._variables[name] = self._variable(name)
        return self._variables[name]

    def _variable(self, name: str) -> str:
        """No variable may start with `_`: to Elpi that is a wildcard, which matches all and never binds."""
        is_lone = self._uses[name] == 1 and not self._bound[name]
        if is_variable_name(name):
            is_legal = name[0] != "_" and all(map(is_plain, name))
        else:
            is_legal = ELPI.allows(name) and name not in self._renamer.taken
        if is_legal and not is_lone:
            return name
        stem = name if is_legal else "V" + "".join(filter(is_plain, name)).strip("_")
        return self._new_variable(stem, is_lone)

    def _new_variable(self, stem: str, is_lone: bool) -> str:
        for suffix in chain([""], count(len(self._uses))):
            name = ELPI.used_once(f"{stem}{suffix}") if is_lone else f"{stem}{suffix}"
            if name not in self._uses:
                break
        self._uses[name] = 1
        return name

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
        is_open = self._operator(head, args) is not None or self._is_quantifier(head, args)
        self._application(head, args, argument or (operand and is_open))

    def _is_quantifier(self, head: Node, args: list[Node]) -> bool:
        return head.kind == tokens.NAME and len(args) == 1 and self._name(head.text) in _QUANTIFIERS

    def _application(self, head: Node, args: list[Node], bracket: bool) -> None:
        if not args:
            self._atom(head)
            return
        self._open += "(" * bracket
        operator = self._operator(head, args)
        conjuncts = self._conjuncts(args[0]) + self._conjuncts(args[1]) if operator == "," else []
        if len(conjuncts) > 2:
            # Elpi flattens any other way to write this, and then (A, B) does not match it.
            self._word(" (".join(["(,)"] * (len(conjuncts) - 1)))
            for position, conjunct in enumerate(conjuncts):
                self._term(conjunct, True)
                self._words[-1] += ")" * (0 < position < len(conjuncts) - 1)
        elif conjuncts:
            self._separated(conjuncts)
        elif operator is not None:
            self._term(args[0], False, operand=True)
            self._word(operator)
            self._term(args[1], False, operand=True)
        elif self._is_quantifier(head, args):
            self._quantified(head, args[0])
        else:
            self._atom(head)
            for arg in args:
                self._term(arg, True)
        self._words[-1] += ")" * bracket

    def _quantified(self, quantifier: Node, scope: Node) -> None:
        """Elpi 3 reads a quantifier only with a binder right after it."""
        self._word(quantifier.text)
        head, *args = self._spine(scope)
        if head.kind == syntax.ABSTRACTION and not args:
            self._abstraction(head)
        else:
            name = self._new_variable("X", False)
            self._word(name + "\\")
            self._term(scope, True)
            self._word(name)

    def _abstraction(self, node: Node) -> None:
        binder, body = node.children()
        name = self._spine(binder)[0].text
        self._bound[name] += 1
        self._word(self._name(name) + "\\")
        self._term(body, False, operand=True)
        self._bound[name] -= 1

    def _atom(self, node: Node) -> None:
        if node.kind == syntax.ABSTRACTION:
            self._open += "("
            self._abstraction(node)
            self._words[-1] += ")"
        elif node.kind == syntax.LIST:
            self._list(node.children())
        elif node.kind == tokens.STRING:
            escaped = node.text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n")
            self._word(f'"{escaped}"')
        elif node.kind == tokens.NAME and node.text == "_":
            self._word(self._new_variable("V", True))
        elif node.kind == tokens.NAME:
            name = self._name(node.text)
            self._word(f"({name})" if name in self._infix or name in _QUANTIFIERS else name)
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

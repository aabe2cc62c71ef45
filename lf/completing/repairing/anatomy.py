"""A statement as it is written: where it uses each name, and its text with some of those uses changed."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import Enum, auto

from lf.meta.environment import Environment
from lf.syntax import statements as s
from lf.syntax.parser import Parser
from lf.syntax.scope import Symbol
from lf.syntax.tree import Application, Arrow, Ascription, Binding, Hole, Name, Node, is_uppercase

_LAST_ARROW = re.compile(r"\s*<-\s*$")


class Role(Enum):
    """What a clause does with a term."""

    CASE = auto()  # matches an input against it
    RETURNED = auto()  # matches the output of a premise against it
    BUILT = auto()  # gives it: as its own output, as the input of a premise, or in an assumption
    NOTE = auto()  # says it in the type of a variable or of a term
    JUDGEMENT = auto()  # it is no term, but the conclusion or a premise


@dataclass(frozen=True, eq=False)
class Use:
    """The `node` is a name that no binder binds, with its `args`. `symbol` is None unless it is declared."""

    node: Node
    name: Name
    args: list[Node]
    role: Role
    symbol: Symbol | None


@dataclass(frozen=True)
class Rewrite:
    """A use that had `count` arguments gets this `name`. Each slot is an old argument's number, or text.

    A use with fewer arguments is η-expanded first.
    """

    name: str
    count: int
    slots: tuple[int | str, ...]


class Dropped:
    """For an arrow, its premise goes; for an ascription, its type."""


Changes = Mapping[Node, Rewrite | Dropped | str]


def dropped(nodes: Iterable[Node]) -> Changes:
    return dict.fromkeys(nodes, Dropped())


def blanked(nodes: Iterable[Node]) -> Changes:
    return dict.fromkeys(nodes, "_")


class Anatomy:
    """Of a declaration or a %block, as names are meant in the environment now. Raises SourceError."""

    def __init__(self, env: Environment, text: str) -> None:
        self.text = text
        self.statement = statement = Parser(text, env.scope.fixities).statement()
        self.uses: list[Use] = []
        self.by_node: dict[Node, Use] = {}
        self.premises: list[Arrow] = []  # in the order in which they are solved
        self.ascriptions: list[Ascription] = []
        self.head: Use | None = None
        self._env = env
        if isinstance(statement, s.BlockDirective):
            bound = frozenset(each.name.text for each in statement.some + statement.block)
            for binder in statement.some + statement.block:
                self._term(binder.type, Role.BUILT, bound)
        elif isinstance(statement, s.Declaration) and statement.definition is not None:
            self._term(statement.definition, Role.BUILT, frozenset())
        elif isinstance(statement, s.Declaration) and statement.classifier is not None:
            self._clause(statement.classifier)

    def inputs(self) -> list[Node]:
        return [] if self.head is None else self._arguments(self.head, is_input=True)

    def outputs(self) -> list[Node]:
        return [] if self.head is None else self._arguments(self.head, is_input=False)

    def call(self, premise: Arrow) -> Use | None:
        node = premise.domain
        while isinstance(node, Arrow | Binding):
            node = node.body
        return self.by_node.get(node)

    def returned(self, premise: Arrow) -> list[Node]:
        call = self.call(premise)
        return [] if call is None else self._arguments(call, is_input=False)

    def is_unknown(self, use: Use) -> bool:
        """Whether the name is not declared. One with a capital passes for a variable, if it can be one."""
        if use.symbol is not None or self._env.scope.literal(use.name.text) is not None:
            return False
        if not is_uppercase(use.name.text) or use.role is Role.JUDGEMENT:
            return True
        namesakes = [each for each in self.uses if each.name.text == use.name.text]
        matched = [each for each in namesakes if each.role in (Role.CASE, Role.RETURNED) or not namesakes[1:]]
        return any(arg in self.by_node for each in matched for arg in each.args)

    def arity(self, symbol: Symbol) -> int:
        return len(self._env.telescope(symbol).products) - symbol.implicit

    def changed(self, changes: Changes) -> str:
        return _Writing(self, changes).between(0, len(self.text))

    def _arguments(self, use: Use, is_input: bool) -> list[Node]:
        signs = self._signs(use.symbol)
        return [arg for arg, sign in zip(use.args, signs, strict=False) if (sign is s.INPUT) == is_input]

    def _signs(self, symbol: Symbol | None) -> list[s.Sign]:
        if symbol is None or not symbol.is_family:
            return []
        mode = self._env.predicate(symbol).mode
        return [s.INPUT] * self.arity(symbol) if mode is None else list(mode.signs[symbol.implicit :])

    def _clause(self, node: Node) -> None:
        bound: frozenset[str] = frozenset()
        while isinstance(node, Arrow | Binding):
            if isinstance(node, Arrow):
                self.premises.insert(0, node)
                self._premise(node.domain, bound)
            else:
                self._term(node.binder.type, Role.NOTE, bound)
                bound |= {node.binder.name.text}
            node = node.body
        self.head = self._atom(node, Role.CASE, Role.BUILT, bound)
        self.uses.sort(key=lambda each: each.name.start)

    def _premise(self, node: Node, bound: frozenset[str]) -> None:
        while isinstance(node, Arrow | Binding):
            self._term(node.domain if isinstance(node, Arrow) else node.binder.type, Role.BUILT, bound)
            bound |= {node.binder.name.text} if isinstance(node, Binding) else set()
            node = node.body
        self._atom(node, Role.BUILT, Role.RETURNED, bound)

    def _atom(self, node: Node, of_inputs: Role, of_outputs: Role, bound: frozenset[str]) -> Use | None:
        use = self._use(node, Role.JUDGEMENT, bound)
        outputs = [] if use is None else self._arguments(use, is_input=False)
        for arg in [] if use is None else use.args:
            self._term(arg, of_outputs if arg in outputs else of_inputs, bound)
        return use

    def _term(self, node: Node | None, role: Role, bound: frozenset[str]) -> None:
        if isinstance(node, Ascription):
            self.ascriptions.append(node)
            self._term(node.term, role, bound)
            self._term(node.classifier, Role.NOTE, bound)
        elif isinstance(node, Binding):
            self._term(node.binder.type, Role.NOTE, bound)
            self._term(node.body, role, bound | {node.binder.name.text})
        elif isinstance(node, Arrow):
            self._term(node.domain, role, bound)
            self._term(node.body, role, bound)
        elif node is not None:
            self._use(node, role, bound)
            for arg in node.args if isinstance(node, Application) else []:
                self._term(arg, role, bound)

    def _use(self, node: Node, role: Role, bound: frozenset[str]) -> Use | None:
        name, args = (node.function, node.args) if isinstance(node, Application) else (node, [])
        if not isinstance(name, Name) or name.text in bound:
            return None
        use = self.by_node[node] = Use(node, name, args, role, self._env.scope.find(name.text))
        self.uses.append(use)
        return use


def is_variable(anatomy: Anatomy, node: Node) -> bool:
    """Or a `_`. Binders and a type around it make no difference."""
    node = bare(node)
    use = anatomy.by_node.get(node)
    return isinstance(node, Hole) or (use is not None and use.symbol is None and not anatomy.is_unknown(use))


def bare(node: Node) -> Node:
    while isinstance(node, Ascription | Binding):
        node = node.term if isinstance(node, Ascription) else node.body
    return node


class _Writing:
    """All that lies between the parts that change stays as it is."""

    def __init__(self, anatomy: Anatomy, changes: Changes) -> None:
        self._anatomy = anatomy
        self._text = anatomy.text
        self._changes = changes
        self._nodes = sorted(changes, key=lambda each: (each.start, -each.end))

    def between(self, start: int, end: int) -> str:
        pieces: list[str] = []
        for node in self._nodes:
            if start <= node.start and node.end <= end:
                pieces += [self._text[start : node.start], self._new(node)]
                start = node.end
        return "".join([*pieces, self._text[start:end]])

    def _of(self, node: Node) -> str:
        return self.between(node.start, node.end)

    def _new(self, node: Node) -> str:
        change, text = self._changes[node], self._text
        if isinstance(change, str):
            return change
        if isinstance(change, Rewrite):
            return self._rewritten(self._anatomy.by_node[node], change)
        if isinstance(node, Ascription):
            return _atomic(self._of(node.term))
        assert isinstance(node, Arrow)
        body, domain = node.body, node.domain
        if domain.start < body.start:
            return text[node.start : domain.start] + self._of(body) + text[body.end : node.end]
        gap = _comments(_LAST_ARROW.sub("\n", text[body.end : domain.start]))
        return text[node.start : body.start] + self._of(body) + gap + text[domain.end : node.end]

    def _rewritten(self, use: Use, rewrite: Rewrite) -> str:
        node, text = use.node, self._text
        bound = [self._fresh(number) for number in range(rewrite.count - len(use.args))]
        old = [_atomic(self._of(each)) for each in use.args] + bound
        args = [old[each] if isinstance(each, int) else each for each in rewrite.slots]
        while bound and args[-1:] == bound[-1:]:
            bound, args = bound[:-1], args[:-1]
        if use.args and use.args[0].start < use.name.start:
            operands = [*args[:1], rewrite.name, *args[1:2]]
            new = " ".join([f"({' '.join(operands)})", *args[2:]] if args[2:] else operands)
        else:
            ends = [use.name, *use.args]
            gaps = [text[one.end : other.start] or " " for one, other in zip(ends, use.args, strict=False)]
            gaps = [each if "%" in each else each.replace(")", "") for each in gaps]
            spare = gaps[-1] if gaps and gaps[-1].isspace() else " "
            spaced = gaps + [spare] * len(args)
            new = rewrite.name + "".join(gap + arg for gap, arg in zip(spaced, args, strict=False))
            new += "".join(map(_comments, gaps[len(args) :]))
        new = "".join(f"[{each}] " for each in bound) + new
        if new == rewrite.name:
            return new
        is_bracketed = _is_atomic(text[node.start : node.end])
        if is_bracketed and use.args:
            first = min(use.name.start, use.args[0].start)
            opening, closing = text[node.start : first], text[max(use.name.end, use.args[-1].end) : node.end]
            return opening + new + closing if opening.count("(") == closing.count(")") else f"({new})"
        return f"({new})" if bound or (is_bracketed and use.role is not Role.JUDGEMENT) else new

    def _fresh(self, number: int) -> str:
        name = f"x{number + 1}"
        while name in self._text:
            name += "'"
        return name


def _comments(gap: str) -> str:
    return gap if "%" in gap else ""


def _is_atomic(text: str) -> bool:
    depth = 0
    for char in text[:-1]:
        depth += (char == "(") - (char == ")")
        if not depth and (char.isspace() or char in ")[{:"):
            return False
    return True


def _atomic(text: str) -> str:
    return text if _is_atomic(text) else f"({text})"

"""A directive or a term again, with other names for its constants and blocks."""

from __future__ import annotations

from collections.abc import Callable, Collection

from lf.syntax import statements as s
from lf.syntax.scope import Block, Meaning, Scope, Symbol
from lf.syntax.tree import Application, Arrow, Ascription, Binder, Binding, Hole, Name, Node, Sort


class Renamer:
    """`rename` is asked about each name that is not bound, and bound ones avoid those that are `taken`.

    With a `span`, every part of the result lies there.
    """

    def __init__(
        self,
        rename: Callable[[str], str],
        taken: Collection[str] = (),
        span: tuple[int, int] | None = None,
    ) -> None:
        self._rename = rename
        self._taken = taken
        self._span = span
        self._bound: dict[str, str] = {}
        self._invented: set[str] = set()

    def directive(self, old: s.Statement, declared: str = "") -> s.Statement:
        """A block or a theorem gets the name `declared`."""
        span = self._at(old)
        if isinstance(old, s.TrustMe):
            return s.TrustMe(self.directive(old.subject, declared), span[0])
        if isinstance(old, s.ModeDirective):
            return s.ModeDirective(old.keyword, [self._mode(each) for each in old.modes], *span)
        if isinstance(old, s.BlockDirective):
            return s.BlockDirective(Name(declared, *span), *self._block(old.some, old.block), *span)
        if isinstance(old, s.BlockUnion):
            return s.BlockUnion(Name(declared, *span), self._names(old.members), *span)
        if isinstance(old, s.WorldsDirective):
            return s.WorldsDirective(self._names(old.blocks), self._patterns(old.patterns), *span)
        if isinstance(old, s.OrderDirective):
            ordered = s.OrderDirective(
                old.keyword, self._order(old.order), self._patterns(old.patterns), *span
            )
            ordered.bound = old.bound
            return ordered
        if isinstance(old, s.ReducesDirective):
            smaller, larger = self._order(old.smaller), self._order(old.larger)
            return s.ReducesDirective(smaller, old.relation, larger, self._patterns(old.patterns), *span)
        if isinstance(old, s.AssertDirective):
            return s.AssertDirective(old.keyword, self._patterns(old.patterns), *span)
        if isinstance(old, s.NamesDirective):
            return s.NamesDirective(old.keyword, self._names(old.names), *span)
        if isinstance(old, s.Query):
            return s.Query(old.keyword, old.expected, old.bound, self.term(old.goal), *span)
        assert isinstance(old, s.Theorem)
        theorem = s.Theorem(Name(declared, *span), *span)
        theorem.worlds = [self._block(some, entries) for some, entries in old.worlds]
        theorem.binders, theorem.signs, theorem.implicit = self._binders(old.binders), old.signs, old.implicit
        return theorem

    def term(self, node: Node) -> Node:
        span = self._at(node)
        if isinstance(node, Name):
            return Name(self._bound.get(node.text) or self._rename(node.text), *span)
        if isinstance(node, Application):
            return Application(self.term(node.function), [self.term(each) for each in node.args], *span)
        if isinstance(node, Arrow):
            return Arrow(self.term(node.domain), self.term(node.body), *span)
        if isinstance(node, Ascription):
            return Ascription(self.term(node.term), self.term(node.classifier), *span)
        if isinstance(node, Binding):
            outer = dict(self._bound)
            binding = Binding(node.is_product, self._binders([node.binder])[0], self.term(node.body))
            self._bound = outer
            return binding
        return Hole(*span) if isinstance(node, Hole) else Sort(*span)

    def _binders(self, binders: list[Binder]) -> list[Binder]:
        """They stay in scope."""
        renamed = []
        for binder in binders:
            type_ = None if binder.type is None else self.term(binder.type)
            name = written = binder.name.text
            while name in self._taken or name in self._invented or (name != written and name in self._bound):
                name += "'"
            if name != written:
                self._invented.add(name)
            self._bound[written] = name
            renamed.append(Binder(Name(name, *self._at(binder.name)), type_, *self._at(binder)))
        return renamed

    def _block(self, some: list[Binder], entries: list[Binder]) -> tuple[list[Binder], list[Binder]]:
        block = self._binders(some), self._binders(entries)
        self._bound = {}
        return block

    def _mode(self, mode: s.ShortMode | s.FullMode) -> s.ShortMode | s.FullMode:
        start, end = self._at(mode)
        if isinstance(mode, s.ShortMode):
            return s.ShortMode(self._names([mode.family])[0], mode.signs, self._variables(mode.names), end)
        full = s.FullMode(mode.signs, self._binders(mode.binders), self.term(mode.goal), start)
        self._bound = {}
        return full

    def _patterns(self, patterns: list[s.CallPattern]) -> list[s.CallPattern]:
        return [
            s.CallPattern(self._names([each.family])[0], self._variables(each.args), *self._at(each))
            for each in patterns
        ]

    def _order(self, order: s.Order) -> s.Order:
        parts = [self._order(each) for each in order.parts]
        return s.Order(order.form, self._variables(order.names), parts, *self._at(order))

    def _names(self, names: list[Name]) -> list[Name]:
        return [Name(self._rename(each.text), *self._at(each)) for each in names]

    def _variables(self, names: list[Name]) -> list[Name]:
        return [Name(each.text, *self._at(each)) for each in names]

    def _at(
        self, part: s.Statement | Node | Binder | s.ShortMode | s.FullMode | s.CallPattern | s.Order
    ) -> tuple[int, int]:
        return self._span or (part.start, part.end)


def meanings_in(scope: Scope, written: s.Statement | Node) -> dict[str, Meaning | None]:
    """What each name that it does not bind means now."""
    meanings: dict[str, Meaning | None] = {}

    def note(name: str) -> str:
        meanings[name] = scope.meaning(name)
        return name

    if isinstance(written, s.Statement):
        Renamer(note).directive(written)
    else:
        Renamer(note).term(written)
    return meanings


def subjects_of(directive: s.Statement) -> list[str]:
    """The names of the families that it is about."""
    directive = directive.subject
    if isinstance(directive, s.WorldsDirective | s.OrderDirective | s.ReducesDirective | s.AssertDirective):
        return [each.family.text for each in directive.patterns]
    if isinstance(directive, s.ModeDirective):
        return [subject_of(each) for each in directive.modes]
    return [each.text for each in directive.names] if isinstance(directive, s.NamesDirective) else []


def subject_of(mode: s.ShortMode | s.FullMode) -> str:
    if isinstance(mode, s.ShortMode):
        return mode.family.text
    head = mode.goal.function if isinstance(mode.goal, Application) else mode.goal
    return head.text if isinstance(head, Name) else ""


class Handles:
    """Names by which text can refer to these meanings, hidden ones too, until the `with` statement ends."""

    def __init__(self, scope: Scope, meanings: dict[str, Meaning | None]) -> None:
        self._scope = scope
        self._lent: dict[str, Meaning] = {}
        self.names: dict[str, str] = {}
        for word, meaning in meanings.items():
            name = meaning.name if isinstance(meaning, Symbol | Block) else word
            if meaning is not None and scope.meaning(name) is not meaning:
                name = f"%{name}%{len(self._lent) or ''}"
                self._lent[name] = meaning
            self.names[word] = name
        self.are_needed = any(
            it is not None and scope.meaning(word) is not it for word, it in meanings.items()
        )

    def renamer(self, span: tuple[int, int] | None = None) -> Renamer:
        return Renamer(self.names.__getitem__, set(self.names.values()), span)

    def __enter__(self) -> Handles:
        for name, meaning in self._lent.items():
            self._scope.bind(name, meaning)
        return self

    def __exit__(self, *_: object) -> None:
        for name in self._lent:
            self._scope.unbind(name)

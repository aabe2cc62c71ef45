"""Constants and terms as users see them: read-only views of the kernel's, made as they are visited.

So a term costs nothing until it is looked at, however deep or shared it is.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Final, NamedTuple

from lf.api.running import run
from lf.elaborate.walks import constant_head, parts_of
from lf.kernel import terms as kernel
from lf.syntax.printer import Detail, Implicits, Printer
from lf.syntax.scope import Scope, Symbol
from lf.syntax.source import Source

_CONSTANT_LENGTH: Final = 1 << 20
_TERM_LENGTH: Final = 64 << 20
_REPR_LENGTH: Final = 200


class Place(NamedTuple):
    """Where a statement starts. Lines and columns count from 1."""

    file: str
    line: int
    column: int

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"


def place_of(source: Source, offset: int) -> Place:
    return Place(source.name, *source.position(offset))


@dataclass(frozen=True)
class Constant:
    """A declared constant. Its fields are plain data, with terms as Twelf text in which nothing is implicit.

    One that a signature gives also has those terms as `type` and `body`, and a `place`.
    """

    name: str
    implicit: int
    classifier: str
    definition: str | None

    @property
    def type(self) -> Term:
        symbol, scope = self._origin()
        return view(symbol.constant.classifier, scope)

    @property
    def body(self) -> Term | None:
        symbol, scope = self._origin()
        definition = symbol.constant.definition
        return None if definition is None else view(definition, scope)

    @property
    def place(self) -> Place:
        place = self._origin()[0].place
        return place_of(place.source, place.start)

    @property
    def shadowed(self) -> bool:
        """Whether its name has since been given another meaning."""
        symbol, scope = self._origin()
        return not scope.is_visible(symbol)

    def __getstate__(self) -> dict[str, object]:
        """A pickle has the fields, and not the whole signature."""
        return {name: value for name, value in vars(self).items() if name != "origin"}

    def _origin(self) -> tuple[Symbol, Scope]:
        origin: tuple[Symbol, Scope] | None = vars(self).get("origin")
        if origin is None:
            raise AttributeError(f"this copy of `{self.name}` belongs to no signature")
        return origin


def constant_of(symbol: Symbol, scope: Scope) -> Constant:
    """Call it on a large stack."""
    declared = symbol.constant
    printer = Printer(scope, Implicits.SHOWN, length=_CONSTANT_LENGTH)
    printer.detail = Detail.BINDER_TYPES
    body = None if declared.definition is None else printer.show(declared.definition, declared.classifier)
    constant = Constant(symbol.name, symbol.implicit, printer.show(declared.classifier), body)
    vars(constant)["origin"] = symbol, scope
    return constant


class _Context:
    """The binders around a term, innermost first. The outermost context has no parent and binds nothing."""

    def __init__(self, scope: Scope, parent: _Context | None, hint: str, type_: kernel.Term) -> None:
        self.scope = scope
        self.parent = parent
        self._hint = hint
        self._type = type_
        self._name = ""

    def extended(self, hint: str, type_: kernel.Term) -> _Context:
        return _Context(self.scope, self, hint, type_)

    def name(self, index: int) -> str:
        """As the printer names the variable: no other in the context has that name."""
        binder = self
        for _ in range(index):
            assert binder.parent is not None
            binder = binder.parent
        if not binder._name:
            binder.printer(0)
        return binder._name

    def printer(self, length: int) -> Printer:
        binders, binder = [], self
        while binder.parent is not None:
            binders.append(binder)
            binder = binder.parent
        printer = Printer(self.scope, length=length)
        for binder in reversed(binders):
            binder._name = printer.bind(binder._hint, binder._type)
        return printer


class Term:
    """An object, a type or a kind, β-normal and η-long, with its definitions folded.

    Two are equal if they differ at most in the names of the variables that they bind.
    """

    def __init__(self, term: kernel.Term, context: _Context) -> None:
        self._term = term
        self._context = context

    def walk(self) -> Iterator[Term]:
        """The term and all its subterms, implicit arguments included, from the left and from the outside."""
        waiting = [self]
        while waiting:
            term = waiting.pop()
            yield term
            waiting += reversed(term._parts())

    def __str__(self) -> str:
        """Twelf text as it is written, without implicit arguments."""
        return self._text(_TERM_LENGTH)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self._text(_REPR_LENGTH)}>"

    def __hash__(self) -> int:
        return hash((self._term.size, self._term.height))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Term):
            return NotImplemented
        waiting = [(self._term, other._term, 0)]
        seen = set(waiting)
        for left, right, depth in waiting:
            if self._label(left, depth) != other._label(right, depth):
                return False
            depths = [depth + _binds(left, position) for position in range(len(parts_of(left)))]
            for pair in zip(parts_of(left), parts_of(right), depths, strict=True):
                if pair not in seen:
                    seen.add(pair)
                    waiting.append(pair)
        return True

    def _label(self, node: kernel.Term, depth: int) -> object:
        """What equality sees of one node, under so many of this term's own binders."""
        if isinstance(node, kernel.App):
            is_declared = node.head in self._context.scope.by_constant
            return "constant", node.head if is_declared else node.head.name, len(node.args)
        if isinstance(node, kernel.Var):
            name = node.index if node.index < depth else self._context.name(node.index - depth)
            return "variable", name, len(node.args)
        return "abstraction" if isinstance(node, kernel.Lam) else node.binds

    def _parts(self) -> tuple[Term, ...]:
        return tuple(self._part(position) for position in range(len(parts_of(self._term))))

    def _part(self, position: int) -> Term:
        context = self._inner if _binds(self._term, position) else self._context
        return _view(parts_of(self._term)[position], context)

    @cached_property
    def _inner(self) -> _Context:
        term = self._term
        assert isinstance(term, kernel.Lam | kernel.Pi)
        return self._context.extended(term.name, term.domain if isinstance(term, kernel.Pi) else kernel.TYPE)

    def _text(self, length: int) -> str:
        return run(lambda: self._context.printer(length).show(self._term))


def _binds(term: kernel.Term, position: int) -> int:
    """How many variables the term binds in its part at that position."""
    return term.binds * position if isinstance(term, kernel.Pi) else int(isinstance(term, kernel.Lam))


class App(Term):
    """A constant with its arguments, if any. The kind `type` is one too, and so is a literal such as `3`."""

    __match_args__ = ("name", "args")
    _term: kernel.App

    @property
    def name(self) -> str:
        return self._term.head.name

    @property
    def args(self) -> tuple[Term, ...]:
        """Those that are written."""
        return self._parts()[self._implicit() :]

    @property
    def implicit_args(self) -> tuple[Term, ...]:
        return self._parts()[: self._implicit()]

    @property
    def constant(self) -> Constant | None:
        """The declaration that the name means here, shadowed or not. `type` and the literals have none."""
        symbol = self._symbol()
        return None if symbol is None else run(lambda: constant_of(symbol, self._context.scope))

    def _symbol(self) -> Symbol | None:
        head = constant_head(self._term)
        return None if head is None else self._context.scope.by_constant.get(head)

    def _implicit(self) -> int:
        symbol = self._symbol()
        return 0 if symbol is None else symbol.implicit


class Var(Term):
    """A bound variable with its arguments, if any."""

    __match_args__ = ("name", "args")
    _term: kernel.Var

    @property
    def name(self) -> str:
        return self._context.name(self._term.index)

    @property
    def args(self) -> tuple[Term, ...]:
        return self._parts()


class Unknown(Term):
    """A variable that an answer or an inferred type leaves open, with its arguments, if any."""

    __match_args__ = ("name", "args")
    _term: kernel.App

    @property
    def name(self) -> str:
        return self._term.head.name

    @property
    def args(self) -> tuple[Term, ...]:
        return self._parts()


class Lam(Term):
    """[name] body"""

    __match_args__ = ("name", "body")

    @property
    def name(self) -> str:
        return self._inner.name(0)

    @property
    def body(self) -> Term:
        return self._part(0)


class Pi(Term):
    """{name:domain} body"""

    __match_args__ = ("name", "domain", "body")

    @property
    def name(self) -> str:
        return self._inner.name(0)

    @property
    def domain(self) -> Term:
        return self._part(0)

    @property
    def body(self) -> Term:
        return self._part(1)


class Arrow(Term):
    """domain -> body"""

    __match_args__ = ("domain", "body")

    @property
    def domain(self) -> Term:
        return self._part(0)

    @property
    def body(self) -> Term:
        return self._part(1)


def view(term: kernel.Term, scope: Scope) -> Term:
    """Of a closed term. A head that the scope does not know is taken for an unknown."""
    return _view(term, _Context(scope, None, "", kernel.TYPE))


def _view(term: kernel.Term, context: _Context) -> Term:
    if isinstance(term, kernel.Lam):
        return Lam(term, context)
    if isinstance(term, kernel.Pi):
        return Pi(term, context) if term.binds else Arrow(term, context)
    if isinstance(term, kernel.Var):
        return Var(term, context)
    head, scope = term.head, context.scope
    is_known = head is kernel.TYPE.head or head in scope.by_constant or scope.literal(head.name) is not None
    return App(term, context) if is_known else Unknown(term, context)

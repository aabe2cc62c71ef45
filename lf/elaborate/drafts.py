"""Drafts: terms whose names are resolved and whose shapes agree, but whose indices are unchecked."""

from __future__ import annotations

from typing import TypeAlias, final

from mypy_extensions import mypyc_attr

from lf.elaborate.shapes import Profile, Shape
from lf.kernel.terms import TYPE, Term


@final
@mypyc_attr(acyclic=True)
class Local:
    """A bound variable. Reconstruction fills in its type and its depth as it passes the binder."""

    def __init__(self, name: str, shape: Shape, domain: Draft) -> None:
        self.name = name
        self.shape = shape
        self.domain = domain
        self.type: Term = TYPE
        self.depth = 0


@final
@mypyc_attr(acyclic=True)
class FreeVariable:
    """`term` is its metavariable in η-long form, once reconstruction has met it."""

    def __init__(self, name: str, shape: Shape, start: int, end: int) -> None:
        self.name = name
        self.shape = shape
        self.start = start
        self.end = end
        self.term: Term | None = None
        self.type: Term = TYPE


@final
@mypyc_attr(acyclic=True)
class Use:
    """A head with its explicit arguments. A head that is a draft makes a redex."""

    def __init__(
        self, head: Profile | Local | FreeVariable | Draft, args: list[Draft], start: int, end: int
    ) -> None:
        self.head = head
        self.args = args
        self.start = start
        self.end = end


@final
@mypyc_attr(acyclic=True)
class Gap:
    """A hole of the given shape. One for a family or a kind has a `denotation`; so has `type` itself."""

    def __init__(self, shape: Shape, denotation: Shape | None, what: str, start: int, end: int) -> None:
        self.shape = shape
        self.denotation = denotation
        self.what = what
        self.start = start
        self.end = end


@final
@mypyc_attr(acyclic=True)
class Function:
    def __init__(self, local: Local, body: Draft, start: int, end: int) -> None:
        self.local = local
        self.body = body
        self.start = start
        self.end = end


@final
@mypyc_attr(acyclic=True)
class Product:
    """An arrow has no local."""

    def __init__(self, local: Local | None, domain: Draft, body: Draft, start: int, end: int) -> None:
        self.local = local
        self.domain = domain
        self.body = body
        self.start = start
        self.end = end


@final
@mypyc_attr(acyclic=True)
class Annotated:
    def __init__(self, term: Draft, classifier: Draft, start: int, end: int) -> None:
        self.term = term
        self.classifier = classifier
        self.start = start
        self.end = end


Draft: TypeAlias = Use | Gap | Function | Product | Annotated

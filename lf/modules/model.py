"""What is kept of a signature, and the morphisms between signatures.

A signature is checked where it stands, in an overlay. That is then dropped, and its `items` remain, from
which each instance makes constants of its own. So nothing that is proved inside one is relied on outside it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeAlias

from lf.elaborate.metas import eta_expand
from lf.elaborate.shapes import ProfileTable
from lf.elaborate.translation import Image, Translation
from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import App, Term
from lf.meta.claims import Mode
from lf.syntax import statements as s
from lf.syntax.scope import Block, Meaning, Place, Symbol

Named: TypeAlias = Symbol | Block


@dataclass(eq=False)
class Directive:
    """A statement with what its names meant. `origin` is where a user wrote it."""

    statement: s.Statement
    meanings: dict[str, Meaning | None]
    origin: Place
    block: Block | None = None  # that it declares
    implicit_signs: dict[str, list[s.Sign]] = field(default_factory=dict)  # that a short mode implies
    required: dict[str, tuple[Mode, tuple[Block, ...]]] = field(default_factory=dict)  # by a %require

    @property
    def keyword(self) -> str:
        return self.statement.subject.keyword


@dataclass(eq=False)
class Member:
    """A constant that a signature declares. Its notation is kept here, as the overlay takes that back."""

    name: str
    symbol: Symbol
    is_trusted: bool
    theorem: Directive | None = None
    fixity: s.Fixity | None = None
    preferred: tuple[str, str] = ("", "")


@dataclass(eq=False)
class Alias:
    """The name of a constant of a structure that was assigned another constant."""

    name: str
    symbol: Symbol


@dataclass(eq=False)
class Notation:
    """A fixity for a constant that was included."""

    symbol: Symbol
    fixity: s.Fixity


@dataclass(eq=False)
class Inclusion:
    """A structure shares what its signature includes by %meta, and copies the rest."""

    module: Module
    is_meta: bool


Item: TypeAlias = Member | Alias | Notation | Directive | Inclusion


@dataclass(eq=False)
class Module:
    """A signature; or the top level, which has no `parent`."""

    name: str
    place: Place | None
    parent: Module | None
    items: list[Item] = field(default_factory=list)
    names: dict[str, Named] = field(default_factory=dict)  # declared or opened here
    assigned: set[str] = field(default_factory=set)  # those of the names that have been given a value
    includes: dict[Module, None] = field(default_factory=dict)  # directly or not, each after its own
    modules: dict[str, Module | Morphism] = field(default_factory=dict)  # signatures and views
    structures: dict[str, Morphism] = field(default_factory=dict)
    unread: set[str] = field(default_factory=set)  # its blocks, where only types are checked
    is_closed: bool = False
    is_damaged: bool = False  # a statement of it was rejected
    is_used: bool = False

    def __str__(self) -> str:
        return f"`{self.name}`" if self.parent is not None else "the top level"

    @cached_property
    def prefixes(self) -> list[str]:
        """What may qualify one of its names: its own name, and that with those of the ones around it."""
        outer = [] if self.parent is None else self.parent.prefixes
        return [f"{each}{self.name}." for each in ["", *outer]] if self.name else []

    @property
    def size(self) -> int:
        """What an instance costs."""
        return sum(1 + len(each.items) + len(each.structures) for each in [self, *self.includes])

    def outwards(self) -> Iterator[Module]:
        """Itself, and then those that it is written in."""
        module: Module | None = self
        while module is not None:
            yield module
            module = module.parent

    def sees(self, other: Module) -> bool:
        return any(other is each or other in each.includes for each in self.outwards())

    def members(self) -> list[Member]:
        return [each for each in self.items if isinstance(each, Member)]

    def primitives(self) -> list[Constant]:
        """The constants with no definition, the included ones first."""
        members = [member for each in [*self.includes, self] for member in each.members()]
        return [each.symbol.constant for each in members if not each.symbol.is_defined]


class Originals:
    """Each %include makes copies, which all stand for the constant or block that was first declared."""

    def __init__(self) -> None:
        self.constants: dict[Constant, Constant] = {}
        self.blocks: dict[Block, Block] = {}

    def of(self, constant: Constant) -> Constant:
        return self.constants.get(constant, constant)

    def of_block(self, block: Block) -> Block:
        return self.blocks.get(block, block)


class Link:
    """One structure or view: a map from original constants. It leaves alone those that it does not have.

    `missing` may supply an image that is not yet known.
    """

    def __init__(self, profiles: ProfileTable, originals: Originals) -> None:
        self.images: dict[Constant, Image] = {}
        self.fresh: set[Constant] = set()  # those whose images it declared itself, with no definition
        self.missing: Callable[[Constant], Image] = lambda constant: constant
        self.translation = Translation(profiles, self.image)
        self._originals = originals

    def image(self, constant: Constant) -> Image:
        constant = self._originals.of(constant)
        return self.images.get(constant) or self.missing(constant)

    def fresh_image(self, constant: Constant) -> Constant | None:
        constant = self._originals.of(constant)
        image = self.images.get(constant)
        return image if constant in self.fresh and isinstance(image, Constant) else None


@dataclass(eq=False)
class Morphism:
    """The `links` in the order in which they apply. With none, it is an inclusion."""

    domain: Module
    codomain: Module
    links: list[Link]
    place: Place | None = None
    is_damaged: bool = False

    def value(self, constant: Constant, last: Link) -> Term:
        """Its image under the links, and then under one more."""
        term: Term | None = None
        classifier = constant.classifier
        for link in [*self.links, last]:
            image = link.image(constant) if term is None else link.translation.term(term, classifier)
            if isinstance(image, Constant):
                constant, classifier = image, image.classifier
            else:
                term, classifier = image, link.translation.classifier(classifier)
        return term or eta_long(constant)

    def own_copy(self, constant: Constant) -> Constant | None:
        """The constant that a structure declared for it, if no structure on the way assigned it."""
        copy: Constant | None = constant
        for link in self.links:
            copy = copy and link.fresh_image(copy)
        return copy


@dataclass(eq=False)
class Instance:
    """A %struct or an %include at `place` in the module `home`. What an inclusion brings is not its own."""

    name: str
    place: Place
    link: Link
    home: Module
    is_own: bool
    declared: set[Symbol] = field(default_factory=set)  # the copies, as against what it was assigned
    blocks: dict[Block, Block] = field(default_factory=dict)
    worlds: tuple[Block, ...] = ()  # that its theorems are to hold in, beyond their own


def eta_long(constant: Constant) -> Term:
    return eta_expand(Rewriter(), App(constant, ()), constant.classifier)

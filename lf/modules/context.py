"""What the module statements of one load share: the open signatures, and the names and copies in force."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Final

from lf.kernel.constants import Constant
from lf.kernel.terms import LimitExceeded
from lf.loading.builder import Builder
from lf.loading.diagnostics import Phase
from lf.loading.loader import Loader
from lf.loading.steps import Step
from lf.modules.lookup import included_twice
from lf.modules.model import Directive, Instance, Link, Member, Module, Named, Originals
from lf.syntax.overlays import Overlay
from lf.syntax.scope import Block, Failed, Meaning, Place, Symbol
from lf.syntax.statements import Fixity
from lf.syntax.tree import Name

# In constants, directives and structures. Each instance within a signature can double its size.
MAX_SIGNATURE: Final = 20_000
MAX_COPIED: Final = 500_000
MAX_NESTING: Final = 100


@dataclass(eq=False)
class Task:
    """One step that a statement has left to do. If it fails, `give_up` is called."""

    place: Place
    work: Callable[[Step], None]
    give_up: Callable[[], None] | None = None
    origin: Place | None = None
    phase: Phase = "types"


@dataclass(eq=False)
class Frame:
    """A signature that is being read, or the top level."""

    module: Module
    overlay: Overlay | None = None
    instances: dict[str, Instance] = field(default_factory=dict)
    symbols: list[Symbol] = field(default_factory=list)  # all that were declared in it
    parameters: list[Symbol] = field(default_factory=list)  # the families among those


class Context:
    def __init__(self, loader: Loader, builder: Builder) -> None:
        self.loader: Final = loader
        self.builder: Final = builder
        self.scope: Final = builder.scope
        self.env: Final = builder.theory.env
        self.originals: Final = Originals()
        self.frames: list[Frame] = []
        self.tasks: deque[Task] = deque()
        self.transcript: list[Member | Directive] | None = None  # of the top level, if it is asked for
        # All of these follow the overlays. The copies are those that %include has made of the originals.
        self.copies: dict[Constant, Constant] = {}
        self.block_copies: dict[Block, Block] = {}
        self._included_from: dict[str, tuple[Meaning, Module]] = {}
        self._other_names: dict[Symbol, tuple[str, ...]] = {}
        self._copied = 0

    @property
    def frame(self) -> Frame:
        return self.frames[-1]

    @property
    def here(self) -> Module:
        return self.frame.module

    @property
    def is_in_signature(self) -> bool:
        return len(self.frames) > 1

    def new_link(self) -> Link:
        return Link(self.builder.profiles, self.originals)

    def local_link(self) -> Link:
        """It sends each constant to the one that stands for it here."""
        link = self.new_link()
        link.missing = self.local
        return link

    def local(self, constant: Constant) -> Constant:
        constant = self.originals.of(constant)
        return self.copies.get(constant, constant)

    def local_meaning(self, meaning: Named) -> Named:
        if isinstance(meaning, Block):
            block = self.originals.of_block(meaning)
            return self.block_copies.get(block, block)
        return self.scope.by_constant[self.local(meaning.constant)]

    def meaning_at(self, instance: Instance, meaning: Named) -> Named:
        """What it becomes in the instance."""
        if isinstance(meaning, Block):
            return instance.blocks.get(self.originals.of_block(meaning)) or self.local_meaning(meaning)
        image = instance.link.image(meaning.constant)
        assert isinstance(image, Constant)
        return self.scope.by_constant[image]

    def owns(self, instance: Instance) -> bool:
        """Whether what the instance does now belongs to the signature that is being read."""
        return instance.is_own and instance.home is self.here

    def note_copy(self, original: Named, copy: Named) -> None:
        journal = self.scope.journal
        if isinstance(original, Block) and isinstance(copy, Block):
            journal.before_setting(self.block_copies, original)
            self.block_copies[original], self.originals.blocks[copy] = copy, original
        elif isinstance(original, Symbol) and isinstance(copy, Symbol):
            journal.before_setting(self.copies, original.constant)
            self.copies[original.constant] = copy.constant
            self.originals.constants[copy.constant] = original.constant

    def spend(self, size: int) -> None:
        """Before so much is copied."""
        if self.is_in_signature and self.here.size + size > MAX_SIGNATURE:
            raise LimitExceeded(f"this would give {self.here} more than {MAX_SIGNATURE:,} declarations")
        if self._copied + size > MAX_COPIED:
            raise LimitExceeded(f"the instances would have more than {MAX_COPIED:,} declarations in all")
        self._copied += size

    def require_new(self, name: Name) -> None:
        """A signature's names are how others reach it, so it may repeat none but `-`."""
        here = self.here
        if (
            self.is_in_signature
            and name.text != "-"
            and (name.text in here.names or name.text in here.structures)
        ):
            raise name.error("redeclared", f"`{name.text}` is already declared in {here}")

    def export(self, name: str, meaning: Named) -> None:
        """Make it a name of the module that is being read."""
        self.here.names[name] = meaning
        self.bind(name, meaning)
        for prefix in self.here.prefixes:
            self.bind(prefix + name, meaning)

    def bind(self, name: str, meaning: Named) -> None:
        scope = self.scope
        if name in self._included_from:
            scope.journal.before_setting(self._included_from, name)
            del self._included_from[name]
        scope.bind(name, meaning)
        if isinstance(meaning, Symbol):
            if meaning.fixity is not None:
                scope.read_as_operator(name, meaning.fixity)
            if name != meaning.name:
                scope.journal.before_setting(self._other_names, meaning)
                self._other_names[meaning] = (*self._other_names.get(meaning, ()), name)

    def bind_included(self, name: str, meaning: Named, home: Module) -> None:
        """It hides no declared name, and two signatures that bring the same one cancel out."""
        scope = self.scope
        for prefix in home.prefixes:
            self.bind(prefix + name, meaning)
        present = scope.meaning(name)
        earlier = self._included_from.get(name)
        if present is None or (present is meaning and meaning.name == name and earlier is None):
            self.bind(name, meaning)
            scope.journal.before_setting(self._included_from, name)
            self._included_from[name] = meaning, home
        elif earlier is not None and earlier[0] is present and present is not meaning and name != "-":
            scope.bind(name, Failed(included_twice(name, earlier[1], home)))
            if isinstance(present, Symbol) and present.name == name:
                scope.journal.before_assigning(present, "name")
                present.name = f"{earlier[1].name}.{name}"

    def set_fixity(self, symbol: Symbol, fixity: Fixity) -> None:
        """Under each of its names."""
        scope = self.scope
        scope.journal.before_assigning(symbol, "fixity")
        symbol.fixity = fixity
        for name in (symbol.name, *self._other_names.get(symbol, ())):
            if scope.meaning(name) is symbol:
                scope.read_as_operator(name, fixity)

    def note_declared(self, member: Member, is_own: bool) -> None:
        """Every constant comes this way. One that is not the module's own was included."""
        symbol = member.symbol
        if self.is_in_signature:
            self.frame.symbols.append(symbol)
            symbol.is_parameter = symbol.is_family and not symbol.is_defined
            if symbol.is_parameter:
                self.frame.parameters.append(symbol)
            if is_own:
                self.here.items.append(member)
                self.export(member.name, symbol)
        elif self.transcript is not None:
            self.transcript.append(member)

    def note_directive(self, directive: Directive, is_own: bool) -> None:
        if self.is_in_signature:
            if is_own:
                self.here.items.append(directive)
                if directive.block is not None:
                    self.export(directive.block.name, directive.block)
        elif self.transcript is not None:
            self.transcript.append(directive)

"""What names mean at one point of a load, and how each constant is written.

Nothing else resolves a name, or says by which name a constant goes.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Final, TypeAlias, final

from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import TYPE, App, Lam, Pi, Term
from lf.syntax.operators import BUILT_IN
from lf.syntax.overlays import Journal, Overlay
from lf.syntax.source import Source
from lf.syntax.statements import Fixity
from lf.syntax.tree import Name


@final
class Place:
    """A span of a source."""

    def __init__(self, source: Source, start: int, end: int) -> None:
        self.source = source
        self.start = start
        self.end = end

    def __str__(self) -> str:
        return self.source.place(self.start)


@final
class Symbol:
    """A constant as its users know it. `keyword` is the directive that declared it, if any."""

    def __init__(self, name: str, keyword: str, implicit: int, place: Place) -> None:
        self.name = name
        self.keyword = keyword
        self.implicit = implicit
        self.place = place
        self.is_family = False
        self.is_defined = False
        self.is_built_in = False  # a family whose inhabitants come from a constraint domain
        self.is_parameter = False  # a family of the signature being read, which an instance may assign
        self.samples: tuple[Symbol, ...] = ()  # for tests: see lf.refute.parameters
        self.instance: Place | None = None  # the %struct or %include that made it
        # The declared family in which the type ends, or for which a family stands: itself, if declared.
        self.family: Symbol = self
        # Of a declared family: its constants and its %clause definitions, in order.
        self.clauses: list[Symbol] = []
        self.fixity: Fixity | None = None
        self.free_name = ""
        self.bound_name = ""
        self.offsets: tuple[int, ...] = ()  # the `spans`, in less room: see `part_offsets`
        # A declaration that is taken up from a record is decoded only if someone needs its terms.
        self.built: Constant | None = None
        self.build: Callable[[Symbol], Constant] | None = None
        self.fingerprint = ""

    @property
    def is_constructor(self) -> bool:
        return not self.is_family and not self.is_defined and self.name != "_"

    @property
    def is_opaque(self) -> bool:
        """A parameter with no constants. It stands for any family, so it is never split or taken as empty."""
        return self.is_parameter and not self.clauses

    @property
    def has_unknown_terms(self) -> bool:
        """Whether the constants of this family need not be all that its terms can start with."""
        return self.is_built_in or self.is_opaque

    @property
    def identity(self) -> str:
        """Where there is a cache or a second process, every symbol has a fingerprint."""
        return self.fingerprint or str(id(self))

    @property
    def spans(self) -> list[tuple[int, int]]:
        """Of each premise or binder as written, outermost first, and last of the conclusion."""
        _ = self.constant  # they are decoded with it
        origin, pairs = self.place.start, zip(self.offsets[::2], self.offsets[1::2], strict=True)
        return [(origin + start, origin + start + length) for start, length in pairs]

    @property
    def constant(self) -> Constant:
        built = self.built
        if built is None:
            assert self.build is not None
            return self.build(self)
        return built


@final
class Block:
    """A `%block`: `some` and then `parameters` form one closed context. A union has only `members`."""

    def __init__(self, name: str, place: Place) -> None:
        self.name = name
        self.place = place
        self.some: list[tuple[str, Term]] = []
        self.parameters: list[tuple[str, Term]] = []
        self.members: list[Block] = [self]
        self.fingerprint = ""


@final
class Failed:
    """A name whose declaration was rejected. What mentions it is passed over, not blamed.

    Or else it is one that two included signatures have, and the `ambiguity` is the error for any use.
    """

    def __init__(self, ambiguity: str = "") -> None:
        self.fingerprint = "failed"
        self.ambiguity = ambiguity

    def refusal(self, name: Name) -> Exception:
        return name.error("ambiguous", self.ambiguity) if self.ambiguity else UsesFailed()


class UsesFailed(Exception):
    """The statement mentions a Failed name."""


Meaning: TypeAlias = Symbol | Block | Failed


@final
class Scope:
    def __init__(self) -> None:
        self.journal: Final = Journal()
        self.fixities: dict[str, Fixity] = dict(BUILT_IN)
        self.symbols: list[Symbol] = []
        self.by_constant: dict[Constant, Symbol] = {}
        # Each constraint domain in use reads its own literals.
        self.literal_readers: list[Callable[[str], Constant | None]] = []
        # The signatures that are being read, outermost first, each with how many symbols came before it.
        self.signatures: list[tuple[str, int]] = []
        self._names: dict[str, Meaning] = {}
        self._advice: dict[str, str] = {}  # one missing name may be used very often

    def overlay(self) -> Overlay:
        """Over this scope, and over all else that belongs to its signature."""
        return Overlay(self.journal)

    def snapshot(self) -> Scope:
        """A scope in which names keep the meanings that they have now."""
        copy = Scope()
        copy._names, copy.fixities = dict(self._names), dict(self.fixities)
        return copy

    @property
    def names(self) -> Mapping[str, Meaning]:
        """All that are in scope, to be listed. Use `meaning` to resolve one."""
        return self._names

    def meaning(self, name: str) -> Meaning | None:
        return self._names.get(name)

    def knows(self, name: str) -> bool:
        return name in self._names

    def find(self, name: str) -> Symbol | None:
        meaning = self._names.get(name)
        return meaning if isinstance(meaning, Symbol) else None

    def is_visible(self, symbol: Symbol) -> bool:
        """Whether text that is written here can name it."""
        return self._names.get(symbol.name) is symbol

    def name_of(self, symbol: Symbol) -> str:
        """As in Twelf, a constant that a later one hides is shown between `%`s."""
        return symbol.name if self.is_visible(symbol) else f"%{symbol.name}%"

    def bind(self, name: str, meaning: Meaning) -> None:
        self._release(name)
        self._names[name] = meaning

    def unbind(self, name: str) -> None:
        self._release(name)
        del self._names[name]

    def _release(self, name: str) -> None:
        self.journal.before_setting(self._names, name)
        self.journal.before_setting(self.fixities, name)
        self.fixities.pop(name, None)

    def declare(self, symbol: Symbol) -> None:
        self.bind(symbol.name, symbol)
        self.journal.before_appending(self.symbols)
        self.symbols.append(symbol)
        if not symbol.is_family and (not symbol.is_defined or symbol.keyword == "%clause"):
            self.journal.before_appending(symbol.family.clauses)
            symbol.family.clauses.append(symbol)

    def attach(self, symbol: Symbol, constant: Constant) -> None:
        """Give a symbol its checked constant, and what follows from that."""
        if symbol.build is None:  # or else it was declared earlier, and is only decoded now
            self.journal.before_setting(self.by_constant, constant)
        symbol.built = constant
        symbol.build = None
        symbol.is_family = constant.is_family
        symbol.is_defined = constant.definition is not None
        self.by_constant[constant] = symbol
        if not constant.is_family:
            symbol.family = self.family_of(constant.classifier)
        elif constant.definition is not None:
            symbol.family = self.family_of(constant.definition)

    def family_of(self, type_: Term) -> Symbol:
        """The declared family in which a type ends, through any definitions."""
        while isinstance(type_, Pi) or isinstance(type_, Lam):
            type_ = type_.body
        assert isinstance(type_, App) and isinstance(type_.head, Constant)
        return self.by_constant[type_.head].family

    def set_fixity(self, name: Name, fixity: Fixity) -> None:
        self.read_as_operator(name.text, fixity)
        symbol = self.symbol(name)
        operands = fixity.operands
        if not self.takes_operands(symbol, operands):
            needed = "two explicit arguments" if operands == 2 else "an explicit argument"
            raise name.error("operator", f"`{symbol.name}` cannot be {fixity.form}: that needs {needed}")
        self.journal.before_assigning(symbol, "fixity")
        symbol.fixity = fixity

    def read_as_operator(self, name: str, fixity: Fixity) -> None:
        self.journal.before_setting(self.fixities, name)
        self.fixities[name] = fixity

    def prefer_names(self, family: Symbol, free: str, bound: str) -> None:
        self.journal.before_assigning(family, "free_name")
        self.journal.before_assigning(family, "bound_name")
        family.free_name, family.bound_name = free, bound

    def takes_operands(self, symbol: Symbol, count: int) -> bool:
        """Whether it can be an operator. As in Twelf, an abbreviation may hold arrows; a definition not."""
        rewriter = Rewriter()
        classifier = symbol.constant.classifier
        for _ in range(symbol.implicit + count):
            while isinstance(classifier, App) and isinstance(classifier.head, Constant):
                if self.by_constant[classifier.head].keyword != "%abbrev":
                    return False
                classifier = rewriter.unfold(classifier) or TYPE
            if not isinstance(classifier, Pi):
                return False
            classifier = classifier.body
        return True

    def literal(self, text: str) -> Constant | None:
        for read in self.literal_readers:
            constant = read(text)
            if constant is not None:
                return constant
        return None

    def lookup(self, name: Name) -> Symbol | Block:
        """The meaning of a name in a directive."""
        meaning = self._names.get(name.text)
        if meaning is None:
            raise self.undeclared(name, [])
        if isinstance(meaning, Failed):
            raise meaning.refusal(name)
        return meaning

    def symbol(self, name: Name) -> Symbol:
        meaning = self.lookup(name)
        if isinstance(meaning, Block):
            raise name.error("wrong-sort", f"`{name.text}` is a block, but a constant is needed here")
        return meaning

    def family(self, name: Name) -> Symbol:
        symbol = self.symbol(name)
        if not symbol.is_family:
            raise name.error("wrong-sort", f"`{name.text}` is an object, but a type family is needed here")
        return symbol

    def block(self, name: Name) -> Block:
        meaning = self.lookup(name)
        if isinstance(meaning, Symbol):
            raise name.error("wrong-sort", f"`{name.text}` is a constant, but a block is needed here")
        return meaning

    def undeclared(self, name: Name, bound: list[str]) -> Exception:
        from lf.syntax.spelling import advice_on

        text = name.text
        if text.startswith('"'):
            return name.error("undeclared", "string literals need `%use equality/strings.`")
        if "." in self._names or f"{text.partition('.')[0]}." in self._names:
            return UsesFailed()  # these mark a rejected %include or %read, and a rejected structure
        advice = self._advice.get(text)
        if advice is None:
            known = [each for each, meaning in self._names.items() if not isinstance(meaning, Failed)]
            advice = self._advice[text] = advice_on(text, known + bound, self.fixities)
        if "." in text and (text.partition(".")[0] in bound or self.knows(text.partition(".")[0])):
            if not any(each.startswith(f"{text.partition('.')[0]}.") for each in self._names):
                name.unqualified()
        return name.error("undeclared", f"`{text}` is not declared{advice}")

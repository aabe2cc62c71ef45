"""What names mean at one point of a load, and how each constant is written."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeAlias, final

from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import TYPE, App, Lam, Pi, Term
from lf.syntax.operators import BUILT_IN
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
    """A name whose declaration was rejected. What mentions it is passed over, not blamed."""

    def __init__(self) -> None:
        self.fingerprint = "failed"


class UsesFailed(Exception):
    """The statement mentions a Failed name."""


Meaning: TypeAlias = Symbol | Block | Failed


@final
class Scope:
    def __init__(self) -> None:
        self.names: dict[str, Meaning] = {}
        self.fixities: dict[str, Fixity] = dict(BUILT_IN)
        self.symbols: list[Symbol] = []
        self.by_constant: dict[Constant, Symbol] = {}
        # Each constraint domain in use reads its own literals.
        self.literal_readers: list[Callable[[str], Constant | None]] = []
        self._advice: dict[str, str] = {}  # one missing name may be used very often

    def bind(self, name: str, meaning: Meaning) -> None:
        self.names[name] = meaning
        self.fixities.pop(name, None)

    def declare(self, symbol: Symbol) -> None:
        self.bind(symbol.name, symbol)
        self.symbols.append(symbol)
        if not symbol.is_family and (not symbol.is_defined or symbol.keyword == "%clause"):
            symbol.family.clauses.append(symbol)

    def attach(self, symbol: Symbol, constant: Constant) -> None:
        """Give a symbol its checked constant, and what follows from that."""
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
        # Even if the directive is wrong, later text is written in this notation.
        self.fixities[name.text] = fixity
        symbol = self.symbol(name)
        operands = fixity.operands
        if not self.takes_operands(symbol, operands):
            needed = "two explicit arguments" if operands == 2 else "an explicit argument"
            raise name.error("operator", f"`{symbol.name}` cannot be {fixity.form}: that needs {needed}")
        symbol.fixity = fixity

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
        meaning = self.names.get(name.text)
        if meaning is None:
            raise self.undeclared(name, [])
        if isinstance(meaning, Failed):
            raise UsesFailed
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
        advice = self._advice.get(text)
        if advice is None:
            known = [each for each, meaning in self.names.items() if not isinstance(meaning, Failed)]
            advice = self._advice[text] = advice_on(text, known + bound, self.fixities)
        return name.error("undeclared", f"`{text}` is not declared{advice}")

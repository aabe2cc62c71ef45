"""Elaborated declarations as plain data, for a later run or another process to take up without the work.

A record names each constant by its symbol's fingerprint. Its terms are decoded only if they are needed.
"""

from __future__ import annotations

from typing import Any, Final, final

from mypy_extensions import i64, mypyc_attr

from lf.kernel.constants import Constant
from lf.kernel.terms import SHARED_SIZE, TYPE, App, Head, Lam, Pi, Term, Var, variable
from lf.loading.loader import Loader
from lf.loading.steps import Declared
from lf.meta.subordination import Edge, Reason
from lf.syntax.scope import Place, Symbol


@final
@mypyc_attr(acyclic=True)
class Record:
    """`family` and the constants that are `used` are fingerprints. `edges` and `terms`, with the spans after
    the terms, are numbers that index those and the `binders`, which are names between spaces."""

    def __init__(
        self,
        name: str,
        keyword: str,
        implicit: int,
        is_family: bool,
        is_defined: bool,
        family: str,
        used: tuple[str, ...],
        binders: str,
        edges: bytes,
        terms: bytes,
    ) -> None:
        self.name: Final = name
        self.keyword: Final = keyword
        self.implicit: Final = implicit
        self.is_family: Final = is_family
        self.is_defined: Final = is_defined
        self.family: Final = family
        self.used: Final = used
        self.binders: Final = binders
        self.edges: Final = edges
        self.terms: Final = terms

    def stored(self) -> object:
        """As plain data that `restore` reads."""
        name, keyword, implicit, family, used = self.name, self.keyword, self.implicit, self.family, self.used
        is_family, is_defined, binders = self.is_family, self.is_defined, self.binders
        return name, keyword, implicit, is_family, is_defined, family, used, binders, self.edges, self.terms

    @staticmethod
    def restore(stored: Any) -> Record:
        name, keyword, implicit, is_family, is_defined, family, used, binders, edges, terms = stored
        return Record(name, keyword, implicit, is_family, is_defined, family, used, binders, edges, terms)


# A node's first number is its tag, plus _TAGS times its number of arguments, its name or its index.
_APP: Final = 0
_VAR: Final = 1
_LAM: Final = 2
_ARROW: Final = 3
_PI: Final = 4
_TYPE: Final = 5
_AGAIN: Final = 6  # a large term that has been written before
_BARE: Final = 7  # a variable with no arguments
_TAGS: Final = 8
_REASONS: Final = list(Reason)


class _Literal(Exception):
    """A literal means what the domains in use at its place say, so only its text can stand for it."""


@final
class Archive:
    """The symbols of one loader, by fingerprint."""

    def __init__(self, loader: Loader) -> None:
        self._scope = loader.scope
        self._profiles = loader.profiles
        self._signature = loader.signature
        self._symbols: dict[str, Symbol] = {}
        self._undecoded: dict[Symbol, tuple[Record, int]] = {}  # with its rank
        self._builder = self._build

    def add(self, symbol: Symbol, fingerprint: str) -> None:
        """With no fingerprint given, a serial number does as well within one run."""
        symbol.fingerprint = fingerprint or str(len(self._symbols))
        self._symbols[symbol.fingerprint] = symbol

    def record(self, declared: Declared) -> Record | None:
        symbol = declared.symbol
        constant = symbol.constant
        writer = _Writer(self._scope.by_constant)
        for edge in declared.edges:
            writer.number(writer.head(edge.lower.constant))
            writer.number(writer.head(edge.upper.constant))
            writer.number(edge.reason)
        edges = writer.take()
        writer.number(len(writer.fingerprints))  # so many of them are families with an edge
        edges = writer.take() + edges
        try:
            writer.term(constant.classifier)
            if constant.definition is not None:
                writer.term(constant.definition)
        except _Literal:
            return None
        writer.number(int(constant.injective))
        for offset in symbol.offsets:
            writer.number(offset)
        name, keyword, implicit = symbol.name, symbol.keyword, symbol.implicit
        is_family, is_defined, family = symbol.is_family, symbol.is_defined, symbol.family.fingerprint
        used, names, terms = tuple(writer.fingerprints), " ".join(writer.names), writer.take()
        return Record(name, keyword, implicit, is_family, is_defined, family, used, names, edges, terms)

    def declared(self, record: Record, fingerprint: str, place: Place) -> Declared:
        symbols, numbers = self._symbols, record.edges
        symbol = Symbol(record.name, record.keyword, record.implicit, place)
        self.add(symbol, fingerprint)
        symbol.is_family, symbol.is_defined = record.is_family, record.is_defined
        symbol.family = symbols[record.family]
        symbol.build = self._builder
        self._undecoded[symbol] = (record, len(self._scope.symbols))
        reader = _Reader(numbers, [], [])
        edges: list[Edge] = []
        families = [symbols[each] for each in record.used[: reader.number()]]
        while reader.position < len(numbers):
            lower, upper = families[reader.number()], families[reader.number()]
            edges.append(Edge(lower, upper, _REASONS[reader.number()]))
        return Declared(symbol, edges)

    def _build(self, wanted: Symbol) -> Constant:
        """What it uses comes first, by a loop, as a chain of definitions can be as long as the input."""
        pending = [wanted]
        while pending:
            symbol = pending[-1]
            if symbol.built is None:
                record, rank = self._undecoded[symbol]
                used = [self._symbols[each] for each in record.used]
                unbuilt = [each for each in used if each.built is None and each is not symbol]
                if unbuilt:
                    pending += unbuilt
                    continue
                heads = [each.built or TYPE.head for each in used]
                self._decode(symbol, rank, _Reader(record.terms, heads, record.binders.split(" ")))
                del self._undecoded[symbol]
            pending.pop()
        return wanted.constant

    def _decode(self, symbol: Symbol, rank: int, reader: _Reader) -> None:
        classifier = reader.term()
        constant = Constant(symbol.name, classifier, reader.term() if symbol.is_defined else None)
        constant.injective = reader.number() == 1
        offsets: list[int] = []
        while reader.position < len(reader.code):
            offsets.append(reader.number())
        symbol.offsets = tuple(offsets)
        self._signature.add_checked_elsewhere(constant)
        constant.rank = rank
        self._scope.attach(symbol, constant)
        if symbol.is_family and symbol.is_defined:  # as if named: later shapes depend on that
            self._profiles.profile(constant, symbol.implicit, symbol.keyword)


@final
class _Writer:
    """Terms in prefix order. A number takes seven bits to the byte, low bits first."""

    def __init__(self, by_constant: dict[Constant, Symbol]) -> None:
        self.fingerprints: list[str] = []
        self.names: dict[str, int] = {}
        self._by_constant = by_constant
        self._code: list[int] = []
        self._heads: dict[Head, int] = {}
        self._large: dict[Term, int] = {}

    def take(self) -> bytes:
        code, self._code = self._code, []
        return bytes(code)

    def number(self, value: i64) -> None:
        while value >= 128:
            self._code.append(value & 127 | 128)
            value >>= 7
        self._code.append(value)

    def head(self, head: Head) -> int:
        index = self._heads.get(head)
        if index is None:
            symbol = self._by_constant.get(head) if isinstance(head, Constant) else None
            if symbol is None:
                raise _Literal
            index = self._heads[head] = len(self.fingerprints)
            self.fingerprints.append(symbol.fingerprint)
        return index

    def term(self, term: Term) -> None:
        if isinstance(term, Var) and not term.args:
            self.number(_BARE + _TAGS * term.index)
            return
        is_large = term.size >= SHARED_SIZE
        if is_large and term in self._large:
            self.number(_AGAIN + _TAGS * self._large[term])
            return
        if isinstance(term, Var):
            self.number(_VAR + _TAGS * len(term.args))
            self.number(term.index)
            for arg in term.args:
                self.term(arg)
        elif term is TYPE:
            self.number(_TYPE)
        elif isinstance(term, App):
            self.number(_APP + _TAGS * len(term.args))
            self.number(self.head(term.head))
            for arg in term.args:
                self.term(arg)
        else:
            name = self.names.get(term.name, -1)
            if name < 0:
                name = self.names[term.name] = len(self.names)
            self.number((_LAM if isinstance(term, Lam) else _ARROW + term.binds) + _TAGS * name)
            if isinstance(term, Pi):
                self.term(term.domain)
            self.term(term.body)
        if is_large:
            self._large[term] = len(self._large)


@final
class _Reader:
    def __init__(self, code: bytes, heads: list[Head], names: list[str]) -> None:
        self.code = code
        self.position = 0
        self._heads = heads
        self._names = names
        self._large: list[Term] = []

    def number(self) -> int:
        byte = self.code[self.position]
        self.position += 1
        return byte if byte < 128 else byte - 128 + 128 * self.number()

    def term(self) -> Term:
        first = self.number()
        tag, rest = first & (_TAGS - 1), first // _TAGS
        term: Term
        if tag == _BARE:
            return variable(rest)
        if tag == _VAR:
            term = Var(self.number(), self._terms(rest))
        elif tag == _APP:
            term = App(self._heads[self.number()], self._terms(rest))
        elif tag == _LAM:
            term = Lam(self._names[rest], self.term())
        elif tag == _ARROW or tag == _PI:
            term = Pi(self._names[rest], self.term(), self.term(), tag - _ARROW)
        else:
            return TYPE if tag == _TYPE else self._large[rest]
        if term.size >= SHARED_SIZE:
            self._large.append(term)
        return term

    def _terms(self, count: int) -> tuple[Term, ...]:
        if count <= 2:
            return (self.term(), self.term()) if count == 2 else (self.term(),) if count else ()
        return tuple([self.term() for _ in range(count)])

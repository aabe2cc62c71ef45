"""Terms as a paper has them: in the author's notations, with no implicit argument, for any format."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Final, NamedTuple, TypeAlias

from lf.elaborate.metas import eta_variable
from lf.elaborate.occurrences import occurs
from lf.elaborate.walks import constant_head, target_of
from lf.kernel.terms import TYPE, App, Lam, Pi, Term, Var
from lf.publish.notation import Ink, Notation, Part, Rank, operator_notation, parameters_of, rank_of
from lf.syntax.operators import JUXTAPOSITION
from lf.syntax.printer import Printer
from lf.syntax.scope import Scope, Symbol

# A shared term may be exponentially long, and TeX's boxes are finite.
MAX_PIECES: Final = 1500
MAX_NESTED_SCRIPTS: Final = 6

# A term is bracketed unless it binds at least as tightly as its place demands.
_LOOSEST: Final = -2
_UNRANKED: Final = -1
_APPLICATION: Final = JUXTAPOSITION.precedence
_ATOM: Final = _APPLICATION + 1
_FILLED: Final = (Ink.ARGUMENT, Ink.BINDER)


class Piece(NamedTuple):
    """`symbol` is the constant that it names, or to whose notation it belongs."""

    ink: Ink
    text: str = ""
    symbol: Symbol | None = None


Formula: TypeAlias = list[Piece]
SPACE: Final = Piece(Ink.SPACE)


def sign(text: str) -> Piece:
    return Piece(Ink.SIGN, text)


def spaced(text: str) -> Formula:
    return [SPACE, sign(text), SPACE]


_OPEN, _CLOSE, _END = sign("("), sign(")"), Piece(Ink.END)


@dataclass(frozen=True)
class Style:
    """What holds for all the formulas of a development.

    `ordinals` numbers the constants that could be taken for an earlier one. `syntax` has the families
    whose objects are no derivations.
    """

    scope: Scope
    notations: Mapping[Symbol, Notation]
    ordinals: Mapping[Symbol, int]
    syntax: set[Symbol]

    def is_syntax(self, type_: Term) -> bool:
        return target_of(type_) is TYPE or self.scope.family_of(type_) in self.syntax


class _Full(Exception):
    """The formula has reached its greatest length."""


class Typesetter:
    """Sets terms in a context that `bind` extends."""

    def __init__(self, style: Style) -> None:
        self._style = style
        self._symbols = style.scope.by_constant
        self._naming = Printer(style.scope)
        self._names: list[str] = []
        self._pieces: Formula = []
        self._scripts = 0
        self.shows_binders = False  # those too that the author would leave to η

    def choose(self, name: str, type_: Term) -> str:
        """Reserve a name for a variable that is free, in the manner of a rule's."""
        return self._naming.choose(name, type_, not name or name == "_")

    def enter(self, name: str) -> None:
        """Extend the context by a name that was chosen. This is never undone."""
        self._names.append(name)

    def bind(self, name: str, type_: Term) -> str:
        self._names.append(self._naming.bind(name, type_))
        return self._names[-1]

    def unbind(self) -> None:
        self._names.pop()
        self._naming.unbind()

    def formula(self, term: Term) -> Formula:
        pieces = self._pieces = []
        self._scripts, depth = 0, len(self._names)
        try:
            self._term(term, TYPE, _LOOSEST)
        except _Full:
            pieces += [sign("…"), *[_END] * self._scripts]
            del self._names[depth:]
        return pieces

    def typing(self, name: str, type_: Term) -> Formula:
        """`x : exp`, or for a derivation `D :: E : T`."""
        colon = ":" if self._style.is_syntax(type_) else "::"
        return [Piece(Ink.VARIABLE, name), *spaced(colon), *self.formula(type_)]

    def _term(self, term: Term, shape: Term, demand: int) -> None:
        """`shape` is the term's type, or TYPE. It serves only to name bound variables."""
        if len(self._pieces) > MAX_PIECES:
            raise _Full
        if isinstance(term, Var):
            self._variable(term.index, term.args)
        elif isinstance(term, App):
            self._application(term, demand)
        elif not (isinstance(term, Lam) and self._contracted(term)):
            self._pieces += [_OPEN] * (demand > _LOOSEST)
            if isinstance(term, Lam):
                self._abstraction(term, shape)
            else:
                self._product(term)
            self._pieces += [_CLOSE] * (demand > _LOOSEST)

    def _variable(self, index: int, args: tuple[Term, ...]) -> None:
        pieces = self._pieces
        pieces.append(Piece(Ink.VARIABLE, self._names[-1 - index]))
        for position, arg in enumerate(args):
            pieces += [sign(","), SPACE] if position else [_OPEN]
            self._term(arg, TYPE, _LOOSEST)
        if args:
            pieces.append(_CLOSE)

    def _contracted(self, term: Lam) -> bool:
        """Sets `[x] E x` as `E`, unless the author has named that variable."""
        index = -1 if term.name or self.shows_binders else eta_variable(term)
        if index >= 0:
            self._variable(index, ())
        return index >= 0

    def _abstraction(self, term: Lam, shape: Term) -> None:
        domain, shape = (shape.domain, shape.body) if isinstance(shape, Pi) else (TYPE, TYPE)
        self._pieces += [sign("["), Piece(Ink.VARIABLE, self.bind(term.name, domain)), sign("]"), SPACE]
        self._term(term.body, shape, _LOOSEST)
        self.unbind()

    def _product(self, term: Pi) -> None:
        pieces, is_syntax = self._pieces, self._style.is_syntax(term)
        if term.binds and occurs(0, term.body):
            name = self._naming.bind(term.name, term.domain)
            colon = [sign(":")] if self._style.is_syntax(term.domain) else spaced("::")
            pieces += [sign("Π" if is_syntax else "∀"), Piece(Ink.VARIABLE, name), *colon]
            self._term(term.domain, TYPE, _UNRANKED)
            pieces += [sign("."), SPACE]
            self._names.append(name)
            self._term(term.body, TYPE, _LOOSEST)
            self.unbind()
        else:
            self._term(term.domain, TYPE, _UNRANKED)
            pieces += spaced("→" if is_syntax else "⟹")
            self._names += [""] * term.binds
            self._term(term.body, TYPE, _LOOSEST)
            del self._names[len(self._names) - term.binds :]

    def _symbol(self, term: Term) -> Symbol | None:
        head = constant_head(term)
        return None if head is None else self._symbols.get(head)

    def _notation(self, term: Term, symbol: Symbol) -> Notation | None:
        assert isinstance(term, App)
        notation = self._style.notations.get(symbol) or (symbol.fixity and operator_notation(symbol.fixity))
        return notation if notation and len(notation.binders) == len(term.args) - symbol.implicit else None

    def _constant(self, symbol: Symbol) -> None:
        self._pieces.append(Piece(Ink.CONSTANT, symbol.name, symbol))
        if symbol in self._style.ordinals:
            self._pieces += [Piece(Ink.ABOVE), sign(f"({self._style.ordinals[symbol]})"), _END]

    def _application(self, term: App, demand: int) -> None:
        symbol = self._symbol(term)
        if symbol is None:  # `type`, or a literal
            self._pieces.append(Piece(Ink.CONSTANT, term.head.name))
            return
        args = term.args[symbol.implicit :]
        shapes: list[Term] = [TYPE] * len(args)
        if Lam in map(type, args):
            shapes = [each.domain for each in parameters_of(symbol.constant.classifier)[symbol.implicit :]]
        notation = self._notation(term, symbol)
        if notation is not None:
            self._noted(symbol, notation, args, shapes, demand)
            return
        bracket = bool(args) and demand > _APPLICATION
        self._pieces += [_OPEN] * bracket
        self._constant(symbol)
        for arg, shape in zip(args, shapes, strict=False):
            self._pieces.append(SPACE)
            self._term(arg, shape, _ATOM)
        self._pieces += [_CLOSE] * bracket

    def _noted(
        self, symbol: Symbol, notation: Notation, args: tuple[Term, ...], shapes: list[Term], demand: int
    ) -> None:
        pieces, parts = self._pieces, notation.parts
        bodies, bound = list(args), [list[str]() for _ in args]
        for position, count in enumerate(notation.binders):
            for product in parameters_of(shapes[position])[:count] if count else []:
                function = bodies[position]
                assert isinstance(function, Lam)
                bound[position].append(self._naming.bind(function.name, product.domain))
                bodies[position] = function.body
        is_bare = len(parts) == 1 and parts[0].ink is Ink.ARGUMENT
        bracket = not is_bare and demand > _level(symbol, notation)
        pieces += [_OPEN] * bracket
        for index, part in enumerate(parts):
            if part.ink is Ink.ARGUMENT:
                body, depth = bodies[part.position], len(self._names)
                self._names += bound[part.position]
                self._term(body, TYPE, demand if is_bare else self._demand(symbol, notation, index, body))
                del self._names[depth:]
            elif part.ink is Ink.BINDER:
                pieces.append(Piece(Ink.VARIABLE, bound[part.position][part.depth]))
            elif part.ink is Ink.CONSTANT:
                self._constant(symbol)
            else:
                opens = part.ink in (Ink.BELOW, Ink.ABOVE)
                if opens and self._scripts == MAX_NESTED_SCRIPTS:
                    raise _Full
                self._scripts += opens - (part.ink is Ink.END)
                pieces.append(Piece(part.ink, part.text, symbol))
        pieces += [_CLOSE] * bracket
        for _ in range(sum(notation.binders)):
            self._naming.unbind()

    def _demand(self, symbol: Symbol, notation: Notation, index: int, argument: Term) -> int:
        """Of the place of the argument at an index of the parts."""
        parts = notation.parts
        before, after = _neighbour(parts[:index][::-1]), _neighbour(parts[index + 1 :])
        if after in (Ink.BELOW, Ink.ABOVE):
            return _ATOM
        is_lone = before is Ink.WORD and after is None and len(parts) == 3  # as in `succ N`
        is_adjacent = before in _FILLED or after in _FILLED or is_lone
        is_judged = symbol.is_family and notation.rank is None
        is_scope = after is None and notation.binders[parts[index].position] > 0
        if not is_adjacent and (is_judged or is_scope or (before is not None and after is not None)):
            return _LOOSEST
        rank, inner = _rank(symbol, notation), self._symbol(argument)
        if rank is None:
            return _ATOM if is_adjacent else _APPLICATION
        if inner is not None and rank.side == (
            "left" if before is None else "right" if after is None else ""
        ):
            inner_notation = self._notation(argument, inner)
            if inner_notation is not None and _rank(inner, inner_notation) == rank:
                return rank.precedence
        return _ATOM if is_adjacent else rank.precedence + 1


def _neighbour(parts: tuple[Part, ...]) -> Ink | None:
    return next((part.ink for part in parts if part.ink is not Ink.SPACE), None)


def _rank(symbol: Symbol, notation: Notation) -> Rank | None:
    return notation.rank or (symbol.fixity and rank_of(symbol.fixity))


def _level(symbol: Symbol, notation: Notation) -> int:
    """How tightly it binds."""
    parts = notation.parts
    first, last = parts[0], parts[-1]
    if last.ink is Ink.ARGUMENT and notation.binders[last.position] and notation.rank is None:
        return _LOOSEST
    if first.ink is not Ink.ARGUMENT and last.ink is not Ink.ARGUMENT:
        has_fences = first.ink is not Ink.WORD and last.ink is not Ink.WORD
        return _ATOM if has_fences or Part(Ink.SPACE) not in parts else _APPLICATION
    rank = _rank(symbol, notation)
    if rank is not None:
        return rank.precedence
    is_scripted = first.ink is Ink.ARGUMENT and parts[1].ink in (Ink.BELOW, Ink.ABOVE) and last.ink is Ink.END
    is_applied = first.ink is Ink.WORD and len(parts) == 3
    return _APPLICATION if is_applied or (is_scripted and Part(Ink.SPACE) not in parts) else _UNRANKED


def variable_parts(name: str) -> tuple[str, str, int]:
    """`E1'` has a stem, a subscript and one prime."""
    stem = name.rstrip("'") or name
    bare = stem.rstrip("0123456789") or stem
    return bare, stem[len(bare) :], len(name) - len(stem)

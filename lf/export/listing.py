"""A signature as Twelf text that loads again and declares the same constants."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from lf.elaborate.elaborator import Elaborator
from lf.elaborate.equality import same_term
from lf.elaborate.occurrences import strictness_fault
from lf.elaborate.shapes import ProfileTable
from lf.elaborate.walks import constants_used_by
from lf.kernel.constants import Constant
from lf.kernel.conversion import Conversion
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import Lam, LimitExceeded, Pi
from lf.syntax.operators import BUILT_IN
from lf.syntax.outline import statement_tokens
from lf.syntax.parser import Parser
from lf.syntax.printer import Detail, Printer, Reader, implicit_names
from lf.syntax.scope import Place, Scope, Symbol
from lf.syntax.source import MAX_FILE_BYTES, SourceError
from lf.syntax.statements import OUTPUT, Declaration, Theorem
from lf.syntax.wording import plainest

MAX_DECLARATION_LENGTH: Final = 64 << 20
_AS_THEOREM: Final = None  # beside the printer's levels of detail


def listing(scope: Scope, explicit: bool) -> list[str]:
    """A line for each declaration, `%use`, fixity and name preference."""
    return Listing(scope, explicit, [Entry(each, None) for each in scope.symbols]).lines()


def declaration_text(symbol: Symbol, show: Printer, implicit: int) -> str:
    """One declaration, with its first `implicit` binders left out."""
    constant = symbol.constant
    classifier, definition = constant.classifier, constant.definition
    for name in implicit_names(show.scope, classifier, implicit):
        assert isinstance(classifier, Pi)
        show.bind(name, classifier.domain, True)
        classifier = classifier.body
        if isinstance(definition, Lam):
            definition = definition.body
    text = f"{symbol.name} : {show.show(classifier)}"
    if definition is None:
        return text + "."
    return f"{_keyword(symbol)}{text} = {show.show(definition, classifier)}."


def _theorem_text(symbol: Symbol, show: Printer) -> str:
    """Only `forall*` can give implicit parameters another order than that of their first occurrences."""
    binders: list[str] = []
    kind = symbol.constant.classifier
    while isinstance(kind, Pi):
        domain = show.show(kind.domain)
        name = show.bind(kind.name, kind.domain) if kind.binds else show.choose(kind.name, kind.domain, False)
        binders.append(f"{{{name}:{domain}}}")
        kind = kind.body
    inputs = len(binders) - _outputs(symbol.place)
    sections = [
        ("forall*", binders[: symbol.implicit]),
        ("forall", binders[symbol.implicit : inputs]),
        ("exists", binders[inputs:]),
    ]
    quantifiers = "".join([f"{word} {' '.join(each)} " for word, each in sections if each])
    return f"%theorem {symbol.name} : {quantifiers}true."


def _outputs(place: Place) -> int:
    """The number of binders that a %theorem has after `exists`."""
    theorem = Parser(place.source.text, dict(BUILT_IN), place.start).statement()
    return theorem.signs.count(OUTPUT) if isinstance(theorem, Theorem) else 0


def _has_implicit_function(symbol: Symbol) -> bool:
    classifier = symbol.constant.classifier
    for _ in range(symbol.implicit):
        assert isinstance(classifier, Pi)
        if isinstance(Rewriter().expose(classifier.domain), Pi):
            return True
        classifier = classifier.body
    return False


def _keyword(symbol: Symbol) -> str:
    """The text names every parameter, so a definition that was strict may no longer be."""
    definition = symbol.constant.definition
    assert definition is not None
    if symbol.keyword == "%abbrev" or strictness_fault(Rewriter(), definition, 0) is not None:
        return "%abbrev "
    return "%clause " if symbol.keyword == "%clause" else ""


@final
class Entry:
    """A constant, or a line that `write` gives; or a constant that such a line declares."""

    def __init__(
        self, symbol: Symbol | None, write: Callable[[Listing], str] | None, is_trusted: bool = False
    ) -> None:
        self.symbol = symbol
        self.write = write
        self.is_trusted = is_trusted


@final
class Listing:
    """Keeps the scope that a reader of the listing would have, over the original constants.

    A constant keeps its name unless it has to be named where a later one hides it, and its implicit
    arguments unless some use of them cannot be reconstructed. Either shows only when that place is
    reached, so the listing is then made again. A qualified name gets `/` in place of each `.`.
    """

    def __init__(self, original: Scope, explicit: bool, entries: list[Entry]) -> None:
        self.is_for_twelf = False
        self._entries = entries
        self._original = original
        self._explicit = explicit
        self._scope = Scope()
        self._profiles = ProfileTable()
        self._taken = set(original.names)
        self._copies: dict[str, int] = {}
        self._new_names: dict[Constant, str] = {}
        self._spelled_out: set[Constant] = set()
        self._styles: dict[Constant, tuple[int, Detail | None]] = {}  # implicit arguments and detail
        self._taken.update([each.name for each in original.symbols])
        for symbol in [each for each in original.symbols if "." in each.name]:
            name = symbol.name.replace(".", "/")
            name = "-" if name.endswith("/-") else self._unused(name)
            self._taken.add(name)
            self._new_names[symbol.constant] = name

    def name_for(self, symbol: Symbol) -> str:
        return self._new_names.get(symbol.constant, symbol.name)

    def shown(self, symbol: Symbol) -> Symbol:
        """For a line that names a constant: how the reader knows it there."""
        shown = self._scope.by_constant[symbol.constant]
        if not self._scope.is_visible(shown):
            self._uncover(symbol.constant)
        return shown

    def operators(self) -> list[str]:
        return list(self._scope.fixities)

    def lines(self) -> list[str]:
        while True:
            renamed, spelled_out = len(self._new_names), len(self._spelled_out)
            lines = self._attempt()
            if len(self._spelled_out) > spelled_out:
                self._styles.clear()
            elif len(self._new_names) == renamed:
                return lines

    def _attempt(self) -> list[str]:
        self._scope, self._profiles = Scope(), ProfileTable()
        self._scope.literal_readers = self._original.literal_readers
        lines: list[str] = []
        length = 0
        for entry in self._entries:
            symbol, write = entry.symbol, entry.write
            if symbol is None:
                assert write is not None
                lines.append(write(self))
                continue
            shown = Symbol(self.name_for(symbol), symbol.keyword, symbol.implicit, symbol.place)
            self._scope.attach(shown, symbol.constant)
            if symbol.keyword == "%use":
                directive = f"%use {statement_tokens(symbol.place.source.text, symbol.place.start)[1].word}."
                lines += [directive] * (lines[-1:] != [directive])
                shown.fixity, shown.is_built_in = symbol.fixity, symbol.is_built_in
                self._scope.declare(shown)
                self._bind(shown)
            else:
                trust = "%trustme " if entry.is_trusted else ""
                lines.append(trust + self._declaration(shown) if write is None else write(self))
                length += len(lines[-1])
                if length > MAX_FILE_BYTES:
                    raise LimitExceeded(f"the text is longer than {MAX_FILE_BYTES:,} characters")
                if shown.name != "_":
                    self._scope.declare(shown)
                lines += self._notation(symbol, shown)
            if shown.is_family:
                self._profiles.profile(shown.constant, shown.implicit, shown.keyword)
        return lines

    def _declaration(self, shown: Symbol) -> str:
        """The least annotated text that reconstructs to the same constant."""
        style = (0, Detail.BINDER_TYPES) if self._explicit else self._styles.get(shown.constant)
        if style is not None:
            shown.implicit = style[0]
            return self._text(shown, style[1])
        for implicit in (
            [shown.implicit, 0] if shown.implicit and shown.constant not in self._spelled_out else [0]
        ):
            if (
                implicit < shown.implicit
                and shown.keyword == "%theorem"
                and shown.constant not in self._spelled_out
            ):
                text = self._text(shown, _AS_THEOREM)
                if self._read_back(text, shown) is not None:
                    self._styles[shown.constant] = (shown.implicit, _AS_THEOREM)
                    return text
            shown.implicit = implicit
            detail = self._least_detail(shown)
            if detail is not None:
                self._styles[shown.constant] = (implicit, detail)
                return self._text(shown, detail)
        for constant in constants_used_by(shown.constant):
            symbol = self._scope.by_constant.get(constant)
            if symbol is not None and symbol.implicit and symbol.keyword != "%use":
                self._spelled_out.add(constant)
        return self._text(shown, Detail.BINDER_TYPES)

    def _least_detail(self, shown: Symbol) -> Detail | None:
        """One that Twelf can read too, if there is one."""

        def read_back(text: str, suits_twelf: bool) -> bool:
            elaborator = self._read_back(text, shown)
            return elaborator is not None and not (suits_twelf and elaborator.has_retried)

        def write(detail: Detail) -> list[str]:
            return [self._text(shown, detail)]

        # Twelf may leave the type of an implicit function open until it is too late, once there is a body.
        is_delicate = self.is_for_twelf and shown.is_defined and _has_implicit_function(shown)
        details = [Detail.VARIABLE_TYPES] * is_delicate + list(Detail)
        reading = plainest(details, write, lambda text: read_back(text, True))
        reading = reading or plainest(Detail, write, lambda text: read_back(text, False))
        return None if reading is None else reading.style

    def _text(self, shown: Symbol, detail: Detail | None) -> str:
        while True:
            show = Printer(self._scope, reader=Reader.PARSER, length=MAX_DECLARATION_LENGTH)
            if detail is None:
                show.detail = Detail.BINDER_TYPES
                text = _theorem_text(shown, show)
            else:
                show.detail = detail
                text = declaration_text(shown, show, shown.implicit)
            if not show.hidden:
                return text
            for constant in sorted(show.hidden, key=lambda each: each.rank):
                self._uncover(constant)

    def _uncover(self, constant: Constant) -> None:
        """A domain's constants and literals cannot be renamed, so those that hide them are."""
        scope = self._scope
        symbol = scope.by_constant.get(constant)
        if symbol is not None and symbol.keyword != "%use":
            self._rename(symbol)
            return
        name = constant.name
        for other in scope.symbols:
            if other.name == name and other.keyword != "%use":
                self._rename(other)
            elif other.name == name and other.constant.rank > constant.rank:
                raise LimitExceeded(f"`{name}` is needed where that of another constraint domain hides it")
        scope.unbind(name)
        if symbol is not None:
            self._bind(symbol)

    def _unused(self, stem: str) -> str:
        name = stem
        while name in self._taken:
            self._copies[stem] = self._copies.get(stem, 0) + 1
            name = f"{stem}#{self._copies[stem]}"
        return name

    def _rename(self, shown: Symbol) -> None:
        shown.name = self._unused(shown.name)
        self._taken.add(shown.name)
        self._new_names[shown.constant] = shown.name
        self._bind(shown)

    def _bind(self, shown: Symbol) -> None:
        self._scope.bind(shown.name, shown)
        if shown.fixity is not None:
            self._scope.read_as_operator(shown.name, shown.fixity)

    def _read_back(self, text: str, shown: Symbol) -> Elaborator | None:
        """What has read the text, if that gives the same constant again."""
        try:
            statement = Parser(text, self._scope.fixities).statement()
            elaborator = Elaborator(self._scope, self._profiles, 0, len(text))
            if isinstance(statement, Theorem):
                again = elaborator.theorem(statement)
            else:
                assert isinstance(statement, Declaration)
                again = elaborator.declaration(statement)
        except SourceError:
            return None
        conversion = Conversion(Rewriter())
        before, after = shown.constant, again.constant
        if again.implicit != shown.implicit or not same_term(conversion, before.classifier, after.classifier):
            return None
        if before.definition is None or after.definition is None:
            return elaborator
        return elaborator if same_term(conversion, before.definition, after.definition) else None

    def _notation(self, symbol: Symbol, shown: Symbol) -> list[str]:
        lines: list[str] = []
        if symbol.fixity is not None and shown.implicit == symbol.implicit:
            shown.fixity = symbol.fixity
            self._scope.read_as_operator(shown.name, symbol.fixity)
            lines.append(f"{symbol.fixity} {shown.name}.")
        if symbol.free_name:
            shown.free_name, shown.bound_name = symbol.free_name, symbol.bound_name
            if symbol.bound_name != "type":
                lines.append(f"%name {shown.name} {symbol.free_name} {symbol.bound_name}.")
        return lines

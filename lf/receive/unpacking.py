"""A file's definitions as Twelf text, which is read back before it is given out."""

from __future__ import annotations

import re
from typing import Final

from lf.elaborate.metas import eta_expand
from lf.elaborate.rebuilding import Rebuilder
from lf.elaborate.walks import constant_head
from lf.export.listing import declaration_text
from lf.kernel.constants import Constant
from lf.kernel.conversion import Conversion
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import SHARED_SIZE, App, Lam, LimitExceeded, Term
from lf.layout.documents import LINE, Doc, concat, fill, group, nest
from lf.layout.rendering import render
from lf.receive.development import Definition, Development
from lf.receive.policy import Notation
from lf.receive.reader import HOLE
from lf.receive.restoring import parameters
from lf.receive.text import TextReader
from lf.syntax.printer import Detail, Printer, Reader
from lf.syntax.scope import Symbol
from lf.syntax.source import SourceError
from lf.syntax.wording import plainest

HEADING: Final = "% Written by lfkit unpack."
_WIDTH: Final = 100
_MAX_LENGTH: Final = 16 << 20
_CLOSERS: Final = {"(": ")", "[": "]", "{": "}"}
_PIECE: Final = re.compile(r'"[^"]*"|[ ()\[\]{}]|[^ ()\[\]{}"]+')


def unpacked(development: Development) -> str:
    """To be loaded after the policy. Raises LimitExceeded if no text gives the same definitions again."""
    try:
        texts = _Unpacker(development).texts(True)
    except _Unreadable:
        try:
            texts = _Unpacker(development).texts(False)
        except _Unreadable as failure:
            raise LimitExceeded(
                f"Twelf's syntax cannot supply some implicit argument in `{failure}`"
            ) from None
    return "\n\n".join([f"{HEADING} Load it after the policy.", *texts]) + "\n"


class _Unreadable(Exception):
    """No text for the definition of this name is read back as that definition."""


class _Abridger(Rebuilder):
    """Puts `_` for each large argument that a type depends on. Written out, it could be exponential."""

    def node(self, term: Term) -> Term:
        head = constant_head(term)
        if head is None or not isinstance(term, App):
            return term if isinstance(term, App) else super().node(term)
        args = [
            App(HOLE, ())
            if product.binds and arg.size >= SHARED_SIZE and not isinstance(arg, Lam)
            else self.term(arg)
            for arg, product in zip(term.args, parameters(Rewriter(), head.classifier), strict=True)
        ]
        return App(head, tuple(args))


class _Unpacker:
    def __init__(self, development: Development) -> None:
        self._definitions = development.definitions
        self._printed = Notation(development.policy)
        self._again = Development(development.policy, development.budget)
        self._reader = TextReader(self._again)

    def texts(self, hides_arguments: bool) -> list[str]:
        """Unless it `hides_arguments`, the file's own definitions get no implicit ones."""
        for definition in self._definitions:  # so that no variable takes the name of a later one
            self._printed.enter(definition.symbol(), definition.constant)
        return [self._text(each, each.implicit if hides_arguments else 0) for each in self._definitions]

    def _text(self, definition: Definition, implicit: int) -> str:
        """The one with the fewest annotations."""
        scope = self._printed.scope
        symbol = scope.by_constant[definition.constant]
        constant = definition.constant
        assert constant.definition is not None
        brief = Constant(constant.name, constant.classifier, _Abridger().term(constant.definition))
        styles = [(brief, Detail.BARE), *[(constant, detail) for detail in Detail]]

        def write(style: tuple[Constant, Detail]) -> list[str]:
            stand_in = definition.symbol()
            printer = Printer(scope, reader=Reader.PARSER, length=_MAX_LENGTH)
            stand_in.built, printer.detail = style
            return [_laid_out(declaration_text(stand_in, printer, symbol.implicit))]

        for symbol.implicit in dict.fromkeys([implicit, 0]):
            reading = plainest(styles, write, lambda text: self._reads_back(text, definition, symbol))
            if reading is not None:
                return reading.text
        raise _Unreadable(symbol.name)

    def _reads_back(self, text: str, definition: Definition, symbol: Symbol) -> bool:
        try:
            again = self._reader.definition(text)
        except SourceError:
            return False
        constant, rewriter = definition.constant, self._again.budget.rewriter
        instance = self._again.proof_by(again, constant.classifier)
        if instance is None or again.implicit != symbol.implicit:
            return False
        original = eta_expand(rewriter, App(constant, ()), constant.classifier)
        if not constant.is_family and not Conversion(rewriter).equal(instance, original):
            return False
        self._reader.enter(again, "%abbrev" if text.startswith("%abbrev") else "")
        return True


class _Bracket:
    """`words` are what stands between spaces, each a list of texts and inner brackets."""

    def __init__(self, opener: str) -> None:
        self.opener = opener
        self.words: list[list[str | _Bracket]] = [[]]

    def paragraph(self) -> Doc:
        """A function that comes last needs no brackets, and so its body no deeper indentation."""
        words = [word for word in self.words if word]
        while len(words) > 1 and (last := words[-1][0]) and isinstance(last, _Bracket) and last.is_function():
            words[-1:] = last.words
        return fill([concat(*[_piece(piece) for piece in word]) for word in words])

    def is_function(self) -> bool:
        first = self.words[0][0]
        return self.opener == "(" and isinstance(first, _Bracket) and first.opener == "["


def _piece(piece: str | _Bracket) -> Doc:
    if isinstance(piece, str):
        return piece
    return concat(piece.opener, nest(2, piece.paragraph()), _CLOSERS[piece.opener])


def _laid_out(declaration: str) -> str:
    """Lines break at spaces, the outermost first, and before the `=`."""
    statement, brackets = _Bracket(""), [_Bracket("")]
    for piece in _PIECE.findall(declaration.removesuffix(".")):
        words = brackets[-1].words
        if piece == " ":
            words.append([])
        elif piece in _CLOSERS:
            brackets.append(_Bracket(piece))
            words[-1].append(brackets[-1])
        elif piece in _CLOSERS.values():
            brackets.pop()
        elif piece == "=":
            statement, brackets = brackets[0], [_Bracket("")]
        else:
            words[-1].append(piece)
    body = nest(2, LINE, "= ", nest(2, brackets[0].paragraph(), "."))
    return render(group(nest(4, statement.paragraph()), body), _WIDTH)

"""From a text to the same text, laid out."""

from __future__ import annotations

from typing import Final, final

from lf.formatting.columns import sign_columns
from lf.formatting.comments import Gap
from lf.formatting.page import Page
from lf.formatting.pieces import CLOSING, OPENING, STATEMENT, Piece, Splitter
from lf.formatting.statements import statement_document
from lf.formatting.terms import FORCED, NEW_LINE, SAME_LINE, Item, Terms
from lf.layout.documents import nest
from lf.layout.rendering import render
from lf.syntax import scanner
from lf.syntax.source import Source, SourceError

WIDTH: Final = 100
_BODY_INDENT: Final = 2
_DEEPEST_MARGIN: Final = 40
_TOO_DEEP: Final = "\n" + " " * (WIDTH // 2)


def formatted(text: str) -> tuple[str, list[SourceError]]:
    """The new text, and the fault of each statement that was left as it is. Lines end in a line feed."""
    splitter = Splitter(text)
    result = _Formatter(text, splitter.pieces).run()
    if _without_spaces(result) != _without_spaces(
        text
    ):  # it would be a fault of ours, and cost the user text
        return text, [SourceError("unexpected-token", "so is the whole file, which cannot be laid out", 0, 0)]
    return result, splitter.faults


def _without_spaces(text: str) -> bytes:
    return text.encode("utf-8", "surrogatepass").translate(None, b" \t\n\f\v")


def notes_on(source: Source, faults: list[SourceError]) -> list[str]:
    warning = ": warning: this statement is left as it is: "
    return [source.place(fault.start) + warning + fault.message.partition("\n")[0] for fault in faults]


@final
class _Formatter:
    def __init__(self, text: str, pieces: list[Piece]) -> None:
        self._text = text
        self._pieces = pieces
        self._columns = sign_columns(text, pieces)
        self._terms = Terms(text)
        self._page = Page(text)
        self._depth = 0
        # The gaps with comments or blank lines in the piece at hand, by how much text comes before them.
        self._gaps: dict[int, Gap] = {}

    def _margin(self) -> int:
        return min(self._depth * _BODY_INDENT, _DEEPEST_MARGIN)

    def run(self) -> str:
        text, pieces, page = self._text, self._pieces, self._page
        number = end = 0
        is_cut = False  # whether the piece must start a line
        while number < len(pieces):
            piece = pieces[number]
            gap = self._add_comments(end, piece.start)
            page.skip_lines(gap.breaks)
            self._depth -= piece.role == CLOSING
            may_follow = not gap.breaks and not is_cut and piece.role != CLOSING
            last, line = self._module_on_one_line(number)
            if line:
                self._add_line(line, piece.start, may_follow)
            elif piece.tokens:
                self._add_piece(number, may_follow and piece.role == STATEMENT)
            else:
                page.add_verbatim(gap.comments[-1].end if gap.comments else end, piece.start, piece.end)
            is_opened = piece.role == OPENING and not line
            is_cut = is_opened
            self._depth += is_opened
            number, end = last + 1, pieces[last].end
        self._add_comments(end, len(text))
        return page.text()

    def _add_comments(self, start: int, end: int) -> Gap:
        gap = Gap(self._text, start, end)
        for comment in gap.comments:
            self._page.add_comment(comment, self._margin())
        return gap

    def _module_on_one_line(self, first: int) -> tuple[int, str]:
        """The last piece and the text of a module that the author put on one line, if it still fits."""
        pieces = self._pieces
        if pieces[first].role != OPENING:
            return first, ""
        line = ""
        depth = 0
        for number in range(first, len(pieces)):
            piece = pieces[number]
            is_apart = number > first and self._text[pieces[number - 1].end : piece.start].strip(" \t") != ""
            if is_apart or not piece.tokens or len(line) > WIDTH:
                break
            if number > first:  # one space inside the braces, and two between statements
                line += " " * (2 - (pieces[number - 1].role == OPENING) - (piece.role == CLOSING))
            line += self._rendered(piece, 0)
            depth += (piece.role == OPENING) - (piece.role == CLOSING)
            if not depth:
                fits = "\n" not in line and self._margin() + len(line) <= WIDTH
                return (number, line) if fits else (first, "")
        return first, ""

    def _add_line(self, line: str, start: int, may_follow: bool) -> None:
        if may_follow and self._page.has_room(len(line), WIDTH):
            self._page.add_trailer(line, start)
        else:
            self._page.add_line(" " * self._margin() + line, True)

    def _add_piece(self, number: int, may_follow: bool) -> None:
        piece, page = self._pieces[number], self._page
        text = self._rendered(piece, self._columns[number])
        tokens = piece.tokens
        if tokens[0].word == "%infix" and tokens[2].word.isdecimal() and len(tokens[2].word) < 5:
            self._terms.operators[tokens[3].word] = int(tokens[2].word)
        if "\n" not in text:
            self._add_line(text, piece.start, may_follow)
            return
        written = 0
        for line in (" " * self._margin() + text).split("\n"):
            gap = self._gaps.pop(written, None)
            if gap is not None:
                self._add_inner_gap(gap, len(line) - len(line.lstrip(" ")))
            page.add_line(line, False)
            written += _ink(line)

    def _add_inner_gap(self, gap: Gap, indent: int) -> None:
        """A comment at the very start of its line stays there, as it often is code that is put aside."""
        for comment in gap.comments:
            self._page.add_comment(comment, 0 if self._text[comment.start - 1] == "\n" else indent)
        self._page.skip_lines(gap.breaks)

    def _rendered(self, piece: Piece, column: int) -> str:
        """The author's columns of arguments are given up if they lead too far to the right."""
        margin, terms = self._margin(), self._terms
        text = ""
        for may_line_up in (True, False):
            terms.may_line_up, terms.has_lined_up = may_line_up, False
            document = statement_document(terms, self._items(piece), WIDTH - margin, column)
            text = render(nest(margin, document), WIDTH, margin)
            if not terms.has_lined_up or (_TOO_DEEP not in text and max(map(len, text.split("\n"))) <= WIDTH):
                break
        return text

    def _items(self, piece: Piece) -> list[Item]:
        """Brackets are laid out as they close, so a term of any depth needs no stack."""
        text = self._text
        self._gaps = {}
        items: list[Item] = []
        outer: list[list[Item]] = []
        end, written = piece.start, 0
        for token in piece.tokens:
            kind, word = token.kind, token.word
            item = Item(kind, word, token.start, SAME_LINE, word, len(word))
            if token.start == end:
                item.touches = True
            elif token.start > end + 1 or ord(text[end]) != 32:
                written += self._note_gap(item, Gap(text, end, token.start), written)
            written += _ink(word) if kind == scanner.STRING else len(word)
            end = token.end
            if kind == scanner.LPAREN or kind == scanner.LBRACKET or kind == scanner.LBRACE:
                items.append(item)
                if end < piece.end:
                    outer.append(items)
                    items = []
            elif (kind == scanner.RPAREN or kind == scanner.RBRACKET or kind == scanner.RBRACE) and outer:
                inside, items = items, outer.pop()
                items[-1] = self._terms.bracket(items[-1], inside, item)
            else:
                items.append(item)
        return items

    def _note_gap(self, item: Item, gap: Gap, written: int) -> int:
        """A comment that stands before the token on its line becomes part of it. The result is its ink."""
        prefix = ""
        if gap.comments and not gap.breaks:
            comment = gap.comments[-1]
            if self._text.find("\n", comment.start, comment.end) < 0:
                prefix, gap.breaks = self._text[comment.start : comment.end] + " ", comment.breaks
                item.doc, item.width = prefix + item.word, item.width + len(prefix)
                item.start = gap.comments.pop().start
        if gap.comments or gap.breaks > (0 if prefix else 1):
            item.gap = FORCED
            self._gaps[written] = gap
        elif gap.breaks:
            item.gap = NEW_LINE
        return _ink(prefix)


def _ink(text: str) -> int:
    return len(text) - text.count(" ")

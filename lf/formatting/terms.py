"""Documents for terms, made from their tokens, so that the author's brackets and arrows stay.

The indentation of a line never depends on whether the author or the renderer started it. That is why a
second run changes nothing.
"""

from __future__ import annotations

from typing import Final, final

from lf.formatting.comments import column_of
from lf.layout.documents import (
    HARD_LINE,
    LINE,
    UNBOUNDED,
    Doc,
    align,
    concat,
    group,
    nest,
    sequel,
    sequence,
    width_of,
)
from lf.syntax import scanner

# What comes before an item: no line end; one of the author's; or one that a comment or blank line needs.
SAME_LINE: Final = 0
NEW_LINE: Final = 1
FORCED: Final = 2

SHORT: Final = 60  # in a term no longer than this, the author's line breaks are dropped
_UNBREAKABLE: Final = 30  # brackets no longer than this are one word
# A long term stays on the line of what leads up to it, if that is tiny, or modest and the author chose so.
_TINY: Final = 12
_MODEST: Final = 50
_TOO_LONG: Final = 90  # for a line of its own
_LIST_LENGTH: Final = 3  # from so many `(cons a (cons b` on, they are not indented further
_SEPARATORS: Final = (";", ",")


@final
class Item:
    """A token, or a pair of brackets with their contents. `width` is its length without any line break."""

    def __init__(self, kind: int, word: str, start: int, gap: int, doc: Doc, width: int) -> None:
        self.kind = kind
        self.start = start
        self.word = word  # the token; for parentheses, the head of the application in them, if that is all
        self.gap = gap
        self.doc = doc
        self.width = width
        self.touches = False  # whether nothing at all stood before it
        self.link: Link | None = None

    @property
    def is_binder(self) -> bool:
        return self.kind == scanner.LBRACE or self.kind == scanner.LBRACKET

    @property
    def is_arrow(self) -> bool:
        return self.kind == scanner.ARROW or self.kind == scanner.BACKARROW


@final
class Link:
    """`(cons a (cons b nil))` as `length` links: the `first`, which is `(cons a`, and the `rest`."""

    def __init__(self, first: Doc, rest: Doc, length: int) -> None:
        self.first = first
        self.rest = rest
        self.length = length


def width_of_all(items: list[Item]) -> int:
    width = len(items) - 1
    for item in items:
        width += item.width
    return width


def breaks_before(item: Item, keeps: bool) -> bool:
    """`keeps` says whether the author's line breaks count."""
    return item.gap == FORCED or (keeps and item.gap == NEW_LINE)


def touching(item: Item) -> Doc:
    """What goes before an item that wants no space."""
    if item.gap == FORCED:
        return HARD_LINE
    return " " if isinstance(item.doc, str) and item.doc.startswith("%{") else ""


def spaced(item: Item) -> Doc:
    """What goes before an item that should not start a line."""
    return HARD_LINE if item.gap == FORCED else " "


def following(first: Item, keeps: bool, doc: Doc) -> Doc:
    """The document, which starts with `first`, on a new line if that is asked for or needed."""
    return concat(HARD_LINE, doc) if breaks_before(first, keeps) else sequel(doc)


def _arguments(items: list[Item], keeps: bool) -> Doc:
    return sequence([following(each, keeps, each.doc) for each in items])


def _hugs(items: list[Item], keeps: bool) -> bool:
    """Whether a lone argument of several lines starts beside its head, as in `pf (forall [x] ...`."""
    if len(items) != 2 or breaks_before(items[1], keeps):
        return False
    head, doc = items[0], items[1].doc
    if isinstance(doc, str) or head.width > _TINY // 2 or doc.width <= _TOO_LONG:
        return False
    return head.width + doc.lead <= _UNBREAKABLE


def one_line(items: list[Item]) -> str:
    """The empty string if a comment or a long term within keeps them from it."""
    words: list[str] = []
    for item in items:
        if not isinstance(item.doc, str) or (item.gap == FORCED and words):
            return ""
        words.append(item.doc)
    return " ".join(words)


def _as_word(opener: Item, items: list[Item], closer: Item, is_typed: bool) -> str:
    """Brackets with their contents; the empty string if a comment is in the way."""
    if not items or not isinstance(opener.doc, str) or touching(items[0]) != "" or touching(closer) != "":
        return ""
    if not is_typed:
        text = one_line(items)
    elif touching(items[1]) != "" or touching(items[2]) != "":
        return ""
    else:
        name, type_ = one_line(items[:1]), one_line(items[2:])
        text = name and type_ and f"{name}:{type_}"
    return text and opener.doc + text + closer.word


@final
class Terms:
    """`operators` has the precedence of each name that the file has made infix so far.

    If it `may_line_up`, arguments that the author put under the first one stay there.
    """

    def __init__(self, source: str) -> None:
        self.operators: dict[str, int] = {}
        self.may_line_up = True
        self.has_lined_up = False
        self._source = source

    def applied(self, items: list[Item], keeps: bool) -> Doc:
        """A head and its arguments, as many to a line as fit."""
        head = items[0].doc
        if len(items) == 1:
            return head
        if _hugs(items, keeps):
            return group(head, " ", items[1].doc)
        # After a head of one letter the two styles look alike, and a second run could not tell them apart.
        if self.may_line_up and items[0].width > 1 and self._is_lined_up(items):
            self.has_lined_up = True
            return group(head, " ", align(items[1].doc, _arguments(items[2:], keeps)))
        return group(head, nest(2, _arguments(items[1:], keeps)))

    def _is_lined_up(self, items: list[Item]) -> bool:
        source = self._source
        for at in range(1, len(items)):
            if items[at].gap != SAME_LINE:
                return at > 1 and column_of(source, items[at].start) == column_of(source, items[1].start)
        return False

    def bracket(self, opener: Item, items: list[Item], closer: Item) -> Item:
        is_typed = len(items) > 2 and items[1].kind == scanner.COLON
        if is_typed and opener.kind == scanner.LPAREN:  # `(X:nat)` is as usual as `(X : nat)`
            is_typed = items[0].kind == scanner.ID and items[1].touches and items[2].touches
        width = opener.width + max(width_of_all(items), 0) + closer.width - 2 * is_typed
        if width <= _UNBREAKABLE and (text := _as_word(opener, items, closer, is_typed)):
            return Item(opener.kind, "", opener.start, opener.gap, text, width)
        start = concat(opener.doc, touching(items[0]) if items else "")
        end = concat(touching(closer), closer.doc)
        if is_typed:
            name = concat(items[0].doc, touching(items[1]), items[1].doc, touching(items[2]))
            doc = group(start, nest(2, name), align(self.inner(items[2:])), end)
        else:
            doc = group(opener.doc, align(touching(items[0]), self.inner(items)) if items else "", end)
        item = Item(opener.kind, "", opener.start, opener.gap, doc, width)
        if opener.kind == scanner.LPAREN and self._is_application(items):
            item.word = items[0].word
            self._link(item, start, items, end)
        return item

    def _is_application(self, items: list[Item]) -> bool:
        for item in items:
            if item.is_binder or item.is_arrow or item.kind == scanner.COLON or self._precedence(item) >= 0:
                return False
        return len(items) > 1 and items[0].kind == scanner.ID

    def _link(self, item: Item, start: Doc, items: list[Item], end: Doc) -> None:
        last, keeps = items[-1], item.width > SHORT
        inner = last.link
        if inner is None or last.word != item.word:
            item.link = Link(item.doc, "", 0)
            return
        first = group(start, align(self.applied(items[:-1], keeps)))
        link = Link(first, concat(following(last, keeps, inner.first), inner.rest, end), inner.length + 1)
        item.link = link
        if link.length >= _LIST_LENGTH:
            item.doc = group(align(link.first, link.rest))

    def inner(self, items: list[Item]) -> Doc:
        """A term that starts where lines are now indented to."""
        keeps = width_of_all(items) > SHORT
        if not keeps and (text := one_line(items)) and len(text) <= _UNBREAKABLE:
            return text
        return self.term(items, 2 if items[0].is_binder else 0, keeps, False)

    def term(self, items: list[Item], indent: int, keeps: bool, is_clause: bool) -> Doc:
        """Arrows that start a line are indented by `indent`. In a clause, every `<-` starts one."""
        colons = [number for number in range(1, len(items) - 1) if items[number].kind == scanner.COLON]
        if not colons:
            return self._chain(items, indent, keeps, is_clause)
        subject = items[: colons[0]]
        is_tiny = len(colons) == 1 and width_of_all(subject) <= _TINY
        parts = [self._chain(subject, indent, keeps, is_clause)]
        for start, end in zip(colons, [*colons[1:], len(items)], strict=True):
            colon, type_ = items[start], items[start + 1 : end]
            doc = colon.doc
            if type_:
                doc = concat(doc, spaced(type_[0]), align(self._chain(type_, 0, keeps, False)))
            stays = is_tiny and not breaks_before(colon, keeps)
            parts.append(nest(2, concat(" ", doc) if stays else following(colon, keeps, doc)))
        return group(sequence(parts))

    def _chain(self, items: list[Item], indent: int, keeps: bool, is_clause: bool) -> Doc:
        """If one arrow starts a line, all do. But if a comment follows one, they end the author's lines."""
        arrows = [number for number in range(1, len(items) - 1) if items[number].is_arrow]
        if not arrows:
            return self._operand(items)
        separator: Doc = LINE
        trails = False
        for number in arrows:
            arrow, after = items[number], items[number + 1]
            is_premise = is_clause and arrow.kind == scanner.BACKARROW
            if is_premise or breaks_before(arrow, keeps) or breaks_before(after, keeps):
                separator = HARD_LINE
            trails = trails or after.gap == FORCED
        parts: list[Doc] = []
        for start, end in zip(arrows, [*arrows[1:], len(items)], strict=True):
            arrow, after = items[start], items[start + 1]
            operand = align(self._operand(items[start + 1 : end]))
            if trails:
                parts += [spaced(arrow), arrow.doc, following(after, keeps, operand)]
            elif after.kind == scanner.TYPE and not breaks_before(after, keeps):
                parts.append(following(arrow, keeps, concat(arrow.doc, " ", operand)))
            else:
                parts += [separator, arrow.doc, " ", operand]
        return group(
            self._operand(items[: arrows[0]]), nest(max(indent, 0) if trails else indent, sequence(parts))
        )

    def _operand(self, items: list[Item]) -> Doc:
        """It is cut into phrases after each run of binders, whose scope is all the rest."""
        if len(items) <= 1:
            return items[0].doc if items else ""
        keeps = width_of_all(items) > SHORT
        parts: list[Doc] = []
        start = lead = 0
        for end in range(1, len(items) + 1):
            if end < len(items) and (items[end].is_binder or not items[end - 1].is_binder):
                continue
            phrase, first = items[start:end], items[start]
            doc = self._phrase(phrase, keeps)
            is_split = width_of(doc) >= UNBOUNDED
            if not start:
                parts.append(doc)
            elif not breaks_before(first, keeps) and (
                lead + first.width <= _MODEST and is_split or lead <= _TINY and first.width <= _UNBREAKABLE
            ):
                parts += [" ", doc]
            else:
                parts.append(nest(2, following(first, keeps, align(doc))))
            lead += width_of_all(phrase) + 1
            start = end
        return parts[0] if len(parts) == 1 else group(sequence(parts))

    def _phrase(self, items: list[Item], keeps: bool) -> Doc:
        """Unless the author has chosen, lines break at the weakest infix operators before anywhere else."""
        cuts: list[int] = []
        weakest = UNBOUNDED
        for number in range(1, len(items)):
            item = items[number]
            if breaks_before(item, keeps) or width_of(item.doc) >= UNBOUNDED:
                return self.applied(items, keeps)
            precedence = self._precedence(item) if number < len(items) - 1 else -1
            cut = number + (item.word in _SEPARATORS)
            if 0 <= precedence < weakest:
                cuts, weakest = [cut], precedence
            elif precedence == weakest and cuts[-1] < number:
                cuts.append(cut)
        if not cuts:
            return self.applied(items, keeps)
        parts: list[Doc] = []
        for start, end in zip([0, *cuts], [*cuts, len(items)], strict=True):
            operand = group(items[start].doc, _arguments(items[start + 1 : end], keeps))
            parts.append(sequel(operand) if start else operand)
        return group(nest(2, sequence(parts)))

    def _precedence(self, item: Item) -> int:
        """-1 for an operand. A name made of signs may well be infix by another file."""
        if item.kind != scanner.ID:
            return -1
        word = item.word
        if word in self.operators:
            return self.operators[word]
        return -1 if word[0].isalnum() or word[-1].isalnum() or word[-1] in "'_" else 0

"""Documents for declarations and directives."""

from __future__ import annotations

from typing import Final

from lf.formatting.terms import (
    FORCED,
    SAME_LINE,
    SHORT,
    Item,
    Terms,
    breaks_before,
    following,
    spaced,
    touching,
    width_of_all,
)
from lf.layout.documents import HARD_LINE, LINE, Doc, align, concat, group, nest, sequence, width_of
from lf.syntax import scanner

_DECLARING: Final = ("%abbrev", "%clause", "%define", "%solve", "%block", "%theorem")
_MODED: Final = ("%mode", "%covers", "%unique")
_QUERIES: Final = {"%query": 3, "%querytabled": 3, "%fquery": 1}  # with the number of words before the goal
_LONG_NAME: Final = 20


def statement_document(terms: Terms, items: list[Item], room: int, column: int) -> Doc:
    """`room` is the width of a line. `column`, unless it is 0, is that of the `:` or `=` after the name."""
    end: Doc = ""
    if items[-1].kind == scanner.DOT:
        end = nest(2, touching(items[-1]), items[-1].doc)
        items = items[:-1]
    parts: list[Doc] = []
    # In `%define ... %define ... %solve ...`, each is a declaration.
    starts = [number for number in range(1, len(items)) if items[number].word in ("%define", "%solve")]
    for start, stop in zip([0, *starts], [*starts, len(items)], strict=True):
        if start:
            parts.append(LINE if items[start].gap == SAME_LINE else HARD_LINE)
        parts.append(_part(terms, items[start:stop], room, column))
    return group(sequence(parts), end)


def _part(terms: Terms, items: list[Item], room: int, column: int) -> Doc:
    parts: list[Doc] = []
    keyword = ""
    first = 0
    while first < len(items) - 1 and (items[first].word == "%trustme" or items[first].word in _DECLARING):
        keyword = items[first].word
        parts += [items[first].doc, " " if items[first + 1].gap == SAME_LINE else HARD_LINE]
        room -= (items[first].width + 1) * (items[first + 1].gap == SAME_LINE)
        first += 1
    items = items[first:]
    if len(items) < 3 or items[0].kind >= scanner.FIRST_KEYWORD or items[0].kind == scanner.RBRACE:
        parts.append(_directive(terms, items))
    elif keyword in ("%block", "%theorem") and items[1].kind == scanner.COLON:
        parts.append(_sections(terms, items))
    else:
        parts.append(_declaration(terms, items, room, column))
    return sequence(parts)


def _declaration(terms: Terms, items: list[Item], room: int, column: int) -> Doc:
    name, sign = items[0], items[1]
    equals = 2
    while equals < len(items) and items[equals].kind != scanner.EQUAL:
        equals += 1
    first = items[2:equals]
    head = terms.term(first, -2 if sign.kind == scanner.COLON else 0, True, sign.kind == scanner.COLON)
    if first[0].gap == FORCED:
        opening = concat(nest(2, spaced(sign), sign.doc), nest(4, HARD_LINE))
    elif (
        sign.gap != SAME_LINE or first[0].gap != SAME_LINE or (not column and _is_cramped(name, first, room))
    ):
        opening = nest(2, HARD_LINE, sign.doc, " ")
    else:
        opening = concat(" " * max(column - name.width, 1), sign.doc, " ")
    typed = concat(name.doc, opening, nest(4, head))
    if equals == len(items):
        return typed
    sign, body = items[equals], items[equals + 1 :]
    is_broken = sign.gap != SAME_LINE or body[0].gap != SAME_LINE
    definition = nest(2, spaced(body[0]), terms.term(body, 0, True, False))
    return group(typed, nest(2, HARD_LINE if is_broken else LINE, sign.doc, definition))


def _is_cramped(name: Item, term: list[Item], room: int) -> bool:
    """Whether the term, up to its first arrow, fits on the next line but not after the name."""
    if name.width < _LONG_NAME:
        return False
    width = 0
    for item in term:
        if item.is_arrow:
            break
        if (width and item.gap != SAME_LINE) or width_of(item.doc) > room:
            return False
        width += item.width + 1
    return width + 4 <= room < name.width + 3 + width


def _sections(terms: Terms, items: list[Item]) -> Doc:
    """`some {..} block {..}`, or `forall {..} exists {..} true`: all on one line, or a line for each."""
    keeps = width_of_all(items) > SHORT
    name, colon, words = items[0], items[1], items[2:]
    starts = [number for number in range(1, len(words)) if words[number].kind == scanner.ID]
    parts: list[Doc] = []
    for start, end in zip([0, *starts], [*starts, len(words)], strict=True):
        section = align(terms.applied(words[start:end], keeps))
        if not start:
            parts += [spaced(words[0]), section]
        elif words[start].word == "true":
            parts.append(following(words[start], keeps, section))
        else:
            parts += [HARD_LINE if breaks_before(words[start], keeps) else LINE, section]
    is_broken = breaks_before(colon, keeps) or breaks_before(words[0], keeps)
    return group(
        name.doc, nest(2, HARD_LINE if is_broken else LINE, colon.doc, nest(2, group(sequence(parts))))
    )


def _directive(terms: Terms, items: list[Item]) -> Doc:
    keyword = items[0].word
    if keyword in _MODED:
        items = _with_signs_on_binders(items)
    keeps = width_of_all(items) > SHORT
    count = _QUERIES.get(keyword, 0)
    if not count:
        return nest(2, terms.applied(items, keeps))
    goal = terms.inner(items[count:])
    return group(nest(2, terms.applied(items[:count], keeps), following(items[count], keeps, align(goal))))


def _with_signs_on_binders(items: list[Item]) -> list[Item]:
    """In a full mode, `+{X:nat}` is one item."""
    joined: list[Item] = []
    for item in items:
        if item.kind == scanner.LBRACE and joined[-1].kind == scanner.ID:
            sign = joined.pop()
            doc = concat(sign.doc, touching(item), item.doc)
            item = Item(scanner.LPAREN, "", sign.start, sign.gap, doc, sign.width + item.width)
        joined.append(item)
    return joined

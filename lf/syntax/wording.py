"""The search for the plainest text that means a given term."""

# build: interpreted

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Generic, NamedTuple, TypeVar

_Style = TypeVar("_Style")
_Text = TypeVar("_Text")
_Meaning = TypeVar("_Meaning")


class Reading(NamedTuple, Generic[_Style, _Text, _Meaning]):
    style: _Style
    text: _Text
    meaning: _Meaning


def plainest(
    styles: Iterable[_Style],
    write: Callable[[_Style], Iterable[_Text]],
    read_back: Callable[[_Text], _Meaning | None],
) -> Reading[_Style, _Text, _Meaning] | None:
    """The first text of the first style for which `read_back` gives something true.

    Reconstruction may find a text ambiguous, or more general than the term, so only reading it can tell.
    That is dear, and styles often agree: a text is not tried twice in a row.
    """
    last: _Text | None = None
    for style in styles:
        for text in write(style):
            if text != last and (meaning := read_back(text)):
                return Reading(style, text, meaning)
            last = text
    return None

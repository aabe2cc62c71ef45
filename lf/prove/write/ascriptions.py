"""Removing the ascriptions that a printed text can do without."""

# build: interpreted

from __future__ import annotations

from collections.abc import Callable

_MOST_TRIES = 80


def without_needless(text: str, is_right: Callable[[str], bool]) -> str:
    """Drops each `(M : A)` and then each `[x:A]` that it can, from the last to the first."""
    tries = 0
    for opener in "([":
        start = len(text)
        while (start := text.rfind(opener, 0, start)) >= 0 and tries < _MOST_TRIES:
            plainer = _without_type(text, start)
            if plainer is not None:
                tries += 1
                text = plainer if is_right(plainer) else text
    return text


def without_parameter_types(text: str) -> str:
    """With `{x}` for each `{x:A}`."""
    start = len(text)
    while (start := text.rfind("{", 0, start)) >= 0:
        text = _without_type(text, start) or text
    return text


def _without_type(text: str, start: int) -> str | None:
    """The text without the type in the brackets that open at `start`, if they hold one."""
    depth = 0
    colon = -1
    for end in range(start, len(text)):
        depth += (text[end] in "([{") - (text[end] in ")]}")
        if text[end] == ":" and depth == 1 and colon < 0:
            colon = end
        if depth == 0:
            break
    if colon < 0:
        return None
    term = text[start + 1 : colon].rstrip()
    is_last_in_binder = text[:start].endswith("] ") and text[end + 1 : end + 2] == ")"
    if text[start] == "(" and (" " not in term or is_last_in_binder):
        return text[:start] + term + text[end + 1 :]
    return text[: start + 1] + term + text[end:]

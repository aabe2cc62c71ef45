"""Finding the comments between statements, and reading them as prose.

Only the shape of a comment is read: headings, paragraphs, lists, code. None of its text becomes markup.
"""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterator
from functools import cache
from typing import Final, Literal, NamedTuple

from markdown_it import MarkdownIt

from lf.syntax.scanner import Scanner
from lf.syntax.source import SourceError

_START: Final = re.compile(r"\s*%(?=[{%\s]|$)", re.ASCII)
_ORNAMENT: Final = re.compile(r"^(?:[-=*#%~]{2,}\s+|[-=*#%~]{3,}$)|\s+[-=*#%~]{2,}$")
_BULLET: Final = re.compile(r"\s*([-*+]|[0-9]{1,3}[.)])\s+")
# Statements that are commented out, and figures or tables that are drawn with spaces.
_LAID_OUT: Final = re.compile(
    r"^\s*%[a-z]+ |^\s*(<-|->) |^\s*[^\s`]+\s+: [^`]*(->|<-|\.\s*$)|^\s*[-=_]{4,}|[^\s.:]   +\S|::=",
)
_LONGEST_HEADING: Final = 70
_EXAMINED: Final = 300  # of a line, as those patterns can take quadratic time
_SHORT_LINE: Final = 50


class Comment(NamedTuple):
    start: int
    end: int
    is_delimited: bool


class Prose(NamedTuple):
    """Of an item, the `marker` is its bullet or number. In a paragraph, each line feed is to be kept."""

    shape: Literal["heading", "subheading", "paragraph", "item", "code"]
    text: str
    marker: str = ""


def comments_from(text: str, position: int) -> Iterator[Comment]:
    """Those that come next, up to the first thing that is neither a whole comment nor white space."""
    reader = Scanner(text)
    while found := _START.match(text, position):
        start = found.end() - 1
        try:
            position = reader.skip_comment(start)
        except SourceError:
            return
        if position == start:  # a `%.` has ended the file
            return
        yield Comment(start, position, text.startswith("%{", start))


def prose_of(text: str, comments: list[Comment]) -> list[Prose]:
    """Comments on consecutive lines are read together."""
    runs: list[list[Comment]] = []
    for comment in comments:
        last = runs[-1][-1] if runs else None
        if last and not last.is_delimited and not comment.is_delimited:
            if text.count("\n", last.end, comment.start) == 1:
                runs[-1].append(comment)
                continue
        runs.append([comment])
    return [each for run in runs for each in _read(run[0].is_delimited, [text[a:b] for a, b, _ in run])]


def _read(is_delimited: bool, comments: list[str]) -> list[Prose]:
    if is_delimited:
        first, _, rest = comments[0][2:-2].strip("!").expandtabs().partition("\n")
        lines = [first.strip(), *textwrap.dedent(rest).split("\n")]
    else:
        bare = [each.expandtabs().lstrip("%").removeprefix("!").rstrip("% ") for each in comments]
        lines = textwrap.dedent("\n".join(bare)).split("\n")
    written = [each.strip() for each in lines if any(map(str.isalnum, each))]
    if not any(each.strip(" -=*#%~") for each in lines):
        return []
    if len(written) == 1 and not _is_laid_out([title := _ORNAMENT.sub("", written[0][:_EXAMINED])]):
        is_marked = title != written[0] or comments[0].startswith("%%")
        if (
            is_marked
            and len(written[0]) < _EXAMINED
            and len(title) <= _LONGEST_HEADING
            and title[-1] not in ".,:;"
        ):
            return [Prose("heading", title)]
    return list(_blocks(lines))


def _is_laid_out(lines: list[str]) -> bool:
    return any(_LAID_OUT.search(line[:_EXAMINED]) for line in lines)


@cache
def _markdown() -> MarkdownIt:
    return MarkdownIt("zero").enable(["heading", "fence", "code", "list"]).disable(["inline", "text_join"])


def _blocks(lines: list[str]) -> Iterator[Prose]:
    tokens = _markdown().parse("\n".join(lines))
    for number, token in enumerate(tokens):
        if token.level or token.map is None:
            continue
        own = lines[token.map[0] : token.map[1]]
        if token.type == "heading_open":
            yield Prose("heading" if token.tag <= "h2" else "subheading", tokens[number + 1].content)
        elif token.type == "fence":
            yield Prose("code", token.content.rstrip())
        elif token.type == "code_block" or _is_laid_out(own):
            yield Prose("code", textwrap.dedent("\n".join(own)).rstrip())
        elif token.type == "paragraph_open":
            yield Prose("paragraph", _flowed(own))
        else:
            starts = [at for at, line in enumerate(own) if not at or _BULLET.match(line)]
            for start, end in zip(starts, [*starts[1:], len(own)], strict=True):
                marker, *words = " ".join(own[start:end]).split()
                yield Prose("item", " ".join(words), marker if marker[0].isdigit() else "•")


def _flowed(lines: list[str]) -> str:
    """A short line before a capital, as in a list of authors, was ended on purpose."""
    lines = [" ".join(each.split()) for each in lines]
    pairs = zip(lines, [*lines[1:], ""], strict=True)
    ends = [
        line + ("\n" if len(line) < _SHORT_LINE and after[:1].isupper() else " ") for line, after in pairs
    ]
    return "".join(ends).strip()


def spans_of(text: str) -> list[tuple[bool, str]]:
    """The stretches of a line of prose, each with whether it was between backquotes."""
    return [
        (bool(number % 2), each) for number, each in enumerate(re.split(r"``?([^`'][^`]*)``?", text)) if each
    ]

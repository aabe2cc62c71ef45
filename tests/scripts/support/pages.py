"""Reads the blocks, links and anchors of the project's Markdown pages."""

import re
import shlex
from collections import Counter
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from markdown_it import MarkdownIt

CHECKOUT = Path(__file__).resolve().parents[3]
ROOMS = ["docs", "docs/guide", "docs/reference", "docs/lprolog", "docs/internals"]
MANUAL = sorted(page for room in ROOMS for page in CHECKOUT.glob(f"{room}/*.md"))
PAGES = [
    *sorted(CHECKOUT.glob("*.md")),
    *MANUAL,
    *sorted(CHECKOUT.glob("signatures/**/*.md")),
    CHECKOUT / "lf/editor/vscode/README.md",
]


class Block(NamedTuple):
    """A block of code. The words after its fence are a language, and marks such as `file=nat.elf`."""

    line: int
    language: str
    marks: dict[str, str]
    text: str


def _tokens(text):
    return MarkdownIt("commonmark").enable("table").parse(text)


def _blocks(text, lines_before):
    for token in _tokens(text):
        if token.type in ("fence", "code_block"):
            language, *words = shlex.split(token.info) or [""]
            marks = {word.partition("=")[0]: word.partition("=")[2] for word in words}
            yield Block(lines_before + token.map[0] + 1, language, marks, token.content)
        elif token.type == "html_block" and token.content.startswith("<!--"):
            yield from _blocks(token.content.removeprefix("<!--"), lines_before + token.map[0])


def blocks(page):
    """All blocks in order, with those that an HTML comment hides from the reader."""
    return list(_blocks(page.read_text("utf-8"), 0))


def anchors(page):
    """The anchors that GitHub gives the headings."""
    tokens, seen, found = _tokens(page.read_text("utf-8")), Counter(), set()
    for opening, inline in zip(tokens, tokens[1:], strict=False):
        if opening.type == "heading_open":
            title = "".join(part.content for part in inline.children)
            slug = re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")
            found.add(f"{slug}-{seen[slug]}" if seen[slug] else slug)
            seen[slug] += 1
    return found


def _inline_parts(page):
    return [part for token in _tokens(page.read_text("utf-8")) for part in token.children or ()]


def links(page):
    """The targets of the links and the images."""
    parts = _inline_parts(page)
    return [unquote(part.attrs[key]) for part in parts for key in ("href", "src") if key in part.attrs]


def inline_code(page):
    return [part.content for part in _inline_parts(page) if part.type == "code_inline"]


def leads_somewhere(page, target):
    """Of another site, only the form of the address can be checked."""
    if "://" in target:
        return bool(re.fullmatch(r"https?://[\w.-]+(:\d+)?(/\S*)?", target))
    path, _, anchor = target.partition("#")
    file = (page.parent / path).resolve() if path else page
    if not file.exists():
        return False
    return not anchor or (file.suffix == ".md" and anchor in anchors(file))

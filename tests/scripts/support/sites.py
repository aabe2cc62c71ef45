"""Reading back what `lfkit doc` wrote."""

import json
import re
from collections.abc import Mapping
from html.parser import HTMLParser
from urllib.parse import urldefrag

import lf


class Parsed(HTMLParser):
    """A page's tags, anchors, links and text. In the text, `_` and `^` mark where scripts start."""

    def __init__(self, markup: str) -> None:
        super().__init__()
        self.tags: set[str] = set()
        self.attributes: set[str] = set()
        self.anchors: list[str] = []
        self.links: list[str] = []
        self.pieces: list[str] = []
        self.feed(markup)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.tags.add(tag)
        self.pieces.append({"sub": "_", "sup": "^"}.get(tag, ""))
        for name, value in attrs:
            self.attributes.add(name)
            if name in ("id", "href", "src"):
                (self.anchors if name == "id" else self.links).append(value or "")

    def handle_data(self, data: str) -> None:
        self.pieces.append(data)

    @property
    def text(self) -> str:
        return " ".join("".join(self.pieces).split())


def display(publication: lf.Publication, name: str) -> str:
    """The text of what is shown of one declaration."""
    page = "".join(text for file, text in publication.files.items() if file.startswith("source-"))
    [section] = re.findall(rf'<section[^>]* id="{re.escape(name)}">.*?</section>', page, re.DOTALL)
    return Parsed(section).text


def search_index(files: Mapping[str, str]) -> list[list[str]]:
    return list(json.loads(files["names.js"].partition("setNames(")[2].removesuffix(");\n")))


def link_faults(files: Mapping[str, str]) -> tuple[int, list[str]]:
    """How many links a site has, its search's included; and those that are broken, or anchors that repeat."""
    pages = {name: Parsed(text) for name, text in files.items() if name.endswith(".html")}
    anchors = {name: set(page.anchors) for name, page in pages.items()}
    faults = [f"{name} repeats an anchor" for name in pages if len(anchors[name]) < len(pages[name].anchors)]
    links = [(name, link) for name, page in pages.items() for link in page.links]
    links += [("index.html", entry[2]) for entry in search_index(files)]
    for name, link in set(links):
        file, anchor = urldefrag(link)
        if (file or name) not in files or (anchor and anchor not in anchors[file or name]):
            faults.append(f"{name}: {link}")
    return len(links), faults

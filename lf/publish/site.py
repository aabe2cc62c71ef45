"""The files of a static site, which works from disk."""

from __future__ import annotations

import json
from importlib.resources import files
from typing import Final, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from lf.loading.diagnostics import printable
from lf.publish.catalogue import Catalogue
from lf.publish.chapters import Chapter, Code, Copies, Text
from lf.publish.declarations import Declared, ModuleName
from lf.publish.drawing import ROW, Drawing, Node, drawings
from lf.publish.figures import LEGEND
from lf.publish.items import MEANINGS, Item, Proof, Sort, counted, summary
from lf.publish.markup import Addresses, Page
from lf.syntax.scope import Symbol
from lf.version import VERSION

# With more results than this, each file gets a graph of its own.
_FEW_RESULTS: Final = 60
_MAIN_RESULTS: Final = 5
_LARGEST_GRAPH: Final = 400
_EXCERPT: Final = 240


class Graph(NamedTuple):
    drawings: list[Drawing]
    unconnected: list[Node]


def site_files(catalogue: Catalogue, chapters: list[Chapter], title: str) -> dict[str, str]:
    return _Site(catalogue, chapters, title).files()


def _shown(value: object) -> object:
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value


def _look(proof: Proof | None) -> str:
    return "plain" if proof is None else "good" if proof.holds else "bad" if proof is Proof.NONE else "unsure"


class _Site:
    def __init__(self, catalogue: Catalogue, chapters: list[Chapter], title: str) -> None:
        self._catalogue = catalogue
        self._chapters = chapters
        self._addresses = Addresses(catalogue, chapters)
        self._results = {each: [it for it in each.items if it.proof is not None] for each in chapters}
        self._is_large = len(catalogue.results) > _FEW_RESULTS
        self._templates = Environment(
            loader=PackageLoader("lf.publish", "data"),
            autoescape=True,
            undefined=StrictUndefined,
            finalize=_shown,
            trim_blocks=True,
            lstrip_blocks=True,
            keep_trailing_newline=True,
        )
        self._templates.filters["shown"] = printable
        self._templates.tests.update(
            text=lambda part: isinstance(part, Text),
            code=lambda part: isinstance(part, Code),
            copies=lambda part: isinstance(part, Copies),
        )
        self._templates.globals.update(
            addresses=self._addresses,
            catalogue=catalogue,
            chapters=chapters,
            counted=counted,
            graph_page=self._graph_page,
            legend=LEGEND,
            look=_look,
            meanings=MEANINGS,
            results=self._results,
            row=ROW,
            summary=summary,
            title=title,
            verdict=catalogue.verdict(),
            version=VERSION,
        )

    def files(self) -> dict[str, str]:
        """The first is the one to open."""
        written = {"index.html": self._page("index.html", "front", **self._front())}
        written["names.html"] = self._page("names.html", "names", groups=self._names())
        whole = self._graph_of_files() if self._is_large else self._graphs(self._catalogue.results)
        written["graph.html"] = self._page(
            "graph.html", "graph", graphs=whole, chapter=None, large=self._is_large
        )
        for number, chapter in enumerate(self._chapters):
            name = self._addresses.page(chapter.sheet.source)
            written[name] = self._page(name, "source", chapter=chapter, number=number)
            if self._is_large and self._results[chapter]:
                name, graphs = self._graph_page(chapter), self._graphs(self._results[chapter])
                written[name] = self._page(name, "graph", graphs=graphs, chapter=chapter, large=True)
        for name in ("lfkit.css", "lfkit.js"):
            written[name] = (files("lf.publish") / "data" / name).read_text(encoding="utf-8")
        written["names.js"] = f"lfkit.setNames({json.dumps(self._search_index(), separators=(',', ':'))});\n"
        return written

    def _page(self, name: str, template: str, **values: object) -> str:
        page = Page(self._catalogue, self._addresses, name)
        return self._templates.get_template(f"{template}.html").render(page=page, **values)

    def _graph_page(self, chapter: Chapter) -> str:
        return f"graph-{self._addresses.stems[chapter.sheet.source]}.html" if self._is_large else "graph.html"

    def _front(self) -> dict[str, object]:
        results = self._catalogue.results
        doubted = [each for each in results if each.proof and each.proof.is_doubted]
        # Sets of positions, as bits. Mutual theorems may be counted short, which bears only on the choice.
        below: dict[Item, int] = {}
        for position, item in enumerate(results):
            below[item] = 1 << position
            for lemma in item.rests_on:
                below[item] |= below.get(lemma, 0)
        homes = self._catalogue.declarations.homes
        proved = [each for each in results if each.proof and each.proof.holds]
        unused = [each for each in proved if all(user in each.rests_on for user in each.used_by)]
        unused.sort(key=lambda each: (each.is_folded, bool(homes[each.declared]), -below[each].bit_count()))
        return {"doubted": doubted, "main": unused[:_MAIN_RESULTS]}

    def _sort_of(self, declared: Declared) -> str:
        items = self._catalogue.items
        if declared in items:
            return items[declared].title
        if not isinstance(declared, Symbol):
            return "Module" if isinstance(declared, ModuleName) else Sort.BLOCK.value
        family = items.get(declared.family)
        if family is None or family.sort is Sort.SYNTAX:
            return "Constant"
        return "Case" if family.sort is Sort.THEOREM else "Rule"

    def _named(self) -> list[Declared]:
        return [each for each in self._catalogue.listed if each.name.rpartition(".")[2] != "-"]

    def _names(self) -> list[tuple[str, list[Declared]]]:
        order = "Claim Theorem Lemma Judgement Rule Syntax Constant Definition".split()
        groups: dict[str, list[Declared]] = {sort: [] for sort in order}
        for declared in sorted(self._named(), key=lambda each: self._catalogue.label(each).casefold()):
            groups.setdefault(self._sort_of(declared), []).append(declared)
        return [(sort if sort == "Syntax" else f"{sort}s", names) for sort, names in groups.items() if names]

    def _search_index(self) -> list[list[str]]:
        """For each name: what it is, its address, and how its declaration starts."""
        entries = []
        for declared in self._named():
            place, item = declared.place, self._catalogue.items.get(declared)
            sort = self._sort_of(declared).lower() + (f", {item.proof.value}" if item and item.proof else "")
            excerpt = " ".join(place.source.text[place.start : place.end].split())[:_EXCERPT]
            name = printable(self._catalogue.label(declared))
            entries.append([name, sort, self._addresses.of(declared), printable(excerpt)])
        return entries

    def _graphs(self, items: list[Item]) -> list[Graph]:
        graphs = []
        for first in range(0, len(items), _LARGEST_GRAPH):
            numbers = {item: number for number, item in enumerate(items[first : first + _LARGEST_GRAPH])}
            nodes = [
                Node(
                    printable(self._catalogue.label(each.declared)),
                    self._addresses.of(each.declared),
                    _look(each.proof),
                )
                for each in numbers
            ]
            edges = [
                (numbers[it], numbers[each]) for each in numbers for it in each.rests_on if it in numbers
            ]
            graphs.append(Graph(*drawings(nodes, edges)))
        return graphs

    def _graph_of_files(self) -> list[Graph]:
        chapters = [each for each in self._chapters if self._results[each]]
        numbers = {item: number for number, each in enumerate(chapters) for item in self._results[each]}
        nodes = []
        for chapter in chapters:
            worst = max([each.proof for each in self._results[chapter] if each.proof], key=list(Proof).index)
            nodes.append(Node(printable(chapter.sheet.name), self._graph_page(chapter), _look(worst)))
        edges = {(numbers[lemma], numbers[each]) for each in numbers for lemma in each.rests_on}
        return [Graph(*drawings(nodes, sorted(edges)))]

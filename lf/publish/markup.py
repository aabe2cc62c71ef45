"""Formulas, figures, source and prose as HTML. Each text of a source is escaped here, or by a template."""

from __future__ import annotations

import html
import re
from functools import lru_cache
from typing import Final

from markupsafe import Markup

from lf.loading.diagnostics import printable
from lf.outlining.words import Role, Word
from lf.publish.catalogue import Catalogue
from lf.publish.chapters import Chapter, Code, Text
from lf.publish.comments import spans_of
from lf.publish.declarations import Declared
from lf.publish.figures import Inference, joined
from lf.publish.formulas import Formula, Piece, variable_parts
from lf.publish.notation import Ink
from lf.publish.passages import Passage
from lf.syntax.scope import Symbol
from lf.syntax.source import Source
from lf.syntax.tree import is_uppercase

_LONGEST_NAME: Final = 80
_SCRIPTS: Final = {Ink.BELOW: "sub", Ink.ABOVE: "sup"}
_BETWEEN_WORDS: Final = re.compile(r"(%\{.*\}%|%[^\n]*)", re.DOTALL)
_CLASSES: Final = {Role.KEYWORD: "k", Role.NUMBER: "l", Role.STRING: "l"}


@lru_cache(maxsize=1 << 14)
def escaped(text: str) -> str:
    return html.escape(printable(text.replace("\f", " ")))


class Addresses:
    """The file of each chapter and the anchor of each declaration. No name goes into one as it is."""

    def __init__(self, catalogue: Catalogue, chapters: list[Chapter]) -> None:
        self._catalogue = catalogue
        self.stems: dict[Source, str] = {}
        taken: set[str] = set()
        for chapter in chapters:
            words = re.findall("[a-z0-9]+", chapter.sheet.name.lower().removesuffix(".elf"))
            self.stems[chapter.sheet.source] = _unique("-".join(words)[:_LONGEST_NAME] or "file", "-", taken)
        taken = set()
        self.anchors = {
            declared: _unique(re.sub(r"[^A-Za-z0-9/_:.-]", _coded, key[:_LONGEST_NAME]), ":", taken)
            for declared, key in catalogue.keys.items()
        }

    def page(self, source: Source) -> str:
        return f"source-{self.stems[source]}.html"

    def of(self, declared: Declared) -> str:
        target = self._catalogue.target(declared)
        place = self._catalogue.items.get(target, target).place
        return f"{self.page(place.source)}#{self.anchors[target]}"


def _coded(found: re.Match[str]) -> str:
    return f"~{ord(found[0]):x}~"


def _unique(name: str, mark: str, taken: set[str]) -> str:
    chosen, number = name, 1
    while chosen in taken:
        number += 1
        chosen = f"{name}{mark}{number}"
    taken.add(chosen)
    return chosen


class Page:
    """Makes the markup of one page, and gathers the `typings` that its script shows on hover."""

    def __init__(self, catalogue: Catalogue, addresses: Addresses, name: str) -> None:
        self.typings: dict[str, int] = {}
        self._catalogue = catalogue
        self._addresses = addresses
        self._name = name
        self._openers: dict[Declared, str] = {}
        self._pieces: dict[Piece, str] = {}

    def _hover(self, typing: str) -> str:
        return f' data-t="{self.typings.setdefault(typing, len(self.typings))}"' if typing else ""

    def _link(self, declared: Declared | None, content: str) -> str:
        if declared not in self._catalogue.reading.typings:  # a theorem's own block has no declaration
            return content
        opener = self._openers.get(declared)
        if opener is None:
            class_ = "b" if not isinstance(declared, Symbol) else "t" if declared.is_family else "c"
            target = self._addresses.of(declared).removeprefix(self._name)
            hover = self._hover(self._catalogue.reading.typings[declared])
            opener = self._openers[declared] = f'<a class="{class_}" href="{target}"{hover}>'
        return f"{opener}{content}</a>"

    def name(self, declared: Declared) -> Markup:
        return Markup(self._link(declared, escaped(self._catalogue.label(declared))))

    def formula(self, formula: Formula) -> Markup:
        written: list[str] = []
        closers: list[str] = []
        for piece in formula:
            markup = self._pieces.get(piece)
            if markup is None:
                if piece.ink is Ink.END:
                    markup = closers.pop()
                elif piece.ink in _SCRIPTS:
                    markup = f"<{_SCRIPTS[piece.ink]}>"
                    closers.append(f"</{_SCRIPTS[piece.ink]}>")
                else:
                    markup = self._pieces[piece] = self._piece(piece)
            written.append(markup)
        return Markup(f'<span class="math">{"".join(written)}</span>')

    def _piece(self, piece: Piece) -> str:
        ink, text, symbol = piece
        if ink is Ink.SPACE:
            return " "
        if ink is Ink.VARIABLE:
            stem, subscript, primes = variable_parts(text)
            below = f"<sub>{subscript}</sub>" if subscript else ""
            return f"<var>{escaped(stem)}{below}{'′' * primes}</var>"
        return self._link(symbol, escaped(text) if ink is Ink.SIGN else f"<b>{escaped(text)}</b>")

    def inference(self, figure: Inference) -> Markup:
        """With its line."""
        premises = "".join([self._hypothetical(each) for each in figure.premises])
        return Markup(
            f'<span class="inference"><span class="premises">{premises}</span>'
            f'<span class="conclusion">{self.formula(figure.conclusion)}</span></span>'
        )

    def _hypothetical(self, premise: Inference) -> str:
        if not premise.parameters and not premise.premises:
            return self.formula(premise.conclusion)
        assumed = "".join(
            [f'<span class="assumed">{self._assumption(each)}</span>' for each in premise.premises]
        )
        return (
            f'<span class="hypothetical"><span class="premises">{assumed}</span>'
            f'<span class="dots"><span></span><span>⋮</span><span>{self._parameters(premise)}</span></span>'
            f"{self.formula(premise.conclusion)}</span>"
        )

    def _assumption(self, assumed: Inference) -> str:
        body = self.inference(assumed) if assumed.premises else self.formula(assumed.conclusion)
        return f"{body}{self._parameters(assumed)}"

    def _parameters(self, figure: Inference) -> str:
        if not figure.parameters:
            return ""
        return f'<span class="parameters">for all {self.formula(joined(figure.parameters, ","))}</span>'

    def prose(self, text: Text) -> Markup:
        return self.sentence(text.prose.text, text.mentioned)

    def sentence(self, text: str, mentioned: dict[str, Declared] | None = None) -> Markup:
        written = [
            f"<code>{self._link((mentioned or {}).get(each), escaped(each))}</code>"
            if is_code
            else escaped(each)
            for is_code, each in spans_of(text)
        ]
        return Markup("".join(written).replace("\n", "<br>"))

    def code(self, source: Source, code: Code) -> Markup:
        text, position, written = source.text, code.start, []
        waiting = sorted(code.declared, key=lambda each: -each.place.start)
        for passage in code.passages:
            written.append(_between_words(text[position : passage.start]))
            closers = 0
            while waiting and (waiting[-1].place.start < passage.end or passage is code.passages[-1]):
                written.append(f'<span id="{self._addresses.anchors[waiting.pop()]}">')
                closers += 1
            if not passage.is_accepted:
                written.append('<span class="refused">')
                closers += 1
            written += [self._passage(text, passage), "</span>" * closers]
            position = passage.end
        rest = text[position : code.end]
        written.append(_between_words(rest) if code.is_read else escaped(rest))
        written += [f'<span id="{self._addresses.anchors[each]}"></span>' for each in waiting]
        return Markup("".join(written))

    def _passage(self, text: str, passage: Passage) -> str:
        """A large development has some 400,000 words, and a statement repeats most of its own."""
        position, name_role = passage.start, Role.NAME
        written: list[str] = []
        known: dict[Word | str, str] = {}
        for word in passage.words:
            key = word.text if word.role is name_role else word.binder or word
            if key not in known:
                known[key] = self._word(word, passage)
            written += (_between_words(text[position : word.start]), known[key])
            position = word.end
        return "".join(written) + _between_words(text[position : passage.end])

    def _word(self, word: Word, passage: Passage) -> str:
        text, role = escaped(word.text), word.role
        if role is Role.NAME:
            if word.text in passage.meanings:
                return self._link(passage.meanings[word.text], text)
            is_variable = is_uppercase(word.text)
            return f"<var{self._hover(passage.free.get(word.text, ''))}>{text}</var>" if is_variable else text
        if word.binder is not None:
            return f"<var{self._hover(passage.bound.get(word.binder, ''))}>{text}</var>"
        if word.start in passage.placed:
            return self._link(
                passage.placed[word.start], f"<dfn>{text}</dfn>" if role is Role.DECLARED else text
            )
        return f'<span class="{_CLASSES[role]}">{text}</span>' if role in _CLASSES else text


@lru_cache(maxsize=1 << 12)
def _between_words(text: str) -> str:
    """Spaces, punctuation and comments."""
    if "%" not in text:
        return escaped(text)
    pieces = [escaped(each) for each in _BETWEEN_WORDS.split(text)]
    return "".join([f'<span class="m">{each}</span>' if at % 2 else each for at, each in enumerate(pieces)])

"""A whole check, which takes down what each name means where it stands, and what each directive claims."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from lf.advice.reviewer import Advice
from lf.loading.diagnostics import Diagnostic
from lf.loading.options import Certify, Options
from lf.loading.pipeline import Pipeline
from lf.loading.steps import Fate, Step
from lf.meta.claims import Claim, Kind
from lf.outlining.outline import BLOCK, Entry, Outline
from lf.outlining.words import Role, Word, words_of
from lf.publish.comments import comments_from
from lf.publish.hovering import Variables, typing_of
from lf.publish.notation import MARK, Notation, read_notation
from lf.syntax.scope import Block, Place, Symbol
from lf.syntax.source import Source, SourceError
from lf.syntax.statements import OrderDirective

Declared = Symbol | Block


@dataclass(eq=False)
class Passage:
    """A statement that was read, with its `words`, less the punctuation, if the source is to be shown.

    By their text, `own` has the names that it declares, `meanings` the others, and `free` the typings of its
    free variables. `bound` has those of its binders, and `mentioned` what the comments after it name.
    """

    start: int
    end: int
    is_accepted: bool
    mentioned: dict[str, Declared]
    words: list[Word] = field(default_factory=list)
    own: dict[str, Declared] = field(default_factory=dict)
    meanings: dict[str, Declared] = field(default_factory=dict)
    free: dict[str, str] = field(default_factory=dict)
    bound: dict[Word, str] = field(default_factory=dict)


@dataclass(eq=False)
class Sheet:
    """A source. Its `name` tells nothing of the folders above the development."""

    source: Source
    name: str
    passages: list[Passage] = field(default_factory=list)
    mentioned: dict[str, Declared] = field(default_factory=dict)


class Claimed(NamedTuple):
    """A directive that would prove or assert a theorem. If it was not carried out, there is no claim."""

    family: Symbol
    claim: Claim | None
    keyword: str
    place: Place


class Reading:
    """Use it on a large stack."""

    def __init__(
        self,
        sources: list[Source],
        options: Options,
        shows_source: bool,
        listener: Callable[[Diagnostic], None],
    ) -> None:
        options = Options(
            False, options.unsafe, options.step_limit, options.time_limit, Certify.YES, options.narrow_thaw
        )
        self.pipeline = Pipeline(options, listener=listener, review=Advice(options).review)
        self.scope = self.pipeline.scope
        self.sheets: dict[Source, Sheet] = {}
        self.declared: list[Declared] = []
        self.typings: dict[Declared, str] = {}
        self.notations: dict[Symbol, Notation] = {}
        self.claimed: list[Claimed] = []
        self.unfinished: set[Symbol] = set()  # the definitions that have holes
        self.warnings: list[Diagnostic] = []
        self.root = _common_folder(sources)
        self._shows_source = shows_source
        self._early: list[Place] = []  # notations that failed, perhaps for preceding their constants
        self._unread: dict[Source, list[Entry]] = {}
        self._earlier: dict[str, Declared] = {}
        for source in sources:
            self._sheet(source)
            for step in [] if self.pipeline.has_stopped else self.pipeline.steps(source):
                self._note(step)
        self.report = self.pipeline.finish()
        for place in self._early:
            if fault := self._take_notation(place):
                warning = Diagnostic.of(fault, "syntax", place.source)
                warning.severity = "warning"
                self.warnings.append(warning)
                listener(warning)

    def without_folders(self, message: str) -> str:
        """A message may give places, by the paths of this machine."""
        for sheet in sorted(self.sheets.values(), key=lambda each: -len(each.source.name)):
            message = message.replace(f"{sheet.source.name}:", f"{sheet.name}:")
        return message

    def _sheet(self, source: Source) -> Sheet:
        if source not in self.sheets:
            path = os.path.abspath(source.name)
            inside = path.startswith(os.path.join(self.root, ""))
            parts = os.path.relpath(path, self.root).split(os.sep) if inside else path.split(os.sep)[-2:]
            self.sheets[source] = Sheet(source, "/".join(parts), mentioned=self._comments(source, 0))
            self._unread[source] = Outline(source).statements[::-1]
        return self.sheets[source]

    def _note(self, step: Step) -> None:
        source = step.place.source
        sheet, unread = self._sheet(source), self._unread[source]
        declared: list[Declared] = [each.symbol for each in step.declared if each.symbol.name != "_"]
        while unread and unread[-1].start < step.place.end:
            entry = unread.pop()
            for name in entry.declared:
                block = self.scope.meaning(name.name) if name.sort == BLOCK else None
                if isinstance(block, Block) and step.fate is Fate.DONE:
                    declared.append(block)
            passage = Passage(
                entry.start, entry.end, step.fate is Fate.DONE, self._comments(source, entry.end)
            )
            sheet.passages.append(passage)
            if self._shows_source:
                self._resolve(passage, source.text, entry, declared)
        for each in declared:
            self.declared.append(each)
            self._earlier[each.name] = each
            if self._shows_source:
                self.typings[each] = typing_of(self.scope, each)
        if any(each.code == "hole" for each in step.outcome.diagnostics):
            self.unfinished.update(each.symbol for each in step.declared)
        self._note_claims(step)

    def _note_claims(self, step: Step) -> None:
        statement = step.statement and step.statement.subject
        keyword = statement.keyword if statement else ""
        for claim in step.claims:
            if claim.kind in (Kind.TOTAL, Kind.THEOREM):
                self.claimed.append(Claimed(claim.subject, claim, keyword, step.place))
        if not step.claims and isinstance(statement, OrderDirective) and keyword != "%terminates":
            for pattern in statement.patterns:
                family = self.scope.find(pattern.family.text)
                if family is not None and family.is_family:
                    self.claimed.append(Claimed(family, None, keyword, step.place))

    def _comments(self, source: Source, position: int) -> dict[str, Declared]:
        """Take up the notations among those that come next. The result is what the others mention."""
        text, mentioned = source.text, {}
        for start, end, is_delimited in comments_from(text, position):
            if not is_delimited and MARK.match(text, start):
                if self._take_notation(Place(source, start, end)) is not None:
                    self._early.append(Place(source, start, end))
            for name in re.findall(r"`([^`\s]+)`", text[start:end]):
                if isinstance(meaning := self.scope.meaning(name), Declared):
                    mentioned[name] = meaning
        return mentioned

    def _take_notation(self, place: Place) -> SourceError | None:
        try:
            symbol, notation = read_notation(self.scope, place.source.text, place.start, place.end)
        except SourceError as fault:
            return fault
        self.notations[symbol] = notation
        return None

    def _resolve(self, passage: Passage, text: str, entry: Entry, declared: list[Declared]) -> None:
        punctuation, name_role, binder_role = Role.PUNCTUATION, Role.NAME, Role.BINDER
        words = passage.words = [each for each in words_of(text, entry) if each.role is not punctuation]
        passage.own = {each.name: each for each in declared}
        for name in {each.text for each in words if each.role is name_role}:
            found = self.scope.meaning(name)
            # The statement has been carried out, but its own words cannot mean what it declares.
            found = self._earlier.get(name) if found in declared else found
            if isinstance(found, Declared):
                passage.meanings[name] = found
        if len(declared) == 1:
            binders: dict[str, list[Word]] = {}
            for word in [each for each in words if each.role is binder_role]:
                binders.setdefault(word.text, []).append(word)
            variables = Variables(self.scope, declared[0], bool(binders))
            passage.free = variables.free
            passage.bound = _matched(binders, variables, text[entry.start : entry.end])


def _matched(binders: dict[str, list[Word]], variables: Variables, text: str) -> dict[Word, str]:
    """Binders of one name are told apart by their order. Where that is unsure, they get no typing."""
    typings: dict[Word, str] = {}
    for name, words in binders.items():
        found = variables.bound.get(name) or [variables.free.get(name, "")]
        if len(set(found)) == 1:
            typings.update(dict.fromkeys(words, found[0]))
        elif len(found) == len(words) and not _has_inner_back_arrow(text):
            typings.update(zip(words, found, strict=True))
    return typings


def _has_inner_back_arrow(text: str) -> bool:
    depth = 0
    for token in re.findall(r"[(){}\[\]]|<-", text):
        if token == "<-" and depth:
            return True
        depth += (token in "({[") - (token in ")}]")
    return False


def _common_folder(sources: list[Source]) -> str:
    folders = [os.path.dirname(os.path.abspath(each.name)) for each in sources]
    try:
        return os.path.commonpath(folders)
    except ValueError:  # there are none, or they are on several drives
        return folders[0] if folders else ""

"""A whole check, which takes down the statements of each source, and its notations."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from dataclasses import dataclass, field

from lf.checking import Watcher, check_sources
from lf.loading.diagnostics import Diagnostic
from lf.loading.options import Certify, Options
from lf.loading.pipeline import Pipeline
from lf.loading.steps import Fate, Step
from lf.modules.system import ModuleSystem
from lf.publish.comments import comments_from
from lf.publish.declarations import Declarations, Declared
from lf.publish.hovering import typing_of
from lf.publish.notation import MARK, Notation, read_notation
from lf.publish.passages import Passage, resolve
from lf.syntax.reads import real_path
from lf.syntax.scope import Block, Place, Symbol
from lf.syntax.source import Source, SourceError


@dataclass(eq=False)
class Sheet:
    """A source. Its `name` tells nothing of the folders above the development."""

    source: Source
    name: str
    passages: list[Passage] = field(default_factory=list)
    mentioned: dict[str, Declared] = field(default_factory=dict)


class Reading(Watcher):
    """Use it on a large stack."""

    def __init__(
        self,
        sources: list[Source],
        options: Options,
        jobs: int,
        shows_source: bool,
        listener: Callable[[Diagnostic], None],
    ) -> None:
        self.root = _common_folder(sources)
        self.warnings: list[Diagnostic] = []
        self._sources = sources
        self._shows_source = shows_source
        self._listener = listener
        options = Options(
            False, options.unsafe, options.step_limit, options.time_limit, Certify.YES, options.narrow_thaw
        )
        self.report = check_sources(sources, options, jobs, None, self)
        while self._waiting:
            self._name_next()
        for place in self._early:
            if fault := self._take_notation(place):
                warning = Diagnostic.of(fault, "syntax", place.source)
                warning.severity = "warning"
                self.warnings.append(warning)
                listener(warning)
        self.declarations.finish()
        for copy in self.declarations.instances:
            original = self.declarations.original(copy)
            if isinstance(copy, Symbol) and original in self.notations:
                self.notations.setdefault(copy, self.notations[original])

    def started(self, pipeline: Pipeline) -> None:
        """A check may start a second time, in one process."""
        self.declarations = Declarations(pipeline)
        self.sheets: dict[Source, Sheet] = {}  # each after those that it reads
        self.typings: dict[Declared, str] = {}
        self.notations: dict[Symbol, Notation] = {}
        self._loader = pipeline.loader
        self._scope = pipeline.scope
        self._waiting = self._sources[::-1]
        self._last_named: Source | None = None
        self._early: list[Place] = []  # notations that failed, perhaps for preceding their constants
        self._earlier: dict[tuple[str, str], Declared] = {}  # the last of each name, by its signature

    def found(self, diagnostic: Diagnostic) -> None:
        self._listener(diagnostic)

    def without_folders(self, message: str) -> str:
        """A message may give places, by the paths of this machine."""
        for sheet in sorted(self.sheets.values(), key=lambda each: -len(each.source.name)) if message else []:
            message = message.replace(f"{sheet.source.name}:", f"{sheet.name}:")
        return message

    def _name_next(self) -> None:
        """A source that was named gets a sheet even if it has no statement, unless a %read has loaded it."""
        source = self._last_named = self._waiting.pop()
        if real_path(source.name) not in {real_path(each.name) for each in self._loader.files.read}:
            self._sheet(source)

    def _sheet(self, source: Source) -> Sheet:
        if source not in self.sheets:
            path = os.path.abspath(source.name)
            inside = path.startswith(os.path.join(self.root, ""))
            parts = os.path.relpath(path, self.root).split(os.sep) if inside else path.split(os.sep)[-2:]
            self.sheets[source] = Sheet(source, "/".join(parts), mentioned=self._comments(source, 0))
        return self.sheets[source]

    def stepped(self, step: Step) -> None:
        while self._loader.root is not self._last_named and self._waiting:
            self._name_next()
        place, declarations = step.place, self.declarations
        sheet, declared = self._sheet(place.source), declarations.note(step)
        self._sheet(self._loader.source)  # a file that is read may have no statement
        if not step.is_induced and place.start < place.end:
            self.sheets[place.source] = self.sheets.pop(place.source)
            start = max(place.start, sheet.passages[-1].end if sheet.passages else 0)
            passage = Passage(
                start, place.end, step.fate is Fate.DONE, self._comments(place.source, place.end)
            )
            sheet.passages.append(passage)
            if self._shows_source:
                passage.placed = self._references() if step.is_modular else {}
                resolve(passage, step, declared, self._scope, lambda name: self._meaning(name, declared))
        for each in declared:
            self._earlier[declarations.homes[each], each.name] = each
            if self._shows_source:
                self.typings[each] = typing_of(self._scope, each)

    def _references(self) -> dict[int, Declared]:
        """The names in the last statement that only the module system can resolve."""
        modules = self._loader.modules
        assert isinstance(modules, ModuleSystem)
        found = [(each.name.start, self.declarations.at(each.declared)) for each in modules.references]
        return {start: declared for start, declared in found if declared is not None}

    def _meaning(self, name: str, just_declared: list[Declared]) -> Declared | None:
        """The statement has been carried out, but its own words cannot mean what it declares."""
        found = self._scope.meaning(name)
        if not isinstance(found, Symbol | Block):
            return None
        if found in just_declared:
            return self._earlier.get((self.declarations.homes[found], name)) or self._earlier.get(("", name))
        return (
            found if found in self.declarations.homes else self.declarations.at(found.place)
        )  # as in a view

    def _comments(self, source: Source, position: int) -> dict[str, Declared]:
        """Take up the notations among those that come next. The result is what the others mention."""
        text, mentioned = source.text, {}
        for start, end, is_delimited in comments_from(text, position):
            if not is_delimited and MARK.match(text, start):
                if self._take_notation(Place(source, start, end)) is not None:
                    self._early.append(Place(source, start, end))
            for name in re.findall(r"`([^`\s]+)`", text[start:end]):
                if (meaning := self._meaning(name, [])) is not None:
                    mentioned[name] = meaning
        return mentioned

    def _take_notation(self, place: Place) -> SourceError | None:
        try:
            symbol, notation = read_notation(self._scope, place.source.text, place.start, place.end)
        except SourceError as fault:
            return fault
        self.notations[symbol] = notation
        return None


def _common_folder(sources: list[Source]) -> str:
    folders = [os.path.dirname(os.path.abspath(each.name)) for each in sources]
    try:
        return os.path.commonpath(folders)
    except ValueError:  # there are none, or they are on several drives
        return folders[0] if folders else ""

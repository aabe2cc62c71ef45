"""The open documents, the projects that they belong to, and the findings that each file should show."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

from lf.configs import Disk, folders_above
from lf.editor.lsp.findings import Finding
from lf.editor.lsp.navigation import Development, Span
from lf.editor.lsp.project import Outcome, Project
from lf.editor.lsp.reading import Follower
from lf.editor.lsp.remote import Remote
from lf.editor.lsp.shapes import ShapeSearch
from lf.finding.results import Match
from lf.loading.options import Options
from lf.outlining.outline import Outline
from lf.parallel.guardian import Guardian
from lf.syntax.config import Stamp, is_config, stamp
from lf.syntax.source import Source, UnreadableFile


@dataclass
class Document:
    """`source.name` is a real path, or the URI of a text that is no file. `home` names its project."""

    uri: str
    version: int
    source: Source
    path: str | None  # as the client spelt it
    home: str = ""
    paths_read: list[str] = field(default_factory=list)


class Workspace:
    """`publish` gets a file's text and all its findings: when they change, and for each checked version."""

    def __init__(self, options: Options, publish: Callable[[Source, list[Finding]], None]) -> None:
        self.documents: dict[str, Document] = {}  # by name, the most recently edited last
        self._options = options
        self._publish = publish
        self._disk = Disk()
        self._follower = Follower(self._disk)
        self._guardian = Guardian()
        self._projects: dict[str, Project] = {}
        self._shapes = ShapeSearch(lambda: Remote.start(options, "", False, self._guardian))
        self._faults: dict[str, str] = {}  # why a project's files cannot all be read
        self._stamps: dict[str, Stamp] = {}
        self._outlines: dict[str, Outline] = {}
        self._shown: dict[str, tuple[Source, list[Finding]]] = {}

    def edit(self, document: Document) -> None:
        """Open a document, or take note of its new text."""
        is_new = self.documents.pop(document.source.name, None) is not document
        self.documents[document.source.name] = document
        before, document.paths_read = document.paths_read, self._follower.written(document.source)
        if is_new:
            self._shown.pop(document.source.name, None)
        if is_new or before != document.paths_read:
            self.rediscover()
        else:
            self._refresh()

    def close(self, name: str) -> None:
        del self.documents[name]
        self.rediscover()

    def shut_down(self) -> None:
        self._shapes.close()
        while self._projects:
            self._projects.popitem()[1].close()

    def rediscover(self) -> None:
        """For when files on disk may have changed, configurations among them."""
        for name, document in self.documents.items():
            config = document.path and (self._disk.config_of(name, document.path) or self._lister_of(name))
            document.home = config or name
        self._join_readers()
        homes = {document.home for document in self.documents.values()}
        for home in self._projects.keys() - homes:
            self._projects.pop(home).close()
            self._faults.pop(home, None)
        for home in homes - self._projects.keys():
            self._projects[home] = Project(home, self._options, self._show, guardian=self._guardian)
        self._refresh()
        names = {source.name for project in self._projects.values() for source in project.files}
        self._follower.forget_all_but(names)
        self._outlines = {name: each for name, each in self._outlines.copy().items() if name in names}
        self._show(set(self._shown))

    def locate(self, name: str) -> tuple[Project, Development] | None:
        """An open document's project, and its sources as they are now."""
        home = self.documents[name].home
        project = self._projects.get(home)
        if project is None:
            return None
        sources, reads = project.sources, project.reads
        if self._faults.get(home):  # the check stops at a file that cannot be read, but questions go on
            sources = list(self._disk.readable(self._disk.listing(home).files, self.unsaved()))
            reads = self._follower.follow(sources, self.unsaved())
        if all(source.name != name for source in reads.with_all(sources)):
            return None
        return project, Development(sources, reads, self._outlines, name)

    def unsaved(self) -> dict[str, Source]:
        return {name: document.source for name, document in self.documents.items()}

    def is_current(self, source: Source) -> bool:
        """Whether the text is still that of the open document or, if there is none, of the file."""
        document = self.documents.get(source.name)
        try:
            return (document.source if document else self._disk.source(source.name)).text == source.text
        except UnreadableFile:
            return False

    def look_at_disk(self) -> None:
        """Rediscover if any file in use has changed, or any folder that a configuration could be in."""
        paths = {
            each for name, it in self.documents.items() if it.path for each in folders_above(name, it.path)
        }
        for home in filter(is_config, self._projects):
            listing = self._disk.listing(home)
            paths.update(listing.configs, listing.files)
        for project in self._projects.values():
            paths.update(*[each.values() for each in project.reads.paths.values()])
        stamps = {path: stamp(path) for path in paths}
        if stamps != self._stamps:
            self._stamps = stamps
            self.rediscover()

    def developments(self) -> list[Development]:
        projects = [each for each in self._projects.values() if each.sources]
        return [Development(each.sources, each.reads, self._outlines) for each in projects]

    async def with_shape(self, shape: str, developments: list[Development]) -> list[tuple[Match, Span]]:
        known = {name: each for it in self._projects.values() for name, each in it.knowledge.items()}
        return await self._shapes.matches(shape, developments, known)

    def findings(self, name: str) -> list[tuple[Finding, Outcome]]:
        """Those about the text that the file now has, each with the load that made it."""
        found: dict[Finding, Outcome] = {}
        source = self._source(name)
        for project in self._projects.values():
            for outcome in [*project.outcomes.values(), project.refuted]:
                gaps = [outcome.gap] if outcome.gap is not None and name in self.documents else []
                for finding in outcome.findings + gaps:
                    checked = outcome.sources.get(name) if finding.file == name else None
                    if checked is not None and source is not None and checked.text == source.text:
                        found.setdefault(finding, outcome)
        return list(found.items())

    def _join_readers(self) -> None:
        """A file that no configuration lists goes with a project that reads it, whose names it may use."""
        unsaved = self.unsaved()
        homes = {each.home for each in self.documents.values()}
        read = {home: self._follower.follow(self._read(home)[0], unsaved).sources for home in homes}
        readers: dict[str, str] = {}
        for home in sorted(homes, key=lambda each: (not is_config(each), -len(read[each]), each)):
            if home not in readers:
                readers = dict.fromkeys([home, *read[home]], home) | readers
        for document in self.documents.values():
            document.home = readers[document.home]

    def _lister_of(self, name: str) -> str | None:
        """A configuration in use may list a file outside its own folder."""
        homes = [each.home for each in self.documents.values() if each.path and is_config(each.home)]
        return next((home for home in homes if name in self._disk.listing(home).files), None)

    def _source(self, name: str) -> Source | None:
        if name in self.documents:
            return self.documents[name].source
        sources = (source for project in self._projects.values() for source in project.files)
        return next((source for source in sources if source.name == name), None)

    def _refresh(self) -> None:
        for home, project in self._projects.items():
            sources, self._faults[home] = self._read(home)
            reads = self._follower.follow(sources, self.unsaved())
            project.update(sources, list(reversed(self.documents)), reads)
        self._show(set(self.documents))

    def _read(self, home: str) -> tuple[list[Source], str]:
        """Unsaved text takes the place of what is on disk. A configuration counts as it is saved."""
        if not is_config(home):
            return [self.documents[home].source], ""
        listing = self._disk.listing(home)
        sources = []
        for name in listing.files[: listing.sound]:
            try:
                sources.append(
                    self.documents[name].source if name in self.documents else self._disk.source(name)
                )
            except UnreadableFile as error:
                return sources, listing.fault or str(error)
        return sources, listing.fault

    def _is_awaited(self, source: Source) -> bool:
        """Whether a project has the file, and none has anything to say of this text yet."""
        projects = [each for each in self._projects.values() if source in each.files]
        outcomes = [each for project in projects if (each := project.outcome_of(source.name)) is not None]
        checked = [each.sources[source.name] for each in outcomes if source.name in each.sources]
        return bool(projects) and all(each.text != source.text for each in checked)

    def _show(self, names: set[str]) -> None:
        for name in names:
            source, document, shown = self._source(name), self.documents.get(name), self._shown.get(name)
            if source is not None and self._is_awaited(source):
                continue
            findings = [finding for finding, _ in self.findings(name)]
            if document is not None and self._faults.get(document.home):
                findings.insert(0, Finding("error", "configuration", self._faults[document.home], name, 0, 0))
            if source is not None and (findings or document is not None):
                if shown != (source, findings):
                    self._shown[name] = (source, findings)
                    self._publish(source, findings)
            elif shown is not None:
                del self._shown[name]
                self._publish(shown[0], [])

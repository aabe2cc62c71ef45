"""From sources to the files of a site or of a LaTeX document."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Final

from lf.loading.diagnostics import Diagnostic
from lf.loading.options import Options
from lf.loading.report import Report
from lf.publish import folder as folders
from lf.syntax.source import Source
from lf.usage import UsageError

FORMATS: Final = ("html", "latex")


@dataclass(frozen=True)
class Publication:
    """`files` has the text of each file by its name, and `statuses` what is said of each theorem and lemma.

    `status` is that of the check, and `verdict` the sentence with which the reader is told of it.
    """

    files: dict[str, str] = field(repr=False)
    status: str
    verdict: str
    statuses: dict[str, str] = field(repr=False)
    diagnostics: tuple[Diagnostic, ...] = field(repr=False)
    _inputs: tuple[str, ...] = field(repr=False)

    def save(self, folder: str | os.PathLike[str], *, force: bool = False) -> None:
        """Raises UsageError rather than replace a file that we did not write, unless `force` is given."""
        folders.save(self.files, os.fspath(folder), self._inputs, force)


def publish(
    sources: list[Source],
    options: Options,
    format: str,
    title: str | None,
    inputs: Sequence[str],
    jobs: int = 1,
    listener: Callable[[Diagnostic], None] = lambda diagnostic: None,
) -> tuple[Publication, Report]:
    """Use it on a large stack."""
    if format not in FORMATS:
        raise UsageError(f"the format must be html or latex, not {format!r}")
    # The API loads this module for its class alone.
    from lf.publish.catalogue import Catalogue
    from lf.publish.chapters import chapters_of
    from lf.publish.reading import Reading

    reading = Reading(sources, options, jobs, format == "html", listener)
    catalogue = Catalogue(reading)
    if title is None:
        title = os.path.basename(sources[0].name if len(sources) == 1 else reading.root) or "Development"
    if format == "html":
        from lf.publish.site import site_files as files_of
    else:
        from lf.publish.latex import latex_files as files_of
    files = files_of(catalogue, chapters_of(catalogue), title)
    publication = Publication(
        {name: folders.sealed(name, text) for name, text in files.items()},
        reading.report.status,
        catalogue.verdict()[1],
        {catalogue.keys[each.declared]: each.proof.value for each in catalogue.results if each.proof},
        tuple(reading.report.diagnostics + reading.warnings),
        (*inputs, *[source.name for source in reading.sheets]),
    )
    return publication, reading.report

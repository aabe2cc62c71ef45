"""List the rules and theorems that have a shape, or what uses a name."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING

from lf.cli import exits
from lf.cli.failures import JsonOutput
from lf.cli.loading import command_parser
from lf.finding.results import Found
from lf.loading.diagnostics import printable
from lf.loading.options import Certify, Options
from lf.syntax.config import read_sources

if TYPE_CHECKING:
    from lf.finding.catalogue import Catalogue

_EXITS = {"ok": exits.OK, "none": exits.REJECTED, "incomplete": exits.UNDECIDED}
_ENOUGH_REUSED = 0.95  # past this share, writing the cache costs more than the rest of the declarations do


def main(arguments: list[str]) -> int:
    from lf.finding.finder import find  # --help loads this module

    parser = command_parser("find", __doc__)
    parser.add_argument(
        "--shape", metavar="PATTERN", help="a premise or a conclusion, such as 'plus _ z _'; `_` is anything"
    )
    parser.add_argument("--uses", metavar="NAME", help="what mentions it, and the theorems that rest on it")
    parser.add_argument("--json", action="store_true", help="print the result as one JSON object")
    with JsonOutput(arguments, lambda failure: Found().to_json() | failure.to_json()) as output:
        flags = parser.parse_intermixed_args(arguments)
        if flags.shape is None and flags.uses is None:
            raise exits.UsageError("say what to find, with --shape PATTERN or --uses NAME")
        found = find(_catalogue(flags.paths), flags.shape, flags.uses)
        if flags.json:
            output.print(found.to_json() | {"diagnostics": []})
        else:
            _print(found)
    return _EXITS[found.status]


def _catalogue(paths: list[str]) -> Catalogue:
    """It starts from what `check` has cached. What it adds has no subordination, so is kept apart."""
    from lf.finding.catalogue import OPTIONS, Catalogue
    from lf.incremental.cache import Cache, cache_directory
    from lf.incremental.memo import Memo
    from lf.incremental.recall import Recall

    sources, directory = read_sources(paths), cache_directory()
    if directory is None:
        return Catalogue(sources)
    cache = Cache(directory, paths, OPTIONS)
    memo = cache.memo()
    if memo.is_empty:
        memo = Memo(b"", Cache(directory, paths, Options(certify=Certify.YES)).memo())
    catalogue = Catalogue(sources, Recall(memo))
    report = catalogue.pipeline.report
    if report.reused < _ENOUGH_REUSED * len(report.constants):
        report.undecided = True  # it is no report of a check, so must not be kept as one
        cache.keep(sources, report, memo)
    return catalogue


def _print(found: Found) -> None:
    if found:
        print(printable(str(found)), flush=True)
    notes = [] if found else ["nothing was found"]
    notes += [f"not searched: {each}" for each in found.not_searched]
    if found.rejected:
        counted = "1 statement is" if found.rejected == 1 else f"{found.rejected:,} statements are"
        notes.append(f"note: {counted} rejected, and searched only as written; `lfkit check` says why")
    for note in notes:
        print(printable(note), file=sys.stderr)

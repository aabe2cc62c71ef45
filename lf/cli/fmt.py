"""Lay out source files in one style. Only white space changes."""

from __future__ import annotations

import argparse
import sys

from lf.cli import exits
from lf.folders import sources_under
from lf.formatting.formatter import formatted, notes_on
from lf.loading.diagnostics import printable
from lf.syntax.source import Source, decode, read_bytes


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="lfkit fmt",
        description=__doc__,
        allow_abbrev=False,
        formatter_class=lambda prog: argparse.HelpFormatter(prog, width=100),  # or it would import shutil
    )
    about = "a source file, a .cfg, a folder for all the sources under it, or - to filter standard input"
    parser.add_argument("paths", nargs="+", metavar="PATH", help=about)
    parser.add_argument(
        "--check", action="store_true", help="change nothing; exit with 1 if a file would change"
    )
    parser.add_argument("--diff", action="store_true", help="change nothing; print the changes as a patch")
    flags = parser.parse_intermixed_args(arguments)
    is_filter = "-" in flags.paths
    if is_filter and len(flags.paths) > 1:
        raise exits.UsageError("- cannot be given together with files")
    data = read_bytes("-") if is_filter else b""
    sources = [Source("<stdin>", decode("<stdin>", data))] if is_filter else sources_under(flags.paths)
    versions = [(source, _laid_out(source)) for source in sources]
    changed = [(before, after) for before, after in versions if before.text != after.text]
    if flags.diff:
        from lf.cli.patches import print_patch
        from lf.rewriting import patch_for

        print_patch(patch_for(changed))
    elif is_filter and not flags.check:
        from lf.rewriting import rewritten

        sys.stdout.buffer.write(rewritten(data, sources[0].text, versions[0][1].text))
        return exits.OK
    elif changed and not flags.check:
        from lf.rewriting import rewrite_files

        rewrite_files(changed)
    if flags.check or not flags.diff:
        for source, _ in changed:
            _say(f"{'would format' if flags.check else 'formatted'} {source.name}")
    return exits.REJECTED if flags.check and changed else exits.OK


def _laid_out(source: Source) -> Source:
    text, faults = formatted(source.text)
    for note in notes_on(source, faults):
        _say(note)
    return Source(source.name, text)


def _say(text: str) -> None:
    print(printable(text), file=sys.stderr)

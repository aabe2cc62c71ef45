"""Translate an LF signature to a λProlog program whose `main` checks it."""

from __future__ import annotations

import os
import re
import sys

from lf.cli import exits
from lf.cli.loading import command_parser, exit_code, load_signature
from lf.cli.output import write_output
from lf.loading.diagnostics import printable
from lf.syntax.config import input_files
from translate.commands.options import add_translation_options, check_output, refuse
from translate.encode.definitions import Refusal, Unfolded
from translate.encode.dialects import DIALECTS
from translate.encode.program import Translation


def _module_name(path: str, dialect: str) -> str:
    stem = os.path.splitext(os.path.basename(path))[0]
    legal = re.fullmatch(r"[a-z][A-Za-z0-9_'-]*", stem) and DIALECTS[dialect].allows(stem)
    return stem if legal else "translated"


def _pair_stem(output: str | None, first_input: str) -> str | None:
    """The path, less `.sig` and `.mod`, of the two files that an output stands for; None if it is one."""
    if output is None or output == "-":
        return None
    if os.path.isdir(output):
        return os.path.join(output, _module_name(first_input, "teyjus"))
    stem, extension = os.path.splitext(output)
    is_device = os.path.exists(output) and not os.path.isfile(output)
    return stem if extension in ("", ".mod", ".sig") and not is_device else None


def _write(translation: Translation, output: str | None, paths: list[str]) -> None:
    inputs = input_files(paths)
    stem = _pair_stem(output, paths[0]) if translation.dialect == "teyjus" else None
    if stem is not None:
        name = _module_name(stem + ".mod", "teyjus")
        # Refuse before either file is written, so that the two never come from different runs.
        check_output(stem + ".sig", inputs)
        write_output(stem + ".mod", translation.module(name, declared=False), inputs)
        write_output(stem + ".sig", translation.signature(name), inputs)
        return
    named = paths[0] if output is None or output == "-" else output
    write_output(output, translation.module(_module_name(named, translation.dialect)), inputs)
    if output is not None and output.endswith(".mod") and os.path.exists(stale := output[:-4] + ".sig"):
        note = f"lfkit: warning: {stale} was not written now, but `lfkit run` will read it with {output}"
        print(printable(note), file=sys.stderr)


def main(arguments: list[str]) -> int:
    parser = command_parser("translate", __doc__)
    add_translation_options(parser)
    parser.add_argument("--dialect", choices=list(DIALECTS), default="terzo", help="default: %(default)s")
    parser.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        help="default: standard output; for teyjus, NAME or NAME.mod writes NAME.mod and NAME.sig",
    )
    flags = parser.parse_intermixed_args(arguments)

    loader = load_signature(flags.paths)
    status = exit_code(loader.report)
    if status != exits.OK:
        return status
    try:
        translation = Translation(Unfolded(loader.scope, flags.max_size), flags.level, flags.dialect)
    except Refusal as refusal:
        return refuse(refusal)
    _write(translation, flags.output, flags.paths)
    return exits.OK

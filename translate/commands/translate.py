"""Translate an LF signature to a λProlog program whose `main` checks it."""

from __future__ import annotations

import os

from lf.cli import exits
from lf.cli.loading import command_parser, exit_code, load_signature
from lf.syntax.config import input_files
from translate.commands.options import add_translation_options, refuse
from translate.commands.writing import (
    add_output_options,
    is_file_name,
    module_name,
    write_single,
    write_teyjus,
)
from translate.encode.definitions import Refusal, Unfolded
from translate.encode.program import Translation

_NAME = "translated"


def _teyjus_stem(output: str | None, first_input: str) -> str | None:
    """The path, less `.sig` and `.mod`, of the files that an output stands for; None if it is one."""
    if output is None or output == "-":
        return None
    if os.path.isdir(output):
        return os.path.join(output, module_name(first_input, _NAME))
    stem, extension = os.path.splitext(output)
    return stem if extension in ("", ".mod", ".sig") and is_file_name(output) else None


def _write(translation: Translation, output: str | None, paths: list[str]) -> None:
    inputs = input_files(paths)
    stem = _teyjus_stem(output, paths[0]) if translation.dialect == "teyjus" else None
    if stem is not None:
        write_teyjus(stem, translation.teyjus_files, _NAME, inputs)
    else:
        named = paths[0] if output is None or output == "-" else output
        write_single(output, translation.module(module_name(named, _NAME)), inputs)


def main(arguments: list[str]) -> int:
    parser = command_parser("translate", __doc__)
    add_translation_options(parser)
    add_output_options(parser, "terzo")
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

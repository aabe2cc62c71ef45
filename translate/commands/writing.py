"""Writing a λProlog program to the file, or for Teyjus the files, that `-o` stands for."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Callable

from lf.cli.output import Output
from lf.loading.diagnostics import printable
from translate.encode.dialects import DIALECTS, is_module_name


def add_output_options(parser: argparse.ArgumentParser, dialect: str) -> None:
    parser.add_argument("--dialect", choices=list(DIALECTS), default=dialect, help="default: %(default)s")
    parser.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        help="default: standard output; for teyjus, NAME.mod comes with NAME.sig",
    )


def module_name(path: str, otherwise: str) -> str:
    """The name of the module in a file, if its stem can be one."""
    stem = os.path.splitext(os.path.basename(path))[0]
    return stem if is_module_name(stem) else otherwise


def warn(message: str) -> None:
    print(printable(f"lfkit: warning: {message}"), file=sys.stderr)


def is_file_name(output: str | None) -> bool:
    """Whether an output is, or will be, a regular file."""
    return output not in (None, "-") and (os.path.isfile(str(output)) or not os.path.exists(str(output)))


def write_teyjus(stem: str, files: Callable[[str], dict[str, str]], otherwise: str, writer: Output) -> None:
    """Write the `files` of the module that `stem.mod` is to hold. They are named after the module."""
    folder, base = os.path.split(stem)
    name = module_name(stem + ".mod", otherwise)
    own = {name + extension: base + extension for extension in (".mod", ".sig")}
    writer.write_all({os.path.join(folder, own.get(file, file)): text for file, text in files(name).items()})
    if name != base:
        warn(f"`{base}` cannot name a module; for Teyjus, rename the output to {name}.mod and {name}.sig")


def write_single(output: str | None, text: str, writer: Output) -> None:
    writer.write(output, text)
    if output is not None and output.endswith(".mod") and os.path.exists(stale := output[:-4] + ".sig"):
        warn(f"{stale} was not written now, but `lfkit run` will read it with {output}")

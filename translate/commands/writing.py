"""Writing a λProlog program to the file, or for Teyjus the files, that `-o` stands for."""

from __future__ import annotations

import argparse
import os
import re
import sys
from collections.abc import Callable

from lf.cli import exits
from lf.cli.output import write_output
from lf.loading.diagnostics import printable
from translate.encode.dialects import DIALECTS, TEYJUS
from translate.pack.bundle import Bundle


def add_output_options(parser: argparse.ArgumentParser, dialect: str) -> None:
    parser.add_argument("--dialect", choices=list(DIALECTS), default=dialect, help="default: %(default)s")
    parser.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        help="default: standard output; for teyjus, NAME.mod comes with NAME.sig",
    )


def check_output(path: str, inputs: list[str]) -> None:
    """Raise the errors of `write_output` that can be foreseen."""
    if os.path.isdir(path):
        raise exits.UsageError(f"cannot write {path}: Is a directory")
    if not os.path.isdir(os.path.dirname(path) or "."):
        raise exits.UsageError(f"cannot write {path}: No such file or directory")
    if os.path.exists(path) and any(os.path.exists(each) and os.path.samefile(each, path) for each in inputs):
        raise exits.UsageError(f"{path} is an input; choose another name for the output")


def module_name(path: str, otherwise: str) -> str:
    """The name of the module in a file, if its stem can be one."""
    stem = os.path.splitext(os.path.basename(path))[0]
    return stem if re.fullmatch(r"[a-z][A-Za-z0-9_'-]*", stem) and TEYJUS.allows(stem) else otherwise


def warn(message: str) -> None:
    print(printable(f"lfkit: warning: {message}"), file=sys.stderr)


def is_file_name(output: str | None) -> bool:
    """Whether an output is, or will be, a regular file."""
    return output not in (None, "-") and (os.path.isfile(str(output)) or not os.path.exists(str(output)))


def write_files(folder: str, files: dict[str, str], inputs: list[str]) -> None:
    """Refuses before it writes any, so that the files never come from different runs."""
    for name in files:
        check_output(os.path.join(folder, name), inputs)
    for name, text in files.items():
        write_output(os.path.join(folder, name), text, inputs)


def write_teyjus(
    stem: str, files: Callable[[str], dict[str, str]], otherwise: str, inputs: list[str]
) -> None:
    """Write the `files` of the module that `stem.mod` is to hold. They are named after the module."""
    folder, base = os.path.split(stem)
    name = module_name(stem + ".mod", otherwise)
    own = {name + extension: base + extension for extension in (".mod", ".sig")}
    write_files(folder, {own.get(file, file): text for file, text in files(name).items()}, inputs)
    if name != base:
        warn(f"`{base}` cannot name a module; for Teyjus, rename the output to {name}.mod and {name}.sig")


def write_single(output: str | None, text: str, inputs: list[str]) -> None:
    write_output(output, text, inputs)
    if output is not None and output.endswith(".mod") and os.path.exists(stale := output[:-4] + ".sig"):
        warn(f"{stale} was not written now, but `lfkit run` will read it with {output}")


def write_bundle(bundle: Bundle, flags: argparse.Namespace, name: str, inputs: list[str]) -> None:
    """`name` is the module's, unless the output gives one."""
    output = flags.output
    if not is_file_name(output):
        write_output(output, bundle.text(flags.dialect, name), inputs)
    elif flags.dialect == TEYJUS.name and output.endswith(".mod"):
        write_teyjus(output.removesuffix(".mod"), bundle.teyjus_files, name, inputs)
    else:
        write_single(output, bundle.text(flags.dialect, module_name(output, name)), inputs)

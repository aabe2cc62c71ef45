"""The search path for λProlog modules, which `run` and `bundle` share."""

from __future__ import annotations

import argparse
import os


def _folder(text: str) -> str:
    if not os.path.isdir(text):
        raise argparse.ArgumentTypeError(f"{text} is not a folder")
    return text


def add_path_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-I",
        "--path",
        type=_folder,
        action="append",
        default=[],
        metavar="FOLDER",
        help="seek modules here, after FILE's folder and before those of the hand-optimised checker",
    )

"""Serve the line protocol of twelf-server, for Twelf's Emacs mode and the like."""

from __future__ import annotations

import argparse
import sys
from typing import NoReturn

from lf.cli import exits


def main(arguments: list[str]) -> int:
    argparse.ArgumentParser(prog="lfkit server", description=__doc__).parse_args(arguments)
    from lf.editor.twelf.commands import Server
    from lf.editor.twelf.console import Console

    Server(Console()).serve()
    return exits.OK


def program() -> NoReturn:
    """`lfkit-server`: editors name the server by one path, with no arguments."""
    from lf.cli import main as command

    command.main(["server", *sys.argv[1:]])

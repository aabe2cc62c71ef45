"""The entry point: picks a subcommand, gives it a large stack, and turns failures into exit codes."""

from __future__ import annotations

import _signal  # type: ignore[import-not-found]  # `signal` would import `enum`, at every start
import gc
import io
import os
import sys
from collections.abc import Callable
from importlib import import_module
from types import ModuleType
from typing import NoReturn

from lf import version
from lf.cli import exits
from lf.cli.failures import FAILURES, Failure
from lf.loading.stack import on_large_stack

Command = Callable[[list[str]], int]

# A subcommand is a module with `main(arguments) -> exit code`, whose docstring is its summary.
# It is run on a large stack, unless it sets KEEPS_MAIN_THREAD and sees to that itself.
# Other packages add theirs through the `lfkit.commands` entry points. Ours are all listed here,
# as reading those would double the time of a small run.
_BUILT_IN = {
    "check": "lf.cli.check",
    "certify": "lf.cli.certify",
    "verify": "lf.cli.verify",
    "test": "lf.cli.test",
    "prove": "lf.cli.prove",
    "find": "lf.cli.find",
    "print": "lf.cli.show",
    "expand": "lf.cli.expand",
    "query": "lf.cli.query",
    "graph": "lf.cli.graph",
    "doc": "lf.cli.doc",
    "fmt": "lf.cli.fmt",
    "lsp": "lf.cli.lsp",
    "server": "lf.cli.server",
} | {name: f"translate.commands.{name}" for name in "accept bundle compare pack run translate unpack".split()}

# How `--help` groups the commands. One that is in no group, as another package's may be, comes last.
_TASKS = {
    "Write and prove": ("check", "test", "prove", "query"),
    "Read and maintain": ("find", "print", "expand", "graph", "fmt"),
    "Publish, and convince a referee": ("doc", "certify", "verify"),
    "Send and receive a proof": ("pack", "accept", "unpack"),
    "Use λProlog": ("translate", "compare", "run", "bundle"),
    "Serve an editor": ("lsp", "server"),
}


def _all_commands() -> dict[str, str]:
    from importlib.metadata import entry_points

    return _BUILT_IN | {entry.name: entry.module for entry in entry_points(group="lfkit.commands")}


def _summary(module: ModuleType) -> str:
    text = module.__doc__
    if text is None:  # PYTHONOPTIMIZE=2 drops docstrings
        import ast
        import inspect

        try:
            text = ast.get_docstring(ast.parse(inspect.getsource(module)))
        except OSError:
            pass
    return (text or "").partition("\n")[0]


def _usage() -> str:
    commands = _all_commands()
    grouped = {name for names in _TASKS.values() for name in names}
    lines = ["usage: lfkit COMMAND [ARGUMENT...]"]
    for task, names in (_TASKS | {"Other": tuple(sorted(commands.keys() - grouped))}).items():
        rows = [
            f"  {name:<10} {_summary(import_module(commands[name]))}" for name in names if name in commands
        ]
        if rows:
            lines += ["", f"{task}:", *rows]
    return "\n".join([*lines, "", "`lfkit COMMAND --help` describes a command; `lfkit --version` the build."])


def _version() -> str:
    from lf.syntax import source

    plain = source.__file__.endswith(".py")
    build = "plain Python; install with a C compiler for more speed" if plain else "compiled with mypyc"
    return f"lfkit {version.VERSION} ({build})"


def _dispatch(arguments: list[str]) -> int:
    if not arguments:
        print(_usage(), file=sys.stderr)
        return exits.USAGE
    name = arguments[0]
    if name in ("-h", "--help", "--version"):
        print(_version() if name == "--version" else _usage())
        return exits.OK
    module = _BUILT_IN.get(name) or _all_commands().get(name)
    if module is None:
        raise exits.UsageError(f"no command named {name}; `lfkit --help` lists them")
    loaded = import_module(module)
    command: Command = loaded.main
    try:
        if getattr(loaded, "KEEPS_MAIN_THREAD", False):
            return command(arguments[1:])
        return on_large_stack(lambda: command(arguments[1:]))
    except SystemExit as stop:  # argparse leaves this way
        return stop.code if isinstance(stop.code, int) else exits.USAGE


def _prepare_streams() -> None:
    """All are UTF-8, as source files are. A closed one is plugged, or the next file would get its number."""
    for number, stream in enumerate((sys.stdin, sys.stdout, sys.stderr)):
        if stream is None:
            os.dup2(os.open(os.devnull, os.O_WRONLY), number)
            os.set_inheritable(number, True)
    sys.stdout = sys.stdout or open(1, "w", encoding="utf-8")
    sys.stderr = sys.stderr or open(2, "w", encoding="utf-8")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    if isinstance(sys.stdin, io.TextIOWrapper) and not sys.stdin.isatty():
        sys.stdin.reconfigure(encoding="utf-8-sig", errors="surrogateescape", newline=None)


def run(arguments: list[str]) -> int:
    """Run the command and return its exit code."""
    try:
        status = _dispatch(arguments)
        sys.stdout.flush()
        return status
    except FAILURES as error:
        failure = Failure(error)
        failure.complain()
        return failure.exit_code


def main(arguments: list[str] | None = None) -> NoReturn:
    # Compiled code never looks for KeyboardInterrupt, so Ctrl-C must end the process by itself.
    _signal.signal(_signal.SIGINT, _signal.SIG_DFL)
    gc.disable()  # terms form no cycles; a command that lives long or makes cycles turns it on again
    try:
        import_module("lf.huge_pages").use_huge_pages()
    except ImportError:  # it is only in the compiled build for Linux
        pass
    _prepare_streams()
    status = run(sys.argv[1:] if arguments is None else arguments)
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            pass
    os._exit(status)  # freeing a large signature object by object would only cost time

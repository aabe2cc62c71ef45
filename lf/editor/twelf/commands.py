"""The commands. Each is one line, and its output ends in `%% OK %%` or `%% ABORT %%`."""

from __future__ import annotations

import gc
import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

from lf.editor.twelf import echo
from lf.editor.twelf.console import Console, Interrupt
from lf.editor.twelf.layout import as_clause
from lf.editor.twelf.session import Session
from lf.editor.twelf.settings import Abort, Settings
from lf.kernel.terms import LimitExceeded
from lf.loading.diagnostics import Diagnostic
from lf.search.toplevel import TopLevel
from lf.syntax import scanner
from lf.syntax.config import read_sources
from lf.syntax.outline import statement_tokens
from lf.syntax.scope import Block, Symbol
from lf.syntax.source import Source, SourceError, UnreadableFile, read_source
from lf.version import VERSION

OK = "%% OK %%"
ABORT = "%% ABORT %%"

_STANDARD_INPUT = "stdIn"
_LACKING = ("Trace.", "Timers.", "Print.TeX.", "Print.domains", "Style.check")
_HELP = """\
Commands:
  make [FILE]         Config.read, then Config.load
  Config.read [FILE]  choose the configuration (default: sources.cfg)
  Config.load         reset, and load the configuration
  Config.append       load it without a reset, from the first file that has changed
  loadFile FILE       add a file to the signature
  readDecl            add the declaration that starts on the next line
  reset               empty the signature
  decl NAME           show a declaration
  top, Table.top      answer goals, without or with tables, until an interrupt
  Print.sgn           show the signature
  Print.prog          show it as a program, with each clause's conclusion first
  Print.subord        show the subordination relation
  Print.theorems      show whether each theorem is certified, and if not, why
  set NAME VALUE      change a parameter
  get NAME            show a parameter
  OS.chDir FOLDER     change the working directory
  OS.getDir           show the working directory
  version, help
  quit, OS.exit

Parameters:
  chatter N              0: only errors; 1, 2: also file names; 3: also declarations and answers
  unsafe BOOL            allow %trustme, %thaw and %assert
  stepLimit N            leave a search undecided after so many steps; 0 is the default
  timeLimit SECONDS      or after so long
  trace BOOL             show the search of a directive that fails
  Print.implicit BOOL    show implicit arguments
  Print.width N          break lines that are longer
  Print.indent N         indent the rest of a line by so much for each level
  Print.depth N or *     show terms that are nested more deeply as %%
  Print.length N or *    show further arguments as ...
  doubleCheck BOOL       has no effect: the kernel checks every declaration"""


@dataclass
class _Config:
    """`path` is relative to `folder`. `loaded` has the text of each file that is in the signature."""

    folder: str
    path: str
    loaded: dict[str, str] = field(default_factory=dict)


class Server:
    def __init__(self, console: Console) -> None:
        self._console = console
        self._settings = Settings()
        self._session = Session(console, self._settings)
        self._config: _Config | None = None
        self._with_argument: dict[str, Callable[[str], object]] = {
            "make": self._make,
            "Config.read": self._read_config,
            "loadFile": lambda path: self._load_file(read_source(_file_name(path))),
            "decl": self._declaration,
            "set": lambda text: self._settings.set(*_split(text)),
            "get": lambda name: console.write(self._settings.get(name)),
            "OS.chDir": lambda path: os.chdir(_file_name(path)),
        }
        self._without: dict[str, Callable[[], None]] = {
            "Config.load": self._load_config,
            "Config.append": self._append_config,
            "readDecl": self._read_declaration,
            "reset": self._reset,
            "top": lambda: self._top(False),
            "Table.top": lambda: self._top(True),
            "Print.sgn": lambda: self._signature(lambda text: text),
            "Print.prog": lambda: self._signature(as_clause),
            "Print.subord": self._subordination,
            "Print.theorems": self._theorems,
            "OS.getDir": lambda: console.write(os.getcwd()),
            "version": self._version,
            "help": lambda: console.write(_HELP),
        }

    def serve(self) -> None:
        console = self._console
        self._version()
        console.write(OK)
        while True:
            try:
                line = console.read_line()
            except Interrupt:
                console.write(f"\ninterrupt\n{OK}")
                continue
            command, argument = _split("quit" if line is None else line)
            if command in ("quit", "OS.exit"):
                return
            if command:
                console.write(OK if self._succeeds(command, argument) else ABORT)

    def _succeeds(self, command: str, argument: str) -> bool:
        try:
            self._run(command, argument)
            return True
        except Interrupt:
            self._console.write("\ninterrupt")
        except BrokenPipeError:
            raise
        except OSError as error:
            self._console.write(f"Server error: {error.filename or command}: {error.strerror}")
        except (Abort, UnreadableFile, LimitExceeded) as error:
            if str(error):
                self._console.write(f"Server error: {error}")
        return False

    def _run(self, command: str, argument: str) -> None:
        if command in self._with_argument:
            self._with_argument[command](argument)
        elif command not in self._without:
            known = command.startswith(_LACKING)
            raise Abort(
                f"lfkit does not have Twelf's `{command}'" if known else f"Unrecognized command `{command}'"
            )
        elif argument:
            raise Abort("Extraneous arguments")
        else:
            self._without[command]()

    def _version(self) -> None:
        self._console.write(f"lfkit {VERSION}, with the protocol of Twelf 1.7's server")

    def _reset(self) -> None:
        self._session.reset()
        if self._config is not None:
            self._config.loaded.clear()

    def _make(self, path: str) -> None:
        self._read_config(path)
        self._load_config()

    def _read_config(self, path: str) -> _Config:
        path = _file_name(path or "sources.cfg")
        self._announce(path, lambda: read_source(path))
        self._config = _Config(os.getcwd(), path)
        return self._config

    def _load_config(self) -> None:
        self._reset()
        self._append_config()

    def _append_config(self) -> None:
        config = self._config or self._read_config("")
        path = config.path if os.getcwd() == config.folder else os.path.join(config.folder, config.path)
        pending = [(os.path.abspath(source.name), source) for source in read_sources([path])]
        while pending and config.loaded.get(pending[0][0]) == pending[0][1].text:
            del pending[0]
        for name, _ in pending:
            config.loaded.pop(name, None)
        for name, source in pending:
            self._load_file(source, source is pending[-1][1])
            config.loaded[name] = source.text

    def _load_file(self, source: Source, is_last: bool = True) -> None:
        self._announce(source.name, lambda: self._session.load(source, is_last=is_last))

    def _announce(self, name: str, read: Callable[[], object]) -> None:
        chatter, write = self._settings.chatter, self._console.write
        if chatter:
            write(f"[Loading file {name} ...]" if chatter == 1 else f"[Opening file {name}]")
        try:
            read()
        finally:
            if chatter > 1:
                write(f"[Closing file {name}]")

    def _read_declaration(self) -> None:
        """As in Twelf, the rest of the line that holds the full stop is dropped."""
        text = ""
        end = None
        while end is None and (line := self._console.read_line()) is not None:
            text += line + "\n"
            end = _end_of_first(text) if "." in line else None
            if "%." in line:
                break
        source = Source(_STANDARD_INPUT, text)
        self._session.load(source, only_first=True)
        rest = [] if end is None else statement_tokens(source.text, end)
        if rest:
            message = "readDecl reads one declaration, so this was not checked"
            self._complain(SourceError("not-checked", message, rest[0].start, rest[-1].end), source)
            raise Abort

    def _declaration(self, name: str) -> None:
        if len(name.split()) != 1:
            raise Abort("Extraneous arguments" if name else "Missing identifier")
        scope = self._session.pipeline().scope
        meaning = scope.meaning(name)
        if not isinstance(meaning, Symbol | Block):
            self._console.write(f"{name} has not been declared")
            raise Abort
        self._write(echo.declaration(scope, meaning, self._settings.shows_implicit))

    def _signature(self, write_clause: Callable[[str], str]) -> None:
        scope = self._session.pipeline().scope
        blocks = [each for each in scope.names.values() if isinstance(each, Block)]
        meanings: list[Symbol | Block] = [*scope.symbols, *blocks]
        for meaning in meanings:
            self._console.heed_interrupt()
            text = echo.declaration(scope, meaning, self._settings.shows_implicit, False)
            is_clause = isinstance(meaning, Symbol) and not meaning.is_family and not meaning.is_defined
            self._write(write_clause(text) if is_clause else text)

    def _write(self, text: str) -> None:
        self._console.write(self._settings.layout.apply(text, self._session.pipeline().scope.fixities))

    def _subordination(self) -> None:
        for line in echo.subordination(self._session.pipeline()):
            self._console.write(line)

    def _theorems(self) -> None:
        for each in self._session.pipeline().theorems.standings():
            self._console.write(f"{each.name}: {each.status.value}{each.reason and f', as {each.reason}'}")

    def _top(self, is_tabled: bool) -> None:
        """An interrupt is the usual way out, so here it is no failure."""
        console = self._console

        def read(prompt: str) -> str | None:
            console.heed_interrupt()
            gc.collect(0)
            console.write(prompt, "")
            return console.read_line()

        top = TopLevel(self._session.searcher(), read, self._write, self._complain)
        top.is_tabled = is_tabled
        try:
            top.loop()
        except Interrupt:
            console.write("\ninterrupt")

    def _complain(self, error: SourceError, source: Source) -> None:
        source = error.source or Source(_STANDARD_INPUT, source.text)
        diagnostic = self._settings.advised(Diagnostic.of(error, "search", source))
        self._console.write(echo.located(diagnostic, "Error"))


def _split(line: str) -> tuple[str, str]:
    first, rest = [*line.split(None, 1), "", ""][:2]
    return first, rest.strip()


def _file_name(argument: str) -> str:
    if not argument or "\0" in argument:
        raise Abort("Missing filename" if not argument else "Invalid filename")
    with suppress(ValueError):  # the name is the bytes that were sent, whatever the locale is
        argument = os.fsdecode(argument.encode("utf-8", "surrogateescape"))
    return os.path.join(".", "-") if argument == "-" else argument  # standard input holds the commands


def _end_of_first(text: str) -> int | None:
    """Of the first statement, if it is whole. A module has full stops between its braces."""
    tokens, depth = statement_tokens(text, 0, len(text)), 0
    for token in tokens:
        depth += (token.kind == scanner.LBRACE) - (token.kind == scanner.RBRACE)
        if token.kind == scanner.DOT and (depth <= 0 or tokens[0].kind != scanner.MODULE):
            return token.end
    return None

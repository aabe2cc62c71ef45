"""Lines typed at a prompt, for work that runs in another thread.

Only the main thread hears of Ctrl-C, so that is where they are read.
"""

from __future__ import annotations

import io
import os
import signal
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from queue import SimpleQueue

from lf.cli.exits import UsageError
from lf.loading.stack import on_large_stack

_HISTORY_LINES = 1000
_TICK_SECONDS = 0.25


class Dropped(Exception):
    """Ctrl-C was pressed at a prompt."""


class Prompt:
    def __init__(self) -> None:
        sys.stdin = sys.stdin or io.StringIO()  # a closed input has no lines
        self.was_interrupted = False  # since the last line was read
        self._is_reading = False
        self._prompts: SimpleQueue[str | None] = SimpleQueue()
        self._replies: SimpleQueue[str | Exception | None] = SimpleQueue()

    def serve(self, work: Callable[[], int]) -> int:
        """Run the work on a large stack. From its first `read` on, Ctrl-C no longer ends the process."""
        with ThreadPoolExecutor(1) as pool:
            result = pool.submit(on_large_stack, work)
            result.add_done_callback(lambda _: self._prompts.put(None))
            while (prompt := self._prompts.get()) is not None:
                signal.signal(signal.SIGINT, self._interrupt)
                try:
                    self._replies.put(self._input(prompt))
                except Exception as failure:  # the work is waiting, and must hear of it
                    self._replies.put(failure)
        return result.result()

    def read(self, prompt: str) -> str | None:
        """None at the end of the input."""
        self._prompts.put(prompt)
        reply = self._replies.get()
        if isinstance(reply, Exception):
            raise reply
        return reply

    def _input(self, prompt: str) -> str | None:
        try:
            try:
                self._is_reading = True
                with _ticking():
                    return input(prompt)
            finally:
                self._is_reading = self.was_interrupted = False
        except EOFError:
            print()
            return None
        except KeyboardInterrupt:
            print()
            raise Dropped from None
        except UnicodeDecodeError:
            raise UsageError("standard input is not valid text") from None

    def _interrupt(self, *_: object) -> None:
        self.was_interrupted = True
        if self._is_reading:
            self._is_reading = False
            raise KeyboardInterrupt


@contextmanager
def _ticking() -> Iterator[None]:
    """The line editor looks for Ctrl-C only when a signal ends its wait, so it misses one during an echo."""
    if sys.platform == "win32":
        yield
    else:
        signal.signal(signal.SIGALRM, lambda *_: None)
        signal.setitimer(signal.ITIMER_REAL, _TICK_SECONDS, _TICK_SECONDS)
        try:
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)


def open_history() -> Callable[[str], None]:
    """Load the lines of earlier runs into the line editor, if there is one. The result adds a line."""
    if not sys.stdin.isatty():
        return lambda _: None
    try:
        import readline
    except ImportError:
        return lambda _: None
    state = os.environ.get("XDG_STATE_HOME", "")
    path = os.path.join(
        state if os.path.isabs(state) else os.path.expanduser("~/.local/state"), "lfkit", "history"
    )
    readline.set_auto_history(False)
    readline.set_history_length(_HISTORY_LINES)
    with suppress(OSError):  # history is a convenience: a read-only home must not stop a query
        os.makedirs(os.path.dirname(path), exist_ok=True)
        readline.read_history_file(path)

    def remember(line: str) -> None:
        readline.add_history(line)
        with suppress(OSError):
            readline.write_history_file(path)

    return remember

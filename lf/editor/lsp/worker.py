"""A checking process: it answers requests on its standard input, and can make copies of itself.

Compiled code cannot be interrupted and a loader cannot go back, so stale work is ended with its process,
and a state worth returning to is kept as a process that only makes copies.
"""

from __future__ import annotations

import gc
import os
import pickle
import signal
import socket
import sys
import time
import traceback
from contextlib import suppress
from importlib import import_module
from typing import NoReturn

from lf.editor.lsp.checker import Checker
from lf.loading.options import Options
from lf.loading.stack import on_large_stack
from lf.parallel.processes import Channel, fork

_PATIENCE = 2.0
# The checker imports these when it first needs them, which would be anew in each copy.
_IMPORTED_LATE = ("difflib", "unicodedata", "lf.advice.adviser", "lf.meta.missing")


def main() -> None:
    gc.disable()  # a process is either short-lived or idle, and collecting would unshare its pages
    if sys.platform != "win32":
        signal.signal(signal.SIGCHLD, signal.SIG_IGN)
        for module in _IMPORTED_LATE:
            import_module(module)
    with suppress(EOFError):
        on_large_stack(_start)


def _start() -> NoReturn:
    """The first request is the options and the project's path."""
    channel = Channel(0, 1)
    options, path = pickle.loads(channel.receive())
    _serve(channel, Checker(Options(*options), path, lambda found: _send(channel, False, found)))


def _serve(channel: Channel, checker: Checker) -> NoReturn:
    """A request names a method of the Checker, or asks for a copy."""
    try:
        while True:
            method, arguments = pickle.loads(channel.receive())
            if method == "copy":
                _copy(channel, checker)
            else:
                _send(channel, True, getattr(checker, method)(*arguments))
    except (EOFError, ConnectionError):
        _outlive_copies()
    except BaseException:
        traceback.print_exc()
    os._exit(0)


def _send(channel: Channel, is_last: bool, value: object) -> None:
    channel.send(pickle.dumps((is_last, value)))


def _copy(channel: Channel, checker: Checker) -> None:
    """The reply is the copy's process id, with the socket that leads to it."""
    near, far = socket.socketpair()

    def serve() -> None:
        os.dup2(near.fileno(), 0)
        os.dup2(near.fileno(), 1)
        near.close()
        far.close()
        _serve(channel, checker)

    with near, far:
        pid = fork(serve)
        with socket.socket(fileno=os.dup(1)) as server:
            socket.send_fds(server, [str(pid).encode()], [far.fileno()])


def _outlive_copies() -> None:
    """An orphan stays a zombie where the first process reaps none, as in many containers."""
    if sys.platform != "win32":
        deadline = time.monotonic() + _PATIENCE
        with suppress(ChildProcessError):
            while time.monotonic() < deadline:
                os.waitpid(-1, os.WNOHANG)
                time.sleep(0.02)

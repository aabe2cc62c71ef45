"""A checking process: it answers requests on its standard input, and can make copies of itself.

Compiled code cannot be interrupted and a loader cannot go back, so stale work is ended with its process,
and a state worth returning to is kept as a process that only makes copies.
"""

from __future__ import annotations

import gc
import os
import pickle
import select
import signal
import socket
import sys
import time
import traceback
import warnings
from contextlib import suppress
from importlib import import_module
from typing import NoReturn

from lf.editor.checker import Checker
from lf.project.options import Options
from lf.project.stack import on_large_stack

_PATIENCE = 2.0
# The checker imports these when it first needs them, which would be anew in each copy.
_IMPORTED_LATE = ("difflib", "unicodedata", "lf.meta.missing", "lf.project.judging")


def main() -> NoReturn:
    gc.disable()  # a process is either short-lived or idle, and collecting would unshare its pages
    if sys.platform != "win32":
        signal.signal(signal.SIGCHLD, signal.SIG_IGN)
        for module in _IMPORTED_LATE:
            import_module(module)
    on_large_stack(_serve)


def _serve() -> NoReturn:
    """A copy has no thread but this one, so it must end the process itself."""
    try:
        _answer_requests()
    except (EOFError, ConnectionError):
        _outlive_copies()
    except BaseException:
        traceback.print_exc()
    os._exit(0)


def _answer_requests() -> NoReturn:
    """The first request is the options and the project's path; the others name methods of the Checker."""
    options, path = pickle.load(sys.stdin.buffer)
    checker = Checker(Options(*options), path, lambda finding: _send(False, finding), _is_orphaned)
    while True:
        method, arguments = pickle.load(sys.stdin.buffer)
        if method == "copy":
            _copy()
        else:
            _send(True, getattr(checker, method)(*arguments))


def _is_orphaned() -> bool:
    """No request comes while one is being served, so input can only mean that the server has gone."""
    return sys.platform != "win32" and bool(select.select([sys.stdin], [], [], 0)[0])


def _send(is_last: bool, value: object) -> None:
    sys.stdout.buffer.write(pickle.dumps((is_last, value)))
    sys.stdout.buffer.flush()


def _copy() -> None:
    """The reply is the copy's process id, with the socket that leads to it."""
    near, far = socket.socketpair()
    with near, far, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the only other thread is waiting for this one
        pid = os.fork()
        if pid == 0:
            os.dup2(near.fileno(), 0)
            os.dup2(near.fileno(), 1)
        else:
            with socket.socket(fileno=os.dup(1)) as channel:
                socket.send_fds(channel, [str(pid).encode()], [far.fileno()])


def _outlive_copies() -> None:
    """An orphan stays a zombie where the first process reaps none, as in many containers."""
    if sys.platform != "win32":
        deadline = time.monotonic() + _PATIENCE
        with suppress(ChildProcessError):
            while time.monotonic() < deadline:
                os.waitpid(-1, os.WNOHANG)
                time.sleep(0.02)

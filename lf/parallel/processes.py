"""Copies of a process, and the messages between two processes."""

# build: interpreted

from __future__ import annotations

import os
import select
import sys
import warnings
from collections.abc import Callable
from contextlib import suppress

_HEADER_BYTES = 8
_READ_BYTES = 1 << 16
_NICENESS = 5


def fork(serve: Callable[[], object]) -> int:
    """The id of a copy of this process, which has only the calling thread, and ends when `serve` does."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the only other thread is waiting for this one
        pid = os.fork()
    if pid == 0:
        try:
            serve()
        finally:
            os._exit(0)
    return pid


def lower_priority() -> None:
    """For good: so that more urgent processes come first where cores are few."""
    if hasattr(os, "nice"):
        os.nice(_NICENESS)


def new_lifeline() -> tuple[int, int]:
    """Two connected descriptors. They are sockets, for which every Unix sends SIGIO."""
    import _socket

    one, other = _socket.socketpair()
    return one.detach(), other.detach()


def tie_to(lifeline: int) -> bool:
    """In a copy: have the system end it once the lifeline's other end is closed. False if it is.

    Compiled code runs no Python handler, and macOS ignores SIGIO by default, so the handler is C's `_exit`.
    """
    if sys.platform != "win32":
        import fcntl
        import signal

        signal.signal(signal.SIGIO, signal.SIG_DFL)
        with suppress(ImportError):
            import ctypes

            library = ctypes.CDLL(None)
            library.signal(int(signal.SIGIO), library._exit)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGIO])
        fcntl.fcntl(lifeline, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
    return not select.select([lifeline], [], [], 0)[0]


class Channel:
    """Whole messages over two descriptors. Once the other end has gone, EOFError or OSError is raised."""

    def __init__(self, reading: int, writing: int) -> None:
        self.reading = reading
        self.writing = writing
        self.unsent = bytearray()
        self._unread = bytearray()

    def send(self, message: bytes) -> None:
        self.unsent += len(message).to_bytes(_HEADER_BYTES, "little") + message
        self.flush()

    def flush(self) -> None:
        """What a descriptor that does not block has no room for stays `unsent`."""
        try:
            while self.unsent:
                del self.unsent[: os.write(self.writing, self.unsent)]
        except BlockingIOError:
            pass

    def receive(self) -> bytes:
        """Raises BlockingIOError if the descriptor does not block, and no whole message has come."""
        unread = self._unread
        while len(unread) < (end := _HEADER_BYTES + int.from_bytes(unread[:_HEADER_BYTES], "little")):
            data = os.read(self.reading, _READ_BYTES)
            if not data:
                raise EOFError
            unread += data
        message = bytes(unread[_HEADER_BYTES:end])
        del unread[:end]
        return message

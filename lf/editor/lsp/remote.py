"""The language server's hold on a checking process."""

from __future__ import annotations

import asyncio
import os
import pickle
import signal
import socket
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import IO, Any, TypeVar

from lf.editor.lsp.findings import Finding
from lf.loading.options import Options
from lf.parallel.guardian import Guardian
from lf.parallel.processes import Channel

_Result = TypeVar("_Result")

CAN_COPY = hasattr(os, "fork") and hasattr(socket, "send_fds")
# The process must find the same lfkit as this one, and nothing in the user's folder.
_PROGRAM = "import sys; sys.path[:] = sys.argv[1:]; from lf.editor.lsp.worker import main; main()"


class Gone(Exception):
    """The process has been closed, or has died."""


class Remote:
    """`position` is the number of files that it has loaded. Requests are served one at a time."""

    def __init__(self, pid: int, ends: Sequence[socket.socket | IO[bytes]], guardian: Guardian) -> None:
        """`ends` is a socket, or a pipe from the process and one to it."""
        self.position = 0
        self._pid = pid
        self._ends = ends
        self._guardian = guardian
        self._channel = Channel(ends[0].fileno(), ends[-1].fileno())
        self._turn = asyncio.Lock()
        self._is_busy = False
        self._is_closed = False

    @staticmethod
    def start(options: Options, path: str, can_copy: bool, guardian: Guardian) -> Remote:
        command = [sys.executable, "-P", "-c", _PROGRAM, *map(os.path.abspath, sys.path)]
        try:
            if can_copy:
                near, far = socket.socketpair()
                with far:
                    process = subprocess.Popen(command, stdin=far.fileno(), stdout=far.fileno())
                remote = Remote(process.pid, [near], guardian)
            else:
                process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
                assert process.stdout is not None and process.stdin is not None
                remote = Remote(process.pid, [process.stdout, process.stdin], guardian)
            threading.Thread(target=process.wait, daemon=True).start()
            remote._send((options.arguments(), path))
        except OSError as error:
            raise Gone from error
        return remote

    async def call(
        self, method: str, *arguments: object, on_finding: Callable[[Finding], None] | None = None
    ) -> Any:
        """Run a method of the process's Checker."""
        loop = asyncio.get_running_loop()

        def exchange() -> object:
            self._send((method, arguments))
            while True:
                is_last, value = pickle.loads(self._channel.receive())
                if is_last:
                    return value
                if on_finding is not None:
                    loop.call_soon_threadsafe(on_finding, value)

        return await self._in_turn(exchange)

    async def copy(self) -> Remote:
        def exchange() -> Remote:
            assert isinstance(self._ends[0], socket.socket)
            self._send(("copy", ()))
            pid, descriptors, _, _ = socket.recv_fds(self._ends[0], 32, 1)
            if not descriptors:
                raise EOFError
            return Remote(int(pid), [socket.socket(fileno=descriptors[0])], self._guardian)

        remote = await self._in_turn(exchange)
        remote.position = self.position
        return remote

    def close(self) -> None:
        """An idle process ends when its input does. A busy one is killed, and its caller gets Gone."""
        if self._is_closed:
            return
        self._is_closed = True
        if self._is_busy:
            with suppress(OSError):
                os.kill(self._pid, getattr(signal, "SIGKILL", signal.SIGTERM))
        else:
            self._release()

    async def _in_turn(self, exchange: Callable[[], _Result]) -> _Result:
        async def run() -> _Result | Gone:
            async with self._turn:
                if self._is_closed:
                    return Gone()
                self._is_busy = True
                try:
                    with self._guardian.watching(self._pid):
                        result = await asyncio.to_thread(exchange)
                except (EOFError, OSError, pickle.UnpicklingError):
                    self._is_closed = True
                    return Gone()
                except asyncio.CancelledError:  # the event loop is ending, and will wait for the thread
                    self.close()
                    raise
                finally:
                    self._is_busy = False
                    if self._is_closed:
                        self._release()
                return Gone() if self._is_closed else result

        # A request that is cancelled must still be read to its end, or the next would get its reply.
        outcome = await asyncio.shield(run())
        if isinstance(outcome, Gone):
            raise Gone
        return outcome

    def _send(self, request: object) -> None:
        self._channel.send(pickle.dumps(request))

    def _release(self) -> None:
        for end in self._ends:
            with suppress(OSError):
                end.close()

"""Runs lfkit in this process, and Twelf in one long-lived process, on the text of a signature."""

import os
import select
import subprocess
import tempfile
from pathlib import Path

from lf.incremental.recall import Recall
from lf.loading.options import Options
from lf.loading.pipeline import Pipeline
from lf.syntax.source import Source


def load(text, unsafe=False, memo=None, name="case.elf", only_types=False):
    """The Report. Deep inputs need `on_large_stack`."""
    loader = Pipeline(Options(only_types, unsafe), memo and Recall(memo))
    loader.load(Source(name, text))
    return loader.report


class Twelf:
    def __init__(self, server, patience=120):
        self._server = server
        self._patience = patience
        self._folder = tempfile.TemporaryDirectory()
        self._process = None

    def __enter__(self):
        return self

    def __exit__(self, *failure):
        self._stop()
        self._folder.cleanup()

    def check(self, text, unsafe=False):
        """`accept`, `reject` or `no answer`, and what Twelf printed."""
        path = Path(self._folder.name, "case.elf")
        path.write_text(text, encoding="utf-8", errors="surrogateescape")
        if self._process is None:
            pipe = subprocess.PIPE
            self._process = subprocess.Popen(
                [self._server], stdin=pipe, stdout=pipe, stderr=subprocess.STDOUT
            )
            self._answer()
            self._ask("set chatter 1")
        self._ask("reset")
        self._ask(f"set unsafe {str(unsafe).lower()}")
        said = self._ask(f"loadFile {path}")
        if said.endswith("%% OK %%\n"):
            return "accept", said
        if said.endswith("%% ABORT %%\n"):
            return "reject", said
        self._stop()
        return "no answer", said

    def _ask(self, command):
        self._process.stdin.write(command.encode() + b"\n")
        self._process.stdin.flush()
        return self._answer()

    def _answer(self):
        said = b""
        output = self._process.stdout
        while not said.endswith((b"%% OK %%\n", b"%% ABORT %%\n")):
            ready, _, _ = select.select([output], [], [], self._patience)
            chunk = os.read(output.fileno(), 1 << 16) if ready else b""
            if not chunk:
                break
            said += chunk
        return said.decode(errors="replace")

    def _stop(self):
        if self._process is not None:
            self._process.kill()
            self._process.communicate()
            self._process = None

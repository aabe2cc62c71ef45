"""How soon `lfkit lsp` answers an edit within one proof, against a full run of Twelf; and its memory.

    python tests/scripts/bench_editor.py CONFIG [--twelf PROGRAM] [--edits N] [--files N]

In each of the largest files, the first, the middle and the last clause with a premise are edited in turn:
a variable gets a new name, which is right, or the clause gets an undeclared word, which is wrong. Every
version is new. The time runs from the change to the diagnostics of that version. Memory needs Linux.
"""

import argparse
import asyncio
import os
import re
import statistics
import subprocess
import sys
import time
from pathlib import Path

from lsprotocol import types
from pygls.lsp.client import LanguageClient

from lf.editor.lsp.positions import Positions
from lf.outlining.outline import Outline
from lf.outlining.words import Role, words_of
from lf.syntax.config import read_sources
from lf.syntax.source import Source
from lf.syntax.tree import is_uppercase


def twelf_seconds(program, config):
    before, start = os.times(), time.perf_counter()
    commands = f"set chatter 0\nmake {config}\nquit\n"
    output = subprocess.run([program], input=commands, capture_output=True, text=True, timeout=900).stdout
    assert "ABORT" not in output, output
    return {"elapsed": time.perf_counter() - start, "CPU": sum(os.times()[2:4]) - sum(before[2:4])}


def memory(pid):
    """The megabytes of a process and its descendants, each shared page counted once; and their number."""
    try:
        total = int(re.search(r"Pss:\s*(\d+)", Path(f"/proc/{pid}/smaps_rollup").read_text())[1]) / 1024
        children = [
            each
            for task in Path(f"/proc/{pid}/task").iterdir()
            for each in (task / "children").read_text().split()
        ]
    except (OSError, TypeError):
        return 0, 0
    sizes = [(total, 1), *map(memory, children)]
    return sum(size for size, _ in sizes), sum(count for _, count in sizes)


def clauses(source, declared):
    """Each clause with a premise, and the occurrences of one of its free variables."""
    for statement in Outline(source).statements:
        words = words_of(source.text, statement)
        free = [
            each
            for each in words
            if each.role is Role.NAME and is_uppercase(each.text) and each.text not in declared
        ]
        if not statement.keyword and free and any(each.text == "<-" for each in words):
            yield statement, [each for each in free if each.text == free[0].text]


class Session:
    def __init__(self, client):
        self.client = client
        self.version = 0
        self.published = asyncio.Queue()
        client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(
            lambda params: self.published.put_nowait(params)
        )

    async def diagnostics(self, uri):
        while True:
            params = await self.published.get()
            if params.uri == uri and params.version == self.version:
                return params.diagnostics

    async def open(self, source):
        self.version += 1
        item = types.TextDocumentItem(Path(source.name).as_uri(), "twelf", self.version, source.text)
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))
        assert not await self.diagnostics(item.uri)

    async def replace(self, source, start, end, text):
        self.version += 1
        uri = Path(source.name).as_uri()
        change = types.TextDocumentContentChangePartial(Positions().range(source, start, end), text)
        identifier = types.VersionedTextDocumentIdentifier(self.version, uri)
        began = time.perf_counter()
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(identifier, [change]))
        found = await self.diagnostics(uri)
        return time.perf_counter() - began, found

    async def edit(self, source, statement, variable, count):
        """The time of each of `count` edits. The text is put back afterwards."""
        times, current, end = [], source, statement.end
        for number in range(count):
            text = source.text[statement.start : statement.end]
            is_wrong = number % 2 == 1
            for word in reversed(variable[-1:] if is_wrong else variable):
                name = f"{'wrong' if is_wrong else word.text}_{self.version}"
                text = text[: word.start - statement.start] + name + text[word.end - statement.start :]
            seconds, found = await self.replace(current, statement.start, end, text)
            assert bool(found) == is_wrong, found
            times.append(seconds)
            current = Source(
                source.name, source.text[: statement.start] + text + source.text[statement.end :]
            )
            end = statement.start + len(text)
        await self.replace(current, statement.start, end, source.text[statement.start : statement.end])
        return times


async def measure(flags, twelf):
    sources = read_sources([os.path.realpath(flags.config)])
    declared = {
        each.name
        for source in sources
        for statement in Outline(source).statements
        for each in statement.declared
    }
    client = LanguageClient("benchmark", "1")
    session = Session(client)
    command = [sys.executable, "-P", "-m", "lf", "lsp", *["--no-certify"] * flags.no_certify]
    await client.start_io(*command, env={**os.environ, "LFKIT_CACHE": "off"})
    await client.initialize_async(types.InitializeParams(types.ClientCapabilities()))
    client.initialized(types.InitializedParams())
    began = time.perf_counter()
    await session.open(sources[-1])
    print(f"first check of everything: {time.perf_counter() - began:.2f} s")
    everything = []
    for source in sorted(sources, key=lambda each: -len(each.text))[: flags.files]:
        found = list(clauses(source, declared))
        await session.open(source)
        await asyncio.sleep(3)  # nobody types at once
        for clause in [found[0], found[len(found) // 2], found[-1]] if found else []:
            times = await session.edit(source, *clause, 6)
            everything += times
            place = f"{os.path.basename(source.name)}:{source.position(clause[0].start)[0]}"
            print(f"{place:32} median {statistics.median(times):.3f} s, slowest {max(times):.3f} s")
            target = (source, *clause)
    for label, seconds in [("median", statistics.median(everything)), ("slowest", max(everything))]:
        ratio = "".join([f", {seconds / total:.4f} of Twelf's {kind} time" for kind, total in twelf.items()])
        print(f"{label} of {len(everything)} edits: {seconds:.3f} s{ratio}")
    for done in range(0, flags.edits + 1, 100):
        await session.edit(*target, 100 if done else 0)
        await session.replace(sources[-1], 0, 0, " ")  # so that the check has come to its end
        await asyncio.sleep(0.5)
        print("after {} more edits: {:.0f} MB in {} processes".format(done, *memory(client._server.pid)))
    await client.shutdown_async(None)
    client.exit(None)
    await client.stop()


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("config")
    parser.add_argument("--twelf", default=os.environ.get("TWELF_SERVER"))
    parser.add_argument("--edits", type=int, default=500)
    parser.add_argument("--files", type=int, default=5)
    parser.add_argument("--no-certify", action="store_true")
    flags = parser.parse_args()
    twelf = twelf_seconds(flags.twelf, flags.config) if flags.twelf else {}
    for kind, seconds in twelf.items():
        print(f"Twelf's {kind} time: {seconds:.2f} s")
    asyncio.run(measure(flags, twelf))


if __name__ == "__main__":
    main()

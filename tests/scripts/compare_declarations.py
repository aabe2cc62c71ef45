"""Compares verdicts and implicit-argument counts with those of the Twelf that TWELF_SERVER names.

    tests/scripts/compare_declarations.py [--seed S] [--generated N] [--mutants K] PATH...

Each PATH is loaded a declaration at a time, with K mutants of each; then come N generated declarations.
"""

import argparse
import os
import re
import select
import subprocess
import tempfile
from collections import Counter
from pathlib import Path
from random import Random

from support.generator import Generator, load, mutant

from lf.loading.stack import on_large_stack
from lf.syntax.config import read_sources
from lf.syntax.parser import Parser
from lf.syntax.source import Source
from lf.syntax.statements import Declaration

NAME = "subject"
KEPT = ("", "%abbrev", "%clause", "%infix", "%prefix", "%postfix", "%use", "%solve")


class Twelf:
    """One server, which is started again if it loops."""

    def __init__(self, scratch):
        self.file = Path(scratch, "input.elf")
        self.history = ["uninhabited : type."]
        self.start()

    def start(self):
        command = [os.environ["TWELF_SERVER"]]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
        self.answer(60)
        self.ask("set chatter 1")
        self.load("\n".join(self.history), 600)

    def stop(self):
        self.process.kill()
        self.process.wait()

    def answer(self, seconds):
        output = b""
        while not output.endswith((b"%% OK %%\n", b"%% ABORT %%\n")):
            ready = select.select([self.process.stdout], [], [], seconds)[0]
            more = os.read(ready[0].fileno(), 1 << 16) if ready else b""
            if not more or len(output) > 1 << 22:
                raise TimeoutError
            output += more
        return output.decode(errors="replace")

    def ask(self, command, seconds=5):
        self.process.stdin.write(command.encode() + b"\n")
        return self.answer(seconds)

    def load(self, text, seconds=5):
        self.file.write_text(text + "\n", errors="surrogateescape")
        return self.ask(f"loadFile {self.file}", seconds)

    def keep(self, text):
        self.history.append(text)
        self.load(text, 600)

    def verdict(self, text):
        """The number of implicit arguments, or else the message."""
        try:
            output = self.load(text)
            if "%% ABORT %%" in output:
                return " ".join(output.split("Error:", 1)[-1].split())[:150]
            # Twelf prints the whole classifier on request, and its explicit part in a mismatch.
            mismatch = self.load(f"_ = {NAME} : uninhabited.").split("Inferred:")[1]
            return binders(self.ask(f"decl {NAME}")) - binders(mismatch.split("Ascription")[0])
        except TimeoutError:
            self.stop()
            self.start()
            return "no answer"


def binders(classifier):
    """The number of binders and arrows outside all brackets."""
    depth = count = 0
    for token in re.findall(r"[(){}\[\]]|[^\s(){}\[\]]+", classifier):
        if token == "=" and not depth:
            break
        count += token in ("{", "->") and not depth
        depth += (token in "({[") - (token in ")}]")
    return count


def our_verdict(loader, text):
    report = loader.report
    report.diagnostics.clear()
    report.constants.clear()
    report.rejections = 0
    loader.load(Source("input.elf", text))
    if report.constants:
        loader.scope.symbols.pop()
        return report.constants[0][1]
    return "".join(f"[{each.code}] {each.message}" for each in report.diagnostics).replace("\n", " | ")[:300]


def compare(loader, twelf, text, tally):
    ours, theirs = our_verdict(loader, text), twelf.verdict(text)
    if isinstance(theirs, int):
        outcome = "both accept" if ours == theirs else "counts differ" if isinstance(ours, int) else "weaker"
    else:
        outcome = "stronger" if isinstance(ours, int) else "kernel" if "[kernel]" in ours else "both reject"
    tally[outcome] += 1
    if not outcome.startswith("both"):
        print(f"{outcome}: {' '.join(text.split())}\n  lfkit: {ours}\n  Twelf: {theirs}", flush=True)


def run(path, flags, twelf, tally):
    random, loader = Random(flags.seed), load("")
    for source in read_sources([path]):
        parser = Parser(source.text, loader.scope.fixities)
        while (statement := parser.statement()) is not None:
            for _ in range(flags.mutants if isinstance(statement, Declaration) else 0):
                compare(loader, twelf, mutant(source.text, statement, NAME, random), tally)
            if statement.keyword in KEPT:
                text = source.text[statement.start : statement.end]
                loader.load(Source(source.name, text))
                twelf.keep(text)
    generator = Generator(loader, random)
    for _ in range(flags.generated):
        compare(loader, twelf, generator.declaration(NAME), tally)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("paths", nargs="+")
    for flag in ("--seed", "--generated", "--mutants"):
        parser.add_argument(flag, type=int, default=0)
    flags = parser.parse_args()
    tally = Counter()
    for path in flags.paths:
        with tempfile.TemporaryDirectory() as scratch:
            twelf = Twelf(scratch)
            try:
                run(path, flags, twelf, tally)
            finally:
                twelf.stop()
    print(dict(tally))


if __name__ == "__main__":
    on_large_stack(main)

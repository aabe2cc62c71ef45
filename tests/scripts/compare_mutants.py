"""Compares lfkit's verdicts with Twelf's on seeded mutants of the theorems in a folder of developments.

    TWELF_SERVER=... python tests/scripts/compare_mutants.py FOLDER [--count N] [--seed S] [--keep FOLDER]

Each mutant is also loaded with the memo of its original, which must not change a diagnostic, and
with its missing cases pasted in, which must be well typed. Exits with 1 if anything differs.
"""

import argparse
import os
import pickle
import random
import sys
import tempfile
from collections import Counter
from pathlib import Path

from support.checkers import Twelf, load
from support.mutations import mutate
from support.theorems import theorems_of

from lf.incremental.memo import Memo
from lf.loading.stack import on_large_stack
from lf.syntax.config import input_files
from lf.syntax.source import UnreadableFile

BLOCKS_WEIGHT = 4
MUTANTS_A_DRAW = 8
ILL_TYPED = ("undeclared", "ambiguous", "type-mismatch")  # in a block or a mode
VERDICTS = {"ok": "accept", "error": "reject", "incomplete": "undecided"}


def developments(folder):
    """Each configuration that adds a file, and each source file that none lists."""
    listed = set()
    for path in sorted(folder.rglob("*.cfg")) + sorted(folder.rglob("*.elf")):
        files = {Path(each).resolve() for each in input_files([str(path)]) if not each.endswith(".cfg")}
        new = [each for each in files - listed if each.is_file()]
        listed |= files
        if any(b"%mode" in each.read_bytes() for each in new):
            yield path


def gather(folder, max_size):
    """The distinct theorems of each development."""
    groups, seen = [], set()
    for path in developments(folder):
        try:
            theorems = list(theorems_of(path, path.relative_to(folder), max_size))
        except UnreadableFile:
            continue
        group = [each for each in theorems if tuple(each.statements) not in seen]
        seen.update(tuple(each.statements) for each in group)
        groups += [group] if group else []
    return groups


class Comparison:
    def __init__(self, twelf, keep):
        self.counts = Counter()
        self.codes = Counter()
        self.differences = 0
        self._twelf = twelf
        self._keep = keep
        self._seen = set()
        self._memos = {}

    def draw(self, theorem, chance):
        original = "\n".join(theorem.statements) + "\n"
        if original not in self._memos:
            memo = Memo()
            accepted = self._judge(theorem, "original", original, load(original, True, memo)) == "accept"
            self._memos[original] = memo if accepted else None
            self.counts["theorems"] += accepted
        memo = self._memos[original]
        for _ in range(0 if memo is None else MUTANTS_A_DRAW):
            mutant = mutate(theorem, chance)
            if mutant is not None and mutant[1] not in self._seen:
                self._seen.add(mutant[1])
                self._try(theorem, *mutant, Memo(memo.stored()))

    def _try(self, theorem, mutation, text, memo):
        report = load(text, True)
        verdict = self._judge(theorem, mutation, text, report)
        if _outcome(load(text, True, memo)) != _outcome(report):
            self._differs(theorem, mutation, text, "the memo changes the diagnostics", "")
        errors = [each for each in report.diagnostics if each.severity == "error"]
        if errors and (errors[0].phase != "meta" or errors[0].code in ILL_TYPED):
            self.counts["ill-typed"] += 1
            return
        self.counts.update({"well-typed": 1, "with blocks": theorem.has_blocks, f"Twelf: {verdict}": 1})
        self.codes.update(each.code for each in errors[:1])
        if errors and errors[0].code == "missing-cases":
            cases, at = errors[0].message.partition("\n")[2], text.rfind("\n", 0, errors[0].start)
            pasted = load(f"{text[:at]}\n{cases}\n", True, only_types=True)
            if pasted.status != "ok":
                self._differs(theorem, mutation, text, "a missing case does not load", pasted.diagnostics[0])

    def _judge(self, theorem, mutation, text, report):
        theirs, said = self._twelf.check(text, True)
        if VERDICTS[report.status] != theirs:
            details = "\n".join([said[-1500:], *map(str, report.diagnostics[:2])])
            self._differs(theorem, mutation, text, f"lfkit: {report.status}, Twelf: {theirs}", details)
        return theirs

    def _differs(self, theorem, mutation, text, how, details):
        self.differences += 1
        self._keep.mkdir(parents=True, exist_ok=True)
        path = self._keep / f"{self.differences}.elf"
        path.write_text(f"{text}%.\n{details}\n", encoding="utf-8", errors="surrogateescape")
        print(f"{path}: {how} ({mutation} in {theorem.origin})", flush=True)


def _outcome(report):
    return report.status, [each.to_json() for each in report.diagnostics]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path, help="searched for .cfg and .elf files")
    parser.add_argument("--count", type=int, default=5000, help="of well-typed mutants")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--max-size", type=int, default=8000, help="of a theorem, in characters")
    parser.add_argument("--theorems", type=Path, help="a file that keeps the theorems from run to run")
    parser.add_argument("--keep", type=Path, default=Path(tempfile.gettempdir(), "lfkit-mutants"))
    options = parser.parse_args()
    if "TWELF_SERVER" not in os.environ:
        parser.error("TWELF_SERVER must name Twelf's server")
    if options.theorems and options.theorems.exists():
        groups = pickle.loads(options.theorems.read_bytes())
    else:
        groups = gather(options.folder, options.max_size)
        if options.theorems:
            options.theorems.write_bytes(pickle.dumps(groups))
    if not groups:
        parser.error(f"no theorem was found in {options.folder}")
    theorems = [each for group in groups for each in group]
    # The square root keeps a large development from crowding out the small ones.
    weights = [BLOCKS_WEIGHT**each.has_blocks / len(group) ** 0.5 for group in groups for each in group]
    chance = random.Random(options.seed)
    with Twelf(os.environ["TWELF_SERVER"]) as twelf:
        comparison = Comparison(twelf, options.keep)
        for _ in range(10 * options.count):
            if comparison.counts["well-typed"] >= options.count:
                break
            before = comparison.counts["well-typed"]
            comparison.draw(chance.choices(theorems, weights)[0], chance)
            if before // 500 != comparison.counts["well-typed"] // 500:
                print(f"so far: {dict(comparison.counts)}", file=sys.stderr, flush=True)
    print(f"{len(theorems)} theorems in {len(groups)} developments; used: {dict(comparison.counts)}")
    print(f"first errors: {dict(comparison.codes.most_common())}\n{comparison.differences} differences")
    return 1 if comparison.differences else 0


if __name__ == "__main__":
    sys.exit(on_large_stack(main))

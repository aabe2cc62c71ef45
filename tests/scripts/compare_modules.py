"""Compare verdicts with Twelf's module branch, on some files and on mutants of them.

Usage: python tests/scripts/compare_modules.py BRANCH_SERVER FILE... [--mutants N] [--seed N] [--show N]

BRANCH_SERVER is bin/twelf-server of the branch twelf-mod. If TWELF_SERVER names that of Twelf 1.7.1, it gets
the expansion of each file, and of each mutant that both accept. Differences are grouped by the first error.
"""

import argparse
import os
import random
import re
from collections import Counter, defaultdict
from contextlib import ExitStack
from pathlib import Path

from support.checkers import Twelf

import lf
from lf.syntax import scanner
from lf.syntax.outline import statement_tokens


def whole_text(path):
    """With each file that it reads in the place of the %read."""
    return re.sub(r'%read "(.*?)"\.', lambda match: whole_text(path.parent / match[1]), path.read_text())


def mutant(text, chance):
    """A word or a statement is dropped, repeated, moved or replaced."""
    tokens = statement_tokens(text, 0, len(text))
    ends = [0, *[each.end for each in tokens if each.kind == scanner.DOT]]
    words = [each for each in tokens if each.kind == scanner.ID]
    kind = chance.choice(["drop", "repeat", "swap", "rename", "rename", "rename", "omit", "exchange"])
    if kind in ("drop", "repeat", "swap"):
        at = chance.randrange(len(ends) - 2)
        first, second = text[ends[at] : ends[at + 1]], text[ends[at + 1] : ends[at + 2]]
        start, end = ends[at], ends[at + 2]
        new = {"drop": second, "repeat": f"{first} {first} {second}", "swap": f"{second} {first}"}[kind]
        said = f"{kind} `{' '.join(first.split())[-70:]}`"
    else:
        at = chance.randrange(len(words) - 1)
        word, following = words[at], words[at + 1]
        start, end = word.start, word.end
        new = "" if kind == "omit" else chance.choice(words[max(at - 25, 0) : at + 25]).word
        if kind == "exchange":
            end, new = following.end, following.word + text[word.end : following.start] + word.word
        said = f"{kind} `{text[start:end]}` -> `{new}` at line {text.count(chr(10), 0, start) + 1}"
    return " ".join(said.split()), text[:start] + new + text[end:]


def cause(signature, said):
    if not signature.ok:
        return f"only lfkit rejects: {signature.diagnostics[0].code}"
    lines = [each.strip() for each in said.splitlines() if each.strip() and not each.startswith(("[", "%%"))]
    reason = next((each for each in lines if not each.endswith("Error:")), "")
    return f"only the branch rejects: {' '.join(re.sub(r'^.*case.elf:', '', reason).split()[:2])}"


def main():
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("server")
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--mutants", type=int, default=200, help="of each file")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--show", type=int, default=3, help="examples of each difference")
    flags = parser.parse_args()
    counts, differences = Counter(), defaultdict(list)
    with ExitStack() as stack:
        branch = stack.enter_context(Twelf(flags.server, 10))
        plain = (
            stack.enter_context(Twelf(os.environ["TWELF_SERVER"])) if "TWELF_SERVER" in os.environ else None
        )
        for path in flags.files:
            text, chance = whole_text(path), random.Random(f"{flags.seed} {path.name}")
            for said, changed in [("as it is", text), *[mutant(text, chance) for _ in range(flags.mutants)]]:
                signature, (verdict, output) = lf.loads(changed, step_limit=20_000), branch.check(changed)
                if verdict == "no answer":
                    counts["no answer from the branch"] += 1
                elif signature.ok != (verdict == "accept"):
                    differences[cause(signature, output)].append(f"{path.name}: {said}")
                else:
                    counts[f"both {verdict}"] += 1
                    if plain and signature.ok and plain.check(signature.expand())[0] != "accept":
                        differences["Twelf 1.7.1 rejects the expansion"].append(f"{path.name}: {said}")
    print(", ".join(f"{what}: {count}" for what, count in sorted(counts.items())))
    for what, examples in sorted(differences.items()):
        print(f"{len(examples):4} {what}", *examples[: flags.show], sep="\n       ")


if __name__ == "__main__":
    main()

"""How `lfkit check` starts up, and how it grows with generated inputs. No peer is needed.

python tests/scripts/bench_scaling.py [--runs N]
"""

import argparse
import sys
import tempfile
from pathlib import Path

from support.measuring import LFKIT, best, measure

CORE = Path(__file__).resolve().parents[2] / "signatures/hol/core.elf"

BASE = """
nat : type.  z : nat.  s : nat -> nat.
eq : nat -> nat -> type.  eq/i : eq N N.
fact0 : {N:nat} eq N N -> type.  %mode fact0 +N -D.  - : fact0 N eq/i.
%worlds () (fact0 _ _).  %total {} (fact0 _ _).
"""
# A language with its preservation proof. Each unit's last theorem calls the one before it.
UNIT = """
tp# : type.  unit# : tp#.  arr# : tp# -> tp# -> tp#.
tm# : type.  star# : tm#.  lam# : tp# -> (tm# -> tm#) -> tm#.  app# : tm# -> tm# -> tm#.
of# : tm# -> tp# -> type.
of/star# : of# star# unit#.
of/lam# : of# (lam# A E) (arr# A B) <- {x} of# x A -> of# (E x) B.
of/app# : of# (app# E F) B <- of# E (arr# A B) <- of# F A.
step# : tm# -> tm# -> type.
step/beta# : step# (app# (lam# A E) F) (E F).
step/left# : step# (app# E F) (app# E' F) <- step# E E'.
step/right# : step# (app# E F) (app# E F') <- step# F F'.
step/lam# : step# (lam# A E) (lam# A E') <- {x} step# (E x) (E' x).
%block typed# : some {A:tp#} block {x:tm#} {d:of# x A}.
keeps# : of# E A -> step# E E' -> of# E' A -> type.
%mode keeps# +D +S -D'.
- : keeps# (of/app# DF (of/lam# DE)) step/beta# (DE _ DF).
- : keeps# (of/app# DF DE) (step/left# S) (of/app# DF DE') <- keeps# DE S DE'.
- : keeps# (of/app# DF DE) (step/right# S) (of/app# DF' DE) <- keeps# DF S DF'.
- : keeps# (of/lam# DE) (step/lam# S) (of/lam# DE') <- {x} {d} keeps# (DE x d) (S x) (DE' x d).
%worlds (typed#) (keeps# _ _ _).
%total S (keeps# _ S _).
fact# : {N:nat} eq N N -> type.
%mode fact# +N -D.
- : fact# z eq/i.
- : fact# (s N) D <- fact# N E <- fact@ (s N) D.
%worlds () (fact# _ _).
%total N (fact# N _).
"""


def development(size):
    units, length = [BASE], 0
    while length < size:
        units.append(UNIT.replace("#", str(len(units))).replace("@", str(len(units) - 1)))
        length += len(units[-1])
    return "".join(units)


def constants(count):
    lines = (f"a{n} : nat -> type.\nc{n} : a{n} N -> a{n} (s N).\n" for n in range(count // 2))
    return BASE + "".join(lines)


def chains(length, keyword=""):
    lines = [BASE.partition("fact0")[0], "f : nat -> nat -> nat.  d0 = z.  e0 = z."]
    lines += [f"{keyword} {c}{n + 1} = f {c}{n} {c}{n}." for n in range(length) for c in "de"]
    return "\n".join([*lines, f"same : eq d{length} e{length} = eq/i."])


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=3)
    runs = parser.parse_args().runs
    print("| Input | Against | Wall (s) | Ratio | Peak (MB) | Ratio |\n" + "|---" * 6 + "|")

    def row(name, other, run, base):
        time, memory = run.wall / base.wall, run.megabytes / base.megabytes
        print(
            f"| {name} | {other} | {run.wall:.3f} | {time:.1f} | {run.megabytes:.0f} | {memory:.1f} |",
            flush=True,
        )

    def timed(command, count=runs):
        return best([measure(command) for _ in range(count)])

    def checked(text, *flags):
        with tempfile.NamedTemporaryFile("w", suffix=".elf") as file:
            file.write(text)
            file.flush()
            return timed([*LFKIT, "check", "--jobs", "1", *flags, file.name])

    row(
        "the core logic",
        "`python -c pass`",
        timed([*LFKIT, "check", CORE], 30),
        timed([sys.executable, "-c", "pass"], 30),
    )
    for keyword, name in (("", "definitions"), ("%abbrev", "abbreviations")):
        row(
            f"two chains of 1,000 {name}",
            "100",
            checked(chains(1000, keyword)),
            checked(chains(100, keyword)),
        )
    row("200,000 constants", "20,000", checked(constants(200_000)), checked(constants(20_000)))
    large, small = development(25_000_000), development(2_500_000)
    for name, flags in (("25 MB of proofs, `--no-certify`", ["--no-certify"]), ("with certificates", [])):
        row(name, "2.5 MB", checked(large, *flags), checked(small, *flags))


if __name__ == "__main__":
    main()

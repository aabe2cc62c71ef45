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


def table(inputs):
    """A row for each input that is the first not to be zero, and one for none."""
    rows = [["z"] * at + ["(s _)"] + ["_"] * (inputs - at - 1) for at in range(inputs)] + [["z"] * inputs]
    lines = ["nat : type.  z : nat.  s : nat -> nat.", f"f : {'nat -> ' * inputs}type."]
    lines += ["%mode f " + " ".join(f"+X{at}" for at in range(inputs)) + "."]
    lines += [f"- : f {' '.join(row)}." for row in rows]
    return "\n".join([*lines, f"%worlds () (f{' _' * inputs}).", f"%total {{}} (f{' _' * inputs})."])


def constructors(count):
    """A function with a clause for each constructor; and that it has one result, by two derivations."""
    lines = ["t : type.", *[f"c{n} : t." for n in range(count)], "next : t -> t -> type.  %mode next +X -Y."]
    lines += [f"n{n} : next c{n} c{(n + 1) % count}." for n in range(count)]
    lines += ["%worlds () (next _ _).  %total {} (next _ _).  %unique next +X -1Y."]
    lines += ["eq : t -> t -> type.  refl : eq X X."]
    lines += ["same : next X Y -> next X Z -> eq Y Z -> type.  %mode same +D +E -Q."]
    lines += [f"- : same n{n} n{n} refl." for n in range(count)]
    return "\n".join([*lines, "%worlds () (same _ _ _).  %total {} (same _ _ _)."])


def nested(depth, inner="z"):
    return f"{'(s ' * depth}{inner}{')' * depth}"


def occurs_check(depth):
    """It fails only at the bottom of the term."""
    return f"{BASE}far : eq N {nested(depth, 'N')} -> type.  c : far eq/i."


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

    def timed(command, count=runs, status=0):
        return best([measure(command, status=status) for _ in range(count)])

    def checked(text, *flags, status=0):
        with tempfile.NamedTemporaryFile("w", suffix=".elf") as file:
            file.write(text)
            file.flush()
            return timed([*LFKIT, "check", "--jobs", "1", *flags, file.name], status=status)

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
    certified = "--certified"
    row("a table of 40 inputs", "10", checked(table(40), certified), checked(table(10), certified))
    many, few = checked(constructors(10_000), certified), checked(constructors(1000), certified)
    row("10,000 constructors", "1,000", many, few)
    deep, shallow = checked(occurs_check(50_000), status=1), checked(occurs_check(5000), status=1)
    row("a failing occurs check, 50,000 deep", "5,000", deep, shallow)
    deep, shallow = [checked(f"{BASE}c = {nested(each)}.", status=3) for each in (5_000_000, 500_000)]
    row("refusing a term 5,000,000 deep", "500,000", deep, shallow)
    row("200,000 constants", "20,000", checked(constants(200_000)), checked(constants(20_000)))
    large, small = development(25_000_000), development(2_500_000)
    row("25 MB of proofs", "2.5 MB", checked(large, certified), checked(small, certified))


if __name__ == "__main__":
    main()

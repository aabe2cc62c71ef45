"""Times the same queries in Twelf, in LF search, and on the translation in each λProlog engine.

    python tests/scripts/bench_queries.py [--level L] [--runs N] [NAME...]

Each figure is the CPU time of a whole process, the best of a few runs. Translating, and Teyjus's compiling,
are not timed. The engines build proofs; Twelf and LF search print none. TWELF_SERVER names Twelf's server,
ELPI names Elpi, and TEYJUS the folder of Teyjus's programs.
"""

import argparse
import os
import statistics
import subprocess
import tempfile
from pathlib import Path

from bench_search import LISTS, MINI_ML, evaluation, reversal, unary
from support.measuring import LFKIT, best, measure, measure_twelf


def exhausted(signature, goal):
    """`main` stops at a first answer, so this query fails after each one."""
    return f"{signature}never : type.  go : type.\n- : go <- {goal} <- never.\n%query 0 * go.\n"


def permutation():
    items = "".join(f"(cons {unary(each)} " for each in range(9)) + "nil" + ")" * 9
    return exhausted(LISTS, f"permute {items} R")


def inference():
    return exhausted(MINI_ML + "c : type.\n" + "- : c.\n" * 16, "c <- c <- c <- of fact T")


PROGRAMS = {each.__name__: each for each in (reversal, permutation, evaluation, inference)}


def engine_commands(source, level):
    """Ours, Elpi's and Teyjus's, each of which fails unless `main` holds."""
    module, for_elpi = source.with_suffix(".mod"), source.with_suffix(".elpi")
    for dialect, file in (("teyjus", module), ("elpi", for_elpi)):
        flags = ["--for", "search", "--level", level, "--dialect", dialect, "-o", file]
        subprocess.run([*LFKIT, "translate", *flags, source], check=True)
    tools = os.environ.get("TEYJUS", "")
    for tool in ("tjcc", "tjlink"):
        subprocess.run([os.path.join(tools, tool), source.stem], check=True)
    elpi = os.environ.get("ELPI", "elpi")
    options = ["-no-tc"] * (
        "-no-tc" in subprocess.run([elpi, "-help"], capture_output=True, text=True).stderr
    )
    simulator = [os.path.join(tools, "tjsim"), "--heap", "271360", "--batch", "--expect", "1"]
    return (
        [*LFKIT, "run", module],
        [elpi, *options, "-test", for_elpi],
        [*simulator, "-s", "main.", source.stem],
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--level", default="compact")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("names", nargs="*")
    flags = parser.parse_args()
    subprocess.run([*LFKIT, "--version"], check=True)
    print("| Program | Twelf | LF search | Our engine | Elpi | Teyjus | Ours to Elpi |")
    print("|---" * 7 + "|")
    ratios = []
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for name in flags.names or PROGRAMS:
            source = Path(scratch, f"{name}.elf")
            source.write_text(PROGRAMS[name]())
            commands = [[*LFKIT, "check", "--jobs", "1", source], *engine_commands(source, flags.level)]
            runs = [
                [measure_twelf(source), *(measure(command, whole_stack=True) for command in commands)]
                for _ in range(flags.runs)
            ]
            seconds = [best(column).cpu for column in zip(*runs, strict=True)]
            ratios.append(seconds[2] / seconds[3])
            print(f"| {name} | {' | '.join(f'{each:.2f}' for each in [*seconds, ratios[-1]])} |", flush=True)
    print(f"| geometric mean | | | | | | {statistics.geometric_mean(ratios):.2f} |")


if __name__ == "__main__":
    main()

"""Times `lfkit run` against Elpi, side by side: whole processes, the best of a few runs.

    python tests/scripts/bench_lprolog.py [--modules ELPI/tests/sources] [--level L] [SIGNATURE...]

Each LF signature is translated once for each engine, and its `main` is run. Elpi runs with its type
checker off and as much stack as the system allows; ours always checks types.
"""

import argparse
import os
import statistics
import subprocess
import tempfile
from pathlib import Path

from support.measuring import LFKIT, best, measure


def report(title, programs, options):
    """`programs` holds a name, our file and Elpi's file for each."""
    print(f"\n| {title} | lfkit (s) | Elpi (s) | Wall ratio | CPU ratio | lfkit (MB) | Elpi (MB) |")
    print("|---" * 7 + "|")
    ratios = []
    for name, our_file, their_file in programs:
        commands = [*LFKIT, "run", our_file], [options.elpi, "-no-tc", "-test", their_file]
        runs = [[measure(command, whole_stack=True) for command in commands] for _ in range(options.runs)]
        ours, theirs = map(best, zip(*runs, strict=True))
        ratios.append((ours[0] / theirs[0], ours[1] / theirs[1]))
        cells = [f"{figure:.2f}" for figure in (ours[0], theirs[0], *ratios[-1])]
        print(f"| {name} | {' | '.join(cells)} | {ours[2]:.0f} | {theirs[2]:.0f} |", flush=True)
    wall, cpu = map(statistics.geometric_mean, zip(*ratios, strict=True))
    print(f"| geometric mean | | | {wall:.2f} | {cpu:.2f} | | |")


def translated(signature, level, folder):
    files = Path(folder, "program.mod"), Path(folder, "program.elpi")
    for dialect, file in zip(("terzo", "elpi"), files, strict=True):
        arguments = ["translate", "--level", level, "--dialect", dialect, "-o", file, signature]
        subprocess.run([*LFKIT, *arguments], check=True, stdout=subprocess.DEVNULL)
    return (signature.resolve().parent.name if signature.suffix == ".cfg" else signature.stem), *files


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("signatures", nargs="*", type=Path, metavar="SIGNATURE", help="an .elf or .cfg file")
    parser.add_argument(
        "--modules", type=Path, default=os.environ.get("ELPI_SOURCES"), help="a folder of .mod"
    )
    parser.add_argument("--elpi", default=os.environ.get("ELPI", "elpi"))
    parser.add_argument("--level", default="raw")
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    if not options.modules and not options.signatures:
        parser.error("give --modules, or a signature")
    subprocess.run([*LFKIT, "--version"], check=True)
    if options.modules:
        report("Module", [(path.stem, path, path) for path in sorted(options.modules.glob("*.mod"))], options)
    if options.signatures:
        with tempfile.TemporaryDirectory() as folder:
            report(
                "Signature", (translated(path, options.level, folder) for path in options.signatures), options
            )


if __name__ == "__main__":
    main()

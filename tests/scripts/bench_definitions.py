"""Re-proves each result of a development from its statement and what precedes it.

    bench_definitions.py [PATH...] [--steps N | --seconds S] [--only NAME]... [--show]

A result is a definition of an object whose family no other family takes as an argument. The default is the
HOL library. With TWELF_SERVER set, Twelf checks the development with all the new proofs in it.
"""

import argparse
import os
import time

from support.checkers import Twelf
from support.reproving import results_of

from lf.loading.stack import on_large_stack
from lf.prove.budget import Budget
from lf.prove.edits import Edit, edited_text
from lf.syntax.config import read_sources


def main():
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("paths", nargs="*", default=["signatures/hol/sources.cfg"])
    parser.add_argument("--steps", type=int, default=0)
    parser.add_argument("--seconds", type=float, default=5.0)
    parser.add_argument("--only", action="append")
    parser.add_argument("--show", action="store_true", help="print each proof")
    arguments = parser.parse_args()
    sources = read_sources(arguments.paths)
    edits, failed, total = [], [], 0.0
    for result in results_of(sources):
        if arguments.only and result.name not in arguments.only:
            continue
        budget = Budget(steps=arguments.steps) if arguments.steps else Budget(seconds=arguments.seconds)
        start = time.process_time()
        text = result.reproved(budget)
        seconds = time.process_time() - start
        total += seconds
        print(f"{result.name:28} {'proved' if text else 'FAILED'} {budget.spent:8} steps {seconds:6.2f} s")
        if text and arguments.show:
            print(text, flush=True)
        if text:
            edits.append(Edit(result.place.source, result.place.start, result.place.end, text))
        else:
            failed.append(result.name)
    print(
        f"{len(edits)} of {len(edits) + len(failed)} proved in {total:.1f} s of CPU. Left: {' '.join(failed)}"
    )
    if "TWELF_SERVER" in os.environ:
        with Twelf(os.environ["TWELF_SERVER"]) as twelf:
            verdict, said = twelf.check("\n".join(edited_text(source, edits) for source in sources))
        print(f"Twelf: {verdict}" + ("" if verdict == "accept" else f"\n{said}"))


if __name__ == "__main__":
    on_large_stack(main)

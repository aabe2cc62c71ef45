"""Re-proves each result of a development from its statement and what precedes it.

    bench_definitions.py [PATH...] [--steps N | --seconds S] [--only NAME]... [--show]

A result is a definition of an object whose family no other family takes as an argument. The default is the
HOL library. With TWELF_SERVER set, Twelf checks the development with all the new proofs in it.
"""

import argparse
import time

from support.reproving import results_of

from lf.loading.stack import on_large_stack
from lf.prove.budget import Budget


def main():
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("paths", nargs="*", default=["signatures/hol/sources.cfg"])
    parser.add_argument("--steps", type=int, default=0)
    parser.add_argument("--seconds", type=float, default=5.0)
    parser.add_argument("--only", action="append")
    parser.add_argument("--show", action="store_true", help="print each proof")
    arguments = parser.parse_args()
    proved, failed, total = 0, [], 0.0
    for result in results_of(arguments.paths):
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
        proved += bool(text)
        failed += [] if text else [result.name]
    print(
        f"{proved} of {proved + len(failed)} proved in {total:.1f} s of CPU. Not proved: {' '.join(failed)}"
    )


if __name__ == "__main__":
    on_large_stack(main)

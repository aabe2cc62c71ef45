"""Has the prover complete files under a limit in steps, and can show each conjecture that it makes.

python tests/scripts/bench_inventing.py [--steps N] [--trace] [--show] [--twelf] FILE...
"""

import argparse
import gc
import os
import time
import traceback
from pathlib import Path

from support.checkers import Twelf

from lf.completing import session
from lf.completing.verdicts import verdicts_on
from lf.loading.options import Options
from lf.loading.stack import on_large_stack
from lf.prove.budget import Budget
from lf.prove.lemmas.conjectures import Conjecture
from lf.prove.trace import Trace
from lf.syntax.printer import Printer
from lf.syntax.scope import Scope
from lf.syntax.source import Source


class Showing(Trace):
    def __init__(self):
        self.seen = set()

    def note(self, event, subject, figure):
        if not isinstance(subject, Conjecture):
            return
        if event != "request" or subject.key not in self.seen:
            self.seen.add(subject.key)
            outputs, kind = len(subject.names) - subject.inputs, Printer(Scope()).show(subject.kind)
            print(f"  {event} {figure:.2f} ({outputs} out) {kind}", flush=True)


def attempt(path, flags):
    text, start = path.read_text(encoding="utf-8"), time.process_time()
    trace = Showing() if flags.trace else None
    run = session.Session(Options(), lambda: Budget(steps=flags.steps), trace=trace)
    result = run.complete([Source(path.name, text)], session.Selection())
    verdicts, after = verdicts_on(result), result.after.sources[0].text
    is_done = bool(verdicts) and all(each.is_settled for each in verdicts)
    said = "; ".join(str(each).partition("\n")[0] for each in verdicts)
    if is_done and flags.twelf:
        with Twelf(os.environ["TWELF_SERVER"]) as twelf:
            is_done = twelf.check(after)[0] == "accept"
        said += "" if is_done else "; TWELF REJECTS IT"
    for refusal in result.refusals:
        said += f"; REFUSED: {refusal}"
    words = len(after.split()) - len(text.split())
    print(f"{path.stem}: {said}; {words} words, {time.process_time() - start:.1f} s", flush=True)
    if flags.show:
        print(after[len(os.path.commonprefix([text, after])) :])
    return is_done


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--steps", type=int, default=100_000)
    for flag in ("--trace", "--show", "--twelf"):
        parser.add_argument(flag, action="store_true")
    flags = parser.parse_args()
    gc.disable()
    done = 0
    for path in flags.files:
        try:
            done += attempt(path, flags)
        except Exception:  # one fault should not cost the figures of a long run
            print(f"{path.stem}: CRASH {traceback.format_exc(-4)}", flush=True)
        gc.collect()
    print(f"{done} of {len(flags.files)}")


if __name__ == "__main__":
    on_large_stack(main)

"""Disables each check of lf/meta in turn, and prints each false claim that is then certified.

The signatures and their false claims come pickled on standard input. The last line counts the claims that
reached the certifier. The sources must be the plain ones. With `--together` the functions that only check are
not disabled singly, which is quicker and lets no fewer claims through.
"""

import pickle
import sys
from contextlib import ExitStack
from unittest.mock import patch

from lf.certify.certifier import Certifier
from lf.elaborate.expansion import Expander
from lf.loading.options import Certify, Options
from lf.loading.pipeline import Pipeline
from lf.meta import modes
from lf.meta.environment import Environment
from lf.meta.subordination import Subordination
from lf.meta.totality import InputCoverage
from lf.syntax.source import Source

ASKED = []  # the directives that reached the certifier


def nothing(*_):
    return None


def patches():
    """By name, the functions that only check; and the ones whose answers the certifier reads too."""
    checks = {}
    for name, module in list(sys.modules.items()):
        for function in dir(module) if name.startswith("lf.meta.") else []:
            if function.startswith("check_"):
                checks.setdefault(function, []).append((module, function, nothing))
    for method in ("examine", "check_total", "check_covered"):
        checks[f"InputCoverage.{method}"] = [(InputCoverage, method, nothing)]
    checks["freezing"] = [(Subordination, "freeze", nothing)]
    answers = {
        "nothing is subordinate": (Environment, "is_below", lambda _, lower, upper: lower is upper),
        "all is subordinate": (Environment, "is_below", lambda *_: True),
        "no expansion": (Expander, "classifier", lambda _, term, *rest: term),
        "no implicit modes": (modes, "_propagate", nothing),
    }
    everything = [each for changes in checks.values() for each in changes]
    singly = {} if "--together" in sys.argv else checks
    return {**singly, "all": everything, **{name: [*everything, each] for name, each in answers.items()}}


def certified(text):
    pipeline = Pipeline(Options(certify=Certify.YES))
    pipeline.load(Source("case.elf", text))
    pipeline.finish()

    return {
        f"{claim.kind.value} {claim.subject.name}"
        for entry in pipeline.theorems.certified()
        for claim in entry.claims
    }


def main():
    signatures = pickle.load(sys.stdin.buffer)
    certify = Certifier.certify

    def counting(self, claims, programs, place, plans):
        ASKED.append(place)
        return certify(self, claims, programs, place, plans)

    Certifier.certify = counting
    for name, changes in patches().items():
        with ExitStack() as stack:
            for change in changes:
                stack.enter_context(patch.object(*change))
            for text, false_claims in signatures:
                try:
                    for claim in certified(text) & set(false_claims):
                        print(f"without {name}, `{claim}` is certified in {text!r}")
                except (AssertionError, IndexError, ValueError):
                    if name != "no expansion":  # which hands the certifier terms of the wrong shape
                        raise
    print(len(ASKED))


if __name__ == "__main__":
    main()

"""The kernel as a judge, and what each judge is called."""

from __future__ import annotations

from typing import Final

from lf.kernel.checker import IllTyped
from lf.kernel.signature import Signature
from lf.kernel.terms import LimitExceeded, Term
from translate.engines.choice import TITLES
from translate.engines.engine import ACCEPT, REJECT, UNDECIDED, Ruling, clock

JUDGE_NAMES: Final = {"lf": "LF kernel"} | TITLES

AGREE: Final = "agree"
DISAGREE: Final = "disagree"


def ask_kernel(signature: Signature, classifier: Term, body: Term | None) -> Ruling:
    start = clock()
    try:
        signature.check(classifier, body)
    except IllTyped:
        return Ruling(REJECT, clock() - start)
    except LimitExceeded as limit:
        return Ruling(UNDECIDED, clock() - start, str(limit))
    return Ruling(ACCEPT, clock() - start)

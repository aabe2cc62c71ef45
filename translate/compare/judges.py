"""The kernel as a judge, and what each judge is called."""

from __future__ import annotations

from time import process_time
from typing import Final

from lf.kernel.checker import IllTyped
from lf.kernel.signature import Signature
from lf.kernel.terms import LimitExceeded, Term
from translate.engines.choice import TITLES
from translate.engines.engine import ACCEPT, REJECT, UNDECIDED, Ruling

JUDGE_NAMES: Final = {"lf": "LF kernel"} | TITLES

AGREE: Final = "agree"
DISAGREE: Final = "disagree"


def ask_kernel(signature: Signature, classifier: Term, body: Term | None) -> Ruling:
    start = process_time()
    try:
        signature.check(classifier, body)
    except IllTyped:
        return Ruling(REJECT, process_time() - start)
    except LimitExceeded as limit:
        return Ruling(UNDECIDED, process_time() - start, str(limit))
    return Ruling(ACCEPT, process_time() - start)

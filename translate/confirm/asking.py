"""Has a λProlog engine check a proof that the kernel has accepted. Both must say yes."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import closing

from lf.kernel.terms import LimitExceeded
from lf.receive.limits import Limits
from lf.receive.policy import Policy
from lf.receive.receiving import Proof
from lf.syntax.scope import Symbol
from lf.syntax.source import SourceError
from translate.confirm.programs import questions_for
from translate.encode.dialects import TEYJUS
from translate.engines import engine
from translate.engines.choice import find_engine
from translate.pack.pieces import TooManyRegisters


def second_checker(via: str, limits: Limits) -> Callable[[Proof], None]:
    """Raises UsageError if the engine is not installed. The result raises SourceError unless it accepts."""
    judge = find_engine(via, engine.Limits(limits.steps, limits.seconds))

    def confirm(proof: Proof) -> None:
        place = proof.theorem.place
        used = domain_of(proof.development.policy)
        if used is not None:
            message = (
                f"{judge.title} cannot check proofs under this policy, which has "
                f"`{_directive(used)}` at {used.place}\n"
                "λProlog lacks a domain's equations, and its integers overflow. "
                "The kernel alone can check them."
            )
            raise SourceError("translate-domain", message, place.start, place.end)
        try:
            listing, numbers = questions_for(proof, judge.dialect)
        except TooManyRegisters as excess:
            raise SourceError("accept-engine", str(excess), place.start, place.end) from None
        with closing(judge.rulings(listing, numbers)) as rulings:
            verdicts = [next(rulings) for _ in numbers]
        for ruling in verdicts:
            note = f": {ruling.note}" if ruling.note else ""
            if ruling.verdict == engine.REJECT:
                message = f"{judge.title} refuses the proof, although the kernel accepts it{note}"
                raise SourceError("accept-disagreement", message, place.start, place.end)
            if ruling.verdict != engine.ACCEPT:
                raise SourceError(
                    "accept-engine", f"{judge.title} gives no verdict{note}", place.start, place.end
                )

    return confirm


def domain_of(policy: Policy) -> Symbol | None:
    return next((symbol for symbol in policy.symbols.values() if symbol.keyword == "%use"), None)


def _directive(symbol: Symbol) -> str:
    place = symbol.place
    return " ".join(place.source.text[place.start : place.end].split())


def obstacle_for_teyjus(proof: Proof) -> str:
    """Why Teyjus could not compile the program for this proof; empty if it can, or if no engine is asked."""
    if domain_of(proof.development.policy) is None:
        try:
            questions_for(proof, TEYJUS)
        except TooManyRegisters as excess:
            return str(excess)
        except LimitExceeded as limit:
            return f"the proof is too large for a λProlog engine: {limit}"
    return ""

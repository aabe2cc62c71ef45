"""Proof-carrying code from Python: the producer's `pack_for`, and the receiver's `accept`."""

from __future__ import annotations

from lf.api.running import run
from lf.api.signature import Signature, sound
from lf.kernel.terms import LimitExceeded
from lf.receive import verdicts
from lf.receive.limits import Limits
from lf.receive.policy import Policy
from lf.usage import UsageError
from translate.confirm.asking import second_checker
from translate.engines.choice import TITLES
from translate.pack.core_logic import NotPackable
from translate.pack.packing import MAX_SIZE
from translate.pack.small_proofs import LEMMAS, Packed, pack


def pack_for(
    policy: Signature, library: Signature, theorem: str, *, lemmas: str = "paying", max_size: int = MAX_SIZE
) -> Packed:
    """The library must have the policy's constants too. Raises NotPackable."""
    if lemmas not in LEMMAS:
        raise UsageError(f"`lemmas` must be one of {', '.join(LEMMAS)}")
    receiver, scope = sound(policy).pipeline, sound(library).pipeline.scope
    if theorem not in library:
        raise UsageError(f"no constant is named `{theorem}`")
    try:
        return run(
            lambda: pack(Policy(receiver), scope, library.kernel_constant(theorem), lemmas, max_size)[0]
        )
    except LimitExceeded as limit:
        raise NotPackable("limit", str(limit)) from None


def accept(
    policy: Signature,
    goal: str,
    file: verdicts.ProofFile,
    *,
    via: str = "kernel",
    limits: Limits | None = None,
) -> verdicts.Verdict:
    """As `Signature.accept`, but the engine named by `via` must accept the proof too."""
    if via != "kernel" and via not in TITLES:
        raise UsageError(f"`via` must be one of kernel, {', '.join(TITLES)}")
    bounds, pipeline = limits or Limits(), sound(policy).pipeline
    confirm = None if via == "kernel" else second_checker(via, bounds)
    return run(lambda: verdicts.accept(pipeline, goal, file, bounds, confirm))

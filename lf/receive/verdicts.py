"""Judging a stranger's proof under a policy, and showing a packed proof as text."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from lf.loading.diagnostics import Diagnostic
from lf.loading.pipeline import Pipeline
from lf.receive.confinement import confined
from lf.receive.limits import Limits
from lf.receive.policy import Policy
from lf.receive.receiving import Proof, development_in, proof_in
from lf.syntax.source import Source, SourceError, decode, read_source

ProofFile = str | os.PathLike[str] | bytes


@dataclass(frozen=True)
class Verdict:
    """It is true only if the proof is accepted. `goal` is the receiver's, as it was understood."""

    status: Literal["accepted", "refused", "undecided"]
    goal: str
    diagnostics: tuple[Diagnostic, ...] = ()

    def __bool__(self) -> bool:
        return self.status == "accepted"


def accept(
    pipeline: Pipeline,
    goal_text: str,
    file: ProofFile,
    limits: Limits,
    confirm: Callable[[Proof], None] | None = None,
) -> Verdict:
    """`confirm` is a second checker. It sees only what the kernel has accepted, and may raise SourceError."""
    policy = Policy(pipeline)
    goal = policy.goal(goal_text)
    source = _source(file)

    def judge() -> str:
        proof = proof_in(source, policy, goal, limits)
        if confirm is not None:
            confirm(proof)
        return "accepted"

    try:
        confined(judge, limits)
    except SourceError as error:
        diagnostic = Diagnostic.of(error, "types", source)
        return Verdict("undecided" if is_undecided(error) else "refused", goal.text, (diagnostic,))
    return Verdict("accepted", goal.text)


def is_undecided(error: SourceError) -> bool:
    """Whether the file may yet be right."""
    return error.code in ("limit", "accept-engine", "translate-domain")


def unpack(pipeline: Pipeline, file: ProofFile, limits: Limits) -> str:
    from lf.receive.unpacking import unpacked

    source = _source(file)
    try:
        return confined(lambda: unpacked(development_in(source, Policy(pipeline), limits)), limits)
    except SourceError as error:
        error.source = source
        raise


def _source(file: ProofFile) -> Source:
    return (
        Source("<proof>", decode("<proof>", file))
        if isinstance(file, bytes)
        else read_source(os.fspath(file))
    )

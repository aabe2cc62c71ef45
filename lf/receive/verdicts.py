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
from lf.syntax.source import Source, SourceError, UnreadableFile, decode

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

    def judge(source: Source) -> str:
        proof = proof_in(source, policy, goal, limits)
        if confirm is not None:
            confirm(proof)
        return "accepted"

    try:
        with policy.scope.overlay():
            _on_file(file, judge, limits)
    except SourceError as error:
        return Verdict("undecided" if is_undecided(error) else "refused", goal.text, (diagnostic_of(error),))
    return Verdict("accepted", goal.text)


def unpack(pipeline: Pipeline, file: ProofFile, limits: Limits) -> str:
    """Raises SourceError, with its `source` set, unless the definitions are well typed."""
    from lf.receive.unpacking import unpacked

    with pipeline.scope.overlay():
        return _on_file(
            file, lambda source: unpacked(development_in(source, Policy(pipeline), limits)), limits
        )


def is_undecided(error: SourceError) -> bool:
    """Whether the file may yet be right."""
    return error.code in ("limit", "accept-engine", "translate-domain")


def diagnostic_of(error: SourceError) -> Diagnostic:
    assert error.source is not None
    return Diagnostic.of(error, "types", error.source)


def _on_file(file: ProofFile, work: Callable[[Source], str], limits: Limits) -> str:
    """What is in the file is the stranger's fault. Only one that cannot be opened raises UnreadableFile."""
    name = "<proof>" if isinstance(file, bytes) else "<stdin>" if file == "-" else os.fspath(file)
    data = file if isinstance(file, bytes) else _first_bytes(file, limits.size + 1)
    source = Source(name, "")
    try:
        if len(data) > limits.size:
            raise SourceError("limit", f"the file has more than {limits.size:,} bytes", 0, 0)
        try:
            source = Source(name, decode(name, data))
        except UnreadableFile as fault:
            raise SourceError("accept-empty", str(fault), 0, 0) from None
        return confined(lambda: work(source), limits)
    except SourceError as error:
        error.source = source
        raise


def _first_bytes(path: str | os.PathLike[str], count: int) -> bytes:
    try:
        with open(0 if path == "-" else path, "rb", closefd=path != "-") as file:
            return file.read(count)
    except OSError as error:
        raise UnreadableFile(f"cannot read {os.fspath(path)}: {error.strerror}") from None

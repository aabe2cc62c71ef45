"""What a run of the prover says of one theorem or definition. The command and the editors say the same."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum

from lf.completing.session import Result
from lf.completing.survey import Task
from lf.loading.standing import Status


class Ending(Enum):
    PROVED = "proved"
    COMPLETE = "complete"  # there was nothing to write
    ASSUMING = "proved, assuming"
    UNCERTIFIED = "checked, but not certified"
    OPEN = "no proof found"
    FALSE = "false"


@dataclass(frozen=True)
class Verdict:
    """`detail` is the counterexample, why there is no certificate, or which directive was changed."""

    name: str
    ending: Ending
    assumed: tuple[str, ...] = ()
    detail: str = ""

    @property
    def is_settled(self) -> bool:
        return self.ending in (Ending.PROVED, Ending.COMPLETE, Ending.UNCERTIFIED)

    @property
    def lead(self) -> str:
        return " ".join([self.ending.value, ", ".join(self.assumed)]).rstrip()

    def __str__(self) -> str:
        return "\n  ".join([f"{self.lead}: {self.name}", *self.detail.splitlines()])


def verdict_on(result: Result, task: Task) -> Verdict:
    """A theorem is called proved only if a check of the edited sources certifies it, or, in a signature,
    accepts it."""
    name, counterexample = task.name, result.counterexamples.get(task.identity)
    if result.left_of(task) is not None:
        return (
            Verdict(name, Ending.FALSE, detail=counterexample)
            if counterexample
            else Verdict(name, Ending.OPEN)
        )
    done = Verdict(
        name,
        Ending.PROVED if task.diagnostics else Ending.COMPLETE,
        detail=result.remarks.get(task.identity, ""),
    )
    if task.is_definition:
        return done
    standing = result.after.standing_of(task)
    if standing is not None and standing.status is Status.CHECKED and standing.signature:
        assumption = standing.reason if standing.assumes else ""
        return Verdict(name, done.ending, detail="\n".join([done.detail, assumption]).strip())
    if standing is not None and standing.status is Status.CHECKED:
        return Verdict(name, Ending.UNCERTIFIED, detail=standing.reason)
    if standing is not None and standing.status is Status.CERTIFIED:
        return done
    others = () if standing is None else tuple(each for each in standing.assumes if each != name)
    if others:
        return Verdict(name, Ending.ASSUMING, others)
    return Verdict(name, Ending.OPEN, detail="" if standing is None else standing.reason)


def verdicts_on(result: Result) -> list[Verdict]:
    """Of each that was tried, after each lemma that was refuted on the way."""
    tried = {each.identity for each in result.tried}
    refuted = [
        each
        for each in result.before.tasks
        if result.counterexamples.get(each.identity) and each.identity not in tried
    ]
    return [verdict_on(result, each) for each in refuted + result.tried]

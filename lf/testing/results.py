"""What a test found, as data and as text."""

from __future__ import annotations

from dataclasses import asdict, dataclass

from lf.refute.wording import Counterexample

_MOST_NAMED = 12


@dataclass(frozen=True)
class Tested:
    """The test of one family's `total` or `unique` claim. The place is that of the family's declaration.

    The `verdict` is `false`, `suspect`, `passed`, `vacuous` or `untested`; the last has a `reason`.
    All inputs up to `size` were tried, or all that there are if it `is_exhaustive`.
    """

    __test__ = False  # for those who import it into a pytest module

    name: str
    claim: str
    file: str
    line: int
    column: int
    verdict: str
    counterexample: Counterexample | None = None  # or the suspect
    inputs: int = 0
    undecided: int = 0
    size: int = 0
    largest: int = 0
    is_exhaustive: bool = False
    unused: tuple[str, ...] = ()
    steps: int = 0
    reason: str = ""

    def __str__(self) -> str:
        title = f"{self.verdict}: {self.name}" + (" (%unique)" if self.claim == "unique" else "")
        return "\n  ".join([title, *self.details()])

    def details(self) -> list[str]:
        if self.counterexample is not None:
            lines = self.counterexample.lines(self.verdict == "false")
            return lines if self.verdict == "false" else [*lines, self._coverage()]
        if self.verdict == "untested":
            return [self.reason]
        if self.verdict == "vacuous":
            if self.is_exhaustive:
                return ["no input can meet the hypotheses"]
            return [f"no input met the hypotheses: there is none up to size {self.size}, and none was drawn"]
        more = len(self.unused) - _MOST_NAMED
        unused = ", ".join(self.unused[:_MOST_NAMED]) + (f" and {more:,} more" if more > 0 else "")
        return [self._coverage(), *([f"no input used {unused}"] if unused else [])]

    def _coverage(self) -> str:
        text = f"{self.inputs:,} input{'' if self.inputs == 1 else 's'}"
        if self.is_exhaustive:
            text += (
                ", which cover all that there are"
                if self.inputs != 1
                else ", which covers all that there are"
            )
        else:
            text += f": all up to size {self.size}"
            text += f", and some up to size {self.largest}" if self.largest > self.size else ""
        return text + (f"; the search for outputs ran out on {self.undecided:,}" if self.undecided else "")

    def to_json(self) -> dict[str, object]:
        return asdict(self)

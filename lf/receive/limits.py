"""What a stranger's file may cost the receiver."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Final

from lf.kernel.substitution import Rewriter
from lf.usage import UsageError

MAX_DEPTH: Final = 100_000
_MOST_BYTES: Final = 256 << 20
_MOST: Final = 1 << 32


@dataclass(frozen=True)
class Limits:
    """For one file. `size` is in bytes, `seconds` is processor time, and `megabytes` is memory added."""

    size: int = 16_000_000
    steps: int = 50_000_000
    seconds: int = 60
    megabytes: int = 1024

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            most = _MOST_BYTES if name == "size" else _MOST
            if not isinstance(value, int) or not 0 < value <= most:
                raise UsageError(f"the limit on {name} must be a whole number from 1 to {most:,}")


class Budget:
    """One count of steps for a whole file, so that many small definitions get no more than one large."""

    def __init__(self, steps: int) -> None:
        self.rewriter = Rewriter(steps)

    @contextmanager
    def lent_to(self, rewriter: Rewriter) -> Iterator[None]:
        rewriter.budget, rewriter.steps_left = self.rewriter.budget, self.rewriter.steps_left
        try:
            yield
        finally:
            self.rewriter.steps_left = rewriter.steps_left

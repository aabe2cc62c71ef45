"""What a load is asked to do."""

from __future__ import annotations

from enum import Enum
from typing import final


class Certify(Enum):
    """Whether theorems get certificates."""

    NO = 0
    YES = 1
    AND_KEEP = 2  # for a file; only with no cache and one process


@final
class Options:
    """`step_limit` and `time_limit` (in seconds) bound each search; 0 means the default."""

    def __init__(
        self,
        only_types: bool = False,
        unsafe: bool = False,
        step_limit: int = 0,
        time_limit: float = 0.0,
        certify: Certify = Certify.NO,
        narrow_thaw: bool = False,
    ) -> None:
        self.only_types = only_types
        self.unsafe = unsafe
        self.step_limit = step_limit
        self.time_limit = time_limit
        self.certify = certify
        self.narrow_thaw = narrow_thaw

    def __repr__(self) -> str:
        return f"Options{self.arguments()}"

    def arguments(self) -> tuple[bool, bool, int, float, Certify, bool]:
        """From which another process makes the same options."""
        return self.only_types, self.unsafe, self.step_limit, self.time_limit, self.certify, self.narrow_thaw

"""The choices in a translation beyond its level and its dialect."""

# build: interpreted

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Final


@dataclass(frozen=True)
class Style:
    """A program that `is_for_people` has the source as comments, terms laid out, and its definitions named.

    `renamed` takes a name in the source, or one that the program would have, to the one that it is to have.
    """

    is_for_people: bool = False
    is_library: bool = False
    has_proofs: bool = True
    prefix: str = ""
    renamed: Mapping[str, str] = field(default_factory=dict)

    @property
    def is_reusable(self) -> bool:
        """Whether names and operators are chosen for a programmer. Otherwise they stay as released."""
        return self.is_library or not self.has_proofs


FOR_ENGINES: Final = Style()

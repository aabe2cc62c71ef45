"""What a directive claims, as a value that nothing can change afterwards.

A verdict belongs to a claim's `key`, which is made of all of its parts. So a family that gets another mode or
other worlds makes another claim, and inherits no verdict.
"""

from __future__ import annotations

from enum import Enum
from typing import Final, TypeAlias, final

from lf.syntax.digests import digest
from lf.syntax.scope import Block, Symbol
from lf.syntax.statements import UNRESTRICTED, Form, Relation, Sign

Blocks: TypeAlias = tuple[Block, ...]


@final
class Mode:
    """A sign for every argument, implicit ones included. The `names` are only shown."""

    def __init__(self, signs: list[Sign], names: list[str]) -> None:
        self.signs: Final = tuple(signs)
        self.names: Final = tuple(names)
        self._text: Final[str] = "".join([sign.value for sign in signs])

    def positions(self, sign: Sign) -> list[int]:
        return [position for position in range(len(self.signs)) if self.signs[position] is sign]

    @property
    def is_functional(self) -> bool:
        """Whether each argument is an input or an output."""
        return UNRESTRICTED not in self.signs

    def __repr__(self) -> str:
        return f"({self._text})"


@final
class Worlds:
    """The contexts made of the `blocks`. `needed` says, for each block, which entries a proof may use."""

    def __init__(self, blocks: Blocks, needed: list[tuple[bool, ...]]) -> None:
        self.blocks: Final = blocks
        self.needed: Final = tuple(needed)
        marks = "".join(["1" if each else "0" for entries in needed for each in entries])
        self._text: Final[str] = digest([marks, *[each.fingerprint for each in blocks]]) if blocks else "()"

    def __repr__(self) -> str:
        return self._text


def whole_worlds(blocks: Blocks) -> Worlds:
    return Worlds(blocks, [(True,) * len(block.parameters) for block in blocks])


@final
class Measure:
    """An order over one family's arguments: the one at `position`, or a tuple of `parts`."""

    def __init__(self, form: Form, position: int, parts: list[Measure]) -> None:
        self.form: Final = form
        self.position: Final = position
        self.parts: Final = tuple(parts)

    def __repr__(self) -> str:
        return f"{self.form.value}({self.position}{''.join([f' {part}' for part in self.parts])})"


@final
class Reduction:
    def __init__(self, smaller: Measure, relation: Relation, larger: Measure) -> None:
        self.smaller: Final = smaller
        self.relation: Final = relation
        self.larger: Final = larger

    def __repr__(self) -> str:
        return f"{self.smaller}{self.relation.value}{self.larger}"


class Kind(Enum):
    TOTAL = "%total"  # all inputs have outputs, and a derivation
    THEOREM = "%theorem"  # all inputs have outputs
    REDUCES = "%reduces"
    UNIQUE = "%unique"


@final
class Claim:
    """Of one family. Only a %reduces has a `reduction`, and only it can lack a `mode`."""

    def __init__(
        self,
        kind: Kind,
        subject: Symbol,
        mode: Mode | None,
        worlds: Worlds | None,
        reduction: Reduction | None = None,
    ) -> None:
        self.kind: Final = kind
        self.subject: Final = subject
        self.mode: Final = mode
        self.worlds: Final = worlds
        self.reduction: Final = reduction
        self._key = self._keyed_as = ""

    @property
    def key(self) -> str:
        """It means the same to any process or later run."""
        fingerprint = self.subject.fingerprint  # a %theorem's family gets it only after its statement
        if not self._key or fingerprint != self._keyed_as:
            self._key = (
                f"{self.kind.value} {self.subject.identity} {self.reduction or self.mode} {self.worlds}"
            )
            self._keyed_as = fingerprint
        return self._key

    def __repr__(self) -> str:
        return self.key


class Outside(Exception):
    """No certificate was found. The message says why, in words that can follow "not certified:"."""

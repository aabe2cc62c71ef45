"""What was found, as plain data."""

from __future__ import annotations

from dataclasses import dataclass

_SHOWN_LENGTH = 240


@dataclass(frozen=True)
class Match:
    """A statement. Its `kind` is `family`, `theorem`, `rule`, `definition` or `directive`.

    A rule has a `family`. The `text` is on one line, as is the `part` of it that has the shape, if known.
    One that an instance has `copied` has its name there, with the place and the text of the original.
    """

    name: str
    kind: str
    family: str
    file: str
    line: int
    column: int
    text: str
    part: str
    rejected: bool
    copied: bool

    @property
    def place(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"

    def __str__(self) -> str:
        shown = _cut(self.text)
        line = f"{self.place}: {'(rejected) ' * self.rejected}{f'(as {self.name}) ' * self.copied}{shown}"
        return line if self.part in shown else f"{line}\n  {_cut(self.part)}"


@dataclass(frozen=True)
class Found:
    """The `matches`; the `theorems` and `definitions` that rest on the name; and what was `not_searched`.

    So many statements were `rejected`, and were searched as they are written. It is true if anything matches.
    """

    matches: tuple[Match, ...] = ()
    theorems: tuple[Match, ...] = ()
    definitions: tuple[Match, ...] = ()
    not_searched: tuple[str, ...] = ()
    rejected: int = 0

    def __bool__(self) -> bool:
        return bool(self.matches or self.theorems)

    @property
    def status(self) -> str:
        return "ok" if self else "incomplete" if self.not_searched else "none"

    def to_json(self) -> dict[str, object]:
        lists = {"matches": self.matches, "theorems": self.theorems, "definitions": self.definitions}
        return {
            "status": self.status,
            **{key: [dict(vars(each)) for each in matches] for key, matches in lists.items()},
            "not_searched": list(self.not_searched),
            "rejected": self.rejected,
        }

    def __str__(self) -> str:
        resting = [
            f"{it.place}: the {it.kind} {it.name} rests on it" for it in self.theorems + self.definitions
        ]
        return "\n".join([*map(str, self.matches), *resting])


def _cut(text: str) -> str:
    return text if len(text) <= _SHOWN_LENGTH else text[:_SHOWN_LENGTH] + " ..."

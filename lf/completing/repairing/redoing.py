"""Setting statements aside, so that the prover does them afresh, and putting its clauses in their places.

A comment holds the place of each meanwhile. One that the prover cannot replace is put back as it was.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

from lf.completing.repairing.changes import deletion, indentation, lemmas_before
from lf.completing.repairing.damage import Written
from lf.completing.session import edited
from lf.prove.edits import Edit
from lf.prove.write.lemmas import WORD
from lf.syntax.scope import Place
from lf.syntax.source import Source
from lf.syntax.tree import is_uppercase

_CLAUSE_START = re.compile(r"\n(?=\S)")
_BINDER = re.compile(r"\[[^\[\]]*\]")
_TOKEN = re.compile(rf"[()]|{WORD.pattern}")


@dataclass(frozen=True, eq=False)
class Aside:
    """`marker` stands for the clause; or, after a `_`, for the body of the definition."""

    written: Written
    marker: str

    @property
    def text(self) -> str:
        body = self.written.body
        return self.written.text if body is None else self.written.text[body[0] : body[1]]

    def place_in(self, sources: list[Source]) -> Place:
        source = next(each for each in sources if self.marker in each.text)
        start = source.text.index(self.marker)
        return Place(source, start, start + len(self.marker))

    def likeness(self, clause: str) -> int:
        """How many of its inputs have the same rule in that clause of the prover's; -1 if one has another."""
        tops, rules = _tops(clause), self.written.rules
        others = [tops[at] for at, rule in rules.items() if tops[at : at + 1] not in ([], [rule])]
        return len(rules) - len(others) if all(map(is_uppercase, others)) else -1

    def fits(self, clause: str) -> bool:
        return self.likeness(clause) >= min(len(self.written.rules), 1)


def _tops(clause: str) -> list[str]:
    """The first name in each argument of the conclusion."""
    tops: list[str] = []
    depth, is_due = 0, False
    for token in _TOKEN.findall(_BINDER.sub(" ", clause.partition(" : ")[2].partition("<-")[0])):
        if token in "()":
            is_due, depth = token == "(" and (is_due or not depth), depth + (1 if token == "(" else -1)
        elif is_due or not depth:
            tops.append(token)
            is_due = False
    return tops[1:]


def set_aside(sources: list[Source], statements: list[Written]) -> tuple[list[Edit], list[Aside]]:
    markers = (f"%{{ set aside {number} }}%" for number in count())
    unused = (each for each in markers if not any(each in source.text for source in sources))
    asides = [Aside(each, next(unused)) for each in statements]
    edits = []
    for aside in asides:
        place, body = aside.written.place, aside.written.body
        if body is None:
            edits.append(Edit(place.source, place.start, place.end, aside.marker))
        else:
            edits.append(Edit(place.source, place.start + body[0], place.start + body[1], f"_{aside.marker}"))
    return edits, asides


def put_back(sources: list[Source], asides: list[Aside]) -> list[Source]:
    edits = []
    for aside in asides:
        place = aside.place_in(sources)
        has_hole = aside.written.body is not None and place.source.text[place.start - 1] == "_"
        edits.append(Edit(place.source, place.start - has_hole, place.end, aside.text))
    return [edited(each, edits) for each in sources]


def cleared(sources: list[Source], asides: list[Aside]) -> list[Source]:
    """Without the markers that are left. One at a time, as several may share a line."""
    for aside in asides:
        if any(aside.marker in each.text for each in sources):
            place = aside.place_in(sources)
            is_clause = aside.written.body is None
            edit = deletion(place) if is_clause else Edit(place.source, place.start, place.end, "")
            sources = [edited(each, [edit]) for each in sources]
    return sources


@dataclass(frozen=True)
class Insertion:
    """What the prover has written for a theorem: any lemmas, and in the last paragraph its clauses."""

    file: str
    text: str

    @property
    def lemmas(self) -> list[str]:
        return self.text.strip("\n").split("\n\n")[:-1]

    @property
    def clauses(self) -> list[str]:
        return _CLAUSE_START.split(self.text.strip("\n").split("\n\n")[-1])

    def replaced(self, sources: list[Source], text: str) -> list[Source]:
        """The prover inserts it after every marker of its theorem, so the last such text is the one."""
        for number, source in reversed(list(enumerate(sources))):
            if source.name == self.file and (start := source.text.rfind(self.text)) >= 0:
                new = edited(source, [Edit(source, start, start + len(self.text), text)])
                return [*sources[:number], new, *sources[number + 1 :]]
        return sources


def moved(sources: list[Source], insertion: Insertion, asides: list[Aside]) -> list[Source]:
    """Each new clause takes the place and the name of the old one that it is most like."""
    homes = dict(_homes(insertion.clauses, asides))
    if not homes:
        return sources
    rest = "".join(f"{each}\n" for each in insertion.clauses if each not in homes)
    sources = insertion.replaced(sources, rest)
    names = {each.partition(" ")[0] for each in insertion.clauses}
    used = [each for each in asides if each in homes.values()]
    edits = [lemmas_before(used[0].place_in(sources), insertion.lemmas)] if insertion.lemmas else []
    for aside in used:
        place = aside.place_in(sources)
        first, *others = [clause for clause, home in homes.items() if home is aside]
        label = aside.written.label
        if not others and label not in names:
            first = f"{label} {first.partition(' ')[2]}"
        text = "\n".join([first, *others])
        edits.append(
            Edit(place.source, place.start, place.end, text.replace("\n", "\n" + indentation(place)))
        )
    return [edited(each, edits) for each in sources]


def _homes(clauses: list[str], asides: list[Aside]) -> Iterator[tuple[str, Aside]]:
    taken: set[Aside] = set()
    for clause in clauses:
        words = set(WORD.findall(clause))
        fitting = [each for each in asides if each.fits(clause)]
        if fitting:
            best = max(
                fitting,
                key=lambda it: (
                    it.likeness(clause),
                    it not in taken,
                    len(words & set(WORD.findall(it.text))),
                ),
            )
            taken.add(best)
            yield clause, best

"""The order under which a goal may call the statements above it."""

from __future__ import annotations

from typing import final

from lf.meta.claims import Measure
from lf.prove.terms.library import Lemma, Library
from lf.syntax.statements import Form


@final
class Order:
    """The `lemmas` are proved together, each with its measure. One that `is_open` grows with each split."""

    def __init__(self, lemmas: list[Lemma], measures: list[Measure], is_open: bool) -> None:
        self.lemmas = lemmas
        self.measures = measures
        self.is_open = is_open

    def positions(self, lemma: Lemma) -> list[int]:
        """The arguments that it is on."""
        return ordered_positions(self.measures[self.lemmas.index(lemma)]) if lemma in self.lemmas else []

    def then(self, position: int) -> Order:
        """Of one lemma: the order that goes on to another argument where this one ties."""
        return Order(self.lemmas, [lexicographic([*self.positions(self.lemmas[0]), position])], True)


def declared_order(library: Library, theorem: Lemma) -> Order:
    lemmas: list[Lemma] = []
    measures: list[Measure] = []
    termination = theorem.family.termination
    for family in () if termination is None else termination.group:
        if family.termination is not None and family.worlds is not None:
            lemmas.append(library.lemma(family))
            measures.append(family.termination.measure)
    return Order(lemmas, measures, False)


def lexicographic(positions: list[int]) -> Measure:
    parts = [Measure(Form.ARGUMENT, each, []) for each in positions]
    return parts[0] if len(parts) == 1 else Measure(Form.LEXICOGRAPHIC, 0, parts)


def ordered_positions(measure: Measure) -> list[int]:
    if measure.form is Form.ARGUMENT:
        return [measure.position]
    return [position for part in measure.parts for position in ordered_positions(part)]

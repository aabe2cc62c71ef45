"""Which actions make sense at a place. It needs no checker, as clients ask at every move of the cursor."""

from __future__ import annotations

from dataclasses import dataclass

from lf.editor.lsp.findings import Finding
from lf.editor.lsp.navigation import Cursor, Development
from lf.editor.lsp.proofs.orders import Action, Order
from lf.outlining.outline import OBJECT, Entry
from lf.outlining.words import Role, words_of

_MOST_CASES = 8
_TITLE_WIDTH = 70
_CODES_OF_A_CHANGE = frozenset(
    """undeclared type-mismatch ambiguous unsolved-equations circular-type not-ground world-violation
    no-decrease no-reduction missing-cases missing-outputs output-not-free""".split()
)


@dataclass(frozen=True)
class Offer:
    title: str
    order: Order
    finding: Finding | None = None


def offers_at(development: Development, findings: list[Finding], start: int, end: int) -> list[Offer]:
    """For a selection of the development's own source, given the findings about that."""
    statement = development.outline(development.source).statement_at(start)
    if statement is None:
        return []
    here = [each for each in findings if statement.start <= each.start < statement.end]
    holes = [each for each in here if each.goal]
    offers = [
        Offer("Fill this hole", Order(Action.FILL, each.file, max(start, each.start)), each)
        for each in holes
        if each.start <= end and start <= each.end
    ][:1]
    for first in holes[:1]:
        if first.code != "hole":
            offers.append(Offer("Prove this case", Order(Action.CASE, first.file, statement.start), first))
        offers.append(Offer("Prove this theorem", Order(Action.THEOREM, first.file, statement.start), first))
    missing = [each for each in here if each.code == "missing-cases" and statement.keyword == "%total"]
    for first in missing[:1]:
        offers.append(Offer("Prove this theorem", Order(Action.THEOREM, first.file, statement.start), first))
        for number, case in enumerate(first.cases[:_MOST_CASES]):
            order = Order(Action.CASE, first.file, statement.start, number)
            offers.append(Offer(f"Prove this case: {_summary(case)}", order, first))
    for first in [each for each in [*holes, *missing] if each.code != "hole"][:1]:
        order = Order(Action.EXPLAIN, first.file, statement.start)
        offers.append(Offer("Explain what stops this proof", order, first))
    offers += _repairs(development, statement, [each for each in here if each.severity == "error"])
    cursor = development.cursor(start)
    if cursor is not None and _may_split(development, cursor):
        order = Order(Action.SPLIT, development.source.name, cursor.word.start)
        offers.append(Offer(f"Split this variable: {cursor.word.text}", order))
    return offers


def _repairs(development: Development, statement: Entry, errors: list[Finding]) -> list[Offer]:
    """At an error that a change of the rules can cause; and at a %total with none, a new proof."""
    file = development.source.name
    if statement.keyword == "%total" and not errors:
        return [Offer("Redo this proof", Order(Action.REDO, file, statement.start))]
    caused = [each for each in errors if each.code in _CODES_OF_A_CHANGE]
    is_object = [each.sort for each in statement.declared] == [OBJECT]
    if not caused or not (is_object or statement.keyword in ("%total", "%block")):
        return []
    outlines = [development.outline(each) for each in development.sources]
    if not any(entry.keyword == "%total" for each in outlines for entry in each.statements):
        return []
    return [
        Offer("Repair this proof", Order(Action.REPAIR, file, statement.start), caused[0]),
        Offer("Repair all proofs", Order(Action.REPAIR_ALL, file, statement.start), caused[0]),
    ]


def _summary(case: str) -> str:
    text = " ".join(case.split()).partition(" : ")[2].removesuffix(".") or case
    return text if len(text) <= _TITLE_WIDTH else text[: _TITLE_WIDTH - 3] + "..."


def _may_split(development: Development, cursor: Cursor) -> bool:
    """Whether the word is a free variable or a `_`, in a clause that names a family with a mode."""
    word, statement = cursor.word, cursor.statement
    if word.text != "_" and not (word.role is Role.NAME and cursor.names.is_variable(word)):
        return False
    if statement.keyword or [each.sort for each in statement.declared] != [OBJECT]:
        return False
    named = {declared.name for each in cursor.words if (declared := cursor.names.constant(each.text))}
    return any(
        _gives_mode(source.text, entry, named)
        for source in development.sources
        for entry in development.outline(source).statements
        if entry.keyword in ("%mode", "%theorem")
    )


def _gives_mode(text: str, entry: Entry, names: set[str]) -> bool:
    return any(name in text[entry.start : entry.end] for name in names) and any(
        word.text in names for word in words_of(text, entry)
    )

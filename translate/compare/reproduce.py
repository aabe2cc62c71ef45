"""For a disagreement, the judgement with only what it needs, as an input for each checker."""

from __future__ import annotations

from typing import Final

from lf.elaborate.walks import constants_used_by
from lf.export.listing import MAX_DECLARATION_LENGTH, declaration_text
from lf.kernel.constants import Constant
from lf.kernel.terms import LimitExceeded
from lf.syntax.printer import Detail, Implicits, Printer, Reader
from lf.syntax.scope import Scope, Symbol
from translate.compare.comparison import Comparison, Row
from translate.compare.judges import DISAGREE, JUDGE_NAMES
from translate.compare.provenance import Provenance
from translate.encode.definitions import Entry
from translate.encode.listing import Part
from translate.encode.names import comment_text

MAX_REPRODUCED: Final = 5


def reproductions(comparisons: list[Comparison], run: Provenance) -> dict[str, str]:
    """The files for the smallest disagreements, by name."""
    found = [(each, row) for each in comparisons for row in each.rows if row.outcome == DISAGREE]
    files: dict[str, str] = {}
    for count, (comparison, row) in enumerate(
        sorted(found, key=lambda pair: pair[1].size)[:MAX_REPRODUCED], 1
    ):
        files |= _files(comparison, row, f"disagreement{count}", run)
    return files


def _files(comparison: Comparison, row: Row, name: str, run: Provenance) -> dict[str, str]:
    verdicts = ", ".join(f"{JUDGE_NAMES[judge]}: {ruling.verdict}" for judge, ruling in row.rulings.items())
    subject = comment_text(f"{row.name} ({row.change})" if row.change else row.name)
    heading = (
        f"% The {row.judgement} of {subject}, at the level {comparison.settings.level}.\n% {verdicts}.\n"
        f"% Found with the seed {run.seed} by {comment_text(run.software)}:\n"
        f"% {comment_text(run.command)}\n\n"
    )
    constant = row.entry.constant
    if row.change:
        judged = Constant(constant.name, row.classifier, row.body)
    else:
        judged = Constant(
            constant.name, constant.classifier, None if row.body is None else constant.definition
        )
    needed = _needed(comparison.signature.entries, judged)
    files = {f"{name}.elf": heading + _twelf(needed, row.entry, judged)}
    for judge, translation in comparison.translations.items():
        rules = translation.rules([translation.sections[entry.number - 1] for entry in needed])
        main = Part(heading, "", f"{comparison.goal(judge, row)}\nmain :- checks {row.number}.\n")
        program = rules.extended([main])
        if program.dialect.is_teyjus:
            files |= program.teyjus_files(f"{name}_teyjus")
        else:
            files[name + (".elpi" if program.dialect.is_elpi else ".mod")] = program.text(name)
    return files


def _needed(entries: list[Entry], judged: Constant) -> list[Entry]:
    """The entries that a constant mentions, and all that those mention."""
    found = constants_used_by(judged)
    for entry in reversed(entries):
        if entry.constant in found:
            found |= constants_used_by(entry.constant)
    return [entry for entry in entries if entry.constant in found]


def _twelf(needed: list[Entry], last: Entry, judged: Constant) -> str:
    """Explicit declarations under distinct names, the judged one last."""
    scope = Scope()
    lines: list[str] = []
    declared = [(entry, entry.constant) for entry in needed if entry.number < last.number]
    for entry, constant in [*declared, (last, judged)]:
        name = entry.symbol.name
        while scope.knows(name):
            name += f"#{entry.number}"
        symbol = Symbol(name, "%abbrev", 0, entry.symbol.place)
        scope.attach(symbol, constant)
        printer = Printer(scope, Implicits.SHOWN, reader=Reader.PARSER, length=MAX_DECLARATION_LENGTH)
        printer.detail = Detail.BINDER_TYPES
        try:
            lines.append(declaration_text(symbol, printer, 0) + "\n")
        except LimitExceeded as limit:
            lines.append(f"% Cannot write {comment_text(name)}: {limit}.\n")
        scope.declare(symbol)
    return "".join(lines)

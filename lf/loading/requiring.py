"""The demand that a name be that of a certified theorem."""

# build: interpreted

from __future__ import annotations

from lf.loading.diagnostics import Diagnostic
from lf.loading.report import Report, not_certified
from lf.loading.standing import Status
from lf.syntax.outline import declaring, statement_tokens
from lf.syntax.reads import with_reads
from lf.syntax.scope import Place
from lf.syntax.source import Source
from lf.syntax.spelling import did_you_mean


def unmet(names: list[str], report: Report, sources: list[Source]) -> list[Diagnostic]:
    """A name counts by its last meaning, so an earlier theorem cannot stand in for a later one."""
    faults: list[Diagnostic] = []
    for name in dict.fromkeys(names):
        theorems = [each for each in report.theorems if each.name == name and not each.is_shadowed]
        faults += [not_certified(each) for each in theorems if each.status is not Status.CERTIFIED]
        if not theorems:
            place = _last_declaration(name, sources)
            message = f"the theorem `{name}` is required, but {_lack(name, report, place is not None)}"
            place = place or Place(sources[-1] if sources else Source("", ""), 0, 0)
            faults.append(
                Diagnostic("error", "meta", "required", message, place.source, place.start, place.end)
            )
    return faults


def _lack(name: str, report: Report, is_written: bool) -> str:
    if any(each.name == name for each in report.theorems):
        return "its name is declared again, and only the earlier family has a %total"
    if any(each == name for each, _ in report.constants):
        return "it has no %total"
    if any(f".{each.name}".endswith(f".{name}") for each in report.in_signatures):
        last = name.rpartition(".")[2]
        copies = [f"`{each.name}`" for each in report.theorems if each.name.endswith(f".{last}")]
        such = f", such as {copies[0]}," if copies else ""
        return f"it is in a signature\nOnly the theorem of an instance{such} can be certified."
    if is_written:
        return "no constant of that name was accepted"
    return "no theorem has that name" + did_you_mean(name, [each.name for each in report.theorems])


def _last_declaration(name: str, sources: list[Source]) -> Place | None:
    """From the text, as a report that comes from the cache has no places for its constants."""
    for source in reversed(with_reads(sources)):
        tokens = statement_tokens(source.text, 0, len(source.text)) if name in source.text else []
        ends = [number + 1 for number, token in enumerate(tokens) if token.word == "."]
        for start, end in reversed(list(zip([0, *ends], ends, strict=False))):
            statement = tokens[start:end]
            for token in [statement[number] for number in declaring(statement)]:
                if token.word == name:
                    return Place(source, token.start, token.end)
    return None

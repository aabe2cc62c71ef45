"""Experiments as one flat table, for a data frame or a spreadsheet."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator
from typing import Final, TypeAlias

from lf.loading.diagnostics import printable
from translate.compare.comparison import Row
from translate.compare.experiment import FORMAT, Findings
from translate.compare.forms import FORMS, Measured
from translate.compare.query_runs import AskedQuery
from translate.compare.table import shortened
from translate.compare.timing import Timing
from translate.encode.program import LEVELS

Record: TypeAlias = dict[str, object]

_FIRST: Final = "id signature name file line level kind judgement mutant change outcome size".split()
_LAST: Final = "format seed repeat clock versions platform sha256 command other_inputs".split()
_OTHER_FORMS: Final = [form for form in FORMS if form not in LEVELS]
_MONTH: Final = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
# What a spreadsheet would take for a formula, an error, a truth value, a number or a date.
_NOT_TEXT: Final = re.compile(
    rf"[-=+@#'\s].*|true|false|[$€£(.]*\d(?:[\W\d]|e|[ap]m|{_MONTH})*|(?:{_MONTH})[a-z]*[-/]?\d[-/\d]*",
    re.IGNORECASE | re.DOTALL,
)


def records_of(experiments: list[Findings]) -> list[Record]:
    """All have the same keys. With several experiments, an id starts with the number of its own."""
    records: list[Record] = []
    for number, findings in enumerate(experiments, 1):
        prefix = f"s{number}-" * (len(experiments) > 1)
        records += [each | {"id": f"{prefix}{each['id']}"} for each in _records(findings)]
    found = dict.fromkeys(key for each in records for key in each)
    columns = [*_FIRST, *(key for key in found if key not in _FIRST and key not in _LAST), *_LAST]
    return [{key: each.get(key) for key in columns} for each in records]


def csv_text(records: list[Record]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(records[0] if records else [*_FIRST, *_LAST])
    writer.writerows(map(_cell, each.values()) for each in records)
    return text.getvalue()


def _cell(value: object) -> object:
    """An apostrophe keeps text as text. A first apostrophe gets one too, so it can be taken off again."""
    if isinstance(value, list):
        return value[0] if len(value) == 1 else " ".join(map(repr, value))
    if not isinstance(value, str):
        return value
    return "'" * bool(_NOT_TEXT.fullmatch(value)) + printable(value)


def _records(findings: Findings) -> list[Record]:
    records = [*_judgements(findings), *map(_query, findings.queries)]
    run = findings.provenance
    about_run: Record = {"signature": findings.name, "format": FORMAT, "seed": run.seed, "repeat": run.repeat}
    about_run |= {"clock": run.clock, "versions": run.software, "platform": run.platform}
    for record in records:
        record |= about_run | {"sha256": run.inputs.get(str(record["file"]))}
    if records:  # these can be long, so only the first row has them
        named = {record["file"] for record in records}
        others = [f"sha256:{its} {file}" for file, its in run.inputs.items() if file not in named]
        records[0] |= {"command": run.command, "other_inputs": "; ".join(others)}
    return records


def _judgements(findings: Findings) -> Iterator[Record]:
    measured = {each.row.key: each for each in findings.measured} if findings.plan.measure else {}
    for comparison in findings.comparisons:
        trusted: Record = {}
        for base in findings.bases:
            if base.name == comparison.settings.level or base.name not in LEVELS:
                prefix = "" if base.name in LEVELS else f"{base.name.lower()}_"
                trusted |= {
                    f"{prefix}checker_lines": base.checker_lines,
                    f"{prefix}logic_lines": base.logic_lines,
                }
        for row in comparison.rows:
            yield _judgement(row) | (_other_forms(measured[row.key]) if row.key in measured else {}) | trusted


def _judgement(row: Row) -> Record:
    file, line, _ = row.place
    record: Record = {"id": row.id, "name": row.name, "file": file, "line": line, "level": row.level}
    record |= {"kind": row.kind, "judgement": row.judgement, "mutant": bool(row.change), "change": row.change}
    record |= {"outcome": row.outcome, "size": row.size}
    for judge, timing in row.timings.items():
        ruling = row.rulings[judge]
        record |= {judge: ruling.verdict, **_times(judge, timing), f"{judge}_note": ruling.note}
    return record


def _other_forms(measured: Measured) -> Record:
    """The kernel's time for explicit LF is the row's own."""
    record: Record = {}
    for form in (form for form in _OTHER_FORMS if form in measured.forms):
        figures = measured.forms[form]
        record[f"{form}_size"] = figures.size
        for judge, verdict in figures.verdicts.items() if form != "explicit" else ():
            record[f"{form}_{judge}"] = verdict
            record |= _times(f"{form}_{judge}", figures.accepted[judge]) if judge in figures.accepted else {}
    return record


def _query(asked: AskedQuery) -> Record:
    row, (file, line, _) = asked.row, asked.place
    record: Record = {
        "id": asked.id,
        "name": row.query.text,
        "file": file,
        "line": line,
        "level": asked.level,
    }
    record |= {"kind": "query", "mutant": False, "outcome": row.outcome, "lf_note": row.query.left_out}
    for judge, side in row.sides.items():
        outcome, reason = (None, side.stopped) if judge == "lf" else row.against(judge)
        record |= {judge: outcome, **_times(judge, asked.timings[judge]), f"{judge}_note": reason}
        answers = " | ".join(shortened(each.text) for each in side.found)
        record |= {
            f"{judge}_found": len(side.found),
            f"{judge}_steps": side.steps,
            f"{judge}_answers": answers,
        }
    return record


def _times(prefix: str, timing: Timing) -> Record:
    figures = {
        "seconds": timing.median,
        "min": min(timing.runs),
        "max": max(timing.runs),
        "runs": timing.runs,
    }
    return {f"{prefix}_{name}": figure for name, figure in figures.items()}

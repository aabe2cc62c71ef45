"""A brief search for counterexamples to the theorems of some files, for which nobody has asked."""

from __future__ import annotations

from collections.abc import Iterator

from lf.editor.lsp.findings import Finding
from lf.loading.pipeline import Pipeline
from lf.outlining.outline import Outline
from lf.syntax.scope import Place
from lf.syntax.source import Source
from lf.testing.running import Settings, run_tests
from lf.testing.subjects import Subject, subjects_of

# A true theorem uses all of the steps, and most false ones a fifth. The time allows for a busy machine.
_BRIEFLY = Settings(time_limit=5.0, step_limit=100_000)


def false_theorems(pipeline: Pipeline, names: list[str]) -> Iterator[Finding]:
    """Of a whole load. The files are taken in the order of their `names`, and each from its end."""
    pipeline.finish()
    subjects = [each for each in subjects_of(pipeline) if _place(each).source.name in names]
    subjects.sort(key=lambda each: (names.index(_place(each).source.name), -_place(each).start))
    outlines: dict[Source, Outline] = {}
    for subject, tested in zip(subjects, run_tests(pipeline, subjects, _BRIEFLY), strict=True):
        if tested.verdict == "false":
            place = _place(subject)
            if place.source not in outlines:
                outlines[place.source] = Outline(place.source)
            statement = outlines[place.source].statement_at(place.start)
            word = statement.declared[0] if statement and statement.declared else place
            claim = f"`%unique {subject.name}`" if subject.is_unique else f"`{subject.name}`"
            message = "\n".join([f"{claim} is false:", *tested.details()])
            yield Finding("warning", "false-theorem", message, place.source.name, word.start, word.end)


def _place(subject: Subject) -> Place:
    return subject.family.symbol.place

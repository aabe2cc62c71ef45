"""Splitting the variable at a cursor."""

from __future__ import annotations

from dataclasses import dataclass, field

from lf.completing.extracting import extracted
from lf.completing.repairing.changes import edits_between, indentation
from lf.completing.repairing.damage import used_names
from lf.completing.repairing.repairer import Repairer
from lf.completing.repairing.workbench import Workbench
from lf.completing.session import Cursor, Session, edited
from lf.completing.survey import Survey
from lf.kernel.terms import LimitExceeded
from lf.prove.edits import Edit
from lf.prove.landmarks import Landmarks
from lf.prove.write.clauses import Names
from lf.prove.write.dividing import divided
from lf.prove.write.trial import Trial
from lf.syntax.scope import Place, Symbol
from lf.syntax.source import Source


@dataclass(frozen=True)
class Division:
    """`remark` says why there are no edits, or what else they do."""

    edits: list[Edit] = field(default_factory=list)
    remark: str = ""


_NONE = Division([], "This is neither part of an input nor returned by a premise, or it cannot be split.")


def split_variable(session: Session, sources: list[Source], cursor: Cursor) -> Division:
    """For an input, a copy of the clause for each case. For what a premise returns, a lemma with those.

    The session must tolerate errors.
    """
    pipeline = session.replay()
    env = pipeline.loader.theory.env
    clause: Symbol | None = None
    # Parameters are cases too, so the load goes on to the family's %worlds.
    for step in pipeline.all_steps(sources):
        if cursor.is_in(step.place) and step.declared:
            clause = step.declared[0].symbol
        if clause is not None and env.family(clause).worlds is not None:
            break
    if clause is None or clause.is_family or clause.is_defined:
        return _NONE
    env.begin()
    landmarks = Landmarks(env, sources)
    names = Names(landmarks.is_unused, set(), any(map(str.isalnum, clause.name)))
    try:
        with Trial(env, pipeline.profiles) as trial:
            edits = divided(trial, clause, cursor.offset, names)
            if not edits:
                edits = extracted(Workbench(pipeline, landmarks, trial), clause, cursor.offset, names)
                return Division(edits) if edits else _NONE
    except LimitExceeded:
        return _NONE
    if names.of_clauses and _is_used_later(clause, sources):
        return _keeping_uses(session, sources, clause, edits[0])
    return Division(edits)


def _is_used_later(clause: Symbol, sources: list[Source]) -> bool:
    place = clause.place
    later = [Place(each, 0, len(each.text)) for each in sources[sources.index(place.source) + 1 :]]
    rest = Place(place.source, place.start, len(place.source.text))
    return any(clause.name in used_names(each) for each in [rest, *later])


def _keeping_uses(session: Session, sources: list[Source], rule: Symbol, edit: Edit) -> Division:
    """Each use becomes one of the cases, or a clause for each. If one needs the whole rule, that stays."""
    before, place = session.survey(sources), rule.place
    whole = Edit(place.source, place.start, place.start, f"{edit.text}\n{indentation(place)}")
    remark = f"`{rule.name}` stays, after its cases, as later text needs all of it."
    for first, said in ((edit, ""), (whole, remark)):
        repairer = Repairer(session, session.survey([edited(each, [first]) for each in sources]), frozenset())
        repairer.mend_since(before)
        if _faults(repairer.now) <= _faults(before):
            return Division(edits_between(sources, repairer.now.sources), said)
    return Division([], f"`{rule.name}` was not split, as later text that uses it would no longer check.")


def _faults(survey: Survey) -> int:
    """A clause with a hole is split into several, which is no new fault."""
    return len(survey.errors) + len(survey.tasks) + survey.report.passed_over

"""Splitting the variable at a cursor."""

from __future__ import annotations

from lf.completing.session import Cursor
from lf.completing.survey import replay
from lf.incremental.memo import Memo
from lf.kernel.terms import LimitExceeded
from lf.loading.options import Options
from lf.prove.edits import Edit
from lf.prove.landmarks import Landmarks
from lf.prove.write.clauses import Names
from lf.prove.write.dividing import divided
from lf.prove.write.trial import Trial
from lf.syntax.scope import Symbol
from lf.syntax.source import Source


def split_variable(
    sources: list[Source], options: Options, cursor: Cursor, memo: Memo | None = None
) -> list[Edit]:
    """The edit that copies the clause at the cursor for each case of the variable there, if it can."""
    pipeline = replay(options, memo or Memo())
    env = pipeline.loader.theory.env
    clause: Symbol | None = None
    # Parameters are cases too, so the load goes on to the family's %worlds.
    for step in pipeline.all_steps(sources):
        if cursor.is_in(step.place) and step.declared:
            clause = step.declared[0].symbol
        if clause is not None and env.family(clause).worlds is not None:
            break
    if clause is None or clause.is_family or clause.is_defined:
        return []
    env.begin()
    names = Names(Landmarks(env, sources).is_unused, set(), True)
    try:
        with Trial(env, pipeline.profiles) as trial:
            return divided(trial, clause, cursor.offset, names)
    except LimitExceeded:
        return []

"""Carries out an order, in a process of its own."""

from __future__ import annotations

from dataclasses import replace

from lf.advice.remedies import LANGUAGE_SERVER, with_remedies
from lf.completing.dividing import split_variable
from lf.completing.session import Cursor, Result, Selection, Session
from lf.completing.survey import Task, survey
from lf.completing.verdicts import Ending, verdict_on, verdicts_on
from lf.editor.lsp.proofs.orders import Action, Change, Order, Reply
from lf.incremental.memo import Memo
from lf.loading.options import Certify, Options
from lf.prove.budget import Budget
from lf.prove.edits import Edit
from lf.syntax.source import Source

SECONDS = 20.0


def carry_out(order: Order, sources: list[Source], options: Options, memo: Memo) -> Reply:
    cursor = Cursor(order.file, order.offset, order.case)
    if order.action is Action.SPLIT:
        edits = split_variable(sources, options, cursor, memo)
        return Reply(_changes(edits), "" if edits else "This is no part of an input, or it cannot be split.")
    selection = Selection(cursor=cursor)
    task = next((each for each in survey(sources, options, memo).tasks if selection.includes(each)), None)
    if task is None:
        return Reply(
            [], "Nothing is left to prove here. A theorem needs its %mode, %worlds and %total first."
        )
    if order.action is Action.THEOREM:
        selection = Selection(cursor=replace(cursor, file=task.place.source.name, offset=task.place.start))
    # A session always certifies, so it cannot reuse checks that did not.
    session = Session(options, lambda: Budget(SECONDS), Memo() if options.certify is Certify.NO else memo)
    result = session.complete(_up_to(task, sources), selection)
    return Reply(_changes(result.edits), _remark(order, task, result))


def _up_to(task: Task, sources: list[Source]) -> list[Source]:
    """What comes later, which may well be broken while it is being written, has no bearing on the proof."""
    last = task.place.source
    return [*sources[: sources.index(last)], Source(last.name, last.text[: task.place.end])]


def _changes(edits: list[Edit]) -> list[Change]:
    return [Change(each.source.name, each.start, each.end, each.text) for each in edits]


def _remark(order: Order, task: Task, result: Result) -> str:
    for error in result.before.errors[:1]:
        headline = with_remedies(error.message, LANGUAGE_SERVER).partition("\n")[0]
        return f"An error must be mended first: {error.source.place(error.start)}: {headline}"
    *refuted, verdict = verdicts_on(result) or [verdict_on(result, task)]
    if verdict.ending is Ending.FALSE:
        remark = f"`{task.name}` is false:\n{verdict.detail}"
    elif not result.edits:
        remark = f"No proof was found for this part of `{task.name}`."
    elif result.left_of(task) is not None:
        remark = f"Only some cases of `{task.name}` were proved." if order.action is Action.THEOREM else ""
    else:
        remark = "" if verdict.ending in (Ending.PROVED, Ending.COMPLETE) else str(verdict)
    return "\n".join(filter(None, [remark, *map(str, refuted)]))

"""Carries out an order, in a process of its own."""

from __future__ import annotations

from dataclasses import replace

from lf.advice.remedies import LANGUAGE_SERVER, with_remedies
from lf.completing.dividing import split_variable
from lf.completing.repairing.changes import Deed, edits_between
from lf.completing.repairing.damage import assess
from lf.completing.request import Request, respond
from lf.completing.session import Cursor, Result, Selection, Session
from lf.completing.survey import Task, survey
from lf.completing.verdicts import Ending, verdict_on, verdicts_on
from lf.editor.lsp.proofs.orders import Action, Change, Order, Reply
from lf.incremental.memo import Memo
from lf.loading.diagnostics import Diagnostic
from lf.loading.options import Certify, Options
from lf.outlining.outline import Outline
from lf.prove.budget import Budget
from lf.prove.edits import Edit
from lf.syntax.reads import with_own_reads
from lf.syntax.source import Source
from lf.usage import UsageError

SECONDS = 20.0


def carry_out(order: Order, sources: list[Source], options: Options, memo: Memo) -> Reply:
    cursor = Cursor(order.file, order.offset, order.case)
    # A session always certifies, so it cannot reuse checks that did not.
    certified = Memo() if options.certify is Certify.NO else memo
    if order.action is Action.SPLIT:
        division = split_variable(Session(options, _budget, certified, None, True), sources, cursor)
        return Reply(_changes(division.edits), division.remark)
    if order.action in (Action.REPAIR, Action.REPAIR_ALL, Action.REDO):
        return _repair(order, cursor, sources, options, certified)
    selection = Selection(cursor=cursor)
    task = next((each for each in survey(sources, options, memo).tasks if selection.includes(each)), None)
    if task is None:
        return Reply(
            [], "Nothing is left to prove here. A theorem needs its %mode, %worlds and %total first."
        )
    if order.action is Action.THEOREM:
        selection = Selection(cursor=replace(cursor, file=task.place.source.name, offset=task.place.start))
    if order.action is Action.EXPLAIN:
        return _explain(task, _up_to(task, sources), options, certified)
    session = Session(options, _budget, certified)
    result = session.complete(_up_to(task, sources), selection)
    return Reply(_changes(result.edits), _remark(order, task, result))


def _budget() -> Budget:
    return Budget(SECONDS)


def _explain(task: Task, sources: list[Source], options: Options, memo: Memo) -> Reply:
    response = respond(sources, options, _budget, Request([task.name], explains=True), None, memo)
    if response.is_refused:
        return Reply([], _comes_first(response.errors[0]))
    if response.is_settled:
        return Reply([], f'Nothing stops it: "Prove this theorem" finds a proof of `{task.name}`.')
    return Reply([], "\n".join(map(str, [*response.verdicts, *response.explanations.values()])))


def _repair(order: Order, cursor: Cursor, sources: list[Source], options: Options, memo: Memo) -> Reply:
    session = Session(options, _budget, memo, None, True)
    surveyed = session.survey(sources)
    names = [each.name for each in surveyed.tasks + surveyed.complete if cursor.is_in(each.place)]
    if order.action is Action.REDO:
        request = Request(redo=names)
    else:
        names += [each.name for each in assess(session.replay(), surveyed).broken if cursor.is_in(each.place)]
        request = Request(names if order.action is Action.REPAIR else [], repairs=True)
    if not names and order.action is not Action.REPAIR_ALL:
        return Reply([], "This is no proof, or it rests on a statement with an error.")
    try:
        response = respond(sources, options, _budget, request, None, memo)
    except UsageError as error:
        return Reply([], str(error))
    if response.is_refused:
        return Reply([], _comes_first(response.errors[0]))
    edits = edits_between(sources, response.result.after.sources)
    unsettled = [each for each in response.verdicts if not each.is_settled]
    remarks = [str(each) for each in response.repairs if each.deed in (Deed.COPIED, Deed.LEFT)]
    remark = "\n".join([*remarks, *map(str, unsettled)])
    return Reply(_changes(edits), remark or ("" if edits else "Nothing was found to change."))


def _comes_first(error: Diagnostic) -> str:
    headline = error.message.partition("\n")[0]
    return f"An error must be mended first: {error.source.place(error.start)}: {headline}"


def _up_to(task: Task, sources: list[Source]) -> list[Source]:
    """What comes later, which may well be broken while it is being written, has no bearing on the proof."""
    last = task.place.source
    if any(last in each.reads.values() for each in sources[: sources.index(last)]):
        return sources  # it is loaded in the midst of its reader
    statement = Outline(last).statement_at(task.place.start)
    text = last.text[: task.place.end]
    while statement is not None and (statement := statement.parent) is not None:
        text += "\n}."
    cut = Source(last.name, text)
    cut.reads = last.reads
    return with_own_reads([*sources[: sources.index(last)], cut])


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

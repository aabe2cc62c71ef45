"""Carrying out a signature's directive at an instance, as if a user had written it there."""

from __future__ import annotations

from collections.abc import Collection

from lf.loading.steps import Fate, Step
from lf.meta.modes import read_short
from lf.modules.context import Context
from lf.modules.model import Directive, Instance, Member
from lf.modules.renaming import Handles, subject_of
from lf.syntax import statements as s
from lf.syntax.digests import digest
from lf.syntax.scope import Block, Meaning, Symbol
from lf.syntax.tree import Name

# Each holds of a family with no clauses, so of a parameter it is only an assumption.
_ASSUMED_OF_PARAMETERS = ("%require", "%unique", "%reduces", "%terminates")


def replay(
    context: Context,
    instance: Instance,
    directive: Directive,
    step: Step,
    declared: str = "",
    without: Collection[str] = (),
    worlds: Collection[Block] = (),
) -> None:
    """It leaves out the subjects that are named in `without`, and a %worlds gains the further `worlds`."""
    meanings: dict[str, Meaning | None] = {
        word: context.meaning_at(instance, meaning) if isinstance(meaning, Symbol | Block) else None
        for word, meaning in directive.meanings.items()
    }
    further = {f"%{number}": block for number, block in enumerate(worlds) if block not in meanings.values()}
    place = step.place
    with Handles(context.scope, meanings | further) as handles:
        statement = handles.renamer((place.start, place.end)).directive(directive.statement, declared)
        subject = statement.subject
        _leave_out(subject, {handles.names[each] for each in without})
        if isinstance(subject, s.WorldsDirective):
            subject.blocks += [Name(handles.names[each], place.start, place.end) for each in further]
        resolved = {name: context.scope.meaning(name) for name in handles.names.values()}
        carry_out(context, Directive(statement, resolved, directive.origin), step, context.owns(instance))


def carry_out(context: Context, directive: Directive, step: Step, is_own: bool) -> None:
    """Its names must mean what it says they do."""
    origin = directive.origin
    step.statement = directive.statement
    meant = [each.fingerprint if each else "" for each in directive.meanings.values()]
    step.basis = digest([origin.source.text[origin.start : origin.end], directive.keyword, *meant])
    context.loader.carry_out(step, directive.statement)
    record(context, directive, step, is_own)


def record(context: Context, directive: Directive, step: Step, is_own: bool) -> None:
    """After it has been carried out."""
    statement, scope = directive.statement.subject, context.scope
    if step.fate is Fate.NOT_ASKED:
        if isinstance(statement, s.BlockDirective | s.BlockUnion):
            context.here.unread.add(statement.name.text.rpartition(".")[2])
        if directive.keyword == "%total":  # for those who list the theorems with no check of them
            context.note_directive(directive, is_own)
        return
    if step.fate is not Fate.DONE or not step.outcome.is_clean:
        return
    if isinstance(statement, s.Theorem):
        symbol = step.declared[0].symbol
        context.note_declared(Member(symbol.name, symbol, step.is_trusted, directive), is_own)
        return
    if isinstance(statement, s.BlockDirective | s.BlockUnion):
        directive.block = scope.block(statement.name)
    elif isinstance(statement, s.AssertDirective) and statement.keyword == "%require":
        for pattern, claim in zip(statement.patterns, step.claims, strict=True):
            assert claim.mode is not None and claim.worlds is not None
            directive.required[pattern.family.text] = claim.mode, claim.worlds.blocks
    elif isinstance(statement, s.NamesDirective) and statement.keyword == "%freeze":
        for closed in directive.meanings.values():
            if isinstance(closed, Symbol) and closed.is_opaque:
                scope.journal.before_assigning(closed, "is_parameter")
                closed.is_parameter = False
    if isinstance(statement, s.ModeDirective) and context.transcript is not None:
        for mode in [each for each in statement.modes if isinstance(each, s.ShortMode)]:
            family_symbol, whole = read_short(context.env, mode)
            directive.implicit_signs[mode.family.text] = list(whole.signs[: family_symbol.implicit])
    if statement.keyword in _ASSUMED_OF_PARAMETERS:
        for family in [each for each in step.subjects if each.symbol.is_opaque]:
            context.env.record(family, family.facts._replace(is_assumed=True))
    if not (context.is_in_signature and isinstance(statement, s.Query)):
        context.note_directive(directive, is_own)


def _leave_out(directive: s.Statement, names: set[str]) -> None:
    if isinstance(directive, s.WorldsDirective):
        directive.patterns = [each for each in directive.patterns if each.family.text not in names]
    elif isinstance(directive, s.ModeDirective):
        directive.modes = [each for each in directive.modes if subject_of(each) not in names]
    elif isinstance(directive, s.NamesDirective):
        directive.names = [each for each in directive.names if each.text not in names]

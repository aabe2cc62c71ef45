"""The statement of a lemma."""

# build: interpreted

from __future__ import annotations

from dataclasses import dataclass

from lf.elaborate.arrows import with_arrows
from lf.elaborate.metas import Meta
from lf.elaborate.store import Store
from lf.elaborate.unifier import Unifier
from lf.elaborate.variables import variables_in
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import App, Pi, Term
from lf.meta.claims import Blocks, Mode
from lf.meta.eta_short import eta_short
from lf.meta.families import Family
from lf.meta.knowledge import Knowledge, Status
from lf.prove.terms.walks import mentions
from lf.prove.write.trial import Trial
from lf.prove.write.wording import Wording, variable_names
from lf.syntax.printer import Detail
from lf.syntax.scope import Symbol
from lf.syntax.statements import INPUT, OUTPUT
from lf.syntax.wording import plainest


@dataclass(frozen=True)
class Statement:
    """`order` says which of the lemma's inputs and outputs each argument of the family is."""

    family: Family
    order: list[int]
    opening: str


def state(
    trial: Trial, given: list[Meta], wanted: list[Meta], shown: list[Meta], name: str, blocks: Blocks
) -> Statement | None:
    """Introduce the lemma's family. The inputs that are `shown` are explicit."""
    env = trial.env
    variables = given + wanted
    explicit = _explicit(env.rewriter, given, wanted, shown)
    mentioned = variables_in(Store(env.rewriter), [each.closed_type() for each in explicit])
    implicit = [each for each in mentioned if each not in explicit]
    ordered = implicit + explicit
    names = variable_names(env, [implicit, explicit], {})
    wording = Wording(trial, [], names, ordered)
    modes = [INPUT if each in given else OUTPUT for each in ordered]

    def declared(kind: str) -> Symbol | None:
        symbol = trial.declaration(f"{name} : {kind}.")
        if symbol is None or symbol.implicit != len(implicit):
            return None
        return symbol if Unifier(env.rewriter).unify(env.type_of(symbol), wording.quantified) else None

    reading = plainest(Detail, lambda detail: [_kind_text(trial, wording, len(implicit), detail)], declared)
    if reading is None:
        return None
    family = trial.introduce(reading.meaning, Mode(modes, [names[each] for each in ordered]), blocks)
    signs = "".join(f" {modes[ordered.index(each)].value}{names[each]}" for each in explicit)
    positions = [variables.index(each) for each in ordered]
    return Statement(family, positions, f"{name} : {reading.text}.\n%mode {name}{signs}.")


def _explicit(rewriter: Rewriter, given: list[Meta], wanted: list[Meta], split: list[Meta]) -> list[Meta]:
    """What is split, what no type of its own mode determines, and whatever depends on one of those."""
    known = Knowledge(rewriter)
    for variable in variables_in(Store(rewriter), [App(each, ()) for each in given + wanted]):
        known.introduce(variable, Status.FREE)
    explicit: list[Meta] = []
    for group in (given, wanted):
        for variable in group:
            is_inferred = any(known.is_strict(variable, each.closed_type()) for each in group)
            if (
                variable in split
                or not is_inferred
                or any(mentions(variable.closed_type(), e) for e in explicit)
            ):
                explicit.append(variable)
    return explicit


def _kind_text(trial: Trial, wording: Wording, implicit: int, detail: Detail) -> str:
    env = trial.env
    writer = trial.printer()
    kind = wording.quantified
    for variable, type_ in wording.binders[:implicit]:
        assert isinstance(kind, Pi)
        writer.bind(wording.names[variable], type_, True)
        kind = kind.body
    kind = with_arrows(
        env.rewriter, _named(kind, [wording.names[each] for each, _ in wording.binders[implicit:]])
    )
    writer.detail = detail
    return writer.show(kind if detail else eta_short(env.rewriter, kind))


def _named(kind: Term, names: list[str]) -> Term:
    if not names:
        return kind
    assert isinstance(kind, Pi)
    return Pi(names[0], kind.domain, _named(kind.body, names[1:]), 1)

"""The statement of a lemma."""

# build: interpreted

from __future__ import annotations

from dataclasses import dataclass

from lf.elaborate.arrows import with_arrows
from lf.elaborate.metas import Meta
from lf.elaborate.occurrences import is_local_pattern
from lf.elaborate.store import Store
from lf.elaborate.unifier import Unifier
from lf.kernel.terms import App, Lam, Pi, Term
from lf.meta.claims import Blocks, Mode
from lf.meta.eta_short import eta_short
from lf.meta.families import Family
from lf.prove.terms.walks import mentions, variables_in
from lf.prove.write.trial import Trial
from lf.prove.write.wording import Wording, variable_names
from lf.syntax.printer import Detail
from lf.syntax.statements import INPUT, OUTPUT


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
    explicit = _explicit(given, wanted, shown)
    mentioned = variables_in(Store(env.rewriter), [each.closed_type() for each in explicit])
    implicit = [each for each in mentioned if each not in explicit]
    ordered = implicit + explicit
    names = variable_names(env, [implicit, explicit], {})
    wording = Wording(trial, [], names, ordered)
    modes = [INPUT if each in given else OUTPUT for each in ordered]
    for detail in (Detail.BARE, Detail.BINDER_TYPES, Detail.VARIABLE_TYPES, Detail.ALL_TYPES):
        text = _kind_text(trial, wording, len(implicit), detail)
        symbol = trial.declaration(f"{name} : {text}.")
        if symbol is None or symbol.implicit != len(implicit):
            continue
        if Unifier(env.rewriter).unify(env.type_of(symbol), wording.quantified):
            family = trial.introduce(symbol, Mode(modes, [names[each] for each in ordered]), blocks)
            signs = "".join(f" {modes[ordered.index(each)].value}{names[each]}" for each in explicit)
            return Statement(
                family,
                [variables.index(each) for each in ordered],
                f"{name} : {text}.\n%mode {name}{signs}.",
            )
    return None


def _explicit(given: list[Meta], wanted: list[Meta], split: list[Meta]) -> list[Meta]:
    """What is split, what no type of its own mode determines, and whatever depends on one of those."""
    explicit: list[Meta] = []
    for group in (given, wanted):
        for variable in group:
            is_inferred = any(_is_strict(each.closed_type(), variable, 0) for each in group)
            if (
                variable in split
                or not is_inferred
                or any(mentions(variable.closed_type(), e) for e in explicit)
            ):
                explicit.append(variable)
    return explicit


def _is_strict(term: Term, variable: Meta, depth: int) -> bool:
    """Whether unification with the term finds the variable."""
    if isinstance(term, Lam):
        return _is_strict(term.body, variable, depth + 1)
    if isinstance(term, Pi):
        return _is_strict(term.domain, variable, depth) or _is_strict(term.body, variable, depth + term.binds)
    if isinstance(term, App) and isinstance(term.head, Meta):
        return term.head is variable and is_local_pattern(term.args, depth)
    return any(_is_strict(arg, variable, depth) for arg in term.args)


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

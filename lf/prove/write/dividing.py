"""Replacing a clause by one for each case of a variable."""

# build: interpreted

from __future__ import annotations

from lf.elaborate.metas import Meta, meta_head
from lf.elaborate.store import Store
from lf.elaborate.variables import variables_in
from lf.kernel.terms import App
from lf.prove.budget import Budget
from lf.prove.edits import Edit
from lf.prove.goal import Case, CaseSplitter
from lf.prove.terms.walks import argument_types, as_term
from lf.prove.write.clauses import Names, case_label
from lf.prove.write.sites import opened, sites_of, written_type
from lf.prove.write.trial import Trial, input_positions
from lf.prove.write.wording import Phrase, Texts, Wording, premise_lines
from lf.syntax.scope import Symbol

_MOST_CASES = 1000


def divided(trial: Trial, symbol: Symbol, offset: int, names: Names) -> list[Edit]:
    """No edit, unless the variable or `_` at the offset is part of an input and can be split."""
    env = trial.env
    clause = opened(env, symbol)
    family = clause.family
    sites = [
        each for each in sites_of(env, clause, written_type(env, symbol)) if each.start <= offset <= each.end
    ]
    variable = sites[0].variable if sites else None
    if variable is None or family.mode is None:
        return []
    positions = input_positions(family)
    store = Store(env.rewriter)
    head = clause.head
    inputs = [head.args[each] for each in positions]
    types = argument_types(env, None, head)
    named = [each for each in clause.variables if each.name]
    # The rest of the clause rides along as outputs, and so does each variable, to show what becomes of it.
    rest = [head, *[goal.type for goal in clause.premises], *[as_term(env.rewriter, e) for e in named]]
    case = Case(store, inputs, [types[each] for each in positions], rest, [])
    if variable not in variables_in(store, inputs):
        return []
    cases = CaseSplitter(env, family.worlds or (), Budget())
    cases.thaw(case.given, [])
    try:
        parts = (
            None if cases.count(variable, _MOST_CASES) is None else cases.split(case, variable, None).cases
        )
    finally:
        cases.freeze()
    texts = [_text(trial, symbol, each, len(clause.premises), named, names) for each in parts or []]
    if parts is None or not all(texts):
        return []
    return [Edit(symbol.place.source, symbol.place.start, symbol.place.end, "\n".join(texts))]


def _text(trial: Trial, symbol: Symbol, case: Case, count: int, named: list[Meta], names: Names) -> str:
    env = trial.env
    head, premises = case.outputs[0], case.outputs[1 : count + 1]
    assert isinstance(head, App)
    kept: dict[Meta, str] = {}
    for variable, image in zip(named, case.outputs[count + 1 :], strict=True):
        if (head_variable := meta_head(image)) is not None:
            kept.setdefault(head_variable, variable.name)
    label = case_label(env.family(symbol), list(head.args))
    name = "-" if symbol.name == "-" else names.fresh(f"{symbol.name}/{label or 'case'}")

    def written(texts: Texts) -> str:
        return f"{name} : {texts.quantifiers}{texts.parts[0]}{premise_lines(premises, texts.parts[1:])}."

    def is_right(texts: Texts) -> bool:
        new = trial.declaration(written(texts))
        return new is not None and trial.covers(new, case.inputs)

    texts = Wording(trial, [Phrase(None, each) for each in [head, *premises]], kept).plainest(is_right)
    return "" if texts is None else written(texts)

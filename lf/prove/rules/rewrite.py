"""Facts that a one-clause helper draws from another fact, which the clause at hand cannot split itself.

An equation that a premise returns cannot be inverted in place, and neither can an input of a clause that
the user has written. But the induction hypothesis may need what follows from them.
"""

from __future__ import annotations

from lf.elaborate.metas import Meta, meta_of, new_meta
from lf.elaborate.store import Store
from lf.elaborate.variables import variables_in
from lf.kernel.terms import Term
from lf.prove.goal import Case, CaseSplitter, case_over
from lf.prove.terms.walks import Copier, as_term, mentions, with_values
from lf.prove.tree import Call, Helper, Return, Split


def parts_of(cases: CaseSplitter, known: list[Meta], variable: Meta) -> Call | None:
    """The call that returns the arguments of a variable with one case, if that says nothing of any other."""
    store = cases.splitter
    cases.thaw(known, [])
    try:
        if not cases.choose_only_case(variable) or cases.refined(
            [each for each in known if each is not variable]
        ):
            return None
        copier = cases.copier_back([each for each in known if each is not variable])
        pattern = copier.term(as_term(store.rewriter, variable))
    finally:
        cases.freeze()
    parts = copier.made
    if not parts:
        return None
    general = _statement(store, [variable], parts)
    inputs = with_values(store.rewriter, general.inputs, [variable], [pattern])
    outputs = [as_term(store.rewriter, each) for each in parts]
    return _call(store, general, Case(store, inputs, general.types, outputs, []), outputs, variable, parts)


def is_equation(cases: CaseSplitter, known: list[Meta], fact: Meta) -> bool:
    return bool(_solutions(cases, known, fact))


def rewritings(cases: CaseSplitter, known: list[Meta], equation: Meta, facts: list[Meta]) -> list[Call]:
    """For each of the facts that the equation bears on, the calls that rewrite it by that equation."""
    store = cases.splitter
    rewriter = store.rewriter
    calls: list[Call] = []
    for variables, values in _solutions(cases, known, equation):
        for fact in facts:
            type_ = fact.closed_type()
            if fact is not equation and any(mentions(type_, each) for each in variables):
                rewritten = meta_of(
                    new_meta(rewriter, None, with_values(rewriter, [type_], variables, values)[0])
                )
                rewritten.flexible = False
                call = _rewriting(cases, equation, fact, rewritten)
                calls += [] if call is None else [call]
    return calls


def _solutions(cases: CaseSplitter, known: list[Meta], equation: Meta) -> list[tuple[list[Meta], list[Term]]]:
    """What the equation makes of the known variables, read in each direction that needs no new one."""
    rewriter = cases.splitter.rewriter
    indices = list(variables_in(cases.splitter, [equation.closed_type()]))
    solutions: list[tuple[list[Meta], list[Term]]] = []
    cases.thaw(known, [])
    try:
        if cases.choose_only_case(equation):
            for order in (indices, indices[::-1]):
                copier = cases.copier_back(order)
                changed = [
                    each
                    for each in indices
                    if copier.copies.get(cases.renaming(each) or equation) is not each
                ]
                values = copier.terms([as_term(rewriter, each) for each in changed])
                if changed and not copier.made and all(changed != each for each, _ in solutions):
                    solutions.append((changed, values))
    finally:
        cases.freeze()
    return solutions


def _rewriting(cases: CaseSplitter, equation: Meta, fact: Meta, rewritten: Meta) -> Call | None:
    store = cases.splitter
    general = _statement(store, [equation, fact], [rewritten])
    cases.thaw(general.given, [])
    try:
        special = cases.split(general, equation, None).cases
    finally:
        cases.freeze()
    if len(special) != 1:
        return None
    return _call(
        store, general, special[0], [special[0].inputs[general.given.index(fact)]], equation, [rewritten]
    )


def _statement(store: Store, inputs: list[Meta], outputs: list[Meta]) -> Case:
    mentioned = variables_in(store, [as_term(store.rewriter, each) for each in inputs + outputs])
    given = [each for each in mentioned if each not in outputs]
    copier = Copier(store)
    copier.copies = {each: each for each in given}
    copier.makes_flexible = True
    return case_over(store, given, [copier.meta(each) for each in outputs])


def _call(
    store: Store, general: Case, special: Case, outputs: list[Term], split: Meta, made: list[Meta]
) -> Call:
    """Of the helper that proves the `general` case by one clause, for the `special` one."""
    proof = Split(general.given.index(split), [Return(special, [], outputs, outputs)])
    helper = Helper(store, general, proof)
    args = [as_term(store.rewriter, each) for each in helper.given + made]
    return Call(helper, None, args, made)

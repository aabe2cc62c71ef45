"""Takes back the inversions that a clause has made no use of."""

# build: interpreted

from __future__ import annotations

from lf.elaborate.metas import products_over
from lf.elaborate.rebuilding import Rebuilder
from lf.elaborate.store import Store
from lf.elaborate.variables import variables_in
from lf.kernel.terms import App, Term, Var
from lf.meta.environment import Environment
from lf.prove.goal import Case, Path
from lf.prove.rules.hoisting import output_variable
from lf.prove.rules.induct import Arguments, subterms
from lf.prove.terms.library import Lemma
from lf.prove.terms.walks import (
    Key,
    Typed,
    argument_types,
    implicit_count,
    is_variable,
    key_of,
    under_binders,
)
from lf.prove.tree import Call, Return


def tidied(env: Environment, solution: Return) -> Return:
    """The search inverts whatever it can. A pattern whose parts are not used becomes a variable again."""
    for path in reversed(solution.case.inverted):
        solution = _without(env, solution, _at(env, solution.case, path))
    for number in range(len(solution.calls)):
        patterns = _output_patterns(env, solution.calls[number])
        for position in range(len(patterns)):
            # Each replacement may change the terms of the later patterns.
            later = _output_patterns(env, solution.calls[number])[position : position + 1]
            solution = _without(env, solution, later[0]) if later else solution
    return solution


def _at(env: Environment, case: Case, path: Path) -> Typed:
    typed = under_binders(env.rewriter, None, case.inputs[path[0]], case.types[path[0]])
    for position in path[1:]:
        if is_variable(typed.term):
            break
        assert isinstance(typed.term, App | Var)
        type_ = argument_types(env, typed.context, typed.term)[position]
        typed = under_binders(env.rewriter, typed.context, typed.term.args[position], type_)
    return typed


def _output_patterns(env: Environment, call: Call) -> list[Typed]:
    """None if an index is a pattern too, as only the inversion shows that it covers."""
    lemma = call.callee
    if not isinstance(lemma, Lemma):
        return []
    if not all(is_variable(call.args[each]) for each in lemma.outputs if lemma.products[each].binds):
        return []
    types = argument_types(env, call.context, App(lemma.family.symbol.constant, tuple(call.args)))
    outputs = [
        under_binders(env.rewriter, call.context, call.args[each], types[each]) for each in lemma.outputs
    ]
    return outputs + [part for each in outputs for part in subterms(env, each, Arguments.WRITTEN)]


def _without(env: Environment, solution: Return, pattern: Typed) -> Return:
    """The solution with a variable for the pattern, unless it needs a variable that only the pattern has."""
    term = pattern.term
    if not isinstance(term, App) or is_variable(term):
        return solution
    if not all(is_variable(each) for each in term.args[implicit_count(env, term) :]):
        return solution
    store = Store(env.rewriter)
    stated = variables_in(store, [products_over(pattern.context, pattern.type)])
    own = [each for each in variables_in(store, [term]) if each not in stated]
    replace = _Replacement(
        store, key_of(store, [term]), output_variable(env, pattern.context, pattern.type, "")
    )
    case = solution.case
    inputs, types = replace.terms(case.inputs), replace.terms(case.types)
    outputs = replace.terms(solution.outputs)
    calls = [Call(each.callee, each.context, replace.terms(each.args), each.made) for each in solution.calls]
    used = variables_in(store, inputs + outputs + [each for call in calls for each in call.terms()])
    if any(each in used for each in own):
        return solution
    return Return(Case(store, inputs, types, case.outputs, []), calls, solution.values, outputs)


class _Replacement(Rebuilder):
    def __init__(self, store: Store, old: Key, new: Term) -> None:
        super().__init__()
        self._store, self._old, self._new = store, old, new

    def node(self, term: Term) -> Term:
        may_be_copy = isinstance(term, App) and term.head is self._old[0]
        return self._new if may_be_copy and key_of(self._store, [term]) == self._old else super().node(term)

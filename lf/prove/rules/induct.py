"""The induction hypothesis: which calls the order allows in a case."""

from __future__ import annotations

from enum import Enum, auto
from typing import TypeAlias, final

from lf.elaborate.metas import Context, Meta, entries_of
from lf.elaborate.store import Store
from lf.elaborate.walks import target_of
from lf.kernel.terms import App, Term
from lf.meta.claims import Measure, Reduction
from lf.meta.environment import Environment
from lf.prove.goal import Case
from lf.prove.orders import Order, ordered_positions
from lf.prove.terms.library import Lemma, Library
from lf.prove.terms.rules import Rule, rule_of_body
from lf.prove.terms.walks import Key, Typed, argument_types, implicit_count, key_of, under_binders
from lf.syntax.statements import Form, Relation


@final
class _Comparison:
    """Between an argument of the call and one of the case."""

    def __init__(self, callee: int, relation: Relation, caller: int) -> None:
        self.callee = callee
        self.relation = relation
        self.caller = caller


_Conjunction: TypeAlias = list[_Comparison]


@final
class Descent:
    """One way to call `lemma` on something smaller: the `choices` for some of its inputs."""

    def __init__(self, lemma: Lemma, choices: dict[int, list[Rule]]) -> None:
        self.lemma = lemma
        self.choices = choices


@final
class Induction:
    """The `descents` from one case of a theorem."""

    def __init__(self, library: Library, store: Store, theorem: Lemma, order: Order, case: Case) -> None:
        self.descents: list[Descent] = []
        self._env = library.env
        self._store = store
        # For each ordered input: itself, and what is known to be smaller.
        self._whole: dict[int, Typed] = {}
        self._smaller: dict[int, list[Typed]] = {}
        self._ways: list[tuple[Lemma, _Conjunction]] = []
        if theorem not in order.lemmas:
            return
        measure = order.measures[order.lemmas.index(theorem)]
        for position in order.positions(theorem):
            number = theorem.inputs.index(position)
            whole = under_binders(store.rewriter, None, case.inputs[number], case.types[number])
            self._whole[position] = whole
            self._smaller[position] = subterms(self._env, whole, Arguments.ALL)
        is_earlier = True
        for lemma, callee in zip(order.lemmas, order.measures, strict=True):
            is_earlier = is_earlier and lemma is not theorem
            ways = _less(callee, measure)
            if is_earlier:
                ways.append(_related(callee, Relation.EQUAL, measure))
            self._ways += [(lemma, way) for way in ways]
        self._list_descents()

    def learn(self, reduction: Reduction, args: list[Term], outputs: dict[int, Typed]) -> None:
        """Take note of what a %reduces says of one of the `outputs` of a call."""
        smaller = outputs.get(reduction.smaller.position)
        if smaller is None or reduction.smaller.form is not Form.ARGUMENT:
            return
        is_strict = reduction.relation is Relation.LESS
        key = key_of(self._store, [args[reduction.larger.position]])
        for position, known in self._smaller.items():
            if any(self._key(each) == key for each in known):
                known += [smaller, *subterms(self._env, smaller, Arguments.ALL)]
            elif self._key(self._whole[position]) == key:
                known += [smaller] * is_strict + subterms(self._env, smaller, Arguments.ALL)
        self._list_descents()

    def measures(self, term: Term) -> bool:
        """Whether the term is an ordered input, or known to be smaller than one."""
        key = key_of(self._store, [term])
        known = [*self._whole.values(), *[each for terms in self._smaller.values() for each in terms]]
        return any(self._key(each) == key for each in known)

    def _key(self, typed: Typed) -> Key:
        return key_of(self._store, [typed.term])

    def _list_descents(self) -> None:
        self.descents = []
        for lemma, way in self._ways:
            choices = {lemma.inputs.index(each.callee): self._choices(lemma, each) for each in way}
            if all(choices.values()):
                self.descents.append(Descent(lemma, choices))

    def _choices(self, lemma: Lemma, comparison: _Comparison) -> list[Rule]:
        terms: list[Typed] = []
        if comparison.relation is not Relation.EQUAL:
            terms += self._smaller[comparison.caller]
        if comparison.relation is not Relation.LESS:
            terms.append(self._whole[comparison.caller])
        family = target_of(lemma.products[comparison.callee].domain).head
        distinct = {self._key(each): each for each in terms if each.type.head is family}
        return [self._rule(each) for each in distinct.values()]

    def _rule(self, typed: Typed) -> Rule:
        """A bound variable that could hold the subterm's like may be replaced only by a parameter."""
        env = self._env
        family = env.family_of(typed.type)
        entries = enumerate(entries_of(typed.context))
        return rule_of_body(typed).restricted(
            {position: [] for position, entry in entries if env.is_below(family, env.family_of(entry.type))}
        )


class Arguments(Enum):
    ALL = auto()
    WRITTEN = auto()


def subterms(env: Environment, whole: Typed, arguments: Arguments) -> list[Typed]:
    """The proper subterms, outermost first, each in the context of the binders around it."""
    found = [whole]
    for typed in found:
        term = typed.term
        if isinstance(term, App) and not isinstance(term.head, Meta):
            context: Context | None = typed.context
            types = argument_types(env, context, term)
            first = 0 if arguments is Arguments.ALL else implicit_count(env, term)
            for position in range(len(types) - 1, first - 1, -1):
                found.append(under_binders(env.rewriter, context, term.args[position], types[position]))
    return found[1:]


def _related(callee: Measure, relation: Relation, caller: Measure) -> _Conjunction:
    pairs = zip(ordered_positions(callee), ordered_positions(caller), strict=True)
    return [_Comparison(one, relation, other) for one, other in pairs]


def _less(callee: Measure, caller: Measure) -> list[_Conjunction]:
    """The ways in which the callee's measure can be the smaller."""
    if callee.form is Form.ARGUMENT:
        return [_related(callee, Relation.LESS, caller)]
    ways: list[_Conjunction] = []
    for strict in range(len(callee.parts)):
        others: _Conjunction = []
        for part in range(len(callee.parts)):
            if part < strict:
                others += _related(callee.parts[part], Relation.EQUAL, caller.parts[part])
            elif part > strict and callee.form is Form.SIMULTANEOUS:
                others += _related(callee.parts[part], Relation.AT_MOST, caller.parts[part])
        ways += [way + others for way in _less(callee.parts[strict], caller.parts[strict])]
    return ways

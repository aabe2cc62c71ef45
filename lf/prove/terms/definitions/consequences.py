"""What follows from a fact by eliminations alone.

From `h : pf (forall [x] p x imp q x and r x)` come the rules `p X -> q X` and `p X -> r X`. So the search
never has to guess the major premise of an elimination: it goes from the goal straight to a hypothesis.
"""

from __future__ import annotations

from contextlib import suppress
from typing import Final, NamedTuple, final

from lf.elaborate.frames import UNSET
from lf.elaborate.heads import ANY, clashes
from lf.elaborate.metas import Context, eta_expand
from lf.elaborate.unifier import Unifier
from lf.kernel.terms import App, LimitExceeded, Pi, Term, variable
from lf.prove.terms.definitions.heads import NEVER, Heads, Opacity, heads_of
from lf.prove.terms.definitions.roles import Form, Role
from lf.prove.terms.definitions.rules import Elimination, Rule
from lf.prove.terms.effort import Effort
from lf.prove.terms.variants import Key, Variant

# Bounds on what is drawn from one fact.
_MOST_CONSEQUENCES: Final = 200
_MOST_PREMISES: Final = 8


@final
class Consequence:
    """`price` is that of the definitions that were opened on the way."""

    def __init__(self, rule: Rule, price: int) -> None:
        self.rule = rule
        self.price = price


class _RuleKey(NamedTuple):
    variables: int
    premises: frozenset[Key]
    conclusion: Key


@final
class _Eliminator:
    def __init__(self, rule: Rule, major: int, heads: Heads) -> None:
        self.rule = rule
        self.major = major
        self.heads = heads


@final
class Eliminators:
    def __init__(self, unifier: Unifier, effort: Effort, highest_price: int) -> None:
        self._highest_price = highest_price
        self._unifier = unifier
        self._effort = effort
        self._all: list[_Eliminator] = []
        self._opacity = Opacity()
        self._equalities: set[Heads] = set()
        self._by_heads: dict[Heads, list[tuple[_Eliminator, int]]] = {}

    def offer(self, rule: Rule, form: Form) -> bool:
        """Keep the rule if it is an eliminator, or the symmetry of an equality that one rewrites with."""
        major = form.major_premise()
        if major < 0 and form.is_permutation():
            major = 0 if heads_of(self._unifier, rule.conclusion, rule) in self._equalities else -1
        if major < 0:
            return False
        self._by_heads.clear()
        premise = rule.premises[major]
        assert isinstance(premise, App)
        heads = heads_of(self._unifier, premise, rule)
        self._all.append(_Eliminator(rule, major, heads))
        if form.role is Role.REWRITING and len(rule.premises) == 2 and form.is_shallow(premise):
            self._equalities.add(heads)
        if form.is_shallow(premise):
            self._opacity.covered.update(heads[1:])
        return True

    def consequences(self, fact: Rule, context: Context | None) -> list[Consequence]:
        """Those of a rule in its own context, the nearest first. The fact itself is not among them."""
        found = [Consequence(fact, 0)]
        prices = {self._key(fact): 0}
        position = 0
        while position < len(found) < _MOST_CONSEQUENCES:
            known = found[position]
            position += 1
            for eliminator, distance in self._for(known.rule):
                price = known.price + distance
                derived = (
                    self._eliminate(known.rule, context, eliminator) if price <= self._highest_price else None
                )
                if derived is not None and len(derived.premises) <= _MOST_PREMISES:
                    key = self._key(derived)
                    if key.conclusion not in key.premises and price < prices.get(key, NEVER):
                        prices[key] = price
                        found.append(Consequence(derived, price))
        return found[1:]

    def _key(self, rule: Rule) -> _RuleKey:
        premises = frozenset([Variant(self._unifier, [premise]).key for premise in rule.premises])
        return _RuleKey(len(rule.variables), premises, Variant(self._unifier, [rule.conclusion]).key)

    def _for(self, fact: Rule) -> list[tuple[_Eliminator, int]]:
        heads = heads_of(self._unifier, fact.conclusion, fact)
        fitting = self._by_heads.get(heads)
        if fitting is None:
            fitting = self._by_heads[heads] = []
            for each in self._all:
                distance = self._opacity.distance(heads, each.heads)
                if distance < NEVER and all(
                    own is not ANY or wanted is ANY for own, wanted in zip(heads, each.heads, strict=True)
                ):
                    fitting.append((each, distance))
        return fitting

    def _eliminate(self, fact: Rule, context: Context | None, eliminator: _Eliminator) -> Rule | None:
        matched = self._match(fact, context, eliminator)
        if matched is None:
            return None
        rewriter, rule = self._unifier.rewriter, eliminator.rule
        variables = list(fact.variables)
        values: list[Term] = []
        for binder, value in zip(rule.variables, matched, strict=True):
            if value is UNSET:
                domain = rewriter.substitute(binder.domain, values)
                variables.append(Pi(binder.name, domain, domain, 1))
                values = [rewriter.shift(each, 1) for each in values]
                values.append(eta_expand(rewriter, variable(0), domain))
            else:
                values.append(rewriter.shift(value, len(variables) - len(fact.variables)))
        premises = [rewriter.shift(each, len(variables) - len(fact.variables)) for each in fact.premises]
        for position, premise in enumerate(rule.premises):
            if position != eliminator.major:
                premises.append(rewriter.substitute(premise, values))
        conclusion = rewriter.substitute(rule.conclusion, values)
        assert isinstance(conclusion, App)
        return Rule(
            fact.depth, variables, premises, conclusion, Elimination(rule, eliminator.major, fact, values)
        )

    def _match(self, fact: Rule, context: Context | None, eliminator: _Eliminator) -> list[Term] | None:
        """The eliminator's slots, if its major premise matches the fact's conclusion as that stands."""
        unifier, rule = self._unifier, eliminator.rule
        if clashes(unifier, rule.premises[eliminator.major], fact.conclusion, 0):
            return None
        for binder in fact.variables:
            context = Context(context, binder.name, binder.domain)
        unknowns = Variant(unifier, [fact.conclusion]).unknowns
        mark, waiting = unifier.mark(), len(unifier.constraints)
        frame = rule.frame(unifier, context)
        slots: list[Term] | None = None
        with suppress(LimitExceeded):
            matches = frame.match(rule.premises[eliminator.major], rule.count, fact.conclusion)
            if (
                matches
                and len(unifier.constraints) == waiting
                and all(meta.value is None for meta in unknowns)
            ):
                slots = [slot if slot is UNSET else unifier.resolve(slot) for slot in frame.slots]
                if not set(Variant(unifier, slots).unknowns) <= set(unknowns):
                    slots = None
        unifier.undo(mark)
        self._effort.step()
        return slots

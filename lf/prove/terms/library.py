"""What a proof may use: the constructors and the earlier lemmas, indexed by family.

A lemma's output is a function of its inputs. Search treats it as a constant, so it can use a lemma as it
does a constructor, and the occurs check sees to it that no call needs its own result.
"""

from __future__ import annotations

from math import log2
from typing import Final, final

from lf.elaborate.metas import eta_expand
from lf.elaborate.occurrences import occurs
from lf.elaborate.walks import target_of
from lf.kernel.constants import Constant
from lf.kernel.terms import TYPE, App, Head, Pi, Term, variable
from lf.meta.claims import Blocks
from lf.meta.environment import Environment
from lf.meta.families import Family
from lf.meta.worlds import is_subsumed
from lf.prove.terms.rules import Rule, RuleIndex, Subgoal, rule_of_head
from lf.syntax.scope import Symbol
from lf.syntax.statements import INPUT, OUTPUT

_NEW_LEMMA: Final = 2.0  # its prior


@final
class Lemma:
    """A total family. `inputs` and `outputs` are positions among its arguments.

    `binders` are the inputs alone, and `premises` are those of them on which no other argument depends.
    """

    def __init__(self, env: Environment, family: Family) -> None:
        assert family.mode is not None
        self.family = family
        self.products = env.telescope(family.symbol).products
        self.inputs = family.mode.positions(INPUT)
        self.outputs = family.mode.positions(OUTPUT)
        self.binders: list[Pi] = []
        self.premises: list[int] = []
        self.functions: list[Constant] = []  # one for each output
        self.rules: list[Rule] = []
        self._env = env

    def arranged(self, inputs: list[Term], outputs: list[Term]) -> list[Term]:
        """In the order of the family's arguments."""
        given, found = iter(inputs), iter(outputs)
        return [next(given if position in self.inputs else found) for position in range(len(self.products))]

    def prepare(self) -> None:
        for number, position in enumerate(self.inputs):
            domain = self._domain(position, number)
            self.binders.append(Pi(self.products[position].name, domain, domain, 1))
        count = len(self.inputs)
        for position in self.outputs:
            classifier = self._domain(position, count)
            for binder in reversed(self.binders):
                classifier = Pi(binder.name, binder.domain, classifier, 1)
            self.functions.append(Constant(self.family.name, classifier))
        independent_arguments = _independent_arguments(self.products)
        self.premises = [number for number in range(count) if self.inputs[number] in independent_arguments]
        for function, position in zip(self.functions, self.outputs, strict=True):
            rule = rule_of_head(self._env.rewriter, App(function, ()), function.classifier)
            own = [each for each in rule.subgoals if each.position >= count]
            rule.subgoals = [Subgoal(premise, None) for premise in self.premises] + own
            rule.calls = self.family
            if rule.target.args or not self.products[position].binds:
                self.rules.append(rule)

    def _domain(self, position: int, count: int) -> Term:
        """The type of an argument, under the first `count` inputs."""
        rewriter = self._env.rewriter
        inputs = tuple(
            [
                eta_expand(rewriter, variable(count - 1 - number), self.binders[number].domain)
                for number in range(count)
            ]
        )
        values: list[Term] = []
        for earlier in range(position):
            product = self.products[earlier]
            if not product.binds:
                continue
            if earlier in self.inputs:
                values.append(inputs[self.inputs.index(earlier)])
            elif position in self.inputs:
                values.append(TYPE)  # no input's type mentions an output
            else:
                function = self.functions[self.outputs.index(earlier)]
                value = App(function, inputs)
                values.append(eta_expand(rewriter, value, product.domain))
        return rewriter.substitute(self.products[position].domain, values)


@final
class Use:
    """An input of a lemma that a fact could be."""

    def __init__(self, lemma: Lemma, position: int) -> None:
        self.lemma = lemma
        self.position = position


@final
class Library:
    """`families` are the lemmas, the latest first, of which those that hold in the `worlds` are used.

    Each is prepared when a goal first concerns it.
    """

    def __init__(self, env: Environment, families: list[Family], worlds: Blocks) -> None:
        self.env = env
        self.families = families
        self.additions = 0
        self.lemma_of_function: dict[Head, Lemma] = {}
        self.unconditional: list[Family] = []  # the lemmas that ask for no derivation
        self._worlds = worlds
        self._usable: dict[Family, bool] = {}
        self._lemmas: dict[Family, Lemma] = {}
        self._producers: dict[Head, dict[Family, None]] = {}
        self._consumers: dict[Head, dict[Family, None]] = {}
        self._constructors: RuleIndex = {}
        self._backward: RuleIndex = {}
        self._uses: dict[Head, list[Use]] = {}
        self._priors = _priors(env, families)
        for family in sorted(families, key=lambda each: -self._priors[each]):
            self._index(family)

    def add(self, families: list[Family]) -> None:
        """Lemmas that were proved for the goals at hand, and so are the likeliest."""
        self.families = families + self.families
        self.additions += 1
        for family in families:
            self._priors[family] = _NEW_LEMMA + self.additions / 100
            self._index(family)
        self._backward.clear()
        self._uses.clear()

    def _index(self, family: Family) -> None:
        assert family.mode is not None
        has_premise = False
        for position, product in enumerate(self.env.telescope(family.symbol).products):
            target = target_of(product.domain)
            if family.mode.signs[position] != INPUT:
                self._producers.setdefault(target.head, {})[family] = None
            elif target.args and position >= family.symbol.implicit:
                self._consumers.setdefault(target.head, {})[family] = None
                has_premise = True
        if not has_premise:
            self.unconditional.append(family)

    def is_usable(self, family: Family) -> bool:
        usable = self._usable.get(family)
        if usable is None:
            usable = self._usable[family] = all(is_subsumed(self.env, each, family) for each in self._worlds)
        return usable

    def lemma(self, family: Family) -> Lemma:
        lemma = self._lemmas.get(family)
        if lemma is None:
            lemma = self._lemmas[family] = Lemma(self.env, family)
            lemma.prepare()
            for function in lemma.functions:
                self.lemma_of_function[function] = lemma
        return lemma

    def constructors(self, type_: App) -> list[Rule]:
        rules = self._constructors.get(type_.head)
        if rules is None:
            env = self.env
            rules = self._constructors[type_.head] = [
                rule_of_head(env.rewriter, App(symbol.constant, ()), env.type_of(symbol))
                for symbol in env.family_of(type_).symbol.clauses
                if not symbol.is_defined
            ]
            rules.sort(key=lambda rule: (bool(rule.subgoals), -rule.specificity, len(rule.subgoals)))
        return rules

    def concluding(self, family: Head) -> list[Rule]:
        """The lemmas' outputs in this family, the likeliest first."""
        rules = self._backward.get(family)
        if rules is None:
            rules = self._backward[family] = [
                rule
                for each in self._producers.get(family) or {}
                if self.is_usable(each)
                for rule in self.lemma(each).rules
                if rule.target.head is family
            ]
            rules.sort(key=self._lateness)
        return rules

    def _lateness(self, rule: Rule) -> float:
        assert rule.calls is not None
        return (
            -self._priors[rule.calls]
            - 0.7 * rule.specificity
            + 0.5 * len(rule.subgoals)
            - 100 * (not rule.subgoals)
        )

    def uses(self, family: Head) -> list[Use]:
        uses = self._uses.get(family)
        if uses is None:
            uses = self._uses[family] = []
            for each in sorted(self._consumers.get(family) or {}, key=lambda it: -self._priors[it]):
                if self.is_usable(each):
                    uses += uses_of(self.lemma(each), family)
        return uses


def _independent_arguments(products: list[Pi]) -> list[int]:
    return [position for position, each in enumerate(products) if not each.binds or not occurs(0, each.body)]


def _priors(env: Environment, families: list[Family]) -> dict[Family, float]:
    """How likely each lemma is to be wanted, in bits: the more if it is recent, or others call it."""
    callers = dict.fromkeys(families, 0)
    for family in families:
        for callee in env.subordination.calls.direct.get(family) or {}:
            if callee in callers and callee is not family:
                callers[callee] += 1
    return {each: log2(1 + callers[each]) - 0.5 * log2(2 + age) for age, each in enumerate(families)}


def uses_of(lemma: Lemma, family: Head) -> list[Use]:
    symbol: Symbol = lemma.family.symbol
    return [
        Use(lemma, number)
        for number, binder in enumerate(lemma.binders)
        if target_of(binder.domain).head is family and lemma.inputs[number] >= symbol.implicit
    ]

"""The rules that a goal can be attacked with: indexed by their heads, and ranked by their relevance."""

from __future__ import annotations

from enum import Enum
from typing import Final, final

from lf.elaborate.metas import Context, Meta
from lf.elaborate.unifier import Unifier
from lf.elaborate.walks import constants_of
from lf.kernel.constants import Constant
from lf.kernel.terms import Head, Pi, Term
from lf.prove.terms.definitions.consequences import Eliminators
from lf.prove.terms.definitions.heads import NEVER, Heads, Opacity, heads_of
from lf.prove.terms.definitions.roles import Form, Role
from lf.prove.terms.definitions.rules import Rule, rule_of, target
from lf.prove.terms.effort import Effort
from lf.prove.terms.variants import Key, Variant
from lf.syntax.scope import Scope, Symbol

# Of the lemmas that fit a goal, so many cost their plain price; then four times as many cost one more.
_FAVOURITES: Final = 48
# Consequences are drawn from at most so many lemmas.
_MOST_UNPACKED: Final = 100
# The price of a match that needs the rule's own conclusion unfolded, or both sides.
_SIDEWAYS: Final = 2
# The price of an elimination from what is no hypothesis and no lemma.
_BACKWARDS: Final = 2
# The price of a case analysis on something that has to be made up.
_FAR_FETCHED: Final = 2


class Reach(Enum):
    """How far from the plain rules a search goes. The value is what it may pay for opening definitions."""

    DIRECT = 0  # and it eliminates nothing but hypotheses and lemmas
    THOROUGH = 4


@final
class Option:
    """A rule with the price of using it."""

    def __init__(self, rule: Rule, form: Form, heads: Heads, cost: int) -> None:
        self.rule = rule
        self.form = form
        self.heads = heads
        self.cost = cost

    def is_basic(self) -> bool:
        """Whether it is an introduction rule of a connective."""
        return self.form.role is Role.INTRODUCTION and self.form.is_generic

    def dearer(self, extra: int) -> Option:
        return Option(self.rule, self.form, self.heads, self.cost + extra) if extra else self


@final
class Library:
    """The statement's free variables, and the constants in scope that can bear on the goals."""

    def __init__(
        self,
        scope: Scope,
        unifier: Unifier,
        effort: Effort,
        goals: list[Term],
        stated: list[Meta],
        reach: Reach,
    ) -> None:
        self._unifier = unifier
        self._effort = effort
        self._eliminators = Eliminators(unifier, effort, reach.value)
        self.reach = reach
        self._opacity = Opacity()
        self._by_family: dict[Head, list[Option]] = {}
        self._by_heads: dict[Heads, list[Option]] = {}
        self._of_hypotheses: dict[tuple[int, Key], list[Option]] = {}
        self._familiar = _with_definitions(constants_of(goals))
        for meta in stated:
            if meta.name:
                rule = rule_of(unifier.rewriter, meta, unifier.resolve(meta.type), 0)
                self._add(self._option(rule, Form(rule), 0))
        rules = self._reachable(scope, goals)
        strangers = {rule: self._strangers(rule) for rule in rules}
        ranked = [
            self._option(rule, Form(rule), 0) for rule in sorted(rules, key=lambda each: strangers[each])
        ]
        # A symmetry is known for one only after the rules that rewrite.
        ranked.sort(key=lambda each: each.form.is_permutation())
        lemmas = [option.rule for option in ranked if self._admit(option, strangers[option.rule] > 0)]
        derived = [(rule, self._consequences(rule, None)) for rule in lemmas[:_MOST_UNPACKED]]
        for rule, options in derived:
            for option in options:
                self._admit_consequence(rule, option, strangers[rule] > 0)

    def _strangers(self, rule: Rule) -> int:
        """How many of the rule's constants the goals lack, even when unfolded."""
        self._effort.step()
        own = constants_of([rule.conclusion, *rule.premises])
        return sum(not each.is_family and each not in self._familiar for each in own)

    def _admit(self, option: Option, is_foreign: bool) -> bool:
        """Add a constant. True if it is a lemma whose consequences are worth drawing."""
        rule, form, unifier = option.rule, option.form, self._unifier
        extra = (is_foreign and form.guesses > 0) + (form.role is Role.STEP and form.grows())
        is_eliminator = self._eliminators.offer(rule, form)
        if is_eliminator:
            extra += _BACKWARDS
            if form.role is Role.CASES and len(rule.premises) == 1:  # a falsehood has no introduction
                self._opacity.covered.update(
                    heads_of(unifier, target(unifier.rewriter, rule.premises[0]), rule)
                )
        elif option.is_basic():
            self._opacity.covered.update(option.heads)
        is_cut = form.fits_all and form.guesses > 0 and (is_eliminator or form.role is Role.CASES)
        if not is_cut or self.reach is Reach.THOROUGH:
            self._add(option.dearer(extra + _FAR_FETCHED * (is_cut and form.role is Role.CASES)))
        if not rule.premises:
            return True
        is_plain = not form.guesses and not any(isinstance(premise, Pi) for premise in rule.premises)
        return self.reach is Reach.THOROUGH and is_plain and not is_eliminator and not option.is_basic()

    def _admit_consequence(self, lemma: Rule, option: Option, is_foreign: bool) -> None:
        """One that fits every goal is seldom of use, unless it rewrites by an equation as that stands."""
        rule, form = option.rule, option.form
        if not form.fits_all:
            self._add(option.dearer(1 + is_foreign))
            if (
                not lemma.premises
                and len(rule.premises) == 1
                and not form.is_shallow(target(self._unifier.rewriter, rule.premises[0]))
            ):
                self._eliminators.offer(rule, form)
        elif not lemma.premises:
            if form.keeps_context():
                if self.reach is Reach.THOROUGH or not form.rewrites_anything():
                    self._add(option.dearer(is_foreign))
            elif form.role is Role.STEP and not form.guesses:
                self._add(option.dearer(1))
            elif self.reach is Reach.THOROUGH and form.role is not Role.REWRITING:
                self._add(option.dearer(1 + is_foreign + _FAR_FETCHED * (form.guesses > 0)))

    def of_hypothesis(self, context: Context) -> list[Option]:
        """The last variable of the context as a rule, and its consequences."""
        unifier = self._unifier
        variant = Variant(unifier, [context.type])
        options = None if variant.unknowns else self._of_hypotheses.get((context.depth, variant.key))
        if options is None:
            type_ = unifier.rewriter.shift(unifier.resolve(context.type), 1)
            rule = rule_of(unifier.rewriter, None, type_, context.depth)
            options = [self._option(rule, Form(rule), 0), *self._consequences(rule, context)]
            if not variant.unknowns:
                self._of_hypotheses[context.depth, variant.key] = options
        return options

    def fitting(self, options: list[Option], goal: Heads) -> list[Option]:
        """Those that may match the goal, each with the price of the definitions that this opens."""
        fitting: list[Option] = []
        for option in options:
            if option.heads[0] is goal[0]:
                distance = 0
                for at in range(1, len(goal)):
                    distance += self._distance(goal[at], option.heads[at], option.rule.depth > 0)
                if distance <= self.reach.value:
                    fitting.append(option.dearer(distance))
        return fitting

    def lemmas_for(self, goal: Heads) -> list[Option]:
        options = self._by_heads.get(goal)
        if options is None:
            options = self._by_heads[goal] = []
            extra, room = 0, _FAVOURITES
            for option in self.fitting(self._by_family.get(goal[0], []), goal):
                options.append(option if option.is_basic() else option.dearer(extra))
                if len(options) == room:
                    extra, room = extra + 1, 4 * room
        return options

    def _distance(self, goal: Head, conclusion: Head, is_hypothesis: bool) -> int:
        distance = self._opacity.between(goal, conclusion)
        if distance < NEVER:
            return 0 if is_hypothesis else distance
        if self._opacity.between(conclusion, goal) < NEVER:
            return 0 if is_hypothesis else _SIDEWAYS
        return NEVER

    def _add(self, option: Option) -> None:
        self._by_family.setdefault(option.heads[0], []).append(option)

    def _option(self, rule: Rule, form: Form, extra: int) -> Option:
        return Option(rule, form, heads_of(self._unifier, rule.conclusion, rule), form.cost() + extra)

    def _consequences(self, fact: Rule, context: Context | None) -> list[Option]:
        return [
            self._option(each.rule, Form(each.rule), each.price)
            for each in self._eliminators.consequences(fact, context)
        ]

    def _reachable(self, scope: Scope, goals: list[Term]) -> list[Rule]:
        """The rules for the goals' families, for those of their premises, and so on: the latest first."""
        rewriter = self._unifier.rewriter
        members: dict[Head, list[Symbol]] = {}
        for symbol in scope.symbols:
            if not symbol.is_family and scope.is_visible(symbol):
                members.setdefault(symbol.family.constant, []).append(symbol)
        ranked: list[tuple[int, Rule]] = []
        pending = list(goals)
        while pending:
            type_ = rewriter.expose(pending.pop())
            if isinstance(type_, Pi):
                pending += [type_.domain, type_.body]
                continue
            for symbol in members.pop(target(rewriter, type_).head, []):
                self._effort.step()
                constant = symbol.constant
                ranked.append((constant.rank, rule_of(rewriter, constant, constant.classifier, 0)))
                pending.append(constant.classifier)
        return [rule for _, rule in sorted(ranked, key=lambda each: -each[0])]


def _with_definitions(constants: set[Constant]) -> set[Constant]:
    pending = list(constants)
    while pending:
        definition = pending.pop().definition
        if definition is not None:
            fresh = constants_of([definition]) - constants
            constants |= fresh
            pending += fresh
    return constants

"""The rules that a goal can be attacked with: indexed by their heads, and ranked by their relevance."""

from __future__ import annotations

from typing import Final, final

from lf.elaborate.metas import Context, Meta
from lf.elaborate.unifier import Unifier
from lf.kernel.constants import Constant
from lf.kernel.terms import Head, Pi, Term
from lf.prove.definitions.consequences import Eliminators
from lf.prove.definitions.effort import Effort
from lf.prove.definitions.heads import NEVER, Heads, Opacity, heads_of
from lf.prove.definitions.roles import Form, Role, constants_of
from lf.prove.definitions.rules import Rule, rule_of, target
from lf.syntax.scope import Scope, Symbol

# Of the lemmas that fit a goal, so many cost their plain price; then four times as many cost one more.
_FAVOURITES: Final = 48
# Consequences are drawn from at most so many lemmas.
_MOST_UNPACKED: Final = 100
# The price of a match that needs the rule's own conclusion unfolded, or both sides.
_SIDEWAYS: Final = 2
# The price of an elimination from what is no hypothesis and no lemma.
_BACKWARDS: Final = 2


@final
class Option:
    """A rule with the price of using it."""

    def __init__(self, rule: Rule, form: Form, heads: Heads, cost: int) -> None:
        self.rule = rule
        self.form = form
        self.heads = heads
        self.cost = cost

    def dearer(self, extra: int) -> Option:
        return Option(self.rule, self.form, self.heads, self.cost + extra) if extra else self


@final
class Library:
    """The statement's free variables, and the constants in scope that can bear on the goals."""

    def __init__(
        self, scope: Scope, unifier: Unifier, effort: Effort, goals: list[Term], stated: list[Meta]
    ) -> None:
        self._unifier = unifier
        self._effort = effort
        self._eliminators = Eliminators(unifier, effort)
        self._opacity = Opacity()
        self._by_family: dict[Head, list[Option]] = {}
        self._by_heads: dict[Heads, list[Option]] = {}
        familiar = _with_definitions(constants_of(goals))
        rules = self._reachable(scope, goals)
        strangers = {rule: len(_constants_of(rule) - familiar) for rule in rules}
        for meta in stated:
            if meta.name:
                rule = rule_of(unifier.rewriter, meta, unifier.resolve(meta.type), 0)
                self._add(self._option(rule, Form(rule), 0))
        lemmas: list[Rule] = []
        for rule in sorted(rules, key=lambda each: strangers[each]):
            effort.step()
            form = Form(rule)
            is_introduction = form.role is Role.INTRODUCTION
            if is_introduction and form.is_generic:
                self._opacity.covered.update(heads_of(unifier, rule.conclusion, rule)[1:])
            extra = (strangers[rule] > 0 and form.guesses > 0) + (form.role is Role.STEP and form.grows())
            if self._eliminators.offer(rule, form):
                extra += _BACKWARDS
                if form.role is Role.CASES and len(rule.premises) == 1:  # a falsehood has no introduction
                    self._opacity.covered.update(
                        heads_of(unifier, target(unifier.rewriter, rule.premises[0]), rule)[1:]
                    )
            elif not (is_introduction and form.is_generic):
                lemmas.append(rule)
            self._add(self._option(rule, form, extra))
        for rule in lemmas[:_MOST_UNPACKED]:
            for option in self._consequences(rule, None):
                if not rule.premises or not option.form.fits_all:
                    self._add(option.dearer(1 + (strangers[rule] > 0)))

    def of_hypothesis(self, context: Context) -> list[Option]:
        """The last variable of the context as a rule, and its consequences."""
        rewriter = self._unifier.rewriter
        rule = rule_of(rewriter, None, rewriter.shift(self._unifier.resolve(context.type), 1), context.depth)
        return [self._option(rule, Form(rule), 0), *self._consequences(rule, context)]

    def fitting(self, options: list[Option], goal: Heads) -> list[Option]:
        """Those that may match the goal, each with the price of the definitions that this opens."""
        fitting: list[Option] = []
        for option in options:
            if option.heads[0] is goal[0]:
                distance = 0
                for at in range(1, len(goal)):
                    distance += self._distance(goal[at], option.heads[at], option.rule.depth > 0)
                if distance < NEVER:
                    fitting.append(option.dearer(distance))
        return fitting

    def lemmas_for(self, goal: Heads) -> list[Option]:
        options = self._by_heads.get(goal)
        if options is None:
            options = self._by_heads[goal] = []
            extra, room = 0, _FAVOURITES
            for option in self.fitting(self._by_family.get(goal[0], []), goal):
                is_basic = option.form.is_generic and option.form.role is Role.INTRODUCTION
                options.append(option if is_basic else option.dearer(extra))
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
            if not symbol.is_family and scope.names.get(symbol.name) is symbol:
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


def _constants_of(rule: Rule) -> set[Constant]:
    return {each for each in constants_of([rule.conclusion, *rule.premises]) if not each.is_family}


def _with_definitions(constants: set[Constant]) -> set[Constant]:
    pending = list(constants)
    while pending:
        definition = pending.pop().definition
        if definition is not None:
            fresh = constants_of([definition]) - constants
            constants |= fresh
            pending += fresh
    return constants

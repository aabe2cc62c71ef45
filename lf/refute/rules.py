"""A signature as rules for building canonical terms.

Unlike a logic program, it has no %clause, %deterministic or folded definition, and every variable in
scope is a rule too. So a type that these rules cannot inhabit is empty.
"""

from __future__ import annotations

from typing import Final, final

from lf.elaborate.walks import body_of, parts_of, target_of
from lf.kernel.constants import Constant
from lf.kernel.signature import Signature
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import App, Head, Pi, Term, Var
from lf.meta.environment import Environment
from lf.refute.index import Place, add_rule
from lf.refute.parameters import give_samples
from lf.refute.properties import Property, input_positions, products_of
from lf.search.clauses import Clause, Predicate, Procedure
from lf.search.templates import Layout, Template, Variable, erased
from lf.syntax.scope import Symbol

_MOST_SUPPLIED: Final = 3
NEVER: Final = 1 << 30  # the least size of what has no closed term


@final
class Judgement:
    """A type family. `holds` are the families whose terms can occur in its own, itself included."""

    def __init__(self, symbol: Symbol, kind: Term, inputs: list[int] | None) -> None:
        self.symbol = symbol
        self.arity: int = len(products_of(kind))
        self.is_built_in: bool = symbol.is_built_in
        self.is_moded: bool = inputs is not None
        self.inputs: list[int] = list(range(self.arity)) if inputs is None else inputs
        self.outputs: list[int] = [each for each in range(self.arity) if each not in self.inputs]
        self.constructors: list[Symbol] = [each for each in symbol.clauses if not each.is_defined]
        if symbol.is_opaque:
            self.constructors += symbol.samples
        self.parts: set[Judgement] = set()  # those that it holds directly
        self.holds: set[Judgement] = set()
        self.least = NEVER  # an estimate of the size of its smallest term, which ignores indices
        self.is_empty = not self.is_built_in  # surely, where there are no variables
        self.is_inhabited = False  # surely, and it has no indices: so a term of it can be left open
        # Compiled when a goal first needs them, with the likeliest to end soon first.
        self.is_compiled = False
        self.rules: list[Rule] = []
        self.every = 0
        self.structural = 0  # the rules that fit any goal and recur, as weakening and transitivity do
        self.places: list[Place] = []
        self.descending: list[int] = []  # for each position, the rules that recur only on smaller terms
        # For each position, the most constants that a rule puts there when it recurs. With no more than
        # that, a goal has nothing of its own to take apart.
        self.supplied: list[int] = []


@final
class Part:
    """An argument of a rule: a `variable`, or else a premise."""

    def __init__(self, type_: Template, judgement: Judgement, variable: Variable | None) -> None:
        self.type = type_
        self.judgement = judgement
        self.variable = variable


@final
class Rule:
    def __init__(self, symbol: Symbol, clause: Clause, parts: list[Part], recursions: int) -> None:
        self.symbol = symbol
        self.clause = clause
        self.parts = parts
        self.premises: list[Part] = [each for each in reversed(parts) if each.variable is None]
        # The slots of the variables whose types may be empty.
        self.doubtful: list[int] = [
            each.variable.slot for each in parts if each.variable and not each.judgement.is_inhabited
        ]
        self.recursions = recursions  # how many of its premises can lead back to its family
        self.least = 0
        self.number = 0  # among all that have been compiled


@final
class Rules:
    """It can serve many claims, for as long as no family that they are about gets a new constant.

    `procedures` decide the relations of constraint domains.
    """

    def __init__(
        self, env: Environment, signature: Signature, procedures: dict[Constant, Procedure] | None = None
    ) -> None:
        self.env = env
        self.signature = signature
        self.procedures: dict[Constant, Procedure] = procedures or {}
        self._judgements: dict[Head, Judgement] = {}
        self._unread: list[Judgement] = []
        self._has_new_parts = False
        self._compiled = 0
        give_samples(env, signature)

    def judgement(self, type_: Term) -> Judgement:
        head = target_of(type_).head
        judgement = self._judgements.get(head)
        if judgement is None:
            assert isinstance(head, Constant)
            symbol = self.env.scope.by_constant[head]
            judgement = Judgement(symbol, self.env.type_of(symbol), input_positions(self.env, symbol))
            self._judgements[head] = judgement
            self._unread.append(judgement)
        return judgement

    def admit(self, claim: Property) -> None:
        """Learn of all that a claim is about. It keeps its own subordination, as a conjecture adds to it."""
        types = [each.type for each in claim.arguments]
        for type_ in types + [type_ for block in claim.blocks for _, type_ in self.env.block_context(block)]:
            self._read(type_, self.judgement(type_))
        new: list[Judgement] = []
        while self._unread:
            judgement = self._unread.pop()
            new.append(judgement)
            for symbol in [judgement.symbol, *judgement.constructors]:
                self._read(self.env.type_of(symbol), judgement)
        for judgement in list(self._judgements.values()) if self._has_new_parts else new:
            judgement.holds = _closure(judgement)
        self._has_new_parts = False
        self._measure(new)

    def _read(self, type_: Term, whole: Judgement) -> None:
        for product in products_of(type_):
            self.env.rewriter.step()
            part = self.judgement(product.domain)
            if part not in whole.parts:
                whole.parts.add(part)
                self._has_new_parts = self._has_new_parts or bool(whole.holds)
            self._read(product.domain, part)

    def _measure(self, judgements: list[Judgement]) -> None:
        needs = [
            (judgement, self._needs(symbol, True), self._needs(symbol, False))
            for judgement in judgements
            for symbol in judgement.constructors
        ]
        for judgement in judgements:
            if judgement.is_built_in:
                judgement.least = 1
        is_changed = True
        while is_changed:
            is_changed = False
            for judgement, parts, atomic in needs:
                if judgement.is_empty and not any(each.is_empty for each in atomic):
                    judgement.is_empty, is_changed = False, True
                least = _least(parts)
                if least < judgement.least:
                    judgement.least, is_changed = least, True
                if not (judgement.is_inhabited or judgement.arity or judgement.is_built_in):
                    if all(each.is_inhabited for each in parts):
                        judgement.is_inhabited = is_changed = True

    def _needs(self, symbol: Symbol, with_functions: bool) -> list[Judgement]:
        domains = [
            it.domain for it in products_of(self.env.type_of(symbol)) if not _has_projection(it.domain)
        ]
        return [self.judgement(each) for each in domains if with_functions or not isinstance(each, Pi)]

    def compile(self, judgement: Judgement) -> None:
        predicate = Predicate(judgement.symbol.constant, judgement.symbol)
        rules = [self._rule(judgement, predicate, each) for each in judgement.constructors]
        rules.sort(key=lambda each: each.least)
        judgement.descending, judgement.supplied = [0] * judgement.arity, [0] * judgement.arity
        for number, rule in enumerate(rules):
            type_ = self.env.type_of(rule.symbol)
            add_rule(judgement.places, target_of(type_).args, 1 << number, 0, 0)
            if rule.recursions and all(_weight(each) == 1 and each.loose for each in target_of(type_).args):
                judgement.structural |= 1 << number
            calls = [each.domain for each in products_of(type_) if not each.binds]
            for position in range(judgement.arity):
                for call in calls:
                    if self.judgement(call) is judgement:
                        count = _constants_in(target_of(call).args[position], _MOST_SUPPLIED)
                        judgement.supplied[position] = max(judgement.supplied[position], count)
                if self._descends(judgement, type_, position):
                    judgement.descending[position] |= 1 << number
        judgement.rules, judgement.every, judgement.is_compiled = rules, (1 << len(rules)) - 1, True

    def _rule(self, judgement: Judgement, predicate: Predicate, symbol: Symbol) -> Rule:
        layout = Layout(Rewriter())
        type_ = self.env.type_of(symbol)
        parts: list[Part] = []
        for product in products_of(type_):
            template, variable = layout.template(product.domain, 0), None
            if product.binds:
                variable = layout.new_variable(
                    product.name, template, erased(layout.rewriter, product.domain)
                )
                layout.variables.append(variable)
            parts.append(Part(template, self.judgement(product.domain), variable))
        layout.reading_head = True
        args = tuple([layout.template(arg, 0) for arg in target_of(type_).args])
        clause = Clause(predicate, args, [each.variable for each in parts], layout.size)
        premises = [each.judgement for each in parts if each.variable is None]
        rule = Rule(symbol, clause, parts, sum([judgement in each.holds for each in premises]))
        rule.least = min(1 + sum([each.least + (judgement in each.holds) for each in premises]), NEVER)
        rule.number = self._compiled = self._compiled + 1
        return rule

    def _descends(self, judgement: Judgement, type_: Term, position: int) -> bool:
        """Whether each premise that can lead back is about a part of the conclusion's argument."""
        products = products_of(type_)
        whole = target_of(type_).args[position]
        depth = sum([each.binds for each in products])
        known = _levels(whole, depth, depth)
        depth = 0
        for product in products:
            other = self.judgement(product.domain)
            if not product.binds and judgement in other.holds:
                inner = depth + sum([each.binds for each in products_of(product.domain)])
                args = target_of(product.domain).args
                if not any(
                    _weight(arg) < _weight(whole) and _levels(arg, inner, depth) <= known
                    for arg in ([args[position]] if other is judgement else list(args))
                ):
                    return False
            depth += product.binds
        return True


def _has_projection(type_: Term) -> bool:
    """Whether a function of this type can return an argument, as `[x] x` does for `tm -> tm`."""
    result = target_of(type_)
    domains = [each.domain for each in products_of(type_)]
    return not result.args and any(isinstance(each, App) and each.head is result.head for each in domains)


def _least(parts: list[Judgement]) -> int:
    return min(1 + sum([each.least for each in parts]), NEVER)


def _closure(judgement: Judgement) -> set[Judgement]:
    found = {judgement}
    pending = [judgement]
    while pending:
        for part in pending.pop().parts:
            if part not in found:
                found.add(part)
                pending.append(part)
    return found


def _levels(term: Term, depth: int, count: int) -> set[int]:
    """Which of the outermost `count` of `depth` variables occur in the term."""
    found: set[int] = set()
    seen: set[tuple[Term, int]] = set()
    pending = [(term, depth)]
    while pending:
        pair = pending.pop()
        term, depth = pair
        if term.loose and pair not in seen:
            seen.add(pair)
            if isinstance(term, Var) and depth - 1 - term.index < count:
                found.add(depth - 1 - term.index)
            inner = depth if isinstance(term, Var) or isinstance(term, App) else depth + 1
            pending += [(part, inner) for part in parts_of(term)]
    return found


def _weight(term: Term) -> int:
    body = body_of(term)
    assert not isinstance(body, Pi)
    return 1 if isinstance(body, Var) else body.size


def _constants_in(term: Term, most: int) -> int:
    body = body_of(term)
    if not isinstance(body, App) or not most:
        return 0
    return min(1 + sum([_constants_in(arg, most - 1) for arg in body.args]), most)

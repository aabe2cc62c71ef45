"""Reads a theorem, and the families that it rests on, as equations between calls of functions."""

from __future__ import annotations

from typing import Final, final

from lf.kernel import terms as lf
from lf.kernel.constants import Constant
from lf.meta.environment import Environment
from lf.meta.families import Family
from lf.prove.functions.definitions import Clause, Definition, Definitions, order_recursion
from lf.prove.functions.terms import (
    Equation,
    Op,
    Sort,
    Statement,
    Substitution,
    Term,
    Unsuitable,
    replace,
    variables,
)
from lf.syntax.scope import Symbol
from lf.syntax.statements import INPUT, OUTPUT, UNIQUE_OUTPUT

_MAX_HEIGHT: Final = 60
_MAX_FAMILIES: Final = 100


@final
class Argument:
    """Of a constant. It is a `variable`, or it proves the `fact`, or else it is of an empty type.

    A fact is a call with its output, or the two sides of an equality judgement.
    """

    def __init__(self, family: Symbol, variable: Term | None, fact: Equation | None) -> None:
        self.family: Final = family
        self.variable: Final = variable
        self.fact: Final = fact
        self.is_input = True


@final
class Theory:
    def __init__(self, env: Environment) -> None:
        self.env: Final = env
        self.sorts: dict[Symbol, Sort] = {}
        self.definitions: Definitions = {}
        self.equalities: dict[Sort, Symbol] = {}
        self._ops: dict[Symbol, Op] = {}
        self._outputs: dict[Op, int] = {}

    def arguments(self, symbol: Symbol) -> tuple[list[Argument], lf.App, list[Term | None]]:
        """With the type's target, and the variables that it lies under."""
        telescope = self.env.telescope(symbol)
        if (
            not self.env.scope.is_visible(symbol)
            or symbol.is_defined
            or self.env.type_of(symbol).height > _MAX_HEIGHT
        ):
            raise Unsuitable
        found: list[Argument] = []
        bound: list[Term | None] = []
        for product in telescope.products:
            domain = product.domain
            family = self._head(domain)
            assert isinstance(domain, lf.App)
            if domain.args:
                found.append(Argument(family, None, self._fact(domain, bound)))
            else:
                found.append(
                    Argument(
                        family,
                        self._sort(family).variable(len(found)) if family.clauses or family.samples else None,
                        None,
                    )
                )
            if product.binds:
                bound.append(found[-1].variable)
        return found, telescope.target, bound

    def complete(self) -> None:
        """Reads the clauses of every function that has been met."""
        while len(self.definitions) < len(self._outputs):
            for op, output in list(self._outputs.items()):
                if op not in self.definitions:
                    self.definitions[op] = Definition(
                        op, output, [self._clause(c) for c in op.symbol.clauses]
                    )
        order_recursion(self.definitions)
        for _ in self.sorts:
            for sort in self.sorts.values():
                sort.is_finite = all(each.is_finite for op in sort.constructors for each in op.inputs)
                sort.is_finite = sort.is_finite and not sort.samples
                for op in sort.constructors or sort.samples:
                    args = [each.least for each in op.inputs if each.least is not None]
                    if len(args) == len(op.inputs):
                        term = op.of(tuple(args))
                        if sort.least is None or term.size < sort.least.size:
                            sort.least = term
        if any(sort.least is None for sort in self.sorts.values()):
            raise Unsuitable

    def _head(self, term: lf.Term) -> Symbol:
        if not isinstance(term, lf.App) or not isinstance(term.head, Constant):
            raise Unsuitable
        symbol = self.env.scope.by_constant.get(term.head)
        if (
            symbol is None
            or (symbol.has_unknown_terms and not symbol.samples)
            or symbol.is_defined
            or not self.env.scope.is_visible(symbol)
        ):
            raise Unsuitable
        return symbol

    def _sort(self, family: Symbol) -> Sort:
        sort = self.sorts.get(family)
        if sort is None:
            if len(self.sorts) > _MAX_FAMILIES:
                raise Unsuitable
            sort = self.sorts[family] = Sort(family)
            sort.samples = [Op(each, [], sort) for each in family.samples if family.is_opaque]
            for symbol in family.clauses:
                op = self._ops[symbol] = Op(symbol, self._input_sorts(symbol), sort)
                sort.constructors.append(op)
        return sort

    def _input_sorts(self, symbol: Symbol) -> list[Sort]:
        domains = [each.domain for each in self.env.telescope(symbol).products]
        if symbol.implicit or symbol.is_defined or not self.env.scope.is_visible(symbol):
            raise Unsuitable
        if any(each.size > 1 for each in domains):
            raise Unsuitable
        return [self._sort(self._head(each)) for each in domains]

    def _term(self, term: lf.Term, bound: list[Term | None]) -> Term:
        if isinstance(term, lf.Var):
            variable = bound[-1 - term.index]
            if variable is None:
                raise Unsuitable
            return variable
        op = self._ops.get(self._head(term))
        if op is None:
            raise Unsuitable
        assert isinstance(term, lf.App)
        return op.of(tuple([self._term(arg, bound) for arg in term.args]))

    def _fact(self, atom: lf.App, bound: list[Term | None]) -> Equation:
        family = self._head(atom)
        sorts = self._input_sorts(family)
        args = [self._term(arg, bound) for arg in atom.args]
        if self._is_equality(family) and self.equalities.setdefault(sorts[0], family) is family:
            return args[0], args[1]
        op = self._ops.get(family)
        if op is None:
            mode = self.env.family(family).mode
            outputs = [] if mode is None else mode.positions(OUTPUT) + mode.positions(UNIQUE_OUTPUT)
            if len(outputs) > 1 or len(self._outputs) > _MAX_FAMILIES:
                raise Unsuitable
            at = outputs[0] if outputs else len(args) - 1
            op = self._ops[family] = Op(family, sorts[:at] + sorts[at + 1 :], sorts[at], is_function=True)
            self._outputs[op] = at
        output = args.pop(self._outputs[op])
        return op.of(tuple(args)), output

    def _is_equality(self, family: Symbol) -> bool:
        if len(family.clauses) != 1 or not self.env.scope.is_visible(family.clauses[0]):
            return False
        telescope = self.env.telescope(family.clauses[0])
        args = telescope.target.args
        return len(telescope.products) == 1 and len(args) == 2 and all(isinstance(a, lf.Var) for a in args)

    def _clause(self, symbol: Symbol) -> Clause:
        found, target, bound = self.arguments(symbol)
        premises: list[Equation] = []
        explicit: list[Term | int] = []
        for argument in reversed(found[symbol.implicit :]):
            if argument.variable is not None:
                explicit.insert(0, argument.variable)
            elif argument.fact is not None and argument.fact[0].op.is_function:
                explicit.insert(0, len(premises))
                premises.append(argument.fact)
            else:
                raise Unsuitable
        return Clause(symbol, self._fact(target, bound), premises, explicit)


@final
class Problem:
    """The theorem as `goals`, one for each output that does more than to name a call's result.

    `named` has the nested call for each variable that stands for a result.
    """

    def __init__(self, env: Environment, theorem: Family) -> None:
        mode = theorem.mode
        if mode is None or theorem.worlds or not mode.is_functional:
            raise Unsuitable
        self.symbol: Final = theorem.symbol
        self.theory: Final = Theory(env)
        self.arguments: Final[list[Argument]] = self.theory.arguments(theorem.symbol)[0]
        self.named: Substitution = {}
        self.premises: dict[Argument, Equation] = {}
        self.goals: dict[Argument, Statement] = {}
        for argument, sign in zip(self.arguments, mode.signs, strict=True):
            argument.is_input = sign is INPUT
        self.theory.complete()
        inputs = [each for each in self.arguments if each.is_input and each.variable is None]
        outputs = [each for each in self.arguments if not each.is_input and each.variable is None]
        given = [each.variable for each in self.arguments if each.is_input and each.variable is not None]
        sought = [each.variable for each in self.arguments if not each.is_input and each.variable is not None]
        assumed, claimed = self._name(inputs, given), self._name(outputs, sought)
        if not outputs or not self.theory.definitions or not set(sought) <= set(self.named):
            raise Unsuitable
        for argument in assumed:
            if argument.fact is None:
                raise Unsuitable
            self.premises[argument] = self.nested(argument.fact)
        for argument in claimed:
            left, right = self._absurdity() if argument.fact is None else self.nested(argument.fact)
            self.goals[argument] = Statement(list(self.premises.values()), left, right)

    def nested(self, fact: Equation) -> Equation:
        return replace(fact[0], self.named), replace(fact[1], self.named)

    def _name(self, arguments: list[Argument], open_: list[Term]) -> list[Argument]:
        """Lets calls define the variables in `open_`, and returns the arguments that define none."""
        rest: list[Argument] = []
        for argument in arguments:
            if argument.fact is not None and argument.fact[0].op.is_function:
                call, output = self.nested(argument.fact)
                if argument.fact[1] is output and output in open_ and output not in variables([call]):
                    self.named = {each: replace(term, {output: call}) for each, term in self.named.items()}
                    self.named[output] = call
                    continue
            rest.append(argument)
        return rest

    def _absurdity(self) -> Equation:
        for sort in sorted(self.theory.sorts.values(), key=lambda each: not each.is_finite):
            terms = [
                op.of(tuple([each.least for each in op.inputs if each.least is not None]))
                for op in sort.constructors
            ]
            if len(terms) > 1:
                return terms[0], terms[1]
        raise Unsuitable

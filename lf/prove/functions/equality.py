# build: interpreted
"""Writes a clause about equal values, and the lemmas of equality and uniqueness that it calls."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

from lf.prove.functions.definitions import Clause
from lf.prove.functions.page import Lemma, Names, Page, applied, enclosed, filled, words
from lf.prove.functions.terms import Equation, Op, Sort, Substitution, Term, replace, variables

_FIRST_RESULT = 1_000_000  # above the variables of any proof


class Equal(NamedTuple):
    """Two values. The `proof` is empty if they are the same."""

    left: Term
    right: Term
    proof: str = ""


class Derivation(NamedTuple):
    """Of a call on values."""

    call: Term
    output: Term
    proof: str


class Body(Names):
    """The premises of a clause. Twelf lets none match an output against `refl`, so each step is a lemma."""

    def __init__(self, page: Page) -> None:
        super().__init__(page)
        self._premises: dict[tuple[str, str], list[str]] = {}  # a call and its type, to the names it binds
        self._results = count(_FIRST_RESULT)
        self._known: dict[Equation, Equal] = {}

    def result(self, sort: Sort) -> Term:
        return sort.variable(next(self._results))

    def call(self, lemma: str, args: Sequence[str], type_: str, stem: str, binds: Sequence[str] = ()) -> str:
        key = (" ".join([lemma, *args]), type_)
        if key not in self._premises:
            self._premises[key] = [self.new(stem), *binds]
        return self._premises[key][0]

    def clause(self, head: Sequence[str], label: str = "-") -> str:
        """Without the premises that nothing needs."""
        lines = [filled([label, ":", *head], "      ")]
        wanted = set(words(lines[0]))
        for (call, type_), names in reversed(self._premises.items()):
            if wanted.intersection(names):
                lines.insert(1, "  " + filled([f"<- {call}", f"({names[0]} : {type_})"], "      "))
                wanted.update(words(lines[1]))
        return "\n".join(lines) + "."

    def proof(self, equal: Equal) -> str:
        return equal.proof or self.page.reflexivity(equal.left.op.sort)

    def conclude(self, lemma: str, args: Sequence[str], left: Term, right: Term) -> Equal:
        if left is right:
            return Equal(left, right)
        if (left, right) not in self._known:
            self._known[left, right] = Equal(
                left, right, self.call(lemma, args, self.equation(left, right), "E")
            )
        return self._known[left, right]

    def _by_inversion(self, stem: str, given: list[Equation], left: Term, right: Term) -> str:
        """The lemma that holds as soon as its premises are `refl`."""
        page, key = self.page, (*given, left, right)
        if key not in page.names:
            name = page.names[key] = page.fresh(stem)
            names = Names(page)
            lemma = Lemma(name, [], [names.equation(*each) for each in given], names.equation(left, right))
            proofs = [page.reflexivity(each.op.sort) for each, _ in [*given, (left, right)]]
            lemma.clauses.append(Body(page).clause([name, *proofs]))
            page.add([lemma])
        return page.names[key]

    def symmetric(self, equal: Equal) -> Equal:
        sort = equal.left.op.sort
        if not equal.proof:
            return equal
        self._known.setdefault((equal.left, equal.right), equal)
        x, y = sort.variable(0), sort.variable(1)
        lemma = self._by_inversion(f"{sort.symbol.name}-eq-sym", [(x, y)], y, x)
        return self.conclude(lemma, [equal.proof], equal.right, equal.left)

    def chain(self, first: Equal, *rest: Equal) -> Equal:
        sort = first.left.op.sort
        x, y, z = (sort.variable(at) for at in range(3))
        for equal in rest:
            if first.proof and equal.proof:
                lemma = self._by_inversion(f"{sort.symbol.name}-eq-trans", [(x, y), (y, z)], x, z)
                first = self.conclude(lemma, [first.proof, equal.proof], first.left, equal.right)
            elif equal.proof:
                first = equal
        return first

    def congruent(self, op: Op, args: Sequence[Equal]) -> Equal:
        left, right = op.of(tuple(each.left for each in args)), op.of(tuple(each.right for each in args))
        if left is right:
            return Equal(left, right)
        x, y = op.pattern(0), op.pattern(len(args))
        lemma = self._by_inversion(f"{op.symbol.name}-cong", list(zip(x.args, y.args, strict=True)), x, y)
        return self.conclude(lemma, [self.proof(each) for each in args], left, right)

    def injective(self, equal: Equal, at: int) -> Equal:
        op = equal.left.op
        x, y = op.pattern(0), op.pattern(len(op.inputs))
        stem = f"{op.symbol.name}-inj{at + 1 if len(op.inputs) > 1 else ''}"
        lemma = self._by_inversion(stem, [(x, y)], x.args[at], y.args[at])
        return self.conclude(lemma, [self.proof(equal)], equal.left.args[at], equal.right.args[at])

    def refutation(self, equal: Equal, goal: Sort | str) -> str:
        """The lemma by which a clash of constructors proves any equation of a sort, or an empty type."""
        page, ours, theirs = self.page, equal.left.op, equal.right.op
        key = (ours, theirs, goal)
        if key not in page.names:
            name = page.names[key] = page.fresh(f"{ours.symbol.name}-not-{theirs.symbol.name}")
            names = Names(page)
            given = [names.equation(ours.pattern(2), theirs.pattern(2 + len(ours.inputs)))]
            if isinstance(goal, str):
                page.add([Lemma(name, [], given, goal)])
            else:
                x, y = goal.variable(0), goal.variable(1)
                page.add([Lemma(name, [names.binder(x), names.binder(y)], given, names.equation(x, y))])
        return page.names[key]

    def absurd(self, equal: Equal, left: Term, right: Term) -> Equal:
        lemma = self.refutation(equal, left.op.sort)
        return self.conclude(lemma, [self.show(left), self.show(right), equal.proof], left, right)

    def moved(self, derivation: Derivation, args: Sequence[Equal], output: Equal | None = None) -> Derivation:
        """The same derivation for equal inputs, and an equal output."""
        page, op = self.page, derivation.call.op
        equals = [*args, output or Equal(derivation.output, derivation.output)]
        if not any(each.proof for each in equals):
            return derivation
        if ("respects", op) not in page.names:
            name = page.names["respects", op] = page.fresh(f"{op.symbol.name}-respects-eq")
            names, size = Names(page), len(equals)
            x, y = op.pattern(0), op.pattern(size)
            u, v = op.sort.variable(size - 1), op.sort.variable(2 * size - 1)
            given = [names.judgement(x, u), *map(names.equation, [*x.args, u], [*y.args, v])]
            lemma, same = Lemma(name, [], given, names.judgement(y, v)), names.new("D")
            proofs = [page.reflexivity(sort) for sort in [*op.inputs, op.sort]]
            lemma.clauses.append(Body(page).clause([name, same, *proofs, same]))
            page.add([lemma])
        call, result = op.of(tuple(each.right for each in args)), equals[-1].right
        proofs = [derivation.proof, *map(self.proof, equals)]
        return Derivation(
            call, result, self.call(page.names["respects", op], proofs, self.judgement(call, result), "D")
        )

    def unique(self, ours: Derivation, theirs: Derivation) -> Equal:
        if ours.output is theirs.output:
            return Equal(ours.output, ours.output)
        lemma = _uniqueness(self.page, ours.call.op)
        return self.conclude(lemma, [ours.proof, theirs.proof], ours.output, theirs.output)

    def assumed(self, call: Term, output: Term) -> tuple[Derivation, str]:
        """An input derivation, and its pattern."""
        name = self.new("D")
        return Derivation(call, output, name), f"({name} : {self.judgement(call, output)})"

    def by_clause(self, clause: Clause, values: Substitution, premises: Sequence[str]) -> str:
        args = [
            premises[each] if isinstance(each, int) else self.show(values[each]) for each in clause.arguments
        ]
        return enclosed(applied(clause.symbol, args))


def _uniqueness(page: Page, op: Op) -> str:
    """By induction on the second derivation. Only the first is ever moved, so no size is lost."""
    if ("unique", op) not in page.names:
        group = page.theory.definitions[op].group
        for definition in group:
            page.names["unique", definition.op] = page.fresh(f"{definition.op.symbol.name}-unique")
        lemmas = []
        for definition in group:
            name, names, call = page.names["unique", definition.op], Names(page), definition.op.pattern(2)
            x, y = call.op.sort.variable(0), call.op.sort.variable(1)
            lemma = Lemma(
                name, [], [names.judgement(call, x), names.judgement(call, y)], names.equation(x, y), [1]
            )
            pairs = [_Pair(page, name).of(a, b) for a in definition.clauses for b in definition.clauses]
            lemma.clauses = [each for each in pairs if each]
            lemmas.append(lemma)
        page.add(lemmas)
    return page.names["unique", op]


class _Pair(Body):
    """The case of uniqueness for two clauses: their premises agree, unless a guard tells them apart."""

    def __init__(self, page: Page, lemma: str) -> None:
        super().__init__(page)
        self._lemma = lemma
        self._partners: dict[Term, Equal] = {}  # by the second clause's variables

    def of(self, first: Clause, second: Clause) -> str:
        """Empty if no input fits both."""
        ours, theirs, unifier = self._renaming(first), self._renaming(second), dict[Term, Term]()
        if not _unify(replace(first.head[0], ours), replace(second.head[0], theirs), unifier):
            return ""
        ours, theirs = ({x: replace(y, unifier) for x, y in each.items()} for each in (ours, theirs))
        ours_given, ours_pattern = self._inverted(first, ours)
        theirs_given, theirs_pattern = self._inverted(second, theirs)
        self._partners = {each: Equal(each, each) for each in variables([replace(first.head[0], ours)])}
        left, right = replace(first.head[1], ours), replace(second.head[1], theirs)
        for at, premise in enumerate(theirs_given):
            args = [self._partner(arg) for arg in premise.call.args]
            call = premise.call.op.of(tuple(each.left for each in args))
            twins = [each for each in ours_given[at : at + 1] + ours_given if each.call is call]
            clash = self._compare(self.unique(self.moved(twins[0], args), premise)) if twins else None
            if clash:
                equal = self.absurd(clash, left, right)
                break
        else:
            equal = self._partner(right)
        return self.clause([self._lemma, ours_pattern, theirs_pattern, self.proof(equal)])

    def _renaming(self, clause: Clause) -> Substitution:
        parts = [part for fact in [clause.head, *clause.premises] for part in fact]
        return {each: self.result(each.op.sort) for each in variables(parts)}

    def _inverted(self, clause: Clause, values: Substitution) -> tuple[list[Derivation], str]:
        type_ = self.judgement(replace(clause.head[0], values), replace(clause.head[1], values))
        given = [
            self.assumed(replace(call, values), replace(output, values)) for call, output in clause.premises
        ]
        return [
            each for each, _ in given
        ], f"({self.by_clause(clause, values, [p for _, p in given])} : {type_})"

    def _partner(self, value: Term) -> Equal:
        if value.index >= 0:
            return self._partners.get(value, Equal(value, value))
        return self.congruent(value.op, [self._partner(arg) for arg in value.args])

    def _compare(self, equal: Equal) -> Equal | None:
        """Learns the partners in a premise's output, or finds a clash."""
        if equal.right.index >= 0:
            self._partners[equal.right] = equal
        elif equal.left.op is equal.right.op:
            clashes = [self._compare(self.injective(equal, at)) for at in range(len(equal.left.args))]
            return next(filter(None, clashes), None)
        elif equal.left.index < 0:
            return equal
        return None


def _unify(left: Term, right: Term, found: Substitution) -> bool:
    """For patterns in which no variable occurs twice."""
    if right.index >= 0:
        found[right] = left
    elif left.index >= 0:
        found[left] = right
    else:
        return left.op is right.op and all(
            _unify(a, b, found) for a, b in zip(left.args, right.args, strict=True)
        )
    return True

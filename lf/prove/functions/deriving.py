# build: interpreted
"""Writes a proof's laws as lemmas. In a clause, each call has one derivation, whose output is its value."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from dataclasses import replace as changed

from lf.prove.functions.definitions import Clause, Decision
from lf.prove.functions.equality import Body, Derivation, Equal
from lf.prove.functions.naming import lemma_name
from lf.prove.functions.page import Lemma, Names, Page
from lf.prove.functions.proofs import By, Cases, Law, Step
from lf.prove.functions.terms import Op, Statement, Substitution, Term, calls, replace, variables

_FIRST_OUTPUT = 500_000  # above the variables of any proof


class Shape:
    """A statement as a family. It takes the variables, a derivation for each call, and the premises.

    A helper first takes the `measures` of its caller, and the value of the `subject` that it splits.
    A statement whose sides are one call says that the call has a derivation.
    """

    def __init__(
        self, statement: Statement, subject: Term | None = None, measures: Sequence[Term] = ()
    ) -> None:
        self.statement, self.subject, self.measures = statement, subject, list(measures)
        self.is_existence = statement.left is statement.right and statement.left.op.is_function
        sides = statement.sides[:-2] if self.is_existence else statement.sides
        sides = [*sides, subject] if subject else sides
        self.variables = variables([*statement.variables, *sides, *measures])
        self.calls = calls(sides)
        inner = calls([arg for call in self.calls for arg in call.args])
        # Such a premise is written as its call's output, as in `le M N true`.
        self.verdicts = {
            call: value
            for call, value in statement.premises
            if call.op.is_function and value.is_closed and not value.has_call
            if call not in inner and sides.count(call) == 1
        }
        self.outputs = {call: call.op.sort.variable(_FIRST_OUTPUT + at) for at, call in enumerate(self.calls)}
        self.outputs.update(self.verdicts)

    def flat(self, call: Term) -> Term:
        return call.op.of(tuple(replace(arg, self.outputs) for arg in call.args))

    def lemma(self, page: Page, name: str) -> Lemma:
        names, statement = Names(page), self.statement
        sizes = [each.op.sort.variable(_FIRST_OUTPUT - 1 - at) for at, each in enumerate(self.measures)]
        bound = [*sizes, *([self.outputs[self.subject]] if self.subject else []), *self.variables]
        binders = [names.binder(each) for each in bound]
        inputs = list(map(names.equation, sizes, self.measures))
        inputs += [names.judgement(self.flat(call), self.outputs[call]) for call in self.calls]
        flat = statement.replaced(self.outputs)
        inputs += [
            names.equation(*each)
            for each, (call, _) in zip(flat.premises, statement.premises, strict=True)
            if call not in self.verdicts
        ]
        if self.is_existence:
            output = names.judgement(statement.left, statement.left.op.sort.variable(2 * _FIRST_OUTPUT))
        else:
            output = names.equation(flat.left, flat.right)
        return Lemma(name, binders, inputs, output, list(range(len(sizes))))


class Deriver(Body):
    """A clause under way. `links` equate the variables of its head with the values of the calls they name."""

    def __init__(self, page: Page) -> None:
        super().__init__(page)
        self.links: dict[Term, Equal] = {}
        self.premises: list[Equal] = []
        self._derivations: dict[Term, Derivation] = {}
        self._proved: dict[Step, Equal] = {}

    def value(self, term: Term) -> Term:
        if term.op.is_function:
            return self.derivation(term).output
        return term.op.of(tuple(self.value(arg) for arg in term.args)) if term.has_call else term

    def derivation(self, term: Term) -> Derivation:
        if term not in self._derivations:
            args = tuple(self.value(arg) for arg in term.args)
            self.exists(term, _existence(self.page, term.op), [self.show(arg) for arg in args])
        return self._derivations[term]

    def exists(self, term: Term, lemma: str, args: list[str]) -> Derivation:
        call, output = term.op.of(tuple(self.value(arg) for arg in term.args)), self.result(term.op.sort)
        proof = self.call(lemma, args, self.judgement(call, output), "D", [self.show(output)])
        self._derivations[term] = Derivation(call, output, proof)
        return self._derivations[term]

    def lifted(self, flat: Term) -> Equal:
        """From a term of the head to its value."""
        if flat.index >= 0:
            return self.links.get(flat, Equal(flat, flat))
        return self.congruent(flat.op, [self.lifted(arg) for arg in flat.args])

    def adopt(self, term: Term, derivation: Derivation) -> Equal:
        """From the derivation's output to the term's value, which it becomes if there is none yet."""
        return self.unique(derivation, self._derivations.setdefault(term, derivation))

    def take(self, term: Term, flat: Term, output: Term) -> tuple[Equal, str]:
        """Adopts an input derivation, and gives its pattern."""
        args = [self.lifted(arg) for arg in flat.args]
        derivation, pattern = self.assumed(flat.op.of(tuple(each.left for each in args)), output)
        return self.adopt(term, self.moved(derivation, args)), pattern

    def take_equation(self, left: Term, right: Term) -> tuple[Equal, str]:
        ours, theirs, name = self.lifted(left), self.lifted(right), self.new("E")
        given = Equal(ours.left, theirs.left, "" if ours.left is theirs.left else name)
        return self.chain(
            self.symmetric(ours), given, theirs
        ), f"({name} : {self.equation(ours.left, theirs.left)})"

    def lowered(self, equal: Equal, left: Term, right: Term) -> Equal:
        """An equation between values, as one between these terms of the head."""
        return self.chain(self.lifted(left), equal, self.symmetric(self.lifted(right)))

    def enter(self, shape: Shape, values: Substitution, outcome: Term | None) -> list[str]:
        """The head's inputs, where the variables have these `values` and the subject has this `outcome`."""
        self.links = {variable: Equal(value, value) for variable, value in values.items()}
        bound = [*shape.measures, *([outcome] if outcome else []), *shape.variables]
        head = [self.show(replace(each, values)) for each in bound]
        head += [self.page.reflexivity(each.op.sort) for each in shape.measures]
        taken: dict[Term, Equal] = {}
        for call in shape.calls:
            output = shape.outputs[call]
            given = replace(outcome, values) if outcome and call is shape.subject else output
            taken[call], pattern = self.take(replace(call, values), shape.flat(call), given)
            self.links[output] = taken[call]
            head.append(pattern)
        for left, right in shape.statement.premises:
            if left in shape.verdicts:
                self.premises.append(self.symmetric(taken[left]))
            else:
                equal, pattern = self.take_equation(
                    replace(left, shape.outputs), replace(right, shape.outputs)
                )
                self.premises.append(equal)
                head.append(pattern)
        if shape.subject:
            self.premises.append(self.symmetric(taken[shape.subject]))
        return head

    def arguments(self, shape: Shape, instance: Substitution, premises: Sequence[Equal]) -> list[str]:
        bound = [*shape.measures, *([shape.subject] if shape.subject else []), *shape.variables]
        args = [self.show(self.value(replace(each, instance))) for each in bound]
        args += [self.page.reflexivity(each.op.sort) for each in shape.measures]
        known = list(zip([left for left, _ in shape.statement.premises], premises, strict=True))
        for call in shape.calls:
            verdict = dict(known)[call] if call in shape.verdicts else None
            args.append(self.yielding(replace(call, instance), verdict).proof)
        return args + [self.proof(equal) for left, equal in known if left not in shape.verdicts]

    def yielding(self, term: Term, output: Equal | None) -> Derivation:
        derivation = self.derivation(term)
        return self.moved(derivation, [Equal(arg, arg) for arg in derivation.call.args], output)

    def by_lemma(self, law: Law, instance: Substitution, premises: Sequence[Equal]) -> Equal:
        statement = law.statement
        args = self.arguments(Shape(statement), instance, premises)
        left, right = (self.value(replace(side, instance)) for side in (statement.left, statement.right))
        if left is right:
            return Equal(left, right)
        return self.conclude(_lemma(self.page, law), args, left, right)

    def unfolded(self, clause: Clause, instance: Substitution, guards: Sequence[Equal]) -> Derivation:
        rest = iter(guards)
        premises = [
            self.yielding(replace(call, instance), None if output is call else next(rest)).proof
            for call, output in clause.nested
        ]
        values = {each: self.value(replace(term, instance)) for each, term in clause.meanings.items()}
        call, output = (replace(each, values) for each in clause.head)
        return Derivation(call, output, self.by_clause(clause, values, premises))

    def prove(self, step: Step) -> Equal:
        if step not in self._proved:
            self._proved[step] = self._by(step, [self.prove(part) for part in step.parts])
        return self._proved[step]

    def _by(self, step: Step, parts: list[Equal]) -> Equal:
        left, right = step.left, step.right
        if step.by is By.PREMISE:
            return self.premises[step.index]
        if step.by is By.SYMMETRY:
            return self.symmetric(parts[0])
        if step.by is By.CHAIN:
            return self.chain(*parts) if parts else Equal(self.value(left), self.value(left))
        if step.by is By.INJECTIVITY:
            return self.injective(parts[0], step.index)
        if step.by is By.CLASH:
            return self.absurd(parts[0], self.value(left), self.value(right))
        if step.by is By.CONGRUENCE:
            if left.op.is_constructor:
                return self.congruent(left.op, parts)
            if left not in self._derivations and right in self._derivations:
                return self.adopt(
                    left, self.moved(self.derivation(right), [self.symmetric(each) for each in parts])
                )
            return self.adopt(right, self.moved(self.derivation(left), parts))
        assert step.law is not None
        if step.law.cases is not None:
            return self.by_lemma(step.law, step.instance, parts)
        derivation = self.unfolded(_clause_of(self.page, step), step.instance, parts)
        return self.unique(self._derivations.setdefault(left, derivation), derivation)


def _clause_of(page: Page, step: Step) -> Clause:
    return next(each for each in page.theory.definitions[step.left.op].clauses if each.law is step.law)


@dataclass
class _Family:
    """A lemma under way. Its `helpers` call `recursive` laws, and so share its order."""

    page: Page
    lemma: Lemma
    shape: Shape
    measures: list[Term]
    recursive: list[Law]
    stem: str
    helpers: list[Lemma] = field(default_factory=list)

    def write(self, cases: Cases, values: Substitution, outcome: Term | None = None) -> None:
        subject = cases.subject
        if subject is not None and subject.index >= 0:
            for pattern, branch in cases.branches:
                narrowed = {each: replace(value, {subject: pattern}) for each, value in values.items()}
                self.write(branch, {**narrowed, subject: pattern}, outcome)
            return
        body, shape = Deriver(self.page), self.shape
        head = body.enter(shape, values, outcome)
        statement = (
            shape.statement.assuming(shape.subject, outcome) if shape.subject and outcome else shape.statement
        )
        statement = statement.replaced(values)
        if cases.step is None:
            name, inner = self._helper(cases, statement, values)
            args = body.arguments(inner, {}, body.premises)
            if shape.is_existence:
                output = body.exists(statement.left, name, args).proof
            else:
                equal = body.conclude(name, args, body.value(statement.left), body.value(statement.right))
        elif shape.is_existence:
            guards = [body.prove(part) for part in cases.step.parts]
            output = body.unfolded(_clause_of(self.page, cases.step), cases.step.instance, guards).proof
        else:
            equal = body.prove(cases.step)
        if not shape.is_existence:
            flat = shape.statement.replaced(shape.outputs)
            output = body.proof(body.lowered(equal, flat.left, flat.right))
        self.lemma.clauses.append(body.clause([self.lemma.name, *head, output]))

    def _helper(self, cases: Cases, statement: Statement, values: Substitution) -> tuple[str, Shape]:
        """Twelf splits only inputs, so a call's output is split by another lemma."""
        assert cases.subject is not None
        recurses = any(step.law in self.recursive for step in cases.uses())
        measures = [replace(each, values) for each in self.measures] if recurses else []
        shape = Shape(statement, cases.subject, measures)
        lemma = shape.lemma(self.page, self.page.fresh(f"{self.stem}/{cases.subject.op.symbol.name}"))
        helper = changed(self, lemma=lemma, shape=shape, measures=measures)
        for pattern, branch in cases.branches:
            helper.write(branch, {}, pattern)
        if recurses:
            self.helpers.append(lemma)
        else:
            self.page.add([lemma])
        return lemma.name, shape


def _written(page: Page, name: str, law: Law, recursive: list[Law]) -> _Family:
    assert law.cases is not None
    shape = Shape(law.statement)
    lemma = shape.lemma(page, name)
    lemma.order = [shape.variables.index(each) for each in law.order]
    family = _Family(page, lemma, shape, law.order, recursive, name)
    family.write(law.cases, {})
    return family


def _lemma(page: Page, law: Law) -> str:
    if law not in page.names:
        page.names[law] = page.fresh(lemma_name(law.statement))
        family = _written(page, page.names[law], law, [law])
        page.add([*family.helpers, family.lemma])
    return page.names[law]


def _existence(page: Page, op: Op) -> str:
    if ("exists", op) not in page.names:
        group = page.theory.definitions[op].group
        ops = [each.op for each in group]
        recursive = [
            c.law for each in group for c in each.clauses if any(call.op in ops for call, _ in c.premises)
        ]
        for each in ops:
            page.names["exists", each] = page.fresh(f"{each.symbol.name}-exists")
        families = []
        for definition in group:
            call = definition.op.pattern(0)
            law = Law(Statement([], call, call))
            law.order = [call.args[at] for at in definition.order]
            law.cases = _decided(definition.decision, law.statement, list(call.args))
            families.append(_written(page, page.names["exists", definition.op], law, recursive))
        page.add([helper for each in families for helper in each.helpers] + [each.lemma for each in families])
    return page.names["exists", op]


def _decided(decision: Decision, goal: Statement, slots: list[Term]) -> Cases:
    """The cases of a definition, as a proof that the call in the `goal` has a derivation."""
    values = {slot.op.sort.variable(at): slot for at, slot in enumerate(slots)}
    if decision.clause is not None:
        law = decision.clause.law
        instance = {each: replace(slot, values) for each, slot in decision.slots.items()}
        guards = law.statement.replaced(instance)
        parts = [Step(By.PREMISE, *each, [], goal.premises.index(each)) for each in guards.premises]
        step = Step(By.LAW, guards.left, guards.right, parts)
        step.law, step.instance = law, instance
        return Cases(step)
    assert decision.subject is not None
    subject = replace(decision.subject, values)
    cases = Cases(None, subject)
    for constructor, branch in decision.branches.items():
        pattern = constructor.pattern(len(slots))
        by = {subject: pattern} if subject.index >= 0 else {}
        inner = goal.replaced(by) if by else goal.assuming(subject, pattern)
        cases.branches.append(
            (pattern, _decided(branch, inner, [*[replace(s, by) for s in slots], *pattern.args]))
        )
    return cases

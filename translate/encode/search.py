"""A signature as a logic program: clauses that find proofs, where those of `raw` check them.

A predicate takes a family's indices and then the proof, so that engines index on what is known.
docs/internals/translation.md argues that a variable which its clause mentions again needs no typing goal,
and that no answer changes when the proofs are left out.
"""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple, final

from lf.elaborate.walks import body_of
from lf.kernel.terms import App, Head, LimitExceeded, Pi, Term
from translate.encode.definitions import Entry, Refusal, Unfolded
from translate.encode.dialects import Dialect
from translate.encode.families import conclusion
from translate.encode.formulas import Clause, Goal, Under
from translate.encode.lifting import expand_in_last_goal
from translate.encode.listing import Listing, Part
from translate.encode.names import comment_text
from translate.encode.predicates import Needs, is_clause, searched_in
from translate.encode.program import (
    CHECKS,
    ORDER,
    encoding_for,
    main_over,
    own_part,
    require_shallow,
    source_comments,
)
from translate.encode.raw import parameters_of
from translate.encode.style import FOR_ENGINES, Style
from translate.encode.unfolding import Unfolding, defined_family, family_body
from translate.encode.variables import Variable


class Question(NamedTuple):
    """A goal, unfolded, under a Π for each of its `unknowns`. It sees the constants before `position`."""

    classifier: Term
    unknowns: int
    position: int


class Directive(NamedTuple):
    """A `%query` or `%solve` as written. `is_solvable` is None if it is not to be run."""

    text: str
    question: Question
    is_solvable: bool | None


class Asked(NamedTuple):
    """The clause for a question, and a call of it with a variable for each unknown and for the proof."""

    part: Part
    call: str


class Posed(NamedTuple):
    """The goal of a question, with the variables for its unknowns and then, if there is one, its proof."""

    goal: Goal
    variables: list[Variable]


@final
class SearchTranslation:
    """The `questions` are those that its own clauses will ask. May raise Refusal."""

    def __init__(
        self,
        signature: Unfolded,
        level: str,
        dialect: Dialect,
        questions: list[Question],
        style: Style = FOR_ENGINES,
    ) -> None:
        self.encoding = encoding_for(
            signature, level, dialect if style.is_reusable else dialect.for_answers(), style
        )
        self._style = style
        self._is_raw = level == "raw"
        self._names = self.encoding.names
        self._speller = self.encoding.speller
        self._variables = self.encoding.variables
        self._predicates: dict[Head, str] = {}
        self._find = self._names.predicate("find") if self._is_raw and style.has_proofs else ""
        self._needs = None if style.has_proofs else Needs(signature, [each.classifier for each in questions])
        self._numbers: dict[Head, int] = {entry.constant: entry.number for entry in signature.entries}
        self._positions = [each.position for each in questions]
        self._has_late_clauses = False
        named = [each for each in signature.entries if self._is_declared(each)]
        declared: set[Head] = {each.constant for each in named}
        self._unfolding = Unfolding(signature, self.encoding, declared)
        parts: list[Part] = []
        for entry, passage in zip(signature.entries, source_comments(signature, self.encoding), strict=True):
            try:
                parts += self._parts(entry, passage.above)
                parts += [Part(passage.below, "", "")] if passage.below else []
            except LimitExceeded as limit:
                raise Refusal("translate-limit", entry.symbol, str(limit)) from None
        # Proofs are found, not given, so only what is in a type has to be unfolded.
        in_types = [
            each
            for each in named
            if (
                self._find != ""
                if each.constant.is_family
                else each.symbol.family.constant in signature.families.indexing
            )
        ]
        parts += self._unfolding.parts(in_types)
        order = [own_part(ORDER, self._names)] * self._has_late_clauses
        summary = f"% An LF signature as a logic program, translated by lfkit at the level {level}.\n"
        self.rules = Listing(dialect, summary, self._common() + order + parts)

    def _common(self) -> list[Part]:
        if not self._is_raw:
            return []
        if not self._find:
            return [Part("", self._names.in_own_text("kind ltm type.\n"), "")]
        kinds = self._names.in_own_text("kind ltp type.\nkind ltm type.\n\n")
        sorts = [self._names.own("ltp"), self._names.own("ltm")]
        return [Part("", kinds + self.encoding.predicate_type(self._find, sorts), "")]

    def _is_declared(self, entry: Entry) -> bool:
        """As a kind or a constructor. A lemma is no clause, but a programmer's proofs may cite it."""
        if entry.is_unfolded or (entry.is_lemma and not is_clause(entry) and not self._style.is_for_people):
            return False
        return self._needs is None or entry.symbol.family.constant in self._needs.data

    def name_of(self, entry: Entry) -> str:
        """That of its predicate, if a family is nothing else."""
        is_predicate = entry.is_unfolded or not self._style.has_proofs
        return (self._predicates.get(entry.constant) if is_predicate else "") or self._names.of[
            entry.constant
        ]

    def can_prove(self, type_: Term) -> bool:
        """Whether there is a predicate for each family that a goal of this type needs."""
        return self._needs is None or self._needs.predicates.issuperset(searched_in(type_))

    def _parts(self, entry: Entry, comment: str) -> list[Part]:
        encoding = self.encoding
        is_named = entry.is_unfolded and self._style.is_for_people and entry.symbol.name != "_"
        if entry.constant.is_family and not entry.is_unfolded:
            return [Part(comment, self._family(entry), "")]
        if entry.constant.is_family:
            return [self._defined_family(entry, comment) if is_named else Part(comment, "", "")]
        parts = [self._unfolding.define(entry, comment)] if is_named else []
        comment = "" if is_named else comment
        declaration = encoding.constructor(entry) if self._is_declared(entry) else ""
        atomic = conclusion(entry.classifier)
        if not is_clause(entry) or not self.can_prove(atomic):
            return [*parts, Part(comment, declaration, "")]
        clause = encoding.program_clause(entry, lambda once: self._rule(entry, once))
        blanks = ["_"] * (1 if self._find else len(atomic.args))
        head = self._applied(atomic.head, blanks, "_") if blanks or self._style.has_proofs else ""
        return [*parts, Part(comment, declaration, clause, head)]

    def _family(self, entry: Entry) -> str:
        encoding, family = self.encoding, entry.constant
        if self._find:
            return encoding.constructor(entry)
        name = self._names.of[family]
        kind = f"kind {name} type.\n" if self._is_declared(entry) and not self._is_raw else ""
        if self._needs is not None and family not in self._needs.predicates:
            return kind
        return kind + self._predicate(entry, name)

    def _predicate(self, family: Entry, proof_type: str) -> str:
        """Name the family's predicate, and give its declaration."""
        encoding, indices = self.encoding, self.encoding.index_types(family)
        if self._style.has_proofs:
            name = self._predicates[family.constant] = self._names.derived("find_", family.constant)
            return encoding.predicate_type(name, [*indices, proof_type])
        name = self._predicates[family.constant] = self._names.namesake(family)
        return encoding.declared(family, name, indices, "o")

    def _defined_family(self, entry: Entry, comment: str) -> Part:
        encoding, type_ = self.encoding, family_body(entry)
        indices = [conclusion(each.domain).head for each in parameters_of(entry.classifier)]
        if self._needs is not None and not (self.can_prove(type_) and self._needs.data.issuperset(indices)):
            return Part(comment, "", "")
        declaration = self._predicate(entry, encoding.simple_type(type_))
        clause = defined_family(
            entry,
            encoding,
            lambda proof, arguments: self._applied(entry.constant, arguments, proof),
            lambda proof, body, context: [self._goal(proof, body, context)],
        )
        return Part(comment, declaration, clause)

    def _is_late(self, entry: Entry) -> bool:
        """Whether some question stands between a clause and its family, so must not see it."""
        family = conclusion(entry.classifier).head
        for position in self._positions:
            if self._numbers[family] < position <= entry.number:
                return True
        return False

    def _rule(self, entry: Entry, once: list[bool]) -> tuple[Clause, list[Variable]]:
        context: list[Variable] = []
        parameters: list[Variable] = []
        premises: list[Goal] = []
        for position, product in enumerate(parameters_of(entry.classifier)):
            parameters.append(self.encoding.clause_variable(product, once, position))
            self._take(parameters[-1], product, context, premises)
        if self._is_late(entry):
            self._has_late_clauses = True
            premises.insert(0, f"{self._names.own('usable')} {entry.number}")
        proof = self._proof(entry, parameters, premises) if self._style.has_proofs else ""
        atomic = conclusion(entry.classifier)
        clause = self.encoding.with_head(
            lambda: self._atom(proof, atomic, context), context, [], premises, meets_unknowns=True
        )
        if self.encoding.dialect.is_teyjus and not self._style.has_proofs:
            arities = [len(parameters_of(each.domain)) for each in parameters_of(entry.classifier)]
            expand_in_last_goal(clause, {each.name: arities[at] for at, each in enumerate(parameters)})
        self._variables.release(0)
        return clause, parameters

    def _proof(self, entry: Entry, parameters: list[Variable], premises: list[Goal]) -> str:
        """What a clause proves its head by. That of a `%clause` that is unfolded is a last premise's."""
        if not entry.is_unfolded:
            kept = self._speller.kept.get(entry.constant)
            used = [self._speller.use(each) for at, each in enumerate(parameters) if kept is None or kept[at]]
            return self.encoding.applied(entry, used)
        assert entry.body is not None
        proof = self._variables.fresh("Proof", True).name
        premises.append(f"{proof} = {self._speller.argument(body_of(entry.body), parameters)}")
        return proof

    def _take(self, variable: Variable, product: Pi, context: list[Variable], premises: list[Goal]) -> None:
        """A clause's parameter is an unknown or a premise. Premises run from the head outwards."""
        if product.binds:
            context.append(variable)
        else:
            premises.insert(0, self._goal(variable, product.domain, context))

    def _goal(self, proof: Variable, type_: Term, context: list[Variable]) -> Goal:
        """`A -> B` assumes A, and `{x:A} B` only makes a parameter."""
        depth, length, has_proofs = self._variables.depth(), len(context), self._style.has_proofs
        arguments: list[str] = []
        outermost: list[Goal] = []
        goals = outermost
        for product in parameters_of(type_):
            variable = self.encoding.parameter(product, False)
            arguments.append(self._speller.use(variable))
            hypothesis = None if product.binds else self._assumption(variable, product.domain, context)
            under = Under(variable.name if has_proofs or product.binds else "", hypothesis)
            goals.append(under)
            goals = under.goals
            context += [variable] * product.binds
        applied = self._speller.applied(self._speller.use(proof), arguments, False)
        if arguments and has_proofs:
            # Found in place, the proof would be abstracted over the binders at every step, and not once.
            inner = Under(self._variables.fresh("Proof", True).name, None, "sigma")
            inner.goals += [
                self._atom(inner.variable, conclusion(type_), context),
                f"{applied} = {inner.variable}",
            ]
            goals.append(inner)
        else:
            goals.append(self._atom(applied, conclusion(type_), context))
        del context[length:]
        self._variables.release(depth)
        return outermost[0]

    def _assumption(self, subject: Variable, type_: Term, context: list[Variable]) -> Clause:
        depth, length = self._variables.depth(), len(context)
        arguments: list[str] = []
        premises: list[Goal] = []
        for product in parameters_of(type_):
            variable = self.encoding.parameter(product, True)
            if product.binds or self._style.has_proofs:
                arguments.append(self._speller.use(variable))
            self._take(variable, product, context, premises)
        proof, atomic = self._speller.applied(subject.name, arguments, False), conclusion(type_)
        clause = self.encoding.with_head(
            lambda: self._atom(proof, atomic, context), context, arguments, premises, meets_unknowns=True
        )
        del context[length:]
        self._variables.release(depth)
        return clause

    def _atom(self, proof: str, atomic: App, context: list[Variable]) -> str:
        indices: tuple[Term, ...] = (atomic,) if self._find else atomic.args
        return self._applied(atomic.head, [self._speller.argument(each, context) for each in indices], proof)

    def _applied(self, family: Head, indices: list[str], proof: str) -> str:
        words = [self._predicates.get(family, self._find), *indices]
        if self._style.has_proofs:
            words.append(proof)
        elif family in self._speller.operators:
            words[0], words[1] = words[1], words[0]
        return " ".join(words)

    def posed(self, question: Question, proof_name: str = "Proof", first: Collection[str] = ()) -> Posed:
        """The unknowns that are called as in `first` keep those names. May raise LimitExceeded."""
        require_shallow(question.classifier, None)
        self._speller.equations_made = 0
        products = parameters_of(question.classifier)[: question.unknowns]
        type_ = products[-1].body if products else question.classifier
        order = sorted(range(len(products)), key=lambda at: products[at].name not in first)
        named = {at: self.encoding.parameter(products[at], True) for at in order}
        unknowns = [named[at] for at in range(len(products))]
        proof = self._variables.fresh(proof_name, True)
        goal = self._goal(proof, type_, list(unknowns))
        self._variables.release(0)
        return Posed(goal, unknowns + [proof] * self._style.has_proofs)

    def asked(self, question: Question, wanted_name: str) -> Asked:
        """May raise LimitExceeded."""
        encoding = self.encoding
        name = self._names.predicate(wanted_name)
        goal, variables = self.posed(question)
        names = [each.name if each.uses else encoding.dialect.used_once(each.name) for each in variables]
        products = parameters_of(question.classifier)[: question.unknowns]
        types = [self._sort(product.domain) for product in products]
        if self._style.has_proofs:
            types.append(encoding.simple_type(products[-1].body if products else question.classifier))
        order = f"{self._names.own('checking')} {question.position}" if self._has_late_clauses else ""
        clause = encoding.text(" ".join([name, *names]), [goal], order)
        call = " ".join([name, *[f"X{position}" for position in range(len(types))]])
        return Asked(Part("", encoding.predicate_type(name, types), clause), call)

    def _sort(self, type_: Term) -> str:
        """Of an unknown. One that a definition has dropped from the goal may be of no declared kind."""
        is_declared = self._needs is None or conclusion(type_).head in self._needs.data
        return self.encoding.simple_type(type_) if is_declared else "int"

    def for_engine(self, questions: list[Question]) -> Listing:
        """`lfkit@goal N Answer` solves the Nth question, from 0, and gives its call as the answer."""
        parts = [Part("", "type lfkit@goal int -> o -> o.\n", "")]
        for number, question in enumerate(questions):
            asked = self.asked(question, f"query{number + 1}")
            clause = f"lfkit@goal {number} ({asked.call}) :- {asked.call}.\n"
            parts += [asked.part, Part("", "", clause, "lfkit@goal _ _")]
        return self.rules.extended(parts)

    def with_main(self, directives: list[Directive]) -> Listing:
        arguments = "its unknowns and its proof" if self._style.has_proofs else "its unknowns"
        comment = f"% Each query is a predicate on {arguments}. main holds if each has a solution,\n"
        parts = [Part(comment + "% or has none if it expects none.\n", "", ""), own_part(CHECKS, self._names)]
        checks, count = self._names.own("checks"), 0
        for number, directive in enumerate(directives, 1):
            asked = self.asked(directive.question, f"query{number}")
            parts.append(
                Part(f"% {comment_text(directive.text)}\n", asked.part.declarations, asked.part.clauses)
            )
            if directive.is_solvable is not None:
                count += 1
                name, *unknowns = asked.call.split()
                call = " ".join([name, *[self.encoding.dialect.used_once(each) for each in unknowns]])
                goal = call if directive.is_solvable else f"not ({call})"
                parts.append(Part("", "", f"{checks} {count} :- {goal}.\n", checks + " _"))
        return self.rules.extended([*parts, own_part(main_over(count), self._names)])

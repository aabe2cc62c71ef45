"""A signature as a logic program: clauses that find proofs, where those of `raw` check them.

A predicate takes a family's indices and then the proof, so that engines index on what is known.
docs/lprolog/queries.md argues that a variable which the rest of its clause mentions needs no typing goal.
"""

from __future__ import annotations

from typing import NamedTuple, final

from lf.kernel.terms import App, Head, Lam, LimitExceeded, Pi, Term
from translate.encode.definitions import Entry, Refusal, Unfolded
from translate.encode.dialects import Dialect
from translate.encode.families import conclusion
from translate.encode.formulas import Clause, Goal, Under
from translate.encode.listing import Listing, Part
from translate.encode.names import Variable, comment_text
from translate.encode.program import CHECKS, ORDER, encoding_for, main_over, source_comment
from translate.encode.raw import parameters_of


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


@final
class SearchTranslation:
    """`positions` are those of the questions that will be asked. May raise Refusal."""

    def __init__(self, signature: Unfolded, level: str, dialect: Dialect, positions: list[int]) -> None:
        self.encoding = encoding_for(signature, level, dialect.for_answers())
        self._speller = self.encoding.speller
        self._variables = self.encoding.variables
        self._predicates: dict[Head, str] = {}
        self._find = self.encoding.names.predicate("find") if level == "raw" else ""
        self._numbers: dict[Head, int] = {entry.constant: entry.number for entry in signature.entries}
        self._positions = positions
        self._has_late_clauses = False
        parts: list[Part] = []
        for entry in signature.entries:
            try:
                parts.append(self._part(entry))
            except LimitExceeded as limit:
                raise Refusal("translate-limit", entry.symbol, str(limit)) from None
        declarations = f"kind ltp type.\nkind ltm type.\n\ntype {self._find} ltp -> ltm -> o.\n"
        common = [Part("", declarations, "")] if self._find else []
        summary = f"% An LF signature as a logic program, translated by lfkit at the level {level}.\n"
        self.rules = Listing(dialect, summary, common + [ORDER] * self._has_late_clauses + parts)

    def _part(self, entry: Entry) -> Part:
        encoding = self.encoding
        is_clause = entry.body is None or entry.symbol.keyword == "%clause"
        if not is_clause and not entry.is_unfolded:
            return Part(f"% The lemma {comment_text(entry.symbol.name)} is no clause.\n", "", "")
        comment = source_comment(entry, encoding)
        if entry.constant.is_family or not is_clause:
            return Part(comment, "" if entry.is_unfolded else self._family(entry), "")
        declaration = "" if entry.is_unfolded else encoding.constructor(entry)
        clause = encoding.program_clause(lambda once: self._rule(entry, once))
        atomic = conclusion(entry.classifier)
        head = self._find + " _" if self._find else self._predicates[atomic.head] + " _" * len(atomic.args)
        return Part(comment, declaration, clause, head + " _")

    def _family(self, entry: Entry) -> str:
        encoding = self.encoding
        if self._find:
            return encoding.constructor(entry)
        name = encoding.names.of[entry.constant]
        predicate = self._predicates[entry.constant] = encoding.names.derived("find_", entry.constant)
        indices = [encoding.simple_type(each.domain) + " -> " for each in parameters_of(entry.classifier)]
        return f"kind {name} type.\ntype {predicate} {''.join(indices)}{name} -> o.\n"

    def _is_late(self, entry: Entry) -> bool:
        """Whether some question stands between a clause and its family, so must not see it."""
        family = conclusion(entry.classifier).head
        for position in self._positions:
            if self._numbers[family] < position <= entry.number:
                return True
        return False

    def _rule(self, entry: Entry, once: list[bool]) -> tuple[Clause, list[Variable]]:
        kept = self._speller.kept.get(entry.constant)
        context: list[Variable] = []
        parameters: list[Variable] = []
        premises: list[Goal] = []
        for position, product in enumerate(parameters_of(entry.classifier)):
            parameters.append(self.encoding.clause_variable(product, once, position))
            self._take(parameters[-1], product, context, premises)
        if self._is_late(entry):
            self._has_late_clauses = True
            premises.insert(0, f"usable {entry.number}")
        body = entry.body
        if entry.is_unfolded:
            for _ in parameters:
                assert isinstance(body, Lam)
                body = body.body
            assert body is not None
            proof = self._variables.fresh("Proof", True).name
            premises.append(f"{proof} = {self._speller.argument(body, parameters)}")
        else:
            used = [self._speller.use(each) for at, each in enumerate(parameters) if kept is None or kept[at]]
            proof = self.encoding.applied(entry, used)
        atomic = conclusion(entry.classifier)
        clause = self.encoding.with_head(
            lambda: self._atom(proof, atomic, context), context, [], premises, meets_unknowns=True
        )
        self._variables.release(0)
        return clause, parameters

    def _take(self, variable: Variable, product: Pi, context: list[Variable], premises: list[Goal]) -> None:
        """A clause's parameter is an unknown or a premise. Premises run from the head outwards."""
        if product.binds:
            context.append(variable)
        else:
            premises.insert(0, self._goal(variable, product.domain, context))

    def _goal(self, proof: Variable, type_: Term, context: list[Variable]) -> Goal:
        """`A -> B` assumes A, and `{x:A} B` only makes a parameter."""
        depth, length = self._variables.depth(), len(context)
        arguments: list[str] = []
        outermost: list[Goal] = []
        goals = outermost
        for product in parameters_of(type_):
            variable = self.encoding.parameter(product, False)
            arguments.append(self._speller.use(variable))
            hypothesis = None if product.binds else self._assumption(variable, product.domain, context)
            under = Under(variable.name, hypothesis)
            goals.append(under)
            goals = under.goals
            context += [variable] * product.binds
        applied = self._speller.applied(self._speller.use(proof), arguments, False)
        if arguments:
            # Found in place, the proof would be abstracted over the binders at every step, and not once.
            inner = self._variables.fresh("Proof", True).name
            atom = self._atom(inner, conclusion(type_), context)
            goals.append(f"sigma {inner}\\ ({atom}, {applied} = {inner})")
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
        if self._find:
            return f"{self._find} {self._speller.argument(atomic, context)} {proof}"
        indices = [self._speller.argument(index, context) for index in atomic.args]
        return " ".join([self._predicates[atomic.head], *indices, proof])

    def asked(self, question: Question, wanted_name: str) -> Asked:
        """May raise LimitExceeded."""
        encoding = self.encoding
        name = encoding.names.predicate(wanted_name)
        self._speller.equations_made = 0
        products = parameters_of(question.classifier)[: question.unknowns]
        type_ = products[-1].body if products else question.classifier
        unknowns = [encoding.parameter(product, True) for product in products]
        proof = self._variables.fresh("Proof", True)
        goal = self._goal(proof, type_, list(unknowns))
        self._variables.release(0)
        names = [each.name if each.uses else encoding.dialect.used_once(each.name) for each in unknowns]
        head = " ".join([name, *names, proof.name])
        types = [encoding.simple_type(each) for each in [*[product.domain for product in products], type_]]
        clause = encoding.text(
            head, [goal], f"checking {question.position}" if self._has_late_clauses else ""
        )
        call = " ".join([name, *[f"X{position}" for position in range(len(types))]])
        return Asked(Part("", f"type {name} {' -> '.join(types)} -> o.\n", clause), call)

    def for_engine(self, questions: list[Question]) -> Listing:
        """`lfkit@goal N Answer` solves the Nth question, from 0, and gives its call as the answer."""
        parts = [Part("", "type lfkit@goal int -> o -> o.\n", "")]
        for number, question in enumerate(questions):
            asked = self.asked(question, f"query{number + 1}")
            clause = f"lfkit@goal {number} ({asked.call}) :- {asked.call}.\n"
            parts += [asked.part, Part("", "", clause, "lfkit@goal _ _")]
        return self.rules.extended(parts)

    def with_main(self, directives: list[Directive]) -> Listing:
        comment = (
            "% Each query is a predicate on its unknowns and its proof. main holds if each has a solution,\n"
        )
        parts = [Part(comment + "% or has none if it expects none.\n", "", ""), CHECKS]
        checks = 0
        for number, directive in enumerate(directives, 1):
            asked = self.asked(directive.question, f"query{number}")
            parts.append(
                Part(f"% {comment_text(directive.text)}\n", asked.part.declarations, asked.part.clauses)
            )
            if directive.is_solvable is not None:
                checks += 1
                name, *unknowns = asked.call.split()
                call = " ".join([name, *[self.encoding.dialect.used_once(each) for each in unknowns]])
                goal = call if directive.is_solvable else f"not ({call})"
                parts.append(Part("", "", f"checks {checks} :- {goal}.\n", "checks _"))
        return self.rules.extended([*parts, main_over(checks)])

"""One type as a λProlog goal, and a proof of it that a user's own program found as an LF term."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import product

from lf.api.judging import judge
from lf.api.terms import Term as View
from lf.api.terms import view
from lf.elaborate.metas import eta_expand
from lf.elaborate.walks import constants_of
from lf.exhaustion import BEYOND_LIMITS, limit_message
from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import TYPE, App, Pi, Term
from lf.loading.pipeline import Pipeline
from lf.syntax.parser import Parser
from lf.syntax.printer import MESSAGE_LENGTH, Detail, Printer, Reader, implicit_names
from lf.syntax.scope import UsesFailed
from lf.syntax.source import Source, SourceError
from lf.syntax.tree import Ascription
from lf.usage import UsageError
from translate.encode.definitions import Unfolded
from translate.encode.program import Translation
from translate.encode.raw import parameters_of
from translate.encode.search import SearchTranslation
from translate.queries.answers import Answer, AnswerReader, Refused, printer_for
from translate.queries.goals import Goal, close_goal
from translate.queries.printed import Printed, bindings_in

_MAX_TEXT = 64 << 20


@dataclass(frozen=True)
class Proof:
    """A term that the kernel has accepted at a type, which is the goal with `values` for its unknowns.

    `text` is the term in Twelf's syntax. It `loads` as a definition's body unless it needs a hidden constant.
    """

    text: str
    term: View
    type: View
    values: dict[str, View]
    loads: bool = True

    def __str__(self) -> str:
        return self.text


@contextmanager
def _located(source: Source) -> Iterator[None]:
    whole = (0, len(source.text))
    try:
        yield
        return
    except SourceError as error:
        fault = error
    except UsesFailed:
        fault = SourceError("undeclared", "this uses a name whose declaration was rejected", *whole)
    except Refused as refusal:
        fault = SourceError("translate-proof", f"this is no proof of the goal: {refusal}", *whole)
    except BEYOND_LIMITS as limit:
        fault = SourceError("limit", limit_message(limit), *whole)
    fault.source = source
    raise fault


class SingleGoal:
    """`text` is the goal for the program. Making one, and `back`, may raise SourceError or UsageError.

    A type's free variables mean what they do in LF: for checking, any terms, as in a declaration; for search,
    unknowns, as in a %query.
    """

    def __init__(
        self, pipeline: Pipeline, signature: Unfolded, program: Translation | SearchTranslation, type_: str
    ) -> None:
        self._pipeline = pipeline
        self._scope = pipeline.scope
        self._signature = signature
        self._reader = AnswerReader(signature, program.encoding)
        self._is_search = isinstance(program, SearchTranslation)
        source = Source("<goal>", type_)
        with _located(source):
            node = Parser(source.text, self._scope.fixities).term()
            written = node.classifier if isinstance(node, Ascription) else node
            self._source_type = source.text[written.start : written.end]
            self._goal = close_goal(pipeline.searcher, node, len(self._scope.by_constant) + 1)
            if lacking := self._goal.lacking_from(signature):
                raise UsageError(f"the goal mentions `{lacking}`, which the chosen families do not need")
            self.text, self._variables = self._posed(signature, program)

    def _posed(self, signature: Unfolded, program: Translation | SearchTranslation) -> tuple[str, list[str]]:
        """The goal, with its λProlog variables: those for any unknowns, and then that for the proof."""
        goal, question = self._goal, self._goal.question(signature)
        proof_name = goal.proof_name or "Proof"
        if isinstance(program, Translation):
            return program.goal(question.classifier, proof_name)
        if not program.can_prove(question.classifier):
            raise UsageError("without proofs the goal has no predicate, as it is about a family of syntax")
        formula, variables = program.posed(question, proof_name, [each.name for each in goal.shown])
        return program.encoding.formatter.query([formula]), [each.name for each in variables]

    def back(self, text: str) -> Proof:
        """`text` is the proof, or an engine's whole answer with its `Variable = term` lines."""
        source = Source("<proof>", text)
        with _located(source):
            *unknowns, name = self._variables
            bound = bindings_in(source.text) or {name: source.text}
            if name not in bound:
                raise Refused(f"it gives no value to {name}")
            *values, proof = [self._parse(bound.get(each, each)) for each in self._variables]
            try:
                answer = self._answer(values, proof, self._goal) if self._is_search else self._checked(proof)
            except Refused as refusal:
                missing = next((each for each in unknowns if each not in bound), "")
                hint = f"\nWith no line `{missing} = ...`, it has to hold for every {missing}."
                raise Refused(f"{refusal}{hint if missing else ''}") from None
            return self._proof(answer)

    def _parse(self, text: str) -> Printed:
        return self._reader.parse(text.strip().removesuffix("."))

    def _answer(self, values: list[Printed], proof: Printed, goal: Goal) -> Answer:
        """What is open in the values stands for any term. What is open only in the proof is a gap in it."""
        try:
            answer = self._reader.answer_of(goal, [*values, proof])
        except Refused as refusal:
            raise Refused(f"{refusal}{self._mismatch(goal, refusal.answer)}") from None
        general = constants_of(answer.values)
        for constant in reversed(answer.open):
            if constant not in general:
                type_ = printer_for(self._scope, goal, answer).show(constant.classifier)
                raise Refused(f"it leaves open a term of the type `{type_}`")
            general |= constants_of([constant.classifier])
        return answer

    def _mismatch(self, goal: Goal, answer: Answer | None) -> str:
        """The kernel does not say where a term goes wrong, but reconstruction does."""
        if answer is None or answer.proof is None:
            return ""
        printer = printer_for(self._scope, goal, answer)
        printer.detail = Detail.BARE
        text = printer.show(answer.proof)
        claim = printer.show(Rewriter().substitute(goal.type, answer.values))
        faults = [
            each for each in judge(self._pipeline, text, claim).diagnostics if each.code == "type-mismatch"
        ]
        return f"\nIn `{text[:MESSAGE_LENGTH]}`, {faults[0].message}" if faults else ""

    def _checked(self, proof: Printed) -> Answer:
        """The proof is a function of the free variables, as in the goal. It may also just mention them."""
        goal = self._goal
        closed = Goal(goal.classifier, 0, goal.position, (), "")
        names = implicit_names(self._scope, goal.classifier, goal.unknowns)
        try:
            answer = self._answer([], proof, closed)
        except Refused:
            premises = len(parameters_of(self._signature.term(goal.classifier))) - goal.unknowns
            if len(proof.binders) > premises:
                raise
            answer = self._answer([], proof._replace(binders=(*names, *proof.binders)), closed)
        assert answer.proof is not None
        rewriter, classifier = Rewriter(), goal.classifier
        variables: list[Constant] = []
        values: list[Term] = []
        for name in names:
            assert isinstance(classifier, Pi)
            variables.append(Constant(name, rewriter.substitute(classifier.domain, values)))
            values.append(eta_expand(rewriter, App(variables[-1], ()), variables[-1].classifier))
            classifier = classifier.body
        return Answer(values, rewriter.apply(answer.proof, values), variables)

    def _proof(self, answer: Answer) -> Proof:
        assert answer.proof is not None
        scope, goal, rewriter = self._scope, self._goal, Rewriter()
        printer_for(scope, goal, answer)  # which names what is open
        type_ = rewriter.substitute(goal.type, answer.values)
        shown = reversed(goal.shown) if self._is_search else []
        values = {name: view(rewriter.substitute(value, answer.values), scope) for name, value, _ in shown}
        text, loads = self._written(answer.proof, type_, answer)
        return Proof(text, view(answer.proof, scope), view(type_, scope), values, loads)

    def _written(self, proof: Term, type_: Term, answer: Answer) -> tuple[str, bool]:
        """With the fewest types from which reconstruction finds the implicit arguments again."""

        def show(term: Term, classifier: Term, detail: Detail, reader: Reader = Reader.PARSER) -> str:
            printer = Printer(self._scope, reader=reader, length=_MAX_TEXT)
            printer.detail = detail
            for constant in answer.open:
                printer.reserve(constant.name)
            return printer.show(term, classifier)

        scope = self._scope
        symbols = [scope.by_constant[each] for each in constants_of([proof]) if each in scope.by_constant]
        if all(map(scope.is_visible, symbols)):
            claims = [self._source_type]
            if self._is_search and answer.values:
                claims = [show(type_, TYPE, each) for each in (Detail.BINDER_TYPES, Detail.ALL_TYPES)]
            for claim, detail in product(claims, Detail):
                text = show(proof, type_, detail)
                if judge(self._pipeline, text, claim):
                    return text, True
        return show(proof, type_, Detail.BINDER_TYPES, Reader.PERSON), False

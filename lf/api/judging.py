"""The type of a term that is given as text: checked, or inferred."""

from __future__ import annotations

from dataclasses import dataclass

from lf.api.terms import Term, view
from lf.elaborate.elaborator import Elaborated, Elaborator
from lf.elaborate.metas import eta_expand
from lf.elaborate.occurrences import occurs
from lf.exhaustion import BEYOND_LIMITS, limit_message
from lf.kernel import terms as kernel
from lf.kernel.checker import IllTyped
from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.loading.diagnostics import Diagnostic, Phase
from lf.loading.pipeline import Pipeline
from lf.syntax.parser import Parser
from lf.syntax.printer import implicit_names
from lf.syntax.scope import Scope, UsesFailed
from lf.syntax.source import Source, SourceError
from lf.syntax.tree import Node


@dataclass(frozen=True)
class Judgement:
    """The answer of `Signature.check` and `Signature.infer`. It is true only if the kernel accepted the term.

    Then it has the `term` and its `type` as they were reconstructed.
    """

    holds: bool
    diagnostics: tuple[Diagnostic, ...] = ()

    def __bool__(self) -> bool:
        return self.holds

    @property
    def term(self) -> Term | None:
        return self._terms()[0]

    @property
    def type(self) -> Term | None:
        return self._terms()[1]

    def __getstate__(self) -> dict[str, object]:
        """A pickle has the fields, and not the whole signature."""
        return {name: value for name, value in vars(self).items() if name != "terms"}

    def _terms(self) -> tuple[Term | None, Term | None]:
        terms: tuple[Term | None, Term | None] = vars(self).get("terms", (None, None))
        return terms


def judge(pipeline: Pipeline, term: str, type_: str | None) -> Judgement:
    """Call it on a large stack."""
    source = Source("<term>", term if type_ is None else f"{term}\n{type_}")
    boundary, fixities = len(Source("", term).text), pipeline.scope.fixities
    phase: Phase = "syntax"
    try:
        written = Parser(source.text[:boundary], fixities).term()
        expected = None if type_ is None else Parser(source.text, fixities, boundary).term()
        phase = "types"
        judgement = Judgement(True)
        vars(judgement)["terms"] = _opened(_checked(pipeline, written, expected, source), pipeline.scope)
        return judgement
    except SourceError as error:
        fault = error
    except UsesFailed:
        fault = SourceError("undeclared", "this uses a name whose declaration was rejected", 0, boundary)
    except BEYOND_LIMITS as limit:
        fault = SourceError("limit", limit_message(limit), 0, boundary)
    except IllTyped as refusal:
        fault = SourceError("kernel", str(refusal), 0, boundary)
    diagnostic = Diagnostic("error", phase, fault.code, fault.message, source, fault.start, fault.end)
    return Judgement(False, (diagnostic,))


def _checked(pipeline: Pipeline, term: Node, type_: Node | None, source: Source) -> Elaborated:
    """Every implicit parameter must show in the type, or it would be a hidden premise."""
    elaborator = Elaborator(pipeline.scope, pipeline.profiles, 0, len(source.text))
    body, classifier = elaborator.open_definition(type_, term)
    closed = elaborator.close("_", classifier, body)
    classifier = closed.constant.classifier
    try:
        pipeline.signature.check(classifier, closed.constant.definition)
    except IllTyped as refusal:
        raise elaborator.explain_refusal(refusal) from None
    for _ in range(closed.implicit):
        assert isinstance(classifier, kernel.Pi)
        if not occurs(0, classifier.body):
            what = f"`{classifier.name}`" if classifier.name else "a hole or an implicit argument"
            raise SourceError("free-variable", f"{what} is left undetermined", term.start, term.end)
        classifier = classifier.body
    return closed


def _opened(closed: Elaborated, scope: Scope) -> tuple[Term, Term]:
    """The term and its type, with an unknown for each implicit parameter."""
    rewriter, type_, term = Rewriter(), closed.constant.classifier, closed.constant.definition
    assert term is not None
    unknowns: list[kernel.Term] = []
    for name in implicit_names(scope, type_, closed.implicit):
        assert isinstance(type_, kernel.Pi)
        domain = rewriter.substitute(type_.domain, unknowns)
        unknowns.append(eta_expand(rewriter, kernel.App(Constant(name, domain), ()), domain))
        type_ = type_.body
    return view(rewriter.apply(term, unknowns), scope), view(rewriter.substitute(type_, unknowns), scope)

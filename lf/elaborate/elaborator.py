"""From the terms of one statement to closed, explicit ones: drafting, reconstruction, abstraction."""

from __future__ import annotations

from typing import Final, final

from lf.elaborate import domains, explain
from lf.elaborate.abstraction import Abstraction, CircularType
from lf.elaborate.arrows import with_arrows
from lf.elaborate.drafting import Drafter
from lf.elaborate.metas import Meta
from lf.elaborate.occurrences import is_injective, strictness_fault
from lf.elaborate.reconstruction import Reconstruction
from lf.elaborate.shapes import ProfileTable, unknown
from lf.elaborate.store import flexible_head
from lf.elaborate.unifier import Constraint, Equation, Unifier
from lf.kernel.checker import IllTyped
from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import App, Lam, LimitExceeded, Pi, Term
from lf.syntax.parser import Parser
from lf.syntax.scope import Scope, UsesFailed
from lf.syntax.source import Details, Fix, SourceError
from lf.syntax.spelling import suspect_variables
from lf.syntax.statements import Declaration, Theorem
from lf.syntax.tree import Binder, Binding, Hole, Node, Sort, conclusion, is_kind

# The budget of one statement. Most steps make a term, so it bounds memory too.
MAX_STEPS: Final = 10_000_000
STEPS_PER_CHARACTER: Final = 10
# Twelf infers a term's type before it looks at the expected one, and so do we, up to this many nested
# binders. Under more, that would prune each implicit argument once for every binder.
_MANY_BINDERS: Final = 30


@final
class Elaborated:
    """A constant that the kernel has yet to check, with its number of implicit arguments."""

    def __init__(self, constant: Constant, implicit: int) -> None:
        self.constant = constant
        self.implicit = implicit


@final
class Elaborator:
    """Serves one statement, which spans `start` to `end`. Nothing that it returns is trusted.

    Give it a `unifier` to make it a query's: then free variables are flexible.
    """

    def __init__(
        self,
        scope: Scope,
        profiles: ProfileTable,
        start: int,
        end: int,
        unifier: Unifier | None = None,
    ) -> None:
        self.unifier: Unifier = unifier or Unifier(Rewriter(MAX_STEPS + STEPS_PER_CHARACTER * (end - start)))
        self.drafter = Drafter(scope, profiles, self.unifier.rewriter)
        self.reconstruction = Reconstruction(scope, self.unifier, unifier is not None)
        self.implicit_variables: list[Meta] = []  # what the last `close` abstracted over, in order
        # Twelf retries an equation only when its head is solved, so it may then refuse the statement.
        self.has_retried = False
        self._scope = scope
        self._profiles = profiles
        self._start = start
        self._end = end

    def declaration(self, declaration: Declaration) -> Elaborated:
        try:
            return self._declaration(declaration)
        except SourceError as error:
            advice = suspect_variables(list(self.drafter.free))
            if advice:
                error.add_line(advice)
            raise

    def try_text(self, text: str) -> Elaborated | None:
        """None unless the text is a declaration that elaborates."""
        try:
            statement = Parser(text, self._scope.fixities).statement()
            return self._declaration(statement) if isinstance(statement, Declaration) else None
        except (SourceError, UsesFailed, LimitExceeded, RecursionError):
            return None

    def _declaration(self, declaration: Declaration) -> Elaborated:
        name, classifier, definition = declaration.name.text, declaration.classifier, declaration.definition
        if definition is not None:
            body, type_ = self.open_definition(classifier, definition)
            elaborated = self.close(name, type_, body)
            if declaration.keyword != "%abbrev":
                try:
                    self.require_strict(elaborated, definition.start, definition.end)
                except SourceError as error:
                    if not declaration.keyword:
                        error.details = Details(fix=Fix("Add %abbrev", "", declaration.start, "%abbrev "))
                    raise
            return self._as_clause(elaborated) if declaration.keyword == "%clause" else elaborated
        assert classifier is not None
        if name == "_":
            message = "only a definition can be anonymous; name the constant, if only `-`"
            raise declaration.name.error("anonymous-constant", message)
        draft = self.drafter.kind(classifier) if is_kind(classifier) else self.drafter.type(classifier)
        return self._as_clause(self.close(name, self.reconstruction.classifier(draft, None), None))

    def _as_clause(self, elaborated: Elaborated) -> Elaborated:
        constant = elaborated.constant
        if self._scope.literal_readers and not constant.is_family:
            domains.refuse_domain_assumptions(
                self._scope, constant.classifier, elaborated.implicit, False, self._start, self._end
            )
        return elaborated

    def theorem(self, theorem: Theorem) -> Elaborated:
        """The family that a %theorem declares."""
        for some, parameters in theorem.worlds:
            Elaborator(self._scope, self._profiles, self._start, self._end).context(some + parameters, None)
        entries, kind = self.context(theorem.binders, None)
        for name, domain in reversed(entries[theorem.implicit :]):
            kind = Pi(name, domain, kind, 1)
        kind = with_arrows(self.unifier.rewriter, kind)
        for name, domain in reversed(entries[: theorem.implicit]):
            kind = Pi(name, domain, kind, 1)
        return Elaborated(Constant(theorem.name.text, kind), theorem.implicit)

    def open_type(self, node: Node) -> Term:
        """A type with its metavariables still in it, as the goal of a query."""
        return self.reconstruction.classifier(self.drafter.type(node), None)

    def open_definition(self, classifier: Node | None, definition: Node) -> tuple[Term, Term]:
        """A definition's body and classifier, with their metavariables still in them."""
        drafter = self.drafter
        if classifier is None:
            draft = drafter.term(definition, unknown(), drafter.is_family(definition))
            return self.reconstruction.infer(draft, None)
        family = is_kind(classifier) or (
            isinstance(conclusion(classifier), Hole) and drafter.is_family(definition)
        )
        classifier_draft = drafter.kind(classifier) if family else drafter.type(classifier)
        draft = drafter.term(definition, drafter.denotation, family)
        self.reconstruction.anticipates = drafter.most_binders > _MANY_BINDERS
        type_ = self.reconstruction.classifier(classifier_draft, None)
        return self.reconstruction.check(draft, None, type_), type_

    def close(self, name: str, classifier: Term, definition: Term | None) -> Elaborated:
        """Abstract over whatever is unsolved."""
        if self._scope.literal_readers:
            self._guess()
            classifier = domains.simplified(self.unifier, classifier, False)
            definition = None if definition is None else domains.simplified(self.unifier, definition, False)
        abstraction = self._abstraction([classifier] if definition is None else [classifier, definition])
        self.implicit_variables = abstraction.variables
        abstraction.recent = self._profiles.recent if definition is None else None
        body = None if definition is None else abstraction.abstracted(definition)
        constant = Constant(name, abstraction.quantified(classifier), body)
        if body is not None:
            constant.injective = is_injective(self.unifier.rewriter, body)
        return Elaborated(constant, len(abstraction.variables))

    def explain_refusal(self, refusal: IllTyped) -> Exception:
        """An open equation about terms that are no part of the result can still be what its type rests on."""
        unifier = self.unifier
        if not unifier.constraints:
            return refusal
        return explain.leftovers(self._scope, unifier, self.reconstruction.free, unifier.constraints)

    def _guess(self) -> None:
        for constraint in self.unifier.constraints:
            if isinstance(constraint, Equation):
                solver = domains.solver_of(constraint.left)
                if solver is not None:
                    solver.guess(self.unifier, constraint.left, constraint.right)
        self._settle()

    def _settle(self) -> None:
        unifier = self.unifier
        self.has_retried = self.has_retried or bool(unifier.constraints)
        if unifier.constraints and not unifier.settle() and unifier.broken is not None:
            raise explain.unsatisfiable(self._scope, unifier, self.reconstruction.free, unifier.broken)

    def require_strict(self, elaborated: Elaborated, start: int, end: int) -> None:
        constant = elaborated.constant
        body = constant.definition
        fault = None if body is None else strictness_fault(self.unifier.rewriter, body, elaborated.implicit)
        if fault is None:
            constant.injective = True
            return
        problem = "its body is headed by a parameter"
        if fault >= 0:
            for _ in range(fault):
                body = body.body if isinstance(body, Lam) else body
            name = body.name if isinstance(body, Lam) else ""
            kind = "implicit parameter" if fault < elaborated.implicit else "parameter"
            which = f"the {kind} `{name}`" if name else f"its {kind} number {fault + 1}"
            problem = f"{which} has no strict occurrence"
        message = (
            f"the definition of `{constant.name}` is not strict: {problem}\n"
            "A plain definition must use each parameter, applied at most to distinct local variables "
            "that are not functions.\n"
            "Put `%abbrev` before it to lift this rule."
        )
        raise SourceError("not-strict", message, start, end)

    def context(self, binders: list[Binder], goal: Node | None) -> tuple[list[tuple[str, Term]], Term]:
        """The names and types of binders that must have no free variables, and a type under them all."""
        node: Node = goal or Sort(self._start, self._end)
        for binder in reversed(binders):
            node = Binding(True, binder, node)
        term = self.reconstruction.classifier(
            self.drafter.type(node) if goal else self.drafter.kind(node), None
        )
        abstraction = self._abstraction([term])
        if abstraction.variables:
            raise self._free_variable([meta.name for meta in abstraction.variables])
        entries: list[tuple[str, Term]] = []
        for _ in binders:
            assert isinstance(term, Pi)
            entries.append((term.name, abstraction.close(term.domain)))
            term = term.body
        return entries, abstraction.close(term)

    def _free_variable(self, names: list[str]) -> SourceError:
        for free in self.reconstruction.free:
            if free.name in names:
                message = f"`{free.name}` is a free variable; bind it with `{{{free.name}}}` first"
                return SourceError("free-variable", message, free.start, free.end)
        message = "an index or an implicit argument here is left undetermined; bind a variable for it first"
        return SourceError("free-variable", message, self._start, self._end)

    def _abstraction(self, terms: list[Term]) -> Abstraction:
        unifier = self.unifier
        free = self.reconstruction.free
        self._settle()
        abstraction = Abstraction(unifier)
        try:
            for term in terms:
                abstraction.collect(term)
        except CircularType as circular:
            subject = f"`{circular.meta.name}`" if circular.meta.name else "an omitted term"
            message = f"the type of {subject} would have to mention {subject if circular.meta.name else 'it'}"
            raise SourceError("circular-type", message, self._start, self._end) from None
        # As in Twelf, an equation may stay open if it is about terms that are no part of the result.
        left = [each for each in unifier.constraints if _concerns(unifier, each, abstraction)]
        if left:
            raise explain.leftovers(self._scope, unifier, free, left)
        return abstraction


def _concerns(unifier: Unifier, constraint: Constraint, abstraction: Abstraction) -> bool:
    """An equation between two metavariables is about the first whose arguments are not a pattern."""
    if isinstance(constraint, Equation) and len(constraint.blockers) == 2:
        for side in (constraint.left, constraint.right):
            meta = flexible_head(side)
            if meta is not None and isinstance(side, App) and unifier.as_pattern(side.args) is None:
                return abstraction.has(meta)
    return any(abstraction.has(meta) for meta in constraint.blockers)

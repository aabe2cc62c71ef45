"""Felty and Miller's encoding: a constant becomes a clause, and an LF judgement becomes a goal.

A type is a goal about a term (`_inhabits`) where it is checked, and a clause about a name
(`_clause`) where it is assumed. The two call each other, so types of any order are covered. The
optimised levels override the methods whose names have no underscore.
"""

from __future__ import annotations

from typing import Final

from lf.kernel.terms import TYPE, App, Head, Lam, Pi, Term
from lf.syntax.scope import Symbol
from lf.syntax.statements import Notation
from translate.encode.definitions import Entry, Unfolded
from translate.encode.dialects import Dialect
from translate.encode.families import conclusion
from translate.encode.formulas import Clause, Goal, Under, clause_text
from translate.encode.names import Names, Variable
from translate.encode.spelling import Speller

_FIXITIES: Final = {
    Notation.INFIX_LEFT: "infixl",
    Notation.INFIX_RIGHT: "infixr",
    Notation.INFIX_NONE: "infix",
}
_MAX_PRECEDENCE: Final = 255


def parameters_of(classifier: Term) -> list[Pi]:
    products: list[Pi] = []
    while isinstance(classifier, Pi):
        products.append(classifier)
        classifier = classifier.body
    return products


class RawEncoding:
    def __init__(self, signature: Unfolded, dialect: Dialect, families_are_kinds: bool = False) -> None:
        self.dialect = dialect
        self.names = Names(signature.entries, dialect, families_are_kinds)
        self.speller = Speller(self.names)
        self.variables = self.speller.variables
        self._symbols: dict[Head, Symbol] = {each.constant: each.symbol for each in signature.entries}

    def common_declarations(self) -> str:
        return (
            "kind ltp type.\nkind ltm type.\n\n"
            "type ltype ltp -> o.\ntype hasltype ltm -> ltp -> o.\ntype well_typed ltm -> ltp -> o.\n"
        )

    def common_clauses(self) -> str:
        return "well_typed M A :- ltype A, hasltype M A.\n"

    def declarations(self, entry: Entry) -> str:
        """Must be asked before any text that mentions the constant, as it settles the notation."""
        constant = entry.constant
        name = self.names.of[constant]
        kept = self.speller.kept.get(constant)
        types = [
            self._simple_type(product.domain)
            for position, product in enumerate(parameters_of(entry.classifier))
            if kept is None or kept[position]
        ]
        fixity = entry.symbol.fixity
        notation = ""
        if fixity is not None and fixity.operands == 2 and len(types) == 2 and not self.dialect.is_elpi:
            self.speller.infix.add(constant)
            precedence = min(fixity.precedence, _MAX_PRECEDENCE)
            notation = f"  {_FIXITIES[fixity.notation]} {name} {precedence}."
        types.append(self.base_type(conclusion(entry.classifier)))
        return f"type {name} {' -> '.join(types)}.{notation}\n"

    def clauses(self, entry: Entry) -> str:
        constant = entry.constant
        if constant.is_family:
            return self.rule(entry, "ltype")
        return self.rule(entry, "") if self.is_checked(entry.classifier) else ""

    def base_type(self, atomic: App) -> str:
        return "ltp" if atomic is TYPE else "ltm"

    def is_checked(self, type_: Term) -> bool:
        """Whether it takes a goal to show that a term has this type."""
        return True

    def has_premise(self, entry: Entry, position: int) -> bool:
        return True

    def has_type(self, subject: str, atomic: App, context: list[Variable]) -> str:
        return f"hasltype {subject} {self.speller.argument(atomic, context)}"

    def is_type(self, atomic: App, context: list[Variable]) -> list[Goal]:
        return [f"ltype {self.speller.argument(atomic, context)}"]

    def well_typed(self, subject: str, atomic: App, context: list[Variable]) -> str:
        return f"well_typed {subject} {self.speller.argument(atomic, context)}"

    def family_head(self, entry: Entry, predicate: str, arguments: list[str]) -> str:
        return f"{predicate} {self._applied(entry, arguments)}"

    def rule(self, entry: Entry, predicate: str) -> str:
        """A constant's clause. That of a family defines `predicate`."""
        clause, parameters = self._rule(entry, predicate, [])
        if self.dialect.is_elpi:
            once = [variable.uses == 1 for variable in parameters]
            if any(once):
                clause, _ = self._rule(entry, predicate, once)
        return clause_text(clause.head, clause.premises)

    def judgement(self, classifier: Term, body: Term | None) -> list[Goal]:
        """Goals that hold if the classifier is a type or a kind, and the body, if any, has it."""
        self.speller.equations_made = 0
        goals: list[Goal] = []
        if body is None:
            self._well_formed(classifier, [], goals)
            return goals
        inner = goals
        # Every λ binds a variable and an arrow binds none, so the two sides count differently.
        of_type: list[Variable] = []
        of_body: list[Variable] = []
        for product in parameters_of(classifier):
            assert isinstance(body, Lam)
            self._well_formed(product.domain, of_type, inner)
            variable = self.variables.fresh(body.name or product.name, False)
            inner = self._assume(variable, product.domain, of_type, inner)
            of_body.append(variable)
            if product.binds:
                of_type.append(variable)
            body = body.body
        atomic = conclusion(classifier)
        if atomic is TYPE:
            # Assuming a variable of the type also puts all of it before λProlog's type checker.
            self._well_formed(body, of_body, inner)
            self._assume(self.variables.fresh("", False), body, of_body, inner)
        else:
            inner.append(self.well_typed(self.speller.argument(body, of_body), atomic, of_type))
        self.variables.release(0)
        return goals

    def _parameter(self, product: Pi, logical: bool) -> Variable:
        """A variable with the binder's name, or else the `%name` of its family."""
        name = product.name
        if not name:
            family = self._symbols[conclusion(product.domain).head]
            name = family.free_name if logical else family.bound_name
        return self.variables.fresh(name, logical)

    def _simple_type(self, type_: Term) -> str:
        pieces: list[str] = []
        self._write_type(type_, pieces)
        return "".join(pieces)

    def _write_type(self, type_: Term, pieces: list[str]) -> None:
        products = parameters_of(type_)
        pieces.append("(" if products else "")
        for product in products:
            self._write_type(product.domain, pieces)
            pieces.append(" -> ")
        name = self.base_type(conclusion(type_))
        self.speller.charge(name)
        pieces.append(name + ")" if products else name)

    def _applied(self, entry: Entry, arguments: list[str]) -> str:
        constant = entry.constant
        return self.speller.applied(self.names.of[constant], arguments, constant in self.speller.infix)

    def _rule(self, entry: Entry, predicate: str, once: list[bool]) -> tuple[Clause, list[Variable]]:
        self.speller.equations_made = 0
        kept = self.speller.kept.get(entry.constant)
        context: list[Variable] = []
        parameters: list[Variable] = []
        arguments: list[str] = []
        premises: list[Goal] = []
        if entry.is_lemma:
            premises.append(f"usable {entry.number}")
        for position, product in enumerate(parameters_of(entry.classifier)):
            variable = self._parameter(product, True)
            if once and once[position]:
                variable = Variable(self.dialect.used_once(variable.name), "", True)
            parameters.append(variable)
            if kept is None or kept[position]:
                arguments.append(self.speller.use(variable))
            if self.has_premise(entry, position):
                self._inhabits(variable, product.domain, context, premises)
            if product.binds:
                context.append(variable)
        if predicate:
            clause = Clause([], self.family_head(entry, predicate, arguments), premises)
        else:
            subject = self._applied(entry, arguments)
            clause = self._concluding(subject, conclusion(entry.classifier), context, [], premises)
        self.variables.release(0)
        return clause, parameters

    def _concluding(
        self, subject: str, atomic: App, context: list[Variable], variables: list[str], premises: list[Goal]
    ) -> Clause:
        if not self.dialect.is_elpi:
            return Clause(variables, self.has_type(subject, atomic, context), premises)
        self.speller.begin_head(context)
        head = self.has_type(subject, atomic, context)
        equations = self.speller.end_head()
        goals: list[Goal] = [f"{name} = ({value})" for name, value in equations]
        return Clause(variables + [name for name, _ in equations], head, goals + premises)

    def _inhabits(self, subject: Variable, type_: Term, context: list[Variable], goals: list[Goal]) -> None:
        """Add the goal that a clause's variable has a type."""
        if not self.is_checked(type_):
            return
        depth, length = self.variables.depth(), len(context)
        arguments: list[str] = []
        while isinstance(type_, Pi):
            variable = self._parameter(type_, False)
            arguments.append(self.speller.use(variable))
            goals = self._assume(variable, type_.domain, context, goals)
            if type_.binds:
                context.append(variable)
            type_ = type_.body
        term = self.speller.applied(self.speller.use(subject), arguments, False)
        goals.append(self.has_type(term, conclusion(type_), context))
        del context[length:]
        self.variables.release(depth)

    def _assume(
        self, variable: Variable, type_: Term, context: list[Variable], goals: list[Goal]
    ) -> list[Goal]:
        """Add a goal that brings a variable of the type into scope, and return the place inside it."""
        hypothesis = self._clause(variable, type_, context) if self.is_checked(type_) else None
        under = Under(self.speller.use(variable), hypothesis)
        goals.append(under)
        return under.goals

    def _clause(self, subject: Variable, type_: Term, context: list[Variable]) -> Clause:
        depth, length = self.variables.depth(), len(context)
        arguments: list[str] = []
        premises: list[Goal] = []
        while isinstance(type_, Pi):
            variable = self._parameter(type_, True)
            arguments.append(self.speller.use(variable))
            self._inhabits(variable, type_.domain, context, premises)
            if type_.binds:
                context.append(variable)
            type_ = type_.body
        term = self.speller.applied(self.speller.use(subject), arguments, False)
        clause = self._concluding(term, conclusion(type_), context, arguments, premises)
        del context[length:]
        self.variables.release(depth)
        return clause

    def _well_formed(self, classifier: Term, context: list[Variable], goals: list[Goal]) -> None:
        """Add the goals that a classifier is a type or a kind."""
        depth, length = self.variables.depth(), len(context)
        while isinstance(classifier, Pi):
            self._well_formed(classifier.domain, context, goals)
            if classifier.binds:
                variable = self._parameter(classifier, False)
                goals = self._assume(variable, classifier.domain, context, goals)
                context.append(variable)
            classifier = classifier.body
        if classifier is not TYPE:
            goals += self.is_type(conclusion(classifier), context)
        del context[length:]
        self.variables.release(depth)

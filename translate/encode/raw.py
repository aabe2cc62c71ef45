"""Felty and Miller's encoding: a constant becomes a clause, and an LF judgement becomes a goal.

A type is a goal about a term (`_inhabits`) where it is checked, and a clause about a name
(`_clause`) where it is assumed. The two call each other, so types of any order are covered. The
optimised levels override the methods whose names have no underscore.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from lf.kernel.terms import TYPE, App, Head, Lam, Pi, Term
from lf.syntax.scope import Symbol
from lf.syntax.statements import Notation
from translate.encode.definitions import Entry, Unfolded
from translate.encode.dialects import Dialect
from translate.encode.families import conclusion
from translate.encode.formulas import Clause, Goal, Under, clause_text
from translate.encode.lifting import Lifter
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
        self._is_judging = False
        self._symbols: dict[Head, Symbol] = {each.constant: each.symbol for each in signature.entries}

    def common_declarations(self) -> str:
        return (
            "kind ltp type.\nkind ltm type.\n\n"
            "type ltype ltp -> o.\ntype hasltype ltm -> ltp -> o.\ntype well_typed ltm -> ltp -> o.\n"
        )

    def common_clauses(self) -> str:
        return "well_typed M A :- ltype A, hasltype M A.\n"

    def declarations(self, entry: Entry) -> str:
        return self.constructor(entry)

    def constructor(self, entry: Entry) -> str:
        """A constant's declaration. It settles the notation, so must precede any text with the constant."""
        constant = entry.constant
        name = self.names.of[constant]
        kept = self.speller.kept.get(constant)
        types = [
            self.simple_type(product.domain)
            for position, product in enumerate(parameters_of(entry.classifier))
            if kept is None or kept[position]
        ]
        fixity = entry.symbol.fixity
        notation = ""
        if fixity is not None and fixity.operands == 2 and len(types) == 2 and self.dialect.has_operators:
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

    def general_head(self, entry: Entry) -> str:
        """The head of the constant's clause, with `_` for each argument; empty if few clauses share it."""
        return "ltype _" if entry.constant.is_family else "hasltype _ _"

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
        return f"{predicate} {self.applied(entry, arguments)}"

    def rule(self, entry: Entry, predicate: str) -> str:
        """A constant's clause. That of a family defines `predicate`."""
        return self.program_clause(lambda once: self._rule(entry, predicate, once))

    def program_clause(self, build: Callable[[list[bool]], tuple[Clause, list[Variable]]]) -> str:
        """`build` makes a clause and its variables, given which of those occur once, if that is known."""
        self.speller.equations_made = 0
        clause, parameters = build([])
        if self.dialect.is_elpi:
            once = [variable.uses == 1 for variable in parameters]
            if any(once):
                self.speller.equations_made = 0
                clause, _ = build(once)
        return self.text(clause.head, clause.premises)

    def clause_variable(self, product: Pi, once: list[bool], position: int) -> Variable:
        variable = self.parameter(product, True)
        return (
            Variable(self.dialect.used_once(variable.name), "", True) if once and once[position] else variable
        )

    def text(self, head: str, premises: list[Goal], assuming: str = "") -> str:
        if not self.dialect.is_teyjus:
            return clause_text(head, premises, assuming)
        lifter = Lifter(self.names.renamer)
        lifter.goals(premises, [])
        return clause_text(head, premises, assuming) + "".join(lifter.definitions)

    def judgement(self, classifier: Term, body: Term | None) -> list[Goal]:
        """Goals that hold if the classifier is a type or a kind, and the body, if any, has it.

        A clause comes from a declaration that has been checked, but a judgement is in doubt. So in one,
        what needs no check is still given a goal, which shows it to λProlog's type checker.
        """
        self.speller.equations_made = 0
        self._is_judging = True
        try:
            return self._judgement(classifier, body)
        finally:
            self._is_judging = False

    def _judgement(self, classifier: Term, body: Term | None) -> list[Goal]:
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

    def parameter(self, product: Pi, logical: bool) -> Variable:
        """A variable with the binder's name, or else the `%name` of its family."""
        name = product.name
        if not name:
            family = self._symbols[conclusion(product.domain).head]
            name = family.free_name if logical else family.bound_name
        return self.variables.fresh(name, logical)

    def simple_type(self, type_: Term) -> str:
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

    def applied(self, entry: Entry, arguments: list[str]) -> str:
        constant = entry.constant
        return self.speller.applied(self.names.of[constant], arguments, constant in self.speller.infix)

    def _rule(self, entry: Entry, predicate: str, once: list[bool]) -> tuple[Clause, list[Variable]]:
        kept = self.speller.kept.get(entry.constant)
        context: list[Variable] = []
        parameters: list[Variable] = []
        arguments: list[str] = []
        premises: list[Goal] = []
        if entry.is_lemma:
            premises.append(f"usable {entry.number}")
        for position, product in enumerate(parameters_of(entry.classifier)):
            variable = self.clause_variable(product, once, position)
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
            subject = self.applied(entry, arguments)
            clause = self._concluding(subject, conclusion(entry.classifier), context, [], premises)
        self.variables.release(0)
        return clause, parameters

    def _concluding(
        self, subject: str, atomic: App, context: list[Variable], variables: list[str], premises: list[Goal]
    ) -> Clause:
        return self.with_head(lambda: self.has_type(subject, atomic, context), context, variables, premises)

    def with_head(
        self,
        spell: Callable[[], str],
        context: list[Variable],
        variables: list[str],
        premises: list[Goal],
        *,
        meets_unknowns: bool = False,
    ) -> Clause:
        if not self.dialect.is_elpi:
            return Clause(variables, spell(), premises)
        self.speller.begin_head(context, meets_unknowns)
        head = spell()
        equations = self.speller.end_head()
        goals: list[Goal] = [f"{name} = ({value})" for name, value in equations]
        return Clause(variables + [name for name, _ in equations], head, goals + premises)

    def _inhabits(self, subject: Variable, type_: Term, context: list[Variable], goals: list[Goal]) -> None:
        """Add the goal that a variable has a type."""
        if not self.is_checked(type_) and not self._is_judging:
            return
        depth, length = self.variables.depth(), len(context)
        arguments: list[str] = []
        while isinstance(type_, Pi):
            variable = self.parameter(type_, False)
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
        if hypothesis is None and self._is_judging:
            self._inhabits(variable, type_, context, under.goals)
        return under.goals

    def _clause(self, subject: Variable, type_: Term, context: list[Variable]) -> Clause:
        depth, length = self.variables.depth(), len(context)
        arguments: list[str] = []
        premises: list[Goal] = []
        while isinstance(type_, Pi):
            variable = self.parameter(type_, True)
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
                variable = self.parameter(classifier, False)
                goals = self._assume(variable, classifier.domain, context, goals)
                context.append(variable)
            classifier = classifier.body
        if classifier is not TYPE:
            goals += self.is_type(conclusion(classifier), context)
        del context[length:]
        self.variables.release(depth)

"""Felty and Miller's encoding: a constant becomes a clause, and an LF judgement becomes a goal.

A type is a goal about a term (`_inhabits`) where it is checked, and a clause about a name
(`_clause`) where it is assumed. The two call each other, so types of any order are covered. The
optimised levels override the methods whose names have no underscore.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, NamedTuple

from lf.kernel.terms import TYPE, App, Head, Lam, Pi, Term
from lf.syntax.scope import Symbol
from lf.syntax.statements import Notation
from translate.encode.definitions import Entry, Unfolded
from translate.encode.dialects import Dialect
from translate.encode.families import conclusion
from translate.encode.formulas import Clause, Formatter, Goal, Under
from translate.encode.lifting import Lifter
from translate.encode.names import Names
from translate.encode.spelling import Speller
from translate.encode.style import Style
from translate.encode.variables import Variable

_FIXITIES: Final = {
    Notation.INFIX_LEFT: "infixl",
    Notation.INFIX_RIGHT: "infixr",
    Notation.INFIX_NONE: "infix",
    Notation.PREFIX: "prefixr",
    Notation.POSTFIX: "postfixl",
}
_MAX_PRECEDENCE: Final = 255
_ABOVE_CONNECTIVES: Final = 141  # binds more tightly than `,`, `=>`, `=` and `::`


def parameters_of(classifier: Term) -> list[Pi]:
    products: list[Pi] = []
    while isinstance(classifier, Pi):
        products.append(classifier)
        classifier = classifier.body
    return products


class EntryPoint(NamedTuple):
    """The predicate that a user calls to check a term and its type, and the classifiers of its arguments.

    Where the program has no need of it, the predicate `existing` does its work.
    """

    name: str
    existing: str
    arguments: list[Term]


class RawEncoding:
    def __init__(
        self, signature: Unfolded, dialect: Dialect, style: Style, families_are_kinds: bool = False
    ) -> None:
        self.dialect = dialect
        self.style = style
        self.names = Names(signature.entries, dialect, families_are_kinds, style)
        self.formatter = Formatter(style.is_for_people)
        self.fixities: dict[str, tuple[str, int]] = {}  # of each operator so far, its keyword and precedence
        self._precedences = sorted({each.fixity.precedence for each in signature.all_symbols if each.fixity})
        self.speller = Speller(self.names)
        self.variables = self.speller.variables
        self._is_judging = False
        self._symbols: dict[Head, Symbol] = {each.constant: each.symbol for each in signature.entries}

    def common_declarations(self) -> str:
        return self.names.in_own_text(
            "kind ltp type.\nkind ltm type.\n\n"
            "type ltype ltp -> o.\ntype hasltype ltm -> ltp -> o.\ntype well_typed ltm -> ltp -> o.\n"
        )

    def common_clauses(self) -> str:
        return self.names.in_own_text("well_typed M A :- ltype A, hasltype M A.\n")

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
        return self.declared(entry, name, types, self.base_type(conclusion(entry.classifier)))

    def declared(self, entry: Entry, name: str, arguments: list[str], target: str) -> str:
        """The declaration of what a constant becomes: an operator, if the arguments are its operands."""
        text = self.formatter.declaration(name, [*arguments, target])
        fixity = entry.symbol.fixity
        if fixity is None or fixity.operands != len(arguments) or not self.dialect.has_operators:
            return text + "\n"
        if fixity.operands == 1 and not self.style.is_reusable:
            return text + "\n"
        if fixity.notation is not Notation.PREFIX:
            self.speller.operators.add(entry.constant)
            self.formatter.operators.add(name)
        keyword, precedence = _FIXITIES[fixity.notation], self._precedence(fixity.precedence)
        self.fixities[name] = (keyword, precedence)
        return f"{text}  {keyword} {name} {precedence}.\n"

    def _precedence(self, written: int) -> int:
        """In a library they keep their order above the connectives, so that a goal needs no brackets."""
        if self.style.is_reusable:
            is_crowded = _ABOVE_CONNECTIVES + self._precedences[-1] > _MAX_PRECEDENCE
            written = _ABOVE_CONNECTIVES + (self._precedences.index(written) if is_crowded else written)
        return min(written, _MAX_PRECEDENCE)

    def predicate_type(self, name: str, arguments: list[str]) -> str:
        return self.formatter.declaration(name, [*arguments, "o"]) + "\n"

    def index_types(self, family: Entry) -> list[str]:
        return [self.simple_type(each.domain) for each in parameters_of(family.classifier)]

    def clauses(self, entry: Entry) -> str:
        constant = entry.constant
        if constant.is_family:
            return self.rule(entry, self.names.own("ltype"))
        return self.rule(entry, "") if self.is_checked(entry.classifier) else ""

    def general_head(self, entry: Entry) -> str:
        """The head of the constant's clause, with `_` for each argument; empty if few clauses share it."""
        return self.names.in_own_text("ltype _" if entry.constant.is_family else "hasltype _ _")

    def base_type(self, atomic: App) -> str:
        return self.names.own("ltp" if atomic is TYPE else "ltm")

    def is_checked(self, type_: Term) -> bool:
        """Whether it takes a goal to show that a term has this type."""
        return True

    def has_premise(self, entry: Entry, position: int) -> bool:
        return True

    def has_type(self, subject: str, atomic: App, context: list[Variable]) -> str:
        return f"{self.names.own('hasltype')} {subject} {self.speller.argument(atomic, context)}"

    def is_type(self, atomic: App, context: list[Variable]) -> list[Goal]:
        return [f"{self.names.own('ltype')} {self.speller.argument(atomic, context)}"]

    def well_typed(self, subject: str, atomic: App, context: list[Variable]) -> str:
        return f"{self.names.own('well_typed')} {subject} {self.speller.argument(atomic, context)}"

    def entry_point(self, family: Entry) -> EntryPoint:
        well_typed = self.names.own("well_typed")
        return EntryPoint(well_typed, well_typed, [App(family.constant, ()), TYPE])

    def family_head(self, entry: Entry, predicate: str, arguments: list[str]) -> str:
        return f"{predicate} {self.applied(entry, arguments)}"

    def rule(self, entry: Entry, predicate: str) -> str:
        """A constant's clause. That of a family defines `predicate`."""
        return self.program_clause(entry, lambda once: self._rule(entry, predicate, once))

    def program_clause(
        self, entry: Entry, build: Callable[[list[bool]], tuple[Clause, list[Variable]]]
    ) -> str:
        """`build` makes a clause and its variables, given which of those occur once, if that is known."""
        self.speller.equations_made = 0
        clause, parameters = build([])
        if self.dialect.is_elpi:
            once = [variable.uses == 1 for variable in parameters]
            if any(once):
                self.speller.equations_made = 0
                clause, _ = build(once)
        return self.text(clause.head, clause.premises, "", entry.constant)

    def clause_variable(self, product: Pi, once: list[bool], position: int) -> Variable:
        variable = self.parameter(product, True)
        return (
            Variable(self.dialect.used_once(variable.name), "", True) if once and once[position] else variable
        )

    def text(self, head: str, premises: list[Goal], assuming: str = "", owner: Head | None = None) -> str:
        if not self.dialect.is_teyjus:
            return self.formatter.clause(head, premises, assuming)
        lifter = Lifter(lambda: self.names.helper(owner), self.formatter)
        lifter.goals(premises, [])
        return self.formatter.clause(head, premises, assuming) + "".join(lifter.definitions)

    def typing_goals(self, subject: Variable, type_: Term, context: list[Variable]) -> list[Goal]:
        """That a variable has what is known to be a type. Where no check is needed, a goal that holds."""
        goals: list[Goal] = []
        self._is_judging = not self.is_checked(type_)
        try:
            self._inhabits(subject, type_, context, goals)
        finally:
            self._is_judging = False
        return goals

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
        return self.speller.applied(self.names.of[constant], arguments, constant in self.speller.operators)

    def _rule(self, entry: Entry, predicate: str, once: list[bool]) -> tuple[Clause, list[Variable]]:
        kept = self.speller.kept.get(entry.constant)
        context: list[Variable] = []
        parameters: list[Variable] = []
        arguments: list[str] = []
        premises: list[Goal] = []
        if entry.is_lemma and not self.style.is_library:
            premises.append(f"{self.names.own('usable')} {entry.number}")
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

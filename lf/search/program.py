"""A signature as a logic program. A family's clauses are compiled when a goal first needs them."""

from __future__ import annotations

from typing import final

from lf.elaborate.expansion import Keep, true_form
from lf.elaborate.metas import eta_expand
from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import TYPE, App, Pi, Term, variable
from lf.search.clauses import Binder, Clause, Goal, Predicate, Procedure
from lf.search.templates import CLOSED, SLOT, Layout, Template, Variable, erased
from lf.syntax.scope import Scope, Symbol


@final
class _AssumptionLayout(Layout):
    """The slots of a clause that a goal assumes. Each outer variable that it mentions gets one too."""

    def __init__(self, outer: Layout, shapes: list[Term], binder: Binder) -> None:
        super().__init__(outer.rewriter)
        self.captures: list[int] = []
        self._outer = outer
        self._shapes = shapes  # of the goal's parameters so far
        self._binder = binder
        self._known: dict[int, Variable] = {}

    def variable(self, index: int) -> Variable:
        if index < len(self.variables):
            return self.variables[-1 - index]
        index -= len(self.variables)
        known = self._known.get(index)
        if known is None:
            depth = len(self._shapes)
            if index < depth:
                parameter = eta_expand(self.rewriter, variable(index), self._shapes[-1 - index])
                value = Template(CLOSED, parameter, depth, ())
            else:
                value = self._outer.occurrence(Template(SLOT, TYPE, depth, ()), index - depth)
            known = self._known[index] = self.new_variable("", value, TYPE)
            self.captures.append(known.slot)
            self._binder.captured.append(value)
        return known


@final
class Program:
    """Holds what the directives have said of each family. All else in it is derived from the scope."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.deterministic: set[Symbol] = set()
        self.tabled: set[Symbol] = set()
        self.procedures: dict[Constant, Procedure] = {}
        self.query = 0
        self._revision: int = scope.journal.revision
        self._predicates: dict[Constant, Predicate] = {}

    def start(self, type_: Term) -> Goal:
        """Begin a new query, whose type holds no solved metavariable."""
        self.query += 1
        if self._revision != self.scope.journal.revision:  # an overlay has taken clauses back
            self._revision = self.scope.journal.revision
            self._predicates.clear()
        rewriter = Rewriter()
        return self._goal(Layout(rewriter), true_form(self.scope, rewriter, type_, 0, Keep.STRICT))

    def prepare(self, predicate: Predicate) -> None:
        symbol = predicate.symbol
        predicate.is_deterministic = symbol in self.deterministic
        predicate.is_tabled = symbol in self.tabled or symbol.family in self.tabled
        predicate.procedure = self.procedures.get(predicate.constant)
        declared = symbol.family.clauses
        clauses: list[Clause] = []
        for each in declared[predicate.read :]:
            constant = each.constant
            # As in Twelf, a plainly defined family is a predicate of its own.
            rewriter = Rewriter()
            type_ = true_form(self.scope, rewriter, constant.classifier, each.implicit, Keep.STRICT)
            clause = self._clause(Layout(rewriter), type_)
            clause.constant = constant
            if clause.predicate is predicate:
                clauses.append(clause)
        if clauses:
            predicate.extend(clauses)
        predicate.read = len(declared)

    def _predicate(self, atom: App) -> Predicate:
        head = atom.head
        assert isinstance(head, Constant)
        predicate = self._predicates.get(head)
        if predicate is None:
            predicate = self._predicates[head] = Predicate(head, self.scope.by_constant[head])
        return predicate

    def _clause(self, layout: Layout, type_: Term) -> Clause:
        rewriter = layout.rewriter
        spine: list[Variable | None] = []
        body: Goal | None = None
        while isinstance(type_, Pi):
            domain = type_.domain
            if type_.binds:
                bound = layout.new_variable(type_.name, layout.template(domain, 0), erased(rewriter, domain))
                layout.variables.append(bound)
                spine.append(bound)
            else:
                premise = self._goal(layout, domain)
                premise.next = body  # the innermost premise is solved first
                body = premise
                spine.append(None)
            type_ = type_.body
        assert isinstance(type_, App)
        layout.reading_head = True
        args = tuple([layout.template(arg, 0) for arg in type_.args])
        clause = Clause(self._predicate(type_), args, spine, layout.size)
        clause.body = body
        clause.shape = erased(rewriter, type_)
        return clause

    def _goal(self, layout: Layout, type_: Term) -> Goal:
        rewriter = layout.rewriter
        binders: list[Binder] = []
        shapes: list[Term] = []
        while isinstance(type_, Pi):
            domain = type_.domain
            binder = Binder(type_.name, layout.template(domain, len(shapes)), erased(rewriter, domain))
            binders.append(binder)
            if type_.binds:
                shapes.append(binder.shape)
            else:
                inner = _AssumptionLayout(layout, shapes, binder)
                clause = binder.clause = self._clause(inner, domain)
                clause.captures = inner.captures
                clause.predicate.is_assumed = True
            type_ = type_.body
        assert isinstance(type_, App)
        args = tuple([layout.template(arg, len(shapes)) for arg in type_.args])
        return Goal(binders, self._predicate(type_), args)

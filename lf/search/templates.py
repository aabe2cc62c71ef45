"""Templates: the terms of a clause, with each of its variables given a slot and each node a role."""

from __future__ import annotations

from typing import Final, final

from lf.elaborate.domains import solver_of
from lf.elaborate.metas import eta_variable
from lf.elaborate.unifier import Solver
from lf.elaborate.walks import body_of
from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import TYPE, App, Head, Lam, Pi, Term, Var

SLOT: Final = 0  # a variable of the clause, in η-long form
RIGID: Final = 1  # a declared constant, applied
CLOSED: Final = 2  # no variable of the clause occurs in `term`
LAMBDA: Final = 3
BODY: Final = 4  # a variable of the clause applied to all the local variables, in order
APPLIED: Final = 5  # a variable of the clause applied to anything else
LOCAL: Final = 6  # a local variable, applied
OPERATION: Final = 7  # the outermost operation of a domain's expression
OPAQUE: Final = 8  # any other head, applied: it takes unification to see through it
PRODUCT: Final = 9


@final
class Variable:
    """A variable of a clause. `shape` is its type with the indices erased."""

    def __init__(self, slot: int, name: str, type_: Template, shape: Term) -> None:
        self.slot = slot
        self.name = name
        self.type = type_
        self.shape = shape
        self.in_head = False


@final
class Template:
    """`term` is the source, and `depth` counts the binders between it and the clause's own context."""

    def __init__(self, role: int, term: Term, depth: int, args: tuple[Template, ...]) -> None:
        self.role = role
        self.term = term
        self.depth = depth
        self.args = args
        self.head: Head = term.head if isinstance(term, App) else TYPE.head
        self.slot = -1
        self.variable: Variable | None = None


class Layout:
    """The slots of one clause. A term is read under `variables` and then under `depth` local binders."""

    def __init__(self, rewriter: Rewriter) -> None:
        self.rewriter = rewriter
        self.variables: list[Variable] = []
        self.size = 0
        self.reading_head = False

    def variable(self, index: int) -> Variable:
        return self.variables[-1 - index]

    @final
    def new_variable(self, name: str, type_: Template, shape: Term) -> Variable:
        self.size += 1
        return Variable(self.size - 1, name, type_, shape)

    @final
    def template(self, term: Term, depth: int, within: Solver | None = None) -> Template:
        """`within` is the domain of which the term is an operand."""
        self.rewriter.step()
        if term.loose <= depth:
            return Template(CLOSED, term, depth, ())
        index = eta_variable(term)
        if index >= depth:
            return self.occurrence(Template(SLOT, term, depth, ()), index - depth)
        if isinstance(term, Lam):
            return Template(LAMBDA, term, depth, (self.template(term.body, depth + 1),))
        if isinstance(term, Pi):
            parts = (self.template(term.domain, depth), self.template(term.body, depth + term.binds))
            return Template(PRODUCT, term, depth, parts)
        solver = solver_of(term)
        args = tuple([self.template(arg, depth, solver) for arg in term.args])
        if isinstance(term, Var):
            if term.index < depth:
                return Template(LOCAL, term, depth, args)
            role = BODY if _are_all_locals(term.args, depth) else APPLIED
            return self.occurrence(Template(role, term, depth, args), term.index - depth)
        if solver is not None and solver is not within:
            return Template(OPERATION, term, depth, args)
        return Template(RIGID if key_of_head(term.head) is term.head else OPAQUE, term, depth, args)

    @final
    def occurrence(self, template: Template, index: int) -> Template:
        variable = template.variable = self.variable(index)
        template.slot = variable.slot
        variable.in_head = variable.in_head or self.reading_head
        return template


def _are_all_locals(args: tuple[Term, ...], depth: int) -> bool:
    return [eta_variable(arg) for arg in args] == list(range(depth - 1, -1, -1))


def key_of_head(head: Head) -> Constant | None:
    """The declared constant that heads every term equal to one with this head, if there is one."""
    while isinstance(head, Constant):
        body = head.definition
        if body is None:
            return head if head.injective else None
        body = body_of(body)
        if not isinstance(body, App):
            break
        head = body.head
    return None


def erased(rewriter: Rewriter, type_: Term) -> Term:
    """The closed simple type that is left when all indices are dropped."""
    type_ = rewriter.expose(type_)
    if isinstance(type_, Pi):
        return Pi(type_.name, erased(rewriter, type_.domain), erased(rewriter, type_.body), 0)
    assert isinstance(type_, App)
    return App(type_.head, ()) if type_.args else type_

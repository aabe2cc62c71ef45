"""The assignments of a structure or a view: which constants they give values to, and checking each value."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from lf.elaborate.arrows import with_arrows
from lf.elaborate.elaborator import Elaborator
from lf.elaborate.equality import same_term
from lf.elaborate.metas import eta_variable
from lf.elaborate.walks import constant_head
from lf.kernel.checker import IllTyped
from lf.kernel.constants import Constant
from lf.kernel.conversion import Conversion
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import App, Lam, Term
from lf.modules.context import Context
from lf.modules.lookup import Found, Lookup, require_domain
from lf.modules.model import Link, Module, Morphism
from lf.modules.parsing import ConstantAssignment, MorphismAssignment
from lf.modules.renaming import Handles, meanings_in
from lf.syntax.printer import Implicits, Printer
from lf.syntax.scope import Block, Symbol
from lf.syntax.source import SourceError
from lf.syntax.tree import Binder, Binding, Name, Node


class Written:
    """`c := M.`, where M is read as of the time at which this is made."""

    def __init__(self, context: Context, assignment: ConstantAssignment, found: Found) -> None:
        name = assignment.name
        if isinstance(found.meaning, Block):
            raise name.error("wrong-sort", f"`{name.text}` is a block, which cannot be assigned")
        if found.is_assigned or found.meaning.is_defined:
            raise name.error(
                "assignment", f"`{name.text}` is defined in {found.home}, so it cannot be assigned"
            )
        self.target = context.originals.of(found.meaning.constant)
        self.start, self.end = name.start, assignment.term.end
        self._symbol = found.meaning
        self._context = context
        self._name = name
        self._node = assignment.term
        self._meanings = meanings_in(context.scope, assignment.term)

    def value(self, classifier: Term) -> Term:
        """Given the translation of the constant's classifier."""
        with Handles(self._context.scope, self._meanings) as handles:
            node = handles.renamer().term(self._node) if handles.are_needed else self._node
            try:
                return self._elaborated(node, classifier)
            except SourceError as error:
                value = self._up_to_implicits(node, classifier)
                if value is not None:
                    return value
                if error.code not in ("undeclared", "ambiguous", "unexpected-token"):
                    error.add_line(self._reminder(classifier))
                raise

    def _up_to_implicits(self, node: Node, classifier: Term) -> Term | None:
        """One family may be named for another as it is written, with no implicit argument of either."""
        if not (isinstance(node, Name) and self._symbol.is_family and self._symbol.implicit):
            return None
        for _ in range(self._symbol.implicit):
            unnamed = Binder(Name("_", node.start, node.end), None, node.start, node.end)
            node = Binding(False, unnamed, node)
        try:
            return self._elaborated(node, classifier)
        except SourceError:
            return None

    def _elaborated(self, node: Node, classifier: Term) -> Term:
        builder = self._context.builder
        elaborator = Elaborator(builder.scope, builder.profiles, node.start, node.end)
        draft = elaborator.drafter.term(node, builder.profiles.shape_of(classifier), self._symbol.is_family)
        for free in elaborator.drafter.free.values():
            message = (
                f"an assignment cannot have the free variable `{free.name}`; bind it with `[{free.name}]`"
            )
            raise SourceError("free-variable", message, free.start, free.end)
        closed = elaborator.close("_", classifier, elaborator.reconstruction.check(draft, None, classifier))
        value = closed.constant.definition
        if closed.implicit or value is None:
            message = "a part of this term is left undetermined; give it, or its type, explicitly"
            raise SourceError("free-variable", message, node.start, node.end)
        try:
            builder.signature.check(classifier, value)
        except IllTyped as refusal:
            raise elaborator.explain_refusal(refusal) from None
        return value

    def _reminder(self, classifier: Term) -> str:
        count = self._symbol.implicit
        line = f"Here `{self._name.text}` needs a value of `{Printer(self._context.scope).show(classifier)}`."
        implicit = "implicit argument" if count == 1 else f"{count} implicit arguments"
        return f"{line}\nAn assignment binds its {implicit} too." if count else line


@dataclass
class Induced:
    """What a morphism makes of `constant` must be the image of what `path` makes of it."""

    context: Context
    path: Morphism
    morphism: Morphism
    constant: Constant
    label: str
    start: int
    end: int

    @property
    def target(self) -> Constant | None:
        """None if the domain has given it a value already."""
        copy = self.path.own_copy(self.constant)
        return copy and self.context.originals.of(copy)

    def value(self, classifier: Term) -> Term:
        context = self.context
        value = self.morphism.value(self.constant, context.local_link())
        try:
            context.builder.signature.check(classifier, value)
        except IllTyped:
            show = Printer(context.scope).show
            message = (
                f"this gives `{self.label}` a value of the wrong type\n"
                f"value:    {show(value)}\nexpected: {show(classifier)}"
            )
            raise SourceError("type-mismatch", message, self.start, self.end) from None
        return value

    def confirm(self, link: Link) -> None:
        """For a constant that has its value from elsewhere."""
        context, local = self.context, self.context.local_link()
        path = Morphism(self.path.domain, self.morphism.codomain, [*self.path.links, link])
        one, other = path.value(self.constant, local), self.morphism.value(self.constant, local)
        if not same_term(Conversion(Rewriter()), one, other):
            show = Printer(context.scope, Implicits.SHOWN).show
            message = (
                f"`{self.label}` would get two values\nit has:     {show(one)}\nthis gives: {show(other)}"
            )
            raise SourceError("sharing", message, self.start, self.end)


def induced_by(
    context: Context, lookup: Lookup, assignment: MorphismAssignment, domain: Module, codomain: Module
) -> Iterator[Induced]:
    names = assignment.morphism
    if assignment.name is not None:
        path = lookup.structure(domain, assignment.name)
        morphism = lookup.morphism(names, codomain)
        require_domain(morphism, path.domain, names)
        return along(
            context, path, morphism, f"{assignment.name.text}.", assignment.name.start, names[-1].end
        )
    morphism = lookup.morphism(names, codomain)
    if morphism.domain not in domain.includes:
        message = f"this is a morphism from {morphism.domain}, which {domain} does not include"
        raise SourceError("morphism", message, names[0].start, names[-1].end)
    return along(context, Morphism(morphism.domain, domain, []), morphism, "", names[0].start, names[-1].end)


def along(
    context: Context, path: Morphism, morphism: Morphism, prefix: str, start: int, end: int
) -> Iterator[Induced]:
    for constant in path.domain.primitives():
        yield Induced(context, path, morphism, constant, prefix + constant.name, start, end)


def assigned_twice(constant: Constant, again: Written | Induced) -> SourceError:
    return SourceError("assignment", f"`{constant.name}` is assigned twice", again.start, again.end)


def may_overlap(first: Written | Induced, second: Written | Induced) -> bool:
    """Two included morphisms may, as their domains may include the same signature. They must then agree."""
    return all(isinstance(each, Induced) and not each.path.links for each in (first, second))


def as_constant(value: Term) -> Constant | None:
    """The constant whose η-long form it is."""
    body, count = value, 0
    while isinstance(body, Lam):
        body, count = body.body, count + 1
    head = constant_head(body)
    if head is None or not isinstance(body, App):
        return None
    return head if [eta_variable(arg) for arg in body.args] == list(reversed(range(count))) else None


def tidied(value: Term, symbol: Symbol) -> Term:
    """Substitution can leave a product whose variable is unused, which the elaborator would make an arrow."""
    return with_arrows(Rewriter(), value) if symbol.is_family else value

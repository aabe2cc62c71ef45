"""Puts back what a draft leaves out, by unification. It only proposes: the kernel checks each result."""

from __future__ import annotations

from collections.abc import Iterator

from lf.elaborate.inversion import prune
from lf.elaborate.metas import Context, Meta, entries_of, eta_expand, meta_of
from lf.elaborate.occurrences import is_injective
from lf.elaborate.sharing import spend
from lf.elaborate.unifier import Unifier
from lf.elaborate.walks import target_of
from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import TYPE, App, Lam, Pi, Term, Var, variable
from lf.receive.reader import HOLE, NARROW_HOLE

_OMITTED = App(HOLE, ())


class Misfit(Exception):
    """A draft has no type, or not the one that its place requires."""


class Undetermined(Misfit):
    """Nothing determines some part that a draft leaves out."""


def parameters(rewriter: Rewriter, classifier: Term) -> list[Pi]:
    """The products that a classifier starts with, those that a definition hides included."""
    found: list[Pi] = []
    while isinstance(classifier := rewriter.expose(classifier), Pi):
        rewriter.step()
        found.append(classifier)
        classifier = classifier.body
    return found


def defined(rewriter: Rewriter, name: str, classifier: Term, body: Term) -> Constant:
    constant = Constant(name, classifier, body)
    constant.injective = is_injective(rewriter, body)
    return constant


class Restorer:
    """Serves one draft. Every term that it makes has the simple type of its place, so substitution ends."""

    def __init__(self, rewriter: Rewriter) -> None:
        self.rewriter = rewriter
        self.unifier = Unifier(rewriter)
        self.argument_parameters: set[Context] = set()  # what a narrow hole does not see

    def restored(self, draft: Term, classifier: Term | None) -> Term:
        """The closed term of that classifier; or with None, the closed type or kind."""
        term = self.outermost(draft, classifier)
        self.settle()
        term = self.unifier.resolve(term)
        if not term.fixed:
            raise Undetermined("it leaves out a part that nothing determines")
        return term

    def outermost(self, draft: Term, classifier: Term | None) -> Term:
        return (
            self._classifier(draft, None, True) if classifier is None else self.term(draft, None, classifier)
        )

    def settle(self) -> None:
        """Retry the equations that wait, until no unknown gets a value."""
        unifier = self.unifier
        while unifier.constraints:
            mark = unifier.mark()
            if not unifier.settle():
                raise Misfit("a term does not have the type that its place requires")
            if not any(isinstance(entry, Meta) for entry in unifier.trail[mark:]):
                break

    def term(self, draft: Term, context: Context | None, type_: Term, binds: bool = False) -> Term:
        """`binds` says that this is an argument on which later types depend."""
        rewriter = self.rewriter
        rewriter.step()
        type_ = rewriter.expose(type_)
        if isinstance(draft, App) and draft.head in (HOLE, NARROW_HOLE):
            return self.hole(draft, context, type_, binds)
        if isinstance(draft, Lam):
            if not isinstance(type_, Pi):
                raise Misfit("a function stands where none is expected")
            inner = Context(context, type_.name, type_.domain)
            if binds:
                self.argument_parameters.add(inner)
            body_type = rewriter.shift(type_.body, 1 - type_.binds)
            is_last = not isinstance(draft.body, Lam)
            return Lam(_name_for(type_), self.term(draft.body, inner, body_type, binds and not is_last))
        if isinstance(draft, Pi):
            if type_ is not TYPE:
                raise Misfit("a type stands where none is expected")
            return self._classifier(draft, context, False)
        if not isinstance(type_, Pi):
            return self._application(draft, context, type_)
        if not isinstance(draft, Var) or draft.args:
            raise Misfit("a function is expected, and something else stands there")
        self.require(self._classifier_of(draft, context), type_, draft)
        return eta_expand(rewriter, draft, type_)

    def hole(self, draft: App, context: Context | None, type_: Term, binds: bool) -> Term:
        products = parameters(self.rewriter, type_)
        if self.rewriter.expose(products[-1].body if products else type_) is TYPE:
            raise Undetermined("it leaves out a type")
        spend(self.rewriter, 1 if context is None else 1 + context.depth // 16)
        term = self.unifier.fresh(context, type_)
        if draft.head is NARROW_HOLE:
            meta = meta_of(term)
            prune(
                self.unifier,
                meta,
                [each not in self.argument_parameters for each in entries_of(meta.context)],
            )
        return term

    def require(self, found: Term, expected: Term, draft: Term) -> None:
        if not self.unifier.unify(found, expected):
            what = f"`{draft.head.name}`" if isinstance(draft, App) else "a variable"
            raise Misfit(f"a use of {what} does not have the type that its place requires")

    def _classifier(self, draft: Term, context: Context | None, may_be_kind: bool) -> Term:
        if not isinstance(draft, Pi):
            return TYPE if draft is TYPE and may_be_kind else self.term(draft, context, TYPE)
        self.rewriter.step()
        domain = self._classifier(draft.domain, context, False)
        inner = Context(context, draft.name, domain) if draft.binds else context
        return Pi(draft.name, domain, self._classifier(draft.body, inner, may_be_kind), draft.binds)

    def _classifier_of(self, draft: App | Var, context: Context | None) -> Term:
        if isinstance(draft, App):
            if not isinstance(draft.head, Constant):
                raise Misfit("`type` stands where a term or a type is expected")
            return draft.head.classifier
        if context is None or draft.index >= context.depth:
            raise Misfit("a variable is out of scope")
        spend(self.rewriter, 1 + draft.index // 16)
        for _ in range(draft.index):
            assert context.parent is not None
            context = context.parent
        return self.rewriter.shift(context.type, draft.index + 1)

    def _application(self, draft: App | Var, context: Context | None, type_: Term) -> Term:
        """No type depends on a premise, so premises wait until the conclusion has said what it can."""
        rewriter = self.rewriter
        classifier = self._classifier_of(draft, context)
        products = parameters(rewriter, classifier)
        if len(draft.args) > len(products):
            raise Misfit("a term has too many arguments")
        args = [_OMITTED] * (len(products) - len(draft.args)) + list(draft.args)
        values: list[Term] = []
        premises: list[tuple[int, Term]] = []
        for position, product in enumerate(products):
            domain = rewriter.substitute(product.domain, values)
            if product.binds:
                args[position] = self.term(args[position], context, domain, True)
                values.append(args[position])
            else:
                premises.append((position, domain))
        result = rewriter.expose(products[-1].body if products else classifier)
        self.require(rewriter.substitute(result, values) if values else result, type_, draft)
        for position, domain in premises:
            args[position] = self.term(args[position], context, domain)
        return App(draft.head, tuple(args)) if isinstance(draft, App) else Var(draft.index, tuple(args))


def _name_for(product: Pi) -> str:
    """A file has no names for its variables, so one is named after its binder or its family."""
    initial = target_of(product.domain).head.name[0].lower()
    return product.name or (initial if "a" <= initial <= "z" else "x")


def instances(rewriter: Rewriter, theorem: Constant, implicit: int, goal: Term) -> Iterator[Term]:
    """Uses of the theorem that may prove the goal, whose parameters may come in another order."""
    wanted, offered = parameters(rewriter, goal), parameters(rewriter, theorem.classifier)
    variables: list[Term] = [variable(len(wanted) - 1 - position) for position in range(len(wanted))]
    spines = [variables[len(wanted) - count :] for count in (len(offered), len(offered) - implicit)]
    premises = iter([each for each, product in zip(variables, wanted, strict=True) if not product.binds])
    spines.append([_OMITTED if product.binds else next(premises, _OMITTED) for product in offered])
    for spine in spines:
        draft: Term = App(theorem, tuple(spine))
        for _ in wanted:
            draft = Lam("", draft)
        try:
            yield Restorer(rewriter).restored(draft, goal)
        except Misfit:
            continue

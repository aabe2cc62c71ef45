"""The second pass of reconstruction: from drafts to canonical terms, by dependent type checking."""

from __future__ import annotations

from typing import Final, final

from lf.elaborate import explain
from lf.elaborate.drafts import Annotated, Draft, FreeVariable, Function, Gap, Local, Product, Use
from lf.elaborate.frames import Frame
from lf.elaborate.metas import Context, Meta, depth_of, eta_expand
from lf.elaborate.shapes import SORT, Profile, Shape, follow
from lf.elaborate.unifier import Unifier
from lf.kernel.depth import SAFE_DEPTH
from lf.kernel.terms import TYPE, App, Lam, Pi, Term, Var, check_depth, variable
from lf.syntax.scope import Scope
from lf.syntax.source import SourceError

_NO_BINDERS: Final[list[Pi]] = []


@final
class Reconstruction:
    """Free variables are rigid, as they will be universally quantified; in a query they are flexible.

    Drafting has made all shapes agree, so only indices can still differ.
    """

    def __init__(self, scope: Scope, unifier: Unifier, is_query: bool) -> None:
        self.free: list[FreeVariable] = []
        self.notes: list[tuple[Draft, Context | None, Term, Term]] | None = None  # for editors
        self.anticipates = False  # whether to match a term's expected type before its arguments
        self._scope = scope
        self._unifier = unifier
        self._rewriter = unifier.rewriter
        self._is_query = is_query

    def classifier(self, draft: Draft, context: Context | None) -> Term:
        return self.infer(draft, context)[0]

    def infer(self, draft: Draft, context: Context | None) -> tuple[Term, Term]:
        """context ⊢ term : classifier, for the result (term, classifier). A kind is given `type`."""
        if isinstance(draft, Use):
            return self._noted_use(draft, context, None)
        if isinstance(draft, Product):
            domain = self.classifier(draft.domain, context)
            local = draft.local
            if local is None:
                return Pi("", domain, self.classifier(draft.body, context), 0), TYPE
            return Pi(
                local.name, domain, self.classifier(draft.body, _enter(local, domain, context)), 1
            ), TYPE
        if isinstance(draft, Function):
            domain = self.classifier(draft.local.domain, context)
            body, type_ = self.infer(draft.body, _enter(draft.local, domain, context))
            return Lam(draft.local.name, body), Pi(draft.local.name, domain, type_, 1)
        if isinstance(draft, Annotated):
            type_ = self.classifier(draft.classifier, context)
            return self.check(draft.term, context, type_), type_
        type_ = self._of_shape(draft.shape, context, f"the type of {draft.what}", draft.start, draft.end, 0)
        return self._fill(draft, context, type_), type_

    def check(self, draft: Draft, context: Context | None, expected: Term) -> Term:
        """context ⊢ result : expected"""
        if isinstance(draft, Gap):
            return self._fill(draft, context, expected)
        if isinstance(draft, Function):
            return self._function(draft, context, expected, 0)
        if context is None:
            first = _first_occurrence(draft)
            if first is not None:
                self._introduce(first, expected)
        if self.anticipates and isinstance(draft, Use):
            term, found = self._noted_use(draft, context, expected)
        else:
            term, found = self.infer(draft, context)
        self._require(expected, found, draft, context)
        return term

    def _function(self, draft: Function, context: Context | None, expected: Term, lift: int) -> Term:
        """`expected` is yet to be shifted by `lift`: doing so at each arrow would be quadratic."""
        rewriter = self._rewriter
        product = rewriter.expose(expected)
        if lift and isinstance(product, Pi) and product.binds:
            product, lift = rewriter.shift(product, lift), 0
        assert isinstance(product, Pi)
        local = draft.local
        domain = rewriter.shift(product.domain, lift)
        if not isinstance(local.domain, Gap):
            written = self.classifier(local.domain, context)
            self._require(domain, written, local.domain, context)
            domain = written
        inner = _enter(local, domain, context)
        lift += 1 - product.binds
        body = draft.body
        if isinstance(body, Function):
            return Lam(local.name, self._function(body, inner, product.body, lift))
        return Lam(local.name, self.check(body, inner, rewriter.shift(product.body, lift)))

    def _require(self, expected: Term, found: Term, draft: Draft, context: Context | None) -> None:
        unifier = self._unifier
        unifier.start, unifier.end = draft.start, draft.end
        if not unifier.unify(expected, found):
            raise explain.mismatch(self._scope, unifier, self.free, context, expected, found)

    def _noted_use(self, draft: Use, context: Context | None, expected: Term | None) -> tuple[Term, Term]:
        term, type_ = self._use(draft, context, expected)
        if self.notes is not None:
            self.notes.append((draft, context, term, type_))
        return term, type_

    def _use(self, draft: Use, context: Context | None, expected: Term | None) -> tuple[Term, Term]:
        head = draft.head
        rewriter = self._rewriter
        binders = _NO_BINDERS
        function: Term = TYPE
        if isinstance(head, Profile):
            binders, type_ = head.binders, head.rest
            if not binders and not draft.args:
                head.alone = head.alone or eta_expand(rewriter, App(head.constant, ()), type_)
                return head.alone, type_
        elif isinstance(head, FreeVariable):
            if head.term is None:
                what = f"the type of `{head.name}`"
                self._introduce(head, self._of_shape(head.shape, None, what, head.start, head.end, 0))
            function, type_ = head.term or TYPE, head.type
            if not draft.args:
                return function, type_
        elif isinstance(head, Local):
            type_ = rewriter.shift(head.type, depth_of(context) - head.depth + 1)
            if not draft.args:
                return eta_expand(rewriter, variable(depth_of(context) - head.depth), type_), type_
        else:
            function, type_ = self.infer(head, context)
        args: list[Term] = []
        if draft.args or binders:
            frame = Frame(self._unifier, context, binders)
            if expected is not None and binders:
                self._unifier.start, self._unifier.end = draft.start, draft.end
                frame.anticipate(type_, len(draft.args), expected)
            for argument in draft.args:
                product = type_ if isinstance(type_, Pi) else rewriter.expose(type_)
                assert isinstance(product, Pi)
                try:
                    value = self._argument(argument, frame, product.domain)
                except SourceError as error:
                    explain.place_in_call(
                        self._scope, error, head, len(args) + 1, argument.start, argument.end
                    )
                    raise
                args.append(value)
                if product.binds:
                    frame.slots.append(value)
                type_ = product.body
            type_ = frame.instantiate(type_, len(frame.slots))
            if binders:
                args = [frame.value(position) for position in range(len(binders))] + args
        neutral: App | Var
        if isinstance(head, Profile):
            neutral = App(head.constant, tuple(args))
        elif isinstance(head, Local):
            neutral = Var(depth_of(context) - head.depth, tuple(args))
        else:
            return rewriter.apply(function, args), type_
        return eta_expand(rewriter, neutral, type_), type_

    def _argument(self, draft: Draft, frame: Frame, domain: Term) -> Term:
        context = frame.context
        count = len(frame.slots)
        inferable = isinstance(draft, Use) or isinstance(draft, Annotated)
        if not inferable or (context is None and _first_occurrence(draft) is not None):
            return self.check(draft, context, frame.instantiate(domain, count))
        term, found = self.infer(draft, context)
        unifier = self._unifier
        unifier.start, unifier.end = draft.start, draft.end
        if found is not domain or domain.loose:
            if not (frame.match(domain, count, found) and unifier.wake()):
                expected = frame.instantiate(domain, count)
                raise explain.mismatch(self._scope, unifier, self.free, context, expected, found)
        return term

    def _introduce(self, free: FreeVariable, type_: Term) -> None:
        free.type = type_
        if self._is_query:
            free.term = self._unifier.fresh(None, type_, free.name)
        else:
            free.term = eta_expand(self._rewriter, App(Meta(free.name, None, type_, False), ()), type_)
        self.free.append(free)

    def _fill(self, gap: Gap, context: Context | None, classifier: Term) -> Term:
        term: Term
        if gap.denotation is None:
            term = self._unifier.fresh(context, classifier)
        elif isinstance(classifier, Pi):
            inner = Context(context, classifier.name, classifier.domain)
            kind = self._rewriter.shift(classifier.body, 1 - classifier.binds)
            return Lam(classifier.name, self._fill(gap, inner, kind))
        else:
            term = self._of_shape(gap.denotation, context, gap.what, gap.start, gap.end, 0)
        if self.notes is not None:
            self.notes.append((gap, context, term, classifier))
        return term

    def _of_shape(
        self, shape: Shape, context: Context | None, what: str, start: int, end: int, nesting: int
    ) -> Term:
        """The most general type or kind of the shape: each index is a fresh metavariable."""
        shape = follow(shape)
        if shape is SORT:
            return TYPE
        self._rewriter.step()
        family = shape.alias or shape.family
        if family is None and shape.domain is not None and shape.result is not None:
            if nesting > SAFE_DEPTH:
                check_depth(nesting)
            domain = self._of_shape(shape.domain, context, what, start, end, nesting + 1)
            body = self._of_shape(shape.result, Context(context, "", domain), what, start, end, nesting + 1)
            return Pi("", domain, body, 1 if body.loose else 0)
        if family is None:
            message = f"cannot infer {what}\nWrite it down, as in `{{x:A}}`, `[x:A]` or `(M : A)`."
            raise SourceError("ambiguous", message, start, end)
        if shape.simple is not None:
            return shape.simple
        args: list[Term] = []
        values: list[Term] = []
        kind = family.classifier
        while isinstance(kind, Pi):
            index = self._unifier.fresh(context, self._rewriter.substitute(kind.domain, values))
            args.append(index)
            if kind.binds:
                values.append(index)
            kind = kind.body
        return App(family, tuple(args))


def _enter(local: Local, type_: Term, context: Context | None) -> Context:
    inner = Context(context, local.name, type_)
    local.type = type_
    local.depth = inner.depth
    return inner


def _first_occurrence(draft: Draft) -> FreeVariable | None:
    """A free variable met for the first time, alone and under no binder, has just the type expected."""
    if isinstance(draft, Use) and not draft.args:
        head = draft.head
        if isinstance(head, FreeVariable) and head.term is None:
            return head
    return None

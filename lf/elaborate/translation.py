"""Carries terms along a map of constants, as a morphism of signatures does.

    If Σ ⊢ M : A, and each constant's image has the translation of its classifier, then Σ' ⊢ [M] : [A].

A family may be sent to a function type. Its objects are then no longer η-long, so the walk follows shapes.
Nothing here is trusted: the kernel checks what comes out.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, TypeAlias, final

from lf.elaborate.metas import eta_expand
from lf.elaborate.shapes import SORT, ProfileTable, Shape
from lf.elaborate.walks import body_of
from lf.kernel.constants import Constant
from lf.kernel.depth import SAFE_DEPTH
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import SHARED_SIZE, TYPE, App, Lam, Pi, Term, Var, check_depth

MAX_STEPS: Final = 2_000_000  # for one term
Image: TypeAlias = Constant | Term  # a term is closed and η-long


@final
class Translation:
    """Once `image_of` has answered for a constant, it must always give that answer."""

    def __init__(self, profiles: ProfileTable, image_of: Callable[[Constant], Image]) -> None:
        self._profiles = profiles
        self._image_of = image_of
        self._shapes: dict[Constant, Shape] = {}
        self._function_types: dict[Constant, Term] = {}

    def classifier(self, classifier: Term) -> Term:
        return _Walk(self, self._profiles).term(classifier, SORT)

    def term(self, term: Term, classifier: Term) -> Term:
        return _Walk(self, self._profiles).term(term, self._profiles.shape_of(classifier))

    def image(self, constant: Constant) -> Image:
        return self._image_of(constant)

    def shape(self, constant: Constant) -> Shape:
        shape = self._shapes.get(constant)
        if shape is None:
            shape = self._shapes[constant] = self._profiles.shape_of(constant.classifier)
        return shape

    def function_type(self, family: Constant, rewriter: Rewriter) -> Term:
        """The product that the family's types become, good only for its shape; or else TYPE."""
        type_ = self._function_types.get(family)
        if type_ is None:
            image = self._image_of(family)
            meaning = image.definition if isinstance(image, Constant) else image
            type_ = TYPE if meaning is None else rewriter.expose(body_of(meaning))
            type_ = self._function_types[family] = type_ if isinstance(type_, Pi) else TYPE
        return type_


@final
class _Walk:
    def __init__(self, translation: Translation, profiles: ProfileTable) -> None:
        self._translation = translation
        self._profiles = profiles
        self._rewriter = Rewriter(MAX_STEPS)
        self._context: list[Shape] = []
        self._nesting = 0
        self._shared: dict[tuple[Term, Shape, tuple[Shape, ...]], Term] = {}

    def term(self, term: Term, shape: Shape) -> Term:
        if term.size < SHARED_SIZE:
            return self._node(term, shape)
        key = (term, shape, tuple(self._context[len(self._context) - term.loose :]))
        result = self._shared.get(key)
        if result is None:
            self._nesting += 1
            if self._nesting > SAFE_DEPTH:
                check_depth(self._nesting)
            result = self._shared[key] = self._node(term, shape)
            self._nesting -= 1
        return result

    def _node(self, term: Term, shape: Shape) -> Term:
        self._rewriter.step()
        if isinstance(term, Lam):
            return Lam(term.name, self._under(shape.domain or SORT, term.body, shape.result or SORT))
        if isinstance(term, Pi):
            domain = self.term(term.domain, SORT)
            if not term.binds:
                return Pi(term.name, domain, self.term(term.body, SORT), 0)
            return Pi(
                term.name, domain, self._under(self._profiles.shape_of(term.domain), term.body, SORT), 1
            )
        if isinstance(term, Var):
            args = self._arguments(term.args, self._context[-1 - term.index])
            return self._lengthened(Var(term.index, tuple(args)) if args else term, shape)
        head = term.head
        if not isinstance(head, Constant):
            return term
        args = self._arguments(term.args, self._translation.shape(head))
        image = self._translation.image(head)
        if isinstance(image, Constant):
            return self._lengthened(App(image, tuple(args)), shape)
        return self._rewriter.apply(image, args)

    def _under(self, bound: Shape, body: Term, shape: Shape) -> Term:
        self._context.append(bound)
        result = self.term(body, shape)
        self._context.pop()
        return result

    def _arguments(self, args: tuple[Term, ...], function: Shape) -> list[Term]:
        translated: list[Term] = []
        for arg in args:
            translated.append(self.term(arg, function.domain or SORT))
            function = function.result or SORT
        return translated

    def _lengthened(self, term: App | Var, shape: Shape) -> Term:
        if shape.family is None:
            return term
        type_ = self._translation.function_type(shape.family, self._rewriter)
        return term if type_ is TYPE else eta_expand(self._rewriter, term, type_)

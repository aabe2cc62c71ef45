"""Shapes: types and kinds with their indices erased. They are inferred first, by plain unification.

With shapes known, every term can be kept η-long and no metavariable ever stands for a type.
"""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import mypyc_attr

from lf.elaborate.sharing import RecentTerms
from lf.kernel.constants import Constant
from lf.kernel.depth import SAFE_DEPTH
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import SHARED_SIZE, TYPE, App, Lam, Pi, Term, check_depth

_PROFILES_KEPT: Final = 20_000


@final
@mypyc_attr(acyclic=True)
class Shape:
    """A declared family, an arrow, SORT, or else an unknown that `link` may solve.

    One that was written as a defined family has that as its `alias`. It makes no difference to equality,
    but an omitted type of this shape is an instance of the alias, as in Twelf: with `prop = tm o`,
    `F a : prop` gives F a type that ends in `tm o`, where `tm _` would leave an equation open.
    """

    def __init__(
        self, family: Constant | None, domain: Shape | None, result: Shape | None, known: bool
    ) -> None:
        self.family = family
        self.domain = domain
        self.result = result
        self.known = known  # whether it was made with no unknown in it
        self.link: Shape | None = None
        self.alias: Constant | None = None
        self.simple = App(family, ()) if family is not None and family.classifier is TYPE else None


SORT: Final = Shape(None, None, None, True)


def unknown() -> Shape:
    return Shape(None, None, None, False)


def arrow(domain: Shape, result: Shape) -> Shape:
    return Shape(None, domain, result, domain.known and result.known)


def follow(shape: Shape) -> Shape:
    link = shape.link
    while link is not None:
        further = link.link
        if further is None:
            return link
        shape.link = further  # halving the path keeps long chains from being walked again and again
        shape = further
        link = shape.link
    return shape


def is_unknown(shape: Shape) -> bool:
    return not shape.known and shape.domain is None


def unify_shapes(rewriter: Rewriter, left: Shape, right: Shape, nesting: int = 0) -> bool:
    left, right = follow(left), follow(right)
    if left is right:
        return True
    rewriter.step()
    if nesting > SAFE_DEPTH:
        check_depth(nesting)
    if is_unknown(right):
        left, right = right, left
    if is_unknown(left):
        if _occurs(rewriter, left, right, nesting):
            return False
        left.link = right
        return True
    if left.domain is None or left.result is None or right.domain is None or right.result is None:
        return left.family is not None and left.family is right.family
    return unify_shapes(rewriter, left.domain, right.domain, nesting + 1) and unify_shapes(
        rewriter, left.result, right.result, nesting + 1
    )


def _occurs(rewriter: Rewriter, needle: Shape, shape: Shape, nesting: int) -> bool:
    shape = follow(shape)
    if shape.known or shape.domain is None or shape.result is None:
        return shape is needle
    rewriter.step()
    if nesting > SAFE_DEPTH:
        check_depth(nesting)
    return _occurs(rewriter, needle, shape.domain, nesting + 1) or _occurs(
        rewriter, needle, shape.result, nesting + 1
    )


@final
class Profile:
    """What each use of a constant needs: its implicit binders, and the classifier that follows them."""

    def __init__(self, constant: Constant, implicit: int, table: ProfileTable) -> None:
        self.constant = constant
        self.binders: list[Pi] = []
        rest = constant.classifier
        for _ in range(implicit):
            assert isinstance(rest, Pi)
            self.binders.append(rest)
            rest = rest.body
        self.rest = rest
        self.alone: Term | None = None  # its η-long form, once it has been used with no argument
        self.shape = table.shape_of(rest)
        self.denotation = table.denotation_of(constant) if constant.is_family else SORT


@final
class ProfileTable:
    """The profiles and shapes of one signature's constants."""

    def __init__(self) -> None:
        self.recent = RecentTerms()
        self._profiles: dict[Constant, Profile] = {}
        self._denotations: dict[Constant, Shape] = {}
        self._large: dict[Term, Shape] = {}
        # An abbreviation is an alias only in the statement that names it, not in a constant's type.
        self._abbreviated: dict[Constant, Shape] = {}

    def profile(self, constant: Constant, implicit: int, keyword: str = "") -> Profile:
        profile = self._profiles.get(constant)
        if profile is None:
            if len(self._profiles) >= _PROFILES_KEPT:
                self._profiles.clear()
            profile = self._profiles[constant] = Profile(constant, implicit, self)
            if keyword == "%abbrev" and constant.is_family and constant.definition is not None:
                self._abbreviated[constant] = self.shape_of(constant.definition)
        return profile

    def denotation_of(self, family: Constant) -> Shape:
        shape = self._denotations.get(family)
        if shape is None:
            if family.definition is None:
                shape = Shape(family, None, None, True)
            else:
                meaning = self.shape_of(family.definition)
                shape = Shape(meaning.family, meaning.domain, meaning.result, True)
                shape.alias = family
                shape.simple = App(family, ()) if family.classifier is TYPE else None
            self._denotations[family] = shape
        return shape

    def shape_of(self, classifier: Term) -> Shape:
        if isinstance(classifier, Pi):
            shape = self._large.get(classifier) if classifier.size >= SHARED_SIZE else None
            if shape is None:
                shape = arrow(self.shape_of(classifier.domain), self.shape_of(classifier.body))
                if classifier.size >= SHARED_SIZE:
                    self._large[classifier] = shape
            return shape
        if isinstance(classifier, Lam):
            return self.shape_of(classifier.body)
        if classifier is TYPE:
            return SORT
        assert isinstance(classifier, App) and isinstance(classifier.head, Constant)
        return self._abbreviated.get(classifier.head) or self.denotation_of(classifier.head)

"""Restates a producer's theorem over the receiver's policy, which was loaded apart from it."""

from __future__ import annotations

from collections import Counter

from lf.elaborate.rebuilding import Rebuilder
from lf.elaborate.walks import constants_used_by, parts_of
from lf.kernel.constants import Constant
from lf.kernel.conversion import Conversion
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import SHARED_SIZE, App, Head, Lam, Pi, Term
from lf.receive.policy import Policy
from lf.receive.restoring import defined, parameters
from lf.syntax.scope import Scope
from translate.pack.core_logic import NotPackable


def reached_from(constants: set[Constant]) -> list[Constant]:
    """These and all that they mention, each after those that it mentions."""
    found, waiting = set(constants), list(constants)
    while waiting:
        new = constants_used_by(waiting.pop()) - found
        found |= new
        waiting += new
    return sorted(found, key=lambda constant: (constant.rank, constant.name))


class Rebased(Rebuilder):
    """`own` has the definitions that the policy lacks, in order, and last the theorem.

    A constant is the policy's if that has one of the same name, type and body. So a library may repeat
    the policy's text.
    """

    def __init__(self, policy: Policy, library: Scope, theorem: Constant) -> None:
        super().__init__()
        self.own: list[Constant] = []
        self.implicit = {constant: symbol.implicit for constant, symbol in policy.symbols.items()}
        self._policy = policy
        self._library = library
        self._rewriter = Rewriter()
        self._images: dict[Head, Constant] = {}
        self._namesakes: dict[str, list[Constant]] = {}
        for symbol in policy.symbols.values():
            self._namesakes.setdefault(symbol.name, []).append(symbol.constant)
        self._places: dict[Constant, int] = {}
        uses: Counter[str] = Counter()
        for symbol in library.symbols:
            self._places[symbol.constant] = uses[symbol.name]
            uses[symbol.name] += 1
        self._parents: Counter[Term] = Counter()
        for constant in reached_from({theorem}):
            if constant in library.by_constant:
                self._images[constant] = self._image(constant, constant is not theorem)

    def head(self, head: Head) -> Head:
        image = self._images.get(head) or self._policy.scope.literal(head.name)
        if image is None:
            raise NotPackable("pack-axiom", f"it rests on the literal `{head.name}`, which the policy lacks")
        return image

    def node(self, term: Term) -> Term:
        """A large closed proof that is used twice becomes a lemma, or its text could be exponential."""
        if not isinstance(term, App) or not isinstance(term.head, Constant):
            return term if isinstance(term, App) else super().node(term)
        image = super().node(term)
        if term.loose or term.size < SHARED_SIZE or self._parents[term] < 2 or term.head.is_family:
            return image
        assert isinstance(image, App) and isinstance(image.head, Constant)
        products = parameters(self._rewriter, image.head.classifier)
        values = [arg for arg, product in zip(image.args, products, strict=True) if product.binds]
        return App(self._define("shared", self._rewriter.substitute(products[-1].body, values), image, 0), ())

    def _image(self, constant: Constant, may_be_the_policys: bool) -> Constant:
        classifier = self.term(constant.classifier)
        self._count_parents(constant.definition)
        body = None if constant.definition is None else self.term(constant.definition)
        namesakes = self._namesakes.get(constant.name, [])
        place = self._places.get(constant, 0)  # where a name is used again, the Nth is most likely the Nth
        for other in namesakes[place : place + 1] + namesakes[::-1] if may_be_the_policys else []:
            if self._same(classifier, other.classifier):
                if body is None or (other.definition is not None and self._same(body, other.definition)):
                    return other
        if body is None:
            why = "has another type in the policy" if namesakes else "is not in the policy"
            raise NotPackable("pack-axiom", f"it rests on `{constant.name}`, which {why}", constant)
        return self._define(constant.name, classifier, body, self._library.by_constant[constant].implicit)

    def _define(self, name: str, classifier: Term, body: Term, implicit: int) -> Constant:
        constant = defined(self._rewriter, name, classifier, body)
        constant.rank = len(self._policy.scope.by_constant) + len(self.own)
        self.implicit[constant] = implicit
        self.own.append(constant)
        return constant

    def _count_parents(self, body: Term | None) -> None:
        """Only along premises, since what types determine is not written."""
        self._parents.clear()
        waiting = [] if body is None else [body]
        while waiting:
            term = waiting.pop()
            self._parents[term] += 1
            if self._parents[term] > 1 or term.size < SHARED_SIZE:
                continue
            if isinstance(term, App) and isinstance(term.head, Constant):
                products = parameters(self._rewriter, term.head.classifier)
                waiting += [
                    arg for arg, product in zip(term.args, products, strict=True) if not product.binds
                ]
            else:
                waiting += parts_of(term)

    def _same(self, left: Term, right: Term) -> bool:
        """The kernel's conversion does not go under products."""
        left, right = self._rewriter.expose(left), self._rewriter.expose(right)
        if isinstance(left, Lam) and isinstance(right, Lam):
            return self._same(left.body, right.body)
        if isinstance(left, Pi) and isinstance(right, Pi):
            return (
                left.binds == right.binds
                and self._same(left.domain, right.domain)
                and self._same(left.body, right.body)
            )
        return Conversion(self._rewriter).equal(left, right)

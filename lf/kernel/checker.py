"""The typing rules of LF for canonical forms."""

from __future__ import annotations

from typing import Final, final

from lf.kernel.constants import Constant, Domain
from lf.kernel.conversion import Conversion
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import SHARED_SIZE, TYPE, App, Head, Lam, Pi, Term, Var, eta_body, is_kind

_NO_VALUES: Final[list[Term]] = []


class IllTyped(Exception):
    """The kernel rejects a term."""


@final
class Checker:
    """Checks closed terms against the given constants. After an exception, make a new one."""

    def __init__(self, constants: set[Constant], domains: list[Domain]) -> None:
        self._constants = constants
        self._domains = domains
        self._rewriter = Rewriter()
        self._conversion = Conversion(self._rewriter)
        # Named variables, which come before Γ. Whoever adds one has checked its type in an empty Γ.
        self.variables: dict[Head, Term] = {}
        # Γ, innermost last. Each type makes sense in the part of Γ before it.
        self._context: list[Term] = []
        # For each prefix of Γ, the types of the large terms that were checked in just that prefix.
        self._inferred: list[dict[Term, Term] | None] = [None]

    @property
    def rewriter(self) -> Rewriter:
        """It counts the checker's steps, so a caller can lower its budget."""
        return self._rewriter

    def check_classifier(self, classifier: Term) -> None:
        """Γ ⊢ K kind, or Γ ⊢ A : type."""
        if is_kind(classifier):
            self._check_kind(classifier)
        else:
            self.check(classifier, TYPE)

    def _check_kind(self, kind: Term) -> None:
        if isinstance(kind, Pi):
            self._enter(kind)
            self._check_kind(kind.body)
            self.leave(kind.binds)

    def check(self, term: Term, classifier: Term) -> None:
        """Γ ⊢ M : A or Γ ⊢ A : K, given that the classifier is well formed in Γ."""
        self._rewriter.step()
        if isinstance(term, Lam):
            if not self._is_expansion(term, classifier):
                self._check_abstraction(term, classifier, 0)
        else:
            self._require(self._infer(term), classifier)

    def _is_expansion(self, term: Lam, expected: Term) -> bool:
        """True only if the term is [x1..xn] h x1..xn, where h : expected, which has n atomic domains."""
        body = eta_body(term) if term.size < SHARED_SIZE else None
        if body is None or expected.folded:
            return False
        rest = expected
        for arg in body.args:
            if isinstance(arg, Lam) or not isinstance(rest, Pi) or isinstance(rest.domain, Pi):
                return False
            rest = rest.body
        own = self._classifier_of(body) if isinstance(body, App) else self._type_of(term.loose - 1)
        return not isinstance(rest, Pi) and self._conversion.equal(own, expected)

    def _require(self, found: Term, expected: Term) -> None:
        if not self._conversion.equal(found, self._rewriter.expose(expected)):
            raise IllTyped("a term does not have the type that its place requires")

    def _check_abstraction(self, term: Lam, classifier: Term, lift: int) -> None:
        """The classifier is yet to be shifted by `lift`: an abstraction binds where an arrow does not."""
        expected = self._rewriter.expose(classifier)
        if isinstance(expected, Pi) and expected.binds:
            expected, lift = self._rewriter.shift(expected, lift), 0
        if not isinstance(expected, Pi):
            raise IllTyped("an abstraction is checked against an atomic type")
        self.assume(self._rewriter.shift(expected.domain, lift))
        lift += 1 - expected.binds
        if isinstance(term.body, Lam):
            self._check_abstraction(term.body, expected.body, lift)
        else:
            self.check(term.body, self._rewriter.shift(expected.body, lift))
        self.leave(1)

    def _infer(self, term: App | Var | Pi) -> Term:
        if term.size < SHARED_SIZE:
            return self._synthesize(term)
        prefix = len(self._context) if term.loose else 0
        inferred = self._inferred[prefix]
        if inferred is None:
            inferred = self._inferred[prefix] = {}
        if term not in inferred:
            inferred[term] = self._synthesize(term)
        return inferred[term]

    def _synthesize(self, term: App | Var | Pi) -> Term:
        """Γ ⊢ term : result, where the result is atomic or `type`."""
        if isinstance(term, App):
            return self._check_spine(self._classifier_of(term), term.args)
        if isinstance(term, Var):
            return self._check_spine(self._type_of(term.index), term.args)
        self._enter(term)
        self.check(term.body, TYPE)
        self.leave(term.binds)
        return TYPE

    def _type_of(self, index: int) -> Term:
        if not 0 <= index < len(self._context):
            raise IllTyped("a variable is out of scope")
        return self._rewriter.shift(self._context[len(self._context) - 1 - index], index + 1)

    def _classifier_of(self, term: App) -> Term:
        head = term.head
        if isinstance(head, Constant):
            if head in self._constants or any(domain.vouches_for(head) for domain in self._domains):
                return head.classifier
        elif (type_ := self.variables.get(head)) is not None:
            return type_
        raise IllTyped(f"{head.name} is not a constant of the signature")

    def _check_spine(self, classifier: Term, args: tuple[Term, ...]) -> Term:
        """Each argument is checked before it is substituted, so substitution always ends."""
        if not args and not isinstance(classifier, Pi):
            return self._atomic(classifier)
        values = _NO_VALUES
        for arg in args:
            if not isinstance(classifier, Pi):
                classifier = self._rewriter.expose(classifier)
                if not isinstance(classifier, Pi):
                    raise IllTyped("a term has too many arguments")
            self.check_argument(arg, classifier.domain, values)
            if classifier.binds:
                values = values or []
                values.append(arg)
            classifier = classifier.body
        return self._atomic(self._instance(classifier, values))

    def check_argument(self, arg: Term, domain: Term, values: list[Term]) -> None:
        """Γ ⊢ arg : domain[values]. Most types are seen to be that without building it."""
        if isinstance(arg, Lam):
            self.check(arg, self._instance(domain, values))
            return
        self._rewriter.step()
        found = self._infer(arg)
        if not self._is_instance(found, domain, values):
            self._require(found, self._instance(domain, values))

    def _is_instance(self, term: Term, pattern: Term, values: list[Term]) -> bool:
        """True only if term ≡ pattern[values]: by congruence, if they have the same head."""
        if isinstance(term, App) and isinstance(pattern, App) and term.head is pattern.head:
            if pattern.size < SHARED_SIZE and len(term.args) == len(pattern.args):
                for position in range(len(term.args)):
                    if not self._is_instance(term.args[position], pattern.args[position], values):
                        return False
                return True
        return self._conversion.equal(term, self._instance(pattern, values))

    def _instance(self, term: Term, values: list[Term]) -> Term:
        return self._rewriter.substitute(term, values) if values else term

    def _atomic(self, classifier: Term) -> Term:
        exposed = self._rewriter.expose(classifier)
        if isinstance(exposed, Pi):
            raise IllTyped("a term has too few arguments")
        return exposed

    def _enter(self, product: Pi) -> None:
        self.check(product.domain, TYPE)
        if product.binds == 1:
            self.assume(product.domain)
        elif product.binds != 0:
            raise IllTyped("a product binds more than one variable")

    def assume(self, type_: Term) -> None:
        """Extend Γ, given that Γ ⊢ type_ : type."""
        self._context.append(type_)
        self._inferred.append(None)

    def leave(self, binders: int) -> None:
        for _binder in range(binders):
            self._context.pop()
            self._inferred.pop()

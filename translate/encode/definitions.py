"""A signature made ready for λProlog, which cannot unfold: no definition is left in any type."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from typing import Final, final

from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import SHARED_SIZE, App, Head, Lam, LimitExceeded, Pi, Term, Var
from lf.syntax.scope import Scope, Symbol
from translate.encode.families import Families
from translate.encode.sizes import Sizes

MAX_SIZE: Final = 1_000_000
# The whole signature may have this many times the nodes of one term.
TOTAL_FACTOR: Final = 50
# Unfolding may build terms that it then drops, so it gets more steps than the result gets nodes.
_STEPS_PER_NODE: Final = 10
_LEAST_STEPS: Final = 1_000_000


class Refusal(Exception):
    """The signature is not translated, because of this constant."""

    def __init__(self, code: str, symbol: Symbol, reason: str) -> None:
        super().__init__(reason)
        self.code = code
        self.symbol = symbol

    @property
    def summary(self) -> str:
        subject = "%use" if self.symbol.keyword == "%use" else self.symbol.name
        return f"cannot translate `{subject}`: {self}"


@final
class Entry:
    """A constant, numbered from 1, with every definition but the lemmas unfolded in its terms.

    It `is_nameless` if it is called `-` or `_`, or by a name that other constants of its family have too.
    """

    def __init__(self, number: int, symbol: Symbol, classifier: Term, body: Term | None, lemma: bool) -> None:
        self.number = number
        self.symbol = symbol
        self.constant = symbol.constant
        self.classifier = classifier
        self.body = body
        self.is_lemma = lemma
        self.is_unfolded: bool = body is not None and not lemma
        self.is_shadowed = False
        self.is_nameless = False


@final
class Unfolded:
    """The constants of a scope, anonymous ones included, in order; or `only` some. May raise Refusal."""

    def __init__(self, scope: Scope, max_size: int = MAX_SIZE, only: set[Symbol] | None = None) -> None:
        self.all_symbols = list(scope.by_constant.values())
        self._positions = [at for at, each in enumerate(self.all_symbols, 1) if only is None or each in only]
        symbols = [self.all_symbols[position - 1] for position in self._positions]
        for symbol in symbols:
            if symbol.keyword == "%use":
                reason = "a constraint domain has equations, such as 1 + 1 = 2, that λProlog's terms lack"
                raise Refusal("translate-domain", symbol, reason)
        self.families = Families([symbol.constant for symbol in symbols])
        self.entries: list[Entry] = []
        self._max_size = max_size
        self._room = TOTAL_FACTOR * max(max_size, MAX_SIZE)
        self._bodies: dict[Head, Term] = {}
        self._shared: dict[Term, Term] = {}
        self._sizes = Sizes({})
        self._rewriter = Rewriter(max(_LEAST_STEPS, _STEPS_PER_NODE * max_size))
        for symbol in symbols:
            try:
                self._add(symbol, symbol.constant)
            except LimitExceeded as limit:
                reason = f"with definitions unfolded, {limit}"
                raise Refusal("translate-limit", symbol, reason) from None
        self._note_names()

    def number_at(self, position: int) -> int:
        """That of the first entry which is not before this position among all the scope's constants."""
        return bisect_left(self._positions, position) + 1

    def term(self, term: Term) -> Term:
        """The term with definitions unfolded. May raise LimitExceeded."""
        self._rewriter.steps_left = self._rewriter.budget
        return self._within_limits(term)

    def _add(self, symbol: Symbol, constant: Constant) -> None:
        classifier = self.term(constant.classifier)
        body = None if constant.definition is None else self._within_limits(constant.definition)
        entry = Entry(len(self.entries) + 1, symbol, classifier, body, self.families.is_lemma(constant))
        self.entries.append(entry)
        if body is not None and entry.is_unfolded:
            self._bodies[constant] = body

    def _note_names(self) -> None:
        """From the whole scope, so that a constant is named alike in any part of it."""
        last = {each.name: each for each in self.all_symbols}
        counts = Counter([(each.name, each.family) for each in self.all_symbols if not each.is_defined])
        for entry in self.entries:
            symbol = entry.symbol
            entry.is_shadowed = last[symbol.name] is not symbol
            is_blank = symbol.name == "_" or (symbol.name == "-" and symbol.fixity is None)
            entry.is_nameless = is_blank or counts[symbol.name, symbol.family] > 1

    def _within_limits(self, term: Term) -> Term:
        if self._bodies:
            term = self._unfold(term)
        size = self._sizes.of(term)
        if size > self._max_size:
            raise LimitExceeded(f"a term has more than {self._max_size:,} nodes")
        self._room -= size
        if self._room < 0:
            total = TOTAL_FACTOR * max(self._max_size, MAX_SIZE)
            raise LimitExceeded(f"the signature has more than {total:,} nodes")
        return term

    def _unfold(self, term: Term) -> Term:
        if term.size < SHARED_SIZE:
            return self._rebuild(term)
        result = self._shared.get(term)
        if result is None:
            result = self._shared[term] = self._rebuild(term)
        return result

    def _rebuild(self, term: Term) -> Term:
        if isinstance(term, Lam):
            body = self._unfold(term.body)
            return term if body is term.body else Lam(term.name, body)
        if isinstance(term, Pi):
            domain, body = self._unfold(term.domain), self._unfold(term.body)
            if domain is term.domain and body is term.body:
                return term
            return Pi(term.name, domain, body, term.binds)
        args: list[Term] = []
        changed = False
        for arg in term.args:
            unfolded = self._unfold(arg)
            changed = changed or unfolded is not arg
            args.append(unfolded)
        if isinstance(term, Var):
            return Var(term.index, tuple(args)) if changed else term
        definition = self._bodies.get(term.head)
        if definition is not None:
            return self._rewriter.apply(definition, args)
        return App(term.head, tuple(args)) if changed else term

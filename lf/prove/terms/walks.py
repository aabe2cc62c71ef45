"""Terms whose free variables are metavariables: copying, comparing and taking them apart.

A small term can be exponential as a tree, through the values of its variables. So a walk remembers what
it has seen, or takes a step of the rewriter at each node, and raises LimitExceeded when those run out.
"""

from __future__ import annotations

from typing import Final, final

from lf.elaborate.metas import Context, Meta, entries_of, eta_expand, meta_head, meta_of, new_meta
from lf.elaborate.rebuilding import Rebuilder
from lf.elaborate.sharing import spend
from lf.elaborate.store import Store
from lf.elaborate.variables import Circular
from lf.elaborate.walks import constant_head, parts_of
from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import SHARED_SIZE, App, Head, Lam, Pi, Term, Var
from lf.meta.environment import Environment
from lf.prove.terms.variants import Key as Key

_REWRITES_AT_A_TIME: Final = 4_000_000


def _entered(within: tuple[Meta, ...], meta: Meta) -> tuple[Meta, ...]:
    """`within` are the variables whose types are being walked."""
    if meta in within:
        raise Circular
    return (*within, meta)


def count_if_large(rewriter: Rewriter, term: Term) -> None:
    """The prover walks terms as trees, so one that is exponential as a tree must meet a limit."""
    if term.size >= SHARED_SIZE:
        spend(rewriter, SHARED_SIZE // 2)


def replenish(rewriter: Rewriter) -> None:
    """Allow the work of one step of the search, or on one clause's text."""
    rewriter.steps_left = _REWRITES_AT_A_TIME


@final
class Copier(Rebuilder):
    """Copies terms as they are solved so far, with a new metavariable for each that `copies` lacks."""

    def __init__(self, store: Store) -> None:
        super().__init__()
        self.copies: dict[Meta, Meta] = {}
        self.made: list[Meta] = []
        self.makes_flexible = False
        self._store = store
        self._within: tuple[Meta, ...] = ()

    def term(self, term: Term) -> Term:
        if term.fixed:
            return term
        term = self._store.head_normal(term)
        self._store.rewriter.step()
        count_if_large(self._store.rewriter, term)
        return self.node(term)

    def head(self, head: Head) -> Head:
        return self.meta(head) if isinstance(head, Meta) else head

    def meta(self, meta: Meta) -> Meta:
        copy = self.copies.get(meta)
        if copy is None:
            outer, self._within = self._within, _entered(self._within, meta)
            copy = Meta(meta.name, self.context(meta.context), self.term(meta.type), self.makes_flexible)
            self._within = outer
            self.copies[meta] = copy
            self.made.append(copy)
        return copy


def with_contexts(store: Store, variables: list[Meta]) -> Copier:
    """A copier to variables of atomic types, with their binders as contexts, as unification needs them."""
    copier = Copier(store)
    for each in variables:
        copy = meta_of(new_meta(store.rewriter, None, copier.term(each.closed_type()), each.name))
        copy.flexible = False
        copier.copies[each] = copy
    return copier


def flatten(store: Store, term: Term, parts: list[object]) -> int:
    """Append the term's heads in order. The result counts the flexible ones."""
    term = store.head_normal(term)
    store.rewriter.step()
    flexible = 0
    if isinstance(term, App):
        head = term.head
        parts.append(head)
        if isinstance(head, Meta) and head.flexible:
            return 1
    elif isinstance(term, Var):
        parts.append(term.index)
    elif isinstance(term, Lam):
        return flatten(store, term.body, parts)
    else:
        parts.append(-1 - term.binds)
        return flatten(store, term.domain, parts) + flatten(store, term.body, parts)
    for arg in term.args:
        flexible += flatten(store, arg, parts)
    return flexible


def key_of(store: Store, terms: list[Term]) -> Key:
    parts: list[object] = []
    for term in terms:
        flatten(store, term, parts)
    return tuple(parts)


def mentions(term: Term, variable: Meta, seen: set[Term] | None = None) -> bool:
    """Whether it occurs in the term as that is written, whatever has been solved since."""
    if term.fixed:
        return False
    if isinstance(term, App) and term.head is variable:
        return True
    if term.size >= SHARED_SIZE:
        if seen is None:
            seen = set()
        elif term in seen:
            return False
        seen.add(term)
    for arg in parts_of(term):
        if mentions(arg, variable, seen):
            return True
    return False


@final
class Typed:
    """context ⊢ term : type, where the type is atomic."""

    def __init__(self, context: Context | None, term: Term, type_: App) -> None:
        self.context = context
        self.term = term
        self.type = type_


def under_binders(rewriter: Rewriter, context: Context | None, term: Term, type_: Term) -> Typed:
    """The body of an η-long term."""
    while isinstance(type_, Pi):
        assert isinstance(term, Lam)
        context = Context(context, term.name or type_.name, type_.domain)
        term, type_ = term.body, rewriter.shift(type_.body, 1 - type_.binds)
    assert isinstance(type_, App)
    return Typed(context, term, type_)


def argument_types(env: Environment, context: Context | None, term: App | Var) -> list[Term]:
    rewriter = env.rewriter
    count_if_large(rewriter, term)
    if isinstance(term, Var):
        entry = entries_of(context)[-1 - term.index]
        classifier = rewriter.shift(entry.type, term.index + 1)
    elif isinstance(term.head, Meta):
        classifier = term.head.closed_type()
    else:
        assert isinstance(term.head, Constant)
        symbol = env.scope.by_constant.get(term.head)
        classifier = term.head.classifier if symbol is None else env.type_of(symbol)
    types: list[Term] = []
    values: list[Term] = []
    for arg in term.args:
        assert isinstance(classifier, Pi)
        types.append(rewriter.substitute(classifier.domain, values))
        if classifier.binds:
            values.append(arg)
        classifier = classifier.body
    return types


def implicit_count(env: Environment, term: Term) -> int:
    head = constant_head(term)
    symbol = None if head is None else env.scope.by_constant.get(head)
    return 0 if symbol is None else symbol.implicit


def as_term(rewriter: Rewriter, variable: Meta) -> Term:
    return eta_expand(rewriter, App(variable, ()), variable.closed_type())


def is_variable(term: Term) -> bool:
    return meta_head(term) is not None


def with_values(
    rewriter: Rewriter, terms: list[Term], variables: list[Meta], values: list[Term]
) -> list[Term]:
    """The terms with these closed values in place of the variables, whether or not those are solved."""
    return _Substitution(rewriter, dict(zip(variables, values, strict=True))).terms(terms)


@final
class _Substitution(Rebuilder):
    def __init__(self, rewriter: Rewriter, values: dict[Head, Term]) -> None:
        super().__init__()
        self._rewriter = rewriter
        self._values = values

    def node(self, term: Term) -> Term:
        if isinstance(term, App) and term.head in self._values:
            return self._rewriter.apply(self._values[term.head], self.terms(list(term.args)))
        return term if term.fixed else super().node(term)

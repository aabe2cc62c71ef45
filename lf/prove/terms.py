"""Terms whose free variables are metavariables: copying, comparing and taking them apart."""

from __future__ import annotations

from typing import Final, TypeAlias, final

from lf.elaborate.metas import Context, Meta, entries_of, eta_expand, meta_of, new_meta
from lf.elaborate.sharing import spend
from lf.elaborate.store import Store
from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import SHARED_SIZE, App, Head, Lam, LimitExceeded, Pi, Term, Var
from lf.meta.environment import Environment

_REWRITES_AT_A_TIME: Final = 4_000_000

# Equal terms have equal keys, and a key is as long as its term is large.
Key: TypeAlias = tuple[object, ...]
# In order of first occurrence, each after those in its type.
Variables: TypeAlias = dict[Meta, None]


class Circular(LimitExceeded):
    """A variable's type mentions it, as `F`'s does after `A = F M`, if `F` takes a term of `exp A`."""


def _entered(within: tuple[Meta, ...], meta: Meta) -> tuple[Meta, ...]:
    """`within` are the variables whose types are being walked."""
    if meta in within:
        raise Circular("a variable occurs in its own type")
    return (*within, meta)


def count_if_large(rewriter: Rewriter, term: Term) -> None:
    """The prover walks terms as trees, so one that is exponential as a tree must meet a limit."""
    if term.size >= SHARED_SIZE:
        spend(rewriter, SHARED_SIZE // 2)


def replenish(rewriter: Rewriter) -> None:
    """Allow the work of one step of the search, or on one clause's text."""
    rewriter.steps_left = _REWRITES_AT_A_TIME


@final
class Copier:
    """Copies terms as they are solved so far, with a new metavariable for each that `copies` lacks."""

    def __init__(self, store: Store) -> None:
        self.copies: dict[Meta, Meta] = {}
        self.made: list[Meta] = []
        self.makes_flexible = False
        self._store = store
        self._within: tuple[Meta, ...] = ()

    def term(self, term: Term) -> Term:
        if term.fixed:
            return term
        term = self._store.head_normal(term)
        count_if_large(self._store.rewriter, term)
        if isinstance(term, App):
            head = term.head
            if isinstance(head, Meta):
                head = self.meta(head)
            return App(head, tuple([self.term(arg) for arg in term.args]))
        if isinstance(term, Var):
            return Var(term.index, tuple([self.term(arg) for arg in term.args]))
        if isinstance(term, Lam):
            return Lam(term.name, self.term(term.body))
        return Pi(term.name, self.term(term.domain), self.term(term.body), term.binds)

    def terms(self, terms: list[Term]) -> list[Term]:
        return [self.term(term) for term in terms]

    def context(self, context: Context | None) -> Context | None:
        if context is None:
            return None
        return Context(self.context(context.parent), context.name, self.term(context.type))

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
    count_if_large(store.rewriter, term)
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


def gather(store: Store, term: Term, found: Variables, within: tuple[Meta, ...] = ()) -> None:
    """Add the unsolved metavariables of the term, and of their types."""
    if term.fixed:
        return
    term = store.head_normal(term)
    count_if_large(store.rewriter, term)
    if isinstance(term, Lam):
        gather(store, term.body, found, within)
    elif isinstance(term, Pi):
        gather(store, term.domain, found, within)
        gather(store, term.body, found, within)
    else:
        if isinstance(term, App):
            head = term.head
            if isinstance(head, Meta) and head not in found:
                gather(store, head.closed_type(), found, _entered(within, head))
                found[head] = None
        for arg in term.args:
            gather(store, arg, found, within)


def variables_in(store: Store, terms: list[Term]) -> Variables:
    found: Variables = {}
    for term in terms:
        gather(store, term, found)
    return found


def mentions(term: Term, variable: Meta) -> bool:
    """Whether it occurs in the term as that is written, whatever has been solved since."""
    if term.fixed:
        return False
    if isinstance(term, Lam):
        return mentions(term.body, variable)
    if isinstance(term, Pi):
        return mentions(term.domain, variable) or mentions(term.body, variable)
    if isinstance(term, App) and term.head is variable:
        return True
    for arg in term.args:
        if mentions(arg, variable):
            return True
    return False


def clashes(store: Store, pattern: Term, term: Term, depth: int) -> bool:
    """A quick look for different rigid heads. The pattern's variables past `depth` stand for anything."""
    if isinstance(pattern, Lam):
        return isinstance(term, Lam) and clashes(store, pattern.body, term.body, depth + 1)
    if isinstance(pattern, Pi) or (isinstance(pattern, Var) and pattern.index >= depth):
        return False
    term = store.head_normal(term)
    if isinstance(term, App):
        if not _is_rigid(term.head):
            return False
        if isinstance(pattern, Var):
            return True
        if pattern.head is not term.head:
            return _is_rigid(pattern.head)
        if pattern.size >= SHARED_SIZE:
            return False
        patterns, args = pattern.args, term.args
        for position in range(len(patterns)):
            if clashes(store, patterns[position], args[position], depth):
                return True
        return False
    return isinstance(pattern, App) and _is_rigid(pattern.head)


def _is_rigid(head: Head) -> bool:
    if isinstance(head, Meta):
        return not head.flexible
    return isinstance(head, Constant) and head.injective and head.definition is None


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
    head = term.head if isinstance(term, App) else None
    symbol = env.scope.by_constant.get(head) if isinstance(head, Constant) else None
    return 0 if symbol is None else symbol.implicit


def as_term(rewriter: Rewriter, variable: Meta) -> Term:
    return eta_expand(rewriter, App(variable, ()), variable.closed_type())


def products_over(context: Context | None, type_: Term) -> Term:
    while context is not None:
        type_ = Pi(context.name, context.type, type_, 1)
        context = context.parent
    return type_


def target_of(type_: Term) -> App:
    while isinstance(type_, Pi):
        type_ = type_.body
    assert isinstance(type_, App)
    return type_


def is_variable(term: Term) -> bool:
    body = body_of(term)
    return isinstance(body, App) and isinstance(body.head, Meta)


def body_of(term: Term) -> App | Var | Pi:
    while isinstance(term, Lam):
        term = term.body
    return term


def with_values(
    rewriter: Rewriter, terms: list[Term], variables: list[Meta], values: list[Term]
) -> list[Term]:
    """The terms with these closed values in place of the variables, whether or not those are solved."""
    replacements: dict[Head, Term] = dict(zip(variables, values, strict=True))
    return [_replaced(rewriter, term, replacements) for term in terms]


def _replaced(rewriter: Rewriter, term: Term, replacements: dict[Head, Term]) -> Term:
    if term.fixed:
        return term
    if isinstance(term, Lam):
        return Lam(term.name, _replaced(rewriter, term.body, replacements))
    if isinstance(term, Pi):
        domain = _replaced(rewriter, term.domain, replacements)
        return Pi(term.name, domain, _replaced(rewriter, term.body, replacements), term.binds)
    args = [_replaced(rewriter, arg, replacements) for arg in term.args]
    if isinstance(term, Var):
        return Var(term.index, tuple(args))
    value = replacements.get(term.head)
    return App(term.head, tuple(args)) if value is None else rewriter.apply(value, args)

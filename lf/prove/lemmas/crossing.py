"""The worlds of a lemma, from the binders that an induction on its arguments has to cross."""

from __future__ import annotations

from typing import Final

from lf.elaborate.metas import Meta
from lf.elaborate.store import Store
from lf.elaborate.variables import variables_in
from lf.kernel.terms import TYPE, Pi, Term
from lf.meta.blocks import new_block
from lf.meta.claims import Blocks
from lf.meta.environment import Environment
from lf.meta.families import Family
from lf.prove.lemmas.conjectures import Conjecture
from lf.prove.terms.closing import quantified
from lf.prove.terms.walks import Copier, Key, key_of
from lf.syntax.scope import Block, Place
from lf.syntax.source import Source

_MOST_BLOCKS: Final = 6


def families_in(env: Environment, conjecture: Conjecture) -> list[Family]:
    """All that can occur in its arguments."""
    found: dict[Family, None] = {}
    kind = conjecture.kind
    while isinstance(kind, Pi):
        found.update(dict.fromkeys(env.subordination.below.reached(env.family_of(kind.domain))))
        kind = kind.body
    return sorted(found, key=lambda each: each.symbol.constant.rank)


def crossed_blocks(env: Environment, store: Store, conjecture: Conjecture) -> Blocks:
    """What each rule assumes of a new variable, joined with what the rules of the other families do."""
    assumed: dict[Key, list[Meta]] = {}
    for family in families_in(env, conjecture):
        for symbol in [each for each in family.symbol.clauses if each.is_constructor]:
            clause = env.clause(symbol)
            for type_ in [each.type for each in clause.premises] + [each.type for each in clause.variables]:
                if isinstance(type_, Pi):
                    entries = _binders(env, type_)
                    assumed.setdefault(key_of(store, [_telescope(store, entries)]), entries)
    joined: dict[frozenset[Key], list[Meta]] = {}
    for key, entries in sorted(assumed.items(), key=lambda each: -len(each[1])):
        keys, whole = {key}, entries
        for other, more in assumed.items():
            longer = _joined(env, store, whole, more)
            if longer is not None:
                keys, whole = keys | {other}, longer
        is_bare = len(entries) == 1 and any(_is_alike(env, each[0], entries[0]) for each in joined.values())
        if not is_bare:
            joined.setdefault(frozenset(keys), whole)
    return (
        tuple([_block(env, store, each) for each in joined.values()]) if len(joined) <= _MOST_BLOCKS else ()
    )


def _binders(env: Environment, type_: Term) -> list[Meta]:
    binders: list[Meta] = []
    values: list[Term] = []
    while isinstance(type_, Pi):
        domain = env.rewriter.substitute(type_.domain, values)
        binders.append(env.rigid(type_.name, domain, values if type_.binds else []))
        type_ = type_.body
    return binders


def _is_alike(env: Environment, one: Meta, other: Meta) -> bool:
    return env.family_of(one.type) is env.family_of(other.type)


def _joined(env: Environment, store: Store, entries: list[Meta], more: list[Meta]) -> list[Meta] | None:
    """If both are about one kind of variable, and assume different judgements of it."""
    if len(more) < 2 or not _is_alike(env, entries[0], more[0]):
        return None
    if any(_is_alike(env, one, other) for one in entries[1:] for other in more[1:]):
        return None
    copier = Copier(store)
    copier.copies[more[0]] = entries[0]
    indices = variables_in(store, [more[0].type]), variables_in(store, [entries[0].type])
    copier.copies.update(zip(indices[0], indices[1], strict=False))
    return entries + [copier.meta(each) for each in more[1:]]


def _some(store: Store, entries: list[Meta]) -> list[Meta]:
    return [each for each in variables_in(store, [it.type for it in entries]) if each not in entries]


def _telescope(store: Store, entries: list[Meta]) -> Term:
    return quantified(store, _some(store, entries) + entries, TYPE)


def _block(env: Environment, store: Store, entries: list[Meta]) -> Block:
    context: list[tuple[str, Term]] = []
    rest = _telescope(store, entries)
    while isinstance(rest, Pi):
        context.append((rest.name, rest.domain))
        rest = rest.body
    count = len(context) - len(entries)
    name = env.family_of(entries[-1].type).name
    return new_block(env.scope, name, context[:count], context[count:], Place(Source("", ""), 0, 0))

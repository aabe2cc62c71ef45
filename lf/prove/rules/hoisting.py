"""From terms in which lemmas stand as functions to premises that call them."""

from __future__ import annotations

from typing import final

from lf.elaborate.metas import Context, Meta, entries_of, eta_expand, eta_variable, meta_of, products_over
from lf.elaborate.occurrences import occurs
from lf.elaborate.unifier import Unifier
from lf.elaborate.walks import parts_of
from lf.kernel.terms import TYPE, App, Lam, Pi, Term, Var, variable
from lf.meta.environment import Environment
from lf.meta.worlds import fits_worlds
from lf.prove.terms.blocks import Padded, padded
from lf.prove.terms.library import Lemma, Library
from lf.prove.terms.walks import Key, argument_types, key_of
from lf.prove.tree import Call


class OutsideWorlds(Exception):
    """A lemma is used under binders that its worlds do not allow."""


@final
class _Strengthening:
    """The `context` of those entries of a larger one that are `kept`."""

    def __init__(self, env: Environment, entries: list[Context], kept: list[bool]) -> None:
        self.context: Context | None = None
        self.originals: list[Term] = []  # the kept variables, in the larger context
        self._rewriter = rewriter = env.rewriter
        self._values: list[Term] = []
        for position, entry in enumerate(entries):
            if kept[position]:
                self.context = Context(self.context, entry.name, self.term(entry.type))
                self._values = [rewriter.shift(value, 1) for value in self._values]
                self._values.append(eta_expand(rewriter, variable(0), entry.type))
                self.originals.append(eta_expand(rewriter, variable(len(entries) - 1 - position), entry.type))
            else:
                self._values.append(TYPE)

    def term(self, term: Term) -> Term:
        return self._rewriter.substitute(term, self._values)

    def pad(self, padding: Padded) -> None:
        """Go on to a context that has further entries, which no result will mention."""
        originals: list[Term] = [TYPE for _ in entries_of(padding.context)]
        for value, original in zip(padding.values, self.originals, strict=True):
            originals[-1 - eta_variable(value)] = original
        self._values = [self._rewriter.substitute(each, padding.values) for each in self._values]
        self.context, self.originals = padding.context, originals


def output_variable(env: Environment, context: Context | None, type_: Term, name: str) -> Term:
    """A new given variable, applied to those of the context that can occur in it."""
    entries = entries_of(context)
    family = env.family_of(type_)
    kept = [env.is_below(env.family_of(entry.type), family) for entry in entries]
    narrow = _Strengthening(env, entries, _with_dependencies(entries, kept, [type_]))
    inner, target = narrow.context, narrow.term(type_)
    while isinstance(target, Pi):
        inner = Context(inner, target.name, target.domain)
        target = env.rewriter.shift(target.body, 1 - target.binds)
    return eta_expand(env.rewriter, App(Meta(name, inner, target, False), tuple(narrow.originals)), type_)


def _with_dependencies(entries: list[Context], kept: list[bool], terms: list[Term]) -> list[bool]:
    """Also the entries that the terms mention, or the types of those that are kept."""
    count = len(entries)
    kept = kept.copy()
    for position in range(count - 1, -1, -1):
        kept[position] = (
            kept[position]
            or any(occurs(count - 1 - position, term) for term in terms)
            or any(
                kept[later] and occurs(later - 1 - position, entries[later].type)
                for later in range(position + 1, count)
            )
        )
    return kept


def call_with_outputs(env: Environment, lemma: Lemma, context: Context | None, inputs: list[Term]) -> Call:
    """A call whose outputs are new variables."""
    args: list[Term] = []
    values: list[Term] = []
    made: list[Meta] = []
    for position, product in enumerate(lemma.products):
        if position in lemma.inputs:
            arg = inputs[lemma.inputs.index(position)]
        else:
            arg = output_variable(env, context, env.rewriter.substitute(product.domain, values), "")
            made.append(meta_of(arg))
        args.append(arg)
        if product.binds:
            values.append(arg)
    return Call(lemma, context, args, made)


@final
class Hoister:
    """Replaces each output of a lemma by a variable. `calls` determine these, each after those it needs."""

    def __init__(self, library: Library, store: Unifier) -> None:
        self.calls: list[Call] = []
        self._library = library
        self._env = library.env
        self._store = store
        self._known: dict[Key, Call] = {}

    def term(self, context: Context | None, term: Term, type_: Term) -> Term:
        """The term must be resolved, and its type hoisted."""
        if not self.has_call(term):
            return term
        rewriter = self._env.rewriter
        if isinstance(term, Lam):
            assert isinstance(type_, Pi)
            inner = Context(context, term.name or type_.name, type_.domain)
            return Lam(term.name, self.term(inner, term.body, rewriter.shift(type_.body, 1 - type_.binds)))
        if isinstance(term, Pi):
            domain = self.term(context, term.domain, TYPE)
            inner_context = Context(context, term.name, domain) if term.binds else context
            return Pi(term.name, domain, self.term(inner_context, term.body, TYPE), term.binds)
        types = argument_types(self._env, context, term)
        args = [
            self.term(context, arg, self.term(context, expected, TYPE) if isinstance(arg, Lam) else TYPE)
            for arg, expected in zip(term.args, types, strict=True)
        ]
        if isinstance(term, Var):
            return Var(term.index, tuple(args))
        lemma = self._library.lemma_of_function.get(term.head)
        if lemma is None:
            return App(term.head, tuple(args))
        count = len(lemma.inputs)
        number = next(number for number, each in enumerate(lemma.functions) if each is term.head)
        output = self._output(lemma, lemma.outputs[number], context, args[:count])
        return rewriter.apply(output, args[count:])

    def has_call(self, term: Term) -> bool:
        is_call = isinstance(term, App) and term.head in self._library.lemma_of_function
        return is_call or any(self.has_call(part) for part in parts_of(term))

    def _output(self, lemma: Lemma, position: int, context: Context | None, inputs: list[Term]) -> Term:
        narrow = self._least_context(lemma, entries_of(context), inputs)
        inputs = [narrow.term(each) for each in inputs]
        key = (lemma, *key_of(self._store, [products_over(narrow.context, TYPE), *inputs]))
        call = self._known.get(key)
        if call is None:
            call = self._known[key] = call_with_outputs(self._env, lemma, narrow.context, inputs)
            self.calls.append(call)
        return self._env.rewriter.substitute(call.args[position], narrow.originals)

    def _least_context(self, lemma: Lemma, entries: list[Context], inputs: list[Term]) -> _Strengthening:
        """The variables that the inputs mention; failing that, with what is assumed of them; or all."""
        count = len(entries)
        mentioned = _with_dependencies(entries, [False] * count, inputs)
        described = [
            mentioned[position]
            or any(
                mentioned[earlier] and occurs(position - 1 - earlier, entries[position].type)
                for earlier in range(position)
            )
            for position in range(count)
        ]
        for kept in (mentioned, described, [True] * count):
            narrow = _Strengthening(self._env, entries, _with_dependencies(entries, kept, []))
            assumed = [(entry.name, entry.type) for entry in entries_of(narrow.context)]
            if not assumed or fits_worlds(self._env, lemma.family, assumed):
                return narrow
            padding = padded(
                self._env, self._store, lemma.family, entries_of(narrow.context), Padded(None, [])
            )
            if padding is not None:
                narrow.pad(padding)
                return narrow
        raise OutsideWorlds

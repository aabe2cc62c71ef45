"""Puts back, from the types that their places require, the arguments that the level compact drops.

If the kernel accepts the result, the erasure of an ill-typed mutant is that of a well-typed term,
and λProlog is right to accept it. The answers of a search need those arguments too.
Nothing here is trusted: the kernel judges what it makes.
"""

# build: interpreted

from __future__ import annotations

from lf.kernel.substitution import Rewriter
from lf.kernel.terms import TYPE, App, Head, Lam, Pi, Term, Var
from translate.encode.compact import pattern_of
from translate.encode.families import conclusion
from translate.encode.raw import parameters_of


class Unrestorable(Exception):
    """The type that is required does not have the form of the constant's conclusion."""


class Restorer:
    """For one judgement. `classifiers` have definitions unfolded, as the terms given must."""

    def __init__(self, classifiers: dict[Head, Term], kept: dict[Head, list[bool]]) -> None:
        self._classifiers = classifiers
        self._kept = kept
        self._rewriter = Rewriter()
        self._context: list[Term] = []

    def term(self, term: Term, expected: Term = TYPE) -> Term:
        """An object, a family or a kind; `expected` must have been restored already."""
        if isinstance(term, Lam):
            assert isinstance(expected, Pi)
            self._context.append(expected.domain)
            body = self.term(term.body, self._rewriter.shift(expected.body, 1 - expected.binds))
            self._context.pop()
            return Lam(term.name, body)
        if isinstance(term, Pi):
            domain = self.term(term.domain)
            self._context += [domain] * term.binds
            body = self.term(term.body)
            del self._context[len(self._context) - term.binds :]
            return Pi(term.name, domain, body, term.binds)
        if not term.args:
            return term
        if isinstance(term, Var):
            declared = self._rewriter.shift(self._context[-1 - term.index], term.index + 1)
            return Var(term.index, self._spine(declared, term.args, None, expected))
        kept = self._kept.get(term.head)
        return App(term.head, self._spine(self._classifiers[term.head], term.args, kept, expected))

    def _spine(
        self, classifier: Term, args: tuple[Term, ...], kept: list[bool] | None, expected: Term
    ) -> tuple[Term, ...]:
        found = {} if kept is None else dropped_arguments(classifier, expected, self._kept, kept)
        values: list[Term] = []
        restored: list[Term] = []
        for position, product in enumerate(parameters_of(classifier)):
            if kept is None or kept[position]:
                arg = self.term(args[position], self._rewriter.substitute(product.domain, values))
            else:
                arg = found[position]
            restored.append(arg)
            values += [arg] * product.binds
        return tuple(restored)


def dropped_arguments(
    classifier: Term, expected: Term, kept: dict[Head, list[bool]], own: list[bool]
) -> dict[int, Term]:
    """By position, those of a constant that keeps its `own`, where it has the expected type."""
    found: dict[int, Term] = {}
    _match(conclusion(classifier), expected, 0, kept, found)
    binding = [position for position, product in enumerate(parameters_of(classifier)) if product.binds]
    return {at: found[index] for index, at in enumerate(reversed(binding)) if not own[at]}


def _match(
    pattern: Term, term: Term, depth: int, kept: dict[Head, list[bool]], found: dict[int, Term]
) -> None:
    """Find each parameter, by its index, at its first strict occurrence."""
    if pattern.loose <= depth:
        return
    if isinstance(pattern, Var) and pattern.index >= depth:
        indices = pattern_of(pattern, depth)
        if indices is not None and pattern.index - depth not in found:
            places = {index: len(indices) - 1 - place for place, index in enumerate(indices)}
            value = abstracted(term, depth, places)
            for _ in indices:
                value = Lam("", value)
            found[pattern.index - depth] = value
    elif isinstance(pattern, Lam) and isinstance(term, Lam):
        _match(pattern.body, term.body, depth + 1, kept, found)
    elif isinstance(pattern, App) and isinstance(term, App) and pattern.head is term.head:
        own = kept.get(pattern.head)
        for position, arg in enumerate(pattern.args):
            if own is None or own[position]:
                _match(arg, term.args[position], depth, kept, found)
    elif isinstance(pattern, Var) and isinstance(term, Var) and pattern.index == term.index:
        for arg, actual in zip(pattern.args, term.args, strict=True):
            _match(arg, actual, depth, kept, found)
    else:
        raise Unrestorable


def abstracted(term: Term, depth: int, places: dict[int, int], under: int = 0) -> Term:
    """The term moved from under `depth` binders to under those of them that have new `places`."""
    if term.loose <= under:
        return term
    if isinstance(term, Lam):
        return Lam(term.name, abstracted(term.body, depth, places, under + 1))
    if isinstance(term, Pi):
        domain, body = abstracted(term.domain, depth, places, under), term.body
        return Pi(term.name, domain, abstracted(body, depth, places, under + term.binds), term.binds)
    args = tuple([abstracted(arg, depth, places, under) for arg in term.args])
    if isinstance(term, App):
        return App(term.head, args)
    index = term.index - under
    if index >= depth:
        index += len(places) - depth
    elif index in places:
        index = places[index]
    elif index >= 0:
        raise Unrestorable
    return Var(index + under, args)

"""Clauses and statements as text, from the plainest wording to the most explicit."""

# build: interpreted

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from lf.elaborate.abstraction import Abstraction
from lf.elaborate.metas import Context, Meta, depth_of, entries_of, products_over
from lf.elaborate.store import Store
from lf.elaborate.variables import Variables, variables_in
from lf.elaborate.walks import parts_of, target_of
from lf.kernel.terms import TYPE, App, Lam, LimitExceeded, Pi, Term, Var
from lf.meta.environment import Environment
from lf.meta.eta_short import eta_short
from lf.prove.terms.walks import argument_types, implicit_count, mentions
from lf.prove.write.ascriptions import without_needless, without_parameter_types
from lf.prove.write.trial import Trial
from lf.syntax.printer import Detail, Printer
from lf.syntax.tree import is_uppercase
from lf.syntax.wording import plainest

_WORD = re.compile(r"[^\s()\[\]{}:]+")


@dataclass(frozen=True)
class Style:
    """How much is said beyond the terms: a printer's `detail`, and which variables get their types."""

    detail: Detail = Detail.BARE
    is_eta_short: bool = False
    has_blanks: bool = False
    ascribed: frozenset[Meta] = frozenset()
    binds_variables: bool = False


class Phrase(NamedTuple):
    """A term to print, under binders that have their names already. A type's `type` is TYPE."""

    context: Context | None
    term: Term
    type: Term = TYPE


class Texts(NamedTuple):
    quantifiers: str
    parts: list[str]


def visible_variables(env: Environment, terms: list[Term]) -> Counter[Meta]:
    """How often each variable is written, in the order of the text."""
    counts: Counter[Meta] = Counter()
    pending = terms[::-1]
    while pending:
        term = pending.pop()
        if isinstance(term, App) and isinstance(term.head, Meta):
            counts[term.head] += 1
        pending += reversed(parts_of(term)[implicit_count(env, term) :])
    return counts


def _stem(env: Environment, type_: Term) -> str:
    """The family's %name; or else `D` for a derivation, and the family's initial for anything else."""
    symbol = env.family_of(type_).symbol
    if symbol.free_name and is_uppercase(symbol.free_name):
        return symbol.free_name
    initial = symbol.name[0].upper()
    return "D" if target_of(type_).args else initial if "A" <= initial <= "Z" else "X"


def variable_names(env: Environment, groups: list[list[Meta]], fixed: dict[Meta, str]) -> dict[Meta, str]:
    """A name for each variable. The earlier groups get the shorter names, and `fixed` ones stay."""
    names = dict(fixed)
    taken = set(names.values())
    for group in groups:
        stems = {
            each: each.name.rstrip("0123456789'")
            if each.name[:1].isupper() and is_uppercase(each.name)
            else ""
            for each in group
            if each not in names
        }
        stems = {each: stem or _stem(env, each.type) for each, stem in stems.items()}
        uses = Counter(stems.values())
        for variable, stem in stems.items():
            if uses[stem] == 1 and variable.name.startswith(stem):
                stem = variable.name
            number = int(uses.get(stem, 0) > 1)
            while (name := f"{stem}{number or ''}") in taken or env.scope.knows(name):
                number += 1
            names[variable] = name
            taken.add(name)
    return names


def with_binder_names(env: Environment, context: Context | None, term: Term, type_: Term) -> Term:
    """The term with a name for each binder that lacks one, going by its type."""
    if isinstance(term, Pi):
        name = term.name or _binder_name(env, term.domain)
        inner = Context(context, name, term.domain) if term.binds else context
        domain = with_binder_names(env, context, term.domain, TYPE)
        return Pi(name, domain, with_binder_names(env, inner, term.body, TYPE), term.binds)
    if isinstance(term, Lam):
        assert isinstance(type_, Pi)
        name = term.name if term.name not in ("", "_") else _binder_name(env, type_.domain)
        body_type = env.rewriter.shift(type_.body, 1 - type_.binds)
        return Lam(name, with_binder_names(env, Context(context, name, type_.domain), term.body, body_type))
    if not term.args:
        return term
    pairs = zip(term.args, argument_types(env, context, term), strict=True)
    args = tuple(with_binder_names(env, context, arg, expected) for arg, expected in pairs)
    return App(term.head, args) if isinstance(term, App) else Var(term.index, args)


def _binder_name(env: Environment, type_: Term) -> str:
    return env.family_of(type_).symbol.bound_name or ("d" if target_of(type_).args else "x")


class Wording:
    """Prints some types over shared variables. Those in `order` are quantified first, in that order."""

    def __init__(
        self, trial: Trial, phrases: list[Phrase], fixed: dict[Meta, str], order: list[Meta] | None = None
    ) -> None:
        self._trial = trial
        self._env = env = trial.env
        self._blanks: set[str] = set()
        store = Store(env.rewriter)
        parts = [with_binder_names(env, *each) for each in phrases]
        types = [products_over(each.context, each.type) for each in phrases]
        roots = [App(each, ()) for each in order or []] + parts + types
        self.variables: Variables = variables_in(store, roots)
        self.visible = visible_variables(env, parts)
        self.names = variable_names(env, [list(self.visible), list(self.variables)], fixed)
        abstraction = Abstraction(store)
        for variable in self.variables:
            variable.stamp = 0
        for root in roots:
            abstraction.collect(root)
        self._phrases = [_closed(abstraction, each, part) for each, part in zip(phrases, parts, strict=True)]
        self.binders: list[tuple[Meta, Term]] = []
        self.quantified = rest = abstraction.quantified(TYPE)
        for variable in abstraction.variables:
            assert isinstance(rest, Pi)
            self.binders.append((variable, rest.domain))
            rest = rest.body

    def omit_inferred(self, inputs: list[Term]) -> None:
        """Let the plainest style have `_` for an index that is written once, and not in these inputs."""
        bound = visible_variables(self._env, inputs)
        types = [each.closed_type() for each in self.variables]
        self._blanks = {
            self.names[each]
            for each, count in self.visible.items()
            if count == 1
            and each not in bound
            and each.context is None
            and any(mentions(one, each) for one in types)
        }

    def texts(self, style: Style) -> Texts | None:
        """None if it is too long. A constant whose name is hidden keeps it, so the text must be tried."""
        writer = self._trial.printer()
        quantifiers = ""
        try:
            for variable, type_ in self.binders:
                name = self.names[variable]
                if style.binds_variables:
                    writer.detail = min(style.detail, Detail.BINDER_TYPES)
                    quantifiers += f"{{{name}:{writer.show(type_)}}} "
                writer.bind(name, type_, variable in style.ascribed)
            writer.detail = style.detail
            texts = [self._text(writer, each, style) for each in self._phrases]
        except LimitExceeded:
            return None
        return Texts(quantifiers, texts)

    def _text(self, writer: Printer, phrase: Phrase, style: Style) -> str:
        entries = entries_of(phrase.context)
        for entry in entries:
            writer.bind(entry.name, entry.type)
        term = eta_short(self._env.rewriter, phrase.term) if style.is_eta_short else phrase.term
        text = writer.show(term, phrase.type)
        for _ in entries:
            writer.unbind()
        if style.has_blanks:
            return _WORD.sub(lambda word: "_" if word.group() in self._blanks else word.group(), text)
        return text

    def plainest(self, is_right: Callable[[Texts], bool]) -> Texts | None:
        """The first wording that is right, with no ascription that it can do without."""
        reading = plainest(self._styles(), self._variants, is_right)
        return None if reading is None else _without_needless(reading.text, is_right)

    def _variants(self, style: Style) -> list[Texts]:
        texts = self.texts(style)
        if texts is None:
            return []
        return [Texts(texts.quantifiers, [without_parameter_types(each) for each in texts.parts]), texts]

    def _styles(self) -> Iterator[Style]:
        if self._blanks:
            yield Style(is_eta_short=True, has_blanks=True)
        yield Style(is_eta_short=True)
        yield Style()
        yield Style(Detail.BINDER_TYPES)
        yield Style(Detail.VARIABLE_TYPES, ascribed=frozenset(self.visible))
        yield Style(Detail.VARIABLE_TYPES, ascribed=frozenset(self.variables))
        yield Style(Detail.ALL_TYPES, ascribed=frozenset(self.variables))
        yield Style(Detail.ALL_TYPES, binds_variables=True)


def _without_needless(texts: Texts, is_right: Callable[[Texts], bool]) -> Texts:
    def with_parts(joined: str) -> Texts:
        return Texts(texts.quantifiers, joined.split("\n"))

    return with_parts(without_needless("\n".join(texts.parts), lambda joined: is_right(with_parts(joined))))


def _closed(abstraction: Abstraction, phrase: Phrase, term: Term) -> Phrase:
    """The phrase for `term`, with the abstraction's variables bound outside its context."""

    def close(term: Term, depth: int) -> Term:
        for _ in range(depth):
            term = Lam("", term)
        term = abstraction.close(term)
        for _ in range(depth):
            assert isinstance(term, Lam)
            term = term.body
        return term

    context: Context | None = None
    for entry in entries_of(phrase.context):
        context = Context(context, entry.name, close(entry.type, entry.depth - 1))
    return Phrase(context, close(term, depth_of(context)), close(phrase.type, depth_of(context)))


def bracketed(premises: list[Term], texts: list[str]) -> list[str]:
    return [f"({text})" if isinstance(each, Pi) else text for each, text in zip(premises, texts, strict=True)]


def premise_lines(premises: list[Term], texts: list[str]) -> str:
    return "".join(f"\n  <- {each}" for each in bracketed(premises, texts))

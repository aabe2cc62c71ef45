"""The reconstructed types of the names in a declaration, as Twelf text."""

from __future__ import annotations

from typing import Final

from lf.exhaustion import BEYOND_LIMITS
from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import App, Lam, Pi, Term
from lf.publish.declarations import Declared, ModuleName
from lf.publish.figures import as_written
from lf.syntax.printer import MESSAGE_LENGTH, Printer, implicit_names
from lf.syntax.scope import Block, Scope, Symbol

_MOST_STEPS: Final = 200_000


def typing_of(scope: Scope, declared: Declared) -> str:
    if isinstance(declared, ModuleName):
        place = declared.place
        return " ".join(place.source.text[place.start : place.end].split())[:MESSAGE_LENGTH]
    if isinstance(declared, Block):
        return _block_text(scope, declared)
    return f"{declared.name} : {Printer(scope).show(declared.constant.classifier)}"


def _block_text(scope: Scope, block: Block) -> str:
    if block.members != [block]:
        return f"%block {block.name} = ({' | '.join([each.name for each in block.members])})"
    typings = [f"{{{each}}}" for each in _typings(scope, block)]
    some = ["some", *typings[: len(block.some)]] if block.some else []
    return " ".join([f"%block {block.name} :", *some, "block", *typings[len(block.some) :]])


def _typings(scope: Scope, block: Block) -> list[str]:
    show, typings = Printer(scope), []
    for name, type_ in block.some + block.parameters:
        text = show.show(type_)
        typings.append(f"{show.bind(name, type_)} : {text}")
    return typings


class Variables:
    """By name: the typing of each `free` variable, and of the `bound` ones in the order of the text."""

    def __init__(self, scope: Scope, declared: Symbol | Block, has_binders: bool) -> None:
        self.free: dict[str, str] = {}
        self.bound: dict[str, list[str]] = {}
        self._scope = scope
        self._show = Printer(scope)
        self._rewriter = Rewriter(_MOST_STEPS)
        self._types: list[Term] = []
        self._found: list[tuple[str, str]] = []
        if isinstance(declared, Block):
            names = [name for name, _ in declared.some + declared.parameters]
            self._found = list(zip(names, _typings(scope, declared), strict=True))
        else:
            try:
                self._declaration(declared, has_binders)
            except BEYOND_LIMITS:  # a vast term gets hovers on its constants alone
                self._found = []
        for name, typing in self._found:
            self.bound.setdefault(name, []).append(typing)

    def _declaration(self, symbol: Symbol, has_binders: bool) -> None:
        type_, body = symbol.constant.classifier, symbol.constant.definition
        for name in implicit_names(self._scope, type_, symbol.implicit):
            assert isinstance(type_, Pi)
            if type_.name:
                self.free[type_.name] = f"{type_.name} : {self._show.show(type_.domain)}"
            self._bind(name, type_.domain)
            type_, body = type_.body, body.body if isinstance(body, Lam) else body
        if not has_binders:
            return
        rest, parts = type_, []
        while isinstance(rest, Pi):
            self._found = []
            self._product(rest)
            parts.append(self._found)
            rest = rest.body
        self._found = []
        self._walk(rest)
        order = as_written(symbol)
        is_first = bool(order) and len(symbol.spans) > 1 and symbol.spans[-1] < symbol.spans[0]
        written = [each for position in order for each in parts[position]]
        self._found = self._found + written if is_first else written + self._found
        while len(self._types) > symbol.implicit:
            self._unbind()
        if body is not None:
            self._function(body, type_)

    def _bind(self, name: str, type_: Term) -> None:
        self._show.bind(name, type_)
        self._types.append(type_)

    def _unbind(self) -> None:
        self._show.unbind()
        self._types.pop()

    def _note(self, name: str, type_: Term) -> None:
        if name:
            self._found.append((name, f"{name} : {self._show.show(type_)}"))

    def _product(self, product: Pi) -> None:
        self._note(product.name, product.domain)
        self._walk(product.domain)
        if product.binds:
            self._bind(product.name, product.domain)

    def _function(self, term: Term, type_: Term) -> None:
        product = self._rewriter.expose(type_) if isinstance(term, Lam) else None
        if isinstance(term, Lam) and isinstance(product, Pi):
            self._note(term.name, product.domain)
            self._bind(term.name, product.domain)
            self._function(term.body, self._rewriter.shift(product.body, 1 - product.binds))
            self._unbind()
        else:
            self._walk(term)

    def _walk(self, term: Term) -> None:
        """An atomic term or a type. Implicit arguments are not in the text, so they are passed over."""
        rewriter = self._rewriter
        rewriter.step()
        if isinstance(term, Pi):
            self._product(term)
            self._walk(term.body)
            if term.binds:
                self._unbind()
        elif not isinstance(term, Lam) and term.height > 2:
            if isinstance(term, App):
                assert isinstance(term.head, Constant)
                symbol = self._scope.by_constant.get(term.head)
                type_, hidden = term.head.classifier, 0 if symbol is None else symbol.implicit
            else:
                type_, hidden = rewriter.shift(self._types[-1 - term.index], term.index + 1), 0
            self._arguments(term.args, type_, hidden)

    def _arguments(self, args: tuple[Term, ...], type_: Term, hidden: int) -> None:
        if not any(isinstance(arg, Lam) and arg.name for arg in args[hidden:]):
            for arg in args[hidden:]:
                self._walk(arg)
            return
        values: list[Term] = []
        for position, arg in enumerate(args):
            product = self._rewriter.expose(type_)
            assert isinstance(product, Pi)
            if position >= hidden and isinstance(arg, Lam):
                self._function(arg, self._rewriter.substitute(product.domain, values))
            elif position >= hidden:
                self._walk(arg)
            values += [arg] * product.binds
            type_ = product.body

"""Declarations that the memo vouches for, reconstructed only when their terms are needed."""

from __future__ import annotations

from typing import final

from lf.elaborate.elaborator import Elaborator
from lf.elaborate.shapes import ProfileTable
from lf.kernel.constants import Constant
from lf.kernel.signature import Signature
from lf.project.memo import Outline, Record
from lf.syntax.parser import Parser
from lf.syntax.scope import Place, Scope, Symbol
from lf.syntax.source import Source
from lf.syntax.statements import Declaration
from lf.syntax.tree import part_spans


@final
class Deferred:
    def __init__(self, scope: Scope, profiles: ProfileTable, signature: Signature) -> None:
        self.families: dict[str, Symbol] = {}  # by fingerprint
        self._scope = scope
        self._profiles = profiles
        self._signature = signature
        self._outlines: dict[Symbol, Outline] = {}
        self._builder = self._build

    def symbol(self, outline: Outline, record: Record, source: Source) -> Symbol:
        implicit, is_family, is_defined, family, _ = record
        symbol = Symbol(outline.name, outline.keyword, implicit, Place(source, outline.start, outline.end))
        symbol.is_family, symbol.is_defined = is_family, is_defined
        if is_defined or not is_family:
            symbol.family = self.families[family]
        symbol.build = self._builder
        self._outlines[symbol] = outline
        return symbol

    def _build(self, wanted: Symbol) -> Constant:
        """What it names comes first, by a loop, as a chain of definitions can be as long as the input."""
        pending = [wanted]
        while pending:
            symbol = pending[-1]
            outline = self._outlines.get(symbol)
            if outline is not None:
                unbuilt = [
                    each for each in outline.names.values() if isinstance(each, Symbol) and each.built is None
                ]
                if unbuilt:
                    pending += unbuilt
                    continue
                self._reconstruct(symbol, outline)
                del self._outlines[symbol]
            pending.pop()
        assert wanted.built is not None
        return wanted.built

    def _reconstruct(self, symbol: Symbol, outline: Outline) -> None:
        declaration = Parser(symbol.place.source.text, outline.fixities, outline.start).statement()
        assert isinstance(declaration, Declaration)
        elaborator = Elaborator(self._scope, self._profiles, outline.start, outline.end, outline.names)
        constant = elaborator.declaration(declaration).constant
        self._signature.add(constant)
        self._scope.attach(symbol, constant)
        if declaration.classifier is not None:
            symbol.spans = part_spans(declaration.classifier)

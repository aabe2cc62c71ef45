"""Runs the metatheorem checks of a load, except those that the memo or another process answers for."""

from __future__ import annotations

from collections.abc import Callable
from typing import final

from lf.meta.metatheory import Check, Metatheory, Unsupported
from lf.meta.subordination import Edge
from lf.project.loader import Loader
from lf.project.recovery import identifiers
from lf.project.reliance import Reliance
from lf.syntax import statements as s
from lf.syntax.scope import Place, Symbol
from lf.syntax.source import SourceError


@final
class Judge:
    """Made at the first directive that needs it: until then nothing is frozen and nothing has a mode."""

    def __init__(self, loader: Loader) -> None:
        self.theory = Metatheory(loader.scope, loader.profiles)
        self._loader = loader
        self._reliance = None if loader.memo is None else Reliance(self.theory)
        for symbol in loader.scope.symbols:
            self.declared(symbol, True)
        for place in loader.abandoned:
            self.abandoned(place)

    def declared(self, symbol: Symbol, trusted: bool) -> None:
        edges = self._edges(symbol)
        reliance = self._reliance
        if reliance is not None:
            reliance.note(symbol, edges)
        try:
            self.theory.extend(symbol, edges)
        except SourceError as violation:
            self._forget()
            if not trusted:
                self._loader.complain(violation, "meta")
        check = self.theory.mode_check(symbol)
        if check is not None and not trusted:
            self._run(check, "" if reliance is None else reliance.of_clause(symbol, edges), symbol.place)

    def directive(self, statement: s.Statement, trusted: bool) -> None:
        loader = self._loader
        place = Place(loader.source, statement.start, statement.end)
        try:
            check = self.theory.directive(statement, place)
        except Unsupported as unsupported:
            loader.leave_undecided(
                "meta", "unsupported", f"{unsupported}; left unchecked", place.start, place.end
            )
            self.abandoned(place)
            return
        reliance = self._reliance
        key = ""
        if reliance is not None:
            self._take_note(statement, check, reliance)
            if check is not None and check.steps and not trusted and loader.fingerprint:
                key = reliance.of_directive(loader.fingerprint, check)
        if check is not None and check.steps and not trusted:
            self._run(check, key, place)

    def abandoned(self, place: Place) -> None:
        """The families that a rejected statement mentions may now lack a clause or a fact."""
        self._forget()
        for name in identifiers(place.source.text, place.start, place.end):
            meaning = self._loader.scope.names.get(name.text)
            if isinstance(meaning, Symbol) and meaning.is_family:
                self.theory.env.family(meaning).damaged = True

    def _forget(self) -> None:
        if self._reliance is not None:
            self._reliance.forget()

    def _take_note(self, statement: s.Statement, check: Check | None, reliance: Reliance) -> None:
        if isinstance(statement, s.BlockDirective) or isinstance(statement, s.BlockUnion):
            self._loader.scope.names[statement.name.text].fingerprint = self._loader.fingerprint
        elif statement.keyword in ("%unique", "%thaw"):
            reliance.note_uniqueness(self._loader.fingerprint, check)

    def _edges(self, symbol: Symbol) -> list[Edge]:
        memo = self._loader.memo
        record = None if memo is None else memo.new_records.get(symbol.fingerprint)
        if memo is None or record is None:
            return self.theory.edges(symbol)
        recorded = record[4]
        if recorded is not None:
            return _read_edges(recorded, symbol, self._loader.deferred.families)
        edges = self.theory.edges(symbol)
        memo.new_records[symbol.fingerprint] = (
            record[0],
            record[1],
            record[2],
            record[3],
            _edges_text(edges, symbol),
        )
        return edges

    def _run(self, check: Check, key: str, place: Place) -> None:
        self._loader.delegate(key, "meta", place, [self._with_fresh_budget(step) for step in check.steps])

    def _with_fresh_budget(self, step: Callable[[], None]) -> Callable[[], None]:
        def run() -> None:
            self.theory.env.begin()
            step()

        return run


def _edges_text(edges: list[Edge], symbol: Symbol) -> str:
    """Three words for each edge. The upper family is nearly always the symbol's own, and then is `-`."""
    words: list[str] = []
    for lower, upper, reason in edges:
        words += [lower.fingerprint, "-" if upper is symbol.family else upper.fingerprint, str(reason)]
    return " ".join(words)


def _read_edges(text: str, symbol: Symbol, families: dict[str, Symbol]) -> list[Edge]:
    words = text.split()
    return [
        (
            families[words[at]],
            symbol.family if words[at + 1] == "-" else families[words[at + 1]],
            int(words[at + 2]),
        )
        for at in range(0, len(words), 3)
    ]

"""The second optimisation: arguments and premises that a clause's conclusion determines are dropped.

docs/internals/translation.md argues that this is sound.
"""

from __future__ import annotations

from typing import final

from lf.kernel.terms import App, Head, Lam, Term, Var
from translate.encode.definitions import Entry, Unfolded
from translate.encode.dialects import Dialect
from translate.encode.families import conclusion
from translate.encode.raw import parameters_of
from translate.encode.spelling import eta_index
from translate.encode.style import Style
from translate.encode.typed import TypedEncoding


def pattern_of(term: Var, depth: int) -> list[int] | None:
    """The indices of the arguments, if they are distinct variables among the innermost `depth`."""
    indices = [eta_index(arg) for arg in term.args]
    for index in indices:
        if not 0 <= index < depth:
            return None
    return indices if len(set(indices)) == len(indices) else None


@final
class _Occurrences:
    """The parameters of a constant, by index, as they occur in its conclusion after erasure.

    An occurrence is strict if it is a pattern and no parameter is above it. `strict_at_first` has
    those that matching from left to right finds before it needs them.
    """

    def __init__(self, atomic: App, kept: dict[Head, list[bool]]) -> None:
        self.strict: set[int] = set()
        self.strict_at_first: set[int] = set()
        self._seen: set[int] = set()
        self._kept = kept
        self._visit(atomic, 0, True)

    def _visit(self, term: Term, depth: int, rigid: bool) -> None:
        if term.loose <= depth:
            return
        if isinstance(term, Lam):
            self._visit(term.body, depth + 1, rigid)
        elif isinstance(term, App):
            kept = self._kept.get(term.head)
            for position, arg in enumerate(term.args):
                if kept is None or kept[position]:
                    self._visit(arg, depth, rigid)
        elif isinstance(term, Var):
            parameter = term.index - depth
            if parameter >= 0:
                if rigid and pattern_of(term, depth) is not None:
                    self.strict.add(parameter)
                    if parameter not in self._seen:
                        self.strict_at_first.add(parameter)
                self._seen.add(parameter)
            for arg in term.args:
                self._visit(arg, depth, rigid and parameter < 0)


@final
class CompactEncoding(TypedEncoding):
    def __init__(self, signature: Unfolded, dialect: Dialect, style: Style) -> None:
        super().__init__(signature, dialect, style)
        self._premises: dict[Head, list[bool]] = {}
        for entry in signature.entries:
            if not entry.is_unfolded and not entry.constant.is_family:
                self._plan(entry)

    def _plan(self, entry: Entry) -> None:
        found = _Occurrences(conclusion(entry.classifier), self.speller.kept)
        arguments: list[bool] = []
        premises: list[bool] = []
        index = 0
        for product in reversed(parameters_of(entry.classifier)):
            arguments.append(not (product.binds and index in found.strict_at_first))
            premises.append(not (product.binds and index in found.strict))
            index += product.binds
        if not all(arguments):
            self.speller.kept[entry.constant] = arguments[::-1]
        if not all(premises):
            self._premises[entry.constant] = premises[::-1]

    def has_premise(self, entry: Entry, position: int) -> bool:
        premises = self._premises.get(entry.constant)
        return premises is None or premises[position]

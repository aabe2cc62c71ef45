"""Goals and answers as text."""

from __future__ import annotations

from typing import Final, final

from lf.elaborate.domains import simplified
from lf.elaborate.metas import Context, Meta, entries_of
from lf.elaborate.rebuilding import Rebuilder
from lf.elaborate.unifier import Unifier
from lf.kernel.constants import Constant
from lf.kernel.terms import TYPE, App, Head, Lam, LimitExceeded, Pi, Term, Var
from lf.search.tables import EQUALS, conditions_of
from lf.syntax.printer import Detail, Printer
from lf.syntax.scope import Scope

_ANSWER_LENGTH: Final = 64 << 20
_SKETCH_DEPTH: Final = 24
_SKETCH_NODES: Final = 1000
_SKETCH_LENGTH: Final = 1000
_ELLIPSIS: Final = App(Head("...", True), ())


@final
class Display(Rebuilder):
    """Each unsolved metavariable keeps one name throughout; the query's variables keep their own."""

    def __init__(self, scope: Scope, unifier: Unifier, names: list[str]) -> None:
        super().__init__()
        self._scope = scope
        self._unifier = unifier
        self._printer = Printer(scope, length=_ANSWER_LENGTH)
        self._unclaimed = set(names)
        self._labels: dict[Meta, Constant] = {}
        self._nodes_left = 0
        for name in names:
            self._printer.reserve(name)

    def value(self, term: Term, type_: Term) -> str:
        """A closed term in full, as Twelf prints it: abbreviations unfolded, and binders typed."""
        self._printer.detail = Detail.BINDER_TYPES
        try:
            return self._printer.show(self.final(term), self.final(type_))
        except LimitExceeded:
            return self.sketch(term, None)

    def conditions(self, in_full: bool) -> list[str]:
        texts: list[str] = []
        for constraint in self._unifier.constraints:
            for condition in conditions_of(constraint):
                sides = list(condition.args) if condition.head is EQUALS else [condition]
                self._printer.detail = Detail.BARE
                shown = [
                    self._printer.show(self.final(side)) if in_full else self.sketch(side, None)
                    for side in sides
                ]
                texts.append(" = ".join(shown))
        return texts

    def sketch(self, term: Term, context: Context | None) -> str:
        """The top of a term, however large it is."""
        self._printer.detail = Detail.BARE
        self._nodes_left = _SKETCH_NODES
        entries = entries_of(context)
        for entry in entries:
            self._printer.bind(entry.name, entry.type)
        text = self._printer.show(self._top(term, _SKETCH_DEPTH))
        for _ in entries:
            self._printer.unbind()
        return text if len(text) <= _SKETCH_LENGTH else text[:_SKETCH_LENGTH] + " ..."

    def _top(self, term: Term, room: int) -> Term:
        term = self._unifier.head_normal(term)
        self._nodes_left -= 1
        if term.size > 1 and (room == 0 or self._nodes_left < 0):
            return _ELLIPSIS
        if isinstance(term, Lam):
            return Lam(term.name, self._top(term.body, room - 1))
        if isinstance(term, Pi):
            return Pi(term.name, self._top(term.domain, room - 1), self._top(term.body, room - 1), term.binds)
        args = tuple([self._top(arg, room - 1) for arg in term.args])
        if isinstance(term, Var):
            return Var(term.index, args)
        return App(self._label_of(term.head) if isinstance(term.head, Meta) else term.head, args)

    def final(self, term: Term) -> Term:
        """As it is shown. Each unsolved metavariable becomes a constant that is in no scope."""
        unifier = self._unifier
        return self.term(
            simplified(unifier, term, True) if self._scope.literal_readers else unifier.resolve(term)
        )

    def _label_of(self, meta: Meta) -> Constant:
        label = self._labels.get(meta)
        if label is None:
            name = meta.name
            if name in self._unclaimed:
                self._unclaimed.remove(name)
            else:
                name = self._printer.choose("", meta.type, True)
            label = self._labels[meta] = Constant(name, TYPE)
        return label

    def node(self, term: Term) -> Term:
        if not isinstance(term, App):
            return super().node(term)
        head = term.head
        if isinstance(head, Meta):
            label = self._label_of(head)
            if term.args and label.classifier is TYPE:  # the printer reads the types of arguments from it
                label.classifier = head.closed_type()
                label.classifier = self.final(label.classifier)
            head = label
        elif isinstance(head, Constant) and head.definition is not None:
            if not head.injective or self._scope.by_constant[head].keyword == "%abbrev":
                return self.final(self._unifier.rewriter.unfold(term) or term)
        return App(head, tuple([self.term(arg) for arg in term.args]))

"""Finds a small draft of a term, from which the receiver's restorer gets that term again.

It starts with the bare skeleton, runs the restorer, and shows one more node of whatever stays unknown,
until nothing does. A definition that is not kept is unfolded only where a node of it must be shown.
"""

from __future__ import annotations

import heapq
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, IntEnum, auto
from itertools import count

from lf.elaborate.metas import Context, entries_of, eta_variable
from lf.elaborate.occurrences import occurs
from lf.elaborate.store import flexible_head
from lf.elaborate.walks import body_of
from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import TYPE, App, Lam, LimitExceeded, Pi, Term, Var, variable
from lf.receive.reader import HOLE, NARROW_HOLE
from lf.receive.restoring import Misfit, Restorer, parameters
from translate.encode.families import constant_of


class TooLarge(Exception):
    """The draft has more nodes than were allowed."""


@dataclass
class Vocabulary:
    """The definitions in `unfolded` may not be named, and those in `renamed` have a stand-in."""

    implicit: Mapping[Constant, int]
    unfolded: set[Constant]
    renamed: dict[Constant, Constant]


class _State(Enum):
    OMITTED = auto()
    NARROWED = auto()
    SHOWN = auto()


class _Urgency(IntEnum):
    """Which unknown is shown first. What an author had to write is most likely needed."""

    NARROWING = 0
    AROUND_A_PARAMETER = 1
    WRITTEN_FUNCTION = 2
    WRITTEN = 3
    IMPLICIT = 4
    PARTLY_KNOWN = 5


class _Spot:
    """A place in the draft, and the term that belongs there."""

    def __init__(self, term: Term, is_written: bool) -> None:
        self.term = term
        self.is_written = is_written
        self.state = _State.OMITTED
        self.parts: list[_Spot] = []


@dataclass
class _Unknown:
    spot: _Spot
    context: Context | None
    type: Term
    binds: bool
    term: Term


class _Watcher(Restorer):
    """Notes the unknown that it makes for each hole."""

    def __init__(self, rewriter: Rewriter, spots: dict[Term, _Spot]) -> None:
        super().__init__(rewriter)
        self.unknowns: list[_Unknown] = []
        self._spots = spots

    def hole(self, draft: App, context: Context | None, type_: Term, binds: bool) -> Term:
        term = super().hole(draft, context, type_, binds)
        self.unknowns.append(_Unknown(self._spots[draft], context, type_, binds, term))
        return term


class Omitter:
    """For a closed term of the classifier; or with None, for a closed type or kind. May raise TooLarge."""

    def __init__(
        self, rewriter: Rewriter, vocabulary: Vocabulary, term: Term, classifier: Term | None, max_size: int
    ) -> None:
        self._rewriter = rewriter
        self._vocabulary = vocabulary
        self._classifier = classifier
        self._room = max_size
        self.restored = term
        self._root = _Spot(term, True)
        self._holes: dict[Term, _Spot] = {}
        self._revealed: list[_Spot] = []
        spot = self._root
        while isinstance(spot.term, Lam):  # a definition's own parameters, which the file does not write
            spot.state, spot.parts = _State.SHOWN, [_Spot(spot.term.body, True)]
            spot = spot.parts[0]

    def rough(self) -> Term:
        """For comparing sizes: the restorer has not been run on it from the start. It sets `restored`."""
        self._skeleton(self._root, self._classifier or TYPE, [])
        try:
            self._reveal()
        except Misfit:
            return self.whole()
        return self._draft(self._root)

    def least(self, effort: int) -> Term:
        """One that the restorer completes. Up to `effort` steps go into hiding again what proves needless."""
        self._skeleton(self._root, self._classifier or TYPE, [])
        try:
            while self._reveal():
                pass
        except Misfit:
            return self.whole()
        floor = self._rewriter.steps_left - effort
        for spot in self._revealed:
            if self._rewriter.steps_left < floor:
                break
            if spot.state is _State.SHOWN and (spot.parts or spot.is_written) and self._is_in_draft(spot):
                spot.state = _State.OMITTED
                if not self._suffices():
                    spot.state = _State.SHOWN
        return self._draft(self._root)

    def whole(self) -> Term:
        """With nothing left out."""
        waiting = [self._root]
        for spot in waiting:
            self._show(spot)
            waiting += spot.parts
        return self._draft(self._root)

    def _is_in_draft(self, wanted: _Spot) -> bool:
        waiting = [self._root]
        for spot in waiting:
            waiting += spot.parts if spot.state is _State.SHOWN else []
        return wanted in waiting

    def _suffices(self) -> bool:
        try:
            Restorer(self._rewriter).restored(self._draft(self._root), self._classifier)
        except Misfit:
            return False
        return True

    def _skeleton(self, spot: _Spot, type_: Term, context: list[Term]) -> None:
        """Show the premises, which no type can determine, and a statement but for its variables' indices.

        The types say only which arguments are premises, so nothing is substituted in them.
        """
        self._show(spot)
        term = spot.term
        if isinstance(term, Pi):
            if term.binds:
                self._outline(spot.parts[0])
                context.append(term.domain)
            else:
                self._skeleton(spot.parts[0], TYPE, context)
            self._skeleton(spot.parts[1], TYPE, context)
            del context[len(context) - term.binds :]
        elif isinstance(term, Lam):
            product = self._rewriter.expose(type_)
            assert isinstance(product, Pi)
            context.append(product.domain)
            for part in spot.parts:
                self._skeleton(part, product.body, context)
            context.pop()
        elif spot.parts:
            classifier = context[-1 - term.index] if isinstance(term, Var) else constant_of(term).classifier
            products = parameters(self._rewriter, classifier)
            for part, product in zip(spot.parts, products, strict=True):
                if not product.binds:
                    self._skeleton(part, product.domain, context)

    def _outline(self, spot: _Spot) -> None:
        """Show a type's families, as there are no unknown types."""
        self._show(spot)
        if isinstance(spot.term, Pi):
            for part in spot.parts:
                self._outline(part)

    def _show(self, spot: _Spot) -> None:
        if spot.state is _State.SHOWN:
            return
        spot.state = _State.SHOWN
        term = spot.term
        while isinstance(term, App) and term.head in self._vocabulary.unfolded:
            term = self._rewriter.unfold(term) or term
        spot.term = term
        if isinstance(term, Lam):
            spot.parts = [] if eta_variable(term) >= 0 else [_Spot(term.body, True)]
        elif isinstance(term, Pi):
            spot.parts = [_Spot(term.domain, True), _Spot(term.body, True)]
        else:
            head = term.head if isinstance(term, App) else None
            implicit = self._vocabulary.implicit.get(head, 0) if isinstance(head, Constant) else 0
            spot.parts = [_Spot(arg, position >= implicit) for position, arg in enumerate(term.args)]
        self._room -= 1
        if self._room < 0:
            raise TooLarge

    def _draft(self, spot: _Spot) -> Term:
        if spot.state is not _State.SHOWN:
            hole = App(HOLE if spot.state is _State.OMITTED else NARROW_HOLE, ())
            self._holes[hole] = spot
            return hole
        term, parts = spot.term, tuple([self._draft(part) for part in spot.parts])
        if isinstance(term, Lam):
            return Lam("", parts[0]) if parts else variable(eta_variable(term))
        if isinstance(term, Pi):
            return Pi(term.name, parts[0], parts[1], term.binds)
        if isinstance(term, Var):
            return Var(term.index, parts)
        if not isinstance(term.head, Constant):
            return TYPE
        return App(self._vocabulary.renamed.get(term.head, term.head), parts)

    def _reveal(self) -> bool:
        """Run the restorer, and feed it what it lacks. Says whether it lacked anything."""
        watcher = _Watcher(self._rewriter, self._holes)
        whole = watcher.outermost(self._draft(self._root), self._classifier)
        watcher.settle()
        queue: list[tuple[_Urgency, int, int, _Unknown]] = []
        order, has_changed = count(), False

        def enqueue(unknown: _Unknown, urgency: _Urgency) -> None:
            size = unknown.spot.term.size if urgency >= _Urgency.IMPLICIT else 0
            heapq.heappush(queue, (urgency, size, next(order), unknown))

        while watcher.unknowns or queue:
            for unknown in watcher.unknowns:
                if not watcher.unifier.resolve(unknown.term).fixed:
                    enqueue(unknown, self._urgency(unknown, watcher))
            watcher.unknowns.clear()
            if not queue:
                break
            urgency, _, _, unknown = heapq.heappop(queue)
            known = watcher.unifier.resolve(unknown.term)
            if known.fixed:
                continue
            if urgency < _Urgency.PARTLY_KNOWN and flexible_head(body_of(known)) is None:
                enqueue(unknown, _Urgency.PARTLY_KNOWN)
                continue
            has_changed = True
            if urgency is _Urgency.NARROWING:
                unknown.spot.state = _State.NARROWED
            else:
                self._revealed.append(unknown.spot)
                self._show_head(unknown.spot)
            more = watcher.term(self._draft(unknown.spot), unknown.context, unknown.type, unknown.binds)
            watcher.require(more, unknown.term, more)
            watcher.settle()
        self.restored = watcher.unifier.resolve(whole)
        if not self.restored.fixed:
            raise LimitExceeded("no draft determines it")
        return has_changed

    def _show_head(self, spot: _Spot) -> None:
        self._show(spot)
        while isinstance(spot.term, Lam) and spot.parts:
            spot = spot.parts[0]
            self._show(spot)

    def _urgency(self, unknown: _Unknown, watcher: _Watcher) -> _Urgency:
        spot, context = unknown.spot, unknown.context
        if context is not None and watcher.argument_parameters:
            around = [each for each in entries_of(context) if each in watcher.argument_parameters]
            if any(occurs(context.depth - each.depth, spot.term) for each in around):
                return _Urgency.AROUND_A_PARAMETER
            if around:
                return _Urgency.NARROWING if spot.state is _State.OMITTED else _Urgency.IMPLICIT
        if not spot.is_written:
            return _Urgency.IMPLICIT
        return _Urgency.WRITTEN_FUNCTION if isinstance(spot.term, Lam) else _Urgency.WRITTEN

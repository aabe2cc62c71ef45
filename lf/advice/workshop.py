"""Trying edits, in a signature that is loaded afresh, so that no trial can bear on a verdict.

Each statement near the error has an overlay. A trial lifts those from the edit on, reads the edited text in
an overlay of its own, and puts them back. The kernel is left out: advice needs no trust.
"""

from __future__ import annotations

import time
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from lf.advice.edits import Confidence, Edit, Item
from lf.elaborate.elaborator import Elaborator
from lf.loading.checks import Outcome
from lf.loading.diagnostics import Diagnostic
from lf.loading.loader import Loader
from lf.loading.options import Options
from lf.loading.steps import Fate, Kernel, Step
from lf.syntax.scanner import MODULE, RBRACE, Scanner
from lf.syntax.source import Source
from lf.syntax.statements import Declaration

# In characters: how far from the error statements are looked at.
_BEFORE = 12_000
_AFTER = 6_000
_LONGEST = 4_000  # a statement to repair
_SEARCH_STEPS = 20_000
# Characters make the advice repeatable. Time only stops an input whose every statement is costly.
_CHARACTERS = 200_000
_SECONDS = 5.0


class Exhausted(Exception):
    """Advice has had its share of the work."""


class Budget:
    def __init__(self) -> None:
        self._characters = _CHARACTERS
        self._seconds = _SECONDS
        self._since = time.process_time()

    def resume(self) -> None:
        self._since = time.process_time()

    def spend(self, characters: int) -> None:
        now = time.process_time()
        self._characters -= characters
        self._seconds -= now - self._since
        self._since = now
        if self._characters < 0 or self._seconds < 0:
            raise Exhausted


@dataclass(frozen=True)
class Repair:
    """An edit that ends the error. It ends all those of `mended` too, and brings `new_errors` to light."""

    edit: Edit
    mended: list[Item]
    new_errors: int


class Workshop:
    """`items` are the statements around an error, and `faulty` is the one that it lies in."""

    def __init__(self, earlier: list[Source], error: Diagnostic, options: Options, budget: Budget) -> None:
        brief = Options(options.only_types, options.unsafe, _SEARCH_STEPS, narrow_thaw=options.narrow_thaw)
        self.loader = Loader(brief, lambda: False)
        self.loader.is_cut_short = True  # a trial's text may end within a signature
        self.items: list[Item] = []
        self.error = error
        self._budget = budget
        self._fixed = 0  # nothing before this offset can be read again
        for source in earlier:
            self.loader.open(source)
            while self._advance() is not None:
                pass
        self._survey()
        if not self.items:
            raise Exhausted
        self.faulty = self.item_at(error.start)

    def repair(self, edits: Iterator[Edit]) -> Repair | None:
        """The first edit that leaves no new error, or else the first that leaves only pardonable ones."""
        if self.error.code not in self.faulty.errors or self.faulty.end - self.faulty.start > _LONGEST:
            return None
        best = None
        try:
            for edit in edits:
                repair = self._try(edit) if self._elaborates(edit) else None
                if repair is not None and (not repair.new_errors or edit.confidence is Confidence.SURE):
                    return repair
                best = best or repair
        except Exhausted:
            pass
        return best

    def _survey(self) -> None:
        scope, error = self.loader.scope, self.error
        self.loader.open(error.source)
        step = self._advance() if error.start > _BEFORE else None
        while step is not None and self._position < error.start - _BEFORE:
            step = self._advance()
        while self._position < error.end + _AFTER:
            if self._is_at_module():
                if self._position > error.start and self.items:
                    break
                self._pass_module()
                continue
            before, overlay = scope.snapshot(), scope.overlay()
            if (step := self._statement()) is None:
                overlay.drop()
                break
            self.items.append(Item(step, before, overlay))
            if self.items[-1].keyword == "%use":  # no overlay takes back a domain
                self._fixed = step.place.end
            for outcome in _outcomes(step):
                self.items[-1].is_passed_over |= outcome.is_passed_over
                for each in outcome.diagnostics:
                    if each.source is error.source and each.severity == "error":
                        self.item_at(each.start).errors.add(each.code)
                        self.items[-1].blamed.append(each.start)

    @property
    def _position(self) -> int:
        return self.loader.position if self.loader.source is self.loader.root else 0

    def _is_at_module(self) -> bool:
        loader = self.loader
        if loader.source is not loader.root or (loader.modules is not None and loader.modules.reads_next):
            return True
        kind = Scanner(loader.text, loader.position).advance_past_errors()
        return kind == MODULE or (kind == RBRACE and bool(loader.scope.signatures))

    def _pass_module(self) -> None:
        """A step of the module system cannot be taken back, so no trial starts before it."""
        while self.items:
            self.items.pop().overlay.keep()
        if self._advance() is None or self._position > self.error.start:
            raise Exhausted

    def _statement(self) -> Step | None:
        """With the theorems of instances that are placed for it."""
        step = self._advance()
        while step is not None and step.is_induced:
            step = self._advance()
        while self.loader.modules is not None and self.loader.modules.reads_next and self._advance():
            pass
        return step

    def _advance(self) -> Step | None:
        step = self.loader.advance(Kernel.LATER)
        if step is not None and step.place.source is self.loader.root and not step.is_induced:
            self._budget.spend(step.place.end - step.place.start)
        else:
            self._budget.spend(0)
        return None if step is None or step.fate is Fate.ENDS_LOAD else step

    def item_at(self, offset: int) -> Item:
        return self.items[max(0, bisect_right(self.items, offset, key=lambda item: item.start) - 1)]

    @contextmanager
    def _signature_before(self, item: Item) -> Iterator[None]:
        later = self.items[self.items.index(item) :]
        for each in reversed(later):
            each.overlay.drop()
        try:
            with self.loader.scope.overlay():
                yield
        finally:
            for each in later:
                each.overlay.restore()

    def _elaborates(self, edit: Edit) -> bool:
        """A cheap test that most edits of a declaration fail. It leaves the signature as it is."""
        item = self.item_at(edit.start)
        if not isinstance(item.step.statement, Declaration) or edit.end >= item.end:
            return True
        text = item.changed(item, [(edit, edit.text)])
        self._budget.spend(len(text))
        with self._signature_before(item):
            return (
                Elaborator(self.loader.scope, self.loader.profiles, 0, len(text)).try_text(text) is not None
            )

    def _first_to_repeat(self, edited: Item) -> Item:
        """A directive can find errors in earlier clauses. Those are read again, to see if they are mended."""
        start = min(edited.start, self.faulty.start)
        for item in reversed(self.items):
            if item.start >= start:
                start = min([start, *[self.item_at(each).start for each in item.blamed]])
        return self.item_at(start)

    def _try(self, edit: Edit) -> Repair | None:
        edited = self.item_at(edit.start)
        first = self._first_to_repeat(edited)
        if first.start < self._fixed:
            return None
        with self._signature_before(first):
            return self._read_again(edit, edited, first)

    def _read_again(self, edit: Edit, edited: Item, first: Item) -> Repair | None:
        text, base = self.error.source.text, first.start
        source = Source("", text[base : edit.start] + edit.text + text[edit.end : self.items[-1].end])

        def origin(offset: int) -> Item:
            offset += base
            grown = len(edit.text) - (edit.end - edit.start)
            return self.item_at(offset if offset < edit.start else max(edit.start, offset - grown))

        self.loader.open(source)
        concerned = (edited, self.faulty)
        troubled: set[Item] = set()
        new_errors = 0
        while not self._is_at_module() and (step := self._statement()) is not None:
            item = origin(step.place.start)
            for outcome in _outcomes(step):
                # An undeclared name is passed over on being met again, so a faulty statement may be.
                if outcome.is_passed_over or (outcome.is_undecided and item in concerned):
                    troubled.add(item)
                    if item in concerned or not (item.is_passed_over or item.errors):
                        return None
                for error in [each for each in outcome.diagnostics if each.severity == "error"]:
                    place = origin(error.start) if error.source is source else item
                    if error.source is self.error.source:
                        place = self.item_at(error.start)
                    troubled.add(place)
                    if place in concerned and (error.code == self.error.code or error.phase != "meta"):
                        return None
                    if error.code not in place.errors:
                        was_hidden = item.is_passed_over or item in concerned
                        if not was_hidden or not _pardons(edit.confidence, error):
                            return None
                        new_errors += 1
        mended = [each for each in self.items if each.start >= base and each.errors and each not in troubled]
        return Repair(edit, mended, new_errors)


def _outcomes(step: Step) -> Iterator[Outcome]:
    yield step.outcome
    yield from (check.run() for check in step.checks if not check.is_search)


def _pardons(confidence: Confidence, error: Diagnostic) -> bool:
    return confidence is Confidence.SURE or (confidence is Confidence.GUESS and error.code == "missing-cases")

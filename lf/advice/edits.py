"""What the makers of edits are given, and what they propose."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple, Protocol

from lf.loading.steps import Step
from lf.syntax.outline import Token, statement_tokens
from lf.syntax.overlays import Overlay
from lf.syntax.scope import Scope, Symbol

_LONGEST_QUOTE = 120


class Confidence(Enum):
    """Which errors an edit may bring to light, of those that the one it ends has hidden."""

    LONG_SHOT = auto()  # none
    GUESS = auto()  # missing cases
    SURE = auto()  # any; it is a slip of the pen, and the later errors that it ends were its consequences


@dataclass(frozen=True)
class Edit:
    """`text` in place of the characters from `start` to `end`."""

    start: int
    end: int
    text: str
    advice: str
    confidence: Confidence = Confidence.GUESS


class Span(Protocol):
    @property
    def start(self) -> int: ...

    @property
    def end(self) -> int: ...


class Stretch(NamedTuple):
    start: int
    end: int


@dataclass(eq=False)
class Item:
    """A statement near the error, with what names meant before it and how it fared."""

    step: Step
    scope: Scope
    overlay: Overlay  # what it has changed
    blamed: list[int] = field(default_factory=list)  # where the errors lie that it brought to light
    errors: set[str] = field(default_factory=set)  # the codes of those that lie in it
    is_passed_over: bool = False  # it or a check of it rests on a statement that was rejected

    @property
    def start(self) -> int:
        return self.step.place.start

    @property
    def end(self) -> int:
        return self.step.place.end

    @property
    def line(self) -> int:
        return self.step.place.source.position(self.start)[0]

    @cached_property
    def tokens(self) -> list[Token]:
        return statement_tokens(self.step.place.source.text, self.start, self.end)

    @cached_property
    def mentioned(self) -> list[Symbol]:
        meanings = [self.scope.meaning(token.word) for token in self.tokens]
        return list({each: None for each in meanings if isinstance(each, Symbol)})

    @property
    def symbol(self) -> Symbol | None:
        return self.step.declared[0].symbol if self.step.declared else None

    @property
    def keyword(self) -> str:
        word = self.tokens[0].word if self.tokens else ""
        return word if word.startswith("%") else ""

    def text(self, span: Span) -> str:
        return self.step.place.source.text[span.start : span.end]

    def quoted(self, span: Span) -> str:
        return f"`{' '.join(self.text(span).split())}`"

    def changed(self, whole: Span, changes: Sequence[tuple[Span, str]]) -> str:
        """The text of `whole`, with each of some parts that do not overlap replaced."""
        text, pieces, done = self.step.place.source.text, [], whole.start
        for part, new in sorted(changes, key=lambda change: change[0].start):
            pieces += [text[done : part.start], new]
            done = part.end
        return "".join([*pieces, text[done : whole.end]])

    def rewriting(
        self,
        whole: Span,
        changes: Sequence[tuple[Span, str]],
        why: str,
        confidence: Confidence = Confidence.GUESS,
    ) -> Edit:
        """An edit whose advice shows all of `whole` as it would be, unless that is long."""
        text = self.changed(whole, changes)
        shown = " ".join(text.split())
        fits = len(shown) <= _LONGEST_QUOTE and "%" not in shown[1:]
        return Edit(
            whole.start, whole.end, text, f"{why} Did you mean `{shown}`?" if fits else why, confidence
        )

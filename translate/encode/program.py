"""A whole translated program: the clauses of a signature, its judgements, and `main`."""

from __future__ import annotations

from typing import Final, final

from lf.kernel.terms import Lam, LimitExceeded, Pi, Term
from translate.encode.compact import CompactEncoding
from translate.encode.definitions import Entry, Refusal, Unfolded
from translate.encode.dialects import DIALECTS, Dialect
from translate.encode.listing import Listing, Part
from translate.encode.names import comment_text
from translate.encode.raw import RawEncoding
from translate.encode.typed import TypedEncoding

LEVELS: Final = ("raw", "typed", "compact")
MAX_DEPTH: Final = 240_000  # within what our engine reads
_DEPTH_OF_BINDER: Final = 4  # `pi`, its λ, `=>` and a comma

ORDER: Final = Part(
    "% While a goal that stands before constant M runs, only the constants before M can be used.\n",
    "type checking int -> o.\ntype usable int -> o.\n",
    "usable N :- checking M, !, N < M.\nusable _.\n",
)
CHECKS: Final = Part("", "type checks int -> o.\ntype checks_from int -> o.\ntype main o.\n", "")


def encoding_for(signature: Unfolded, level: str, dialect: Dialect) -> RawEncoding:
    if level == "raw":
        return RawEncoding(signature, dialect)
    if level == "typed":
        return TypedEncoding(signature, dialect)
    return CompactEncoding(signature, dialect)


def main_over(count: int) -> Part:
    """`main` holds if `checks N` does for each N from 1 to the count."""
    loop = "checks_from N :- checks N, !, M is N + 1, checks_from M.\n"
    return Part("", "", f"checks_from {count + 1} :- !.\n{loop}\nmain :- checks_from 1.\n")


def source_comment(entry: Entry, encoding: RawEncoding) -> str:
    source_name = comment_text(entry.symbol.name)
    if entry.is_unfolded:
        return f"% The definition {source_name} is unfolded.\n"
    return (
        "" if encoding.names.of[entry.constant] == entry.symbol.name else f"% In the source: {source_name}\n"
    )


def _depth(term: Term) -> int:
    """A bound on the nesting of the goals about a classifier or a body."""
    if isinstance(term, Pi):
        rest = _depth(term.body) + (_DEPTH_OF_BINDER if term.binds else 1)
        return max(rest, _depth(term.domain) + _DEPTH_OF_BINDER + 1)
    return _depth(term.body) + _DEPTH_OF_BINDER if isinstance(term, Lam) else term.height


@final
class Section:
    """What one constant adds to the program. `judgement` is its clause of `checks`."""

    def __init__(self, entry: Entry, comment: str, declarations: str, clauses: str, judgement: str) -> None:
        self.entry = entry
        self.comment = comment
        self.declarations = declarations
        self.clauses = clauses
        self.judgement = judgement


@final
class Translation:
    """A signature at one level, in one dialect. May raise Refusal."""

    def __init__(self, signature: Unfolded, level: str, dialect: Dialect | str) -> None:
        self.level = level
        self.encoding = encoding_for(
            signature, level, DIALECTS[dialect] if isinstance(dialect, str) else dialect
        )
        self._first_lemma = min([each.number for each in signature.entries if each.is_lemma], default=0)
        self.sections = [self._section(entry) for entry in signature.entries]

    def judgement(self, number: int, entry: Entry, classifier: Term, body: Term | None) -> str:
        """The clause for `checks number`, which sees the lemmas before `entry`."""
        try:
            if max(_depth(classifier), 0 if body is None else _depth(body)) > MAX_DEPTH:
                raise LimitExceeded(f"its goal would be nested more than {MAX_DEPTH:,} deep")
            goals = self.encoding.judgement(classifier, body)
        except LimitExceeded as limit:
            raise Refusal("translate-limit", entry.symbol, str(limit)) from None
        ordered = self._first_lemma > 0 and body is not None
        return self.encoding.text(f"checks {number}", goals, f"checking {entry.number}" if ordered else "")

    def _section(self, entry: Entry) -> Section:
        comment = source_comment(entry, self.encoding)
        judgement = self.judgement(entry.number, entry, entry.classifier, entry.body)
        if entry.is_unfolded:
            return Section(entry, comment, "", "", judgement)
        try:
            declarations = self.encoding.declarations(entry)
            return Section(entry, comment, declarations, self.encoding.clauses(entry), judgement)
        except LimitExceeded as limit:
            raise Refusal("translate-limit", entry.symbol, str(limit)) from None

    def rules(self, sections: list[Section]) -> Listing:
        """The declarations and clauses of some constants, with `checks` declared."""
        encoding = self.encoding
        parts = [Part("", encoding.common_declarations(), encoding.common_clauses()), CHECKS]
        parts += [ORDER] if self._first_lemma else []
        for each in sections:
            head = encoding.general_head(each.entry) if each.clauses else ""
            parts.append(Part(each.comment, each.declarations, each.clauses, head))
        summary = (
            f"% An LF signature, translated by lfkit at the level {self.level}.\n"
            "% main holds if every declaration and definition in it checks.\n"
        )
        return Listing(encoding.dialect, summary, parts)

    def listing(self) -> Listing:
        parts = [
            Part("% checks N holds if the Nth constant is well formed and its body has its type.\n", "", "")
        ]
        for each in self.sections:
            parts.append(
                Part(f"% Of {comment_text(each.entry.symbol.name)}\n", "", each.judgement, "checks _")
            )
        return self.rules(self.sections).extended([*parts, main_over(len(self.sections))])

    def module(self, name: str) -> str:
        return self.listing().text(name)

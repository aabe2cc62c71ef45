"""A whole translated program: the clauses of a signature, its judgements, and `main`."""

from __future__ import annotations

from typing import Final, final

from lf.kernel.terms import Lam, LimitExceeded, Pi, Term
from translate.encode.compact import CompactEncoding
from translate.encode.definitions import Entry, Refusal, Unfolded
from translate.encode.dialects import DIALECTS
from translate.encode.formulas import clause_text
from translate.encode.names import comment_text
from translate.encode.raw import RawEncoding
from translate.encode.typed import TypedEncoding

LEVELS: Final = ("raw", "typed", "compact")
MAX_DEPTH: Final = 240_000  # within what our engine reads
_DEPTH_OF_BINDER: Final = 4  # `pi`, its λ, `=>` and a comma

_ORDER_DECLARATIONS: Final = "type checking int -> o.\ntype usable int -> o.\n"
_ORDER_CLAUSES: Final = """\
% While constant M is being checked, only the lemmas before it can be used.
usable N :- checking M, !, N < M.
usable _.
"""
_MAIN_DECLARATIONS: Final = "type checks int -> o.\ntype checks_from int -> o.\ntype main o.\n"


def _encoding(signature: Unfolded, level: str, dialect: str) -> RawEncoding:
    if level == "raw":
        return RawEncoding(signature, DIALECTS[dialect])
    if level == "typed":
        return TypedEncoding(signature, DIALECTS[dialect])
    return CompactEncoding(signature, DIALECTS[dialect])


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

    def __init__(self, signature: Unfolded, level: str, dialect: str) -> None:
        self.level = level
        self.dialect = dialect
        self.encoding = _encoding(signature, level, dialect)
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
        return clause_text(f"checks {number}", goals, f"checking {entry.number}" if ordered else "")

    def _section(self, entry: Entry) -> Section:
        source_name = comment_text(entry.symbol.name)
        judgement = self.judgement(entry.number, entry, entry.classifier, entry.body)
        if entry.is_unfolded:
            return Section(entry, f"% The definition {source_name} is unfolded.\n", "", "", judgement)
        name = self.encoding.names.of[entry.constant]
        comment = "" if name == entry.symbol.name else f"% In the source: {source_name}\n"
        try:
            declarations = self.encoding.declarations(entry)
            return Section(entry, comment, declarations, self.encoding.clauses(entry), judgement)
        except LimitExceeded as limit:
            raise Refusal("translate-limit", entry.symbol, str(limit)) from None

    def rules(self, sections: list[Section], declared: bool = True) -> str:
        """The clauses of some constants; if `declared`, with the declarations, those for `checks` too."""
        pieces: list[str] = []
        if declared:
            pieces.append(self._common_declarations())
        pieces.append(self.encoding.common_clauses())
        pieces.append(_ORDER_CLAUSES if self._first_lemma else "")
        for section in sections:
            text = (section.declarations if declared else "") + section.clauses
            pieces.append(section.comment + text if text or section.entry.is_unfolded else "")
        return "\n".join([piece for piece in pieces if piece])

    def module(self, name: str, declared: bool = True) -> str:
        """The program. Unless `declared`, it needs `signature` beside it."""
        pieces = [self._heading("module", name), self.rules(self.sections, declared)]
        pieces.append("\n% checks N holds if the Nth constant is well formed and its body has its type.\n")
        for section in self.sections:
            pieces.append(f"\n% Of {comment_text(section.entry.symbol.name)}\n")
            pieces.append(section.judgement)
        pieces.append(
            f"\nchecks_from {len(self.sections) + 1} :- !.\n"
            "checks_from N :- checks N, !, M is N + 1, checks_from M.\n\nmain :- checks_from 1.\n"
        )
        return "".join(pieces)

    def signature(self, name: str) -> str:
        pieces = [self._heading("sig", name), self._common_declarations(), "\n"]
        pieces += [each.comment + each.declarations for each in self.sections if each.declarations]
        return "".join(pieces)

    def teyjus_files(self, name: str) -> dict[str, str]:
        return {f"{name}.mod": self.module(name, declared=False), f"{name}.sig": self.signature(name)}

    def _common_declarations(self) -> str:
        order = _ORDER_DECLARATIONS if self._first_lemma else ""
        return self.encoding.common_declarations() + _MAIN_DECLARATIONS + order

    def _heading(self, keyword: str, name: str) -> str:
        comment = (
            f"% An LF signature, translated by lfkit at the level {self.level}.\n"
            "% main holds if every declaration and definition in it checks.\n\n"
        )
        return comment + self.encoding.dialect.heading(keyword, name)

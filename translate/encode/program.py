"""A whole translated program: the clauses of a signature, its judgements, and `main`."""

from __future__ import annotations

from typing import Final, final

from lf.kernel.terms import Head, Lam, LimitExceeded, Pi, Term
from translate.encode.commentary import Passage, passages
from translate.encode.compact import CompactEncoding
from translate.encode.definitions import Entry, Refusal, Unfolded
from translate.encode.dialects import DIALECTS, Dialect
from translate.encode.listing import Listing, Part
from translate.encode.names import Names, comment_text
from translate.encode.raw import RawEncoding
from translate.encode.style import FOR_ENGINES, Style
from translate.encode.typed import TypedEncoding
from translate.encode.unfolding import Unfolding, defined_family, family_body

LEVELS: Final = ("raw", "typed", "compact")
MAX_DEPTH: Final = 240_000  # within what our engine reads
_DEPTH_OF_BINDER: Final = 4  # `pi`, its λ, `=>` and a comma

ORDER: Final = Part(
    "% While a goal that stands before constant M runs, only the constants before M can be used.\n",
    "type checking int -> o.\ntype usable int -> o.\n",
    "usable N :- checking M, !, N < M.\nusable _.\n",
)
CHECKS: Final = Part("", "type checks int -> o.\ntype checks_from int -> o.\ntype main o.\n", "")


def encoding_for(signature: Unfolded, level: str, dialect: Dialect, style: Style) -> RawEncoding:
    if level == "raw":
        return RawEncoding(signature, dialect, style)
    if level == "typed":
        return TypedEncoding(signature, dialect, style)
    return CompactEncoding(signature, dialect, style)


def own_part(part: Part, names: Names) -> Part:
    """A fixed part, with the names that it has in one program."""
    return Part(part.comment, names.in_own_text(part.declarations), names.in_own_text(part.clauses))


def main_over(count: int) -> Part:
    """`main` holds if `checks N` does for each N from 1 to the count."""
    loop = "checks_from N :- checks N, !, M is N + 1, checks_from M.\n"
    return Part("", "", f"checks_from {count + 1} :- !.\n{loop}\nmain :- checks_from 1.\n")


def source_comments(signature: Unfolded, encoding: RawEncoding) -> list[Passage]:
    """One for each entry. The default output was released as ASCII."""
    if not encoding.style.is_for_people:
        return [Passage(_name_comment(entry, encoding)) for entry in signature.entries]
    found = passages(signature.all_symbols, not encoding.style.is_reusable)
    return [found[entry.symbol] for entry in signature.entries]


def _name_comment(entry: Entry, encoding: RawEncoding) -> str:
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


def require_shallow(classifier: Term, body: Term | None) -> None:
    if max(_depth(classifier), 0 if body is None else _depth(body)) > MAX_DEPTH:
        raise LimitExceeded(f"its goal would be nested more than {MAX_DEPTH:,} deep")


@final
class Section:
    """What one constant adds to the program. `closing` is a comment, `judgement` its `checks`."""

    def __init__(self, entry: Entry, part: Part, closing: str, judgement: str) -> None:
        self.entry = entry
        self.comment, self.declarations, self.clauses, self.general_head = part
        self.closing = closing
        self.judgement = judgement


@final
class Translation:
    """A signature at one level, in one dialect. May raise Refusal."""

    def __init__(
        self, signature: Unfolded, level: str, dialect: Dialect | str, style: Style = FOR_ENGINES
    ) -> None:
        self.level = level
        self.encoding = encoding_for(
            signature, level, DIALECTS[dialect] if isinstance(dialect, str) else dialect, style
        )
        self._style = style
        self._names = self.encoding.names
        self._is_ordered = not style.is_library and any(each.is_lemma for each in signature.entries)
        named = [each for each in signature.entries if not each.is_unfolded]
        declared: set[Head] = {each.constant for each in named}
        self._unfolding = Unfolding(signature, self.encoding, declared)
        self._defined_families: dict[Head, str] = {}
        self.sections: list[Section] = []
        for entry, passage in zip(signature.entries, source_comments(signature, self.encoding), strict=True):
            try:
                self.sections.append(self._section(entry, passage))
            except LimitExceeded as limit:
                raise Refusal("translate-limit", entry.symbol, str(limit)) from None
        constructors = [each for each in named if level == "raw" or not each.constant.is_family]
        self._unfolding_parts = self._unfolding.parts(constructors) + self._unfolding.entry_points()

    def judgement(self, number: int, entry: Entry, classifier: Term, body: Term | None) -> str:
        """The clause for `checks number`, which sees the lemmas before `entry`."""
        try:
            require_shallow(classifier, body)
            goals = self.encoding.judgement(classifier, body)
        except LimitExceeded as limit:
            raise Refusal("translate-limit", entry.symbol, str(limit)) from None
        order = (
            f"{self._names.own('checking')} {entry.number}" if self._is_ordered and body is not None else ""
        )
        return self.encoding.text(f"{self._names.own('checks')} {number}", goals, order)

    def _section(self, entry: Entry, passage: Passage) -> Section:
        if not self._style.is_library:
            judgement = self.judgement(entry.number, entry, entry.classifier, entry.body)
            return Section(entry, self._part(entry, passage.above), passage.below, judgement)
        require_shallow(entry.classifier, entry.body if entry.is_unfolded else None)
        return Section(entry, self._part(entry, passage.above), passage.below, "")

    def _part(self, entry: Entry, comment: str) -> Part:
        encoding = self.encoding
        if not entry.is_unfolded:
            declarations, clauses = encoding.declarations(entry), encoding.clauses(entry)
            return Part(comment, declarations, clauses, encoding.general_head(entry) if clauses else "")
        if not self._style.is_for_people or entry.symbol.name == "_":
            return Part(comment, "", "")
        if not entry.constant.is_family:
            return self._unfolding.define(entry, comment)
        name = self._defined_families[entry.constant] = self._names.derived("is_", entry.constant)
        types = [encoding.simple_type(family_body(entry)), *encoding.index_types(entry)]
        clause = defined_family(
            entry, encoding, lambda term, indices: " ".join([name, term, *indices]), encoding.typing_goals
        )
        return Part(comment, encoding.predicate_type(name, types), clause)

    def goal(self, type_: Term, proof_name: str) -> tuple[str, list[str]]:
        """The goal that a variable has a closed, unfolded type; and the variable. May raise LimitExceeded."""
        require_shallow(type_, None)
        encoding = self.encoding
        encoding.speller.equations_made = 0
        proof = encoding.variables.fresh(proof_name, True)
        goals = encoding.typing_goals(proof, type_, [])
        encoding.variables.release(0)
        return encoding.formatter.query(goals), [proof.name]

    def name_of(self, entry: Entry) -> str:
        return self._defined_families.get(entry.constant) or self._names.of[entry.constant]

    def rules(self, sections: list[Section]) -> Listing:
        """The declarations and clauses of some constants, with `checks` declared unless this is a library."""
        encoding = self.encoding
        parts = [Part("", encoding.common_declarations(), encoding.common_clauses())]
        summary = f"% An LF signature, translated by lfkit at the level {self.level}.\n"
        if self._style.is_library:
            summary += "% It is a library of clauses that say which terms have which types.\n"
        else:
            summary += "% main holds if every declaration and definition in it checks.\n"
            parts += [own_part(each, self._names) for each in [CHECKS] + [ORDER] * self._is_ordered]
        for each in sections:
            parts.append(Part(each.comment, each.declarations, each.clauses, each.general_head))
            parts += [Part(each.closing, "", "")] if each.closing else []
        return Listing(encoding.dialect, summary, parts)

    def listing(self) -> Listing:
        rules = self.rules(self.sections).extended(self._unfolding_parts)
        if self._style.is_library:
            return rules
        checks = self._names.own("checks")
        comment = f"% {checks} N holds if the Nth constant is well formed and its body has its type.\n"
        parts = [Part(comment, "", "")]
        for each in self.sections:
            parts.append(
                Part(f"% Of {comment_text(each.entry.symbol.name)}\n", "", each.judgement, checks + " _")
            )
        return rules.extended([*parts, own_part(main_over(len(self.sections)), self._names)])

    def module(self, name: str) -> str:
        return self.listing().text(name)

"""What a rejected statement leaves missing, so that what rests on it is passed over and not blamed too."""

from __future__ import annotations

from typing import Final, final

from lf.kernel.substitution import Rewriter
from lf.meta.subordination import Reason, edges_of
from lf.syntax import statements as s
from lf.syntax.keywords import Purpose, purpose_of
from lf.syntax.outline import Token, abridged_tokens, declaring, split_directive, statement_tokens
from lf.syntax.parser import Parser
from lf.syntax.scanner import FIRST_KEYWORD
from lf.syntax.scope import Failed, Place, Scope, Symbol, UsesFailed
from lf.syntax.source import SourceError
from lf.syntax.tree import Application, Name, Node, conclusion

NO_FULL_STOP: Final = "a full stop is missing"


@final
class Recovery:
    def __init__(self, scope: Scope) -> None:
        self._scope = scope
        self._missing: dict[str, None] = {}  # the undeclared names that have been blamed
        self._incomplete: list[Symbol] = []  # the families that search may find to lack a clause

    def full_stop_missing(self, error: SourceError, place: Place) -> SourceError | None:
        """If the error comes of reading on from a whole statement, into a directive or a declaration."""
        if error.code == "limit":
            return None
        text = place.source.text
        tokens = statement_tokens(text, place.start, place.end)
        starts = [number for number in declaring(tokens, text) if text[tokens[number].start - 1] == "\n"]
        starts += [number for number, token in enumerate(tokens) if token.kind >= FIRST_KEYWORD]
        number = min([each for each in starts if each > 1], default=0)
        if not number:
            return None
        last, following = tokens[number - 1], tokens[number]
        if error.end <= following.start and not last.word.endswith((";", ",")):
            return None
        try:
            Parser(text[place.start : last.end] + " .", self._scope.fixities).statement()
        except SourceError:
            return None
        message = f"{NO_FULL_STOP} after `{last.word}`"
        message += f"\nWithout one, `{following.word}` is read as part of this statement."
        if last.word.endswith((";", ",")):
            message += f" A `{last.word[-1]}` is part of a name, and ends nothing."
        return SourceError("unexpected-token", message, last.start, last.end)

    def is_news(self, error: SourceError, place: Place) -> bool:
        """False for another use of an undeclared name."""
        text = place.source.text
        if error.code == "undeclared":
            if text[error.start : error.end] in self._missing:
                return False
            self._scope.journal.before_setting(self._missing, text[error.start : error.end])
            self._missing[text[error.start : error.end]] = None
        return True

    def abandon(self, place: Place, statement: s.Statement | None) -> list[Symbol]:
        """Mark the names that it set out to declare as Failed. The result is the families that it names."""
        tokens = abridged_tokens(place.source.text, place.start, place.end)
        families = self._families_in(tokens)
        declared = declaring(tokens, place.source.text)
        self._scope.journal.before_appending(self._incomplete)
        if isinstance(statement, s.FixityDirective):  # later text is written in this notation all the same
            self._scope.read_as_operator(statement.name.text, statement.fixity)
        if isinstance(statement, s.Declaration) and len(declared) <= 1:
            if statement.definition is None or statement.keyword == "%clause":
                head = statement.classifier and head_family(self._scope, statement.classifier)
                self._incomplete += families if head is None else [head]
        elif declared or purpose_of(split_directive(tokens)[0]) in (Purpose.DECLARATION, Purpose.PROGRAM):
            if not isinstance(statement, s.Solve | s.BlockDirective | s.Theorem):
                self._incomplete += families
        for number in declared:
            self._scope.bind(tokens[number].word, Failed())
        return families

    def incomplete_families(self) -> list[Symbol]:
        return list(self._incomplete)

    def require_whole_program(self, place: Place) -> None:
        """A search that may lack a rejected clause can only fail, or loop, through no fault of its own."""
        if self._incomplete:
            families = self._families_in(abridged_tokens(place.source.text, place.start, place.end))
            if called_families(self._scope, families).intersection(self._incomplete):
                raise UsesFailed

    def _families_in(self, tokens: list[Token]) -> list[Symbol]:
        meanings = [self._scope.meaning(token.word) for token in tokens]
        return [each.family for each in meanings if isinstance(each, Symbol) and each.is_family]


def head_family(scope: Scope, type_: Node) -> Symbol | None:
    """The declared family in which a type ends as it is written."""
    head = conclusion(type_)
    if isinstance(head, Application):
        head = head.function
    meaning = scope.meaning(head.text) if isinstance(head, Name) else None
    return meaning.family if isinstance(meaning, Symbol) and meaning.is_family else None


def called_families(scope: Scope, families: list[Symbol]) -> set[Symbol]:
    """Those whose clauses a search for one of these can try."""
    called = set(families)
    pending = list(called)
    while pending:
        for clause in pending.pop().clauses:
            type_ = clause.constant.classifier
            for edge in edges_of(scope, Rewriter(), type_, clause.implicit, clause.family):
                if edge.reason is not Reason.ARGUMENT and edge.lower not in called:
                    called.add(edge.lower)
                    pending.append(edge.lower)
    return called

"""What earlier runs established, statement by statement.

A fingerprint is a hash of a statement's text and of the fingerprint and fixity of each name in it, so it
changes with anything that the statement's reconstruction reads. A declaration whose fingerprint is on
record is not reconstructed unless its terms are needed; if they are, the kernel checks them again.
"""

from __future__ import annotations

from typing import Final, TypeAlias, final

from lf.kernel.constants import Constant
from lf.kernel.terms import App, Lam, Pi, Term
from lf.syntax import scanner
from lf.syntax.operators import BUILT_IN
from lf.syntax.scanner import Scanner
from lf.syntax.scope import Meaning, Scope
from lf.syntax.source import SourceError
from lf.syntax.statements import Fixity

try:
    from _blake2 import blake2b  # hashlib would also load OpenSSL, at every start
except ImportError:
    from hashlib import blake2b

# The number of implicit arguments, whether it is a family, whether it is defined, its family's
# fingerprint, and its subordination edges as one text, if they have been worked out.
Record: TypeAlias = tuple[int, bool, bool, str, str | None]

_DECLARATION_KEYWORDS: Final = ("%abbrev", "%clause")


def checksum(data: bytes) -> str:
    return blake2b(data, digest_size=16).hexdigest()


def digest(parts: list[str]) -> str:
    return checksum("\0".join(parts).encode("utf-8", "surrogatepass"))


@final
class Memo:
    """`records` and `passed` are from earlier runs; `new_records` and `new_passed` hold all of this one's."""

    def __init__(self, records: dict[str, Record], passed: set[str]) -> None:
        self.records = records
        self.passed = passed
        self.new_records: dict[str, Record] = {}
        self.new_passed: set[str] = set()


@final
class Outline:
    """A statement as the scanner alone sees it. `name` is empty unless it may be a declaration."""

    def __init__(self, start: int) -> None:
        self.start = start
        self.end = start
        self.keyword = ""
        self.name = ""
        self.names: dict[str, Meaning] = {}
        self.fixities = BUILT_IN
        self.fingerprint = ""


@final
class Fingerprinter:
    def __init__(self, scope: Scope) -> None:
        self.history = ""  # covers every statement so far
        self.domains = ""  # covers those that decide which words are literals
        self._scope = scope
        self._repeats: dict[str, int] = {}

    def outline(self, text: str, position: int) -> Outline | None:
        """The statement that comes next, if the scanner finds a whole one."""
        tokens = Scanner(text, position)
        scope = self._scope
        parts = [self.domains]
        try:
            kind = tokens.advance()
            outline = Outline(tokens.start)
            if kind >= scanner.FIRST_KEYWORD:
                outline.keyword = tokens.word
                kind = tokens.advance()
            if kind == scanner.ID or kind == scanner.UNDERSCORE:
                if not outline.keyword or outline.keyword in _DECLARATION_KEYWORDS:
                    outline.name = tokens.word
                    kind = tokens.advance()
            names = outline.names
            while kind != scanner.DOT:
                if kind == scanner.END:
                    return None
                if kind == scanner.ID and tokens.word not in names:
                    self._read(tokens.word, scope.names.get(tokens.word), outline, parts)
                kind = tokens.advance()
        except SourceError:
            return None
        if tokens.touches_identifiers():
            return None
        outline.end = tokens.end
        parts.append(text[outline.start : outline.end])
        outline.fingerprint = self.distinct(digest(parts))
        self.history = digest([self.history, outline.fingerprint])
        return outline

    def _read(self, word: str, meaning: Meaning | None, outline: Outline, parts: list[str]) -> None:
        if meaning is not None:
            outline.names[word] = meaning
            parts.append(word)
            parts.append(meaning.fingerprint)
        fixity: Fixity | None = self._scope.fixities.get(word)
        if fixity is not None:
            outline.fixities = {**outline.fixities, word: fixity}
            parts.append(f"{word} {fixity}")

    def distinct(self, fingerprint: str) -> str:
        """Two declarations with the same text declare different constants."""
        repeats = self._repeats.get(fingerprint, 0)
        self._repeats[fingerprint] = repeats + 1
        return digest([fingerprint, str(repeats)]) if repeats else fingerprint

    def of_constant(self, constant: Constant, implicit: int) -> str:
        """For a constant that its text does not determine, such as one that search found."""
        seen: dict[Term, str] = {}
        body = "" if constant.definition is None else self._of_term(constant.definition, seen)
        parts = [self.domains, constant.name, str(implicit), self._of_term(constant.classifier, seen), body]
        return self.distinct(digest(parts))

    def _of_term(self, term: Term, seen: dict[Term, str]) -> str:
        result = seen.get(term)
        if result is None:
            if isinstance(term, Lam):
                parts = ["[]", self._of_term(term.body, seen)]
            elif isinstance(term, Pi):
                parts = [
                    f"{{{term.binds}}}",
                    self._of_term(term.domain, seen),
                    self._of_term(term.body, seen),
                ]
            else:
                parts = [self._of_head(term) if isinstance(term, App) else f"({term.index})"]
                parts += [self._of_term(arg, seen) for arg in term.args]
            result = seen[term] = digest(parts)
        return result

    def _of_head(self, term: App) -> str:
        head = term.head
        symbol = self._scope.by_constant.get(head) if isinstance(head, Constant) else None
        return ":" + head.name if symbol is None else symbol.fingerprint

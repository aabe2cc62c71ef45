"""The scanner: text to the tokens of twelf.lark."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from lf.syntax.keywords import KEYWORDS
from lf.syntax.source import SourceError
from lf.syntax.spelling import did_you_mean

# A token's kind is its place in this list.
TERMINALS: Final = (
    "$END ID DOT COLON LPAREN RPAREN LBRACKET RBRACKET LBRACE RBRACE STRING TYPE ARROW BACKARROW EQUAL "
    "UNDERSCORE ABBREV BLOCK CLAUSE DEFINE FAMILIES FIXITY FQUERY GROUPED MODES NAME ORDERED PROVE QUERY "
    "REDUCES SOLVE THEOREM TRUSTME WORLDS MODULE"
).split()
END: Final = 0
ID: Final = 1
DOT: Final = 2
COLON: Final = 3
LPAREN: Final = 4
RPAREN: Final = 5
LBRACKET: Final = 6
RBRACKET: Final = 7
LBRACE: Final = 8
RBRACE: Final = 9
STRING: Final = 10
TYPE: Final = 11
ARROW: Final = 12
BACKARROW: Final = 13
EQUAL: Final = 14
UNDERSCORE: Final = 15
FIRST_KEYWORD: Final = 16
MODULE: Final = 34

_RESERVED: Final = {"type": TYPE, "->": ARROW, "<-": BACKARROW, "=": EQUAL, "_": UNDERSCORE}
_MAY_BE_RESERVED: Final = bytes([any(word[0] == chr(code) for word in _RESERVED) for code in range(128)])
_KEYWORDS: Final = {word: TERMINALS.index(keyword.terminal) for word, keyword in KEYWORDS.items()}

# The class of an ASCII character is the kind of the token that it starts, or one of these.
_SPACE: Final = 100
_PERCENT: Final = 101
_ILLEGAL: Final = 102


def _class_of(char: str) -> int:
    if char in " \t\n\r\f\v":
        return _SPACE
    if char in '.:()[]{}"':
        return DOT + '.:()[]{}"'.index(char)
    return _PERCENT if char == "%" else ID if char.isprintable() else _ILLEGAL


_CLASSES: Final = bytes([_class_of(chr(code)) for code in range(128)])


def _class_at(text: str, position: int) -> int:
    if position >= len(text):
        return END
    code = ord(text[position])
    return _CLASSES[code] if code < 128 else ID


def _is_documentation(text: str, percent: int) -> bool:
    """Twelf's module branch has comments between `%*` and `*%`."""
    return text.startswith("*", percent + 1) and text.find("*%", percent + 2) >= 0


def _end_of_qualified(text: str, start: int, end: int) -> int:
    """Given its first word."""
    if text[start:end] not in _RESERVED:
        while _class_at(text, end) == ID or (_class_at(text, end) == DOT and _class_at(text, end + 1) == ID):
            end += 1
    return end


@final
class Scanner:
    """`advance` returns the kind of the next token, and leaves its span and its word in the fields.

    After an error the scanner stands past the offending text, so that scanning can go on.
    """

    def __init__(self, text: str, position: int = 0) -> None:
        self.text = text
        self.start = position
        self.end = position
        self.word = ""
        # Where a `%.` within a comment ended the text, which its author may not have meant; or -1.
        self.ended_in_comment = -1
        self._reports = True

    def advance(self) -> int:
        text = self.text
        position: i64 = self.end
        length: i64 = len(text)
        kind: i64 = END
        code: i64 = 0
        while position < length:
            code = ord(text[position])
            if code == 32:
                position += 1
                continue
            kind = _CLASSES[code] if code < 128 else ID
            if kind == _SPACE:
                position += 1
            elif kind == _PERCENT and (
                _class_at(text, position + 1) != ID or _is_documentation(text, position)
            ):
                position = self.skip_comment(position)
                text = self.text
                length = len(text)
            else:
                break
            kind = END
        self.start = position
        if kind == ID or kind == _PERCENT:
            end = position + 1
            while end < length and ((code := ord(text[end])) >= 128 or _CLASSES[code] == ID):
                end += 1
            if code == 46 and kind == ID and _class_at(text, end + 1) == ID:
                end = _end_of_qualified(text, position, end)
            self.end = end
            self.word = word = text[position:end]
            if kind == _PERCENT:
                return self._keyword(word)
            return _RESERVED.get(word, ID) if _MAY_BE_RESERVED[ord(text[position]) & 127] else ID
        self.end = position if kind == END else position + 1
        if kind == COLON:
            self.word = ":"
        elif kind == STRING:
            self._finish_string()
        elif kind == _ILLEGAL:
            raise self._error("illegal-character", f"the control character {text[position]!r} is not allowed")
        return kind

    def advance_past_errors(self) -> int:
        """As `advance`, in text that is known to be faulty."""
        self._reports = False
        while True:
            try:
                kind = self.advance()
            except SourceError:
                continue
            self._reports = True
            return kind

    def _keyword(self, word: str) -> int:
        kind = _KEYWORDS.get(word)
        if kind is None:
            advice = did_you_mean(word, list(_KEYWORDS)) if self._reports else ""
            advice = advice or "\nA comment needs a space after its `%`."
            raise self._error("unknown-directive", f"unknown directive `{word}`{advice}")
        return kind

    def _finish_string(self) -> None:
        text = self.text
        while self.end < len(text) and text[self.end] != "\n":
            self.end += 1
            if text[self.end - 1] == '"':
                self.word = text[self.start : self.end]
                return
        self.end = self.start + 1
        raise self._error("unclosed-string", "this string is not closed on its line")

    def skip_comment(self, start: int) -> int:
        text = self.text
        following = text[start + 1 : start + 2]
        if following == ".":
            self.text = text[:start]
            return start
        if _is_documentation(text, start):
            return text.index("*%", start + 2) + 2
        if following == "{":
            return self._skip_delimited(start)
        if following and following not in "% \t\n\r\f\v":
            self.start, self.end = start, start + 1
            raise self._error("unknown-directive", "a comment needs a space after its `%`")
        end = text.find("\n", start)
        end = len(text) if end < 0 else end
        stop = text.find("%.", start, end)
        if stop < 0:
            return end
        if text[end:].strip():
            self.ended_in_comment = stop
        self.text = text[:start]
        return start

    def _skip_delimited(self, start: int) -> int:
        text = self.text
        depth = 1
        position = start + 2
        while depth:
            percent = text.find("%", position)
            following = text[percent + 1 : percent + 2]
            if percent > position and text[percent - 1] == "}":
                depth -= 1
                position = percent + 1
            elif percent < 0 or following == ".":
                self.start, self.end = start, start + 2
                self.text = text[: start + 2]
                where = "the end of the file" if percent < 0 else "a `%.`, which ends the file"
                raise self._error("unclosed-comment", f"this comment has no `}}%` before {where}")
            else:
                depth += following == "{"
                position = percent + 1 + (following == "{")
        return position

    def _error(self, code: str, message: str) -> SourceError:
        return SourceError(code, message, self.start, self.end)

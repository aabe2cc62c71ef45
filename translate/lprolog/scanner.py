"""The tokens of lprolog.lark, one at a time."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from lf.syntax.source import SourceError

# A token's kind is its position in TERMINALS.
TERMINALS: Final = (
    "$END NAME OPERATOR COMMA INTEGER REAL STRING DOT COLON BACKSLASH BAR LPAR RPAR LSQB RSQB ARROW "
    "HEADER INCLUDE DECLARE QUALIFY FIXITY TYPEABBREV"
).split()
END: Final = 0
NAME: Final = 1
OPERATOR: Final = 2
COMMA: Final = 3
INTEGER: Final = 4
REAL: Final = 5
STRING: Final = 6
DOT: Final = 7
COLON: Final = 8
BACKSLASH: Final = 9
BAR: Final = 10
LPAR: Final = 11
RPAR: Final = 12
LSQB: Final = 13
RSQB: Final = 14
ARROW: Final = 15

KEYWORDS: Final = {
    word: TERMINALS.index(terminal)
    for terminal, words in (
        ("HEADER", "module sig"),
        ("INCLUDE", "accumulate accum_sig use_sig import"),
        ("DECLARE", "kind type"),
        ("QUALIFY", "local localkind closed exportdef useonly"),
        ("FIXITY", "infix infixl infixr prefix prefixr postfix postfixl"),
        ("TYPEABBREV", "typeabbrev"),
    )
    for word in words.split()
}
_OPERATORS: Final = frozenset("=> =< >= = < > + - * / & ~ !".split())
_SIGNS: Final = "+-*/^<>=`'?@#$&!~"
_PUNCTUATION: Final = {",": COMMA, ";": OPERATOR, "\\": BACKSLASH, "|": BAR, "[": LSQB, "]": RSQB}
_ESCAPES: Final = {
    "a": "\a", "b": "\b", "t": "\t", "n": "\n", "v": "\v", "f": "\f", "r": "\r", "e": "\x1b", "d": "\x7f",
    "\\": "\\", '"': '"',
}  # fmt: skip
_BLANKS: Final = " \t\n\f\v"


def _is_digit(char: i64) -> bool:
    return 48 <= char <= 57


def _in_name(char: i64) -> bool:
    if char >= 94:  # ^ _ ` a-z ~
        return char <= 122 or char == 126
    if char >= 60:  # < = > ? @ A-Z
        return char <= 90
    if char >= 47:  # / 0-9
        return char <= 57
    return char == 45 or char == 39 or char == 42 or char == 43 or char == 33 or char in (35, 36, 38)


@final
class Scanner:
    """`advance` finds the token after `end`, and sets `start` and `end` to it."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.length: i64 = len(text)
        self.start: i64 = 0
        self.end: i64 = 0
        self.string = ""  # the value of the latest STRING

    def _at(self, position: i64) -> i64:
        if position < self.length:
            return ord(self.text[position])
        return 0

    def spelling(self) -> str:
        return self.text[self.start : self.end]

    def advance(self) -> i64:
        text = self.text
        position = self.end
        while True:
            if position >= self.length:
                self.start = self.end = self.length
                return END
            char: i64 = ord(text[position])
            if char == 32 or 9 <= char <= 12:
                position += 1
            elif char == 37:
                position = text.find("\n", position)
                if position < 0:
                    position = self.length
            elif char == 47 and self._at(position + 1) == 42:
                position = self._after_comment(position)
            else:
                break
        self.start = position
        position += 1
        self.end = position
        if char == 40:
            return LPAR
        if char == 41:
            return RPAR
        if _is_digit(char) or (char == 46 and _is_digit(self._at(position))):
            return self._number()
        if _in_name(char):
            while position < self.length and _in_name(ord(text[position])):
                position += 1
            self.end = position
            if position - self.start > 2 or 65 <= char <= 122:
                return NAME
            spelling = self.spelling()
            return ARROW if spelling == "->" else OPERATOR if spelling in _OPERATORS else NAME
        if char == 46:
            return DOT
        if char == 58:
            if self._at(position) != 45 and self._at(position) != 58:
                return COLON
            self.end += 1
            return OPERATOR
        if char == 34:
            return self._string()
        kind = _PUNCTUATION.get(text[self.start])
        if kind is None:
            raise SourceError("lp-character", _describe(text[self.start]), self.start, self.end)
        return kind

    def _number(self) -> i64:
        position = self.start
        while _is_digit(self._at(position)):
            position += 1
        self.end = position
        if self._at(position) != 46 or not _is_digit(self._at(position + 1)):
            return INTEGER
        position += 1
        while _is_digit(self._at(position)):
            position += 1
        self.end = position
        return REAL

    def _after_comment(self, start: i64) -> i64:
        depth = 1
        position = start + 2
        while depth > 0:
            if position >= self.length:
                raise SourceError("lp-syntax", "this comment is never closed", start, start + 2)
            char = self._at(position)
            position += 1
            if char == 42 and self._at(position) == 47:
                depth -= 1
                position += 1
            elif char == 47 and self._at(position) == 42:
                depth += 1
                position += 1
        return position

    def _string(self) -> i64:
        text = self.text
        pieces: list[str] = []
        while True:
            if self.end >= self.length or text[self.end] == "\n":
                raise SourceError("lp-syntax", "this string is not closed on its line", self.start, self.end)
            char = text[self.end]
            self.end += 1
            if char == "\\":
                char = self._escape()
            elif char == '"':
                if self._at(self.end) != 34:
                    self.string = "".join(pieces)
                    return STRING
                self.end += 1
            elif 0xD800 <= ord(char) <= 0xDFFF:
                raise SourceError("lp-character", _describe(char), self.end - 1, self.end)
            pieces.append(char)

    def _escape(self) -> str:
        start = self.end
        char = self.text[start : start + 1]
        self.end += 1
        if char in _ESCAPES:
            return _ESCAPES[char]
        if char == "^" and 64 <= self._at(self.end) <= 122:
            self.end += 1
            return chr(self._at(start + 1) & 31)
        if char == "x" and self._skip("0123456789abcdefABCDEF", 2):
            return chr(int(self.text[start + 1 : self.end], 16))
        if char and char in "01234567":
            self._skip("01234567", 2)
            return chr(int(self.text[start : self.end], 8))
        if char and char in _BLANKS + "c":  # a gap, which ends with a backslash unless it began `\c`
            self._skip(_BLANKS, self.length)
            if char == "c" or self._skip("\\", 1):
                return ""
        raise SourceError(
            "lp-syntax", "this is not an escape sequence", start - 1, min(self.end, self.length)
        )

    def _skip(self, chars: str, most: i64) -> bool:
        start = self.end
        while self.end < self.length and self.end - start < most and self.text[self.end] in chars:
            self.end += 1
        return self.end > start


def _describe(char: str) -> str:
    from unicodedata import category, name

    point = ord(char)
    if 0xDC80 <= point <= 0xDCFF:
        return f"byte 0x{point - 0xDC00:02x} is not UTF-8; outside comments, save the file as UTF-8"
    called = f"U+{point:04X} ({name(char, 'an unnamed character').lower()})"
    if category(char) in ("Zs", "Zl", "Zp", "Cf"):
        return f"{called} looks like a space or like nothing; replace it with a plain space"
    if category(char) in ("Pi", "Pf"):
        return f"{called} is a curly quote; write a straight ' or \""
    if point < 128:
        return f"{called} cannot be used outside a string or a comment"
    return f"{called} cannot be used here: names are made of ASCII letters, digits and _{_SIGNS}"

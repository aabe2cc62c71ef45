"""What formatting must keep, found without the scanner; and other white space for the same tokens."""

import re

_WORD = r'[^\x00- \x7f:.()\[\]{}%"]+'
_NAME = rf"(?!(?:type|->|<-|=|_)\.){_WORD}(?:\.{_WORD})+|%?{_WORD}"
_PIECE = re.compile(rf'%\{{|%(?:[ \t\f\v%][^\n]*)?(?=\n|\Z)|"[^"\n]*"|{_NAME}|[^ \t\n\f\v]')
_NESTING = re.compile(r"%\{|\}%")


def pieces(text):
    """The tokens and the comments, in order. A `%.` and all that follows it are one piece."""
    text, stop, rest = text.partition("%.")
    found, position = [], 0
    while match := _PIECE.search(text, position):
        position, depth = match.end(), int(match[0] == "%{")
        while depth:
            mark = _NESTING.search(text, position)
            position, depth = (mark.end(), depth + (1 if mark[0] == "%{" else -1)) if mark else (len(text), 0)
        found.append(text[match.start() : position].rstrip("\n"))
    return [*found, stop + rest.rstrip("\n")] if stop else found


def respaced(text, chance, comments=0.0):
    """The same tokens with white space by chance, and new comments after that share of them."""
    spaces = [" "] * 12 + ["   ", "\t", "\n", "\n", "\n    ", "\n\n"]
    remarks = [" % why\n", "\n% aside\n", "\n   %% note\n ", " %{ in }% ", "\n%{ if }% ", " %{ a\n b }% "]
    parts = []
    for piece in pieces(text):
        ends_line = piece.startswith(("% ", "%%", "%\t")) or piece == "%"
        parts += [piece, "\n" * ends_line, chance.choice(remarks if chance.random() < comments else spaces)]
    return "".join(parts)

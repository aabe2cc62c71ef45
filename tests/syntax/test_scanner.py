"""What the grammar leaves to the scanner. tests/fuzz holds the rest of it to Lark's own lexer."""

import pytest

from lf.syntax.scanner import Scanner
from lf.syntax.source import SourceError


def words(text):
    tokens, found = Scanner(text), []
    while tokens.advance():
        found.append(text[tokens.start : tokens.end])
    return found


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a %{ b %{ c }% d }% e", "a e"),
        ("a%{}%b", "a b"),
        ("a %{%}% b", "a b"),
        ("a %{ }%{ b", "a { b"),
        ("a %% b\nc %\nd %", "a c d"),
        ("a %. b (", "a"),
        ("a % b %. c\nd", "a"),
        ('x:a->b"%.".λ', 'x : a->b "%." . λ'),
    ],
)
def test_comments_and_the_end_marker(text, expected):
    assert " ".join(words(text)) == expected


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("%{ %{ }%", "unclosed-comment"),
        ("%{ %. }%", "unclosed-comment"),
        ('"a\n"', "unclosed-string"),
        ("%modes", "unknown-directive"),
        ("%(", "unknown-directive"),
        ("\a", "illegal-character"),
    ],
)
def test_faults(text, code):
    with pytest.raises(SourceError) as raised:
        words(text)
    assert (raised.value.code, raised.value.start) == (code, 0)

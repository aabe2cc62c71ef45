"""The pretty-printing algebra."""

import random

import pytest

from lf.layout.documents import HARD_LINE, LINE, SOFT_LINE, align, concat, fill, group, join, nest, sequel
from lf.layout.rendering import flat, render


def call(head, *arguments):
    return group("(", head, nest(2, LINE, join(LINE, list(arguments))), ")")


@pytest.mark.parametrize(
    ("width", "text"),
    [
        (17, "(f (g a b) (h c))"),
        (16, "(f\n  (g a b)\n  (h c))"),
        (8, "(f\n  (g\n    a\n    b)\n  (h c))"),
    ],
)
def test_the_outer_group_breaks_first(width, text):
    assert render(call("f", call("g", "a", "b"), call("h", "c")), width) == text


def test_what_must_follow_a_group_counts_against_it():
    document = concat(group("a", LINE, "b"), concat("..", "."), LINE, "a long rest")
    assert render(document, 6) == "a b...\na long rest"
    assert render(document, 5) == "a\nb...\na long rest"


def test_a_hard_line_breaks_the_groups_around_it_and_leaves_no_spaces_behind():
    document = group("a", nest(2, SOFT_LINE, group("b", LINE, "c"), HARD_LINE, HARD_LINE, "d"))
    assert render(document, 80) == "a\n  b c\n\n  d"


def test_align_and_fill():
    document = concat("let ", align(fill(["one", "two", "three", "four"])))
    assert render(document, 14) == "let one two\n    three four"
    assert render(document, 14, column=4) == "let one\n        two\n        three\n        four"


def test_a_deep_document_needs_no_stack_and_has_text_of_linear_length():
    document = "z"
    for _ in range(20_000):
        document = call("s", document)
    text = render(document, 40)
    assert " ".join(text.split()) == flat(document) and len(text) < 30 * 20_000


def test_only_spaces_change_and_lines_fit():
    chance = random.Random(0)

    def tree(depth):
        return call("f", *[tree(depth - 1) for _ in range(chance.randint(1, 3))]) if depth else "x"

    for _ in range(100):
        document, width = tree(chance.randint(1, 5)), chance.randint(20, 60)
        text = render(document, width)
        assert " ".join(text.split()) == flat(document)
        assert max(map(len, text.splitlines())) <= width


def test_a_sequel_does_not_share_the_last_line_of_a_broken_item():
    document = group("f", nest(2, sequel("a"), sequel(call("g", "long", "longer")), sequel("b"), sequel("c")))
    assert render(document, 14) == "f a\n  (g\n    long\n    longer)\n  b c"

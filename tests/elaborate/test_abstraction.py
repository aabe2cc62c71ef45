"""Which variables become implicit parameters, in what order, and which products become arrows."""

import pytest

from lf.export.listing import listing
from lf.loading.options import Options
from lf.loading.pipeline import Pipeline
from lf.loading.stack import on_large_stack
from lf.syntax.source import Source


@pytest.fixture(scope="module")
def explicit(checkout):
    prelude = (checkout / "tests/cases/corners/prelude.elf").read_text()

    def last_declaration(text):
        loader = Pipeline(Options())
        on_large_stack(lambda: loader.load(Source("a.elf", prelude + text)))
        assert [each for each in loader.report.diagnostics if each.code != "hole"] == []
        return on_large_stack(lambda: listing(loader.scope, True))[-1]

    return last_declaration


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("c : e Y X -> v X.", "c : {Y:i} {X:i} e Y X -> v X."),
        ("c : v X <- v Y.", "c : {Y:i} {X:i} v Y -> v X."),
        ("c : d V.", "c : {x:i} {V:v x} d x V."),  # each after the variables of its type
        ("c : {y:i} v _.", "c : {x:i -> i} {y:i} v (x y)."),  # a hole may depend on what is in scope
        ("c : i -> v _.", "c : {x:i} i -> v x."),
        ("c : {y:i} v z.", "c : i -> v z."),
        ("c : v (first X Y).", "c : {X:i} v X."),
        ("c : v Y -> v (first z Y).", "c : {Y:i} v Y -> v (first z Y)."),
        ("%abbrev c : i = p X _.", "%abbrev c : {X:i} {x:i} i = [X:i] [x:i] p X x."),
    ],
)
def test_closing(explicit, text, expected):
    assert explicit(text) == expected


def test_long_telescopes_get_the_same_arrows_as_short_ones(explicit):
    binders = "".join(f"{{a{n}:i}} {{b{n}:{{u:i}} {{w:i}} e w a{n}}} {{c{n}:i}} " for n in range(50))
    arrows = "".join(f"{{a{n}:i}} (i -> ({{w:i}} e w a{n})) -> i -> " for n in range(50))
    goal = "q [y] p a0 (p y X)."
    assert explicit(f"c : {binders}{goal}") == explicit(f"c : {arrows}{goal}")

"""The style, and what holds of any text: the same tokens and comments, and no change on a second run."""

import random
import re
from pathlib import Path

import pytest
from support.spacing import pieces, respaced

from lf import format_text

_, *_PARTS = re.split(r"^=== (.*)\n", Path(__file__).with_name("styles.txt").read_text("utf-8"), flags=re.M)
STYLES = {name: text.split("---\n") for name, text in zip(_PARTS[::2], _PARTS[1::2], strict=True)}


def settled(text):
    result = format_text(text).text
    assert pieces(result) == pieces(text)
    assert format_text(result).text == result
    return result


@pytest.mark.parametrize("name", STYLES)
def test_style(name):
    before, after = STYLES[name]
    assert settled(before) == after


@pytest.mark.parametrize("comments", [0, 0.05, 0.4])
def test_any_spacing_settles(comments, checkout):
    texts = [before for before, _ in STYLES.values()]
    texts.append((checkout / "signatures/hol/fixpoints.elf").read_text("utf-8"))
    chance = random.Random(0)
    for text in texts * 3:
        settled(respaced(text, chance, comments))


def test_damaged_text_settles():
    chance = random.Random(0)
    for _ in range(600):
        text = chance.choice(list(STYLES.values()))[0]
        at = chance.randrange(len(text))
        slip = chance.choice(
            ["", "", ".", "(", ")", "{", "}", '"', "%", "%{", ":", " = ", " -> ", "\x01", "\f"]
        )
        settled(text[:at] + slip + text[at + chance.randrange(4) :])


@pytest.mark.parametrize("text", ["", "% only this\n", "a : b.\n\f\nc : d.\n", 'a : p "two  spaces".\n'])
def test_it_leaves_alone(text):
    assert not format_text(text).changed


@pytest.mark.parametrize(
    ("text", "cause"), [("(d.", "not closed"), ("d\ne : f.", "full stop"), ("d\xa0e.", "no-break space")]
)
def test_a_statement_that_is_left_is_located(text, cause):
    (note,) = format_text(f"a : b.\nc : {text}\n", "x.elf").left
    assert note.startswith("x.elf:2:5: warning:") and cause in note


@pytest.mark.parametrize("opening", ["(s ", "(f (g ", "([x] ", "({x:a} b -> "])
def test_a_deep_term_needs_no_stack_and_keeps_to_the_width(opening):
    text = "c : p " + opening * 3000 + "z" + ")" * 3000 * opening.count("(") + "."
    assert max(len(line.rstrip(").")) for line in settled(text).splitlines()) <= 100

"""How Elpi and Teyjus are driven."""

import re
from itertools import islice

import pytest
from support import engines

from translate.encode.listing import Listing, Part
from translate.engines import teyjus
from translate.engines.choice import find_engine
from translate.engines.engine import ACCEPT, REJECT, Event, Limits

# `long N L` fills the heap with a list of N cells.
DECLARED = (
    "type checks int -> o.\ntype lfkit@goal int -> o -> o.\n"
    "type long int -> list int -> o.\ntype say int -> o.\n"
)
PROGRAM = """
long 0 nil :- !.
long N (N :: L) :- M is N - 1, long M L.
checks 1.
checks 2 :- long 200000 L, L = (_ :: _).
lfkit@goal 0 (say 1).
lfkit@goal 0 (say 2) :- checks 2.
"""


@pytest.fixture(params=engines.ENGINES[1:])
def engine(request, monkeypatch):
    command = engines.command_of(request.param)
    monkeypatch.setenv("ELPI", command)
    return find_engine(engines.dialect_of(request.param), Limits())


def test_an_engine_tells_its_version(engine):
    assert re.fullmatch(r"\d+\.\d+\.\d+", engine.version())


def test_every_question_is_answered_even_if_the_first_memory_is_too_small(engine, monkeypatch):
    monkeypatch.setattr(teyjus.Teyjus, "_kilowords", 500)
    program = Listing(engine.dialect, "", [Part("", DECLARED, PROGRAM)])
    assert [each.verdict for each in engine.rulings(program, [1, 2, 3])] == [ACCEPT, ACCEPT, REJECT]
    fresh = find_engine(engine.key, Limits())
    with fresh.searching(program) as ask:
        replies = list(islice(ask(0, lambda: None), 5))
    assert [(each.event, each.text) for each in replies] == [
        (Event.ANSWER, "say 1"),
        (Event.ANSWER, "say 2"),
        (Event.EXHAUSTED, ""),
    ]
    assert engine.key == "elpi" or engine._kilowords == fresh._kilowords > 500

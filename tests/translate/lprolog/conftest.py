"""Fixtures for the λProlog tests."""

import pytest

from lf.syntax.source import SourceError
from translate.lprolog.program import Console, Program

TERMS = """
kind i type.
type a, b, c i.
type f i -> i.
type g i -> i -> i.
type lam (i -> i) -> i.
type p, q, r i -> o.
"""


class Session:
    """A program that starts with the declarations in TERMS, and what it has printed."""

    def __init__(self, text="", lines=(), **options):
        self.output = []
        pending = list(lines)
        console = Console(self.output.append, self.output.append, lambda: pending.pop(0) if pending else "")
        self.program = Program(console)
        self.program.load_text(TERMS)
        self.program.load_text(text, **options)

    def status(self, query, steps=1_000_000):
        return self.program.ask(query, steps).status

    def answers(self, query):
        """Every answer as `X = ..., Y = ...`. The search must end in failure, with nothing delayed."""
        *found, last = self.program.answers(query, 1_000_000)
        assert (last.status, [each.equations for each in found]) == ("failure", [[]] * len(found))
        return [", ".join(f"{name} = {value}" for name, value in each.bindings.items()) for each in found]


@pytest.fixture(scope="session")
def session():
    return Session


@pytest.fixture(scope="session")
def refusal():
    """The code of the error that loading a text gives, the text that it marks, and its message."""

    def load(text, **options):
        with pytest.raises(SourceError) as raised:
            Session(text, **options)
        error = raised.value
        return error.code, error.source.text[error.start : error.end], error.message

    return load

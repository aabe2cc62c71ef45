"""Loading a signature from text and asking it goals, on the stack that the command would use."""

import pytest

from lf.loading.options import Options
from lf.loading.pipeline import Pipeline
from lf.loading.stack import on_large_stack
from lf.syntax.parser import Parser
from lf.syntax.source import Source

LISTS = """
nat : type.  z : nat.  s : nat -> nat.
list : type.  nil : list.  cons : nat -> list -> list.
append : list -> list -> list -> type.
append/nil : append nil L L.
append/cons : append (cons X K) L (cons X M) <- append K L M.
member : nat -> list -> type.
member/here : member X (cons X L).
member/later : member X (cons Y L) <- member X L.
plus : nat -> nat -> nat -> type.
plus/z : plus z N N.
plus/s : plus (s M) N (s P) <- plus M N P.
same : nat -> nat -> type.
same/i : same X X.
"""


class Program:
    def __init__(self, text, **options):
        self.loader = Pipeline(Options(**options))
        self.searcher = self.loader.searcher
        self.printed = []
        self.searcher.on_answer = lambda _, answer: self.printed.append(answer)
        self.load(text)

    def load(self, text):
        on_large_stack(lambda: self.loader.load(Source("test.elf", text)))
        return self

    @property
    def codes(self):
        return [each.code for each in self.loader.report.diagnostics]

    @property
    def message(self):
        return self.loader.report.diagnostics[-1].message

    def definition(self, name):
        from lf.export.listing import declaration_text
        from lf.syntax.printer import Printer

        symbol = self.loader.scope.names[name]
        return declaration_text(symbol, Printer(self.loader.scope), symbol.implicit)

    def answers(self, goal, most=20, stages=None):
        """Each answer on one line. With `stages` (0 for all) the search is tabled."""
        assert [str(each) for each in self.loader.report.diagnostics] == []

        def run():
            found = []
            with self.searcher.query(Parser(goal, self.loader.scope.fixities).term()) as search:
                if stages is not None:
                    search.use_tables(stages)
                while len(found) < most and search.next():
                    found.append(search.answer().replace("\n", " ").replace("Empty Substitution", "yes"))
            return found

        return on_large_stack(run)


@pytest.fixture(scope="session")
def program():
    return Program


@pytest.fixture(scope="session")
def lists():
    """The signature of lists, with some more text after it."""
    return lambda text="", **options: Program(LISTS + text, **options)

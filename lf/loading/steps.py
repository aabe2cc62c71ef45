"""What one statement has done."""

from __future__ import annotations

from enum import Enum
from typing import final

from lf.loading.checks import Check, Outcome
from lf.meta.claims import Claim
from lf.meta.families import Family
from lf.meta.subordination import Edge
from lf.syntax import statements as s
from lf.syntax.scope import Place, Symbol


class Fate(Enum):
    DONE = 0
    NOT_ASKED = 1
    PASSED_OVER = 2
    REJECTED = 3
    ENDS_LOAD = 4


class Kernel(Enum):
    """When the kernel checks a declaration."""

    NOW = 0
    LATER = 1  # whoever asks for this must see to it before giving any verdict


@final
class Declared:
    """A constant, with what it adds to subordination."""

    def __init__(self, symbol: Symbol, edges: list[Edge]) -> None:
        self.symbol = symbol
        self.edges = edges


@final
class Step:
    """`statement` is None if it did not parse, or did not have to."""

    def __init__(self, place: Place, statement: s.Statement | None, kernel: Kernel = Kernel.NOW) -> None:
        self.place = place
        self.statement = statement
        self.kernel = kernel
        self.fate = Fate.DONE
        self.outcome = Outcome()
        self.declared: list[Declared] = []
        self.subjects: list[Family] = []  # of a directive
        self.claims: list[Claim] = []
        self.checks: list[Check] = []
        self.is_trusted = False
        self.awaits_kernel = False
        self.is_modular = False  # the module system has made it
        self.declares_module = False
        # An instance takes further steps, which have no text: their place is that of its statement.
        self.is_induced = False
        self.origin: Place | None = None  # what such a step copies
        self.basis = ""  # all that the directive which it carries out depends on

    def take_back(self) -> None:
        """Its overlay has been dropped, so it has done nothing."""
        self.declared, self.subjects, self.claims, self.checks = [], [], [], []

"""The parameters and assumptions under which a goal is solved."""

from __future__ import annotations

from typing import final

from lf.elaborate.metas import Context
from lf.kernel.terms import TYPE, Term
from lf.search.clauses import Clause, Test


@final
class World:
    """The parent's world with one more parameter, or with the assumption of `clause`.

    Only parameters are variables of `context`: nothing but a proof can mention an assumption.
    """

    def __init__(self, parent: World | None, name: str, context: Context | None) -> None:
        self.parent = parent
        self.name = name
        self.context = context
        self.parameters: int = 0 if context is None else context.depth
        self.length: int = 0 if parent is None else parent.length + 1
        # The latest assumption before this entry.
        self.earlier: World | None = None if parent is None else parent.latest()
        self.clause: Clause | None = None
        self.captured: list[Term] = []
        self.tests: Test | None = None
        self.type: Term = TYPE  # in the parent's context; kept only for tabling

    def latest(self) -> World | None:
        return self.earlier if self.clause is None else self

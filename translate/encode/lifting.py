"""Gives each assumed clause one atomic premise at most, as Teyjus 2.1.1 compiles no other body soundly.

In such a body it runs some other implication's code for an implication, and after the first call it may
have lost the variables of the enclosing clause.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Final, final

from translate.encode.formulas import Clause, Formatter, Goal, Under

_WORD: Final = re.compile(r"[^\s(),\\]+")


@final
class Lifter:
    """For one program clause. Each other body becomes a call of a new predicate, defined in `definitions`."""

    def __init__(self, new_name: Callable[[], str], formatter: Formatter) -> None:
        self.definitions: list[str] = []
        self._new_name = new_name
        self._formatter = formatter

    def goals(self, goals: list[Goal], bound: list[str]) -> None:
        """Rewrite, in place, goals that are in no assumed clause. `bound` has the binders around them."""
        for goal in goals:
            if isinstance(goal, Under):
                bound.append(goal.variable)
                clause = goal.hypothesis
                if clause is not None and not _is_atomic(clause.premises):
                    clause.premises = [self._lifted(clause.premises, bound + clause.variables)]
                self.goals(goal.goals, bound)
                bound.pop()

    def _lifted(self, body: list[Goal], bound: list[str]) -> str:
        own: set[str] = set()
        words: dict[str, None] = {}
        for goal in body:
            _collect(goal, words, own)
        # No variable has the name of a constant, or of another variable in scope.
        free = [word for word in words if word not in own and (word in bound or word[0].isupper())]
        name = self._new_name()
        call = " ".join([name, *free])
        self.goals(body, list(free))
        types = "".join([f"T{position} -> " for position in range(len(free))])
        quantifiers = "".join([f"pi {word}\\ " for word in free])
        clause = self._formatter.clause(call, body).removesuffix(".\n")
        self.definitions.append(f"type {name} {types}o.\n{quantifiers}({clause}).\n")
        return call


def _is_atomic(body: list[Goal]) -> bool:
    return not body or (len(body) == 1 and isinstance(body[0], str))


def _collect(part: Goal | Clause, words: dict[str, None], own: set[str]) -> None:
    """Add the words of a formula in order, and to `own` those that it binds."""
    if isinstance(part, str):
        words.update(dict.fromkeys(_WORD.findall(part)))
        own.update(re.findall(r"([^\s()\\]+)\\", part))
    elif isinstance(part, Under):
        own.add(part.variable)
        if part.hypothesis is not None:
            _collect(part.hypothesis, words, own)
        for goal in part.goals:
            _collect(goal, words, own)
    else:
        own.update(part.variables)
        _collect(part.head, words, own)
        for premise in part.premises:
            _collect(premise, words, own)

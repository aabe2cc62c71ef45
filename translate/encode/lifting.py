"""Rewrites the clauses that Teyjus 2.1.1 would compile wrongly.

An assumed clause may have one atomic premise at most. In any other body it runs some other implication's code
for an implication, and after the first call it may have lost the variables of the enclosing clause.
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


def expand_in_last_goal(clause: Clause, arities: dict[str, int]) -> None:
    """η-expand each function variable that the head lacks, where it is an argument of the last goal.

    Teyjus frees a clause's frame before its last call, and a λ that is bound to such a variable then dangles.
    """
    last = clause.premises[-1] if len(clause.premises) > 1 else None
    if not isinstance(last, str):
        return
    in_head = set(_WORD.findall(clause.head))
    words, depth = last.split(" "), 0
    for position, word in enumerate(words):
        if depth == 0 and arities.get(word) and word not in in_head:
            binders = [f"x@{number}" for number in range(1, arities[word] + 1)]  # no other name has a sign
            words[position] = (
                "(" + "".join([each + "\\ " for each in binders]) + " ".join([word, *binders]) + ")"
            )
        depth += word.count("(") - word.count(")")
    clause.premises[-1] = " ".join(words)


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

"""Goals and clauses, and their layout. Brackets leave nothing to a dialect's precedences."""

from __future__ import annotations

from typing import Final, TypeAlias, final

_WIDTH: Final = 100
_DEEPEST_INDENT: Final = 12


@final
class Under:
    """pi variable\\ hypothesis => goals"""

    def __init__(self, variable: str, hypothesis: Clause | None) -> None:
        self.variable = variable
        self.hypothesis = hypothesis
        self.goals: list[Goal] = []


Goal: TypeAlias = str | Under


@final
class Clause:
    def __init__(self, variables: list[str], head: str, premises: list[Goal]) -> None:
        self.variables = variables
        self.head = head
        self.premises = premises


def clause_text(head: str, premises: list[Goal], assuming: str = "") -> str:
    """A program's clause, whose premises are solved under the fact `assuming` if there is one."""
    if not premises:
        return head + ".\n"
    texts: list[str] = []
    for position, premise in enumerate(premises):
        pieces: list[str] = []
        _goal(premise, position == len(premises) - 1, 1, pieces)
        texts.append("".join(pieces))
    opening, closing = (f" {assuming} => (", ")") if assuming else ("", "")
    if len(head) + len(opening) + sum([len(text) + 2 for text in texts]) + 3 <= _WIDTH:
        return f"{head} :-{opening or ' '}{', '.join(texts)}{closing}.\n"
    body = ",\n  ".join(texts)
    return f"{head} :-{opening}\n  {body}{closing}.\n"


def _goal(goal: Goal, last: bool, indent: int, pieces: list[str]) -> None:
    """A λ extends as far as it can, so only the `last` goal of a conjunction goes without brackets."""
    if isinstance(goal, str):
        pieces.append(goal)
        return
    pieces.append(f"pi {goal.variable}\\ (" if last else f"(pi {goal.variable}\\ (")
    hypothesis = goal.hypothesis
    goals = goal.goals
    bracket = hypothesis is not None and len(goals) > 1
    if hypothesis is not None:
        _hypothesis(hypothesis, pieces)
        pieces.append(" => (" if bracket else " => ")
    if len(goals) > 1 and indent > 0:
        indent = min(indent + 1, _DEEPEST_INDENT)
        pieces.append("\n" + "  " * indent)
    _conjunction(goals, indent, pieces)
    pieces.append(")" * (1 + int(bracket) + int(not last)))


def _conjunction(goals: list[Goal], indent: int, pieces: list[str]) -> None:
    """With no indent, all on one line."""
    if not goals:
        pieces.append("true")
    for position, goal in enumerate(goals):
        if position:
            pieces.append(",\n" + "  " * indent if indent else ", ")
        _goal(goal, position == len(goals) - 1, indent, pieces)


def _hypothesis(clause: Clause, pieces: list[str]) -> None:
    if not clause.variables:
        pieces.append(clause.head)
        return
    pieces.append("(")
    for variable in clause.variables:
        pieces.append(f"pi {variable}\\ ")
    if clause.premises:
        pieces.append(f"({clause.head} :- ")
        _conjunction(clause.premises, 0, pieces)
        pieces.append(")")
    else:
        pieces.append(clause.head)
    pieces.append(")")

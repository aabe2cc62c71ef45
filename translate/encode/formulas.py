"""Goals and clauses, and their layout. Brackets leave nothing to a dialect's precedences."""

from __future__ import annotations

import re
from typing import Final, NamedTuple, TypeAlias, final

from lf.layout.documents import LINE, SOFT_LINE, Doc, align, concat, fill, group, join, nest, width_of
from lf.layout.rendering import render

WIDTH: Final = 100
_TOKEN: Final = re.compile(r"[()]|[^\s()]+")
# An atom this short is never broken, and one this long is read by nobody.
_SHORTEST_LAID_OUT: Final = 30
_LONGEST_LAID_OUT: Final = 200_000
# Indentation can multiply the length of a term, so only so much of a program is laid out.
_MOST_LAID_OUT: Final = 20_000_000
_LONGEST_BEFORE_BINDER: Final = 36


@final
class Under:
    """quantifier variable\\ hypothesis => goals, where the variable or the hypothesis may be missing."""

    def __init__(self, variable: str, hypothesis: Clause | None, quantifier: str = "pi") -> None:
        self.variable = variable
        self.hypothesis = hypothesis
        self.quantifier = quantifier
        self.goals: list[Goal] = []


Goal: TypeAlias = str | Under


@final
class Clause:
    def __init__(self, variables: list[str], head: str, premises: list[Goal]) -> None:
        self.variables = variables
        self.head = head
        self.premises = premises


@final
class Formatter:
    """Terms are broken only if `breaks_terms`. `operators` has those that follow their first operand."""

    def __init__(self, breaks_terms: bool) -> None:
        self.operators: set[str] = {"="}
        self._breaks_terms = breaks_terms
        self._room = _MOST_LAID_OUT

    def declaration(self, name: str, types: list[str]) -> str:
        """`types` ends with the target."""
        words: list[Doc] = [f"type {name}", *[each + " ->" for each in types[:-1]], types[-1] + "."]
        if self._breaks_terms:
            return render(nest(2, fill(words)), WIDTH)
        return f"type {name} {' -> '.join(types)}."

    def clause(self, head: str, premises: list[Goal], assuming: str = "") -> str:
        """A program's clause, whose premises are solved under the fact `assuming` if there is one."""
        if not premises:
            return render(concat(self._atom(head), "."), WIDTH) + "\n"
        body = self._conjunction(premises)
        rest = nest(2, f" {assuming} => (", SOFT_LINE, body, ")") if assuming else nest(2, LINE, body)
        return render(group(nest(2, self._atom(head)), " :-", rest, "."), WIDTH) + "\n"

    def query(self, goals: list[Goal]) -> str:
        return render(group(self._conjunction(goals)), WIDTH)

    def _conjunction(self, goals: list[Goal]) -> Doc:
        """A λ extends as far as it can, so only the last goal goes without brackets."""
        parts: list[Doc] = []
        for position, goal in enumerate(goals, 1):
            if isinstance(goal, str):
                parts.append(self._atom(goal))
            elif position == len(goals) and (goal.variable or position == 1):
                parts.append(self._under(goal))
            else:
                parts.append(concat("(", self._under(goal), ")"))
        return join(concat(",", LINE), parts) if parts else "true"

    def _under(self, goal: Under) -> Doc:
        opening, closing = (f"{goal.quantifier} {goal.variable}\\ (", ")") if goal.variable else ("", "")
        body = self._conjunction(goal.goals)
        if goal.hypothesis is None:
            return group(opening, nest(2, SOFT_LINE, body), closing)
        assumed = nest(2, self._hypothesis(goal.hypothesis))
        if len(goal.goals) > 1:
            return group(opening, assumed, " => (", nest(2, SOFT_LINE, body), ")" + closing)
        return group(opening, assumed, " =>", nest(2, LINE, body), closing)

    def _hypothesis(self, clause: Clause) -> Doc:
        formula = self._atom(clause.head)
        if clause.premises:
            formula = group("(", formula, " :-", nest(2, LINE, self._conjunction(clause.premises)), ")")
        if not clause.variables:
            return formula
        return concat("(" + "".join([f"pi {variable}\\ " for variable in clause.variables]), formula, ")")

    def _atom(self, text: str) -> Doc:
        """Every compound argument is in brackets, so the text shows all the structure of its terms."""
        if not self._breaks_terms or not _SHORTEST_LAID_OUT < len(text) < min(_LONGEST_LAID_OUT, self._room):
            return text
        self._room -= len(text)
        levels = [_Bracketed()]
        for token in _TOKEN.findall(text):
            if token == "(":
                levels.append(_Bracketed())
            elif token == ")":
                argument = levels.pop().closed(self.operators)
                levels[-1].items.append(argument)
            elif token.endswith("\\"):
                levels[-1].binders.append(token)
            else:
                levels[-1].items.append(_Argument(token))
        return _applied(levels[0].items, self.operators)


class _Argument(NamedTuple):
    """If it is a λ, it also has its `opening`, such as `(x\\`, and its `body`."""

    whole: Doc
    opening: str = ""
    body: Doc = ""


@final
class _Bracketed:
    def __init__(self) -> None:
        self.binders: list[str] = []
        self.items: list[_Argument] = []

    def closed(self, operators: set[str]) -> _Argument:
        body = _applied(self.items, operators)
        if not self.binders:
            return _Argument(concat("(", align(body), ")"))
        opening = "(" + " ".join(self.binders)
        return _Argument(group(opening, nest(2, LINE, body), ")"), opening, body)


def _applied(items: list[_Argument], operators: set[str]) -> Doc:
    """A last λ starts on the function's line, as a binder does. Otherwise only leading names stay there."""
    parts, last = [each.whole for each in items], items[-1]
    if len(parts) == 3 and isinstance(operator := parts[1], str) and operator in operators:
        return group(parts[0], " " + operator, LINE, parts[2])
    if (
        last.opening
        and len(parts) > 1
        and width_of(before := join(" ", parts[:-1])) <= _LONGEST_BEFORE_BINDER
    ):
        return group(before, " " + last.opening, nest(2, LINE, last.body), ")")
    names = 1
    while names < len(parts) and isinstance(parts[names], str):
        names += 1
    return group(nest(2, fill(parts[:names]), *[concat(LINE, each) for each in parts[names:]]))

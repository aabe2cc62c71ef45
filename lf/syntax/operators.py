"""Gives a flat sequence of items its structure, by the fixities in force."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import mypyc_attr

from lf.syntax.source import SourceError
from lf.syntax.statements import Fixity, Notation
from lf.syntax.tree import Application, Arrow, Ascription, Name, Node

MAX_PRECEDENCE: Final = 9999
JUXTAPOSITION: Final = Fixity(Notation.INFIX_LEFT, MAX_PRECEDENCE + 1)
ARROW: Final = Fixity(Notation.INFIX_RIGHT, -1)
BACKARROW: Final = Fixity(Notation.INFIX_LEFT, -1)
COLON: Final = Fixity(Notation.INFIX_LEFT, -2)
_CHAINING: Final = (Notation.INFIX_LEFT, Notation.INFIX_RIGHT)
BUILT_IN: Final = {"->": ARROW, "<-": BACKARROW, ":": COLON}


def structure(items: list[Node], fixities: dict[str, Fixity]) -> Node:
    """`fixities` holds BUILT_IN and the user's operators. The list becomes a part of the result."""
    for item in items:
        if isinstance(item, Name) and item.text in fixities:
            return _Sequence().read(items, fixities)
    if len(items) == 1:
        return items[0]
    end = items[-1].end
    first = items.pop(0)
    return _applied(first, items, first.start, end)


def _applied(function: Node, args: list[Node], start: int, end: int) -> Application:
    if isinstance(function, Application):
        function.args.extend(args)
        function.start, function.end = start, end
        return function
    return Application(function, args, start, end)


@final
@mypyc_attr(acyclic=True)
class _Sequence:
    """Operator-precedence parsing. The stacks hold what still waits for its right operand."""

    def __init__(self) -> None:
        self.operands: list[Node] = []
        self.operators: list[Name | None] = []
        self.fixities: list[Fixity] = []

    def read(self, items: list[Node], fixities: dict[str, Fixity]) -> Node:
        complete = False  # whether what has been read ends in an operand
        for item in items:
            fixity = fixities.get(item.text) if isinstance(item, Name) else None
            if fixity is None or not isinstance(item, Name):
                if complete:
                    function = self.operands.pop()
                    item = _applied(function, [item], function.start, item.end)
                self.operands.append(item)
                complete = True
            elif fixity.notation is Notation.PREFIX:
                if complete:
                    self._push(None, JUXTAPOSITION)
                self._push(item, fixity)
                complete = False
            elif not complete:
                raise _error(f"the {fixity.form} operator `{item.text}` has nothing on its left", item)
            else:
                self._reduce_before(item, fixity)
                if fixity.notation is Notation.POSTFIX:
                    operand = self.operands.pop()
                    self.operands.append(Application(item, [operand], operand.start, item.end))
                else:
                    self._push(item, fixity)
                    complete = False
        last = items[-1]
        if not complete and isinstance(last, Name):
            raise _error(f"the operator `{last.text}` has nothing on its right", last)
        while self.operators:
            self._reduce()
        return self.operands[0]

    def _push(self, operator: Name | None, fixity: Fixity) -> None:
        self.operators.append(operator)
        self.fixities.append(fixity)

    def _reduce_before(self, operator: Name, fixity: Fixity) -> None:
        while self.fixities and self.fixities[-1].precedence >= fixity.precedence:
            earlier = self.fixities[-1]
            if earlier.precedence == fixity.precedence:
                if earlier.notation is not fixity.notation or fixity.notation not in _CHAINING:
                    other = self.operators[-1]
                    raise _error(
                        f"`{other.text if other else ''}` and `{operator.text}` have the same precedence "
                        "and do not associate; add parentheses",
                        operator,
                    )
                if fixity.notation is Notation.INFIX_RIGHT:
                    return
            self._reduce()

    def _reduce(self) -> None:
        operator = self.operators.pop()
        fixity = self.fixities.pop()
        right = self.operands.pop()
        if operator is not None and fixity.notation is Notation.PREFIX:
            self.operands.append(Application(operator, [right], operator.start, right.end))
            return
        left = self.operands.pop()
        result: Node
        if operator is None:
            result = _applied(left, [right], left.start, right.end)
        elif fixity is ARROW:
            result = Arrow(left, right, left.start, right.end)
        elif fixity is BACKARROW:
            result = Arrow(right, left, left.start, right.end)
        elif fixity is COLON:
            result = Ascription(left, right, left.start, right.end)
        else:
            result = Application(operator, [left, right], left.start, right.end)
        self.operands.append(result)


def _error(message: str, operator: Name) -> SourceError:
    return SourceError("operator", message, operator.start, operator.end)

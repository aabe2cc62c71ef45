"""Groups a flat sequence into applications, by its operators' fixities."""

from __future__ import annotations

from lf.syntax.source import SourceError
from translate.lprolog.parser import APPLICATION, Node, fault, quoted
from translate.lprolog.terms import Fixity


def group(items: list[Node], fixities: list[Fixity | None]) -> Node:
    """`fixities` has an entry for each item. Juxtaposition binds more tightly than any operator."""
    operands: list[Node] = []
    waiting: list[tuple[Node, Fixity]] = []
    wants_operand = True
    position = 0
    while position < len(items):
        item = items[position]
        fixity = fixities[position]
        position += 1
        if fixity is None:
            start = position - 1
            while position < len(items) and fixities[position] is None:
                position += 1
            if not wants_operand:
                raise fault("lp-operator", "an operator was expected before this", item)
            run = items[start:position]
            operands.append(item if len(run) == 1 else _application(run, item, run[-1]))
            wants_operand = False
        elif fixity.prefix:
            if not wants_operand:
                raise fault("lp-operator", f"put brackets around this use of {quoted(item.text)}", item)
            if waiting and waiting[-1][1].prefix and waiting[-1][1].precedence == fixity.precedence:
                if not waiting[-1][1].right:
                    raise _ambiguous(waiting[-1][0], item)
            waiting.append((item, fixity))
        else:
            if wants_operand:
                raise fault("lp-operator", f"{quoted(item.text)} has no left operand", item)
            while waiting and _binds_first(waiting[-1][0], waiting[-1][1], item, fixity):
                _reduce(operands, waiting)
            waiting.append((item, fixity))
            wants_operand = not fixity.postfix
    if wants_operand:
        raise fault("lp-operator", f"{quoted(items[-1].text)} has no right operand", items[-1])
    while waiting:
        _reduce(operands, waiting)
    return operands[0]


def _binds_first(earlier: Node, before: Fixity, later: Node, after: Fixity) -> bool:
    if before.precedence != after.precedence:
        return before.postfix or before.precedence > after.precedence
    if before.postfix and (after.left or not after.postfix):
        return True
    if before.right == after.left:
        if before.right or before.left or not after.right:
            raise _ambiguous(earlier, later)
        return True  # `X = Y => G`
    return after.left


def _ambiguous(earlier: Node, later: Node) -> SourceError:
    message = f"{quoted(earlier.text)} and {quoted(later.text)} have the same precedence; add brackets"
    return fault("lp-operator", message, later)


def _reduce(operands: list[Node], waiting: list[tuple[Node, Fixity]]) -> None:
    operator, fixity = waiting.pop()
    last = operands.pop()
    if fixity.prefix:
        operands.append(_application([operator, last], operator, last))
    elif fixity.postfix:
        operands.append(_application([operator, last], last, operator))
    else:
        first = operands.pop()
        operands.append(_application([operator, first, last], first, last))


def _application(parts: list[Node], leftmost: Node, rightmost: Node) -> Node:
    node = Node(APPLICATION, "", leftmost.start, rightmost.end)
    for part in parts:
        part.next = None
        node.add(part)
    return node

"""Evaluation, for `is` and the comparisons."""

from __future__ import annotations

import math
from typing import Final

from mypy_extensions import i64

from lf.kernel.depth import SAFE_DEPTH
from translate.lprolog.limits import MAX_TEXT, RunError, Undecided, check_depth
from translate.lprolog.printing import Printer, real_text
from translate.lprolog.reduce import head_normal
from translate.lprolog.store import Store
from translate.lprolog.terms import FUNCTION, LITERAL, RIGID, Term, arguments_of

INTEGER_BITS: Final = 63


def evaluate(store: Store, term: Term, depth: i64) -> object:
    """The integer, real or string that a term denotes."""
    term = head_normal(store, term)
    if term.tag != RIGID:
        raise RunError("cannot evaluate an expression that holds an unbound variable")
    if term.atom.role == LITERAL:
        return term.atom.value
    if term.atom.role != FUNCTION or term.number == 0:
        raise RunError(f"cannot evaluate `{Printer(store, 200).show(term)}`")
    if depth > SAFE_DEPTH:
        check_depth(depth)
    store.effort += 1
    store.check_effort()
    name = term.atom.name
    operands = [evaluate(store, argument, depth + 1) for argument in arguments_of(term)]
    try:
        result = _operate(name, operands)
    except ZeroDivisionError:
        raise RunError("division by zero") from None
    except (ValueError, OverflowError):
        raise RunError(f"`{name}` is not defined on {Printer(store, 200).show(term)}") from None
    if isinstance(result, int):
        if result.bit_length() > INTEGER_BITS:
            raise RunError(f"the result of `{name}` does not fit in a 64-bit integer")
    elif isinstance(result, str):
        store.effort += len(result) >> 4
        if len(result) > MAX_TEXT:
            raise Undecided(f"a string is longer than the limit of {MAX_TEXT:,} characters")
    elif isinstance(result, float) and not math.isfinite(result):
        raise RunError(f"the result of `{name}` does not fit in a real")
    return result


def _operate(name: str, operands: list[object]) -> object:
    one = operands[0]
    other = operands[-1]
    if isinstance(one, int) and isinstance(other, int):
        return _on_integers(name, one, other)
    if isinstance(one, float) and isinstance(other, float):
        return _on_reals(name, one, other)
    if isinstance(one, str):
        return _on_strings(name, one, operands)
    raise ValueError(name)


def _on_integers(name: str, one: int, other: int) -> object:
    if name == "+":
        return one + other
    if name == "-":
        return one - other
    if name == "*":
        return one * other
    if name == "div" or name == "mod":  # both truncate, as in C
        quotient = abs(one) // abs(other)
        quotient = quotient if (one < 0) == (other < 0) else -quotient
        return quotient if name == "div" else one - quotient * other
    if name == "~":
        return -one
    if name == "abs":
        return abs(one)
    if name == "int_to_real":
        return float(one)
    if name == "int_to_string":
        return str(one)
    if name == "chr" and not 0xD800 <= one <= 0xDFFF:
        return chr(one)
    raise ValueError(name)


def _on_reals(name: str, one: float, other: float) -> object:
    if name == "+":
        return one + other
    if name == "-":
        return one - other
    if name == "*":
        return one * other
    if name == "/":
        return one / other
    if name == "~":
        return -one
    if name == "abs" or name == "rabs":
        return abs(one)
    if name == "sqrt":
        return math.sqrt(one)
    if name == "sin":
        return math.sin(one)
    if name == "cos":
        return math.cos(one)
    if name == "arctan":
        return math.atan(one)
    if name == "ln":
        return math.log(one)
    if name == "floor":
        return math.floor(one)
    if name == "ceil":
        return math.ceil(one)
    if name == "truncate":
        return int(one)
    if name == "real_to_string":
        return real_text(one)
    raise ValueError(name)


def _on_strings(name: str, text: str, operands: list[object]) -> object:
    last = operands[-1]
    if name == "^" and isinstance(last, str):
        return text + last
    if name == "size":
        return len(text)
    if name == "string_to_int" and text:
        return ord(text[0])
    if name == "substring":
        start = operands[1]
        if isinstance(start, int) and isinstance(last, int) and 0 <= start <= start + last <= len(text):
            return text[start : start + last]
    raise ValueError(name)


def compare(name: str, one: object, other: object) -> bool:
    if isinstance(one, int) and isinstance(other, int):
        less, greater = one < other, one > other
    elif isinstance(one, float) and isinstance(other, float):
        less, greater = one < other, one > other
    elif isinstance(one, str) and isinstance(other, str):
        less, greater = one < other, one > other
    else:
        raise RunError(f"`{name}` compares values of different types")
    return less if name == "<" else greater if name == ">" else not less if name == ">=" else not greater

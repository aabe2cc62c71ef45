"""The built-in kinds and constants, with Teyjus's types and precedences."""

# build: interpreted

from __future__ import annotations

from translate.lprolog import terms
from translate.lprolog.declarations import Declarer, declarations_in
from translate.lprolog.parser import Grammar, Parser
from translate.lprolog.scope import Scope

_DECLARATIONS = """
kind o, int, real, string, in_stream, out_stream type.
kind list type -> type.
typeabbrev prop o.

type true, fail, !, halt, stop o.
type not o -> o.
type comma, ;, &, :-, => o -> o -> o.
type pi, sigma (A -> o) -> o.
type =, is, <, >, =<, <=, >= A -> A -> o.
type nil list A.
type :: A -> list A -> list A.

type +, -, * A -> A -> A.
type ~, abs A -> A.
type div, mod int -> int -> int.
type / real -> real -> real.
type sqrt, sin, cos, arctan, ln, rabs real -> real.
type floor, ceil, truncate real -> int.
type int_to_real int -> real.
type ^ string -> string -> string.
type size, string_to_int string -> int.
type chr, int_to_string int -> string.
type real_to_string real -> string.
type substring string -> int -> int -> string.

type std_in in_stream.
type std_out, std_err out_stream.
type print string -> o.
type output out_stream -> string -> o.
type printterm out_stream -> A -> o.
type flush out_stream -> o.
type read A -> o.
type readterm in_stream -> A -> o.
type input in_stream -> int -> string -> o.
type input_line, lookahead in_stream -> string -> o.
type eof in_stream -> o.
type term_to_string A -> string -> o.
type string_to_term string -> A -> o.

infixl :- 0.
infixl ; 100.
infixl comma 110.
infixr & 120.
infixr => 130.
infix =, is, <, >, =<, <=, >= 130.
infixr :: 140.
infixl +, -, ^ 150.
infixl *, /, div, mod 160.
prefixr ~ 255.
"""

_CONNECTIVES = {
    ",": terms.AND,
    "&": terms.AND,
    ";": terms.OR,
    ":-": terms.IF,
    "=>": terms.IMPLIES,
    "pi": terms.PI,
    "sigma": terms.SIGMA,
    "not": terms.NOT,
    "=": terms.EQUALS,
    "true": terms.TRUE,
    "fail": terms.FALSE,
    "!": terms.CUT,
}
_DATA = ("nil", "::", "std_in", "std_out", "std_err")
_RESERVED = (",", "&", ";", ":-", "=>", "pi", "sigma", "=", "!", "nil", "::")


def library(grammar: Grammar) -> Scope:
    scope = Scope(None)
    declarer = Declarer(scope, 0)
    for statement in Parser(grammar, _DECLARATIONS).outline()[0]:
        for declaration in declarations_in(statement):
            declarer.declare(declaration)
    scope.constants[","] = scope.constants.pop("comma")  # which the grammar cannot declare
    for name, symbol in scope.constants.items():
        atom = symbol.term.atom
        atom.name = name
        symbol.reserved = name in _RESERVED
        target = symbol.type
        while terms.is_arrow(target):
            target = target.right
        if name in _CONNECTIVES:
            atom.role = _CONNECTIVES[name]
        elif target is scope.kinds["o"].body:
            atom.role = terms.PRIMITIVE
        elif name not in _DATA:
            atom.role = terms.FUNCTION
            atom.typed = False
            symbol.hidden = terms.NOTHING
    for name in ("+", "-", "*", "~", "abs"):
        scope.constants[name].overloads = ("int", "real")
    for name in ("<", ">", "=<", "<=", ">="):
        scope.constants[name].overloads = ("int", "real", "string")
    return scope

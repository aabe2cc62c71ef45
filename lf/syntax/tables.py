"""LALR tables from a Lark grammar, as plain lists that a compiled driver can run."""

# build: interpreted

from __future__ import annotations

import marshal

# Symbol names, rules, actions and the start state of each start symbol.
# - A rule is (its left-hand symbol, its length, its alias or else its name).
# - actions[state * len(symbols) + symbol] is 0 for an error, n + 1 to shift or go to state n,
#   and -(n + 1) to reduce by rule n. The parse is over when a start symbol is reduced at "$END".
Tables = tuple[list[str], list[tuple[int, int, str]], list[int], dict[str, int]]


def build_tables(grammar: str) -> Tables:
    """Every rule whose name begins with `start` is a start symbol."""
    import re

    from lark import Lark
    from lark.parsers.lalr_analysis import Shift

    starts = re.findall(r"^(start\w*)\s*:", grammar, re.MULTILINE)
    parser = Lark(grammar, parser="lalr", lexer="basic", start=starts)
    table = parser.parser.parser._parse_table
    symbols = sorted({str(symbol) for row in table.states.values() for symbol in row})
    symbol_number = {name: number for number, name in enumerate(symbols)}
    rule_number = {rule: number for number, rule in enumerate(parser.rules)}
    rules = [
        (symbol_number[rule.origin.name], len(rule.expansion), str(rule.alias or rule.origin.name))
        for rule in parser.rules
    ]
    actions = [0] * (len(table.states) * len(symbols))
    for state, row in table.states.items():
        for symbol, (action, target) in row.items():
            code = target + 1 if action is Shift else -(rule_number[target] + 1)
            actions[state * len(symbols) + symbol_number[symbol]] = code
    return symbols, rules, actions, dict(table.start_states)


def write_tables(grammar_path: str) -> None:
    with open(grammar_path, encoding="utf-8") as grammar:
        text = grammar.read()
    with open(grammar_path + ".tables", "wb") as stored:
        stored.write(marshal.dumps((text, build_tables(text))))


def load_tables(grammar_path: str) -> Tables:
    """The tables stored by the build if they are this grammar's, else fresh ones."""
    with open(grammar_path, encoding="utf-8") as grammar:
        text = grammar.read()
    try:
        with open(grammar_path + ".tables", "rb") as stored:
            stored_text, tables = marshal.loads(stored.read())
    except (OSError, ValueError, EOFError):
        return build_tables(text)
    return tables if stored_text == text else build_tables(text)

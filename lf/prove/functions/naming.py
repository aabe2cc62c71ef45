# build: interpreted
"""Names a lemma for what it says."""

from __future__ import annotations

from lf.prove.functions.terms import Statement, Term

_MAX_WORDS = 4


def lemma_name(statement: Statement) -> str:
    left, right = statement.left, statement.right
    ours, theirs = _words(left), _words(right)
    if not statement.premises and len(set(ours)) == 1 and ours == theirs and len(left.args) == 2:
        if left.size == 3 and left.args == right.args[::-1]:
            return f"{ours[0]}-comm"
        if left.size == 5 and len(statement.variables) == 3 and _leaves(left) == _leaves(right):
            return f"{ours[0]}-assoc"
    given = list(dict.fromkeys(word for call, _ in statement.premises for word in _words(call)[:1]))
    said = (ours or theirs or ["eq"])[:_MAX_WORDS]
    if len(said) == 1 and ours:
        said += theirs[:2]
    return "-".join([*given, "implies", *said] if given else said)


def _words(term: Term) -> list[str]:
    return (
        [] if term.index >= 0 else [term.op.symbol.name, *[word for arg in term.args for word in _words(arg)]]
    )


def _leaves(term: Term) -> list[Term]:
    return [leaf for arg in term.args for leaf in _leaves(arg)] or [term]

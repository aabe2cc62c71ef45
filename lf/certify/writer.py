"""Writes a signature and its proofs as a certificate file, which `lf.verify.reader` reads."""

from __future__ import annotations

import json
from typing import final

from lf.kernel.constants import Constant
from lf.kernel.terms import TYPE, App, Head, Lam, Term, Var
from lf.verify.logic import (
    Binder,
    Block,
    Call,
    Clause,
    Instance,
    Label,
    Leaf,
    Pattern,
    Placement,
    Proof,
    Return,
    Statement,
    Tree,
    Variable,
)
from lf.verify.reader import HEADER, seal


def certificate_file(constants: list[Constant], proofs: list[Proof]) -> bytes:
    """The constants in the order of their declaration, and each proof after those of its lemmas."""
    writer = _Writer()
    for constant in constants:
        writer.constant(constant)
    for proof in proofs:
        writer.proof(proof)
    body = HEADER + b"\n" + "".join(writer.lines).encode()
    return body + seal(body) + b"\n"


@final
class _Writer:
    """Each method writes what it is given unless that has been written, and returns what refers to it."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self._encode = json.JSONEncoder(separators=(",", ":")).encode
        self._numbers: dict[Head | Term | Block | Statement, int] = {}
        self._by_text: dict[str, int] = {}

    def constant(self, constant: Constant) -> None:
        classifier, definition = self._term(constant.classifier), self._term_if(constant.definition)
        self._numbers[constant] = self._record(["constant", constant.name, classifier, definition])

    def proof(self, proof: Proof) -> None:
        functions: list[int] = []
        for each in proof.functions:
            statement, clauses = (
                self._statement(each.statement),
                [self._clause(clause) for clause in each.clauses],
            )
            functions.append(
                self._record(["function", statement, each.measure, clauses, self._tree(each.tree)])
            )
        views = [
            [self._block(block), self._statement(lemma), self._placements(placements)]
            for (block, lemma), placements in proof.views.items()
        ]
        self._record(["proof", functions, views])

    def _statement(self, statement: Statement) -> int:
        if statement not in self._numbers:
            self._numbers[statement] = self._record(
                [
                    "statement",
                    statement.name,
                    [self._block(block) for block in statement.worlds],
                    [self._block(block) for block in statement.declared],
                    self._binders(statement.binders),
                    statement.inputs,
                    self._term_if(statement.judgement),
                    [[each.left, each.relation.value, each.right] for each in statement.conclusions],
                ]
            )
        return self._numbers[statement]

    def _block(self, block: Block) -> int:
        if block not in self._numbers:
            self._numbers[block] = self._record(
                ["block", block.name, self._binders(block.binders), block.some]
            )
        return self._numbers[block]

    def _clause(self, clause: Clause) -> int:
        inputs, calls, end = (
            self._pattern(clause.inputs),
            [self._call(call) for call in clause.calls],
            clause.end,
        )
        if isinstance(end, Return):
            number = self._record(
                ["return", self._terms(end.outputs), self._term_if(end.derivation), end.reasons]
            )
        else:
            number = self._tree(end)
        return self._record(["clause", inputs, calls, number])

    def _call(self, call: Call) -> int:
        return self._record(
            [
                "call",
                self._statement(call.lemma),
                self._binders(call.context),
                self._placements(call.placements),
                self._terms(call.inputs),
                self._pattern(call.outputs),
                self._tree(call.tree),
                None if call.derivation is None else self._variable(call.derivation, None),
                call.descent,
            ]
        )

    def _pattern(self, pattern: Pattern) -> list[object]:
        binders: list[int] = []
        for binder in pattern.binders:
            if isinstance(binder, Instance):
                block, some = self._block(binder.block), self._terms(binder.some)
                parameters = [self._variable(each, None) for each in binder.parameters]
                binders.append(self._record(["instance", block, some, parameters]))
            else:
                binders.append(self._variable(binder, binder.type))
        return [binders, self._terms(pattern.terms)]

    def _head(self, head: Head) -> int:
        return self._variable(head, head.type) if isinstance(head, Variable) else self._numbers[head]

    def _variable(self, variable: Variable, type_: Term | None) -> int:
        if variable not in self._numbers:
            self._numbers[variable] = self._record(["variable", variable.name, self._term_if(type_)])
        return self._numbers[variable]

    def _tree(self, tree: Tree) -> int:
        if isinstance(tree, Leaf):
            return self._shared(self._encode(["leaf", tree.pattern]))
        cases = [[self._label(label), self._tree(case)] for label, case in tree.cases.items()]
        return self._shared(self._encode(["split", tree.path, cases]))

    def _label(self, label: Label) -> object:
        if isinstance(label, Constant):
            return self._numbers[label]
        return [None, label] if isinstance(label, int) else [self._block(label[0]), label[1]]

    def _placements(self, placements: list[Placement]) -> list[object]:
        return [[self._block(each.block), self._terms(each.some), each.positions] for each in placements]

    def _binders(self, binders: list[Binder]) -> list[object]:
        return [[binder.name, self._term(binder.type)] for binder in binders]

    def _terms(self, terms: list[Term]) -> list[int]:
        return [self._term(term) for term in terms]

    def _term_if(self, term: Term | None) -> int | None:
        return None if term is None else self._term(term)

    def _term(self, term: Term) -> int:
        number = self._numbers.get(term)
        if number is None:
            number = self._numbers[term] = self._shared(self._text(term))
        return number

    def _text(self, term: Term) -> str:
        if term is TYPE:
            return '["type"]'
        if isinstance(term, App) or isinstance(term, Var):
            head = f'"app",{self._head(term.head)}' if isinstance(term, App) else f'"var",{term.index}'
            return f"[{head},[{','.join([str(self._term(arg)) for arg in term.args])}]]"
        if isinstance(term, Lam):
            return f'["lam",{self._encode(term.name)},{self._term(term.body)}]'
        start = f'"pi",{self._encode(term.name)}' if term.binds else '"arrow"'
        return f"[{start},{self._term(term.domain)},{self._term(term.body)}]"

    def _shared(self, text: str) -> int:
        number = self._by_text.get(text)
        if number is None:
            number = self._by_text[text] = self._line(text)
        return number

    def _record(self, fields: list[object]) -> int:
        return self._line(self._encode(fields))

    def _line(self, text: str) -> int:
        self.lines.append(text + "\n")
        return len(self.lines) + 1

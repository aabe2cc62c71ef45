"""Reads a certificate file, and has the kernel check its constants and the verifier its proofs.

After the header, each line is a JSON array that makes one object, and later lines refer to that by the
line's number. docs/certificates.md has the format. Nothing that is read is believed.
"""

from __future__ import annotations

import hashlib
import json
from typing import Final, TypeVar, final

from lf.kernel.checker import IllTyped
from lf.kernel.constants import Constant
from lf.kernel.signature import Signature
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import TYPE, App, Head, Lam, LimitExceeded, Pi, Term, Var
from lf.verify.families import Families
from lf.verify.logic import (
    Binder,
    Block,
    Call,
    Clause,
    Conclusion,
    Function,
    Instance,
    Label,
    Leaf,
    Pattern,
    Placement,
    Proof,
    Reason,
    Refused,
    Relation,
    Return,
    Split,
    Statement,
    Tree,
    Variable,
    require,
)
from lf.verify.shapes import family_of
from lf.verify.verifier import Verifier

HEADER: Final = b"lfkit certificate 1"
_Object = TypeVar("_Object")


@final
class Development:
    """A signature, and the statements that hold of the whole of it."""

    def __init__(self) -> None:
        self.constants: list[Constant] = []
        self.statements: list[Statement] = []


def seal(body: bytes) -> bytes:
    """The last line of a file. It shows up damage; it is no part of the argument for soundness."""
    return b"sha256 " + hashlib.sha256(body).hexdigest().encode()


def read(data: bytes) -> Development:
    """Raises Refused, with the number of the line at fault, unless all of the file holds."""
    lines = data.splitlines()
    reader = _Reader()
    require(lines[:1] == [HEADER], f"1: this is not a file that starts `{HEADER.decode()}`")
    is_whole = lines[-1] == seal(b"\n".join([*lines[:-1], b""]))
    require(is_whole, f"{len(lines)}: the file is damaged or cut short: its checksum is wrong")
    for number in range(2, len(lines)):
        try:
            reader.objects.append(reader.record(_list(json.loads(lines[number - 1].decode("ascii")))))
        except (Refused, IllTyped, LimitExceeded, RecursionError, MemoryError, ValueError) as fault:
            raise Refused(f"{number}: {str(fault) or 'out of memory'}") from None
    return reader.development


@final
class _Reader:
    def __init__(self) -> None:
        self.objects: list[object] = [None, None]  # by line
        self.development = Development()
        self._signature = Signature()
        self._declared: dict[Head, list[Constant]] = {}
        self._proved: set[Statement] = set()
        self._verifier: Verifier | None = None

    def record(self, line: list[object]) -> object:
        tag, fields = _text(line[0]) if line else "", line[1:]
        require(len(fields) == _FIELDS.get(tag), "this is no record of the format")
        if tag == "app":
            return App(self._get(fields[0], Head), tuple(self._terms(fields[1])))
        if tag == "var":
            return Var(_natural(fields[0]), tuple(self._terms(fields[1])))
        if tag == "lam":
            return Lam(_text(fields[0]), self._term(fields[1]))
        if tag == "pi":
            return Pi(_text(fields[0]), self._term(fields[1]), self._term(fields[2]), 1)
        if tag == "arrow":
            return Pi("", self._term(fields[0]), self._term(fields[1]), 0)
        if tag == "type":
            return TYPE
        if tag == "constant":
            return self._add(Constant(_text(fields[0]), self._term(fields[1]), self._term_if(fields[2])))
        if tag == "variable":
            return Variable(_text(fields[0]), self._term_if(fields[1]) or TYPE)
        if tag == "block":
            return Block(_text(fields[0]), self._binders(fields[1]), _natural(fields[2]))
        if tag == "instance":
            return Instance(
                self._get(fields[0], Block), self._terms(fields[1]), self._all(fields[2], Variable)
            )
        if tag == "leaf":
            return Leaf(_natural(fields[0]))
        if tag == "split":
            cases = {self._label(label): self._tree(tree) for label, tree in map(_list, _list(fields[1]))}
            return Split(_naturals(fields[0]), cases)
        if tag == "return":
            return Return(self._terms(fields[0]), self._term_if(fields[1]), _reasons(fields[2]))
        if tag == "clause":
            end = self._get(fields[2], object)
            calls = self._all(fields[1], Call)
            return Clause(
                self._pattern(fields[0]), calls, end if isinstance(end, Return) else self._tree(fields[2])
            )
        if tag == "function":
            statement, clauses = self._get(fields[0], Statement), self._all(fields[2], Clause)
            return Function(statement, _naturals(fields[1]), clauses, self._tree(fields[3]))
        if tag == "statement":
            return self._statement(fields)
        return self._call(fields) if tag == "call" else self._prove(fields)

    def _add(self, constant: Constant) -> Constant:
        require(self._verifier is None, "a constant follows a proof, which it might undo")
        self._signature.add(constant)
        self.development.constants.append(constant)
        if not constant.is_family:
            self._declared.setdefault(family_of(Rewriter(), constant.classifier), []).append(constant)
        return constant

    def _prove(self, fields: list[object]) -> Proof:
        proof = Proof(self._all(fields[0], Function), {})
        for block, lemma, placements in map(_list, _list(fields[1])):
            proof.views[self._get(block, Block), self._get(lemma, Statement)] = self._placements(placements)
        if self._verifier is None:
            self._verifier = Verifier(self._signature, Families(lambda head: self._declared.get(head, [])))
        self._verifier.verify(proof, self._proved)
        for function in proof.functions:
            self._proved.add(function.statement)
            self.development.statements.append(function.statement)
        return proof

    def _statement(self, fields: list[object]) -> Statement:
        name, worlds, declared, binders, inputs, judgement, conclusions = fields
        return Statement(
            _text(name),
            self._all(worlds, Block),
            self._all(declared, Block),
            self._binders(binders),
            _natural(inputs),
            self._term_if(judgement),
            [
                Conclusion(_natural(left), Relation(_text(relation)), _natural(right))
                for left, relation, right in map(_list, _list(conclusions))
            ],
        )

    def _call(self, fields: list[object]) -> Call:
        lemma, context, placements, inputs, outputs, tree, derivation, descent = fields
        return Call(
            self._get(lemma, Statement),
            self._binders(context),
            self._placements(placements),
            self._terms(inputs),
            self._pattern(outputs),
            self._tree(tree),
            None if derivation is None else self._get(derivation, Variable),
            _reasons(descent),
        )

    def _placements(self, field: object) -> list[Placement]:
        return [
            Placement(self._get(block, Block), self._terms(some), _naturals(positions))
            for block, some, positions in map(_list, _list(field))
        ]

    def _pattern(self, field: object) -> Pattern:
        references, terms = _list(field)
        binders: list[Variable | Instance] = []
        for reference in _list(references):
            binder = self._get(reference, object)
            binders.append(binder if isinstance(binder, Instance) else self._get(reference, Variable))
        return Pattern(binders, self._terms(terms))

    def _label(self, field: object) -> Label:
        if not isinstance(field, list):
            return self._get(field, Constant)
        block, position = _list(field)
        return _natural(position) if block is None else (self._get(block, Block), _natural(position))

    def _binders(self, field: object) -> list[Binder]:
        return [Binder(_text(name), self._term(type_)) for name, type_ in map(_list, _list(field))]

    def _tree(self, field: object) -> Tree:
        tree = self._get(field, object)
        return tree if isinstance(tree, Leaf) else self._get(field, Split)

    def _terms(self, field: object) -> list[Term]:
        return [self._term(each) for each in _list(field)]

    def _term_if(self, field: object) -> Term | None:
        return None if field is None else self._term(field)

    def _term(self, field: object) -> Term:
        term = self._get(field, object)
        return term if isinstance(term, (App, Var, Lam)) else self._get(field, Pi)

    def _all(self, field: object, kind: type[_Object]) -> list[_Object]:
        return [self._get(each, kind) for each in _list(field)]

    def _get(self, field: object, kind: type[_Object]) -> _Object:
        number = _natural(field)
        found = self.objects[number] if number < len(self.objects) else None
        if not isinstance(found, kind):
            raise Refused(f"line {number} is not an earlier line of the kind that is needed here")
        return found


_FIELDS: Final = {
    **{"type": 0, "app": 2, "var": 2, "lam": 2, "pi": 3, "arrow": 2, "constant": 3, "variable": 2},
    **{"block": 3, "statement": 7, "instance": 3, "leaf": 1, "split": 2},
    **{"call": 8, "return": 3, "clause": 3, "function": 4, "proof": 2},
}


def _list(field: object) -> list[object]:
    if not isinstance(field, list):
        raise Refused("an array is needed")
    return field


def _text(field: object) -> str:
    if not isinstance(field, str):
        raise Refused("a string is needed")
    return field


def _natural(field: object) -> int:
    if not isinstance(field, int) or isinstance(field, bool) or field < 0:
        raise Refused("a natural number is needed")
    return field


def _naturals(field: object) -> list[int]:
    return [_natural(each) for each in _list(field)]


def _reasons(field: object) -> list[Reason]:
    return [_naturals(each) for each in _list(field)]

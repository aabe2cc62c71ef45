"""Reads a certificate file, and has the kernel check its constants and the verifier its proofs.

After the header, each line is a JSON array that makes one object, and later lines refer to that by the
line's number. docs/internals/certificates.md has the format. Nothing that is read is believed.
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
from lf.verify import logic
from lf.verify.families import Families
from lf.verify.logic import Binder, Block, Instance, Refused, Return, Statement, Variable, require
from lf.verify.shapes import family_of
from lf.verify.verifier import Verifier

HEADER: Final = b"lfkit certificate 2"
_HEADERS: Final = ([HEADER], [b"lfkit certificate 1"])  # version 2 only adds relations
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
    stripped = [line.strip() for line in data.removeprefix(b"\xef\xbb\xbf").splitlines()]
    numbers = [number for number, line in enumerate(stripped, 1) if line]  # an editor may add blank ones
    lines = [line for line in stripped if line]
    reader = _Reader()
    require(lines[:1] in _HEADERS, f"1: this is not a file that starts `{HEADER.decode()}`")
    is_whole = lines[-1] == seal(b"\n".join([*lines[:-1], b""]))
    require(is_whole, f"{numbers[-1]}: the file is damaged or cut short: its checksum is wrong")
    for number, line in zip(numbers[1:-1], lines[1:-1], strict=True):
        try:
            reader.objects.append(reader.record(_list(json.loads(line.decode("ascii")))))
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
        match line:
            case ["app", head, args]:
                return App(self._get(head, Head), tuple(self._terms(args)))
            case ["var", index, args]:
                return Var(_natural(index), tuple(self._terms(args)))
            case ["lam", name, body]:
                return Lam(_text(name), self._term(body))
            case ["pi", name, domain, body]:
                return Pi(_text(name), self._term(domain), self._term(body), 1)
            case ["arrow", domain, body]:
                return Pi("", self._term(domain), self._term(body), 0)
            case ["type"]:
                return TYPE
            case ["constant", name, classifier, definition]:
                return self._add(Constant(_text(name), self._term(classifier), self._term_if(definition)))
            case ["variable", name, type_]:
                return Variable(_text(name), self._term_if(type_) or TYPE)
            case ["block", name, binders, some]:
                return Block(_text(name), self._binders(binders), _natural(some))
            case ["instance", block, some, parameters]:
                return Instance(self._get(block, Block), self._terms(some), self._all(parameters, Variable))
            case ["leaf", number]:
                return logic.Leaf(_natural(number))
            case ["split", path, branches]:
                cases = {self._label(label): self._tree(tree) for label, tree in map(_list, _list(branches))}
                return logic.Split(_naturals(path), cases)
            case ["return", outputs, derivation, reasons]:
                return Return(self._terms(outputs), self._term_if(derivation), _reasons(reasons))
            case ["clause", inputs, calls, end]:
                result = self._get(end, object)
                ending = result if isinstance(result, Return) else self._tree(end)
                return logic.Clause(self._pattern(inputs), self._all(calls, logic.Call), ending)
            case ["function", statement, measure, clauses, tree]:
                proved, order = self._get(statement, Statement), _naturals(measure)
                return logic.Function(proved, order, self._all(clauses, logic.Clause), self._tree(tree))
            case ["statement", *fields] if len(fields) == 7:
                return self._statement(fields)
            case ["call", *fields] if len(fields) == 8:
                return self._call(fields)
            case ["proof", functions, views]:
                return self._prove(logic.Proof(self._all(functions, logic.Function)), _list(views))
        raise Refused("this is no record of the format")

    def _add(self, constant: Constant) -> Constant:
        require(self._verifier is None, "a constant follows a proof, which it might undo")
        self._signature.add(constant)
        self.development.constants.append(constant)
        if not constant.is_family:
            self._declared.setdefault(family_of(Rewriter(), constant.classifier), []).append(constant)
        return constant

    def _prove(self, proof: logic.Proof, views: list[object]) -> logic.Proof:
        for block, lemma, placements in map(_list, views):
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
                logic.Conclusion(_natural(left), logic.Relation(_text(relation)), _natural(right))
                for left, relation, right in map(_list, _list(conclusions))
            ],
        )

    def _call(self, fields: list[object]) -> logic.Call:
        lemma, context, placements, inputs, outputs, tree, derivation, descent = fields
        return logic.Call(
            self._get(lemma, Statement),
            self._binders(context),
            self._placements(placements),
            self._terms(inputs),
            self._pattern(outputs),
            self._tree(tree),
            None if derivation is None else self._get(derivation, Variable),
            _reasons(descent),
        )

    def _placements(self, field: object) -> list[logic.Placement]:
        return [
            logic.Placement(self._get(block, Block), self._terms(some), _naturals(positions))
            for block, some, positions in map(_list, _list(field))
        ]

    def _pattern(self, field: object) -> logic.Pattern:
        references, terms = _list(field)
        binders: list[Variable | Instance] = []
        for reference in _list(references):
            binder = self._get(reference, object)
            binders.append(binder if isinstance(binder, Instance) else self._get(reference, Variable))
        return logic.Pattern(binders, self._terms(terms))

    def _label(self, field: object) -> logic.Label:
        if not isinstance(field, list):
            return self._get(field, Constant)
        block, position = _list(field)
        return _natural(position) if block is None else (self._get(block, Block), _natural(position))

    def _binders(self, field: object) -> list[Binder]:
        return [Binder(_text(name), self._term(type_)) for name, type_ in map(_list, _list(field))]

    def _tree(self, field: object) -> logic.Tree:
        tree = self._get(field, object)
        return tree if isinstance(tree, logic.Leaf) else self._get(field, logic.Split)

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


def _reasons(field: object) -> list[logic.Reason]:
    return [_naturals(each) for each in _list(field)]

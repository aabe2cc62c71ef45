# build: interpreted
"""The text of a proof: its lemmas in the order of their use, and the spelling of terms in them."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field

from lf.prove.functions.reading import Theory
from lf.prove.functions.terms import Sort, Term
from lf.syntax.scope import Symbol

_WORD = re.compile(r"[^\s:.()\[\]{}]+")
_WIDTH = 100


def words(text: str) -> list[str]:
    return _WORD.findall(text)


def applied(symbol: Symbol, args: Sequence[str]) -> str:
    """Without outer parentheses."""
    fixity = symbol.fixity
    if fixity is None or len(args) < fixity.operands:
        return " ".join([symbol.name, *args])
    operation = list(args[: fixity.operands])
    operation.insert(0 if fixity.form == "prefix" else 1, symbol.name)
    text, rest = " ".join(operation), args[fixity.operands :]
    return " ".join([f"({text})", *rest]) if rest else text


def enclosed(text: str) -> str:
    return f"({text})" if " " in text else text


def filled(parts: Iterable[str], indent: str) -> str:
    lines: list[str] = []
    for part in parts:
        if lines and len(lines[-1]) + len(part) < _WIDTH:
            lines[-1] += " " + part
        else:
            lines.append(indent + part if lines else part)
    return "\n".join(lines)


@dataclass
class Lemma:
    """Its arguments are the `binders`, with their sorts, then the `inputs`, then the `output`.

    `order` has the places of those in which it recurses.
    """

    name: str
    binders: list[tuple[str, str]]
    inputs: list[str]
    output: str
    order: list[int] = field(default_factory=list)
    clauses: list[str] = field(default_factory=list)

    def declaration(self) -> str:
        types = [f"{{{name}:{sort}}}" for name, sort in self.binders]
        types += [f"{each} ->" for each in [*self.inputs, self.output]]
        signs = [f"+X{at + 1}" for at in range(len(self.binders) + len(self.inputs))]
        statement = filled([self.name, ":", *types, "type."], "    ")
        return f"{statement}\n{filled(['%mode', self.name, *signs, '-Y.'], '    ')}"

    def pattern(self, names: dict[int, str]) -> str:
        count = len(self.binders) + len(self.inputs) + 1
        return f"({self.name} {' '.join(names.get(at, '_') for at in range(count))})"


class Page:
    def __init__(self, theory: Theory, fresh: Callable[[str], str]) -> None:
        self.theory = theory
        self.fresh = fresh
        self.names: dict[Hashable, str] = {}  # of the lemmas begun, by what each says
        self._sections: list[tuple[list[str], str]] = []
        self._equalities: dict[Sort, tuple[str, str]] = {}

    def add(self, group: list[Lemma]) -> None:
        """Lemmas that call each other. A call to an earlier one need not decrease."""
        names = Names(self)
        orders = [{at: names.new("M") for at in lemma.order} for lemma in group]
        columns = [
            enclosed(" ".join(each)) for each in zip(*[order.values() for order in orders], strict=True)
        ]
        order = columns[0] if len(columns) == 1 else "{" + " ".join(columns) + "}"
        patterns = [lemma.pattern(each) for lemma, each in zip(group, orders, strict=True)]
        lines = [lemma.declaration() for lemma in group[::-1]]
        lines += [clause for lemma in group[::-1] for clause in lemma.clauses]
        lines.append(filled(["%worlds ()", *[lemma.pattern({}) for lemma in group]], "    ") + ".")
        lines.append(filled(["%total", order, *patterns], "    ") + ".")
        self._sections.append(([lemma.name for lemma in group], "\n".join(lines)))

    def used_by(self, text: str) -> list[str]:
        wanted, found = set(words(text)), []
        for names, section in reversed(self._sections):
            if wanted.intersection(names):
                wanted.update(words(section))
                found.append(section)
        return found[::-1]

    def equation(self, sort: Sort, left: str, right: str) -> str:
        family = self.theory.equalities.get(sort)
        return applied(family, [left, right]) if family else f"{self._equality(sort)[0]} {left} {right}"

    def reflexivity(self, sort: Sort) -> str:
        family = self.theory.equalities.get(sort)
        if family is None:
            return self._equality(sort)[1]
        return enclosed(applied(family.clauses[0], [] if family.clauses[0].implicit else ["_"]))

    def _equality(self, sort: Sort) -> tuple[str, str]:
        if sort not in self._equalities:
            type_, variable = sort.symbol.name, Names(self).new("X")
            name = self.fresh(f"{type_}-eq")
            proof = self.fresh(f"{name}/refl")
            text = f"{name} : {type_} -> {type_} -> type.\n{proof} : {name} {variable} {variable}."
            self._equalities[sort] = (name, proof)
            self._sections.append(([name, proof], text))
        return self._equalities[sort]


class Names:
    """The variables of one declaration. A value is a term without calls."""

    def __init__(self, page: Page) -> None:
        self.page = page
        self._names: dict[Term, str] = {}
        self._counts: Counter[str] = Counter()

    def new(self, stem: str) -> str:
        while True:
            self._counts[stem] += 1
            name = f"{stem}{self._counts[stem]}"
            if not self.page.theory.env.scope.knows(name):
                return name

    def show(self, value: Term) -> str:
        if value.index < 0:
            return enclosed(applied(value.op.symbol, [self.show(arg) for arg in value.args]))
        if value not in self._names:
            symbol = value.op.sort.symbol
            letter = (symbol.free_name or symbol.name)[0].upper()
            self._names[value] = self.new(letter if "A" <= letter <= "Z" else "X")
        return self._names[value]

    def binder(self, variable: Term) -> tuple[str, str]:
        return self.show(variable), variable.op.sort.symbol.name

    def equation(self, left: Term, right: Term) -> str:
        return self.page.equation(left.op.sort, self.show(left), self.show(right))

    def judgement(self, call: Term, output: Term) -> str:
        args = list(call.args)
        args.insert(self.page.theory.definitions[call.op].output, output)
        return applied(call.op.symbol, [self.show(arg) for arg in args])

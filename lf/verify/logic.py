"""Statements, and the total programs that prove them. docs/internals/certificates.md gives their meaning.

Φ is the context that a statement speaks of. A program names terms in Φ by Variables, and the entries
that a call adds to Φ by de Bruijn indices.
"""

from __future__ import annotations

from enum import Enum
from typing import Final, TypeAlias, final

from mypy_extensions import mypyc_attr

from lf.kernel.constants import Constant
from lf.kernel.terms import Head, Term

# A statement whose name starts so only serves others, and is not listed.
AUXILIARY: Final = "%lemma"


class Refused(Exception):
    """The certificate is wrong."""


def require(condition: bool, fault: str) -> None:
    if not condition:
        raise Refused(fault)


@final
@mypyc_attr(acyclic=True)
class Binder:
    """One entry of a telescope. Its type lies under all the entries before it."""

    def __init__(self, name: str, type_: Term) -> None:
        self.name = name
        self.type = type_


@final
class Block:
    """The first `some` binders stand for terms, and the rest for entries of Φ."""

    def __init__(self, name: str, binders: list[Binder], some: int) -> None:
        self.name = name
        self.binders = binders
        self.some = some


class Relation(Enum):
    LESS = "<"  # in size
    AT_MOST = "<="  # in size
    EQUAL = "="  # the same term, of the same type
    SUBTERM = "%subterm"
    PROPER_SUBTERM = "%proper-subterm"


OF_SIZES: Final = (Relation.LESS, Relation.AT_MOST)


@final
class Conclusion:
    """A relation between the statement's binders at two positions."""

    def __init__(self, left: int, relation: Relation, right: int) -> None:
        self.left = left
        self.relation = relation
        self.right = right

    @property
    def gap(self) -> int:
        return 1 if self.relation is Relation.LESS or self.relation is Relation.PROPER_SUBTERM else 0


@final
class Statement:
    """For each Φ in the `worlds`, and all terms for the first `inputs` binders, there are terms for the
    other binders such that the `judgement`, if there is one, has a derivation, and the `conclusions` hold.

    The same then holds in the `declared` worlds, whose blocks may have more in them.
    """

    def __init__(
        self,
        name: str,
        worlds: list[Block],
        declared: list[Block],
        binders: list[Binder],
        inputs: int,
        judgement: Term | None,
        conclusions: list[Conclusion],
    ) -> None:
        self.name = name
        self.worlds = worlds
        self.declared = declared
        self.binders = binders
        self.inputs = inputs
        self.judgement = judgement
        self.conclusions = conclusions


@final
@mypyc_attr(acyclic=True)
class Variable(Head):
    """Stands for a term in Φ or, as the parameter at `position` of an `instance`, for an entry of Φ."""

    def __init__(self, name: str, type_: Term) -> None:
        super().__init__(name, False)
        self.type = type_
        self.instance: Instance | None = None
        self.position = 0
        self.value: Term | None = None  # a closed term that it is known to equal, in the current case


@final
class Instance:
    """An occurrence of a block in Φ. Two may stand for the same occurrence."""

    def __init__(self, block: Block, some: list[Term], parameters: list[Variable]) -> None:
        self.block = block
        self.some = some
        self.parameters = parameters


@final
@mypyc_attr(acyclic=True)
class Pattern:
    """Terms, with a binder for each variable that is new in them."""

    def __init__(self, binders: list[Variable | Instance], terms: list[Term]) -> None:
        self.binders = binders
        self.terms = terms


# What can head a variable's value: a constant, its own binder at a position, or a parameter of a block.
Label: TypeAlias = Constant | int | tuple[Block, int]


@final
class Split:
    """Case analysis on the variable at `path`: which of the analysed terms, then which argument in turn."""

    def __init__(self, path: list[int], cases: dict[Label, Tree]) -> None:
        self.path = path
        self.cases = cases


@final
@mypyc_attr(acyclic=True)
class Leaf:
    """The analysed terms match the pattern with this number."""

    def __init__(self, pattern: int) -> None:
        self.pattern = pattern


Tree: TypeAlias = Split | Leaf

# For sizes, the numbers of the facts that add up to the comparison. For terms, steps: 2n + 2 takes the
# cases of fact n, each with its own steps; 2n + 1 goes up by fact n; and 0 ends.
Reason: TypeAlias = list[int]


@final
class Placement:
    """The entries of a context at `positions` are an instance of the block. `some` lie under all entries."""

    def __init__(self, block: Block, some: list[Term], positions: list[int]) -> None:
        self.block = block
        self.some = some
        self.positions = positions


@final
class Call:
    """let outputs, derivation = new context in lemma inputs

    The inputs and outputs lie under `context`. `tree` shows that the outputs always match. A recursive
    call has a reason for each part of the measure, up to the first that decreases.
    """

    def __init__(
        self,
        lemma: Statement,
        context: list[Binder],
        placements: list[Placement],
        inputs: list[Term],
        outputs: Pattern,
        tree: Tree,
        derivation: Variable | None,
        descent: list[Reason],
    ) -> None:
        self.lemma = lemma
        self.context = context
        self.placements = placements
        self.inputs = inputs
        self.outputs = outputs
        self.tree = tree
        self.derivation = derivation
        self.descent = descent


@final
class Return:
    """The outputs, a derivation of the judgement, and a reason for each conclusion."""

    def __init__(self, outputs: list[Term], derivation: Term | None, reasons: list[Reason]) -> None:
        self.outputs = outputs
        self.derivation = derivation
        self.reasons = reasons


@final
class Clause:
    """A tree at the `end` analyses the inputs again, knowing the equations that the calls gave. It goes on
    to earlier clauses."""

    def __init__(self, inputs: Pattern, calls: list[Call], end: Return | Tree) -> None:
        self.inputs = inputs
        self.calls = calls
        self.end = end


@final
class Function:
    """`tree` sends all inputs to some clause. The inputs at the positions of `measure` decrease."""

    def __init__(self, statement: Statement, measure: list[int], clauses: list[Clause], tree: Tree) -> None:
        self.statement = statement
        self.measure = measure
        self.clauses = clauses
        self.tree = tree


@final
class Proof:
    """Functions that may call each other. `views` says how a lemma sees a block of its caller's."""

    def __init__(self, functions: list[Function]) -> None:
        self.functions = functions
        self.views: dict[tuple[Block, Statement], list[Placement]] = {}

"""Goals, the heads that can solve them, and the blocks of a context."""

from __future__ import annotations

from typing import Final, final

from lf.elaborate.metas import Context, Meta, eta_expand
from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import TYPE, App, Head, Lam, Pi, Term, Var
from lf.refute.rules import Judgement, Rule
from lf.syntax.scope import Block, Place
from lf.syntax.source import Source

NO_TERMS: Final[list[Term]] = []


@final
class Hypothesis:
    """A head that is no constant of the signature: a bound variable, a parameter, or an entry of a block."""

    def __init__(self, type_: Term) -> None:
        self.type = type_
        self.index = -1  # of a bound variable, whose type is yet to be shifted
        self.parameter: Constant | None = None
        self.block: Block | None = None  # of which a new instance is needed
        self.entry = 0


NO_HYPOTHESES: Final[list[Hypothesis]] = []


@final
class Goal:
    """context ⊢ ? : judgement args. Its term is an abstraction over the context, back to `outer`.

    With a `hole` it is to solve that metavariable. Otherwise nothing depends on its term, so it only
    notes the last step that was taken from it, from which the term is built if it is wanted.
    """

    def __init__(
        self,
        judgement: Judgement,
        args: tuple[Term, ...],
        context: Context | None,
        outer: Context | None,
        depth: int,
    ) -> None:
        self.judgement = judgement
        self.args = args
        self.context = context
        self.outer = outer
        self.depth = depth  # the choices that were made above it
        self.root = 0  # tells apart the goals that the search began with, and their subgoals
        self.hole: Meta | None = None
        # What can match it, as of the last look.
        self.rules = 0
        self.hypotheses = NO_HYPOTHESES
        # The step: a rule with its slots, or a head with its arguments, of which premises are TYPE.
        self.rule: Rule | None = None
        self.head: Head | None = None
        self.index = -1
        self.values = NO_TERMS
        self.premises: list[Goal] | None = None  # the innermost first

    def term(self) -> Term:
        premises = list(self.premises or [])
        rule, args = self.rule, self.values
        if rule is not None:
            args = [TYPE if each.variable is None else args[each.variable.slot] for each in rule.parts]
        spine = tuple([premises.pop().term() if arg is TYPE else arg for arg in args])
        head = self.head if rule is None else rule.symbol.constant
        term: Term = Var(self.index, spine) if head is None else App(head, spine)
        context = self.context
        while context is not self.outer and context is not None:
            term, context = Lam(context.name, term), context.parent
        return term


@final
class Instance:
    """A block in a context. Its parameters are constants outside the signature, so any term can hold them."""

    def __init__(self, block: Block, some: list[Term], parameters: list[Constant]) -> None:
        self.block = block
        self.some = some
        self.parameters = parameters


def assumed(parameters: list[Constant]) -> Instance:
    """Of no declared block, for the use of one search."""
    return Instance(Block("", Place(Source("", ""), 0, 0)), [], parameters)


def constant_term(rewriter: Rewriter, constant: Constant) -> Term:
    term = App(constant, ())
    return eta_expand(rewriter, term, constant.classifier) if isinstance(constant.classifier, Pi) else term

"""Tries text against the signature as it stands, by the checker's own checks, in an overlay."""

# build: interpreted

from __future__ import annotations

from typing import final

from lf.elaborate.elaborator import Elaborator
from lf.elaborate.shapes import ProfileTable
from lf.elaborate.unifier import Unifier
from lf.kernel.signature import Signature
from lf.kernel.terms import LimitExceeded, Term
from lf.meta.blocks import read_block
from lf.meta.claims import Blocks, Mode, whole_worlds
from lf.meta.coverage import Coverage
from lf.meta.environment import Environment
from lf.meta.families import Facts, Family, without_recursion
from lf.meta.matching import Matcher, Outcome, Pattern
from lf.meta.subordination import edges_of
from lf.meta.termination import check_reduction, check_termination
from lf.meta.totality import InputCoverage, check_clause, first_variable
from lf.meta.worlds import check_worlds
from lf.prove.goal import Case, copied_case
from lf.prove.terms.walks import argument_types
from lf.prove.write.aliases import aliases_in
from lf.syntax.parser import Parser
from lf.syntax.printer import Printer, Reader
from lf.syntax.scope import Block, Place, Symbol, UsesFailed
from lf.syntax.source import Source, SourceError
from lf.syntax.statements import INPUT, BlockDirective

_LONGEST_TEXT = 50_000


def input_positions(family: Family) -> list[int]:
    assert family.mode is not None
    return family.mode.positions(INPUT)


@final
class Trial:
    """Use it in a `with` statement, at whose end all that it has declared is gone."""

    def __init__(self, env: Environment, profiles: ProfileTable) -> None:
        self.env = env
        self.aliases = aliases_in(env.scope)
        self._profiles = profiles
        self.kept: list[Symbol] = []  # the helpers and the clauses that were written, each after those in it

    def __enter__(self) -> Trial:
        self._overlay = self.env.scope.overlay()
        return self

    def __exit__(self, *_: object) -> None:
        self._overlay.drop()

    def keep(self, symbol: Symbol) -> None:
        self.env.scope.journal.before_appending(self.kept)
        self.kept.append(symbol)

    def printer(self) -> Printer:
        printer = Printer(self.env.scope, reader=Reader.PARSER, length=_LONGEST_TEXT)
        printer.aliases = self.aliases
        return printer

    def can_name(self, family: Family) -> bool:
        symbol = family.symbol
        return self.env.scope.is_visible(symbol) or symbol.constant in self.aliases

    def declaration(self, text: str) -> Symbol | None:
        """None unless reconstruction succeeds in a way that Twelf's does too."""
        scope = self.env.scope
        elaborator = Elaborator(scope, self._profiles, 0, len(text))
        elaborated = elaborator.try_text(text)
        if elaborated is None or elaborator.unifier.constraints or elaborator.unifier.has_left_patterns:
            return None
        place = Place(Source("", text), 0, len(text))
        symbol = Symbol(elaborated.constant.name, "", elaborated.implicit, place)
        scope.attach(symbol, elaborated.constant)
        return None if symbol.is_family and self._changes_a_frozen_family(symbol) else symbol

    def _changes_a_frozen_family(self, family: Symbol) -> bool:
        env = self.env
        return any(
            env.subordination.refuser(env.family(edge.lower), env.family(edge.upper)) is not None
            for edge in edges_of(env.scope, env.rewriter, family.constant.classifier, family.implicit, family)
            if edge.upper is not family
        )

    def block(self, text: str) -> Block | None:
        """None unless the text is a %block that can be read."""
        scope, place = self.env.scope, Place(Source("", text), 0, len(text))
        try:
            read = Parser(text, scope.fixities).statement()
            assert isinstance(read, BlockDirective)
            elaborator = Elaborator(scope, self._profiles, 0, len(text))
            return read_block(scope, elaborator, read.name.text, read.some, read.block, place)
        except (SourceError, UsesFailed, LimitExceeded):
            return None

    def declare(self, text: str, signature: Signature) -> Symbol | None:
        """A new judgement, or one of its rules."""
        symbol = self.declaration(text)
        if symbol is not None:
            self.env.scope.declare(symbol)
            if symbol.is_family:
                self.env.add_family(symbol)
            self.admit([symbol], signature)
        return symbol

    def admit(self, symbols: list[Symbol], signature: Signature) -> None:
        """Have the kernel check what was written, and let it add to subordination, as reading it will."""
        env = self.env
        for symbol in symbols:
            signature.add(symbol.constant)
            env.scope.journal.after_admitting(signature, symbol.constant)
            for edge in edges_of(
                env.scope, env.rewriter, symbol.constant.classifier, symbol.implicit, symbol.family
            ):
                env.subordination.add(env.family(edge.lower), env.family(edge.upper), edge.reason)

    def introduce(self, symbol: Symbol, mode: Mode, blocks: Blocks) -> Family:
        """Take a helper to be total, with no induction."""
        env = self.env
        self.keep(symbol)
        family = env.add_family(symbol)
        env.scope.bind(symbol.name, symbol)
        for edge in edges_of(env.scope, env.rewriter, symbol.constant.classifier, symbol.implicit, symbol):
            env.subordination.add(env.family(edge.lower), env.family(edge.upper), edge.reason)
        env.record(family, Facts(mode, None, whole_worlds(blocks), without_recursion(family), total=True))
        return family

    def is_total_clause(self, symbol: Symbol) -> bool:
        """Whether the clause passes every check of %total but coverage."""
        env = self.env
        family = env.family(symbol)
        group = () if family.termination is None else family.termination.group
        for edge in edges_of(
            env.scope, env.rewriter, symbol.constant.classifier, symbol.implicit, symbol.family
        ):
            refuser = env.subordination.refuser(env.family(edge.lower), env.family(edge.upper))
            if refuser is not None and refuser not in group:
                return False
        clause = env.clause(symbol)
        try:
            check_worlds(env, clause, family.worlds or ())
            check_termination(env, clause)
            if family.reductions:
                check_reduction(env, clause)
            return check_clause(env, clause) is None
        except (SourceError, UsesFailed, LimitExceeded):
            return False

    def covers(self, symbol: Symbol, inputs: list[Term]) -> bool:
        matcher = Matcher(Unifier(self.env.rewriter))
        return matcher.match(self._pattern(symbol), inputs) is Outcome.COVERED

    def _pattern(self, symbol: Symbol) -> Pattern:
        telescope = self.env.telescope(symbol)
        args = [telescope.target.args[each] for each in input_positions(self.env.family(symbol))]
        return Pattern(telescope.binders, 0, args, symbol)

    def whole_case(self, family: Family) -> Case:
        return self._case(self._coverage(family))

    def missing_cases(self, family: Family, clauses: list[Symbol]) -> list[Case]:
        """The cases that the coverage check misses in these clauses, or the first few, as it lists them."""
        coverage = self._coverage(family)
        measure = None if clauses or family.termination is None else family.termination.measure
        first = None if measure is None else first_variable(coverage, measure)
        return coverage.missing_cases([self._pattern(each) for each in clauses], self._case, first)

    def _coverage(self, family: Family) -> Coverage:
        assert family.mode is not None
        self.env.rewriter.steps_left = self.env.rewriter.budget
        coverage = InputCoverage(self.env, family, family.mode, family.worlds or (), 0, 0).coverage([])
        coverage.splits_further = False  # so that Twelf accepts the clauses too
        return coverage

    def _case(self, coverage: Coverage) -> Case:
        positions, atom = input_positions(coverage.family), coverage.atom
        types = argument_types(self.env, None, atom)
        return copied_case(
            coverage.splitter,
            coverage.matched,
            [types[each] for each in positions],
            [arg for position, arg in enumerate(atom.args) if position not in positions],
            coverage.splitter.instances,
        )

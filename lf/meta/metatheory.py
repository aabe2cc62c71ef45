"""The metatheory of a signature: records what each statement declares, and says what must be checked."""

from __future__ import annotations

from collections.abc import Callable
from typing import final

from lf.elaborate.elaborator import Elaborator
from lf.elaborate.shapes import ProfileTable
from lf.meta import groundness, modes, orders, termination, totality, uniqueness, worlds
from lf.meta.environment import Environment
from lf.meta.families import Family, Mode, Reduction, Termination
from lf.meta.subordination import ARGUMENT, Edge, edges_of
from lf.syntax import statements as s
from lf.syntax.scope import Block, Place, Scope, Symbol, UsesFailed
from lf.syntax.source import SourceError
from lf.syntax.tree import Name


class Unsupported(Exception):
    """The directive is well formed, but lfkit cannot check it."""


@final
class Check:
    """A function of the signature up to its statement. It changes nothing that a later one reads.

    Each of the `steps` raises its own SourceError, and all are run. They read the clauses of `subjects`.
    """

    def __init__(self, subjects: list[Family], steps: list[Callable[[], None]]) -> None:
        self.subjects = subjects
        self.steps = steps


@final
class Metatheory:
    def __init__(self, scope: Scope, profiles: ProfileTable) -> None:
        self.env = Environment(scope)
        self._scope = scope
        self._profiles = profiles

    def edges(self, symbol: Symbol) -> list[Edge]:
        self.env.begin()
        owner = symbol if symbol.is_family else None
        edges = edges_of(self._scope, self.env.rewriter, symbol.constant.classifier, owner)
        return [edge for edge in edges if edge[1] is not symbol] if symbol.is_defined else edges

    def extend(self, symbol: Symbol, edges: list[Edge]) -> None:
        """Take note of a new constant. It stays declared even if that is a freezing violation."""
        family = self.env.family(symbol)
        if symbol.is_family and symbol.is_defined and symbol.keyword != "%abbrev":
            self.env.has_defined_families = True
        frozen_by = None if symbol.is_family or symbol.is_defined else family.frozen_by
        self._add_edges(edges, symbol.place, frozen_by is None)
        if frozen_by is not None:
            raise _frozen(f"`{symbol.name}` would extend `{family.name}`", family, symbol.place)

    def mode_check(self, symbol: Symbol) -> Check | None:
        """As in Twelf, definitions are checked too, though search does not use them."""
        family = self.env.family(symbol)
        if symbol.is_family or not any(each.mode is not None for each in [family, *family.views.values()]):
            return None
        return Check([], [lambda: self._check_as_written(symbol, None)])

    def _check_as_written(self, symbol: Symbol, only: Family | None) -> None:
        clause = self.env.as_written(symbol) or self.env.clause(symbol)
        predicate = self.env.predicate_of(clause.head)
        if predicate.mode is not None and (only is None or predicate is only):
            groundness.check_modes(self.env, clause, groundness.GROUND)

    def set_theorem_mode(self, symbol: Symbol, theorem: s.Theorem) -> None:
        self.env.family(symbol).mode = Mode(theorem.modes, [binder.name.text for binder in theorem.binders])

    def directive(self, statement: s.Statement, place: Place) -> Check | None:
        self.env.begin()
        if isinstance(statement, s.ModeDirective):
            return self._modes(statement)
        if isinstance(statement, s.WorldsDirective):
            return self._worlds(statement, place)
        if isinstance(statement, s.OrderDirective):
            return self._ordered(statement, place)
        if isinstance(statement, s.ReducesDirective):
            return self._reduces(statement, place)
        if isinstance(statement, s.NamesDirective) and statement.keyword == "%compile":
            return self._compilable(statement)
        if isinstance(statement, s.BlockDirective):
            self._block(statement, place)
        elif isinstance(statement, s.BlockUnion):
            union = Block(statement.name.text, place)
            union.members = self._blocks(statement.members)
            self._scope.bind(union.name, union)
        elif isinstance(statement, s.AssertDirective):
            orders.families_of(self.env, statement.patterns)
        elif isinstance(statement, s.NamesDirective):
            self._subordination(statement, place)
        else:
            raise Unsupported(f"{statement.keyword} is not supported")
        return None

    def _add_edges(self, edges: list[Edge], place: Place, checked: bool) -> None:
        env = self.env
        violation: SourceError | None = None
        for lower_symbol, upper_symbol, reason in edges:
            lower, upper = env.family(lower_symbol), env.family(upper_symbol)
            if checked and violation is None and env.subordination.violates(lower, upper):
                violation = _frozen(f"this would let `{lower.name}` occur in `{upper.name}`", upper, place)
                violation.add_line(f"If that is meant, put `%subord ({lower.name} {upper.name}).` before it.")
            env.subordination.add(lower, upper, reason)
        if violation is not None:
            raise violation

    def _subordination(self, directive: s.NamesDirective, place: Place) -> None:
        env = self.env
        families = [env.family(self._scope.family(name)) for name in directive.names]
        if directive.keyword == "%subord":
            pairs = zip(families[::2], families[1::2], strict=True)
            self._add_edges([(lower.symbol, upper.symbol, ARGUMENT) for lower, upper in pairs], place, True)
        elif directive.keyword == "%freeze":
            self._freeze(families, place)
        else:
            # What was established stays, as in Twelf: that it still holds is what %thaw takes on trust.
            env.subsumed.clear()
            for family in list(env.families.values()):
                if any(env.is_below(thawed, family) for thawed in families):
                    family.frozen_by = None

    def _freeze(self, families: list[Family], place: Place) -> None:
        for family in families:
            self.env.subordination.freeze(family, place)

    def _modes(self, directive: s.ModeDirective) -> Check:
        env = self.env
        keyword = directive.keyword
        declared: list[tuple[Family, Mode]] = []
        for written in directive.modes:
            if isinstance(written, s.ShortMode):
                symbol, mode = modes.read_short(env, written)
            else:
                elaborator = Elaborator(self._scope, self._profiles, written.start, written.end)
                symbol, mode = modes.read_full(env, elaborator, written)
            family = env.family(symbol)
            problem = ""
            if symbol.is_built_in or (
                symbol.is_defined and (keyword != "%mode" or symbol.keyword == "%abbrev")
            ):
                what = "defined" if symbol.is_defined else "built in"
                problem = f"`{symbol.name}` is {what}, so it has no clauses"
            elif keyword != "%unique" and s.UNIQUE_OUTPUT in mode.modes:
                problem = "the mode -1 is only for %unique"
            if problem:
                raise SourceError("mode-declaration", problem, written.start, written.end)
            if keyword == "%mode" and env.predicate(symbol).mode is not None and family.frozen_by is not None:
                where = Place(symbol.place.source, written.start, written.end)
                raise _frozen(f"this would change the mode of `{family.name}`", family, where)
            declared.append((env.predicate(symbol), mode))
        steps: list[Callable[[], None]] = []
        for family, mode in declared:
            steps += self._declare_mode(keyword, family, mode, directive)
        return Check([env.family(family.symbol) for family, _ in declared], steps)

    def _declare_mode(
        self, keyword: str, family: Family, mode: Mode, at: s.Statement
    ) -> list[Callable[[], None]]:
        if keyword == "%mode":
            family.mode = mode
            declared = self.env.family(family.symbol)
            return self._each_clause([declared], lambda symbol: self._check_as_written(symbol, family))
        blocks = _worlds_of(family, at)
        if keyword == "%covers":
            return [self._input_coverage(family, mode, blocks, at)]
        family.unique = mode
        self.env.has_unique = True
        steps = self._each_clause([family], lambda symbol: self._check_modes(symbol, groundness.UNIQUE))
        return [
            lambda: uniqueness.check_no_overlap(self.env, family, mode, blocks, at.start, at.end),
            lambda: uniqueness.check_blocks(self.env, family, blocks, at.start, at.end),
            *steps,
        ]

    def _check_modes(self, symbol: Symbol, question: int) -> None:
        groundness.check_modes(self.env, self.env.clause(symbol), question)

    def _block(self, directive: s.BlockDirective, place: Place) -> None:
        elaborator = Elaborator(self._scope, self._profiles, directive.start, directive.end)
        entries, _ = elaborator.context(directive.some + directive.block, None)
        block = Block(directive.name.text, place)
        block.some, block.parameters = entries[: len(directive.some)], entries[len(directive.some) :]
        self._scope.bind(block.name, block)
        for _, type_ in entries:
            self._add_edges(edges_of(self._scope, self.env.rewriter, type_, None), place, True)

    def _blocks(self, names: list[Name]) -> list[Block]:
        return list({member: None for name in names for member in self._scope.block(name).members})

    def _worlds(self, directive: s.WorldsDirective, place: Place) -> Check:
        families = orders.families_of(self.env, directive.patterns)
        blocks = self._blocks(directive.blocks)
        for family in families:
            if family.frozen_by is not None:
                raise _frozen(f"this would declare the worlds of `{family.name}`", family, place)
        for family in families:
            family.worlds = blocks
        self._freeze(families, place)
        return Check(
            families, self._each_clause(families, lambda each: worlds.check_worlds(self.env, each, blocks))
        )

    def _ordered(self, directive: s.OrderDirective, place: Place) -> Check:
        patterns = orders.CallPatterns(self.env, directive.patterns, True)
        families = patterns.families
        for family, measure in zip(families, patterns.measures(directive.order), strict=True):
            family.termination = Termination(measure, families)
        if directive.keyword in ("%prove", "%establish"):
            raise Unsupported(f"{directive.keyword} needs Twelf's theorem prover, which lfkit lacks")
        if directive.keyword == "%terminates":
            self._freeze(families, place)
            return Check(families, self._each_clause(families, self._check_terminating_clause))
        steps = self._each_clause(families, self._check_total_clause)
        for family in families:
            mode = family.mode
            assert mode is not None
            if s.UNRESTRICTED in mode.modes:
                name = mode.names[mode.modes.index(s.UNRESTRICTED)] or "_"
                message = f"`{family.name}` cannot be total: its argument `{name}` has mode *, not + or -"
                raise SourceError("mode-declaration", message, directive.start, directive.end)
            family.total = True
            steps.append(self._input_coverage(family, mode, _worlds_of(family, directive), directive))
        return Check(families, steps)

    def _check_terminating_clause(self, symbol: Symbol) -> None:
        if self.env.as_written(symbol) is not None:  # the orders go with the modes of declared families
            self._check_modes(symbol, groundness.GROUND)
        termination.check_termination(self.env, symbol, False)

    def _check_total_clause(self, symbol: Symbol) -> None:
        termination.check_termination(self.env, symbol, True)
        self._check_modes(symbol, groundness.TOTAL)
        totality.check_outputs(self.env, symbol)

    def _input_coverage(
        self, family: Family, mode: Mode, blocks: list[Block], at: s.Statement
    ) -> Callable[[], None]:
        def check() -> None:
            if family.damaged:
                raise UsesFailed
            totality.check_inputs(self.env, family, mode, blocks, at.start, at.end)

        return check

    def _reduces(self, directive: s.ReducesDirective, place: Place) -> Check:
        patterns = orders.CallPatterns(self.env, directive.patterns, False)
        smaller, larger = patterns.measures(directive.smaller), patterns.measures(directive.larger)
        if not orders.same_form(directive.smaller, directive.larger):
            message = "the two orders must have the same form"
            raise SourceError("call-pattern", message, directive.smaller.start, directive.larger.end)
        families = patterns.families
        if len(set(families)) < len(families):
            raise SourceError(
                "call-pattern", "a family has two call patterns", directive.start, directive.end
            )
        for number, family in enumerate(families):
            family.reductions = [
                *family.reductions,
                Reduction(smaller[number], directive.relation, larger[number]),
            ]
        self._freeze(families, place)
        return Check(
            families, self._each_clause(families, lambda each: termination.check_reduction(self.env, each))
        )

    def _compilable(self, directive: s.NamesDirective) -> Check:
        """Twelf goes on to print the families as a function. What that asks of them is checked."""
        families = [self.env.family(self._scope.family(name)) for name in directive.names]
        for family in families:
            _worlds_of(family, directive)
        steps = self._each_clause(families, lambda each: self._check_modes(each, groundness.TOTAL))
        return Check(families, steps)

    def _each_clause(
        self, families: list[Family], check: Callable[[Symbol], None]
    ) -> list[Callable[[], None]]:
        return [_bound(check, symbol) for family in families for symbol in family.symbol.clauses]


def _bound(check: Callable[[Symbol], None], symbol: Symbol) -> Callable[[], None]:
    return lambda: check(symbol)


def _worlds_of(family: Family, at: s.Statement) -> list[Block]:
    if family.worlds is not None:
        return family.worlds
    if family.damaged:
        raise UsesFailed
    raise SourceError("no-worlds", f"`{family.name}` needs a %worlds first", at.start, at.end)


def _frozen(what: str, family: Family, place: Place) -> SourceError:
    frozen_by = family.frozen_by
    assert frozen_by is not None
    directive = " ".join(frozen_by.source.text[frozen_by.start : frozen_by.end].split())
    directive = directive if len(directive) <= 100 else directive[:96] + " ..."
    message = f"{what}, which is frozen\nIt was frozen at {frozen_by} by `{directive}`"
    return SourceError("frozen", message, place.start, place.end)

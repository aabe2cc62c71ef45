"""The metatheory of a signature: records what each statement declares, and says what must be checked."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Final, TypeAlias, final

from lf.elaborate.elaborator import Elaborator
from lf.elaborate.shapes import ProfileTable
from lf.meta import conjectures, modes, orders
from lf.meta.blocks import read_block
from lf.meta.claims import Blocks, Claim, Kind, Mode, Reduction
from lf.meta.clauses import Clause
from lf.meta.environment import Environment, blame_entry
from lf.meta.families import Family
from lf.meta.groundness import Question, check_modes
from lf.meta.overlap import check_no_overlap
from lf.meta.plans import Plans
from lf.meta.subordination import Edge, Reason, edges_of
from lf.meta.termination import check_late_clause, check_reduction, check_termination
from lf.meta.totality import InputCoverage
from lf.meta.uniqueness import check_unique_clause
from lf.meta.worlds import check_worlds
from lf.syntax import statements as s
from lf.syntax.digests import digest
from lf.syntax.scope import Block, Place, Scope, Symbol, UsesFailed
from lf.syntax.source import SourceError
from lf.syntax.tree import Name

Step: TypeAlias = Callable[[], None]
ClauseCheck: TypeAlias = Callable[[Environment, Clause], None]


@final
class Check:
    """A function of the signature up to its statement. It changes nothing that a later one reads.

    Each of the `steps` raises its own SourceError, and all are run, in order. They are about `subjects`,
    and together show the `claims`.
    """

    def __init__(self, subjects: list[Family], steps: list[Step], claims: list[Claim] | None = None) -> None:
        self.claims = claims or []
        self.subjects = subjects
        self.steps = steps
        self.plans: Plans = {}  # what the steps have found that a certificate can use


@final
class Metatheory:
    def __init__(self, scope: Scope, profiles: ProfileTable, *, narrow_thaw: bool = False) -> None:
        self.env = Environment(scope)
        self._narrow_thaw = narrow_thaw
        self._scope = scope
        self._profiles = profiles

    def edges(self, symbol: Symbol) -> list[Edge]:
        self.env.begin()
        upper = symbol if symbol.is_family else symbol.family
        edges = edges_of(self._scope, self.env.rewriter, symbol.constant.classifier, symbol.implicit, upper)
        return [edge for edge in edges if edge.upper is not symbol] if symbol.is_defined else edges

    def extend(self, symbol: Symbol, edges: list[Edge], is_trusted: bool) -> None:
        """Take note of a new constant. If a frozen family refuses it, it adds no subordination."""
        env = self.env
        family = env.add_family(symbol) if symbol.family is symbol else env.family(symbol)
        if symbol.is_family and symbol.is_defined and symbol.keyword != "%abbrev":
            env.has_defined_families = True
        if is_trusted:
            env.subsumed.clear()
            for edge in edges:
                env.subordination.force(env.family(edge.lower), env.family(edge.upper), edge.reason)
            return
        if family.frozen_by is not None and symbol.is_constructor:
            raise _frozen(f"`{symbol.name}` would extend `{family.name}`", family, symbol.place)
        self._add_edges(edges, symbol.place)

    def mode_check(self, symbol: Symbol) -> Check | None:
        """What a new constant must keep of its family's directives.

        As in Twelf, the modes of definitions are checked too, though search does not use them. Only a
        %clause can follow the worlds or the order: it adds no derivation, but it does change the search.
        """
        if symbol.is_family:
            return None
        family = self.env.family(symbol)
        check = Check([], [])
        if family.mode is not None or any(view.mode is not None for view in family.views.values()):
            check.steps.append(lambda: self._check_as_written(symbol, None))
        if symbol.keyword == "%clause" and (family.worlds is not None or family.termination is not None):
            check.steps.append(lambda: self._check_late_clause(symbol, family))
        return check if check.steps else None

    def _check_late_clause(self, symbol: Symbol, family: Family) -> None:
        env = self.env
        try:
            if family.worlds is not None:
                check_worlds(env, env.clause(symbol), family.worlds)
            if family.termination is not None:
                check_late_clause(env, env.clause(symbol))
                if env.as_written(symbol) is not None:
                    check_modes(env, env.clause(symbol), Question.GROUND)
        except SourceError as error:
            error.add_line(
                f"Twelf does not check a %clause that follows the %worlds or the order of `{family.name}`, "
                "but search uses it.\nPut it before them, or make it a plain definition."
            )
            raise

    def _check_as_written(self, symbol: Symbol, only: Family | None) -> None:
        clause = self.env.as_written(symbol) or self.env.clause(symbol)
        predicate = self.env.predicate_of(clause.head)
        if predicate.mode is not None and (only is None or predicate is only):
            check_modes(self.env, clause, Question.GROUND)

    def _add_edges(self, edges: list[Edge], place: Place) -> None:
        """All of them, or none."""
        env = self.env
        new: list[Edge] = []
        for edge in edges:
            lower, upper = env.family(edge.lower), env.family(edge.upper)
            if env.subordination.has(lower, upper, edge.reason):
                continue
            new.append(edge)
            refuser = env.subordination.refuser(lower, upper)
            if refuser is not None:
                from lf.meta.freezing import new_subordinate

                raise new_subordinate(env, lower, refuser, place)
        for edge in new:
            env.subordination.add(env.family(edge.lower), env.family(edge.upper), edge.reason)

    def _named_families(self, directive: s.Statement) -> list[Family]:
        assert isinstance(directive, s.NamesDirective)
        return [self.env.family(self._scope.family(name)) for name in directive.names]

    def subordinate(self, directive: s.Statement, place: Place) -> Check:
        families = self._named_families(directive)
        pairs = zip(families[::2], families[1::2], strict=True)
        self._add_edges([Edge(lower.symbol, upper.symbol, Reason.ARGUMENT) for lower, upper in pairs], place)
        return Check([], [])

    def freeze(self, directive: s.Statement, place: Place) -> Check:
        self._freeze(self._named_families(directive), place)
        return Check([], [])

    def thaw(self, directive: s.Statement, place: Place) -> Check:
        """What was established stays, as in Twelf: that it still holds is what %thaw takes on trust."""
        env, families = self.env, self._named_families(directive)
        env.subsumed.clear()
        if self._narrow_thaw:
            for family in families:
                env.subordination.reopen(family)
        else:
            env.subordination.thaw(families, list(env.families.values()))
        return Check([], [])

    def _freeze(self, families: list[Family], place: Place) -> None:
        for family in families:
            self.env.subordination.freeze(family, place)

    def modes(self, directive: s.Statement, place: Place) -> Check:
        assert isinstance(directive, s.ModeDirective)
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
            elif keyword != "%unique" and s.UNIQUE_OUTPUT in mode.signs:
                problem = "the mode -1 is only for %unique"
            elif keyword == "%unique" and any(each is family for each, _ in declared):
                problem = f"`{symbol.name}` has two modes here; give each a %unique of its own"
            if problem:
                raise SourceError("mode-declaration", problem, written.start, written.end)
            if keyword == "%mode" and env.predicate(symbol).mode is not None:
                where = Place(place.source, written.start, written.end)
                if family.frozen_by is not None:
                    raise _frozen(f"this would change the mode of `{family.name}`", family, where)
                conjectures.require_same_mode(env.predicate(symbol), mode, where)
            declared.append((env.predicate(symbol), mode))
        steps: list[Step] = []
        for family, mode in declared:
            steps += self._declare_mode(keyword, family, mode, directive)
        subjects = [env.family(family.symbol) for family, _ in declared]
        return Check(subjects, steps, [each.claim(Kind.UNIQUE) for each in subjects if keyword == "%unique"])

    def _declare_mode(self, keyword: str, family: Family, mode: Mode, at: s.Statement) -> list[Step]:
        env = self.env
        if keyword == "%mode":
            env.record(family, family.facts._replace(mode=mode))
            clauses = env.family(family.symbol).symbol.clauses
            return [self._mode_step(symbol, family) for symbol in clauses]
        blocks = _worlds_of(family, at)
        if keyword == "%covers":
            inputs = InputCoverage(env, family, mode, blocks, at.start, at.end)
            return [_unless_damaged(family, lambda: inputs.check_covered(None))]
        env.record(family, family.facts._replace(unique=mode))
        return [
            lambda: check_no_overlap(env, family, mode, blocks, at.start, at.end),
            *self._each_entry([family], check_unique_clause, at),
            *self._each_clause([family], check_unique_clause),
        ]

    def _mode_step(self, symbol: Symbol, predicate: Family) -> Step:
        return lambda: self._check_as_written(symbol, predicate)

    def block(self, directive: s.Statement, place: Place) -> Check:
        scope = self._scope
        if isinstance(directive, s.BlockUnion):
            block = Block(directive.name.text, place)
            block.members = list(self._blocks(directive.members))
            block.fingerprint = digest([each.fingerprint for each in block.members])
        else:
            assert isinstance(directive, s.BlockDirective)
            elaborator = Elaborator(scope, self._profiles, directive.start, directive.end)
            block = read_block(scope, elaborator, directive.name.text, directive.some, directive.block, place)
            edges: list[Edge] = []
            for _, type_ in block.some + block.parameters:
                edges += edges_of(
                    scope, self.env.rewriter, type_, 0, scope.family_of(type_), Reason.ADDED_PREMISE
                )
            self._add_edges(edges, place)
        scope.bind(block.name, block)
        return Check([], [])

    def _blocks(self, names: list[Name]) -> Blocks:
        return tuple({member: None for name in names for member in self._scope.block(name).members})

    def worlds(self, directive: s.Statement, place: Place) -> Check:
        assert isinstance(directive, s.WorldsDirective)
        env = self.env
        families = orders.families_of(env, directive.patterns)
        blocks = self._blocks(directive.blocks)
        for family in families:
            if family.frozen_by is not None:
                raise _frozen(f"this would declare the worlds of `{family.name}`", family, place)
            conjectures.require_same_worlds(env, family, blocks, place)
            env.record(family, family.facts._replace(worlds=env.worlds_for(family, blocks)))
        self._freeze(families, place)
        return Check(families, self._each_clause(families, lambda env, each: check_worlds(env, each, blocks)))

    def ordered(self, directive: s.Statement, place: Place) -> Check:
        assert isinstance(directive, s.OrderDirective)
        terminations = orders.terminations(self.env, directive)
        families = list(terminations[0].group) if terminations else []
        for family, termination in zip(families, terminations, strict=True):
            first, is_total = family.first_termination, family.total or directive.keyword == "%total"
            first = termination if first is None or first.group is termination.group else first
            facts = family.facts._replace(termination=termination, first_termination=first, total=is_total)
            self.env.record(family, facts)
        if directive.keyword == "%terminates":
            self._freeze(families, place)
            steps = self._each_clause(families, _check_terminating)
            return Check(families, steps + self._each_entry(families, _check_terminating, directive))
        inputs = {family: self._inputs_of(family, directive) for family in families}

        def check_total(env: Environment, clause: Clause) -> None:
            check_termination(env, clause)
            if clause.entry is not None:
                check_modes(env, clause, Question.GROUND)
            inputs[clause.family].examine(clause)

        steps = self._each_clause(families, check_total) + self._each_entry(families, check_total, directive)
        plans: Plans = {}
        steps += [_unless_damaged(each, partial(inputs[each].check_total, plans)) for each in inputs]
        check = Check(families, [*steps, self.env.release_clauses], [it.claim(Kind.TOTAL) for it in inputs])
        check.plans = plans
        return check

    def _inputs_of(self, family: Family, at: s.Statement) -> InputCoverage:
        mode = family.mode
        assert mode is not None
        if not mode.is_functional:
            name = mode.names[mode.signs.index(s.UNRESTRICTED)] or "_"
            message = f"`{family.name}` cannot be total: its argument `{name}` has mode *, not + or -"
            raise SourceError("mode-declaration", message, at.start, at.end)
        return InputCoverage(self.env, family, mode, _worlds_of(family, at), at.start, at.end)

    def reduces(self, directive: s.Statement, place: Place) -> Check:
        assert isinstance(directive, s.ReducesDirective)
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
        claims: list[Claim] = []
        for number, family in enumerate(families):
            conjectures.require_no_conjecture(family, place)
            reduction = Reduction(smaller[number], directive.relation, larger[number])
            self.env.record(family, family.facts._replace(reductions=(*family.reductions, reduction)))
            claims.append(family.claim(Kind.REDUCES, reduction))
        self._freeze(families, place)
        steps = self._each_clause(families, check_reduction)
        return Check(families, steps + self._each_entry(families, check_reduction, directive), claims)

    def compilable(self, directive: s.Statement, place: Place) -> Check:
        """Twelf goes on to print the families as a function. What that asks of them is checked."""
        families = self._named_families(directive)
        for family in families:
            _worlds_of(family, directive)
        steps = self._each_clause(families, lambda env, each: check_modes(env, each, Question.TOTAL))
        return Check(families, steps)

    def _each_clause(self, families: list[Family], check: ClauseCheck) -> list[Step]:
        env = self.env

        def step(symbol: Symbol) -> Step:
            return lambda: check(env, env.clause(symbol))

        return [step(symbol) for family in families for symbol in family.symbol.clauses]

    def _each_entry(self, families: list[Family], check: ClauseCheck, at: s.Statement) -> list[Step]:
        """A claim holds in every context of the worlds, so an entry of a block is a clause like any other.
        %worlds has not looked at its premises, as their families may have had no worlds yet."""
        env = self.env

        def step(family: Family, worlds: Blocks) -> Step:
            def run() -> None:
                for entry in env.entries_of(family, worlds):
                    clause = env.entry_clause(entry)
                    try:
                        check_worlds(env, clause, worlds)
                        check(env, clause)
                    except SourceError as error:
                        raise blame_entry(error, entry, at.start, at.end) from None

            return run

        return [step(family, family.worlds) for family in families if family.worlds]


DIRECTIVES: Final[dict[str, Callable[[Metatheory, s.Statement, Place], Check]]] = {
    "%mode": Metatheory.modes,
    "%covers": Metatheory.modes,
    "%unique": Metatheory.modes,
    "%block": Metatheory.block,
    "%worlds": Metatheory.worlds,
    "%total": Metatheory.ordered,
    "%terminates": Metatheory.ordered,
    "%reduces": Metatheory.reduces,
    "%subord": Metatheory.subordinate,
    "%freeze": Metatheory.freeze,
    "%thaw": Metatheory.thaw,
    "%compile": Metatheory.compilable,
}


def carry_out(theory: Metatheory, directive: s.Statement, place: Place) -> Check:
    """If it raises, it may have done a part of its work: call it within an overlay."""
    theory.env.begin()
    return DIRECTIVES[directive.keyword](theory, directive, place)


def _check_terminating(env: Environment, clause: Clause) -> None:
    """The orders go with the modes as they are now, and with those of declared families."""
    check_termination(env, clause)
    check_modes(env, clause, Question.GROUND)


def _unless_damaged(family: Family, step: Step) -> Step:
    def run() -> None:
        if family.damaged:
            raise UsesFailed
        step()

    return run


def _worlds_of(family: Family, at: s.Statement) -> Blocks:
    if family.worlds is not None:
        return family.worlds
    if family.damaged:
        raise UsesFailed
    raise SourceError("no-worlds", f"`{family.name}` needs a %worlds first", at.start, at.end)


def _frozen(what: str, family: Family, place: Place) -> SourceError:
    from lf.meta.freezing import frozen

    return frozen(what, family, place)

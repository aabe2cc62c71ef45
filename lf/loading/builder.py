"""The signature of a load, and the ways in which a statement's handler adds to it."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, Final, final

from lf.elaborate.elaborator import Elaborated, Elaborator
from lf.elaborate.shapes import ProfileTable
from lf.kernel.signature import Signature
from lf.loading.certifying import Certifying, Programs
from lf.loading.checks import Check, Kind, Note, Outcome
from lf.loading.options import Certify, Options
from lf.loading.recovery import Recovery
from lf.loading.steps import Declared, Step
from lf.meta import metatheory
from lf.meta.claims import Claim
from lf.meta.plans import Plans
from lf.syntax import statements as s
from lf.syntax.scope import Place, Scope, Symbol
from lf.syntax.source import SourceError
from lf.syntax.tree import part_offsets

if TYPE_CHECKING:
    from lf.search.searcher import Searcher


@final
class Builder:
    """Only a search may ask how earlier checks have ended, by `follows_error` and `established`."""

    def __init__(
        self, options: Options, follows_error: Callable[[], bool], established: Callable[[], list[Claim]]
    ) -> None:
        self.scope: Final = Scope()
        self.signature: Final = Signature()
        self.profiles: Final = ProfileTable()
        self.theory: Final = metatheory.Metatheory(self.scope, self.profiles, narrow_thaw=options.narrow_thaw)
        self.recovery: Final = Recovery(self.scope)
        self.options = options
        self.established = established
        self._follows_error = follows_error
        self._has_metatheory = not options.only_types
        self._searcher: Searcher | None = None
        self._certifier: Certifying | None = None

    @property
    def searcher(self) -> Searcher:
        """Made when first needed, as most loads search for nothing."""
        if self._searcher is None:
            from lf.search.searcher import Searcher

            steps, seconds = self.options.step_limit, self.options.time_limit
            self._searcher = Searcher(self.scope, self.profiles, steps, seconds, self._follows_error)
        return self._searcher

    @property
    def certifier(self) -> Certifying:
        """Likewise. It lies above this package, so it is found by name."""
        if self._certifier is None:
            make = import_module("lf.certify.certifier").Certifier
            self._certifier = make(self.theory.env, self.signature, self.options.certify is Certify.AND_KEEP)
        assert self._certifier is not None
        return self._certifier

    def elaborator(self, statement: s.Statement) -> Elaborator:
        return Elaborator(self.scope, self.profiles, statement.start, statement.end)

    def admit(self, step: Step, elaborated: Elaborated, statement: s.Statement) -> Symbol:
        """Every constant that is elaborated comes this way, past the kernel."""
        constant, count = elaborated.constant, len(self.scope.symbols)
        if step.awaits_kernel:
            self.signature.add_checked_elsewhere(constant)
        else:
            self.signature.add(constant)
        self.scope.journal.after_admitting(self.signature, constant)
        constant.rank = count  # the same whichever earlier constants have been decoded
        place = Place(step.place.source, statement.start, statement.end)
        symbol = Symbol(constant.name, statement.keyword, elaborated.implicit, place)
        if isinstance(statement, s.Declaration) and statement.classifier is not None:
            symbol.offsets = part_offsets(statement.classifier, statement.start)
        self.scope.attach(symbol, constant)
        has_edges = self._has_metatheory and symbol.name != "_"
        self.enter(step, Declared(symbol, self.theory.edges(symbol) if has_edges else []))
        return symbol

    def enter(self, step: Step, declared: Declared) -> None:
        symbol = declared.symbol
        step.declared.append(declared)
        if symbol.name == "_":
            return
        self.scope.declare(symbol)
        if self._certifier is not None:
            self._certifier.note(symbol)
        if self._has_metatheory:
            try:
                self.theory.extend(symbol, declared.edges, step.is_trusted)
            except SourceError as violation:
                step.outcome.complain(violation, "meta", step.place.source)
            self.require(step, Kind.CLAUSE, self.theory.mode_check(symbol))

    def require(self, step: Step, kind: Kind, check: metatheory.Check | None) -> None:
        """Have the step ask for a check of `lf.meta`, and then for a certificate of its claims."""
        if check is not None and (check.steps or check.claims) and not step.is_trusted:
            step.checks.append(self._check(kind, check, step.place))

    def _check(self, kind: Kind, check: metatheory.Check, place: Place) -> Check:
        def run(outcome: Outcome) -> None:
            for part in check.steps:
                self.theory.env.begin()
                outcome.attempt(part, "meta", place)
            if check.claims and outcome.is_clean:
                outcome.attempt(
                    lambda: self.certify(check.claims, None, place, outcome, check.plans), "meta", place
                )

        return Check(kind, check.subjects, run)

    def certify(
        self,
        claims: list[Claim],
        programs: Programs | None,
        place: Place,
        outcome: Outcome,
        plans: Plans | None = None,
    ) -> None:
        if self.scope.signatures:  # the verifier knows of no parameters, and would take them as empty
            outcome.note = Note("it is in a signature, so only its instances are certified", [], [])
        elif self.options.certify is Certify.NO:
            outcome.note = Note("no certificate was asked for", [], [])
        else:
            self.theory.env.begin()
            outcome.note = self.certifier.certify(claims, programs, place, plans or {})

"""The one route of a statement: it is read and elaborated, changes the signature, and yields checks."""

from __future__ import annotations

from collections.abc import Callable
from enum import Enum
from typing import TYPE_CHECKING, Final, final

from lf.certify.claims import Claim, Outside, claims_of
from lf.elaborate import holes
from lf.elaborate.elaborator import Elaborated, Elaborator
from lf.elaborate.shapes import ProfileTable
from lf.elaborate.sharing import Sharer
from lf.kernel.checker import IllTyped
from lf.kernel.signature import Signature
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import LimitExceeded
from lf.loading.checks import Check, Kind, Note, Outcome
from lf.loading.diagnostics import Diagnostic, Phase
from lf.loading.options import Certify, Options
from lf.loading.recovery import Recovery
from lf.meta import metatheory
from lf.meta.families import Family
from lf.meta.orders import families_of
from lf.meta.subordination import Edge
from lf.syntax import statements as s
from lf.syntax.keywords import Purpose, purpose_of
from lf.syntax.parser import Parser
from lf.syntax.scope import Place, Scope, Symbol, UsesFailed
from lf.syntax.source import Source, SourceError
from lf.syntax.tree import part_offsets

if TYPE_CHECKING:
    from lf.certify.certifier import Certifier
    from lf.prove.conjectures import Conjectures
    from lf.search.searcher import Searcher

# The phase of each kind of statement that bears on which constants there are. `--only types` skips the rest.
_PHASES_FOR_TYPES: Final[dict[Purpose, Phase]] = {
    Purpose.DECLARATION: "types",
    Purpose.NOTATION: "types",
    Purpose.PROGRAM: "search",
}
# Past so many constants, memory matters more than time, and neighbours are made to share their equal parts.
_MANY_CONSTANTS: Final = 40_000
_SHARED_TOGETHER: Final = 2000


class Fate(Enum):
    DONE = 0
    NOT_ASKED = 1
    PASSED_OVER = 2
    REJECTED = 3
    ENDS_LOAD = 4


class Kernel(Enum):
    """When the kernel checks a declaration."""

    NOW = 0
    LATER = 1  # whoever asks for this must see to it before giving any verdict


@final
class Declared:
    """A constant, with what it adds to subordination."""

    def __init__(self, symbol: Symbol, edges: list[Edge]) -> None:
        self.symbol = symbol
        self.edges = edges


@final
class Step:
    """What one statement has done. `statement` is None if it did not parse, or did not have to."""

    def __init__(self, place: Place, statement: s.Statement | None) -> None:
        self.place = place
        self.statement = statement
        self.fate = Fate.DONE
        self.outcome = Outcome()
        self.declared: list[Declared] = []
        self.subjects: list[Family] = []  # of a directive
        self.claims: list[Claim] = []
        self.checks: list[Check] = []
        self.is_trusted = False
        self.awaits_kernel = False


@final
class Loader:
    """Holds a signature, and takes it through a source one Step at a time. It runs none of the checks.

    `follows_error` says whether any earlier statement or check has ended in an error.
    """

    def __init__(self, options: Options, follows_error: Callable[[], bool]) -> None:
        self.scope: Final = Scope()
        self.signature: Final = Signature()
        self.profiles: Final = ProfileTable()
        self.theory: Final = metatheory.Metatheory(self.scope, self.profiles, narrow_thaw=options.narrow_thaw)
        self._has_metatheory = not options.only_types
        self._options = options
        self._follows_error = follows_error
        self._sharer = Sharer(Rewriter())
        self._recovery = Recovery(self.scope)
        self._searcher: Searcher | None = None
        self._certifier: Certifier | None = None
        self._conjectures: Conjectures | None = None
        self._source = Source("", "")
        self._parser = Parser("", self.scope.fixities)

    @property
    def searcher(self) -> Searcher:
        """Made when first needed, as most loads search for nothing."""
        if self._searcher is None:
            from lf.search.searcher import Searcher

            steps, seconds = self._options.step_limit, self._options.time_limit
            self._searcher = Searcher(self.scope, self.profiles, steps, seconds, self._follows_error)
        return self._searcher

    @property
    def certifier(self) -> Certifier:
        """Likewise."""
        if self._certifier is None:
            from lf.certify.certifier import Certifier

            keeps = self._options.certify is Certify.AND_KEEP
            self._certifier = Certifier(self.theory.env, self.signature, keeps)
        return self._certifier

    @property
    def conjectures(self) -> Conjectures:
        """Likewise."""
        if self._conjectures is None:
            from lf.prove.conjectures import Conjectures

            self._conjectures = Conjectures(self.theory.env, self.profiles)
        return self._conjectures

    @property
    def source(self) -> Source:
        return self._source

    @property
    def position(self) -> int:
        return self._parser.scanner.end

    @property
    def text(self) -> str:
        """The open source, less anything after the place where it is known to end."""
        return self._parser.scanner.text

    def open(self, source: Source, options: Options | None = None) -> None:
        """Any `options` hold from here on."""
        self._source = source
        self._options = options or self._options
        self._parser = Parser(source.text, self.scope.fixities)

    def close(self) -> Outcome:
        outcome = Outcome()
        stop = self._parser.scanner.ended_in_comment
        if stop >= 0:
            message = "`%.` ends the file even within a comment, so nothing after it was read"
            outcome.warn("syntax", "ends-in-comment", message, Place(self._source, stop, stop + 2))
        return outcome

    def advance(self, kernel: Kernel) -> Step | None:
        """Carry out the next statement, if there is one. After a fault, the next can still be carried out."""
        parser = self._parser
        try:
            statement = parser.statement()
        except SourceError as error:
            parser.recover()
            step = Step(Place(self._source, parser.statement_start, parser.scanner.end), None)
            self._reject(step, error, "syntax")
            return step
        if statement is None:
            return None
        step = Step(Place(self._source, statement.start, statement.end), statement)
        phase = _PHASES_FOR_TYPES.get(purpose_of(statement.keyword), "meta")
        try:
            self._dispatch(step, statement, kernel)
        except SourceError as error:
            self._reject(step, error, phase)
        except UsesFailed:
            self._abandon(step, Fate.PASSED_OVER)
        except (LimitExceeded, RecursionError) as limit:
            self._reject(step, SourceError("limit", str(limit), statement.start, statement.end), phase)
        except IllTyped as fault:
            message = f"the kernel rejects the reconstructed term: {fault}"
            self._reject(step, SourceError("kernel", message, statement.start, statement.end), "types")
        return step

    def adopt(self, declared: Declared) -> Step:
        """In place of `advance`, for a declaration that has been elaborated before."""
        step = Step(declared.symbol.place, None)
        self._parser.skip(step.place.start, step.place.end)
        self._enter(step, declared)
        return step

    def _dispatch(self, step: Step, statement: s.Statement, kernel: Kernel) -> None:
        purpose = purpose_of(statement.keyword)
        subject = statement.subject
        if isinstance(statement, s.Declaration):
            self._declaration(step, statement, kernel)
        elif purpose is Purpose.MODULE:
            message = f"{statement.keyword} belongs to Twelf's experimental modules, which are not supported"
            message += "\nNothing after it was read."
            step.outcome.leave_undecided("syntax", "unsupported", message, step.place)
            step.fate = Fate.ENDS_LOAD
        elif self._options.only_types and purpose_of(subject.keyword) not in _PHASES_FOR_TYPES:
            step.fate = Fate.NOT_ASKED
        elif purpose is Purpose.METATHEORY:
            self._metatheory(step, statement)
        elif purpose is Purpose.TRUST:
            self._take_on_trust(step, statement, subject)
        elif isinstance(statement, s.FixityDirective):
            self.scope.set_fixity(statement.name, statement.fixity)
        elif isinstance(statement, s.NamePreference):
            family = self.scope.family(statement.family)
            family.free_name, family.bound_name = statement.free, statement.bound
        elif isinstance(statement, s.Theorem):
            symbol = self._admit(step, self._elaborator(statement).theorem(statement), statement)
            self.theory.set_theorem_mode(symbol, statement)
            if statement.worlds:
                self.conjectures.state(symbol, statement, step.place)
        else:
            self._search(step, statement)

    def _elaborator(self, statement: s.Statement) -> Elaborator:
        return Elaborator(self.scope, self.profiles, statement.start, statement.end)

    def _declaration(self, step: Step, declaration: s.Declaration, kernel: Kernel) -> None:
        elaborator = self._elaborator(declaration)
        try:
            elaborated = elaborator.declaration(declaration)
        except SourceError as error:
            if error.code in holes.CODES_OF_UNFINISHED and self._warn_of_holes(step, declaration):
                error.add_line("This may be only because the definition still has holes.")
            raise
        if holes.assumes_something(elaborated):
            self._warn_of_holes(step, declaration)
        # An equation left open is the one way in which a fault of the input can reach the kernel.
        step.awaits_kernel = kernel is Kernel.LATER and not elaborator.unifier.constraints
        try:
            self._admit(step, elaborated, declaration)
        except IllTyped as refusal:
            raise elaborator.explain_refusal(refusal) from None

    def _warn_of_holes(self, step: Step, declaration: s.Declaration) -> bool:
        warnings = holes.hole_warnings(self.scope, self.profiles, declaration)
        step.outcome.diagnostics += [Diagnostic.of(each, "types", self._source) for each in warnings]
        return bool(warnings)

    def _admit(self, step: Step, elaborated: Elaborated, statement: s.Statement) -> Symbol:
        """Every constant that is elaborated comes this way, past the kernel."""
        constant, count = elaborated.constant, len(self.scope.symbols)
        if count >= _MANY_CONSTANTS and isinstance(statement, s.Declaration):
            if count % _SHARED_TOGETHER == 0:
                self._sharer = Sharer(Rewriter())
            constant.classifier = self._sharer.shared(constant.classifier)
        if step.awaits_kernel:
            self.signature.add_checked_elsewhere(constant)
        else:
            self.signature.add(constant)
        constant.rank = count  # the same whichever earlier constants have been decoded
        place = Place(self._source, statement.start, statement.end)
        symbol = Symbol(constant.name, statement.keyword, elaborated.implicit, place)
        if isinstance(statement, s.Declaration) and statement.classifier is not None:
            symbol.offsets = part_offsets(statement.classifier, statement.start)
        self.scope.attach(symbol, constant)
        has_edges = self._has_metatheory and symbol.name != "_"
        self._enter(step, Declared(symbol, self.theory.edges(symbol) if has_edges else []))
        return symbol

    def _enter(self, step: Step, declared: Declared) -> None:
        symbol = declared.symbol
        step.declared.append(declared)
        if symbol.name == "_":
            return
        self.scope.declare(symbol)
        if self._certifier is not None:
            self._certifier.note(symbol)
        if self._has_metatheory:
            try:
                self.theory.extend(symbol, declared.edges)
            except SourceError as violation:
                if not step.is_trusted:
                    step.outcome.complain(violation, "meta", self._source)
            self._yield(step, Kind.CLAUSE, self.theory.mode_check(symbol))

    def _metatheory(self, step: Step, statement: s.Statement) -> None:
        try:
            check = self.theory.directive(statement, step.place)
            if check is not None:
                step.subjects, step.claims = check.subjects, claims_of(statement.keyword, check.subjects)
            self._yield(step, Kind.THEOREM, check)
            self._tell_prover(step, statement)
        except metatheory.Unsupported as unsupported:
            step.outcome.leave_undecided("meta", "unsupported", f"{unsupported}; left unchecked", step.place)
            self._damage(self._recovery.abandon(step.place, statement))

    def _tell_prover(self, step: Step, statement: s.Statement) -> None:
        if isinstance(statement, s.AssertDirective):
            self.conjectures.trust(families_of(self.theory.env, statement.patterns))
        elif isinstance(statement, s.OrderDirective) and statement.bound is not None:
            from lf.loading.proving import proof_check

            theorems = families_of(self.theory.env, statement.patterns)
            if not step.is_trusted:
                bound, options = statement.bound, self._options
                step.checks.append(
                    proof_check(self.conjectures, self.signature, theorems, bound, options, step.place)
                )
            if statement.keyword == "%prove":
                self.conjectures.claim(theorems)

    def _yield(self, step: Step, kind: Kind, check: metatheory.Check | None) -> None:
        if check is not None and (check.steps or step.claims) and not step.is_trusted:
            parts, claims, place = check.steps, step.claims, step.place
            step.checks.append(
                Check(kind, check.subjects, lambda outcome: self._run(parts, claims, place, outcome))
            )

    def _run(
        self, parts: list[Callable[[], None]], claims: list[Claim], place: Place, outcome: Outcome
    ) -> None:
        for part in parts:
            self.theory.env.begin()
            outcome.attempt(part, "meta", place)
        if claims and outcome.is_clean and self._options.certify is not Certify.NO:
            self.theory.env.begin()
            outcome.attempt(lambda: self._certify(claims, place, outcome), "meta", place)

    def _certify(self, claims: list[Claim], place: Place, outcome: Outcome) -> None:
        try:
            lemmas = self.certifier.certify(claims, place).lemmas
            outcome.note = Note("", [claim.key for claim in lemmas.values()])
        except Outside as outside:
            outcome.note = Note(str(outside), [])

    def _search(self, step: Step, statement: s.Statement) -> None:
        from lf.loading import searching

        searcher, place = self.searcher, step.place
        if isinstance(statement, s.Query):
            query = statement

            def run(outcome: Outcome) -> None:
                outcome.attempt(lambda: self._recovery.require_whole_program(place), "search", place)
                if outcome.is_clean:
                    outcome.attempt(lambda: searching.query(searcher, query, place, outcome), "search", place)

            is_watched = query.keyword == "%querytabled" or searcher.on_answer is not None
            if not step.is_trusted:
                step.checks.append(Check(Kind.WATCHED_QUERY if is_watched else Kind.QUERY, [], run))
        elif isinstance(statement, s.Solve):
            self._recovery.require_whole_program(place)
            defines = [s.Statement("%define", each.name.start, each.end) for each in statement.defines]
            for elaborated, part in zip(
                searching.solve(searcher, statement), [*defines, statement], strict=True
            ):
                self._admit(step, elaborated, part)
        elif isinstance(statement, s.NamesDirective) and statement.keyword == "%use":
            searching.use(
                searcher, self.signature, statement, lambda each: self._admit(step, each, statement)
            )
        elif isinstance(statement, s.NamesDirective):
            searching.mark(searcher, statement)

    def _take_on_trust(self, step: Step, statement: s.Statement, subject: s.Statement) -> None:
        if not self._options.unsafe:
            message = f"{statement.keyword} takes something on trust, so it needs --unsafe"
            raise SourceError("unsafe", message, statement.start, statement.start + len(statement.keyword))
        step.is_trusted = True
        if subject is statement:
            self._metatheory(step, statement)
            return
        try:
            self._dispatch(step, subject, Kernel.NOW)
        except SourceError as error:
            step.outcome.warn("meta", "trusted-fault", f"ignored under %trustme: {error.message}", step.place)

    def _reject(self, step: Step, error: SourceError, phase: Phase) -> None:
        cause = self._recovery.full_stop_missing(error, step.place)
        if cause is not None:
            error, phase = cause, "syntax"
        is_news = self._recovery.is_news(error, step.place)
        if is_news:
            step.outcome.complain(error, phase, self._source)
        self._abandon(step, Fate.REJECTED if is_news else Fate.PASSED_OVER)

    def _abandon(self, step: Step, fate: Fate) -> None:
        step.fate = fate
        step.awaits_kernel = False
        step.outcome.is_passed_over = fate is Fate.PASSED_OVER
        self._damage(self._recovery.abandon(step.place, step.statement))

    def _damage(self, families: list[Symbol]) -> None:
        for family in families:
            self.theory.env.family(family).damaged = True

"""What every metatheorem check works in: the families so far, and their clauses in several forms."""

from __future__ import annotations

from typing import Final, final

from lf.elaborate.expansion import Expander, Keep
from lf.elaborate.explain import OpenPrinter
from lf.elaborate.metas import Meta, eta_expand
from lf.elaborate.unifier import Unifier
from lf.elaborate.walks import target_of
from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import App, Head, Pi, Term
from lf.meta.claims import Blocks, Worlds
from lf.meta.clauses import WHOLE, Assumption, Clause, Entry, Goal, Telescope
from lf.meta.families import Facts, Family
from lf.meta.subordination import Subordination, is_member
from lf.syntax.digests import digest
from lf.syntax.overlays import Change
from lf.syntax.scope import Block, Scope, Symbol, UsesFailed
from lf.syntax.source import Details, SourceError

_CLAUSES_KEPT: Final = 500
_TYPES_KEPT: Final = 800


@final
class Environment:
    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.rewriter = Rewriter()
        self.subordination = Subordination(scope.journal)
        self.families: dict[Symbol, Family] = {}
        self.uniqueness = ""  # a digest of the facts of every family with a %unique; empty if there is none
        self.has_defined_families = False
        self.subsumed: dict[tuple[Block, Worlds], None] = {}
        self._by_head: dict[Head, Family] = {}
        self._expander = Expander(self.scope, self.rewriter)
        self._types: dict[Symbol, Term] = {}
        self._telescopes: dict[Symbol, Telescope] = {}
        self._blocks: dict[Block, list[tuple[str, Term]]] = {}
        self._block_families: dict[Block, list[Family]] = {}
        self._entries: dict[Block, list[Entry]] = {}
        self._clauses: dict[Symbol, Clause] = {}

    def begin(self) -> None:
        """Give the next check a full budget of steps."""
        self.rewriter = Rewriter()
        self._expander = Expander(self.scope, self.rewriter)

    def family(self, symbol: Symbol) -> Family:
        symbol = symbol.family
        family = self.families.get(symbol)
        if family is None:
            family = self.families[symbol] = Family(symbol)
        return family

    def add_family(self, symbol: Symbol) -> Family:
        """For a family that is declared just now, and so goes if an overlay is dropped."""
        family = self.family(symbol)
        if self.scope.journal.layers:
            self.scope.journal.note(_NewFamily(self, family))
        return family

    def flip_family(self, family: Family) -> None:
        if self.families.pop(family.symbol, None) is None:
            self.families[family.symbol] = family
        else:
            self._by_head.pop(family.symbol.constant, None)
            self.subordination.forget(family)

    def record(self, family: Family, facts: Facts) -> None:
        """The one way in which what is declared of a family changes."""
        journal = self.scope.journal
        journal.before_assigning(family, "facts")
        family.facts = facts
        if facts.unique is not None:
            journal.before_assigning(self, "uniqueness")
            self.uniqueness = digest([self.uniqueness, family.symbol.identity, repr(facts)])

    def family_of(self, type_: Term) -> Family:
        type_ = target_of(type_)
        family = self._by_head.get(type_.head)
        if family is None:
            family = self._by_head[type_.head] = self.family(self.scope.family_of(type_))
        return family

    def predicate(self, symbol: Symbol) -> Family:
        """What holds a family's mode: for a defined one, a view of the family that it stands for."""
        family = self.family(symbol)
        return family.views.setdefault(symbol, Family(symbol)) if symbol.is_defined else family

    def predicate_of(self, atom: App) -> Family:
        head = atom.head
        if isinstance(head, Constant) and head.definition is not None:
            return self.predicate(self.scope.by_constant[head])
        return self.family_of(atom)

    def is_below(self, lower: Family, upper: Family) -> bool:
        return self.subordination.below.holds(lower, upper)

    def type_of(self, symbol: Symbol) -> Term:
        classifier = symbol.constant.classifier
        type_ = self._types.get(symbol) if classifier.folded else classifier
        if type_ is None:
            if len(self._types) >= _TYPES_KEPT:
                self._types.clear()
            type_ = self._types[symbol] = self._expander.classifier(classifier, symbol.implicit)
        return type_

    def telescope(self, symbol: Symbol) -> Telescope:
        telescope = self._telescopes.get(symbol)
        if telescope is None:
            if len(self._telescopes) >= _TYPES_KEPT:
                self._telescopes.clear()
            telescope = self._telescopes[symbol] = Telescope(self.type_of(symbol))
        return telescope

    def block_context(self, block: Block) -> list[tuple[str, Term]]:
        """The block's `some` variables and then its parameters."""
        context = self._blocks.get(block)
        if context is None:
            entries = block.some + block.parameters
            context = self._blocks[block] = [
                (name, self._expander.classifier(each)) for name, each in entries
            ]
        return context

    def block_families(self, block: Block) -> list[Family]:
        families = self._block_families.get(block)
        if families is None:
            context = self.block_context(block)
            families = self._block_families[block] = [self.family_of(type_) for _, type_ in context]
        return families

    def worlds_for(self, family: Family, blocks: Blocks) -> Worlds:
        """Its proofs can do without the entries that cannot occur in it, which makes its claims stronger."""
        below = self.subordination.below.row(family) if blocks else b""
        needed = [
            tuple([is_member(below, each) for each in self.block_families(block)[len(block.some) :]])
            for block in blocks
        ]
        return Worlds(blocks, needed)

    def entries(self, block: Block) -> list[Entry]:
        entries = self._entries.get(block)
        if entries is None:
            entries = self._entries[block] = [
                Entry(block, index, name, self.family_of(type_))
                for index, (name, type_) in enumerate(self.block_context(block)[len(block.some) :])
            ]
        return entries

    def entries_of(self, family: Family, worlds: Blocks) -> list[Entry]:
        return [entry for block in worlds for entry in self.entries(block) if entry.family is family]

    def entry_clause(self, entry: Entry) -> Clause:
        context = self.block_context(entry.block)
        count = len(entry.block.some)
        values: list[Term] = []
        before = [
            self.rigid(name, self.rewriter.substitute(type_, values), values)
            for name, type_ in context[: count + entry.index]
        ]
        type_ = self.rewriter.substitute(context[count + entry.index][1], values)
        clause = self.open_clause(entry.family.symbol, 0, type_)
        clause.entry, clause.some, clause.parameters = entry, before[:count], before[count:]
        return clause

    def clause(self, symbol: Symbol) -> Clause:
        """Recent ones are kept, as a theorem's directives follow its clauses."""
        clause = self._clauses.get(symbol)
        if clause is None:
            if len(self._clauses) >= _CLAUSES_KEPT:
                self.release_clauses()
            clause = self._clauses[symbol] = self.open_clause(symbol, WHOLE, self.type_of(symbol))
        return clause

    def release_clauses(self) -> None:
        """Best done as soon as a theorem is finished, while they are still in the processor's cache."""
        self._clauses.clear()

    def as_written(self, symbol: Symbol) -> Clause | None:
        """The clause with its defined families folded, if it has any."""
        if not self.has_defined_families:
            return None
        expander = Expander(self.scope, self.rewriter, Keep.PREDICATES)
        type_ = expander.classifier(symbol.constant.classifier, symbol.implicit)
        return self.open_clause(symbol, WHOLE, type_) if expander.has_kept else None

    def open_clause(self, symbol: Symbol, part: int, type_: Term) -> Clause:
        rewriter = self.rewriter
        variables: list[Meta] = []
        values: list[Term] = []
        premises: list[Goal] = []
        while isinstance(type_, Pi):
            domain = rewriter.substitute(type_.domain, values)
            if type_.binds:
                variables.append(self.rigid(type_.name, domain, values))
            else:
                premises.append(
                    self.open_goal(symbol, len(variables) + len(premises) if part == WHOLE else part, domain)
                )
            type_ = type_.body
        head = rewriter.substitute(type_, values)
        assert isinstance(head, App)
        clause = Clause(symbol, part, variables, head, self.family_of(head))
        premises.reverse()
        clause.premises = premises
        return clause

    def open_goal(self, symbol: Symbol, part: int, type_: Term) -> Goal:
        assumptions: list[Assumption] = []
        values: list[Term] = []
        rest = type_
        while isinstance(rest, Pi):
            domain = self.rewriter.substitute(rest.domain, values)
            parameter = self.rigid(rest.name, domain, values) if rest.binds else None
            assumptions.append(Assumption(domain, parameter, self.family_of(domain)))
            rest = rest.body
        atom = self.rewriter.substitute(rest, values)
        assert isinstance(atom, App)
        return Goal(symbol, part, type_, assumptions, atom, self.family_of(atom))

    def rigid(self, name: str, type_: Term, values: list[Term]) -> Meta:
        """A new rigid metavariable, whose η-long form is appended to `values`."""
        meta = Meta(name, None, type_, False)
        term = App(meta, ())
        values.append(eta_expand(self.rewriter, term, type_))
        return meta

    def printer(self, symbol: Symbol, parameters: list[Meta]) -> OpenPrinter:
        """A printer for the parts of a clause, in which its variables and these keep their names."""
        names = [binder.name for binder in self.telescope(symbol).binders if binder.name]
        return OpenPrinter(self.scope, Unifier(self.rewriter), names + [each.name for each in parameters])

    def show(self, printer: OpenPrinter, term: Term) -> str:
        from lf.meta.eta_short import eta_short

        return printer.printer.show(eta_short(self.rewriter, printer.labelled(term)))

    def error(self, symbol: Symbol, part: int, code: str, message: str) -> SourceError:
        """An error at one premise of a clause or, for the part WHOLE, at its conclusion."""
        place = symbol.place
        spans = symbol.spans
        written = len(spans) == len(self.telescope(symbol).products) - symbol.implicit + 1
        start, end = place.start, place.end
        if written and (part == WHOLE or part >= symbol.implicit):
            start, end = spans[-1 if part == WHOLE else part - symbol.implicit]
        error = SourceError(code, message, start, end, place.source)
        error.details = Details(symbol.family.name)
        return error

    def lacks(self, family: Family, symbol: Symbol, part: int, code: str, message: str) -> SourceError:
        """An error for a fact that is missing, unless a rejected statement may have been meant to give it."""
        if self.family(family.symbol).damaged:
            raise UsesFailed
        error = self.error(symbol, part, code, message)
        error.details = Details(family.name)
        return error


@final
class _NewFamily(Change):
    def __init__(self, env: Environment, family: Family) -> None:
        self._env = env
        self._family = family

    def flip(self) -> None:
        self._env.flip_family(self._family)


def blame_entry(error: SourceError, entry: Entry, start: int, end: int) -> SourceError:
    """The error of an entry's clause, moved to the directive that makes a claim about the block."""
    message = (
        f"{error.message}\nThe clause is {entry} at {entry.block.place}.\n"
        "Twelf does not check the entries of a block, but the claim is about every context made of it."
    )
    moved = SourceError(error.code, message, start, end)
    moved.details = error.details
    return moved

"""Proofs as source text. Each clause is read back and checked before it is kept."""

# build: interpreted

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from lf.elaborate.metas import products_over
from lf.elaborate.rebuilding import Rebuilder
from lf.elaborate.unifier import Unifier
from lf.elaborate.walks import body_of
from lf.kernel.terms import App, Term
from lf.meta.environment import Environment
from lf.meta.families import Family
from lf.prove.goal import Case, overlap
from lf.prove.orders import ordered_positions
from lf.prove.terms.library import Lemma
from lf.prove.terms.walks import is_variable, replenish
from lf.prove.tree import Call, Helper, Parts, Proof, Return, by_absurdity
from lf.prove.write.statements import Statement, state
from lf.prove.write.tidying import tidied
from lf.prove.write.trial import Trial, input_positions
from lf.prove.write.wording import Phrase, Texts, Wording, premise_lines
from lf.syntax.scope import Symbol

_LAST_PART = re.compile(r"[^/_-]+$")


@dataclass(frozen=True)
class Clause:
    """`helpers` are the texts of the lemmas that it is the first to need."""

    text: str
    symbol: Symbol
    helpers: list[str]


@dataclass
class Written:
    """New clauses of a family, and the cases of its proof that have none."""

    clauses: list[Clause] = field(default_factory=list)
    open: list[Case] = field(default_factory=list)

    def helpers(self) -> list[str]:
        return [text for clause in self.clauses for text in clause.helpers]

    def text(self) -> str:
        return "\n".join(each.text for each in self.clauses)

    def symbols(self) -> list[Symbol]:
        return [each.symbol for each in self.clauses]


@dataclass(frozen=True)
class Names:
    """Names for what is written. Those `taken` by one run are not yet in the text that `is_unused` reads."""

    is_unused: Callable[[str], bool]
    taken: set[str]
    of_clauses: bool  # or else each is `-`

    def fresh(self, stem: str) -> str:
        stem = stem.replace(".", "-")  # it may come from a qualified name, and a new one has no `.`
        name, number = stem, 1
        while name in self.taken or not self.is_unused(name):
            number += 1
            name = f"{stem}-{number}" if stem[-1].isdigit() else f"{stem}{number}"
        self.taken.add(name)
        return name


def author_names_clauses(env: Environment, families: list[Family]) -> bool:
    """Going by the first of the families that has clauses. `-` will not do where it means something else."""
    dash = env.scope.meaning("-")
    if dash is not None and not (
        isinstance(dash, Symbol) and dash in dash.family.clauses and env.family(dash).mode
    ):
        return True
    return next((each.symbol.clauses[-1].name != "-" for each in families if each.symbol.clauses), False)


# Puts a solution's inputs and outputs in the order of its family's arguments.
Arrangement = Callable[[Return], list[Term]]


class Writer:
    """Writes for one `theorem`. `blocks` are the names for a helper's %worlds."""

    def __init__(self, trial: Trial, theorem: Family, blocks: list[str], names: Names) -> None:
        self.trial = trial
        self._env = trial.env
        self._theorem = theorem
        self._worlds = " | ".join(blocks)
        self._names = names
        self.helper_blocks = theorem.worlds or ()
        self.relabelling: Rebuilder | None = None  # from the families that the search called

    def write(self, proof: Proof, earlier: list[Symbol], written: Written) -> None:
        """Add the proof's clauses to those `written`, which follow the theorem's `earlier` ones."""
        lemma = Lemma(self._env, self._theorem)

        def arrange(solution: Return) -> list[Term]:
            return lemma.arranged(solution.case.inputs, solution.outputs)

        self._write(self._theorem, arrange, proof, earlier, written)

    def write_as(self, statement: Statement, proof: Proof, written: Written) -> None:
        """For the proof of a conjecture, whose inputs come before its outputs."""

        def arrange(solution: Return) -> list[Term]:
            args = solution.case.inputs + solution.outputs
            return [args[each] for each in statement.order]

        self._write(statement.family, arrange, proof, [], written)

    def can_write(self, solution: Return) -> bool:
        """Whether the clause for it passes the checks. It takes up no name."""
        args = Lemma(self._env, self._theorem).arranged(solution.case.inputs, solution.outputs)
        names = Names(self._names.is_unused, set(self._names.taken), False)
        with self._env.scope.overlay():
            writer = Writer(self.trial, self._theorem, [], names)
            return writer._clause(self._theorem, args, solution.calls) is not None

    def _write(
        self, family: Family, arrange: Arrangement, tree: Proof, earlier: list[Symbol], written: Written
    ) -> None:
        proof = Parts(tree)
        written.open += proof.open
        for solution in proof.returns:
            replenish(self._env.rewriter)
            tidy = tidied(self._env, solution)
            if not self._add(family, arrange(tidy), tidy, written):
                if tidy is solution or not self._add(family, arrange(solution), solution, written):
                    written.open.append(solution.case)
        if not proof.impossible:
            return
        # The coverage check sees most impossible cases by itself. The others need a clause to lead it there.
        missing = self.trial.missing_cases(family, earlier + written.symbols())
        unifier = Unifier(self._env.rewriter)
        for impossible in proof.impossible:
            if all(is_variable(each) for each in impossible.case.inputs):
                continue  # a helper would only state it again
            solution = by_absurdity(unifier, impossible)
            args = arrange(solution)
            inputs = [args[position] for position in input_positions(family)]
            if any(overlap(unifier, inputs, each.inputs) for each in missing):
                if self._add(family, args, solution, written):
                    missing = self.trial.missing_cases(family, earlier + written.symbols())

    def _add(self, family: Family, args: list[Term], solution: Return, written: Written) -> bool:
        """Whether the case now has a clause."""
        inputs = [args[position] for position in input_positions(family)]
        if any(self.trial.covers(each.symbol, inputs) for each in written.clauses):
            return True
        clause = self._clause(family, args, solution.calls)
        if clause is not None:
            self.trial.keep(clause.symbol)
            written.clauses.append(clause)
        return clause is not None

    def _clause(self, family: Family, args: list[Term], calls: list[Call]) -> Clause | None:
        label = case_label(family, args)
        helpers: list[str] = []
        premises = self.premises(calls, f"{family.name}-{label or 'lemma'}", helpers)
        if premises is None:
            return None
        name = self._names.fresh(f"{family.name}/{label or 'case'}") if self._names.of_clauses else "-"
        inputs = [args[position] for position in input_positions(family)]
        wording = Wording(
            self.trial,
            [Phrase(None, each) for each in [App(family.symbol.constant, tuple(args)), *premises]],
            {},
        )
        wording.omit_inferred(
            inputs[len([e for e in input_positions(family) if e < family.symbol.implicit]) :]
        )
        found: list[Clause] = []

        def is_right(texts: Texts) -> bool:
            quantifiers, (head, *rest) = texts
            text = f"{name} : {quantifiers}{head}{premise_lines(premises, rest)}."
            symbol = self.trial.declaration(text)
            if (
                symbol is None
                or not self.trial.covers(symbol, inputs)
                or not self.trial.is_total_clause(symbol)
            ):
                return False
            found.append(Clause(text, symbol, helpers))
            return True

        return None if wording.plainest(is_right) is None else found[-1]

    def premises(self, calls: list[Call], helper_name: str, helpers: list[str]) -> list[Term] | None:
        """The calls as types. The text of each helper is added to `helpers`."""
        premises: list[Term] = []
        for call in calls:
            if isinstance(call.callee, Helper):
                statement = self._helper(call.callee, self._names.fresh(helper_name), helpers)
                if statement is None:
                    return None
                family, args = statement.family, [call.args[each] for each in statement.order]
            else:
                family, args = call.callee.family, call.args
            premises.append(products_over(call.context, App(family.symbol.constant, tuple(args))))
        return premises if self.relabelling is None else self.relabelling.terms(premises)

    def _helper(self, helper: Helper, name: str, helpers: list[str]) -> Statement | None:
        split = [helper.case.given[each] for each in Parts(helper.proof).analysed()]
        statement = state(self.trial, helper.given, helper.case.wanted, split, name, self.helper_blocks)
        if statement is None:
            return None

        def arrange(solution: Return) -> list[Term]:
            args = [solution.case.inputs[position] for position in helper.kept] + solution.outputs
            return [args[each] for each in statement.order]

        written = Written()
        self._write(statement.family, arrange, helper.proof, [], written)
        if written.open or self.trial.missing_cases(statement.family, written.symbols()):
            return None
        helpers += written.helpers()
        pattern = f"({name}{' _' * (len(statement.order) - statement.family.symbol.implicit)})"
        closing = f"%worlds ({self._worlds}) {pattern}.\n%total {{}} {pattern}."
        helpers.append("\n".join([statement.opening, *[each.text for each in written.clauses], closing]))
        return statement


def case_label(family: Family, args: list[Term]) -> str:
    """The last part of the name of the constructor that the case is about."""
    ordered = [] if family.termination is None else ordered_positions(family.termination.measure)
    explicit = [each for each in input_positions(family) if each >= family.symbol.implicit]
    for position in ordered + explicit[::-1]:
        term = body_of(args[position])
        if isinstance(term, App) and term.head.fixed:
            name = term.head.name.rpartition(".")[2]
            part = _LAST_PART.search(name)
            return name.partition("/")[2] or (part.group() if part else name)
    return ""

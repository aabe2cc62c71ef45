"""The edits that complete a theorem: its unfinished clauses, its missing cases, and their helpers."""

# build: interpreted

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

from lf.elaborate.shapes import ProfileTable
from lf.kernel.terms import LimitExceeded
from lf.meta.families import Family
from lf.prove.budget import Budget
from lf.prove.edits import Edit
from lf.prove.landmarks import Landmarks
from lf.prove.prover import Prover
from lf.prove.refuting import FALSE_SHARE, PROOF_SHARE, Refuter
from lf.prove.strategy import Node
from lf.prove.terms.library import Library
from lf.prove.terms.search import UNBOUNDED
from lf.prove.theorems import complete_cases, root, run
from lf.prove.write.clauses import Names, Writer, Written, author_names_clauses
from lf.prove.write.trial import Trial
from lf.prove.write.unfinished import Unfinished
from lf.refute.rules import Rules
from lf.syntax.scope import Block, Place, Symbol


@dataclass
class Completion:
    """`counterexample` is empty unless the theorem is false."""

    edits: list[Edit] = field(default_factory=list)
    counterexample: str = ""
    is_whole: bool = False


@dataclass(frozen=True)
class Work:
    """Which parts of a theorem to do: these `unfinished` clauses, and the missing cases or just one."""

    unfinished: list[Symbol]
    has_cases: bool
    only_case: int | None = None


class Completer:
    """For a `theorem` whose %total has been read. It calls only the lemmas that `is_allowed` passes."""

    def __init__(
        self,
        rules: Rules,
        profiles: ProfileTable,
        landmarks: Landmarks,
        theorem: Family,
        taken: set[str],
        is_allowed: Callable[[Family], bool],
    ) -> None:
        assert theorem.termination is not None
        self._env = env = rules.env
        self._rules = rules
        self._landmarks = landmarks
        self._theorem = theorem
        self._is_allowed = is_allowed
        self._trial = Trial(env, profiles)
        group = [landmarks.worlds[each] for each in theorem.termination.group if each in landmarks.worlds]
        # The first %worlds of the group freezes all of it.
        self._end = min(group, key=lambda each: landmarks.order(each.place))
        self._lemmas = landmarks.lemmas_before(self._end.place)
        self._names = Names(landmarks.is_unused, taken, author_names_clauses(env, [theorem, *self._lemmas]))

    def complete(self, work: Work, budget: Budget) -> Completion:
        self._env.begin()
        with self._trial:
            for name, symbol in self._hidden_by_late_blocks().items():
                self._env.scope.bind(name, symbol)
            try:
                return self._complete(work, budget)
            except LimitExceeded:
                return Completion()

    def _hidden_by_late_blocks(self) -> dict[str, Symbol]:
        """A block may be named after its family. New clauses go before it, so they can name the family."""
        scope, order = self._env.scope, self._landmarks.order
        return {
            symbol.name: symbol
            for symbol in scope.symbols
            if isinstance(block := scope.meaning(symbol.name), Block)
            and order(block.place) >= order(self._end.lead)
        }

    def _complete(self, work: Work, budget: Budget) -> Completion:
        refuter = Refuter(self._rules, self._theorem)
        completion = Completion(counterexample=refuter.first())
        for_proofs = budget.share(FALSE_SHARE if completion.counterexample else PROOF_SHARE)
        clauses = [Unfinished(self._env, each) for each in work.unfinished]
        nodes = [self._node_for(each, for_proofs) for each in clauses]
        prover = self._prover(self._lemmas, for_proofs)
        writer = Writer(self._trial, self._theorem, self._landmarks.worlds[self._theorem].names, self._names)
        written = Written()
        if work.only_case is not None:
            written = self._one_case(prover, writer, work.only_case)
        elif work.has_cases:
            written = complete_cases(prover, writer, self._theorem.symbol.clauses, nodes)
        run(nodes)
        completion.is_whole = not written.open
        for clause, node in zip(clauses, nodes, strict=True):
            edits = self._finish(clause, node)
            completion.edits += edits
            completion.is_whole = completion.is_whole and bool(edits)
        completion.edits += self._insert(written)
        if not completion.is_whole and not completion.counterexample:
            completion.counterexample = refuter.last(budget)
        return completion

    def _prover(self, lemmas: list[Family], budget: Budget) -> Prover:
        lemmas = [each for each in lemmas if self._trial.can_name(each) and self._is_allowed(each)]
        library = Library(self._env, lemmas, self._theorem.worlds or ())
        return Prover(library, library.lemma(self._theorem), budget, UNBOUNDED)

    def _node_for(self, clause: Unfinished, budget: Budget) -> Node:
        node = root(self._prover(self._landmarks.lemmas_before(clause.symbol.place), budget), clause.case)
        node.may_split = False
        return node

    def _one_case(self, prover: Prover, writer: Writer, number: int) -> Written:
        earlier = self._theorem.symbol.clauses
        written = Written()
        for case in self._trial.missing_cases(self._theorem, earlier)[number : number + 1]:
            node = root(prover, case)
            run([node])
            writer.write(node.partial_proof(), earlier, written)
        return written

    def _finish(self, clause: Unfinished, node: Node) -> list[Edit]:
        if node.proof is None:
            return []
        place = clause.symbol.place
        blocks = {each: self._early_name(each, place) for each in self._theorem.worlds or ()}
        writer = Writer(self._trial, self._theorem, list(blocks.values()), self._names)
        finished = clause.finish(writer, node.proof.solutions[0])
        if finished is None:
            return []
        if not finished.helpers:
            return finished.edits
        copies = [_renamed(block, name) for block, name in blocks.items() if name != block.name]
        return [_before(place, "\n\n".join([*copies, *finished.helpers]) + "\n\n"), *finished.edits]

    def _early_name(self, block: Block, place: Place) -> str:
        """A helper that comes before a block is declared needs a copy of it."""
        order = self._landmarks.order
        return block.name if order(block.place) < order(place) else self._names.fresh(f"{block.name}'")

    def _insert(self, written: Written) -> list[Edit]:
        if not written.clauses:
            return []
        helpers = written.helpers()
        text = "\n\n".join([*helpers, written.text()]) + "\n"
        return [_before(self._end.place, "\n" + text) if helpers else _before(self._end.lead, text)]


def _before(place: Place, text: str) -> Edit:
    """Whole lines, before a statement."""
    whole = place.source.text
    line = whole.rfind("\n", 0, place.start) + 1
    if whole[line : place.start].strip():
        return Edit(place.source, place.start, place.start, "\n" + text.lstrip("\n"))
    return Edit(place.source, line, line, text.lstrip("\n") if whole[:line].endswith("\n\n") else text)


def _renamed(block: Block, name: str) -> str:
    place = block.place
    keyword, _, rest = place.source.text[place.start : place.end].partition("%block")
    return f"{keyword}%block{rest.replace(block.name, name, 1)}"

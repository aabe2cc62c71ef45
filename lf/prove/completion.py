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
from lf.prove.functions.attempt import EquationalAttempt, equational_attempt
from lf.prove.landmarks import Landmarks
from lf.prove.lemmas.inventor import Inventor
from lf.prove.nodes import Node
from lf.prove.orders import lexicographic
from lf.prove.prover import Prover
from lf.prove.refuting import FALSE_SHARE, PROOF_SHARE, Refuter
from lf.prove.scheduler import Attempt
from lf.prove.terms.library import Library
from lf.prove.terms.search import UNBOUNDED
from lf.prove.theorems import complete_cases, root, run
from lf.prove.trace import Trace
from lf.prove.tree import Parts
from lf.prove.write.clauses import Names, Writer, Written, author_names_clauses
from lf.prove.write.lemmas import Notebook, Restatement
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
    remark: str = ""  # on a change to the author's directives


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
        trace: Trace,
    ) -> None:
        assert theorem.termination is not None
        self._env = env = rules.env
        self._rules = rules
        self._landmarks = landmarks
        self._theorem = theorem
        self._is_allowed = is_allowed
        self._trace = trace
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
        prover = self._prover(self._lemmas, for_proofs)
        notebook = Notebook(self._trial, self._rules.signature, self._names)
        sharing = [each for each in clauses if self._has_every_lemma(each.symbol.place)]
        notebook.is_late = lambda block: any(self._is_after(block.place, it.symbol.place) for it in sharing)
        blocks, names = notebook.helper_worlds(self._theorem, self._landmarks.worlds[self._theorem].names)
        writer = Writer(self._trial, self._theorem, names, self._names)
        writer.helper_blocks = blocks
        inventor = None
        if work.only_case is None and not completion.counterexample:
            prover.trace = self._trace
            may_restate = work.has_cases and self._may_restate()
            inventor = Inventor(prover, self._trial, self._rules, notebook, may_restate)
        others: list[Attempt] = [] if inventor is None else [inventor]
        nodes = [self._node_for(each, prover, inventor if each in sharing else None) for each in clauses]
        written = Written()
        if work.only_case is not None:
            written = self._one_case(prover, writer, work.only_case)
        elif work.has_cases and inventor is None:
            written = complete_cases(prover, writer, self._theorem.symbol.clauses, nodes)
        elif work.has_cases and inventor is not None:
            equations = self._equational_attempt(for_proofs)
            others += [] if equations is None else [equations]
            written = complete_cases(
                prover, writer, self._theorem.symbol.clauses, nodes, inventor.rules, others
            )
            if inventor.restatement is not None and written.open:
                return self._restate(inventor.restatement, notebook)
            if equations is not None and equations.is_proved and written.open:
                lemmas, proof = equations.written(self._names.fresh)
                text = "\n" * bool(lemmas) + "\n\n".join([*lemmas, proof]) + "\n"
                return Completion([_before(self._end.place, text)], is_whole=True)
        run(nodes, others if sharing else [])
        finished = [self._finish(clause, node) for clause, node in zip(clauses, nodes, strict=True)]
        completion.is_whole = not written.open and all(finished)
        completion.edits = self._with_lemmas(dict(zip(clauses, finished, strict=True)), written, notebook)
        if not completion.is_whole and not completion.counterexample:
            completion.counterexample = refuter.last(budget)
        if not completion.is_whole and not completion.counterexample:
            self._trace.note("stuck", (self._trial, self._rules, nodes), float(for_proofs.spent))
        return completion

    def _equational_attempt(self, budget: Budget) -> EquationalAttempt | None:
        """Its one clause covers every case, and keeps no %reduces."""
        if self._theorem.symbol.clauses or self._theorem.reductions:
            return None
        return equational_attempt(self._env, self._theorem, budget)

    def _prover(self, lemmas: list[Family], budget: Budget) -> Prover:
        lemmas = [each for each in lemmas if self._trial.can_name(each) and self._is_allowed(each)]
        library = Library(self._env, lemmas, self._theorem.worlds or ())
        return Prover(library, library.lemma(self._theorem), budget, UNBOUNDED)

    def _is_after(self, place: Place, other: Place) -> bool:
        landmarks = self._landmarks
        return place.source in landmarks.sources and landmarks.order(place) > landmarks.order(other)

    def _has_every_lemma(self, place: Place) -> bool:
        """Whether a lemma that could stand before the %worlds could also stand before this clause."""
        families = [each for each in self._env.scope.symbols if each.is_family]
        is_last = not any(self._is_after(each.place, place) for each in families[-1:])
        return is_last and self._landmarks.lemmas_before(place) == self._lemmas

    def _node_for(self, clause: Unfinished, main: Prover, inventor: Inventor | None) -> Node:
        if inventor is None:
            node = root(
                self._prover(self._landmarks.lemmas_before(clause.symbol.place), main.budget), clause.case
            )
        else:
            node = root(
                Prover(main.library, main.theorem, main.budget, UNBOUNDED), clause.case, inventor.rules
            )
        node.may_split, node.splits = False, 1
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
        finished = clause.finish(writer, Parts(node.proof).returns[0])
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

    def _may_restate(self) -> bool:
        """Whether its %worlds and its %total are about it alone, and nothing else rests on what they say."""
        theorem, landmarks = self._theorem, self._landmarks
        is_alone = theorem.termination is theorem.first_termination and landmarks.has_own_directives(theorem)
        return is_alone and not theorem.symbol.clauses and not theorem.reductions

    def _restate(self, restatement: Restatement, notebook: Notebook) -> Completion:
        lemmas = notebook.needed_by(f"{restatement.text} {restatement.worlds}")
        text = "\n\n".join([*lemmas, restatement.text]) + "\n"
        edits, remarks = [_before(self._end.place, "\n" * bool(lemmas) + text)], []
        if restatement.has_new_blocks:
            edits.append(_instead_of(self._end.place, restatement.worlds))
            remarks.append("its %worlds now has blocks that also hold the cases of their parameters")
        if restatement.order and not self._has_order(restatement.order):
            edits.append(_instead_of(self._landmarks.total_of(self._theorem), restatement.total))
            mode = self._theorem.mode
            names = " and then ".join(f"`{mode.names[at]}`" for at in restatement.order if mode is not None)
            remarks.append(f"the proof goes by induction on {names}, so it now has `{restatement.total}`")
        return Completion(edits, "", True, "\n".join(remarks))

    def _has_order(self, positions: list[int]) -> bool:
        termination = self._theorem.termination
        return termination is not None and str(termination.measure) == str(lexicographic(positions))

    def _with_lemmas(
        self, finished: dict[Unfinished, list[Edit]], written: Written, notebook: Notebook
    ) -> list[Edit]:
        """All the edits. The lemmas go before the first clause that needs one."""
        texts = {clause: " ".join([each.text for each in edits]) for clause, edits in finished.items()}
        helpers = written.helpers()
        lemmas = notebook.needed_by(" ".join([*texts.values(), *helpers, written.text()]))
        edits = [each for edits in finished.values() for each in edits]
        callers = [clause.symbol.place for clause, text in texts.items() if notebook.needed_by(text)]
        if callers:
            edits.insert(0, _before(min(callers, key=self._landmarks.order), "\n\n".join(lemmas) + "\n\n"))
        else:
            helpers = lemmas + helpers
        if written.clauses:
            text = "\n\n".join([*helpers, written.text()]) + "\n"
            edits.append(_before(self._end.place, "\n" + text) if helpers else _before(self._end.lead, text))
        return edits


def _before(place: Place, text: str) -> Edit:
    """Whole lines, before a statement."""
    whole = place.source.text
    line = whole.rfind("\n", 0, place.start) + 1
    if whole[line : place.start].strip():
        return Edit(place.source, place.start, place.start, "\n" + text.lstrip("\n"))
    return Edit(place.source, line, line, text.lstrip("\n") if whole[:line].endswith("\n\n") else text)


def _instead_of(place: Place, text: str) -> Edit:
    return Edit(place.source, place.start, place.end, text)


def _renamed(block: Block, name: str) -> str:
    place = block.place
    keyword, _, rest = place.source.text[place.start : place.end].partition("%block")
    return f"{keyword}%block{rest.replace(block.name, name, 1)}"

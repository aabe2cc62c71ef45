"""Finding the terms that a mended clause lacks, in the inputs of its premises and then in its outputs."""

from __future__ import annotations

from dataclasses import dataclass

from lf.completing.repairing.workbench import Candidate, Workbench
from lf.elaborate.metas import Meta, meta_of, new_meta
from lf.elaborate.store import Store
from lf.elaborate.variables import variables_in
from lf.elaborate.walks import target_of
from lf.kernel.terms import LimitExceeded, Term
from lf.meta.families import Family
from lf.meta.knowledge import eta_parameter
from lf.prove.budget import Budget, Exhausted
from lf.prove.edits import edited_text
from lf.prove.goal import Case, case_over
from lf.prove.lemmas.inventor import Inventor
from lf.prove.nodes import Node
from lf.prove.orders import Order, declared_order
from lf.prove.prover import Prover
from lf.prove.rules.book import BasicRules
from lf.prove.scheduler import Attempt
from lf.prove.terms.library import Library
from lf.prove.terms.search import UNBOUNDED
from lf.prove.terms.walks import as_term, with_values
from lf.prove.theorems import root, run
from lf.prove.tree import Call, Helper, Parts, Proof, Return
from lf.prove.write.clauses import Names, Writer, author_names_clauses
from lf.prove.write.lemmas import WORD, Notebook
from lf.prove.write.sites import opened
from lf.prove.write.trial import input_positions
from lf.prove.write.unfinished import Unfinished, input_variables
from lf.refute.rules import Rules
from lf.syntax.scope import Block, Place, Symbol

QUICK_STEPS = 4000
_OUTRIGHT_SHARE = 0.5


@dataclass(frozen=True)
class Filled:
    """The `lemmas` are new, and go before the clause."""

    clause: Candidate
    lemmas: list[str]


class Filler:
    """For clauses of a family with a mode that are to stand at `place`. New names are added to `taken`."""

    def __init__(self, bench: Workbench, family: Family, place: Place, taken: set[str]) -> None:
        self._bench = bench
        self._env = env = bench.env
        self._family = family
        self._place = place
        self._lemmas = [each for each in bench.landmarks.lemmas_before(place) if bench.trial.can_name(each)]
        self._names = Names(bench.landmarks.is_unused, taken, author_names_clauses(env, [family]))

    def fill(self, clause: Candidate, budget: Budget, invents: bool) -> Filled | None:
        """Only if it `invents` does it look for lemmas that need an induction."""
        bench, family = self._bench, self._family
        library = Library(self._env, self._lemmas, family.worlds or ())
        notebook = Notebook(bench.trial, bench.pipeline.signature, self._names)
        helpers: list[str] = []
        taken, is_last = set(self._names.taken), False
        try:
            while not bench.passes(clause.symbol):
                premise = self._first_unknown(clause.symbol)
                prover = Prover(library, library.lemma(family), budget, UNBOUNDED)
                found = None if is_last else self._step(clause, premise, prover, notebook, invents)
                if found is None:
                    raise Exhausted
                clause, is_last = found.clause, premise is None
                helpers += found.lemmas
        except (Exhausted, LimitExceeded):
            self._names.taken.intersection_update(taken)
            return None
        lemmas = notebook.needed_by(" ".join([*helpers, clause.text])) + helpers
        return Filled(clause, with_early_blocks(bench, family, self._place, self._names, lemmas))

    def needs_no_lemma(self, case: Case) -> bool:
        """Whether a short search proves the case from the lemmas that there are."""
        library = Library(self._env, self._lemmas, self._family.worlds or ())
        node = root(Prover(library, library.lemma(self._family), Budget(steps=QUICK_STEPS), UNBOUNDED), case)
        run([node])
        calls = [] if node.proof is None else [it for each in Parts(node.proof).returns for it in each.calls]
        return node.proof is not None and not any(isinstance(each.callee, Helper) for each in calls)

    def helper_for(self, case: Case, budget: Budget) -> tuple[Term, list[str]] | None:
        """A call from the case's inputs to its outputs, and the text of the lemma if that is new."""
        bench, family = self._bench, self._family
        library = Library(self._env, self._lemmas, family.worlds or ())
        prover = Prover(library, library.lemma(family), budget, UNBOUNDED)
        node = Node(prover, BasicRules(), case, None, 1, [0] * len(case.inputs))
        run([node])
        if node.proof is None:
            return None
        texts: list[str] = []
        call = self._one_call(node.proof) or Helper(prover.unifier, case, node.proof).call()
        premises = self._writer().premises([call], f"{family.name}-inversion", texts)
        if premises is None:
            return None
        return premises[0], with_early_blocks(bench, family, self._place, self._names, texts)

    def _one_call(self, proof: Proof) -> Call | None:
        """If a lemma gives just what is wanted, as the one made for an earlier clause may."""
        if not isinstance(proof, Return) or len(proof.calls) != 1:
            return None
        call, wanted, rewriter = proof.calls[0], proof.case.wanted, self._env.rewriter
        if [eta_parameter(each) for each in proof.values] != call.made:
            return None
        args = with_values(rewriter, call.args, call.made, [as_term(rewriter, each) for each in wanted])
        return Call(call.callee, call.context, args, wanted)

    def _writer(self) -> Writer:
        return Writer(
            self._bench.trial, self._family, [it.name for it in self._family.worlds or ()], self._names
        )

    def _step(
        self, clause: Candidate, premise: int | None, prover: Prover, notebook: Notebook, invents: bool
    ) -> Filled | None:
        bench, env, family = self._bench, self._env, self._family
        unfinished = Unfinished(env, clause.symbol, premise)
        case = unfinished.case
        if not case.wanted:
            return None
        if invents:
            self._try_outright(case, prover, notebook)
        order = declared_order(prover.library, prover.theorem) if family.total else None
        node = self._search(prover, case, order, notebook if invents else None)
        if node.proof is None or not (solutions := Parts(node.proof).returns):
            return None
        later = len(unfinished.clause.premises) - (premise or 0)

        def is_accepted(symbol: Symbol) -> bool:
            unknown = self._first_unknown(symbol)
            if premise is None:
                return bench.passes(symbol)
            return unknown is None or len(env.clause(symbol).premises) - unknown < later

        finished = unfinished.finish(self._writer(), solutions[0], is_accepted)
        new = finished and bench.read(edited_text(clause.symbol.place.source, finished.edits))
        return Filled(new, finished.helpers) if finished and new else None

    def _try_outright(self, case: Case, prover: Prover, notebook: Notebook) -> None:
        """A new premise often holds whatever is given. Among all the facts, that lemma is hard to see."""
        store, library = prover.unifier, Library(self._env, [], self._family.worlds or ())
        wanted = [self._outside_binders(each) if len(case.wanted) == 1 else each for each in case.wanted]
        indices = variables_in(store, [each.closed_type() for each in wanted])
        alone = case_over(store, [each for each in indices if not each.flexible], wanted)
        budget = prover.budget.share(_OUTRIGHT_SHARE)
        self._search(Prover(library, library.lemma(self._family), budget, UNBOUNDED), alone, None, notebook)
        if library.families:
            prover.library.add(library.families)

    def _outside_binders(self, variable: Meta) -> Meta:
        target = target_of(variable.closed_type())
        return variable if target.loose else meta_of(new_meta(self._env.rewriter, None, target, ""))

    def _search(self, prover: Prover, case: Case, order: Order | None, notebook: Notebook | None) -> Node:
        """With a notebook, it invents lemmas."""
        others: list[Attempt] = []
        rules, pipeline = BasicRules(), self._bench.pipeline
        if notebook is not None:
            program = Rules(self._env, pipeline.signature, pipeline.searcher.program.procedures)
            inventor = Inventor(prover, self._bench.trial, program, notebook, False)
            others, rules = [inventor], inventor.rules
        node = Node(prover, rules, case, order, 0, [0] * len(case.inputs))
        node.may_split = False
        run([node], others)
        return node

    def _first_unknown(self, symbol: Symbol) -> int | None:
        """The first premise with a variable in its inputs that nothing before it has."""
        clause, store = opened(self._env, symbol), Store(self._env.rewriter)
        known = variables_in(store, [clause.head.args[each] for each in input_positions(clause.family)])
        for number, goal in enumerate(clause.premises):
            if any(each not in known for each in input_variables(self._env, goal)):
                return number
            known |= variables_in(store, [goal.type])
        return None


def with_early_blocks(
    bench: Workbench, family: Family, place: Place, names: Names, lemmas: list[str]
) -> list[str]:
    """A lemma that comes before a block of the family's worlds is declared needs a copy of it."""
    order = bench.landmarks.order
    late: dict[str, Block] = {
        each.name: each for each in family.worlds or () if order(each.place) > order(place)
    }
    copies: dict[str, str] = {}

    def early(word: str) -> str:
        if word in late and word not in copies:
            copies[word] = names.fresh(f"{word}'")
        return copies.get(word, word)

    def renamed(line: str) -> str:
        blocks, bracket, rest = line.partition(")")
        is_worlds = line.startswith("%worlds")
        return WORD.sub(lambda word: early(word[0]), blocks) + bracket + rest if is_worlds else line

    texts = ["\n".join(map(renamed, each.split("\n"))) for each in lemmas]
    blocks = []
    for name, copy in copies.items():
        at = late[name].place
        keyword, _, rest = at.source.text[at.start : at.end].partition("%block")
        blocks.append(f"{keyword}%block{rest.replace(name, copy, 1)}")
    return blocks + texts

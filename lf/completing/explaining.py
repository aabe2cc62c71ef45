"""Why the prover stuck: the cases that it left, what it tried on each, and the lemmas that it wished for."""

from __future__ import annotations

from dataclasses import dataclass
from textwrap import indent
from typing import cast

from lf.elaborate.metas import Meta, products_over
from lf.elaborate.walks import constants_of, target_of
from lf.kernel.terms import App, LimitExceeded, Term
from lf.prove import weights
from lf.prove.budget import Budget
from lf.prove.lemmas.conjectures import Conjecture, Sequent, conjecture_of, opened
from lf.prove.lemmas.inventor import Inventor
from lf.prove.lemmas.naming import stem_for
from lf.prove.lemmas.testing import Tester
from lf.prove.nodes import Node
from lf.prove.orders import declared_order
from lf.prove.prover import Prover
from lf.prove.rules.fill import Filling
from lf.prove.rules.split import Splitting
from lf.prove.terms.library import Lemma, Library
from lf.prove.terms.walks import Key, is_variable, replenish
from lf.prove.theorems import root, run
from lf.prove.trace import Trace
from lf.prove.tree import Call
from lf.prove.write.clauses import Names
from lf.prove.write.directives import total_text, worlds_text
from lf.prove.write.lemmas import Notebook
from lf.prove.write.statements import Statement, state
from lf.prove.write.trial import Trial
from lf.prove.write.wording import Phrase, Style, Wording, bracketed, visible_variables
from lf.refute.rules import Rules

_MOST_CASES = 5
_MOST_CALLS = 6
_MOST_SPLITS = 4
_MOST_TRIED = 16  # conjectures, each of which is assumed for so many steps in each case:
_TRIAL_STEPS = 3000
_WISHING_STEPS = 20_000
_MOST_LISTED = 3


@dataclass(frozen=True)
class StuckCase:
    """`case` is the conclusion of a clause. `goal` has its lines of `given` and `find`, `calls` the premises
    that the search could add, each with what it gives, and `splits` the variables that it took apart."""

    case: str
    goal: tuple[str, ...]
    calls: tuple[str, ...]
    splits: tuple[str, ...]

    def __str__(self) -> str:
        lines = [*self.goal, *[f"tried <- {each}" for each in self.calls]]
        lines += ["found no further call of a lemma or of the induction hypothesis"] * (not self.calls)
        lines += [f"tried the cases of {', '.join(self.splits)}"] * bool(self.splits)
        return f"stuck at {self.case}\n" + indent("\n".join(lines), "  ")


@dataclass(frozen=True)
class WantedLemma:
    """`text` states it, with its directives. Assuming it, the search proves the cases that it `closes`."""

    text: str
    closes: tuple[str, ...]

    def __str__(self) -> str:
        lead = f"this lemma would prove {' and '.join(self.closes)}" if self.closes else "this lemma may help"
        return f"{lead}; it has passed some tests:\n" + indent(self.text, "  ")


@dataclass(frozen=True)
class Explanation:
    """Of a theorem for which no proof was found in so many `steps`. Of `open` cases it has the first few.

    `proved` and `doubted` are the statements of lemmas that were tried on the way.
    """

    steps: int
    induction: tuple[str, ...]
    open: int
    cases: tuple[StuckCase, ...]
    lemmas: tuple[WantedLemma, ...]
    proved: tuple[str, ...]
    doubted: tuple[str, ...]

    def __str__(self) -> str:
        way = f"by induction on {' and '.join(self.induction)}" if self.induction else "with no induction"
        lines = [f"searched for {self.steps:,} steps, {way}", *map(str, self.cases)]
        lines += [f"and at {self.open - len(self.cases)} more cases"] * (self.open > len(self.cases))
        lines += [f"proved on the way, which was not enough: {each}" for each in self.proved]
        lines += [f"gave up, as its tests did not bear it out: {each}" for each in self.doubted]
        lines += map(str, self.lemmas)
        lines += ["no lemma came to mind; a higher limit may bring one"] * (not self.lemmas)
        return "\n".join(lines)


class _Search(Trace):
    """What has been noted of the search for one theorem."""

    def __init__(self) -> None:
        self.goals: list[Node] = []
        self.requested: dict[Key, Conjecture] = {}
        self.weight: dict[Key, float] = {}
        self.settled: dict[str, dict[Key, Conjecture]] = {"proved": {}, "doubted": {}}

    def note(self, event: str, subject: object, figure: float) -> None:
        if event == "goals":
            self.goals = cast(list[Node], subject)
        elif event == "request" and isinstance(subject, Conjecture):
            self.requested.setdefault(subject.key, subject)
            self.weight[subject.key] = max(figure, self.weight.get(subject.key, 0.0))
        elif event in self.settled and isinstance(subject, Conjecture):
            self.settled[event][subject.key] = subject


class Explainer(Trace):
    """It has `explanations` by the theorems' names, and tells an `inner` trace all that it hears."""

    def __init__(self, inner: Trace | None = None) -> None:
        self.explanations: dict[str, Explanation] = {}
        self._inner = inner or Trace()
        self._search = _Search()

    def note(self, event: str, subject: object, figure: float) -> None:
        self._inner.note(event, subject, figure)
        search = self._search
        search.note(event, subject, figure)
        if event in ("theorem", "stuck"):
            self._search = _Search()
        if event == "stuck":
            self._explain(search, *cast(tuple[Trial, Rules, list[Node]], subject), int(figure))

    def _explain(self, search: _Search, trial: Trial, rules: Rules, holes: list[Node], steps: int) -> None:
        """A theorem may get a second, shorter search, without the lemmas that are still open."""
        stuck = [leaf for node in [*holes, *search.goals] for leaf in _leaves(node)]
        name = stuck[0].prover.theorem.family.name if stuck else ""
        if stuck and (name not in self.explanations or self.explanations[name].steps < steps):
            try:
                self.explanations[name] = _Writing(search, trial, rules, stuck, holes).explanation(steps)
            except LimitExceeded:
                return


def _leaves(node: Node) -> list[Node]:
    """Below the split that got furthest; a split that proved no case is shown only of the whole statement."""
    if node.proof is not None:
        return []
    splits = [each for each in node.attempts if isinstance(each, Splitting) and each.goals()]
    is_whole = not node.splits and not node.prover.missing
    splits = [each for each in splits if is_whole or (each.progress and each.partial_proof() is not None)]
    if not splits:
        return [node]
    best = max(splits, key=lambda each: (each.partial_proof() is not None, each.progress))
    return [leaf for goal in best.goals() for leaf in _leaves(goal)]


class _Writing:
    def __init__(
        self, search: _Search, trial: Trial, rules: Rules, stuck: list[Node], holes: list[Node]
    ) -> None:
        self._search = search
        self._trial = trial
        self._env = trial.env
        self._rules = rules
        self._stuck = stuck
        self._holes = holes
        self._prover = stuck[-1].prover
        self._theorem = self._prover.theorem.family

    def explanation(self, steps: int) -> Explanation:
        prover, mode = self._prover, self._theorem.mode
        assert mode is not None
        order = declared_order(prover.library, prover.theorem).positions(prover.theorem)
        cases = {each: self._case(each) for each in self._stuck[:_MOST_CASES]}
        proved, doubted = (self._listed(self._search.settled[each]) for each in ("proved", "doubted"))
        induction = tuple(mode.names[each] or f"argument {each + 1}" for each in order)
        for node in [each for number, each in enumerate(cases) if number < 2 or each in self._holes]:
            self._wish_at(node)
        lemmas = self._lemmas(cases)
        return Explanation(steps, induction, len(self._stuck), tuple(cases.values()), lemmas, proved, doubted)

    def _case(self, node: Node) -> StuckCase:
        env, case = self._env, node.stated if node in self._holes else node.case
        replenish(env.rewriter)
        head = App(
            self._theorem.symbol.constant, tuple(node.prover.theorem.arranged(case.inputs, case.outputs))
        )
        calls = self._calls(node)
        premises: list[Term] = [
            products_over(
                each.context, App(cast(Lemma, each.callee).family.symbol.constant, tuple(each.args))
            )
            for each in calls
        ]
        splits = [it.variable for it in node.attempts if isinstance(it, Splitting) and it.spent][
            :_MOST_SPLITS
        ]
        variables = [*visible_variables(env, [head, *premises]), *splits, *case.given]
        indices = {it for each in variables for it in visible_variables(env, [each.closed_type()])}
        shown = [it for it in dict.fromkeys(variables) if it not in indices and target_of(it.type).args]
        phrases = [head, *premises, *[each.closed_type() for each in shown]]
        own = {each: each.name for each in case.given + case.wanted if each.name and node in self._holes}
        wording = Wording(self._trial, [Phrase(None, each) for each in phrases], own, shown + splits)
        texts = wording.texts(Style(is_eta_short=True))
        if texts is None:
            return StuckCase("a case that is too large to show", (), (), ())
        typed = {
            it: f"{wording.names[it]} : {text}"
            for it, text in zip(shown, texts.parts[1 + len(calls) :], strict=True)
        }
        made = {each for call in calls for each in call.made}
        goal = [f"given {typed[each]}" for each in shown if each not in made and each not in case.wanted]
        goal += [f"find  {typed[each]}" for each in shown if each in case.wanted]
        said = [
            ", which gives ".join(
                filter(None, [text, " and ".join(typed[it] for it in call.made if it in typed)])
            )
            for call, text in zip(calls, bracketed(premises, texts.parts[1 : 1 + len(calls)]), strict=True)
        ]
        return StuckCase(
            texts.parts[0], tuple(goal), tuple(said), tuple(wording.names[each] for each in splits)
        )

    def _calls(self, node: Node) -> list[Call]:
        """The first that the search made of the author's theorems, on what is given or those return."""
        facts = next((each.direct.facts for each in node.attempts if isinstance(each, Filling)), None)
        calls: list[Call] = []
        known: set[Meta] = set(node.case.given)
        for call in [] if facts is None else facts.calls:
            is_authors = isinstance(call.callee, Lemma) and bool(call.callee.family.symbol.place.source.name)
            is_plain = is_authors and self._is_telling(call)
            if is_plain and known.union(call.made).issuperset(visible_variables(self._env, call.terms())):
                calls.append(call)
                known.update(call.made)
        return calls[:_MOST_CALLS]

    def _is_telling(self, call: Call) -> bool:
        """The search also builds derivations to call lemmas on, most of which tell a reader nothing."""
        assert isinstance(call.callee, Lemma)
        positions = [call.callee.inputs[each] for each in call.callee.premises]
        is_on_facts = any(target_of(call.callee.products[each].domain).args for each in positions)
        is_on_facts = is_on_facts and all(is_variable(call.args[each]) for each in positions)
        return is_on_facts or call.callee.family is self._theorem

    def _wish_at(self, stuck: Node) -> None:
        """The prover seeks no lemma for a hole in the author's clause, and may have had no time."""
        library = Library(self._env, stuck.prover.library.families.copy(), self._theorem.worlds or ())
        prover = Prover(
            library, library.lemma(self._theorem), Budget(steps=_WISHING_STEPS), stuck.prover.height
        )
        prover.trace = wishes = _Search()
        with self._env.scope.overlay():
            names = Names(lambda name: not self._env.scope.knows(name), set(), False)
            notebook = Notebook(self._trial, self._rules.signature, names)
            inventor = Inventor(prover, self._trial, self._rules, notebook, False)
            node = root(prover, stuck.stated, inventor.rules)
            node.may_split = stuck.may_split
            run([node], [inventor])
        known = self._env.scope.by_constant
        for key, conjecture in wishes.requested.items():
            if key not in wishes.settled["doubted"] and all(
                it in known for it in constants_of([conjecture.kind])
            ):
                self._search.note(
                    "request", conjecture, wishes.weight[key] + (key in wishes.settled["proved"])
                )

    def _lemmas(self, cases: dict[Node, StuckCase]) -> tuple[WantedLemma, ...]:
        """Few and small, that close the most cases. If none closes any, the one that was most asked for."""
        search, blocks = self._search, self._theorem.worlds or ()
        settled = {key for each in search.settled.values() for key in each}
        keys = sorted(
            [each for each in search.weight if each not in settled], key=lambda it: -search.weight[it]
        )
        tester = Tester(self._rules, Budget())
        tried: list[tuple[Conjecture, list[Node]]] = []
        gaps = [each for node in cases for each in self._gaps(node)]
        for conjecture in [search.requested[each] for each in keys[:_MOST_TRIED]] + gaps:
            with self._env.scope.overlay():
                statement = self._stated(conjecture, set())
                closed = [each for each in cases if statement and self._closes(statement, each)]
            if (
                statement
                and (closed or not tried)
                and tester.test(conjecture, blocks, weights.SCRUTINY).is_hopeful
            ):
                tried.append((conjecture, closed))
        chosen: list[tuple[Conjecture, list[Node]]] = []
        left = set(cases)
        while best := [each for each in tried if left.intersection(each[1])]:
            conjecture, closed = max(best, key=lambda it: (len(left.intersection(it[1])), -len(it[0].key)))
            chosen.append((conjecture, [each for each in closed if each in left]))
            left.difference_update(closed)
        taken: set[str] = set()
        return tuple(
            WantedLemma(self._text(conjecture, taken), tuple(cases[each].case for each in closed))
            for conjecture, closed in chosen or tried[:1]
        )

    def _gaps(self, node: Node) -> list[Conjecture]:
        """What is wanted: from nothing, from what the induction hypothesis gave, and with what is given."""
        calls = [each for each in self._calls(node) if cast(Lemma, each.callee).family is self._theorem]
        made = [each for call in calls for each in call.made if target_of(each.type).args]
        given = [each for each in node.case.given if target_of(each.type).args]
        is_part = not all(map(is_variable, node.case.inputs))  # or else it would be the theorem itself
        premises = [each for each in ([], made, given + made) if len(each) <= weights.MOST_PREMISES + 1]
        sequents = [Sequent(each, node.case.wanted) for each in premises if is_part]
        return [conjecture_of(node.prover.unifier, each) for each in sequents]

    def _closes(self, lemma: Statement, node: Node) -> bool:
        library = Library(
            self._env, [lemma.family, *node.prover.library.families], self._theorem.worlds or ()
        )
        prover = Prover(library, library.lemma(self._theorem), Budget(steps=_TRIAL_STEPS), node.prover.height)
        again = root(prover, node.stated)
        again.may_split = node.may_split
        run([again])
        return again.proof is not None

    def _stated(self, conjecture: Conjecture, taken: set[str]) -> Statement | None:
        env = self._env
        replenish(env.rewriter)
        variables = opened(self._prover.unifier, conjecture)
        given, wanted = variables[: conjecture.inputs], variables[conjecture.inputs :]
        names = Names(lambda name: not env.scope.knows(name), taken, False)
        name = names.fresh(stem_for(env, given, wanted))
        return state(self._trial, given, wanted, [], name, self._theorem.worlds or ())

    def _text(self, conjecture: Conjecture, taken: set[str]) -> str:
        """Its order is a guess, which the prover is free to change."""
        env = self._env
        with env.scope.overlay():
            statement = self._stated(conjecture, taken)
            assert statement is not None
            family = statement.family
            explicit = range(family.symbol.implicit, len(statement.order))
            inputs = [each for each in explicit if statement.order[each] < conjecture.inputs]
            inputs.sort(key=lambda each: statement.order[each] < conjecture.indices)
            worlds = worlds_text(env, (family,), [each.name for each in self._theorem.worlds or ()])
            return "\n".join([statement.opening, worlds, total_text(env, (family,), [inputs[:1]])])

    def _listed(self, conjectures: dict[Key, Conjecture]) -> tuple[str, ...]:
        texts: list[str] = []
        for conjecture in list(conjectures.values())[:_MOST_LISTED]:
            with self._env.scope.overlay():
                statement = self._stated(conjecture, set())
            texts += (
                [statement.opening.partition("\n")[0].partition(" : ")[2].rstrip(".")] if statement else []
            )
        return tuple(texts)

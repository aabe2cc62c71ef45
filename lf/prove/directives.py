"""Carrying out `%prove` and `%establish`.

The clauses that are found pass the kernel and the checks of %total, and then go to the certifier. All of that
happens in an overlay, in which the theorems and the lemmas have just the facts that their claims state.
"""

# build: interpreted

from __future__ import annotations

from lf.kernel.checker import IllTyped
from lf.kernel.terms import TYPE, Pi, Term
from lf.loading.builder import Builder
from lf.loading.certifying import Programs
from lf.loading.checks import Check, Kind, Outcome
from lf.loading.steps import Step
from lf.meta import claims, conjectures, orders
from lf.meta.blocks import new_block
from lf.meta.claims import Claim, whole_worlds
from lf.meta.environment import Environment
from lf.meta.families import Facts, Family, Termination, without_recursion
from lf.meta.subordination import edges_of
from lf.prove.budget import Budget, Exhausted
from lf.prove.prover import Prover
from lf.prove.refuting import PROOF_SHARE, Refuter
from lf.prove.rules.extend import case_in_block
from lf.prove.terms.library import Library
from lf.prove.terms.search import UNBOUNDED
from lf.prove.theorems import complete_cases
from lf.prove.write.clauses import Names, Writer
from lf.prove.write.trial import Trial
from lf.refute.rules import Rules
from lf.syntax.scope import Block, Place, UsesFailed
from lf.syntax.statements import OrderDirective

DEFAULT_STEPS = 300_000
DEFAULT_SECONDS = 20.0


class _Unproved(Exception):
    """The message says why."""


def prove(builder: Builder, step: Step, directive: OrderDirective) -> None:
    env, place = builder.theory.env, step.place
    env.begin()
    inductions = orders.terminations(env, directive)
    if not inductions:
        return
    step.subjects = list(dict.fromkeys(inductions[0].group))
    stated = step.claims = [conjectures.conjecture(env, each, place) for each in step.subjects]

    def search(outcome: Outcome) -> None:
        if any(each.damaged for each in inductions[0].group):
            raise UsesFailed
        established = builder.established()
        with Trial(env, builder.profiles) as trial:
            try:
                _Attempt(builder, trial, directive).run(stated, inductions, established, place, outcome)
            except _Unproved as reason:
                outcome.leave_undecided("meta", "no-proof", str(reason), place)

    if not step.is_trusted:  # like a query, it can depend on all that came before
        step.checks.append(Check(Kind.QUERY, [], lambda it: it.attempt(lambda: search(it), "meta", place)))


class _Attempt:
    def __init__(self, builder: Builder, trial: Trial, directive: OrderDirective) -> None:
        options = builder.options
        self._builder = builder
        self._trial = trial
        self._env = trial.env
        self._bound = min(directive.bound or 0, UNBOUNDED)
        self._budget = Budget(options.time_limit or DEFAULT_SECONDS, options.step_limit or DEFAULT_STEPS)
        self._for_proofs = self._budget.share(PROOF_SHARE)
        self._names = Names(lambda name: not trial.env.scope.knows(name), set(), False)
        self._lemmas: list[Family] = []
        self._programs = Programs()

    def run(
        self,
        stated: list[Claim],
        inductions: list[Termination],
        established: list[Claim],
        place: Place,
        outcome: Outcome,
    ) -> None:
        env, programs = self._env, self._programs
        theorems = [env.family(claim.subject) for claim in stated]
        for theorem, claim in zip(theorems, stated, strict=True):
            self._suppose(claim, inductions[inductions[0].group.index(theorem)])
            if claim.mode is None or not claim.mode.is_functional:
                raise _Unproved(f"`{theorem.name}` has an argument that is neither an input nor an output")
            if _worlds_add_subordination(env, theorem):
                message = (
                    f"the contexts of `{theorem.name}` let a family occur in another; say so with %subord"
                )
                raise _Unproved(message)
        rules = Rules(env, self._builder.signature, self._builder.searcher.program.procedures)
        refuters = {each: Refuter(rules, each) for each in theorems}
        # As in Twelf, a false theorem may follow from what is asserted.
        for theorem, refuter in [] if self._builder.options.unsafe else list(refuters.items()):
            _require_none(theorem, refuter.first())
        self._offer(established, theorems)
        try:
            if len(theorems) == 1:
                self._prove_parameter_cases(theorems[0])
            for theorem in theorems:
                self._prove(theorem, refuters[theorem])
        except IllTyped as fault:
            raise _Unproved(f"the kernel rejects the proof that was found: {fault}") from None
        self._builder.certify(stated, programs, place, outcome)
        if outcome.note is not None and not outcome.note.proved:
            outcome.note.lemmas.extend(self._keys_of_lemmas_called(theorems))

    def _suppose(self, claim: Claim, termination: Termination) -> None:
        """No %reduces or %unique holds of a proof that has no clauses."""
        family = self._env.family(claim.subject)
        self._env.record(family, Facts(claim.mode, None, claim.worlds, termination, total=True))
        self._programs.claims[family] = claim

    def _offer(self, established: list[Claim], theorems: list[Family]) -> None:
        """A %total is preferred to a %prove of its family, and comes with those %reduces that are proved."""
        env, keys = self._env, {claim.key for claim in established}
        for kind in (claims.Kind.TOTAL, claims.Kind.THEOREM):
            offered: list[Family] = []
            for claim in [each for each in established if each.kind is kind]:
                family = env.family(claim.subject)
                is_function = claim.mode is not None and claim.mode.is_functional
                if family in self._programs.claims or not is_function or not self._trial.can_name(family):
                    continue
                if any(env.is_below(theorem, family) for theorem in theorems):
                    continue
                if kind is claims.Kind.THEOREM or claim.key != family.claim(kind).key:
                    self._suppose(claim, without_recursion(family))
                self._programs.claims[family] = claim
                proved = [it for it in family.reductions if family.claim(claims.Kind.REDUCES, it).key in keys]
                if len(proved) < len(family.reductions):
                    env.record(family, family.facts._replace(reductions=tuple(proved)))
                offered.append(family)
            self._lemmas = offered + self._lemmas

    def _prover(self, theorem: Family) -> Prover:
        library = Library(self._env, self._lemmas, theorem.worlds or ())
        return Prover(library, library.lemma(theorem), self._for_proofs, self._bound)

    def _prove_parameter_cases(self, theorem: Family) -> None:
        """The search sees each such proof as a further entry of the block."""
        env = self._env
        for case in self._trial.missing_cases(theorem, []):
            try:
                entry = case_in_block(self._prover(theorem), case)
            except Exhausted:
                return
            if entry is not None and case.instances[0].block in (theorem.worlds or ()):
                block = case.instances[0].block
                self._programs.cases[block] = [entry]
                wider = new_block(
                    env.scope, block.name, block.some, [*block.parameters, ("", entry)], block.place
                )
                self._builder.signature.check(_telescope_of(wider))
                blocks = tuple([wider if each is block else each for each in theorem.worlds or ()])
                env.record(theorem, theorem.facts._replace(worlds=whole_worlds(blocks)))

    def _prove(self, theorem: Family, refuter: Refuter) -> None:
        trial, prover, signature = self._trial, self._prover(theorem), self._builder.signature
        done = len(trial.kept)
        written = complete_cases(prover, Writer(trial, theorem, [], self._names), [])
        if written.open:
            _require_none(theorem, refuter.last(self._budget))
            advice = "With a %worlds and a %total, the prover shows how far it gets."
            raise _Unproved(f"no proof of `{theorem.name}` was found\n{advice}")
        self._programs.clauses[theorem] = []
        for symbol in trial.kept[done:]:
            signature.add(symbol.constant)
            self._env.scope.journal.after_admitting(signature, symbol.constant)
            clauses = self._programs.clauses.setdefault(self._env.family(symbol), [])
            clauses += [] if symbol.is_family else [symbol]

    def _keys_of_lemmas_called(self, theorems: list[Family]) -> list[str]:
        env, programs = self._env, self._programs
        called = {
            goal.family: None
            for clauses in programs.clauses.values()
            for symbol in clauses
            for goal in env.clause(symbol).premises
            if goal.family in programs.claims and goal.family not in theorems
        }
        reductions = [each.claim(claims.Kind.REDUCES, it) for each in called for it in each.reductions]
        return [claim.key for claim in [programs.claims[each] for each in called] + reductions]


def _require_none(theorem: Family, counterexample: str) -> None:
    if counterexample:
        raise _Unproved(f"`{theorem.name}` is false\n{counterexample}")


def _telescope_of(block: Block) -> Term:
    kind: Term = TYPE
    for name, type_ in reversed(block.some + block.parameters):
        kind = Pi(name, type_, kind, 1)
    return kind


def _worlds_add_subordination(env: Environment, theorem: Family) -> bool:
    """A %block would add it to the relation, on which splitting relies."""
    for block in theorem.worlds or ():
        for _, type_ in env.block_context(block):
            for edge in edges_of(env.scope, env.rewriter, type_, 0, env.family_of(type_).symbol):
                if not env.is_below(env.family(edge.lower), env.family(edge.upper)):
                    return True
    return False

"""Carrying out `%prove` and `%establish`. The clauses pass the kernel and the checks of %total."""

# build: interpreted

from __future__ import annotations

from lf.kernel.checker import IllTyped
from lf.kernel.signature import Signature
from lf.meta.environment import Environment
from lf.meta.families import Family
from lf.meta.subordination import edges_of
from lf.prove.assuming import with_case_assumed
from lf.prove.budget import Budget
from lf.prove.conjectures import Conjectures
from lf.prove.library import Library
from lf.prove.prover import Prover
from lf.prove.refuting import PROOF_SHARE, refutation
from lf.prove.search import UNBOUNDED
from lf.prove.theorems import complete_cases
from lf.prove.trial import Trial
from lf.prove.writing import Names, Writer
from lf.syntax import statements as s


def why_unproved(
    conjectures: Conjectures, signature: Signature, theorems: list[Family], bound: int, budget: Budget
) -> str:
    """Nothing, if there is a proof of all the theorems in which constructors nest at most `bound` deep."""
    for theorem in theorems:
        if theorem.mode is None or s.UNRESTRICTED in theorem.mode.modes:
            return f"`{theorem.name}` has an argument that is neither an input nor an output"
    trial = Trial(conjectures.env, conjectures.profiles)
    lemmas = list(filter(trial.can_name, conjectures.lemmas(theorems)))
    attempt = _Attempt(trial, signature, lemmas, min(bound, UNBOUNDED), budget)
    with conjectures.as_total(theorems + lemmas):
        try:
            for theorem in theorems:
                if _worlds_add_subordination(trial.env, theorem):
                    return (
                        f"the contexts of `{theorem.name}` let a family occur in another; say so with %subord"
                    )
            if len(theorems) == 1:
                attempt.assume_parameter_cases(theorems[0])
            return next(filter(None, map(attempt.why_unproved, theorems)), "")
        except IllTyped as fault:
            return f"the kernel rejects the proof that was found: {fault}"
        finally:
            trial.close()


class _Attempt:
    def __init__(
        self, trial: Trial, signature: Signature, lemmas: list[Family], bound: int, budget: Budget
    ) -> None:
        self._trial = trial
        self._signature = signature
        self._lemmas = lemmas
        self._bound = bound
        self._budget = budget
        self._for_proofs = budget.share(PROOF_SHARE)
        self._names = Names(lambda name: name not in trial.env.scope.names, set(), False)

    def _prover(self, theorem: Family) -> Prover:
        library = Library(self._trial.env, self._lemmas, theorem.worlds or [])
        return Prover(library, library.lemma(theorem), self._for_proofs, self._bound)

    def assume_parameter_cases(self, theorem: Family) -> None:
        for case in self._trial.missing_cases(theorem, []):
            block = with_case_assumed(self._trial, self._signature, self._prover(theorem), case)
            if block is not None:
                theorem.worlds = [
                    block if each is case.instances[0].block else each for each in theorem.worlds or []
                ]

    def why_unproved(self, theorem: Family) -> str:
        trial, prover = self._trial, self._prover(theorem)
        written = complete_cases(prover, Writer(trial, theorem, [], self._names), [])
        if not written.open:
            for symbol in trial.kept:
                self._signature.add(symbol.constant)
            trial.kept.clear()
            return ""
        counterexample = refutation(trial, prover, written.open, self._budget.share(1 - PROOF_SHARE))
        if counterexample:
            return f"`{theorem.name}` is false\n{counterexample}"
        advice = "With a %worlds and a %total, `lfkit prove` shows how far it gets."
        return f"no proof of `{theorem.name}` was found\n{advice}"


def _worlds_add_subordination(env: Environment, theorem: Family) -> bool:
    """A %block would add it to the relation, on which splitting relies."""
    for block in theorem.worlds or []:
        for _, type_ in env.block_context(block):
            for edge in edges_of(env.scope, env.rewriter, type_, 0, env.family_of(type_).symbol):
                if not env.is_below(env.family(edge.lower), env.family(edge.upper)):
                    return True
    return False

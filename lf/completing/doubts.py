"""Which lemmas are not proved yet, while a run goes from one theorem to the next."""

from __future__ import annotations

from lf.loading.report import Report
from lf.loading.steps import Step
from lf.meta.environment import Environment
from lf.meta.families import Family
from lf.prove.edits import Edit
from lf.prove.write.lemmas import WORD


class Doubts:
    """The `report` is of the sources that are being read into the environment."""

    def __init__(self, env: Environment, report: Report) -> None:
        self.refuted: set[Family] = set()
        self._env = env
        standings = report.theorems + report.in_signatures
        self._unproved = {
            (each.source, each.start, each.own_name) for each in standings if each.own_name in each.assumes
        }
        self._assumptions: dict[Family, set[Family]] = {}  # an open theorem assumes itself

    def note(self, step: Step) -> None:
        for family in step.subjects if step.claims else []:
            if (step.place.source, step.place.start, family.name) in self._unproved:
                self._assumptions[family] = {family}

    def note_proof(self, theorem: Family, edits: list[Edit]) -> None:
        """The edits are not in the environment, so their calls are remembered here."""
        self._assumptions.pop(theorem, None)
        if assumed := self.assumed_by(edits, theorem):
            self._assumptions[theorem] = assumed

    def of(self, lemma: Family) -> set[Family]:
        """The theorems that it rests on, and that are not proved."""
        calls = self._env.subordination.calls
        return {
            each for it, assumed in self._assumptions.items() if calls.holds(it, lemma) for each in assumed
        }

    def assumed_by(self, edits: list[Edit], theorem: Family) -> set[Family]:
        env, group = self._env, () if theorem.termination is None else theorem.termination.group
        named = [env.scope.find(word) for edit in edits for word in WORD.findall(edit.text)]
        lemmas = {env.family(each) for each in named if each is not None and each.is_family}
        return {each for lemma in lemmas if lemma not in group for each in self.of(lemma)}

    def is_proved(self, lemma: Family) -> bool:
        return not self.of(lemma)

    def may_hold(self, lemma: Family) -> bool:
        return not (self.refuted and self.refuted & self.of(lemma))

"""Keys for metatheorem checks: a hash of everything that a check can read.

A check reads its subjects' clauses and entries of blocks; the facts of each family that those mention; the
constructors of every family that can occur in their arguments; and subordination among all of these. It
never reads the clauses of a lemma that it calls, so an edit to one proof leaves the others' keys alone.
The exception is a family without worlds that meets a %reduces: it can ask whether a lemma needs that.
"""

from __future__ import annotations

from typing import final

from lf.incremental.memo import digest
from lf.loading.loader import Declared
from lf.meta.environment import Environment
from lf.meta.families import Family
from lf.meta.subordination import edges_of, is_member
from lf.syntax.scope import Block, Symbol


@final
class Keys:
    """Is told of each statement, and keeps the hashes that later keys are made of."""

    def __init__(self, env: Environment) -> None:
        self._env = env
        self._uniqueness = ""  # covers every %unique so far, as coverage may use any
        self._mentions: dict[Family, dict[Family, None]] = {}
        self._indices: dict[Family, list[Family]] = {}
        self._facts: dict[Family, str] = {}
        self._contents: dict[Family, str] = {}
        self._clauses: dict[Family, tuple[int, str]] = {}

    def forget(self) -> None:
        """For when any family may have changed, frozen or not."""
        self._facts.clear()
        self._contents.clear()

    def note(self, declared: Declared) -> None:
        env, symbol = self._env, declared.symbol
        family = env.family(symbol)
        if symbol.keyword == "%clause":  # even a frozen family takes one
            self._contents.clear()
        mentions = self._mentions.setdefault(family, {})
        for lower_symbol, upper, _ in declared.edges:
            lower = env.family(lower_symbol)
            mentions[lower] = None
            if upper is symbol:
                self._indices.setdefault(family, []).append(lower)

    def note_directive(self, keyword: str, fingerprint: str, named: list[Symbol]) -> None:
        """A directive declares facts only of the families that it names."""
        families = [self._env.family(symbol) for symbol in named]
        for family in families:
            self._facts.pop(family, None)
        if keyword == "%unique" or keyword == "%thaw":
            parts = [self._uniqueness, fingerprint]
            for family in families:
                parts += [self._facts_of(family), self._contents_of(family)]
            self._uniqueness = digest(parts)

    def of_clause(self, declared: Declared) -> str:
        env = self._env
        if declared.symbol.keyword == "%clause":  # it may be checked against all of its family's directives
            return ""
        parts = ["mode", declared.symbol.fingerprint, self._facts_of(env.family(declared.symbol))]
        for lower, _, _ in declared.edges:
            parts.append(self._facts_of(env.family(lower)))
        return digest(parts)

    def of_theorem(self, fingerprint: str, subjects: list[Family]) -> str:
        parts = [fingerprint, self._uniqueness]
        involved: dict[Family, None] = {}
        for subject in subjects:
            parts.append(self._clauses_of(subject))
            involved[subject] = None
            involved.update(self._mentions.get(subject) or {})
            involved.update(self._mentioned_by_entries(subject))
        splittable: dict[Family, None] = {}
        blocks: dict[Block, None] = {}
        for family in involved:
            parts.append(self._facts_of(family))
            for index in self._indices.get(family) or []:
                splittable[index] = None
            for block in family.worlds or []:
                blocks[block] = None
        for block in blocks:
            for position, family in enumerate(self._env.block_families(block)):
                (splittable if position < len(block.some) else involved)[family] = None
        parts += [self._contents_of(family) for family in splittable]
        parts += self._relations(list(involved))
        if any(family.reductions for family in involved):
            parts += [self._lemmas_of(subject) for subject in subjects if subject.worlds is None]
        return digest(parts)

    def _mentioned_by_entries(self, family: Family) -> dict[Family, None]:
        env = self._env
        return {
            env.family(edge.lower): None
            for entry in env.entries_of(family, family.worlds or [])
            for edge in edges_of(
                env.scope, env.rewriter, entry.block.parameters[entry.index][1], 0, family.symbol
            )
        }

    def _lemmas_of(self, family: Family) -> str:
        calls = self._env.subordination.calls
        lines = [
            " ".join(
                [
                    self._facts_of(each),
                    *[callee.symbol.fingerprint for callee in calls.direct.get(each) or {}],
                ]
            )
            for each in calls.reached(family)
        ]
        return digest([self._contents_of(family), *sorted(lines)])

    def _relations(self, families: list[Family]) -> list[str]:
        subordination = self._env.subordination
        rows = [subordination.below.row(family) for family in families]
        rows += [subordination.calls.row(family) for family in families]
        return ["".join(["1" if is_member(row, family) else "0" for family in families]) for row in rows]

    def _facts_of(self, family: Family) -> str:
        facts = self._facts.get(family)
        if facts is None:
            facts = self._facts[family] = digest([family.facts()])
        return facts

    def _clauses_of(self, family: Family) -> str:
        clauses = family.symbol.clauses
        known = self._clauses.get(family)
        if known is None or known[0] != len(clauses):
            known = self._clauses[family] = (len(clauses), digest([clause.fingerprint for clause in clauses]))
        return known[1]

    def _contents_of(self, family: Family) -> str:
        """Covers the constants and the direct subordinates of the family and of all that lie below it."""
        contents = self._contents.get(family)
        if contents is None:
            direct = self._env.subordination.below.direct
            members = [family]
            met = {family}
            parts: list[str] = []
            for member in members:
                parts += ["family", member.symbol.fingerprint, self._clauses_of(member)]
                for lower in direct.get(member) or {}:
                    parts.append(lower.symbol.fingerprint)
                    if lower not in met:
                        met.add(lower)
                        members.append(lower)
            contents = digest(parts)
            if self._env.subordination.is_final(family):
                self._contents[family] = contents
        return contents

"""Keys for metatheorem checks: a hash of everything that a check can read.

A theorem's key starts from its claims. Its check reads its subjects' clauses and entries of blocks; the facts
of each family that those mention; the constructors of every family that can occur in their arguments; and
subordination among all of these. It never reads the clauses of a lemma that it calls, so an edit to one proof
leaves the others' keys alone.
The exception is an order without worlds: its check can ask whether an assumption breaks what a lemma needs.
"""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from lf.loading.steps import Declared
from lf.meta.claims import Claim
from lf.meta.environment import Environment
from lf.meta.families import Facts, Family
from lf.meta.subordination import edges_of, is_member
from lf.syntax.digests import digest
from lf.syntax.scope import Block

_KEEPING_SURROUNDINGS: Final = ("%total", "%terminates", "%reduces", "%covers")
_NONE: Final[list[Family]] = []


@final
class Keys:
    """Is told of each statement, and keeps the hashes that later keys are made of."""

    def __init__(self, env: Environment) -> None:
        self._env = env
        self._mentions: dict[Family, dict[Family, None]] = {}
        self._indices: dict[Family, list[Family]] = {}
        self._facts: dict[Family, tuple[Facts, str]] = {}
        self._contents: dict[Family, str] = {}
        self._clauses: dict[Family, tuple[int, str]] = {}
        # A theorem's directives come in a row, and have the same surroundings.
        self._last_subjects: list[Family] = []
        self._surroundings = ""

    def forget(self) -> None:
        """For when any family may have changed, frozen or not."""
        self._contents.clear()
        self._last_subjects = []

    def forget_signature(self) -> None:
        """For when one has ended, and has taken its clauses with it."""
        self.forget()
        self._clauses.clear()

    def note(self, declared: Declared) -> None:
        env, symbol = self._env, declared.symbol
        family = env.family(symbol)
        if symbol.keyword == "%clause":  # even a frozen family takes one
            self.forget()
        if self._last_subjects:
            self._last_subjects = []
        mentions = self._mentions.get(family)
        if mentions is None:
            mentions = self._mentions[family] = {}
        for edge in declared.edges:
            lower = env.family(edge.lower)
            mentions[lower] = None
            if edge.upper is symbol:
                self._indices.setdefault(family, []).append(lower)

    def note_directive(self, keyword: str, subjects: list[Family]) -> None:
        if keyword not in _KEEPING_SURROUNDINGS or subjects != self._last_subjects:
            self._last_subjects = []

    def of_clause(self, declared: Declared) -> str:
        env = self._env
        if declared.symbol.keyword == "%clause":  # it may be checked against all of its family's directives
            return ""
        parts = ["mode", declared.symbol.fingerprint, self._facts_of(env.family(declared.symbol))]
        for edge in declared.edges:
            parts.append(self._facts_of(env.family(edge.lower)))
        return digest(parts)

    def of_theorem(self, fingerprint: str, claims: list[Claim], subjects: list[Family]) -> str:
        if not self._last_subjects:
            self._last_subjects, self._surroundings = subjects, self._surroundings_of(subjects)
        parts = [fingerprint, self._env.uniqueness, self._surroundings, *[claim.key for claim in claims]]
        for subject in subjects:
            parts.append(self._facts_of(subject))
            if subject.worlds is None and subject.termination is not None:
                parts.append(self._lemmas_of(subject))
        return digest(parts)

    def _involved(self, subjects: list[Family]) -> dict[Family, None]:
        involved: dict[Family, None] = {}
        for subject in subjects:
            involved[subject] = None
            involved.update(self._mentions.get(subject) or {})
            involved.update(self._mentioned_by_entries(subject))
        return involved

    def _surroundings_of(self, subjects: list[Family]) -> str:
        """Covers all that a check of the subjects can read, but for their own facts."""
        parts = [self._clauses_of(subject) for subject in subjects]
        involved = self._involved(subjects)
        splittable: dict[Family, None] = {}
        blocks: dict[Block, None] = {}
        for family in involved:
            parts.append("" if family in subjects else self._facts_of(family))
            for index in self._indices.get(family) or _NONE:
                splittable[index] = None
            if family.worlds is not None:
                for block in family.worlds:
                    blocks[block] = None
        for block in blocks:
            for position, family in enumerate(self._env.block_families(block)):
                (splittable if position < len(block.some) else involved)[family] = None
        parts += [self._contents_of(family) for family in splittable]
        families, subordination = list(involved), self._env.subordination
        for upper in families:
            if upper in subordination.joined:
                parts += [self._facts_of(each) for each in subordination.calls.cycle(upper)[1:]]
            if upper not in splittable:  # or else its contents say what lies below it
                below, called = subordination.below.row(upper), subordination.calls.row(upper)
                parts += _relations(families, below, called)
        return digest(parts)

    def _mentioned_by_entries(self, family: Family) -> dict[Family, None]:
        env = self._env
        return {
            env.family(edge.lower): None
            for entry in env.entries_of(family, family.worlds or ())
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

    def _facts_of(self, family: Family) -> str:
        known = self._facts.get(family)
        if known is None or known[0] is not family.facts:
            known = self._facts[family] = (
                family.facts,
                digest([family.symbol.fingerprint, *["" if it is None else repr(it) for it in family.facts]]),
            )
        if not family.views:
            return known[1]
        return digest(
            [known[1], *sorted([self._facts_of(each) for each in family.views.values() if each.mode])]
        )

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
            direct, calls = self._env.subordination.below.direct, self._env.subordination.calls.direct
            members = [family]
            met = {family}
            parts: list[str] = []
            for member in members:
                parts += ["family", member.symbol.fingerprint, self._clauses_of(member)]
                parts += [callee.symbol.fingerprint for callee in calls.get(member) or {}]
                parts.append("below")
                lowers = direct.get(member) or {}
                parts += [lower.symbol.fingerprint for lower in lowers]
                # A constant that a frozen family refused adds no edge, but the verifier sees all of it.
                for lower in [*lowers, *(self._mentions.get(member) or {})]:
                    if lower not in met:
                        met.add(lower)
                        members.append(lower)
            contents = digest(parts)
            if all(member.frozen_by is not None for member in members):
                self._contents[family] = contents
        return contents


def _relations(families: list[Family], below: bytes, called: bytes) -> list[str]:
    """A digit in base 3 for each, in as few numbers as hold them."""
    numbers: list[str] = []
    number: i64 = 1
    for family in families:
        number = 3 * number + (0 if not is_member(below, family) else 1 if is_member(called, family) else 2)
        if number > 1 << 58:
            numbers.append(str(number))
            number = 1
    numbers.append(str(number))
    return numbers

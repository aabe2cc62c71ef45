"""Packs a theorem for a policy: keeps each definition only where it pays, and writes the least drafts."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from typing import Final, NamedTuple

from lf.elaborate.metas import eta_expand
from lf.elaborate.walks import constants_of
from lf.kernel.checker import IllTyped
from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import App, Lam, LimitExceeded, Pi, Term
from lf.receive.limits import Limits
from lf.receive.policy import Goal, Policy
from lf.receive.reader import is_name
from lf.receive.receiving import Proof, proof_in
from lf.receive.restoring import Misfit, Restorer, defined
from lf.syntax.scope import Scope
from lf.syntax.source import Source, SourceError
from translate.encode.sizes import Sizes
from translate.pack.core_logic import NotPackable
from translate.pack.omitting import Omitter, TooLarge, Vocabulary
from translate.pack.packing import MAX_SIZE
from translate.pack.proof_file import Drafted, ProofFile, nodes, trimmed
from translate.pack.rebasing import Rebased, reached_from

LEMMAS: Final = ("paying", "kept", "expanded")

# In steps. Past the first, the definitions that have not been weighed are kept.
_WEIGHING_EFFORT: Final = 6_000_000
_TIDYING_EFFORT: Final = 300_000
# What is left out is not free, as the receiver rebuilds and checks it. So many such nodes weigh as one.
_RESTORED_PER_NODE: Final = 20
# A proof of up to so many nodes is also tried with no lemma, as far as so many times its size.
_MOST_TO_EXPAND: Final = 5000
_GROWTH: Final = 10
_LINE_COST: Final = 4  # of a definition's name and spaces, in nodes


@dataclass(frozen=True)
class Packed:
    """`size` counts the nodes written, but for the theorem's own statement, which has `statement_size`."""

    theorem: str
    definitions: tuple[str, ...]
    size: int
    statement_size: int
    text: str


def pack(
    policy: Policy, library: Scope, theorem: Constant, lemmas: str = "paying", max_size: int = MAX_SIZE
) -> tuple[Packed, Proof]:
    """The file, and what a receiver makes of it. Raises NotPackable or LimitExceeded."""
    if theorem.definition is None or theorem.is_family:
        raise NotPackable("pack-not-theorem", "only a definition of an object is a theorem")
    with policy.scope.overlay():
        rebased = Rebased(policy, library, theorem)
        goal = _goal_of(policy, rebased.own)
        best = _pack(policy, rebased, goal, lemmas, max_size)
        size = best[0].size + best[0].statement_size
        if lemmas == "paying" and best[0].definitions and size <= _MOST_TO_EXPAND:
            # Weighing does not see that repeated terms are written once, which may serve as well as a lemma.
            with suppress(NotPackable, LimitExceeded):
                expanded = _pack(policy, rebased, goal, "expanded", min(max_size, _GROWTH * size))
                return min(best, expanded, key=lambda each: len(each[0].text))
        return best


def _pack(policy: Policy, rebased: Rebased, goal: Goal, lemmas: str, max_size: int) -> tuple[Packed, Proof]:
    own = rebased.own
    unfolded = {each for each in policy.symbols if each.definition and _is_hidden(policy, each)}
    try:
        if lemmas == "paying":
            _Scales(Vocabulary(rebased.implicit, unfolded, {}), own, max_size).drop_what_does_not_pay()
        elif lemmas == "expanded":
            unfolded |= set(own)
        # Should the restorer lose its way in the small drafts, it is given them whole.
        for omits in (True, False):
            try:
                packed = _written(
                    policy, _drafts(policy, Vocabulary(rebased.implicit, unfolded, {}), own, max_size, omits)
                )
                return packed, _as_stated(proof_in(Source("<packed>", packed.text), policy, goal, Limits()))
            except (Misfit, SourceError) as fault:
                reason = str(fault).splitlines()[0]
    except TooLarge:
        raise LimitExceeded(f"it has more than {max_size:,} nodes") from None
    raise NotPackable("limit", f"a receiver would not accept it: {reason}")


def _goal_of(policy: Policy, own: list[Constant]) -> Goal:
    """The theorem's statement, with the definitions in it made known to the kernel."""
    needed = set(reached_from(constants_of([own[-1].classifier])))
    try:
        for constant in own:
            if constant in needed:
                policy.signature.check(constant.classifier, constant.definition)
                policy.admit(constant)
    except IllTyped:
        raise NotPackable("pack-axiom", "its statement needs equations that the policy lacks") from None
    return Goal(own[-1].classifier, own[-1].name)


def _as_stated(proof: Proof) -> Proof:
    """With the file's own statement as the goal, which mentions nothing else of the producer's."""
    theorem = proof.theorem.constant
    term = eta_expand(Rewriter(), App(theorem, ()), theorem.classifier)
    return Proof(proof.development, Goal(theorem.classifier, theorem.name), term)


def _is_hidden(policy: Policy, constant: Constant) -> bool:
    return policy.meaning(constant.name) is not constant


class _Weight(NamedTuple):
    size: int
    mentions: set[Constant]


class _Scales:
    """Weighs each definition after all that can use it, so that the number of its uses is known."""

    def __init__(self, vocabulary: Vocabulary, own: list[Constant], max_size: int) -> None:
        self._vocabulary = vocabulary
        self._own = own
        self._max_size = max_size
        self._rewriter = Rewriter()

    def drop_what_does_not_pay(self) -> None:
        """Adds such definitions to those that the vocabulary unfolds."""
        kept = self._sweep()
        if not self._is_tired():  # a lemma and the definitions in its statement may pay only apart
            unfolded = self._vocabulary.unfolded
            others = set(self._own) - unfolded
            unfolded |= others
            if self._within([self._own[-1]], sum(weight.size for weight in kept.values())) is None:
                unfolded -= others

    def _sweep(self) -> dict[Constant, _Weight]:
        unfolded, theorem = self._vocabulary.unfolded, self._own[-1]
        kept = {theorem: self._weight(theorem, self._max_size)}
        for constant in reversed(self._own[:-1]):
            if self._is_tired():
                break
            users = [user for user, weight in kept.items() if constant in weight.mentions]
            unfolded.add(constant)
            if users:
                weight = self._weight(constant, self._max_size)
                without = self._within(users, weight.size + sum(kept[user].size for user in users))
                if without is None:
                    unfolded.remove(constant)
                kept |= without or {constant: weight}
        return kept

    def _is_tired(self) -> bool:
        return self._rewriter.budget - self._rewriter.steps_left > _WEIGHING_EFFORT

    def _within(self, constants: list[Constant], room: int) -> dict[Constant, _Weight] | None:
        """Their weights, unless those come to more than the room."""
        weights: dict[Constant, _Weight] = {}
        for constant in constants:
            try:
                weights[constant] = self._weight(constant, room)
            except TooLarge:
                return None
            room -= weights[constant].size
        return weights if room >= 0 else None

    def _weight(self, constant: Constant, room: int) -> _Weight:
        assert constant.definition is not None
        statement = Omitter(self._rewriter, self._vocabulary, constant.classifier, None, room)
        proof = Omitter(self._rewriter, self._vocabulary, constant.definition, constant.classifier, room)
        classifier = statement.rough()
        drafts = [trimmed(classifier), trimmed(_under(classifier, proof.rough()))]
        work = Sizes({}).of(proof.restored) // _RESTORED_PER_NODE
        return _Weight(_LINE_COST + sum(map(nodes, drafts)) + work, constants_of(drafts))


def _under(classifier: Term, body: Term) -> Term:
    while isinstance(classifier, Pi):
        assert isinstance(body, Lam)
        classifier, body = classifier.body, body.body
    return body


def _drafts(
    policy: Policy, vocabulary: Vocabulary, own: list[Constant], max_size: int, omits: bool
) -> list[Drafted]:
    """Each is drafted against the earlier ones as the receiver will restore them, for it to do the same."""
    drafted: list[Drafted] = []
    names: set[str] = set()
    kept = [each for each in own[:-1] if each not in vocabulary.unfolded] + own[-1:]
    for constant in kept:
        rewriter = Rewriter()

        def draft(term: Term, classifier: Term | None, rewriter: Rewriter = rewriter) -> tuple[Term, Term]:
            omitter = Omitter(rewriter, vocabulary, term, classifier, max_size)
            least = omitter.least(_TIDYING_EFFORT // len(kept)) if omits else omitter.whole()
            return least, Restorer(rewriter).restored(least, classifier)

        assert constant.definition is not None
        stated, classifier = draft(constant.classifier, None)
        proved, body = draft(constant.definition, classifier)
        name = constant.name if is_name(constant.name) else "lemma"
        while name in names or policy.meaning(name) is not None:
            name += "'"
        names.add(name)
        restored = vocabulary.renamed[constant] = defined(rewriter, name, classifier, body)
        restored.rank = constant.rank
        implicit = vocabulary.implicit[constant]
        drafted.append(Drafted(restored, implicit, trimmed(stated), trimmed(_under(stated, proved))))
    return drafted


def _written(policy: Policy, drafted: list[Drafted]) -> Packed:
    needed = {drafted[-1].constant}
    for each in reversed(drafted):
        if each.constant in needed:
            needed |= constants_of([each.classifier, each.body])
    drafted = [each for each in drafted if each.constant in needed]
    file = ProofFile(drafted)
    for constant in file.policy_constants:
        if isinstance(constant, Constant) and _is_hidden(policy, constant):
            reason = f"it rests on a `{constant.name}` that a later one hides, so no file can name it"
            raise NotPackable("pack-axiom", reason, constant)
    *names, theorem = [each.constant.name for each in drafted]
    statement = file.sizes[-1][0]
    return Packed(theorem, tuple(names), sum(map(sum, file.sizes)) - statement, statement, file.text)

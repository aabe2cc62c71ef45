"""From a stuck goal to the most general statements that still pass their tests.

First facts are dropped. Then terms become variables: a common subterm everywhere, or a repeated or constant
index in some of its places, which frees an accumulator or lets a fact be inducted on.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from typing import Final, final

from lf.elaborate.metas import Context, Meta
from lf.elaborate.rebuilding import Rebuilder
from lf.elaborate.store import Store
from lf.elaborate.variables import variables_in
from lf.elaborate.walks import target_of
from lf.kernel.terms import App, Head, Lam, Pi, Term
from lf.meta.claims import Blocks
from lf.meta.environment import Environment
from lf.prove import weights
from lf.prove.lemmas.conjectures import Conjecture, Sequent, conjecture_of
from lf.prove.lemmas.testing import Standing, Tester
from lf.prove.terms.walks import Key, argument_types, key_of

_MOST_ADDED: Final = 2
_MOST_PLACES: Final = 5  # of one term, among which subsets are tried


@final
class Candidate:
    """It has passed a first test."""

    def __init__(self, sequent: Sequent, conjecture: Conjecture, standing: Standing) -> None:
        self.sequent = sequent
        self.conjecture = conjecture
        self.standing = standing
        self.has_spare_premises = False  # on purpose, so the lemma without them is no substitute


@final
class Generaliser:
    """Its generators yield None after each test that fails, so that they can be paused."""

    def __init__(self, env: Environment, store: Store, tester: Tester, blocks: Blocks) -> None:
        self._env = env
        self._store = store
        self._tester = tester
        self._blocks = blocks

    def tested(self, sequent: Sequent, is_bold: bool = False) -> Candidate | None:
        """Small tests are weak, so a conjecture that `is_bold` must pass a larger one, on many inputs."""
        conjecture = conjecture_of(self._store, sequent)
        standing = self._tester.test(conjecture, self._blocks, weights.GLANCE)
        if standing is not Standing.FALSE and (is_bold or standing is not Standing.PASSED):
            standing = self._tester.test(conjecture, self._blocks, weights.SECOND_LOOK)
        is_hopeful = standing.is_hopeful and not (is_bold and standing is Standing.SELDOM_MET)
        return Candidate(sequent, conjecture, standing) if is_hopeful else None

    def may_follow(self, facts: list[Meta], wanted: list[Meta]) -> bool:
        conjecture = conjecture_of(self._store, Sequent(facts, wanted))
        return self._tester.test(conjecture, self._blocks, weights.GLANCE) is not Standing.FALSE

    def sufficient(
        self, facts: list[Meta], inductive: list[Meta], wanted: list[Meta]
    ) -> Iterator[Candidate | None]:
        """The least sets of the facts from which what is wanted seems to follow. Earlier facts are preferred.

        It is bold to leave a variable of the goal without the facts about it, so that is tried for few facts.
        What the induction hypothesis gave is tried even if it seems needless, as it is true in any case.
        """
        store = self._store
        mentioned = {each: set(variables_in(store, [each.closed_type()])) for each in facts}
        goal = set(variables_in(store, [each.closed_type() for each in wanted]))
        described = {each for fact in facts for each in mentioned[fact] if each in goal}
        found: list[set[Meta]] = []
        tests = 0
        for size in range(min(len(facts), weights.MOST_PREMISES) + 1):
            for chosen in combinations(facts, size):
                if tests == weights.MOST_SUBSETS or len(found) >= weights.MOST_PER_GOAL:
                    break
                if _adds_nothing(chosen, found, inductive) or not _hangs_together(chosen, mentioned, goal):
                    continue
                is_bold = not described.issubset([each for fact in chosen for each in mentioned[fact]])
                if size <= 2 or not is_bold:
                    tests += 1
                    candidate = self.tested(Sequent(list(chosen), wanted), is_bold)
                    found += [] if candidate is None else [set(chosen)]
                    yield candidate
                    if candidate is not None:
                        near = [it for it in inductive if it in facts and mentioned[it] & goal]
                        yield self._with_more(list(chosen), near, wanted, found)
        if not found and len(facts) > 2:
            yield self._pared(facts, wanted)

    def _with_more(
        self, enough: list[Meta], inductive: list[Meta], wanted: list[Meta], found: list[set[Meta]]
    ) -> Candidate | None:
        left_out = [each for each in inductive if each not in enough]
        if not 0 < len(left_out) <= _MOST_ADDED or {*enough, *left_out} in found:
            return None
        found.append({*enough, *left_out})
        candidate = self.tested(Sequent(enough + left_out, wanted))
        if candidate is not None:
            candidate.has_spare_premises = True
        return candidate

    def _pared(self, facts: list[Meta], wanted: list[Meta]) -> Candidate | None:
        kept = facts
        for fact in reversed(facts):
            fewer = [each for each in kept if each is not fact]
            kept = fewer if self.may_follow(fewer, wanted) else kept
        return self.tested(Sequent(kept, wanted))

    def most_general(self, candidate: Candidate) -> Candidate:
        tests = 0
        is_changed = True
        while is_changed:
            is_changed = False
            for sequent in self._generalisations(candidate.sequent):
                tests += 1
                if tests > weights.MOST_GENERALISATIONS:
                    return candidate
                general = self.tested(sequent, True)
                if general is not None and general.conjecture.key != candidate.conjecture.key:
                    candidate, is_changed = general, True
                    break
        return candidate

    def _generalisations(self, sequent: Sequent) -> Iterator[Sequent]:
        """A variable is freed only if one fact repeats it. The outputs keep their links to the facts."""
        census, repeated = _Census(self._env, self._store), set[Key]()
        in_facts: dict[Key, int] = {}
        for each in variables_in(self._store, [App(it, ()) for it in sequent.premises + sequent.wanted]):
            before = dict(census.counts)
            census.take(None, each.closed_type())
            if not each.flexible:
                repeated.update(
                    [key for key, count in census.counts.items() if count > before.get(key, 0) + 1]
                )
                in_facts = dict(census.counts)
        for key in sorted(census.counts, key=lambda each: -len(each)):
            count, given, type_ = census.counts[key], in_facts.get(key, 0), census.types[key]
            is_variable = len(key) == 1 and isinstance(key[0], Meta)
            if not is_variable and (given or count > 1):
                yield self._replaced(sequent, key, type_, set(range(count)))
            if count <= _MOST_PLACES and (key in repeated or not is_variable):
                for size in range(1, count):
                    for places in combinations(range(count), size):
                        if places[0] < given and (not is_variable or 0 not in places):
                            if len([each for each in places if each < given]) < given:
                                yield self._replaced(sequent, key, type_, set(places))

    def _replaced(self, sequent: Sequent, key: Key, type_: Term, places: set[int]) -> Sequent:
        replacement = _Replacement(self._store, key, type_, places)
        return Sequent(replacement.metas(sequent.premises), replacement.metas(sequent.wanted))


def _adds_nothing(chosen: tuple[Meta, ...], found: list[set[Meta]], inductive: list[Meta]) -> bool:
    for enough in [each for each in found if each.issubset(chosen)]:
        if enough.intersection(inductive) or not all(each in enough or each in inductive for each in chosen):
            return True
    return False


def _hangs_together(chosen: tuple[Meta, ...], mentioned: dict[Meta, set[Meta]], goal: set[Meta]) -> bool:
    """Each fact is linked to the goal by shared variables; or, as in a contradiction, all to each other."""
    for start in [goal, *[mentioned[each] for each in chosen[:1]]]:
        reached, left = set(start), list(chosen)
        while linked := [each for each in left if not mentioned[each] or reached & mentioned[each]]:
            for each in linked:
                reached |= mentioned[each]
                left.remove(each)
        if not left:
            return True
    return False


@final
class _Census:
    """How often each term stands in some types, of those that a given variable could replace."""

    def __init__(self, env: Environment, store: Store) -> None:
        self.counts: dict[Key, int] = {}
        self.types: dict[Key, Term] = {}
        self._env = env
        self._store = store

    def take(self, context: Context | None, type_: Term) -> None:
        while isinstance(type_, Pi):
            self.take(context, type_.domain)
            context = Context(context, type_.name, type_.domain) if type_.binds else context
            type_ = type_.body
        self._arguments(context, type_)

    def _arguments(self, context: Context | None, term: Term) -> None:
        if isinstance(term, Lam) or isinstance(term, Pi):
            return
        for arg, type_ in zip(term.args, argument_types(self._env, context, term), strict=True):
            inner = context
            if not arg.loose and not type_.loose and not isinstance(type_, Pi):
                self._count(arg, type_)
            while isinstance(arg, Lam) and isinstance(type_, Pi):
                inner = Context(inner, arg.name, type_.domain)
                arg, type_ = arg.body, self._env.rewriter.shift(type_.body, 1 - type_.binds)
            self._arguments(inner, arg)

    def _count(self, term: Term, type_: Term) -> None:
        key = key_of(self._store, [term])
        is_given = not any(isinstance(each, Meta) and each.flexible for each in key)
        if is_given and not self._env.family_of(target_of(type_)).symbol.is_built_in:
            self.counts[key] = self.counts.get(key, 0) + 1
            self.types[key] = type_


@final
class _Replacement(Rebuilder):
    """Copies variables, with a new one in the `places` of a term, counted in the order that they are met."""

    def __init__(self, store: Store, key: Key, type_: Term, places: set[int]) -> None:
        super().__init__()
        self._store = store
        self._key = key
        self._type = type_
        self._places = places
        self._met = 0
        self._variable: Meta | None = None
        self._copies: dict[Head, Meta] = {}

    def metas(self, variables: list[Meta]) -> list[Meta]:
        return [self._meta(each) for each in variables]

    def term(self, term: Term) -> Term:
        if isinstance(term, App) and term.head is self._key[0] and not term.loose:
            if key_of(self._store, [term]) == self._key:
                self._met += 1
                if self._met - 1 in self._places:
                    self._variable = self._variable or Meta("", None, self.term(self._type), False)
                    return App(self._variable, ())
        return self.node(term)

    def head(self, head: Head) -> Head:
        return self._meta(head) if isinstance(head, Meta) else head

    def _meta(self, meta: Meta) -> Meta:
        if meta not in self._copies:
            self._copies[meta] = Meta(
                meta.name, self.context(meta.context), self.term(meta.type), meta.flexible
            )
        return self._copies[meta]

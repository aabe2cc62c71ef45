"""Grows a signature by one group of families at a time, each drawn again until lfkit accepts its main claim.

So later claims rest on earlier ones, as they would seldom do if the whole were drawn at once.
"""

import itertools
from typing import NamedTuple

from oracle import directives
from oracle.accepting import accepted_part, is_accepted
from oracle.clauses import Definer
from oracle.families import Declarer, Role
from oracle.phrases import Bias, Vocabulary
from oracle.reading import tokens_of

ATTEMPTS, LAST_FAMILIES = 10, 4
FACTS, EQUATION, FUNCTION, ORDER, INVERSION, CLIENT = Role


class Plan(NamedTuple):
    first: tuple  # the roles of the first families
    last: tuple  # those from which the rest are drawn
    bias: Bias
    has_worlds: bool = True  # if not, the blocks only say what premises assume, and nothing is total


PLANS = (
    Plan((FUNCTION, FUNCTION), (CLIENT, INVERSION), Bias(functions=0.4)),
    Plan((FUNCTION,), (FUNCTION, CLIENT, CLIENT), Bias(worlds=0.9, assumed_premises=0.5)),
    Plan((ORDER,), (FUNCTION, FUNCTION, CLIENT), Bias(functions=0.3)),
    Plan((ORDER, FUNCTION), (CLIENT,), Bias(worlds=1, assumed_premises=0.6, empty=0.4)),
    Plan(
        (ORDER, FUNCTION), (CLIENT, CLIENT, FUNCTION), Bias(worlds=1, assumed_premises=0.5), has_worlds=False
    ),
    Plan((FACTS, FUNCTION), (CLIENT,), Bias(worlds=1, empty=0.6, loose=0.6)),
    Plan((FACTS, FUNCTION), (CLIENT, INVERSION), Bias(worlds=0.9, empty=0.5, hiding=0.6)),
    Plan((FACTS, INVERSION), (CLIENT,), Bias(worlds=1, empty=0.6, functions=0.4)),
    Plan((FACTS,), (CLIENT, CLIENT, INVERSION), Bias(worlds=1, loose=0.7, uniqueness=0.9)),
    Plan((FACTS, EQUATION), (INVERSION,), Bias(worlds=0.5, uniqueness=0.9)),
    Plan((EQUATION,), (INVERSION,), Bias(functions=0.9, hiding=0.6, loose=0.6, empty=0.5)),
    Plan((EQUATION,), (INVERSION,), Bias(functions=0.9, arithmetic=1, loose=0.5, empty=0)),
)


class Refusal(NamedTuple):
    statements: list
    first_line: int  # of the attempt


class Grower:
    def __init__(self, random):
        self.refused = []
        self._plan = random.choice(PLANS)
        # One feature more, so that any two can meet.
        more = {
            random.choice(Bias._fields): random.choice((0.2, 0.5)),
            "slips": random.choice((0.02, 0.04, 0.1)),
        }
        bias = self._plan.bias._replace(**more)
        self._random, self._words = random, Vocabulary(random, bias)
        self._declarer = Declarer(self._words)
        self._statements, self._lemmas, self._blocks = [], [], []

    def grow(self):
        self._declarer.declare_sorts()
        self._statements = accepted_part(self._declarer.statements)
        for role in self._plan.first:
            if not any(self._attempt(role) for _ in range(2 * ATTEMPTS)):
                return self._statements
        for role in self._random.choices(self._plan.last, k=LAST_FAMILIES):
            role = role if self._lemmas or role is not CLIENT else FUNCTION
            any(self._attempt(role) for _ in range(ATTEMPTS))
        return self._statements

    def _attempt(self, role):
        words, declarer = self._words, self._declarer
        constants, families = list(words.constants), list(declarer.families)
        declarer.statements = []
        group = [declarer.declare_family(role)]
        if role in (FUNCTION, ORDER) and words.chance(0.2):
            group.append(declarer.declare_family(role, group[0].parameters if words.chance(0.7) else None))
        definer = Definer(words, declarer, group, self._lemmas, self._blocks)
        world = self._world(definer, role)
        for family in group:
            family.world = tuple(world)
        for family in group:
            definer.define(family)
        assumed = dict.fromkeys(entry.shape.result for block in world for entry in block.entries)
        for lower, family in itertools.product(assumed, group):  # else no later premise could assume them
            declarer.statements += [f"%subord ({lower} {family.name})"] * (not words.slip())
        declared = declarer.statements
        if role is INVERSION:  # a case may be impossible, and so ill typed
            declared = accepted_part(declared, self._statements)
        main = self._main_claims(group)
        worlds = [directives.worlds(group, world)] * self._plan.has_worlds
        claimed = self._statements + declared + worlds + main
        if not is_accepted(claimed):
            self.refused.append(Refusal(claimed, len(self._statements) + 1))
            words.constants, declarer.families = constants, families
            return False
        self._statements = claimed + accepted_part(self._more_claims(group) + definer.derived, claimed)
        names = {tokens_of(each)[0] for each in declared}
        words.constants = [each for each in words.constants if each in constants or each.name in names]
        self._blocks = definer.blocks
        if main and (role in (*self._plan.first, FUNCTION) or words.chance(0.4)):
            self._lemmas += group
        return True

    def _world(self, definer, role):
        """New blocks tend to extend earlier ones, so that a call needs subsumption or strengthening."""
        chance = self._words.chance
        if role in (CLIENT, EQUATION) or not chance(self._words.bias.worlds):
            return []
        if self._blocks and chance(0.7 if role is INVERSION else 0.2):
            return self._random.sample(self._blocks, self._random.randint(1, len(self._blocks)))
        bases = [None, *self._blocks * 4]
        return [definer.declare_block(self._random.choice(bases)) for _ in range(1 + chance(0.2))]

    def _main_claims(self, group):
        words, family = self._words, group[0]
        may_be_unique = family.role in (FACTS, CLIENT) and family.positions("-") and self._plan.has_worlds
        if may_be_unique and words.chance(words.bias.uniqueness):
            return [directives.unique(words, family)]
        if family.role is EQUATION or (family.role is FACTS and words.chance(0.7)):
            return []
        reductions = directives.reductions(words, group, int(family.role is ORDER))
        partial = not self._plan.has_worlds or words.chance(0.3 if ORDER in self._plan.first else 0.03)
        return [*reductions, directives.ordered(words, "%terminates" if partial else "%total", group)]

    def _more_claims(self, group):
        words, family = self._words, self._random.choice(group)
        claims = directives.reductions(words, group, words.chance(0.3))
        claims += [directives.unique(words, family)] * bool(family.positions("-") and words.chance(0.7))
        claims += [directives.covers(words, family)] * words.chance(0.1)
        keyword = self._random.choice(("%total", "%terminates"))
        return claims + [directives.ordered(words, keyword, [family])] * words.chance(0.25)

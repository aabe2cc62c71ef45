"""Signatures in which the calls of several families form a ring, though no one clause or directive shows it.

Each link is a declared clause, an entry of a block, or an assumption at some depth of a chain of callers.
"""

import itertools
from typing import NamedTuple

from oracle import relations
from oracle.relations import Context, Relation, Variable

PRELUDE = ("nat : type", "z : nat", "s : nat -> nat")
# These reduce, and so let a link decrease, unless an assumption about `less` breaks that.
LESS = (
    *("less : nat -> nat -> type", "%mode less +N -M", "less/s : less (s N) N"),
    *("below : nat -> nat -> type", "%mode below +N -M", "below/less : below N M <- less N M"),
)
LESS_PATTERNS = " (less _ _) (below _ _)"
LESS_CLAIMS = tuple(
    claim.format(name)
    for name in ("less", "below")
    for claim in ("%reduces M < N ({} N M)", "%terminates N ({} N _)")
)
DECLARED, ENTRY = "declared", "entry"
DRAWS = 200


class Stop(NamedTuple):
    """A goal on the ring."""

    family: Relation
    value: int


class Link(NamedTuple):
    caller: Stop
    callee: Stop
    place: object  # DECLARED, ENTRY, or the number of the caller that assumes it
    by_less: bool


def ring(random):
    wants_spread = random.random() < 0.6
    for _ in range(1 if random.random() < 0.05 else DRAWS):
        drawn = _Ring(random)
        if drawn.looks_sound() and (drawn.is_spread() or not wants_spread):
            break
    return drawn.statements()


def _number(value, base="z"):
    return "(s " * value + base + ")" * value


def _family(name, has_argument):
    variables = [Variable("N", "nat")] * has_argument
    return Relation(
        name, variables, {each.name: "+" for each in variables}, measure="N" if variables else None
    )


class _Ring:
    def __init__(self, random):
        self._random, self._names = random, itertools.count(1)
        count = random.choice((2, 3, 3, 3, 4, 4, 5))
        self._families = [_family(f"p{at}", self._chance(0.75)) for at in range(count)]
        self._groups = []  # those that share a directive, in the order of the directives
        for family in self._families:
            joins = self._groups and family.measure and self._groups[-1][0].measure and self._chance(0.45)
            self._groups[-1:] = [[*self._groups[-1], family]] if joins else [*self._groups[-1:], [family]]
        visited = random.sample(self._families, random.randint(2, count))
        visited += random.sample(self._families, self._chance(0.25))
        self._stops = [Stop(each, random.randrange(3) if each.measure else 0) for each in visited]
        self._depth, self._has_less = random.choice((1, 2, 2, 2, 3)), self._chance(0.3)
        places = [DECLARED] * 2 + [*range(self._depth)] * 2 + [ENTRY] * self._chance(0.15)
        self._chain = [_family(f"caller{level}", False) for level in range(self._depth)]
        self._detours = []  # each a caller, and a family whose assumed clause calls it
        self._start = random.choice(self._stops)
        self._links = [
            Link(*pair, random.choice(places), self._may_use_less(*pair) and self._chance(0.5))
            for pair in zip(self._stops, self._stops[1:] + self._stops[:1], strict=True)
        ]

    def _chance(self, probability):
        return self._random.random() < probability

    def _may_use_less(self, caller, callee):
        return bool(self._has_less and caller.family.measure and callee.family.measure)

    def looks_sound(self):
        """Whether each link would pass by itself."""
        rank = {family: at for at, group in enumerate(self._groups) for family in group}
        for caller, callee, place, by_less in self._links:
            if rank[caller.family] == rank[callee.family]:
                is_earlier = caller.value == callee.value and callee.family.name < caller.family.name
                if not (by_less or is_earlier or caller.value > callee.value):
                    return False
            elif place in (DECLARED, ENTRY) and rank[caller.family] < rank[callee.family]:
                return False
        return True

    def is_spread(self):
        """Whether it takes several families, several directives and several additions to see the ring."""
        families = {each.family for each in self._stops}
        groups = [group for group in self._groups if not families.isdisjoint(group)]
        return len(families) > len(groups) > 1 and len({each.place for each in self._links} - {DECLARED}) > 1

    def statements(self):
        placed, is_total = self._placed(), self._chance(0.08)
        chain = list(self._chain_clauses(placed))
        is_early = bool(self._detours) or self._chance(0.2)  # a caller that the ring calls is frozen with it
        lines = [*PRELUDE, *LESS * self._has_less]
        for family in self._families + self._chain:
            lines += [family.kind(), f"%mode {family.marked(family.modes)}"]
        lines += [self._subordination(), *chain * is_early]
        lines += [f"rule{next(self._names)} : {each}" for each in placed.pop(DECLARED)]
        lines += [f"{x.name}/any : {x.applied({})}" for x in self._families if is_total or self._chance(0.1)]
        has_worlds = bool(is_total or placed[ENTRY])
        assumed = [each for clauses in placed.values() for each in clauses] * has_worlds
        contexts = [Context(f"ctx{at}", (), (Variable("d", each),)) for at, each in enumerate(assumed)]
        lines += [each.declaration() for each in contexts]
        if has_worlds:
            lines.append(relations.worlds(self._families, contexts) + LESS_PATTERNS * self._has_less)
        keyword = "%total" if is_total else "%terminates"
        lines += [*LESS_CLAIMS * self._has_less, *self._orders(keyword)]
        for caller, clause in zip(self._chain, chain, strict=True):
            lines += [clause] * (not is_early)
            lines += [relations.worlds([caller], contexts * (caller is not self._chain[-1]))] * has_worlds
            lines.append(relations.ordered(keyword, [caller]))
        return lines

    def _placed(self):
        """The clauses for each place."""
        placed = {place: [] for place in (DECLARED, ENTRY, *range(self._depth))}
        for link in self._links:
            if not self._chance(0.04):  # else the claims are true, and all should be accepted
                placed[link.place].append(self._clause(link))
            if link.by_less and link.caller.value != link.callee.value + 1:
                fact = f"less {_number(link.caller.value)} {_number(link.callee.value)}"
                if self._chance(0.2):  # it keeps the %reduces only if its premise does
                    placed[self._random.randrange(self._depth)].append("less z z")
                    fact += " <- less z z"
                placed[self._random.choice([ENTRY] + [*range(self._depth)] * 3)].append(fact)
        self._nest(placed)
        return placed

    def _orders(self, keyword):
        """A family may get a second order, beside families that get their first, or afterwards."""
        earlier = []
        for group in self._groups:
            guests = self._random.sample(earlier, bool(earlier) and self._chance(0.3))
            yield relations.ordered(keyword, guests + group if self._chance(0.5) else group + guests)
            earlier += [each for each in group if each.measure]
        if self._chance(0.15):
            yield relations.ordered(keyword, self._random.sample(self._families, self._random.randint(1, 2)))

    def _clause(self, link):
        """For the two goals alone, or for all that are alike."""
        caller, callee = link.caller, link.callee
        if link.by_less:
            order = self._random.choice(("less", "below"))
            return f"{{N:nat}} {{M:nat}} {caller.family.name} N <- {order} N M <- {callee.family.name} M"
        is_general = caller.family.measure and self._chance(0.3)
        common = min(caller.value, callee.value if callee.family.measure else caller.value) * bool(is_general)
        base = "N" if is_general else "z"
        head, premise = (
            each.family.applied({"N": _number(max(0, each.value - common), base)}) for each in link[:2]
        )
        if callee is self._start and link.place in range(1, self._depth) and self._chance(0.3):
            premise = self._chain[link.place - 1].name  # which leads there, and makes its assumptions again
            self._detours.append((premise, caller.family.name))
        return f"{'{N:nat} ' * bool(is_general)}{head} <- {premise}"

    def _nest(self, placed):
        """An assumption may be made by another link's premise, and not by a caller."""
        givers = [place for place in range(self._depth) if placed[place]]
        if givers and self._chance(0.2):
            inner = placed[self._random.choice(givers)].pop()
            hosts = [(each, at) for each in placed.values() for at, text in enumerate(each) if " <- " in text]
            if hosts:
                clauses, at = self._random.choice(hosts)
                head, _, premise = clauses[at].rpartition(" <- ")
                clauses[at] = f"{head} <- (({inner}) -> {premise})"

    def _subordination(self):
        """A family is frozen by its order, so an assumption could not add this later."""
        pairs = [(each.callee.family.name, each.caller.family.name) for each in self._links]
        pairs += [("below", each.caller.family.name) for each in self._links if each.by_less]
        pairs += [("nat", each.name) for each in self._families] + self._detours
        return "%subord " + " ".join(f"({lower} {upper})" for lower, upper in dict.fromkeys(pairs))

    def _chain_clauses(self, placed):
        """Each caller calls the one before it under its assumptions, and the first calls into the ring."""
        goal = self._start.family.applied({"N": _number(self._start.value)})
        for level, caller in enumerate(self._chain):
            premise = " -> ".join([*(f"({each})" for each in placed[level]), goal])
            yield f"rule{next(self._names)} : {caller.name} <- ({premise})"
            goal = caller.name

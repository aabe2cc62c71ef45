"""From a seed to sequences of directives."""

from random import Random
from typing import NamedTuple

from oracle.effects import is_unsafe
from oracle.episodes import Author
from oracle.families import Declarer
from oracle.growing import Grower
from oracle.mutation import disordered
from oracle.phrases import Bias, Vocabulary
from oracle.reading import Signature, Unsupported
from oracle.rings import PRELUDE, ring

ON_A_GROWN_SIGNATURE, EDITS, RINGS = 40, 3, 6


class Draft(NamedTuple):
    written: tuple
    edits: list


def drafts(seed):
    """Few start from a grown signature, whose claims are deeper, since growing one takes many checks."""
    random = Random(seed)
    if seed % 4 == 1:
        return [_draft(ring(random), random, int(number == 0), len(PRELUDE)) for number in range(RINGS)]
    if seed % ON_A_GROWN_SIGNATURE == ON_A_GROWN_SIGNATURE - 1:
        base = Grower(random).grow()
        return [_draft(base + _episodes(base, random), random, EDITS, 0) for _ in range(3)]
    base = _sorts(random)
    return [
        _draft(base + _episodes(base, random), random, random.randrange(EDITS), len(base)) for _ in range(2)
    ]


def _draft(written, random, edits, start):
    return Draft(tuple(written), [tuple(disordered(written, random, start)) for _ in range(edits)])


def needs_unsafe(statements):
    return any(map(is_unsafe, statements))


def _sorts(random):
    declarer = Declarer(Vocabulary(random, Bias(arithmetic=0, functions=0.05)))
    declarer.declare_sorts()
    return declarer.statements[:-1]  # the last lets functions occur, which only a grown signature needs


def _episodes(base, random):
    try:
        return Author(random, Signature(base)).write()
    except Unsupported:
        return []

"""From a seed to sequences of directives."""

from random import Random
from typing import NamedTuple

from oracle.effects import declared_by, is_unsafe
from oracle.episodes import Author
from oracle.families import Declarer
from oracle.growing import Grower
from oracle.mutation import disordered
from oracle.phrases import Bias, Vocabulary
from oracle.reading import Signature, Unsupported, tokens_of
from oracle.rings import PRELUDE, ring

RINGS = 6


class Draft(NamedTuple):
    written: tuple
    edits: list


def drafts(seed, corpus=()):
    """`corpus` has signatures to start from, each with the length of its prelude.

    Few seeds start from a grown signature, whose claims are deeper, since growing one takes many checks.
    """
    random = Random(seed)
    if seed % 4 == 1:
        return [_draft(ring(random), random, int(number == 0), len(PRELUDE)) for number in range(RINGS)]
    if seed % 40 == 39:
        start, base = 0, Grower(random).grow()
    elif corpus and seed % 8 == 7:
        start, base = random.choice(corpus)
    else:
        base = _sorts(random)
        start = len(base)
    return [_draft(base + _episodes(base, random), random, random.randrange(3), start) for _ in range(2)]


def _draft(written, random, edits, start):
    return Draft(tuple(written), [tuple(disordered(written, random, start)) for _ in range(edits)])


def needs_unsafe(statements):
    return any(map(is_unsafe, statements))


def pruned(statements, report):
    """A step towards a sequence that exits 0 without --unsafe, in which every claim counts."""
    blamed = {each["line"] - 1 for each in report.diagnostics}
    return without(statements, blamed | {at for at, each in enumerate(statements) if is_unsafe(each)})


def without(statements, positions):
    """Also without whatever mentions a name that is then undeclared."""
    kept, declared, lost = [], set(), set()
    for at, statement in enumerate(statements):
        name = declared_by(statement)
        if at in positions or not lost.isdisjoint(set(tokens_of(statement)) - {name}):
            lost |= {name} - declared - {None, "-", "_"}
        else:
            kept.append(statement)
            declared.add(name)
            lost.discard(name)
    return tuple(kept)


def _sorts(random):
    declarer = Declarer(Vocabulary(random, Bias(arithmetic=0, functions=0.05)))
    declarer.declare_sorts()
    return declarer.statements[:-1]  # the last lets functions occur, which only a grown signature needs


def _episodes(base, random):
    return Author(random, Signature(base)).write() if is_readable(base) else []


def is_readable(statements):
    """Whether episodes can follow these."""
    try:
        Signature(statements)
    except Unsupported:
        return False
    return True

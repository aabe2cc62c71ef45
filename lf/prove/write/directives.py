"""The %worlds and the %total of some families that are proved together."""

# build: interpreted

from __future__ import annotations

from lf.meta.environment import Environment
from lf.meta.families import Family


def worlds_text(env: Environment, families: tuple[Family, ...], blocks: list[str]) -> str:
    return f"%worlds ({' | '.join(blocks)}) {' '.join(_pattern(env, each, {}) for each in families)}."


def total_text(env: Environment, families: tuple[Family, ...], orders: list[list[int]]) -> str:
    """Each order is lexicographic, and lists positions of explicit arguments."""
    named: list[dict[int, str]] = []
    taken: set[str] = set()
    for family, order in zip(families, orders, strict=True):
        named.append({})
        for position in order:
            name = (family.mode.names[position] if family.mode else "") or "X"
            while name in taken or not name[0].isupper():
                name = f"{name}'" if name[0].isupper() else f"X{name}"
            taken.add(name)
            named[-1][position] = name
    columns = [" ".join(each) for each in zip(*[each.values() for each in named], strict=True)]
    parts = [f"({each})" if len(families) > 1 else each for each in columns]
    order_text = parts[0] if len(parts) == 1 else f"{{{' '.join(parts)}}}"
    patterns = [_pattern(env, family, each) for family, each in zip(families, named, strict=True)]
    return f"%total {order_text} {' '.join(patterns)}."


def _pattern(env: Environment, family: Family, named: dict[int, str]) -> str:
    positions = range(family.symbol.implicit, len(env.telescope(family.symbol).products))
    pattern = " ".join([family.name, *[named.get(each, "_") for each in positions]])
    return f"({pattern})"

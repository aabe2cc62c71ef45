"""What `%theorem`, `%prove`, `%establish` and `%assert` claim, and that no other directive says otherwise.

As in Twelf, they declare no clause and freeze nothing. A proof that is found gives outputs but no derivation,
so nothing that is declared of the family's clauses holds of it.
"""

from __future__ import annotations

from lf.elaborate.elaborator import Elaborator
from lf.elaborate.shapes import ProfileTable
from lf.meta.blocks import contents, read_block
from lf.meta.claims import Blocks, Claim, Kind, Mode, whole_worlds
from lf.meta.environment import Environment
from lf.meta.families import Family
from lf.syntax import statements as s
from lf.syntax.scope import Place, Symbol
from lf.syntax.source import SourceError


def state_theorem(env: Environment, profiles: ProfileTable, symbol: Symbol, theorem: s.Theorem) -> None:
    blocks = [
        read_block(
            env.scope,
            Elaborator(env.scope, profiles, theorem.start, theorem.end),
            f"{symbol.name}/{number + 1}",
            some,
            entries,
            symbol.place,
        )
        for number, (some, entries) in enumerate(theorem.worlds)
    ]
    mode = Mode(theorem.signs, [binder.name.text for binder in theorem.binders])
    stated = Claim(Kind.THEOREM, symbol, mode, whole_worlds(tuple(blocks)) if blocks else None)
    family = env.family(symbol)
    env.record(family, family.facts._replace(mode=mode, stated=stated))


def conjecture(env: Environment, family: Family, place: Place) -> Claim:
    """Its %theorem as written. With no forallG, the contexts are those of any %worlds."""
    if family.reductions:
        raise _conflict(f"`{family.name}` has a %reduces, {_NOT_OF_PROOF}", place)
    claim = family.facts.conjecture or family.facts.stated
    if claim is None or claim.worlds is None:
        claim = Claim(Kind.THEOREM, family.symbol, family.mode, whole_worlds(family.worlds or ()))
    env.record(family, family.facts._replace(conjecture=claim))
    return claim


def require_same_mode(family: Family, mode: Mode, place: Place) -> None:
    claim = family.facts.conjecture or family.facts.stated
    if claim is None or claim.mode is None:
        return
    for position, stated in enumerate(claim.mode.signs):
        if mode.signs[position] is not stated:
            name = claim.mode.names[position] or "_"
            message = f"this gives `{name}` the mode {mode.signs[position].value}, but {_origin(family)}"
            raise _conflict(f"{message} with {stated.value}{name}", place)


def require_same_worlds(env: Environment, family: Family, blocks: Blocks, place: Place) -> None:
    claim = family.facts.conjecture or family.facts.stated
    if claim is not None and claim.worlds is not None:
        if _contents(env, blocks) != _contents(env, claim.worlds.blocks):
            where = "for other contexts" if claim.worlds.blocks else "for the empty context"
            advice = "The blocks of a %worlds must be those of the theorem's forallG."
            raise _conflict(
                f"these are not the worlds in which {_origin(family)}: that is {where}\n{advice}", place
            )


def require_no_conjecture(family: Family, place: Place) -> None:
    """For a %reduces."""
    if family.facts.conjecture is not None:
        raise _conflict(f"`{family.name}` cannot have a %reduces, {_NOT_OF_PROOF}", place)


_NOT_OF_PROOF = "which is about its clauses, and says nothing of a proof that is found or asserted for it"


def _contents(env: Environment, blocks: Blocks) -> set[str]:
    return {contents(env.scope, env.block_context(block), len(block.some)) for block in blocks}


def _origin(family: Family) -> str:
    if family.facts.stated is None:
        return f"`{family.name}` has been proved or asserted"
    return f"the %theorem at {family.symbol.place} states `{family.name}`"


def _conflict(message: str, place: Place) -> SourceError:
    return SourceError("theorem-conflict", message, place.start, place.end)

"""What a trace of a search is asked to show. `lf.search.tracing` makes it."""

from typing import NamedTuple


class Tracing(NamedTuple):
    """The goals of these `families`, or of all, down to this `depth`; 0 is no bound.

    Without `every_clause`, a clause that does not match is shown only if its goal fails and it came close.
    """

    depth: int = 0
    families: tuple[str, ...] = ()
    every_clause: bool = False

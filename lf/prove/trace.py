"""What a search has done, for whoever tunes it or wants to see."""

from __future__ import annotations

from mypy_extensions import mypyc_attr


@mypyc_attr(allow_interpreted_subclasses=True)
class Trace:
    """This one takes no notice."""

    def note(self, event: str, subject: object, figure: float) -> None:
        """A `theorem` is begun, by its name, and then there is a `tick` after each slice of work on it.

        A conjecture is the subject of a `request`, with its weight; or is `proved`, in so many steps.
        The nodes for its missing cases are `goals`. If it ends `stuck`, after so many steps, the subject is
        its trial, which is still open, its rules, and the nodes of its unfinished clauses.
        """

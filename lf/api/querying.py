"""The answers to a goal, as terms."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Final

from lf.advice.remedies import PYTHON, with_remedies
from lf.api.running import run, run_until_interrupted
from lf.api.terms import Term, view
from lf.exhaustion import limit_message
from lf.kernel.terms import LimitExceeded
from lf.syntax.source import Source, SourceError
from lf.syntax.tree import Node
from lf.usage import UsageError

if TYPE_CHECKING:
    from lf.search.searcher import Searcher
    from lf.search.toplevel import Answers

ENGINES: Final = ("lprolog", "elpi", "teyjus")


class Answer(Mapping[str, Term]):
    """The value of each variable of a goal. If it has `conditions`, it holds only if they do."""

    def __init__(self, values: dict[str, Term], conditions: tuple[str, ...], text: str) -> None:
        self.conditions = conditions
        self._values = values
        self._text = text

    def __getitem__(self, name: str) -> Term:
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __bool__(self) -> bool:
        """Whether it proves the goal, which an answer with no variables does too."""
        return not self.conditions

    def __str__(self) -> str:
        """As `lfkit query` prints it."""
        return self._text

    def __repr__(self) -> str:
        conditions = f" if {' and '.join(self.conditions)}" if self.conditions else ""
        return f"<Answer {self._values}{conditions}>"


def require_limits(step_limit: int, time_limit: float) -> None:
    if not isinstance(step_limit, int) or not 0 <= step_limit < 1 << 62:
        raise UsageError(f"`step_limit` must be a whole number, or 0 for the default, not {step_limit!r}")
    if not isinstance(time_limit, int | float) or not time_limit >= 0:
        raise UsageError(f"`time_limit` must be in seconds, or 0 for the default, not {time_limit!r}")


def answers(
    searcher: Searcher,
    goal: str,
    tabled: bool,
    by_size: bool,
    via: str | None,
    step_limit: int,
    time_limit: float,
) -> Iterator[Answer]:
    from lf.search.toplevel import TopLevel

    require_limits(step_limit, time_limit)
    if via is not None and tabled:
        raise UsageError("`tabled` is for LF's own search, so cannot go with `via`")
    if by_size and (tabled or via is not None):
        raise UsageError("`by_size` is a search of its own, so cannot go with `tabled` or `via`")
    query = _Query(searcher, Source("<query>", goal))
    top = TopLevel(searcher, lambda prompt: None, lambda text: None, lambda error, source: None)
    top.is_tabled, top.is_by_size = tabled, by_size

    def start() -> Answers:
        with query.own_limits(step_limit, time_limit), query.placing_faults():
            top.via = None if via is None else searcher_via(searcher, via)
            return top.start(query.source.text)

    found = query.answers(run(start))
    next(found)  # now the search is closed even if no answer is ever asked for
    return (answer for answer in found if answer is not None)


def searcher_via(searcher: Searcher, engine: str) -> Callable[[Node], Answers]:
    """What searches on the translation. `lf` knows it only as an entry point."""
    from importlib.metadata import entry_points

    if engine not in ENGINES:
        raise UsageError(f"no engine is named {engine!r}; choose from {', '.join(ENGINES)}")
    via: Callable[[Node], Answers] = entry_points(group="lfkit.searchers")["via"].load()(searcher, engine)
    return via


class _Query:
    def __init__(self, searcher: Searcher, source: Source) -> None:
        self.source = source
        self._searcher = searcher
        self._is_interrupted: Callable[[], bool] = lambda: False

    @contextmanager
    def own_limits(self, steps: int, seconds: float) -> Iterator[None]:
        """A search takes its limits from the searcher when it starts, and keeps them."""
        from lf.search.limits import SharedBudget

        searcher = self._searcher
        usual = searcher.step_limit, searcher.time_limit, searcher.should_stop, searcher.shared
        searcher.shared = SharedBudget(lambda: False)  # an error in the files does not cut this search short
        hook = searcher.should_stop or (lambda: False)
        if steps or seconds:
            searcher.step_limit, searcher.time_limit = steps, float(seconds)
        searcher.should_stop = lambda: self._is_interrupted() or hook()
        try:
            yield
        finally:
            searcher.step_limit, searcher.time_limit, searcher.should_stop, searcher.shared = usual

    @contextmanager
    def placing_faults(self) -> Iterator[None]:
        from lf.search.limits import Interrupted

        try:
            yield
        except SourceError as error:
            error.source = error.source or self.source
            raise
        except (LimitExceeded, RecursionError, MemoryError, Interrupted) as limit:
            message = with_remedies(limit_message(limit), PYTHON) or "the search was asked to stop"
            raise SourceError("limit", message, 0, len(self.source.text), self.source) from None

    def answers(self, search: Answers) -> Iterator[Answer | None]:
        """None, once the search is open, and then each answer."""
        with search:
            yield None
            while (answer := run_until_interrupted(lambda stop: self._next(search, stop))) is not None:
                yield answer

    def _next(self, search: Answers, is_interrupted: Callable[[], bool]) -> Answer | None:
        self._is_interrupted = is_interrupted
        with self.placing_faults():
            search.restart_limits()  # the caller's own time between answers does not count
            if not search.next():
                return None
            values, conditions = search.solution()
            terms = {name: view(term, self._searcher.scope) for name, term in values}
            return Answer(terms, tuple(conditions), search.answer())

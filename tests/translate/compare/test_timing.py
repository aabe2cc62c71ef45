"""Runs, their medians, and which ratios are claimed."""

from random import Random

import pytest
from support import engines

from translate.compare.timing import (
    Series,
    Timing,
    engine_times,
    interleave,
    median_interval,
    no_progress,
    repeating_clauses,
)
from translate.compare.totals import Total, headline, ratios_of
from translate.encode.listing import Listing, Part
from translate.engines.choice import find_engine
from translate.engines.engine import Limits


def headline_of(raw, compact):
    totals = [
        Total("all", level, 10, 0, size, {"elpi": Timing(runs)})
        for level, size, runs in (("raw", 300, raw), ("compact", 100, compact))
    ]
    return headline(ratios_of(totals)).removeprefix("Against raw, compact is 3.0 times smaller. ")


@pytest.mark.parametrize(
    ("raw", "compact", "said"),
    [
        ([3.9, 2.3, 2.6, 1.85, 3.01], [1] * 5, "On Elpi it is 1.8 to 3.9 times as fast."),
        ([1] * 5, [2, 2.5, 2.2, 2.1, 2.41], "On Elpi it is 2.0 to 2.5 times as slow."),
        ([2, 4, 20, 6, 8], [1, 2, 10, 3, 4], "On Elpi it is 2.0 times as fast."),
        ([3.9, 2.3, 2.6, 0.9, 3], [1] * 5, "On Elpi noise could explain any difference in time."),
        ([3.9, 2.3, 2.6, 1.5, 3], [1] * 5, "On Elpi noise could explain any difference in time."),
        ([1.05] * 5, [1] * 5, "On Elpi noise could explain any difference in time."),
        ([9] * 4, [1] * 4, "To compare speeds takes at least 5 runs."),
        ([9] * 5, [0] * 5, "On Elpi noise could explain any difference in time."),
    ],
)
def test_a_ratio_is_claimed_only_beyond_the_noise(raw, compact, said):
    assert headline_of(raw, compact) == said


@pytest.mark.parametrize("runs", [5, 8, 21])
def test_noise_alone_is_seldom_taken_for_a_difference(runs):
    random = Random(runs)

    def noise():
        return [random.lognormvariate(0, 0.4) for _ in range(runs)]

    assert sum("times as" in headline_of(noise(), noise()) for _ in range(400)) <= 8


def test_more_runs_narrow_the_interval():
    assert median_interval(range(4)) is None
    assert [median_interval(range(count)) for count in (5, 8, 21)] == [(0, 4), (1, 6), (6, 14)]


def test_each_run_does_all_the_work_and_the_levels_take_turns():
    order = []

    def series(judge, title, seconds):
        def run():
            order.append(title)
            yield seconds

        return Series(judge, title, [Timing()], run)

    work = [series("a", "raw", 1.0), series("b", "other", None), series("a", "typed", 2.0)]
    interleave(work, 3, no_progress)
    assert order == "raw typed other typed raw other raw typed other".split()
    assert [each.timings[0].runs for each in work] == [[1.0] * 3, [], [2.0] * 3]


@pytest.mark.parametrize("key", ["lprolog", "elpi", "teyjus"])
def test_a_repeated_question_does_its_check(key):
    if key != "lprolog":
        engines.command_of(key)
    engine = find_engine(key, Limits(steps=10_000, seconds=2))
    checks = Part(
        "", "type checks int -> o.\ntype spin o.\n", "spin :- spin.\nchecks 1.\nchecks 2 :- spin.\n"
    )
    with engine.judging(Listing(engine.dialect, "", [checks, *repeating_clauses(3)])) as ask:
        for _ in range(2):
            assert [each is None for each in engine_times(ask, [1, 3], 3)] == [False, False]
        assert list(engine_times(ask, [2], 3)) == [None]

"""Testing the theorems of a signature."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from lf.api.loaded import Loaded
from lf.api.querying import require_limits
from lf.api.running import run_until_interrupted
from lf.loading.options import Certify, Options
from lf.testing.results import Tested
from lf.testing.running import Settings, run_tests
from lf.testing.signatures import sample_instances
from lf.testing.subjects import subjects_of
from lf.usage import UsageError


def tested(
    loaded: Loaded, names: Sequence[str], everything: bool, time_limit: float, step_limit: int, seed: int
) -> list[Tested]:
    require_limits(step_limit, time_limit)
    options = loaded.options
    if options.only_types:
        raise UsageError(
            "a signature that was loaded with `only_types` has no modes, so nothing can be tested"
        )
    if not names and not everything and options.certify is Certify.NO:
        certifying = Options(
            False, options.unsafe, options.step_limit, options.time_limit, Certify.YES, options.narrow_thaw
        )
        loaded = Loaded(loaded.sources, certifying, None, (), None)
    pipeline = loaded.pipeline

    def work(should_stop: Callable[[], bool]) -> list[Tested]:
        settings = Settings(time_limit, step_limit, seed, lambda subject, used: should_stop())
        with sample_instances(pipeline, names, everything):
            return list(run_tests(pipeline, subjects_of(pipeline, names, everything), settings))

    return run_until_interrupted(work)

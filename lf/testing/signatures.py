"""A signature's theorems are tested in a sample instance, whose parameter types have a few constants."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import count
from typing import Final

from lf.kernel.terms import TYPE
from lf.loading.loader import Loader
from lf.loading.pipeline import Pipeline
from lf.loading.standing import Status
from lf.loading.steps import Kernel
from lf.syntax.source import Source

_CONSTANTS: Final = 3


@contextmanager
def sample_instances(pipeline: Pipeline, names: Sequence[str], everything: bool) -> Iterator[None]:
    """Of a finished load. Each has its signature's name, and they stand in a signature that then ends."""
    wanted = [
        each
        for each in pipeline.report.in_signatures
        if (each.name in names if names else everything or each.status is Status.FAILED)
    ]
    signatures = [each for each in dict.fromkeys([it.signature for it in wanted]) if "." not in each]
    if not signatures or pipeline.has_stopped:
        yield
        return
    loader, scope = pipeline.loader, pipeline.scope
    assert loader.modules is not None
    loader.is_cut_short = True
    _load(loader, f"%sig {loader.modules.unused_name()} = {{")
    try:
        fresh = (name for number in count(1) if not scope.knows(name := f"a{number}"))
        for signature in signatures:
            first = len(scope.symbols)
            _load(loader, f"%struct {signature} : {signature}.")
            for symbol in scope.symbols[first:]:
                if symbol.is_opaque and symbol.constant.classifier is TYPE:
                    _load(loader, " ".join([f"{next(fresh)} : {symbol.name}." for _ in range(_CONSTANTS)]))
        loader.conclude()
        _load(loader, "")
        yield
    finally:
        _load(loader, "}.")
        loader.is_cut_short = False


def _load(loader: Loader, text: str) -> None:
    """With none of the checks."""
    loader.open(Source("", text))
    while loader.advance(Kernel.NOW) is not None:
        pass

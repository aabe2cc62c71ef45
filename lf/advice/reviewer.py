"""The way in. It imports the rest at the first error, so that a sound input pays nothing."""

from __future__ import annotations

from typing import TYPE_CHECKING

from lf.loading.diagnostics import Diagnostic
from lf.loading.options import Options
from lf.syntax.source import Source

if TYPE_CHECKING:
    from lf.advice.adviser import Adviser


class Advice:
    """`review` is for a Pipeline."""

    def __init__(self, options: Options) -> None:
        self._options = options
        self._adviser: Adviser | None = None

    def review(self, error: Diagnostic, sources: list[Source]) -> bool:
        from lf.advice.adviser import Adviser

        self._adviser = self._adviser or Adviser(self._options)
        return self._adviser.review(error, sources)

"""The kinds of file that an experiment is written to. Only a plot imports matplotlib, which is slow."""

from __future__ import annotations

import os
from importlib.util import find_spec
from typing import Final

from lf.saving import Kind
from lf.usage import UsageError
from translate.compare.experiment import Findings

NO_PLOTS: Final = "plots need matplotlib: install lfkit[report]"
PLOT_FORMATS: Final = ("svg", "pdf", "png")

PAGE: Final = Kind("a report", r"(?s)<!DOCTYPE html>.*<title>LF and λProlog compared", (".html", ".htm"))
PLOT: Final = Kind("a plot", r"<svg", tuple(f".{each}" for each in PLOT_FORMATS))
TABLE: Final = Kind("a table", r'"id","signature",', (".csv",))
REPRODUCTION: Final = Kind(
    "a reproduced disagreement",
    r"% The (classifier|body) of .*, at the level |% An LF signature.* translated by lfkit",
)


def can_plot() -> bool:
    return find_spec("matplotlib") is not None


def plot_format(path: str) -> str:
    """Raises UsageError if no plot can be written there."""
    extension = os.path.splitext(path)[1][1:].lower() or "svg"
    if extension not in PLOT_FORMATS:
        raise UsageError(
            f"cannot write a plot as .{extension}; end its name in .{' or .'.join(PLOT_FORMATS)}"
        )
    if not can_plot():
        raise UsageError(NO_PLOTS)
    return extension


def plot_file(path: str, experiments: list[Findings]) -> bytes:
    format_ = plot_format(path)
    from translate.report.plots import totals_file

    return totals_file(experiments, format_)

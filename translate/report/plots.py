"""The plots of an experiment. Every legend stands outside the axes, where it can cover no data."""

from __future__ import annotations

import io
import json
import warnings
from itertools import cycle
from typing import Any, Final

import matplotlib
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from lf.loading.diagnostics import printable
from translate.compare.experiment import Findings
from translate.compare.forms import FORMS, Measured, forms_of
from translate.compare.judges import JUDGE_NAMES
from translate.compare.table import milliseconds
from translate.compare.totals import ALL, PACKABLE, Total

# Okabe and Ito's colours, which stay distinct for the colour-blind; the markers do so in black and white.
_COLOURS: Final = ("#999999", "#000000", "#D55E00", "#E69F00", "#0072B2", "#009E73", "#CC79A7")
_FORM_STYLES: Final = dict(zip(FORMS, zip(cycle(_COLOURS), "x+s.o^Dv12"), strict=True))
_JUDGE_STYLES: Final = {
    "lf": ("#555555", "D"),
    "lprolog": ("#0072B2", "o"),
    "elpi": ("#E69F00", "s"),
    "teyjus": ("#009E73", "^"),
}
_MAX_POINTS: Final = 400
_LEAST_MILLISECONDS: Final = 0.0001
_WIDTH: Final = 9
_NAME_LENGTH: Final = 40
_DOTS_PER_INCH: Final = 200


def totals_file(experiments: list[Findings], format_: str) -> bytes:
    """The file's metadata say how each experiment was run."""
    runs = json.dumps([each.provenance.to_json() for each in experiments])
    metadata = {"Subject" if format_ == "pdf" else "Description": runs}
    return _saved(totals_figure(experiments), format_, "totals", metadata)


def inline_svg(figure: Figure, name: str) -> str:
    """The name keeps the identifiers of one page's plots apart, and the same from run to run."""
    return _saved(figure, "svg", name, dict.fromkeys(("Creator", "Date", "Format", "Type"))).decode()


def totals_figure(experiments: list[Findings]) -> Figure:
    """A row of panels for each experiment, and another for its theorems that can be packed."""
    panels = [
        (findings, totals)
        for findings in experiments
        for group in (ALL, PACKABLE)
        if (totals := [each for each in findings.totals if each.group == group and each.judgements])
    ]
    engines = max(len(each.plan.engines) for each in experiments)
    heights = [0.3 + len(totals) * (0.12 + 0.14 * engines) for _, totals in panels]
    size = _WIDTH, sum(heights) + 0.8 * len(panels) + 0.7
    figure = Figure(figsize=size, layout=ConstrainedLayoutEngine(h_pad=0.09))
    figure.supxlabel(_footnote(experiments), fontsize=7, color="#555555", parse_math=False)
    if not panels:
        figure.suptitle("No judgement was measured.", fontsize=10)
        return figure
    rows = figure.subplots(len(panels), 2, sharey="row", squeeze=False, height_ratios=heights)
    for (findings, totals), (sizes, times) in zip(panels, rows, strict=True):
        subject = "theorems that can be packed" if totals[0].group == PACKABLE else "constants"
        title = f"{printable(findings.name)[:_NAME_LENGTH]}: {totals[0].judgements:,} {subject}"
        sizes.set_title(title, fontsize=10, loc="left", parse_math=False)
        _draw_sizes(sizes, totals)
        _draw_times(times, totals)
    timed = {judge for _, totals in panels for total in totals for judge in total.timings}
    handles = [
        Line2D([], [], color=colour, marker=marker, markersize=4, label=JUDGE_NAMES[judge])
        for judge, (colour, marker) in _JUDGE_STYLES.items()
        if judge in timed
    ]
    figure.legend(handles=handles, frameon=False, fontsize=8, ncols=len(handles), loc="outside upper right")
    return figure


def _footnote(experiments: list[Findings]) -> str:
    notes = []
    for run in (each.provenance for each in experiments):
        runs = f"Times are medians of {run.repeat} runs, with lines from the least to the greatest"
        notes.append(f"{runs if run.repeat > 1 else 'One run'}; {run.clock} clock.\n{run.software}.")
    return printable("\n".join(dict.fromkeys(notes)))


def _draw_sizes(axes: Axes, totals: list[Total]) -> None:
    bars = axes.barh(
        [FORMS[each.form] for each in totals], [each.size for each in totals], 0.6, color="#556677"
    )
    axes.bar_label(bars, fmt="{:,.0f}", padding=3, fontsize=8)
    axes.set_ylim(len(totals) - 0.5, -0.5)
    axes.margins(x=0.2)
    axes.xaxis.set_major_locator(MaxNLocator(4, integer=True))
    _tidy(axes, "size, in nodes")


def _draw_times(axes: Axes, totals: list[Total]) -> None:
    """Points and not bars, as a logarithmic scale has no zero for a bar to start from."""
    for place, total in enumerate(totals):
        axes.axhspan(
            place - 0.5, place + 0.5, color="#f5f6f8" if place % 2 else "white", linewidth=0, zorder=0
        )
        for position, (judge, timing) in enumerate(total.timings.items()):
            height = place + 0.85 * ((position + 0.5) / len(total.timings) - 0.5)
            middle, least, most = map(_on_scale, (timing.median, *timing.spread))
            colour, marker = _JUDGE_STYLES[judge]
            axes.plot([least, most], [height, height], color=colour, linewidth=1.2)
            axes.plot([middle], [height], marker, color=colour, markersize=4)
            label = milliseconds(timing.median)
            axes.annotate(
                label, (most, height), (5, 0), textcoords="offset points", va="center", fontsize=7.5
            )
    axes.set_xscale("log")
    axes.margins(x=0.15)
    axes.tick_params(axis="y", length=0)
    _log_ticks(axes.xaxis)
    _tidy(axes, "checking time, in ms (log scale)")


def _tidy(axes: Axes, label: str) -> None:
    axes.set_xlabel(label, fontsize=8.5)
    axes.xaxis.set_major_formatter(FuncFormatter(_tick))
    axes.tick_params(labelsize=8)
    axes.grid(axis="x", color="#e6e6e6")
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)


def judgements_figure(measured: list[Measured], judge: str | None) -> Figure:
    """Each judgement's size in each form; or, given a λProlog judge, its time there and in the kernel."""
    ranked = sorted(measured, key=lambda each: each.forms["explicit"].size)
    step = 1 + len(ranked) // _MAX_POINTS
    figure = Figure(figsize=(_WIDTH, 3.6), layout="constrained")
    axes = figure.subplots()
    for form in forms_of(measured):
        points = [
            (each.forms["explicit"].size, value)
            for each in ranked[::-step]
            if (value := _value(each, form, judge)) is not None
        ]
        if points:
            colour, marker = _FORM_STYLES[form]
            axes.plot(
                *zip(*points, strict=True), marker, color=colour, markersize=3, alpha=0.7, label=FORMS[form]
            )
    axes.set(xscale="log", yscale="log")
    _log_ticks(axes.xaxis)
    _log_ticks(axes.yaxis)
    _tidy(axes, "nodes in explicit LF" + (f" (one judgement in every {step} is drawn)" if step > 1 else ""))
    axes.set_ylabel(
        "nodes" if judge is None else f"ms (the LF kernel, and {JUDGE_NAMES[judge]})", fontsize=8.5
    )
    axes.grid(axis="y", color="#e6e6e6")
    figure.legend(frameon=False, fontsize=8, markerscale=1.5, loc="outside right upper")
    return figure


def _value(measured: Measured, form: str, judge: str | None) -> float | None:
    if judge is None:
        return measured.forms[form].size if form in measured.forms else None
    timing = measured.timing(form, "lf") or measured.timing(form, judge)
    return None if timing is None else _on_scale(timing.median)


def _on_scale(seconds: float) -> float:
    return max(1000 * seconds, _LEAST_MILLISECONDS)


def _log_ticks(axis: Axis) -> None:
    low, high = axis.get_view_interval()
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 200 * low else (1,)))
    axis.set_major_formatter(FuncFormatter(_tick))
    axis.set_minor_formatter(NullFormatter())


def _tick(value: float, _: object) -> str:
    return f"{value:,.10g}"


def _saved(figure: Figure, format_: str, salt: str, metadata: dict[str, Any]) -> bytes:
    """Text stays text, and a PDF has the kind of font that publishers ask for."""
    file = io.BytesIO()
    settings: dict[Any, object] = {"svg.fonttype": "none", "svg.hashsalt": salt, "pdf.fonttype": 42}
    with matplotlib.rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # in a signature's name
        figure.savefig(file, format=format_, metadata=metadata, dpi=_DOTS_PER_INCH)
    data = file.getvalue()
    return data[data.index(b"<svg") :] if format_ == "svg" else data

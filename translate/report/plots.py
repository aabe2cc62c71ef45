"""The report's plots, as SVG. No text from the source appears in them."""

from __future__ import annotations

import io
from collections.abc import Sequence
from typing import Final

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from translate.compare.judges import JUDGE_NAMES
from translate.report.measures import FORMS, Measures

# Okabe and Ito's colours, which stay distinct for the colour-blind.
_COLOURS: Final = ("#999999", "#000000", "#D55E00", "#E69F00", "#0072B2", "#009E73", "#CC79A7")
_STYLES: Final = dict(zip(FORMS, zip(_COLOURS, "x+s.o^v", strict=True), strict=True))
_JUDGE_COLOURS: Final = {"lf": "#777777", "lprolog": "#0072B2", "elpi": "#E69F00", "teyjus": "#009E73"}
_MAX_POINTS: Final = 400
_LEAST_MILLISECONDS: Final = 0.001


def totals_plot(measures: Measures) -> str:
    theorems, forms, columns = measures.complete, measures.forms, measures.columns
    figure = Figure(figsize=(9, 3.8), layout="constrained")
    sizes, times = figure.subplots(1, 2, sharey=True)
    totals = [sum(theorem.sizes[form] for theorem in theorems) for form in forms]
    bars = sizes.barh([FORMS[form] for form in forms], totals, 0.6, color="#556677")
    sizes.bar_label(bars, fmt="{:,.0f}", padding=3, fontsize=8)
    for judge, colour in _JUDGE_COLOURS.items():
        timed = [form for form in forms if (form, judge) in columns]
        beside = [each for each in _JUDGE_COLOURS if timed and (timed[0], each) in columns]
        height = 0.8 / max(len(beside), 1.33)
        offset = height * (beside.index(judge) - (len(beside) - 1) / 2) if timed else 0
        places = [forms.index(form) + offset for form in timed]
        spent = [1000 * sum(theorem.seconds(form, judge) or 0 for theorem in theorems) for form in timed]
        spent = [max(each, _LEAST_MILLISECONDS) for each in spent]
        if timed:
            bars = times.barh(places, spent, height, color=colour, label=JUDGE_NAMES[judge])
            times.bar_label(
                bars, fmt=lambda ms: f"{ms:,.0f}" if ms >= 100 else f"{ms:.3g}", padding=3, fontsize=8
            )
    sizes.invert_yaxis()
    times.set_xscale("log")
    times.minorticks_off()
    for axes, title, unit in ((sizes, "Proof size", "nodes"), (times, "Checking time", "ms, log scale")):
        axes.set_title(f"{title} ({len(theorems):,} {measures.subject})", fontsize=10, loc="left")
        axes.margins(x=0.15)
        axes.set_xlabel(unit, fontsize=9)
        axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
        axes.tick_params(axis="x", labelsize=8)
        axes.grid(axis="x", color="#eeeeee")
        axes.set_axisbelow(True)
        axes.spines[["top", "right"]].set_visible(False)
    times.set_xlim(left=times.get_xlim()[0] / 2)
    if columns:
        times.legend(frameon=False, fontsize=8, loc="upper right")
    return _svg(figure, "totals")


def theorem_plot(measures: Measures, judge: str | None) -> str:
    """Each theorem's size in each form; or, given a λProlog judge, its time there and in the kernel."""
    ranked = sorted(measures.theorems, key=lambda theorem: theorem.sizes["explicit"])
    shown = list(enumerate(ranked, 1))[:: 1 + len(ranked) // _MAX_POINTS]
    figure = Figure(figsize=(9, 3.6), layout="constrained")
    axes = figure.subplots()
    for form in measures.forms:
        points: list[tuple[int, float]] = []
        for rank, theorem in shown:
            if judge is None and form in theorem.sizes:
                points.append((rank, theorem.sizes[form]))
            elif judge is not None:
                seconds = theorem.seconds(form, "lf" if (form, "lf") in theorem.rulings else judge)
                points += [] if seconds is None else [(rank, max(1000 * seconds, _LEAST_MILLISECONDS))]
        _scatter(axes, form, points)
    axes.set_yscale("log")
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,g}"))
    axes.set_xlabel(f"the {measures.subject}, in order of their size in explicit LF")
    axes.set_ylabel("nodes" if judge is None else f"ms (the LF kernel, and {JUDGE_NAMES[judge]})")
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(axis="y", color="#eeeeee")
    figure.legend(frameon=False, fontsize=8, loc="outside right upper")
    return _svg(figure, judge or "sizes")


def _scatter(axes: Axes, form: str, points: Sequence[tuple[int, float]]) -> None:
    colour, marker = _STYLES[form]
    ranks, values = [rank for rank, _ in points], [value for _, value in points]
    axes.plot(ranks, values, marker, color=colour, markersize=3.5, label=FORMS[form])


def _svg(figure: Figure, name: str) -> str:
    """The name keeps the identifiers of one page's plots apart, and the same from run to run."""
    text = io.StringIO()
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": name}):
        figure.savefig(text, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
    svg = text.getvalue()
    return svg[svg.index("<svg") :]

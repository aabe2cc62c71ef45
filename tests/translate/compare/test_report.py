"""`lfkit compare --report`."""

import re
from html.parser import HTMLParser
from itertools import pairwise
from pathlib import Path

import pytest

import lf
import translate
from translate.commands import compare
from translate.report import outputs

PLUS = Path(__file__).parent / "report-abbrev.elf"
HOSTILE = "<script>alert&lt;</script><img/src=x>"


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.rows, self.starts = [], [], [], []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name.endswith(("href", "src"))]
        self.rows += [[]] if tag == "tr" else []
        self.starts += [len(self.rows)] if tag == "table" else []

    def table(self, heading):
        """The rows of the first table that has this heading."""
        tables = [self.rows[start:end] for start, end in pairwise([*self.starts, None])]
        return next(rows[1:] for rows in tables if heading in rows[0])

    def handle_data(self, data):
        if self.tags and self.tags[-1] in ("td", "th") and data.strip():
            self.rows[-1].append(data)


def test_the_report_has_every_form_and_keeps_names_as_text(lfkit, hol_folder, tmp_path, elpi_command):
    pytest.importorskip("matplotlib")
    theorem = f"{HOSTILE} : pf (eq X Y) -> pf (eq X Y) = [p] symm (symm p)."
    paths = [hol_folder / "core.elf", hol_folder / "equality.elf", "-"]
    files = ["--report", tmp_path / "out.html", "--plot", tmp_path / "out.svg"]
    done = lfkit("compare", "--elpi", "--repeat", 2, "--only", HOSTILE, *files, *paths, input=theorem)
    assert done.returncode == 0, done.stderr
    report = Page(tmp_path / "out.html")
    assert report.tags.count("svg") == 4 and not {"script", "img", "link"} & set(report.tags)
    assert all(link.startswith("#") for link in report.links)
    _, sizes, _, times = [row[2:] for row in report.rows if row[0] == HOSTILE]
    assert sizes[:5] == ["4", "13", "13", "13", "7"] and len(sizes) == 10 and all(map(str.isdigit, sizes))
    assert len(times) == 21 and all(re.fullmatch(r"[\d,.]+ \([\d,.]+–[\d,.]+\)", cell) for cell in times)
    bases = report.table("Checker")
    assert [row[0] for row in bases] == ["LF", "raw", "typed", "compact", "packed"]
    assert all(int(cell.replace(",", "")) > 10 for row in bases for cell in row[2:])
    assert (tmp_path / "out.svg").read_text(encoding="utf-8").startswith("<svg")


@pytest.mark.parametrize("text", ["", "a : type. c : a -> a."])
def test_any_signature_has_a_report(tmp_path, text):
    (tmp_path / "in.elf").write_text(text)
    assert compare.main(["--report", str(tmp_path / "out.html"), str(tmp_path / "in.elf")]) == 0
    assert [row[0] for row in Page(tmp_path / "out.html").table("Checker")] == [
        "LF",
        "raw",
        "typed",
        "compact",
    ]


def test_without_matplotlib_the_report_has_its_tables(monkeypatch, capsys, tmp_path, awkward_path):
    monkeypatch.setattr(outputs, "can_plot", lambda: False)
    assert compare.main(["--repeat", "1", "--report", str(tmp_path / "out.html"), str(awkward_path)]) == 0
    assert "matplotlib" in capsys.readouterr().err
    report = Page(tmp_path / "out.html")
    assert "svg" not in report.tags and any(row[0] == "by_beta" for row in report.rows)


def test_the_report_never_replaces_an_input(lfkit, tmp_path):
    (tmp_path / "in.elf").write_text("a : type.")
    done = lfkit("compare", "--report", "in.elf", "in.elf", cwd=tmp_path)
    assert done.returncode == 2 and (tmp_path / "in.elf").read_text() == "a : type."


@pytest.fixture(scope="module")
def experiment():
    pytest.importorskip("matplotlib")
    return translate.compare_checkers(lf.load(PLUS), measure=True, name="$x^{<b>$")


def test_the_report_has_the_clauses_and_their_places(experiment, tmp_path):
    translate.write_report(tmp_path / "out.html", experiment)
    report = Page(tmp_path / "out.html")
    sizes = [row for row in report.rows if row[0] == "-"][:2]
    assert [row[1:4] for row in sizes] == [
        ["report-abbrev.elf:8", "3", "4"],
        ["report-abbrev.elf:9", "9", "19"],
    ]
    assert report.table("Nodes")[2][:2] == ["raw", "69"]
    assert "compared: $x^{&lt;b&gt;$" in (tmp_path / "out.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "start"), [("p.png", b"\x89PNG"), ("p.PDF", b"%PDF"), ("p.svg", b"<svg"), ("p", b"<svg")]
)
def test_a_plot_follows_the_extension(experiment, tmp_path, name, start):
    translate.write_plot(tmp_path / name, experiment)
    data = (tmp_path / name).read_bytes()
    assert data.startswith(start) and experiment.to_json()["run"]["inputs"][0]["sha256"].encode() in data


def test_no_legend_covers_any_axes(experiment):
    from translate.api import findings_of
    from translate.report import plots

    findings = findings_of(experiment)
    for figure in (
        plots.totals_figure([findings] * 2),
        plots.judgements_figure(findings.measured, "lprolog"),
    ):
        figure.draw_without_rendering()
        [legend] = figure.legends
        assert not any(legend.get_window_extent().overlaps(axes.bbox) for axes in figure.axes)
        assert not any(axes.get_legend() for axes in figure.axes)

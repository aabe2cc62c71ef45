"""Levels, runs, `--only`, and what the JSON and the CSV hold."""

import csv
import hashlib
import io
import json
import shlex
import statistics
from pathlib import Path

import pytest
from support import engines

import lf
import translate
from translate.commands import compare
from translate.compare import comparison
from translate.encode.program import LEVELS, Translation

PLUS = Path(__file__).parent / "report-abbrev.elf"
QUERIES = "\neq : nat -> type. - : eq z.\n%query 1 * plus z z N.\n%query 1 * eq N.\n"


@pytest.fixture(scope="module")
def plus():
    return lf.load(PLUS)


@pytest.fixture
def run(capsys):
    def run(*arguments):
        assert compare.main(list(map(str, arguments))) == 0
        return capsys.readouterr().out

    return run


def table(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_every_judgement_is_measured_by_kind(plus):
    result = translate.compare_checkers(plus, measure=True, repeat=1).to_json()
    counts = {each["group"]: each["judgements"] for each in result["totals"]}
    assert counts == {"all": 10, "family": 3, "constructor": 2, "clause": 4, "statement": 1, "definition": 1}
    last = result["measures"][-1]
    assert (last["name"], last["line"], last["kind"]) == ("-", 9, "clause")
    sizes = {form: figures["size"] for form, figures in last["forms"].items()}
    assert sizes == {"implicit": 9, "explicit": 19, "raw": 19, "typed": 19, "compact": 16}
    assert {row["level"] for row in result["rows"]} == {"raw"} and result["agree"] == 11


@pytest.mark.parametrize(
    ("flags", "levels"),
    [
        (["--level", "all"], LEVELS),
        (["--level", "compact", "--level", "raw", "--level", "raw"], ("raw", "compact")),
    ],
)
def test_each_level_is_compared_on_the_same_judgements(run, flags, levels):
    result = json.loads(run(*flags, "--json", "--mutants", 6, PLUS))
    rows = result["rows"]
    assert [row["level"] for row in rows] == [level for level in levels for _ in range(17)]
    assert len({row["id"] for row in rows}) == len(rows) and tuple(result["levels"]) == levels
    assert len({(row["id"].rpartition("-")[0], row["line"], row.get("change")) for row in rows}) == 17
    assert [line.split(":")[0] for line in run(*flags, PLUS).splitlines()[::2]] == [
        f"Level {level}" for level in levels
    ]


@pytest.mark.parametrize(
    ("only", "names"),
    [
        ("plus/s", ["plus/s"]),
        ("plus-z", ["plus-z", "-", "-"]),
        (["-", "unary"], ["unary", "unary", "-", "-"]),
        (["constructor", "kind:definition"], ["z", "s", "unary"]),
        ("lemma", []),
    ],
)
def test_only_chooses_constants_families_and_kinds(plus, only, names):
    assert [row["name"] for row in translate.compare_checkers(plus, only=only).records()] == names


def test_only_holds_for_mutants_and_queries_and_prefers_a_constant_to_a_kind():
    signature = lf.loads(PLUS.read_text() + QUERIES + "clause : nat.")
    rows = translate.compare_checkers(signature, only=["plus", "clause"], mutants=9, queries=True).records()
    assert {row["name"] for row in rows} == {"plus", "plus/z", "plus/s", "clause", "%query 1 * plus z z N."}
    assert sum(row["mutant"] for row in rows) == 9


@pytest.mark.parametrize("engine", ["lprolog", "elpi", "elpi3", "teyjus"])
def test_each_time_is_the_median_of_its_runs(plus, monkeypatch, engine):
    key = engine.removesuffix("3")
    if key != "lprolog":
        monkeypatch.setenv(key.upper(), engines.command_of(engine))
    experiment = translate.compare_checkers(plus, levels=["raw", "compact"], engines=key, repeat=3, mutants=4)
    result = experiment.to_json()
    assert experiment.outcome == "agree" and result["run"]["versions"][key][0].isdigit()
    for row in (row for row in result["rows"] if not row["mutant"]):
        for judge, runs in row["runs"].items():
            assert len(runs) == 3 and row["seconds"][judge] == statistics.median(runs)
            assert row["spread"][judge] == [min(runs), max(runs)]
    [total] = [each for each in result["totals"] if (each["group"], each["form"]) == ("clause", "raw")]
    clauses = [
        row
        for row in result["rows"]
        if (row["kind"], row["level"], row["mutant"]) == ("clause", "raw", False)
    ]
    assert total["runs"][key] == [sum(row["runs"][key][run] for row in clauses) for run in range(3)]
    assert not any(each["faster"][key]["beyond_noise"] for each in result["ratios"])


def test_queries_are_asked_at_each_level_in_each_run():
    signature = lf.loads(PLUS.read_text() + QUERIES)
    result = translate.compare_checkers(signature, levels="all", queries=True, repeat=2).to_json()
    assert [each["id"] for each in result["queries"]] == [f"q{n}-{level}" for level in LEVELS for n in (1, 2)]
    assert result["agree"] == 6 and result["rows"] == []
    assert {len(each[side]["runs"]) for each in result["queries"] for side in ("lf", "lprolog")} == {2}


def test_the_csv_has_the_figures_of_the_json_exactly(run, tmp_path):
    flags = ["--measure", "--repeat", 2, "--json", "--csv", tmp_path / "out.csv"]
    result = json.loads(run(*flags, PLUS))
    rows = {row["id"]: row for row in table((tmp_path / "out.csv").read_text(encoding="utf-8"))}
    assert len(rows) == 3 * len(result["measures"]) == 33
    for measure in result["measures"]:
        for level in LEVELS:
            row, forms = rows[f"{measure['id']}-{level}"], measure["forms"]
            assert (row["file"], int(row["line"]), row["level"]) == (str(PLUS), measure["line"], level)
            assert [int(row[each]) for each in ("size", "implicit_size")] == [
                forms[each]["size"] for each in (level, "implicit")
            ]
            assert float(row["lprolog_seconds"]) == forms[level]["seconds"]["lprolog"]
            assert list(map(float, row["lf_runs"].split())) == forms["explicit"]["runs"]["lf"]
    first = rows["c1-classifier-raw"]
    assert [int(first[each]) for each in ("lf_logic_lines", "logic_lines")] == [
        each["logic_lines"] for each in result["trusted_base"][:2]
    ]


def test_names_stay_text_in_a_spreadsheet(run, tmp_path):
    risky = ["-", "==", "+/s", "@a", "=1+1", "'q", "0", "1/2", "1e5", "TRUE", "dec1", "#N/A"]
    plain = ["a,b", "plus/s", "λ", "x=y", "2nd", "decide"]
    (tmp_path / "in.elf").write_text("".join(f"{name} : type.\n" for name in risky + plain), encoding="utf-8")
    names = [row["name"] for row in table(run("--csv", "-", tmp_path / "in.elf"))]
    assert names == [f"'{name}" for name in risky] + plain
    records = translate.compare_checkers(lf.load(tmp_path / "in.elf")).records()
    assert [each["name"] for each in records] == risky + plain


def test_each_output_says_how_it_was_made(run, tmp_path):
    pytest.importorskip("matplotlib")
    contents = {"sources.cfg": b"a.elf\n", "a.elf": b"\xef\xbb\xbfa : type.\r\n"}
    for name, data in contents.items():
        (tmp_path / name).write_bytes(data)
    hashes = [hashlib.sha256(data).hexdigest() for data in contents.values()]
    files = {"--csv": tmp_path / "o.csv", "--report": tmp_path / "o.html", "--plot": tmp_path / "o.svg"}
    arguments = [
        "--seed",
        "4711",
        "--json",
        *(str(word) for pair in files.items() for word in pair),
        str(tmp_path),
    ]
    about = json.loads(run(*arguments))["run"]
    assert about["command"] == shlex.join(["lfkit", "compare", *arguments])
    assert (about["seed"], [each["sha256"] for each in about["inputs"]]) == (4711, hashes)
    for file in files.values():
        text = file.read_text(encoding="utf-8")
        assert all(each in text for each in [*hashes, "--seed 4711", f"lfkit {about['versions']['lfkit']}"])


def test_a_file_that_changed_after_loading_is_not_passed_off_as_the_input(tmp_path):
    (tmp_path / "a.elf").write_bytes(b"a : type.")
    signature = lf.load(tmp_path / "a.elf")
    (tmp_path / "a.elf").write_bytes(b"b : type.")
    [input_] = translate.compare_checkers(signature).to_json()["run"]["inputs"]
    assert input_["sha256"] == hashlib.sha256(b"a : type.").hexdigest()


def test_a_script_records_a_command_that_does_the_same(run, plus):
    result = translate.compare_checkers(plus, levels="all", only="-", mutants=5, seed=3).to_json()
    again = json.loads(run("--json", *shlex.split(result["run"]["command"])[2:]))
    assert [(row["id"], row.get("change")) for row in again["rows"]] == [
        (row["id"], row.get("change")) for row in result["rows"]
    ]


def test_several_experiments_share_a_table(plus, tmp_path):
    experiments = [
        translate.compare_checkers(plus),
        translate.compare_checkers(lf.loads(PLUS.read_text() + QUERIES), queries=True, name="asked"),
        translate.compare_checkers(plus),
    ]
    translate.write_csv(tmp_path / "out.csv", *experiments)
    rows = table((tmp_path / "out.csv").read_text(encoding="utf-8"))
    assert len({row["id"] for row in rows}) == len(rows) == 24
    assert [row["lprolog_answers"] for row in rows if row["signature"] == "asked"] == ["N = z."] * 2
    with pytest.raises(lf.UsageError, match="is an input"):
        translate.write_csv(PLUS, *experiments)


def test_a_disagreement_at_a_level_that_was_only_measured_counts(plus, monkeypatch, tmp_path):
    def without_plus_z_if_typed(signature, level, dialect):
        translation = Translation(signature, level, dialect)
        translation.sections[5].clauses *= level != "typed"
        return translation

    monkeypatch.setattr(comparison, "Translation", without_plus_z_if_typed)
    experiment = translate.compare_checkers(plus, measure=True, repeat=1)
    assert experiment.outcome == "disagree" and not experiment
    assert [line.split(":")[0] for line in str(experiment).splitlines()[::2]] == ["Level raw", "Level typed"]
    assert experiment.to_json()["totals"][0]["left_out"] > 0
    assert "level typed" in Path(translate.write_disagreements(tmp_path, experiment)[0]).read_text()


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"levels": "tiny"}, "no level is named 'tiny'"),
        ({"levels": []}, "no level"),
        ({"engines": ["swi"]}, "no engine is named 'swi'"),
        ({"repeat": 0}, "`repeat` must be"),
        ({"only": "plus/ss"}, "plus/s`"),
        ({"proofs": False}, "queries"),
    ],
)
def test_wrong_options_are_refused(plus, options, said):
    with pytest.raises(lf.UsageError, match=said):
        translate.compare_checkers(plus, **options)


def test_what_cannot_be_compared_raises():
    with pytest.raises(lf.UsageError, match="<text>:1:5: error"):
        translate.compare_checkers(lf.loads("a : b."))
    with pytest.raises(translate.Refusal):
        translate.compare_checkers(lf.loads("%use equality/integers."))


@pytest.mark.parametrize(
    "flags",
    [
        ["--csv", "-", "--json"],
        ["--csv", "o.html", "--report", "o.html"],
        ["--plot", "o.gif"],
        ["--no-proofs"],
    ],
)
def test_outputs_that_cannot_be_made_are_refused_before_the_work(flags, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(lf.UsageError):
        compare.main([*flags, "absent.elf"])

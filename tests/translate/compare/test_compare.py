"""`lfkit compare`: agreement, and that it notices when there is none."""

import json
import sys

import pytest

from translate.commands import compare
from translate.compare import comparison
from translate.compare.elpi import ask_elpi
from translate.compare.judges import ask_engine
from translate.encode.program import Translation

VECTORS = """
nat : type.  z : nat.  s : nat -> nat.
vec : nat -> type.  none : vec z.  cons : vec N -> vec (s N).
two : vec (s (s z)) = cons (cons none).
"""


def compared(lfkit, *arguments, status=0, **options):
    done = lfkit("compare", "--json", *arguments, **options)
    assert done.returncode == status, done.stderr
    return json.loads(done.stdout)


def check_agreement(result, judges, level):
    assert result["disagree"] == result["undecided"] == 0
    assert result["agree"] + result["erased"] == len(result["rows"])
    assert (result["erased"] > 0) == (level == "compact")
    for row in result["rows"]:
        assert row["mutant"] or row["lf"] == "accept"
        assert all(row[judge] == ("accept" if row["erased"] else row["lf"]) for judge in judges)
    mutants = [row["lf"] for row in result["rows"] if row["mutant"]]
    assert len(mutants) == 400 and 200 < mutants.count("reject") < 400


def test_our_checkers_agree(lfkit, awkward_path, level):
    result = compared(lfkit, "--level", level, "--mutants", 400, awkward_path)
    check_agreement(result, ["lprolog"], level)
    assert "elpi" not in result["rows"][0]


def test_elpi_agrees(lfkit, awkward_path, hol_folder, level, elpi_command):
    for path in (awkward_path, hol_folder / "sources.cfg"):
        result = compared(lfkit, "--level", level, "--elpi", "--mutants", 400, "--seed", 1, path)
        check_agreement(result, ["lprolog", "elpi"], level)


def test_every_classifier_and_body_has_a_row(lfkit):
    rows = compared(lfkit, "-", input=VECTORS + "_ : vec z = none.")["rows"]
    assert [row["name"] for row in rows if row["judgement"] == "classifier"] == [
        *"nat z s vec none cons two _".split()
    ]
    assert [(row["name"], row["size"]) for row in rows if row["judgement"] == "body"] == [
        ("two", 6),
        ("_", 1),
    ]


def test_the_seed_decides_the_mutants(lfkit, awkward_path):
    def changes(seed, hashing):
        result = compared(
            lfkit, "--mutants", 40, "--seed", seed, awkward_path, env={"PYTHONHASHSEED": hashing}
        )
        return [(row["name"], row["change"]) for row in result["rows"] if row["mutant"]]

    assert changes(5, "1") == changes(5, "2") != changes(6, "1")


def test_the_table_says_when_mutants_run_out_and_escapes_names(lfkit):
    done = lfkit("compare", "--mutants", 50, "-", input="a : type. b\u202ec : a.")
    assert done.returncode == 0 and "\u202e" not in done.stdout and "b\\u202ec" in done.stdout
    assert "2 judgements and 0 mutants (no more were found).\n2 agree, 0 disagree" in done.stdout


def break_translation(monkeypatch, name, old, new):
    def broken(*arguments):
        translation = Translation(*arguments)
        (section,) = [each for each in translation.sections if each.entry.symbol.name == name]
        assert old in section.clauses
        section.clauses = section.clauses.replace(old, new)
        return translation

    monkeypatch.setattr(comparison, "Translation", broken)


@pytest.mark.parametrize(
    ("level", "name", "premise"),
    [
        ("raw", "imp_e", ",\n  hasltype M2 (pf A)"),
        ("raw", "pf", " :- hasltype M1 (tm form)"),
        ("typed", "eq", ", is_tm M2 T"),
        ("compact", "imp_e", ", is_pf M2 A"),
    ],
)
def test_a_dropped_premise_is_caught_and_reproduced(
    lfkit, hol_folder, monkeypatch, capsys, tmp_path, level, name, premise
):
    break_translation(monkeypatch, name, premise, "")
    paths = [str(hol_folder / each) for each in ("core.elf", "equality.elf", "connectives.elf")]
    arguments = ["--level", level, "--json", "--keep", str(tmp_path), *paths]
    assert compare.main(arguments) == 0  # good proofs cannot show it
    capsys.readouterr()
    assert compare.main([*arguments, "--mutants", "300"]) == 1
    assert json.loads(capsys.readouterr().out)["disagree"] > 0
    rejected = lfkit("check", tmp_path / "disagreement1.elf")
    last_line = (tmp_path / "disagreement1.elf").read_text(encoding="utf-8").count("\n")
    assert rejected.returncode == 1 and f"disagreement1.elf:{last_line}:" in rejected.stderr
    assert lfkit("run", tmp_path / "disagreement1.mod").returncode == 0


def test_a_good_proof_that_is_refused_is_reproduced(lfkit, monkeypatch, tmp_path):
    break_translation(monkeypatch, "none", "(vec z)", "(vec (s z))")
    (tmp_path / "in.elf").write_text(VECTORS + "unrelated : nat.")
    assert compare.main(["--keep", str(tmp_path), str(tmp_path / "in.elf")]) == 1
    assert "unrelated" not in (tmp_path / "disagreement1.elf").read_text(encoding="utf-8")
    assert lfkit("check", tmp_path / "disagreement1.elf").returncode == 0
    assert lfkit("run", tmp_path / "disagreement1.mod").returncode == 1


def test_a_step_limit_leaves_rows_undecided(lfkit):
    result = compared(lfkit, "--steps", 6, "-", input=VECTORS, status=3)
    assert result["undecided"] > 0 == result["disagree"]
    assert "limit of 6 steps" in result["rows"][-1]["notes"]["lprolog"]


@pytest.mark.parametrize(("text", "status"), [("a : b.", 1), ("%use equality/integers.", 3)])
def test_json_says_why_nothing_was_compared(lfkit, text, status):
    result = compared(lfkit, "-", input=text, status=status)
    assert result["rows"] == [] and result["refused"]


def test_a_missing_elpi_is_a_usage_error(lfkit, tmp_path):
    done = lfkit("compare", "--elpi", "-", input=VECTORS, env={"ELPI": str(tmp_path / "none")})
    assert done.returncode == 2 and "needs Elpi" in done.stderr


def test_an_elpi_that_says_nothing_confirms_nothing(lfkit, tmp_path):
    (tmp_path / "mute").write_text(f"#!{sys.executable}\n")
    (tmp_path / "mute").chmod(0o755)
    result = compared(lfkit, "--elpi", "-", input=VECTORS, env={"ELPI": str(tmp_path / "mute")}, status=3)
    assert result["agree"] == 0 and result["undecided"] == len(result["rows"])


def test_elpi_goes_on_after_an_error_or_a_loop(elpi_command):
    text = 'type checks int -> o. checks 1. checks 2 :- halt "stopped". checks 3 :- checks 3. checks 5.\n'
    rulings = list(ask_elpi(elpi_command, text, [1, 2, 3, 4, 5], seconds=1))
    assert [each.verdict for each in rulings] == ["accept", "undecided", "undecided", "reject", "accept"]
    assert "stopped" in rulings[1].note and "no answer in 1 s" in rulings[2].note


def test_a_program_that_is_not_simply_typed_proves_nothing(elpi_command):
    text = 'type checks int -> o. checks 1. checks "two".\n'
    for rulings in (ask_engine(text, [1]), ask_elpi(elpi_command, text, [1])):
        assert [(each.verdict, "does not load" in each.note) for each in rulings] == [("reject", True)]

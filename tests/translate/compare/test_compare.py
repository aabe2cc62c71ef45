"""`lfkit compare`: agreement, and that it notices when there is none."""

import json
import sys

import pytest
from support import engines

from translate.commands import compare
from translate.compare import comparison
from translate.encode.listing import Listing, Part
from translate.encode.program import Translation
from translate.engines.choice import find_engine
from translate.engines.engine import Limits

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
    done = lfkit("compare", "--table", "--mutants", 50, "-", input="a : type. b\u202ec : a.")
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


def rulings_of(key, clauses, numbers, seconds=60):
    if key != "lprolog":
        engines.command_of(key)
    engine = find_engine(key, Limits(seconds=seconds))
    program = Listing(engine.dialect, "", [Part("", "type checks int -> o.\n", clauses + "\n")])
    return list(engine.rulings(program, numbers))


@pytest.mark.parametrize(("key", "fault"), [("elpi", 'halt "stopped"'), ("teyjus", "halt")])
def test_an_engine_goes_on_after_an_error_or_a_loop(key, fault):
    loop = "type spin o. spin :- spin. checks 3 :- spin."
    rulings = rulings_of(key, f"checks 1. checks 2 :- {fault}. {loop} checks 5.", [1, 2, 3, 4, 5], seconds=2)
    assert [each.verdict for each in rulings] == ["accept", "undecided", "undecided", "reject", "accept"]
    assert "stopped" in rulings[1].note and "no answer in 2 s" in rulings[2].note


@pytest.mark.parametrize("key", ["lprolog", "elpi", "teyjus"])
def test_a_program_that_is_not_simply_typed_proves_nothing(key):
    [ruling] = rulings_of(key, 'checks 1. checks "two".', [1])
    assert ruling.verdict == "reject" and "does not load" in ruling.note


def test_only_the_verdict_is_printed_unless_the_table_is_asked_for(lfkit):
    short = lfkit("compare", "-", input=VECTORS).stdout
    assert short == "Level raw: 8 judgements.\n8 agree, 0 disagree, 0 undecided.\n"
    whole = lfkit("compare", "--table", "-", input=VECTORS).stdout
    assert whole.endswith(short) and whole.count("accept") == 16


def test_a_disagreement_is_printed_without_the_table(monkeypatch, capsys, tmp_path):
    break_translation(monkeypatch, "none", "(vec z)", "(vec (s z))")
    (tmp_path / "in.elf").write_text(VECTORS)
    assert compare.main(["--keep", str(tmp_path), str(tmp_path / "in.elf")]) == 1
    assert [line.split()[:2] for line in capsys.readouterr().out.splitlines() if "accept" in line] == [
        ["two", "body"]
    ]


def test_a_missing_teyjus_is_a_usage_error(lfkit, tmp_path):
    done = lfkit("compare", "--teyjus", "-", input=VECTORS, env={"TEYJUS": str(tmp_path)})
    assert done.returncode == 2 and "needs Teyjus" in done.stderr


@pytest.mark.parametrize("engine", ["elpi3", "teyjus"])
def test_the_newer_engines_agree(lfkit, awkward_path, level, engine):
    key = engine.removesuffix("3")
    env = {key.upper(): engines.command_of(engine)}
    result = compared(lfkit, "--level", level, f"--{key}", "--mutants", 400, awkward_path, env=env)
    check_agreement(result, ["lprolog", key], level)


SORTS = """
a : type.  b : type.  some-a : a.  some-b : b.  o : type.  bot : o.
pf : o -> type.  from-a : a -> pf bot.  over : (a -> b) -> pf bot.  about : a -> type.
lem : a -> pf bot = [x] from-a x.
higher : (a -> b) -> pf bot = [f] over f.
fact : about some-a.
"""


@pytest.mark.parametrize("level", ["typed", "compact"])
def test_mutants_change_families_at_every_level(lfkit, level, elpi_command):
    result = compared(lfkit, "--level", level, "--elpi", "--mutants", 100, "-", input=SORTS)
    assert result["disagree"] == result["undecided"] == 0
    refused = {
        (row["name"], row["judgement"], row.get("change"))
        for row in result["rows"]
        if row["elpi"] == "reject"
    }
    assert ("lem", "body", "statement: b for a") in refused
    assert ("fact", "classifier", "statement: some-b for some-a") in refused

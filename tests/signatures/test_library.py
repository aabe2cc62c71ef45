"""The standard library, and the developments that are written on it."""

import json
import re
import shutil
from pathlib import Path

import pytest

HERE = Path(__file__).with_name("library")


def certified(lfkit, path, **options):
    """The report, and the names of its theorems, which must all be certified."""
    result = lfkit("check", "--json", "--jobs", 1, path, **options)
    report = json.loads(result.stdout)
    assert (result.returncode, report["diagnostics"], report["without_total"]) == (0, [], [])
    assert {each["status"] for each in report["theorems"]} == {"certified"}
    return report, {each["name"] for each in report["theorems"]}


def test_every_theorem_of_every_file_is_certified(lfkit, checkout):
    report, names = certified(lfkit, HERE / "instances.elf")
    files = sorted((checkout / "signatures/std").iterdir())
    assert {Path(each["file"]).name for each in report["theorems"] + report["in_signatures"]} >= {
        each.name for each in files
    }
    made = re.findall(r"%struct (\S+) : ([A-Z0-9-]+)", (HERE / "instances.elf").read_text("utf-8"))
    instance = {signature: name for name, signature in made}
    declared = {name for each in files for name in re.findall(r"%sig (\S+)", each.read_text("utf-8"))}
    assert declared - instance.keys() == {"DECIDABLE"}  # which only requires theorems
    assert {"NatDec.decide", "BoolDec.decide"} <= names
    for each in report["in_signatures"]:
        signature, _, theorem = each["name"].partition(".")
        assert f"{instance[signature]}.{theorem}" in names


def test_three_lists_take_at_most_forty_lines(lfkit, tmp_path):
    shutil.copy(HERE / "three-lists.elf", tmp_path)  # far from the library
    assert len((tmp_path / "three-lists.elf").read_text("utf-8").splitlines()) <= 40
    _, names = certified(lfkit, "three-lists.elf", cwd=tmp_path)
    equalities = ["Nat", "Tps.Elem", "Tms.Elem", "Nats.Eq", "Tps.Eq", "Tms.Eq"]
    lemmas = ["nth-unique", "append-unique", "append-exists", "nth-append-left"]
    assert names >= {f"{owner}.{each}" for owner in equalities for each in ("sym", "trans", "void-eq")}
    assert names >= {f"{owner}.{each}" for owner in ("Nats", "Tps", "Tms") for each in lemmas}
    assert "under" in names


def test_the_calculus_with_references_is_safe(lfkit, checkout):
    assert {"preservation", "progress"} <= certified(lfkit, checkout / "signatures/references")[1]


def test_the_calculus_runs(lfkit, checkout):
    unit = "(tuple Tms.nil)"
    text = f"""%read "{(checkout / "signatures/references/language.elf").as_posix()}".
    %query 1 1 of Typing.empty (get (new {unit})) (prod Tps.nil).
    %query 0 1 of Typing.empty (get {unit}) T.
    %query 1 1 step Store.empty (new {unit}) (Store.entry z {unit} Store.empty) (loc z).
    """
    assert lfkit("check", "-", input=text).returncode == 0


def test_maps_and_sets_have_one_form(lfkit):
    text = """%read "std/map.elf".  %read "std/set.elf".
    %struct M : MAP = { elem := nat. }.  %struct S : SET.
    2 = s (s z).
    both : M.map -> S.set -> type.
    - : both M2 S2 <- M.update M.empty z z M1 <- M.update M1 2 2 M2 <- S.add S.empty z S1 <- S.add S1 2 S2.
    same : type.
    - : same <- both M2 S2
      <- M.update M.empty 2 z M3 <- M.update M3 (s z) z M4 <- M.update M4 z z M5 <- M.update M5 2 2 M6
      <- M.remove M6 (s z) M2
      <- S.add S.empty 2 S3 <- S.add S3 (s z) S4 <- S.add S4 z S5 <- S.remove S5 (s z) S2.
    %query 1 * same.
    """
    assert lfkit("check", "-", input=text).returncode == 0


@pytest.mark.parametrize(
    "path",
    [
        "signatures/references",
        *[f"tests/signatures/library/{each}.elf" for each in ("instances", "three-lists")],
    ],
)
def test_twelf_accepts_the_expansion(lfkit, twelf, checkout, path):
    expanded = lfkit("expand", checkout / path)
    verdict, output = twelf.check(expanded.stdout)
    assert (expanded.returncode, verdict) == (0, "accept"), output[-2000:]


def test_the_prover_takes_a_qualified_constructor_apart(lfkit):
    text = """%read "std/nat.elf".
    plus-two : Nat.eq M N -> Nat.eq (s (s M)) (s (s N)) -> type.
    %mode plus-two +Q -Q'.  %worlds () (plus-two _ _).  %total {} (plus-two _ _).
    """
    assert "proved: plus-two" in lfkit("prove", "--step-limit", 2000, "-", input=text).stderr


def test_a_name_that_the_library_captures_gives_one_error_that_says_so(lfkit):
    result = lfkit("check", "-", input='tm : type.  N : tm.\n%read "std/nat.elf".')
    assert result.stderr.count("error:") == 1 and "Put the %read before" in result.stderr

"""Translations as modules that a programmer accumulates."""

import difflib
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from support import engines

import lf
from translate import to_lprolog

HERE = Path(__file__).parent
MINIML = (HERE / "miniml.elf").read_text()


def code(program):
    return re.sub(r"(?m)^%.*\n", "", str(program))


def declared(program):
    return set(re.findall(r"(?m)^(?:kind|type) (\S+)", str(program)))


# It runs a program, and turns the number that comes out into a term of the logic.
CLIENT = r"""
type numeral ml_exp -> fol_i -> o.
numeral ml_z fol_z.
numeral (ml_s E) (fol_s T) :- numeral E T.
main :-
  ml_unfold_exp (ml_app ml_double (ml_s ml_z)) E, ml_of E ml_nat, ml_eval E V, numeral V T,
  T = fol_s (fol_s fol_z),
  pi h\ (fol_is_nd h (fol_all x\ fol_app x) => (
    fol_is_nd (fol_all_e (x\ fol_app x) h T) (fol_app T),
    not (fol_is_nd (fol_all_e (x\ fol_app x) h T) (fol_app fol_z)))).
"""


def test_two_libraries_run_in_one_program(sample, client_holds):
    ml = (sample("miniml.elf"), {"prefix": "ml_", "proofs": False, "level": "compact"})
    assert client_holds(CLIENT, ml=ml, fol=(sample("fol.elf"), {"prefix": "fol_", "level": "compact"}))


def test_a_found_proof_can_be_checked(sample, client_holds):
    signature, options = sample("names-differ.elf"), {"level": "typed", "rename": {"fst": "first"}}
    clauses = "main :- find_val (first z) P, P = val/fst z val/z, is_val P (first z), not (is_val P z)."
    assert client_holds(clauses, a=(signature, options), b=(signature, options | {"purpose": "search"}))


@pytest.mark.parametrize("dialect", ["terzo", "teyjus", "elpi"])
def test_a_constant_has_one_name_for_checking_and_search(awkward_path, sample, dialect, level):
    for signature in lf.load(awkward_path, only_types=True), sample("names-differ.elf"):
        check, search = (
            to_lprolog(signature, library=True, dialect=dialect, level=level, purpose=purpose).names
            for purpose in ("check", "search")
        )
        constants = [name for name in check if signature[name].definition is None]
        assert constants and all(check[name] == search[name] for name in constants)


def test_the_users_main_is_the_only_one(lfkit, elpi_command, tmp_path):
    shutil.copy(HERE / "own-main.elpi", tmp_path)
    flags = ["--library", "--for", "search", "--dialect", "elpi", "-o", tmp_path / "ns.elpi"]
    assert lfkit("translate", *flags, HERE / "names-differ.elf").returncode == 0
    assert not engines.holds("elpi", tmp_path / "own-main.elpi")


@pytest.mark.parametrize("options", [{}, {"purpose": "search"}, {"proofs": False}])
def test_a_prefix_starts_every_name_of_a_library(awkward_path, level, options, status):
    signature = lf.load(awkward_path, only_types=True)
    program = to_lprolog(signature, library=True, prefix="my/", level=level, dialect="teyjus", **options)
    assert [name for name in declared(program) if not name.startswith("my/")] == []
    assert not re.search(r"\b(main|checks|checking|usable)", code(program))
    assert status(program, "true") == "success"


@pytest.mark.parametrize("purpose", ["check", "search"])
def test_a_whole_program_may_have_a_prefix(awkward_path, purpose, status):
    program = to_lprolog(lf.load(awkward_path, only_types=True), prefix="p_", purpose=purpose)
    assert {name for name in declared(program) if not name.startswith("p_")} == {"main"}
    assert status(program, "main") == "success"


@pytest.mark.parametrize("name", ["-", "ev"])
@pytest.mark.parametrize("options", [{"dialect": "teyjus"}, {"dialect": "elpi", "purpose": "search"}])
@pytest.mark.parametrize("before", [": eval z z.", ": eval (lam", "\ntp :"])
def test_a_new_clause_changes_no_other_line(name, options, before):
    text = MINIML.replace("\n- :", f"\n{name} :")
    at = text.rindex("\n", 0, text.index(before))
    longer = f"{text[:at]}\n{name} : eval (fst z) z.{text[at:]}"
    old, new = (code(to_lprolog(lf.loads(each), library=True, **options)) for each in (text, longer))
    changes = [line for line in difflib.ndiff(old.splitlines(), new.splitlines()) if line[0] in "+-"]
    assert changes and all(line[0] == "+" for line in changes)


def test_a_name_can_be_chosen(lfkit, status):
    renamings = ["--rename", "==>=arrow", "--rename", "find_of=infer", "--rename=lam=<=>"]
    done = lfkit(
        "translate", "--library", "--for", "search", "--level", "typed", *renamings, "-", input=MINIML
    )
    assert status(done.stdout, r"infer (<=> x\ x) (nat arrow nat) _") == "success"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rename": {"z": "s"}}, "already has that name"),
        ({"rename": {"z": "hasltype"}}, "already has that name"),
        ({"rename": {"z": "Zero"}}, "does not allow"),
        ({"rename": {"z": "a. main"}}, "does not allow"),
        ({"rename": {"zero": "n"}}, "cannot rename `zero`"),
        ({"prefix": "Ml"}, "a prefix starts"),
        ({"families": ["evl"]}, "eval"),
        ({"families": ["z"]}, "a type family is needed"),
        ({"proofs": False, "purpose": "check"}, "only a program for search"),
        ({"level": "small"}, "raw, typed, compact"),
    ],
)
def test_a_wrong_option_is_named(sample, options, message):
    with pytest.raises(lf.UsageError, match=message):
        to_lprolog(sample("miniml.elf"), **options)


def test_names_may_be_swapped(sample):
    names = to_lprolog(sample("miniml.elf"), rename={"z": "nat", "nat": "z"}).names
    assert (names["z"], names["nat"]) == ("nat", "z")


def test_a_family_brings_only_what_it_needs(status):
    signature = lf.loads(f"""%use equality/rationals.
        {MINIML} cost : exp -> rational -> type.  - : cost z 1.
        %query 0 1 eval (fst z) V.  %query 1 1 of z T.  - : eval (fst z) z.  %query 1 1 eval (fst z) V.""")
    for purpose in "check", "search":
        program = to_lprolog(signature, families=["eval"], purpose=purpose)
        assert {"exp", "fix", "double", "eval"} <= program.names.keys()
        assert not {"tp", "of", "of/z", "cost"} & program.names.keys()
        assert status(program, "main") == "success"
    [warning] = program.warnings
    assert "do not need `of`" in warning and "query2" in declared(program)


def test_without_proofs_it_reads_as_in_a_textbook(sample):
    text = code(to_lprolog(sample("miniml.elf"), library=True, proofs=False, level="compact"))
    assert "type eval exp -> exp -> o.\n" in text and "of/lam" not in text and "type exp " not in text
    assert "\neval (app E1 E2) V :- eval E1 (lam F), eval E2 V2, eval (F V2) V.\n" in text
    assert "\nof (lam F) (T ==> U) :- pi x\\ (of x T => of (F x) U).\n" in text


def test_without_proofs_a_derivation_that_a_type_mentions_is_still_data(status, level):
    text = MINIML + "last : of E T -> type. - : last of/z. - : last (of/s D) <- last D."
    program = to_lprolog(lf.loads(text), proofs=False, level=level)
    derivation = "(of/s of/z)" if level == "compact" else "(of/s z of/z)"
    assert status(program, f"of (s z) T, last (s z) T {derivation}") == "success"


def test_operators_stay_operators(status):
    text = """n : type.  z : n.  ! : n -> n.  %postfix 700 !.  ~~ : n -> n.  %prefix 600 ~~.
        + : n -> n -> n.  %infix left 500 +.  <=> : n -> n -> type.  %infix none 1 <=>.
        - : ~~ X ! + z <=> X.  - : X + Y + z <=> Y <- X <=> Y."""
    program = to_lprolog(lf.loads(text), library=True, proofs=False, rename={"!": "fact", "+": "++"})
    assert status(program, "~~ z fact ++ z ++ z ++ z <=> X, X = z") == "success"
    assert status(program, "(~~ z) fact ++ z <=> z") == "failure"


def test_a_function_that_only_a_body_has_can_be_passed_on(client_holds):
    text = """i : type.  a : i.  g : i -> i.  get : (i -> i) -> type.  - : get [x] g (g x).
        use : (i -> i) -> i -> type.  - : use F (F a) <- get [x] F x.
        run : i -> type.  - : run Y <- get F <- use F Y."""
    library = (lf.loads(text), {"proofs": False, "level": "compact"})
    assert client_holds("main :- run Y, Y = g (g a).", lib=library)
    assert r"use (x@1\ F x@1) Y." in str(to_lprolog(library[0], dialect="teyjus", proofs=False))


@pytest.mark.parametrize("engine", ["elpi", "elpi3"])
@pytest.mark.parametrize("name", ["cons", "pr", "max", "some"])
def test_elpi_types_a_long_row_at_once(engine, name, tmp_path):
    text = (HERE / "named-cons.elf").read_text().replace("cons", name)
    if name not in ("cons", "pr"):
        text = text.replace(f"({name} bit", f"({name}").replace("b -> row -> row", "row -> row")
    (tmp_path / "p.elpi").write_text(str(to_lprolog(lf.loads(text), dialect="elpi")))
    command = [engines.command_of(engine), "-test", tmp_path / "p.elpi"]
    assert subprocess.run(command, input="", capture_output=True, timeout=60).returncode == 0


def test_a_name_of_elpis_that_does_not_nest_is_kept(sample):
    assert to_lprolog(sample("names-differ.elf"), dialect="elpi").names["fst"] == "fst"

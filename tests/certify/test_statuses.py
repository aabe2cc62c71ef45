"""What `lfkit check` says was proved."""

import json
from pathlib import Path

import pytest

DEVELOPMENT = Path(__file__).with_name("development.elf")

NUMBERS = """nat : type.  z : nat.  s : nat -> nat.
pred : nat -> nat -> type.  %mode pred +N -M.  pred/z : pred z z.  pred/s : pred (s N) N.
%worlds () (pred _ _).
"""
TOTAL = "%total {} (pred _ _).\n"
USER = """twice : nat -> nat -> type.  %mode twice +N -M.  - : twice N K <- pred N M <- pred M K.
%worlds () (twice _ _).  %total {} (twice _ _).
"""
COUNTER = """down : nat -> type.  %mode down +N.  - : down z.  - : down (s N) <- pred N M <- down M.
%worlds () (down _).  %total N (down N).
"""


@pytest.fixture
def check(lfkit):
    def run(text, *flags):
        result = lfkit("check", "--json", *flags, "-", input=text)
        report = json.loads(result.stdout)
        return result.returncode, {row["name"]: row["status"] for row in report["theorems"]}, report

    return run


def test_every_kind_of_proof_is_certified(lfkit):
    result = lfkit("check", "--certified", DEVELOPMENT)
    assert (result.returncode, result.stderr) == (0, "")
    assert result.stdout.splitlines()[1:] == [
        "18 theorems: 18 certified, 0 only checked, 0 resting on trust",
        "with %worlds but no %total: shade, twin, pred, again, body",
    ]


def test_a_row(check):
    _, _, report = check(NUMBERS + TOTAL)
    row = {"name": "pred", "file": "<stdin>", "line": 4, "status": "certified", "reason": ""}
    assert report["theorems"] == [row] and report["without_total"] == []


def test_a_theorem_is_no_better_than_a_trusted_lemma(check):
    code, statuses, report = check(NUMBERS + "%trustme " + TOTAL + USER, "--unsafe")
    assert (code, statuses) == (0, {"pred": "trusted", "twice": "trusted"})
    assert report["theorems"][1]["reason"] == "it rests on `%total pred`: it is under %trustme"


@pytest.mark.parametrize("flags", [[], ["--no-certify"]])
def test_a_theorem_is_no_better_than_a_failed_lemma(check, flags):
    code, statuses, _ = check(NUMBERS.replace("pred/z : pred z z.", "") + TOTAL + USER, *flags)
    assert (code, statuses) == (1, {"pred": "failed", "twice": "failed"})


def test_a_rejected_directive_has_a_row(check):
    code, statuses, report = check(NUMBERS + "%total X (pred _ _).\n" + USER)
    assert (code, statuses, report["without_total"]) == (1, {"pred": "failed", "twice": "failed"}, [])


@pytest.mark.parametrize("flags", [[], ["--no-certify"]])
def test_a_trusted_reduction_taints_what_may_use_it(check, flags):
    text = NUMBERS + TOTAL + "%trustme %reduces M <= N (pred N M).\n" + COUNTER
    assert check(text, "--unsafe", *flags)[1]["down"] == "trusted"


def test_a_trusted_reduction_that_no_certificate_uses_taints_nothing(check):
    text = NUMBERS + TOTAL + "%trustme %reduces M < N (pred N M).\n" + USER
    assert check(text, "--unsafe")[1] == {"pred": "certified", "twice": "certified"}


def test_a_lemma_is_told_from_a_later_one_of_its_name(check):
    text = NUMBERS + "%trustme " + TOTAL + USER.partition("\n")[0] + "\n"
    text += "pred : type.  %mode pred.  - : pred.  %worlds () (pred).  %total {} (pred).\n"
    assert check(text + USER.partition("\n")[2], "--unsafe")[1]["twice"] == "trusted"


@pytest.mark.parametrize("flags", [[], ["--no-certify"]])
def test_a_constant_after_a_thaw_undoes_the_theorems_about_its_family(check, flags):
    unrelated = "unit : type.  %mode unit.  - : unit.  %worlds () (unit).  %total {} (unit).\n"
    text = NUMBERS + TOTAL + unrelated + "%thaw nat.  omega : nat.\n" + USER
    code, statuses, report = check(text, "--unsafe", *flags)
    assert (code, statuses["pred"], statuses["twice"]) == (0, "trusted", "trusted")
    assert statuses["unit"] == ("checked" if flags else "certified")
    assert report["theorems"][0]["reason"] == "`omega` was later added to `nat`"


def test_new_worlds_after_a_thaw_are_not_those_of_the_certificate(check):
    text = NUMBERS + TOTAL + "%thaw pred.  %block n : block {n:nat}.  %worlds (n) (pred _ _).\n"
    statuses = check(text + USER.replace("%worlds ()", "%worlds (n)"), "--unsafe")[1]
    assert statuses == {"pred": "certified", "twice": "trusted"}


BOXES = """box : type.  put : integer -> box.
same : box -> type.  %mode same +B.  - : same B.  %worlds () (same _).  %total {} (same _).
"""


def test_only_what_depends_on_a_constraint_domain_is_outside_the_logic(check, lfkit):
    text = "%use equality/integers.\n" + BOXES + NUMBERS + TOTAL + USER
    code, statuses, report = check(text)
    assert (code, statuses) == (0, {"same": "checked", "pred": "certified", "twice": "certified"})
    assert report["theorems"][0]["reason"] == "it depends on `integer`, which is of a constraint domain"
    code, _, report = check(text, "--certified")
    assert (code, report["status"], report["diagnostics"][0]["code"]) == (3, "incomplete", "not-certified")
    assert "`same` is not certified: it depends" in lfkit("check", "--certified", "-", input=text).stderr


def test_a_constructor_that_hides_a_literal_is_not_overlooked(check):
    text = """%use equality/integers.  nat : type.  z : nat.  %abbrev zero : integer -> nat = [i] z.
        at : nat -> type.  here : at (zero 1).  void : type.
        no : at N -> void -> type.  %mode no +D -V.  %worlds () (no _ _).  %total {} (no _ _)."""
    assert check(text)[:2] == (1, {"no": "failed"})


THEOREMS = """nat : type.  z : nat.  s : nat -> nat.
eq : nat -> nat -> type.  refl : eq N N.
%theorem same : forall {N:nat} exists {D:eq N N} true.
%prove 3 N (same N _).
"""


def test_what_prove_finds_is_certified_and_counted(check):
    assert check(THEOREMS, "--certified")[:2] == (0, {"same": "certified"})
    assert check(THEOREMS.replace("%prove", "%establish"), "--certified")[:2] == (0, {"same": "certified"})
    assert check(THEOREMS, "--no-certify")[:2] == (0, {"same": "checked"})


def test_what_prove_found_is_not_certified_of_a_signature_that_has_grown(check):
    code, statuses, report = check(THEOREMS + "omega : nat.", "--certified")
    assert (code, statuses) == (3, {"same": "checked"})
    assert report["theorems"][0]["reason"] == "`omega` was later added to `nat`"


def test_a_later_proof_uses_only_what_was_proved(check):
    text = """void : type.  %theorem one : exists {V:void} true.  %theorem two : exists {V:void} true.
        three : void -> type.  %mode three -V.  %worlds () (three _).  %total {} (three _).
        %prove 3 {} (one _).  %prove 3 {} (two _)."""
    _, statuses, report = check(text)
    assert statuses == {"three": "failed", "one": "failed", "two": "failed"}
    assert [each["code"] for each in report["diagnostics"]] == ["missing-cases", "no-proof", "no-proof"]


@pytest.mark.parametrize("flags", [[], ["--no-certify"]])
def test_a_proof_from_an_assertion_rests_on_trust(check, flags):
    text = """void : type.  %theorem one : exists {V:void} true.  %theorem two : exists {V:void} true.
        %assert (one _).  %prove 3 {} (two _)."""
    assert check(text, "--unsafe", *flags)[:2] == (0, {"two": "trusted"})


def test_a_directive_that_fails_under_trustme_has_no_effect(check):
    text = """void : type.  nat : type.  z : nat.  s : nat -> nat.
        q : nat -> nat -> type.  q/0 : q z z.  q/1 : q (s z) z.  r : nat -> type.
        %worlds () (q _ _).  %unique q +X -1Y.  %trustme %unique (q -1X +Y) (r +X).
        absurd : q z N -> q (s z) N -> void -> type.  %mode absurd +D +E -V.
        %worlds () (absurd _ _ _).  %total {} (absurd _ _ _)."""
    assert check(text, "--unsafe")[:2] == (1, {"absurd": "failed"})


def test_the_mode_of_a_defined_family_is_not_that_of_the_theorem(check):
    view = "again : nat -> nat -> type = [n] [m] pred n m.  %mode again +N -M.\n"
    assert check(NUMBERS + TOTAL + view + USER)[:2] == (0, {"pred": "certified", "twice": "certified"})


def test_a_theorem_whose_worlds_are_in_error_is_not_certified(check):
    text = """a : type.  p : type.  %mode p.  - : p.  %worlds () (p).  %total {} (p).
        %block b : block {x:p}.  q : type.  %mode q.  - : q <- p.  %worlds (b) (q).  %total {} (q)."""
    assert check(text)[:2] == (1, {"p": "certified", "q": "failed"})


def test_the_cache_sees_what_a_trusted_constant_holds(lfkit, tmp_path):
    path, env = tmp_path / "a.elf", {"LFKIT_CACHE": str(tmp_path / "cache")}
    text = """void : type.  a : type.  c : type.  %freeze c.  @  %trustme k : a -> c.
        p : c -> void -> type.  %mode p +C -V.  %worlds () (p _ _).  %total {} (p _ _)."""
    for constant, code in [("", 0), ("ca : a.", 1)]:
        path.write_text(text.replace("@", constant))
        assert lfkit("check", "--unsafe", path, env=env).returncode == code


def test_a_variable_that_would_hold_an_instance_of_itself(check):
    text = """nat : type.  z : nat.  s : nat -> nat.  void : type.  eq : nat -> nat -> type.  refl : eq N N.
        no : ({x} eq (F x) (s (F z))) -> void -> type.  %mode no +D -V.
        %worlds () (no _ _).  %total {} (no _ _)."""
    assert check(text)[:2] == (0, {"no": "certified"})


def test_no_certify(check, lfkit):
    assert check(NUMBERS + TOTAL, "--no-certify")[:2] == (0, {"pred": "checked"})
    assert check(NUMBERS + TOTAL, "--only", "types")[:2] == (0, {})
    assert lfkit("check", "--certified", "--no-certify", "-").returncode == 2


def test_the_cache_keeps_statuses_and_follows_an_edit_to_a_lemma(lfkit, tmp_path):
    path = tmp_path / "a.elf"

    def statuses(text):
        path.write_text(text)
        result = lfkit("check", "--json", "--unsafe", path, env={"LFKIT_CACHE": str(tmp_path / "cache")})
        return [row["status"] for row in json.loads(result.stdout)["theorems"]]

    good = NUMBERS + TOTAL + USER
    assert statuses(good) == statuses(good) == statuses(good + "\n") == ["certified"] * 2
    assert statuses(good.replace("pred/z : pred z z.", "")) == ["failed"] * 2
    assert statuses(good.replace(TOTAL, "%trustme " + TOTAL)) == ["trusted"] * 2
    assert statuses(good + "%thaw nat.  omega : nat.") == ["trusted"] * 2
    assert statuses(good) == ["certified"] * 2


@pytest.mark.parametrize(
    ("block", "assumption"),
    [
        ("some {N} block {x:tm} {d:at x N}", "{x} {d:at x N}"),
        ("some {F:nat -> nat} {N} block {x:tm} {e:by F} {d:at x (F N)}", "{x} by ([n] z) -> {d:at x z}"),
    ],
)
def test_any_term_will_do_where_nothing_determines_one(check, block, assumption):
    text = f"""nat : type.  z : nat.  tm : type.  at : tm -> nat -> type.  by : (nat -> nat) -> type.
        %mode by *F.  seen : at X N -> type.  %mode seen *D.
        q : tm -> type.  %mode q +X.  - : q X.  %subord (by seen) (seen q).
        %block b : {block} {{k:seen d}}.  %worlds (b) (q _).  %total {{}} (q _).
        t : type.  %mode t.  - : t <- {assumption} seen d -> q x.
        %worlds () (t).  %total {{}} (t)."""
    code, statuses, report = check(text)
    assert (code, statuses) == (0, {"q": "certified", "t": "certified"}), report


def test_a_lemma_still_serves_after_hundreds_of_theorems(check):
    others = "".join(USER.replace("twice", f"twice{number}") for number in range(610))
    code, statuses, _ = check(NUMBERS + TOTAL + others, "--certified", "--jobs", "1")
    assert (code, len(statuses), set(statuses.values())) == (0, 611, {"certified"})

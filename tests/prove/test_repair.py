"""`prove --repair` and `--redo`: what is mended, what is redone, and what is never touched."""

import json
from difflib import ndiff
from pathlib import Path
from random import Random

import pytest
from bench_repair import lost_line
from support.developments import COLLATZ, LAMBDA, NAT, theorem
from support.rule_changes import KINDS, MORE_KINDS, Changer, Load

import lf
from lf.completing.request import Request, respond
from lf.loading.options import Options
from lf.loading.stack import on_large_stack
from lf.prove.budget import Budget
from lf.syntax.source import Source

FINDING = Path(__file__).with_name("changed-rule.elf")
STEPS = 20_000
PLUS_S = "plus/s : plus (s M) N (s P) <- plus M N P.\n"
OF_APP = "<- of F (arr T U) <- of A T."
SUCC = theorem(
    "succ",
    "plus M N P -> plus M (s N) (s P)",
    "+-",
    "A",
    "% zero\nsucc/z : succ plus/z plus/z.\n% more\n"
    "succ/s : succ (plus/s Dplus) (plus/s Dih)   % why\n\t<- succ Dplus Dih.\n",
)
PRES = theorem(
    "pres",
    "of E T -> step E E' -> of E' T",
    "++-",
    "B",
    """\
- : pres (of/app A (of/lam D)) step/beta (D _ A).
- : pres (of/app A F) (step/l S) (of/app A F') <- pres F S F'.
- : pres (of/lam D) (step/lam S) (of/lam D') <- {x} {d} pres (D x d) (S x) (D' x d).
""",
    "typed",
    "%block typed : some {T:tp} block {x:tm} {d:of x T}.\n",
)


def changed(text, *pairs):
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new, 1)
    return text


def repair(text, *names, steps=STEPS, **keywords):
    """With the lines that went, and those that came."""
    done = lf.loads(text).prove(*names, step_limit=steps, **{"repair": True, **keywords})
    lines = list(ndiff(text.splitlines(), done.texts["<text>"].splitlines()))
    if done.ok:
        after = lf.loads(done.texts["<text>"], certify=True)
        assert names or (not after.diagnostics and {each.status for each in after.theorems} == {"certified"})
    return done, *([each[2:] for each in lines if each[0] == sign] for sign in "-+")


def with_premise(judgement, premise):
    return changed(NAT + SUCC, (PLUS_S, f"{judgement}\n{PLUS_S[:-2]} <- {premise}.\n"))


def test_just_the_clauses_that_a_changed_rule_broke_are_redone(lfkit):
    result = lfkit("prove", "--repair", "-", input=FINDING.read_text(encoding="utf-8"))
    assert result.returncode == 0
    assert [each for each in result.stdout.splitlines()[2:] if each[0] in "+-"] == [
        "-- : preservation (of/fst (of/pair D1 D2)) (step/fstb V1 V2) D2.",
        "+- : preservation (of/fst (of/pair D1 D2)) (step/fstb V1) D2.",
        "-- : progress-fst D (ok/value (value/pair V1 V2)) (ok/step (step/fstb V1 V2)).",
        "+- : progress-fst D (ok/value (value/pair V1 V2)) (ok/step (step/fstb (value/pair V1 V2))).",
    ]
    assert result.stderr.splitlines()[1:] == [
        "<stdin>:123: mended, in progress-fst: `step/fstb` takes 1 argument, not 2",
        "proved: preservation",
        "proved: progress-fst",
    ]


def test_without_the_flag_it_is_suggested(lfkit):
    result = lfkit("prove", FINDING)
    assert (result.returncode, result.stdout) == (1, "") and result.stderr.endswith("try --repair\n")


def test_a_file_is_written_with_its_own_line_ends(lfkit, tmp_path):
    path, text = tmp_path / "a.elf", with_premise("t : type.  t/i : t.", "t")
    path.write_bytes(("% é\n" + text).replace("\n", "\r\n").encode("latin-1"))
    assert lfkit("prove", "--repair", "--write", path).returncode == 0
    expected = changed(text, ("(plus/s Dplus) (plus/s Dih)", "(plus/s _ Dplus) (plus/s t/i Dih)"))
    assert path.read_bytes() == ("% é\n" + expected).replace("\n", "\r\n").encode("latin-1")


def test_json_has_the_repairs_and_the_texts(lfkit, tmp_path):
    found = json.loads(lfkit("prove", "--repair", "--json", FINDING).stdout)
    assert found["status"] == "ok" and not lf.loads(found["texts"][str(FINDING)]).diagnostics
    assert [(each["deed"], each["name"], each["line"]) for each in found["repairs"]] == [
        ("mended", "preservation", 86),
        ("mended", "progress-fst", 123),
    ]
    assert [each["verdict"] for each in found["verdicts"]] == ["proved", "proved"]
    missing = lfkit("prove", "--json", tmp_path / "none.elf")
    assert (missing.returncode, json.loads(missing.stdout)["status"]) == (2, "error")


def test_a_new_premise_is_taken_from_the_input():
    _, _, came = repair(with_premise("even : nat -> type.", "even M"))
    assert came == ["succ/s : succ (plus/s D Dplus) (plus/s D Dih)   % why"]


def test_a_new_premise_gets_the_lemma_that_it_needs_once():
    judgement = "is : nat -> type.  is/z : is z.  is/s : is (s N) <- is N."
    clauses = "- : {0} z plus/z.\n- : {0} (s N) (plus/s D) <- {0} N D.\n"
    zeros = [theorem(each, "{N} plus N z N", "+-", "A", clauses.format(each)) for each in ("one", "two")]
    done, went, came = repair(
        changed(NAT, (PLUS_S, f"{judgement}\n{PLUS_S[:-2]} <- is M.\n")) + "".join(zeros)
    )
    assert done.ok and len(went) == 2 and sum(each.startswith("%total") for each in came) == 1


def test_a_new_premise_is_found_in_the_input_of_a_call():
    use = theorem(
        "twice",
        "plus M N P -> plus (s M) (s N) (s (s P))",
        "+-",
        "{}",
        "- : twice D E <- succ (plus/s D) E.\n",
    )
    done, _, came = repair(with_premise("is : nat -> type.  is/any : is N.  is/z : is z.", "is M") + use)
    assert done.ok and came[-1] == "- : twice D E <- succ (plus/s is/any D) E."


def test_a_clause_that_still_checks_but_covers_too_little_is_copied():
    done, went, came = repair(changed(LAMBDA, (OF_APP, "<- of A T <- of F (arr T U).")) + PRES)
    assert done.ok and "- : pres (of/app (of/lam D) A) step/beta (D _ A)." in came
    pair = "pair : type.  two : nat -> nat -> pair.  ok : nat -> type.  ok/n : ok N.\n"
    pair += "both : pair -> type.\n"
    first = theorem("first", "both (two M N) -> ok M", "+-", "{}", "first/i : first (both/i B A) A.\n")
    done, went, came = repair(NAT + pair + "both/i : both (two M N) <- ok N <- ok M.\n" + first)
    assert (went, came) == ([], ["first/i' : first (both/i A B) A."])
    assert "covers too little" in str(done.repairs[0])


def test_the_clauses_of_a_rule_that_is_gone_are_deleted_and_comments_stay():
    done, went, came = repair(changed(NAT + SUCC, (PLUS_S, "")))
    assert went == ["succ/s : succ (plus/s Dplus) (plus/s Dih)   % why", "\t<- succ Dplus Dih."] and not came
    assert str(done.repairs[0]) == "<text>:17: deleted, in succ: `plus/s` is gone"


@pytest.mark.parametrize("old", ["plus/s", "PlusS"])
def test_a_rule_that_is_renamed_keeps_its_clauses(old):
    _, _, came = repair(changed((NAT + SUCC).replace("plus/s", old), (f"{old} :", "add-one :")))
    assert came == ["succ/s : succ (add-one Dplus) (add-one Dih)   % why"]


def test_a_new_rule_gets_the_clause_of_its_like():
    _, went, came = repair(changed(NAT + SUCC, (PLUS_S, PLUS_S + PLUS_S.replace("/s", "/t"))))
    assert (went, came) == ([], ["succ/t : succ (plus/t Dplus) (plus/t Dih)   % why", "\t<- succ Dplus Dih."])


def test_a_new_rule_may_take_its_premises_in_another_order():
    rule = "of/app' : of (app F A) U <- of A T <- of F (arr T U).\nstep :"
    _, went, came = repair(changed(LAMBDA, ("step :", rule)) + PRES)
    assert not went and "- : pres (of/app' F A) (step/l S) (of/app' F' A) <- pres F S F'." in came


def test_an_output_that_has_a_new_case_gets_one_inversion_lemma():
    rules = "ok : nat -> type.  ok/z : ok z.  ok/s : ok (s N) <- ok N.  ok/t : ok (s N) <- ok N.\n"
    rules += "good : nat -> type.  good/i : good N <- ok (s N).\n"
    rules += theorem("get", "good N -> ok (s N)", "+-", "{}", "- : get (good/i D) D.\n")
    clause = "- : {} G Less <- get G (ok/s Less).\n"
    uses = [theorem(each, "good N -> ok N", "+-", "{}", clause.format(each)) for each in ("one", "two")]
    done, _, came = repair(NAT + rules + "".join(uses))
    assert done.ok and sum(each.startswith("%total") for each in came) == 1
    assert came[-1] == "- : two G Less <- get G D <- one-inversion D Less."


def test_a_clause_past_mending_is_redone_in_its_place_and_under_its_name():
    text = changed(NAT + SUCC, ("succ/z : succ plus/z plus/z.", "succ/z : succ (plus/z z z z) (s s)."))
    assert repair(text)[0].texts["<text>"] == NAT + SUCC


def test_a_clause_that_cannot_be_replaced_stays(lfkit):
    text = (
        NAT + COLLATZ + theorem("all", "{N} ends N", "+-", "A", "- : all (s N) (ends/next D) <- all N D.\n")
    )
    result = lfkit("prove", "--repair", "--step-limit", 2000, "-", input=text)
    assert result.returncode == 3 and "+- : all z ends/0." in result.stdout and "\n-- :" not in result.stdout
    assert "not repaired, in all" in result.stderr and "`ends/next` is not declared" in result.stderr


def test_a_theorem_that_has_become_false_is_called_so():
    done, went, _ = repair(changed(NAT + SUCC, (PLUS_S, PLUS_S + "plus/bad : plus (s z) z z.\n")))
    assert (done.verdicts, went) == ({"succ": "false"}, [])


@pytest.mark.parametrize(
    "slip",
    [
        ("plus (s M) N (s P) <-", "plus (s M) N (s P) P <-"),
        ("lt (s M) (s N) <- lt", "lt (suc M) (s N) <- lt"),
        ("plus M (s N) (s P) -> type", "plus M (s N) -> type"),
    ],
)
def test_rules_and_statements_are_never_rewritten(lfkit, slip):
    text = changed(NAT + "%mode lt +M +N.\n" + SUCC, slip)
    result = lfkit("prove", "--repair", "--step-limit", 500, "-", input=text)
    assert (result.returncode, result.stdout) == (1, "") and "left to you" in result.stderr


def test_a_rule_about_a_construct_that_is_gone_is_not_made_more_general():
    rules = "near : nat -> nat -> type.  %mode near +M -N.\nnear/p : near (s N) (pred N) <- near N _.\n"
    rules += "far : nat -> type.  %mode far +N.\nfar/i : far N <- near N (pred M).\n"
    done, went, came = repair(NAT + rules + SUCC)
    assert (done.ok, went, came) == (False, [], [])


def test_other_errors_do_not_stop_a_repair():
    done, went, _ = repair("oops : nut.\n" + with_premise("t : type.  t/i : t.", "t"))
    assert not done.ok and done.verdicts == {"succ": "proved"} and len(went) == 1


def test_definitions_blocks_and_what_rests_on_them_are_mended():
    more = "%abbrev one : plus (s z) z (s z) = plus/s plus/z.\n"
    more += "tag : plus M N P -> type.\n%block b : block {t:tag (plus/s (plus/z : plus z z z))}.\n"
    more += theorem("there", "plus (s z) z (s z)", "-", "{}", "- : there one.\n", "b")
    done, went, came = repair(with_premise("t : type.  t/i : t.", "t") + more)
    assert done.ok and len(went) == 3 and came[1].endswith("= plus/s t/i plus/z.")


def test_operators_and_uses_as_a_function_are_rearranged():
    text = (
        NAT + "le : nat -> nat -> type.  le/r : le N N.\n; : le B C -> le A B -> le A C.  %infix left 5 ;.\n"
    )
    text += "up : le N (s N).  t : type.  t/i : t.  lift : t -> le M N -> le (s M) (s N).\n"
    text += theorem("two", "{N} le N (s (s (s N)))", "+-", "{}", "- : two N ((up : le N _) ; up ; up).\n")
    text += theorem("fun", "{M} {N} (le M N -> le (s M) (s N))", "++-", "{}", "- : fun M N lift.\n")
    done, _, came = repair(text)
    assert done.ok and came == ["- : two N (up ; (up ; (up : le N _))).", "- : fun M N (lift t/i)."]


def test_more_broken_clauses_than_a_check_reports():
    clauses = "- : many plus/z plus/z.\n" + "- : many (plus/s D) (plus/s D).\n" * 110
    text = changed(NAT, (PLUS_S, f"t : type.  t/i : t.\n{PLUS_S[:-2]} <- t.\n"))
    done = lf.loads(text + theorem("many", "plus M N P -> plus M N P", "+-", "{}", clauses)).prove(
        repair=True
    )
    assert done.ok and len(done.repairs) == 110


def test_a_theorem_in_a_signature_and_one_about_its_instance():
    zero = theorem(
        "zero", "{N} plus N z N", "+-", "A", "- : zero z plus/z.\n- : zero (s N) (plus/s D) <- zero N D.\n"
    )
    text = f"%sig S = {{\n{with_premise('t : type.  t/i : t.', 't')}}}.\n"
    done, _, came = repair(text + "%struct I : S = {} %open nat z s plus plus/z plus/s.\n" + zero)
    assert done.ok and came[1] == "- : zero (s N) (plus/s I.t/i D) <- zero N D."


def test_naming_a_theorem_leaves_the_others_alone():
    done, went, _ = repair(FINDING.read_text(encoding="utf-8"), "progress-fst")
    assert len(went) == 1 and list(done.verdicts) == ["progress-fst"]


@pytest.mark.parametrize("kind", KINDS + MORE_KINDS)
def test_a_seeded_change_of_each_kind(checkout, kind):
    def run():
        path = checkout / "signatures/tutorial/safety.elf"
        load = Load([Source("safety.elf", path.read_text(encoding="utf-8"))])
        change = Changer(load).change(kind, Random(1))
        response = respond(change.load.sources, Options(), lambda: Budget(steps=STEPS), Request(repairs=True))
        assert response.is_settled and lost_line(change.load, response.result.after.sources) is None

    on_large_stack(run)


def test_a_proof_is_redone_in_place_in_spite_of_its_errors():
    text = changed(NAT + SUCC, ("succ plus/z plus/z", "succ plus/z nut"))
    done, _, _ = repair(text, repair=False, redo=["succ"])
    new = "% zero\nsucc/z : succ plus/z plus/z.\n% more\nsucc/s : succ (plus/s D1) (plus/s D2)\n"
    assert done.verdicts == {"succ": "proved"} and new in done.texts["<text>"]


def test_a_proof_in_a_signature_is_redone():
    done, _, came = repair(
        f"%sig S = {{\n{NAT}{SUCC}}}.\n%struct I : S = {{}}.\n", repair=False, redo=["succ"]
    )
    assert done.ok and came[0].startswith("succ/s : succ (plus/s D1) (plus/s D2)")


def test_a_definition_is_redone():
    _, _, came = repair(NAT + SUCC + "d : lt z (s z) = (lt/z : lt z _).\n", repair=False, redo=["d"])
    assert came == ["d : lt z (s z) = lt/z."]


def test_a_proof_that_is_not_found_again_is_kept():
    done, went, came = repair(LAMBDA + PRES, repair=False, redo=["pres"], steps=60)
    assert (done.ok, went, came) == (False, [], [])


@pytest.mark.parametrize(
    ("name", "more", "words"),
    [
        ("suc", "", "Did you mean `succ`"),
        ("same", theorem("same", "nat -> nat", "+-", "{}", "- : same N N.\n"), "define it"),
        ("two", "two : nat = s (s z).", "no type that says what it proves"),
        ("succ", "d : succ (plus/z : plus z z z) plus/z = succ/z.", "cannot be redone"),
    ],
)
def test_what_cannot_be_redone(lfkit, name, more, words):
    result = lfkit("prove", "--redo", name, "-", input=NAT + SUCC + more)
    assert (result.returncode, result.stdout) == (2, "") and words in result.stderr

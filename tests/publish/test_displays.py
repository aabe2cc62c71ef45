"""What the reader is told: formulas, figures, statements and statuses."""

import re

import pytest
from support.sites import display

import lf

TERMS = """
tp : type.  %name tp T.  o : tp.  arr : tp -> tp -> tp.
exp : type.  %name exp E x.  z : exp.  s : exp -> exp.
app : exp -> exp -> exp.  lam : tp -> (exp -> exp) -> exp.  let : exp -> (exp -> exp) -> exp.
+ : exp -> exp -> exp.  %infix left 5 +.  * : exp -> exp -> exp.  %infix left 6 *.
^ : exp -> exp -> exp.  %infix right 5 ^.
of : exp -> tp -> type.
"""
NAT = """
nat : type.  z : nat.  s : nat -> nat.
le : nat -> nat -> type.  le/z : le z N.  le/s : le (s M) (s N) <- le M N.
refl : {N} le N N -> type.  %mode refl +N -D.
- : refl z le/z.
"""
STEP = "- : refl (s N) (le/s D) <- refl N D.\n"
WORLDS = "%worlds () (refl _ _).\n"
TOTAL = "%total N (refl N _).\n"
USER = (
    "use : le z z -> type.  %mode use -D.  - : use D <- refl z D.  %worlds () (use _).  %total {} (use _).\n"
)


@pytest.mark.parametrize(
    ("notations", "term", "expected"),
    [
        ([], "app (s z) (lam o s)", "app (s z) (lam o ([x] s x))"),
        ([], "lam o F", "lam o F"),
        ([], "(z + z) * z + (z + s z)", "(z + z) * z + (z + s z)"),
        ([], "z ^ (z + z)", "z ^ (z + z)"),
        (["app A B = A B"], "app (app z z) (s z)", "(z z) (s z)"),
        (["(left 9) app A B = A B"], "app (app (s z) z) (app z z)", "(s z) z (z z)"),
        (["A + B = A \\oplus B"], "z + z + (z + z)", "z ⊕ z ⊕ (z ⊕ z)"),
        (["lam T ([x] E) = λx:T. E"], "lam o [y] lam o [y'] y + y'", "λy:o. λy′:o. y + y′"),
        (["lam _ ([x] E) = λx. E"], "(lam o F) + z", "(λx. F(x)) + z"),
        (
            ["let A ([x] B) = let x = A in B"],
            "let (let z [y] y) [y] s y",
            "let y = let y_1 = z in y_1 in s y",
        ),
        (["app A B = A^B"], "app (s z) (z + z)", "(s z)^z + z"),
        (["app A B = ⟨A, B⟩"], "s (app (z + z) z)", "s ⟨z + z, z⟩"),
        (["s A = succ A"], "s (s z) + z", "succ (succ z) + z"),
        (["s A = A"], "s (z + z) * z", "(z + z) * z"),
        (["app Γ a = Γ,a and \\alpha\\_"], "app z (s z)", "z,s z and α_"),
    ],
)
def test_a_term_is_set_with_the_brackets_that_it_needs(notations, term, expected):
    comments = "".join(f"%% @notation {each}\n" for each in notations)
    publication = lf.loads(f"{TERMS}{comments}r : of ({term}) o.\n%% @notation of E _ = «E»").doc()
    assert not publication.diagnostics
    assert re.findall("«(.*?)»", display(publication, "of"))[1] == expected


def test_a_notation_may_come_before_its_constant():
    publication = lf.loads("% @notation of E T = E : T\n" + TERMS).doc()
    assert not publication.diagnostics and "E : T" in display(publication, "of")


@pytest.mark.parametrize(
    ("notation", "complaint"),
    [
        ("", "needs a pattern"),
        ("of E T =", "needs a pattern"),
        ("= E", "needs a pattern"),
        ("off E T = E", "`off` is not a declared constant"),
        ("of E = E", "takes 2 explicit arguments, not 1"),
        ("of E E = E", "has `E` twice"),
        ("of E T = E", "`T` is not in the text"),
        ("of (s E) T = E T", "an argument must be a name"),
        ("of ([x] E) T = x E T", "does not bind `x`"),
        ("of E T = E \\input{T}", "`\\input` names no symbol"),
        ("of E T = E \\vdsh T", "`\\vdash`"),
        ("of E T = E_{T", "needs a word or a `{...}`"),
        ("of E T = E T^", "needs a word or a `{...}`"),
        ("of E T = E^^5c T", "needs a word or a `{...}`"),
        ("of E T = E \u202e T", "cannot be printed"),
        ("of E T = E T" + " a" * 200, "longer than 300"),
    ],
)
def test_a_faulty_notation_gets_a_warning_and_is_not_used(notation, complaint):
    publication = lf.loads(f"{TERMS}%% @notation {notation}\n").doc()
    [warning] = publication.diagnostics
    assert (warning.severity, warning.code, warning.line) == ("warning", "notation", 8)
    assert complaint in warning.message
    assert publication.status == "ok" and "of E T" in display(publication, "of")


def test_twelf_ignores_notations(twelf, checkout):
    both = [checkout / "signatures/tutorial" / name for name in ("safety.elf", "notation.elf")]
    assert twelf.check("".join(each.read_text(encoding="utf-8") for each in both))[0] == "accept"


def test_the_tutorial_reads_as_a_paper(tutorial):
    site = tutorial.doc()
    assert "if E_1 then E_2 else E_3λx:T. E(x)" in display(site, "exp")
    rules = display(site, "of")
    assert "of/ifE : boolE_1 : TE_2 : Tif E then E_1 else E_2 : T" in rules
    assert "of/lamx : T_1⋮for all xE(x) : T_2λx:T_1. E(x) : T_1 → T_2" in rules
    assert display(site, "safety") == (
        "Theorem safety certified For allE, E′ : exp; T : tpD :: E : TR :: E ↦^* E′ there isK :: E′ ok "
        "Worlds the empty context Rests on preserve, progress"
    )
    assert display(site, "preserve").endswith("Used by safety")
    assert "contexts made of typed blocks: x : exp, d :: x : T for some T : tp" in display(site, "unique")


def test_a_lemma_lists_the_axioms_under_its_lemmas(hol):
    site = hol.doc()
    assert set(site.statuses.values()) == {"proved"}
    assert "Rests on imp_e2 Axioms imp_i, imp_e, forall_i Used by" in display(site, "and_i")


def test_premises_keep_their_order_and_may_assume_rules():
    text = """a : type.  p : a -> type.  q : a -> type.
    back : p X <- p X <- q X.  forth : p X -> q X -> p X.
    deep : p X <- (({y} q y -> p y) -> q X)."""
    rules = display(lf.loads(text).doc(), "p")
    assert "backp Xq Xp X forthp Xq Xp X deepq yp yfor all y⋮q Xp X" in rules


def test_a_premise_that_is_named_is_drawn():
    text = NAT + "size : le M N -> nat -> type.  any : {K} {D:le M N} size D K."
    assert "anyD :: le M Nsize D K" in display(lf.loads(text).doc(), "size")


def test_a_total_function_has_both_its_rules_and_its_statement():
    text = NAT + "id : nat -> nat -> type.  %mode id +M -N.  - : id N N.  %worlds () (id _ _)."
    unclaimed = lf.loads(text + STEP + WORLDS + TOTAL).doc()
    assert "No totality is claimed for 1 judgement" in unclaimed.verdict
    shown = display(lf.loads(text + "%total {} (id _ _).").doc(), "id")
    assert "id 1id N N Theorem certified For allM : nat there isN : nat such thatid M N" in shown


def test_an_implicit_output_is_not_said_to_be_an_input():
    text = NAT + "up : le M N -> le M K -> type.  %mode up +D -E."
    assert "For allM, N : natD :: le M N there isK : natE :: le M K" in display(lf.loads(text).doc(), "up")


def test_two_families_of_one_name_are_told_apart():
    text = NAT + "le : nat -> nat -> type.  bad : le (s z) z -> type.  %mode bad -D."
    assert "D :: le^(2) (s z) z" in display(lf.loads(text).doc(), "bad")


@pytest.mark.parametrize(
    ("text", "statuses", "verdict"),
    [
        (STEP + WORLDS + TOTAL + USER, ["certified", "certified"], "each of its theorems"),
        (STEP, ["not proved"], "1 claim of this development is not proved"),
        (STEP + WORLDS, ["not proved"], "is not proved"),
        (WORLDS + TOTAL + USER, ["not proved", "not proved"], "does not check"),
        (STEP + TOTAL, ["not proved"], "does not check"),
        (STEP + WORLDS + "%total N (refl N).", ["not proved"], "does not check"),
        ("- : refl (s N) oops.\n" + WORLDS + TOTAL, ["not proved"], "does not check"),
        (WORLDS + "%trustme " + TOTAL + USER, ["rests on trust"] * 2, "2 claims"),
        (STEP + WORLDS + "%.\n" + TOTAL, ["not proved"], "is not proved"),
        ("%theorem t : forall {N} exists {D:le N z} true.", ["not proved"] * 2, "2 claims"),
        (
            "%theorem t : exists {D:le z z} true.  %assert (t _).",
            ["not proved", "rests on trust"],
            "2 claims",
        ),
        ("%theorem t : exists {D:le z z} true.  %prove 2 {} (t _).", ["not proved", "certified"], "1 claim"),
        ("a : le (s (s z)) (s z) = le/s _.", ["not proved"] * 2, "2 claims"),
        (
            "a : le (s (s z)) (s z) = le/s D.  b : le (s (s (s z))) (s (s z)) = le/s a.",
            ["not proved"] * 3,
            "3 ",
        ),
    ],
)
def test_nothing_unproved_is_presented_as_proved(text, statuses, verdict):
    signature = lf.loads(NAT + text, unsafe=True)
    site, paper = signature.doc(), signature.doc("latex")
    assert list(site.statuses.values()) == statuses and verdict in site.verdict
    assert all(site.verdict in page for name, page in site.files.items() if name.endswith(".html")) == (
        "certified" != statuses[0]
    )
    assert site.verdict in paper.files["document.tex"]
    for name, status in site.statuses.items():
        title = "Theorem" if status == "certified" else "Claim"
        assert display(site, name).startswith(f"{title} {name} {status}")
        assert f"\\lfheading{{{title}}}{{{name}}}" in paper.files["macros.tex"]


def test_a_hole_is_drawn_as_a_premise():
    site = lf.loads(NAT + "a : le (s (s z)) (s z) = le/s _.").doc()
    assert "le (s z) zle (s (s z)) (s z) Its proof has holes." in display(site, "a")


def test_a_macro_tells_of_errors_elsewhere():
    macros = lf.loads(NAT + STEP + WORLDS + TOTAL + "x : oops.").doc("latex").files["macros.tex"]
    assert "{certified, \\textbf{in a development that has errors}}" in macros


def test_a_proof_by_search_rests_on_the_lemmas_that_it_used():
    text = "%theorem t : forall {N} exists {D:le (s N) (s N)} true.  %prove 3 {} (t _ _)."
    assert display(lf.loads(NAT + STEP + WORLDS + TOTAL + text).doc(), "t").endswith("Rests on refl")


def test_a_term_of_exponential_length_is_cut_short():
    text = TERMS + "%% @notation s A = ⟨A, A, A⟩\nr : of " + "(s " * 40 + "z" + ")" * 40 + " o."
    assert "…" in display(lf.loads(text).doc(), "of")

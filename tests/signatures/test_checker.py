"""The paper's theorems in the hand-optimised checker, as they stand and corrupted."""

import shutil

import pytest
from support import engines

EXAMPLES = ["theorems", "terzo_theorems", "interpreter_theorems", "stored", "prover_examples"]

# A module, a theorem in it, and a well-typed change to the first such text after its name.
CORRUPTIONS = [
    ("theorems", "thm_simple", "congr intty i j", "congr intty j i"),
    ("theorems", "thm_simple", "imp eq intty j i", "imp eq intty i i"),
    ("theorems", "thm_symm", "symm intty j i q", "symm intty i j q"),
    ("theorems", "thm_symm", "p refl", "refl refl"),
    ("theorems", "thm_symma", "symm q", "symm (symm q)"),
    ("theorems", "thm_symmtrans", "(symm q1) q2", "(symm q2) q1"),
    ("theorems", "thm_compose", "poly2 f) x", "poly1 f) x"),
    ("theorems", "thm_compose", "symm q) poly2", "q) poly2"),
    ("theorems", "by_extract_goal", "(proves p said)", "(proves f said)"),
    ("theorems", "typing_lemma", "lemma_pf Typing Law", "lemma_pf Typing (f\\ t\\ lam x\\ x)"),
    ("theorems", "thm_def", "rest assoc def", "rest assoc refl"),
    ("theorems", "thm_def", "Typing Law assoc", "Typing (f\\ t\\ false) assoc"),
    ("theorems", "thm_altdef", "k Law refl", "k (f\\ t\\ false) refl"),
    ("theorems", "thm_newdef", "(symm beta)", "refl"),
    ("theorems", "thm_newdef", "hastype body t,", ""),
    ("theorems", "conjunction", "and_i p q))", "and_i q p))"),
    ("terzo_theorems", "symm_as_goal", "hastype a t, ", ""),
    ("terzo_theorems", "symm_abstracted", "p refl", "p p"),
    ("terzo_theorems", "thm_symm", "symm intty j i q", "symm intty i j q"),
    ("terzo_theorems", "thm_symm", "p refl", "refl refl"),
    ("interpreter_theorems", "thm_simple", "congr intty i j", "congr intty j i"),
    ("interpreter_theorems", "thm_symmtrans", "(symm q2) q1", "q2 q1"),
]


@pytest.mark.parametrize("module", EXAMPLES)
def test_the_examples_run_from_the_command_line(module, engine, lfkit, checkout, tmp_path):
    path = checkout / "signatures" / "lprolog" / f"{module}.mod"
    if engine == "ours":
        result = lfkit("run", path)
        assert (result.returncode, result.stdout.strip()) == (0, "yes")
    elif (engine, module) != ("teyjus", "terzo_theorems"):
        out = engines.file_for(engine, tmp_path)
        assert lfkit("bundle", path, "--dialect", engines.dialect_of(engine), "-o", out).returncode == 0
        assert engines.holds(engine, out)
    else:
        pytest.skip("Teyjus allows no implication inside a term")


@pytest.mark.parametrize("module", [each for each in EXAMPLES if each != "terzo_theorems"])
def test_teyjus_compiles_the_examples_as_they_stand(module, checkout, tmp_path):
    folder = tmp_path / "modules"
    shutil.copytree(checkout / "signatures" / "lprolog", folder, ignore=shutil.ignore_patterns("terzo*"))
    assert engines.holds("teyjus", folder / f"{module}.mod")


def test_a_definition_can_be_unfolded(holds):
    unfolded = (
        "def_pf form (n\\ hastype n form) false n\\ congr form n false (x\\ eq form false false) def refl"
    )
    assert holds("checker", f"check ({unfolded}) (eq form false false)")


@pytest.mark.parametrize(("module", "theorem", "old", "new"), CORRUPTIONS)
def test_a_theorem_holds_until_it_is_corrupted(module, theorem, old, new, holds, edit):
    assert holds(module, theorem)
    edit(f"{module}.mod", old, new, after=f"\n{theorem} :-")
    assert not holds(module, theorem)


PAIR = "(mkpair false (lam x\\ x))"
SECOND = "(form arrow form)"


@pytest.mark.parametrize("checker", ["checker", "terzo", "interpreter"])
def test_the_rules_for_pairs(checker, holds):
    first = f"(eq form (fst {SECOND} {PAIR}) false)"
    second = f"(eq {SECOND} (snd form {PAIR}) (lam x\\ x))"
    whole = "(forall (pair form intty) p\\ eq (pair form intty) (mkpair (fst intty p) (snd form p)) p)"
    assert holds(
        checker, f"check fstpair {first}, check sndpair {second}, check (forall_i p\\ surjpair) {whole}"
    )
    assert not holds(checker, f"check sndpair {first}; check fstpair {second}")


@pytest.mark.parametrize("checker", ["checker", "terzo"])
@pytest.mark.parametrize("code", ["true", "!", "not fail", "(hastype false form; fail)", "pi g\\ g"])
def test_a_proof_can_run_no_code_but_the_logic(checker, code, holds):
    trivial = "(eq form false false)"
    assert holds(checker, f"check (extractGoal (hastype false form) refl) {trivial}")
    assert not holds(
        checker,
        f"check (extractGoal ({code}) refl) {trivial}; "
        f"check (lemma_pf (n\\ (proves n {trivial}, ({code}))) refl n\\ n) {trivial}",
    )


def test_a_definition_is_not_seen_outside_its_proof(holds):
    defined = "def_pf form (d\\ hastype d form) false d\\"
    unfold = "imp_e (eq form d false) (imp_i p\\ refl) def"
    assert holds("checker", f"check ({defined} {unfold}) (eq form false false)")
    assert not holds(
        "checker",
        f"check (elam x\\ {defined} extractGoal (proves refl (eq form x d)) refl) (eq form false false)",
    )


@pytest.mark.parametrize(
    "formula",
    [
        "false",
        "forall form a\\ a",
        "forall form a\\ forall form b\\ (((a imp b) imp a) imp a)",  # Peirce's law is classical
        "forall form a\\ ((forall intty x\\ a) imp a)",  # intty may be empty
        "forall form a\\ ((a imp a) imp a)",
    ],
)
def test_the_prover_gives_up_on_what_has_no_proof(formula, holds):
    assert not holds("core, prover", f"prove ({formula}) P")


@pytest.mark.parametrize(
    "formula",
    [
        "(forall form a\\ a) imp false",
        "forall form a\\ ((forall (pair form (intty arrow intty)) x\\ a) imp a)",
        "forall form a\\ ((forall form c\\ (c imp a)) imp a imp a)",
        "forall (intty arrow form) p\\ ((forall intty x\\ forall intty y\\ app intty p y) imp "
        "(forall intty z\\ app intty p z))",
    ],
)
def test_the_checker_accepts_what_the_prover_finds(formula, holds):
    assert holds("core, prover", f"prove ({formula}) P, check P ({formula})")

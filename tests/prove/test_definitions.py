"""The search that fills the holes of definitions."""

from pathlib import Path

import pytest
from support.reproving import completed, results_of

import lf
from lf.loading.stack import on_large_stack
from lf.prove.budget import Budget
from lf.syntax.config import read_sources

LOGICS = sorted(Path(__file__).parent.glob("logics/*.elf"))
PRELUDE = """
i : type.  o : type.  no : o.  and : o -> o -> o.  all : (i -> o) -> o.  some : (i -> o) -> o.  c : i.
%infix right 10 and.
pf : o -> type.
and/i : pf A -> pf B -> pf (A and B).
and/l : pf (A and B) -> pf A.
and/r : pf (A and B) -> pf B.
all/e : pf (all P) -> {x} pf (P x).
some/i : {x} pf (P x) -> pf (some P).
"""


def complete(text, steps=20_000):
    return on_large_stack(lambda: completed(text, lambda _: Budget(steps=steps)))


def last_definition(text):
    """The text after the prelude with its holes filled, which the checker has nothing to say about."""
    filled, failed = complete(PRELUDE + text + "\n")
    assert not failed and lf.loads(filled).diagnostics == []
    return filled.removeprefix(PRELUDE).strip()


@pytest.fixture(scope="module", params=LOGICS, ids=lambda path: path.stem)
def logic(request):
    return complete(request.param.read_text(encoding="utf-8"), 40_000)


def test_other_logics(logic):
    text, failed = logic
    assert failed == [] and lf.loads(text).diagnostics == []
    assert max(len(line) for line in text.splitlines()) <= 110


def test_twelf_accepts_the_proofs(logic, twelf):
    assert twelf.check(logic[0])[0] == "accept"


def test_most_of_the_library_is_proved_again(checkout):
    def reproved():
        results = results_of(read_sources([str(checkout / "signatures/hol/sources.cfg")]))
        return {result.name: result.reproved(Budget(steps=2500)) for result in results}

    proofs = on_large_stack(reproved)
    assert len(proofs) == 113 and sum(map(bool, proofs.values())) >= 90
    assert proofs["subset_trans"].endswith("= [h] [h1] subset_i [x] [h2] subset_e h1 (subset_e h h2).")
    assert proofs["symm"].endswith("= [h] congr ([x] eq Y x) h refl.")


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("[p] and/i _ _", "[p] and/i (and/r p) (and/l p)"),
        ("[p] and/i (and/r p) Missing", "[p] and/i (and/r p) (and/l p)"),
        ("[p] and/i (_ : pf B) (_)", "[p] and/i ((and/r p) : pf B) (and/l p)"),
        ("[p] and/i (and/r _) (and/l p)", "[p] and/i (and/r p) (and/l p)"),
        ("_", "[h] and/i (and/r h) (and/l h)"),
    ],
)
def test_only_the_holes_change(before, after):
    head = "swap : pf (A and B) -> pf (B and A) = "
    assert last_definition(f"{head}{before}. % a hole: _ ") == f"{head}{after}. % a hole: _"


def test_a_witness_is_written_with_its_proof():
    text = last_definition("t : pf (P c) -> pf (some P) = [p] some/i _ _.")
    assert text.endswith("= [p] some/i c p.")


def test_a_witness_that_does_not_matter_is_still_written():
    assert last_definition("t : pf (all [x] A) -> pf A = _.").endswith("= [h] all/e h c.")


def test_a_proof_that_is_not_strict_becomes_an_abbreviation():
    assert (
        last_definition("k : pf A -> pf B -> pf A = _.") == "%abbrev k : pf A -> pf B -> pf A = [h] [h1] h."
    )


def test_a_term_that_reconstruction_cannot_infer_is_ascribed():
    text = """tp : type.  unit : tp.  tm : tp -> type.  any : tm T.  o : type.  pf : o -> type.  a : o.
drop : {x:tm T} pf a.
t : pf a = _.
"""
    assert complete(text)[0].endswith("t : pf a = drop (any : tm unit).\n")


def test_an_annotation_is_kept_if_only_twelf_needs_it(checkout):
    def reproved():
        results = results_of(read_sources([str(checkout / "signatures/hol/sources.cfg")]))
        return next(each for each in results if each.name == "star_induction").reproved(Budget(steps=100_000))

    assert ":" in on_large_stack(reproved).partition("= ")[2]


def test_rules_that_are_operators():
    rules = "; : pf A -> pf B -> pf (all [x] A and B).  %infix right 5 ;.\n"
    text = last_definition(rules + "t : pf (A and B) -> pf (all [x] B and A) = _.")
    assert text.endswith("= [h] (and/r h) ; (and/l h).")


def test_equations_that_a_hole_leaves_open_are_solved_with_it():
    assert last_definition("t : pf (all P) -> pf (P c) = [h] all/e _ c.").endswith("[h] all/e h c.")


def test_a_hidden_hypothesis_is_not_used():
    text = last_definition("t : pf A -> pf B -> pf (A and B) -> pf A = [x] [x] [y] _.")
    assert text.endswith("[x] [x] [y] and/l y.")


def test_a_hidden_lemma_is_not_used():
    assert complete(PRELUDE + "fact : pf no.  fact : o.\nt : pf no = _.\n")[1] == ["t"]


def test_no_proof_makes_the_statement_more_special():
    """`refl` proves the statement only if its omitted argument is taken to be `a`."""
    text = "o : type.  a : o.  b : o.  is : o -> o -> type.  refl : is X X.\nt : is a _ = _.\n"
    assert complete(text)[1] == ["t"]


@pytest.mark.parametrize("claim", ["pf no", "pf A -> pf (A and B)", "pf (some P) -> pf (all P)"])
def test_what_is_false_is_not_proved(claim):
    assert complete(PRELUDE + f"t : {claim} = _.\n", 3000)[1] == ["t"]


def test_a_search_can_be_cancelled():
    text = (
        LOGICS[0].with_stem("classical").read_text(encoding="utf-8").partition("\ndistribute")[0]
        + "\nwrong : |- A = _.\n"
    )
    looks = []
    budget = Budget(is_cancelled=lambda: looks.append(1) or len(looks) > 20)
    assert on_large_stack(lambda: completed(text, lambda _: budget))[1] == ["wrong"]
    assert len(looks) == 21


def test_thousands_of_other_lemmas_do_not_hide_the_proof():
    lemmas = "".join(
        f"a{n} : o.  b{n} : o.  l{n} : pf (A and a{n}) -> pf (b{n} and A).\n" for n in range(1500)
    )
    text, _ = complete(PRELUDE + lemmas + "t : pf a7 -> pf no -> pf (b7 and no) = _.\n", 30_000)
    assert text.endswith("= [h] [h1] l7 (and/i h1 h).\n")


def test_free_rules_that_never_end_do_not_hang():
    text = (
        "o : type.  p : o -> type.  a : o.  f : o -> o.  q : o -> type.\nup : p (f X) -> p X.\nt : p a = _.\n"
    )
    assert on_large_stack(lambda: completed(text, lambda _: Budget()))[1] == ["t"]

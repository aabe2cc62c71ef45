"""Stored lemmas: check_lem, and packing a proof with what it cites."""

import pytest

TRUTH = "(eq form false false)"

# What each packed proof starts with, counted.
COUNT = """
    type entries pf -> int -> o.
    entries (lemma_pf I L R) N :- !, (pi n\\ entries (R n) M), N is M + 1.
    entries (def_pf T I B R) N :- !, (pi n\\ entries (R n) M), N is M + 1.
    entries P 0.
"""


def lemma(name, formula, proof):
    return f"type {name} pf. def_lemma {name} (n\\ proves n {formula}) ({proof}).\n"


@pytest.mark.parametrize(
    ("proof", "entries"),
    [("refl", 0), ("symm (symm refl)", 1), ("trans false (symm refl) refl", 2), ("first_assoc", 2)],
)
def test_a_packed_proof_has_what_it_needs_once_and_nothing_else(proof, entries, holds):
    assert holds("stored", f"pack ({proof}) P, entries P N, N = {entries}", COUNT)


def test_the_checker_knows_no_stored_name(holds):
    assert holds("stored", f"pack (symm refl) P, check P {TRUTH}")
    assert not holds("stored", f"check (symm refl) {TRUTH}")


def test_entries_may_come_in_any_order(holds):
    assert holds(
        "library", "check_lem a", lemma("a", TRUTH, "b") + lemma("b", TRUTH, "c") + lemma("c", TRUTH, "refl")
    )


def test_a_lemma_is_only_as_good_as_what_it_cites(holds):
    library = (
        lemma("wrong", "false", "refl") + lemma("user", "false", "wrong") + lemma("apart", TRUTH, "refl")
    )
    assert holds("library", "check_lem apart", library)
    assert not holds("library", "check_lem wrong; check_lem user", library)


def test_a_corrupted_stored_lemma_is_refused(holds, edit):
    edit("stored.mod", "p refl", "refl refl")
    assert holds("stored", "check_lem first_assoc")
    assert not holds("stored", "check_lem symm; check_lem trans; packed_symmtrans P")


def test_lemmas_inside_a_stored_proof_are_packed_too(holds):
    nested = f"lemma_pf (m\\ proves m {TRUTH}) a m\\ def_pf form (d\\ hastype d form) false d\\ m"
    assert holds("library", "check_lem b", lemma("a", TRUTH, "refl") + lemma("b", TRUTH, nested))

"""`lfkit print`: what it writes, and that this loads again."""

import json
import os

import pytest

NAT = "nat : type. z : nat. s : nat -> nat. le : nat -> nat -> type. le/z : le z N.\n"


def constants(lfkit, text):
    result = lfkit("check", "--json", "--only", "types", "-", input=text)
    assert result.returncode == 0, result.stdout
    return [(each["name"], each["implicit"]) for each in json.loads(result.stdout)["constants"]]


def printed(lfkit, text, *flags):
    result = lfkit("print", *flags, "-", input=text)
    assert result.returncode == 0, result.stderr
    return result.stdout


def test_implicit_arguments_are_left_out_unless_asked_for(lfkit):
    text = NAT + "%infix none 5 le. first : z le s z = le/z."
    assert printed(lfkit, text).splitlines()[-2:] == ["le/z : z le N.", "first : z le s z = le/z."]
    assert printed(lfkit, text, "--explicit").splitlines()[-2:] == [
        "le/z : {N:nat} z le N.",
        "first : z le s z = le/z (s z).",
    ]


SAME_CONSTANTS = {
    "harmless shadowing": NAT + "nat : type. z : nat. - : nat. - : nat.",
    "theorem": NAT
    + "%theorem t : forall* {N:nat} forall {D:le z N} exists {E:le N N} true. c : t le/z le/z.",
    "order of forall*": NAT
    + "%theorem t : forall* {M:nat} {N:nat} forall {D:le N M} exists {E:le M M} true.",
    "solve": NAT + "%define n = N %solve d : le N z. c : le n z = d.",
    "domain": "%use % numbers\n equality/integers. v : integer -> type. c : v (X + 1) -> v (2 * X).",
    "clause": NAT + "%clause c : le z (s N) = le/z.",
    "needs an ascription": NAT + "ok : le M N -> type. c : ok (D : le z z).",
    "argument of a free variable": NAT + "c : le z (F (X : nat)).",
    "bound name of a constant": NAT + "one = s z. %abbrev k = [y:nat] [z:nat] y. c : {z:nat} le z (k one z).",
    "hole of higher order": NAT + "h : ((nat -> nat) -> nat) -> nat. c = h _.",
    "name preference": NAT + "%name nat M m. c : le _ _.",
}


@pytest.mark.parametrize("kind", SAME_CONSTANTS)
def test_both_outputs_declare_the_same_constants(lfkit, kind):
    text = SAME_CONSTANTS[kind]
    original = constants(lfkit, text)
    assert constants(lfkit, printed(lfkit, text)) == original
    explicit = constants(lfkit, printed(lfkit, text, "--explicit"))
    assert [name for name, _ in explicit] == [name for name, _ in original]


def test_a_hidden_constant_is_renamed_only_where_it_must_be_named(lfkit):
    text = NAT + "ok : le M N -> type. at : le z z. z : nat. c : ok at."
    assert "#" not in printed(lfkit, text)
    explicit = printed(lfkit, text, "--explicit")
    assert explicit.splitlines()[-1] == "c : ok z#1 z#1 at."
    assert [name for name, _ in constants(lfkit, explicit)].count("z#1") == 1


@pytest.mark.parametrize("name", ["integer", "1", "+"])
def test_what_hides_a_constant_of_a_domain_is_renamed(lfkit, name):
    text = f"%use equality/integers. v : integer -> type. a : v (X + 1). {name} : type. %abbrev b = a."
    assert (f"{name}#1", 0) in constants(lfkit, printed(lfkit, text, "--explicit"))


def test_arguments_that_cannot_be_reconstructed_become_explicit(lfkit):
    text = (
        "i : type. v : i -> type. e : i -> i -> type. refl : e X X. symm : e X Y -> e Y X.\n"
        "guess : e X Y -> v (F X) -> v (F Y). %abbrev b = symm (P (guess (([x:i] refl) _) _))."
    )
    again = constants(lfkit, printed(lfkit, text + " any : v N. %abbrev c : {x} e x x -> v x = [x] [p] any."))
    assert {("guess", 0), ("any", 1)} <= set(again)


def test_printing_is_idempotent(lfkit, checkout):
    once = lfkit("print", checkout / "signatures/hol/sources.cfg").stdout
    assert len(once.splitlines()) > 100
    assert printed(lfkit, once) == once


def test_nothing_is_printed_for_a_rejected_signature(lfkit):
    result = lfkit("print", "-", input=NAT + "c : le z.")
    assert (result.returncode, result.stdout) == (1, "")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk_is_a_clear_error(lfkit):
    result = lfkit("print", "-", input=NAT, preexec_fn=lambda: os.dup2(os.open("/dev/full", os.O_WRONLY), 1))
    assert result.returncode == 2 and "cannot write" in result.stderr


def test_an_ascription_stays_where_twelf_needs_it(lfkit):
    text = """
        place : type.  ty : type.  val : type.  any : type.  pick : any -> val.
        has : val -> ty -> place -> type.  all : any -> (place -> ty) -> type.
        inst : all U T -> has (pick U) (T P) P.
        inner : ({x} has x A Q -> all (U x) T) -> ({x} has x A Q -> all (U' x) T) -> type.
        outer : ({x} has x A Q -> has (V x) B P) -> ({x} has x A Q -> has (V' x) B P) -> type.
        - : outer ([x] [d:has x A Q] inst (D x d : all _ T)) ([x] [d] inst (E x d)) <- inner D E."""
    assert "(D x x1 : all " in printed(lfkit, text).splitlines()[-1]

"""What translated programs accept and refuse."""

import re

import pytest

from lf.syntax.source import SourceError
from translate.encode.program import Translation
from translate.lprolog.program import Program

VECTORS = """
nat : type.  z : nat.  s : nat -> nat.
vec : nat -> type.  none : vec z.  cons : vec N -> vec (s N).
"""


def holds(text, query="main"):
    program = Program()
    program.load_text(text)
    status = program.ask(query).status
    assert status in ("success", "failure")
    return status == "success"


def edited(text, old, new):
    assert text.count(old) == 1
    return text.replace(old, new)


@pytest.mark.parametrize("dialect", ["terzo", "teyjus", "elpi"])
def test_main_holds_on_our_engine(translated, awkward_path, level, dialect):
    assert holds(translated(awkward_path.read_text(encoding="utf-8"), level, dialect))


def test_main_holds_on_elpi(translated, awkward_path, level, holds_on_elpi):
    assert holds_on_elpi(translated(awkward_path.read_text(encoding="utf-8"), level, "elpi"))


def test_an_empty_signature_checks(translated, level):
    assert holds(translated("", level))


def test_main_fails_on_a_wrong_body(translated, level, holds_on_elpi):
    text = translated(VECTORS + "one : vec (s z) = cons none. last : nat.", level, "elpi")
    wrong = edited(text, "(cons' none)" if level == "compact" else "(cons' z none)", "none")
    assert holds(text) and not holds(wrong)
    assert holds_on_elpi(text) and not holds_on_elpi(wrong)


def test_main_fails_on_a_wrong_declaration(translated):
    text = translated(VECTORS + "two : vec (s (s z)).")
    assert not holds(edited(text, "ltype (vec (s (s z)))", "ltype (vec (s none))"))


@pytest.mark.parametrize("cited", ["first", "second"])
def test_a_lemma_cannot_cite_itself_or_a_later_one(translated, level, cited):
    text = translated(VECTORS + "given : vec z. first : vec z = given. second : vec z = first.", level)
    assert not holds(re.sub(r"(=> \(\w+) given", rf"\1 {cited}", text))


def test_a_lemma_is_a_clause_for_any_query(translated):
    text = translated(VECTORS + "one : vec (s z) = cons none.")
    assert holds(text, "well_typed (cons (s z) one) (vec (s (s z)))")
    assert not holds(text, "well_typed one (vec z)")


def test_only_what_a_type_can_mention_is_unfolded(unfolded):
    signature = unfolded(
        VECTORS
        + """
        one : nat = s z.  lemma : vec one = cons none.  short : type = vec one.
        bit : type.  on : bit.  flag : bit = on.  hidden : ((bit -> nat) -> nat) -> nat.
        """
    )
    assert [entry.symbol.name for entry in signature.entries if entry.is_unfolded] == ["one", "short", "flag"]
    assert [entry.symbol.name for entry in signature.entries if entry.is_lemma] == ["lemma"]


def test_a_family_is_simple_only_if_nothing_in_it_needs_a_check(unfolded):
    signature = unfolded(
        VECTORS
        + """
        holder : type.  hold : vec N -> holder.  outer : type.  wrap : holder -> outer.
        assumed : type.  user : type.  use : ((vec z -> assumed) -> user) -> user.
        lemmas : type.  plain : lemmas.  %abbrev ignoring : vec z -> lemmas = [v] plain.
        tree : type.  node : (nat -> tree) -> tree.
        """
    )
    assert {family.name for family in signature.families.simple} == {"nat", "tree"}


@pytest.mark.parametrize(
    ("declaration", "clause"),
    [
        ("c : {v:vec N} p N v.", "is_p c N V."),
        # The only occurrence of N is an argument that `cons` drops.
        ("c : {v:vec N} q (cons v) -> r.", "is_r (c N V M1) :- is_vec V N, is_q M1 (s N) (cons V)."),
        (
            "c : {f:vec z -> vec z} p z (f none).",
            "is_p (c F) z (F none) :- pi x\\ (is_vec x z => is_vec (F x) z).",
        ),
        ("c : {f:vec z -> vec z} b ([x] [y] f y).", "is_b c (x\\ y\\ F y)."),
        ("c : {f:vec z -> vec z -> vec z} b ([x] [y] f y x).", "is_b c (x\\ y\\ F y x)."),
        ("c : {f:nat -> nat -> nat} n ([x] f x x).", "is_n (c F) (x\\ F x x)."),
        ("c : {f:nat -> nat} {m:nat} n ([x] f m).", "is_n (c F M) (x\\ F M)."),
        # It needs no check, but must be known before it is applied.
        (
            "c : {f:vec z -> vec z} b ([x] [y] f (f x)) -> two (f none) f.",
            "is_two (c F M1) (F none) F :- is_b",
        ),
    ],
)
def test_compact_drops_only_on_a_strict_occurrence(translated, declaration, clause):
    families = """
        p : {n:nat} vec n -> type.  q : vec N -> type.  r : type.  n : (nat -> nat) -> type.
        b : (vec z -> vec z -> vec z) -> type.  two : vec z -> (vec z -> vec z) -> type.
    """
    assert clause in " ".join(translated(VECTORS + families + declaration, "compact").split())


def test_compact_keeps_an_argument_whose_only_occurrence_is_erased(translated):
    text = translated(
        VECTORS + "any : type. one : vec (s z) -> type. pad : {n} vec n -> vec (s z). c : one (pad N V).",
        "compact",
    )
    assert "is_one c (pad N V)." in text
    text = translated(
        VECTORS + "of : {n} vec n -> type. c : {f:nat -> nat} {v} of (s (f z)) (cons v).", "compact"
    )
    assert "is_of (c F) (s (F z)) (cons V)." in text


def test_compact_refuses_the_proof_that_needs_congr_to_check_its_predicate(translated, core_text):
    """Without that check, an equation at one type gives the same equation at another."""
    ints, forms = (f"({each} arrow ({each} arrow {each}))" for each in ("intty", "form"))
    first, second = (f"(lam x\\ lam y\\ {each})" for each in "xy")

    def query(other):
        proof = f"imp_i q\\ congr {ints} {first} {second} (z\\ eq {other} z {second}) q refl"
        return f"well_typed_pf ({proof}) ((eq {ints} {first} {second}) imp (eq {other} {first} {second}))"

    text = translated(core_text, "compact")
    assert holds(text, query(ints)) and not holds(text, query(forms))
    assert holds(edited(text, "  (pi x\\ (is_tm x T => is_tm (H x) form)),\n", ""), query(forms))


SORTS = """
void : type.  unit : type.  u : unit.  other : type.  v : other.  o : type.  bot : o.
pf : o -> type.  absurd : void -> pf bot.  given : other -> pf bot.  over : (other -> unit) -> pf bot.
"""


@pytest.mark.parametrize(
    ("definition", "wrong"),
    [
        ("void -> pf bot = [x] absurd x", "unit -> pf bot"),
        ("other -> pf bot = [x] given x", "unit -> pf bot"),
        ("(other -> unit) -> pf bot = [f] over f", "(unit -> unit) -> pf bot"),
        ("(other -> pf bot) -> pf bot = [f] f v", "(unit -> pf bot) -> pf bot"),
        (
            "((other -> pf bot) -> pf bot) -> pf bot = [g] g [x] given x",
            "((unit -> pf bot) -> pf bot) -> pf bot",
        ),
    ],
)
def test_a_binder_must_have_the_right_family(unfolded, level, definition, wrong):
    signature = unfolded(f"{SORTS} %abbrev lem : {definition}. wrong : {wrong}.")
    *_, lemma, claim = signature.entries
    translation = Translation(signature, level, "terzo")
    text = translation.module("test")
    assert holds(text + translation.judgement(99, lemma, lemma.classifier, lemma.body), "checks 99")
    try:
        assert not holds(text + translation.judgement(99, lemma, claim.classifier, lemma.body), "checks 99")
    except SourceError as error:
        assert error.code == "lp-type"


@pytest.mark.parametrize(
    ("family", "is_inhabited"),
    [
        ("", False),
        ("again : e -> e.", False),
        ("some : e.", True),
        ("lam : (e -> e) -> e.", True),
        ("f : type. from-f : f -> e. from-e : e -> f.", False),
        ("f : type. from-f : f -> e. late : f.", True),
        ("f : type = e -> e. hidden : f.", False),
    ],
)
def test_no_proof_is_found_through_an_empty_family(translated, level, family, is_inhabited):
    text = translated(f"e : type. {family} o : type. bot : o. pf : o -> type. absurd : e -> pf bot.", level)
    program = Program()
    program.load_text(text)
    status = program.ask("hasltype D (pf bot)" if level == "raw" else "is_pf D bot", 2000).status
    assert (status == "success") == is_inhabited


def test_a_lemma_of_a_simple_family_cannot_cite_itself(translated, level):
    text = translated("a : type. given : a. first : a = given.", level)
    assert holds(text) and not holds(re.sub(r"(=> \(\w+) given", r"\1 first", text))

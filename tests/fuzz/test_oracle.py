"""No claim that lfkit accepts is refuted, and the oracle refutes what it should."""

import re
from random import Random

import pytest
from fuzz_claims import corpus
from oracle.accepting import is_accepted
from oracle.campaign import Tally, accepted_equations, false_claims, findings, refuted_claims, shrunk
from oracle.meaning import Fault
from oracle.reading import CLAIMS, has_modules, statements_of
from support.cases import cases

import lf

PRELUDE = """
void : type.  nat : type.  z : nat.  s : nat -> nat.  endless : type.  more : endless -> endless.
p : nat -> nat -> type.  %mode p +N -M.
"""
WORLDS, TOTAL, TERMINATES = "%worlds () (p _ _).", "%total N (p N _).", "%terminates N (p N _)."


def flattened(text):
    """The oracle reads no modules. A case that needs a flag claims nothing without it."""
    if has_modules(statements_of(text)) and (loaded := lf.loads(text)).ok:
        return loaded.expand()
    return text


def examined(text, effort=2):
    tally = Tally()
    found = list(false_claims(statements_of(text), Random(0), tally, effort))
    return found, tally


@pytest.mark.parametrize("first", range(0, 120, 60))
def test_no_accepted_claim_is_refuted(first):
    tally, borrowed = Tally(), corpus()
    found = [each for seed in range(first, first + 60) for each in findings(seed, tally, borrowed)]
    assert not found, str(shrunk(found[0]))
    assert tally.with_inputs["`%total`"] > 30 and tally.with_inputs["open world"] > 10


def test_no_solvable_equation_is_taken_to_have_no_solution():
    tally = Tally()
    assert [text for seed in range(100) for text in accepted_equations(seed, tally)] == []
    assert tally.equations > 300


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (f"- : p z z. {TOTAL}", Fault.NO_DERIVATION),
        (f"- : p N z <- endless. {TOTAL}", Fault.NO_DERIVATION),
        (f"q : void -> type. r : type. - : r. - : p N z <- (q V -> r). {TOTAL}", Fault.NO_DERIVATION),
        (f"- : p N M <- p N M. {TOTAL}", Fault.NO_DERIVATION),
        (f"- : p z z. {WORLDS} %covers p +N -M.", Fault.NO_MATCH),
        (f"- : p N M. {WORLDS} %unique p +N -1M.", Fault.TWO_OUTPUTS),
        ("%block b : some {M} block {d:p z M}. %worlds (b) (p _ _). %unique p +N -1M.", Fault.TWO_OUTPUTS),
        ("- : p N N. %reduces M < N (p N M).", Fault.NOT_REDUCED),
        ("- : p N (s N). %reduces M <= N (p N M).", Fault.NOT_REDUCED),
        (f"- : p N z. - : p N M <- p N M. {TOTAL}", Fault.LOOP),
        (f"- : p N M <- p (s N) M. {TERMINATES}", Fault.LOOP),
        (f"- : p N M <- {{x:nat}} p x M. {TERMINATES}", Fault.LOOP),
    ],
)
def test_a_false_claim_is_refuted(text, fault):
    found, _ = examined(PRELUDE + text)
    assert [each.refutation.fault for each in found] == [fault]


def test_a_bound_refutes_nothing():
    """The only derivation is deeper than the search goes."""
    found, tally = examined(f"""{PRELUDE}
        down : nat -> type.  - : down z.  - : down (s N) <- down N.
        - : p N z <- down {"(s " * 40}z{")" * 40}.  {TOTAL}""")
    assert not found and tally.undecided == tally.inputs > 0


def test_a_goal_that_repeats_itself_may_yet_have_an_answer():
    found, _ = examined(f"""{PRELUDE}
        any : nat -> type.  - : any z.  - : any (s N) <- any N.
        five : nat -> type.  - : five (s (s (s (s (s z))))).
        - : p N M <- any M <- five M.  {TOTAL}""")
    assert [each.refutation.fault for each in found] == [Fault.LOOP]


def test_no_accepted_case_is_refuted():
    accepted = [each for each in cases() if each.verdict == "accept" and "%worlds" in each.text]
    assert [each.name for each in accepted if examined(flattened(each.text), 1)[0]] == []


def test_most_of_the_false_cases_are_refuted():
    claiming = [each for each in cases("false") if any(keyword in each.text for keyword in CLAIMS)]
    missed = [each.name for each in claiming if not examined(each.text, 5)[0]]
    assert len(missed) < len(claiming) / 5, missed


def test_refuted_claims_are_seeded_and_stay_false_when_shrunk():
    found = [each for seed in range(4) for each in refuted_claims(seed)]
    assert [each.text for each in found] == [each.text for seed in range(4) for each in refuted_claims(seed)]
    assert found and not any(is_accepted(each.statements) for each in found)
    longest = max(found, key=lambda each: len(each.statements))
    small = shrunk(longest)
    assert len(small.statements) < len(longest.statements) and examined(small.text)[0]


def test_the_oracle_uses_only_the_public_api_and_the_command(checkout):
    sources = {
        path.name: path.read_text("utf-8") for path in (checkout / "tests/scripts/oracle").glob("*.py")
    }
    assert set(re.findall(r"\blf\.([\w.]+)", sources.pop("command.py"))) == {"checking", "cli.main"}
    source = "".join(sources.values())
    assert set(re.findall(r"\blf\.(\w+)", source)) == {"loads"}
    assert "from lf" not in source

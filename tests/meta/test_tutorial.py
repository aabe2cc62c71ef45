"""The tutorial quotes its file, and shows the errors that its slips really give."""

import re

import pytest
from support.checkers import load

SLIPS = [
    ("(of/if D2 D1 D')\n  <- preserve D S D'.", "(of/if D2 D1 D')."),
    ("preserve/beta : preserve (of/app D2 (of/lam D)) (step/beta V) (D _ D2).\n", ""),
    ("step/true D1.", "step/true D2."),
    ("%% Progress\n", "pair : exp -> exp -> exp.\n"),
    ("K'\n  <- progress D K\n  <- if-ok D K _ _ K'.", "(ok/step (step/if S))\n  <- progress D (ok/step S)."),
    ("%total R (safety _ R _)", "%total D (safety D _ _)"),
    ("some {T:tp} block {x:exp} {d:of x T}", "block {x:exp} {d:of x bool}"),
]


@pytest.fixture(scope="module")
def proof(checkout):
    return (checkout / "signatures" / "tutorial" / "safety.elf").read_text("utf-8")


@pytest.fixture(scope="module")
def quoted(checkout):
    page = (checkout / "docs" / "tutorial.md").read_text("utf-8")
    return lambda language: re.findall(rf"^```{language}\n(.*?)\n```$", page, re.DOTALL | re.MULTILINE)


def test_the_proof_checks(proof, quoted):
    report = load(proof)
    assert report.status == "ok"
    assert quoted("console")[0].endswith(report.summary())


def test_twelf_accepts_the_proof(proof, twelf):
    assert twelf.check(proof)[0] == "accept"


def test_the_page_quotes_the_proof(proof, quoted):
    assert len(quoted("elf")) >= 8
    assert [each for each in quoted("elf") if each not in proof] == []


def test_the_page_shows_the_error_of_each_slip(proof, quoted):
    shown = []
    for right, wrong in SLIPS:
        assert proof.count(right) == 1
        (error,) = load(proof.replace(right, wrong), name="safety.elf").diagnostics
        shown.append(str(error))
    assert quoted("text") == shown

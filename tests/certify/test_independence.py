"""Whatever is wrong with lf/meta, no false claim is certified."""

import os
import pickle
import subprocess
import sys

from oracle.campaign import refuted_claims
from support.cases import cases

FALSE = {
    "assumption-holds-own-output": "%total p",
    "binder-hidden-by-abbreviation": "%total p",
    "entries-call-each-other": "%total p, %total q",
    "entry-breaks-reduction": "%reduces lt, %total p, %total false",
    "entry-hidden-by-abbreviation": "%total p",
    "entry-ill-moded": "%total p",
    "entry-loops": "%total p",
    "entry-premise-assumes-outside-worlds": "%total p",
    "imitation-hides-arrow": "%total absurd, %total false",
    "local-variable-hidden-by-abbreviation": "%total absurd",
    "output-keeps-input-value": "%total p",
    "premise-hidden-by-abbreviation": "%total false",
    "some-variable-without-term": "%total false",
    "symmetric-function": "%total lem, %total false",
    "unique-entry-premise-worlds": "%unique p",
    "unique-some-function": "%unique p",
    "unique-symmetric-overlap": "%unique p",
    "unique-undetermined-assumption": "%unique p, %total absurd, %total false",
    "unique-wider-worlds-of-premise": "%total t",
    "variable-only-in-assumption": "%total p",
}
UNDONE = """bit : type.  on : bit.  is-on : bit -> type.  %mode is-on +B.  - : is-on on.
%worlds () (is-on _).  %total {} (is-on _).  off : bit."""
SEEDS = int(os.environ.get("LFKIT_REFUTED_SEEDS", "4"))


def certified_with_checks_disabled(checkout, signatures, *flags):
    result = subprocess.run(
        [sys.executable, checkout / "tests/certify/disabling.py", *flags],
        input=pickle.dumps(signatures),
        env={**os.environ, "PYTHONPATH": str(checkout)},
        capture_output=True,
    )
    assert result.returncode == 0, result.stderr.decode()
    *certified, attempts = result.stdout.decode().splitlines()
    assert int(attempts) > len(signatures)
    return certified


def test_no_false_case_is_certified(checkout):
    texts = {case.path.stem: case.text for case in cases("false")}
    signatures = [(texts[name], claims.split(", ")) for name, claims in FALSE.items()]
    assert certified_with_checks_disabled(checkout, [*signatures, (UNDONE, ["%total is-on"])]) == []


def test_no_claim_that_the_oracle_refutes_is_certified(checkout):
    signatures = []
    for each in (found for seed in range(SEEDS) for found in refuted_claims(seed)):
        claim = each.claim
        earlier = [line for line in each.statements[: claim.line - 1] if line.startswith(claim.keyword)]
        # Claims are told apart by their keyword and family alone.
        if not any(claim.family.text in line.replace("(", " ").replace(")", " ").split() for line in earlier):
            text = "".join(each.text.splitlines(keepends=True)[: claim.line])
            signatures.append((text, [f"{claim.keyword} {claim.family.text}"]))
    print(len(signatures), "claims")
    assert signatures and certified_with_checks_disabled(checkout, signatures, "--together") == []


def test_a_reduction_that_holds_only_of_sizes_is_not_certified(checkout):
    text = """nat : type.  z : nat.  one : nat.  s : nat -> nat.  box : type.  in : nat -> box.
        p : {} -> nat -> type.  %mode p +X -Y.  - : p {}.  %worlds () (p _ _).  %reduces Y {} X (p X Y)."""
    false = [
        ("nat", "z one", "<="),
        ("nat", "z one", "="),
        ("nat", "(s z) one", "<"),
        ("box", "(in z) one", "<"),
    ]
    true = [("nat", "z z", "<="), ("nat", "z z", "="), ("nat", "(s z) z", "<"), ("box", "(in z) z", "<")]
    signatures = [(text.format(*each), ["%reduces p"]) for each in false + true]
    assert certified_with_checks_disabled(checkout, signatures[: len(false)], "--together") == []
    certified = certified_with_checks_disabled(checkout, signatures[len(false) :], "--together")
    assert sum(line.startswith("without all,") for line in certified) == len(true)

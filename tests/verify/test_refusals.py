"""Each wrong certificate is refused for its own fault, and each check of the verifier is needed for one."""

import os
import pickle
import subprocess
import sys

import pytest
from support.programs import Scene
from support.wrong_certificates import SIGNATURE, WRONG, bits_are_on, predecessor

from lf.verify.listing import Listing
from lf.verify.logic import Refused
from lf.verify.reader import read


@pytest.mark.parametrize("name", WRONG)
def test_a_wrong_certificate_is_refused(name):
    data, words = WRONG[name]
    with pytest.raises(Refused) as refusal:
        read(data)
    assert words in str(refusal.value)


def test_the_lemmas_that_they_misuse_are_accepted():
    scene = Scene(SIGNATURE)
    bits_are_on(scene, [scene.block("{N:nat}", "{x:tm}")])
    predecessor(scene)
    assert list(Listing(read(scene.file())).statements()) == [
        "%block b : some {N:nat} block {x:tm}.",
        "f : in (b) forall {B:bit} derivation is-on B.",
        "f : in () forall {N:nat} {P:nat} {D:eq N (s P)} exists {M:nat} %size M < %size N.",
    ]


def test_with_any_check_disabled_one_of_them_is_not_refused_as_it_should_be(checkout):
    """The sabotage needs the plain sources, whichever build is installed."""
    result = subprocess.run(
        [sys.executable, checkout / "tests/verify/sabotage.py"],
        input=pickle.dumps(list(WRONG.values())),
        env={**os.environ, "PYTHONPATH": str(checkout)},
        capture_output=True,
        check=False,
    )
    *unnoticed, total = result.stdout.decode().splitlines() or [result.stderr.decode()]
    assert unnoticed == [] and int(total) > 60

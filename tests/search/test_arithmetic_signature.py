"""signatures/arithmetic: it checks, assumes only what its first file does, and its prover keeps to bounds."""

import os
import subprocess

import pytest

from lf.syntax.config import read_sources


@pytest.fixture(scope="module")
def config(checkout):
    return checkout / "signatures/arithmetic/sources.cfg"


@pytest.fixture(scope="module")
def arithmetic(program, config):
    return program("\n".join(source.text for source in read_sources([str(config)])))


def test_the_lemmas_are_all_proved(arithmetic):
    symbols = arithmetic.loader.scope.symbols
    last_axiom = [symbol.name for symbol in symbols].index("leq_times")
    assert arithmetic.codes == []
    assert [symbol.name for symbol in symbols[last_axiom + 1 :] if not symbol.is_defined] == []


def test_the_prover_computes_ranges(arithmetic):
    assert arithmetic.answers("{i} range 1 9 i -> range L H (const 4 times i plus const 2)") == [
        "H = 38; L = 6."
    ]


@pytest.mark.parametrize("offset, count", [("0", 1), ("12", 1), ("13", 0), ("~4", 0)])
def test_an_offset_must_lie_in_the_block(arithmetic, offset, count):
    assert len(arithmetic.answers(f"{{r}} in_block r 12 (r plus const {offset})")) == count


@pytest.mark.skipif("TWELF_SERVER" not in os.environ, reason="TWELF_SERVER does not name Twelf's server")
def test_twelf_accepts_it_too(config):
    script = f"set doubleCheck true\nmake {config}\nquit\n"
    run = subprocess.run(
        [os.environ["TWELF_SERVER"]], input=script, capture_output=True, text=True, timeout=120
    )
    assert "element_field" in run.stdout and "ABORT" not in run.stdout

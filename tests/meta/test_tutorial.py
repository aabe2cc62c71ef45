"""The tutorial's blocks are the shipped proof. test_docs.py runs its steps."""

import re

import pytest
from support.checkers import load
from support.pages import blocks

THEOREMS = "preserve if-ok app-ok progress safety same-arr same-result unique".split()


@pytest.fixture(scope="module")
def typed_in(checkout):
    page = blocks(checkout / "docs/guide/tutorial.md")
    return "\n".join(block.text for block in page if block.language == "elf" and "file" in block.marks)


def test_the_blocks_joined_are_the_shipped_proof(typed_in, checkout):
    proof = (checkout / "signatures" / "tutorial" / "safety.elf").read_text("utf-8")
    assert typed_in.split() == re.sub(r"^%%? .*", "", proof, flags=re.MULTILINE).split()
    assert load(typed_in).diagnostics == []


def test_twelf_accepts_the_proof(typed_in, twelf):
    assert twelf.check(typed_in)[0] == "accept"


def test_the_prover_can_write_every_clause(typed_in, lfkit, tmp_path):
    statements = re.sub(rf"^({'|'.join(THEOREMS)})/\S+ :[^.]*\.\n", "", typed_in, flags=re.MULTILINE)
    assert len(load(statements).diagnostics) == len(THEOREMS)
    path = tmp_path / "safety.elf"
    path.write_text(statements, "utf-8")
    assert lfkit("prove", "--write", "--step-limit", "200000", path).returncode == 0
    assert load(path.read_text("utf-8")).diagnostics == []

"""The tutorial can be typed in from top to bottom, and shows what its steps really give."""

import re
from typing import NamedTuple

import pytest
from support.checkers import load

THEOREMS = "preserve if-ok app-ok progress safety same-arr same-result unique".split()


class Output(NamedTuple):
    """A block of output, and the file as it is at that point of the page."""

    language: str
    shown: str
    text: str


def tried(text, change):
    """The text with a `diff` block applied. One that only adds lines adds them at the end."""
    old, new = ("".join(line[1:] for line in change.splitlines(True) if line[0] != sign) for sign in "+-")
    if not old:
        return f"{text}\n{new}"
    assert text.count(old) == 1, old
    return text.replace(old, new)


def read(page):
    """The `elf` blocks, joined, and the outputs. A `diff` block holds until the next of either."""
    text, current, outputs = "", "", []
    for language, block in re.findall(r"^```(\w+)\n(.*?)^```$", page, re.DOTALL | re.MULTILINE):
        if language == "elf":
            text = current = f"{text}\n{block}" if text else block
        elif language == "diff":
            current = tried(text, block)
        else:
            outputs.append(Output(language, block, current))
    return text, outputs


@pytest.fixture(scope="module")
def page(checkout):
    return read((checkout / "docs/guide/tutorial.md").read_text("utf-8"))


@pytest.fixture
def run(lfkit, tmp_path):
    def run(text, *arguments):
        (tmp_path / "safety.elf").write_text(text, "utf-8")
        return lfkit(*arguments, cwd=tmp_path)

    return run


def test_the_blocks_joined_are_the_shipped_proof(page, checkout):
    proof = (checkout / "signatures" / "tutorial" / "safety.elf").read_text("utf-8")
    assert page[0].split() == re.sub(r"^%%? .*", "", proof, flags=re.MULTILINE).split()
    assert load(page[0]).diagnostics == []


def test_twelf_accepts_the_proof(page, twelf):
    assert twelf.check(page[0])[0] == "accept"


def test_each_step_gives_what_is_shown(page, run):
    assert len(page[1]) >= 9
    for output in page[1]:
        if output.language == "text":
            said = run(output.text, "check", "safety.elf").stderr
            assert said.startswith(output.shown.removesuffix("  ...\n")), said
        else:
            command, _, shown = output.shown.partition("\n")
            result = run(output.text, *command.removeprefix("$ lfkit ").split())
            assert (result.returncode, result.stdout + result.stderr) == (
                int(shown.startswith("false:")),
                shown,
            )


def test_the_prover_can_write_every_clause(page, run, tmp_path):
    statements = re.sub(rf"^({'|'.join(THEOREMS)})/\S+ :[^.]*\.\n", "", page[0], flags=re.MULTILINE)
    assert len(load(statements).diagnostics) == len(THEOREMS)
    assert run(statements, "prove", "--write", "--step-limit", "200000", "safety.elf").returncode == 0
    assert load((tmp_path / "safety.elf").read_text("utf-8")).diagnostics == []

"""`lfkit prove`: its diff, its exit codes, and what it does to files."""

import pytest
from support.developments import COLLATZ, COMMUTATIVITY, NAT, theorem

from lf.cli.exits import UsageError
from lf.rewriting import rewrite_files
from lf.syntax.source import Source, read_source

TEXT = NAT + COMMUTATIVITY
QUICK = ("--step-limit", 2000)


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "nat.elf"
    path.write_text(TEXT, encoding="utf-8")
    return path


def test_it_prints_a_diff_and_changes_nothing(lfkit, file):
    result = lfkit("prove", *QUICK, file)
    assert (result.returncode, result.stderr) == (
        0,
        "proved: plus-zero\nproved: plus-succ\nproved: plus-comm\n",
    )
    assert "+- : plus-zero z plus/z.\n" in result.stdout and file.read_text(encoding="utf-8") == TEXT


def test_writing_leaves_nothing_to_prove(lfkit, file):
    assert lfkit("prove", "--write", *QUICK, file).returncode == 0
    result = lfkit("prove", file)
    assert (result.returncode, result.stdout, result.stderr) == (0, "", "nothing to prove\n")
    assert [each.name for each in file.parent.iterdir()] == ["nat.elf"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "latin-1"])
def test_a_file_keeps_its_encoding_and_line_ends(file, encoding):
    file.write_bytes("% é\r\na : type.\r\nb : a.".encode(encoding))
    before = read_source(str(file))
    rewrite_files([(before, Source(before.name, before.text.replace("b :", "c : a.\nb :")))])
    assert file.read_bytes() == "% é\r\na : type.\r\nc : a.\r\nb : a.".encode(encoding)


def test_a_file_that_has_changed_meanwhile_is_left_alone(file):
    with pytest.raises(UsageError, match="has changed"):
        rewrite_files([(Source(str(file), "a : type.\n"), Source(str(file), "b : type.\n"))])
    assert file.read_text(encoding="utf-8") == TEXT


def test_a_false_theorem_is_undecided_with_its_goals_and_a_counterexample(lfkit):
    result = lfkit("prove", *QUICK, "-", input=NAT + theorem("wrong", "plus M N P -> lt M P", "+-", "A"))
    assert result.returncode == 3
    assert "find  " in result.stderr and result.stderr.endswith("there is no B : lt z z\n")


def test_a_time_limit_ends_the_search(lfkit):
    result = lfkit(
        "prove", "--time-limit", 0.2, "-", input=NAT + COLLATZ + theorem("hard", "{N} ends N", "+-", "{}")
    )
    assert result.returncode == 3 and result.stderr.endswith("no proof found: hard\n")


def test_other_errors_come_first(lfkit, file):
    file.write_text(TEXT + "bad : plus z.\n", encoding="utf-8")
    result = lfkit("prove", "--write", file)
    assert (result.returncode, result.stdout) == (1, "") and "missing-cases" not in result.stderr


@pytest.mark.parametrize(
    ("arguments", "words"),
    [(["--theorem", "plus-com", "-"], "Did you mean `plus-comm`?"), (["--write", "-"], "standard input")],
)
def test_wrong_usage(lfkit, arguments, words):
    result = lfkit("prove", *arguments, input=TEXT)
    assert result.returncode == 2 and words in result.stderr


LEMMAS = """nat : type.  z : nat.  s : nat -> nat.  void : type.
eq : nat -> nat -> type.  refl : eq N N.
le : nat -> nat -> type.  le/z : le z N.  le/s : le M N -> le (s M) (s N).
"""


def stated(name, kind, modes, order="{}"):
    blanks = " _" * len(modes.split())
    pattern = blanks if order == "{}" else blanks.replace("_", order, 1)
    directives = f"%worlds () ({name}{blanks}).\n%total {order} ({name}{pattern}).\n"
    return f"{name} : {kind} -> type.\n%mode {name} {modes}.\n{directives}"


def test_a_lemma_that_is_refuted_is_not_called(lfkit):
    text = LEMMAS + stated("oops", "le M N -> void", "+D -V", "D") + stated("absurd", "void", "-V")
    for flags in ([], ["--theorem", "absurd"]):
        result = lfkit("prove", *flags, "-", input=text)
        assert (result.returncode, "proved" in result.stderr) == (3, False)
        assert "false: oops" in result.stderr and "+- : absurd" not in result.stdout


def test_a_proof_from_an_open_lemma_says_so(lfkit):
    text = LEMMAS + stated("le-refl", "{N} le N N", "+N -D", "N") + stated("again", "{N} le N N", "+N -D")
    result = lfkit("prove", "--step-limit", "2000", "--theorem", "again", "-", input=text)
    assert (result.returncode, result.stderr) == (3, "proved, assuming le-refl: again\n")
    result = lfkit("prove", "-", input=text)
    assert (result.returncode, result.stderr) == (0, "proved: le-refl\nproved: again\n")


def test_a_proved_lemma_is_preferred_to_an_open_one(lfkit):
    clauses = "- : done z le/z.  - : done (s N) (le/s D) <- done N D.\n%worlds"
    text = LEMMAS + stated("done", "{N} le N N", "+N -D", "N").replace("%worlds", clauses)
    text += stated("open", "{N} le N N", "+N -D", "N") + stated("again", "{N} le N N", "+N -D")
    result = lfkit("prove", "--theorem", "again", "-", input=text)
    assert (result.returncode, result.stderr, "<- done" in result.stdout) == (0, "proved: again\n", True)


def test_a_proof_from_a_trusted_lemma_says_so(lfkit):
    text = LEMMAS + stated("le-refl", "{N} le N N", "+N -D").replace("%total", "%trustme %total")
    text += stated("again", "{N} le N N", "+N -D")
    result = lfkit("prove", "--unsafe", "--step-limit", "2000", "-", input=text)
    assert (result.returncode, result.stderr) == (3, "proved, assuming le-refl: again\n")

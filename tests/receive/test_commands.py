"""`pack --policy`, `accept` and `unpack` as commands."""

import subprocess
import sys

import pytest
from support import carrying

POLICY = ("--policy", carrying.CORE)
GOAL = ("--goal", "pf (eq X Y) -> pf (eq Y X)")


@pytest.fixture(scope="module")
def proof(lfkit, tmp_path_factory):
    path = tmp_path_factory.mktemp("packed") / "symm.packed"
    done = lfkit("pack", *POLICY, carrying.LIBRARY, "--theorem", "symm", "-o", path)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
    return path


def test_a_refusal_shows_both_statements(lfkit, proof):
    done = lfkit("accept", *POLICY, "--goal", "pf false", "-", input=proof.read_text())
    assert (done.returncode, done.stdout) == (1, "refused: pf false\n")
    assert "<stdin>:3:1: error" in done.stderr
    assert "goal:   pf false\n  proved: pf (eq X Y) -> pf (eq Y X)" in done.stderr


def test_a_limit_is_undecided(lfkit, proof):
    done = lfkit("accept", *POLICY, *GOAL, "--step-limit", 5, proof)
    assert done.returncode == 3 and done.stdout.startswith("undecided")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--goal", "pf flase", "missing"], "the goal is not a type of the policy: <goal>:1:4"),
        (["--goal", "type", "missing"], "the goal is not a type"),
        (["--goal", "pf false. x : tp", "missing"], "the goal is not a type"),
        ([*GOAL, "missing"], "cannot read missing"),
        ([*GOAL, "."], "cannot read ."),
        ([*GOAL, "--time-limit", "0", "-"], "the limit on seconds"),
        ([*GOAL, "--policy", "-", "-"], "both come from standard input"),
    ],
)
def test_the_receivers_own_mistakes(lfkit, arguments, cause):
    done = lfkit("accept", *POLICY, *arguments)
    assert (done.returncode, done.stdout) == (2, "") and cause in done.stderr


def test_a_policy_with_an_error_accepts_nothing(lfkit, proof):
    done = lfkit("accept", *POLICY, "--policy", "-", *GOAL, proof, input="x : nothing.")
    assert (done.returncode, done.stdout) == (1, "")


def test_unpack_replaces_only_its_own_output(lfkit, proof, tmp_path):
    out = tmp_path / "symm.elf"
    for _ in range(2):
        assert lfkit("unpack", *POLICY, proof, "-o", out).returncode == 0
    assert "symm : pf (eq X Y) -> pf (eq Y X) = [p] congr ([t] eq Y t) p refl.\n" in out.read_text()
    assert lfkit("pack", *POLICY, out, "-o", out).returncode == 2
    assert lfkit("unpack", *POLICY, "-", input="%packed 1\nnothing\n").returncode == 1


def test_the_kernel_route_loads_no_engine_and_no_packer(proof):
    script = """import sys
from translate.commands.accept import main
assert main(sys.argv[1:]) == 0
print(*sys.modules)"""
    command = [sys.executable, "-P", "-c", script, *map(str, [*POLICY, *GOAL, proof])]
    modules = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert [name for name in modules if name.startswith("translate.") and ".commands" not in name] == []


@pytest.mark.parametrize("policy", [POLICY, ()], ids=["data", "program"])
def test_pack_replaces_a_source_only_by_force(lfkit, tmp_path, policy):
    out = tmp_path / "mine.mod"
    out.write_text("module mine.\n")
    command = ["pack", *policy, carrying.CORE, "-", "--theorem", "t", "-o", out]
    runs = [
        lfkit(*command, *flags, input="t : pf (eq false false) = refl.") for flags in ([], ["--force"], [])
    ]
    assert [done.returncode for done in runs] == [2, 0, 0]

"""An error is told at once, and does not make the rest of the check slow."""

import subprocess

import pytest

import lf
from lf.kernel.terms import LimitExceeded
from lf.search import limits

LOOPING = """
a : type.  b : a.  c : a.
spin : a -> type.
spin/ : spin X <- spin X.
is-b : a -> type.  is-b/ : is-b b.
"""
# Each step fails a longer occurs check than the last.
SLOWING = """
n : type.  z : n.  s : n -> n.
add : n -> n -> n -> type.  - : add z N N.  - : add (s M) N (s P) <- add M N P.
%query 0 * add M (s P) P.
"""
PADDING = "% padding\n" * 20_000


def test_the_searches_after_an_error_share_a_budget(monkeypatch):
    monkeypatch.setattr(limits, "SECONDS_AFTER_ERROR", 0.05)
    queries = "%query 1 1 is-b c.  %query 1 1 spin b.  %solve d : spin c.  %query 0 1 is-b b."
    diagnostics = lf.loads(LOOPING + queries).diagnostics
    assert [each.code for each in diagnostics] == ["solution-count", "limit", "limit", "solution-count"]
    assert "the searches after an error share 0.05 s" in diagnostics[1].message


def test_steps_that_turn_slow_cannot_outrun_the_budget(monkeypatch):
    monkeypatch.setattr(limits, "SECONDS_AFTER_ERROR", 0.0)
    monkeypatch.setattr(limits, "FREE_STEPS", 10**9)
    _, stopped = lf.loads("wrong : undeclared.\n" + SLOWING).diagnostics
    assert "the searches after an error share" in stopped.message


def test_the_limits_are_looked_at_again_after_much_rewriting(monkeypatch):
    given_back = []

    def grant(self, unused):
        given_back.append(unused)
        if len(given_back) > 1:
            raise LimitExceeded("enough")
        return 10**9

    monkeypatch.setattr(limits.Limits, "grant", grant)
    assert [each.code for each in lf.loads(SLOWING).diagnostics] == ["limit"]
    assert 0 < given_back[1] < 10**9


def test_a_search_before_any_error_has_its_own_limits(monkeypatch):
    monkeypatch.setattr(limits, "SECONDS_AFTER_ERROR", 0.0)
    monkeypatch.setattr(limits, "DEFAULT_STEPS", 3 * limits.FREE_STEPS)
    diagnostics = lf.loads(LOOPING + "%query 1 1 spin b.  %query 1 1 is-b c.").diagnostics
    assert "`step_limit`" in diagnostics[0].message


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_helpers_error_puts_later_searches_on_the_budget(lfkit, tmp_path, jobs):
    theorem = "%mode is-b +X.  %worlds () (is-b _).  %covers is-b +X.\n"
    (tmp_path / "a.elf").write_text(LOOPING + theorem + "%query 1 1 spin b.\n" * 3 + PADDING)
    result = lfkit("check", "--jobs", jobs, tmp_path / "a.elf", timeout=100)
    assert result.returncode == 1
    assert result.stderr.count("searches after an error share") == 3
    assert result.stderr.index("[missing-cases]") < result.stderr.index("[limit]")


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_diagnostic_is_printed_before_the_check_ends(lfkit_command, tmp_path, jobs):
    """The diagnostic is a warning, so the search after it would take an hour."""
    (tmp_path / "a.elf").write_text(LOOPING + "%querytabled 1 * is-b c.  %query 1 1 spin b.\n" + PADDING)
    command = [*lfkit_command, "check", f"--jobs={jobs}", "--time-limit=3600", tmp_path / "a.elf"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            assert "[tabled-count]" in process.stderr.readline()
            assert process.poll() is None
        finally:
            process.kill()

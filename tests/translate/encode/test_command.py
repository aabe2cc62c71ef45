"""`lfkit translate`: its files, refusals and limits."""

import os
import resource

import pytest

NAT = "nat : type. z : nat. s : nat -> nat. f : nat -> nat -> nat. p : nat -> type.\n"


def capped():
    resource.setrlimit(resource.RLIMIT_CPU, (120, 120))
    resource.setrlimit(resource.RLIMIT_AS, (8 << 30, 8 << 30))


def test_the_library_translates_and_runs(lfkit, hol_folder, level):
    translated = lfkit("translate", "--level", level, hol_folder / "sources.cfg")
    assert translated.returncode == 0
    assert lfkit("run", "-", input=translated.stdout).returncode == 0


@pytest.mark.parametrize("output", ["out.mod", "out"])
def test_teyjus_gets_a_signature_and_a_module(lfkit, tmp_path, output):
    assert lfkit("translate", "--dialect", "teyjus", "-", "-o", tmp_path / output, input=NAT).returncode == 0
    assert sorted(os.listdir(tmp_path)) == ["out.mod", "out.sig"]
    signature, module = (tmp_path / "out.sig").read_text(), (tmp_path / "out.mod").read_text()
    assert "\nsig out.\n" in signature and "type z ltm." in signature and ":-" not in signature
    assert "\nmodule out.\n" in module and "\ntype " not in module
    assert lfkit("run", tmp_path / "out.mod", "--query", "main, well_typed (s z) nat").returncode == 0


@pytest.mark.parametrize(("dialect", "output"), [("terzo", "in.sig"), ("teyjus", "in.mod")])
def test_an_input_is_never_overwritten(lfkit, tmp_path, dialect, output):
    (tmp_path / "in.sig").write_text(NAT)
    (tmp_path / "all.cfg").write_text("in.sig\n")
    done = lfkit("translate", "--dialect", dialect, "all.cfg", "-o", output, cwd=tmp_path)
    assert done.returncode == 2 and "is an input" in done.stderr
    assert sorted(os.listdir(tmp_path)) == ["all.cfg", "in.sig"] and (tmp_path / "in.sig").read_text() == NAT


@pytest.mark.parametrize(
    ("text", "status", "code"),
    [(NAT + "c : p nat.", 1, "error"), ("%use equality/rationals.", 3, "[translate-domain]")],
)
def test_a_refusal_leaves_the_old_output(lfkit, tmp_path, text, status, code):
    (tmp_path / "out.mod").write_text("old")
    done = lfkit("translate", "-", "-o", tmp_path / "out.mod", input=text)
    assert done.returncode == status and code in done.stderr
    assert (tmp_path / "out.mod").read_text() == "old"


@pytest.mark.parametrize("command", ["translate", "compare"])
@pytest.mark.parametrize(
    "link", ["d{n} : nat -> nat = [x] f (d{m} x) (d{m} x).", "d{n} : nat -> nat = [x] d{m} (d{m} x)."]
)
def test_unfolding_that_explodes_is_refused(lfkit, command, link):
    chain = "\n".join(link.format(n=n, m=n - 1) for n in range(1, 100))
    done = lfkit(command, "-", input=NAT + "d0 : nat -> nat = [x] f x x.\n" + chain, preexec_fn=capped)
    assert done.returncode == 3 and "[translate-limit]" in done.stderr and "--max-size" in done.stderr
    assert done.stdout == ""


def test_the_size_limit_can_be_set(lfkit):
    text = NAT + "two : nat = s (s z). c : p (f two (f two two))."
    assert lfkit("translate", "--max-size", 12, "-", input=text).returncode == 0
    assert "cannot translate `c`" in lfkit("translate", "--max-size", 11, "-", input=text).stderr


def test_a_deep_term_is_compared(lfkit):
    depth = 100_000
    text = NAT + "any : {n} p n. c : p _ = any " + "(s " * depth + "z" + ")" * depth + "."
    done = lfkit("compare", "--level", "compact", "--mutants", 3, "-", input=text, preexec_fn=capped)
    assert done.returncode == 0, done.stderr


def test_a_term_too_deep_for_the_engine_is_refused(lfkit):
    chain = "".join(f"d{n} : nat -> nat = [x] d{n - 1} (d{n - 1} x).\n" for n in range(1, 19))
    done = lfkit("translate", "-", input=NAT + "d0 : nat -> nat = s.\n" + chain, preexec_fn=capped)
    assert done.returncode == 3 and "nested more than 240,000 deep" in done.stderr

"""The command finds a folder's configuration, and points to the one that a file needs."""

import json

import pytest


@pytest.fixture
def project(tmp_path):
    (tmp_path / "proofs").mkdir()
    (tmp_path / "nat.elf").write_text("nat : type.  z : nat.\n")
    (tmp_path / "proofs/zero.thm").write_text("zero = z.\n")
    (tmp_path / "sources.cfg").write_text("nat.elf\nproofs/zero.thm\n")
    return tmp_path


@pytest.mark.parametrize(
    ("folder", "arguments"),
    [(".", []), (".", ["--no-cache"]), ("proofs", []), (".", ["."]), ("proofs", ["--unsafe", ".."])],
)
def test_a_folder_stands_for_its_configuration(lfkit, project, folder, arguments):
    (project / "other.cfg").write_text("nat.elf\n")
    run = lfkit("check", *arguments, cwd=project / folder)
    assert run.returncode == 0 and "3 constants in 2 files" in run.stdout


def test_so_it_does_for_the_other_commands(lfkit, project):
    assert "zero" in lfkit("print", cwd=project).stdout
    assert lfkit("query", project, "-e", "nat").returncode == 0


def test_a_sole_configuration_may_have_any_name_but_of_several_one_must_be_named(lfkit, project):
    (project / "sources.cfg").rename(project / "all.cfg")
    assert lfkit("check", cwd=project).returncode == 0
    (project / "some.cfg").write_text("nat.elf\n")
    run = lfkit("check", cwd=project)
    assert run.returncode == 2 and "all.cfg, some.cfg" in run.stderr


def test_a_configuration_above_counts_only_if_it_lists_something_here(lfkit, project):
    (project / "notes").mkdir()
    run = lfkit("check", cwd=project / "notes")
    assert (run.returncode, run.stdout) == (2, "") and "no sources.cfg" in run.stderr


def test_a_file_that_needs_its_configuration_is_told_so(lfkit, project):
    advice = "`z` is declared in nat.elf, which sources.cfg lists. Try `lfkit check sources.cfg`."
    run = lfkit("check", "proofs/zero.thm", cwd=project)
    assert run.returncode == 1 and advice in run.stderr
    run = lfkit("check", "--json", "proofs/zero.thm", cwd=project)
    assert advice in json.loads(run.stdout)["diagnostics"][0]["message"] and not run.stderr


def test_so_is_one_that_is_not_listed_yet(lfkit, project):
    (project / "new.elf").write_text("one : nat.\n")
    assert "`lfkit check sources.cfg new.elf`" in lfkit("check", "new.elf", cwd=project).stderr


def test_no_configuration_is_proposed_that_would_not_help(lfkit, project):
    (project / "nat.elf").write_text("early = zero.\n")
    for path in ("nat.elf", "sources.cfg"):
        assert "Try" not in lfkit("check", path, cwd=project).stderr


def test_a_relative_xdg_path_is_ignored(lfkit, project):
    home = project / "home"
    env = {"LFKIT_CACHE": "", "XDG_CACHE_HOME": "relative", "HOME": str(home), "LOCALAPPDATA": ""}
    assert lfkit("check", cwd=project, env=env).returncode == 0
    assert list(home.rglob("lfkit/*")) and not (project / "relative").exists()

"""No command loses a file: what `-o` and `--write` may replace, and what they keep of it."""

import errno
import os
import shutil
import signal
import subprocess
import sys

import pytest
from support.developments import COMMUTATIVITY, NAT

TEXT = NAT + COMMUTATIVITY
PROVE = ("prove", "--step-limit", 2000)
WRITERS = [("certify", "-o"), ("graph", "-o"), ("graph", "--format", "json", "-o")]
each_writer = pytest.mark.parametrize("command", WRITERS, ids=" ".join)


@pytest.fixture
def run(lfkit, tmp_path):
    (tmp_path / "nat.elf").write_text(NAT, encoding="utf-8")
    (tmp_path / "todo.elf").write_text(TEXT, encoding="utf-8")
    return lambda *arguments: lfkit(*arguments, cwd=tmp_path)


@pytest.fixture
def run_after(run, tmp_path):
    """Runs the command after some Python, which arranges for an accident."""

    def run_it(prelude, *arguments):
        script = f"import os, signal\n{prelude}\nfrom lf.cli.main import main\nmain()"
        command = [sys.executable, "-P", "-c", script, *map(str, arguments)]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)

    return run_it


def contents(folder):
    return {each.name: each.read_bytes() for each in folder.iterdir()}


@each_writer
@pytest.mark.parametrize("name", ["first.elf", "sources.cfg", "source.txt", "first.mod"])
def test_a_forgotten_output_name_costs_no_source(run, tmp_path, command, name):
    (tmp_path / name).write_text("a : type.\n")
    before = contents(tmp_path)
    result = run(*command, name, "nat.elf")
    assert result.returncode == 2 and "--force" in result.stderr and contents(tmp_path) == before


@each_writer
def test_force_replaces_a_source_and_then_the_output_is_the_commands_own(run, tmp_path, command):
    assert run(*command, "todo.elf", "nat.elf", "--force").returncode == 0
    first = (tmp_path / "todo.elf").read_bytes()
    (tmp_path / "nat.elf").write_text(NAT + "more : type.\n", encoding="utf-8")
    assert run(*command, "todo.elf", "nat.elf").returncode == 0
    assert (tmp_path / "todo.elf").read_bytes() not in (first, TEXT.encode())


def test_force_replaces_no_input(run):
    result = run("certify", "--force", "-o", "nat.elf", "nat.elf")
    assert result.returncode == 2 and "is an input" in result.stderr


def test_a_link_is_judged_by_what_it_leads_to(run, tmp_path):
    (tmp_path / "a.cert").symlink_to("todo.elf")
    assert run("certify", "-o", "a.cert", "nat.elf").returncode == 2


def test_an_empty_file_and_a_name_of_the_kind_need_no_force(run, tmp_path):
    (tmp_path / "empty").touch()
    (tmp_path / "a.cert").write_text("damaged")
    assert [run("certify", "-o", name, "nat.elf").returncode for name in ("empty", "a.cert")] == [0, 0]


def test_standard_output_by_name_is_appended_to(run, lfkit_command, tmp_path):
    (tmp_path / "log").write_text("earlier\n")
    with open(tmp_path / "log", "a") as log:
        subprocess.run([*lfkit_command, "graph", "nat.elf", "-o", "/dev/stdout"], cwd=tmp_path, stdout=log)
    assert (tmp_path / "log").read_text().startswith("earlier\ndigraph")


@pytest.fixture(params=["--write", "-o"])
def replacing(request, run, tmp_path):
    """A command, and the file that it replaces."""
    if request.param == "--write":
        return (*PROVE, "--write", "todo.elf"), tmp_path / "todo.elf"
    (tmp_path / "a.cert").write_text("lfkit certificate 1\n")
    return ("certify", "nat.elf", "-o", "a.cert"), tmp_path / "a.cert"


def test_a_read_only_file_stays(run, tmp_path, replacing):
    command, file = replacing
    file.chmod(0o444)
    before = contents(tmp_path)
    result = run(*command)
    assert result.returncode == 2 and "read-only" in result.stderr and contents(tmp_path) == before


def test_a_hard_link_follows(run, tmp_path, replacing):
    command, file = replacing
    old = file.read_bytes()
    os.link(file, tmp_path / "twin")
    assert run(*command).returncode == 0
    assert file.samefile(tmp_path / "twin") and file.read_bytes() != old


@pytest.mark.parametrize("prelude", ["", "def refuse(*_, **__): raise PermissionError\nos.chown = refuse"])
def test_the_owner_and_the_permissions_stay(run_after, replacing, prelude):
    if os.geteuid():
        pytest.skip("only root can give a file away")
    command, file = replacing
    os.chown(file, 1234, 4321)
    file.chmod(0o646)
    os.utime(file, (0, 0))
    assert run_after(prelude, *command).returncode == 0
    status = file.stat()
    assert (status.st_uid, status.st_gid, status.st_mode & 0o777) == (1234, 4321, 0o646) and status.st_mtime


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM], ids=lambda number: number.name)
def test_a_signal_in_the_middle_leaves_no_scratch_file(run_after, tmp_path, replacing, number):
    names = set(contents(tmp_path))
    prelude = f"replace = os.replace\nos.replace = lambda *a: (signal.raise_signal({number:d}), replace(*a))"
    assert run_after(prelude, *replacing[0]).returncode == -number
    assert set(contents(tmp_path)) == names


def test_a_failure_at_the_second_file_puts_the_first_back(tmp_path, monkeypatch):
    from lf.saving import replace_files
    from lf.usage import UsageError

    for name in "ab":
        (tmp_path / name).write_text(name)
    os.link(tmp_path / "b", tmp_path / "c")
    before, failures = contents(tmp_path), iter([False, False, True])

    def sync(_):
        if next(failures, False):
            raise OSError(errno.ENOSPC, "No space left")

    monkeypatch.setattr(os, "fsync", sync)
    with pytest.raises(UsageError, match="b: No space left"):
        replace_files({str(tmp_path / name): b"new text" for name in "ab"})
    assert contents(tmp_path) == before


@pytest.mark.parametrize("changed", ["nat.elf", "sources.cfg"])
def test_a_change_to_a_file_that_is_only_read_stops_the_writing(run_after, tmp_path, changed):
    (tmp_path / "todo.elf").write_text(COMMUTATIVITY, encoding="utf-8")
    (tmp_path / "sources.cfg").write_text("nat.elf\ntodo.elf\n")
    prelude = f"""
from lf.completing.session import Session
complete = Session.complete
Session.complete = lambda *a: (complete(*a), open({changed!r}, "w").close())[0]
"""
    result = run_after(prelude, *PROVE, "--write")
    assert result.returncode == 2 and "has changed" in result.stderr and "+- : plus-zero" in result.stdout
    assert (tmp_path / "todo.elf").read_text(encoding="utf-8") == COMMUTATIVITY


LAST_LINE = NAT + "% é\ntwo : plus (s z) (s z) (s (s z)) = _."
SAVED = {
    "crlf": ("a.elf", TEXT.replace("\n", "\r\n").encode()),
    "cr": ("a.elf", TEXT.replace("\n", "\r").encode()),
    "no line end": ("a.elf", LAST_LINE.encode()),
    "code page": ("a.elf", LAST_LINE.encode("latin-1") + b"\n"),
    "mark": ("a.elf", LAST_LINE.replace("\n", " ").replace("% é", "").encode("utf-8-sig")),
    "utf-16": ("a.elf", LAST_LINE.encode("utf-16")),
    "subfolder": ("sub/deep/a.elf", TEXT.encode()),
    "spaces": ("my proofs/é b.elf", TEXT.encode()),
    "quotes": ('a"b\\c.elf', TEXT.encode()),
}


@pytest.mark.parametrize(("name", "data"), SAVED.values(), ids=SAVED)
def test_the_diff_applies_and_gives_what_write_gives(lfkit_command, tmp_path, name, data):
    if not (shutil.which("patch") and shutil.which("git")):
        pytest.skip("patch or git is not installed")
    file = tmp_path / name
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_bytes(data)
    command = [*lfkit_command, *map(str, PROVE), "--write", name]
    diff = subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stdout
    written = file.read_bytes()
    assert written != data
    for tool in ("patch --binary -p0", "git apply"):
        file.write_bytes(data)
        subprocess.run(tool.split(), input=diff, cwd=tmp_path, check=True)
        assert file.read_bytes() == written, tool


POLICY = "o : type.  pf : o -> type.  t : o.  yes : pf t.\n"
# With the name of the output last.
OTHER_WRITERS = [
    "translate nat.elf -o",
    "translate --dialect teyjus nat.elf -o",
    "translate --library --dialect elpi nat.elf -o",
    "compare nat.elf --report",
    "compare nat.elf --csv",
    "bundle m.mod -o",
    "pack --policy policy.elf proof.elf -o",
    "unpack --policy policy.elf a.packed -o",
]


@pytest.mark.parametrize("command", OTHER_WRITERS)
def test_every_other_command_replaces_only_its_own_output(run, tmp_path, command):
    (tmp_path / "policy.elf").write_text(POLICY)
    (tmp_path / "proof.elf").write_text("goal : pf t = yes.\n")
    (tmp_path / "m.mod").write_text("module m.\ntype main o.\nmain.\n")
    if "a.packed" in command:
        assert run("pack", "--policy", "policy.elf", "proof.elf", "-o", "a.packed").returncode == 0
    arguments, before = [*command.split(), "todo.elf"], contents(tmp_path)
    refused = run(*arguments)
    assert refused.returncode == 2 and "--force" in refused.stderr and contents(tmp_path) == before
    assert run(*arguments, "--force").returncode == 0
    with open(tmp_path / "todo.elf", "a") as earlier:
        earlier.write("\n")
    assert run(*arguments).returncode == 0

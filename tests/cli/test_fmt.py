"""`lfkit fmt`, and `format_files`, which does the same."""

import os
import subprocess

import pytest

import lf

UNTIDY = "% α\nnat:type.\nc : p <- q.\n"
TIDY = "% α\nnat : type.\nc : p\n  <- q.\n"


@pytest.fixture
def path(tmp_path):
    (tmp_path / "a.elf").write_text(UNTIDY, "utf-8")
    return tmp_path / "a.elf"


def test_check_says_what_a_run_would_change(lfkit, path):
    result = lfkit("fmt", "--check", path)
    assert (result.returncode, result.stderr, path.read_text("utf-8")) == (
        1,
        f"would format {path}\n",
        UNTIDY,
    )
    assert (lfkit("fmt", path).returncode, path.read_text("utf-8")) == (0, TIDY)
    written = path.stat().st_mtime_ns
    assert (lfkit("fmt", path).stderr, path.stat().st_mtime_ns) == ("", written)
    assert lfkit("fmt", "--check", path).returncode == 0


def test_the_diff_can_be_applied(lfkit, path):
    patch = lfkit("fmt", "--diff", "a.elf", cwd=path.parent).stdout
    assert path.read_text("utf-8") == UNTIDY
    subprocess.run(["git", "apply"], input=patch.encode(), cwd=path.parent, check=True)
    assert path.read_text("utf-8") == TIDY


def test_it_filters_standard_input(lfkit_command):
    data = UNTIDY.replace("\n", "\r\n").encode("utf-16")
    result = subprocess.run([*lfkit_command, "fmt", "-"], input=data, capture_output=True, check=True)
    assert result.stdout == TIDY.replace("\n", "\r\n").encode("utf-16")


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1253"])
def test_encoding_and_line_ends_stay(path, encoding, ending):
    path.write_bytes(UNTIDY.replace("\n", ending).encode(encoding))
    assert [each.changed for each in lf.format_files(path, write=True)] == [True]
    assert path.read_bytes() == TIDY.replace("\n", ending).encode(encoding)


def test_a_folder_is_all_its_sources_once(path):
    folder = path.parent
    for name in ("inner/b.thm", ".hidden/c.elf", "notes.txt"):
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(UNTIDY, "utf-8")
    (folder / "firmware.elf").write_bytes(b"\x7fELF\0\0")
    (folder / "link.elf").symlink_to("a.elf")
    (folder / "sources.cfg").write_text("a.elf\n")
    results = lf.format_files(folder, folder / "sources.cfg", write=True)
    assert [os.path.relpath(each.file, folder) for each in results] == ["a.elf", "inner/b.thm"]
    assert (folder / "link.elf").is_symlink() and path.read_text("utf-8") == TIDY


def test_one_file_that_cannot_be_written_stops_all(lfkit, path):
    locked = path.with_name("b.elf")
    locked.write_text(UNTIDY, "utf-8")
    locked.chmod(0o444)
    result = lfkit("fmt", path.parent)
    assert (result.returncode, path.read_text("utf-8")) == (2, UNTIDY) and "read-only" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["missing.elf"], "cannot read"), (["."], "no source file"), (["-", "a.elf"], "together")],
)
def test_bad_paths(lfkit, tmp_path, arguments, message):
    result = lfkit("fmt", *arguments, cwd=tmp_path)
    assert result.returncode == 2 and message in result.stderr


def test_a_statement_that_does_not_parse_gets_a_warning(lfkit):
    result = lfkit("fmt", "-", input="a  : (b.\nc  : d.\n")
    assert (result.returncode, result.stdout) == (0, "a  : (b.\nc : d.\n")
    assert result.stderr.startswith("<stdin>:1:6: warning:")


def test_the_prover_keeps_a_file_formatted(lfkit, path):
    name = "each-natural-number-is-known-to-this-theorem"
    path.write_text(f"""\
        nat : type.  z : nat.  s : nat -> nat.
        known : nat -> type.  known/z : known z.  known/s : known N -> known (s N).
        %sig S = {{
          {name} : {{N}} known N -> type.
          %mode {name} +N -K.
          %worlds () ({name} _ _).
          %total N ({name} N _).
        }}.""")
    lf.format_files(path, write=True)
    assert lfkit("prove", "--write", "--step-limit", "20000", path).returncode == 0
    assert "(known/s " in path.read_text() and not lf.format_files(path)[0].changed

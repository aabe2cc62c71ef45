"""`lfkit certify` and `lfkit verify`."""

import subprocess
import sys
from pathlib import Path

import pytest
from support.programs import Scene

from lf.verify.listing import Listing
from lf.verify.logic import Refused
from lf.verify.reader import read, seal

DEVELOPMENT = Path(__file__).parents[1] / "certify/development.elf"
VERSIONS = Path(__file__).with_name("versions")
UNIT = "unit : type.  %mode unit.  it : unit.  %worlds () (unit).  %total {} (unit).\n"


def test_a_development_goes_to_a_file_and_back(lfkit, tmp_path):
    assert lfkit("certify", DEVELOPMENT, "-o", tmp_path / "a.cert").returncode == 0
    result = lfkit("verify", "--signature", tmp_path / "a.cert")
    lines = result.stdout.splitlines()
    assert (result.returncode, result.stderr) == (0, "")
    assert "plus/z : {Y:nat} plus z Y Y." in lines
    assert "%total plus : in () forall {X:nat} {Y:nat} exists {Z:nat} derivation plus X Y Z." in lines
    assert (
        "%reduces parity : in () forall {N:nat} {M:nat} {D:parity N M} M %subterm N %and %size M <= %size N."
        in lines
    )
    assert "%block sized : block {x:tm} {d:size x z}." in lines
    assert (
        "%unique size : in (sized) forall {E:tm} {N:nat} {D:size E N} {N':nat} {D':size E N'} N = N'."
        in lines
    )
    assert sum(line.startswith("%total") for line in lines) == 18


@pytest.mark.parametrize("path", sorted(VERSIONS.glob("*.cert")), ids=lambda path: path.stem)
def test_a_file_of_each_version_still_verifies(lfkit, path):
    result = lfkit("verify", path)
    assert (result.returncode, result.stdout) == (0, path.with_suffix(".out").read_text())


def test_a_file_saved_with_other_line_ends_verifies():
    data = (VERSIONS / "1.cert").read_bytes()
    assert len(read(data.replace(b"\n", b"\r\n")).statements) == len(read(data).statements)


@pytest.mark.parametrize(
    "damage",
    [lambda data: b"", lambda data: data[: len(data) // 2], lambda data: data.replace(b"nat", b"n\xfft", 1)],
)
def test_a_damaged_file_is_one_located_error(lfkit, tmp_path, damage):
    (tmp_path / "a.cert").write_bytes(damage((VERSIONS / "1.cert").read_bytes()))
    result = lfkit("verify", "a.cert", cwd=tmp_path)
    assert (result.returncode, result.stdout) == (1, "")
    assert result.stderr.startswith("a.cert:") and result.stderr.count("\n") == 1


def test_a_missing_file_is_wrong_usage(lfkit, tmp_path):
    assert lfkit("verify", tmp_path / "none").returncode == 2


def test_verifying_loads_no_parser_reconstruction_or_metatheory():
    script = "import sys, lf.verify.listing; print(*sys.modules)"
    modules = subprocess.run(
        [sys.executable, "-P", "-c", script], capture_output=True, text=True
    ).stdout.split()
    packages = {name.split(".")[1] for name in modules if name.startswith("lf.") and "__mypyc" not in name}
    assert packages == {"kernel", "verify"}


def test_an_error_writes_nothing(lfkit, tmp_path):
    result = lfkit("certify", "-", "-o", tmp_path / "a.cert", input=UNIT.replace("it : unit.", ""))
    assert result.returncode == 1 and not (tmp_path / "a.cert").exists()


def test_a_constraint_domain_writes_nothing(lfkit, tmp_path):
    result = lfkit("certify", "-", "-o", tmp_path / "a.cert", input=UNIT + "%use equality/integers.")
    assert result.returncode == 3 and "%use" in result.stderr and not (tmp_path / "a.cert").exists()


def test_what_rests_on_trust_is_left_out(lfkit, tmp_path):
    text = UNIT + "no : type.  %mode no.  %worlds () (no).  %trustme %total {} (no).\n"
    text += "so : type.  %mode so.  - : so <- no.  %worlds () (so).  %total {} (so).\n"
    written = lfkit("certify", "--unsafe", "-", "-o", "-", input=text)
    assert written.returncode == 3 and "`so` is not certified" in written.stderr
    assert lfkit("verify", "-", input=written.stdout).stdout.splitlines() == [
        "%total unit : in () derivation unit.",
        "ok: statements proved: 1; constants: 5",
    ]


def test_the_file_keeps_sharing(lfkit):
    text = "t : type.  f : t -> t -> t.  d0 : t.\n"
    text += "".join(f"%abbrev d{n + 1} = f d{n} d{n}.\n" for n in range(200))
    written = lfkit("certify", "-", "-o", "-", input=text + UNIT)
    assert len(written.stdout) < 20_000 and lfkit("verify", "-", input=written.stdout).returncode == 0


def test_no_two_names_are_listed_alike():
    scene = Scene("void : type.  void : type.  void\ufe00 : type.  x : {void:void} type.")
    assert list(Listing(read(scene.file())).signature()) == [
        "void : type.",
        "void%2 : type.",
        "void\\fe00; : type.",
        "x : {void%%0:void%2} type.",
    ]


def test_the_verifier_stays_small(checkout):
    sources = (checkout / "lf/verify").glob("*.py")
    assert sum(len(path.read_text(encoding="utf-8").splitlines()) for path in sources) <= 2000


@pytest.mark.parametrize(
    "edit",
    [
        lambda data: data + b"\n",
        lambda data: b"\n" + data.replace(b"\n", b"\n\n", 5),
        lambda data: data.replace(b"\n", b" \t\r\n"),
        lambda data: b"\xef\xbb\xbf" + data,
    ],
    ids=["last line", "blank lines", "trailing spaces", "byte order mark"],
)
def test_what_an_editor_adds_changes_nothing(edit):
    data = (VERSIONS / "2.cert").read_bytes()
    assert list(Listing(read(edit(data))).statements()) == list(Listing(read(data)).statements())


def test_a_fault_after_blank_lines_is_at_its_own_line():
    body = b'lfkit certificate 2\n["nonsense"]\n'
    with pytest.raises(Refused, match="^4: "):
        read(body.replace(b"\n", b"\n\n\n") + seal(body))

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


def listed(lfkit, text, *flags, unsafe=False):
    written = lfkit("certify", *["--unsafe"] * unsafe, "-", "-o", "-", input=text)
    verified = lfkit("verify", *flags, "-", input=written.stdout)
    assert verified.returncode == 0, verified.stderr
    return written.returncode, verified.stdout.splitlines()[:-1]


def test_what_is_certified_is_written_even_after_an_error(lfkit):
    text = "no : type.  %mode no.  %worlds () (no).  %total {} (no).  ill : typed.\n" + UNIT
    assert listed(lfkit, text) == (1, ["%total unit : in () derivation unit."])


def test_a_file_has_what_is_plain_of_a_signature_with_a_domain(lfkit):
    text = "%use equality/integers.  box : type.  put : integer -> box.\n"
    text += "full : box -> type.  f : full (put 1).\n"
    text += "same : box -> type.  %mode same +B.  - : same B.  %worlds () (same _).  %total {} (same _).\n"
    code, lines = listed(lfkit, text + UNIT, "--signature")
    assert (code, lines[-1]) == (3, "%total unit : in () derivation unit.")
    assert not [line for line in lines if line.startswith(("f :", "%total same", "+ :"))]


def test_a_theorem_is_listed_as_it_was_written(lfkit):
    text = """tm : type.  lam : (tm -> tm) -> tm.  copy : tm -> tm -> type.
        copy/lam : copy (lam E) (lam F) <- {x} copy x x -> copy (E x) (F x).
        %theorem copies : forallG (pi {x:tm} {c:copy x x}) forall {E:tm} exists {F:tm} {C:copy E F} true.
        %establish 5 E (copies E _ _)."""
    assert listed(lfkit, text) == (
        0,
        [
            "%block copies/1 : block {x:tm} {c:copy x x}.",
            "%theorem copies : in (copies/1) forall {E:tm} exists {F:tm} {C:copy E F}.",
        ],
    )


def test_worlds_that_are_declared_again_leave_a_file_that_verifies(lfkit):
    text = """void : type.  a : type.  %block b : block {x:a}.
        p : a -> void -> type.  %mode p +A -V.  %worlds () (p _ _).  %total {} (p _ _).
        %thaw p.  %worlds (b) (p _ _).
        q : a -> void -> type.  %mode q +A -V.  - : q A V <- p A V.
        %worlds (b) (q _ _).  %total {} (q _ _)."""
    stated = "%total p : in () forall {A:a} exists {V:void} derivation p A V."
    assert listed(lfkit, text, unsafe=True) == (3, [stated])


def test_a_name_that_is_declared_twice_is_marked_wherever_it_stands(lfkit):
    assert listed(lfkit, UNIT + UNIT)[1] == [
        "%total unit%1 : in () derivation unit%1.",
        "%total unit%2 : in () derivation unit%2.",
    ]


def test_a_constant_cannot_pass_for_syntax():
    scene = Scene("o : type.  is : o.  pf : o -> o -> type.  lemma : pf is is.")
    scene.names["is"].name = "="
    assert list(Listing(read(scene.file())).signature())[-1] == "lemma : pf \\3d; \\3d;."


def test_the_declarations_that_one_statement_is_about(lfkit):
    text = """nat : type.  z : nat.  s : nat -> nat.  other : type.  o : other.
        even : nat -> type.  even/z : even z.  even/s : even N -> even (s (s N)).
        next : nat -> nat -> type.  %mode next +N -M.  next/i : next N (s N).
        %worlds () (next _ _).  %total {} (next _ _).
        up : even N -> even (s (s N)) -> type.  %mode up +D -E.  up/i : up D (even/s D).
        %worlds () (up _ _).  %total {} (up _ _)."""

    def names(about):
        return [line.partition(" :")[0] for line in listed(lfkit, text, "--about", about)[1]]

    assert names("next") == ["nat", "z", "s", "next", "next/i", "%total next"]
    assert names("%total up") == ["nat", "z", "s", "even", "even/z", "even/s", "up", "%total up"]
    written = lfkit("certify", "-", "-o", "-", input=text).stdout
    assert lfkit("verify", "--about", "even", "-", input=written).returncode == 2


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
        "void%1 : type.",
        "void%2 : type.",
        "void\\fe00; : type.",
        "x : {void%%0:void%2} type.",
    ]


def test_the_verifier_stays_small(checkout):
    sources = (checkout / "lf/verify").glob("*.py")
    assert sum(len(path.read_text(encoding="utf-8").splitlines()) for path in sources) <= 2300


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

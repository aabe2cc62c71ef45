"""Files as people save them give the clean file's result, or a message that names the cause."""

import json
import unicodedata

import pytest

CLEAN = """% café “notes”
nat : type.
z : nat.
%{ naïve
}%
le : nat -> nat -> type.
c : le N z.
d : le z.
% end
"""

FORMS = {
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16-le with a mark": lambda text: ("\ufeff" + text).encode("utf-16-le"),
    "utf-16-be with a mark": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "utf-16-le": lambda text: text.encode("utf-16-le"),
    "utf-16-be": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "end-of-file byte": lambda text: text.encode() + b"\x1a",
    "latin-1": lambda text: text.encode("latin-1", "replace"),
    "windows-1252": lambda text: text.encode("cp1252"),
}


def verdict(lfkit, path):
    report = json.loads(lfkit("check", "--json", path).stdout)
    return report["constants"], [
        (each["code"], each["line"], each["column"]) for each in report["diagnostics"]
    ]


EXPECTED = (
    [{"name": name, "implicit": int(name == "c")} for name in ("nat", "z", "le", "c")],
    [("type-mismatch", 8, 5)],
)


@pytest.mark.parametrize("form", FORMS)
def test_a_source_and_its_configuration_in_each_form(lfkit, tmp_path, form):
    (tmp_path / "nat.elf").write_bytes(FORMS[form](CLEAN))
    (tmp_path / "sources.cfg").write_bytes(FORMS[form]("% café\n\n nat.elf % the only one\n% end\n"))
    assert verdict(lfkit, tmp_path / "sources.cfg") == EXPECTED


def test_files_that_were_joined_with_their_marks(lfkit, tmp_path):
    first, second = CLEAN.split("le :")
    (tmp_path / "joined.elf").write_bytes(first.encode("utf-8-sig") + ("le :" + second).encode("utf-8-sig"))
    assert verdict(lfkit, tmp_path / "joined.elf") == EXPECTED


@pytest.mark.parametrize(
    "line",
    [
        "my théorie/nat é.elf",
        "my théorie\\nat é.elf",
        ".\\my théorie\\nat é.elf % why",
        '"my théorie/nat é.elf"',
        unicodedata.normalize("NFD", "my théorie/nat é.elf"),
    ],
)
def test_spaces_accents_and_backslashes_in_paths(lfkit, tmp_path, line):
    (tmp_path / "my théorie").mkdir()
    (tmp_path / "my théorie/nat é.elf").write_text(CLEAN, encoding="utf-8")
    (tmp_path / "sources.cfg").write_text(line, encoding="utf-8")
    assert verdict(lfkit, tmp_path / "sources.cfg") == EXPECTED


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("c : v\u00a0z.", "U+00A0 no-break space"),
        ("c : e X\u00a0Y.", "U+00A0 no-break space"),
        ("c\u00a0: i. d : v c.", "U+00A0 no-break space"),
        ("c : i.\u00a0d : i.", "U+00A0 no-break space"),
        ("c : i.\n\u00a0\nd : i.", "U+00A0 no-break space"),
        ("c : i.d : i.", "put a space after it"),
        ("c : v z\u200b.", "U+200B zero width space"),
        ("z' : i. c : v z\u2019.", "curly quote"),
        ("c : v \u201ca\u201d.", "curly quote"),
        ("caf\u00e9 : i. c : v cafe\u0301.", "Unicode normalisation"),
        ("c : v X\u00e9 -> v Xe\u0301 = [a] a.", "Unicode normalisation"),
        ("c : v caf\udce9.", "Save the file as UTF-8"),
        ("c : v \x1b[2J.", "control character"),
    ],
)
def test_ambiguous_text_gets_its_cause(lfkit, tmp_path, text, cause):
    text = "i : type. z : i. v : i -> type. e : i -> i -> type.\n" + text
    (tmp_path / "a.elf").write_bytes(text.encode("utf-8", "surrogateescape"))
    result = lfkit("check", tmp_path / "a.elf")
    assert result.returncode == 1 and cause in result.stderr
    assert "\x1b" not in result.stderr


def one_line(result):
    assert len((result.stdout + result.stderr).splitlines()) == 1
    return result.returncode, result.stdout + result.stderr


def test_a_missing_file_names_the_line_that_asked_for_it(lfkit, tmp_path):
    (tmp_path / "sources.cfg").write_text("% first\ngone.elf\n")
    status, line = one_line(lfkit("check", tmp_path / "sources.cfg"))
    assert status == 2 and "sources.cfg:2:" in line and "gone.elf" in line


def test_a_cycle_of_configurations(lfkit, tmp_path):
    (tmp_path / "a.cfg").write_text("b.cfg\n")
    (tmp_path / "b.cfg").write_text("./a.cfg\n")
    status, line = one_line(lfkit("check", tmp_path / "a.cfg"))
    assert status == 2 and "a.cfg -> b.cfg -> a.cfg" in line


def test_a_directory(lfkit, tmp_path):
    status, line = one_line(lfkit("check", tmp_path))
    assert status == 2 and "is a directory" in line


@pytest.mark.parametrize(
    ("data", "expected", "words"),
    [
        (b"", 0, "0 constants"),
        (b"\x7fELF\2\1\1" + bytes(64), 2, "ELF executable"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", 2, "binary file"),
        (b"\xff\xfea\0b", 2, "breaks off"),
    ],
)
def test_a_file_without_source_text(lfkit, tmp_path, data, expected, words):
    (tmp_path / "a.elf").write_bytes(data)
    status, line = one_line(lfkit("check", tmp_path / "a.elf"))
    assert status == expected and words in line

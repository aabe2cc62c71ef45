"""%read loads each file once, relative to its reader, and refuses what it cannot."""

import os

import pytest

import lf
from lf.syntax import reads
from lf.syntax.config import input_files


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write_files(**files):
        for name, text in files.items():
            path = tmp_path / name.replace("__", "/").replace("_", ".")
            path.parent.mkdir(exist_ok=True)
            path.write_text(text, encoding="utf-8")

    return write_files


def faults(signature):
    return [(each.file, each.line, each.code) for each in signature.diagnostics]


def test_a_diamond_reads_its_base_once(write):
    write(
        base_elf="t : type.",
        lib__left_elf='%read "../base.elf". a : t.',
        right_elf='%read "base.elf". p : t -> type.',
        top_elf='%read "lib/left.elf". %read "right.elf". c : p a.',
    )
    signature = lf.load("top.elf")
    assert signature.ok and [each.name for each in signature.constants] == ["t", "a", "p", "c"]
    assert "in 4 files" in repr(signature)


def test_a_file_sees_what_stands_before_its_read(write):
    write(inner_elf="c : t. d : u.", outer_elf='t : type. %read "inner.elf". u : type. e : t = c.')
    assert faults(lf.load("outer.elf")) == [("inner.elf", 1, "undeclared")]


@pytest.mark.parametrize("order", ["a.elf\nb.elf", "b.elf\na.elf"])
def test_a_configuration_may_list_it_too(write, order):
    write(a_elf="%sig S = { t : type. }.", b_elf='%read "a.elf". %struct s : S.', sources_cfg=order)
    assert faults(lf.load("sources.cfg")) == []


def test_a_cycle_is_refused_where_it_closes(write):
    write(a_elf='%read "b.elf".', b_elf='t : type.\n%read "./a.elf".')
    [fault] = lf.load("a.elf").diagnostics
    assert (fault.file, fault.line, fault.code) == ("b.elf", 2, "read-cycle")
    assert "a.elf -> b.elf -> a.elf" in fault.message


def test_a_link_is_the_file_that_it_leads_to(write):
    write(a_elf='%read "b.elf".')
    os.symlink("a.elf", "b.elf")
    assert faults(lf.load("a.elf")) == [("a.elf", 1, "read-cycle")]


def test_a_long_chain(write):
    write(**{f"f{n}_elf": f'%read "f{n + 1}.elf". t{n} : type.' for n in range(300)}, f300_elf="")
    assert len(lf.load("f0.elf").constants) == 300


@pytest.mark.parametrize("path", ["missing.elf", "", ".", "pipe", "binary.elf", "std/none.elf"])
def test_what_cannot_be_read_is_one_located_error(write, tmp_path, path):
    write(a_elf=f'u : type.\n%read "{path}".\n%struct s : S.\nc : t.')
    os.mkfifo("pipe")
    (tmp_path / "binary.elf").write_bytes(b"\x7fELF\0\0\0")
    assert faults(lf.load("a.elf")) == [("a.elf", 2, "unreadable")]


def test_a_signature_ends_with_its_file(write):
    write(a_elf="%sig S = { t : type.", b_elf='%read "a.elf".\nu : type.')
    signature = lf.load("b.elf")
    assert faults(signature) == [("a.elf", 1, "unexpected-token")] and "u" in signature


def test_the_library_is_found_from_anywhere_unless_the_project_has_its_own(write):
    name = "nat.elf"
    assert os.path.isfile(reads.locate("a.elf", f"std/{name}"))
    write(**{f"std__{name}": "own : type."}, a_elf=f'%read "std/{name}".')
    assert list(lf.load("a.elf")) == ["own"]


def test_files_that_are_read_count_as_inputs(write, lfkit):
    write(a_elf='%read "b.elf". %read "gone.elf".', b_elf='%read "c.elf".', c_elf="t : type.")
    assert sorted(input_files(["a.elf"])) == ["a.elf", "b.elf", "c.elf", "gone.elf"]
    result = lfkit("expand", "a.elf", "-o", "c.elf", "--force")
    assert result.returncode == 2 and "is an input" in result.stderr


def test_the_cache_notices_a_change_to_a_file_that_is_read(write, lfkit, tmp_path):
    cache = {"LFKIT_CACHE": str(tmp_path / "cache")}
    write(a_elf='%read "b.elf". c : t.')
    codes = []
    for text in (None, "t : type.", "t : type.", "u : type.", "t : type."):
        write(**({} if text is None else {"b_elf": text}))
        codes.append(lfkit("check", "a.elf", env=cache).returncode)
    assert codes == [1, 0, 0, 1, 0]

"""Which files a configuration stands for."""

import os

import pytest

from lf.syntax.config import input_files, read_sources
from lf.syntax.source import UnreadableFile


@pytest.fixture
def tree(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(files):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(text)

    return write


def names(*paths):
    return [source.name.replace(os.sep, "/") for source in read_sources(list(paths))]


def test_nested_configurations_are_relative_to_their_folder_and_list_a_file_once(tree):
    tree(
        {
            "all.cfg": "a.elf\nsub/in.cfg\n./a.elf\n",
            "sub/in.cfg": "../a.elf\nb.thm\n",
            "a.elf": "",
            "sub/b.thm": "",
        }
    )
    assert names("all.cfg") == ["a.elf", "sub/b.thm"]


def test_a_file_named_directly_is_always_loaded(tree):
    tree({"all.cfg": "a.elf\n", "a.elf": ""})
    assert names("a.elf", "all.cfg", "a.elf") == ["a.elf", "a.elf"]


def test_only_the_first_word_counts_if_it_is_a_file(tree):
    tree({"all.cfg": "%a.elf\n  a.elf b.elf\n", "a.elf": "", "b.elf": ""})
    assert names("all.cfg") == ["a.elf"]


def test_a_dash_in_a_configuration_is_not_standard_input(tree):
    tree({"all.cfg": "-\n", "-": ""})
    assert names("all.cfg") == ["./-"]


def test_the_suffix_may_be_in_capitals(tree):
    tree({"SOURCES.CFG": "a.elf\n", "a.elf": ""})
    assert names("SOURCES.CFG") == ["a.elf"]


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_listed_pipe_is_refused_and_not_waited_for(tree):
    tree({"all.cfg": "pipe\n"})
    os.mkfifo("pipe")
    with pytest.raises(UnreadableFile, match="all.cfg:1: pipe is not a regular file"):
        names("all.cfg")


def test_a_missing_file_is_among_those_to_watch(tree):
    tree({"all.cfg": "a.elf\ngone.elf\n", "a.elf": ""})
    assert input_files(["all.cfg"]) == ["all.cfg", "a.elf", "gone.elf"]


def test_the_inputs_go_on_past_a_fault_and_through_any_letter_case(tree):
    tree({"ALL.CFG": "gone.cfg\nsub/In.Cfg\n", "sub/In.Cfg": "b.elf\n", "sub/b.elf": ""})
    expected = ["ALL.CFG", "gone.cfg", os.path.join("sub", "In.Cfg"), os.path.join("sub", "b.elf")]
    assert input_files(["ALL.CFG"]) == expected


def test_a_link_is_a_configuration_by_its_own_name(tree):
    tree({"list.txt": "a.elf\n", "a.elf": "", "other.cfg": "a.elf\n"})
    os.symlink("list.txt", "link.cfg")
    os.symlink("other.cfg", "link.elf")
    assert (names("link.cfg"), names("link.elf")) == (["a.elf"], ["link.elf"])


def test_a_parent_folder_is_found_through_a_link(tree):
    tree({"deep/a.elf": "", "deep/sub/in.cfg": "../a.elf\n"})
    os.symlink("deep/sub", "short")
    assert names("short/in.cfg") == ["short/../a.elf"]


@pytest.mark.parametrize("output", ["a.elf", "link", "hard", "sub/IN.CFG", "SOURCES.CFG"])
def test_no_output_replaces_an_input(tree, lfkit, tmp_path, output):
    tree({"SOURCES.CFG": "sub/IN.CFG\n", "sub/IN.CFG": "../a.elf\n", "a.elf": "a : type."})
    os.symlink("a.elf", "link")
    os.link("a.elf", "hard")
    before = (tmp_path / output).read_text()
    assert lfkit("graph", "SOURCES.CFG", "-o", output).returncode == 2
    assert (tmp_path / output).read_text() == before


def test_no_output_replaces_the_file_behind_standard_input(tree, lfkit):
    tree({"a.elf": "a : type."})
    with open("a.elf") as source:
        assert lfkit("graph", "-", "-o", "a.elf", input=None, stdin=source).returncode == 2

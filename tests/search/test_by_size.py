"""Answers in order of size."""

import json
from itertools import islice

import pytest

import lf

TREES = """
tree : type.  leaf : tree.  node : tree -> tree -> tree.
is : tree -> type.
is/node : is (node L R) <- is L <- is R.
is/leaf : is leaf.
%deterministic is.
"""


def test_each_answer_comes_once_and_in_order():
    texts = [str(each["T"]) for each in islice(lf.loads(TREES).query("is T", by_size=True), 23)]
    assert [each.count("node") for each in texts] == [0, 1] + [2] * 2 + [3] * 5 + [4] * 14
    assert len(set(texts)) == len(texts)


@pytest.mark.parametrize(
    ("goal", "count"), [("is (node leaf leaf)", 1), ("{t} is t", 0), ("{t} is t -> is t", 1)]
)
def test_a_finite_search_ends(goal, count):
    assert len(list(lf.loads(TREES).query(goal, by_size=True))) == count


def test_the_command_gives_json(lfkit):
    result = lfkit("query", "-", "--by-size", "--json", "--solutions=2", "-e", "D : is T", input=TREES)
    assert [each["values"] for each in json.loads(result.stdout)["answers"]] == [
        {"T": "leaf", "D": "is/leaf"},
        {"T": "node leaf leaf", "D": "is/node is/leaf is/leaf"},
    ]


def test_json_tells_of_a_limit(lfkit):
    result = lfkit("query", "-", "--json", "--step-limit=100", "-e", "is T", input=TREES)
    assert (result.returncode, json.loads(result.stdout)["diagnostics"][0]["code"]) == (3, "limit")


@pytest.mark.parametrize("flag", ["--tabled", "--via=lprolog"])
def test_it_goes_with_no_other_search(lfkit, flag):
    assert lfkit("query", "-", "--by-size", flag, "-e", "is T", input=TREES).returncode == 2

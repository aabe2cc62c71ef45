"""What holds of the metatheorem cases as a whole. test_cases.py checks each one."""

import re

import pytest
from support.cases import cases, verdict_of
from support.checkers import load

from lf.incremental.memo import Memo


def test_what_other_cases_established_changes_no_verdict():
    memo = Memo()
    for case in sorted(
        [*cases("meta"), *cases("false"), *cases("true")], key=lambda each: each.verdict != "accept"
    ):
        assert verdict_of(load(case.text, case.unsafe, memo)) == case.verdict, case.name


def test_every_error_code_has_a_case(checkout):
    sources = "".join(path.read_text("utf-8") for path in (checkout / "lf" / "meta").glob("*.py"))
    codes = set(
        re.findall(r'(?:SourceError\(|\.error\(|part, |goal, |None, |_failure\()\s*"([a-z-]+)",', sources)
    )
    assert len(codes) > 12
    assert codes <= {code for case in cases() for code in case.verdict.split()}


def test_the_manual_links_each_difference_from_twelf(checkout):
    page = (checkout / "docs/internals/metatheorems.md").read_text("utf-8")
    folders = ("meta", "false", "true", "coverage", "theorems")
    differing = [
        case.path.relative_to(checkout).as_posix()
        for folder in folders
        for case in cases(folder)
        if any(note.startswith("Twelf") for note in case.notes)
    ]
    assert len(differing) > 40
    assert [path for path in differing if f"(../../{path})" not in page] == []


@pytest.mark.parametrize(
    ("text", "before", "after", "verdict"),
    [
        (  # the premise of an entry
            """name : type.  q : type.  %mode q.  - : q.  %worlds () (q).  %total {} (q).
            p : name -> type.  %mode p +N.  %block b : block {n:name} {c:p n <- q}.
            %worlds (b) (p _).  %total {} (p _).""",
            "%total {} (q)",
            "%terminates {} (q)",
            "not-total",
        ),
        (  # the term for an open variable
            """t : type.  u : type.  c : t.  h : t -> type.  %mode h +T.
            r : type.  %mode r.  - : r.  %block b : some {T} block {d:h T}.  %subord (h r).
            %worlds (b) (r).  %total {} (r).  p : type.  %mode p.  - : p <- (h T -> r).
            %worlds () (p).  %total {} (p).""",
            "c : t.",
            "c : u.",
            "not-ground",
        ),
        (  # what a lemma assumes
            """nat : type.  z : nat.  s : nat -> nat.
            lt : nat -> nat -> type.  %mode lt +X -Y.  - : lt (s X) X.
            f : nat -> type.  %mode f +X.  - : f X <- lt X Y <- f Y.  h : type.  %mode h.  %subord (f h).
            %reduces Y < X (lt X Y).  %terminates {} (lt _ _).  %terminates X (f X).  %terminates {} (h).
            k : type.  %mode k.  - : k <- (lt (s z) z -> h).  %terminates {} (k).
            g : type.  %mode g.  - : g <- ((h <- f z) -> k).  %terminates {} (g).""",
            "lt (s z) z",
            "lt z z",
            "no-reduction",
        ),
    ],
    ids=["entry", "inhabitant", "lemma"],
)
def test_an_edit_to_what_a_check_reads_from_afar_is_noticed(text, before, after, verdict):
    memo = Memo()
    assert verdict_of(load(text, memo=memo)) == "accept"
    assert verdict_of(load(text.replace(before, after), memo=memo)) == verdict

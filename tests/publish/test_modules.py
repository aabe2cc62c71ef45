"""Developments with signatures, instances and views."""

import re

import pytest
from support.sites import Parsed, display, link_faults

import lf

LIBRARY = """nat : type.  z : nat.  s : nat -> nat.
%sig LIST = {
  elem : type.
  size : elem -> nat -> type.  %mode size +E -N.  %worlds () (size _ _).  %require (size _ _).
  list : type.  %name list L.  nil : list.  cons : elem -> list -> list.
  %% @notation cons E L = E \\cdot L
  length : list -> nat -> type.  %mode length +L -N.
  length/nil : length nil z.
  length/cons : length (cons E L) (s N) <- length L N.
  %worlds () (length _ _).  %total L (length L _).
  first : list -> nat -> type.  %mode first +L -N.
  - : first nil z.  - : first (cons E L) N <- size E N.
  %worlds () (first _ _).  %total {} (first _ _).
}.
"""
USER = """%read "library.elf".
id : nat -> nat -> type.  %mode id +M -N.  - : id N N.  %worlds () (id _ _).  %total {} (id _ _).
%struct Ns : LIST = { elem := nat.  size := id. } %open nil.
one : Ns.length (Ns.cons z nil) (s z) = Ns.length/cons Ns.length/nil.
"""
LOGIC = """%sig PROP = { o : type.  pf : o -> type.  bot : o.  efq : pf bot -> pf A. }.
%sig TRUTH = { %include PROP.  true : o.  truei : pf true. }.
%sig IMP = { %include PROP.  imp : o -> o -> o.  %infix right 1 imp.
  impi : (pf A -> pf B) -> pf (A imp B).  k : pf (bot imp A) = impi efq. }.
%view encode : TRUTH -> IMP = { true := bot imp bot.  truei := impi [bot] bot. }.
"""


@pytest.fixture
def load(tmp_path):
    def loaded(user=USER, *others):
        (tmp_path / "library.elf").write_text(LIBRARY)
        (tmp_path / "user.elf").write_text(user)
        return lf.load(*[tmp_path / name for name in ("user.elf", *others)])

    return loaded


def links_in(page, line):
    code = next(each for each in page.split("\n") if line in Parsed(each).text)
    return re.findall(r'href="([^"]*)"', code)


def test_a_signature_and_its_instance_each_have_their_own_statuses(load):
    site = load(USER, "library.elf").doc()
    assert [name for name in site.files if name.startswith("source")] == [
        "source-library.html",
        "source-user.html",
    ]
    assert site.statuses == {
        **{"LIST.size": "required", "LIST.length": "checked", "LIST.first": "under assumptions"},
        **{"id": "certified", "Ns.length": "certified", "Ns.first": "certified", "one": "proved"},
    }
    assert "only under what those require" in site.verdict and link_faults(site.files)[1] == []
    assert "a parameter" in display(site, "LIST.elem")
    assert "length L Nlength (E · L) (s N)" in display(site, "LIST.length")
    assert "Ns.length (E · L) (s N)" in display(site, "Ns.length")
    assert display(site, "Ns.first").endswith("Rests on id")


def test_a_qualified_name_leads_to_its_display_or_to_the_signature(load):
    page = load().doc().files["source-user.html"]
    there = "source-library.html#"
    assert links_in(page, "%struct Ns") == [
        *["#module:Ns", f"{there}module:LIST", f"{there}LIST.elem", f"{there}nat"],
        *[f"{there}LIST.size", "#id", f"{there}LIST.nil"],
    ]
    assert links_in(page, "one : Ns")[:3] == ["#one", "#Ns.length", f"{there}LIST.cons"]


def test_a_requirement_that_is_not_met_leaves_the_instance_unproved(load):
    site = load('%read "library.elf".  %struct Ns : LIST = { elem := nat. }.').doc()
    assert site.status == "error" and site.statuses["Ns.first"] == "not proved"
    assert link_faults(site.files)[1] == []


def test_a_signature_shows_the_rules_that_it_adds_to_an_included_judgement():
    site = lf.loads(LOGIC, "a.elf").doc()
    assert link_faults(site.files)[1] == []
    added = display(site, "IMP.pf")
    assert "pf (A imp B)" in added and "efq" not in added and "This adds to PROP.pf" in added
    assert display(site, "IMP.k").endswith("Axioms PROP.efq, IMP.impi")
    assert links_in(site.files["source-a.html"], "%view") == [
        *["#module:encode", "#module:TRUTH", "#module:IMP", "#TRUTH.true", "#PROP.bot", "#IMP.imp"],
        *["#PROP.bot", "#TRUTH.truei", "#IMP.impi"],
    ]


def test_both_get_macros(load):
    files = load().doc("latex").files
    for call in (r"\lfrule{LIST.length/nil}", r"\lfrule{Ns.length/nil}", r"\lfrule{Ns.first:-2}"):
        assert files["document.tex"].count(call) == 1
    assert r"\lfheading{Requirement}{LIST.size}" in files["macros.tex"]

"""`lfkit graph`."""

import json
import shutil
import subprocess

import pytest

SIGNATURE = """\
o : type.
a : o.
b : o.
both : o -> o -> o.
twice : o -> o = [x] both x x.
true : o -> type.
ax_a : true a.
ax_b : true b.
join : true A -> true B -> true (both A B).
double : true A -> true (twice A) = [p] join p p.
%abbrev result : true (twice a) = double ax_a.
"""


@pytest.fixture
def nodes(lfkit):
    def by_id(text, *flags):
        result = lfkit("graph", "--format", "json", "-", *flags, input=text)
        assert result.returncode == 0, result.stderr
        return {node["id"]: node for node in json.loads(result.stdout)["nodes"]}

    return by_id


def test_a_result_rests_on_all_that_it_reaches(nodes):
    graph = nodes(SIGNATURE)
    assert graph["result"] == {
        "id": "result",
        "name": "result",
        "kind": "lemma",
        "file": "<stdin>",
        "line": 11,
        "uses": ["a", "twice", "true", "ax_a", "double"],
        "rests_on": {
            "axioms": ["ax_a", "join"],
            "lemmas": ["double"],
            "definitions": ["twice"],
            "constants": ["a", "both"],
            "families": ["o", "true"],
        },
    }
    assert "rests_on" not in graph["ax_b"]


def test_the_graph_can_be_narrowed(nodes):
    assert list(nodes(SIGNATURE, "--theorem", "twice", "--theorem", "b")) == ["o", "b", "both", "twice"]
    graph = nodes(SIGNATURE, "--theorem", "result", "--proofs")
    assert {name: node["uses"] for name, node in graph.items()} == {
        "ax_a": [],
        "join": [],
        "double": ["join"],
        "result": ["ax_a", "double"],
    }


def test_a_shadowed_axiom_is_not_mistaken_for_the_lemma_that_hides_it(nodes):
    graph = nodes(SIGNATURE + "ax_b : true b = ax_b.")
    assert graph["ax_b"]["rests_on"]["axioms"] == ["ax_b%1"]
    assert (graph["ax_b%1"]["name"], graph["ax_b%1"]["line"]) == ("ax_b", 8)


def test_dot_is_the_default_and_has_the_direct_uses(lfkit):
    lines = lfkit("graph", "-", input=SIGNATURE).stdout.splitlines()
    assert lines[0] == "digraph signature {" and lines[-1] == "}"
    assert '  "result" -> "double";' in lines and '  "result" -> "join";' not in lines


@pytest.mark.skipif(shutil.which("dot") is None, reason="Graphviz is not installed")
def test_graphviz_shows_any_name_as_it_is(lfkit):
    dot = lfkit("graph", "-", input="\\N : type. /\\ : \\N. &lt; : \\N. node : \\N. <b>→ : \\N.").stdout
    drawn = subprocess.run(
        ["dot", "-Tsvg"], input=dot, capture_output=True, encoding="utf-8", check=True
    ).stdout
    for label in ("\\N", "/\\", "&amp;lt;", "node", "&lt;b&gt;→"):
        assert f">{label}</text>" in drawn


@pytest.mark.parametrize(
    ("text", "flags", "status", "message"),
    [("a : missing.", [], 1, "<stdin>:1:5: error"), (SIGNATURE, ["--theorem", "reslt"], 2, "`result`")],
    ids=["rejected", "unknown"],
)
def test_no_graph_comes_of_a_fault(text, flags, status, message, lfkit):
    result = lfkit("graph", "-", *flags, input=text)
    assert (result.returncode, result.stdout) == (status, "") and message in result.stderr


def test_a_metatheorem_leads_to_the_lemmas_that_its_clauses_call(nodes, checkout):
    tutorial = (checkout / "signatures/tutorial/safety.elf").read_text(encoding="utf-8")
    graph = nodes(tutorial, "--theorem", "safety", "--proofs")
    assert graph["safety"]["uses"] == ["preserve", "progress"]
    assert graph["safety"]["theorems"] == ["preserve", "if-ok", "app-ok", "progress"]
    assert graph["progress"]["uses"] == ["if-ok", "app-ok"] and "unique" not in graph


THEOREM = """\
nat : type.  z : nat.  s : nat -> nat.
known : nat -> type.  %mode known +N.
- : known z.
- : known (s N) <- known N.
%worlds () (known _).
%total N (known N).
"""


def test_the_clauses_of_a_theorem_are_its_cases(nodes):
    graph = nodes(THEOREM, "--proofs")
    assert (graph["known"]["kind"], graph["known"]["cases"]) == ("family", ["-%1", "-"])
    assert [(graph[each]["kind"], graph[each]["case_of"]) for each in ("-%1", "-")] == [("case", "known")] * 2
    assert graph["-"]["uses"] == ["known"]


def test_a_clause_added_after_the_theorem_is_an_axiom(nodes):
    graph = nodes(THEOREM + "late : known N.")
    assert graph["late"]["kind"] == "axiom" and "late" not in graph["known"]["cases"]


def test_a_total_hides_nothing_that_a_proof_term_rests_on(nodes):
    assert nodes(THEOREM + "one : known N -> known (s N) = [k] - k.")["one"]["rests_on"]["axioms"] == ["-"]


def test_dot_hangs_the_cases_on_their_theorem(lfkit):
    lines = lfkit("graph", "--proofs", "-", input=THEOREM).stdout.splitlines()
    edges = [line.split(" [")[0] for line in lines if " -> " in line]
    assert edges == ['  "known" -> "-%1"', '  "known" -> "-"']

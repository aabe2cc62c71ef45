"""`lfkit compare --queries`: the engines give LF's answers, and it notices when they do not."""

from pathlib import Path

import pytest
from support import engines

from translate.compare import queries
from translate.encode.search import SearchTranslation

SEARCHES = (Path(__file__).parent / "searches.elf").read_text(encoding="utf-8")
BITS = "bit : type.  off : bit.  on : bit.  p : bit -> type.  p/off : p off.  p/on : p on.\n"


def test_every_engine_gives_the_answers_of_lf_in_order(compared, engine, level):
    result = compared(SEARCHES, f"--{engine}", "--level", level)
    assert result["agree"] == len(result["queries"]) == 20 and result["rows"] == []
    counts = [len(row[engine]["answers"]) for row in result["queries"]]
    assert counts == [1, 3, 3, 2, 0, 1, 3, 1, 0, 3, 2, 0, 1, 1, 1, 1, 2, 1, 1, 1]
    second = result["queries"][1]
    assert second[engine]["answers"] == second["lf"]["answers"]
    assert second["lf"]["answers"][0] == "Y = s (s z);\nX = z."
    assert second["lf"]["steps"] > 0 < second["lprolog"]["steps"]


@pytest.mark.parametrize("level", ["raw", "compact"])
def test_without_proofs_the_answers_are_the_same(compared, engine, level):
    result = compared(SEARCHES, f"--{engine}", "--no-proofs", "--level", level)
    assert result["agree"] == len(result["queries"]) == 20


def test_a_head_may_apply_a_bound_function_where_the_goal_has_an_unknown(compared, engine):
    text = """i : type.  f : (i -> i) -> i.  g : i -> i -> i.
        flip : (i -> i -> i) -> i -> type.  - : flip F (f [k] f [v] F v k).
        %query 1 * {c:i} {d:i} flip ([x] [y] g y x) (R d)."""
    [row] = compared(text, f"--{engine}")["queries"]
    assert row["outcome"] == "agree" and len(row[engine]["answers"]) == 1


def test_elpi_may_stop_at_a_term_that_it_cannot_prune(compared, monkeypatch):
    monkeypatch.setenv("ELPI", engines.command_of("elpi"))
    text = """i : type.  g : i -> i.  h : i -> i -> i.  set : (i -> i) -> type.  - : set g.
        p : i -> i -> type.  - : p X (g (F (g X))) <- set F.
        %query 1 * {c:i} p (h X c) (R c)."""
    [row] = compared(text, "--elpi")["queries"]
    assert row["lprolog"]["outcome"] == "agree"
    assert row["elpi"]["outcome"] == "by design" and "stopped" in row["elpi"]


def damage(monkeypatch, change):
    def damaged(*arguments):
        translation = SearchTranslation(*arguments)
        change(translation.rules.parts)
        return translation

    monkeypatch.setattr(queries, "SearchTranslation", damaged)


def replacing(old, new):
    def change(parts):
        [position] = [at for at, part in enumerate(parts) if old in part.clauses]
        parts[position] = parts[position]._replace(clauses=parts[position].clauses.replace(old, new))

    return change


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (list.reverse, "the answers come in another order"),
        (replacing("find (p on) p/on.", ""), "only LF finds an answer 2"),
        (replacing("p/on.", "p/on. find (p on) p/on."), "LF finds no answer 3"),
        (replacing("find (p on) p/on", "find (p on) p/off"), "answer 2 is refused: the kernel rejects it"),
        (replacing("find (p on) p/on", "find (p on) bit"), "does not load"),
    ],
)
def test_a_wrong_translation_is_caught(compared, monkeypatch, change, reason):
    damage(monkeypatch, change)
    result = compared(BITS + "%query 2 * p B.", status=3 if "load" in reason else 1)
    assert reason in result["queries"][0]["lprolog"]["reason"]


@pytest.mark.parametrize(
    ("text", "outcome", "reason"),
    [
        ("%tabled p. %querytabled 2 * p B.", "left out", "tabled"),
        ("%deterministic p. q : bit -> type. - : q B <- p B. %query 1 * q B.", "by design", "%deterministic"),
        ("q : bit -> type = [b] p b. - : q on. %query 1 * q B.", "by design", "defined family `q`"),
        ("%query 2 * p (F on).", "by design", "pattern fragment"),
        ("%query 1 * p undeclared.", "left out", "not declared"),
    ],
)
def test_a_difference_by_design_is_named(compared, text, outcome, reason):
    [row] = compared(BITS + text)["queries"]
    assert row["outcome"] == outcome and reason in row.get("lprolog", row)["reason"]


def test_a_deterministic_family_out_of_reach_excuses_nothing(compared, monkeypatch):
    damage(monkeypatch, list.reverse)
    assert compared(BITS + "other : type. %deterministic other. %query 2 * p B.", status=1)["disagree"] == 1


def test_a_search_that_does_not_end_is_undecided(compared, engine):
    text = BITS + "loop : p B <- p B. %query 1 * p on. spin : type. - : spin <- spin. %query 0 * spin."
    result = compared(text, f"--{engine}", "--steps", 2000, "--timeout", 1, status=3)
    last = result["queries"][-1]
    assert last["outcome"] == "undecided" and last["lf"]["stopped"] and last[engine]["stopped"]


def test_the_table_and_the_report_show_each_side(lfkit, tmp_path):
    text = BITS + "<b> : bit. %query 1 * p off. %query 2 * p B."
    done = lfkit("compare", "--queries", "--table", "--report", tmp_path / "out.html", "-", input=text)
    assert done.returncode == 0
    assert (
        "LF 1: B = off.\n    LF 2: B = on.\n" in done.stdout and "the same, in the same order" in done.stdout
    )
    assert done.stdout.endswith(
        "2 queries, to which LF gives 3 answers.\n2 agree, 0 disagree, 0 undecided.\n"
    )
    page = (tmp_path / "out.html").read_text(encoding="utf-8")
    assert "<h2>Queries</h2>" in page and "LF 2: B = on." in page and "<th>steps</th>" in page

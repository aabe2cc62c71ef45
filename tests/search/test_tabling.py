"""%tabled, %querytabled and %keepTable."""

from hypothesis import given, settings
from hypothesis import strategies as st

NODES = "abcde"
RULES = {
    "left": "r : reach X Y <- reach X Z <- edge Z Y.",
    "right": "r : reach X Y <- edge X Z <- reach Z Y.",
    "both": "step : reach X Y <- edge X Y. r : reach X Y <- reach X Z <- reach Z Y.",
}


def graph(edges, rule="left"):
    return (
        "node : type. edge : node -> node -> type. reach : node -> node -> type. %tabled reach. "
        + "".join(f"{node} : node. " for node in NODES)
        + "".join(f"{start}{end} : edge {start} {end}. " for start, end in sorted(edges))
        + "here : reach X X. "
        + RULES[rule]
        + " "
    )


@settings(max_examples=40)
@given(st.sets(st.tuples(*[st.sampled_from(NODES)] * 2)), st.sampled_from(sorted(RULES)))
def test_reachability_is_the_transitive_closure(program, edges, rule):
    reached = {"a"}
    for _ in NODES:
        reached |= {end for start, end in edges if start in reached}
    answers = program(graph(edges, rule)).answers("reach a Y", 100, stages=0)
    assert sorted(answers) == [f"Y = {node}." for node in sorted(reached)]


def test_stages_bound_the_search(program):
    signature = program(graph(["ab", "bc", "cd"]))
    assert [len(signature.answers("reach a Y", stages=count)) for count in (1, 2, 3, 9)] == [1, 2, 3, 4]


def test_proofs_come_from_the_table(program):
    assert program(graph(["ab", "bc", "ca"])).answers("D : reach a c", stages=0) == [
        "yes. D = r bc (r ab here)."
    ]


def test_goals_under_different_assumptions_are_not_confused(program):
    signature = program(graph([]) + "go : node -> type. - : go Y <- (edge a b -> reach a b) <- reach a Y.")
    assert signature.answers("go Y", stages=0) == ["Y = a."]
    assert len(signature.answers("D : {x} edge a x -> edge x a -> edge x b -> reach a (Y x)", stages=0)) == 3


def test_an_answer_keeps_its_variables_apart_in_each_use(lists):
    text = "any : nat -> type. %tabled any. - : any (s X). go : type. - : go <- any A <- any B <- any C"
    assert lists(text + " <- same B (s z) <- same C (s (s z)).").answers("go", stages=0) == ["yes."]


def test_an_answer_keeps_its_constraints(program):
    signature = program(
        """%use inequality/rationals.
        big : rational -> type. %tabled big. - : big X <- X > 5.
        is : rational -> rational -> type. - : is X X.
        go : rational -> type. - : go N <- big A <- big B <- is A 6 <- is B N."""
    )
    assert [len(signature.answers(f"go {number}", stages=0)) for number in (3, 7)] == [0, 1]


def test_a_wrong_count_is_only_a_warning(program):
    signature = program(graph(["ab"]) + "%querytabled 2 * reach a Y. %querytabled 3 * reach a Y.")
    assert (signature.codes, signature.loader.report.status) == (["tabled-count"], "ok")


def test_plain_queries_ignore_tables(program):
    assert program(graph(["aa"]) + "%query 5 5 reach a a.").codes == []


def test_a_kept_table_serves_later_queries_until_the_signature_grows(program):
    signature = program(graph(["ab", "bc"]) + "%keepTable reach. %querytabled * * reach a Y.")
    assert len(signature.answers("reach a Y", stages=1)) == 3
    assert len(signature.load("cd : edge c d.").answers("reach a Y", stages=0)) == 4

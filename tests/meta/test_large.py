"""Generated inputs: deep, wide, or small only because they share."""

from support.cases import prelude, verdict_of
from support.checkers import load

from lf.loading.stack import on_large_stack

TOTAL = "%worlds () (p _ _).  %total M (p M _)."


def verdict(text):
    return verdict_of(on_large_stack(lambda: load(prelude("meta") + text)))


def doubling(levels):
    lines = [f"d{level} = [x] app (d{level - 1} x) (d{level - 1} x)." for level in range(1, levels + 1)]
    return "\n".join(["d0 = [x] app x x.", *lines, "p : tm -> tm -> type.  %mode p +M -N.  - : p M M.\n"])


def test_modes_and_termination_keep_sharing():
    assert verdict(doubling(60) + f"- : p (d60 M) (d60 N) <- p M N.  {TOTAL}") == "accept"


def test_a_failed_comparison_keeps_sharing():
    assert verdict(doubling(60) + f"- : p (d60 M) N <- p (lam [x] M) N.  {TOTAL}") == "no-decrease"


def test_output_coverage_keeps_sharing():
    assert verdict(doubling(60) + f"- : p (app M M) N <- p M (d60 N).  {TOTAL}") == "missing-outputs"


def test_input_coverage_keeps_sharing():
    text = doubling(60) + "q : tm -> type.  - : q (d60 M).  %worlds () (q _).  %covers q +M."
    assert verdict(text) == "missing-cases"


def test_a_deep_clause():
    deep = "(s " * 5000 + "M" + ")" * 5000
    clauses = f"p : nat -> nat -> type.  %mode p +M -N.  - : p M z.  - : p {deep} N <- p M N."
    assert verdict(f"{clauses} {TOTAL}") == "accept"


def test_many_constructors():
    constructors = "".join(f"c{each} : wide.  - : p c{each} z.\n" for each in range(300))
    text = f"wide : type.  p : wide -> nat -> type.  %mode p +M -N.\n{constructors}"
    assert verdict(text + TOTAL) == "accept"
    assert verdict(f"{text} last : wide.  {TOTAL}") == "missing-cases"


def test_many_finite_arguments():
    modes = " ".join(f"+B{each}" for each in range(40))
    text = f"p : {'bit -> ' * 40}type.  %worlds () (p{' _' * 40}).  %covers p {modes}."
    assert verdict(text) == "missing-cases"


def test_an_assumption_that_grows_as_its_variable_is_split():
    text = """
        stream : type.  next : stream -> stream.  name : stream -> type.
        r : stream -> name S -> type.  %block d : some {S} block {n:name S} {c:r (next S) n}.
        %worlds (d) (r _ _).  %covers r +S +N."""
    assert verdict(text) == "missing-cases"


def test_many_facts():
    lemma = """
        le : nat -> nat -> type.  %mode le +M -N.  - : le N N.  %terminates {} (le _ _).
        %reduces N RELATION M (le M N).  p : nat -> type.  %mode p +N."""
    chain = "".join(f" <- le N{each} N{each + 1}" for each in range(30))
    fan = " <- le N0 N0" * 30
    for relation in ("<=", "="):
        text = lemma.replace("RELATION", relation)
        assert verdict(f"{text} - : p (s N0){chain} <- p N30.  %terminates N (p N).") == "accept"
        assert verdict(f"{text} - : p N0{chain} <- p N30.  %terminates N (p N).") == "no-decrease"
        assert verdict(f"{text} - : p N0{fan} <- p N0.  %terminates N (p N).") == "no-decrease"


def test_many_assumptions():
    premise = "".join(f"{{x{each}}} p x{each} -> " for each in range(60))
    blocks = "%block b : block {x:tm} {d:p x}.  %block c : some {M} block {d:p M}."
    text = f"p : tm -> type.  - : p unit <- {premise} bit -> p unit.  {blocks}"
    assert verdict(f"{text} %worlds (var | b | c) (p _).") == "world-violation"

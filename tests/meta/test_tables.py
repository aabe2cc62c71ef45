"""Tables with many inputs, and families with many constructors."""

import pytest
from bench_scaling import BASE, constructors, nested, occurs_check, table

import lf
from lf.checking import check_sources
from lf.kernel.terms import App
from lf.loading.options import Certify, Options
from lf.loading.stack import on_large_stack
from lf.syntax.source import Source
from lf.verify.families import Families
from lf.verify.logic import Variable
from lf.verify.splitting import Splitter
from lf.verify.store import Store

MANY = 230  # past the numbers at which clauses and constructors are indexed


def check(text):
    report = on_large_stack(lambda: check_sources([Source("case.elf", text)], Options(certify=Certify.YES)))
    return [each.code for each in report.diagnostics], [each.status.value for each in report.theorems], report


def with_columns(text, order):
    lines = [line.split(" f ", 1) if line.startswith("- :") else [line] for line in text.splitlines()]
    for line in lines:
        if len(line) == 2:
            cells = line[1].rstrip(".").replace("(s _)", "S").split()
            line[1] = " ".join(cells[at] for at in order).replace("S", "(s _)") + "."
    return "\n".join(" f ".join(line) for line in lines)


@pytest.mark.parametrize("order", [range(40), range(39, -1, -1), [7 * at % 40 for at in range(40)]])
def test_a_table_is_certified_in_any_order_of_its_columns(order):
    assert check(with_columns(table(40), order))[:2] == ([], ["certified"])


def test_the_row_that_a_table_lacks_is_named():
    row = f"- : f {'z ' * 17}(s _){' _' * 22}."
    codes, statuses, report = check(table(40).replace(row, ""))
    assert (codes, statuses) == (["missing-cases"], ["failed"])
    cases = report.diagnostics[0].details.cases
    assert cases and all(case.startswith(f"- : f {'z ' * 17}(s ") for case in cases)


def test_a_clause_for_each_of_many_constructors():
    assert check(constructors(MANY))[:2] == ([], ["certified", "certified"])


def test_one_of_many_clauses_is_missing():
    codes, _, report = check(constructors(MANY).replace("- : same n100 n100 refl.", ""))
    assert codes == ["missing-cases"]
    assert [case.split()[:5] for case in report.diagnostics[0].details.cases] == [
        ["-", ":", "same", "n100", "n100"]
    ]


def test_a_rule_for_any_constructor_is_among_those_of_each():
    codes, _, report = check(
        constructors(MANY).replace("%worlds () (next", "any : next X c0.  %worlds () (next")
    )
    assert codes[0] == "overlap"
    assert "`n0`" in report.diagnostics[0].message and "`any`" in report.diagnostics[0].message


def test_a_case_with_such_a_rule_must_be_covered():
    text = constructors(MANY).replace("%unique next +X -1Y.", "")
    text = text.replace("%worlds () (next", "any : next X c0.  %worlds () (next")
    text = text.replace("%worlds () (same", "- : same any any refl.  %worlds () (same")
    codes, _, report = check(text)
    assert codes == ["missing-cases"] and "any" in report.diagnostics[0].details.cases[0]


def test_the_verifier_passes_over_only_constructors_that_clash():
    text = constructors(MANY).partition("%worlds")[0] + "any : next X c0.  d = c7.  alias : next d c0."
    constant = lf.loads(text).kernel_constant
    names = [*[f"n{number}" for number in range(MANY)], "any", "alias"]
    splitter = Splitter(Store(), Families(lambda _: [constant(name) for name in names]), [])

    def heads(*indices):
        terms = [
            App(constant(each) if each else Variable("X", App(constant("t"), ())), ()) for each in indices
        ]
        return {each.name for each in splitter.labels(Variable("D", App(constant("next"), tuple(terms))))}

    assert heads("c7", "") == heads("d", "") == {"n7", "any", "alias"}
    assert heads("", "") == set(names)


def test_an_occurs_check_that_fails_far_down_is_within_the_limit_on_steps():
    assert check(occurs_check(6000))[0] == ["type-mismatch"]


def test_what_follows_a_term_past_the_limit_is_not_blamed():
    deep = f"p : nat -> type.  c : eq {nested(310_000)} z -> p z.  d = c."
    codes, _, report = check(f"{BASE}{deep}  %mode p +N.  %worlds () (p _).  %total {{}} (p _).")
    assert codes == ["limit"] and report.passed_over == 2


def test_twelfs_order_is_tried_where_a_case_may_have_no_instance():
    """Only a split of the second input shows its type to be empty, and no clause for `d` asks for one."""
    text = """void : type.  never : type.  c : never -> void -> never.
    three : type.  a : three.  b : three.  d : three.
    p : three -> never -> type.  %mode p +X +Y.  - : p a (c _ _).  - : p b _.
    %worlds () (p _ _).  %covers p +X +Y."""
    assert check(text)[0] == []

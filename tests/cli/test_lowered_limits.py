"""Limits that are costly to reach, each lowered in the plain sources, under a cap on memory and time."""

import subprocess
import sys

import pytest

resource = pytest.importorskip("resource")

NAT = "nat : type.  z : nat.  s : nat -> nat.\n"
COVERED = NAT + (
    "p : nat -> type.  %mode p +N.  - : p z.  - : p (s z).  - : p (s (s N)).\n"
    "%worlds () (p _).  %total {} (p _)."
)
GROWING = NAT + "p : nat -> type.  - : p N <- p (s N) <- p z.  %query 1 1 p z."
NUMBERS = "%use inequality/integers.  is : integer -> integer -> type.  is/i : is X X.\n"
STRINGS = "%use equality/strings.  is : string -> string -> type.  is/i : is X X.\n"
RINGS, CONCATENATION = "lf.search.domains.trusted.rings", "lf.search.domains.trusted.strings"

# The module, its limit and the new value; the command and its input; and words of the refusal.
LOWERED = [
    ("lf.meta.coverage", "MAX_CASES", 2, "check", COVERED, "more than 2 cases"),
    ("lf.search.limits", "DEFAULT_BYTES", 1 << 20, "check", GROWING, "1 MiB of memory"),
    (RINGS, "MAX_BITS", 8, "check", NUMBERS + "c : is (99 * 99) 9801 = is/i.", "more than 8 bits"),
    (
        RINGS,
        "MAX_PRODUCTS",
        3,
        "check",
        NUMBERS + "%abbrev c : is ((X + 1) * (Y + 1)) ((Y + 1) * (X + 1)) = is/i.",
        "3 products",
    ),
    (
        CONCATENATION,
        "MAX_LENGTH",
        3,
        "check",
        STRINGS + 'c : is ("ab" ++ "cd") "abcd" = is/i.',
        "3 characters",
    ),
    (CONCATENATION, "MAX_PARTS", 2, "check", STRINGS + 'c : is ("a" ++ "b" ++ "c") "abc" = is/i.', "2 parts"),
    ("lf.export.listing", "MAX_DECLARATION_LENGTH", 5, "print", NAT, "longer than 5 characters"),
    ("lf.export.listing", "MAX_FILE_BYTES", 15, "print", NAT, "longer than 15 characters"),
    ("translate.encode.spelling", "MAX_TEXT", 20, "translate", NAT, "more than 20 characters"),
    (
        "translate.lprolog.limits",
        "MAX_MEMORY_GROWTH",
        1 << 20,
        "run",
        "type main, p o.  main :- main, p.",
        "takes more than the limit",
    ),
]


def cap():
    resource.setrlimit(resource.RLIMIT_AS, (5 << 30, 5 << 30))
    resource.setrlimit(resource.RLIMIT_CPU, (120, 120))


def run_lowered(checkout, module, limit, value, command, text):
    """Run in the checkout, whose sources come before the compiled build and its built-in constants."""
    script = f"import {module} as m; m.{limit}; m.{limit} = {value}; from lf.cli.main import main; main()"
    arguments = [sys.executable, "-c", script, command, "-"]
    return subprocess.run(arguments, cwd=checkout, input=text, capture_output=True, text=True, preexec_fn=cap)


@pytest.mark.parametrize("case", LOWERED, ids=lambda case: f"{case[0]}.{case[1]}")
def test_past_the_limit_the_work_is_left_undecided(checkout, case):
    result = run_lowered(checkout, *case[:-1])
    assert (result.returncode, case[-1] in result.stderr) == (3, True), result.stderr[-600:]


def test_past_the_limit_on_branches_an_answer_stays_conditional(checkout, lfkit):
    """The triangle has no integer point in it."""
    text = (
        NUMBERS + "p : type.  - : p <- 3 * X >= Y + 1 <- 3 * Y >= X + 1 <- 3 >= 2 * X + 3 * Y.  %query 1 1 p."
    )
    assert "[solution-count]" in lfkit("check", "-", input=text).stderr
    lowered = run_lowered(checkout, "lf.search.domains.simplex", "_MAX_BRANCHES", 0, "check", text)
    assert "[conditional-answer]" in lowered.stderr


def test_only_so_many_missing_cases_are_listed(lfkit):
    constants = "".join(f"c{number} : t.  " for number in range(60))
    theorem = "p : t -> type.  %mode p +T.  - : p c0.  %worlds () (p _).  %total {} (p _)."
    text = f"t : type.  {constants}\n{theorem}"
    result = lfkit("check", "-", input=text, preexec_fn=cap)
    assert (result.returncode, result.stderr.count("\n  - : p c")) == (1, 40)


def test_checking_stops_after_so_many_rejections(lfkit):
    result = lfkit("check", "-", input=NAT + "c : z.\n" * 150, preexec_fn=cap)
    assert (result.returncode, result.stderr.count(": error: ")) == (1, 100)
    assert "[too-many-errors]" in result.stderr

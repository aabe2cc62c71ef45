"""Deep, shared and endless inputs, each in a process with a cap on memory and time."""

import sys

import pytest

from translate.lprolog import limits, machine

resource = pytest.importorskip("resource")

COMPILED = not machine.__file__.endswith(".py")
compiled_only = pytest.mark.skipif(not COMPILED, reason="takes minutes as plain Python")
DEEP = 100_000 if COMPILED else 5_000

PRELUDE = r"""
kind i type. type a i. type f i -> i. type g i -> i -> i. type lam (i -> i) -> i.
type main o. type p i -> o.
type grow int -> (A -> A) -> A -> A -> o.
grow 0 _ X X :- !.
grow N F X Y :- M is N - 1, grow M F (F X) Y.
"""


def _cap():
    resource.setrlimit(resource.RLIMIT_AS, (5 << 30, 5 << 30))
    resource.setrlimit(resource.RLIMIT_CPU, (60, 60))


@pytest.fixture
def run(lfkit, tmp_path):
    def run(text, *options):
        (tmp_path / "m.mod").write_text(PRELUDE + text)
        result = lfkit("run", tmp_path / "m.mod", *options, preexec_fn=_cap)
        assert "Traceback" not in result.stderr
        assert len(result.stderr) < 2000
        return result

    return run


def _nested(opening, inside, closing, depth=DEEP):
    return opening * depth + inside + closing * depth


DEEP_PROGRAMS = {
    "arguments": f"p {_nested('(g ', 'X', ' a)')}. main :- p X, p {_nested('(g ', 'a', ' a)')}.",
    "binders": "main :- X = (" + _nested("lam x\\ g x (", "a", ")") + "), X = lam F, F a = g a _.",
    "goals": "p a. main :- p a" + ", p a" * DEEP + ".",
    "branches": "main :- " + "fail ; " * DEEP + "true.",
    "assumptions": "main :- " + _nested("pi x\\ p x => ", "p x", "") + ".",
    "list": "main :- X = [a" + ", a" * DEEP + "], term_to_string X _.",
    "type": "type h " + "i -> " * DEEP + "o. h" + " a" * DEEP + ". main :- h" + " _" * DEEP + ".",
    "brackets": f"main :- X = {_nested('[', '', ']')}.",
    "polymorphism": f"type one A -> list A. main :- X = {_nested('one (', 'a', ')')}.",
    "currying": f"main :- X = ({_nested('(', 'F', ' a)')} : i).",
    "recursion": f"p a. p (f X) :- p X, p a. main :- grow {3 * DEEP} f a X, p X.",
}


@pytest.mark.parametrize("name", DEEP_PROGRAMS)
def test_deep_programs_run(run, name):
    assert run(DEEP_PROGRAMS[name]).stdout == "\nyes\n"


@pytest.mark.parametrize(
    "goal",
    [
        r"grow 200 (x\ g x x) Z X, grow 200 (x\ g x x) a Y, X = Y",
        r"grow 200 (x\ g x x) Z X, not (Z = X)",
        r"pi y\ sigma X\ grow 200 (x\ g x x) y X, F y = X, grow 200 (x\ g x x) a (F a)",
        r"pi y\ sigma X\ grow 200 (x\ g x x) y X, F y = X, G = (u\ lam v\ F u), H = (w\ G (f w)), H a = H a",
        r"pi y\ sigma X\ grow 200 (x\ g x x) y X, F y = X, (pi z\ p (F z)) => p (F a)",
        r"grow 200 (x\ g x x) Z X, F X = F X, F = f",
    ],
)
def test_shared_terms_are_not_unfolded(run, goal):
    assert run(f"main :- {goal}.").stdout == "\nyes\n"


def test_an_error_about_a_shared_type_is_short(run):
    pairs = ", ".join(f"X{n + 1} = two X{n} X{n}" for n in range(100))
    result = run(f"kind two type -> type -> type. type two A -> B -> two A B. main :- {pairs}, p X100.")
    assert result.returncode == 1
    assert "..., but i is expected" in result.stderr


@compiled_only
def test_a_huge_answer_is_cut_short(run):
    result = run("", "--query", r"grow 200 (x\ g x x) a X")
    assert result.stdout.endswith("...\n")
    assert len(result.stdout) < limits.MAX_TEXT + 100


@compiled_only
@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        (lambda: "p " + _nested("(f ", "a", ")", limits.MAX_NESTING + 1) + ".", 1, "nested deeper"),
        (lambda: "p " + "(" * 3_000_000 + ".", 1, "nested deeper"),
        (lambda: "type h " + "i -> " * (limits.MAX_NESTING + 1) + "o.", 1, "nested deeper"),
        (lambda: "p" + " a" * limits.MAX_STATEMENT_TOKENS + ".", 1, "tokens"),
        (lambda: r"main :- grow 1100000 (x\ g x a) _ X, Y = f X, Y = f a.", 3, "nested deeper"),
        (
            lambda: "main :- true" + "".join(f", X{n + 1} = [X{n}]" for n in range(20_000)) + ".",
            1,
            "subterms",
        ),
        (lambda: "main :- main, p a.", 3, "terms and goals"),
        (lambda: r'type s string -> o. s X :- Y is X ^ X, s Y. main :- s "a".', 3, "longer than"),
        (lambda: r"main :- grow 200 (x\ (x, x)) true G, G.", 3, "subterms"),
        (lambda: r"main :- grow 200 (x\ x + x) 0 X, Y is X.", 3, "subterms"),
        (lambda: r"main :- grow 200 (x\ g x x) a X, term_to_string X _.", 3, "longer than"),
    ],
)
def test_past_a_limit(run, text, code, words):
    result = run(text())
    assert result.returncode == code
    assert words in result.stderr


@compiled_only
def test_a_loop_with_cuts_runs_in_constant_space(session):
    loaded = session(r"""
        type next i -> o. next (f X) :- !. next _.
        type loop int -> o. loop 0 :- !.
        loop N :- next X, (pi s\ s => s), M is N - 1, loop M.""")
    answers = loaded.program.answers("loop 300000")
    before = sys.getallocatedblocks()
    assert next(answers).status == "success"
    assert sys.getallocatedblocks() - before < 300_000


@pytest.mark.parametrize(
    "text",
    [
        "main :- main.",
        "main :- p X, fail. p a. p (f X) :- p X.",
        r"main :- grow 200 (x\ not (not (x, x))) true G, G.",
    ],
)
def test_the_step_limit_ends_a_search(run, text):
    result = run(text, "--steps", "20000")
    assert result.returncode == 3
    assert "limit of 20,000 steps" in result.stderr

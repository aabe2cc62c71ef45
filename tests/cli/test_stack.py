"""Depth on other platforms: a Python that limits recursion through C, and a system with a small stack."""

import subprocess
import sys
import threading

import pytest

from lf.loading.stack import on_large_stack
from lf.syntax import source

DEPTH = 2_500
NAT = """
nat : type.  z : nat.  s : nat -> nat.  l : (nat -> nat) -> nat.
eq : nat -> nat -> type.  refl : eq X X.
p : nat -> nat -> type.  %mode p +M -N.
"""


def deep(core, depth=DEPTH):
    return "(s " * depth + core + ")" * depth


def run_on_stack(rule, arguments, text, folder=None):
    """`rule` is Python that turns the `size` which lfkit asks for into that which it gets."""
    script = f"""
import _thread, faulthandler
faulthandler.enable()
def stack_size(size=0, real=_thread.stack_size):
    {rule}
    return real(size)
_thread.stack_size = stack_size
from lf.cli.main import main
main()
"""
    command = [sys.executable, *([] if folder else ["-P"]), "-c", script, *arguments, "-"]
    return subprocess.run(command, cwd=folder, input=text, capture_output=True, text=True, timeout=600)


TOTAL = "%worlds () (p _ _).  %total M (p M _)."
WALKS = {
    "free variable": (["print", "--explicit"], f"c : eq {deep('X')} Y."),
    "bound variable": (["check"], f"f = [x] {deep('x')}.  c : {{y}} eq (f y) {deep('y')} = [y] refl."),
    "function variable": (["check"], f"c : eq (l F) {deep('X').replace('s', 'F')}."),
    "query": (["check"], f"c : p X {deep('X')}.  %query 1 1 D : p z Y.  %solve d : p z Y."),
    "tabled query": (["check"], f"%tabled p.  c : p X {deep('X')}.  %querytabled 1 * p z Y."),
    "theorem": (["check"], f"- : p X {deep('X')}.  {TOTAL}  %unique p +M -1N."),
    "recursive theorem": (["check"], f"- : p X z.  - : p {deep('X')} Y <- p X Y.  {TOTAL}"),
    "reduction": (["check"], f"- : p {deep('X')} {deep('X', DEPTH - 1)}.  %reduces N < M (p M N)."),
    "equal arguments": (
        ["check"],
        f"q : nat -> nat -> type.  %mode q +M +N.  - : q {deep('X')} (s Y) <- q {deep('X')} Y.\n"
        "%terminates {M N} (q M N).",
    ),
    "certificate": (["certify", "-o", "-"], f"- : p X {deep('X')}.  {TOTAL}"),
    "proof": (["prove", "--step-limit", "50000"], f"c : eq {deep('X')} {deep('X')} = _."),
    "translation": (["translate", "--level", "compact"], f"c : eq {deep('X')} {deep('X')} = refl."),
    "comparison": (["compare", "--mutants", "2"], f"c : eq {deep('X')} {deep('X')} = refl."),
    "graph": (["graph"], f"c : eq {deep('X')} Y."),
}


@pytest.mark.parametrize(("arguments", "text"), WALKS.values(), ids=WALKS)
def test_plain_code_does_not_recurse_through_c(checkout, arguments, text):
    """Python 3.12 would stop it at a depth of 750. On any version, it overflows so small a stack.

    In the checkout, the plain sources come before the compiled build.
    """
    result = run_on_stack("size = min(size, 384 << 10)", arguments, NAT + text, checkout)
    assert result.returncode == 0 and "recursion" not in result.stdout, result.stderr[:1500]


AS_ON_WINDOWS = "if size >= 256 << 20: raise ValueError"


def test_the_limit_on_depth_follows_the_stack():
    doubling = "([f:nat -> nat] [x] f (f x)) (" * 17 + "s" + ")" * 17
    result = run_on_stack(AS_ON_WINDOWS, ["check"], NAT + f"c : eq ({doubling} z) z.")
    assert result.returncode == 3 and "nested more than 125,000 deep" in result.stderr


@pytest.mark.skipif(source.__file__.endswith(".py"), reason="only compiled code needs the stack")
@pytest.mark.parametrize(
    ("command", "text", "status"),
    [
        ("check", f"c : eq {deep('X', 100_000)} Y.", 0),
        ("check", "c : " + "{x} eq x x -> " * 50_000 + "nat.", 0),  # two levels each
        ("check", f"c : eq {deep('X', 190_000)} Y.", 3),
        (
            "check",
            "t0 = [x] s x.\n"
            + "".join(f"t{n + 1} = [x] t{n} (t{n} x).\n" for n in range(22))
            + "c : eq (t22 (s z)) (s (t22 z)) = refl.",
            3,
        ),
    ],
    ids=["promised depth", "promised binders", "deep text", "doubling definitions"],
)
def test_a_small_stack_does_not_overflow(command, text, status):
    result = run_on_stack(AS_ON_WINDOWS, [command], NAT + text)
    assert result.returncode == status, result.stderr[:1500]


def test_work_on_a_large_stack_takes_no_second_one():
    outer, inner = on_large_stack(lambda: (threading.get_ident(), on_large_stack(threading.get_ident)))
    assert outer == inner != threading.get_ident()


def test_the_limit_on_recursion_stays_raised_until_the_last_thread_ends():
    usual, (first_began, second_began) = sys.getrecursionlimit(), (threading.Event(), threading.Event())
    first = threading.Thread(target=on_large_stack, args=[lambda: (first_began.set(), second_began.wait())])
    first.start()
    first_began.wait()
    assert on_large_stack(lambda: (second_began.set(), first.join(), sys.getrecursionlimit())[2]) > usual
    assert sys.getrecursionlimit() == usual

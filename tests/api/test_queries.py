"""`Signature.query`."""

import signal
import sys
import threading
from itertools import islice

import pytest

import lf

TEXT = """
nat : type.  z : nat.  s : nat -> nat.
plus : nat -> nat -> nat -> type.
plus/z : plus z N N.
plus/s : plus (s M) N (s P) <- plus M N P.
loop : nat -> type.  %tabled loop.  - : loop N <- loop N.  - : loop z.
is : nat -> nat -> type.  - : is N N.
"""


@pytest.fixture(scope="module")
def signature():
    return lf.loads(TEXT)


def texts(answer):
    return {name: str(term) for name, term in answer.items()}


@pytest.mark.parametrize("via", [None, "lprolog"])
def test_answers_are_terms_with_their_proofs(signature, via):
    first, second = signature.query("D : plus X Y (s z)", via=via)
    assert list(texts(first).items()) == [("X", "z"), ("Y", "s z"), ("D", "plus/z")]
    assert second["D"].name == "plus/s" and second["X"] == first["Y"]
    assert str(first) == "Y = s z;\nX = z.\nD = plus/z."


def test_an_answer_without_variables_is_true(signature):
    assert next(signature.query("plus z z z"), None)
    assert not next(signature.query("plus z z (s z)."), None)


def test_searches_are_lazy_and_independent(signature):
    one, other = signature.query("plus X z Y"), signature.query("plus X (s z) Y")
    pairs = [(str(a["Y"]), str(b["Y"])) for a, b in islice(zip(one, other, strict=True), 2)]
    assert pairs == [("z", "s z"), ("s z", "s (s z)")]


def test_what_is_left_open_is_an_unknown(signature):
    [answer] = signature.query("plus (s z) X Y")
    assert isinstance(answer["X"], lf.Unknown) and answer["Y"].args == (answer["X"],)
    assert f"Y = {answer['Y']};" in str(answer)


def test_a_conditional_answer_is_not_true(signature):
    [answer] = signature.query("is (F z) (s z)")
    assert not answer and "F z" in answer.conditions[0]


def test_a_limit_is_raised_and_holds_for_that_query_only(signature):
    with pytest.raises(lf.SourceError, match="100 steps") as raised:
        next(signature.query("loop X", step_limit=100))
    assert raised.value.code == "limit"
    assert next(signature.query(f"plus {'(s ' * 200}z{')' * 200} z X"))
    assert [texts(each) for each in signature.query("loop X", tabled=True)] == [{"X": "z"}]


def test_a_fault_is_raised_before_an_answer_is_asked_for(signature):
    with pytest.raises(lf.SourceError) as raised:
        signature.query("plus z y X")
    assert (raised.value.code, raised.value.source.place(raised.value.start)) == ("undeclared", "<query>:1:8")


@pytest.mark.parametrize("options", [{"via": "prolog"}, {"via": "elpi", "tabled": True}, {"step_limit": -1}])
def test_wrong_options_are_refused(signature, options):
    with pytest.raises(lf.UsageError):
        signature.query("plus z z X", **options)


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a signal to a thread")
def test_ctrl_c_ends_the_search():
    main, polls = threading.get_ident(), []

    def poll():
        polls.append(None)
        if len(polls) == 5:
            signal.pthread_kill(main, signal.SIGINT)
        return False

    signature = lf.loads(TEXT, hooks=lf.SearchHooks(should_stop=poll))
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            next(signature.query("loop X"))
    finally:
        signal.signal(signal.SIGINT, usual)
    count = len(polls)
    threading.Event().wait(0.2)
    assert len(polls) == count

"""Signatures, accumulation and hiding."""

import pytest

from lf.syntax.source import SourceError

FILES = {
    "stack.sig": "sig stack. kind stack type. exportdef empty stack -> o."
    "exportdef push int -> stack -> stack -> o.",
    "stack.mod": "module stack. type none stack. type on int -> stack -> stack. type helper int -> o."
    "empty none. push X S (on X S) :- helper X. helper 1.",
    "plain.mod": "module plain. type shown int -> o. local helper int -> o. shown X :- helper X. helper 2.",
    "left.mod": "accumulate plain.",
    "right.mod": "import plain.",
    "hook.sig": "useonly hook int -> o. type run int -> o.",
    "hook.mod": "run X :- hook X.",
    "loop.mod": "accumulate around.",
    "around.mod": "accumulate loop.",
    "self.sig": "accum_sig self.",
    "bad.mod": "type s o. s :- 1.",
}


def test_local_names_are_apart(session):
    loaded = session("accumulate stack, plain. type helper int -> o. helper 3.", files=FILES)
    assert loaded.answers(r"sigma S\ sigma T\ empty S, push X S T") == ["X = 1"]
    assert loaded.answers("shown X") == ["X = 2"]
    assert loaded.answers("helper X") == ["X = 3"]


def test_an_answer_cannot_hold_a_local_constant(session):
    assert session("accumulate stack.", files=FILES).answers("empty S") == []


def test_a_query_sees_only_the_signature(session):
    loaded = session("type inner o. outer :- inner. inner.", signature="type outer o.")
    assert loaded.status("outer") == "success"
    with pytest.raises(SourceError, match="local to its module"):
        loaded.status("inner")


def test_a_module_reached_twice_is_loaded_once(session):
    assert session("accumulate left, right.", files=FILES).answers("shown X") == ["X = 2"]


def test_accumulated_clauses_come_first(session):
    assert session("shown 0. accumulate plain.", files=FILES).answers("shown X") == ["X = 2", "X = 0"]


def test_a_useonly_predicate_is_defined_by_the_user(session):
    assert session("accumulate hook. hook 7.", files=FILES).answers("run X") == ["X = 7"]


@pytest.mark.parametrize(
    ("text", "signature", "code", "marked"),
    [
        ("accumulate stack. empty _.", None, "lp-clause", "empty _"),
        ("use_sig stack. empty _.", None, "lp-clause", "empty _"),
        ("s.", "useonly s o.", "lp-clause", "s"),
        ("accumulate stack. p a :- empty none.", None, "lp-undeclared", "none"),
        ("accumulate stack. type empty o.", None, "lp-declaration", "empty"),
        ("accumulate bad.", None, "lp-type", "1"),
        ("local s.", "type s o.", "lp-module", "s"),
        ("", "exportdef s.", "lp-undeclared", "s"),
        ("", "kind thing type. exportdef one thing.", "lp-declaration", "one"),
        ("", "useonly one int -> A.", "lp-declaration", "one"),
        ("", "p a.", "lp-module", ""),
        ("", "accumulate plain.", "lp-module", "accumulate plain"),
        ("p a. module m.", None, "lp-module", "module m"),
        ("sig m.", None, "lp-module", "sig m"),
        ("accumulate absent.", None, "lp-module", "absent"),
        ("accumulate loop.", None, "lp-module", "loop"),
        ("accum_sig self.", None, "lp-module", "self"),
        ("accumulate sub/plain.", None, "lp-module", "sub/plain"),
        ("accumulate /plain.", None, "lp-module", "/plain"),
        ("accumulate ../plain.", None, "lp-syntax", "."),
        ('accumulate "plain".', None, "lp-syntax", '"plain"'),
    ],
)
def test_refused(refusal, text, signature, code, marked):
    files = FILES | {"sub/plain.mod": "", "/plain.mod": ""}
    assert refusal(text, signature=signature, files=files)[:2] == (code, marked)


def test_two_kinds_with_one_name_are_told_apart(refusal):
    message = refusal("kind list type -> type. type empty list A -> o. empty nil.")[2]
    assert "two different kinds are both named `list`" in message


def test_accumulation_cannot_multiply_without_bound(refusal):
    files = {}
    for n in range(30):
        for side in "lr":
            files[f"{side}{n}.sig"] = f"type s{n} o."
            files[f"{side}{n}.mod"] = f"accumulate l{n + 1}, r{n + 1}." if n < 29 else ""
    assert refusal("accumulate l0.", files=files)[0] == "lp-limit"

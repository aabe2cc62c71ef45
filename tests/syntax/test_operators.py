"""The structure that fixities give to a sequence."""

import pytest

from lf.syntax import tree
from lf.syntax.operators import BUILT_IN
from lf.syntax.parser import Parser
from lf.syntax.source import SourceError
from lf.syntax.statements import Fixity, Notation

FIXITIES = BUILT_IN | {
    "==": Fixity(Notation.INFIX_NONE, 1),
    "+": Fixity(Notation.INFIX_LEFT, 3),
    "++": Fixity(Notation.INFIX_RIGHT, 3),
    "~": Fixity(Notation.PREFIX, 4),
    "*": Fixity(Notation.INFIX_LEFT, 5),
    "!": Fixity(Notation.POSTFIX, 6),
}


def bracketed(node):
    if isinstance(node, tree.Application):
        return f"({' '.join(bracketed(each) for each in [node.function, *node.args])})"
    if isinstance(node, tree.Arrow):
        return f"(-> {bracketed(node.domain)} {bracketed(node.body)})"
    if isinstance(node, tree.Ascription):
        return f"(: {bracketed(node.term)} {bracketed(node.classifier)})"
    if isinstance(node, tree.Binding):
        return f"({'pi' if node.is_product else 'fn'} {node.binder.name.text} {bracketed(node.body)})"
    return node.text


@pytest.mark.parametrize(
    ("text", "structure"),
    [
        ("a + b + c", "(+ (+ a b) c)"),
        ("a ++ b ++ c", "(++ a (++ b c))"),
        ("f a + b * g c", "(+ (f a) (* b (g c)))"),
        ("~ a * b + c", "(+ (~ (* a b)) c)"),
        ("~ ~ a ! !", "(~ (~ (! (! a))))"),
        ("f ~ a b", "(f (~ (a b)))"),
        ("(a + b) c", "(+ a b c)"),
        ("a -> b -> c", "(-> a (-> b c))"),
        ("c <- b <- a", "(-> a (-> b c))"),
        ("a == b -> c : k", "(: (-> (== a b) c) k)"),
        ("a + f [x] x + b", "(+ a (f (fn x (+ x b))))"),
        ("c <- {x} b <- a", "(-> (pi x (-> a b)) c)"),
    ],
)
def test_structure(text, structure):
    assert bracketed(Parser(text, FIXITIES).term()) == structure


@pytest.mark.parametrize(
    ("text", "blamed"),
    [
        ("a == b == c", 7),
        ("a + b ++ c", 6),
        ("a -> b <- c", 7),
        ("+ a", 0),
        ("a +", 2),
        ("f (~)", 3),
        ("[+] a", 1),
    ],
)
def test_the_operator_at_fault_is_blamed(text, blamed):
    with pytest.raises(SourceError) as raised:
        Parser(text, FIXITIES).term()
    assert (raised.value.code, raised.value.start) == ("operator", blamed)

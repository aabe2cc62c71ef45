"""Syntax, types, printing and built-in predicates."""

import pytest

OPERATORS = """
type and, imp, eqv i -> i -> i.
type neg, box, fact, star i -> i.
infixl and 5. infixr imp 4. infix eqv 4. prefixr neg 6. prefix box 6. postfix fact 7. postfixl star 7.
typeabbrev (relation A) A -> A -> o.
type less relation i.
"""


@pytest.fixture(scope="module")
def loaded(session):
    return session(OPERATORS)


@pytest.mark.parametrize(
    ("written", "printed"),
    [
        ("((a and b) and c)", "a and b and c"),
        ("(a and (b and c))", "a and (b and c)"),
        ("(a imp (b imp (f a and c)))", "a imp b imp f a and c"),
        ("((a imp b) eqv c)", "(a imp b) eqv c"),
        ("((neg (neg a)) and (b fact))", "neg neg a and b fact"),
        ("(((a star) star) and f (box a))", "a star star and f (box a)"),
        ("(((g) a) ((f : i -> i) b))", "g a (f b)"),
        ("((and) a)", "(and) a"),
        (r"lam x\ x imp lam y\ y", r"lam (W1\ W1 imp lam (W2\ W2))"),
        (r"lam and\ f and", r"lam (W1\ f W1)"),
        (r"(x : i\ _\ (x : i))", r"W1\ W2\ W1"),
        ("[a and b, f c | T]", "(a and b) :: f c :: T"),
        ("[[1], []]", "(1 :: nil) :: nil :: nil"),
        ("(p a, (p b ; p c) :- less a b)", "p a, (p b ; p c) :- less a b"),
        (r"(pi x\ p x => X = x)", r"pi (W1\ p W1 => (X = W1))"),
        (r'"a\n\"""\x41\101\^A\ \z"', r'"a\n\"\"AA\x01z"'),
        ("[.5, 0.0000001]", "0.500000 :: 0.0000001 :: nil"),
        ("[-1, 007]", "-1 :: 7 :: nil"),
        ("/* a /* nested */ comment */ a % and another\n", "a"),
    ],
)
def test_a_term_prints_as_it_can_be_read(loaded, written, printed):
    assert loaded.program.ask(f"It = {written}").bindings["It"] == printed
    assert loaded.program.ask(f"It = ({printed})").bindings["It"] == printed


@pytest.mark.parametrize(
    ("text", "code", "marked"),
    [
        ("p (f a.", "lp-syntax", "("),
        ("p a).", "lp-syntax", ")"),
        ("p a :- p b", "lp-syntax", ""),
        ('print "a\n".', "lp-syntax", '"a'),
        (r'print "\q".', "lp-syntax", r"\q"),
        ("/* /* */ p a.", "lp-syntax", "/*"),
        ("p a. end p b.", "lp-syntax", "p"),
        ("p a :- X = [a,].", "lp-syntax", ","),
        (r"p (lam (f a)\ a).", "lp-syntax", "(f a)"),
        ("p {a}.", "lp-character", "{"),
        ("p (a eqv b eqv c).", "lp-operator", "eqv"),
        ("p (box box a).", "lp-operator", "box"),
        ("p (a fact fact).", "lp-operator", "fact"),
        ("p (f neg a).", "lp-operator", "neg"),
        ("p (a fact b).", "lp-operator", "b"),
        ("p a :- .", "lp-operator", ":-"),
        ("p (and a b).", "lp-operator", "and"),
        ("p d.", "lp-undeclared", "d"),
        ("type d j.", "lp-undeclared", "j"),
        ("infix d 3.", "lp-undeclared", "d"),
        ("type d list.", "lp-kind", "list"),
        ("type d A i.", "lp-kind", "A"),
        ("kind j type -> i.", "lp-kind", "i"),
        ("type a int.", "lp-declaration", "a"),
        ("kind i type -> type.", "lp-declaration", "i"),
        ("type D i.", "lp-declaration", "D"),
        ("infixr and 5.", "lp-declaration", "and"),
        ("infix g 256.", "lp-declaration", "256"),
        ("typeabbrev t list A.", "lp-declaration", "list A"),
        ("type pi i.", "lp-reserved", "pi"),
        (r"p (lam nil\ a).", "lp-reserved", "nil"),
        ("p (f 1).", "lp-type", "1"),
        ("p a b.", "lp-type", "b"),
        ("f a.", "lp-type", "f a"),
        (r"p x\ x.", "lp-type", r"x\ x"),
        ("p (X X).", "lp-type", "X"),
        ("p X :- X = [].", "lp-type", "[]"),
        ("p a :- X = [a, 1].", "lp-type", "1"),
        ("p (X : int).", "lp-type", "X : int"),
        ("p X :- X < X.", "lp-type", "<"),
        ("p ((g a) 1).", "lp-type", "1"),
        ("p a :- X is 1 + 1.0.", "lp-type", "1.0"),
        (r"p a :- pi h\ (h a = a, h 1 = a).", "lp-type", "1"),
        ("X :- p a.", "lp-clause", "X :- p a"),
        ("p a ; p b.", "lp-clause", "p a ; p b"),
        ('print "a".', "lp-clause", 'print "a"'),
        ("p a :- X = 9223372036854775808.", "lp-limit", "9223372036854775808"),
    ],
)
def test_refused(refusal, text, code, marked):
    assert refusal(OPERATORS + text)[:2] == (code, marked)


def test_a_type_error_shows_both_types(refusal):
    assert refusal("p a :- [f] = [a].")[2] == "this has type i, but i -> i is expected"


def test_declarations_may_follow_their_use_and_hide_the_library(session):
    loaded = session("module m. size (d ++ d). type size j -> o. infix ++ 1. type ++ j -> j -> j.\n"
                     "type d j. kind j type. type d j. end")  # fmt: skip
    assert loaded.answers("size X") == ["X = d ++ d"]


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("1 + 2 * 3 - ~ 4", "11"),
        ("~ 7 div 2", "-3"),
        ("~ 7 mod 2 + abs -5", "4"),
        ("sqrt 2.25 / int_to_real 2 - 1.0", "-0.250000"),
        ("floor 1.5 + ceil 1.5 + truncate (~ 1.5)", "2"),
        ("sin 0.0 + cos 0.0 * arctan 0.0 + ln 1.0", "0.000000"),
        ('substring ("ab" ^ chr 99) 1 2 ^ int_to_string (size "xy" + string_to_int "a")', '"bc99"'),
    ],
)
def test_arithmetic(loaded, expression, value):
    assert loaded.answers(f"X is {expression}") == [f"X = {value}"]


def test_comparisons(loaded):
    assert loaded.status('1 < 2, 2 =< 1 + 1, 2 <= 2, 2.5 > 2.0, "b" >= "a", not (1 < 1)') == "success"


@pytest.mark.parametrize(
    "expression",
    ["Y + 1", "1 div 0", "a", "sqrt (~ 1.0)", "9223372036854775807 + 1", 'substring "a" 1 1', "chr -1"],
)
def test_arithmetic_errors(loaded, expression):
    assert loaded.status(f"X is {expression}") == "error"


def test_input_and_output(session):
    loaded = session(lines=["g a\n", "  b.\n", "line\n", "xyz"])
    query = "read X, input_line std_in L, lookahead std_in C, input std_in 9 R, eof std_in, p X => true"
    assert loaded.answers(query) == [r'X = g a b, L = "line\n", C = "x", R = "xyz"']
    query = 'term_to_string (f a) _S, print _S, printterm std_out [1], output std_err "!", flush std_out'
    assert loaded.answers(f"{query}, string_to_term _S X") == ["X = f a"]
    assert loaded.output == ["f a", "1 :: nil", "!"]
    assert loaded.answers('string_to_term "1" X, p X => true') == []
    assert "lp-type" in loaded.output[-1]
    assert loaded.answers("X = 1 ; halt ; X = 2") == ["X = 1"]


@pytest.mark.parametrize("name", ["open_in", "open_out", "open_append", "open_socket", "system", "getenv"])
def test_nothing_reaches_files_or_commands(refusal, name):
    code, marked, message = refusal(f'p a :- {name} "name" X.')
    assert (code, marked) == ("lp-undeclared", name)
    assert "cannot reach files" in message

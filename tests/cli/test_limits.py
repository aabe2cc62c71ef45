"""Deep, wide and heavily shared input is dealt with, or else refused, under a cap on memory and time."""

import resource

import pytest

from lf.syntax import source

COMPILED = not source.__file__.endswith(".py")
DEPTH = 100_000 if COMPILED else 3_000
STACK = 2 << 30
MEMORY = 3 << 30
CPU_SECONDS = 60

compiled_only = pytest.mark.skipif(not COMPILED, reason="plain Python takes minutes to reach this limit")

PRELUDE = """
i : type. z : i. s : i -> i. p : i -> i -> i. l : (i -> i) -> i.
v : i -> type. nil : v z. any : v N. cons : v N -> v (s N). e : i -> i -> type. refl : e X X.
+ : i -> i -> i. %infix left 1 +.  ^ : i -> i -> i. %infix right 2 ^.
~ : i -> i. %prefix 3 ~.  ! : i -> i. %postfix 4 !.
"""


def cap():
    resource.setrlimit(resource.RLIMIT_AS, (STACK + MEMORY, STACK + MEMORY))
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS, CPU_SECONDS))


@pytest.fixture
def run(lfkit):
    def capped(*arguments, text=""):
        result = lfkit(*arguments, input=PRELUDE + text, preexec_fn=cap, timeout=900)
        assert "Traceback" not in result.stderr and "out of memory" not in result.stderr, result.stderr[-500:]
        return result

    return capped


def nested(before, core, after="", depth=DEPTH):
    return before * depth + core + after * depth


def chain(link, count):
    return "".join(link.format(n=number, m=number - 1) + "\n" for number in range(1, count + 1))


def numbered(pattern, count=DEPTH):
    return chain(pattern, count)


DEEP = {
    "parentheses": lambda: f"c : v {nested('(', 'X', ')')}.",
    "applications": lambda: f"c : v {nested('(s ', 'X', ')')}.",
    "curried": lambda: f"f : {nested('i -> ', 'i')}. c : v {nested('(', 'f', ' X)')}.",
    "implicit arguments": lambda: f"c : v X -> v _ = [a] {nested('cons (', 'a', ')')}.",
    "lambdas": lambda: f"%abbrev c = {nested('[x:i] ', 'p x X')}.",
    "lambdas against arrows": lambda: f"%abbrev c : {nested('v X -> ', 'v X')} = {nested('[a] ', 'a')}.",
    "binders": lambda: f"c : v ({nested('l [x] ', 'p x X')}).",
    "implications": lambda: (
        f"intro : (v A -> v B) -> v (p A B). %abbrev c : v ({nested('p z (', 'z', ')')}) = "
        f"{nested('intro [a] ', 'nil')}."
    ),
    "products": lambda: f"c : {nested('{x:i} ', 'e x X')}.",
    "used products": lambda: f"c : {numbered('{{x{n}:i}} v x{n} ->')} e x1 X.",
    "domains": lambda: f"c : {nested('{x:', 'v X', '} i')}.",
    "arrows": lambda: f"c : {nested('v X -> ', 'type')}.",
    "back arrows": lambda: f"c : {nested('', 'v X', ' <- v X')}.",
    "left arrows": lambda: f"c : {nested('(', 'v X', ' -> i)')}.",
    "operators": lambda: f"c : e ({nested('X + ', 'X')}) ({nested('X ^ ', 'X')}).",
    "prefix and postfix": lambda: f"c : e ({nested('~ ', 'X')}) ({nested('', 'X', ' !')}).",
    "abbreviations": lambda: f"%abbrev same = [x:i] x. c : v {nested('(same ', 'X', ')')}.",
    "redexes": lambda: f"c : v {nested('(([x] s x) ', 'X', ')')}.",
    "ascriptions": lambda: f"c : v {nested('(', 'X', ' : i)')}.",
    "free variables": lambda: f"c : {numbered('v X{n} ->')} type.",
    "comments": lambda: nested("%{ ", "", "}% ") + "c : i.",
}


@pytest.mark.parametrize("kind", DEEP)
def test_deep_text_is_checked_and_printed(run, kind):
    result = run("print", "-", text=DEEP[kind]())
    assert result.returncode == 0, result.stderr[:500]
    assert result.stdout.splitlines()[-1].startswith(("c : ", "%abbrev c : "))


DEEP_FAULTS = {
    "undeclared": lambda: f"c : v {nested('(s ', 'y', ')')}.",
    "type-mismatch": lambda: f"c : e {nested('(s ', 'X', ')')} {nested('(s ', 'z', ')')} = refl.",
    "type-mismatch under binders": lambda: f"c : v ({nested('l [x] ', 'nil')}).",
    "type-mismatch in a context": lambda: f"c : {nested('{x:i} ', 'v x')} = {nested('[x] ', 'nil')}.",
    "unexpected-token": lambda: f"c : v {nested('(s ', 'z')}.",
    "not-strict": lambda: f"c = {nested('[x:i] ', 'z')}.",
    "unknown-directive": lambda: nested("%a ", "."),
}


@pytest.mark.parametrize("kind", DEEP_FAULTS)
def test_a_fault_in_deep_text_gets_a_short_message(run, kind):
    result = run("check", "-", text=DEEP_FAULTS[kind]())
    assert result.returncode == 1
    assert f"[{kind.split()[0]}]" in result.stderr
    assert len(result.stderr) < 20_000


def test_deep_directives(run):
    text = f"%mode v +X. %terminates {nested('{', 'X', '}')} (v X). {nested('%trustme ', 'c : i.')}"
    text += f" %block b : block {nested('{x:i} ', '')}. %theorem t : forall {nested('{x:i} ', '')} true."
    assert run("check", "--unsafe", "-", text=text).returncode == 0


def two_chains(keyword, parameters, first, link, use):
    return (
        "".join(
            f"{keyword} {name}0 = {parameters} {first}.\n"
            + chain(f"{keyword} {name}{{n}} = {parameters} {link.replace('@', name + '{m}')}.", 1000)
            for name in "de"
        )
        + f"c : e ({use.replace('@', 'd1000')}) ({use.replace('@', 'e1000')}) = refl."
    )


CHAINS = {
    "closed": ("", "z", "p @ @", "@"),
    "parameter": ("[x:i]", "s x", "p (@ x) (@ x)", "@ X"),
    "growing argument": ("[x:i]", "s x", "p (@ (s x)) (@ (s x))", "@ z"),
    "function": ("[f:i -> i]", "l f", "p (@ f) (@ f)", "@ F"),
    "hole": ("[x:i]", "s x", "p (@ x) (@ x)", "@ _"),
}


@pytest.mark.parametrize("keyword", ["", "%abbrev"])
@pytest.mark.parametrize("kind", CHAINS)
def test_chains_of_definitions_are_compared_without_losing_their_sharing(run, keyword, kind):
    assert run("check", "-", text=two_chains(keyword, *CHAINS[kind])).returncode == 0


@pytest.mark.parametrize("use", ["@ z z", "@ X z", "@ X Y"])
def test_chains_of_abbreviations_that_drop_an_argument(run, use):
    text = two_chains("%abbrev", "[x:i] [y:i]", "s x", "p (@ x y) (@ x y)", use)
    assert run("check", "-", text=text).returncode == 0


def test_chains_that_differ_at_the_bottom(run):
    result = run("check", "-", text=two_chains("", *CHAINS["closed"]).replace("e0 =  z", "e0 = s z"))
    assert result.returncode == 1 and "d1000" in result.stderr


DOUBLING = "dup : v N -> v (p N N). fill : {n} v n -> v (p n n). same : v N -> v N -> type.\n"
TEN = "w : " + "i -> " * 10 + "i. ten : {n} v n -> v (w" + " n" * 10 + ").\n"
SHARED = {
    "implicit arguments": f"c : same {nested('(dup ', 'A', ')', 200)} {nested('(dup ', 'B', ')', 200)}.",
    "holes": f"c : {{x:i}} {{a:v x}} same {2 * nested(' (fill _ ', 'a', ')', 200)}.",
    "wide holes": f"c : same {nested('(ten _ ', 'A', ')', 20)} {nested('(ten _ ', 'B', ')', 20)}.",
}


@pytest.mark.parametrize("kind", SHARED)
def test_exponential_reconstructions_are_checked_as_graphs(run, kind):
    assert run("check", "-", text=DOUBLING + TEN + SHARED[kind]).returncode == 0


def test_a_mismatch_of_exponential_types_is_cut_short(run):
    text = f"c : same {nested('(dup ', 'nil', ')', 200)} {nested('(dup ', '(cons nil)', ')', 200)}."
    result = run("check", "-", text=DOUBLING + text)
    assert result.returncode == 1
    assert "They differ in `z` and `s z`" in result.stderr and len(result.stderr) < 20_000


def test_many_uses_of_a_missing_name_get_one_message(run):
    result = run("check", "-", text=numbered("name{n} : i.", DEPTH // 5) + "c : v nme1.\n" * (DEPTH // 5))
    assert (result.returncode, result.stderr.count("error:")) == (1, 1)


def test_checking_stops_after_a_hundred_errors(run):
    result = run("check", "-", text=numbered("name{n} : i.", DEPTH // 5) + numbered("c : v nme{n}.", 500))
    assert result.stderr.count("error:") == 100 and "[too-many-errors]" in result.stderr


def church_tower(height):
    types = ["i"]
    for _ in range(height + 1):
        types.append(f"({types[-1]} -> {types[-1]})")
    return " ".join(f"([f:{types[n + 1]}] [x:{types[n]}] f (f x))" for n in reversed(range(height)))


PAST_A_LIMIT = {
    "parentheses": lambda: f"c : v {nested('(', 'z', ')', 700_000)}.",
    "operators": lambda: f"c : v ({nested('z + ', 'z', '', 700_000)}).",
    "church numerals": lambda: f"c : v ({church_tower(6)} s z).",
    "height": lambda: f"c : v ({nested('([f:i -> i] [x] f (f x)) (', 's', ')', 21)} z).",
    "type definitions": lambda: "t0 = i. " + chain("t{n} = t{m} -> t{m}.", 100) + "a : t100. %abbrev c = a.",
    "holes under binders": lambda: f"c : v ({nested('l [x] p _ (', 'z', ')')}).",
    "postponed equations": lambda: f"d : v z -> type. c : {numbered('d (X{n} z) ->')} type.",
    "explicit holes": lambda: DOUBLING + f"%abbrev c = {nested('(fill _ ', 'any', ')')}.",
}


@compiled_only
@pytest.mark.parametrize("kind", PAST_A_LIMIT)
def test_work_past_a_limit_is_left_undecided(run, kind):
    result = run("check", "-", text=PAST_A_LIMIT[kind]())
    assert result.returncode == 3, result.stderr[:500]
    assert "[limit]" in result.stderr


@compiled_only
def test_an_exponential_text_is_not_printed(run):
    result = run("print", "--explicit", "-", text=DOUBLING + SHARED["implicit arguments"])
    assert (result.returncode, result.stdout) == (3, "")
    assert "longer than" in result.stderr


def test_a_file_past_the_limit_is_not_read(run, tmp_path):
    with open(tmp_path / "huge.elf", "wb") as huge:
        huge.truncate(source.MAX_FILE_BYTES + 1)
    result = run("check", tmp_path / "huge.elf")
    assert result.returncode == 3 and "256 MiB" in result.stderr

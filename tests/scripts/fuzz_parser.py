"""Derives texts from twelf.lark, damages some, and holds the scanner and the driver to Lark's own."""

from collections import defaultdict
from pathlib import Path

from lark import Lark, UnexpectedInput
from support.generator import load
from support.running import check_diagnostics, fuzz

from lf.syntax import scanner
from lf.syntax.operators import BUILT_IN
from lf.syntax.parser import GRAMMAR_PATH, Parser
from lf.syntax.source import SourceError

LARK = Lark(Path(GRAMMAR_PATH).read_text(encoding="utf-8"), parser="lalr", lexer="basic")
RULES = defaultdict(list)
for rule in LARK.rules:
    RULES[rule.origin.name].append(rule.expansion)

WORDS = "i z s v X Y + - * -1 +X -Y *Z -1X | < <= 0 1 10 left none some block pi forall exists true λ x' ->>"
SPELLINGS = {
    "ID": WORDS.split(),
    "STRING": ['""', '"a % b."'],
    "FAMILIES": "%freeze %thaw %deterministic %tabled %keepTable %compile %use".split(),
    "FIXITY": "%infix %prefix %postfix".split(),
    "GROUPED": ["%subord", "%assert"],
    "MODES": "%mode %covers %unique".split(),
    "ORDERED": ["%total", "%terminates"],
    "PROVE": ["%prove", "%establish"],
    "QUERY": ["%query", "%querytabled"],
    "MODULE": ["%sig", "%open"],
}
for terminal in LARK.terminals:
    SPELLINGS.setdefault(terminal.name, [terminal.pattern.value])
SPACES = [" "] * 12 + ["\n", "\t", "\f", " % note\n", "%%\n", "%\n"]
NOISE = [*'%.:()[]{}"=_\0\x1b\x7f\r\u00a0\u201c\udce9', "%{", "}%", "%.", "%{ %{ }% }%", "%x"]


def derive(symbol, random, depth):
    if symbol not in RULES:
        return [random.choice(SPELLINGS[symbol])]
    choices = RULES[symbol]
    if depth <= 0:
        choices = [min(choices, key=lambda each: (sum(not part.is_term for part in each), len(each)))]
    return [token for part in random.choice(choices) for token in derive(part.name, random, depth - 1)]


def generate(random):
    tokens = derive("statement", random, random.randint(2, 9))
    for _ in range(random.choice([0, 0, 1, 2])):
        position = random.randrange(len(tokens) + 1)
        other = derive(random.choice(scanner.TERMINALS[1:]), random, 0)
        tokens[position : position + random.randint(0, 1)] = random.choice(
            [[], other, [random.choice(NOISE)]]
        )
    return "".join(token + random.choice(SPACES) * (random.random() < 0.95) for token in tokens)


def our_tokens(text):
    tokens, found = scanner.Scanner(text), []
    try:
        while kind := tokens.advance():
            found.append((scanner.TERMINALS[kind], tokens.start, tokens.end))
    except SourceError:
        return None
    return found


def lark_tokens(text):
    try:
        found = [(token.type, token.start_pos, token.end_pos) for token in LARK.lex(text)]
    except UnexpectedInput:
        return None
    # To Lark `%modes` is `%mode` and `s`; to Twelf it is no keyword.
    for (_, start, end), (_, following, _) in zip(found, found[1:], strict=False):
        if text[start] == "%" and following == end and text[end] not in '.:()[]{}%"':
            return None
    return found


def compare(text):
    """The first statement is accepted by both, or rejected by both at the same token."""
    tokens = our_tokens(text)
    assert tokens == lark_tokens(text)
    if not tokens:
        return "no tokens"
    end = next((end for kind, _, end in tokens if kind in ("DOT", "MODULE")), len(text))
    try:
        LARK.parse(text[:end])
        theirs = None
    except UnexpectedInput as error:
        theirs = end if error.token.type == "$END" else error.token.end_pos
    try:
        Parser(text, dict(BUILT_IN)).statement()
    except SourceError as error:
        if error.code != "unexpected-token" or "qualified" in error.message:
            return "refused beyond the grammar"
        assert error.end == theirs or (theirs == len(text) and error.end == tokens[-1][2])
        return "both reject"
    assert theirs is None
    return "both accept"


def examine(text):
    check_diagnostics(load("i : type. z : i. s : i -> i. v : i -> type.\n" + text, False, step_limit=200))
    # The grammar leaves nested comments and the end marker to the scanner.
    return "scanner only" if "%{" in text or "%." in text else compare(text)


if __name__ == "__main__":
    fuzz(__doc__, generate, examine)

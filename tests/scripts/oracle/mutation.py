"""Small random changes to a signature, which take a true claim to one that is just false."""

import re

from oracle.reading import CLAIMS, keyword_of, tokens_of

_WORD = re.compile(r"[^\s(){}\[\]:]+")


def mutant(statements, random, start=0):
    """The statements before `start` stay."""
    statements = list(statements)
    for _ in range(random.choice((1, 1, 2, 3))):
        if len(statements) > start + 1:
            random.choice(_MUTATIONS)(statements, random.randrange(start, len(statements)), random)
    return statements


def _drop(statements, at, random):
    del statements[at]


def _delay(statements, at, random):
    statements.insert(random.randint(at, len(statements)), statements.pop(at))


def _vary_a_copy(statements, at, random):
    """A second clause, order, mode or world."""
    statement = statements[at]
    copy = [statement if keyword_of(statement) else re.sub(r"^\S+", "-", statement)]
    _exchange_words(copy, 0, random)
    statements.insert(random.choice((at + 1, len(statements))), copy[0])


def _exchange_words(statements, at, random):
    words = list(_WORD.finditer(statements[at]))[1:]
    if words:
        _replace(statements, at, random.choice(words), random.choice(words)[0])


def _borrow_a_word(statements, at, random):
    declared = [tokens_of(each)[bool(keyword_of(each))] for each in statements[:at] if ":" in each]
    words = [each for each in list(_WORD.finditer(statements[at]))[1:] if each[0][0].isalnum()]
    if words:
        _replace(statements, at, random.choice(words), random.choice([*declared, "Fresh", "_"]))


def _change_a_sign(statements, at, random):
    directives = [each for each, text in enumerate(statements) if keyword_of(text) in (*CLAIMS, "%mode")]
    at = min(directives, key=lambda each: abs(each - at), default=at)
    signs = list(re.finditer(r"(?<= )(-1|[-+*])(?=[A-Z{])|(?<= )(<=|<|=)(?= )", statements[at]))
    if signs:
        sign = random.choice(signs)
        _replace(statements, at, sign, random.choice(("+", "-", "*") if sign[1] else ("<", "<=", "=")))


def _change_premises(statements, at, random):
    conclusion, *premises = parts_of(statements[at])
    if premises:
        kept = random.sample(premises, random.randint(len(premises) - 1, len(premises)))
        statements[at] = " <- ".join([conclusion, *kept])


def parts_of(statement):
    """Split at each `<-` that is outside all brackets."""
    parts = [""]
    for piece in statement.split(" <- "):
        is_open = sum(map(parts[-1].count, "({[")) > sum(map(parts[-1].count, ")}]"))
        parts[-1:] = [f"{parts[-1]} <- {piece}"] if is_open else [parts[-1], piece]
    return parts[1:]


def _replace(statements, at, match, text):
    statements[at] = statements[at][: match.start()] + text + statements[at][match.end() :]


_MUTATIONS = (
    *(_drop, _delay, _vary_a_copy, _change_a_sign, _change_premises),
    *(_exchange_words, _borrow_a_word) * 2,
)

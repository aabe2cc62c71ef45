"""Small random changes to a signature, which take a true claim to one that is just false."""

import re

from oracle.reading import CLAIMS, WORD, keyword_of, tokens_of

_FAMILY = re.compile(r"%theorem |[^%].* type$")


def mutant(statements, random, start=0):
    """The statements before `start` stay."""
    return _changed(statements, random, start, _MUTATIONS)


def disordered(statements, random, start=0):
    """Mostly with whole statements moved, repeated, dropped, trusted or thawed, which keeps them readable."""
    return _changed(statements, random, start, _DISORDERS)


def _changed(statements, random, start, changes):
    statements = list(statements)
    for _ in range(random.choice((1, 1, 2, 3))):
        if len(statements) > start + 1:
            random.choice(changes)(statements, random.randrange(start, len(statements)), random)
    return statements


def _drop(statements, at, random):
    del statements[at]


def _delay(statements, at, random):
    statements.insert(random.randint(at, len(statements)), statements.pop(at))


def _exchange_neighbours(statements, at, random):
    statements[at : at + 2] = reversed(statements[at : at + 2])


def _repeat(statements, at, random):
    statements.insert(random.randint(at, len(statements)), statements[at])


def _change_trust(statements, at, random):
    bare = statements[at].removeprefix("%trustme ")
    statements[at] = f"%trustme {bare}" if bare == statements[at] else bare


def _thaw_and_delay(statements, at, random):
    """Or thaw and repeat. What is thawed is one of the families that the statement mentions."""
    declared = {tokens_of(each)[bool(keyword_of(each))] for each in statements if _FAMILY.match(each)}
    families = [word for word in tokens_of(statements[at]) if word in declared]
    if families:
        moved = statements.pop(at) if random.random() < 0.6 else statements[at]
        to = random.randint(at, len(statements))
        statements[to:to] = [f"%thaw {random.choice(families)}", moved]


def _vary_a_copy(statements, at, random):
    """A second clause, order, mode or world."""
    statement = statements[at]
    copy = [statement if keyword_of(statement) else re.sub(r"^\S+", "-", statement)]
    _exchange_words(copy, 0, random)
    statements.insert(random.choice((at + 1, len(statements))), copy[0])


def _exchange_words(statements, at, random):
    words = list(WORD.finditer(statements[at]))[1:]
    if words:
        _replace(statements, at, random.choice(words), random.choice(words)[0])


def _borrow_a_word(statements, at, random):
    declared = [tokens_of(each)[bool(keyword_of(each))] for each in statements[:at] if ":" in each]
    words = [each for each in list(WORD.finditer(statements[at]))[1:] if each[0][0].isalnum()]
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
_DISORDERS = (
    *(_drop, _delay, _exchange_neighbours, _repeat, _change_trust, _thaw_and_delay) * 2,
    *(_change_a_sign, _change_premises, _vary_a_copy, _borrow_a_word),
)

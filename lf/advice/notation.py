"""Edits for slips of the pen and other languages' notation. The text need not parse."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from lf.advice.edits import Confidence, Edit, Item, Span, Stretch
from lf.syntax import scanner
from lf.syntax.scope import Symbol
from lf.syntax.statements import Declaration
from lf.syntax.tree import is_uppercase

_SURE = Confidence.SURE

# What is written, what stands for it in LF, and why.
_FOREIGN = [
    (r"\s*(→|⇒|⟶|=>|-->|(?<=\w)->|->(?=\w))\s*", " -> ", "An arrow is `->`, with a space on each side."),
    (r"\s*(←|⇐|:-|<=|<--|(?<=\w)<-|<-(?=\w)|,)\s*", " <- ", "Each premise follows a `<-` of its own."),
    (r"\s*(,|\*|×|&&?|/\\|∧)\s+", " -> ", "Each argument is followed by a `->` of its own."),
    (r"\s*::\s*", " : ", "A name is declared with one `:`."),
    (r"\s*:=\s*", " = ", "A definition is written with `=`."),
    (r"\(?\b([A-Z][\w']*)\[([\w']+)/\w+\]\)?", r"(\1 \2)", "To substitute in a function, apply it."),
]
_BINDERS = [
    (
        r"(?:\\|λ|\bfun |\bfn )\s*(\w[^.,=()]*?)\s*(?:\.|=>|->|,)\s*",
        r"[\1] ",
        "A function is written `[x] M`.",
    ),
    (r"(?:∀|Π|\bforall )\s*(\w[^.,()]*?)\s*[.,]\s*", r"{\1} ", "For all `x`, `B` is written `{x} B`."),
]


def of_faulty(item: Item, before: Item | None, after: Item | None) -> Iterator[Edit]:
    """For a statement that was rejected, given its neighbours."""
    tokens = item.tokens
    if not tokens or item.keyword:
        return
    if before is not None and tokens[0].kind != scanner.ID and before.text(before).endswith("."):
        line = before.step.place.source.position(before.end - 1)[0]
        advice = f"The full stop on line {line} ends the declaration too early. Take it out."
        yield Edit(before.end - 1, before.end, "", advice, _SURE)
    if len(tokens) > 1 and tokens[1].kind != scanner.COLON:
        yield item.rewriting(item, [(tokens[0], f"{tokens[0].word} :")], "A `:` follows the name.", _SURE)
        yield Edit(item.start, item.start, "- : ", "A clause needs a name, or `-`, and then a `:`.", _SURE)
    is_split = item.step.statement is None  # perhaps by the full stop of a foreign binder
    yield from _translations(item, Stretch(item.start, (after if after and is_split else item).end), _BINDERS)
    yield from _translations(item, item, _FOREIGN)
    yield from _without_commas(item)
    yield from _missing_separators(item)
    yield from _capitalised(item)


def _missing_separators(item: Item) -> Iterator[Edit]:
    tokens = item.tokens
    for previous, name, following in zip(tokens[2:], tokens[3:], tokens[4:], strict=False):
        if name.kind == scanner.ID and following.kind == scanner.COLON:
            advice = f"A full stop seems to be missing before `{name.word}`."
            yield Edit(previous.end, previous.end, ".", advice, _SURE)
    for previous, token in pairwise(tokens):
        if "\n" in item.text(Stretch(previous.end, token.start)):
            yield Edit(token.start, token.start, "<- ", f"A `<-` seems to be missing before `{token.word}`.")


def _capitalised(item: Item) -> Iterator[Edit]:
    bound = {name.word for opener, name in pairwise(item.tokens) if opener.word in ("[", "{")}
    letters = [each for each in item.tokens[1:] if re.fullmatch(r"[a-z][\d']*", each.word)]
    free = [each for each in letters if not item.scope.knows(each.word) and each.word not in bound]
    if free:
        changes = [(each, each.word.upper()) for each in free]
        yield item.rewriting(item, changes, "Only a capitalised name is a free variable.")


def _translations(item: Item, whole: Span, table: list[tuple[str, str, str]]) -> Iterator[Edit]:
    for pattern, replacement, why in table:
        text, count = re.subn(pattern, replacement, item.text(whole))
        if count:
            yield item.rewriting(whole, [(whole, text)], why, _SURE)


def _without_commas(item: Item) -> Iterator[Edit]:
    """`f(a, g(b))` is `f a (g b)`."""

    def applied(call: re.Match[str]) -> str:
        arguments = [each.strip() for each in call[2].split(",")]
        return "⟨" + " ".join([call[1], *arguments]) + "⟩"

    text, count = item.text(item), 1
    while count and "⟨" not in item.text(item):
        text, count = re.subn(r"([^\s(),⟨⟩]+)\(([^()]*)\)", applied, text)
    if text != item.text(item):
        text = text.replace("⟨", "(").replace("⟩", ")")
        yield item.rewriting(item, [(item, text)], "Spaces alone separate arguments.", _SURE)


def of_accepted(item: Item, faulty: Item) -> Iterator[Edit]:
    """For a declaration that may mean something else than its author thinks, so that `faulty` fails."""
    statement, symbol = item.step.statement, item.symbol
    if not isinstance(statement, Declaration):
        return
    if symbol in faulty.mentioned and symbol is not None:
        if statement.classifier is None and symbol.is_family:
            why = "With `=` this defines a name for a type; a constant of that type is declared with `:`."
            yield item.rewriting(item, [(item.tokens[1], ":")], why, _SURE)
        elif statement.classifier is not None and statement.definition is None and not symbol.is_family:
            kind = f"{item.text(statement.classifier)} -> type"
            why = "A judgement or a theorem is a type family, so it ends in `type`."
            yield item.rewriting(item, [(statement.classifier, kind)], why, _SURE)
    yield from _misspelt_variables(item)


def _misspelt_variables(item: Item) -> Iterator[Edit]:
    """Any capitalised name is a variable, so a misspelt one is no error in itself."""
    variables = [each for each in item.tokens[1:] if each.kind == scanner.ID and is_uppercase(each.word)]
    counts = Counter([each.word for each in variables if not item.scope.knows(each.word)])
    applied = {name.word for opener, name in pairwise(item.tokens) if opener.word == "("}
    for word, count in counts.items():
        constant, straight = word[0].lower() + word[1:], re.sub("[’‘′´`]", "'", word)
        if isinstance(item.scope.meaning(constant), Symbol) and (
            count == 1 or word in applied or len(word) > 2
        ):
            meant = constant
            why = f"`{word}` is capitalised, so it is a variable, not the constant `{constant}`."
        elif straight != word and straight in counts:
            meant, why = straight, f"`{word}` and `{straight}` are two variables: their quotes differ."
        else:
            continue
        uses = [each for each in variables if each.word == word]
        edit = item.rewriting(item, [(each, meant) for each in uses], why, _SURE)
        yield Edit(item.start, item.end - 1, edit.text[:-1], edit.advice, _SURE)

"""Cuts a development into theorems that load by themselves, so that a mutant is cheap to check.

A theorem keeps its own clauses and everything that they mention. The lemmas that it calls lose their
proofs, and are taken on trust.
"""

import re
from collections import defaultdict
from dataclasses import dataclass, field

from lf.loading.options import Options
from lf.loading.pipeline import Pipeline
from lf.syntax.config import read_sources

WORD = re.compile(r'[^\s:.()\[\]{}%"]+')
COMMENT = re.compile(r"%\{.*?\}%|%[ \t%][^\n]*|%$", re.DOTALL | re.MULTILINE)
CLAIMS = ("%total", "%terminates", "%reduces", "%covers", "%unique")
FACTS = (*CLAIMS, "%mode", "%worlds", "%freeze", "%subord")
NOTATION = ("%infix", "%prefix", "%postfix")


@dataclass
class Statement:
    text: str
    keyword: str
    uses: set[int] = field(default_factory=set)
    about: list[int] = field(default_factory=list)  # the statements that it adds a clause or a fact to
    is_family: bool = False


@dataclass
class Theorem:
    """`own` and `data` index the theorem's own statements and the constructors of other families."""

    origin: str
    statements: list[str]
    own: list[int]
    data: list[int]

    @property
    def has_blocks(self):
        return any(re.match(r"%worlds\s*\(\s*[^)\s]", self.statements[each]) for each in self.own)


def theorems_of(path, origin, max_size):
    statements = _read(path)
    attached = defaultdict(list)
    as_data = set()
    for number, statement in enumerate(statements):
        for subject in statement.about:
            attached[subject].append(number)
        if statement.is_family or statement.keyword == "%block":
            as_data |= statement.uses
    proved = {subject for each in statements if each.keyword == "%total" for subject in each.about}
    for number, statement in enumerate(statements):
        if statement.keyword in CLAIMS:
            stubs = proved - as_data - set(statement.about)
            theorem = _cut(statements, attached, stubs, number, max_size)
            if theorem is not None:
                theorem.origin = f"{origin}: {statement.text[:60]}"
                yield theorem


def _cut(statements, attached, stubs, last, max_size):
    kept, pending, size = set(), [last], 0
    while pending:
        number = pending.pop()
        if number not in kept:
            kept.add(number)
            size += len(statements[number].text)
            if size > max_size:
                return None
            pending += statements[number].uses
            pending += [
                each
                for each in attached[number]
                if each < last and (number not in stubs or statements[each].keyword not in ("", "%covers"))
            ]
    theorem = Theorem("", [], [], [])
    subjects = set(statements[last].about)
    for position, number in enumerate(sorted(kept)):
        statement = statements[number]
        on_trust = statement.keyword == "%total" and stubs.intersection(statement.about)
        theorem.statements.append("%trustme " * bool(on_trust) + statement.text)
        if subjects.intersection(statement.about):
            theorem.own.append(position)
        elif statement.about and not statement.keyword:
            theorem.data.append(position)
    return theorem


def _read(path):
    loader = Pipeline(Options(only_types=True))
    statements, names, declared_by = [], {}, {}

    def observe(place):
        text = " ".join(COMMENT.sub(" ", place.source.text[place.start : place.end]).split()).removeprefix(
            "%trustme "
        )
        keyword = re.match(r"%\w+|", text).group()
        words = WORD.findall(text[len(keyword) :])
        symbols = loader.scope.symbols
        symbol = symbols[-1] if symbols and symbols[-1] not in declared_by else None
        name = words.pop(0) if words and (symbol is not None or keyword == "%block") else None
        statement = Statement(text, keyword, {names[word] for word in words if word in names})
        if symbol is not None:
            declared_by[symbol] = len(statements)
            statement.is_family = symbol.is_family
            if symbol.family.clauses[-1:] == [symbol] and symbol.family in declared_by:
                statement.about = [declared_by[symbol.family]]
        elif keyword in FACTS:
            statement.about = sorted(each for each in statement.uses if statements[each].is_family)
            if keyword == "%mode" and "{" in text:
                statement.about = statement.about[-1:]
        elif keyword in NOTATION and words[-1] in names:
            statement.about = [names[words[-1]]]
        if name is not None:
            names[name] = len(statements)
        statements.append(statement)

    for source in read_sources([str(path)]):
        for step in loader.steps(source):
            observe(step.place)
    return [] if loader.report.errors else statements

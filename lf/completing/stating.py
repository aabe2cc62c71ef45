"""What is added to sources before the prover runs: missing directives, and standard lemmas."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import chain, islice

from lf.completing.session import Result, Selection, Session, edited
from lf.completing.survey import replay, survey
from lf.completing.verdicts import Verdict, verdicts_on
from lf.elaborate.store import Store
from lf.incremental.memo import Memo
from lf.kernel.terms import TYPE
from lf.loading.options import Options
from lf.meta.families import Family
from lf.prove.edits import Edit
from lf.prove.landmarks import Landmarks
from lf.prove.lemmas.conjectures import conjecture_of, opened
from lf.prove.lemmas.standard import StandardLemmas
from lf.prove.write.clauses import Names
from lf.prove.write.directives import total_text, worlds_text
from lf.prove.write.lemmas import Notebook
from lf.prove.write.statements import state
from lf.prove.write.trial import Trial, input_positions
from lf.syntax.scope import Place
from lf.syntax.source import Source


@dataclass(frozen=True)
class _Stated:
    """`pieces` are the judgements that the lemma needs, and then its own text. They go after `place`."""

    name: str
    pieces: list[str]
    place: Place


class _Reading:
    """The first `count` statements of the sources, or all."""

    def __init__(self, sources: list[Source], options: Options, count: int | None = None) -> None:
        self.pipeline = replay(options, Memo())
        self.env = env = self.pipeline.loader.theory.env
        self.landmarks = Landmarks(env, sources)
        self.last: dict[Family, tuple[int, Place]] = {}  # the last statement about each, and its number
        self.braces: list[int] = []  # how many steps come before each start or end of a signature
        for number, step in enumerate(islice(self.pipeline.all_steps(sources), count), 1):
            self.landmarks.note(step)
            if step.is_induced:
                continue
            declared = [env.family(each.symbol) for each in step.declared if not each.symbol.is_defined]
            self.last |= dict.fromkeys([*step.subjects, *declared], (number, step.place))

            if step.statement is not None and step.statement.keyword == "%sig":
                self.braces.append(number - 1)

    def family(self, name: str) -> Family | None:
        symbol = self.pipeline.scope.find(name)
        family = self.env.family(symbol) if symbol is not None and symbol.is_family else None
        return family if family in self.last else None

    def end_of(self, family: Family) -> tuple[int, Place]:
        """A %worlds any earlier would freeze something that is still to be extended."""
        needed = [at for each, at in self.last.items() if each is family or self.env.is_below(each, family)]
        return max(needed, key=lambda each: each[0])

    def orders(self, family: Family) -> list[list[int]]:
        """Each explicit input, the derivations first."""
        env, products = self.env, self.env.telescope(family.symbol).products
        inputs = [each for each in input_positions(family) if each >= family.symbol.implicit]
        inputs.sort(key=lambda each: env.family_of(products[each].domain).symbol.constant.classifier is TYPE)
        return [[each] for each in inputs] or [[]]


def _reading_with(sources: list[Source], options: Options, names: list[str]) -> _Reading:
    """Of all the statements; or, if the first name is not in scope there, up to the end of its signature."""
    whole = _Reading(sources, options)
    readings = (_Reading(sources, options, count) for count in reversed(whole.braces))
    return next((each for each in chain([whole], readings) if each.family(names[0]) is not None), whole)


def unknown_families(sources: list[Source], options: Options, names: list[str]) -> list[str]:
    reading = _reading_with(sources, options, names) if names else None
    return [each for each in names if reading is None or reading.family(each) is None]


def with_directives(sources: list[Source], options: Options, names: list[str]) -> list[Source]:
    """Each of those that has a %mode and no order gets a %total, and closed worlds if it has no others.

    The order is one that its clauses keep. If it has none, the prover may still choose another.
    """
    for name in names:
        reading = _reading_with(sources, options, [name])
        env, family = reading.env, reading.family(name)
        if family is None or family.mode is None or family.termination is not None:
            continue
        worlds = [worlds_text(env, (family,), [])] * (family.worlds is None)
        texts = ["\n".join([*worlds, total_text(env, (family,), [each])]) for each in reading.orders(family)]
        choices = [_with(sources, [after_statement(reading.end_of(family)[1], each)]) for each in texts]
        sources = next((each for each in choices if not survey(each, options, Memo()).errors), choices[0])
    return sources


def complete_with_standard_lemmas(
    session: Session, sources: list[Source], options: Options, families: list[str], theorems: list[str]
) -> tuple[Result, list[Verdict]]:
    """The lemmas that are not proved are left out, and these are the verdicts on them."""
    stated = _standard_lemmas(sources, options, families)
    dropped: list[Verdict] = []
    while True:
        names = {each.name for each in stated}
        if not names and not theorems:
            return Result(unchanged := session.survey(sources), unchanged), dropped
        result = session.complete(
            _with(sources, _insertions(stated)), Selection(frozenset([*names, *theorems]))
        )
        failed = [each for each in verdicts_on(result) if each.name in names and not each.is_settled]
        if not failed:
            return result, dropped
        dropped += failed
        stated = [each for each in stated if each.name not in {verdict.name for verdict in failed}]


def _standard_lemmas(sources: list[Source], options: Options, families: list[str]) -> list[_Stated]:
    whole = _reading_with(sources, options, families)
    ends = {name: whole.end_of(family) for name in families if (family := whole.family(name)) is not None}
    if not ends:
        return []
    count, place = max(ends.values(), key=lambda each: each[0])
    reading = _Reading(sources, options, count)
    env, stated = reading.env, list[_Stated]()
    names, store = Names(reading.landmarks.is_unused, set(), False), Store(env.rewriter)
    env.begin()
    with Trial(env, reading.pipeline.profiles) as trial:
        notebook = Notebook(trial, reading.pipeline.signature, names)
        for family in [each for each in map(reading.family, ends) if each is not None]:
            worlds = reading.landmarks.worlds.get(family)
            for lemma in StandardLemmas(env, notebook.equality_on).of(family):
                if whole.family(lemma.stem) is not None:
                    continue
                conjecture = conjecture_of(store, lemma.sequent)
                variables, name = opened(store, conjecture), names.fresh(lemma.stem)
                given, wanted = variables[: conjecture.inputs], variables[conjecture.inputs :]
                statement = state(trial, given, wanted, [], name, ())
                if statement is not None:
                    group = (statement.family,)
                    order = reading.orders(statement.family)[0] if lemma.needs_induction else []
                    blocks = worlds_text(env, group, [] if worlds is None else worlds.names)
                    text = "\n".join([statement.opening, blocks, total_text(env, group, [order])])
                    stated.append(_Stated(name, [*notebook.needed_by(text), text], place))
    return stated


def _insertions(stated: list[_Stated]) -> list[Edit]:
    pieces = dict.fromkeys(piece for each in stated for piece in each.pieces)
    return [after_statement(stated[0].place, "\n" + "\n\n".join(pieces))] if stated else []


def after_statement(place: Place, text: str) -> Edit:
    """On lines of its own, after a comment on the statement's last line."""
    rest = place.source.text[place.end :].partition("\n")[0]
    at = place.end + len(rest) * (not rest.strip() or rest.lstrip().startswith(("% ", "%%")))
    return Edit(place.source, at, at, "\n" + text)


def _with(sources: list[Source], edits: list[Edit]) -> list[Source]:
    return [edited(each, edits) for each in sources]

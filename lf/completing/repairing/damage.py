"""Which statements a change has broken, and how much may be done to each."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from dataclasses import dataclass, field
from enum import Enum, auto

from lf.completing.repairing.anatomy import Anatomy, bare
from lf.completing.survey import Survey, every_step
from lf.elaborate.walks import target_of
from lf.kernel.terms import Term
from lf.loading.pipeline import Pipeline
from lf.loading.recovery import head_family
from lf.loading.steps import Fate, Step
from lf.meta.environment import Environment
from lf.prove.write.lemmas import WORD
from lf.syntax import statements as s
from lf.syntax.outline import statement_tokens
from lf.syntax.scope import Failed, Place, Symbol
from lf.syntax.source import SourceError
from lf.syntax.tree import is_kind

# Of a clause that is well typed. The other errors are the fault of a directive, or of the clause's place.
_FAULTS_OF_A_CLAUSE = frozenset(
    ["not-ground", "world-violation", "no-decrease", "no-reduction", "missing-outputs", "output-not-free"]
)
_NOTATION = (s.FixityDirective, s.NamePreference)


class Sort(Enum):
    PROOF = auto()  # a clause of a theorem: any other with the same inputs would do
    RULE = auto()  # any other clause: it says what its family means, so only its wording may change
    DEFINITION = auto()
    BLOCK = auto()


@dataclass(eq=False)
class Written:
    """A statement, to be judged once so many have been read as `position` says.

    `name` is that of its family, or else its own. `family` is a place in the scope's list of symbols.
    `fault` is where an error lies in it, and `rules` are the constants at the top of its inputs, by position.
    """

    place: Place
    sort: Sort
    name: str
    position: int
    label: str = ""
    family: int = -1
    fault: int = -1
    rules: dict[int, str] = field(default_factory=dict)
    body: tuple[int, int] | None = None  # of a definition whose type says what it proves

    @property
    def text(self) -> str:
        return self.place.source.text[self.place.start : self.place.end]


@dataclass
class Damage:
    """`mentions` counts the statements that use each name in a term. `wanted` are the clauses, broken or
    not, and the definitions that were asked for by name."""

    broken: list[Written] = field(default_factory=list)
    mentions: Counter[str] = field(default_factory=Counter)
    wanted: list[Written] = field(default_factory=list)


def assess(pipeline: Pipeline, survey: Survey, names: frozenset[str] = frozenset()) -> Damage:
    """The pipeline is new. What rests on a rejected statement is left until that is mended."""
    assessor = _Assessor(pipeline.loader.theory.env, survey, names)
    for position, step in enumerate(every_step(pipeline, survey.sources), 1):
        assessor.note(step, position)
    return assessor.result()


def used_names(place: Place) -> set[str]:
    """All but the one that a declaration declares. Comments may add some."""
    text = place.source.text[place.start : place.end]
    return set(WORD.findall(text)[1 + text.startswith(("%abbrev", "%clause", "%block")) :])


class _Assessor:
    def __init__(self, env: Environment, survey: Survey, names: frozenset[str]) -> None:
        self._env = env
        self._names = names
        self._damage = Damage()
        self._families: dict[Written, Symbol] = {}
        self._last: dict[Symbol, int] = {}  # the position of each family's last directive
        self._theorems: set[Symbol] = set()  # the total families that are about derivations
        self._spoken_of: set[Symbol] = set()  # those whose terms are arguments of a family
        faults = [each for each in survey.report.diagnostics if each.code in _FAULTS_OF_A_CLAUSE]
        self._faults = {
            it: sorted(each.start for each in faults if each.source is it) for it in survey.sources
        }

    def note(self, step: Step, position: int) -> None:
        self._last |= {each.symbol: position for each in step.subjects}
        for family in [each.symbol for each in step.subjects if each.total]:
            self._theorems.update([family] * any(target_of(each).args for each in self._arguments(family)))
        for family in [it for each in step.declared if (it := each.symbol).is_family and not it.is_defined]:
            self._spoken_of.update(map(self._env.scope.family_of, self._arguments(family)))
        statement, place = step.statement, step.place
        if step.is_modular or place.source not in self._faults:  # it has no text to mend, or is not ours
            return
        symbol = step.declared[0].symbol if len(step.declared) == 1 else None
        if symbol is not None or not (step.subjects or isinstance(statement, _NOTATION)):
            self._damage.mentions.update(used_names(place))
        if step.fate is Fate.REJECTED or step.fate is Fate.PASSED_OVER:
            written = self._rejected(statement, place, position)
            self._damage.broken += [written] if written and not self._rests_on_a_failure(place) else []
        elif symbol is not None and not symbol.is_family and symbol.keyword in ("", "%abbrev"):
            written = self._accepted(symbol, place, position)
            self._damage.broken += [written] if written and written.fault >= 0 else []
        else:
            return
        self._damage.wanted += [written] if written and written.name in self._names else []

    def result(self) -> Damage:
        for written, family in self._families.items():
            written.position = max(written.position, self._last.get(family, 0))
            if family in self._theorems and family not in self._spoken_of:
                written.sort = Sort.PROOF
        return self._damage

    def _arguments(self, family: Symbol) -> list[Term]:
        return [each.domain for each in self._env.telescope(family).products]

    def _accepted(self, symbol: Symbol, place: Place, position: int) -> Written | None:
        if symbol.is_defined:
            is_wanted = symbol.name in self._names
            return self._definition(self._parsed(place), place, position) if is_wanted else None
        faults = self._faults.get(place.source, [])
        fault = next(
            (each for each in faults[bisect_left(faults, place.start) :][:1] if each < place.end), -1
        )
        if fault < 0 and symbol.family.name not in self._names:
            return None
        written = self._clause(symbol.name, symbol.family, place, position)
        written.fault = fault
        return written

    def _rejected(self, statement: s.Statement | None, place: Place, position: int) -> Written | None:
        if isinstance(statement, s.BlockDirective):
            return Written(place, Sort.BLOCK, statement.name.text, position)
        if not isinstance(statement, s.Declaration) or (
            statement.classifier and is_kind(statement.classifier)
        ):
            return None
        if statement.definition is not None:
            return self._definition(self._parsed(place), place, position)
        family = statement.classifier and head_family(self._env.scope, statement.classifier)
        return None if family is None else self._clause(statement.name.text, family, place, position)

    def _clause(self, label: str, family: Symbol, place: Place, position: int) -> Written:
        written = Written(
            place, Sort.RULE, family.name, position, label, self._env.scope.symbols.index(family)
        )
        self._families[written] = family
        if (anatomy := self._parsed(place)) is not None:
            args, inputs = [] if anatomy.head is None else anatomy.head.args, anatomy.inputs()
            tops = {at: anatomy.by_node.get(bare(each)) for at, each in enumerate(args) if each in inputs}
            written.rules = {at: each.name.text for at, each in tops.items() if each and each.symbol}
        return written

    def _definition(self, anatomy: Anatomy | None, place: Place, position: int) -> Written | None:
        statement = None if anatomy is None else anatomy.statement
        if not isinstance(statement, s.Declaration) or statement.definition is None:
            return None
        written = Written(place, Sort.DEFINITION, statement.name.text, position)
        family = statement.classifier and head_family(self._env.scope, statement.classifier)
        if family is not None and self._env.telescope(family).products:
            written.body = (statement.definition.start, statement.definition.end)
        return written

    def _parsed(self, place: Place) -> Anatomy | None:
        try:
            return Anatomy(self._env, place.source.text[place.start : place.end])
        except SourceError:
            return None

    def _rests_on_a_failure(self, place: Place) -> bool:
        words = [each.word for each in statement_tokens(place.source.text, place.start, place.end)]
        own = next(each for each in words if not each.startswith("%"))
        return any(each != own and isinstance(self._env.scope.meaning(each), Failed) for each in words)

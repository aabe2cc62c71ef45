"""Lets λProlog programs name definitions: each is a constructor, which a predicate unfolds.

The program's own clauses never mention one. To them it is a constant that nothing is known of, so no answer
rests on more than the definition's type.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from lf.elaborate.walks import body_of, constants_of
from lf.kernel.terms import TYPE, Head, Lam, Pi, Term
from translate.encode.definitions import Entry, Unfolded
from translate.encode.families import conclusion
from translate.encode.formulas import Clause, Goal, Under
from translate.encode.lifting import expand_in_last_goal
from translate.encode.listing import CLAUSES_PER_INDEX, Part, index_break
from translate.encode.raw import EntryPoint, RawEncoding, parameters_of
from translate.encode.variables import Variable

_CLAUSES_PER_PART: Final = 40


def _opened(entry: Entry, body: Term, encoding: RawEncoding, once: list[bool]) -> tuple[list[Variable], Term]:
    """A clause's variable for each parameter of a definition, and its body under them."""
    variables: list[Variable] = []
    for position, product in enumerate(parameters_of(entry.classifier)):
        assert isinstance(body, Lam)
        named = Pi(body.name or product.name, product.domain, TYPE, 0)
        variables.append(encoding.clause_variable(named, once, position))
        body = body.body
    return variables, body


def family_body(entry: Entry) -> Term:
    """The type that a defined family stands for, under its indices."""
    assert entry.body is not None
    return body_of(entry.body)


def defined_family(
    entry: Entry,
    encoding: RawEncoding,
    head_of: Callable[[str, list[str]], str],
    goals_of: Callable[[Variable, Term, list[Variable]], list[Goal]],
) -> str:
    """The one clause of its predicate. `head_of` is given a term and the indices, and `goals_of` its type."""

    def build(once: list[bool]) -> tuple[Clause, list[Variable]]:
        assert entry.body is not None
        indices, type_ = _opened(entry, entry.body, encoding, once)
        subject = encoding.variables.fresh("M", True)
        head = head_of(subject.name, [encoding.speller.use(each) for each in indices])
        clause = Clause([], head, goals_of(subject, type_, list(indices)))
        encoding.variables.release(0)
        return clause, indices

    return encoding.program_clause(entry, build)


@final
class Unfolding:
    """For each sort `s` in which a definition can stand, there are up to two predicates.

    `def_s D B` says that the definition D, with its arguments, stands for B. `unfold_s M N` says that N is M
    with every definition unfolded. `declared` has the constants that the program declares.
    """

    def __init__(self, signature: Unfolded, encoding: RawEncoding, declared: set[Head]) -> None:
        self._entries = signature.entries
        self._encoding = encoding
        self._names = encoding.names
        self._declared = declared
        self._families: set[Head] = set()  # those of the definitions so far
        self._defines: dict[str, str] = {}
        self._unfolds: dict[str, str] = {}

    def define(self, entry: Entry, comment: str) -> Part:
        """For each definition of an object in turn. One that cannot be named is only a comment."""
        encoding, atomic = self._encoding, conclusion(entry.classifier)
        if entry.symbol.name == "_" or not self._is_declared(entry.classifier):
            return Part(comment, "", "")
        sort, declarations = encoding.base_type(atomic), ""
        if sort not in self._defines:
            self._defines[sort] = self._names.for_sort("def_", sort)
            declarations = encoding.predicate_type(self._defines[sort], [sort, sort])
        declarations += encoding.constructor(entry)
        fact = encoding.program_clause(entry, lambda once: self._fact(entry, self._defines[sort], once))
        self._declared.add(entry.constant)
        self._families.add(atomic.head)
        return Part(comment, declarations, fact, self._defines[sort] + " _ _")

    def _is_declared(self, term: Term) -> bool:
        return self._declared.issuperset(constants_of([term]))

    def _fact(self, entry: Entry, predicate: str, once: list[bool]) -> tuple[Clause, list[Variable]]:
        """The body is as it was written, if the program can name all that is in it."""
        encoding, written = self._encoding, entry.constant.definition
        assert written is not None and entry.body is not None
        variables, body = _opened(
            entry, written if self._is_declared(written) else entry.body, encoding, once
        )

        def spell() -> str:
            defined = encoding.applied(entry, [encoding.speller.use(each) for each in variables])
            return f"{predicate} {defined} {encoding.speller.argument(body, variables)}"

        clause = encoding.with_head(spell, variables, [], [], meets_unknowns=True)
        encoding.variables.release(0)
        return clause, variables

    def parts(self, within: list[Entry]) -> list[Part]:
        """The predicates that unfold, once every definition is made. They look `within` these constants."""
        if not self._families:
            return []
        holders = self._holders(within)
        clauses: dict[str, list[str]] = {}
        for sort in [*self._defines, *[self._sort(each.classifier) for each in holders]]:
            if sort not in clauses:
                self._unfolds[sort] = self._names.for_sort("unfold_", sort)
                clauses[sort] = []
        for entry in holders:
            clauses[self._sort(entry.classifier)].append(self._congruence(entry))
        unknown = self._names.predicate("unknown")
        types = [self._encoding.predicate_type(name, [sort, sort]) for sort, name in self._unfolds.items()]
        comment = (
            "% The clauses above know no definitions. These relate a term to the same with all unfolded.\n"
            f"% Only an unbound variable equals {unknown}, and such a variable stays as it is.\n"
        )
        parts = [Part(comment, f"type {unknown} A.\n" + "".join(types), "")]
        for sort, name in self._unfolds.items():
            first = [f"{name} M M :- not (not (M = {unknown})), !.\n"]
            if sort in self._defines:
                first.append(f"{name} M N :- {self._defines[sort]} M Body, !, {name} Body N.\n")
            parts += self._in_parts(name + " _ _", first + clauses[sort] + [f"{name} M M.\n"])
        return parts

    def entry_points(self) -> list[Part]:
        """After `parts`: clauses by which `well_typed` takes terms with definitions."""
        parts: dict[str, Part] = {}
        for entry in self._entries:
            if not entry.constant.is_family or entry.is_unfolded:
                continue
            if entry.constant in self._families or any(map(self._may_hold, self._arguments(entry))):
                point = self._encoding.entry_point(entry)
                if point.name not in parts:
                    parts[point.name] = self._entry_point(point)
        return list(parts.values())

    def _entry_point(self, point: EntryPoint) -> Part:
        encoding = self._encoding
        given = [f"M{number}" for number in range(1, len(point.arguments) + 1)]
        unfolded = list(given)
        goals: list[Goal] = []
        for at, type_ in enumerate(point.arguments):
            if self._sort(type_) in self._unfolds:
                unfolded[at] = f"N{at + 1}"
                goals.append(self._unfolds_to(given[at], unfolded[at], type_))
        declaration = encoding.predicate_type(
            point.name, [encoding.simple_type(each) for each in point.arguments]
        )
        if point.name == point.existing:  # whose first clause has had the terms without definitions
            same = [f"{old} = {new}" for old, new in zip(given, unfolded, strict=True) if old != new]
            goals.append(f"not ({', '.join(same)})")
            declaration = ""
        goals.append(" ".join([point.existing, *unfolded]))
        clause = Clause([], " ".join([point.name, *given]), goals)
        if encoding.dialect.is_teyjus:
            arities = [len(parameters_of(each)) for each in point.arguments]
            expand_in_last_goal(clause, dict(zip(unfolded, arities, strict=True)))
        return Part("", declaration, encoding.text(clause.head, clause.premises))

    def _sort(self, classifier: Term) -> str:
        return self._encoding.base_type(conclusion(classifier))

    def _arguments(self, entry: Entry) -> list[Pi]:
        kept = self._encoding.speller.kept.get(entry.constant)
        return [each for at, each in enumerate(parameters_of(entry.classifier)) if kept is None or kept[at]]

    def _may_hold(self, argument: Pi) -> bool:
        return conclusion(argument.domain).head in self._families

    def _holders(self, within: list[Entry]) -> list[Entry]:
        """The constants with an argument that may hold a definition, as their families then may too."""
        users: dict[Head, list[Entry]] = {}
        for entry in within:
            for argument in self._arguments(entry):
                users.setdefault(conclusion(argument.domain).head, []).append(entry)
        waiting = list(self._families)
        while waiting:
            for entry in users.get(waiting.pop(), []):
                family = conclusion(entry.classifier).head
                if family not in self._families:
                    self._families.add(family)
                    waiting.append(family)
        return [entry for entry in within if any(map(self._may_hold, self._arguments(entry)))]

    def _congruence(self, entry: Entry) -> str:
        encoding, variables = self._encoding, self._encoding.variables
        arguments = self._arguments(entry)
        before = [variables.fresh(f"M{at}", True).name for at in range(1, len(arguments) + 1)]
        after = list(before)
        goals: list[Goal] = ["!"]
        for at, argument in enumerate(arguments):
            if self._may_hold(argument):
                after[at] = variables.fresh(f"N{at + 1}", True).name
                goals.append(self._unfolds_to(before[at], after[at], argument.domain))
        variables.release(0)
        terms = f"{encoding.applied(entry, before)} {encoding.applied(entry, after)}"
        return encoding.text(f"{self._unfolds[self._sort(entry.classifier)]} {terms}", goals)

    def _unfolds_to(self, before: str, after: str, type_: Term) -> Goal:
        variables, speller = self._encoding.variables, self._encoding.speller
        depth = variables.depth()
        binders = [variables.fresh("x", False).name for _ in parameters_of(type_)]
        variables.release(depth)
        terms = f"{speller.applied(before, binders, False)} {speller.applied(after, binders, False)}"
        goal: Goal = f"{self._unfolds[self._sort(type_)]} {terms}"
        for binder in reversed(binders):
            under = Under(binder, None)
            under.goals.append(goal)
            goal = under
        return goal

    def _in_parts(self, general_head: str, clauses: list[str]) -> list[Part]:
        parts: list[Part] = []
        for start in range(0, len(clauses), _CLAUSES_PER_PART):
            if start and start % CLAUSES_PER_INDEX == 0 and self._encoding.dialect.is_teyjus:
                parts.append(index_break(general_head))
            parts.append(Part("", "", "".join(clauses[start : start + _CLAUSES_PER_PART]), general_head))
        return parts

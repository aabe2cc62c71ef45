"""The first optimisation: a λProlog type and a predicate for each family; most simple ones need no goals."""

from __future__ import annotations

from lf.kernel.terms import App, Head, Pi, Term
from translate.encode.definitions import Entry, Unfolded
from translate.encode.dialects import Dialect
from translate.encode.families import conclusion
from translate.encode.formulas import Goal
from translate.encode.raw import EntryPoint, RawEncoding, parameters_of
from translate.encode.style import Style
from translate.encode.variables import Variable


class TypedEncoding(RawEncoding):
    """For a family `a` there are up to three predicates.

    `is_a M I...` says that M has the type `a I...`, and `well_typed_a M I...` also that this is a type.
    `type_a I...` says only the latter; if the indices have closed atomic types, their goals replace it.
    The fact `checks_a M I...` says nothing, but makes λProlog's type checker look at its arguments.
    """

    def __init__(self, signature: Unfolded, dialect: Dialect, style: Style) -> None:
        super().__init__(signature, dialect, style, True)
        self._unchecked = signature.families.unchecked
        self._has_type: dict[Head, str] = {}
        self._is_type: dict[Head, str] = {}
        self._well_typed: dict[Head, str] = {}
        self._facts: dict[Head, str] = {}
        self._checked_indices: dict[Head, list[tuple[int, Term]]] = {}
        defined = {conclusion(entry.classifier).head for entry in signature.entries if entry.body is not None}
        for entry in signature.entries:
            family = entry.constant
            if family in self._unchecked:
                name = self.names.derived(
                    "is_" if family in defined or style.is_library else "checks_", family
                )
                self._has_type[family] = self._facts[family] = name
            elif family.is_family and not entry.is_unfolded:
                self._name_predicates(family, parameters_of(entry.classifier))

    def _name_predicates(self, family: Head, indices: list[Pi]) -> None:
        checked = [(position, each.domain) for position, each in enumerate(indices)]
        checked = [index for index in checked if self.is_checked(index[1])]
        self._checked_indices[family] = checked
        self._has_type[family] = self.names.derived("is_", family)
        if checked:
            self._well_typed[family] = self.names.derived("well_typed_", family)
        if any(isinstance(domain, Pi) or domain.loose > 0 for _, domain in checked):
            self._is_type[family] = self.names.derived("type_", family)
        elif len(checked) < len(indices) and not self.style.is_library:
            self._facts[family] = self.names.derived("checks_", family)

    def common_declarations(self) -> str:
        return ""

    def common_clauses(self) -> str:
        return ""

    def declarations(self, entry: Entry) -> str:
        family = entry.constant
        if not family.is_family:
            return self.constructor(entry)
        name = self.names.of[family]
        indices = self.index_types(entry)
        text = f"kind {name} type.\n" + self.predicate_type(self._has_type[family], [name, *indices])
        if family in self._is_type:
            text += self.predicate_type(self._is_type[family], indices)
        if family in self._well_typed:
            text += self.predicate_type(self._well_typed[family], [name, *indices])
        if indices and family in self._facts:
            text += self.predicate_type(self._facts[family], [name, *indices])
        return text

    def clauses(self, entry: Entry) -> str:
        family = entry.constant
        if not family.is_family:
            return super().clauses(entry)
        text = self.rule(entry, self._is_type[family]) if family in self._is_type else ""
        if family in self._well_typed:
            text += self._well_typed_clause(entry)
        if family in self._facts:
            text += f"{self._facts[family]} _{' _' * len(parameters_of(entry.classifier))}.\n"
        return text

    def general_head(self, entry: Entry) -> str:
        if entry.constant.is_family:
            return ""
        atomic = conclusion(entry.classifier)
        return f"{self._has_type[atomic.head]} _{' _' * len(atomic.args)}" if self.is_checked(atomic) else ""

    def _well_typed_clause(self, entry: Entry) -> str:
        family = entry.constant
        subject = self.variables.fresh("M", True).name
        indices = [
            self.variables.fresh(each.name or "A", True).name for each in parameters_of(entry.classifier)
        ]
        if family in self._is_type:
            goals = [" ".join([self._is_type[family], *indices])]
        else:
            checked = self._checked_indices[family]
            goals = [self.has_type(indices[position], conclusion(type_), []) for position, type_ in checked]
        self.variables.release(0)
        arguments = " ".join([subject, *indices])
        goals.append(f"{self._has_type[family]} {arguments}")
        return self.text(f"{self._well_typed[family]} {arguments}", list(goals))

    def base_type(self, atomic: App) -> str:
        return self.names.of[atomic.head]

    def is_checked(self, type_: Term) -> bool:
        return conclusion(type_).head not in self._unchecked

    def has_type(self, subject: str, atomic: App, context: list[Variable]) -> str:
        return self._goal(f"{self._has_type[atomic.head]} {subject}", atomic, context)

    def is_type(self, atomic: App, context: list[Variable]) -> list[Goal]:
        family = atomic.head
        if family in self._is_type:
            return [self._goal(self._is_type[family], atomic, context)]
        checked = dict(self._checked_indices.get(family, []))
        indices = [self.speller.argument(index, context) for index in atomic.args]
        goals: list[Goal] = [
            self.has_type(indices[at], conclusion(type_), []) for at, type_ in checked.items()
        ]
        if len(checked) < len(indices):
            others = ["_" if at in checked else index for at, index in enumerate(indices)]
            goals.append(" ".join([self._facts[family], "_", *others]))
        return goals

    def well_typed(self, subject: str, atomic: App, context: list[Variable]) -> str:
        predicate = self._well_typed.get(atomic.head) or self._has_type[atomic.head]
        return self._goal(f"{predicate} {subject}", atomic, context)

    def entry_point(self, family: Entry) -> EntryPoint:
        constant = family.constant
        name = self._well_typed.get(constant) or self.names.derived("well_typed_", constant)
        existing = self._well_typed.get(constant) or self._has_type[constant]
        indices = [each.domain for each in parameters_of(family.classifier)]
        return EntryPoint(name, existing, [App(constant, ()), *indices])

    def family_head(self, entry: Entry, predicate: str, arguments: list[str]) -> str:
        return " ".join([predicate, *arguments])

    def _goal(self, start: str, atomic: App, context: list[Variable]) -> str:
        self.speller.charge(start[: start.find(" ")])
        return " ".join([start, *[self.speller.argument(index, context) for index in atomic.args]])

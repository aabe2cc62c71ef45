"""The first optimisation: each family is a λProlog type with a predicate, and simple ones need no goals."""

from __future__ import annotations

from lf.kernel.terms import App, Head, Pi, Term
from translate.encode.definitions import Entry, Unfolded
from translate.encode.dialects import Dialect
from translate.encode.families import conclusion
from translate.encode.formulas import Goal
from translate.encode.names import Variable
from translate.encode.raw import RawEncoding, parameters_of


class TypedEncoding(RawEncoding):
    """For a family `a` there are up to three predicates.

    `is_a M I...` says that M has the type `a I...`, and `well_typed_a M I...` also that this is a type.
    `type_a I...` says only the latter; if the indices have closed atomic types, their goals replace it.
    """

    def __init__(self, signature: Unfolded, dialect: Dialect) -> None:
        super().__init__(signature, dialect, True)
        self._simple = signature.families.simple
        self._has_type: dict[Head, str] = {}
        self._is_type: dict[Head, str] = {}
        self._well_typed: dict[Head, str] = {}
        self._checked_indices: dict[Head, list[tuple[int, Term]]] = {}
        # The body of a definition must stand in some goal, to be seen by λProlog's type checker.
        defined = {conclusion(entry.classifier).head for entry in signature.entries if entry.body is not None}
        for entry in signature.entries:
            family = entry.constant
            if family.is_family and not entry.is_unfolded:
                if family not in self._simple or family in defined:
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

    def common_declarations(self) -> str:
        return ""

    def common_clauses(self) -> str:
        return ""

    def declarations(self, entry: Entry) -> str:
        family = entry.constant
        if not family.is_family:
            return super().declarations(entry)
        name = self.names.of[family]
        indices = "".join(
            [self._simple_type(each.domain) + " -> " for each in parameters_of(entry.classifier)]
        )
        text = f"kind {name} type.\n"
        if family in self._has_type:
            text += f"type {self._has_type[family]} {name} -> {indices}o.\n"
        if family in self._is_type:
            text += f"type {self._is_type[family]} {indices}o.\n"
        if family in self._well_typed:
            text += f"type {self._well_typed[family]} {name} -> {indices}o.\n"
        return text

    def clauses(self, entry: Entry) -> str:
        family = entry.constant
        if not family.is_family:
            return super().clauses(entry)
        if family in self._simple:
            return f"{self._has_type[family]} _.\n" if family in self._has_type else ""
        text = self.rule(entry, self._is_type[family]) if family in self._is_type else ""
        return text + self._well_typed_clause(entry) if family in self._well_typed else text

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
        return f"{self._well_typed[family]} {arguments} :- {', '.join(goals)}.\n"

    def base_type(self, atomic: App) -> str:
        return self.names.of[atomic.head]

    def is_checked(self, type_: Term) -> bool:
        return conclusion(type_).head not in self._simple

    def has_type(self, subject: str, atomic: App, context: list[Variable]) -> str:
        return self._goal(f"{self._has_type[atomic.head]} {subject}", atomic, context)

    def is_type(self, atomic: App, context: list[Variable]) -> list[Goal]:
        family = atomic.head
        if family in self._is_type:
            return [self._goal(self._is_type[family], atomic, context)]
        return [
            self.has_type(self.speller.argument(atomic.args[position], context), conclusion(type_), [])
            for position, type_ in self._checked_indices.get(family, [])
        ]

    def well_typed(self, subject: str, atomic: App, context: list[Variable]) -> str:
        predicate = self._well_typed.get(atomic.head) or self._has_type[atomic.head]
        return self._goal(f"{predicate} {subject}", atomic, context)

    def family_head(self, entry: Entry, predicate: str, arguments: list[str]) -> str:
        return " ".join([predicate, *arguments])

    def _goal(self, start: str, atomic: App, context: list[Variable]) -> str:
        self.speller.charge(start[: start.find(" ")])
        return " ".join([start, *[self.speller.argument(index, context) for index in atomic.args]])

"""Holes in the body of a definition.

Whatever reconstruction leaves unsolved becomes an implicit parameter. One that the type does not mention
is an assumption that no reader of the type can see, so it is reported as a goal that is still to be proved.
"""

from __future__ import annotations

from typing import Final, final

from lf.elaborate.abstraction import Abstraction, CircularType
from lf.elaborate.drafts import Draft, FreeVariable, Gap, Use
from lf.elaborate.elaborator import Elaborated, Elaborator
from lf.elaborate.explain import OpenPrinter
from lf.elaborate.metas import Context, Meta, entries_of, meta_head, meta_of
from lf.elaborate.occurrences import occurs
from lf.elaborate.shapes import ProfileTable
from lf.elaborate.store import Store
from lf.elaborate.walks import body_of, target_of
from lf.kernel.terms import TYPE, LimitExceeded, Pi, Term
from lf.syntax.scope import Scope, UsesFailed
from lf.syntax.source import Details, SourceError
from lf.syntax.statements import Declaration
from lf.syntax.tree import Ascription

# The errors that a hole alone can cause: it counts as a parameter, and determines no implicit argument.
CODES_OF_UNFINISHED: Final = ("not-strict", "unsolved-equations")


class _DefinesFamily(Exception):
    """Such a definition is no proof. Its text need not show it, as in `a : _ = nat`."""


@final
class OpenHole:
    """context ⊢ term : type, for a `_`, or a free variable with its arguments, that `meta` stands for."""

    def __init__(self, draft: Draft, context: Context | None, term: Term, type_: Term, meta: Meta) -> None:
        self.start = draft.start
        self.end = draft.end
        self.context = context
        self.term = term
        self.type = type_
        self.meta = meta


@final
class OpenDefinition:
    """A definition as reconstruction leaves it, before its variables are abstracted.

    The type mentions the `stated` variables, and only the body the `assumed` ones. Of those, `goals` are
    in the type of no other: the rest are indices, which a proof of the goals will determine.
    """

    def __init__(self, scope: Scope, profiles: ProfileTable, declaration: Declaration) -> None:
        assert declaration.definition is not None
        self.scope = scope
        self.declaration = declaration
        elaborator = self._elaborator = Elaborator(scope, profiles, declaration.start, declaration.end)
        notes: list[tuple[Draft, Context | None, Term, Term]] = []
        elaborator.reconstruction.notes = notes
        self.unifier = elaborator.unifier
        body, self.classifier = elaborator.open_definition(declaration.classifier, declaration.definition)
        self._body = body
        if target_of(self.classifier) is TYPE:
            raise _DefinesFamily
        # Twelf retries an equation only when the variable at its head is solved.
        self.suits_twelf = not self.unifier.constraints and not self.unifier.has_left_patterns
        self.unifier.settle()
        self.stated = variables_in(self.unifier, [self.classifier])
        self.assumed = variables_in(self.unifier, [self.classifier, body])[len(self.stated) :]
        indices = set(variables_in(self.unifier, [meta.closed_type() for meta in self.assumed]))
        self.holes: list[OpenHole] = []
        assumed = set(self.assumed)
        for draft, context, term, type_ in notes:
            meta = meta_head(self.unifier.head_normal(body_of(term))) if _is_omission(draft) else None
            if meta is not None and meta in assumed:
                self.holes.append(OpenHole(draft, context, term, type_, meta))
        self.holes.sort(key=lambda hole: hole.start)
        written = dict.fromkeys([hole.meta for hole in self.holes])
        self.goals = [meta for meta in written if meta not in indices and not self._is_schematic(meta)]
        self._unproved = set(self.goals)

    def _is_schematic(self, meta: Meta) -> bool:
        """A proof may name a formula or a term that does not matter. That is no omission."""
        own, result = self.scope.family_of(meta.type), self.scope.family_of(self.classifier)
        if not meta.name or own is result:
            return False
        kind = result.constant.classifier
        while isinstance(kind, Pi):
            if self.scope.family_of(kind.domain) is own:
                return True
            kind = kind.body
        return own.constant.classifier is TYPE

    def unproved(self) -> list[OpenHole]:
        return [hole for hole in self.holes if hole.meta in self._unproved]

    def open_variables(self) -> None:
        """Make a `_` of each use of a variable that is a goal, so that its proof can use the hypotheses."""
        for hole in self.unproved():
            if not hole.meta.flexible:
                self.assumed = [meta for meta in self.assumed if meta is not hole.meta]
                hole.term = self.unifier.fresh(hole.context, hole.type)
                hole.meta = meta_of(hole.term)
                self.assumed.append(hole.meta)
                self._unproved.add(hole.meta)
        self.goals = list(dict.fromkeys([hole.meta for hole in self.unproved()]))

    def closed(self) -> Elaborated:
        return self._elaborator.close(self.declaration.name.text, self.classifier, self._body)

    def goal_lines(self, hole: OpenHole) -> list[str]:
        """The hole's hypotheses and its type."""
        variables = self.stated + self.assumed
        show = OpenPrinter(self.scope, self.unifier, [meta.name for meta in variables if meta.name])
        for meta in variables:  # in this order, each gets the name that `lfkit print` gives it
            show.name_of(meta)
        lines: list[str] = []
        for entry in entries_of(hole.context):
            type_ = show.show(entry.type)
            lines.append(f"given {show.printer.bind(entry.name, entry.type)} : {type_}")
        return [*lines, f"find  {show.name_of(hole.meta)} : {show.show(hole.type)}"]


def _is_omission(draft: Draft) -> bool:
    if isinstance(draft, Gap):
        return draft.denotation is None
    return isinstance(draft, Use) and isinstance(draft.head, FreeVariable)


def variables_in(store: Store, terms: list[Term]) -> list[Meta]:
    """The unsolved metavariables, each after those of its type."""
    abstraction = Abstraction(store)
    for term in terms:
        abstraction.collect(term)
    return abstraction.variables


def assumes_something(elaborated: Elaborated) -> bool:
    """A quick test that a definition passes if it has an open hole: its last parameter is then unused."""
    classifier = elaborated.constant.classifier
    if elaborated.constant.definition is None or not elaborated.implicit:
        return False
    for _ in range(elaborated.implicit):
        assert isinstance(classifier, Pi)
        classifier = classifier.body
    return not occurs(0, classifier)


def open_definition(scope: Scope, profiles: ProfileTable, declaration: Declaration) -> OpenDefinition | None:
    """None unless this defines an object with a declared type, whose terms agree in their types."""
    body = declaration.definition
    is_ascribed = isinstance(body, Ascription) and declaration.name.text != "_"
    if body is None or (declaration.classifier is None and not is_ascribed):
        return None
    try:
        return OpenDefinition(scope, profiles, declaration)
    except (_DefinesFamily, SourceError, UsesFailed, CircularType, LimitExceeded):
        return None


def hole_warnings(scope: Scope, profiles: ProfileTable, declaration: Declaration) -> list[SourceError]:
    """A warning for each unproved hole. The scope is the one before the declaration."""
    definition = open_definition(scope, profiles, declaration)
    if definition is None:
        return []
    name = declaration.name.text
    warnings: list[SourceError] = []
    for hole in definition.unproved():
        what = f"`{hole.meta.name}`" if hole.meta.name else "this hole"
        subject = "the definition" if name == "_" else f"`{name}`"
        headline = f"nothing determines {what}, so {subject} assumes it without saying so in its type"
        goal = "\n".join(definition.goal_lines(hole))
        message = f"{headline}\n{goal}\n`lfkit prove` looks for a term to put here."
        warnings.append(SourceError("hole", message, hole.start, hole.end))
        warnings[-1].details = Details(family=name, goal=goal)
    return warnings

"""Holes in the body of a definition.

Whatever reconstruction leaves unsolved becomes an implicit parameter. One that the type does not mention
is an assumption that no reader of the type can see, so it is reported as a goal that is still to be proved.
"""

from __future__ import annotations

from typing import Final, final

from lf.elaborate.drafts import Draft, FreeVariable, Gap, Use
from lf.elaborate.elaborator import Elaborated, Elaborator
from lf.elaborate.explain import OpenPrinter
from lf.elaborate.metas import Context, Meta, entries_of, meta_head, meta_of
from lf.elaborate.occurrences import occurs
from lf.elaborate.shapes import ProfileTable
from lf.elaborate.variables import variables_in
from lf.elaborate.walks import body_of, target_of
from lf.kernel.terms import TYPE, LimitExceeded, Pi, Term
from lf.syntax.scope import Scope, Symbol, UsesFailed
from lf.syntax.source import Details, SourceError
from lf.syntax.statements import Declaration
from lf.syntax.tree import Ascription

# The errors that a hole alone can cause: it counts as a parameter, and determines no implicit argument.
CODES_OF_UNFINISHED: Final = ("not-strict", "unsolved-equations")
_DEEPEST_SEARCH: Final = 3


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
        self.stated = self.parameters_of([self.classifier])
        self.assumed = self.parameters_of([self.classifier, body])[len(self.stated) :]
        indices = set(self.parameters_of([meta.closed_type() for meta in self.assumed]))
        self.holes: list[OpenHole] = []
        assumed = set(self.assumed)
        for draft, context, term, type_ in notes:
            meta = meta_head(self.unifier.head_normal(body_of(term))) if _is_omission(draft) else None
            if meta is not None and meta in assumed:
                self.holes.append(OpenHole(draft, context, term, type_, meta))
        self.holes.sort(key=lambda hole: hole.start)
        written = dict.fromkeys([hole.meta for hole in self.holes])
        self.goals = [
            meta for meta in written if meta not in indices and not (meta.name and self._is_schematic(meta))
        ]
        self._unproved = set(self.goals)
        self._notes = notes
        self._unwritten = [meta for meta in self.assumed if meta not in written and meta not in indices]

    def parameters_of(self, terms: list[Term]) -> list[Meta]:
        """What abstraction would make implicit parameters."""
        return list(variables_in(self.unifier, terms, unfolding=True))

    def brought_in(self) -> list[OpenHole]:
        """The assumptions that came with a constant's implicit arguments, each at that constant's use.

        Those of the type count too if they are of the very judgement that is proved, and nothing shows them.
        """
        result = self.scope.family_of(self.classifier)
        shown = set(self.parameters_of([meta.closed_type() for meta in self.stated]))
        shown.update(self.parameters_of([note[2] for note in self._notes if _is_omission(note[0])]))
        wanted = [meta for meta in self._unwritten if not self._is_schematic(meta)]
        for meta in [] if result.constant.classifier is TYPE else self.stated:
            wanted += [meta] if meta not in shown and self.scope.family_of(meta.type) is result else []
        found: list[OpenHole] = []
        for draft, _, term, _ in sorted(self._notes, key=lambda note: note[0].end - note[0].start):
            for meta in [each for each in wanted if each in self.parameters_of([term])]:
                wanted.remove(meta)
                found.append(OpenHole(draft, None, term, meta.closed_type(), meta))
        return found

    def _is_schematic(self, meta: Meta) -> bool:
        """A proof may leave open a formula or a term that does not matter, if there can be one."""
        own, result = self.scope.family_of(meta.type), self.scope.family_of(self.classifier)
        given = [self.scope.family_of(each.type) for each in self.stated]
        if own is result or not _may_have_terms(self.scope, own, given, []):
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


def _may_have_terms(scope: Scope, family: Symbol, given: list[Symbol], sought: list[Symbol]) -> bool:
    """Going by families alone, of which those `given` have terms. So has any function."""
    if family.is_built_in or family in given or len(sought) > _DEEPEST_SEARCH:
        return True
    for clause in [] if family in sought else family.clauses:
        needed: list[Symbol] = []
        type_ = clause.constant.classifier
        while isinstance(type_, Pi):
            needed += [] if isinstance(type_.domain, Pi) else [scope.family_of(type_.domain)]
            type_ = type_.body
        if all(_may_have_terms(scope, each, given, [*sought, family]) for each in dict.fromkeys(needed)):
            return True
    return False


def _is_omission(draft: Draft) -> bool:
    if isinstance(draft, Gap):
        return draft.denotation is None
    return isinstance(draft, Use) and isinstance(draft.head, FreeVariable)


def assumes_something(scope: Scope, elaborated: Elaborated) -> bool:
    """A quick test that a definition passes if it has an open hole: its last parameter is then unused, or
    some parameter is of the family that it proves."""
    classifier = elaborated.constant.classifier
    if elaborated.constant.definition is None or not elaborated.implicit or elaborated.constant.is_family:
        return False
    result = scope.family_of(classifier)
    for _ in range(elaborated.implicit):
        assert isinstance(classifier, Pi)
        if scope.family_of(classifier.domain) is result:
            return True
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
    except (_DefinesFamily, SourceError, UsesFailed, LimitExceeded):
        return None


def hole_warnings(scope: Scope, profiles: ProfileTable, declaration: Declaration) -> list[SourceError]:
    """A warning for each unproved hole. The scope is the one before the declaration."""
    definition = open_definition(scope, profiles, declaration)
    if definition is None:
        return []
    name = declaration.name.text
    warnings: list[SourceError] = []
    written = definition.unproved()
    for hole in sorted(written + definition.brought_in(), key=lambda each: each.start):
        what = f"`{hole.meta.name}`" if hole.meta.name else "this hole"
        advice = "The prover can look for a term to put here."
        if hole not in written:
            what = "an implicit argument here"
            advice = "It may be a hole in the definition that is used here. Give that one a type to see."
        subject = "the definition" if name == "_" else f"`{name}`"
        headline = f"nothing determines {what}, so {subject} assumes it without saying so in its type"
        goal = "\n".join(definition.goal_lines(hole))
        message = f"{headline}\n{goal}\n{advice}"
        warnings.append(SourceError("hole", message, hole.start, hole.end))
        warnings[-1].details = Details(family=name, goal=goal)
    return warnings

"""Messages about terms that still hold metavariables."""

from __future__ import annotations

from typing import final

from lf.elaborate.drafts import FreeVariable
from lf.elaborate.metas import Context, Meta, entries_of
from lf.elaborate.rebuilding import Rebuilder
from lf.elaborate.shapes import Profile
from lf.elaborate.store import Store, flexible_head
from lf.elaborate.unifier import Constraint, Equation, Unifier
from lf.kernel.conversion import Conversion
from lf.kernel.terms import App, Head, Lam, LimitExceeded, Pi, Term, Var
from lf.syntax.printer import Printer
from lf.syntax.scope import Scope
from lf.syntax.source import SourceError


@final
class OpenPrinter(Rebuilder):
    """Prints terms as they are solved so far. Each unsolved metavariable keeps one name throughout."""

    def __init__(
        self, scope: Scope, store: Store, reserved: list[str], printer: Printer | None = None
    ) -> None:
        super().__init__()
        self.printer = printer or Printer(scope)
        self._store = store
        self._labels: dict[Meta, Head] = {}
        self._reserved = set(reserved)
        for name in reserved:
            self.printer.reserve(name)

    def enter(self, context: Context | None) -> None:
        for entry in entries_of(context):
            self.printer.bind(entry.name, entry.type)

    def show(self, term: Term) -> str:
        return self.printer.show(self.labelled(term))

    def labelled(self, term: Term) -> Term:
        """The term resolved, with a plain named head for each metavariable."""
        return self.term(self._store.resolve(term))

    def call(self, meta: Meta, name: str) -> None:
        self.printer.reserve(name)
        self._labels[meta] = Head(name, True)

    def name_of(self, meta: Meta) -> str:
        return self.head(meta).name

    def head(self, head: Head) -> Head:
        if not isinstance(head, Meta):
            return head
        label = self._labels.get(head)
        if label is None:
            name = head.name
            if name in self._reserved:
                self._reserved.remove(name)
            else:
                name = self.printer.choose(name, head.type, True)
            label = self._labels[head] = Head(name, True)
        return label

    def node(self, term: Term) -> Term:
        return term if term.fixed else super().node(term)


def reminder(scope: Scope, head: Profile) -> str:
    """A further line that gives a constant's classifier, unless that is a single name."""
    if head.constant.classifier.size == 1:
        return ""
    printer = Printer(scope)
    for binder in head.binders:
        printer.bind(binder.name, binder.domain, True)
    return f"\nwhere {head.constant.name} : {printer.show(head.rest)}"


def place_in_call(scope: Scope, error: SourceError, head: object, number: int, start: int, end: int) -> None:
    """If the error is about the whole argument between the offsets, say whose argument that is."""
    if isinstance(head, Profile) and error.start == start and error.end == end:
        if error.code == "type-mismatch" and "\nwhere " not in error.message:
            error.add_line(f"This is argument {number} of `{head.constant.name}`,{reminder(scope, head)}")


def mismatch(
    scope: Scope,
    unifier: Unifier,
    free: list[FreeVariable],
    context: Context | None,
    expected: Term,
    found: Term,
) -> SourceError:
    """The error for two types that did not unify, at the unifier's current span."""
    printer = OpenPrinter(scope, unifier, [each.name for each in free])
    printer.enter(context)
    lines = ["type mismatch"]
    try:
        expected, found = unifier.resolve(expected), unifier.resolve(found)
        lines += [f"expected: {printer.show(expected)}", f"found:    {printer.show(found)}"]
        broken = unifier.broken
        if isinstance(broken, Equation):
            lines.append(f"That breaks an earlier equation: {_equation(printer, broken)}")
        else:
            lines += _difference(printer, unifier, expected, found)
    except LimitExceeded:
        lines.append("The types are too large to say more.")
    return SourceError("type-mismatch", "\n".join(lines), unifier.start, unifier.end)


def unsatisfiable(
    scope: Scope, unifier: Unifier, free: list[FreeVariable], broken: Constraint
) -> SourceError:
    printer = OpenPrinter(scope, unifier, [each.name for each in free])
    message = f"type mismatch\nThis equation has no solution: {_equation(printer, broken)}"
    return SourceError("type-mismatch", message, broken.start, broken.end)


def leftovers(
    scope: Scope, unifier: Unifier, free: list[FreeVariable], left: list[Constraint]
) -> SourceError:
    printer = OpenPrinter(scope, unifier, [each.name for each in free])
    lines = ["reconstruction is ambiguous: these equations are left unsolved"]
    lines += ["  " + _equation(printer, constraint) for constraint in left[:5]]
    lines.append("Add an ascription, or write out an argument that is now `_`.")
    return SourceError("unsolved-equations", "\n".join(lines), left[0].start, left[0].end)


def _equation(printer: OpenPrinter, constraint: Constraint) -> str:
    if isinstance(constraint, Equation):
        return f"{printer.show(constraint.left)} = {printer.show(constraint.right)}"
    return "a constraint on " + ", ".join([printer.name_of(meta) for meta in constraint.blockers])


def _difference(printer: OpenPrinter, unifier: Unifier, expected: Term, found: Term) -> list[str]:
    """Unification works left to right, so the first parts that are still not equal are where it failed."""
    conversion = Conversion(unifier.rewriter)
    left, right = expected, found
    while True:
        if isinstance(left, Lam) and isinstance(right, Lam):
            printer.printer.bind(left.name or right.name, left)
            left, right = left.body, right.body
            continue
        if isinstance(left, Pi) and isinstance(right, Pi):
            if not unifier.unify(left.domain, right.domain):
                left, right = left.domain, right.domain
            elif not left.binds and not right.binds:
                left, right = left.body, right.body
            else:
                printer.printer.bind(left.name or right.name, left.domain)
                shift = unifier.rewriter.shift
                left, right = shift(left.body, 1 - left.binds), shift(right.body, 1 - right.binds)
            continue
        if isinstance(left, App) and isinstance(right, App) and left.head is right.head:
            pairs = list(zip(left.args, right.args, strict=True))
        elif isinstance(left, Var) and isinstance(right, Var) and left.index == right.index:
            pairs = list(zip(left.args, right.args, strict=True))
        else:
            break
        differing = [pair for pair in pairs if not conversion.equal(pair[0], pair[1])]
        if not differing:
            break
        left, right = differing[0]
    if left is expected:
        return []
    lines = [f"They differ in `{printer.show(left)}` and `{printer.show(right)}`."]
    for side, other in ((left, right), (right, left)):
        head = side.head if isinstance(side, App) else None
        if not isinstance(head, Meta):
            continue
        name = printer.name_of(head)
        if not head.flexible and flexible_head(other) is None:
            return [*lines, f"`{name}` is a free variable: it stands for any term, and is never solved."]
        if head.flexible and unifier.may_occur(head, other):
            return [*lines, f"`{name}` would have to contain itself."]
        if head.flexible and other.loose:
            lines.append(f"`{name}` would have to mention a bound variable that is not in its scope.")
            return [
                *lines,
                "A free variable depends on a bound one only if it is applied to it, as in `D x`.",
            ]
    return lines

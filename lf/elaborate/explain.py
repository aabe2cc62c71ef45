"""Messages about terms that still hold metavariables."""

from __future__ import annotations

from typing import final

from lf.elaborate.drafts import FreeVariable
from lf.elaborate.metas import Context, Meta, entries_of
from lf.elaborate.store import Store, flexible_head
from lf.elaborate.unifier import Constraint, Equation, Unifier
from lf.kernel.conversion import Conversion
from lf.kernel.terms import App, Head, Lam, Pi, Term, Var
from lf.syntax.printer import Printer
from lf.syntax.scope import Scope
from lf.syntax.source import SourceError
from lf.syntax.spelling import pasted_character


@final
class OpenPrinter:
    """Prints terms as they are solved so far. Each unsolved metavariable keeps one name throughout."""

    def __init__(
        self, scope: Scope, store: Store, reserved: list[str], printer: Printer | None = None
    ) -> None:
        self.printer = printer or Printer(scope)
        self._store = store
        self._labels: dict[Meta, Head] = {}
        self._labelled: dict[Term, Term] = {}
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
        return self._label(self._store.resolve(term))

    def name_of(self, meta: Meta) -> str:
        return self._head(meta).name

    def _head(self, meta: Meta) -> Head:
        label = self._labels.get(meta)
        if label is None:
            name = meta.name
            if name in self._reserved:
                self._reserved.remove(name)
            else:
                name = self.printer.choose(name, meta.type, True)
            label = self._labels[meta] = Head(name, True)
        return label

    def _label(self, term: Term) -> Term:
        result = term if term.fixed else self._labelled.get(term)
        if result is not None:
            return result
        if isinstance(term, App):
            head = self._head(term.head) if isinstance(term.head, Meta) else term.head
            result = App(head, tuple([self._label(arg) for arg in term.args]))
        elif isinstance(term, Var):
            result = Var(term.index, tuple([self._label(arg) for arg in term.args]))
        elif isinstance(term, Lam):
            result = Lam(term.name, self._label(term.body))
        else:
            result = Pi(term.name, self._label(term.domain), self._label(term.body), term.binds)
        self._labelled[term] = result
        return result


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
    expected, found = unifier.resolve(expected), unifier.resolve(found)
    lines = ["type mismatch", f"expected: {printer.show(expected)}", f"found:    {printer.show(found)}"]
    broken = unifier.broken
    if isinstance(broken, Equation):
        lines.append(f"That breaks an earlier equation: {_equation(printer, broken)}")
    else:
        lines += _difference(printer, unifier, expected, found)
    advice = "".join([pasted_character(each.name) for each in free])
    return SourceError("type-mismatch", "\n".join(lines) + advice, unifier.start, unifier.end)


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
            return [*lines, f"`{name}` would have to mention a bound variable that is not in its scope."]
    return lines

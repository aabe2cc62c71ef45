"""One use of a constant: the values of its binders, made only when they are needed.

Most implicit arguments are fixed by the first term that they are matched with. Taking that term as
the value costs no metavariable, no occurs check and no copy of the constant's type.
"""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import mypyc_attr

from lf.elaborate.metas import Context, eta_variable
from lf.elaborate.sharing import spend
from lf.elaborate.unifier import Unifier
from lf.kernel.constants import Constant
from lf.kernel.terms import SHARED_SIZE, App, Head, Lam, Pi, Term, Var

UNSET: Final = App(Head("unset", False), ())
_MANY_SLOTS: Final = 64


@final
@mypyc_attr(acyclic=True)
class Frame:
    """`slots` holds a term in `context`, or UNSET, for each binder passed so far, outermost first.

    `binders` gives the name and type of those that may be UNSET, which come first. A `count` says how
    many slots a term lies under; the term's further free variables, if any, are those of `context`.
    """

    def __init__(self, unifier: Unifier, context: Context | None, binders: list[Pi]) -> None:
        self.unifier = unifier
        self.context = context
        self.binders = binders
        self.slots: list[Term] = [UNSET for _ in binders]

    def value(self, position: int) -> Term:
        value = self.slots[position]
        if value is UNSET:
            binder = self.binders[position]
            type_ = self.instantiate(binder.domain, position)
            value = self.slots[position] = self.unifier.fresh_for(binder, self.context, type_)
        return value

    def instantiate(self, term: Term, count: int) -> Term:
        if term.loose == 0 or count == 0:
            return term
        if term.size >= SHARED_SIZE:
            for position in range(count):
                self.value(position)
        elif isinstance(term, App):
            return App(term.head, tuple(self.instantiate(arg, count) for arg in term.args))
        elif isinstance(term, Var) and not term.args and term.index < count:
            return self.value(count - 1 - term.index)
        else:
            index = eta_variable(term)
            if 0 <= index < count:
                return self.value(count - 1 - index)
            self._fill(term, 0, count)
        if count > _MANY_SLOTS:
            spend(self.unifier.rewriter, count // 4)
        return self.unifier.rewriter.substitute(
            term, self.slots if count == len(self.slots) else self.slots[:count]
        )

    def _fill(self, term: Term, depth: int, count: int) -> None:
        if term.loose <= depth:
            return
        if isinstance(term, Lam):
            self._fill(term.body, depth + 1, count)
        elif isinstance(term, Pi):
            self._fill(term.domain, depth, count)
            self._fill(term.body, depth + term.binds, count)
        else:
            if isinstance(term, Var) and depth <= term.index < depth + count:
                self.value(count - 1 - (term.index - depth))
            for arg in term.args:
                self._fill(arg, depth, count)

    def anticipate(self, type_: Term, arguments: int, expected: Term) -> None:
        """Learn what the expected result says of the binders, if no explicit argument bears on it."""
        for _ in range(arguments):
            if not isinstance(type_, Pi) or type_.binds:
                return
            type_ = type_.body
        unifier = self.unifier
        mark = unifier.mark()
        if not (self.match(type_, len(self.slots), expected) and unifier.wake()):
            # The mismatch is found again later, when there is more to say about it.
            unifier.undo(mark)
            unifier.broken = None
            self.slots = [UNSET for _ in self.binders]

    def match(self, pattern: Term, count: int, term: Term) -> bool:
        """`unifier.equate` of the instantiated pattern and the term."""
        unifier = self.unifier
        if pattern.loose == 0:
            return unifier.equate(pattern, term, 0)
        if isinstance(pattern, App):
            term = unifier.head_normal(term)
            head = pattern.head
            if isinstance(term, App) and term.head is head and pattern.size < SHARED_SIZE:
                if isinstance(head, Constant) and head.injective:
                    patterns, args = pattern.args, term.args
                    for position in range(len(patterns)):
                        if not self.match(patterns[position], count, args[position]):
                            return False
                    return True
        else:
            index = pattern.index if isinstance(pattern, Var) and not pattern.args else eta_variable(pattern)
            if 0 <= index < count:
                value = self.slots[count - 1 - index]
                if value is not UNSET:
                    return value is term or unifier.equate(value, term, 0)
                self.slots[count - 1 - index] = term
                return True
        return unifier.equate(self.instantiate(pattern, count), term, 0)

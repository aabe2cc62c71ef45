"""Any term of a type, for a variable on whose value nothing depends."""

from __future__ import annotations

from typing import Final

from lf.elaborate.frames import Frame
from lf.elaborate.metas import Meta, entries_of, variables_of
from lf.elaborate.unifier import Unifier
from lf.kernel.terms import App, Lam, Pi, Term
from lf.verify.families import Families
from lf.verify.shapes import family_of

_MAX_CONSTANTS: Final = 4


def inhabit(families: Families, unifier: Unifier, terms: list[Term]) -> list[Term] | None:
    """The terms, with a small one for each of their unsolved metavariables. None if that fails."""
    for constants in range(_MAX_CONSTANTS + 1):
        if _fill(families, unifier, terms, constants):
            return [unifier.resolve(term) for term in terms]
    return None


def _fill(families: Families, unifier: Unifier, terms: list[Term], constants: int) -> bool:
    meta = _first_unsolved([unifier.resolve(term) for term in terms])
    if meta is None:
        return not unifier.constraints or (unifier.settle() and not unifier.constraints)
    rewriter = unifier.rewriter
    spine = variables_of(rewriter, meta.context)
    mark = unifier.mark()
    family = family_of(rewriter, meta.type)
    for entry, local in zip(entries_of(meta.context), spine, strict=True):
        if isinstance(entry.type, App) and entry.type.head is family:
            if unifier.unify(rewriter.shift(entry.type, len(spine) - entry.depth + 1), meta.type):
                if unifier.unify(App(meta, spine), local) and _fill(families, unifier, terms, constants):
                    return True
            unifier.undo(mark)
    for constant, shape in families.constructors_of(family).items() if constants else []:
        frame = Frame(unifier, meta.context, [each for each in shape.products if each.binds])
        if frame.match(shape.target, shape.binding, meta.type) and unifier.wake():
            args: list[Term] = []
            count = 0
            for each in shape.products:
                fresh = (
                    None if each.binds else unifier.fresh(meta.context, frame.instantiate(each.domain, count))
                )
                args.append(fresh or frame.value(count))
                count += each.binds
            if unifier.unify(App(meta, spine), App(constant, tuple(args))):
                if _fill(families, unifier, terms, constants - 1):
                    return True
        unifier.undo(mark)
    return False


def _first_unsolved(terms: list[Term]) -> Meta | None:
    while terms:
        term = terms.pop()
        if isinstance(term, Lam):
            terms.append(term.body)
        elif not term.fixed and not isinstance(term, Pi):
            if isinstance(term, App) and isinstance(term.head, Meta):
                return term.head
            terms += term.args
    return None

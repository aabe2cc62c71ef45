"""The errors for a statement that would change a frozen family."""

# build: interpreted

from __future__ import annotations

from lf.elaborate.arrows import with_arrows
from lf.elaborate.domains import metas_in
from lf.elaborate.drafts import Gap
from lf.elaborate.elaborator import Elaborator
from lf.elaborate.explain import OpenPrinter
from lf.elaborate.metas import entries_of
from lf.elaborate.shapes import ProfileTable
from lf.meta.environment import Environment
from lf.meta.families import Family
from lf.syntax.scope import Place
from lf.syntax.source import Details, SourceError


def frozen(what: str, family: Family, place: Place) -> SourceError:
    frozen_by = family.frozen_by
    assert frozen_by is not None
    directive = " ".join(frozen_by.source.text[frozen_by.start : frozen_by.end].split())
    directive = directive if len(directive) <= 100 else directive[:96] + " ..."
    message = f"{what}, which is frozen\nIt was frozen at {frozen_by} by `{directive}`"
    error = SourceError("frozen", message, place.start, place.end)
    error.details = Details(family.name)
    return error


def new_subordinate(env: Environment, lower: Family, upper: Family, place: Place) -> SourceError:
    """The statement at the place would let one family occur in a frozen one."""
    error = frozen(f"this would let `{lower.name}` occur in `{upper.name}`", upper, place)
    if not _blame_omission(env, lower, upper, place, error):
        error.add_line(f"If that is meant, put `%subord ({lower.name} {upper.name}).` before it.")
    return error


def _blame_omission(env: Environment, lower: Family, upper: Family, place: Place, error: SourceError) -> bool:
    """An omitted term under a binder becomes a function of the bound variable, which is seldom meant."""
    text = place.source.text[place.start : place.end]
    elaborator = Elaborator(env.scope, ProfileTable(), 0, len(text))
    elaborator.reconstruction.notes = []
    if elaborator.try_text(text) is None:
        return False
    # A `_` is the likelier cause, so it comes before a constant's implicit argument.
    for draft, _, term, _ in sorted(
        elaborator.reconstruction.notes, key=lambda note: not isinstance(note[0], Gap)
    ):
        for meta in metas_in([term]):
            bound = [each for each in entries_of(meta.context) if env.family_of(each.type) is lower]
            if bound and env.family_of(meta.type) is upper:
                closed = with_arrows(env.rewriter, elaborator.unifier.resolve(meta.closed_type()))
                type_ = OpenPrinter(env.scope, elaborator.unifier, []).show(closed)
                if isinstance(draft, Gap):
                    what, cure = "This omitted term", "Name it with a variable"
                else:
                    what, cure = "An implicit argument here", "Name it with a variable, in an ascription"
                error.add_line(f"{what} may depend on `{bound[0].name or '_'}`, so its type is `{type_}`.")
                error.add_line(f"{cure}: a variable depends only on what it is applied to.")
                error.start, error.end = place.start + draft.start, place.start + draft.end
                return True
    return False

"""Finding, in a context, the instances of a lemma's blocks."""

from __future__ import annotations

from typing import final

from lf.elaborate.metas import Context, variables_of
from lf.elaborate.store import flexible_head
from lf.elaborate.unifier import Unifier
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import App, Lam, Term
from lf.meta.clauses import same_shape
from lf.meta.environment import Environment
from lf.meta.inhabitants import inhabitant
from lf.verify.families import Families
from lf.verify.logic import Binder, Block, Placement, Statement
from lf.verify.shapes import family_of, indexed
from lf.verify.store import arguments


def place(
    env: Environment, families: Families, context: list[Binder], first: int, lemma: Statement
) -> list[Placement] | None:
    """Placements that hold each entry from `first` on that concerns the lemma, if there are any."""
    if first == len(context):
        return []
    rewriter = Rewriter()
    concerns = families.concerns(rewriter, lemma)
    needed = [at for at in range(first, len(context)) if family_of(rewriter, context[at].type) in concerns]
    if not needed:
        return []
    search = _Search(env, rewriter, context, needed, lemma.worlds)
    return search.placements if search.rest(list(range(first, len(context)))) else None


@final
class _Search:
    def __init__(
        self,
        env: Environment,
        rewriter: Rewriter,
        context: list[Binder],
        needed: list[int],
        worlds: list[Block],
    ) -> None:
        self.placements: list[Placement] = []
        self._env = env
        self._needed = needed
        self._worlds = worlds
        self._unifier = Unifier(rewriter)
        self._types = [rewriter.shift(each.type, len(context) - at) for at, each in enumerate(context)]
        self._prefixes: list[Context | None] = [None]
        for each in context:
            self._prefixes.append(Context(self._prefixes[-1], each.name, each.type))

    def rest(self, free: list[int]) -> bool:
        """Place the needed entries that are still free."""
        wanted = next((at for at in self._needed if at in free), -1)
        if wanted < 0:
            return True
        for start in reversed([at for at in free if at <= wanted]):
            for block in self._worlds:
                if same_shape(block.binders[block.some].type, self._types[start]):
                    if self._entry(block, self._some(block, start), [], start, wanted, free):
                        return True
        return False

    def _some(self, block: Block, start: int) -> list[Term]:
        """They depend only on what comes before the instance, so `V x` is a pattern if x is in it."""
        rewriter = self._unifier.rewriter
        values: list[Term] = []
        for each in block.binders[: block.some]:
            values.append(self._unifier.fresh(self._prefixes[start], rewriter.substitute(each.type, values)))
        return [rewriter.shift(value, len(self._types) - start) for value in values]

    def _entry(
        self, block: Block, values: list[Term], taken: list[int], at: int, wanted: int, free: list[int]
    ) -> bool:
        """Go on from the entries `taken` with this one, to an instance that has the one `wanted`."""
        unifier = self._unifier
        expected = block.binders[len(values)].type
        if not same_shape(expected, self._types[at]) or (at > wanted and wanted not in taken):
            return False
        mark = unifier.mark()
        if unifier.unify(unifier.rewriter.substitute(expected, values), self._types[at]):
            values = [*values, indexed(unifier.rewriter, len(self._types) - 1 - at, expected)]
            taken = [*taken, at]
            if len(values) == len(block.binders):
                if wanted in taken and self._finish(block, values, taken, free):
                    return True
            elif any(self._entry(block, values, taken, later, wanted, free) for later in free if later > at):
                return True
        unifier.undo(mark)
        return False

    def _finish(self, block: Block, values: list[Term], taken: list[int], free: list[int]) -> bool:
        unifier = self._unifier
        if not all(self._settles(value) for value in values[: block.some]):
            return False
        if unifier.constraints and (not unifier.settle() or unifier.constraints):
            return False
        some = [unifier.resolve(value) for value in values[: block.some]]
        self.placements.append(Placement(block, some, taken))
        if self.rest([at for at in free if at not in taken]):
            return True
        self.placements.pop()
        return False

    def _settles(self, term: Term) -> bool:
        """Whether the term has no gap, once each that the entries leave is filled with any closed term."""
        unifier = self._unifier
        term = unifier.head_normal(term)
        if isinstance(term, Lam):
            return self._settles(term.body)
        gap = flexible_head(term)
        if gap is None:
            for arg in () if term.fixed else arguments(term):
                if not self._settles(arg):
                    return False
            return True
        type_ = unifier.resolve(gap.type)
        filling = inhabitant(self._env, type_, []) if type_.fixed and not type_.loose else None
        return filling is not None and unifier.unify(
            App(gap, variables_of(unifier.rewriter, gap.context)), filling
        )

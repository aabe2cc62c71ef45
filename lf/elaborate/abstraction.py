"""Abstraction: what is left unsolved becomes implicit parameters, in the order that Twelf gives them."""

from __future__ import annotations

from typing import Final, final

from lf.elaborate.arrows import with_arrows
from lf.elaborate.metas import Meta
from lf.elaborate.occurrences import product
from lf.elaborate.sharing import RecentTerms, Sharer
from lf.elaborate.store import Store, may_collapse
from lf.elaborate.walks import parts_of
from lf.kernel.depth import SAFE_DEPTH
from lf.kernel.terms import IS_COMPILED, SHARED_SIZE, App, Lam, Measures, Pi, Term, Var, check_depth, variable

# Past this many visits to solutions, they may be shared, and each is remembered.
_MANY_SOLUTIONS: Final = 2000
# Below this height, it is cheapest to ask of each product in turn whether it is an arrow.
_SHALLOW: Final = 100


class CircularType(Exception):
    """A variable occurs in its own type."""

    def __init__(self, meta: Meta) -> None:
        super().__init__(meta.name)
        self.meta = meta


@final
class Abstraction:
    """First `collect` every term, then `close` them. Nothing else may traverse the store in between.

    Variables come in order of first occurrence, each after those of its own type. An abbreviation stays
    folded unless that would keep a variable which its expansion drops.
    """

    def __init__(self, store: Store) -> None:
        self.variables: list[Meta] = []
        self._types: list[Term] = []
        self.recent: RecentTerms | None = None  # for closed terms that are to be kept
        self._store = store
        self._stamp = store.new_stamp()
        self._unfolder: Sharer | None = None  # made when the first abbreviation has to be unfolded
        self._latests: dict[Term, Meta | None] = {}
        self._awaited: dict[Term, Meta] = {}
        self._solutions = 0
        self._owes_arrows = False
        self._seen: set[Term] = set()
        self._closed: dict[tuple[Term, int], Term] = {}

    def has(self, meta: Meta) -> bool:
        return meta.value is None and meta.stamp == self._stamp

    def collect(self, term: Term, nesting: int = 0) -> None:
        measures: Measures = term
        if measures.fixed:
            return
        if measures.size < SHARED_SIZE:
            self._collect(term, nesting + 1)
        else:
            self._collect_once(term, nesting)

    def _collect_once(self, term: Term, nesting: int) -> None:
        if not term.fixed and term not in self._seen:
            self._collect(term, nesting + 1)
            self._seen.add(term)

    def _collect(self, term: Term, nesting: int) -> None:
        if nesting > SAFE_DEPTH:
            check_depth(nesting)
        if isinstance(term, App):
            head = term.head
            if isinstance(head, Meta):
                if head.value is not None:
                    self._collect_solved(term, head, nesting)
                    return
                if head.stamp != self._stamp:
                    self._add(head, nesting)
                elif head.position < 0:
                    raise CircularType(head)
            elif may_collapse(term):
                unfolded = self._needed_unfolding(term, len(self.variables))
                if unfolded is not None:
                    self._collect_once(unfolded, nesting)
                return
            for arg in term.args:
                self.collect(arg, nesting)
        elif isinstance(term, Var):
            for arg in term.args:
                self.collect(arg, nesting)
        else:
            if isinstance(term, Pi):
                self.collect(term.domain, nesting)
            self.collect(term.body, nesting)

    def _collect_solved(self, term: App, head: Meta, nesting: int) -> None:
        self._store.rewriter.step()
        if head.stamp != self._stamp or term.args:
            self._solutions += 1
            if self._solutions < _MANY_SOLUTIONS:
                self.collect(self._store.head_normal(term), nesting)
            else:
                self._collect_once(self._store.head_normal(term), nesting)
            head.stamp = self._stamp
            head.image = None

    def _add(self, meta: Meta, nesting: int) -> None:
        meta.stamp = self._stamp
        meta.position = -1
        type_ = meta.closed_type()
        self.collect(type_, nesting)
        meta.position = len(self.variables)
        self.variables.append(meta)
        self._types.append(type_)

    def _needed_unfolding(self, term: App, count: int) -> Term | None:
        latest = self._latest(term, 0)
        if latest is None or (self._is_collected(latest) and latest.position < count):
            return None
        if self._unfolder is None:
            self._unfolder = Sharer(self._store.rewriter)
        return self._unfolder.unfold(term)

    def _is_collected(self, meta: Meta) -> bool:
        return meta.stamp == self._stamp and meta.position >= 0

    def _latest(self, term: Term, nesting: int) -> Meta | None:
        """A variable of the term that has not been collected, or else the one that was collected last."""
        if term.fixed:
            return None
        if term in self._latests:
            return self._latests[term]
        latest = self._awaited.get(term)
        if latest is not None and not self._is_collected(latest):
            return latest
        self._store.rewriter.step()
        if nesting > SAFE_DEPTH:
            check_depth(nesting)
        normal = self._store.head_normal(term)
        head = normal.head if isinstance(normal, App) else None
        latest = head if isinstance(head, Meta) else None
        for part in parts_of(normal):
            if latest is not None and not self._is_collected(latest):
                break
            other = self._latest(part, nesting + 1)
            if other is not None:
                if latest is None or not self._is_collected(other) or other.position > latest.position:
                    latest = other
        if latest is None or self._is_collected(latest):
            self._latests[term] = latest
        else:
            self._awaited[term] = latest
        return latest

    def close(self, term: Term) -> Term:
        """The term under binders for all the variables."""
        return self._close_whole(term, len(self.variables))

    def _close_whole(self, term: Term, count: int) -> Term:
        result = self._close(term, count, 0, 0)
        return with_arrows(self._store.rewriter, result) if self._owes_arrows else result

    def quantified(self, classifier: Term) -> Term:
        result = self.close(classifier)
        for position in range(len(self.variables) - 1, -1, -1):
            name, domain = self.variables[position].name, self._close_whole(self._types[position], position)
            result = Pi(name if self.recent is None else self.recent.name(name), domain, result, 1)
        return result

    def abstracted(self, term: Term) -> Term:
        result = self.close(term)
        for meta in reversed(self.variables):
            result = Lam(meta.name, result)
        return result

    def _close(self, term: Term, count: int, depth: int, nesting: int) -> Term:
        measures: Measures = term
        recent = self.recent
        if measures.fixed and (isinstance(term, App) or isinstance(term, Var)):
            if recent is None or measures.size >= SHARED_SIZE or (measures.size == 1 and measures.loose):
                return term
        if measures.size < SHARED_SIZE:
            result = self._rebuild(term, count, depth, nesting + 1)
            return result if recent is None or result.size == 1 and result.loose else recent.shared(result)
        return self._close_once(term, count, depth, nesting)

    def _close_once(self, term: Term, count: int, depth: int, nesting: int) -> Term:
        self._store.rewriter.step()
        result = self._closed.get((term, count + depth))
        if result is None:
            result = self._closed[term, count + depth] = self._rebuild(term, count, depth, nesting + 1)
        return result

    def _close_all(self, args: tuple[Term, ...], count: int, depth: int, nesting: int) -> tuple[Term, ...]:
        if IS_COMPILED:
            return tuple(self._close(arg, count, depth, nesting) for arg in args)
        return tuple([self._close(arg, count, depth, nesting) for arg in args])

    def _rebuild(self, term: Term, count: int, depth: int, nesting: int) -> Term:
        if nesting > SAFE_DEPTH:
            check_depth(nesting)
        if isinstance(term, App):
            head = term.head
            if isinstance(head, Meta):
                if head.value is not None:
                    return self._close_solved(term, head, count, depth, nesting)
                index = depth + count - 1 - head.position
                if not term.args:
                    return variable(index)
                return Var(index, self._close_all(term.args, count, depth, nesting))
            if self._unfolder is not None and may_collapse(term):
                unfolded = self._needed_unfolding(term, count)
                if unfolded is not None:
                    return self._close_once(unfolded, count, depth, nesting)
            return App(head, self._close_all(term.args, count, depth, nesting)) if term.args else term
        if isinstance(term, Var):
            return Var(term.index, self._close_all(term.args, count, depth, nesting))
        if isinstance(term, Lam):
            return Lam(term.name, self._close(term.body, count, depth + 1, nesting))
        domain = self._close(term.domain, count, depth, nesting)
        body = self._close(term.body, count, depth + term.binds, nesting)
        if term.binds and body.height < _SHALLOW:
            return product(self._store.rewriter, term.name, domain, body)
        self._owes_arrows = self._owes_arrows or term.binds == 1
        return Pi(term.name, domain, body, term.binds)

    def _close_solved(self, term: App, head: Meta, count: int, depth: int, nesting: int) -> Term:
        """A solved metavariable without arguments keeps its last closed form."""
        image = head.image
        if image is not None and head.image_depth == count + depth and head.stamp == self._stamp:
            return image
        self._store.rewriter.step()
        if self._solutions < _MANY_SOLUTIONS:
            image = self._close(self._store.head_normal(term), count, depth, nesting)
        else:
            image = self._close_once(self._store.head_normal(term), count, depth, nesting)
        if not term.args:
            head.stamp = self._stamp
            head.image_depth = count + depth
            head.image = image
        return image

"""Turns the products whose variable is unused into arrows: that makes their domains premises."""

from __future__ import annotations

from typing import final

from lf.kernel.substitution import Rewriter
from lf.kernel.terms import SHARED_SIZE, App, Lam, Pi, Term, Var


def with_arrows(rewriter: Rewriter, term: Term) -> Term:
    """In two passes over the term, where `occurrences.product` takes one for each product."""
    used: list[bool] = []
    _Pass(rewriter, used, True).classifier(term)
    return _Pass(rewriter, used, False).classifier(term)


@final
class _Pass:
    """`used` has an entry for each binder, in the order of the text. The first pass drops none."""

    def __init__(self, rewriter: Rewriter, used: list[bool], is_first: bool) -> None:
        self._rewriter = rewriter
        self._used = used
        self._is_first = is_first
        self._passed = 0
        self._enclosing: list[int] = []
        self._kept = [0]  # how many binders are kept among the outermost n of those
        self._shared: dict[tuple[Term, int], Term] = {}

    def classifier(self, term: Term) -> Term:
        self._rewriter.step()
        if isinstance(term, Lam):
            self._enter(True)
            return Lam(term.name, self._body(term.body))
        if not isinstance(term, Pi):
            self._shared.clear()
            return self._renamed(term, 0)
        domain = self.classifier(term.domain)
        if not term.binds:
            return Pi(term.name, domain, self.classifier(term.body), 0)
        binds = self._enter(False)
        return Pi(term.name, domain, self._body(term.body), binds)

    def _enter(self, stays: bool) -> int:
        if self._is_first:
            self._used.append(stays)
        binds = 1 if self._is_first or self._used[self._passed] else 0
        self._enclosing.append(self._passed)
        self._kept.append(self._kept[-1] + binds)
        self._passed += 1
        return binds

    def _body(self, body: Term) -> Term:
        result = self.classifier(body)
        self._enclosing.pop()
        self._kept.pop()
        return result

    def _renamed(self, term: Term, depth: int) -> Term:
        if term.loose <= depth:
            return term
        result = self._shared.get((term, depth)) if term.size >= SHARED_SIZE else None
        if result is not None:
            return result
        self._rewriter.step()
        if isinstance(term, Lam):
            result = Lam(term.name, self._renamed(term.body, depth + 1))
        else:
            assert not isinstance(term, Pi)
            args = tuple([self._renamed(arg, depth) for arg in term.args])
            if isinstance(term, App):
                result = App(term.head, args)
            else:
                result = Var(
                    term.index if term.index < depth else depth + self._use(term.index - depth), args
                )
        if term.size >= SHARED_SIZE:
            self._shared[term, depth] = result
        return result

    def _use(self, index: int) -> int:
        level = len(self._enclosing) - 1 - index
        if level < 0:
            return self._kept[-1] - level - 1
        self._used[self._enclosing[level]] = True
        return self._kept[-1] - self._kept[level + 1]

"""After a %use: the part of the signature that is plain LF, to which certificates are confined.

A constant is plain if it is no literal or operation of a domain, and mentions only plain constants. A family
is known whole if it is not a domain's, and all of its constructors are plain. The verifier is given the plain
constants alone, and may ask only for families that are known whole. So it does here just what it does on a
file, which has no domain.
"""

from __future__ import annotations

from typing import final

from lf.certify.statements import Lemma
from lf.kernel.constants import Constant
from lf.kernel.signature import Signature
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import TYPE, App, Head, Lam, Pi, Term
from lf.loading.certifying import Programs
from lf.meta.claims import Outside
from lf.syntax.scope import Scope, Symbol
from lf.verify.families import Families


@final
class PlainPart:
    def __init__(self, scope: Scope) -> None:
        self.signature = Signature()
        self._scope = scope
        self._seen: list[Symbol] = []

    def catch_up(self) -> None:
        """With the scope, from which an overlay may also have been dropped."""
        seen, symbols = self._seen, self._scope.symbols
        while seen and (len(seen) > len(symbols) or seen[-1] is not symbols[len(seen) - 1]):
            constant = seen.pop().constant
            if constant in self.signature:
                self.signature.withdraw(constant)
        for symbol in symbols[len(seen) :]:
            seen.append(symbol)
            constant, rank = symbol.constant, symbol.constant.rank
            if constant.operation_of is None and self._is_plain(
                [constant.classifier, constant.definition or TYPE]
            ):
                self.signature.add_checked_elsewhere(constant)
                constant.rank = rank

    def constructors(self, family: Head) -> list[Constant]:
        assert isinstance(family, Constant)
        symbol = self._scope.by_constant[family]
        if symbol.is_built_in:
            raise Outside(f"it depends on `{symbol.name}`, which is of a constraint domain")
        self._require_plain([symbol, *[each for each in symbol.clauses if each.is_constructor]])
        return [each.constant for each in symbol.clauses]

    def require(self, lemma: Lemma, programs: Programs | None, families: Families) -> None:
        """Raise Outside unless the statement, all that it concerns, and its clauses are plain."""
        statement = lemma.statement
        families.concerns(Rewriter(), statement)
        self._require_plain([lemma.family.symbol, *(lemma.family.symbol.clauses if programs is None else [])])
        for block in statement.declared:
            if not self._is_plain([each.type for each in block.binders]):
                raise Outside(f"the block `{block.name}` uses a constraint domain")
        found = {} if programs is None else programs.clauses
        for family, clauses in found.items():
            if not self._is_plain([each.constant.classifier for each in clauses]):
                raise Outside(f"the proof that was found for `{family.name}` uses a constraint domain")

    def _require_plain(self, symbols: list[Symbol]) -> None:
        for symbol in symbols:
            if symbol.constant not in self.signature:
                raise Outside(f"it depends on `{symbol.name}`, which uses a constraint domain")

    def _is_plain(self, terms: list[Term]) -> bool:
        seen: set[Term] = {TYPE}
        while terms:
            term = terms.pop()
            if term not in seen:
                seen.add(term)
                if isinstance(term, App) and not (
                    isinstance(term.head, Constant) and term.head in self.signature
                ):
                    return False
                if isinstance(term, Pi):
                    terms += [term.domain, term.body]
                else:
                    terms += [term.body] if isinstance(term, Lam) else term.args
        return True

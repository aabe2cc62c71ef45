"""Whether a statement has an instance of a shape.

Matching is one way and untyped, so it serves for what does not check too. Implicit arguments are passed over,
and a definition is unfolded where the heads differ.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple, TypeAlias

from lf.elaborate.walks import body_of, constant_head, parts_of
from lf.exhaustion import BEYOND_LIMITS
from lf.finding.catalogue import Catalogue
from lf.finding.entries import Entry, Referent
from lf.finding.sketches import Sketcher
from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import SHARED_SIZE, TYPE, App, Head, Lam, Pi, Term, Var
from lf.syntax.parser import Parser
from lf.syntax.scope import Symbol
from lf.syntax.source import SourceError
from lf.syntax.spelling import advice_on
from lf.syntax.tree import is_uppercase
from lf.usage import UsageError

_STEPS = 200_000  # for each statement


class _Part(NamedTuple):
    """A term under so many binders."""

    term: Term
    depth: int


_Values: TypeAlias = dict[Head, _Part]


class Shape:
    """Raises UsageError if the text is no shape."""

    def __init__(self, text: str, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        self._scope = catalogue.scope
        self._rewriter = Rewriter(_STEPS)
        self._referents: dict[Head, set[Referent]] = {}  # of the heads of sketches
        self._unknowns: dict[Head, bool] = {}  # with whether it can only be a variable
        self._named: dict[str, Head] = {}
        try:
            node = Parser(text, catalogue.fixities).term()
        except SourceError as error:
            raise UsageError(f"the shape cannot be read: {error.message.splitlines()[0]}") from None
        self._pattern = Sketcher(self._head_of_shape, lambda: self._unknown(True)).term(node)
        heads = [each.head for each in _targets(self._pattern) if isinstance(each, App)]
        self._heads = [self._referents[each] for each in heads if each in self._referents]
        if not self._heads:
            raise UsageError("a shape needs a constant at its head, as in `plus _ z _`")
        symbols = [each for each in self._heads[0] if isinstance(each, Symbol)]
        self._is_type = isinstance(self._pattern, Pi) or bool(symbols and all(it.is_family for it in symbols))

    def candidates(self) -> set[Entry]:
        """Those that name its heads, or definitions that lead to them. No other needs to be decoded."""
        catalogue = self._catalogue
        mentioning = [set(catalogue.mentioning(catalogue.spread(each, False))) for each in self._heads]
        return set.intersection(*mentioning)

    def part_in(self, entry: Entry) -> int | None:
        """The number of the first premise or conclusion that has an instance. May raise LimitExceeded."""
        self._rewriter.steps_left = _STEPS
        stated = self._stated(entry)
        if stated is None:
            return None
        parts = self._telescope(stated)
        if isinstance(self._pattern, Pi):
            found = next(self._arrows(self._pattern, parts, {}), None)
            if found is not None:
                return found[0]
        return next((number for number, part in enumerate(parts) if self._occurs_in(part)), None)

    def require_sense(self) -> None:
        """For when nothing has it. Until then, a rejected statement may have too many arguments too."""
        self._rewriter.steps_left = _STEPS
        with suppress(*BEYOND_LIMITS):
            self._require_arities(self._pattern)

    def _head_of_shape(self, name: str) -> Head:
        if name == "_":
            return self._unknown(False)
        if name not in self._named:
            if is_uppercase(name) and not self._scope.knows(name):
                self._named[name] = self._unknown(False)
            elif self._catalogue.knows(name):
                self._named[name] = self._head(name, self._catalogue.meanings(name))
            else:
                advice = advice_on(name, list(self._catalogue.by_name), self._scope.fixities)
                raise UsageError(f"the shape has `{name}`, which is not declared{advice}")
        return self._named[name]

    def _unknown(self, is_parameter: bool) -> Head:
        head = Head("_", False)
        self._unknowns[head] = is_parameter
        return head

    def _head(self, name: str, referents: set[Referent]) -> Head:
        head = Head(name, False)
        self._referents[head] = referents
        return head

    def _require_arities(self, pattern: Term) -> None:
        if isinstance(pattern, App) and pattern.head in self._referents:
            meanings = [each for each in self._referents[pattern.head] if not isinstance(each, str)]
            counts = [
                self._arity(each) if isinstance(each, Symbol) else len(pattern.args) for each in meanings
            ]
            if counts and max(counts) < len(pattern.args):
                takes = f"{max(counts)} argument{'' if max(counts) == 1 else 's'}"
                raise UsageError(
                    f"`{pattern.head.name}` takes {takes}, but the shape has {len(pattern.args)}"
                )
        for part in parts_of(pattern):
            self._require_arities(part)

    def _arity(self, symbol: Symbol) -> int:
        return len(self._telescope(_Part(symbol.constant.classifier, 0))) - 1 - symbol.implicit

    def _stated(self, entry: Entry) -> _Part | None:
        """Past its implicit parameters. A family that is defined states what it stands for."""
        symbol = entry.symbol
        if symbol is None:
            sketcher = Sketcher(
                lambda name: self._head(name, set() if name == "_" else {entry.referent(name)})
            )
            sketch = sketcher.statement(entry.written)
            return None if sketch is None else _Part(body_of(sketch), 0)
        constant, depth = symbol.constant, 0
        if symbol.is_family and constant.definition is not None:
            return _Part(body_of(constant.definition), 0)
        term = constant.classifier
        while depth < symbol.implicit and isinstance(term, Pi) and symbol.keyword != "%theorem":
            term, depth = term.body, depth + 1
        return _Part(term, depth)

    def _telescope(self, part: _Part) -> list[_Part]:
        """The premises and binders' types, and last the conclusion."""
        parts: list[_Part] = []
        term, depth = part
        while isinstance(exposed := self._rewriter.expose(term), Pi):
            self._rewriter.step()
            parts.append(_Part(exposed.domain, depth))
            term, depth = exposed.body, depth + exposed.binds
        return [*parts, _Part(term, depth)]

    def _occurs_in(self, part: _Part) -> bool:
        pattern, pending = self._pattern, [part]
        large: set[Term] = set()
        while pending:
            part = term, depth = pending.pop()
            if term.size >= SHARED_SIZE:
                if term in large:
                    continue
                large.add(term)
            if isinstance(term, Lam):
                pending.append(_Part(term.body, depth + 1))
            elif isinstance(term, Pi):
                parts = self._telescope(part)
                if isinstance(pattern, Pi) and next(self._arrows(pattern, parts, {}), None) is not None:
                    return True
                pending += parts
            elif isinstance(term, App) and self._match(pattern, term, depth, {}):
                return True
            elif self._is_type:
                unfolded = self._unfolded(term)
                pending += [] if unfolded is None else [_Part(unfolded, depth)]
            else:
                pending += [_Part(each, depth) for each in self._visible(term)]
        return False

    def _arrows(self, pattern: Pi, parts: list[_Part], values: _Values) -> Iterator[tuple[int, _Values]]:
        """Its premises may come in any order. In a theorem, its conclusion may be any later argument."""
        *premises, target = [each.term for each in self._telescope(_Part(pattern, 0))]
        is_kind = parts[-1].term is TYPE and target is not TYPE
        for number in range(len(parts) - 1) if is_kind else [len(parts) - 1]:
            for concluded in self._fits(target, parts[number], values):
                for result in self._each_fits(premises, parts[:number], concluded):
                    yield number, result

    def _each_fits(self, patterns: list[Term], parts: list[_Part], values: _Values) -> Iterator[_Values]:
        if not patterns:
            yield values
            return
        for number, part in enumerate(parts):
            for extended in self._fits(patterns[0], part, values):
                yield from self._each_fits(patterns[1:], parts[:number] + parts[number + 1 :], extended)

    def _fits(self, pattern: Term, part: _Part, values: _Values) -> Iterator[_Values]:
        """A premise that has hypotheses fits by what it concludes."""
        parts = self._telescope(part)
        if isinstance(pattern, Pi):
            yield from [each for _, each in self._arrows(pattern, parts, values)]
        elif self._match(pattern, *parts[-1], extended := dict(values)):
            yield extended

    def _match(self, pattern: Term, term: Term, depth: int, values: _Values) -> bool:
        """A pattern may leave out the last arguments. After a failure the `values` mean nothing."""
        self._rewriter.step()
        if pattern is term:
            return True
        if isinstance(pattern, App) and pattern.head in self._unknowns:
            return bool(pattern.args) or self._assign(pattern.head, _Part(term, depth), values)
        if isinstance(term, Lam):
            body = pattern.body if isinstance(pattern, Lam) else self._rewriter.shift(pattern, 1)
            return self._match(body, term.body, depth + 1, values)
        if isinstance(pattern, Lam | Pi) or isinstance(term, Pi):
            return False
        unfolded = self._unfolded(term)
        if self._heads_agree(pattern, term):
            trial = dict(values)
            if self._all_match(self._visible(pattern), self._visible(term), depth, trial):
                values.update(trial)
                return True
        if unfolded is not None:
            return self._match(pattern, unfolded, depth, values)
        unfolded = self._unfolded(pattern)
        return unfolded is not None and self._match(unfolded, term, depth, values)

    def _all_match(
        self, patterns: tuple[Term, ...], terms: tuple[Term, ...], depth: int, values: _Values
    ) -> bool:
        for pattern, term in zip(patterns, terms, strict=False):
            if not self._match(pattern, term, depth, values):
                return False
        return len(patterns) <= len(terms) or all(self._is_unknown(each) for each in patterns[len(terms) :])

    def _is_unknown(self, pattern: Term) -> bool:
        return isinstance(pattern, App) and pattern.head in self._unknowns

    def _assign(self, unknown: Head, part: _Part, values: _Values) -> bool:
        if unknown not in values:
            values[unknown] = part
            return not self._unknowns[unknown] or isinstance(body_of(part.term), Var)
        depth, shift = max(values[unknown].depth, part.depth), self._rewriter.shift
        first, second = [shift(each.term, depth - each.depth) for each in (values[unknown], part)]
        return self._match(first, second, depth, values)

    def _heads_agree(self, pattern: App | Var, term: App | Var) -> bool:
        if isinstance(pattern, App) and isinstance(term, App):
            return not self._referents_of(pattern.head).isdisjoint(self._referents_of(term.head))
        return isinstance(pattern, Var) and isinstance(term, Var) and pattern.index == term.index

    def _referents_of(self, head: Head) -> set[Referent]:
        if isinstance(head, Constant):
            return {self._catalogue.symbol_of(head) or head.name}
        return self._referents.get(head) or set()

    def _visible(self, term: App | Var) -> tuple[Term, ...]:
        constant = constant_head(term)
        symbol = None if constant is None else self._catalogue.symbol_of(constant)
        return term.args if symbol is None else term.args[symbol.implicit :]

    def _unfolded(self, term: App | Var) -> Term | None:
        """In a sketch only a name with no arguments, as substitution needs them to be well typed."""
        if isinstance(term, Var):
            return None
        if isinstance(term.head, Constant):
            return self._rewriter.unfold(term)
        symbols = [each for each in self._referents_of(term.head) if isinstance(each, Symbol)]
        if len(symbols) == 1 and symbols[0].is_defined and not term.args and not symbols[0].implicit:
            return symbols[0].constant.definition
        return None


def _targets(pattern: Term) -> list[Term]:
    return (
        _targets(pattern.domain) + _targets(pattern.body) if isinstance(pattern, Pi) else [body_of(pattern)]
    )

"""Writes drafts in the format that `lf.receive.reader` reads."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from string import ascii_lowercase, ascii_uppercase, digits
from typing import Final, NamedTuple

from lf.elaborate.rebuilding import Rebuilder
from lf.elaborate.sharing import Sharer
from lf.elaborate.walks import parts_of
from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import TYPE, App, Head, Lam, Pi, Term, Var, variable
from lf.receive.reader import HOLE, MARK, VERSION, is_name

# A mark and a reference take four characters or five.
_LEAST_SHARED: Final = 3


class Drafted(NamedTuple):
    """A definition. `body` stands under a variable for each product that `classifier` starts with."""

    constant: Constant
    implicit: int
    classifier: Term
    body: Term


class _Trimmer(Rebuilder):
    def node(self, term: Term) -> Term:
        term = super().node(term)
        if isinstance(term, Lam | Pi):
            return term
        args = term.args
        while args and isinstance(args[0], App) and args[0].head is HOLE:
            args = args[1:]
        if isinstance(term, Var):
            # A bare variable may stand for a function, but only where a function is expected.
            return Var(term.index, args) if args else variable(term.index)
        return TYPE if term.head is TYPE.head else App(term.head, args)


def trimmed(draft: Term) -> Term:
    """Without the holes that lead a list of arguments, which the reader knows to be missing."""
    return _Trimmer().term(draft)


def nodes(draft: Term) -> int:
    """Constants, variables, binders and holes, as a tree."""
    waiting = [draft]
    for term in waiting:
        waiting += parts_of(term)
    return len(waiting)


def _numeral(number: int, last_digits: str) -> str:
    high, low = divmod(number, len(last_digits))
    text = last_digits[low]
    while high:
        high, low = divmod(high - 1, 26)
        text = ascii_uppercase[low] + text
    return text


class ProofFile:
    """`sizes` has the nodes written for each definition's classifier and body; a reference is one."""

    def __init__(self, definitions: Sequence[Drafted]) -> None:
        sharer = Sharer(Rewriter())
        drafts = [(sharer.shared(each.classifier), sharer.shared(each.body)) for each in definitions]
        self._parents: Counter[Term] = Counter()
        waiting = [draft for pair in drafts for draft in pair]
        for term in waiting:
            self._parents[term] += 1
            waiting += parts_of(term) if self._parents[term] == 1 or term.size < _LEAST_SHARED else ()
        own = [each.constant for each in definitions]
        uses = Counter(term.head for term in waiting if isinstance(term, App))
        # The commonest get the shortest numerals.
        self.policy_constants = [
            head for head, _ in uses.most_common() if isinstance(head, Constant) and head not in set(own)
        ]
        self._numbers: dict[Head, int] = {each: at for at, each in enumerate(self.policy_constants + own)}
        self._shared: dict[Term, int] = {}
        self._pieces: list[str] = []
        self._count = 0
        self.sizes: list[tuple[int, int]] = []
        lines = [f"{MARK} {VERSION}", " ".join(constant.name for constant in self.policy_constants)]
        for each, pair in zip(definitions, drafts, strict=True):
            (classifier, stated), (body, proved) = map(self._word, pair)
            lines.append(f"{each.constant.name} {each.implicit} {classifier} {body}")
            self.sizes.append((stated, proved))
        self.text = "\n".join(lines) + "\n"

    def _word(self, draft: Term) -> tuple[str, int]:
        self._pieces, self._count = [], 0
        self._write(draft)
        return "".join(self._pieces), self._count

    def _write(self, term: Term) -> None:
        write = self._pieces.append
        self._count += 1
        if term in self._shared:
            write("^" + _numeral(self._shared[term], digits))
            return
        is_shared = self._parents[term] > 1 and term.size >= _LEAST_SHARED
        write("#" * is_shared)
        is_applied = isinstance(term, App | Var) and len(term.args) > 0
        write("(" * is_applied + self._token(term))
        for part in parts_of(term):
            self._write(part)
        write(")" * is_applied)
        if is_shared:
            self._shared[term] = len(self._shared)

    def _token(self, term: Term) -> str:
        if isinstance(term, Lam):
            return "\\"
        if isinstance(term, Pi):
            return "{" + term.name * is_name(term.name) + "}" if term.binds else ">"
        if isinstance(term, Var):
            return _numeral(term.index, digits)
        if isinstance(term.head, Constant):
            return _numeral(self._numbers[term.head], ascii_lowercase)
        return "*" if term is TYPE else term.head.name

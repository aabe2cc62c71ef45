"""Writes erased terms and rules in the Teyjus syntax, counting their size as it goes."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable
from typing import Final, NamedTuple

from lf.kernel.terms import App, Head, Lam, LimitExceeded, Term, Var
from translate.pack.erasure import Lemma, Rule

_INFIX: Final = ("imp", "arrow")
_JUDGEMENTS: Final = {"tm": "hastype", "pf": "proves"}
_UNNAMED: Final = {"tp": "t", "tm": "x", "pf": "p"}
_WIDTH: Final = 100


class Style(NamedTuple):
    """How one of the checkers writes a clause inside a proof."""

    quantifier: str
    arrow: str
    conjunction: str


STYLES: Final = {
    "checker": Style("pi", " <<== ", ", "),
    "terzo": Style("pi", " :- ", ", "),
    "interpreter": Style("all", " <<== ", " ^^ "),
}


class Writer:
    """A `scope` lists the names of the variables that a term can see, the innermost last.

    The size is the number of constants, variables and λs written.
    """

    def __init__(self, reserved: Iterable[str], max_size: int, style: Style = STYLES["checker"]) -> None:
        self._style = style
        self.size = 0
        self._max_size = max_size
        self._taken = set(reserved)
        self._next_suffix: dict[str, int] = {}
        self._lemma_names: dict[Head, str] = {}
        self._pieces: list[str] = []

    def paragraph(self, indent: int) -> str:
        """All that was written since the last paragraph, filled to the width of a page."""
        text = "".join(self._pieces)
        self._pieces = []
        return textwrap.fill(
            text,
            _WIDTH,
            initial_indent=" " * indent,
            subsequent_indent=" " * (indent + 2),
            break_long_words=False,
            break_on_hyphens=False,
        )

    def write(self, text: str, size: int = 0) -> None:
        self._pieces.append(text)
        self.size += size
        if self.size > self._max_size:
            raise LimitExceeded(f"it has more than {self._max_size:,} nodes")

    def fresh(self, wish: str) -> str:
        """A legal name, as close to the wish as can be, that hides no constant and no other variable."""
        stem = re.sub(r"[^A-Za-z0-9_']+", "_", wish).lstrip("_'0123456789") or "x"
        name = stem
        while name in self._taken:
            suffix = self._next_suffix.get(stem, 1)
            self._next_suffix[stem] = suffix + 1
            name = f"{stem}{suffix}"
        self._taken.add(name)
        return name

    def release(self, names: Iterable[str]) -> None:
        for name in names:
            self._taken.discard(name)
            self._next_suffix.pop(name, None)

    def name_lemma(self, lemma: Lemma, prefix: str = "") -> str:
        name = self._lemma_names[lemma.head] = self.fresh(prefix + lemma.name)
        return name

    def name_of(self, lemma: Lemma) -> str:
        return self._lemma_names[lemma.head]

    def argument(self, term: Term, scope: list[str]) -> None:
        if isinstance(term, (App, Var)) and not term.args:
            self.write(" ")
            self.term(term, scope)
        else:
            self.write(" (")
            self.term(term, scope)
            self.write(")")

    def term(self, term: Term, scope: list[str]) -> None:
        if isinstance(term, Lam):
            scope.append(self.fresh(term.name))
            self.write(f"{scope[-1]}\\ ", 1)
            self._operand(term.body, scope)
            self.release([scope.pop()])
        elif _is_infix(term):
            assert isinstance(term, App)
            self._operand(term.args[0], scope)
            self.write(f" {term.head.name} ", 1)
            self._operand(term.args[1], scope)
        else:
            assert isinstance(term, (App, Var))
            if isinstance(term, Var):
                self.write(scope[-1 - term.index], 1)
            else:
                self.write(self._lemma_names.get(term.head, term.head.name), 1)
            for arg in term.args:
                self.argument(arg, scope)

    def _operand(self, term: Term, scope: list[str]) -> None:
        if _is_infix(term):
            self.write("(")
            self.term(term, scope)
            self.write(")")
        else:
            self.term(term, scope)

    def name_parameters(self, rule: Rule) -> list[str]:
        return [
            self.fresh(parameter.name if parameter.binds else _UNNAMED[parameter.rule.family])
            for parameter in rule.parameters
        ]

    def quantifiers(self, names: list[str]) -> None:
        for name in names:
            self.write(f"{self._style.quantifier} {name}\\ ", 2)

    def premises(self, rule: Rule, names: list[str], scope: list[str]) -> None:
        """` <<== ...`: what the rule asks of its parameters. Types need no premise."""
        inner = list(scope)
        separator = self._style.arrow
        for parameter, name in zip(rule.parameters, names, strict=True):
            if parameter.rule.family != "tp":
                self.write(separator, 1)
                separator = self._style.conjunction
                self._premise(parameter.rule, name, inner)
            if parameter.binds:
                inner.append(name)

    def _premise(self, rule: Rule, subject: str, scope: list[str]) -> None:
        if rule.parameters:
            self.write("(")
        names = self.name_parameters(rule)
        self.clause(rule, subject, names, names, scope)
        self.release(names)
        if rule.parameters:
            self.write(")")

    def clause(self, rule: Rule, subject: str, names: list[str], kept: list[str], scope: list[str]) -> None:
        """The rule, said of `subject` applied to the parameters in `kept`."""
        assert rule.index is not None
        self.quantifiers(names)
        applied = f"({subject} {' '.join(kept)})" if kept else subject
        self.write(f"{'(' if names else ''}{_JUDGEMENTS[rule.family]} {applied}", 2 + len(kept))
        self.argument(rule.index, scope + bound_names(rule, names))
        self.premises(rule, names, scope)
        self.write(")" if names else "")


def bound_names(rule: Rule, names: list[str]) -> list[str]:
    """The names that the rule's index can see."""
    return [name for parameter, name in zip(rule.parameters, names, strict=True) if parameter.binds]


def _is_infix(term: Term) -> bool:
    return isinstance(term, App) and term.head.name in _INFIX

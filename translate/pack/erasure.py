"""From LF terms over the core logic to the terms of the hand-optimised checker.

Erased terms reuse the kernel's syntax with heads of their own. They are simply typed and η-long,
so hereditary substitution still applies, and unfolding can follow erasure, on smaller terms.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Final

from lf.elaborate.rebuilding import Rebuilder
from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import App, Head, Lam, Pi, Term, Var
from translate.pack.core_logic import CoreLogic, NotPackable

# The positions of the LF arguments that each constructor of signatures/lprolog/syntax.sig keeps.
KEPT_ARGUMENTS: Final[dict[str, tuple[int, ...]]] = {
    "form": (),
    "intty": (),
    "arrow": (0, 1),
    "pair": (0, 1),
    "eq": (0, 1, 2),
    "imp": (0, 1),
    "forall": (0, 1),
    "false": (),
    "lam": (2,),
    "app": (0, 2, 3),
    "mkpair": (2, 3),
    "fst": (1, 2),
    "snd": (0, 2),
    "refl": (),
    "beta": (),
    "fstpair": (),
    "sndpair": (),
    "surjpair": (),
    "congr": (0, 1, 2, 3, 4, 5),
    "imp_i": (2,),
    "imp_e": (0, 2, 3),
    "forall_i": (2,),
    "forall_e": (0, 1, 2, 3),
}


@dataclass(frozen=True)
class Rule:
    """An LF type: under its parameters, an object of the family `tp`, `tm` or `pf` at `index`.

    The index is erased. It and the parameters' rules see the parameters before them that bind.
    """

    parameters: tuple[Parameter, ...]
    family: str
    index: Term | None


@dataclass(frozen=True)
class Parameter:
    name: str
    rule: Rule
    binds: bool


class Lemma:
    """A proved rule. Its uses leave out each parameter that matching the conclusion finds."""

    def __init__(self, constant: Constant, rule: Rule) -> None:
        self.name = constant.name
        self.head = Head(f"lemma {constant.name}", True)  # no constructor has such a name
        self.constant = constant
        self.rule = rule
        found = _found_by_matching(rule)
        self.kept = tuple(position for position in range(len(rule.parameters)) if position not in found)


def _found_by_matching(rule: Rule) -> set[int]:
    """The parameters whose first occurrence in the conclusion is a rigid pattern.

    Heads are unified left to right, so any later occurrence is a redex by the time it is reached,
    and no equation leaves the pattern fragment.
    """
    binding = [position for position, parameter in enumerate(rule.parameters) if parameter.binds]
    first_is_pattern: dict[int, bool] = {}
    visited: set[tuple[Term, int]] = set()

    def visit(term: Term, depth: int, rigid: bool) -> None:
        if term.loose <= depth or (term, depth) in visited:
            return
        visited.add((term, depth))
        if isinstance(term, Lam):
            visit(term.body, depth + 1, rigid)
        elif isinstance(term, (App, Var)):
            if isinstance(term, Var) and term.index >= depth:
                position = binding[depth - term.index - 1]
                first_is_pattern.setdefault(position, rigid and _distinct_bound(term.args, depth))
                rigid = False
            for arg in term.args:
                visit(arg, depth, rigid)

    if rule.index is not None:
        visit(rule.index, 0, True)
    return {position for position, pattern in first_is_pattern.items() if pattern}


def _distinct_bound(args: tuple[Term, ...], depth: int) -> bool:
    indices = {arg.index for arg in args if isinstance(arg, Var) and not arg.args and arg.index < depth}
    return len(indices) == len(args)


class Eraser(Rebuilder):
    """Unfolds every definition but the lemmas, and those too if `expand` is set."""

    def __init__(self, logic: CoreLogic, rewriter: Rewriter, expand: bool) -> None:
        super().__init__()
        self._logic = logic
        self._rewriter = rewriter
        self._expand = expand
        self._primitives = {name: Head(name, True) for name in KEPT_ARGUMENTS}
        self._lemmas: dict[Constant, Lemma] = {}
        self._by_head: dict[Head, Lemma] = {}

    def node(self, term: Term) -> Term:
        if isinstance(term, Lam | Var):
            return super().node(term)
        assert isinstance(term, App) and isinstance(term.head, Constant)
        constant = term.head
        if constant.definition is None:
            head = self._primitives[self._logic.name_of(constant)]
            kept = KEPT_ARGUMENTS[head.name]
        elif self._expand or not self.is_proof(constant):
            return self._rewriter.apply(self.term(constant.definition), [self.term(arg) for arg in term.args])
        else:
            lemma = self._lemma(constant)
            head, kept = lemma.head, lemma.kept
        return App(head, tuple([self.term(term.args[position]) for position in kept]))

    def is_proof(self, constant: Constant) -> bool:
        return not constant.is_family and self.ends_in_proof(constant.classifier)

    def ends_in_proof(self, type_: Term) -> bool:
        target = self._rewriter.expose(type_)
        while isinstance(target, Pi):
            target = self._rewriter.expose(target.body)
        return isinstance(target, App) and target.head.name == "pf"

    def _lemma(self, constant: Constant) -> Lemma:
        if constant not in self._lemmas:
            lemma = Lemma(constant, self.rule(constant.classifier))
            self._lemmas[constant] = self._by_head[lemma.head] = lemma
        return self._lemmas[constant]

    def rule(self, classifier: Term) -> Rule:
        self._rewriter.step()
        parameters = []
        target = self._rewriter.expose(classifier)
        while isinstance(target, Pi):
            parameters.append(Parameter(target.name, self.rule(target.domain), target.binds == 1))
            target = self._rewriter.expose(target.body)
        assert isinstance(target, App) and isinstance(target.head, Constant)
        family = self._logic.name_of(target.head)
        # Such a parameter would put proofs inside formulas, where the checker cannot unfold a lemma.
        if family != "pf" and any(parameter.rule.family == "pf" for parameter in parameters):
            raise NotPackable("pack-unsupported", "it needs a parameter that makes a term from a proof")
        return Rule(tuple(parameters), family, self.term(target.args[0]) if target.args else None)

    def lemmas_in(self, term: Term) -> set[Lemma]:
        found: set[Lemma] = set()
        seen: set[Term] = set()
        waiting = [term]
        while waiting:
            part = waiting.pop()
            if part in seen:
                continue
            seen.add(part)
            if isinstance(part, Lam):
                waiting.append(part.body)
            elif isinstance(part, (App, Var)):
                waiting += part.args
                if isinstance(part, App) and part.head in self._by_head:
                    found.add(self._by_head[part.head])
        return found

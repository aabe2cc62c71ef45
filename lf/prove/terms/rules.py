"""Rules: the one form that search gives to constructors, hypotheses, subterms and lemmas."""

from __future__ import annotations

from typing import TypeAlias, final

from lf.elaborate.metas import Context, Meta, entries_of, eta_expand
from lf.elaborate.occurrences import occurs
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import SHARED_SIZE, App, Head, Lam, Pi, Term, Var, variable
from lf.meta.families import Family
from lf.prove.terms.walks import Typed, as_term, under_binders


@final
class Subgoal:
    """A binder of a rule whose value has to be searched for.

    With `choices`, only these rules may give it; if there are none, only a bound variable may.
    """

    def __init__(self, position: int, choices: list[Rule] | None) -> None:
        self.position = position
        self.choices = choices


@final
class Rule:
    """binders ⊢ proof : target. Every binder binds, and those that are not subgoals are unified."""

    def __init__(self, binders: list[Pi], proof: Term, target: App, subgoals: list[Subgoal]) -> None:
        self.binders = binders
        self.proof = proof
        self.target = target
        self.subgoals = subgoals
        self.specificity = _constants_in(target)
        self.calls: Family | None = None  # the lemma, if the proof is one of its outputs
        self.assumed: list[App] | None = None  # its premises that have no constructors, once asked for

    def restricted(self, choices: dict[int, list[Rule]]) -> Rule:
        """The rule with choices for some binders, which are searched for first."""
        subgoals = [Subgoal(position, rules) for position, rules in choices.items()]
        subgoals += [each for each in self.subgoals if each.position not in choices]
        rule = Rule(self.binders, self.proof, self.target, subgoals)
        rule.calls = self.calls
        return rule


# By the family that they conclude.
RuleIndex: TypeAlias = dict[Head, list[Rule]]


def add_rule(index: RuleIndex, rule: Rule) -> None:
    index.setdefault(rule.target.head, []).append(rule)


def rule_of_body(typed: Typed) -> Rule:
    """The rule whose binders are the term's context."""
    binders = _binders_of(typed.context)
    subgoals = [Subgoal(position, None) for position in _independent(binders, typed.type)]
    subgoals.reverse()  # the order of `<-`
    return Rule(binders, typed.term, typed.type, subgoals)


def rule_of_head(rewriter: Rewriter, head: App | Var, type_: Term) -> Rule:
    return rule_of_body(under_binders(rewriter, None, eta_expand(rewriter, head, type_), type_))


def rule_of_variable(rewriter: Rewriter, meta: Meta) -> Rule:
    return rule_of_body(under_binders(rewriter, None, as_term(rewriter, meta), meta.closed_type()))


def rule_of_local(rewriter: Rewriter, index: int, type_: Term) -> Rule:
    """For the bound variable `index`, whose type is as its context has it."""
    return rule_of_head(rewriter, variable(index), rewriter.shift(type_, index + 1))


def _independent(binders: list[Pi], target: Term) -> list[int]:
    """The positions of the binders that neither a later one nor the target mentions."""
    count = len(binders)
    return [
        position
        for position in range(count)
        if not occurs(count - 1 - position, target)
        and not any(
            occurs(later - 1 - position, binders[later].domain) for later in range(position + 1, count)
        )
    ]


def _constants_in(term: Term) -> int:
    if term.size >= SHARED_SIZE:
        return term.size
    if isinstance(term, Lam):
        return _constants_in(term.body)
    return 1 + sum([_constants_in(arg) for arg in term.args]) if isinstance(term, App) else 0


def _binders_of(context: Context | None) -> list[Pi]:
    return [Pi(entry.name, entry.type, entry.type, 1) for entry in entries_of(context)]

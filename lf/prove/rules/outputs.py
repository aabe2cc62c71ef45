"""Inverting an output of a call in place, where one pattern covers all that the call can return."""

from __future__ import annotations

from lf.elaborate.metas import Meta
from lf.meta.claims import Blocks
from lf.meta.environment import Environment
from lf.prove.goal import Case, CaseSplitter
from lf.prove.terms.blocks import parameter_families
from lf.prove.terms.library import Lemma
from lf.prove.terms.walks import mentions
from lf.prove.tree import Call


def with_inverted_output(
    env: Environment, cases: CaseSplitter, case: Case, facts: list[Meta], call: Call
) -> Call | None:
    """The call with a pattern for an output that has one case, which says nothing new of what is known."""
    known = [*case.given, *facts]
    cases.thaw([*known, *call.made], case.instances)
    try:
        for variable in reversed(call.made):
            if not _may_be_parameter(env, cases.worlds, call, variable):
                inverted = _inverted(cases, known, call, variable)
                if inverted is not None:
                    return inverted
        return None
    finally:
        cases.freeze()


def _may_be_parameter(env: Environment, worlds: Blocks, call: Call, variable: Meta) -> bool:
    """Output coverage goes by the callee's worlds, which may have more blocks than the caller's."""
    assert isinstance(call.callee, Lemma)
    family = env.family_of(variable.type)
    return any(
        block not in worlds and family in parameter_families(env, block)
        for block in call.callee.family.worlds or ()
    )


def _inverted(cases: CaseSplitter, known: list[Meta], call: Call, variable: Meta) -> Call | None:
    mark = cases.splitter.mark()
    inverted: Call | None = None
    if cases.choose_only_case(variable) and not cases.refined(known):
        copier = cases.copier_back(known)
        inverted = Call(call.callee, copier.context(call.context), copier.terms(call.args), copier.made)
    cases.splitter.undo(mark)
    return inverted if inverted is not None and _indices_are_fresh(known, inverted) else None


def _indices_are_fresh(known: list[Meta], call: Call) -> bool:
    """An output that other outputs' types mention may not be a pattern for something that is known."""
    lemma = call.callee
    assert isinstance(lemma, Lemma)
    indices = [call.args[each] for each in lemma.outputs if lemma.products[each].binds]
    return not any(mentions(index, each) for index in indices for each in known)

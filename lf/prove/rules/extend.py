"""Proving a parameter's case in its block.

A clause can name only the parameters in its inputs. An entry of the block can name them all.
"""

from __future__ import annotations

from lf.elaborate.arrows import with_arrows
from lf.elaborate.metas import Meta
from lf.elaborate.variables import variables_in
from lf.kernel.terms import App, Pi, Term
from lf.meta.knowledge import eta_parameter
from lf.prove.goal import Case
from lf.prove.prover import Prover
from lf.prove.rules.fill import Direct
from lf.prove.terms.closing import quantified
from lf.prove.terms.walks import as_term


def case_in_block(prover: Prover, case: Case) -> Term | None:
    """A further entry for the block of a case's one instance, which proves the case."""
    if len(case.instances) != 1:
        return None
    store, instance, theorem = prover.unifier, case.instances[0], prover.theorem
    some = [variable for each in instance.some if (variable := eta_parameter(each)) is not None]
    own = some + instance.parameters
    outputs = _outputs(prover, case, own) if len(set(some)) == len(instance.some) else None
    if outputs is None:
        return None
    claim = App(theorem.family.symbol.constant, tuple(theorem.arranged(case.inputs, outputs)))
    variables = list(variables_in(store, [*[as_term(store.rewriter, each) for each in own], claim]))
    if variables[: len(own)] != own:
        return None
    entry = quantified(store, variables, claim)
    for _ in own:
        assert isinstance(entry, Pi)
        entry = entry.body
    return with_arrows(store.rewriter, entry)


def _outputs(prover: Prover, case: Case, own: list[Meta]) -> list[Term] | None:
    """From the inputs and the block's variables, with no call."""
    store = prover.unifier
    inputs = case.inputs + [as_term(store.rewriter, each) for each in own]
    types = case.types + [each.closed_type() for each in own]
    found = Direct(prover, Case(store, inputs, types, case.outputs, []), None).advance(0)
    return None if found is None or found.calls else found.outputs

"""Proving a parameter's case in its block, for `%prove`, which has the blocks to itself.

A clause can name only the parameters in its inputs. An assumption in the block can name them all.
"""

# build: interpreted

from __future__ import annotations

from lf.elaborate.arrows import with_arrows
from lf.elaborate.metas import Meta
from lf.kernel.signature import Signature
from lf.kernel.terms import App, Pi, Term
from lf.meta.knowledge import eta_parameter
from lf.prove.budget import Exhausted
from lf.prove.goal import Case
from lf.prove.prover import Prover
from lf.prove.rules.fill import Direct
from lf.prove.terms.walks import as_term
from lf.prove.write.trial import Trial
from lf.prove.write.wording import Wording


def case_in_block(trial: Trial, signature: Signature, prover: Prover, case: Case) -> Term | None:
    """A further entry for the block of a case's one instance, which proves the case. The kernel checks it."""
    if len(case.instances) != 1:
        return None
    [instance] = case.instances
    some = [variable for each in instance.some if (variable := eta_parameter(each)) is not None]
    own = some + instance.parameters
    outputs = _outputs(prover, case, own) if len(set(some)) == len(instance.some) else None
    if outputs is None:
        return None
    theorem = prover.theorem
    claim = Meta(
        "", None, App(theorem.family.symbol.constant, tuple(theorem.arranged(case.inputs, outputs))), False
    )
    wording = Wording(trial, [], {}, [*own, *case.given, claim])
    if [variable for variable, _ in wording.binders[: len(own)]] != own:
        return None
    signature.check(wording.quantified)
    entry: Term = wording.binders[-1][1]
    for variable, type_ in reversed(wording.binders[len(own) : -1]):
        entry = Pi(variable.name, type_, entry, 1)
    return with_arrows(trial.env.rewriter, entry)


def _outputs(prover: Prover, case: Case, own: list[Meta]) -> list[Term] | None:
    """From the inputs and the block's variables, with no call."""
    store = prover.unifier
    inputs = case.inputs + [as_term(store.rewriter, each) for each in own]
    direct = Direct(
        prover,
        Case(store, inputs, case.types + [each.closed_type() for each in own], case.outputs, []),
        None,
    )
    try:
        solution = direct.advance(0)
    except Exhausted:
        return None
    return None if solution is None or solution.calls else solution.outputs

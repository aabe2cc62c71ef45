"""A conjecture while it is being proved: declared as a family, so that it can call itself."""

from __future__ import annotations

from itertools import permutations

from lf.elaborate.metas import Meta, products_over
from lf.elaborate.variables import variables_in
from lf.kernel.checker import IllTyped
from lf.kernel.constants import Constant
from lf.kernel.signature import Signature
from lf.kernel.terms import App, LimitExceeded, Pi, Term
from lf.meta.claims import Blocks, Mode, whole_worlds
from lf.meta.clauses import WHOLE
from lf.meta.environment import Environment
from lf.meta.families import Facts, Family, Termination, without_recursion
from lf.meta.subordination import edges_of
from lf.meta.termination import check_termination
from lf.meta.worlds import check_worlds
from lf.prove import weights
from lf.prove.lemmas.conjectures import Conjecture
from lf.prove.orders import lexicographic
from lf.prove.prover import Prover
from lf.prove.terms.closing import quantified
from lf.prove.terms.library import Lemma
from lf.prove.tree import Parts, Proof, Return
from lf.syntax.scope import Place, Symbol, UsesFailed
from lf.syntax.source import Source, SourceError
from lf.syntax.statements import INPUT, OUTPUT


def declared(env: Environment, signature: Signature, conjecture: Conjecture) -> Family | None:
    """With no name, in the current overlay. None if it would let one family occur in a frozen one."""
    constant = Constant("conjecture", conjecture.kind)
    symbol = Symbol(constant.name, "", conjecture.indices, Place(Source("", ""), 0, 0))
    env.scope.attach(symbol, constant)
    edges = edges_of(env.scope, env.rewriter, constant.classifier, 0, symbol)
    for lower, upper in [
        (env.family(it.lower), env.family(it.upper)) for it in edges if it.upper is not symbol
    ]:
        if not env.is_below(lower, upper) or env.subordination.refuser(lower, upper) is not None:
            return None
    signature.add(constant)
    env.scope.journal.after_admitting(signature, constant)
    family = env.add_family(symbol)
    for edge in edges:
        env.subordination.add(env.family(edge.lower), env.family(edge.upper), edge.reason)
    signs = [INPUT if at < conjecture.inputs else OUTPUT for at in range(len(conjecture.names))]
    env.record(
        family, Facts(Mode(signs, conjecture.names), termination=without_recursion(family), total=True)
    )
    return family


def place_in(env: Environment, family: Family, blocks: Blocks) -> None:
    env.record(family, family.facts._replace(worlds=whole_worlds(blocks)))


def clause_type(prover: Prover, result: Return) -> Term:
    """Without its calls of helpers, which have no family yet, and call nothing above them."""
    theorem = prover.theorem
    body: Term = App(
        theorem.family.symbol.constant, tuple(theorem.arranged(result.case.inputs, result.outputs))
    )
    for call in result.calls:
        callee = call.callee
        if isinstance(callee, Lemma):
            body = Pi(
                "", products_over(call.context, App(callee.family.symbol.constant, tuple(call.args))), body, 0
            )
    variables: list[Meta] = list(variables_in(prover.unifier, [body]))
    return quantified(prover.unifier, variables, body)


def is_well_formed(prover: Prover, signature: Signature, result: Return) -> bool:
    env, family = prover.env, prover.theorem.family
    try:
        type_ = clause_type(prover, result)
        signature.check(type_)
        check_worlds(env, env.open_clause(family.symbol, WHOLE, type_), family.worlds or ())
    except (IllTyped, SourceError, UsesFailed, LimitExceeded):
        return False
    return True


def least_order(prover: Prover, first: list[int], proof: Proof) -> list[int] | None:
    """The shortest lexicographic order in which each recursive call of the proof decreases."""
    env, family, parts = prover.env, prover.theorem.family, Parts(proof)
    recursive = [each for each in parts.returns if any(call.callee is prover.theorem for call in each.calls)]
    if not recursive:
        return []
    clauses = [env.open_clause(family.symbol, WHOLE, clause_type(prover, each)) for each in recursive]
    positions = list(dict.fromkeys(first + parts.analysed()))
    for length in range(1, weights.LONGEST_ORDER + 1):
        for order in permutations(positions, length):
            prover.budget.spend(10 * len(clauses))
            env.record(
                family, family.facts._replace(termination=Termination(lexicographic(list(order)), (family,)))
            )
            try:
                for clause in clauses:
                    check_termination(env, clause)
                return list(order)
            except (SourceError, UsesFailed):
                continue
    return None

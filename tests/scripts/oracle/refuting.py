"""Looks for a counterexample to a claim, among small contexts and inputs."""

from dataclasses import dataclass

from oracle.meaning import STEPS, Derivation, Fault, Instance, Refutation
from oracle.reading import Mode
from oracle.search import Goal, Search, variables
from oracle.terms import App, Name, OutOfSteps, Rule, Unknown, resolve, rule_of, show, substitute

# For each input, the depth of its terms and the number of clauses that it is made to fit.
DRAWS = ((4, 0), (1, 0), (2, 0), (2, 0), (3, 0), (3, 0), (3, 0), (2, 1), (3, 1), (2, 2), (3, 2))
CONTEXT_LENGTHS = (1, 1, 1, 1, 2, 2, 2, 3)


@dataclass
class Trial:
    inputs: int = 0
    undecided: int = 0  # the inputs on which a bound was reached
    refutation: Refutation | None = None


class BadWitness(Exception):
    """The kernel refused a term that the oracle made, so one of the two is wrong."""


def examine(signature, claim, random, effort=1):
    """A loop is reported only if nothing worse is found, since a total relation may have one."""
    trial = Trial()
    for context, witnesses in _contexts(signature, claim.blocks, random, effort):
        for goal, inputs in _inputs(signature, claim, context, random, effort):
            instance = Instance(signature, claim, context, goal)
            refutation = instance.refute()
            trial.inputs += 1
            trial.undecided += instance.bound_reached
            if refutation is None or (trial.refutation and refutation.fault is Fault.LOOP):
                continue
            _confirm(signature, context, [*witnesses, *inputs, *refutation.derivations])
            trial.refutation = refutation
            if refutation.fault is not Fault.LOOP or claim.keyword == "%terminates":
                return trial
    return trial


def _confirm(signature, context, derivations):
    explicit = signature.explicit()
    binders = "".join(f"{{{name.text}:{show(name.type)}}} " for name in context)
    lambdas = "".join(f"[{name.text}] " for name in context)
    for term, type_ in derivations:
        judgement = explicit.check(lambdas + show(term), binders + show(type_))
        if not judgement:
            raise BadWitness(f"{binders}{show(term)} : {show(type_)}: {judgement.diagnostics[0].message}")


def _draw(search, goals, fitted=()):
    """Random terms for the goals, or None. Each of the goals `fitted` first matches some clause."""
    try:
        for each in fitted:
            next(search.matches(each), None)
        for _ in search.ground(goals):
            return [Derivation(resolve(each.term), resolve(each.type)) for each in goals]
    except OutOfSteps:
        search.cuts += 1
    return None


def _contexts(signature, blocks, random, effort):
    """Each with the terms that stand for its `some` variables."""
    yield (), []
    seen = {()}
    for length in CONTEXT_LENGTHS * effort if blocks else ():
        context, witnesses = (), []
        for block in random.choices(blocks, k=length):
            some = variables(Rule(block.binders[: block.some], None))
            drawn = _draw(Search(signature, context, random.choice((1, 2, 2, 3)), STEPS // 2, random), some)
            if drawn is not None:
                witnesses += drawn
                values = [each.term for each in drawn]
                for binder in block.binders[block.some :]:
                    context += (Name(f"a'{len(context)}", substitute(binder.type, values)),)
                    values.append(App(context[-1]))
        key = tuple(show(name.type) for name in context)
        if key not in seen:
            seen.add(key)
            yield context, witnesses


def _inputs(signature, claim, context, random, effort):
    """Goals with ground inputs, and unknowns for the other arguments.

    Some are made to fit a clause or two, since a deep pattern or an overlap is seldom hit by chance.
    """
    seen = set()
    for depth, clauses in DRAWS * effort:
        arguments = variables(rule_of(claim.family.type))
        inputs = [each for each, mode in zip(arguments, claim.modes, strict=True) if mode is Mode.INPUT]
        search = Search(signature, context, depth, STEPS // 2, random)
        fitted = [Goal(App(Unknown()), _goal(claim, arguments)) for _ in range(clauses)]
        drawn = _draw(search, inputs, fitted)
        if drawn is None and not clauses and not search.cuts:
            return
        if drawn is not None and tuple(drawn) not in seen:
            seen.add(tuple(drawn))
            yield _goal(claim, arguments), drawn
        if not inputs:
            return


def _goal(claim, arguments):
    pairs = zip(arguments, claim.modes, strict=True)
    return App(
        claim.family, tuple(resolve(a.term) if mode is Mode.INPUT else App(Unknown()) for a, mode in pairs)
    )

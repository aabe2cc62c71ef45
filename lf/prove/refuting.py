"""A counterexample, as text."""

# build: interpreted

from __future__ import annotations

from lf.prove.budget import Budget
from lf.prove.counterexamples import counterexample
from lf.prove.goal import Case
from lf.prove.prover import Prover
from lf.prove.write.trial import Trial
from lf.prove.write.wording import Phrase, Style, Wording

# Of a budget. The rest is for a counterexample.
PROOF_SHARE = 0.9


def refutation(trial: Trial, prover: Prover, cases: list[Case], budget: Budget) -> str:
    """Inputs in one of these cases for which the theorem has no outputs; or nothing, if none are found."""
    theorem = prover.theorem
    found = counterexample(prover.library, cases, budget)
    if found is None:
        return ""
    family = theorem.family
    assert family.mode is not None
    shown = [number for number, position in enumerate(theorem.inputs) if position >= family.symbol.implicit]
    phrases = [Phrase(None, found.inputs[each], found.types[each]) for each in shown]
    phrases += [Phrase(None, found.types[each]) for each in shown]
    phrases += [Phrase(None, each.closed_type()) for each in found.wanted]
    wording = Wording(trial, phrases, {}, found.wanted)
    texts = wording.texts(Style(is_eta_short=True))
    if texts is None:
        return ""
    count = len(shown)
    names = [family.mode.names[theorem.inputs[each]] or "_" for each in shown]
    lines = [
        f"given {name} : {type_} = {value}"
        for name, value, type_ in zip(names, texts.parts[:count], texts.parts[count : 2 * count], strict=True)
    ]
    outputs = [
        f"{wording.names[each]} : {text}"
        for each, text in zip(found.wanted, texts.parts[2 * count :], strict=True)
    ]
    return "\n".join([*lines, f"there is no {' with '.join(outputs)}"])

"""A premise whose output was taken apart in place, while just one rule could give it, and now several can."""

from __future__ import annotations

from lf.completing.repairing.anatomy import Anatomy, is_variable
from lf.completing.repairing.filling import QUICK_STEPS, Filled, Filler
from lf.completing.repairing.workbench import Candidate, Workbench
from lf.elaborate.metas import Meta, meta_of, new_meta
from lf.elaborate.store import Store
from lf.elaborate.variables import variables_in
from lf.kernel.terms import App
from lf.prove.budget import Budget
from lf.prove.goal import case_over
from lf.prove.terms.walks import argument_types, as_term
from lf.prove.write.sites import opened
from lf.prove.write.trial import input_positions
from lf.prove.write.wording import Phrase, Texts, Wording
from lf.syntax.tree import Arrow, Node


def inverted(bench: Workbench, filler: Filler, clause: Candidate, fault: int) -> Filled | None:
    """The premise at the offset returns a variable, and a new lemma gives the parts that it had before."""
    env, anatomy = bench.env, Anatomy(bench.env, clause.text)
    pairs = zip(anatomy.premises, (whole := opened(env, clause.symbol)).premises, strict=False)
    for premise, goal in [each for each in pairs if each[0].domain.start <= fault < each[0].domain.end]:
        call, atom = anatomy.call(premise), goal.type
        if call is None or call.symbol is not goal.family.symbol or not isinstance(atom, App):
            return None
        for position, node in enumerate(call.args, call.symbol.implicit):
            if position in input_positions(goal.family) or is_variable(anatomy, node):
                continue
            store, type_ = Store(env.rewriter), argument_types(env, None, atom)[position]
            output = meta_of(new_meta(env.rewriter, None, type_, ""))
            given = list(variables_in(store, [as_term(env.rewriter, output)]))
            parts = [each for each in variables_in(store, [atom.args[position]]) if each not in given]
            for each in [*whole.variables, output]:
                each.flexible = each in parts
            found = filler.helper_for(case_over(store, given, parts), Budget(steps=2 * QUICK_STEPS))
            names = {each: each.name for each in whole.variables if each.name}
            if found is not None:
                wording = Wording(bench.trial, [Phrase(None, found[0])], names, list(names))
                wording.omit_inferred([as_term(env.rewriter, each) for each in names])
                new = _worded(bench, anatomy, premise, node, output, wording)
                return None if new is None else Filled(new, found[1])
    return None


def _worded(
    bench: Workbench, anatomy: Anatomy, premise: Arrow, pattern: Node, output: Meta, wording: Wording
) -> Candidate | None:
    found: list[Candidate] = []

    def is_right(texts: Texts) -> bool:
        text = anatomy.changed({pattern: wording.names[output]})
        end = premise.domain.end + len(text) - len(anatomy.text)
        if premise.domain.start < premise.body.start:
            text = f"{text[: premise.domain.start]}{texts.parts[0]} -> {text[premise.domain.start :]}"
        else:
            gap = anatomy.text[premise.body.end : premise.domain.start]
            text = text[:end] + ("\n  <- " if "%" in gap else gap) + texts.parts[0] + text[end:]
        new = None if texts.quantifiers else bench.read(text)
        found.extend([new] if new is not None and bench.passes(new.symbol) else [])
        return bool(found) and found[-1] is new

    return None if wording.plainest(is_right) is None else found[-1]

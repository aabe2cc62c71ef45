"""Handing a clause's outputs to a new lemma, which takes apart what one of its premises returns.

A premise must accept every output, so its cases can only be told apart where it is an input.
"""

from __future__ import annotations

from lf.completing.repairing.anatomy import Anatomy
from lf.completing.repairing.changes import lemmas_before
from lf.completing.repairing.filling import with_early_blocks
from lf.completing.repairing.workbench import Candidate, Workbench
from lf.elaborate.metas import Meta, new_meta
from lf.elaborate.store import Store
from lf.elaborate.variables import variables_in
from lf.elaborate.walks import target_of
from lf.kernel.terms import Term
from lf.prove.edits import Edit
from lf.prove.terms.walks import argument_types, as_term
from lf.prove.write.clauses import Names, case_label
from lf.prove.write.directives import total_text, worlds_text
from lf.prove.write.dividing import divided
from lf.prove.write.lemmas import WORD
from lf.prove.write.statements import state
from lf.prove.write.trial import input_positions
from lf.prove.write.unfinished import Unfinished
from lf.prove.write.wording import variable_names
from lf.syntax.scope import Symbol
from lf.syntax.tree import Node


def extracted(bench: Workbench, symbol: Symbol, offset: int, names: Names) -> list[Edit]:
    """No edit, unless the variable or `_` at the offset is one that a premise returns, and can be split."""
    env, place = bench.env, symbol.place
    family, text = env.family(symbol), place.source.text[place.start : place.end]
    if family.mode is None:
        return []
    unfinished = Unfinished(env, symbol)
    site = next((each for each in unfinished.sites() if each.start <= offset <= each.end), None)
    head = unfinished.clause.head
    stated = variables_in(Store(env.rewriter), [head.args[each] for each in input_positions(family)])
    if site is None or site.variable not in unfinished.case.given or site.variable in stated:
        return []
    assert site.variable is not None
    split = site.variable.name or _fresh(bench, site.variable, text)
    if site.is_hole:
        text = text[: site.start - place.start] + split + text[site.end - place.start :]
    named = bench.read(text)
    if named is None:
        return []
    extraction = _Extraction(bench, named)
    stem = f"{family.name}-{case_label(family, list(head.args)) or 'cases'}"
    texts = extraction.texts(split, names.fresh(stem), names)
    if texts is None:
        return []
    lemmas = with_early_blocks(bench, family, place, names, [texts[0]])
    return [lemmas_before(place, lemmas), Edit(place.source, place.start, place.end, texts[1])]


def _fresh(bench: Workbench, variable: Meta, text: str) -> str:
    name, words = variable_names(bench.env, [[variable]], {})[variable], set(WORD.findall(text))
    while name in words or bench.env.scope.knows(name):
        name += "'"
    return name


class _Extraction:
    """The lemma gives the outputs that are unfinished, or else all. What is written of them moves into it."""

    def __init__(self, bench: Workbench, clause: Candidate) -> None:
        env = bench.env
        self._bench = bench
        self._anatomy = anatomy = Anatomy(env, clause.text)
        unfinished, store = Unfinished(env, clause.symbol), Store(env.rewriter)
        self._family, head = unfinished.clause.family, unfinished.clause.head
        self._known = unfinished.case.given
        explicit = range(self._family.symbol.implicit, len(head.args))
        positions = [each for each in explicit if each not in input_positions(self._family)]
        outputs = dict(zip(positions, anatomy.outputs(), strict=False))
        open_ = [at for at in outputs if any(each.flexible for each in variables_in(store, [head.args[at]]))]
        self._changes: dict[Node, str] = {}
        self._moved: dict[str, str] = {}  # by the variable that takes its place
        self._outputs: list[Term] = []
        for position in open_ or outputs:
            node = outputs[position]
            written, use = clause.text[node.start : node.end], anatomy.by_node.get(node)
            is_named = bool(open_) and use is not None and use.symbol is None and not use.args
            name = written if is_named else self._fresh_output(position)
            self._changes[node], self._moved[name] = name, written
            self._outputs.append(
                new_meta(env.rewriter, None, argument_types(env, None, head)[position], name)
            )

    def texts(self, split: str, name: str, names: Names) -> tuple[str, str] | None:
        """Of the lemma, and of the clause that calls it."""
        bench, env, blocks = self._bench, self._bench.env, self._family.worlds or ()
        words = {word for each in self._moved.values() for word in WORD.findall(each)}
        shown = [each for each in self._known if each.name == split]
        passed = [it for it in self._known if it.name in words or (it.name and target_of(it.type).args)]
        terms = [as_term(env.rewriter, each) for each in [*passed, *shown]]
        needed = variables_in(Store(env.rewriter), terms + self._outputs)
        given, wanted = [it for it in needed if not it.flexible], [it for it in needed if it.flexible]
        shown += [each for each in given if each.name in words]
        statement = state(bench.trial, given, wanted, shown, name, blocks)
        if statement is None:
            return None
        variables = [[*given, *wanted][each] for each in statement.order[statement.family.symbol.implicit :]]
        args = [each.name or "_" for each in variables]
        start = f"{name if names.of_clauses else '-'} : {name} "
        whole = bench.read(start + " ".join(self._moved.get(each, each) for each in args) + ".")
        if whole is None or split not in args:
            return None
        before = " ".join([*[self._moved.get(each, each) for each in args[: args.index(split)]], ""])
        cases = divided(bench.trial, whole.symbol, len(start) + len(before), names)
        caller = bench.read(
            _with_call(Anatomy(env, self._anatomy.changed(self._changes)), " ".join([name, *args]))
        )
        if not cases or caller is None:
            return None
        group = (statement.family,)
        closing = [worlds_text(env, group, [each.name for each in blocks]), total_text(env, group, [[]])]
        return "\n".join(filter(None, [statement.opening, cases[0].text, *closing])), caller.text

    def _fresh_output(self, position: int) -> str:
        anatomy, env, mode = self._anatomy, self._bench.env, self._family.mode
        stem = "" if mode is None else mode.names[position]
        name = stem if stem[:1].isupper() and stem.isascii() else "D"
        while name in WORD.findall(anatomy.text) or name in self._moved or env.scope.knows(name):
            name += "'"
        return name


def _with_call(anatomy: Anatomy, call: str) -> str:
    """As its last premise, written as the one before it is."""
    text, last = anatomy.text, anatomy.premises[-1]
    if last.domain.start < last.body.start:
        return f"{text[: last.domain.start]}{call} -> {text[last.domain.start :]}"
    gap = text[last.body.end : last.domain.start]
    gap = gap if "%" not in gap else "\n  <- "
    premise = text[last.domain.start : last.domain.end]
    # A binder reaches as far to the right as it can.
    premise = f"({premise})" if premise.startswith("{") else premise
    return f"{text[: last.domain.start]}{premise}{gap}{call}{text[last.domain.end :]}"

"""Finishing a clause whose outputs nothing determines. Only its holes change, and premises are added."""

# build: interpreted

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from lf.elaborate.metas import Meta
from lf.elaborate.store import Store
from lf.elaborate.variables import Variables, variables_in
from lf.elaborate.walks import target_of
from lf.kernel.terms import Pi, Term
from lf.meta.clauses import Goal
from lf.meta.environment import Environment
from lf.meta.knowledge import eta_parameter
from lf.prove.edits import Edit, edited_text
from lf.prove.goal import Case
from lf.prove.terms.walks import argument_types, as_term, mentions, replenish, with_values
from lf.prove.tree import Return
from lf.prove.write.clauses import Writer
from lf.prove.write.sites import Site, opened, sites_of, written_type
from lf.prove.write.trial import input_positions
from lf.prove.write.wording import Phrase, Texts, Wording, bracketed, premise_lines, visible_variables
from lf.syntax.scope import Symbol
from lf.syntax.tree import Arrow, Binding, Node


@dataclass(frozen=True)
class Finished:
    """The `helpers` must come before the edited clause."""

    edits: list[Edit]
    helpers: list[str]


class Unfinished:
    """A clause as a `case`, whose inputs are the theorem's and then the variables of the premises.

    With a `premise`, by its number, what is wanted is the unknowns in its inputs, from the earlier ones.
    """

    def __init__(self, env: Environment, symbol: Symbol, premise: int | None = None) -> None:
        self._premise = premise
        self.symbol = symbol
        self.clause = clause = opened(env, symbol)
        self._env = env
        store = Store(env.rewriter)
        positions = input_positions(clause.family)
        types = argument_types(env, None, clause.head)
        self._inputs = [clause.head.args[each] for each in positions]
        stated = variables_in(store, self._inputs)
        known = variables_in(store, self._inputs + [goal.type for goal in clause.premises[:premise]])
        for variable in clause.variables:
            variable.flexible = variable not in known
        returned = [each for each in known if each not in stated]
        outputs = [arg for position, arg in enumerate(clause.head.args) if position not in positions]
        if premise is not None:
            needed = input_variables(env, clause.premises[premise])
            outputs = [as_term(env.rewriter, each) for each in needed if each.flexible]
        self.case = Case(
            store,
            self._inputs + [as_term(env.rewriter, each) for each in returned],
            [types[each] for each in positions] + [each.closed_type() for each in returned],
            outputs,
            [],
        )

    def sites(self) -> list[Site]:
        return sites_of(self._env, self.clause, written_type(self._env, self.symbol))

    def finish(
        self, writer: Writer, solution: Return, is_accepted: Callable[[Symbol], bool] | None = None
    ) -> Finished | None:
        """By default the new clause must pass the checks of %total."""
        env, place = self._env, self.symbol.place
        replenish(env.rewriter)
        helpers: list[str] = []
        stem = self.clause.family.name if self.symbol.name == "-" else self.symbol.name
        premises = writer.premises(solution.calls, f"{stem}-lemma", helpers)
        if premises is None:
            return None
        names = {each: each.name for each in self.clause.variables if each.name}
        filled = self._filled_sites(solution, premises, names)
        phrases = [Phrase(site.context, term, site.type) for site, term in filled]
        wording = Wording(writer.trial, [Phrase(None, each) for each in premises] + phrases, names)
        wording.omit_inferred([as_term(env.rewriter, each) for each in names])
        found: list[Finished] = []

        def is_right(texts: Texts) -> bool:
            if texts.quantifiers:
                return False
            parts = texts.parts
            edits = [
                self._fill(site, text) for (site, _), text in zip(filled, parts[len(premises) :], strict=True)
            ]
            edits.append(self._add_premises(premises, parts[: len(premises)]))
            whole = edited_text(place.source, edits)
            symbol = writer.trial.declaration(
                whole[place.start : len(whole) - len(place.source.text) + place.end]
            )
            if symbol is None or not writer.trial.covers(symbol, self._inputs):
                return False
            if not (is_accepted or writer.trial.is_total_clause)(symbol):
                return False
            found.append(Finished([each for each in edits if each.text], helpers))
            return True

        return None if wording.plainest(is_right) is None else found[-1]

    def _filled_sites(
        self, solution: Return, premises: list[Term], names: dict[Meta, str]
    ) -> list[tuple[Site, Term]]:
        """The sites that change, with their new terms. A premise's output may take over a hole's name."""
        env, wanted = self._env, self.case.wanted
        made = [each for call in solution.calls for each in call.made]
        renamed: list[Meta] = []
        for variable, value in zip(wanted, solution.values, strict=True):
            output = eta_parameter(value)
            if output is not None and output in made and variable in names and output not in names:
                names[output] = names.pop(variable)
                renamed.append(variable)
        sites = self.sites()
        terms = with_values(env.rewriter, [each.term for each in sites], wanted, solution.values)
        changed = [
            (site, term)
            for site, term in zip(sites, terms, strict=True)
            if any(mentions(site.term, each) for each in wanted if site.is_hole or each not in renamed)
        ]
        used = visible_variables(env, premises + [term for _, term in changed])
        for site in sites:
            given = site.variable
            if site.is_hole and given is not None and given in used and given not in [*wanted, *names]:
                changed.append((site, site.term))
                del used[given]
        return changed

    def _fill(self, site: Site, text: str) -> Edit:
        source = self.symbol.place.source
        before, after = source.text[: site.start].rstrip(), source.text[site.end :].lstrip()
        stands_alone = before.endswith(("(", "]")) and after.startswith(")")
        return Edit(source, site.start, site.end, text if stands_alone or " " not in text else f"({text})")

    def _add_premises(self, premises: list[Term], texts: list[str]) -> Edit:
        """The new premises are solved last, or before its `premise`, whichever way the arrows point."""
        place = self.symbol.place
        node = written_type(self._env, self.symbol)
        while isinstance(node, Binding):
            node = node.body
        if self._premise is not None:
            return self._add_earlier(node, len(self.clause.premises) - self._premise, premises, texts)
        if isinstance(node, Arrow) and node.domain.start < node.body.start:
            start = len(place.source.text[: node.start].rstrip("( \t\n"))
            return Edit(
                place.source,
                start,
                start,
                "".join(f" {each} ->" for each in reversed(bracketed(premises, texts))),
            )
        end = len(place.source.text[: place.end - 1].rstrip(" \t"))
        return Edit(place.source, end, end, premise_lines(premises, texts))

    def _add_earlier(self, node: Node, count: int, premises: list[Term], texts: list[str]) -> Edit:
        """They go within the outermost `count` arrows."""
        source, arrow = self.symbol.place.source, None
        while count and isinstance(node, Arrow | Binding):
            arrow, count = (node, count - 1) if isinstance(node, Arrow) else (arrow, count)
            node = node.body
        if arrow is not None and arrow.domain.start < node.start:
            added = "".join(f"{each} -> " for each in reversed(bracketed(premises, texts)))
            return Edit(source, node.start, node.start, added)
        return Edit(source, node.end, node.end, premise_lines(premises, texts))


def input_variables(env: Environment, goal: Goal) -> Variables:
    """Those that must be known when a premise is called."""
    type_, terms = goal.type, []
    while isinstance(type_, Pi):
        terms.append(type_.domain)
        type_ = type_.body
    terms += (
        [target_of(type_).args[each] for each in input_positions(goal.family)] if goal.family.mode else []
    )
    return variables_in(Store(env.rewriter), terms)

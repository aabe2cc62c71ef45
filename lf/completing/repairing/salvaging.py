"""Keeping as much as still fits of a clause that no new order of arguments mends."""

from __future__ import annotations

from collections.abc import Iterator

from lf.completing.repairing.anatomy import Anatomy, Changes, bare, blanked, dropped, is_variable
from lf.completing.repairing.workbench import Candidate, Workbench, only_the_case
from lf.syntax.tree import Arrow, Node


class Salvage:
    """It starts from the clause's inputs alone, after the `changes`, and puts back each premise and each
    output that leaves it well typed and as general. Of one that does not, it tries the parts."""

    def __init__(self, bench: Workbench, anatomy: Anatomy, changes: Changes) -> None:
        self._bench = bench
        self._anatomy = anatomy
        self._changes = changes
        self._cuts: Changes = {**dropped(anatomy.ascriptions), **only_the_case(anatomy)}
        self.case = self._read(self._cuts)
        self._inputs = [] if self.case is None else bench.inputs(self.case.symbol)

    def versions(self, fault: int = -1) -> Iterator[Candidate]:
        """From the fullest to the barest. `fault` is the offset of an error that was none of typing."""
        if self.case is None:
            return
        anatomy = self._anatomy
        damaged = [each for each in anatomy.premises if not self._restore_premise(each)]
        for output in anatomy.outputs():
            self._restore(output)
        for ascription in anatomy.ascriptions:
            self._tries(ascription, {})
        blamed = [each for each in anatomy.premises if each.domain.start <= fault < each.domain.end]
        patterns = [it for each in blamed for it in anatomy.returned(each) if not is_variable(anatomy, it)]
        without = {**self._cuts, **dropped(damaged + blamed)}
        ways = [self._cuts, {**self._cuts, **blanked(patterns)}, without]
        ways += [{**each, **blanked(anatomy.outputs())} for each in ways[1:]]
        for text in dict.fromkeys(anatomy.changed({**self._changes, **each}) for each in ways):
            if (candidate := self._bench.read(text)) is not None:
                yield candidate

    def _restore_premise(self, premise: Arrow) -> bool:
        """Whether it is whole."""
        if self._tries(premise, {}):
            return True
        call = self._anatomy.call(premise)
        if call is not None and self._tries(premise, blanked(call.args)):
            for arg in call.args:
                self._restore(arg)
        return False

    def _restore(self, node: Node) -> None:
        use = self._anatomy.by_node.get(bare(node))
        if (
            not self._tries(node, {})
            and use
            and use.symbol
            and use.args
            and self._tries(node, blanked(use.args))
        ):
            for arg in use.args:
                self._restore(arg)

    def _tries(self, node: Node, inner: Changes) -> bool:
        """Put the node back, but for the `inner` parts, if that does no harm."""
        cuts = {**{each: cut for each, cut in self._cuts.items() if each is not node}, **inner}
        candidate = self._read(cuts)
        if candidate is None or not self._bench.trial.covers(candidate.symbol, self._inputs):
            return False
        self._cuts = cuts
        return True

    def _read(self, cuts: Changes) -> Candidate | None:
        return self._bench.read(self._anatomy.changed({**self._changes, **cuts}))


def without_idle_premises(bench: Workbench, clause: Candidate) -> Candidate:
    """What was salvaged may have calls whose results nothing uses any more."""
    anatomy, inputs = Anatomy(bench.env, clause.text), bench.inputs(clause.symbol)
    idle: list[Node] = []
    for premise in reversed(anatomy.premises):
        shorter = bench.read(anatomy.changed(dropped([*idle, premise])))
        if (
            shorter is not None
            and bench.passes(shorter.symbol)
            and bench.trial.covers(shorter.symbol, inputs)
        ):
            clause = shorter
            idle.append(premise)
    return clause

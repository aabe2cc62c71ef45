"""Tries to close one case: unfolds calls, and applies lemmas and the induction hypothesis in rounds."""

from __future__ import annotations

from typing import Final, final

from lf.prove.functions.definitions import Definitions
from lf.prove.functions.graph import Binding, Graph, Node, Reason
from lf.prove.functions.meter import Meter
from lf.prove.functions.proofs import By, Law, Step
from lf.prove.functions.terms import Statement, Term, variables

_MAX_TERM: Final = 80
_MAX_MATCHES: Final = 200


@final
class Trigger:
    """A law applies where the graph has the `pattern`, and the `premises` that bind its other variables.

    With no pattern, it reasons forwards from its premises.
    """

    def __init__(self, law: Law, pattern: Term | None, is_padding: bool = False) -> None:
        self.is_padding: Final = is_padding
        self.law: Final = law
        self.pattern: Final = pattern
        self.premises: list[tuple[Term, Term]] = []
        bound = set(variables([] if pattern is None else [pattern]))
        for left, right in law.statement.premises:
            needed = set(variables([left, right]))
            if left.index < 0 and (pattern is None or not needed <= bound):
                self.premises.append((left, right))
                bound |= needed
        self.is_complete: Final[bool] = len(bound) == len(law.statement.variables)


def triggers(law: Law, is_hypothesis: bool) -> list[Trigger]:
    """A lemma pads a term, as from `length L` to `length (reverse L)`, only if `reverse L` is there."""
    statement = law.statement
    found = [
        Trigger(law, side)
        for side, other in [(statement.left, statement.right), (statement.right, statement.left)]
        if side.has_call and (is_hypothesis or side.size == other.size or not _embeds(side, other))
    ]
    if not is_hypothesis and len(found) == 2 and statement.flipped().renumbered().sides == statement.sides:
        found.pop()
    left, right = statement.left, statement.right
    if not is_hypothesis and left.size == 3 and left.op is right.op and left.args[0].args == right.args:
        found.append(Trigger(law, left.args[0], is_padding=True))
    if statement.premises:
        found.append(Trigger(law, None))
    return [each for each in found if is_hypothesis or each.is_complete]


def _embeds(small: Term, large: Term) -> bool:
    if small.size > large.size:
        return False
    if small.index >= 0:
        return True
    if small.op is large.op and all(_embeds(arg, large.args[at]) for at, arg in enumerate(small.args)):
        return True
    return any(_embeds(small, arg) for arg in large.args)


@final
class Hypothesis:
    """The lemma being proved, with variables `fixed` so that it falls at this `place` of its order.

    A variable that no match binds takes its `usual` value, the one that it has in the case at hand.
    """

    def __init__(
        self, law: Law, uses: list[Trigger], place: int, fixed: dict[Term, Term], usual: list[Term]
    ) -> None:
        self.law: Final = law
        self.triggers: Final = uses
        self.place: Final = place
        self.fixed: Final = fixed
        self.usual: Final = usual


@final
class Saturation:
    def __init__(self, goal: Statement, definitions: Definitions, meter: Meter, room: int) -> None:
        self.goal: Final = goal
        self.graph: Final = Graph(meter)
        self.waiting: list[Reason] = []  # instances whose premises are not known yet
        self._definitions = definitions
        self._applied: set[tuple[object, ...]] = set()
        graph = self.graph
        self.left: Final[Node] = graph.add(goal.left)
        self.right: Final[Node] = graph.add(goal.right)
        for at, (left, right) in enumerate(goal.premises):
            graph.merge(Reason(By.PREMISE, graph.add(left), graph.add(right), [], at))
        self._room = room + graph.size

    def is_closed(self) -> bool:
        return self.left.root is self.right.root or self.graph.clash is not None

    def proof(self) -> Step:
        clash = self.graph.clash
        if clash is None:
            return self.graph.explain(self.left, self.right)
        return Step(By.CLASH, self.goal.left, self.goal.right, [self.graph.explain(clash[0], clash[1])])

    def run(self, lemmas: list[Trigger], hypotheses: list[Hypothesis], rounds: int) -> None:
        graph = self.graph
        self._settle()
        self._room += graph.size
        for _ in range(rounds):
            if self.is_closed():
                return
            graph.round += 1
            before = graph.merges
            for hypothesis in hypotheses:
                self._assume(hypothesis)
            self._settle()
            if self.is_closed():
                return
            found = [(each.law, self._matches(each, [None] * each.law.statement.width)) for each in lemmas]
            for law, bindings in found:
                for binding in bindings:
                    self._apply(law, binding, 0)
            self._settle()
            if graph.merges == before:
                return

    def _assume(self, hypothesis: Hypothesis) -> None:
        graph = self.graph
        start: Binding = [None] * len(hypothesis.usual)
        for variable, value in hypothesis.fixed.items():
            start[variable.index] = graph.add(value)
        bindings = [each for trigger in hypothesis.triggers for each in self._matches(trigger, start)]
        for binding in [*bindings, start] if graph.round == 1 else bindings:
            whole: Binding = [
                graph.add(usual) if binding[at] is None else binding[at]
                for at, usual in enumerate(hypothesis.usual)
            ]
            self._apply(hypothesis.law, whole, hypothesis.place)

    def _matches(self, trigger: Trigger, start: Binding) -> list[Binding]:
        graph, pattern = self.graph, trigger.pattern
        graph.meter.tick(1)
        bindings = [start]
        if pattern is not None:
            bindings = []
            for node in graph.by_op.get(pattern.op, []):
                if not node.is_duplicate and len(bindings) < _MAX_MATCHES:
                    bindings.extend(graph.match_arguments(pattern, node, start))
        if trigger.is_padding:
            bindings = [
                each for each in bindings if graph.find(trigger.law.statement.right, each) is not None
            ]
        for left, right in trigger.premises:
            extended: list[Binding] = []
            for binding in bindings[:_MAX_MATCHES]:
                for node in graph.by_op.get(left.op, []):
                    if not node.is_duplicate:
                        for each in graph.match_arguments(left, node, binding):
                            graph.match(right, node, each, extended)
            bindings = extended
        return bindings

    def _apply(self, law: Law, binding: Binding, place: int) -> None:
        graph, statement = self.graph, law.statement
        left, right = graph.find(statement.left, binding), graph.find(statement.right, binding)
        if left is None or right is None:
            if graph.size > self._room:
                return
        elif left is right:
            return
        if statement.premises:
            key: tuple[object, ...] = (law, *[None if each is None else each.root for each in binding])
            if key in self._applied:
                return
            self._applied.add(key)
        reason = self._instance(law, binding, place)
        if reason.needs:
            self.waiting.append(reason)
        else:
            graph.merge(reason)

    def _instance(self, law: Law, binding: Binding, place: int) -> Reason:
        graph, statement = self.graph, law.statement
        needs = [(graph.instance(a, binding), graph.instance(b, binding)) for a, b in statement.premises]
        left, right = graph.instance(statement.left, binding), graph.instance(statement.right, binding)
        reason = Reason(By.LAW, left, right, needs, place)
        reason.law, reason.binding = law, binding
        return reason

    def _settle(self) -> None:
        graph = self.graph
        before = -1
        while before != graph.merges and not self.is_closed():
            before = graph.merges
            stuck: list[Node] = []
            while graph.folded and graph.clash is None:
                batch, graph.folded = graph.folded, []
                for node in batch:
                    if not node.is_duplicate and not node.is_unfolded and not self._unfold(node):
                        stuck.append(node)
            graph.folded = stuck
            waiting, self.waiting = self.waiting, []
            graph.meter.tick(len(waiting) + len(stuck) // 4)
            for reason in waiting:
                if all(left.root is right.root for left, right in reason.needs):
                    graph.merge(reason)
                else:
                    self.waiting.append(reason)

    def _unfold(self, node: Node) -> bool:
        graph, blocker = self.graph, node.blocker
        if blocker is not None and blocker.root.constructor is None:
            return False
        if len(graph.nodes) > 6 * self._room or node.term.size > _MAX_TERM:
            return False
        round_, graph.round = graph.round, node.round
        decision = self._definitions[node.op].decision
        slots: Binding = list(node.args)
        while decision.subject is not None:
            graph.meter.tick(2)
            subject = graph.instance(decision.subject, slots)
            value = subject.root.constructor
            if value is None:
                subject.is_guard = subject.is_guard or decision.subject.index < 0
                node.blocker, graph.round = subject, round_
                return False
            slots.extend(value.args)
            decision = decision.branches[value.op]
        assert decision.clause is not None
        law = decision.clause.law
        binding: Binding = [None] * law.statement.width
        for variable, slot in decision.slots.items():
            binding[variable.index] = graph.instance(slot, slots)
        node.is_unfolded = True
        graph.merge(self._instance(law, binding, 0))
        graph.round = round_
        return True

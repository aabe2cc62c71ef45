"""An e-graph: terms in classes that are closed under congruence and the injectivity of constructors.

Each merge adds an edge with its reason to a forest, so the path between two terms proves them equal.
"""

from __future__ import annotations

from typing import Final, TypeAlias, final

from lf.prove.functions.meter import Meter
from lf.prove.functions.proofs import By, Law, Step
from lf.prove.functions.terms import Op, Term


@final
class Node:
    """`members`, `uses`, `constructor` and `smallest` describe the class, and hold at its `root` only."""

    def __init__(self, term: Term, args: list[Node], round_: int) -> None:
        self.term: Final = term
        self.op: Final[Op] = term.op
        self.args: Final = args
        self.round = round_  # of applying lemmas, in which it came
        self.is_duplicate = False  # congruent to a node that stands for it
        self.is_unfolded = False
        self.blocker: Node | None = None  # whose constructor the unfolding waits for
        self.is_guard = False
        self.edge: Reason | None = None
        self.members: list[Node] = []
        self.uses: list[Node] = []
        self.constructor: Node | None = None
        self.root: Node = self
        self.smallest: Node = self


Binding: TypeAlias = list[Node | None]  # by a variable's index


@final
class Reason:
    """Why left = right, given the `needs`."""

    def __init__(
        self, by: By, left: Node, right: Node, needs: list[tuple[Node, Node]], index: int = 0
    ) -> None:
        self.by: Final = by
        self.left: Final = left
        self.right: Final = right
        self.needs: Final = needs
        self.index: Final = index
        self.law: Law | None = None
        self.binding: Binding = []

    def other(self, end: Node) -> Node:
        return self.right if end is self.left else self.left


@final
class Graph:
    def __init__(self, meter: Meter) -> None:
        self.meter: Final = meter
        self.nodes: dict[Term, Node] = {}
        self.by_op: dict[Op, list[Node]] = {}
        self.folded: list[Node] = []  # calls that may yet unfold
        self.size = 0
        self.merges = 0
        self.round = 0
        self.clash: tuple[Node, Node] | None = None
        self._signatures: dict[Op, dict[tuple[Node, ...], Node]] = {}
        self._steps: dict[Reason, Step] = {}

    def add(self, term: Term) -> Node:
        node = self.nodes.get(term)
        return self._create(term, [self.add(arg) for arg in term.args]) if node is None else node

    def instance(self, pattern: Term, binding: Binding) -> Node:
        if pattern.index >= 0:
            bound = binding[pattern.index]
            assert bound is not None
            return bound
        self.meter.tick(2)
        args = [self.instance(arg, binding) for arg in pattern.args]
        term = pattern.op.of(tuple([arg.term for arg in args]))
        node = self.nodes.get(term)
        return self._create(term, args) if node is None else node

    def find(self, pattern: Term, binding: Binding) -> Node | None:
        """The class of an instance, if it has one already."""
        if pattern.index >= 0:
            bound = binding[pattern.index]
            return None if bound is None else bound.root
        self.meter.tick(1)
        table = self._signatures.get(pattern.op)
        if table is None:
            return None
        roots: list[Node] = []
        for arg in pattern.args:
            root = self.find(arg, binding)
            if root is None:
                return None
            roots.append(root)
        node = table.get(tuple(roots))
        return None if node is None else node.root

    def _create(self, term: Term, args: list[Node]) -> Node:
        self.meter.tick(6)
        node = self.nodes[term] = Node(term, args, self.round)
        op = term.op
        table = self._signatures.get(op)
        if table is None:
            table = self._signatures[op] = {}
            self.by_op[op] = []
        twin = table.setdefault(tuple([arg.root for arg in args]), node)
        if twin is not node:
            node.is_duplicate = True
            node.root = twin.root
            node.root.members.append(node)
            node.edge = _congruence(node, twin)
            return node
        self.size += 1
        node.members.append(node)
        self.by_op[op].append(node)
        for arg in args:
            arg.root.uses.append(node)
        if op.is_constructor:
            node.constructor = node
        elif op.is_function:
            self.folded.append(node)
        return node

    def merge(self, first: Reason) -> None:
        queue = [first]
        while queue and self.clash is None:
            reason = queue.pop()
            lesser, greater = reason.left, reason.right
            if lesser.root is not greater.root:
                if len(lesser.root.members) > len(greater.root.members):
                    lesser, greater = greater, lesser
                _hang(lesser, reason)
                self._absorb(lesser.root, greater.root, queue)

    def _absorb(self, old: Node, root: Node, queue: list[Reason]) -> None:
        self.meter.tick(4 + len(old.members) + 2 * len(old.uses))
        self.merges += 1
        for member in old.members:
            member.root = root
        root.members.extend(old.members)
        if old.smallest.term.size < root.smallest.term.size:
            root.smallest = old.smallest
        ours, theirs = root.constructor, old.constructor
        if ours is None:
            root.constructor = theirs
        elif theirs is not None:
            if ours.op is not theirs.op:
                self.clash = (ours, theirs)
                return
            for at, arg in enumerate(ours.args):
                queue.append(Reason(By.INJECTIVITY, arg, theirs.args[at], [(ours, theirs)], at))
        for use in old.uses:
            if not use.is_duplicate:
                twin = self._signatures[use.op].setdefault(tuple([arg.root for arg in use.args]), use)
                if twin is use:
                    root.uses.append(use)
                else:
                    use.is_duplicate = True
                    twin.is_unfolded = twin.is_unfolded or use.is_unfolded
                    twin.round = min(twin.round, use.round)
                    self.size -= 1
                    queue.append(_congruence(use, twin))

    def match(self, pattern: Term, node: Node, binding: Binding, found: list[Binding]) -> None:
        """Adds to `found` each extension of the binding that puts the pattern in the node's class."""
        if pattern.index >= 0:
            bound = binding[pattern.index]
            if bound is None:
                binding = binding.copy()
                binding[pattern.index] = node.root.smallest
                found.append(binding)
            elif bound.root is node.root:
                found.append(binding)
            return
        members = node.root.members
        self.meter.tick(1 + len(members) // 8)
        for member in members:
            if member.op is pattern.op and not member.is_duplicate:
                found.extend(self.match_arguments(pattern, member, binding))

    def match_arguments(self, pattern: Term, node: Node, binding: Binding) -> list[Binding]:
        bindings = [binding]
        for at, arg in enumerate(pattern.args):
            self.meter.tick(len(bindings))
            extended: list[Binding] = []
            for each in bindings[:64]:
                self.match(arg, node.args[at], each, extended)
            if not extended:
                return extended
            bindings = extended
        return bindings

    def explain(self, left: Node, right: Node) -> Step:
        rising, falling = _ancestors(left), _ancestors(right)
        self.meter.tick(len(rising) + len(falling))
        while rising and falling and rising[-1] is falling[-1]:
            rising.pop()
            falling.pop()
        parts: list[Step] = []
        here = left
        for node in rising + falling[::-1]:
            reason = node.edge
            assert reason is not None
            step = self._step(reason)
            parts.append(step if reason.left is here else Step(By.SYMMETRY, step.right, step.left, [step]))
            here = reason.other(here)
        return parts[0] if len(parts) == 1 else Step(By.CHAIN, left.term, right.term, parts)

    def _step(self, reason: Reason) -> Step:
        step = self._steps.get(reason)
        if step is None:
            parts = [self.explain(left, right) for left, right in reason.needs]
            step = self._steps[reason] = Step(
                reason.by, reason.left.term, reason.right.term, parts, reason.index
            )
            step.law = reason.law
            if reason.law is not None:
                for variable in reason.law.statement.variables:
                    step.instance[variable] = self.instance(variable, reason.binding).term
        return step


def _congruence(left: Node, right: Node) -> Reason:
    return Reason(By.CONGRUENCE, left, right, [(arg, right.args[at]) for at, arg in enumerate(left.args)])


def _hang(node: Node, reason: Reason) -> None:
    """Makes the node the top of its tree in the forest, and gives it this edge."""
    while True:
        old = node.edge
        node.edge = reason
        if old is None:
            return
        node, reason = old.other(node), old


def _ancestors(node: Node) -> list[Node]:
    path = [node]
    while node.edge is not None:
        node = node.edge.other(node)
        path.append(node)
    return path

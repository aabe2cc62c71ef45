"""Lays out a graph in layers, so that the pages need neither Graphviz nor a script to show it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import fmean
from typing import Final, NamedTuple

import networkx

ROW: Final = 26
_CHARACTER: Final = 7.3  # of the monospaced font at 12px
_LONGEST_LABEL: Final = 36
_PADDING: Final = 16
_LAYER_GAP: Final = 46
_BOX_GAP: Final = 8
_MARGIN: Final = 4
_SCREEN: Final = 1200  # a drawing that is wider runs downward, if that is narrower
_SWEEPS: Final = 8


class Node(NamedTuple):
    label: str
    address: str
    look: str


@dataclass(eq=False)
class Box:
    """Nodes that use each other share one. A box with none is a place where an edge crosses a layer.

    It starts `along` the direction of the edges, and its middle is `across` that.
    """

    number: int
    nodes: list[Node]
    is_downward: bool
    along: int = 0
    across: float = 0
    before: list[Box] = field(default_factory=list)
    after: list[Box] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.width = round(max([len(each.label) * _CHARACTER + _PADDING for each in self.nodes], default=0))
        self.height = len(self.nodes) * ROW
        self.length, self.breadth = (
            (self.height, self.width) if self.is_downward else (self.width, self.height)
        )

    def point(self, along: float, aside: float = 0) -> tuple[int, int]:
        pair = round(along), round(self.across + aside)
        return (pair[1], pair[0]) if self.is_downward else pair

    @property
    def corner(self) -> tuple[int, int]:
        return self.point(self.along, -self.breadth / 2)


class Edge(NamedTuple):
    start: int
    end: int
    path: str


class Drawing(NamedTuple):
    width: int
    height: int
    boxes: list[Box]
    edges: list[Edge]


def drawings(nodes: Sequence[Node], edges: Sequence[tuple[int, int]]) -> tuple[list[Drawing], list[Node]]:
    """One for each connected part, the largest first, and the nodes that have no edge.

    An edge that others imply is left out.
    """
    graph: networkx.DiGraph[int] = networkx.DiGraph()
    graph.add_edges_from(each for each in edges if each[0] != each[1])
    condensed = networkx.condensation(graph)
    members: dict[int, list[Node]] = {number: [] for number in condensed}
    for node, number in sorted(condensed.graph["mapping"].items()):
        members[number].append(_shortened(nodes[node]))
    reduced = networkx.transitive_reduction(condensed)
    parts = sorted(networkx.weakly_connected_components(reduced), key=lambda each: (-len(each), min(each)))
    drawn = []
    for part in parts:
        connected = networkx.DiGraph(reduced.subgraph(part))
        choices = [_drawing(connected, members, is_downward=False)]
        if choices[0].width > _SCREEN:
            choices.append(_drawing(connected, members, is_downward=True))
        drawn.append(min(choices, key=lambda each: each.width))
    return drawn, [node for number, node in enumerate(nodes) if number not in graph]


def _shortened(node: Node) -> Node:
    label, half = node.label, _LONGEST_LABEL // 2
    return node._replace(label=f"{label[:half]}…{label[1 - half :]}") if len(label) > _LONGEST_LABEL else node


def _drawing(graph: networkx.DiGraph[int], members: dict[int, list[Node]], is_downward: bool) -> Drawing:
    """Sugiyama's method: layers by the longest path, then order and place by the mean of the neighbours."""
    generations = [sorted(each) for each in networkx.topological_generations(graph)]
    layer = {node: number for number, each in enumerate(generations) for node in each}
    for node in reversed(list(layer)):
        layer[node] = min([layer[each] - 1 for each in graph.successors(node)], default=layer[node])
    boxes = {node: Box(node, members[node], is_downward) for node in layer}
    layers: list[list[Box]] = [[] for _ in generations]
    for node, box in boxes.items():
        layers[layer[node]].append(box)
    # The edges that leave one box share their crossings.
    crossings: dict[tuple[int, int], Box] = {}
    routes: list[list[Box]] = []
    for start, end in sorted(graph.edges):
        route = [boxes[start]]
        for number in range(layer[start] + 1, layer[end]):
            if (start, number) not in crossings:
                layers[number].append(crossings.setdefault((start, number), Box(start, [], is_downward)))
            route.append(crossings[start, number])
        routes.append([*route, boxes[end]])
        for left, right in zip(routes[-1], routes[-1][1:], strict=False):
            if right not in left.after:
                left.after.append(right)
                right.before.append(left)
    _arrange(layers)
    everything = [box for each in layers for box in each]
    edge, along = min(box.across - box.breadth / 2 for box in everything), _MARGIN
    for each in layers:
        for box in each:
            box.along, box.across = along, box.across - edge + _MARGIN
        along += max(box.length for box in each) + _LAYER_GAP
    breadth = round(max(box.across + box.breadth / 2 for box in everything)) + _MARGIN
    length = along - _LAYER_GAP + _MARGIN
    width, height = (breadth, length) if is_downward else (length, breadth)
    lines = [Edge(route[0].number, route[-1].number, _path(route)) for route in routes]
    return Drawing(width, height, list(boxes.values()), lines)


def _arrange(layers: list[list[Box]]) -> None:
    for each in layers:
        _spread(each)
    for sweep in range(_SWEEPS):
        is_forward = sweep % 2 == 1
        for each in layers if is_forward else layers[::-1]:
            for box in each:
                neighbours = box.before if is_forward else box.after
                box.across = fmean([other.across for other in neighbours]) if neighbours else box.across
            each.sort(key=lambda box: box.across)
            _spread(each)


def _spread(layer: list[Box]) -> None:
    """Move the boxes as little as will part them. Those that would overlap move as one run."""
    offsets, offset = [], 0.0
    for box in layer:
        offsets.append(offset + box.breadth / 2)
        offset += box.breadth + _BOX_GAP
    runs: list[list[float]] = []
    for box, offset in zip(layer, offsets, strict=True):
        runs.append([box.across - offset])
        while len(runs) > 1 and fmean(runs[-2]) > fmean(runs[-1]):
            runs[-2:] = [runs[-2] + runs[-1]]
    shifts = [shift for run in runs for shift in [fmean(run)] * len(run)]
    for box, offset, shift in zip(layer, offsets, shifts, strict=True):
        box.across = offset + shift


def _path(route: list[Box]) -> str:
    """Straight through each layer, and curved in the gap after it."""

    def step(command: str, *points: tuple[int, int]) -> str:
        return command + " ".join([f"{x} {y}" for x, y in points])

    steps = [step("M", route[0].point(route[0].along + route[0].length))]
    for early, late in zip(route, route[1:], strict=False):
        middle = late.along - _LAYER_GAP / 2
        steps.append(step("L", early.point(late.along - _LAYER_GAP)))
        steps.append(step("C", early.point(middle), late.point(middle), late.point(late.along - 6)))
    return "".join(steps) + step("L", route[-1].point(route[-1].along - 1))

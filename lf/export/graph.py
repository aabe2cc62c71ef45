"""What each declaration of a signature rests on."""

# build: interpreted

from __future__ import annotations

import json
from collections import Counter
from typing import Final

import networkx

from lf.elaborate.walks import constants_used_by
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import Pi
from lf.loading.diagnostics import printable
from lf.loading.pipeline import Pipeline
from lf.syntax.scope import Scope, Symbol
from lf.syntax.source import Source
from lf.syntax.statements import OrderDirective

# Each kind of node, with its key among a result's dependencies and its look in DOT.
_KINDS: Final = {
    "axiom": ("axioms", 'shape=box, style=filled, fillcolor="#f6d9a8"'),
    # A proof term that applies a case takes it as a rule, whatever is proved about its family.
    "case": ("axioms", 'shape=box, style=rounded, color="#5b9455"'),
    "lemma": ("lemmas", 'shape=ellipse, style=filled, fillcolor="#cfe3f5"'),
    "definition": ("definitions", "shape=ellipse"),
    "constant": ("constants", "shape=box"),
    "family": ("families", "shape=plaintext"),
}
_THEOREM_LOOK: Final = 'shape=box, style="filled,rounded", fillcolor="#d3ecd0"'
_CASE_EDGE: Final = 'style=dashed, arrowhead=none, color="#5b9455"'


class DependencyGraph:
    """An edge leads from a constant to each one in its explicit type or definition; and from each of the
    `theorems`, the families that have a %total, to each one in its clauses too.

    Each theorem comes with its cases. A clause that is added after the %total is none of them.
    """

    def __init__(self, scope: Scope, theorems: dict[Symbol, list[Symbol]]) -> None:
        self._theorems = theorems
        self._cases = {case for cases in theorems.values() for case in cases}
        self._order = {symbol: position for position, symbol in enumerate(scope.symbols)}
        self._ids = _unique_names(scope.symbols)
        self._data = _data_families(scope)
        self._edges: networkx.DiGraph[Symbol] = networkx.DiGraph()
        self._edges.add_nodes_from(scope.symbols)
        for symbol in scope.symbols:
            parts = [symbol, *(symbol.clauses if symbol in theorems else [])]
            # A constraint domain's literals are in no signature.
            used = {
                scope.by_constant.get(each) for part in parts for each in constants_used_by(part.constant)
            }
            self._edges.add_edges_from((symbol, each) for each in used - {symbol} if each in self._order)

    def kind(self, symbol: Symbol) -> str:
        """Axioms, cases and lemmas are the objects that no type can mention: the proofs."""
        if symbol.is_family or symbol.family in self._data:
            return "definition" if symbol.is_defined else "family" if symbol.is_family else "constant"
        return "lemma" if symbol.is_defined else "case" if symbol in self._cases else "axiom"

    def rests_on(self, symbol: Symbol) -> list[Symbol]:
        """All that it uses, directly or not, in load order."""
        return sorted(networkx.descendants(self._edges, symbol), key=self._order.__getitem__)

    def select(self, roots: list[Symbol], proofs_only: bool) -> list[Symbol]:
        """The roots and what they rest on, or with no roots everything, in load order."""
        wanted = set(roots).union(*map(self.rests_on, roots)) if roots else set(self._order)
        return [
            symbol
            for symbol in self._order
            if symbol in wanted and (not proofs_only or self._is_proof(symbol))
        ]

    def _is_proof(self, symbol: Symbol) -> bool:
        return symbol in self._theorems or self.kind(symbol) in ("axiom", "case", "lemma")

    def _uses(self, symbol: Symbol, shown: set[Symbol]) -> list[str]:
        used = sorted(shown.intersection(self._edges.successors(symbol)), key=self._order.__getitem__)
        return [self._ids[each] for each in used]

    def as_json(self, symbols: list[Symbol]) -> str:
        shown = set(symbols)
        nodes = []
        for symbol in symbols:
            node: dict[str, object] = {
                "id": self._ids[symbol],
                "name": symbol.name,
                "kind": self.kind(symbol),
                "file": symbol.place.source.name,
                "line": symbol.place.source.position(symbol.place.start)[0],
                "uses": self._uses(symbol, shown),
            }
            if symbol.is_defined:
                groups: dict[str, list[str]] = {key: [] for key, _ in _KINDS.values()}
                for each in filter(shown.__contains__, self.rests_on(symbol)):
                    groups[_KINDS[self.kind(each)][0]].append(self._ids[each])
                node["rests_on"] = groups
            if symbol in self._theorems:
                lemmas = [each for each in self.rests_on(symbol) if each in self._theorems and each in shown]
                node["theorems"] = [self._ids[each] for each in lemmas]
                node["cases"] = [self._ids[each] for each in self._theorems[symbol]]
            if symbol in self._cases:
                node["case_of"] = self._ids[symbol.family]
            nodes.append("  " + json.dumps(node))
        return '{"nodes": [\n' + ",\n".join(nodes) + "\n]}\n"

    def as_dot(self, symbols: list[Symbol]) -> str:
        shown = set(symbols)
        lines = ["digraph signature {", "  rankdir=LR;"]
        for symbol in symbols:
            name = self._ids[symbol]
            # Graphviz reads entities in a label, but not in a node's name.
            label = f", label={_quoted(name.replace('&', '&amp;'))}" if "&" in name else ""
            look = _THEOREM_LOOK if symbol in self._theorems else _KINDS[self.kind(symbol)][1]
            lines.append(f"  {_quoted(name)} [{look}{label}];")
            uses = self._uses(symbol, shown)
            if self.kind(symbol) == "case" and symbol.family in shown:
                theorem = self._ids[symbol.family]
                uses = [used for used in uses if used != theorem]
                lines.append(f"  {_quoted(theorem)} -> {_quoted(name)} [{_CASE_EDGE}];")
            lines += [f"  {_quoted(name)} -> {_quoted(used)};" for used in uses]
        return "\n".join([*lines, "}\n"])


def load_with_theorems(pipeline: Pipeline, sources: list[Source]) -> dict[Symbol, list[Symbol]]:
    """Each family that a %total names, checked by the pipeline or not, with the clauses that it has there."""
    theorems: dict[Symbol, list[Symbol]] = {}
    for step in pipeline.all_steps(sources):
        directive = step.statement and step.statement.subject
        if (
            isinstance(directive, OrderDirective)
            and directive.keyword == "%total"
            and not pipeline.scope.signatures
        ):
            named = [pipeline.scope.meaning(each.family.text) for each in directive.patterns]
            for each in named:
                if isinstance(each, Symbol) and each.is_family:
                    theorems[each] = list(each.clauses)
    return theorems


def _quoted(name: str) -> str:
    return '"' + printable(name).replace("\\", "\\\\").replace('"', '\\"') + '"'


def _unique_names(symbols: list[Symbol]) -> dict[Symbol, str]:
    """The last constant of a name keeps it. Those it shadows are name%1, name%2, ...: no name has a `%`."""
    total = Counter(symbol.name for symbol in symbols)
    seen: Counter[str] = Counter()
    names = {}
    for symbol in symbols:
        name = symbol.name
        seen[name] += 1
        names[symbol] = name if seen[name] == total[name] else f"{name}%{seen[name]}"
    return names


def _data_families(scope: Scope) -> set[Symbol]:
    """The families whose objects index a family, or are parts of such objects."""
    parts: networkx.DiGraph[Symbol | str] = networkx.DiGraph()
    parts.add_node("types")
    rewriter = Rewriter()
    for symbol in scope.symbols:
        if not symbol.is_defined:
            classifier = rewriter.expose(symbol.constant.classifier)
            while isinstance(classifier, Pi):
                parts.add_edge(
                    "types" if symbol.is_family else symbol.family, scope.family_of(classifier.domain)
                )
                classifier = rewriter.expose(classifier.body)
    return {family for family in networkx.descendants(parts, "types") if isinstance(family, Symbol)}

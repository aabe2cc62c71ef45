"""Show which axioms, lemmas and constants each result rests on, as DOT or JSON."""

from __future__ import annotations

from lf.cli.loading import command_parser, complainer, exit_code
from lf.cli.naming import named_symbol
from lf.cli.output import Output, add_force_flag
from lf.loading.options import Options
from lf.saving import Kind
from lf.syntax.config import input_files, read_sources

GRAPH = Kind("a graph", r'digraph signature \{|\{"nodes": \[', (".dot", ".gv", ".json"))


def main(arguments: list[str]) -> int:
    parser = command_parser("graph", __doc__)
    parser.add_argument("--format", choices=("dot", "json"), default="dot", help="default: %(default)s")
    parser.add_argument(
        "--theorem",
        action="append",
        default=[],
        metavar="NAME",
        help="only this constant and what it rests on; may be repeated",
    )
    parser.add_argument("--proofs", action="store_true", help="only theorems, their cases, lemmas and axioms")
    parser.add_argument("-o", "--output", metavar="OUT", help="default: standard output")
    add_force_flag(parser)
    flags = parser.parse_intermixed_args(arguments)
    output = Output(GRAPH, input_files(flags.paths), flags.force)
    output.check(flags.output)
    # They are slow to import, networkx most of all, and --help loads this module.
    from lf.export.graph import DependencyGraph, load_with_theorems
    from lf.loading.pipeline import Pipeline

    loader = Pipeline(Options(only_types=True), listener=complainer())
    theorems = load_with_theorems(loader, read_sources(flags.paths))
    if not loader.report.errors:
        roots = [named_symbol(loader.scope, name) for name in flags.theorem]
        graph = DependencyGraph(loader.scope, theorems)
        symbols = graph.select(roots, flags.proofs)
        text = graph.as_json(symbols) if flags.format == "json" else graph.as_dot(symbols)
        output.write(flags.output, text)
    return exit_code(loader.report)

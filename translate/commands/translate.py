"""Translate an LF signature to a λProlog program that checks it, or that answers its queries."""

from __future__ import annotations

import os

from lf.cli import exits
from lf.cli.loading import command_parser, exit_code
from lf.cli.terminal import print_diagnostic
from lf.loading.options import Options
from lf.loading.pipeline import Pipeline
from lf.syntax.config import input_files, read_sources
from translate.commands.options import add_translation_options, refuse
from translate.commands.writing import (
    add_output_options,
    is_file_name,
    module_name,
    warn,
    write_single,
    write_teyjus,
)
from translate.encode.definitions import Refusal, Unfolded
from translate.encode.dialects import DIALECTS
from translate.encode.listing import Listing
from translate.encode.program import Translation
from translate.encode.search import Directive, SearchTranslation
from translate.queries.goals import Query, query_of, searching_steps

_NAME = "translated"


def _teyjus_stem(output: str | None, first_input: str) -> str | None:
    """The path, less `.sig` and `.mod`, of the files that an output stands for; None if it is one."""
    if output is None or output == "-":
        return None
    if os.path.isdir(output):
        return os.path.join(output, module_name(first_input, _NAME))
    stem, extension = os.path.splitext(output)
    return stem if extension in ("", ".mod", ".sig") and is_file_name(output) else None


def _write(program: Listing, output: str | None, paths: list[str]) -> None:
    inputs = input_files(paths)
    stem = _teyjus_stem(output, paths[0]) if program.dialect.is_teyjus else None
    if stem is not None:
        write_teyjus(stem, program.teyjus_files, _NAME, inputs)
    else:
        named = paths[0] if output is None or output == "-" else output
        write_single(output, program.text(module_name(named, _NAME)), inputs)


def _for_search(signature: Unfolded, queries: list[Query], level: str, dialect: str) -> Listing:
    directives: list[Directive] = []
    for query, question in (each.posed(signature) for each in queries):
        if question is None:
            warn(f"{query.place}: this query is left out: {query.left_out}")
            continue
        if query.caveat:
            warn(f"{query.place}: this query may get other answers than in LF: {query.caveat}")
        directives.append(Directive(query.text, question, not query.expects_none if query.wanted else None))
    positions = [each.question.position for each in directives]
    return SearchTranslation(signature, level, DIALECTS[dialect], positions).with_main(directives)


def main(arguments: list[str]) -> int:
    parser = command_parser("translate", __doc__)
    add_translation_options(parser)
    add_output_options(parser, "terzo")
    parser.add_argument(
        "--for",
        dest="purpose",
        choices=("check", "search"),
        default="check",
        help="a program that checks the signature, or one that answers its queries (default: %(default)s)",
    )
    flags = parser.parse_intermixed_args(arguments)

    pipeline = Pipeline(Options(only_types=True), listener=print_diagnostic)
    is_search = flags.purpose == "search"
    queries = [
        query_of(pipeline, step) if is_search else Query(step.place)
        for step in searching_steps(pipeline, read_sources(flags.paths))
    ]
    status = exit_code(pipeline.report)
    if status != exits.OK:
        return status
    try:
        signature = Unfolded(pipeline.scope, flags.max_size)
        if is_search:
            program = _for_search(signature, queries, flags.level, flags.dialect)
        else:
            program = Translation(signature, flags.level, flags.dialect).listing()
    except Refusal as refusal:
        return refuse(refusal)
    _write(program, flags.output, flags.paths)
    if queries and not is_search:
        subject = "this query is" if len(queries) == 1 else f"this query and {len(queries) - 1:,} more are"
        warn(f"{queries[0].place}: {subject} left out; `--for search` translates queries")
    return exits.OK

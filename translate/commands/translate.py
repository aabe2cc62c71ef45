"""Translate an LF signature to a λProlog program that checks it, answers its queries, or is a library."""

from __future__ import annotations

import argparse
import os

from lf.advice.remedies import Remedy, with_remedies
from lf.api.signature import Signature, loaded
from lf.cli import exits
from lf.cli.loading import command_parser, exit_code, open_signature
from lf.cli.output import Output, add_force_flag
from lf.cli.terminal import print_diagnostic
from lf.loading.diagnostics import Diagnostic
from lf.saving import Kind
from lf.syntax.source import SourceError, read_source
from lf.usage import UsageError
from translate.commands.options import add_translation_options, refuse
from translate.commands.writing import (
    add_output_options,
    is_file_name,
    module_name,
    warn,
    write_single,
    write_teyjus,
)
from translate.encode.definitions import Refusal
from translate.translating import DEFAULT_MODULE, PURPOSES, Translated, to_lprolog

_PROGRAM = Kind("a translation", r"% An LF signature.* translated by lfkit")
# A goal or a term has no mark by which to know an earlier one.
_TERM = Kind("this term", r"(?!)")


def _flags(arguments: list[str]) -> argparse.Namespace:
    parser = command_parser("translate", __doc__)
    add_translation_options(parser)
    add_output_options(parser, "terzo")
    add_force_flag(parser)
    add = parser.add_argument
    add("--for", dest="purpose", choices=PURPOSES, help="check proofs (the default), or search for them")
    add("--library", action="store_true", help="a module to accumulate, with no main and stable names")
    add("--prefix", default="", metavar="TEXT", help="start every name with this")
    add("--rename", action="append", default=[], metavar="OLD=NEW", help="choose a name; may be repeated")
    add("--family", action="append", default=[], metavar="NAME", help="only these and what they need")
    add("--no-proofs", action="store_true", help="search without proof terms; implies --for search")
    add("--goal", metavar="TYPE", help="print the program's goal for this type, and not the program")
    add("--back", metavar="TERM", help="check a λProlog proof of --goal, and print it as LF; - reads it")
    flags = parser.parse_intermixed_args(arguments)
    if flags.back is not None and flags.goal is None:
        parser.error("--back needs --goal, the type that the term is to have")
    if flags.back == "-" and "-" in flags.paths:
        parser.error("standard input cannot hold both the signature and the term")
    return flags


def _renamings(pairs: list[str], signature: Signature) -> dict[str, str]:
    """Either name may have a `=` in it, so the old one is the longest that the signature knows."""
    renamed: dict[str, str] = {}
    for pair in pairs:
        cuts = [at for at in range(1, len(pair) - 1) if pair[at] == "="]
        if not cuts:
            raise UsageError(f"--rename takes OLD=NEW, not `{pair}`")
        cut = max([at for at in cuts if pair[:at] in signature], default=cuts[-1])
        if renamed.setdefault(pair[:cut], pair[cut + 1 :]) != pair[cut + 1 :]:
            raise UsageError(f"--rename gives `{pair[:cut]}` two names")
    return renamed


def _teyjus_stem(output: str | None, first_input: str) -> str | None:
    """The path, less `.sig` and `.mod`, of the files that an output stands for; None if it is one."""
    if output is None or output == "-":
        return None
    if os.path.isdir(output):
        return os.path.join(output, module_name(first_input, DEFAULT_MODULE))
    stem, extension = os.path.splitext(output)
    return stem if extension in ("", ".mod", ".sig") and is_file_name(output) else None


def _write_program(program: Translated, flags: argparse.Namespace, writer: Output) -> None:
    output = flags.output
    stem = _teyjus_stem(output, flags.paths[0]) if flags.dialect == "teyjus" else None
    if stem is not None:
        write_teyjus(stem, program.files, DEFAULT_MODULE, writer)
    else:
        named = flags.paths[0] if output is None or output == "-" else output
        write_single(output, program.text(module_name(named, DEFAULT_MODULE)), writer)
    for warning in program.warnings:
        warn(with_remedies(warning, {Remedy.FOR_SEARCH: "`--for search` translates queries"}))


def _read_back(program: Translated, goal: str, term: str) -> str:
    """The values of the goal's unknowns are comments, so that the whole is a term."""
    proof = program.back(goal, read_source("-").text if term == "-" else term)
    if not proof.loads:
        warn("the kernel accepts this term, but it cannot be written so that it loads after the signature")
    return "".join(f"% {name} = {value}\n" for name, value in proof.values.items()) + proof.text


def main(arguments: list[str]) -> int:
    flags = _flags(arguments)
    signature = open_signature(flags.paths)
    status = exit_code(loaded(signature).pipeline.report)
    if status != exits.OK:
        return status
    writer = Output(_PROGRAM if flags.goal is None else _TERM, loaded(signature).inputs, flags.force)
    try:
        program = to_lprolog(
            signature,
            purpose=flags.purpose,
            level=flags.level,
            dialect=flags.dialect,
            library=flags.library,
            prefix=flags.prefix,
            families=flags.family,
            proofs=not flags.no_proofs,
            rename=_renamings(flags.rename, signature),
            max_size=flags.max_size,
        )
        if flags.goal is None:
            _write_program(program, flags, writer)
        elif flags.back is None:
            writer.write(flags.output, program.goal(flags.goal) + "\n")
        else:
            writer.write(flags.output, _read_back(program, flags.goal, flags.back) + "\n")
    except Refusal as refusal:
        return refuse(refusal)
    except SourceError as error:
        assert error.source is not None
        print_diagnostic(Diagnostic.of(error, "types", error.source))
        return exits.UNDECIDED if error.code == "limit" else exits.REJECTED
    return exits.OK

"""Pack an LF theorem and its lemmas into one proof, for `lfkit accept` or for the paper's checker."""

from __future__ import annotations

import argparse
import re

from lf.cli import exits
from lf.cli.loading import exit_code, load_sources, with_configs
from lf.cli.naming import named_symbol
from lf.cli.output import Output, add_force_flag
from lf.cli.terminal import print_diagnostic
from lf.kernel.terms import LimitExceeded
from lf.loading.diagnostics import Diagnostic, Severity
from lf.loading.options import Options
from lf.loading.pipeline import Pipeline
from lf.receive.policy import Policy
from lf.receive.reader import MARK
from lf.saving import Kind
from lf.syntax.config import Inputs, input_files, read_sources
from lf.syntax.scope import Scope, Symbol
from lf.syntax.source import Source
from lf.usage import UsageError
from translate.commands.bundle import write_bundle
from translate.commands.receiving import add_policy_option
from translate.commands.writing import add_output_options, warn
from translate.confirm.asking import obstacle_for_teyjus
from translate.encode.dialects import TEYJUS
from translate.pack.core_logic import NotPackable
from translate.pack.packing import MAX_SIZE, MODULE, Packer
from translate.pack.pieces import TooManyRegisters
from translate.pack.small_proofs import pack

_KIND = Kind("a packed proof", re.escape(MARK))


def _flags(arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="lfkit pack", description=__doc__, allow_abbrev=False)
    about = "a source file, a .cfg, a folder with a sources.cfg, or - for standard input"
    parser.add_argument("paths", nargs="*", metavar="PATH", help=about)
    add_policy_option(parser, False)
    parser.add_argument("--theorem", metavar="NAME", help="a definition; with --policy, by default the last")
    add_output_options(parser, TEYJUS.name)
    add_force_flag(parser)
    lemmas = parser.add_mutually_exclusive_group()
    lemmas.add_argument("--expand", action="store_true", help="replace each use of a lemma by its proof")
    lemmas.add_argument("--keep-lemmas", action="store_true", help="keep even those that do not pay")
    parser.add_argument(
        "--max-size", type=int, default=MAX_SIZE, metavar="N", help="in nodes (default: %(default)s)"
    )
    flags = parser.parse_intermixed_args(arguments)
    if flags.max_size < 1:
        parser.error("--max-size must be positive")
    if not flags.policy and flags.theorem is None:
        parser.error("without --policy, --theorem is required")
    if flags.policy and flags.dialect != TEYJUS.name:
        parser.error("with --policy the output is data, and has no dialect; the receiver chooses an engine")
    return flags


def main(arguments: list[str]) -> int:
    flags = _flags(arguments)
    policy = with_configs(flags.policy) if flags.policy else []
    paths = policy + (with_configs(flags.paths) if flags.paths or not policy else [])
    sources = read_sources(paths)
    library = load_sources(sources)
    if (status := exit_code(library.report)) != exits.OK:
        return status
    theorem = _theorem(library.scope, flags.theorem)
    try:
        if policy:
            output = Output(_KIND, input_files(paths), flags.force)
            _for_policy(sources[: len(Inputs(policy).files)], library.scope, theorem, flags, output)
        else:
            _for_checker(theorem, flags, input_files(paths))
    except NotPackable as refusal:
        culprit = None if refusal.culprit is None else library.scope.by_constant.get(refusal.culprit)
        where = "" if culprit is None else f"\n`{culprit.name}` is declared at {culprit.place}."
        is_limit = refusal.code == "limit"
        _report("warning" if is_limit else "error", refusal.code, theorem, f"{refusal}{where}")
        return exits.UNDECIDED if is_limit else exits.REJECTED
    except LimitExceeded as limit:
        _report("warning", "limit", theorem, f"{limit}\n--max-size raises the limit.")
        return exits.UNDECIDED
    return exits.OK


def _theorem(scope: Scope, name: str | None) -> Symbol:
    if name is not None:
        return named_symbol(scope, name)
    for symbol in reversed(scope.by_constant.values()):
        if symbol.is_defined:
            return symbol
    raise UsageError("there is no definition to pack")


def _for_policy(
    sources: list[Source], library: Scope, theorem: Symbol, flags: argparse.Namespace, output: Output
) -> None:
    output.check(flags.output)
    policy = Pipeline(Options(only_types=True))
    policy.load_all(sources)
    lemmas = "expanded" if flags.expand else "kept" if flags.keep_lemmas else "paying"
    packed, proof = pack(Policy(policy), library, theorem.constant, lemmas, flags.max_size)
    output.write(flags.output, packed.text.encode("utf-8", "surrogateescape"))
    if obstacle := obstacle_for_teyjus(proof):
        warn(obstacle)


def _for_checker(theorem: Symbol, flags: argparse.Namespace, inputs: list[str]) -> None:
    packed = Packer().pack(theorem.constant, expand=flags.expand, max_size=flags.max_size)
    try:
        bundle = packed.in_pieces() if flags.dialect == TEYJUS.name else packed.bundle()
    except TooManyRegisters as excess:
        warn(str(excess))
        bundle = packed.bundle()
    write_bundle(bundle, flags, MODULE, inputs)


def _report(severity: Severity, code: str, theorem: Symbol, reason: str) -> None:
    place = theorem.place
    message = f"cannot pack `{theorem.name}`: {reason}"
    print_diagnostic(Diagnostic(severity, "types", code, message, place.source, place.start, place.end))

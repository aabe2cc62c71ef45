"""Write a development as linked pages, or its rules and theorems as LaTeX."""

from __future__ import annotations

import os

from lf.advice.remedies import LIMIT_FLAGS, UNSAFE_FLAG
from lf.checking import default_jobs
from lf.cli.flags import add_limit_flags, positive_count
from lf.cli.loading import command_parser, complainer, exit_code
from lf.cli.output import add_force_flag
from lf.cli.terminal import print_summary
from lf.loading.diagnostics import printable
from lf.loading.options import Options
from lf.publish.folder import check_folder
from lf.publish.publication import FORMATS, publish
from lf.syntax.config import input_files, read_sources


def main(arguments: list[str]) -> int:
    parser = command_parser("doc", __doc__)
    parser.add_argument("-o", "--output", metavar="FOLDER", required=True, help="it is made if need be")
    parser.add_argument("--format", choices=FORMATS, default="html", help="default: %(default)s")
    parser.add_argument("--title", metavar="TEXT", help="default: the name of the file or of its folder")
    parser.add_argument("--unsafe", action="store_true", help="allow %%trustme, %%thaw and %%assert")
    parser.add_argument(
        "--narrow-thaw", action="store_true", help="have %%thaw reopen only the families named"
    )
    parser.add_argument(
        "--jobs", type=positive_count, metavar="N", help="use N processes (default: one a core)"
    )
    add_limit_flags(parser)
    add_force_flag(parser)
    flags = parser.parse_intermixed_args(arguments)
    check_folder(flags.output)
    options = Options(False, flags.unsafe, flags.step_limit, flags.time_limit, narrow_thaw=flags.narrow_thaw)
    sources, inputs = read_sources(flags.paths), input_files(flags.paths)
    complain = complainer({**UNSAFE_FLAG, **LIMIT_FLAGS})
    jobs = flags.jobs or default_jobs()
    publication, report = publish(sources, options, flags.format, flags.title, inputs, jobs, complain)
    publication.save(flags.output, force=flags.force)
    print_summary(report)
    first = os.path.join(flags.output, next(iter(publication.files)))
    print(printable(f"wrote {first}, which says: {publication.verdict}"))
    return exit_code(report)

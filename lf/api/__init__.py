"""The public Python API, with a module for each job. Import it from `lf`."""

from lf.api.formatting import Formatted, format_files, format_text
from lf.api.judging import Judgement
from lf.api.loaded import SearchHooks
from lf.api.proving import Completed
from lf.api.querying import Answer
from lf.api.signature import Signature, load, loads
from lf.api.terms import App, Arrow, Constant, Lam, Pi, Place, Term, Unknown, Var
from lf.api.theorems import Theorem
from lf.finding.results import Found, Match
from lf.loading.diagnostics import Diagnostic
from lf.publish.publication import Publication
from lf.receive.limits import Limits
from lf.receive.verdicts import Verdict
from lf.refute.wording import Counterexample
from lf.syntax.source import SourceError, UnreadableFile
from lf.testing.results import Tested
from lf.tracing import Tracing
from lf.usage import UsageError

__all__ = [
    "Answer",
    "App",
    "Arrow",
    "Completed",
    "Constant",
    "Counterexample",
    "Diagnostic",
    "Formatted",
    "Found",
    "Judgement",
    "Lam",
    "Limits",
    "Match",
    "Pi",
    "Place",
    "Publication",
    "SearchHooks",
    "Signature",
    "SourceError",
    "Term",
    "Tested",
    "Theorem",
    "Tracing",
    "Unknown",
    "UnreadableFile",
    "UsageError",
    "Var",
    "Verdict",
    "format_files",
    "format_text",
    "load",
    "loads",
]

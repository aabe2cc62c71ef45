"""lfkit: a proof checker for the LF logical framework. See docs/reference/api.md."""

TYPE_CHECKING = False  # importing `typing`, or the API, would slow every start of the command
if TYPE_CHECKING:
    from lf.api import (
        Answer,
        App,
        Arrow,
        Completed,
        Constant,
        Counterexample,
        Diagnostic,
        Formatted,
        Found,
        Judgement,
        Lam,
        Limits,
        Match,
        Pi,
        Place,
        Publication,
        SearchHooks,
        Signature,
        SourceError,
        Term,
        Tested,
        Theorem,
        Tracing,
        Unknown,
        UnreadableFile,
        UsageError,
        Var,
        Verdict,
        format_files,
        format_text,
        load,
        loads,
    )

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


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'lf' has no attribute {name!r}")
    from lf import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return __all__

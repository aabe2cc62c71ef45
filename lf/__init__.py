"""lfkit: a proof checker for the LF logical framework. See docs/reference/api.md."""

TYPE_CHECKING = False  # importing `typing`, or the API, would slow every start of the command
if TYPE_CHECKING:
    from lf.api import Constant, Judgement, SearchHooks, Signature, load, loads
    from lf.loading.diagnostics import Diagnostic
    from lf.syntax.source import SourceError, UnreadableFile

__all__ = [
    "Constant",
    "Diagnostic",
    "Judgement",
    "SearchHooks",
    "Signature",
    "SourceError",
    "UnreadableFile",
    "load",
    "loads",
]


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'lf' has no attribute {name!r}")
    from lf import api
    from lf.syntax import source

    return getattr(source if name == "UnreadableFile" else api, name)

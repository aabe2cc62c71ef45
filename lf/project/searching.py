"""The directives of logic programming and of constraint domains."""

from __future__ import annotations

from lf.project.loader import Loader
from lf.project.recovery import intended_names
from lf.syntax.scope import Failed
from lf.syntax.statements import Statement


def execute(loader: Loader, statement: Statement) -> None:
    message = f"{statement.keyword} is not supported, and was not checked"
    loader.leave_undecided("search", "unsupported", message, statement.start, statement.end)
    for name in intended_names(loader.source.text, statement.start, statement.end):
        loader.scope.bind(name.text, Failed())

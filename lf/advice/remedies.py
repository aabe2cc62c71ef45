"""Advice that depends on where it is read.

A message names no flag and no command, so it is true wherever it is shown. Each way of using lfkit has a
table of the remedies that it offers, in its own words, and puts them in as it shows the message.
"""

from __future__ import annotations

from collections.abc import Mapping
from enum import Enum
from typing import Final, TypeAlias

from lf.loading.diagnostics import Diagnostic


class Remedy(Enum):
    """The pattern for the place in a message where its words go."""

    UNSAFE = r"(?<=takes something on trust, )which is not allowed here"
    STEP_LIMIT = r"(?m)the search takes more than [\d,]+ steps(?P<end>$)"
    TIME_LIMIT = r"(?m)the search takes more than \S+ s(?P<end>$)"
    TRACE = r"(?s)\A(expected [\w ]+ solutions?, but found |this goal has no solution).*(?P<end>)"
    FILL = r"The prover can look(?= for a term to put here)"
    PROVE = r"the prover(?= shows how far it gets)"
    IMPLICIT = r"It stands for a `_` or an implicit argument(?P<end>)"
    MAX_SIZE = r"with definitions unfolded, .*(?P<end>)"
    FOR_SEARCH = r"a translation for search has them"
    KERNEL_ALONE = r"The kernel alone can check them"


Remedies: TypeAlias = Mapping[Remedy, str]

# Whole commands, which whoever reads a terminal can run.
SHELL: Final[Remedies] = {
    Remedy.TRACE: "\n`lfkit check --trace` shows the search, step by step.",
    Remedy.FILL: "`lfkit prove` looks",
    Remedy.PROVE: "`lfkit prove`",
    Remedy.IMPLICIT: "; `lfkit print --explicit` shows where",
}
UNSAFE_FLAG: Final[Remedies] = {Remedy.UNSAFE: "so it needs --unsafe"}
LIMIT_FLAGS: Final[Remedies] = {
    Remedy.STEP_LIMIT: " (see --step-limit)",
    Remedy.TIME_LIMIT: " (see --time-limit)",
}
CHECKING: Final[Remedies] = {**SHELL, **UNSAFE_FLAG, **LIMIT_FLAGS}
LANGUAGE_SERVER: Final[Remedies] = {
    Remedy.UNSAFE: "so the server must be started as `lfkit lsp --unsafe`",
    Remedy.STEP_LIMIT: " (start the server as `lfkit lsp --step-limit N` to change that)",
    Remedy.TIME_LIMIT: " (start the server as `lfkit lsp --time-limit SECONDS` to change that)",
    Remedy.TRACE: "\nIn a terminal, `lfkit check --trace` shows the search, step by step.",
    Remedy.FILL: 'The action "Fill this hole" looks',
    Remedy.PROVE: 'the action "Prove this theorem"',
    Remedy.IMPLICIT: "; hover over the clause's names to see where",
}
TWELF_SERVER: Final[Remedies] = {
    Remedy.UNSAFE: "so it needs `set unsafe true`",
    Remedy.STEP_LIMIT: " (see `set stepLimit N`)",
    Remedy.TIME_LIMIT: " (see `set timeLimit SECONDS`)",
    Remedy.TRACE: "\nAfter `set trace true`, this message shows the search, step by step.",
    Remedy.FILL: "In a terminal, `lfkit prove` looks",
    Remedy.PROVE: "`lfkit prove` in a terminal",
    Remedy.IMPLICIT: "; in a terminal, `lfkit print --explicit` shows where",
}
PYTHON: Final[Remedies] = {
    Remedy.UNSAFE: "so it needs `unsafe=True`",
    Remedy.STEP_LIMIT: " (see `step_limit`)",
    Remedy.TIME_LIMIT: " (see `time_limit`)",
    Remedy.TRACE: "\nWith `hooks=lf.SearchHooks(tracing=lf.Tracing())`, this message shows the search.",
    Remedy.FILL: "`Signature.prove` looks",
    Remedy.PROVE: "`Signature.prove`",
    Remedy.IMPLICIT: "; the clause's `Constant.classifier` shows where",
}


def without(remedies: Remedies, *taken: Remedy) -> Remedies:
    return {remedy: words for remedy, words in remedies.items() if remedy not in taken}


def with_remedies(message: str, remedies: Remedies) -> str:
    import re

    for remedy, words in remedies.items():
        if found := re.search(remedy.value, message):
            start, end = found.span("end" if "end" in found.re.groupindex else 0)
            message = message[:start] + words + message[end:]
    return message


def advised(diagnostic: Diagnostic, remedies: Remedies) -> Diagnostic:
    """A copy, as the cache may keep the original for another reader."""
    each, message = diagnostic, with_remedies(diagnostic.message, remedies)
    if message == diagnostic.message:
        return diagnostic
    copy = Diagnostic(each.severity, each.phase, each.code, message, each.source, each.start, each.end)
    copy.details = diagnostic.details
    return copy

"""Runs the lfkit command itself, so that the page gives its verdicts in its words."""

import io
import re
from contextlib import redirect_stderr, redirect_stdout

from bridge.text import FILE, reworded
from lf.cli.main import run

# What the command prints of one thing: a line, and the indented lines under it.
_PARAGRAPH = re.compile(r"^\S.*(?:\n .*)*", re.MULTILINE)
_VERDICT = re.compile(r"(proved|complete|false|no proof found)[^\n]*?: (\S+)")


def prove() -> dict[str, object]:
    """The verdicts, the diff, and the text afterwards."""
    diff, said = _printed(["prove", "--write"])
    changes = diff.split("\n", 2)[-1]  # less the file's names
    return {"verdicts": _verdicts(said), "diff": changes, "text": FILE.read_text(encoding="utf-8")}


def _printed(arguments: list[str]) -> tuple[str, str]:
    output, stderr = io.BytesIO(), io.StringIO()
    stdout = io.TextIOWrapper(output, encoding="utf-8", write_through=True)  # a diff is written as bytes
    with redirect_stdout(stdout), redirect_stderr(stderr):
        run([*arguments, str(FILE)])
    return output.getvalue().decode(), stderr.getvalue()


def _verdicts(printed: str) -> list[dict[str, str]]:
    """Diagnostics are left out: the check that follows lists them, in their new places."""
    verdicts: list[dict[str, str]] = []
    for paragraph in _PARAGRAPH.findall(printed):
        if not paragraph.startswith(f"{FILE}:"):
            found = _VERDICT.match(paragraph)
            kind, name = found.groups() if found else ("", "")
            verdicts.append({"kind": kind, "name": name, "message": reworded(paragraph)})
    return verdicts

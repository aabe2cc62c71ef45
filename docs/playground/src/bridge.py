"""Runs the lfkit command on the page's text, within Pyodide."""

import io
import json
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

from lf.cli.main import run

FILE = Path("playground.elf")


def run_on(text: str, arguments: list[str]) -> str:
    """As JSON: the exit code, what was printed, and the text afterwards."""
    FILE.write_text(text, encoding="utf-8")
    stdout, stderr = io.StringIO(), io.StringIO()
    with redirect_stdout(stdout), redirect_stderr(stderr):
        code = run([*arguments, str(FILE)])
    after = FILE.read_text(encoding="utf-8")
    return json.dumps({"code": code, "stdout": stdout.getvalue(), "stderr": stderr.getvalue(), "text": after})

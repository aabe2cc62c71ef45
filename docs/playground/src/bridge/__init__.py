"""What the worker calls within Pyodide. Everything crosses to JavaScript as JSON."""

import json
from collections.abc import Callable

from bridge.checking import check
from bridge.commands import prove
from bridge.text import FILE


def run(action: str, text: str, send: Callable[[str], None]) -> str:
    """The outcome of an action on the page's text. A check also sends each finding at once."""
    FILE.write_text(text, encoding="utf-8")
    if action == "check":
        return json.dumps(check(lambda event: send(json.dumps(event))))
    return json.dumps({"prove": prove}[action]())

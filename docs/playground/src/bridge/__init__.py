"""What the worker calls within Pyodide. Everything crosses to JavaScript as JSON."""

import json
from collections.abc import Callable

from bridge.checking import check
from bridge.commands import prove, test
from bridge.text import FILE

_ACTIONS = {"check": check, "prove": prove, "test": test}


def run(action: str, text: str, send: Callable[[str], None]) -> str:
    """The outcome of an action on the page's text. Before that it sends each finding."""
    FILE.write_text(text, encoding="utf-8")
    return json.dumps(_ACTIONS[action](lambda finding: send(json.dumps(finding))))

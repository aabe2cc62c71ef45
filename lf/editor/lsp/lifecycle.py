"""What LSP 3.17 prescribes for a message that comes before `initialize` or after `shutdown`.

pygls would fail on the first kind, and never answer the second.
"""

from __future__ import annotations

from enum import Enum, auto
from typing import Any

from lsprotocol import types as lsp

from lf.editor.lsp.messages import AnsweringProtocol


class _Stage(Enum):
    WAITING = auto()
    SERVING = auto()
    SHUT_DOWN = auto()


class OrderlyProtocol(AnsweringProtocol):
    _stage = _Stage.WAITING

    def handle_call(self, method: str, identity: int | str | None, fields: dict[str, Any]) -> bool:
        refusal = None if method == lsp.EXIT else self._refusal(method)
        if refusal is not None:
            if identity is not None:  # a notification is dropped
                self.refuse(identity, *refusal)
            return False
        is_handled = super().handle_call(method, identity, fields)
        if is_handled and method in (lsp.INITIALIZE, lsp.SHUTDOWN):
            self._stage = _Stage.SERVING if method == lsp.INITIALIZE else _Stage.SHUT_DOWN
        return is_handled

    def _refusal(self, method: str) -> tuple[lsp.ErrorCodes, str] | None:
        if self._stage is _Stage.SHUT_DOWN:
            return lsp.ErrorCodes.InvalidRequest, "the server has been shut down"
        if self._stage is _Stage.WAITING and method != lsp.INITIALIZE:
            return lsp.ErrorCodes.ServerNotInitialized, "`initialize` must come first"
        if self._stage is _Stage.SERVING and method == lsp.INITIALIZE:
            return lsp.ErrorCodes.InvalidRequest, "`initialize` may be sent only once"
        return None

"""What LSP 3.17 prescribes for a message that comes before `initialize` or after `shutdown`.

pygls would fail on the first kind, and never answer the second.
"""

from __future__ import annotations

from enum import Enum, auto
from typing import Any

from lsprotocol import types as lsp
from pygls.protocol import LanguageServerProtocol


class _Stage(Enum):
    WAITING = auto()
    SERVING = auto()
    SHUT_DOWN = auto()


class OrderlyProtocol(LanguageServerProtocol):
    _stage = _Stage.WAITING

    def handle_message(self, message: Any) -> None:
        method = getattr(message, "method", None)
        refusal = None if method in (None, lsp.EXIT) else self._refusal(method)
        if refusal is None:
            if method in (lsp.INITIALIZE, lsp.SHUTDOWN):
                self._stage = _Stage.SERVING if method == lsp.INITIALIZE else _Stage.SHUT_DOWN
            super().handle_message(message)
        elif hasattr(message, "id"):  # a notification is dropped
            self._send_response(message.id, None, refusal)

    def _refusal(self, method: str | None) -> lsp.ResponseError | None:
        if self._stage is _Stage.SHUT_DOWN:
            return lsp.ResponseError(lsp.ErrorCodes.InvalidRequest, "the server has been shut down")
        if self._stage is _Stage.WAITING and method != lsp.INITIALIZE:
            return lsp.ResponseError(lsp.ErrorCodes.ServerNotInitialized, "`initialize` must come first")
        if self._stage is _Stage.SERVING and method == lsp.INITIALIZE:
            return lsp.ResponseError(lsp.ErrorCodes.InvalidRequest, "`initialize` may be sent only once")
        return None

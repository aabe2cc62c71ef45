"""What JSON-RPC prescribes for a message that is not well formed. pygls would leave it unanswered."""

from __future__ import annotations

from enum import Enum, EnumType
from json import JSONDecodeError
from typing import Any

from cattrs import Converter
from lsprotocol import types as lsp
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol, default_converter


def converter() -> Converter:
    """A later version of the protocol may add to any enumeration, and such a value is to be ignored."""
    result: Converter = default_converter()  # type: ignore[no-untyped-call]
    for kind in vars(lsp).values():
        if isinstance(kind, EnumType):
            result.register_structure_hook(kind, _member)
    result.register_structure_hook(str, _text)
    return result


def _member(value: object, kind: type[Enum]) -> object:
    return next((each for each in kind if each.value == value), value)


def _text(value: object, _: type[str]) -> str:
    """By default, `null` would become the text `None`."""
    if value is None or isinstance(value, (list, dict)):
        raise TypeError("a string is needed")
    return str(value)


class AnsweringProtocol(LanguageServerProtocol):
    def structure_message(self, data: dict[str, Any]) -> Any:
        """pygls calls this on each object as it parses, when a fault could no longer be answered."""
        return data

    def handle_message(self, message: Any) -> None:
        fields = message if isinstance(message, dict) else {}
        identity, method = fields.get("id"), fields.get("method")
        if type(identity) not in (int, str):
            identity = None
        is_call = isinstance(method, str) and (identity is not None or "id" not in fields)
        if method is None and "id" in fields and ("result" in fields or "error" in fields):
            self._handle_reply(identity, fields)
        elif not is_call or fields.get("jsonrpc") != self.VERSION:
            self.refuse(identity, lsp.ErrorCodes.InvalidRequest, "this is no request of JSON-RPC 2.0")
        else:
            self.handle_call(fields["method"], identity, fields)

    def handle_call(self, method: str, identity: int | str | None, fields: dict[str, Any]) -> bool:
        """True if it was well formed. A notification has no identity."""
        try:
            message = super().structure_message(fields)
        except JsonRpcException:
            complaint = f"the parameters of {method} are malformed"
            if identity is None:
                self.notify(lsp.WINDOW_LOG_MESSAGE, lsp.LogMessageParams(lsp.MessageType.Error, complaint))
            else:
                self.refuse(identity, lsp.ErrorCodes.InvalidParams, complaint)
            return False
        super().handle_message(message)
        return True

    def refuse(self, identity: int | str | None, code: lsp.ErrorCodes, reason: str) -> None:
        self._send_data({"jsonrpc": self.VERSION, "id": identity, "error": {"code": code, "message": reason}})

    def _handle_reply(self, identity: int | str | None, fields: dict[str, Any]) -> None:
        """Whatever waits for it must hear, even if it cannot be read."""
        if identity is None:
            return
        try:
            message = super().structure_message({**fields, "jsonrpc": self.VERSION})
        except JsonRpcException:
            error = lsp.ResponseError(lsp.ErrorCodes.InvalidRequest, "the reply is malformed")
            self._handle_response(identity, None, error)
        else:
            super().handle_message(message)


class AnsweringServer(LanguageServer):
    def report_server_error(self, error: Exception, source: Any) -> None:
        is_unreadable = isinstance(error, (JSONDecodeError, UnicodeDecodeError))
        if is_unreadable and isinstance(self.protocol, AnsweringProtocol):
            self.protocol.refuse(None, lsp.ErrorCodes.ParseError, f"this is not JSON: {error}")
        else:
            super().report_server_error(error, source)

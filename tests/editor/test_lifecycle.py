"""Messages before `initialize` and after `shutdown`, as raw bytes: a library's client would not send them."""

import json
import subprocess

import pytest

pytest.importorskip("pygls")

SYMBOLS = ("workspace/symbol", {"query": ""})
OPENED = {"textDocument": {"uri": "untitled:a", "languageId": "twelf", "version": 1, "text": "a : b."}}


def test_the_errors_that_the_protocol_prescribes(lfkit_command):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([*lfkit_command, "lsp"], **pipes) as server:

        def notify(method, params=None, **identity):
            body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **identity}).encode()
            server.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
            server.stdin.flush()

        def error_of(method, params=None):
            notify(method, params, id=method)
            length = int(server.stdout.readline().split()[1])
            while server.stdout.readline().strip():
                pass
            reply = json.loads(server.stdout.read(length))
            assert reply["id"] == method
            return reply.get("error", {}).get("code")

        notify("textDocument/didOpen", OPENED)
        assert error_of(*SYMBOLS) == error_of("shutdown") == -32002
        assert error_of("initialize", {"capabilities": {}}) is None
        assert error_of("initialize", {"capabilities": {}}) == -32600
        assert error_of(*SYMBOLS) is None
        assert error_of("shutdown") is None
        notify("textDocument/didOpen", OPENED)
        assert error_of(*SYMBOLS) == error_of("shutdown") == -32600
        notify("exit")
        assert server.communicate(timeout=120) == (b"", b"")
    assert server.returncode == 0

"""The protocol as raw bytes: what a library's client would not send, and clients that can do little."""

import contextlib
import json
import os
import queue
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

pytest.importorskip("pygls")

URI = "untitled:a"
SYMBOLS = ("workspace/symbol", {"query": ""})
ITEM = {"uri": URI, "languageId": "twelf", "version": 1}
MISSING = "t : type.  a : t.  p : t -> type.  %mode p +X.  %worlds () (p _).\n%total {} (p _).\n"
LITERALS = {"codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}}}}


def position(line, character):
    return {"line": line, "character": character}


class Wire:
    """`unasked` has what the server has sent besides the messages that were waited for."""

    def __init__(self, command):
        self.process = subprocess.Popen(
            command, **dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        )
        self.unasked = []
        self._messages = queue.SimpleQueue()
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def _read(self):
        while header := self.process.stdout.readline():
            while self.process.stdout.readline().strip():
                pass
            self._messages.put(json.loads(self.process.stdout.read(int(header.split()[1]))))

    def send(self, *bodies):
        for body in bodies:
            data = body if isinstance(body, bytes) else json.dumps({"jsonrpc": "2.0", **body}).encode()
            self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(data), data))
        self.process.stdin.flush()

    def until(self, method=None):
        """The next message with that method, or the next reply."""
        while (message := self._messages.get(timeout=60)).get("method") != method:
            self.unasked.append(message)
        return message

    def notify(self, method, params=None):
        self.send({"method": method, "params": params})

    def ask(self, method, params=None):
        self.send({"id": method, "method": method, "params": params})
        reply = self.until()
        assert reply["id"] == method
        return reply

    def error_of(self, method, params=None):
        return self.ask(method, params).get("error", {}).get("code")

    def start(self, **capabilities):
        reply = self.ask("initialize", {"capabilities": capabilities})
        self.notify("initialized", {})
        return reply["result"]["capabilities"]

    def diagnostics(self):
        return self.until("textDocument/publishDiagnostics")["params"]["diagnostics"]

    def open(self, text):
        self.notify("textDocument/didOpen", {"textDocument": {**ITEM, "text": text}})
        return self.diagnostics()

    def change(self, version, **change):
        params = {"textDocument": {"uri": URI, "version": version}, "contentChanges": [change]}
        return {"method": "textDocument/didChange", "params": params}

    def actions(self):
        span = {"start": position(1, 1), "end": position(1, 1)}
        params = {"textDocument": {"uri": URI}, "range": span, "context": {"diagnostics": []}}
        return self.ask("textDocument/codeAction", params)["result"]

    def close(self):
        self.process.kill()
        self.process.wait()
        self._reader.join(10)
        for stream in (self.process.stdin, self.process.stderr):
            stream.close()


@pytest.fixture
def wire(lfkit_command):
    with contextlib.closing(Wire([*lfkit_command, "lsp"])) as server:
        yield server


def test_messages_before_initialize_and_after_shutdown(wire):
    opened = {"textDocument": {**ITEM, "text": "a : b."}}
    wire.notify("textDocument/didOpen", opened)
    assert wire.error_of(*SYMBOLS) == wire.error_of("shutdown") == -32002
    assert wire.error_of("initialize", {"capabilities": {}}) is None
    assert wire.error_of("initialize", {"capabilities": {}}) == -32600
    assert wire.error_of(*SYMBOLS) is None
    assert wire.error_of("shutdown") is None
    wire.notify("textDocument/didOpen", opened)
    assert wire.error_of(*SYMBOLS) == wire.error_of("shutdown") == -32600
    wire.notify("exit")
    assert (wire.process.wait(120), wire.process.stderr.read(), wire.unasked) == (0, b"", [])


def test_unknown_values_are_ignored(wire):
    numbers, words = {"valueSet": [1, 99]}, ["novel", "plaintext"]
    capabilities = wire.start(
        general={"positionEncodings": ["utf-7", "utf-16"]},
        workspace={
            "symbol": {"symbolKind": numbers, "tagSupport": numbers},
            "workspaceEdit": {"resourceOperations": words, "failureHandling": "novel"},
        },
        textDocument={
            "completion": {
                "completionItemKind": numbers,
                "completionItem": {"insertTextModeSupport": numbers},
            },
            "documentSymbol": {"symbolKind": numbers},
            "hover": {"contentFormat": words},
            "publishDiagnostics": {"tagSupport": numbers},
        },
    )
    assert capabilities["positionEncoding"] == "utf-16" and wire.open("a : type.") == []
    place = {"textDocument": {"uri": URI}, "position": position(0, 0)}
    assert wire.ask("textDocument/hover", place)["result"]["contents"]["kind"] == "plaintext"
    assert wire.error_of("textDocument/completion", {**place, "context": {"triggerKind": 9}}) is None


def test_every_malformed_message_is_answered_and_the_server_goes_on(wire):
    assert wire.error_of("initialize", {"capabilities": 5}) == -32602
    wire.start()
    place = {"textDocument": {"uri": URI}, "position": position(0, 0)}
    for params in (None, {}, [], 7, {**place, "position": "here"}, {**place, "position": position(-1, 0)}):
        assert wire.error_of("textDocument/hover", params) == -32602, params
    assert wire.error_of("textDocument/rename", {**place, "newName": None}) == -32602
    assert wire.error_of("no/such", {}) == -32601
    for body, identity, code in [
        (b"{not json", None, -32700),
        (b'"\xff"', None, -32700),
        (b"[]", None, -32600),
        (b'{"id": 1, "method": "shutdown"}', 1, -32600),
        ({"id": 2, "method": 3}, 2, -32600),
        ({"id": [], "method": "shutdown"}, None, -32600),
    ]:
        wire.send(body)
        reply = wire.until()
        assert (reply["id"], reply["error"]["code"]) == (identity, code), body
    assert wire.error_of("workspace/symbol", {"query": "", "extra": {"jsonrpc": 1, "id": 1}}) is None


def test_a_notification_that_makes_no_sense_is_only_logged(wire):
    wire.start()
    wire.send(wire.change(2, text="a : b."))
    wire.notify("textDocument/didOpen", {"textDocument": 1})
    wire.notify("textDocument/didClose", {"textDocument": {"uri": URI}})
    assert wire.error_of(*SYMBOLS) is None
    assert [each["method"] for each in wire.unasked] == ["window/logMessage"] * 2


@pytest.mark.parametrize("encoding", ["utf-16", "utf-8"])
def test_the_marks_that_reading_a_file_drops_are_no_errors(wire, encoding):
    wire.start(general={"positionEncodings": [encoding]})
    assert wire.open("a : type.\n\x1a") == []
    wire.send(wire.change(2, text="\ufeffa : type.\n\ufeffb : a.\x1a"))
    assert wire.diagnostics() == []
    at = position(1, (3 if encoding == "utf-8" else 1) + 4)
    wire.send(wire.change(3, text="n", range={"start": at, "end": at}))
    [error] = wire.diagnostics()
    assert error["range"]["start"] == at and "`na`" in error["message"]


def test_a_rename_that_an_edit_overtakes_is_refused_or_names_its_version(wire):
    wire.start(workspace={"workspaceEdit": {"documentChanges": True}})
    text = "a : type.  b : a -> a -> a.\n" + "".join(f"c{n} : type.\n" for n in range(5000))
    wire.open(text)
    params = {"textDocument": {"uri": URI}, "position": position(0, 0), "newName": "new"}
    wire.send({"id": 1, "method": "textDocument/rename", "params": params}, wire.change(2, text="\n" + text))
    reply = wire.until()
    if "error" in reply:
        assert reply["error"]["code"] == -32801
    else:
        assert reply["result"]["documentChanges"][0]["textDocument"]["version"] == 1
    [edit] = wire.ask("textDocument/rename", {**params, "position": position(1, 0)})["result"][
        "documentChanges"
    ]
    assert (edit["textDocument"]["version"], len(edit["edits"])) == (2, 4)


def test_a_client_that_can_take_no_edit_is_offered_none(wire):
    assert wire.start()["codeActionProvider"] is True
    wire.open(MISSING)
    assert wire.actions() == []


def test_a_client_that_takes_only_literals_gets_only_edits_that_are_ready(wire):
    wire.start(textDocument=LITERALS)
    wire.open(MISSING)
    [action] = wire.actions()
    assert list(action["edit"]["changes"]) == [URI] and "command" not in action


def test_a_client_without_literals_gets_commands_and_hears_if_it_did_not_apply_one(wire):
    wire.start(workspace={"applyEdit": True})
    wire.open(MISSING)
    commands = wire.actions()
    assert len(commands) > 1 and all(isinstance(each["command"], str) for each in commands)
    for command in commands[:2]:
        wire.send({"id": 1, "method": "workspace/executeCommand", "params": command})
        request = wire.until("workspace/applyEdit")
        assert "- : p " in request["params"]["edit"]["changes"][URI][0]["newText"]
        wire.send({"id": request["id"], "result": {"applied": False, "failureReason": "it is read-only"}})
        assert "it is read-only" in wire.until("window/showMessage")["params"]["message"]
        assert wire.until()["result"] is None
    wire.send(wire.change(2, text="\n" + MISSING))
    assert wire.ask("workspace/executeCommand", commands[0])["result"] is None


def test_files_may_have_any_name_in_any_locale(lfkit_command, tmp_path, monkeypatch):
    for name, value in {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}.items():
        monkeypatch.setenv(name, value)
    first, second = tmp_path.resolve() / "ℕ.elf", tmp_path.resolve() / "zéro.elf"
    first.write_text("nat : type.")
    second.touch()
    (tmp_path / "sources.cfg").write_text("ℕ.elf\nzéro.elf\n", encoding="utf-8")
    with contextlib.closing(Wire([*lfkit_command, "lsp"])) as wire:
        wire.start()
        item = {**ITEM, "uri": second.as_uri(), "text": "z : nat."}
        wire.notify("textDocument/didOpen", {"textDocument": item})
        found = wire.ask("textDocument/definition", {"textDocument": item, "position": position(0, 5)})
    assert found["result"]["uri"] == first.as_uri()


def busy_descendants(pid):
    """Those that have had a second of the processor."""
    with contextlib.suppress(OSError):
        for task in Path(f"/proc/{pid}/task").iterdir():
            for child in map(int, (task / "children").read_text().split()):
                if int(status(child)[11]) > os.sysconf("SC_CLK_TCK"):
                    yield child
                yield from busy_descendants(child)


def status(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    except OSError:
        return ["Z", *"0" * 11]


def soon(condition, seconds):
    deadline = time.monotonic() + seconds
    while not (result := condition()) and time.monotonic() < deadline:
        time.sleep(0.05)
    return result


@pytest.mark.skipif(sys.platform != "linux", reason="finds the workers through /proc")
def test_a_killed_server_leaves_no_busy_worker(wire):
    wire.start()
    slow = "".join(f"c{n} : v ({'l [x] p _ (' * 600}z{')' * 600}).\n" for n in range(600))  # all silent
    text = "i : type.  z : i.  p : i -> i -> i.  l : (i -> i) -> i.  v : i -> type.\n" + slow
    wire.notify("textDocument/didOpen", {"textDocument": {**ITEM, "text": text}})
    worker = soon(lambda: list(busy_descendants(wire.process.pid)), 60)[-1]
    wire.process.kill()
    has_ended = soon(lambda: status(worker)[0] == "Z", 10)
    if not has_ended:
        os.kill(worker, signal.SIGKILL)
    assert has_ended

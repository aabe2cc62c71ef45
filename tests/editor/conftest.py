"""A language server driven over standard input and output by pytest-lsp's client."""

import asyncio
import os
import shlex
import sys
from pathlib import Path

import pytest
import pytest_asyncio

NAT = """\
nat : type.  %name nat N.
z : nat.
s : nat -> nat.
"""
PLUS = """\
plus : nat -> nat -> nat -> type.
%mode plus +M +N -P.
plus/z : plus z N N.
plus/s : plus (s M) N (s P) <- plus M N P.
%worlds () (plus _ _ _).
%total M (plus M _ _).
"""
USES = """\
two : plus (s z) (s z) _ = plus/s plus/z.
"""


@pytest.fixture
def folder(tmp_path):
    """A sound development of three files."""
    for name, text in {"nat.elf": NAT, "plus.elf": PLUS, "uses.thm": USES}.items():
        (tmp_path / name).write_text(text)
    (tmp_path / "sources.cfg").write_text("% arithmetic\nnat.elf\nplus.elf\nuses.thm\n")
    return tmp_path.resolve()


@pytest.fixture
def programs(tmp_path_factory, lfkit_command):
    """A folder with `lfkit` and `lfkit-server`, which run the build under test."""
    folder = tmp_path_factory.mktemp("bin")
    server = [sys.executable, "-P", "-c", "from lf.cli.server import program; program()"]
    for name, command in {"lfkit": lfkit_command, "lfkit-server": server}.items():
        (folder / name).write_text(f'#!/bin/sh\nexec {shlex.join(command)} "$@"\n')
        (folder / name).chmod(0o755)
    return folder


class Editor:
    """What a user does. A place is given as text with a `|` in it, and columns are in `encoding`."""

    def __init__(self, client, encoding):
        from lsprotocol import types

        self.client = client
        self.types = types
        self.encoding = encoding
        self.texts = {}
        self.versions = {}
        self.published = []

    def open(self, path, text=None):
        uri = self.uri(path)
        self.texts[uri] = Path(path).read_bytes().decode() if text is None else text
        self.versions[uri] = self.versions.get(uri, 0) + 1
        item = self.types.TextDocumentItem(uri, "twelf", self.versions[uri], self.texts[uri])
        self.client.text_document_did_open(self.types.DidOpenTextDocumentParams(item))

    def close(self, path):
        del self.texts[self.uri(path)]
        self.client.text_document_did_close(self.types.DidCloseTextDocumentParams(self.identifier(path)))

    def replace(self, path, old, new):
        start = self.texts[self.uri(path)].index(old)
        self.splice(path, start, start + len(old), new)

    def splice(self, path, start, end, new):
        uri, types = self.uri(path), self.types
        text = self.texts[uri]
        span = types.Range(self.position(text, start), self.position(text, end))
        self.texts[uri] = text[:start] + new + text[end:]
        self.versions[uri] += 1
        self.client.text_document_did_change(
            types.DidChangeTextDocumentParams(
                types.VersionedTextDocumentIdentifier(self.versions[uri], uri),
                [types.TextDocumentContentChangePartial(span, new)],
            )
        )

    def edits(self, edit):
        """By URI. Each must be for the version that is open."""
        for each in edit.document_changes:
            uri = each.text_document.uri
            assert each.text_document.version == (self.versions[uri] if uri in self.texts else None)
        return {each.text_document.uri: each.edits for each in edit.document_changes}

    def apply(self, action):
        for uri, (edit,) in self.edits(action.edit).items():
            text = self.texts[uri]
            self.splice(
                uri, self.offset(text, edit.range.start), self.offset(text, edit.range.end), edit.new_text
            )

    async def diagnostics(self, path, codes=None):
        """Those of the current version; with `codes`, once they have just these."""
        uri = self.uri(path)
        latest = None
        for _ in range(6000):
            latest = next((each for each in reversed(self.published) if each.uri == uri), None)
            if latest is not None and (uri not in self.texts or latest.version == self.versions[uri]):
                if codes is None or [each.code for each in latest.diagnostics] == codes:
                    return list(latest.diagnostics)
            await asyncio.sleep(0.01)
        raise AssertionError(f"waited in vain for {codes}; the last were {latest}")

    def at(self, path, marked):
        text = self.texts[self.uri(path)]
        offset = text.index(marked.replace("|", "")) + marked.index("|")
        return {"text_document": self.identifier(path), "position": self.position(text, offset)}

    def covered(self, path, span):
        uri = self.uri(path)
        text = self.texts.get(uri) or Path(uri.removeprefix("file://")).read_text()
        return text[self.offset(text, span.start) : self.offset(text, span.end)]

    def position(self, text, offset):
        lines = text[:offset].split("\n")
        unit = 2 if self.encoding == "utf-16-le" else 1
        return self.types.Position(len(lines) - 1, len(lines[-1].encode(self.encoding)) // unit)

    def offset(self, text, position):
        lines = text.split("\n")
        unit = 2 if self.encoding == "utf-16-le" else 1
        before = lines[position.line].encode(self.encoding)[: position.character * unit].decode(self.encoding)
        return sum(len(line) + 1 for line in lines[: position.line]) + len(before)

    def identifier(self, path):
        return self.types.TextDocumentIdentifier(self.uri(path))

    def uri(self, path):
        return path if isinstance(path, str) else path.as_uri()


@pytest.fixture(scope="session")
def start_editor(lfkit_command):
    pytest_lsp = pytest.importorskip("pytest_lsp")
    from lsprotocol import types
    from pygls.protocol import default_converter
    from pytest_lsp.client import DEFAULT_CLIENT_FEATURES, register_lsp_features

    async def start(name, *flags):
        capabilities = pytest_lsp.client_capabilities(name)
        client = pytest_lsp.LanguageClient(converter_factory=default_converter)
        editor = Editor(client, "utf-16-le")
        features = {
            **DEFAULT_CLIENT_FEATURES,
            types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS: lambda params: editor.published.append(params),
            types.CLIENT_REGISTER_CAPABILITY: lambda params: None,
        }
        register_lsp_features(client, features)
        await client.start_io(*lfkit_command, "lsp", *flags, env=dict(os.environ))
        editor.server = (await client.initialize_session(types.InitializeParams(capabilities))).capabilities
        if editor.server.position_encoding == "utf-8":
            editor.encoding = "utf-8"
        return editor

    return start


@pytest_asyncio.fixture(scope="session", loop_scope="session")
async def _shared_editor(start_editor):
    editor = await start_editor("visual-studio-code", "--stdio")
    yield editor
    await editor.client.shutdown_session()
    await editor.client.stop()


@pytest_asyncio.fixture(loop_scope="session")
async def editor(_shared_editor):
    yield _shared_editor
    for uri in list(_shared_editor.texts):
        _shared_editor.close(uri)
    assert not _shared_editor.client.messages

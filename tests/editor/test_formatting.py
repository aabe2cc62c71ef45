"""Formatting, through the protocol."""

import pytest

types = pytest.importorskip("lsprotocol.types")
pytestmark = pytest.mark.asyncio(loop_scope="session")

OPTIONS = types.FormattingOptions(8, False)


def applied(editor, text, edits):
    for edit in reversed(edits):
        start, end = editor.offset(text, edit.range.start), editor.offset(text, edit.range.end)
        assert not (text[start:end] + edit.new_text).strip()
        text = text[:start] + edit.new_text + text[end:]
    return text


@pytest.mark.parametrize(("mark", "ending"), [("", "\n"), ("\ufeff", "\r\n")])
async def test_the_edits_change_only_white_space(editor, tmp_path, mark, ending):
    path, text = tmp_path / "a.elf", mark + "𝔸:type.\nc : 𝔸 <- 𝔸 .\nd  : (.\ne:𝔸.".replace("\n", ending)
    editor.open(path, text)
    params = types.DocumentFormattingParams(editor.identifier(path), OPTIONS)
    edits = await editor.client.text_document_formatting_async(params)
    tidy = "𝔸 : type.\nc : 𝔸\n  <- 𝔸.\nd  : (.\ne : 𝔸.\n"
    assert applied(editor, text, edits) == mark + tidy.replace("\n", ending)


async def test_a_selection_alone(editor, tmp_path):
    path, text = tmp_path / "a.elf", "a:type.\nb:a.\nc:a.\n"
    editor.open(path, text)
    line = types.Range(types.Position(1, 0), types.Position(1, 4))
    params = types.DocumentRangeFormattingParams(editor.identifier(path), line, OPTIONS)
    edits = await editor.client.text_document_range_formatting_async(params)
    assert applied(editor, text, edits) == "a:type.\nb : a.\nc:a.\n"

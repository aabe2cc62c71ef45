"""Renaming, and the files that lie beyond the open text: on disk, behind links and in other revisions."""

import pytest
import pytest_asyncio

types = pytest.importorskip("lsprotocol.types")
exceptions = pytest.importorskip("pygls.exceptions")
pytestmark = pytest.mark.asyncio(loop_scope="session")


@pytest_asyncio.fixture(loop_scope="session")
async def workspace(editor, folder):
    """The folder, as one of the workspace's."""

    def change(added, removed):
        event = types.WorkspaceFoldersChangeEvent(added, removed)
        editor.client.workspace_did_change_workspace_folders(types.DidChangeWorkspaceFoldersParams(event))

    folders = [types.WorkspaceFolder(folder.as_uri(), "project")]
    change(folders, [])
    yield folder
    change([], folders)


async def renamed(editor, path, marked, name):
    """The new text of each file that changes."""
    params = types.RenameParams(new_name=name, **editor.at(path, marked))
    texts = {}
    for uri, edits in editor.edits(await editor.client.text_document_rename_async(params)).items():
        file = path.with_name(uri.rpartition("/")[2])
        text = editor.texts.get(uri) or file.read_text()
        for edit in sorted(edits, key=lambda each: each.range.start, reverse=True):
            start, end = editor.offset(text, edit.range.start), editor.offset(text, edit.range.end)
            text = text[:start] + edit.new_text + text[end:]
        texts[file.name] = text
    return texts


async def hover(editor, path, marked):
    found = await editor.client.text_document_hover_async(types.HoverParams(**editor.at(path, marked)))
    return found and found.contents.value


async def test_a_constant_is_renamed_in_every_configuration(editor, workspace, lfkit):
    (workspace / "extra.elf").write_text("% s\none = s z.  %abbrev id = [s:nat] s.\ns : type.  t : s.\n")
    (workspace / "extra.cfg").write_text("nat.elf\nextra.elf\n")
    editor.open(workspace / "plus.elf")
    texts = await renamed(editor, workspace / "plus.elf", "(|s M)", "succ")
    assert texts["extra.elf"] == "% s\none = succ z.  %abbrev id = [s:nat] s.\ns : type.  t : s.\n"
    assert texts["uses.thm"] == "two : plus (succ z) (succ z) _ = plus/s plus/z.\n"
    for name, text in texts.items():
        (workspace / name).write_text(text)
    assert [lfkit("check", workspace / name).returncode for name in ("sources.cfg", "extra.cfg")] == [0, 0]


async def test_a_family_is_renamed_in_its_directives_and_a_variable_in_its_statement(editor, folder):
    path = folder / "plus.elf"
    editor.open(path)
    params = types.PrepareRenameParams(**editor.at(path, "%mode pl|us"))
    assert editor.covered(path, await editor.client.text_document_prepare_rename_async(params)) == "plus"
    text = (await renamed(editor, path, "%mode pl|us", "add"))["plus.elf"]
    assert "%mode add " in text and "%total M (add M _ _)" in text and "plus/s : add" in text
    text = (await renamed(editor, path, "plus z |N N", "K"))["plus.elf"]
    assert text == path.read_text().replace("plus z N N", "plus z K K")


@pytest.mark.parametrize(
    ("marked", "name", "reason"),
    [
        ("(|s M)", "z", "already means something else"),
        ("(|s M)", "P", "already means something else"),
        ("(|s M)", "plus/z", "already means something else"),
        ("(|s M)", "two words", "not an identifier"),
        ("(|s M)", "type", "not an identifier"),
        ("(s |M)", "N", "already occurs"),
        ("(s |M)", "m", "capital letter"),
        ("%mo|de", "a", "no constant"),
    ],
)
async def test_a_rename_that_would_change_a_meaning_is_refused(editor, folder, marked, name, reason):
    editor.open(folder / "plus.elf")
    with pytest.raises(exceptions.JsonRpcException, match=reason):
        await renamed(editor, folder / "plus.elf", marked, name)


async def test_symbols_are_found_before_any_file_is_open(editor, workspace):
    (workspace / "loose.elf").write_text("plus/loose : type.\n")
    (workspace / "program.elf").write_bytes(b"\x7fELF. plus/binary : type.")
    found = await editor.client.workspace_symbol_async(types.WorkspaceSymbolParams("plus/"))
    assert [each.name for each in found] == ["plus/z", "plus/s", "plus/loose"]


async def test_the_search_for_symbols_takes_a_shape(editor, workspace):
    async def shaped(shape):
        found = await editor.client.workspace_symbol_async(types.WorkspaceSymbolParams(shape))
        return [(each.name, each.location.range.start.line, each.container_name) for each in found]

    assert await shaped("plus z _ _") == [("plus/z", 2, "plus z N N")]
    editor.open(workspace / "plus.elf")
    editor.replace(workspace / "plus.elf", "plus/z :", "\nunsaved : plus z z.\nplus/z :")
    await editor.diagnostics(workspace / "plus.elf")
    assert await shaped("plus z _") == [("unsaved", 3, "plus z z"), ("plus/z", 4, "plus z N N")]
    assert await shaped("plus (z") == await shaped("minus _") == []


async def test_changes_on_disk_are_noticed_without_the_clients_help(editor, folder):
    path, config = folder / "uses.thm", folder / "sources.cfg"
    listing = config.read_text()
    config.unlink()
    editor.open(path)
    await editor.diagnostics(path, ["undeclared"])
    config.write_text(listing)
    await editor.diagnostics(path, [])
    (folder / "plus.elf").write_text("")
    await editor.diagnostics(path, ["undeclared"])


async def test_hover_survives_a_deleted_earlier_file(editor, folder):
    (folder / "first.elf").write_text("unused : type.\n")
    (folder / "sources.cfg").write_text("nat.elf\nfirst.elf\nplus.elf\n")
    editor.open(folder / "plus.elf")
    await editor.diagnostics(folder / "plus.elf", [])
    (folder / "first.elf").unlink()
    await editor.diagnostics(folder / "plus.elf", ["configuration"])
    assert "M : nat" in await hover(editor, folder / "plus.elf", "(s |M)")


async def test_hover_survives_a_link_to_the_same_file(editor, folder):
    path, link = folder / "plus.elf", folder / "link.elf"
    link.symlink_to(path)
    editor.open(path)
    editor.open(link)
    assert "M : nat" in await hover(editor, path, "(s |M)")
    assert "M : nat" in await hover(editor, link, "(s |M)")
    editor.close(link)
    assert "M : nat" in await hover(editor, path, "(s |M)")


@pytest.mark.parametrize("form", ["file://localhost{}", "git:{}?%7B%22ref%22%3A%22~%22%7D"])
async def test_other_spellings_of_a_file_get_no_false_errors(editor, folder, form):
    uri = form.format(folder / "plus.elf")
    editor.open(uri, (folder / "plus.elf").read_text())
    assert await editor.diagnostics(uri) == []
    assert "plus : nat" in await hover(editor, uri, "%mode pl|us")


async def test_a_local_host_uri_gets_its_true_errors(editor, folder):
    uri = f"file://localhost{folder / 'uses.thm'}"
    editor.open(uri, "one : nat = s s.")
    [error] = await editor.diagnostics(uri)
    assert error.code == "type-mismatch"

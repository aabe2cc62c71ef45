"""Diagnostics and quick fixes, through the protocol."""

import asyncio

import pytest

types = pytest.importorskip("lsprotocol.types")
pytestmark = pytest.mark.asyncio(loop_scope="session")

LOOP = "loop : type.\nagain : loop <- loop.\n%query 1 * loop.\n"


async def fixes(editor, path, marked):
    at = editor.at(path, marked)
    span = types.Range(at["position"], at["position"])
    params = types.CodeActionParams(at["text_document"], span, types.CodeActionContext([]))
    actions = await editor.client.text_document_code_action_async(params)
    return [action for action in actions if action.edit is not None]


def saved(editor, path):
    change = types.FileEvent(path.as_uri(), types.FileChangeType.Changed)
    editor.client.workspace_did_change_watched_files(types.DidChangeWatchedFilesParams([change]))


async def test_unsaved_text_is_checked_within_its_configuration(editor, folder):
    path = folder / "plus.elf"
    editor.open(path)
    assert await editor.diagnostics(path) == []
    editor.replace(path, "plus z N N", "plus zero N N")
    (found,) = await editor.diagnostics(path)
    assert (found.code, found.severity) == ("undeclared", types.DiagnosticSeverity.Error)
    assert editor.covered(path, found.range) == "zero"
    editor.replace(path, "zero", "z")
    assert await editor.diagnostics(path) == []


async def test_an_edit_reaches_later_files_that_are_not_open(editor, folder):
    nat, plus = folder / "nat.elf", folder / "plus.elf"
    editor.open(nat)
    editor.replace(nat, "z : nat.", "z : nat. omega : nat.")
    (found,) = await editor.diagnostics(plus, ["missing-cases"])
    assert "plus omega" in found.message
    editor.close(nat)
    await editor.diagnostics(plus, [])


async def test_a_later_file_can_blame_an_earlier_one(editor, folder):
    nat, uses = folder / "nat.elf", folder / "uses.thm"
    editor.open(nat, nat.read_text() + "any : nat -> type.\nany/i : any N.\n")
    editor.open(uses, "%mode any -N.\n")
    await editor.diagnostics(uses)
    (found,) = await editor.diagnostics(nat, ["not-ground"])
    assert found.range.start.line == 4
    editor.replace(uses, "-N", "+N")
    await editor.diagnostics(nat, [])


async def test_a_file_that_rests_on_an_error_does_not_look_sound(editor, folder):
    plus, uses = folder / "plus.elf", folder / "uses.thm"
    editor.open(uses)
    editor.open(plus)
    editor.replace(plus, "plus z N N", "plus z N")
    await editor.diagnostics(uses, ["not-checked"])
    editor.replace(plus, "plus z N", "plus z N N")
    await editor.diagnostics(uses, [])


async def test_a_stale_check_is_cancelled(editor, tmp_path):
    path = tmp_path / "loop.elf"
    editor.open(path, "wrong : nothing.\n" + LOOP)
    # The search would go on for minutes. What was found before it is shown meanwhile.
    await editor.diagnostics(path, ["undeclared"])
    hover = await editor.client.text_document_hover_async(types.HoverParams(**editor.at(path, "* lo|op")))
    assert "loop : type." in hover.contents.value
    editor.replace(path, "wrong : nothing.\n" + LOOP, "fine : type.")
    assert await editor.diagnostics(path) == []


async def test_a_burst_of_edits_ends_in_the_last_version(editor, folder):
    path = folder / "uses.thm"
    editor.open(path, "")
    for number, char in enumerate("one : nat = s z. bad : nat = s."):
        editor.splice(path, number, number, char)
    (found,) = await editor.diagnostics(path)
    assert (found.code, editor.covered(path, found.range)) == ("type-mismatch", "s")


async def test_changes_on_disk_are_noticed(editor, folder):
    extra = folder / "deep" / "extra.elf"
    extra.parent.mkdir()
    extra.write_text("one : nat = s z.\n")
    editor.open(extra)
    await editor.diagnostics(extra, ["undeclared"])
    (folder / "sources.cfg").write_text("nat.elf\nmissing.elf\ndeep/extra.elf\n")
    saved(editor, folder / "sources.cfg")
    (found,) = await editor.diagnostics(extra, ["configuration"])
    assert "sources.cfg:2" in found.message
    (folder / "missing.elf").write_text("")
    saved(editor, folder / "missing.elf")
    await editor.diagnostics(extra, [])
    (folder / "nat.elf").write_text("nat : type. s : nat -> nat.")
    saved(editor, folder / "nat.elf")
    await editor.diagnostics(extra, ["undeclared"])


async def test_an_outer_configuration_supplies_what_an_inner_one_needs(editor, folder):
    (folder / "part").mkdir()
    (folder / "part" / "one.elf").write_text("one : nat = s z.\n")
    (folder / "part" / "part.cfg").write_text("one.elf\n")
    (folder / "all.cfg").write_text("nat.elf\npart/part.cfg\n")
    editor.open(folder / "part" / "one.elf")
    assert await editor.diagnostics(folder / "part" / "one.elf") == []


async def test_a_file_that_is_a_link(editor, folder, tmp_path_factory):
    (folder / "uses.thm").rename(target := tmp_path_factory.mktemp("elsewhere") / "uses.thm")
    (folder / "uses.thm").symlink_to(target)
    editor.open(folder / "uses.thm")
    assert await editor.diagnostics(folder / "uses.thm") == []


@pytest.mark.parametrize("is_killed", [False, True])
async def test_no_process_outlives_the_server(start_editor, tmp_path, is_killed):
    editor = await start_editor("emacs")
    editor.open(tmp_path / "loop.elf", "wrong : nothing.\n" + LOOP)
    await editor.diagnostics(tmp_path / "loop.elf", ["undeclared"])
    server = editor.client._server
    server.kill() if is_killed else server.stdin.close()
    # Every checking process has the server's standard error, which ends when the last of them does.
    await asyncio.wait_for(editor.client._stderr_forwarder, 30)
    assert server.stderr.at_eof()
    await editor.client.stop()


async def test_a_configuration_is_not_read_as_lf(editor, folder):
    editor.open(folder / "sources.cfg")
    assert await editor.diagnostics(folder / "sources.cfg") == []


async def test_a_text_that_is_no_file(editor):
    editor.open("untitled:Untitled-1", "a : type. b : a. %trustme %freeze a.")
    await editor.diagnostics("untitled:Untitled-1", ["unsafe"])


TRICKY = "\f\n% \u2028 𝔸\r\n𝔹 : type. é𝔹 : 𝔹. c : 𝔹 -> 𝔻𝔻.\r\n"


async def check_positions(editor, path):
    editor.open(path, TRICKY)
    (found,) = await editor.diagnostics(path)
    assert (found.range.start.line, editor.covered(path, found.range)) == (2, "𝔻𝔻")
    editor.replace(path, "𝔻𝔻", "é𝔹")
    (found,) = await editor.diagnostics(path)
    assert (found.code, editor.covered(path, found.range)) == ("wrong-level", "é𝔹")
    place = await editor.client.text_document_definition_async(
        types.DefinitionParams(**editor.at(path, "> é|𝔹"))
    )
    assert place.range.start == editor.at(path, "|é𝔹 :")["position"]


async def test_positions_in_utf16(editor, tmp_path):
    await check_positions(editor, tmp_path / "tricky.elf")


async def test_positions_in_utf8_and_the_flags(start_editor, tmp_path):
    editor = await start_editor("neovim@v0.11", "--unsafe", "--step-limit", "1000")
    assert editor.encoding == "utf-8"
    await check_positions(editor, tmp_path / "tricky.elf")
    editor.open(tmp_path / "loop.elf", LOOP + "%trustme %freeze loop.")
    (found,) = await editor.diagnostics(tmp_path / "loop.elf", ["limit"])
    assert found.severity == types.DiagnosticSeverity.Warning
    await editor.client.shutdown_session()
    assert editor.client._server.returncode == 0
    await editor.client.stop()


async def test_the_missing_cases_are_inserted_where_they_load(editor, folder):
    path = folder / "uses.thm"
    editor.open(path, "ok : nat -> type.\n%mode ok +N.\n%worlds () (ok _).\n%total {} (ok _).\n")
    editor.replace(path, "%worlds", "- : ok (s z).\n%worlds")
    await editor.diagnostics(path, ["missing-cases"])
    assert not await fixes(editor, path, "%mo|de")
    (action,) = await fixes(editor, path, "%to|tal")
    assert action.title == "Insert the 2 missing cases"
    editor.apply(action)
    assert await editor.diagnostics(path) == []


async def test_the_missing_cases_go_to_the_file_that_freezes_the_family(editor, folder):
    nat, uses = folder / "nat.elf", folder / "uses.thm"
    editor.open(nat, nat.read_text() + "ok : nat -> type.\n%mode ok +N.\n- : ok z.\n%worlds () (ok _).\n")
    editor.open(uses, "%covers ok +N.")
    await editor.diagnostics(uses, ["missing-cases"])
    (action,) = await fixes(editor, uses, "%covers| ok")
    editor.apply(action)
    await editor.diagnostics(uses, [])
    assert "- : ok (s N1).\n%worlds" in editor.texts[nat.as_uri()]


async def test_a_case_keeps_the_comments_on_its_variables(editor, folder):
    path = folder / "uses.thm"
    text = "ok : nat -> type.\n%mode ok +N.\n- : ok z.\n%block b : block {x:nat}.\n%worlds (b) (ok _).\n"
    editor.open(path, text + "%covers ok +N.")
    await editor.diagnostics(path, ["missing-cases"])
    editor.apply(*await fixes(editor, path, "%covers| ok"))
    assert await editor.diagnostics(path) == []
    assert "the parameter `x` of the block `b`\n%worlds" in editor.texts[path.as_uri()]


async def test_a_case_does_not_hide_a_constant_named_minus(editor, folder):
    path = folder / "uses.thm"
    text = "sign : type. - : sign.\nok : sign -> type.\n%mode ok +S.\n%worlds () (ok _).\n"
    editor.open(path, text + "%covers ok +S.\nlater : sign = - .")
    await editor.diagnostics(path, ["missing-cases"])
    editor.apply(*await fixes(editor, path, "%covers| ok"))
    assert await editor.diagnostics(path) == []


async def test_abbrev_is_added(editor, folder):
    path = folder / "uses.thm"
    editor.open(path, "one = s z.  k : nat -> nat = [x] z.\n")
    await editor.diagnostics(path, ["not-strict"])
    editor.apply(*await fixes(editor, path, "[x] |z"))
    assert editor.texts[path.as_uri()] == "one = s z.  %abbrev k : nat -> nat = [x] z.\n"
    assert await editor.diagnostics(path) == []

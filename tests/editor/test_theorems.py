"""What the language server says of theorems: their status, and counterexamples."""

import pytest

types = pytest.importorskip("lsprotocol.types")

pytestmark = pytest.mark.asyncio(loop_scope="session")

TWICE = """\
twice : nat -> nat -> type.  %mode twice +N -M.
- : twice N M <- plus N N M.
%worlds () (twice _ _).  %total {} (twice _ _).
"""


async def hover(editor, path, marked):
    found = await editor.client.text_document_hover_async(types.HoverParams(**editor.at(path, marked)))
    return found.contents.value if found else ""


async def test_hover_gives_a_theorems_status_and_follows_its_lemmas(editor, folder):
    plus, uses = folder / "plus.elf", folder / "uses.thm"
    editor.open(plus)
    editor.open(uses, TWICE + "plus : type.\n")
    await editor.diagnostics(uses, [])
    for path, marked in [(plus, "pl|us : nat"), (plus, "%to|tal"), (uses, "<- pl|us")]:
        assert (await hover(editor, path, marked)).endswith("`plus` is certified.")
    assert "certified" not in await hover(editor, uses, "pl|us : type")
    assert await hover(editor, plus, "%mo|de") == ""
    editor.replace(plus, "plus/z : plus z N N.", "")
    await editor.diagnostics(plus, ["missing-cases"])
    editor.replace(uses, "plus : type.", "")
    await editor.diagnostics(uses)
    assert "`twice` is not proved: it rests on `%total plus`" in await hover(editor, uses, "tw|ice :")


async def test_a_later_file_can_lower_a_status(start_editor, folder):
    editor = await start_editor("visual-studio-code", "--unsafe")
    editor.open(folder / "plus.elf")
    editor.open(folder / "uses.thm", "%thaw nat.  omega : nat.\n")
    await editor.diagnostics(folder / "uses.thm", [])
    said = await hover(editor, folder / "plus.elf", "%to|tal")
    await editor.client.shutdown_session()
    await editor.client.stop()
    assert said == "`plus` rests on trust: `omega` was later added to `nat`."


WRONG = "wrong : plus M N P -> plus M N (s P) -> type.  %mode wrong +D -E.\n"


async def test_a_false_theorem_is_marked_after_the_diagnostics_and_unmarked_when_mended(editor, folder):
    path = folder / "uses.thm"
    editor.open(path, WRONG + "%worlds () (wrong _ _).  %total D (wrong D _).\n")
    _, mark = await editor.diagnostics(path, ["missing-cases", "false-theorem"])
    assert editor.covered(path, mark.range) == "wrong"
    assert mark.message.startswith("`wrong` is false:\n") and "plus z z (s z)" in mark.message
    published = [
        [it.code for it in each.diagnostics] for each in editor.published if each.uri == path.as_uri()
    ]
    assert published[0] == ["missing-cases"]
    editor.replace(path, "M N (s P)", "M (s N) (s P)")
    assert [each.code for each in await editor.diagnostics(path)] == ["missing-cases"]


async def test_a_statement_is_tested_when_its_file_is_opened_and_when_its_rules_change(editor, folder):
    plus, uses = folder / "plus.elf", folder / "uses.thm"
    uses.write_text(WRONG)
    editor.open(plus)
    await editor.diagnostics(plus, [])
    editor.open(uses)
    await editor.diagnostics(uses, ["false-theorem"])
    editor.replace(plus, "plus/z : plus z N N.", "")
    await editor.diagnostics(uses, [])


async def test_a_false_uniqueness_is_marked(editor, folder):
    editor.open(
        folder / "uses.thm", "r : nat -> type.  - : r z.  - : r (s z).  %worlds () (r _).  %unique r -1N."
    )
    *_, mark = await editor.diagnostics(folder / "uses.thm", ["overlap", "false-theorem"])
    assert mark.message.startswith("`%unique r` is false:")

"""The language server on developments with signatures, structures, views and %read."""

import asyncio

import pytest

types = pytest.importorskip("lsprotocol.types")
pytestmark = pytest.mark.asyncio(loop_scope="session")

LISTS = """\
nat : type.  z : nat.  s : nat -> nat.
%sig EQ = { t : type.  eq : t -> t -> type.  refl : eq X X. }.
%sig LIST = {
  elem : type.
  %struct Elem : EQ = { t := elem. }.
  list : type.  nil : list.  cons : elem -> list -> list.
  length : list -> nat -> type.
  %mode length +L -N.
  length/nil : length nil z.
  length/cons : length (cons E L) (s N) <- length L N.
  %worlds () (length _ _).
  %total L (length L _).
}.
"""
MAIN = """\
%read "lists.elf".
%struct Ns : LIST = { elem := nat. } %open nil cons %as ncons length.
one : Ns.list = ncons z nil.
same : Ns.Elem.eq z z = Ns.Elem.refl.
%query 1 1 length (Ns.cons z one) N.
%sig POINTED = { set : type.  point : set. }.
%view lists : POINTED -> LIST = { set := list.  point := nil. }.
"""


@pytest.fixture
def main(tmp_path):
    (tmp_path / "lists.elf").write_text(LISTS)
    (tmp_path / "main.elf").write_text(MAIN)
    return tmp_path.resolve() / "main.elf"


@pytest.fixture
def lists(main):
    return main.with_name("lists.elf")


def place(location):
    start = location.range.start
    return f"{location.uri.rpartition('/')[2]}:{start.line + 1}:{start.character + 1}"


async def hover(editor, path, marked):
    found = await editor.client.text_document_hover_async(types.HoverParams(**editor.at(path, marked)))
    return found and found.contents.value.replace("```twelf\n", "").replace("\n```", "")


async def renamed(editor, path, marked, new):
    """The new texts, by the files' names."""
    params = types.RenameParams(new_name=new, **editor.at(path, marked))
    texts = {}
    for uri, edits in editor.edits(await editor.client.text_document_rename_async(params)).items():
        name = uri.rpartition("/")[2]
        text = editor.texts.get(uri) or path.with_name(name).read_text()
        spans = [(editor.offset(text, it.range.start), editor.offset(text, it.range.end)) for it in edits]
        for start, end in sorted(spans, reverse=True):
            text = text[:start] + new + text[end:]
        texts[name] = text
    return texts


async def test_an_edit_to_a_file_that_is_read_reaches_its_reader(editor, main, lists):
    editor.open(main)
    await editor.diagnostics(main, [])
    editor.open(lists)
    await editor.diagnostics(lists, [])
    editor.replace(lists, "refl : eq", "same : eq")
    await editor.diagnostics(main, ["undeclared"])
    editor.replace(lists, "length nil z.", "length nil nil.")
    assert [each.range.start.line for each in await editor.diagnostics(lists, ["type-mismatch"])] == [8]
    [note] = await editor.diagnostics(main, ["not-checked"])
    assert editor.covered(main, note.range) == '%read "lists.elf".' and "lists.elf:9:3" in note.message
    editor.close(lists)
    await editor.diagnostics(main, [])
    await editor.diagnostics(lists, [])


async def test_a_file_that_is_read_is_watched_even_before_it_exists(editor, main, lists):
    lists.unlink()
    editor.open(main)
    await editor.diagnostics(main, ["unreadable"])
    lists.write_text(LISTS)
    await editor.diagnostics(main, [])


async def test_a_file_may_use_the_names_of_its_reader_for_as_long_as_it_is_read(editor, main, lists):
    lists.write_text("z : nat.")
    editor.open(main, 'nat : type.\n%read "lists.elf".\n')
    editor.open(lists)
    await editor.diagnostics(lists, [])
    assert await hover(editor, lists, "n|at") == "nat : type."
    editor.replace(main, '%read "lists.elf".', "")
    await editor.diagnostics(lists, ["undeclared"])


async def test_files_that_read_each_other(editor, main, lists):
    editor.open(main)
    editor.open(lists, '%read "main.elf".\n' + LISTS)
    await editor.diagnostics(main, ["read-cycle"])


async def test_a_theorem_that_waits_for_the_end_is_checked(editor, main):
    signature = "%sig S = { t : type.  p : type.  %mode p.  %worlds () (p).  %require (p). }.\n"
    editor.open(main, signature + "%struct A : S.\n")
    [found] = await editor.diagnostics(main, ["requirement"])
    assert editor.covered(main, found.range) == "%struct A : S."


@pytest.mark.parametrize(
    ("marked", "expected"),
    [
        ("Ns.c|ons z", "Ns.cons : nat -> Ns.list -> Ns.list."),
        ("= nc|ons", "Ns.cons : nat -> Ns.list -> Ns.list."),
        ("1 1 len|gth", "Ns.length : Ns.list -> nat -> type.\n\n`Ns.length` is certified."),
        ("N|s.list", "%struct Ns : LIST = { ...\n\n`Ns.length` is certified."),
        (": LI|ST", "%sig LIST = { ..."),
        ("{ el|em", "elem : type."),
        (":= n|at", "nat : type."),
        (":= n|il", "nil : list."),
        ("point : s|et", "set : type."),
    ],
)
async def test_hover(editor, main, marked, expected):
    editor.open(main)
    await editor.diagnostics(main, [])
    assert await hover(editor, main, marked) == expected


async def test_hover_in_a_signature_of_a_file_that_is_read(editor, main, lists):
    editor.open(main)
    editor.open(lists)
    await editor.diagnostics(lists, [])
    assert await hover(editor, lists, "cons |E") == "E : elem"
    assert await hover(editor, lists, "|nat : type") == "nat : type."
    assert "`LIST.length` is checked, but not certified" in await hover(editor, lists, "<- len|gth")


@pytest.mark.parametrize(
    ("marked", "expected"),
    [
        ('"lis|ts', "lists.elf:1:1"),
        ("Ns.c|ons z", "lists.elf:6:30"),
        ("N|s.cons z", "main.elf:2:9"),
        ("Ns.El|em.refl", "lists.elf:5:11"),
        ("Ns.Elem.r|efl", "lists.elf:2:46"),
        ("= nc|ons", "main.elf:2:57"),
        ("z n|il", "lists.elf:6:17"),
        ("{ el|em", "lists.elf:4:3"),
        ("{ s|et :=", "main.elf:6:18"),
        (":= li|st", "lists.elf:6:3"),
        ("-> LI|ST", "lists.elf:3:6"),
    ],
)
async def test_definition(editor, main, marked, expected):
    editor.open(main)
    params = types.DefinitionParams(**editor.at(main, marked))
    assert place(await editor.client.text_document_definition_async(params)) == expected


async def test_references_cross_files_and_instances(editor, main):
    editor.open(main)
    params = types.ReferenceParams(types.ReferenceContext(True), **editor.at(main, "Ns.c|ons"))
    found = [place(each) for each in await editor.client.text_document_references_async(params)]
    assert found == ["lists.elf:6:30", "lists.elf:10:25", "main.elf:2:48", "main.elf:5:23"]


@pytest.mark.parametrize(
    ("marked", "old", "new"),
    [
        ("z n|il", "nil", "empty"),
        ("N|s.list", "Ns", "Numbers"),
        ("Ns.El|em.eq", "Elem", "Item"),
        (": LI|ST", "LIST", "SEQUENCE"),
        ("= nc|ons", "ncons", "push"),
        ("{ el|em", "elem", "set"),  # which another signature has too
    ],
)
async def test_renaming(editor, main, marked, old, new):
    editor.open(main)
    texts = {"main.elf": MAIN, "lists.elf": LISTS}
    expected = {
        name: it.replace(old, new).replace("/empty", "/nil") for name, it in texts.items() if old in it
    }
    assert await renamed(editor, main, marked, new) == expected


@pytest.mark.parametrize(
    ("marked", "new"),
    [
        ("z n|il", "list"),  # the signature has one
        ("z n|il", "z"),  # it would hide the number
        ("z n|il", "one"),  # where it is opened, it would be hidden
        ("{ el|em", "L"),  # it would capture a variable
        (": LI|ST", "EQ"),
        ("N|s.list", "A.B"),
    ],
)
async def test_a_renaming_that_would_change_a_meaning_is_refused(editor, main, marked, new):
    editor.open(main, MAIN + "two : Ns.list = nil.\n")
    with pytest.raises(Exception, match="already means something else|is not an identifier"):
        await renamed(editor, main, marked, new)


@pytest.mark.parametrize(
    ("typed", "has", "lacks"),
    [
        ("c : Ns.|", {"cons", "Elem", "length/nil"}, {"z", "refl"}),
        ("c : Ns.Elem.r|", {"refl"}, {"eq"}),
        ("c : N|", {"Ns"}, set()),
        ("c : |", {"nil", "ncons", "z"}, {"cons", "point"}),
        ("%struct T : |", {"LIST", "POINTED"}, {"z"}),
        ("%struct T : LIST = { | }.", {"elem", "Elem"}, {"z"}),
        ("%struct T : LIST = { elem := nat.  n| }.", {"nil"}, {"nat"}),
        ("%struct T : LIST = { elem := n| }.", {"nat"}, set()),
        ("%struct T : LIST = { elem := nat. } %open |", {"cons"}, {"z"}),
        ("%struct T : LIST %open c|", {"cons"}, {"ncons"}),
        ("%sig T = { %include POINTED.  c : |", {"set", "z"}, {"list"}),
        ("%str|", {"%struct"}, set()),
        ('%read "|', {"lists.elf", "std/list.elf"}, {"main.elf"}),
    ],
)
async def test_completion(editor, main, typed, has, lacks):
    editor.open(main, MAIN + typed.replace("|", ""))
    params = types.CompletionParams(**editor.at(main, "}.\n" + typed))
    labels = {each.label for each in (await editor.client.text_document_completion_async(params)).items}
    assert has <= labels and not lacks & labels


@pytest.mark.parametrize(
    ("typed", "is_offered"), [("c : Ns.|", True), ("c : nat.|", False), ("%worlds () Ns.|", False)]
)
async def test_a_full_stop_offers_names_only_within_a_qualified_one(editor, main, typed, is_offered):
    editor.open(main, MAIN + typed.replace("|", ""))
    context = types.CompletionContext(types.CompletionTriggerKind.TriggerCharacter, ".")
    params = types.CompletionParams(context=context, **editor.at(main, "}.\n" + typed))
    assert bool((await editor.client.text_document_completion_async(params)).items) == is_offered


async def test_the_outline_nests_a_signature(editor, lists):
    editor.open(lists)
    params = types.DocumentSymbolParams(editor.identifier(lists))
    found = await editor.client.text_document_document_symbol_async(params)
    assert [each.name for each in found] == ["nat", "z", "s", "EQ", "LIST"]
    assert [each.name for each in found[3].children] == ["t", "eq", "refl"]
    assert editor.covered(lists, found[3].range) == LISTS.splitlines()[1]


async def test_each_part_of_a_name_has_its_colour(editor, main):
    editor.open(main)
    span = types.Range(types.Position(3, 0), types.Position(3, 30))
    params = types.SemanticTokensRangeParams(editor.identifier(main), span)
    data = (await editor.client.text_document_semantic_tokens_range_async(params)).data
    classes = editor.server.semantic_tokens_provider.legend.token_types
    assert [classes[each] for each in data[3::5]][:4] == ["function", "namespace", "namespace", "type"]


async def test_the_library_can_be_visited_but_not_renamed(editor, main):
    editor.open(main, '%read "std/nat.elf".\none : nat = s z.\n')
    await editor.diagnostics(main, [])
    found = await editor.client.text_document_definition_async(
        types.DefinitionParams(**editor.at(main, ": n|at"))
    )
    assert found.uri.endswith("/std/nat.elf") and editor.covered(found.uri, found.range) == "nat"
    with pytest.raises(Exception, match="belongs to the standard library"):
        await renamed(editor, main, ": n|at", "number")


@pytest.mark.parametrize("is_read", [False, True])
async def test_a_theorem_of_a_signature_is_proved_from_unsaved_texts(editor, main, lists, is_read):
    theorem = "has : {L} length L N -> type.  %mode has +L -D.  %worlds () (has _ _).  %total L (has L _).\n"
    lists.write_text("")
    main.write_text("")
    path = lists if is_read else main
    head, rest = LISTS.split("\n", 1)
    rest = rest.removesuffix("}.\n") + theorem + "}.\n"
    editor.open(main, '%read "lists.elf".\n' + ("" if is_read else rest + "broken"))
    editor.open(lists, head + "\n" + (rest if is_read else ""))
    while not any(each.code == "missing-cases" for each in await editor.diagnostics(path)):
        await asyncio.sleep(0.01)
    at = editor.at(path, "%t|otal L (has")
    span = types.Range(at["position"], at["position"])
    params = types.CodeActionParams(at["text_document"], span, types.CodeActionContext([]))
    actions = {each.title: each for each in await editor.client.text_document_code_action_async(params)}
    action = await editor.client.code_action_resolve_async(actions["Prove this theorem"])
    [[edit]] = editor.edits(action.edit).values()
    assert "has nil length/nil" in edit.new_text

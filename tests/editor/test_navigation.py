"""Hover, definitions, references, symbols, completion and highlighting, through the protocol."""

import pytest

types = pytest.importorskip("lsprotocol.types")
pytestmark = pytest.mark.asyncio(loop_scope="session")

LAMBDA = """\
exp : type.
lam : (exp -> exp) -> exp.
size : exp -> nat -> type.
size/lam : size (lam [x] E x) (s N) <- ({y} size y z -> size (E y) N).
%block var : some {n:nat} block {x:exp} {d:size x n}.
%worlds (var) (size _ _).
%query 1 1 plus (s z) Y (s z).
%solve sum : plus z z _.
first = lam [unused] lam [x] x.
"""


async def hover(editor, path, marked):
    found = await editor.client.text_document_hover_async(types.HoverParams(**editor.at(path, marked)))
    return found and found.contents.value.replace("```twelf\n", "").replace("\n```", "")


async def definition(editor, path, marked):
    found = await editor.client.text_document_definition_async(
        types.DefinitionParams(**editor.at(path, marked))
    )
    return found and place(found)


async def references(editor, path, marked, declaration=True):
    params = types.ReferenceParams(types.ReferenceContext(declaration), **editor.at(path, marked))
    return [place(each) for each in await editor.client.text_document_references_async(params)]


async def completions(editor, path, marked):
    found = await editor.client.text_document_completion_async(
        types.CompletionParams(**editor.at(path, marked))
    )
    return found.items


def place(location):
    start = location.range.start
    return f"{location.uri.rpartition('/')[2]}:{start.line + 1}:{start.character + 1}"


async def test_hover_shows_implicit_arguments(editor, folder):
    path = folder / "uses.thm"
    editor.open(path)
    assert await hover(editor, path, "plus/|s") == (
        "plus/s : {M:nat} {N:nat} {P:nat} plus M N P -> plus (s M) N (s P).\n\n"
        "The first 3 arguments are implicit.\n\nHere:\n\nM = z\nN = s z\nP = s z"
    )
    assert await hover(editor, path, "|_") == "_ : nat = s (s z)"
    assert await hover(editor, path, "t|wo") == "two : plus (s z) (s z) (s (s z)) = plus/s plus/z."


@pytest.mark.parametrize(
    ("marked", "expected"),
    [
        ("(|E y)", "E : exp -> exp"),
        ("{|y}", "y : exp"),
        ("E |x", "x : exp"),
        ("[un|used]", "unused : exp"),
        ("{|d:", "d : size x n"),
        ("|Y", "Y : nat"),
        ("z z |_", "_ : nat = N1"),
        ("s|um", "sum : plus z z z = plus/z."),
        ("(v|ar)", "%block var : some {n:nat} block {x:exp} {d:size x n}."),
        ("(si|ze _", "size : exp -> nat -> type."),
        ("%wor|lds", None),
    ],
)
async def test_hover_shows_what_was_reconstructed(editor, folder, marked, expected):
    editor.open(folder / "uses.thm", LAMBDA)
    assert await hover(editor, folder / "uses.thm", marked) == expected


async def test_hover_shows_the_goal_of_an_unfinished_output(editor, folder):
    path = folder / "uses.thm"
    editor.open(path, "t : plus M N P -> plus M N P -> type.  %mode t +D -E.\n- : t (plus/s D) (plus/s _).")
    await editor.diagnostics(path)
    assert await hover(editor, path, "|_") == (
        "_ : plus N1 N2 N3 = X1\n\nNothing determines it yet:\n\n"
        "given D : plus N1 N2 N3\nfind  X1 : plus N1 N2 N3"
    )


async def test_hover_within_a_statement_that_is_wrong(editor, folder):
    path = folder / "uses.thm"
    editor.open(path, "bad : plus A z A -> plus A z z = [d] d.\nz : type.\nbroken : (z")
    assert (await hover(editor, path, "[|d]")).startswith("d : plus A z A\n\nAs far as")
    assert await hover(editor, path, "A |z A") == "z : nat."
    assert await hover(editor, path, "(|z") == "z : type."


async def test_definitions_and_references_follow_shadowing(editor, folder):
    path = folder / "uses.thm"
    editor.open(path, "one = s z.\nz : nat = s z.\nf = [z:nat] s z.\ng = s z.  % z\nN : nat = z.\nh = s N.\n")
    assert await definition(editor, path, "one = s |z") == "nat.elf:2:1"
    assert await definition(editor, path, "nat = s |z") == "nat.elf:2:1"
    assert await definition(editor, path, "] s |z") == "uses.thm:3:6"
    assert await definition(editor, path, "g = s z|") == "uses.thm:2:1"
    assert await definition(editor, path, "s |N") == "uses.thm:5:1"
    assert await definition(editor, path, "% |z") is None
    first = ["nat.elf:2:1", "plus.elf:3:15", "uses.thm:1:9", "uses.thm:2:13"]
    assert await references(editor, path, "one = s |z") == first
    assert await references(editor, path, "\n|z :", False) == ["uses.thm:4:7", "uses.thm:5:11"]
    assert await references(editor, path, "[|z") == ["uses.thm:3:6", "uses.thm:3:15"]


async def test_references_include_directives_and_free_variables(editor, folder):
    path = folder / "plus.elf"
    editor.open(path)
    found = await references(editor, path, "%mode pl|us")
    assert [each.split(":")[1] for each in found] == list("12344561")
    assert found[-1] == "uses.thm:1:7"
    assert await references(editor, path, "plus M |N P") == ["plus.elf:4:21", "plus.elf:4:39"]


async def test_symbols(editor, folder):
    path = folder / "uses.thm"
    editor.open(
        path, "double = [n] plus n n.\n%block b : block {x:nat}.\n%define m = M %solve d : double z M.\n"
    )
    found = await editor.client.text_document_document_symbol_async(
        types.DocumentSymbolParams(editor.identifier(path))
    )
    kinds = [(each.name, each.kind.name) for each in found]
    assert kinds == [("double", "Class"), ("b", "Namespace"), ("m", "Constant"), ("d", "Constant")]
    assert editor.covered(path, found[1].range) == "%block b : block {x:nat}."
    found = await editor.client.workspace_symbol_async(types.WorkspaceSymbolParams("plus/"))
    assert [place(each.location) for each in found] == ["plus.elf:3:1", "plus.elf:4:1"]


async def test_completion(editor, folder):
    path = folder / "uses.thm"
    editor.open(
        path,
        "%to\n.\nlast : ({gone} plus gone z z) -> {given} plus Good given (g\n"
        ". t = plus/ .\nplus/late : nat.",
    )
    items = await completions(editor, path, "= plus/|")
    assert [each.label for each in items] == ["plus/s", "plus/z"]
    assert items[1].detail == "plus/z : plus z N N."
    assert editor.covered(path, items[0].text_edit.range) == "plus/"
    assert [each.label for each in await completions(editor, path, "(g|\n")] == ["given"]
    assert [each.label for each in await completions(editor, path, "(|g\n")][:2] == ["Good", "given"]
    assert [each.label for each in await completions(editor, path, "%to|")] == ["%total"]


async def test_a_domain_declares_its_constants(editor, tmp_path):
    path = tmp_path / "numbers.elf"
    editor.open(path, "%use equality/rationals.\nhalf : rational = 1/2 + 0.\n")
    assert await definition(editor, path, ": rat|ional") == "numbers.elf:1:6"
    assert await hover(editor, path, "1|/2") == "1/2 : rational"


async def test_highlighting(editor, folder):
    path = folder / "uses.thm"
    text = "%{ 𝔸\n b }% 𝕔 : {z:nat} plus z (s N) _ -> type.\n%infix left 5 plus. % end\n%mode 𝕔 +z -D.\n"
    editor.open(path, text)
    legend = editor.server.semantic_tokens_provider.legend

    def decoded(data):
        line = column = 0
        for lines, columns, length, class_, declares in zip(*[iter(data)] * 5, strict=True):
            line, column = line + lines, columns + (0 if lines else column)
            span = types.Range(types.Position(line, column), types.Position(line, column + length))
            yield f"{editor.covered(path, span)}={legend.token_types[class_]}{'!' * declares}"

    whole = await editor.client.text_document_semantic_tokens_full_async(
        types.SemanticTokensParams(editor.identifier(path))
    )
    mode = "%mode=keyword 𝕔=type +z=variable -D=variable"
    assert " ".join(decoded(whole.data)) == (
        "%{ 𝔸=comment b }%=comment 𝕔=type! z=parameter! nat=type plus=type z=parameter s=function N=variable "
        "_=variable ->=operator type=keyword %infix=keyword left=keyword 5=number plus=type % end=comment "
        + mode
    )
    last_line = types.Range(types.Position(3, 0), types.Position(4, 0))
    part = await editor.client.text_document_semantic_tokens_range_async(
        types.SemanticTokensRangeParams(editor.identifier(path), last_line)
    )
    assert " ".join(decoded(part.data)) == "% end=comment " + mode

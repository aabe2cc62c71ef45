"""The pages: their links, their source and prose, and the folder that holds them."""

import html
import json
import os
import re

import pytest
from support.sites import Parsed, link_faults, search_index

import lf
from lf.publish.drawing import Node, drawings

OUR_TAGS = """a aside b body br code dd details dfn div dl dt figcaption figure form h1 h2 h3 h4 head header
html input li link main marker meta nav p path pre rect script section span sub summary sup svg table td
text title tr ul var""".split()


def page_of(text, **options):
    return lf.loads(text, "a.elf", **options).doc().files["source-a.html"]


def code_in(page):
    blocks = re.findall(r"<pre><code>(.*?)</code></pre>", page, re.DOTALL)
    return [html.unescape(re.sub("<[^>]*>", "", each)) for each in blocks]


def hovers(page):
    typings = json.loads(re.search(r'class="typings">(.*?)</script>', page)[1])
    return [typings[int(each)] for each in re.findall(r'<var data-t="(\d+)">', page)]


@pytest.mark.parametrize("name", ["tutorial", "hol", "awkward"])
def test_every_link_leads_somewhere_within_the_site(request, name):
    count, faults = link_faults(request.getfixturevalue(name).doc().files)
    assert count > 100 and faults == []


def test_markup_in_a_source_stays_text(awkward):
    files = awkward.doc(title="</title><i>").files
    assert all(re.fullmatch(r"[a-z0-9-]+\.(html|css|js)", name) for name in files)
    for name, markup in files.items():
        if name.endswith(".html"):
            page = Parsed(markup)
            assert page.tags <= set(OUR_TAGS) and markup.count("<script") == 2
            assert not any(each.startswith("on") for each in page.attributes)
    [page] = [Parsed(text).text for name, text in files.items() if name.startswith("source-")]
    assert "[a link](https://example.invalid) ![](x) &amp; {{ 7 * 6 }} *stars* <b>bold</b> ^^5c" in page
    assert '<em>A</em> $ # % & ~ \\ { } " _ ^ A_<i>^* ⊢' in page
    assert "</script><img/src=x/onerror=injected=1>" in [each[0] for each in search_index(files)]


def test_a_name_leads_to_the_declaration_that_it_meant_there():
    page = page_of("a : type.  c : a.\na : a -> type.\nd : a c.  e : {c} a c.")
    last = page[page.index('id="a:2"') :].partition("<pre><code>")[2]
    links = re.findall(r'href="#([^"]*)"', last)
    assert links == ["a:2", "a", "d", "a:2", "c", "e", "a:2"]


def test_variables_have_their_reconstructed_types():
    text = """tp : type.  exp : tp -> type.  o : tp.  p : tp.  lam : (exp A -> exp B) -> exp B.
    of : exp A -> type."""
    before = len(hovers(page_of(text)))
    rule = "r : of (lam [x:exp o] E) <- ({x:exp p} {d:of x} of (E : exp o))."
    assert hovers(page_of(text + rule))[before:] == [
        *["x : exp o", "E : exp o"],
        *["x : exp p", "d : of x", "x : exp p", "E : exp o"],
    ]


def test_comments_become_prose_and_code_keeps_its_own():
    page = page_of(
        "%%%%% Title %%%%%\n\n% One `a`\n% sentence.\n%\n% - item\n\na : type.  % trailing\n"
        "b : %{ inner }% a.\n%{\n## Part\n\nMore on `b`.\n}%\n% c : a -> a.\n%{ before }% d : a.\n%. e : f."
    )
    assert re.findall(r"<h2[^>]*>(.*?)</h2>", page) == ["Title", "Part"]
    assert "<p>One <code>a</code> sentence.</p>" in page and "<span>item</span>" in page
    assert re.search(r'More on <code><a class="c" href="#b"', page)
    assert '<pre class="comment">c : a -&gt; a.</pre>' in page
    assert code_in(page) == ["a : type.  % trailing\nb : %{ inner }% a.", "%{ before }% d : a.", "%. e : f."]
    assert "The rest of this file was not checked." in page


@pytest.mark.parametrize(
    "text",
    [
        "",
        "% only",
        "a : type",
        "a : type. b : c. d : a.",
        "a : type. %{ open",
        "a : ) type.\n%bad. \x01 b : a.",
    ]
    + ["a : type\nb : type.", "%use equality/rationals.\nr : rational = 1 + 2.", "a : type. _ : a. _ = a."],
)
def test_broken_or_unusual_text_is_all_shown(text):
    signature = lf.loads(text, "a.elf")
    files = signature.doc().files
    assert link_faults(files)[1] == [] and signature.doc("latex").status == signature.status
    shown = "".join(code_in(files["source-a.html"]))
    assert "".join(shown.split()) == "".join(text.replace("% only", "").replace("\x01", "\\x01").split())


def test_a_vast_comment_is_kept_whole():
    assert "<p>One. Two</p>" in page_of("% One." + " " * 200_000 + "Two")


def test_a_graph_has_no_overlap_and_no_implied_edge():
    nodes = [Node(f"lemma-{number}", "", "") for number in range(7)]
    [drawing], alone = drawings(nodes, [(0, 1), (1, 2), (0, 2), (2, 3), (3, 2), (4, 1), (5, 1), (5, 5)])
    assert alone == [nodes[6]] and len(drawing.edges) == 4
    assert [nodes[2], nodes[3]] in [box.nodes for box in drawing.boxes]
    tops = sorted(box.corner[1] for box in drawing.boxes if not box.before)
    assert len(tops) == 3 and all(later - first >= 26 for first, later in zip(tops, tops[1:], strict=False))


@pytest.fixture
def doc(lfkit, tmp_path):
    (tmp_path / "a.elf").write_text("a : type.")
    (tmp_path / "b.elf").write_text("b : type.")
    return lambda *arguments, **options: lfkit("doc", "-o", "out", *arguments, cwd=tmp_path, **options)


def test_only_our_own_pages_are_replaced_or_removed(doc, tmp_path):
    out = tmp_path / "out"
    assert doc("a.elf", "b.elf").returncode == 0
    (out / "source-mine.html").write_text("mine")
    (out / "source-copy.html").write_bytes((out / "source-b.html").read_bytes())
    (out / "index.html").write_bytes((out / "index.html").read_bytes().replace(b"\n", b"\r\n"))
    assert doc("a.elf").returncode == 0
    sources = sorted(each.name for each in out.glob("source-*"))
    assert sources == ["source-a.html", "source-copy.html", "source-mine.html"]


@pytest.mark.parametrize("is_edited", [False, True])
def test_a_file_of_the_users_stops_everything(tmp_path, is_edited):
    document = tmp_path / "document.tex"
    if is_edited:
        lf.loads("old : type.").doc("latex").save(tmp_path)
    with document.open("a") as file:
        file.write("my paper")
    before = {each: each.read_bytes() for each in tmp_path.iterdir()}
    paper = lf.loads("new : type.").doc("latex")
    with pytest.raises(lf.UsageError, match="document.tex exists"):
        paper.save(tmp_path)
    assert {each: each.read_bytes() for each in tmp_path.iterdir()} == before
    paper.save(tmp_path, force=True)
    assert "my paper" not in document.read_text(encoding="utf-8")


def test_an_input_is_never_replaced(tmp_path):
    (tmp_path / "a.elf").write_text("a : type.")
    os.symlink("a.elf", tmp_path / "index.html")
    with pytest.raises(lf.UsageError, match="is an input"):
        lf.load(tmp_path / "a.elf").doc().save(tmp_path, force=True)
    assert (tmp_path / "a.elf").read_text() == "a : type."


@pytest.mark.parametrize("folder", ["a.elf", "a.elf/below", "-"])
def test_the_output_must_be_a_folder(doc, folder):
    result = doc("a.elf", "-o", folder)
    assert result.returncode == 2 and result.stderr.startswith("lfkit: error:")


def test_an_error_is_shown_in_its_place_with_no_path_of_this_machine(doc, tmp_path):
    (tmp_path / "b.elf").write_text("p : a -> type.  %worlds () (p _).\nlate : a.")
    result = doc(tmp_path / "a.elf", tmp_path / "b.elf")
    assert result.returncode == 1 and "does not check" in result.stdout
    pages = {each.name: each.read_text(encoding="utf-8") for each in (tmp_path / "out").iterdir()}
    assert "Line 2, error: `late` would extend `a`" in Parsed(pages["source-b.html"]).text
    assert "b.elf:1:" in pages["index.html"] and not any(str(tmp_path) in each for each in pages.values())


def test_files_whose_names_look_alike_get_pages_of_their_own(tmp_path):
    names = ["a b.elf", "A-B.elf", "α.elf", "β.elf"]
    for number, name in enumerate(names):
        (tmp_path / name).write_bytes(b"%% caf\xe9\r\nc%d : type.\r\n" % number)
    files = lf.load(*[tmp_path / name for name in [*names, names[0]]]).doc().files
    assert len([name for name in files if name.startswith("source-")]) == 5 and link_faults(files)[1] == []


def test_the_pages_do_not_depend_on_the_number_of_processes(doc, checkout, tmp_path):
    proof = (checkout / "signatures/tutorial/safety.elf").read_text(encoding="utf-8")
    (tmp_path / "a.elf").write_text(f"%{{ {'long ' * 30_000}}}%\n{proof.replace('ok/value value/lam', '_')}")
    sites = []
    for jobs in (1, 2):
        assert doc("--jobs", jobs, "a.elf").returncode == 1
        sites.append({each.name: each.read_bytes() for each in (tmp_path / "out").iterdir()})
    assert sites[0] == sites[1] and b"certified" in sites[0]["index.html"]


def test_an_unknown_format_is_refused():
    with pytest.raises(lf.UsageError, match="html or latex"):
        lf.loads("").doc("pdf")

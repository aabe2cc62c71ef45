"""Every example in the manual is true, and every link leads somewhere."""

import re
import shutil

import pytest
from support.examples import Reader
from support.pages import CHECKOUT, MANUAL, PAGES, blocks, inline_code, leads_somewhere, links


def name_of(page):
    return page.relative_to(CHECKOUT).as_posix()


@pytest.fixture
def follow(lfkit_command, tmp_path, monkeypatch):
    if shutil.which("bash") is None:
        pytest.skip("bash is not installed")

    def follow(page):
        reader = Reader(page, tmp_path, lfkit_command)
        monkeypatch.chdir(reader.folder)
        reader.follow()
        if reader.missing:
            pytest.skip(f"the examples that need {' or '.join(sorted(reader.missing))} were left out")

    return follow


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=name_of)
def test_examples(follow, page):
    follow(page)


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_and_anchors(page):
    assert [target for target in links(page) if not leads_somewhere(page, target)] == []


def test_the_pages_that_the_sources_name():
    sources = [path for top in ("lf", "translate", "tests") for path in (CHECKOUT / top).rglob("*.py")]
    sources += (CHECKOUT / "signatures").rglob("*.elf")
    named = {
        target
        for path in sources
        if "node_modules" not in path.parts
        for target in re.findall(r"\bdocs/[\w/-]+\.md(?:#[\w-]+)?", path.read_text("utf-8"))
    }
    assert len(named) > 10
    assert [target for target in named if not leads_somewhere(CHECKOUT / "README.md", target)] == []


def test_the_commands_and_flags_in_sentences_exist(lfkit):
    """A flag that stands alone may be any command's. The pages for contributors name those of scripts too."""
    helps = {
        name: lfkit(name, "--help").stdout for name in re.findall(r"^  (\w+)", lfkit("--help").stdout, re.M)
    }
    flags = {name: set(re.findall(r"--[\w-]+", text)) for name, text in helps.items()}
    flags[""] = flags["COMMAND"] = {"--version"}.union(*flags.values())
    unknown = []
    for page in (page for page in MANUAL if page.parent.name not in ("docs", "internals")):
        for code in inline_code(page):
            found = re.match(rf"lfkit (\w+)|({'|'.join(helps)}) --|(lfkit )?--", code)
            name = found and (found[1] or found[2] or "")
            if found and not (name in flags and set(re.findall(r"--[a-z][\w-]*", code)) <= flags[name]):
                unknown.append((page.name, code))
    assert unknown == []


def test_the_readme_lists_every_page():
    listed = {target.partition("#")[0] for target in links(CHECKOUT / "README.md")}
    assert [name_of(page) for page in MANUAL if name_of(page) not in listed] == []


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("```text\nok\n```", "nothing runs"),
        ("    indented code", "nothing runs"),
        ("- ```\n  in a list\n  ```", "nothing runs"),
        ("<!--\n```yaml\nhidden\n```\n-->", "nothing runs"),
        ("```elf file=a.elf\na : type.\n```\n```sh\ntrue\n```", "nothing runs"),
        ("```elf flie=a.elf\na : type.\n```", "unknown marks"),
        ("```elf\na : b.\n```", "undeclared"),
        ("```sh\nfalse && true\ntrue\n```", "page.md:1"),
        ("```console\n$ echo one two\none\n```", "gives"),
        ("```console\n$ false\n```", "exit=1"),
        ("```text from='echo one'\ntwo\n```", "the output is"),
        ("```json from='echo [1]'\n[2]\n```", "the output is"),
        ("```pycon\n>>> 1 + 1\n3\n```", "Expected"),
        ("```synopsis\nlfkit check --quick\n```", "there is no --quick"),
        ("```sh benchmark\npython tests/scripts/absent.py\n```", "there is no tests"),
        ("```lua tested-by=tests/conftest.py\n```", "does not name this page"),
    ],
)
def test_an_example_that_is_false_or_not_run_fails(follow, tmp_path, text, complaint):
    (tmp_path / "page.md").write_text(text)
    with pytest.raises(AssertionError, match=complaint):
        follow(tmp_path / "page.md")


def test_a_link_needs_its_file_and_its_anchor(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(
        "# `%prove`, and --more\n## Twice\n## Twice\n```sh\n# code\n```\n"
        "[a](#prove-and---more) [b](page.md#twice-1) [c](#twice-2) [d](#code) ![e](gone.png) `[f](g)`"
    )
    broken = [target for target in links(page) if not leads_somewhere(page, target)]
    assert broken == ["#twice-2", "#code", "gone.png"]

"""The manual's examples are true, and its links lead somewhere."""

import doctest
import re
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).resolve().parent.parent
PAGES = [CHECKOUT / "README.md", *sorted(CHECKOUT.glob("docs/*.md")), *CHECKOUT.glob("signatures/*.md")]


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL
    )


def test_the_api_example():
    failed, tried = doctest.testfile(str(CHECKOUT / "docs/api.md"), module_relative=False, encoding="utf-8")
    assert tried and not failed


@pytest.mark.parametrize("name", ["README.md", "docs/errors.md"])
def test_the_example_of_an_error(lfkit, name):
    [text], [expected] = blocks(CHECKOUT / name, "elf"), blocks(CHECKOUT / name, "text")
    assert lfkit("check", "-", input=text).stderr == expected


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = (CHECKOUT / "README.md").read_text(encoding="utf-8")
    assert [page.name for page in CHECKOUT.glob("docs/*.md") if f"docs/{page.name}" not in readme] == []

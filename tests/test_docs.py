"""The manual's examples are true, and its links lead somewhere."""

import doctest
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).resolve().parent.parent
ROOMS = ["docs", "docs/guide", "docs/reference", "docs/lprolog", "docs/internals"]
MANUAL = sorted(page for room in ROOMS for page in CHECKOUT.glob(f"{room}/*.md"))
PAGES = [CHECKOUT / "README.md", *MANUAL, *CHECKOUT.glob("signatures/*.md")]


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL
    )


def test_the_api_example():
    failed, tried = doctest.testfile(
        str(CHECKOUT / "docs/reference/api.md"), module_relative=False, encoding="utf-8"
    )
    assert tried and not failed


@pytest.mark.parametrize("name", ["README.md", "docs/reference/errors.md"])
def test_the_example_of_an_error(lfkit, name):
    [text], [expected] = blocks(CHECKOUT / name, "elf"), blocks(CHECKOUT / name, "text")
    assert lfkit("check", "-", input=text).stderr == expected


@pytest.mark.parametrize(
    ("name", "language"),
    [("reference/language.md", "twelf"), ("guide/search.md", "elf"), ("reference/domains.md", "elf")],
)
def test_the_first_signature_of_a_page(lfkit, name, language):
    result = lfkit("check", "-", input=blocks(CHECKOUT / "docs" / name, language)[0])
    assert (result.returncode, result.stderr) == (0, "")


@pytest.fixture
def shell(lfkit_command, tmp_path):
    """Runs commands beside a copy of signatures/ and the files that the pages speak of."""
    shutil.copytree(CHECKOUT / "signatures", tmp_path / "signatures")
    for file, page, language in [
        ("plus.elf", "guide/search.md", "elf"),
        ("if.elf", "guide/testing.md", "elf"),
        ("succ.elf", "guide/proving.md", "elf"),
        ("stlc.mod", "lprolog/lprolog.md", "prolog"),
        ("signatures/lprolog/mine.mod", "lprolog/paper.md", "prolog"),
    ]:
        (tmp_path / file).write_text(blocks(CHECKOUT / "docs" / page, language)[0], encoding="utf-8")
    (tmp_path / "mended.elf").write_bytes((tmp_path / "if.elf").read_bytes().replace(b"B) C.", b"B) A."))
    (tmp_path / "mine.elf").write_text("")

    def run(script):
        for program in ("bash", "elpi", "dot"):
            if (program == "bash" or f"{program} -" in script) and shutil.which(program) is None:
                pytest.skip(f"{program} is not installed")
        script = f'set -e -o pipefail\nlfkit() {{ {shlex.join(lfkit_command)} "$@"; }}\n{script}'
        streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        return subprocess.run(["bash", "-c", script], cwd=tmp_path, encoding="utf-8", **streams)

    return run


@pytest.mark.parametrize(
    "name",
    [
        "lprolog/library.md",
        "lprolog/paper.md",
        "lprolog/programming.md",
        "lprolog/queries.md",
        "lprolog/translation.md",
    ],
)
def test_the_commands_of_a_page(shell, name):
    script = "".join(blocks(CHECKOUT / "docs" / name, "sh"))
    result = shell(script.replace(" && ", "\n"))
    assert script and result.returncode == 0, result.stdout


@pytest.mark.parametrize(
    "name",
    [
        "guide/search.md",
        "reference/domains.md",
        "lprolog/lprolog.md",
        "guide/testing.md",
        "guide/proving.md",
        "lprolog/programming.md",
        "lprolog/queries.md",
        "lprolog/proof-carrying-code.md",
    ],
)
def test_the_transcripts_of_a_page(shell, name):
    transcripts = blocks(CHECKOUT / "docs" / name, "console")
    assert transcripts
    for transcript in transcripts:
        command, _, expected = transcript.replace("\\\n", "").partition("\n")
        assert shell(command.removeprefix("$ ")).stdout.strip() == expected.strip()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = (CHECKOUT / "README.md").read_text(encoding="utf-8")
    assert [page.name for page in MANUAL if page.relative_to(CHECKOUT).as_posix() not in readme] == []

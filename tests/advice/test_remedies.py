"""Advice names only what exists where it is given."""

import ast
import os
import re
import subprocess
import sys

import pytest

import lf
from lf.advice import remedies
from lf.advice.remedies import Remedy, with_remedies
from lf.api.signature import loaded

ENDLESS = "n : type. f : n -> n. "
NAT = "nat : type. z : nat. s : nat -> nat. p : nat -> nat -> type. "
PROVOKED = {
    Remedy.UNSAFE: ("%trustme a : type.", {}),
    Remedy.STEP_LIMIT: (ENDLESS + "%query 1 * n.", {"step_limit": 10}),
    Remedy.TIME_LIMIT: (ENDLESS + "%query 1 * n.", {"time_limit": 0.01}),
    Remedy.TRACE: ("a : type. %query * * a.", {}),
    Remedy.FILL: ("a : type. %abbrev b : a = _.", {}),
    Remedy.PROVE: (
        NAT + "- : p z z. - : p (s N) (s M) <- p N M. %theorem t : forall {N} exists {D : p N N} true."
        "%prove 0 {} (t _ _).",
        {},
    ),
    Remedy.IMPLICIT: (NAT + "%mode p +N -M. - : p N N <- p _ _.", {}),
}


@pytest.mark.parametrize("remedy", PROVOKED, ids=lambda remedy: remedy.name)
def test_each_remedy_finds_its_place_in_a_message(remedy):
    text, options = PROVOKED[remedy]
    signature = lf.loads(text, **options)
    [plain], [advised] = loaded(signature).pipeline.report.diagnostics, signature.diagnostics
    assert not re.search(r"--\w|`lfkit", plain.message + advised.message)
    assert remedies.PYTHON[remedy] in advised.message
    for table in (remedies.CHECKING, remedies.LANGUAGE_SERVER, remedies.TWELF_SERVER):
        assert table[remedy] in with_remedies(plain.message, table)


def test_only_the_command_and_the_tables_name_a_flag(checkout):
    """The API and the editors show the words of all the rest."""
    own = ("lf/cli/", "lf/advice/remedies.py", "lf/checking.py")  # only the command has a check use workers
    found = []
    for path in (checkout / "lf").rglob("*.py"):
        if not path.relative_to(checkout).as_posix().startswith(own):
            nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
            docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
            texts = [
                node.value for node in nodes if isinstance(node, ast.Constant) and node not in docstrings
            ]
            found += [each for each in texts if re.search(r"[ `(]--[a-z]+|`lfkit [a-z]", str(each))]
    assert found == []


@pytest.mark.parametrize(
    ("command", "has_flag"),
    [
        (["check"], True),
        (["query", "-e", "a"], True),
        (["test"], True),
        (["prove"], True),
        (["print"], False),
        (["graph"], False),
    ],
    ids=str,
)
def test_a_command_names_only_its_own_flags(lfkit, command, has_flag):
    text = "%trustme a : type. b : a."
    assert ("--unsafe" in lfkit(*command, "-", input=text).stderr) == has_flag
    assert not has_flag or lfkit(*command, "-", "--unsafe", input=text).returncode == 0


def test_the_advice_of_the_twelf_server_can_be_followed(lfkit):
    lines = ["set stepLimit 50", "readDecl", "n : type.", "readDecl", "%query 1 * n."]
    lines += ["set trace true", "readDecl", "%query 1 * n.", "readDecl", "f : n -> n."]
    lines += ["set trace false", "readDecl", "%query 1 * n.", "set stepLimit 70", "top", "n."]
    said = lfkit("server", input="\n".join(lines) + "\n").stdout
    assert "--" not in said and said.count("`set trace true`") == said.count("deepest failure: n") == 1
    assert re.findall(r"more than (\d+) steps \(see `set stepLimit N`\)", said) == ["50", "70"]


def test_the_playground_names_no_flag(checkout, tmp_path):
    texts = [text for text, options in PROVOKED.values() if not options] + ["a : b.", "a : type."]
    program = (
        "import sys, bridge\n"
        "for text in sys.argv[1:]:\n"
        "    for action in ('check', 'prove', 'test'): print(bridge.run(action, text, print))"
    )
    path = os.pathsep.join([str(checkout / "docs/playground/src"), os.environ["PYTHONPATH"]])
    options = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": path}, "encoding": "utf-8"}
    said = subprocess.check_output([sys.executable, "-B", "-c", program, *texts], **options)
    assert "playground does not allow" in said and "Prove looks" in said
    assert re.findall(r".{30}(?: --[a-z]|`lfkit)", said) == []


def test_a_query_of_the_api_names_its_keyword():
    with pytest.raises(lf.SourceError, match="see `step_limit`"):
        next(lf.loads(ENDLESS).query("n", step_limit=10))

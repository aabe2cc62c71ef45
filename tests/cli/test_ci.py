"""What a build that runs lfkit relies on: --require, --format github, and --json on every path."""

import json
import re
from urllib.parse import unquote

import pytest

import lf

STATED = """nat : type.  z : nat.
main : nat -> type.  %mode main +N.  - : main z.  %worlds () (main _).
"""
PROVED = STATED + "%total {} (main _).\n"


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (PROVED, None),
        (STATED, "2:1: error: the theorem `main` is required, but it has no %total"),
        (PROVED.replace("main", "mains"), "no theorem has that name"),
        (
            PROVED + "main : type.",
            "4:1: error: the theorem `main` is required, but its name is declared again",
        ),
        (PROVED + "%block main : block {x:nat}.", "its name is declared again"),
        (STATED + "%covers main +N.  %terminates {} (main _).", "it has no %total"),
        (STATED + "%trustme %total {} (main _).", "warning: `main` is not certified"),
        (PROVED.replace("- : main z.", ""), "warning: `main` is not certified"),
        ("main : nothing.", "no constant of that name was accepted"),
        ("%sig S = {" + PROVED + "}. %include S.", None),
        ("%sig S = {" + PROVED + "}. %struct a : S.", "instance, such as `a.main`, can be certified"),
        ("%sig S = {" + PROVED + "}. %sig T = { main : type. }. %include S. %include T.", "declared again"),
        ("", "no theorem has that name"),
    ],
)
def test_what_is_required(text, said):
    faults = lf.loads(text, certify=True, unsafe=True).require("main")
    assert [said in str(each) for each in faults] == ([True] if said else [])


def test_requiring_needs_certificates(lfkit):
    with pytest.raises(lf.UsageError, match="certify=True"):
        lf.loads(PROVED).require("main")
    assert lfkit("check", "--require", "main", "--no-certify", "-").returncode == 2


@pytest.mark.parametrize(
    ("text", "code"),
    [(PROVED, 0), (STATED, 1), (PROVED + "main : type.", 1), (STATED + "%trustme %total {} (main _).", 3)],
)
def test_the_exit_code_is_the_same_from_the_cache(lfkit, tmp_path, text, code):
    (tmp_path / "a.elf").write_text(text)
    options = {"cwd": tmp_path, "env": {"LFKIT_CACHE": str(tmp_path / "cache")}}
    demands = ["--unsafe", "--certified", "--require", "main", "a.elf"]
    first, second = lfkit("check", *demands, **options), lfkit("check", *demands, **options)
    assert (first.returncode, second.returncode) == (code, code) and "reused" in second.stdout
    assert first.stderr == second.stderr and first.stderr.count("a.elf:") == bool(code)
    assert lfkit("check", "--unsafe", "a.elf", **options).returncode == 0


def commands(output):
    """As the runner reads them."""
    found = []
    for line in output.splitlines():
        if match := re.match(r"\s*::(\S+) (.*?)::(.*)", line):
            pairs = [each.split("=", 1) for each in match[2].split(",")]
            found.append((match[1], {key: unquote(value) for key, value in pairs}, unquote(match[3])))
        else:
            assert "##[" not in line and not line.lstrip().startswith("::")
    return found


def test_annotations_keep_text_as_text(lfkit, tmp_path):
    name = "a,line=9::%0A\n::warning ##[group].elf"
    (tmp_path / "proofs").mkdir()
    (tmp_path / "proofs" / name).write_text(
        STATED + "%trustme c : nat %{ ##[error] }% .\nd : missing. % ##[x]"
    )
    arguments = ["check", "--unsafe", "--format", "github", name]
    run = lfkit(*arguments, cwd=tmp_path / "proofs", env={"GITHUB_WORKSPACE": str(tmp_path)})
    [(kind, properties, message), notice] = commands(run.stdout + run.stderr)
    assert (run.returncode, kind, notice[0]) == (1, "error", "notice")
    assert properties == {
        **{"file": f"proofs/{name}", "line": "4", "endLine": "4", "col": "5", "endColumn": "12"},
        "title": "lfkit (undeclared)",
    }
    assert message.startswith(f"{name}:4:5: `missing` is not declared")


def test_a_missing_file_is_annotated(lfkit):
    run = lfkit("check", "--format", "github", "no ##[such].elf")
    [(kind, _, message)] = commands(run.stdout + run.stderr)
    assert (run.returncode, kind) == (2, "error") and "cannot read no ##[such].elf" in message


@pytest.mark.parametrize("command", [["check"], ["test"], ["query", "-e", "nat"], ["compare"]], ids=str)
def test_json_has_its_fields_on_every_path(lfkit, tmp_path, command):
    (tmp_path / "bad.elf").write_text("a : b.")
    usual = json.loads(lfkit(*command, "--json", "bad.elf", cwd=tmp_path).stdout)
    for arguments, said in [(["no.elf"], "cannot read"), ([], "sources.cfg"), (["bad.elf", "--no"], "--no")]:
        run = lfkit(*command, "--json", *arguments, cwd=tmp_path)
        printed = json.loads(run.stdout)
        assert run.returncode == 2 and printed.keys() == usual.keys() and said in run.stdout
        assert printed.get("status", "error") == "error"
        assert all(each.keys() == usual["diagnostics"][0].keys() for each in printed.get("diagnostics", []))


def test_json_for_a_file_past_the_limit(lfkit, tmp_path):
    with open(tmp_path / "huge.elf", "wb") as file:
        file.truncate(1 << 30)
    run = lfkit("check", "--json", tmp_path / "huge.elf")
    assert (run.returncode, json.loads(run.stdout)["status"]) == (3, "incomplete")


def test_the_recipes_of_the_manual(lfkit, checkout, tmp_path):
    page = (checkout / "docs/guide/upkeep.md").read_text(encoding="utf-8")
    text = re.search(r"```elf file=nat.elf\n(.*?)```", page, re.DOTALL)[1]
    recipes = re.findall(r"(?:run|entry): lfkit (.*)", page)
    assert len(recipes) == 2 and re.findall(r"pipx? install (\S+)", page) == ["./tools/lfkit"]
    (tmp_path / "sources.cfg").write_text("nat.elf\n")
    for version, code in [(text, 0), (text.replace("%total N (unit N _).", ""), 1)]:
        (tmp_path / "nat.elf").write_text(version)
        assert [lfkit(*each.split(), cwd=tmp_path).returncode for each in recipes] == [code, code]

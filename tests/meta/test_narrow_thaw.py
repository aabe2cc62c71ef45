"""With --narrow-thaw, %thaw reopens only the families that it names."""

import json

import pytest

THAWED = """\
label : type.  other : type.
term : type.  ref : label -> term.
proved : term -> type.
%freeze proved.
%thaw label.
"""


def errors(lfkit, *arguments, **options):
    run = lfkit("check", "--json", "--unsafe", *arguments, **options)
    return [each["code"] for each in json.loads(run.stdout)["diagnostics"] if each["severity"] == "error"]


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ("fresh : label.", []),
        ("%thaw term proved.  next : term -> term.  - : proved (ref L).", []),
        ("fresh : label.  cheat : proved (ref fresh).", ["frozen"]),
        ("cheat : term.", ["frozen"]),
        ("wrap : other -> label.", ["frozen"]),
        ("%freeze proved.  fresh : label.", ["frozen"]),
    ],
)
def test_what_may_follow(lfkit, text, codes):
    assert errors(lfkit, "--narrow-thaw", "-", input=THAWED + text) == codes


def test_the_cache_tells_the_two_kinds_of_thaw_apart(lfkit, tmp_path):
    (tmp_path / "a.elf").write_text(THAWED + "cheat : term.")
    options = {"cwd": tmp_path, "env": {"LFKIT_CACHE": str(tmp_path / "cache")}}
    assert errors(lfkit, "a.elf", **options) == []
    assert errors(lfkit, "--narrow-thaw", "a.elf", **options) == ["frozen"]


def test_the_cache_sees_a_constant_that_is_added_below_a_frozen_family(lfkit, tmp_path):
    def theorem(name):
        return f"{name} : term -> type.  %mode {name} +T.  - : {name} (ref first).\n"

    # %covers needs worlds, which would freeze `label` again; so they come before the %thaw.
    before = (
        f"label : type.  first : label.  term : type.  ref : label -> term.\n{theorem('p')}{theorem('q')}"
    )
    before += "%worlds () (p _) (q _).  %thaw label.  %covers p +T.\n"
    options = {"cwd": tmp_path, "env": {"LFKIT_CACHE": str(tmp_path / "cache")}}
    for added, codes in (("", []), ("second : label.", ["missing-cases"])):
        (tmp_path / "a.elf").write_text(f"{before}{added}\n%covers q +T.\n")
        assert errors(lfkit, "--narrow-thaw", "a.elf", **options) == codes

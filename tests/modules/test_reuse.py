"""With modules too, the report is the same with the cache and with helpers as without."""

import os
import random
import re
from pathlib import Path

import pytest

from lf import checking
from lf.incremental.cache import Cache
from lf.loading.options import Certify, Options
from lf.loading.stack import on_large_stack
from lf.syntax.config import read_sources

OPTIONS = Options(certify=Certify.YES, step_limit=2000)
FILES = {
    name: (Path(__file__).parent / name).read_text().splitlines() for name in ("development.elf", "lists.elf")
}
REPLACEMENTS = [
    ("elem := tm", "elem := tp"),
    ("elem := nat", "elem := void"),
    ("elem := nat.", "elem := nat. none := nat."),
    ("size := Ns.length", "size := [l] [n] plus z z n"),
    ("%require (size _ _)", "%total {} (size _ _)"),
    ("%total L", "%total {}"),
    ("(var)", "()"),
    ("op y x", "op x y"),
    ("%open cons", "%open nil %as cons"),
    ("%include", "%meta"),
    ("(l.cons _ _)", "(l.cons _ l.nil)"),
    ("Id.size N N", "Id.size z z"),
    ("nil : list.", "nil : list. other : list."),
]
INSERTIONS = ["oops : void.", "e : elem.", "n : none.", "nat : type.", "}.", "%sig X = {", "%freeze elem."]


def edited(chance):
    files = {name: lines.copy() for name, lines in FILES.items()}
    lines = chance.choice(list(files.values()))
    place, kind = chance.randrange(len(lines)), chance.randrange(8)
    if kind == 0:
        lines.insert(chance.randrange(len(lines)), lines.pop(place))
    elif kind <= 2:
        del lines[place]
    elif kind <= 4:
        lines.insert(place, chance.choice(INSERTIONS))
    else:
        old, new = chance.choice(REPLACEMENTS)
        lines, place = chance.choice(
            [(it, n) for it in files.values() for n in range(len(it)) if old in it[n]]
        )
        lines[place] = lines[place].replace(old, new, 1)
    return files


def outcome(folder, files, jobs=1, cache=None):
    for name, lines in files.items():
        (folder / name).write_text("\n".join(lines))
    sources = read_sources([str(folder / "development.elf")])
    kept = cache and Cache(str(folder / cache), ["development.elf"], OPTIONS)
    report = on_large_stack(lambda: checking.check_sources(sources, OPTIONS, jobs, kept))
    summary = re.sub(r"; [^;\n]* reused from the cache", "", report.summary())
    return (report.to_json(), summary), report


@pytest.fixture(autouse=True)
def _helpers_for_small_inputs(monkeypatch):
    monkeypatch.setattr(checking, "CHARACTERS_PER_JOB", 1)


@pytest.mark.parametrize("seed", range(int(os.environ.get("LFKIT_EDIT_SEEDS", 2))))
def test_random_edits(seed, tmp_path):
    chance = random.Random(seed)
    assert outcome(tmp_path, FILES, 1, "one")[1].status == "ok"
    for _ in range(12):
        files = edited(chance)
        fresh = outcome(tmp_path, files)[0]
        assert outcome(tmp_path, files, 1, "one")[0] == fresh
        assert outcome(tmp_path, files, 2, "many")[0] == fresh


def test_an_edit_elsewhere_redoes_no_theorem_of_an_instance(tmp_path):
    outcome(tmp_path, FILES, 1, "one")
    _, report = outcome(tmp_path, FILES | {"lists.elf": ["other : type.", *FILES["lists.elf"]]}, 1, "one")
    copies = sum("." in name for name, _ in report.constants)
    assert report.status == "ok" and report.checks - report.reused < 2 * copies


def test_what_held_of_an_empty_type_is_not_reused_for_a_parameter(tmp_path):
    theorem = ["e : type.", "no : e -> type.", "%mode no +E.", "%worlds () (no _).", "%total {} (no _)."]
    assert outcome(tmp_path, {"development.elf": theorem}, 1, "one")[1].status == "ok"
    for body in ([theorem[0], "%freeze e.", *theorem[1:]], theorem):
        report = outcome(tmp_path, {"development.elf": ["%sig S = {", *body, "}."]}, 1, "one")[1]
        assert report.status == ("error" if body is theorem else "ok")

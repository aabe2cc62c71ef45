"""A cached or parallel check says just what a fresh serial one does."""

import os
import random
import re
from pathlib import Path

import pytest
from support.cases import cases

import lf
from lf import checking
from lf.elaborate.elaborator import Elaborator
from lf.export.listing import listing
from lf.incremental import cache as cache_module
from lf.incremental.cache import Cache
from lf.incremental.memo import Memo
from lf.incremental.recall import Recall
from lf.loading.options import Options
from lf.loading.pipeline import Pipeline
from lf.loading.stack import on_large_stack
from lf.syntax.digests import digest
from lf.syntax.keywords import KEYWORDS, Purpose
from lf.syntax.source import Source

FOLDER = Path(__file__).with_name("development")
NAMES = (FOLDER / "sources.cfg").read_text().split()
OPTIONS = Options(unsafe=True, step_limit=5000)

REPLACEMENTS = [
    ("%infix left", "%infix right"),
    ("right 8", "right 12"),
    ("%prefix 20 s.", ""),
    ("one = s z", "one = z"),
    ("two = s one", "two = one"),
    ("+N -", "-N -"),
    ("-D.", "+D."),
    ("-P.", "*P."),
    ("<= N", "< N"),
    ("%total", "%trustme %total"),
    ("%total", "%terminates"),
    ("%worlds ()", "%worlds (copied)"),
    ("(either)", "()"),
    ("{c:copy x x}", ""),
    ("{x:tm} {c", "{x:tm} {y:tm} {c"),
    ("-1P", "-P"),
    (" N ", " M "),
    (" D", " _"),
    ("(s ", "("),
    (" z", " one"),
    ("integer = 1", "integer = bit"),
    ("= 1.", "= 2."),
    ("%use word32.", ""),
    ("equality/integers", "equality/rationals"),
    ('"a" (', '"b" ('),
    ("%deterministic link.", ""),
    (" here", " there"),
    ("%clause", "%abbrev"),
    ("%covers", "%unique"),
]
INSERTIONS = [
    "nat : type.",
    "z : nat.",
    "N : nat.",
    "D : bool.",
    "maybe : bool.",
    "var : tm.",
    "s : nat -> nat.",
    "one = s s z.",
    "plus/c : plus M N P <- plus N M P.",
    "eq/any : eq M N.",
    "leak : bool -> nat.",
    "%subord (tm nat).",
    "%thaw nat.",
    "%freeze tm.",
    "%mode plus +M -N +P.",
    "%deterministic plus.",
    "%block copied : block {x:tm}.",
    "%use word32.",
    "%use equality/integers.",
    "%use inequality/rationals.",
    "1 : nat.",
    "wide/2 : wide 2.",
    "late : integer = bit.",
    "%tabled plus.",
    "%postfix 30 s.",
    "%name tm E x.",
    "%establish 2 {} (eq-s _ _).",
    "%prove 2 N (plus-z N _).",
    "%fquery z.",
    "%trustme extra : nat.",
    "%sig S = { p : type. %mode p. %worlds () (p). %require (p). }.",
    "% a comment",
    "broken (",
]


def original():
    return [(name, (FOLDER / name).read_text().splitlines()) for name in NAMES]


def edited(files, chance):
    files = [(name, lines.copy()) for name, lines in files]
    lines = chance.choice(files)[1]
    place = chance.randrange(len(lines))
    kind = chance.randrange(10)
    if kind == 0:
        chance.shuffle(files)
    elif kind == 1:
        lines.insert(chance.randrange(len(lines)), lines.pop(place))
    elif kind <= 3:
        del lines[place]
    elif kind <= 5:
        lines.insert(place, chance.choice(INSERTIONS))
    else:
        choices = [
            (each, n, old, new)
            for _, each in files
            for n, line in enumerate(each)
            for old, new in REPLACEMENTS
            if old in line
        ]
        lines, place, old, new = chance.choice(choices)
        lines[place] = lines[place].replace(old, new, 1)
    return files


def check(files, jobs=1, folder=None, watcher=None):
    sources = [Source(name, "\n".join(lines)) for name, lines in files]
    cache = None if folder is None else Cache(str(folder), ["sources.cfg"], OPTIONS)
    return on_large_stack(lambda: checking.check_sources(sources, OPTIONS, jobs, cache, watcher))


def outcome(report):
    return report.to_json(), re.sub(r"; [^;\n]* reused from the cache", "", report.summary())


@pytest.fixture(autouse=True)
def _workers_for_small_inputs(monkeypatch):
    monkeypatch.setattr(checking, "CHARACTERS_PER_JOB", 1)


def test_the_development_holds():
    assert [str(each) for each in check(original()).diagnostics] == []


@pytest.mark.parametrize("seed", range(int(os.environ.get("LFKIT_EDIT_SEEDS", 5))))
def test_random_edits(seed, tmp_path):
    chance = random.Random(seed)
    files = original()
    statuses = set()
    for _ in range(25):
        files = edited(files if chance.random() < 0.3 else original(), chance)
        fresh = check(files)
        statuses.add(fresh.status)
        check(original(), 1, tmp_path / "one")
        assert outcome(check(files, 1, tmp_path / "one")) == outcome(fresh)
        assert outcome(check(files, 3, tmp_path / "many")) == outcome(fresh)
        assert outcome(check(files, 2)) == outcome(fresh)
    assert "error" in statuses


def test_the_development_and_its_edits_use_every_directive():
    text = " ".join([*[line for _, lines in original() for line in lines], *INSERTIONS])
    unused = {word for word, keyword in KEYWORDS.items() if word not in text.split()}
    assert not {word for word in unused if KEYWORDS[word].purpose is not Purpose.MODULE}


def test_a_literal_keeps_the_domain_of_its_place(tmp_path):
    lines = ["%use word32.", "one = 1.", "%use equality/integers.", "x : integer = one."]
    assert check([("a.elf", lines[:-1])], 1, tmp_path).status == "ok"
    assert check([("a.elf", lines)], 1, tmp_path).status == "error"


def test_a_term_keeps_its_sharing_in_the_cache_and_in_a_helper(tmp_path):
    lines = [
        "t : type.  z : t.  f : t -> t -> t.",
        "is : t -> type.  it : is X.",
        "twice : is X -> is (f X X).",
    ]
    lines += ["big = " + "twice (" * 200 + "it : is z" + ")" * 200 + "."]
    assert check([("a.elf", lines)], 2, tmp_path).status == "ok"
    report = check([("a.elf", [*lines, "again = twice big."])], 2, tmp_path)
    assert (report.status, report.checks - report.reused) == ("ok", 1)


def test_what_a_helpers_kernel_refuses_is_reported_as_with_one_job(monkeypatch):
    def refusing(self, declaration):
        elaborated = genuine(self, declaration)
        if declaration.name.text == "yes":
            elaborated.constant.definition = elaborated.constant.classifier
        return elaborated

    genuine = Elaborator.declaration
    if not hasattr(genuine, "__code__"):
        pytest.skip("compiled methods cannot be replaced")
    monkeypatch.setattr(Elaborator, "declaration", refusing)
    files = [("first.elf", ["early : nowhere."]), *original()]
    told = []
    watcher = checking.Watcher()
    watcher.found = told.append
    report = check(files, 2, None, watcher)
    assert [each.code for each in told] == ["undeclared", "kernel"]
    assert outcome(report) == outcome(check(files))


def test_an_edit_to_a_proof_redoes_only_its_own_theorem(tmp_path):
    files = original()[:3]
    assert check(files, 1, tmp_path).reused == 0
    unchanged = check(files, 1, tmp_path)
    assert unchanged.reused == unchanged.checks
    lines = files[2][1]
    lines[lines.index("- : plus-z z plus/z.")] = "- : plus-z _ plus/z."
    report = check(files, 1, tmp_path)
    # Its type and its mode, its theorem's %worlds and %total, the next theorem's, a query and a %solve.
    assert report.status == "ok"
    assert 4 <= report.checks - report.reused <= 8


def test_small_edits_are_kept_beside_the_memo_until_they_are_many(tmp_path):
    lines = [f"a{number} : type." for number in range(100)]
    check([("a.elf", lines)], 1, tmp_path)
    memo = next(tmp_path.glob("*.memo"))
    stored, rewritten = memo.read_bytes(), []
    for number in range(20):
        lines.append(f"b{number} : type.")
        report = check([("a.elf", lines)], 1, tmp_path)
        assert report.checks - report.reused == 1
        rewritten.append(memo.read_bytes() != stored)
    assert not any(rewritten[:10]) and rewritten[-1]


def test_a_file_is_read_anew_when_an_earlier_one_repeats_its_statement(tmp_path):
    """The second `a` is then another constant than the first, which `c` belongs to."""
    later = ("b.elf", ["a : type.", "d : a.", "%abbrev e : a = c."])
    assert check([("a.elf", ["a : type.", "c : a."]), ("b.elf", later[1][1:])], 1, tmp_path).status == "ok"
    for first in (["c : type."], ["a : type.", "c : a."], ["a : type.", "a : type.", "c : a."]) * 2:
        files = [("a.elf", first), later]
        assert outcome(check(files, 1, tmp_path)) == outcome(check(files))


def test_an_unchanged_file_follows_the_repeat_of_its_statement(tmp_path):
    """b.elf takes no name from outside, yet its `d` comes to be of the second `a`."""
    unchanged = ("b.elf", ["a : type.", "d : a."])
    assert check([("a.elf", ["c : type."]), unchanged], 1, tmp_path).status == "ok"
    files = [("a.elf", ["a : type.", "f : a -> type."]), unchanged, ("c.elf", ["e : f d."])]
    assert [each.code for each in check(files, 1, tmp_path).diagnostics] == ["type-mismatch"]


def test_a_repeated_statement_does_not_have_its_file_scanned_again():
    memo, text = Memo(), "a : type.  - : a.  - : a.  b : type."
    Pipeline(OPTIONS, Recall(memo)).load(Source("a.elf", text))
    memo.end_run()
    _, _, statements = memo.get(digest(["script", "a.elf"]))
    assert [text[start:end] for start, end, *_ in statements] == text.split("  ")


@pytest.mark.parametrize(
    "damage", [lambda data: b"", lambda data: data[:-9], lambda data: data.replace(b"1", b"2")]
)
def test_a_damaged_entry_is_discarded(tmp_path, damage):
    files = original()
    del files[0][1][11]
    fresh = check(files, 1, tmp_path)
    for entry in tmp_path.iterdir():
        entry.write_bytes(damage(entry.read_bytes()))
    again = check(files, 1, tmp_path)
    assert (outcome(again), again.reused) == (outcome(fresh), 0)


def test_a_cache_that_cannot_be_written_is_no_fault(tmp_path):
    (tmp_path / "file").write_text("")
    assert check(original(), 1, tmp_path / "file" / "cache").status == "ok"


def test_the_cache_is_bounded_and_spares_other_files(tmp_path, monkeypatch):
    monkeypatch.setattr(cache_module, "MAX_ENTRIES", 4)
    (tmp_path / "notes.txt").write_text("mine")
    for number in range(6):
        cache = Cache(str(tmp_path), [f"{number}.elf"], OPTIONS)
        checking.check_sources([Source("a.elf", "a : type.")], OPTIONS, 1, cache)
    assert len(list(tmp_path.iterdir())) == 5
    assert (tmp_path / "notes.txt").read_text() == "mine"


def test_without_fork_one_process_does_it_all(monkeypatch):
    monkeypatch.delattr(os, "fork")
    assert check(original(), 4).status == "ok"


def test_the_memo_is_bounded_and_keeps_what_is_in_use():
    memo = Memo()
    for version in range(2000):
        memo.put("constant", ())
        memo.put(str(version), ())
        memo.end_run()
    assert sum(memo.get(str(version)) is not None for version in range(2000)) < 300
    assert [memo.get(key) for key in ("constant", "1999", "1990")] == [(), (), ()]


def explicit(pipeline):
    return [str(each) for each in pipeline.report.diagnostics], listing(pipeline.scope, True)


ABBREVIATED = """
ty : type.  o : ty.  tm : ty -> type.  %abbrev prop = tm o.  pf : prop -> type.  a : tm o.
subject : pf (F a).
"""


def test_a_statement_is_elaborated_alike_after_declarations_from_records():
    for text in [ABBREVIATED, *[case.text for case in cases("types")]]:
        memo, source = Memo(), Source("case.elf", text)
        fresh = Pipeline(OPTIONS)
        starts = [step.place.start for step in fresh.steps(source)]
        Pipeline(OPTIONS, Recall(memo)).load(Source("case.elf", text[: starts[-1]]))
        again = Pipeline(OPTIONS, Recall(memo))
        again.load(source)
        assert explicit(again) == explicit(fresh), text


def test_a_signature_shares_the_parts_of_its_types():
    signature = lf.loads("t : type.  p : t -> type.  a : p X.  b : p X.  c : p X.")
    assert signature.kernel_constant("b").classifier.body is signature.kernel_constant("c").classifier.body


def test_a_first_run_packs_its_entries_and_loses_none():
    memo, keys = Memo(), [str(number) for number in range(4000)]
    for key in keys:
        memo.put(key, (key,))
        memo.pack()
    stored = Memo(memo.stored())
    memo.end_run()
    assert [stored.get(key) for key in keys] == [memo.get(key) for key in keys] == [(key,) for key in keys]

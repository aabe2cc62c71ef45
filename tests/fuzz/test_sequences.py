"""What lfkit says of a sequence of directives is true, and is what the verifier lists, however it is run."""

import pytest
from fuzz_sequences import corpus
from oracle import agreement, judging
from oracle.command import Command, Result
from oracle.effects import in_force
from oracle.findings import Census, Wrong, directives_of, shrunk
from oracle.reading import NOTHING, statements_of
from oracle.sequences import drafts

AGREEMENT_SEEDS = (0, 2, 3, 4, 6, 8)
PRELUDE = "void : type.  name : type.  nat : type.  z : nat.  s : nat -> nat.  %block b : block {x:name}.\n"
NO_NAMES = "p : name -> void -> type.  %mode p +X -V.  %worlds () (p _ _).  %total {} (p _ _)."
ANY = "%theorem t : forall {X:nat} exists {Y:nat} true.  %prove 3 {} (t _ _)."


@pytest.fixture
def command(tmp_path):
    return Command(tmp_path)


def sequence(text):
    return tuple(statements_of(PRELUDE + text))


class Credulous(Command):
    """Certifies every theorem. With `accepts`, it also reports no fault."""

    accepts = False

    def check(self, *arguments, **flags):
        report = super().check(*arguments, **flags)
        report = report._replace(theorems=[row | {"status": "certified"} for row in report.theorems])
        return report._replace(code=0, diagnostics=[], theorems=[]) if self.accepts else report


def test_nothing_false_is_accepted_or_certified(command):
    census, borrowed = Census(), corpus()
    found = [x for seed in range(32) for x in judging.findings(drafts(seed, borrowed), command, census)]
    assert not found, str(shrunk(found[0], judging.findings_in, command))
    for claims in ("accepted %prove", "certified %prove", "certified %total", "accepted %terminates"):
        assert census.counts[f"{claims} claims"] > 30
    assert census.counts["sequences that the oracle does not read"] < 5


def test_check_certifies_just_what_verify_lists(command):
    census = Census()
    found = [x for seed in AGREEMENT_SEEDS for x in agreement.findings(drafts(seed), command, census)]
    assert not found, str(shrunk(found[0], agreement.findings_in, command))
    for count in (
        "listed %total statements",
        "listed %theorem statements",
        "theorems that are not certified",
    ):
        assert census.counts[count] > 5
    assert census.counts["statements listed despite an error"] > 5
    assert {"%thaw", "%block", "forallG"} <= set(census.directives)


def test_the_sequences_are_seeded_and_use_every_directive():
    seeds = [seed for seed in range(200) if seed % 40 != 39]
    written = [draft.written for seed in seeds for draft in drafts(seed)]
    assert drafts(2) == drafts(2)
    assert {word for each in written for word in directives_of(each)} >= {
        *("%theorem", "forall*", "forallG", "%prove", "%establish", "%assert", "%use", "%thaw", "%freeze"),
        *(f"%trustme({each})" for each in ("constant", "%mode", "%worlds", "%unique", "%reduces", "%total")),
    }


@pytest.mark.parametrize(
    "text",
    [
        "%theorem t : exists {V:void} true.  %prove 3 {} (t _).",
        "%theorem t : exists {V:void} true.  %establish 3 {} (t _).  late : void.",
        "%theorem t : forallG (pi {x:name}) forall {X:name} exists {V:void} true.  %prove 3 {} (t _ _).",
        "even : nat -> type.  even/z : even z.  "
        "%theorem t : forall* {N:nat} exists {D:even N} true.  %prove 3 {} (t _).",
    ],
)
def test_a_false_proof_that_exits_0_is_found(text, tmp_path):
    credulous = Credulous(tmp_path)
    credulous.accepts = True
    assert [each.wrong for each in judging.findings_in(sequence(text), credulous, Census())] == [
        Wrong.ACCEPTED
    ]


@pytest.mark.parametrize(
    "text",
    [
        f"{NO_NAMES}  %trustme late : name.",
        "%theorem t : forall {X:name} exists {V:void} true.  %prove 3 {} (t _ _).  late : name.",
        "p : name -> void -> type.  %mode p +X -V.  %worlds (b) (p _ _).  %trustme %total {} (p _ _).",
    ],
)
def test_a_false_theorem_is_found_only_if_it_is_certified(text, command, tmp_path):
    assert list(judging.findings_in(sequence(text), command, Census())) == []
    credulous = Credulous(tmp_path)
    (found,) = judging.findings_in(sequence(text), credulous, Census())
    small = shrunk(found, judging.findings_in, credulous)
    assert small.wrong is Wrong.CERTIFIED and "z : nat" not in small.statements


def test_only_what_took_effect_is_read(command):
    statements = sequence(f"""{NO_NAMES}
        %trustme %worlds (b) (p _ _).  %thaw p.  %trustme %worlds (b) (p _ _).
        nat : type.  one : nat.  s : z.  two : s z.""")
    assert in_force(statements, command.check(statements, unsafe=True))[-7:] == (
        *(NOTHING, NOTHING, "%worlds (b) (p _ _)"),
        *("nat^2 : type", "one : nat^2", NOTHING, NOTHING),
    )


@pytest.mark.parametrize(
    ("old", "new", "faults"),
    [
        ("", "", set()),
        ("%total p%1 : in ()", "%total p%2 : in ()", {"not listed", "not certified"}),
        ("%total p%1 : in ()", "%total p : in ()", {"unmarked"}),
        (
            "%total p%1 : in ()",
            "%block b : block {x:name}.\n%total p%1 : in (b)",
            {"not listed", "not certified"},
        ),
        ("} exists {Y:nat}", "} {Y:nat}", {"not listed", "not certified"}),
        ("%theorem t", "", {"not listed"}),
    ],
)
def test_a_listing_that_differs_is_found(old, new, faults, tmp_path):
    class Misprinting(Command):
        def certify(self, *arguments):
            written, verified = super().certify(*arguments)
            assert old in verified.output
            return written, Result(0, verified.output.replace(old, new), "")

    found = agreement.findings_in(sequence(f"{NO_NAMES} {ANY} p : type."), Misprinting(tmp_path), Census())
    assert {each.about for each in found} == faults


def test_a_cache_that_keeps_an_old_verdict_is_found(tmp_path):
    earlier, edited = sequence(NO_NAMES), sequence(NO_NAMES.replace("()", "(b)"))

    class Stale(Command):
        def check(self, statements, unsafe, jobs=1, cached=False):
            return super().check(earlier if cached else statements, unsafe, jobs, cached)

    found = agreement.findings_in(edited, Stale(tmp_path), Census(), earlier)
    assert [each.wrong for each in found] == [Wrong.UNSTABLE]


def test_a_reduction_between_tuples_is_judged(command):
    census = Census()
    statements = sequence("""p : nat -> nat -> nat -> nat -> type.  %mode p +A +B -C -D.  - : p A (s B) A B.
        %reduces {C D} < {A B} (p A B C D).""")
    assert list(judging.findings_in(statements, command, census)) == []
    assert census.counts["accepted %reduces claims"] == 1

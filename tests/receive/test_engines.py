"""The program that the receiver writes: each engine accepts the proof, and by itself refuses a wrong goal."""

from pathlib import Path

import pytest
from support import carrying, engines

import lf
import translate
from lf.api.running import run
from lf.receive.policy import Goal
from lf.receive.receiving import Proof
from translate.confirm import asking
from translate.confirm.paper_program import paper_program
from translate.confirm.programs import by_translation, for_checker, questions_for
from translate.engines.engine import Ruling

HERE = Path(__file__).parent
HOL = carrying.CORE.read_text() + "".join(
    (carrying.CORE.parent / name).read_text() for name in ("equality.elf", "connectives.elf")
)


def verdicts(engine, questions):
    return [ruling.verdict for ruling in engine.rulings(*questions)]


def programs_for(policy, goal, text, checker="checker"):
    """For the proof, and for its negation."""
    proof = run(lambda: carrying.received(policy, goal, text))
    return [
        run(lambda each=each: paper_program(each, checker))
        for each in (proof, carrying.past_the_kernel(proof, policy))
    ]


@pytest.mark.parametrize("checker", ["checker", "terzo", "interpreter"])
def test_lemmas_and_axioms_on_each_checker(engine, checker):
    if checker == "terzo" and engine.key == "teyjus":
        pytest.skip("Teyjus allows no implication inside a term")
    policy = lf.loads(
        carrying.CORE.read_text()
        + """N : tp. 0 : tm N. + : tm N -> tm N. main : tm N -> tm form. base : pf (main 0).
        step : pf (main X) -> pf (main (+ X)).
        induct : {P} pf (P 0) -> ({x} pf (P x) -> pf (P (+ x))) -> pf (forall P)."""
    )
    text = """two : pf (main X) -> pf (main (+ (+ X))) = [p] step (step p).
    thm = induct ([x] main (+ (+ x))) (two base) [x] [pi] step pi."""
    programs = programs_for(policy, "pf (forall [x] main (+ (+ x)))", text, checker)
    assert "lemma_pf" in programs[0].goal
    assert verdicts(engine, for_checker(programs, engine.dialect)) == ["accept", "reject"]


def test_definitions_are_kept_and_rewritten_under_quantifiers(engine, core):
    chain = "".join(
        f"d{n + 1} = [a] d{n} a imp d{n} a. l{n + 1} : pf (d{n + 1} A) = imp_i [p] p. " for n in range(9)
    )
    text = f"""d0 = [a] a imp a. {chain} wrap = [a] d9 a.
    all : pf (forall [a] wrap a imp wrap a) -> pf (forall [a] d9 a imp d9 a) = [p] imp_e (imp_i [q] q) p.
    thm : pf (eq false false)
      = imp_e (imp_i [p] refl) (imp_e (forall_e (all (forall_i [a] imp_i [p] p)) false) l9)."""
    programs = programs_for(core, "pf (eq false false)", text)
    assert all(word in programs[0].goal for word in ("def_pf", "def_e", "congr")) and programs[0].size < 1500
    assert verdicts(engine, for_checker(programs, engine.dialect)) == ["accept", "reject"]


def test_a_definition_under_a_lam_is_unfolded(engine):
    policy = lf.loads(HOL)
    text = "thm : pf (eq (lam [x] not x) (lam [x] x imp absurd)) = refl."
    assert translate.accept(
        policy, "pf (eq (lam [x] not x) (lam [x] x imp absurd))", text.encode(), via=engine.key
    )


@pytest.mark.parametrize("engine", ["elpi", "teyjus"], indirect=True)  # the manual's example runs ours
def test_the_machine(engine):
    policy = carrying.load(carrying.MACHINE_POLICY)
    data = translate.pack_for(
        policy, carrying.load(carrying.MACHINE), "sums_safe", lemmas="kept"
    ).text.encode()
    assert translate.accept(policy, carrying.SAFE, data, via=engine.key)
    assert translate.accept(policy, carrying.UNSAFE, data, via=engine.key).status == "refused"


def test_another_logic_goes_by_the_translation(engine):
    policy = lf.loads(
        "nat : type. z : nat. s : nat -> nat. even : nat -> type. ez : even z. es : even N -> even (s (s N))."
    )
    number = "(s " * 300 + "z" + ")" * 300  # too deep for one clause of Teyjus's
    text = f"four : even N -> even (s (s (s (s N)))) = [e] es (es e). thm = {'four (' * 75}ez{')' * 75}."
    proof = run(lambda: carrying.received(policy, f"even {number}", text))
    wrong = Proof(
        proof.development,
        Goal(run(lambda: carrying.policy_of(policy).goal("even (s z)")).type, ""),
        proof.term,
    )
    assert translate.accept(policy, f"even {number}", text.encode(), via=engine.key)
    assert verdicts(engine, run(lambda: by_translation(wrong, engine.dialect)))[-1] == "reject"
    assert "is_even" in run(lambda: questions_for(proof, engine.dialect)).listing.text("m")


@pytest.mark.parametrize("engine", ["teyjus"], indirect=True)
def test_eighty_lemmas_fit_in_the_registers(engine, core):
    library = carrying.load(carrying.LIBRARY, HERE / "eighty-lemmas.elf")
    for lemmas in ("kept", "expanded"):
        data = translate.pack_for(core, library, "thm", lemmas=lemmas).text.encode()
        assert translate.accept(core, "pf (forall [x:tm intty] eq x x)", data, via="teyjus")


def test_pack_says_beforehand_what_teyjus_cannot_take(lfkit, tmp_path):
    lemmas = "".join(f"l{n} : pf A -> pf A = [p] imp_e (imp_i [q] q) p.\n" for n in range(150))
    uses = "".join(f"l{n} (" for n in range(150))
    (tmp_path / "wide.elf").write_text(f"{lemmas}thm : pf (eq false false) = {uses}refl{')' * 150}.")
    done = lfkit("pack", "--policy", carrying.CORE, tmp_path / "wide.elf", "--keep-lemmas")
    assert done.returncode == 0 and done.stdout.startswith("%packed 1\n")
    assert "warning: Teyjus has too few registers" in done.stderr


@pytest.mark.parametrize(("ruling", "status"), [("reject", "refused"), ("undecided", "undecided")])
def test_the_engine_must_agree(core, monkeypatch, ruling, status):
    monkeypatch.setattr(
        type(asking.find_engine("lprolog", asking.engine.Limits())),
        "rulings",
        lambda *_: (each for each in [Ruling(ruling)]),
    )
    assert (
        translate.accept(
            core, "pf (eq false false)", b"t : pf (eq false false) = refl.", via="lprolog"
        ).status
        == status
    )


def test_without_a_policy_eighty_lemmas_fit_too(lfkit, tmp_path):
    engines.command_of("teyjus")
    out = tmp_path / "program.mod"
    done = lfkit("pack", carrying.LIBRARY, HERE / "eighty-lemmas.elf", "--theorem", "thm", "-o", out)
    assert (done.returncode, done.stderr) == (0, "")
    assert engines.holds("teyjus", out)

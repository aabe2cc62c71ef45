"""`--goal` and `--back`, and the tactic prover that works between them."""

import re
from pathlib import Path

import pytest

import lf
import translate
from translate import to_lprolog
from translate.queries.printed import bindings_in

FOL = Path(__file__).parent / "fol.elf"
PROVED = """imp_trans curry and_comm and_assoc or_comm and_over_or iff_refl iff_symm iff_trans contrapose
not_not_i not_or not_not_excluded_middle no_liar not_exists forall_and exists_forall subset_e subset_refl
subset_trans equiv_trans empty_least union_upper1 union_upper2 union_least union_comm inter_lower1
inter_lower2 inter_greatest meet_lower join_upper symmetric_e antisymmetric_e transitive_e partial_equivalence
monotone_e lfp_induction lfp_fold gfp_coinduction gfp_unfold preserves_e infimum_below""".split()


@pytest.fixture(scope="module")
def hol_text(hol_folder):
    files = (hol_folder / "sources.cfg").read_text().split()
    return "".join((hol_folder / each).read_text(encoding="utf-8") for each in files)


@pytest.fixture(scope="module")
def prover(hol_text, checkout, tmp_path_factory):
    library = to_lprolog(lf.loads(hol_text), library=True, level="compact")
    folder = tmp_path_factory.mktemp("hol")
    (folder / "hol.mod").write_text(library.text("hol"), encoding="utf-8")
    program = translate.Program()
    program.load_file(str(checkout / "signatures/tactics/tactics.mod"), [str(folder)])
    return library, program


@pytest.fixture(scope="module")
def reproved(prover, hol_text):
    """The library, and then each result again with the prover's proof, which the kernel has accepted."""
    library, program = prover
    text = hol_text
    for name in PROVED:
        statement = re.search(rf"^{name}\s+: (.*?)\s= ", hol_text, re.MULTILINE | re.DOTALL)[1]
        answer = program.ask(f"prove auto ({library.goal(statement)})", 100_000)
        assert answer.status == "success", name
        proof = library.back(statement, answer.bindings["Proof"])
        assert proof.loads and not set(PROVED) & set(re.findall(r"\w+", proof.text))
        text += f"%abbrev {name}/again : {statement} = {proof}.\n"
    return text


def test_the_tactic_provers_proofs_load(reproved):
    signature = lf.loads(reproved)
    assert signature.ok and not signature.diagnostics
    assert [name for name in PROVED if signature[name].implicit != signature[f"{name}/again"].implicit] == []


def test_twelf_accepts_them(reproved, twelf):
    verdict, said = twelf.check(reproved)
    assert verdict == "accept", said


def test_the_prover_fails_on_what_is_false(prover):
    library, program = prover
    assert program.ask(f"prove auto ({library.goal('pf (A or B) -> pf A')})").status == "failure"


@pytest.mark.parametrize("library", [False, True])
def test_a_search_is_read_back(sample, level, library):
    program = to_lprolog(sample("miniml.elf"), purpose="search", level=level, library=library)
    engine = translate.Program()
    engine.load_text(str(program))
    goal = "of (app double z) T"
    answer = engine.ask(program.goal(goal))
    proof = program.back(goal, "\n".join(f"{name} = {value}" for name, value in answer.bindings.items()))
    assert proof.loads and proof.term.name == "of/app" and str(proof.values["T"]) == "nat"
    with pytest.raises(lf.SourceError, match="for every T"):
        program.back(goal, answer.bindings["Proof"])


def test_a_goal_checks_a_given_proof(sample, level, status):
    program = to_lprolog(sample("fol.elf"), level=level)
    both = "and_i" if level == "compact" else "and_i a a"
    goal, proof = "nd A -> nd (A and A)", rf"a\ p\ {both} p p"
    assert status(program, f"Proof = ({proof}), {program.goal(goal)}") == "success"
    assert status(program, rf"Proof = (a\ p\ p), {program.goal(goal)}") == "failure"
    assert program.back(goal, proof).text == "[x] and_i x x"


@pytest.mark.parametrize(
    ("goal", "term", "text"),
    [
        ("nd (A imp A)", r"imp_i x\ x.", "imp_i ([x] x)"),
        ("nd (A imp A)", r"c0 \ imp_i (c1 \ c1)", "imp_i ([x] x)"),
        ("nd (all [x] neg app x) -> nd (neg app T)", r"t\ h\ all_e (x\ neg app x) h t", "[x] all_e x T"),
    ],
)
def test_a_term_in_any_notation(sample, goal, term, text):
    proof = to_lprolog(sample("fol.elf"), level="compact", library=True).back(goal, term)
    assert proof.loads and lf.loads(FOL.read_text() + f"%abbrev t : {goal} = {proof}.").ok
    assert re.sub(r":[^\]]*\]", "]", proof.text) == text


@pytest.mark.parametrize("purpose", ["check", "search"])
@pytest.mark.parametrize(
    ("term", "message"),
    [
        (r"imp_i x\ x", "(?s)the kernel rejects it.*found: +nd .A imp A"),
        ("Anything", "leaves open a term"),
        (r"imp_i x\ _T1 x", "leaves open a term"),
        (r"imp_i x\ y", "`y` is out of scope"),
        (r"imp_i (x\ x", "cut short"),
        ("", "not a term"),
        ("Other = z", "no value to Proof"),
    ],
)
def test_what_is_no_proof_is_refused(sample, purpose, term, message):
    program = to_lprolog(sample("fol.elf"), level="compact", purpose=purpose)
    with pytest.raises(lf.SourceError, match=message):
        program.back("nd (A imp B)", term)


def test_a_proof_may_name_definitions(sample):
    proof = to_lprolog(sample("definition-lost.elf")).back(
        "pf (imp (neg bot) (neg bot))", r"imp_i (neg bot) (imp bot bot) x\ x"
    )
    assert proof.text == "imp_i ([x] x)"


def test_a_proof_by_a_hidden_clause_is_checked_but_does_not_load(sample):
    program = to_lprolog(sample("miniml.elf"), purpose="search")
    proof = program.back("eval z z", "dash'")
    assert (proof.text, proof.loads) == ("%-%", False)


@pytest.mark.parametrize(
    "output",
    [
        "\nThe answer substitution:\nT = nat\nProof = f\n   (g x)\n\nMore solutions (y/n)? \nT = no\n",
        "Parsing time: 0.0\n\nSuccess:\n  Proof = f\n (g x)\n  T = nat\n\nTime: 0.001\n\nConstraints:\n",
    ],
)
def test_the_answer_of_an_engine_is_found(output):
    assert {name: value.split() for name, value in bindings_in(output).items()} == {
        "T": ["nat"],
        "Proof": ["f", "(g", "x)"],
    }


@pytest.mark.parametrize(
    ("flags", "status", "said"),
    [
        (["--goal", "nd (A imp A)", "--back", "-"], 0, "imp_i ([x] x)\n"),
        (["--goal", "nd (A imp B)", "--back", "-"], 1, "[translate-proof]"),
        (["--goal", "nd z"], 1, "<goal>:1:4: error"),
        (["--goal", "nd (app z)", "--family", "i"], 2, "chosen families"),
        (["--goal", "i", "--no-proofs"], 2, "no predicate"),
        (["--back", "z"], 2, "needs --goal"),
    ],
)
def test_the_command(lfkit, flags, status, said):
    done = lfkit("translate", "--level", "compact", *flags, FOL, input="Proof = a\\ imp_i x\\ x\n")
    assert done.returncode == status and said in done.stdout + done.stderr

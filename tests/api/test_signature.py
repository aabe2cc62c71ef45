import pytest

import lf
import translate

NAT = """
nat : type.  z : nat.  s : nat -> nat.
le : nat -> nat -> type.
le/z : le z N.
le/s : le N M -> le (s N) (s M).
one = s z.
"""


@pytest.fixture(scope="module")
def nat():
    return lf.loads(NAT)


def test_constants_are_looked_up_by_name(nat):
    assert list(nat) == ["nat", "z", "s", "le", "le/z", "le/s", "one"]
    assert nat["le/z"] == lf.Constant("le/z", 1, "{N:nat} le z N", None)
    assert nat["one"] == lf.Constant("one", 0, "nat", "s z")
    assert "two" not in nat
    with pytest.raises(KeyError):
        nat["two"]


@pytest.mark.parametrize(
    ("term", "type_"),
    [("le/s le/z", "le one (s N)"), ("[d] le/s d", "le N M -> le (s N) (s M)"), ("le z", "nat -> type")],
)
def test_a_term_has_its_type(nat, term, type_):
    assert nat.check(term, type_)


@pytest.mark.parametrize(
    ("term", "type_", "code"),
    [
        ("le/z", "le one z", "type-mismatch"),
        ("_", "le one z", "free-variable"),
        ("le/s D", "le (s one) one", "free-variable"),
        ("le/y", "le z z", "undeclared"),
        ("(le/z", "le z z)", "unexpected-token"),
        ("le/z. x : nat", "le z z", "unexpected-token"),
    ],
)
def test_a_wrong_or_unfinished_proof_is_refused(nat, term, type_, code):
    judgement = nat.check(term, type_)
    assert not judgement
    assert [each.code for each in judgement.diagnostics] == [code]


def test_two_signatures_are_independent(nat):
    other = lf.loads("nat : type.  z : nat -> nat.")
    assert not other.check("z", "nat")
    assert nat.check("z", "nat")


def test_faults_are_diagnostics():
    signature = lf.loads("a : type.\nb : c.", "two.elf")
    assert (signature.status, bool(signature)) == ("error", False)
    [fault] = signature.diagnostics
    assert (fault.file, fault.line, fault.column, fault.code) == ("two.elf", 2, 5, "undeclared")


def test_paths_load_in_order(checkout, tmp_path):
    extra = tmp_path / "extra.elf"
    extra.write_text("again : pf (eq A B) -> pf (eq B A) = symm.")
    assert lf.load(checkout / "signatures/hol/sources.cfg", extra).ok
    with pytest.raises(lf.UnreadableFile):
        lf.load(tmp_path / "absent.elf")


def test_searches_can_be_watched_and_stopped():
    answers, steps = [], []
    hooks = lf.SearchHooks(lambda *answer: answers.append(answer), steps.append)
    assert lf.loads(NAT + "%query 1 1 le (s X) (s z).", hooks=hooks).ok
    assert answers == [(1, "X = z.")]
    assert any("le/s" in step for step in steps)
    stopped = lf.loads(NAT + "%query 1 1 le z z.", hooks=lf.SearchHooks(should_stop=lambda: True))
    assert stopped.status == "incomplete"


def test_goals_are_answered_through_any_reader_and_writer(nat):
    lines, written = iter(["le X z.", "n", "le oops z."]), []
    nat.converse(lambda prompt: next(lines, None), written.append)
    assert "X = z." in written
    assert "[undeclared]" in written[-1]


def test_the_public_names_of_translate(checkout):
    theorem = lf.load(checkout / "signatures/hol/sources.cfg", only_types=True).kernel_constant("symm")
    assert translate.Packer().pack(theorem).theorem == "symm"
    assert all(getattr(translate, name).__name__ == name for name in translate.__all__)
    with pytest.raises(lf.SourceError):
        translate.Program().load_text("p :- (.")


def test_the_import_paths_of_the_first_release(checkout):
    from lf.cli.loading import load_signature
    from lf.project.loader import Loader
    from lf.project.options import Options
    from lf.project.searching import searcher_of
    from lf.search.toplevel import TopLevel
    from lf.syntax.source import Source, SourceError
    from translate.lprolog.program import Program
    from translate.pack.packing import Packer

    assert (Packer, Program, SourceError) == (translate.Packer, translate.Program, lf.SourceError)
    theorem = load_signature([str(checkout / "signatures/hol/sources.cfg")]).scope.names["symm"].constant
    assert Packer().pack(theorem, expand=False).size > 0
    loader, written = Loader(Options()), []
    searcher_of(loader).on_answer = lambda _, text: written.append(text)
    loader.load(Source("nat.elf", NAT + "%query 1 1 le X z."))
    lines = iter(["le Y z."])
    TopLevel(searcher_of(loader), lambda prompt: next(lines, None), written.append, print).loop()
    assert (loader.report.status, written) == ("ok", ["X = z.", "Solving...", "Y = z."])


def test_a_folder_stands_for_its_configuration(checkout, tmp_path):
    assert list(lf.load(checkout / "signatures/hol")) == list(
        lf.load(checkout / "signatures/hol/sources.cfg")
    )
    with pytest.raises(lf.UnreadableFile, match="no sources.cfg"):
        lf.load(tmp_path)

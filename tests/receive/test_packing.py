"""What `pack --policy` writes is small, is accepted, and unpacks."""

from pathlib import Path

import pytest
from support import carrying

import lf
import translate

HERE = Path(__file__).parent
SAMPLE = ["symm", "true_i", "not_i", "define", "iff_refl", "transitive_i", "beta2", "thm_altdef", "cantor"]


def goes_round(policy_text, library_text, goal, **options):
    policy, library = lf.loads(policy_text), lf.loads(policy_text + library_text)
    packed = translate.pack_for(policy, library, "thm", **options)
    assert policy.accept(goal, packed.text.encode())
    text = policy.unpack(packed.text.encode())
    assert lf.loads(policy_text + text).diagnostics == []
    assert policy.accept(goal, text.encode())
    return packed


def test_every_result_with_its_lemmas(core, library, goals):
    assert len(goals) == 113
    for name, (goal, wrong) in goals.items():
        data = translate.pack_for(core, library, name, lemmas="kept").text.encode()
        assert (core.accept(goal, data).status, core.accept(wrong, data).status) == ("accepted", "refused"), (
            name
        )


@pytest.mark.parametrize("name", SAMPLE)
def test_a_result_is_small_and_unpacks(core, library, goals, name):
    packed = translate.pack_for(core, library, name)
    forms = [translate.Packer().pack(library.kernel_constant(name), expand=each) for each in (False, True)]
    assert packed.size <= min(form.size for form in forms)
    assert len(packed.text) <= min(len(form.goal) for form in forms)
    assert core.accept(goals[name][0], core.unpack(packed.text.encode()).encode())


def test_a_lemma_is_kept_only_where_it_pays(core, library):
    assert translate.pack_for(core, library, "thm_symm").definitions == ()
    assert translate.pack_for(core, library, "thm_symm", lemmas="kept").definitions == ("symm",)
    sizes = {
        each: translate.pack_for(core, library, "cantor", lemmas=each).size for each in ("paying", "kept")
    }
    assert 2 * sizes["paying"] < sizes["kept"]
    for name in ("cantor", "union_comm"):
        files = [translate.pack_for(core, library, name, lemmas=each).text for each in ("paying", "expanded")]
        assert len(files[0]) <= len(files[1])


def test_definitions_that_double_are_kept(core):
    library = carrying.load(carrying.LIBRARY, HERE / "doubling-definitions.elf")
    assert len(translate.pack_for(core, library, "thm").text) < 1000
    with pytest.raises(translate.NotPackable, match="more than 5,000 nodes"):
        translate.pack_for(core, library, "thm", lemmas="expanded", max_size=5000)


TREES = """nat : type. z : nat. s : nat -> nat. tree : type. leaf : tree. node : tree -> tree -> tree.
full : nat -> tree -> type. full/z : full z leaf. full/s : full (s N) (node T T) <- full N T.
some : type. witness : {t} full N t -> some. """
FORTY = "(s " * 40 + "z" + ")" * 40


def test_a_term_that_is_shared_in_memory_stays_shared():
    assert len(goes_round(TREES, f"%define thm = T %solve _ : full {FORTY} T.", "tree").text) < 1000


def test_an_argument_of_exponential_size_is_never_written():
    proof = f"thm = witness _ ({'full/s (' * 40}full/z{')' * 40})."
    assert len(goes_round(TREES, proof, "some").text) < 200


def test_arithmetic():
    folder = carrying.SIGNATURES / "arithmetic"
    policy = carrying.load(carrying.CORE, folder / "rationals.elf")
    data = translate.pack_for(policy, carrying.load(folder), "third_field").text.encode()
    goal = "{r} pf (forall [c] (r leq r plus const N imp r plus const N leq r plus const 12 imp c) imp c)"
    assert policy.accept(goal.replace("N", "(2 * 4)"), data)
    assert not policy.accept(goal.replace("N", "16"), data)
    assert policy.accept(goal.replace("N", "8"), policy.unpack(data).encode())
    [fault] = translate.accept(policy, goal.replace("N", "8"), data, via="lprolog").diagnostics
    assert fault.code == "translate-domain" and "%use inequality/rationals" in fault.message


def test_integers_past_a_word_and_strings():
    policy = """%use inequality/integers. %use equality/strings.
    ok : string -> integer -> type. i : N >= 0 -> ok "a (b" N. """
    big = 2**80
    goes_round(policy, f'thm : ok "a (b" {big} = i {big}>=0.', f'ok ("a " ++ "(b") ({big - 1} + 1)')


def test_the_policy_may_be_reordered_and_extended(library, goals, core):
    data = translate.pack_for(core, library, "and_comm").text.encode()
    other = lf.loads("unrelated : type.\n" + carrying.CORE.read_text() + "more : pf (eq false false).")
    assert other.accept(goals["and_comm"][0], data)


def test_a_goal_may_be_an_instance_or_have_its_variables_in_another_order(core, library):
    data = translate.pack_for(core, library, "symm").text.encode()
    assert core.accept("pf (eq false (false imp false)) -> pf (eq (false imp false) false)", data)
    assert core.accept("{t} {y:tm t} {x} pf (eq x y) -> pf (eq y x)", data)
    assert not core.accept("{t} {y:tm t} {x} pf (eq x y) -> pf (eq x x)", data)


NAT = "nat : type. z : nat. s : nat -> nat. even : nat -> type. ez : even z. es : even N -> even (s (s N)).\n"


def test_names_that_clash_with_the_policy_or_each_other():
    library = "z = s z. l = es ez. l = es l. ez = es l. thm = es ez."
    packed = goes_round(NAT, library, f"even {'(s ' * 8}z{')' * 8}", lemmas="kept")
    assert packed.definitions == ("l", "l'", "ez'")


def test_a_library_may_repeat_the_policy():
    goes_round(NAT, NAT + "thm = es ez.", "even (s (s z))")


def test_definitions_of_types():
    library = "%abbrev step = [n] even n -> even (s (s n)). both : type = step z. thm : both = [e] es e."
    for lemmas in ("kept", "paying", "expanded"):
        goes_round(NAT, library, "even z -> even (s (s z))", lemmas=lemmas)


@pytest.mark.parametrize(
    ("policy", "library", "cause"),
    [
        ("", "odd : even (s z). thm = es odd.", "`odd`, which is not in the policy"),
        ("", "ez : even (s z). thm = es ez.", "`ez`, which has another type in the policy"),
        ("- : even (s z). - : nat.", "%solve thm : even (s z).", "a later one hides"),
        ("", "thm : even z.", "only a definition"),
    ],
)
def test_what_cannot_be_packed(policy, library, cause):
    with pytest.raises(translate.NotPackable, match=cause):
        translate.pack_for(lf.loads(NAT + policy), lf.loads(NAT + policy + library), "thm")


@pytest.mark.parametrize("sample", sorted(HERE.glob("versions/*.packed")), ids=lambda path: path.name)
def test_stored_files_are_still_accepted(sample):
    """Never rewrite these. Each has its policy beside it, whose first line is the goal."""
    path = sample.with_suffix(".elf")
    policy, goal = lf.load(path), path.read_text().splitlines()[0].removeprefix("% ")
    assert policy.accept(goal, sample)
    assert policy.accept(goal, policy.unpack(sample).encode())
    for encoding in ("utf-8-sig", "utf-16"):
        assert policy.accept(goal, sample.read_text().replace("\n", " \r\n").encode(encoding))

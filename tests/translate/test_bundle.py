"""`lfkit bundle`: a module and what it accumulates, as one file."""

import subprocess

import pytest
from support import engines

from lf.syntax.source import Source
from translate.encode.dialects import ELPI, TERZO, Role
from translate.pack.bundle import Bundle

FILES = {
    "base.sig": """sig base. kind bool type. type tt, name, name' bool.
        type ++ bool -> bool -> bool. infixr ++ 150.""",
    "base.mod": "module base.",
    "top.mod": """module top.
        accumulate base.
        local var bool -> list bool -> o.  % a built-in of Elpi's
        type neg- bool -> bool. prefix neg- 200.
        type main o.
        var (A ++ B) [A | L] :- !, var B L.
        var A [A].
        main :- var (tt ++ neg- name ++ name') [_, neg- _N, M], not (_N = M), _N = name,
          (true, (true, fail)) = (_ , _), [(true, fail), true] = [_, _], X is 1 + 2 * 3, X = 7,
          (pi mode\\ (mode : bool) = mode) & print "a \\"b\\"".
        end""",
}


@pytest.fixture
def project(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def test_the_bundle_runs_alone_and_keeps_comments(lfkit, project):
    assert lfkit("run", project / "top.mod").returncode == 0
    text = lfkit("bundle", project / "top.mod").stdout
    assert "accumulate" not in text and "% a built-in" in text
    assert lfkit("run", "-", input=text).returncode == 0


@pytest.mark.parametrize("engine", ["elpi", "elpi3"])
def test_names_and_operators_keep_their_meaning_on_elpi(engine, lfkit, project):
    for _ in range(2):  # the first output, beside the module, must not affect the second
        assert lfkit("bundle", "top.mod", "--dialect", "elpi", "-o", "top.elpi", cwd=project).returncode == 0
        result = subprocess.run(
            [engines.command_of(engine), "-test", "top.elpi"],
            cwd=project,
            input="",
            capture_output=True,
            text=True,
        )
        assert (result.returncode, result.stdout.strip()) == (0, 'a "b"')


@pytest.mark.parametrize("engine", engines.ENGINES)
@pytest.mark.parametrize(
    ("goal", "expected"),
    [
        ("F = (x\\ (same x a, same x b)), F _", False),
        ("same _Y a, same _Y b", False),
        ("pi _x\\ same _x a", False),
        ("pi _\\ same _ a", True),
        ("same _ a, same _ b, same V_ a, same V_ a, same V b", True),
        ("same _V a, same V b, same VV a, pi name\\ pi name'\\ not (same name name')", True),
    ],
)
def test_no_variable_becomes_a_wildcard(goal, expected, engine, tmp_path):
    if engine == "teyjus" and "pi _" in goal:
        pytest.skip("Teyjus binds no name that starts with `_`")
    text = f"kind i type. type a, b i. type same i -> i -> o. same X X. type main o. main :- {goal}."
    assert engines.bundle_holds(engine, Bundle(Source("test", text)), tmp_path) == expected


@pytest.mark.parametrize("engine", ["elpi", "elpi3"])
def test_every_word_that_elpi_reserves_can_be_a_name(engine, tmp_path):
    words = sorted(
        ELPI.reserved.union(*ELPI.reserved_from.values()) - TERZO.reserved - TERZO.reserved_from[Role.KIND]
    )
    text = "kind i type. type any_of A -> o. any_of X. type main o.\n"
    text += "".join(f"kind {word} type. type {word} {word} -> o. {word} X.\n" for word in words)
    text += f"main :- {', '.join(f'{word} _, any_of ({word} _)' for word in words)}."
    assert engines.bundle_holds(engine, Bundle(Source("test", text)), tmp_path)


def test_for_teyjus_a_module_comes_with_its_signature(lfkit, project):
    assert lfkit("bundle", "top.mod", "-o", "whole.mod", cwd=project).returncode == 0
    assert (project / "whole.mod").read_text().splitlines()[1] == "module whole."
    assert (project / "whole.sig").read_text().splitlines()[1] == "sig whole."
    assert lfkit("run", "whole.mod", "--query", "var tt [tt]", cwd=project).returncode == 0


def test_a_module_anywhere_can_accumulate_the_checker(lfkit, tmp_path):
    text = "accumulate checker. type main o. main :- check (imp_i p\\ p) (false imp false)."
    bundled = lfkit("bundle", "-", input=text, cwd=tmp_path).stdout
    assert lfkit("run", "-", input=bundled).returncode == 0


@pytest.mark.parametrize(
    ("file", "text", "message"),
    [
        ("base.mod", "module base. type main o. main.", "[bundle-clash]"),
        ("base.mod", "module base. accumulate top.", "accumulates itself"),
        ("base.mod", "module base. accumulate absent.", "base.mod:1:25: error: there is no file"),
        ("base.mod", "module base. tt.", "base.mod:1:14: error"),
    ],
)
def test_a_faulty_program_is_refused(file, text, message, lfkit, project):
    (project / file).write_text(text)
    result = lfkit("bundle", "top.mod", cwd=project)
    assert (result.returncode, result.stdout) == (1, "") and message in result.stderr


def test_the_output_never_replaces_an_accumulated_file(lfkit, project):
    assert lfkit("bundle", "top.mod", "-o", "base.sig", cwd=project).returncode == 2
    assert (project / "base.sig").read_text() == FILES["base.sig"]


@pytest.mark.parametrize("engine", engines.ENGINES)
def test_a_constant_hides_a_built_in_only_from_the_modules_that_see_it(engine, tmp_path):
    text = """accumulate checker.
        type size tm -> tm.  type + tm -> tm -> tm.  infixl + 150.  type main o.
        hastype (size X) form.  hastype (X + Y) form.
        main :- check refl (eq form (size false + false) (size false + false)), not (check P (size false))."""
    assert engines.bundle_holds(engine, Bundle(Source("test", text)), tmp_path)

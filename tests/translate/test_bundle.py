"""`lfkit bundle`: a module and what it accumulates, as one file."""

import shutil
import subprocess

import pytest

needs_elpi = pytest.mark.skipif(shutil.which("elpi") is None, reason="Elpi is not installed")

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


@needs_elpi
def test_names_and_operators_keep_their_meaning_on_elpi(lfkit, project):
    for _ in range(2):  # the first output, beside the module, must not affect the second
        assert lfkit("bundle", "top.mod", "--dialect", "elpi", "-o", "top.elpi", cwd=project).returncode == 0
        result = subprocess.run(
            ["elpi", "-test", project / "top.elpi"], input="", capture_output=True, text=True
        )
        assert (result.returncode, result.stdout.strip()) == (0, 'a "b"')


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

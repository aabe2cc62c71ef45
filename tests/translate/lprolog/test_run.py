"""The `run` command: its output, its exit codes, and files as people save them."""

import os

import pytest

MODULE = """module m.
% café
kind i type.\ttype a, b i.
type p i -> o.
type main o.
p a. p b.
main :- print "é\\n".
% no final line feed"""


@pytest.fixture
def module(tmp_path):
    path = tmp_path / "dé jà" / "m.mod"
    path.parent.mkdir()
    path.write_text(MODULE, encoding="utf-8")
    return path


def _answers(*values):
    return "".join(f"\nThe answer substitution:\nX = {value}\n" for value in values)


@pytest.mark.parametrize(
    ("options", "code", "output"),
    [
        ([], 0, "é\n\nyes\n"),
        (["--query", "p X."], 0, _answers("a")),
        (["--query", "p X", "--solutions", "all"], 0, _answers("a", "b") + "\nno (more) solutions\n"),
        (["--query", "a = b"], 1, "\nno (more) solutions\n"),
        (["--query", r'print "\e[2J"'], 0, "\\x1b[2J\nyes\n"),
    ],
)
def test_output(lfkit, module, options, code, output):
    result = lfkit("run", module, *options)
    assert (result.returncode, result.stdout, result.stderr) == (code, output, "")


@pytest.mark.parametrize(
    ("options", "code", "words"),
    [
        (["--query", "X a = b"], 3, "disagreement pairs list:\n<X a, b>\n\nconditional"),
        (["--query", "(main :- main) => main", "--steps", "100"], 3, "limit of 100 steps"),
        (["--query", "X is 1 div 0"], 1, "division by zero"),
        (["--query", "p 1"], 1, "<query>:1:3: error: "),
        (["--query", ""], 1, "a term was expected"),
        (["--steps", "0"], 2, "positive"),
    ],
)
def test_no_proof(lfkit, module, options, code, words):
    result = lfkit("run", module, *options)
    assert result.returncode == code
    assert words in result.stdout + result.stderr
    assert "yes" not in result.stdout


@pytest.mark.parametrize(
    "data",
    [
        MODULE.encode("utf-8-sig"),
        MODULE.encode("utf-16"),
        MODULE.encode("utf-16-be"),
        MODULE.replace("\n", "\r\n").encode(),
        MODULE.replace("\n", "\r").encode(),
        MODULE.encode().replace("café".encode(), "café ’".encode("cp1252")),
    ],
    ids=["bom", "utf-16", "utf-16 without bom", "crlf", "cr", "windows-1252 comment"],
)
def test_input_forms(lfkit, module, data):
    module.write_bytes(data)
    result = lfkit("run", module)
    assert (result.returncode, result.stdout) == (0, "é\n\nyes\n")


@pytest.mark.parametrize(
    ("data", "code", "words"),
    [
        ("p\u00a0a.".encode(), 1, "m.mod:1:2: error: U+00A0 (no-break space)"),
        ("print “a”.".encode(), 1, "curly quote"),
        ("p cafe\u0301.".encode(), 1, "combining acute accent"),
        (b'print "\xe9".', 1, "byte 0xe9 is not UTF-8"),
        (b"p \x1b[2J.", 1, "p \\x1b[2J."),
        (b"\n\naccumulate absent.", 1, "m.mod:3:12: error: there is no file `absent.mod`"),
        (b"", 1, "exports no `main`"),
        (b"\x7fELF\x02\x01", 2, "ELF executable"),
    ],
)
def test_unclear_input_names_its_cause(lfkit, module, data, code, words):
    module.write_bytes(data)
    result = lfkit("run", module)
    assert result.returncode == code
    assert words in result.stderr


def test_paths_that_are_no_module(lfkit, module):
    for path in (module.parent, module.with_name("absent.mod"), module.with_suffix(".sig")):
        result = lfkit("run", path)
        assert (result.returncode, len(result.stderr.splitlines())) == (2, 1)


def test_files_beside_the_module(lfkit, module):
    top = module.with_name("top.mod")
    top.write_text("module top. accumulate m.")
    top.with_suffix(".sig").write_text("sig top. type main o.")
    assert lfkit("run", top).returncode == 0
    assert "local to its module" in lfkit("run", top, "--query", "p X").stderr


@pytest.mark.skipif(os.name != "posix", reason="needs links and named pipes")
def test_accumulate_stays_in_the_folder(lfkit, module, tmp_path):
    (tmp_path / "outside").write_text("private words")
    module.with_name("link.mod").symlink_to(tmp_path / "outside")
    os.mkfifo(module.with_name("pipe.mod"))
    for name in ("link", "pipe"):
        module.write_text(f"accumulate {name}.")
        result = lfkit("run", module, timeout=60)
        assert (result.returncode, "lp-module" in result.stderr, "private" in result.stderr) == (
            1,
            True,
            False,
        )


def test_standard_input(lfkit, module):
    assert lfkit("run", "-", input=MODULE).returncode == 0
    assert lfkit("run", module, "--query", "read X, p X", input="b.\n").stdout == _answers("b")


def test_modules_are_sought_on_the_path_and_then_in_the_checker(lfkit, tmp_path):
    for folder, answer in (("first", 1), ("second", 2)):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "m.mod").write_text(f"module m. p {answer}.")
        (tmp_path / folder / "m.sig").write_text("sig m. type p int -> o.")
    text = "accumulate m, checker. type main o. main :- p 1, check refl (eq form false false)."
    assert lfkit("run", "-", "-I", "first", "-I", "second", input=text, cwd=tmp_path).returncode == 0
    assert lfkit("run", "-", "--path", "second", "-I", "first", input=text, cwd=tmp_path).returncode == 1
    assert "no file `m.mod`" in lfkit("run", "-", input=text, cwd=tmp_path).stderr
    assert lfkit("run", "-", "-I", "absent", input=text, cwd=tmp_path).returncode == 2
    assert "p 2." in lfkit("bundle", "-", "-I", "second", input=text, cwd=tmp_path).stdout


def test_the_steps_are_counted_on_request(lfkit):
    text = "type main, a, b o. main :- a, b. a. b."
    assert lfkit("run", "-", "--stats", input=text).stderr == "3 steps\n"
    assert lfkit("run", "-", input=text).stderr == ""


@pytest.mark.parametrize(
    ("clause", "status"),
    [
        ("p (C (Y : i)).", 0),
        ("p (f (C (Y : i))).", 0),
        ("p (C (x\\ f (Y x))).", 0),
        ("p R :- pi x\\ sigma c\\ sigma y\\ R = f (c (y : i)).", 0),
        ("p R :- R = C (Y : i), C Y = f Z.", 3),
    ],
)
def test_an_answer_is_not_conditional_for_the_sake_of_scope(lfkit, clause, status):
    done = lfkit("run", "-", "--query", "p R", input=f"kind i type. type f i -> i. type p i -> o. {clause}")
    assert done.returncode == status and ("conditional" in done.stdout) == (status == 3)

"""The protocol of twelf-server."""

import re
import signal
import subprocess
import sys

import pytest

OK, ABORT = "%% OK %%", "%% ABORT %%"


@pytest.fixture
def talk(lfkit, folder):
    """The output and the verdict of each command."""

    def run(*commands):
        done = lfkit("server", input="\n".join(commands) + "\n", cwd=folder)
        assert (done.returncode, done.stderr) == (0, "")
        pieces = re.split(r"(%% (?:OK|ABORT) %%)\n", done.stdout)
        assert pieces[0].startswith("lfkit ") and pieces[1] == OK and pieces[-1] == ""
        return list(zip(pieces[2::2], pieces[3::2], strict=False))

    return run


def verdicts(replies):
    return [verdict for _, verdict in replies]


def test_echo_follows_chatter(talk):
    replies = talk(
        "make", "set chatter 2", "loadFile nat.elf", "set chatter 1", "Config.load", "set chatter 0", "make"
    )
    assert set(verdicts(replies)) == {OK}
    assert replies[0][0].split("[Opening file plus.elf]\n")[1].split("[Closing")[0].splitlines() == [
        "plus : nat -> nat -> nat -> type.",
        "%mode +{M:nat} +{N:nat} -{P:nat} (plus M N P).",
        "plus/z : {N:nat} plus z N N.",
        "plus/s : {M:nat} {N:nat} {P:nat} plus M N P -> plus (s M) N (s P).",
        "%worlds () (plus _ _ _).",
        "%total M (plus M _ _).",
    ]
    assert replies[2][0] == "[Opening file nat.elf]\n[Closing file nat.elf]\n"
    assert replies[4][0].startswith("[Loading file nat.elf ...]\n")
    assert replies[6][0] == ""


def test_a_load_stops_at_its_first_error(talk, folder):
    (folder / "plus.elf").write_text("α : type.\nβ : α. γ : nat -> none.\nlater : none.\n")
    made, before, after, other = talk("make", "decl β", "decl later", "decl two")
    assert re.findall(r".* Error: \n.*", made[0]) == ["plus.elf:2.19-2.23 Error: \n`none` is not declared"]
    assert made[1] == ABORT
    assert before == ("β : α.\n", OK)
    assert after == ("later has not been declared\n", ABORT)
    assert other[1] == ABORT


def test_a_rejected_declaration_leaves_no_trace(talk):
    wrong = "readDecl\nz :\n  none."
    replies = talk("loadFile nat.elf", wrong, wrong, "readDecl\n%{ a. b\n }% one =\n s z.", "decl z")
    assert verdicts(replies) == [OK, ABORT, ABORT, OK, OK]
    assert replies[1][0].startswith("stdIn:2.3-2.7 Error: \n") and replies[1] == replies[2]
    assert replies[3][0] == "one : nat = s z.\n"


def test_nothing_can_build_on_a_failed_theorem(talk, folder):
    (folder / "false.elf").write_text(
        "void : type. lie : void -> type. %mode lie -V. %worlds () (lie _).\n"
        "use : void -> type. %mode use -V. - : use V <- lie V. %worlds () (use _).\n"
    )
    replies = talk("loadFile false.elf", "readDecl\n%total {} (lie _).", "readDecl\n%total {} (use _).")
    assert verdicts(replies) == [OK, ABORT, ABORT]
    assert "`lie` is not known to terminate" in replies[2][0]


@pytest.mark.parametrize(
    "text",
    [
        "%theorem t : exists {D:plus z z (s z)} true. %prove 3 {} (t _).",
        '%namespace "".',
        "%sig S = { a : none. }.",
        "%trustme %freeze nat.",
        "a : type. %freeze none.",
    ],
)
def test_what_is_not_checked_never_ends_in_ok(talk, text):
    _, (output, verdict) = talk("make", f"readDecl\n{text}")
    assert verdict == ABORT and re.search(r"stdIn:1\.\d+-1\.\d+ Error: ", output)


def test_a_module_is_accepted_whole_or_not_at_all(talk, folder):
    (folder / "lib.elf").write_text(
        "%sig S = { t : type. c : t. p : t -> type. %mode p +T. - : p c.\n"
        "%worlds () (p _). %total {} (p _). }."
    )
    (folder / "use.elf").write_text('%read "lib.elf". %struct a : S. %sig T = { u : type. v : none. }.')
    asked = ["loadFile use.elf", "decl a.c", "decl u", "readDecl\n%sig T = { u : type.\nv : u. }."]
    asked += ["readDecl\n%struct b : T.", "decl b.v", "readDecl\n%struct d : S = { t := b.u. }."]
    assert verdicts(talk(*asked)) == [ABORT, OK, ABORT, OK, OK, OK, ABORT]


def test_unsafe_holds_for_what_was_loaded_under_it(talk):
    trusted = "readDecl\n%trustme %freeze nat."
    replies = talk("make", "set unsafe true", trusted, "set unsafe false", trusted, "decl z", "get unsafe")
    assert verdicts(replies) == [OK, OK, OK, OK, ABORT, OK, OK]
    assert replies[-1][0] == "false\n"


def test_queries_show_their_answers_at_each_load(talk, folder):
    (folder / "uses.thm").write_text("%query 1 * plus z (s z) N.\n%solve d : plus z z _.\n")
    first, second = talk("make", "make")
    assert first == second
    assert "%query 1 * plus z (s z) N.\n---------- Solution 1 ----------\nN = s z.\n" in first[0]
    assert "d : plus z z z = plus/z.\n" in first[0]


def test_configurations_and_folders(talk, folder):
    (folder / "sub").mkdir()
    replies = talk(
        "set chatter 1", "Config.read sources.cfg", "OS.chDir sub", "OS.getDir", "Config.append",
        "Config.append", "reset", "decl z", "Config.load", "decl z", "OS.exit", "version",
    )  # fmt: skip
    assert verdicts(replies) == [OK] * 7 + [ABORT, OK, OK]
    assert replies[3][0] == f"{folder / 'sub'}\n"
    assert f"[Loading file {folder / 'uses.thm'} ...]" in replies[4][0]
    assert replies[5][0] == ""


def test_printing(talk):
    _, signature, _, explicit, order, help_ = talk(
        "make", "Print.sgn", "set Print.implicit true", "decl two", "Print.subord", "help"
    )
    assert "\nplus/s : plus M N P -> plus (s M) N (s P).\n" in signature[0]
    assert explicit[0].endswith("= plus/s z (s z) (s z) (plus/z (s z)).\n")
    assert order[0] == "nat #> nat\nplus #> plus nat\n"
    assert "Config.append" in help_[0]


def test_what_is_wrong_or_lacking_aborts(talk):
    complaints = {
        "Print.domains": "does not have",
        "set Print.width *": "not a natural number",
        "Trace.traceAll": "does not have",
        "set Prover.maxSplit 3": "does not have",
        "set autoFreeze false": "always true",
        "get colour": "Unknown parameter",
        "set chatter loud": "not a natural number",
        "set unsafe": "Missing value",
        "frobnicate": "Unrecognized command",
        "reset now": "Extraneous",
        "loadFile": "Missing filename",
        "loadFile -": "cannot read",
        "make none.cfg": "cannot read",
        "OS.chDir none": "none",
        "readDecl\nunfinished :": "end of the text",
    }
    for (output, verdict), complaint in zip(talk(*complaints), complaints.values(), strict=True):
        assert verdict == ABORT and complaint in output


def test_top(talk):
    _, (output, verdict) = talk("make", "top", "none.", "plus X Y (s z).", "y", "y")
    assert output.startswith("?- stdIn:1.1-1.5 Error: \n")
    assert "?- Solving...\nY = s z;\nX = z.\nMore? Y = z;\nX = s z.\nMore? No more solutions\n?- " in output
    assert verdict == OK


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_interruption(programs, folder):
    (folder / "loop.elf").write_text("loop : type.\nagain : loop <- loop.\n%query 1 * loop.\nlate : type.\n")
    with subprocess.Popen([programs / "lfkit-server"], cwd=folder, stdin=-1, stdout=-1, bufsize=0) as server:

        def until(command, *endings):
            server.stdin.write(command.encode())
            output = ""
            while not output.endswith(endings):
                byte = server.stdout.read(1)
                assert byte, output
                output += byte.decode()
            return output

        def interrupt():
            server.send_signal(signal.SIGINT)
            return until("", OK + "\n", ABORT + "\n")

        until("", OK + "\n")
        assert interrupt() == f"\ninterrupt\n{OK}\n"
        until("loadFile loop.elf\n", "again : loop -> loop.\n")
        assert interrupt().endswith(f"\ninterrupt\n{ABORT}\n")
        until("top\nloop.\n", "Solving...\n")
        assert interrupt().endswith(f"\ninterrupt\n{OK}\n")
        until("top\n", "?- ")
        assert interrupt() == f"\ninterrupt\n{OK}\n"
        assert until("decl again\ndecl late\n", ABORT + "\n").startswith(
            f"again : loop -> loop.\n{OK}\nlate has"
        )
    assert server.returncode == 0


def test_the_signature_as_a_program(talk, folder):
    (folder / "more.elf").write_text(
        "c : plus M N P <- ({x} plus x x x -> plus M x P) <- plus N M P.\n"
        "d : plus z z z -> {N} plus N z N -> plus z N N.\n"
    )
    (folder / "plus.elf").write_text("plus : nat -> nat -> nat -> type.\n")
    *_, (program, verdict) = talk("loadFile nat.elf", "loadFile plus.elf", "loadFile more.elf", "Print.prog")
    assert verdict == OK and program.splitlines()[-3:] == [
        "plus : nat -> nat -> nat -> type.",
        "c : plus M N P <- ({x:nat} plus x x x -> plus M x P) <- plus N M P.",
        "d : plus z z z -> {N:nat} plus z N N <- plus N z N.",
    ]


@pytest.mark.parametrize(
    ("settings", "shown"),
    [
        (["width 40"], "plus/s : {M:nat} {N:nat} {P:nat}\n   plus M N P -> plus (s M) N (s P)."),
        (["width 40", "indent 1"], "plus/s : {M:nat} {N:nat} {P:nat}\n plus M N P -> plus (s M) N (s P)."),
        (["depth 2"], "plus/s : {M:nat} {N:nat} {P:nat} plus %% %% %% -> plus (s %%) N (s %%)."),
        (["depth 0"], "plus/s : %%."),
        (["length 1"], "plus/s : {M:nat} {N:nat} {P:nat} plus M ... -> plus (s M) ...."),
        (["depth 0", "depth *"], "plus/s : {M:nat} {N:nat} {P:nat} plus M N P -> plus (s M) N (s P)."),
    ],
)
def test_the_print_parameters(talk, settings, shown):
    name, value = settings[-1].split()
    *_, got, declaration = talk(
        "make", *[f"set Print.{each}" for each in settings], f"get Print.{name}", "decl plus/s"
    )
    assert (got, declaration) == ((value + "\n", OK), (shown + "\n", OK))


@pytest.mark.parametrize("width", [0, 30, 80])
def test_breaking_lines_changes_only_spaces(talk, checkout, width):
    load = f"make {checkout / 'signatures/hol/sources.cfg'}"
    *_, (whole, _), _, (broken, _) = talk(
        "set Print.width 99999", load, "Print.sgn", f"set Print.width {width}", "Print.sgn"
    )
    assert broken.split() == whole.split()
    assert not width or max(map(len, broken.splitlines())) <= max(width, 40)


def test_answers_are_cut_short_too(talk):
    *_, (answers, _) = talk("make", "set Print.depth 2", "top", "plus (s (s (s z))) z X.", "q")
    assert "X = s (s %%)." in answers


def test_theorems_are_certified_and_their_statuses_listed(talk, folder):
    (folder / "lie.elf").write_text(
        "lie : nat -> type.  %mode lie +N.  %worlds () (lie _).  %trustme %total {} (lie _).\n"
        "use : nat -> type.  %mode use +N.  - : use N <- lie N.  %worlds () (use _).  %total {} (use _).\n"
    )
    *_, (listed, verdict) = talk("make", "set unsafe true", "loadFile lie.elf", "Print.theorems")
    plus, lie, use = listed.splitlines()
    assert (verdict, plus) == (OK, "plus: certified") and lie.startswith("lie: trusted")
    assert use.startswith("use: trusted, as it rests on `%total lie`")

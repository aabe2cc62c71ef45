"""The actions that write proofs, over standard input and output."""

import asyncio

import pytest
import pytest_asyncio
from support.developments import COLLATZ

types = pytest.importorskip("lsprotocol.types")

pytestmark = pytest.mark.asyncio(loop_scope="session")

PLUS = """\
nat : type.  %name nat N.
z : nat.
s : nat -> nat.
plus : nat -> nat -> nat -> type.  %name plus D.
plus/z : plus z N N.
plus/s : plus (s M) N (s P) <- plus M N P.
"""
LOGIC = """\
o : type.  and : o -> o -> o.  pf : o -> type.
and/i : pf A -> pf B -> pf (and A B).
and/l : pf (and A B) -> pf A.
and/r : pf (and A B) -> pf B.
"""
SWAP = LOGIC + "%abbrev swap : pf (and A B) -> pf (and B A) = [p] and/i _ _.\n"
# False, but the search has no end of rules to try.
ENDLESS = """\
o : type.  imp : o -> o -> o.  no : o.  pf : o -> type.
imp/i : (pf A -> pf B) -> pf (imp A B).
imp/e : pf (imp A B) -> pf A -> pf B.
peirce : pf (imp (imp (imp A B) A) A).
%abbrev wrong : pf no = _.
"""


def theorem(clauses, statement="plus M N P -> plus M (s N) (s P)"):
    head = f"succ : {statement} -> type.\n%mode succ +D -E.\n"
    return f"{PLUS}{head}{clauses}%worlds () (succ _ _).\n%total D (succ D _).\n"


class Prover:
    """An editor that applies the server's edits, and keeps its messages and its progress reports."""

    def __init__(self, editor, path):
        self.editor = editor
        self.path = path
        self.progress = []
        self.messages = editor.client.messages
        features = editor.client.protocol.fm.features
        features[types.WORKSPACE_APPLY_EDIT] = lambda params: self._apply(params.edit)
        features[types.WINDOW_WORK_DONE_PROGRESS_CREATE] = lambda params: None
        features[types.PROGRESS] = lambda params: self.progress.append(params)

    @property
    def text(self):
        return self.editor.texts[self.path.as_uri()]

    def _apply(self, edit):
        for uri, edits in self.editor.edits(edit).items():
            text = self.editor.texts[uri]
            for each in sorted(edits, key=lambda each: self.editor.offset(text, each.range.start))[::-1]:
                start, end = (self.editor.offset(text, end) for end in (each.range.start, each.range.end))
                self.editor.splice(uri, start, end, each.new_text)
        return types.ApplyWorkspaceEditResult(True)

    async def open(self, text, codes):
        self.editor.open(self.path, text)
        await self.codes(codes)

    async def codes(self, codes):
        return await self.editor.diagnostics(self.path, codes)

    async def actions(self, marked, only=None):
        at = self.editor.at(self.path, marked)
        span = types.Range(at["position"], at["position"])
        params = types.CodeActionParams(at["text_document"], span, types.CodeActionContext([], only))
        return {each.title: each for each in await self.editor.client.text_document_code_action_async(params)}

    async def start(self, action, request="proof"):
        send = self.editor.client.protocol.send_request_async
        edit = (await send(types.CODE_ACTION_RESOLVE, action, request)).edit
        return None if edit is None else self._apply(edit)

    async def run(self, marked, title):
        return await self.start((await self.actions(marked))[title])

    async def has_begun(self):
        while not self.progress:
            await asyncio.sleep(0.01)
        return self.progress[0]


@pytest_asyncio.fixture(scope="module", loop_scope="session")
async def _editor(start_editor):
    editor = await start_editor("visual-studio-code", "--stdio")
    yield editor
    await editor.client.shutdown_session()
    await editor.client.stop()


@pytest_asyncio.fixture(loop_scope="session")
async def prover(_editor, tmp_path):
    prover = Prover(_editor, tmp_path.resolve() / "proof.elf")
    yield prover
    prover.messages.clear()
    for uri in list(_editor.texts):
        _editor.close(uri)


async def test_a_variable_is_split_and_each_case_is_filled(prover):
    await prover.open(theorem("- : succ D _.\n"), ["not-ground"])
    await prover.run("succ |D _.\n", "Split this variable: D")
    await prover.codes(["not-ground", "not-ground"])
    await prover.run("succ plus/z |", "Fill this hole")
    await prover.codes(["not-ground"])
    assert "- : succ plus/z plus/z.\n" in prover.text
    await prover.run("- |: succ (plus/s", "Prove this case")
    await prover.codes([])
    assert "<- succ D" in prover.text and not prover.messages


async def test_one_missing_case_is_proved_and_then_the_theorem(prover):
    await prover.open(theorem(""), ["missing-cases"])
    [title] = [each for each in await prover.actions("%to|tal") if "case: " in each and "plus/z" in each]
    await prover.run("%to|tal", title)
    [left] = await prover.codes(["missing-cases"])
    assert "plus/z" not in left.message
    await prover.run("%to|tal", "Prove this theorem")
    await prover.codes([])


async def test_a_theorem_is_proved_from_one_of_its_clauses_in_spite_of_later_errors(prover):
    await prover.open(
        theorem("- : succ plus/z _.\n") + "oops : nut.\n", ["not-ground", "missing-cases", "undeclared"]
    )
    await prover.run("succ |plus/z", "Prove this theorem")
    await prover.codes(["undeclared"])


async def test_an_earlier_error_is_named(prover):
    await prover.open("oops : nut.\n" + theorem(""), ["undeclared", "missing-cases"])
    assert await prover.run("%to|tal", "Prove this theorem") is None
    assert "proof.elf:1:8: `nut` is not declared" in prover.messages[0].message


async def test_a_false_theorem_gets_a_counterexample(prover):
    await prover.open(theorem("", "plus M N P -> plus M N (s P)"), ["missing-cases"])
    await prover.run("%to|tal", "Prove this theorem")
    assert prover.messages[0].message.startswith("`succ` is false:")


async def test_the_holes_of_a_definition_are_filled_one_at_a_time_or_all_at_once(prover):
    await prover.open(SWAP, ["hole", "hole"])
    await prover.run("and/i _ |_", "Fill this hole")
    await prover.codes(["hole"])
    assert prover.text.endswith("[p] and/i _ (and/l p).\n")
    await prover.run("sw|ap", "Prove this theorem")
    await prover.codes([])
    assert prover.text.endswith("[p] and/i (and/r p) (and/l p).\n")


async def test_a_hole_has_the_same_names_in_its_warning_in_hover_and_in_print(prover, lfkit):
    text = LOGIC + "%abbrev t : pf X1 -> pf (and X1 A) = [p] and/i p (and/l _).\n"
    await prover.open(text, ["hole"])
    [warning] = await prover.codes(["hole"])
    goal = "given p : pf X1\nfind  X3 : pf (and A (X2 p))"
    hover = await prover.editor.client.text_document_hover_async(
        types.HoverParams(**prover.editor.at(prover.path, "and/l |_"))
    )
    assert goal in warning.message and goal in hover.contents.value
    assert "(X3 p" in lfkit("print", "-", input=text).stdout.splitlines()[-1]


async def test_nothing_is_offered_where_there_is_nothing_to_prove(prover):
    await prover.open(theorem("- : succ plus/z _.\n"), ["not-ground", "missing-cases"])
    assert await prover.actions("plus z |N N") == {}
    assert list(await prover.actions("succ plus/z |_", ["refactor"])) == ["Split this variable: _"]


async def test_an_action_for_an_older_text_writes_nothing(prover):
    await prover.open(SWAP, ["hole", "hole"])
    action = (await prover.actions("sw|ap"))["Prove this theorem"]
    prover.editor.splice(prover.path, 0, 0, "% more\n")
    assert await prover.start(action) is None
    assert prover.text == "% more\n" + SWAP and "has changed" in prover.messages[0].message


@pytest.mark.parametrize("how", ["request", "progress"])
async def test_a_search_does_not_hold_up_diagnostics_and_can_be_cancelled(prover, tmp_path, how):
    await prover.open(ENDLESS, ["hole"])
    search = asyncio.ensure_future(prover.start((await prover.actions("= |_"))["Fill this hole"], how))
    begun = await prover.has_begun()
    other = tmp_path.resolve() / "other.elf"
    prover.editor.open(other, "a : b.\n")
    await prover.editor.diagnostics(other, ["undeclared"])
    assert not search.done()
    if how == "request":
        prover.editor.client.protocol.notify(types.CANCEL_REQUEST, types.CancelParams(how))
        with pytest.raises(Exception, match="cancel"):
            await search
    else:
        prover.editor.client.window_work_done_progress_cancel(types.WorkDoneProgressCancelParams(begun.token))
        assert await search is None
    await prover.actions("= |_")
    assert len(prover.progress) == 2 and prover.text == ENDLESS and not prover.messages


async def test_an_action_can_be_run_as_a_command(prover):
    await prover.open(SWAP, ["hole", "hole"])
    data = (await prover.actions("sw|ap"))["Prove this theorem"].data
    params = types.ExecuteCommandParams(data.pop("command"), [data])
    assert params.command in prover.editor.server.execute_command_provider.commands
    assert prover.editor.server.code_action_provider.resolve_provider
    await prover.editor.client.workspace_execute_command_async(params)
    await prover.codes([])


async def test_a_command_with_other_arguments_is_refused(prover):
    with pytest.raises(Exception, match="the one that the code action gave"):
        await prover.editor.client.workspace_execute_command_async(
            types.ExecuteCommandParams("lfkit.fillHole", [{"offset": "here"}])
        )


async def test_a_proof_from_an_open_lemma_says_what_it_assumes(prover):
    statement = "{0} : {{N}} ends N -> type.  %mode {0} +N -E.\n"
    claim = "%worlds () ({0} _ _).  %total {{}} ({0} _ _).\n"
    text = PLUS + COLLATZ + "".join((statement + claim).format(name) for name in ("lemma", "goal"))
    await prover.open(text, ["missing-cases", "missing-cases"])
    await prover.run("%to|tal {} (goal", "Prove this theorem")
    await prover.codes(["missing-cases"])
    assert [each.message for each in prover.messages] == ["proved, assuming lemma: goal"]


WHOLE = theorem("% zero\n- : succ plus/z plus/z.\n- : succ (plus/s Da) (plus/s Db) <- succ Da Db.\n")
CHANGED = WHOLE.replace(
    "plus/s : plus (s M) N (s P) <-", "t : type.  t/i : t.\nplus/s : plus (s M) N (s P) <- t <-"
)


@pytest.mark.parametrize("title", ["Repair this proof", "Repair all proofs"])
async def test_a_broken_clause_is_repaired(prover, title):
    await prover.open(CHANGED, ["type-mismatch"])
    await prover.run("succ (plus/s |Da", title)
    await prover.codes([])
    assert prover.text == CHANGED.replace("(plus/s Da) (plus/s Db)", "(plus/s Da _) (plus/s Db t/i)")
    assert not prover.messages


async def test_a_proof_is_redone(prover):
    await prover.open(WHOLE, [])
    await prover.run("%to|tal", "Redo this proof")
    assert "% zero\n- : succ plus/z plus/z.\n- : succ (plus/s D1)" in prover.text
    await prover.codes([])


async def test_an_explanation_is_a_message_and_no_edit(prover):
    await prover.open(theorem(""), ["missing-cases"])
    assert await prover.run("%to|tal", "Explain what stops this proof") is None
    assert prover.messages[0].message.startswith("Nothing stops it")


async def test_splitting_what_a_premise_returns_extracts_a_lemma(prover):
    await prover.open(WHOLE.replace("(plus/s Db) <-", "_ <-"), ["not-ground"])
    await prover.run("succ Da |Db", "Split this variable: Db")
    await prover.codes(["not-ground", "not-ground"])
    assert "<- succ Da Db <- succ-s Da Db E." in prover.text

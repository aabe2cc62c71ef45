"""The incremental checker against a fresh load, with and without `fork`, and when its processes die."""

import asyncio
import os
import random
import signal

import pytest

from lf.checking import check_sources
from lf.editor.lsp.findings import Question
from lf.editor.lsp.navigation import Development
from lf.editor.lsp.project import Project
from lf.editor.lsp.reading import Reads
from lf.editor.lsp.remote import CAN_COPY
from lf.loading.options import Options
from lf.loading.stack import on_large_stack
from lf.syntax.config import read_sources
from lf.syntax.source import Source

pytestmark = pytest.mark.asyncio(loop_scope="session")
needs_fork = pytest.mark.skipif(not CAN_COPY, reason="this system has no fork")

CHANGES = [
    (0, "z : nat.", "z : nat. omega : nat."),
    (0, "s : nat -> nat.", "s : nat -> nat -> nat."),
    (1, "<- plus M N P", "<- plus (s M) N P"),
    (1, "+N -P", "-N -P"),
    (1, "plus z N N.", "plus z N N"),
    (2, "plus/s plus/z", "plus/z"),
]


async def settled(project):
    async with asyncio.timeout(120):
        while project.checked < len(project.sources):
            await asyncio.sleep(0.01)
    findings = [each for source in project.sources for each in project.outcomes[source.name].findings]
    return [(each.file, each.start, each.code, each.message) for each in findings]


@pytest.mark.parametrize(("can_copy", "edits"), [pytest.param(True, 60, marks=needs_fork), (False, 8)])
async def test_any_edits_end_as_a_fresh_load_would(folder, can_copy, edits):
    chance = random.Random(1)
    originals = read_sources([str(folder / "sources.cfg")])
    project = Project(str(folder), Options(), lambda names: None, can_copy)
    made = set()
    for _ in range(edits):
        made ^= {chance.choice(CHANGES + sorted(made) * 3)}
        texts = [each.text for each in originals]
        for number, old, new in made:
            texts[number] = texts[number].replace(old, new)
        sources = [Source(each.name, text) for each, text in zip(originals, texts, strict=True)]
        project.update(sources, [each.name for each in chance.sample(sources, chance.randrange(4))])
        if chance.random() < 0.6:
            await asyncio.sleep(chance.random() * 0.02)
            continue
        report = on_large_stack(lambda sources=sources: check_sources(sources, Options()))
        assert await settled(project) == [
            (each.file, each.start, each.code, each.message) for each in report.diagnostics
        ]
    project.update(originals, [])
    assert await settled(project) == []
    name = originals[2].name
    development = Development(originals, Reads(), {}, name)
    description = await project.describe(development, Question(name, 0, 0, "_", 23, False, False))
    assert description.parts == [(True, "_ : nat = s (s z)")]
    project.close()


@needs_fork
async def test_checking_goes_on_after_its_processes_are_killed(folder):
    sources = read_sources([str(folder / "sources.cfg")])
    names = [each.name for each in sources]
    project = Project(str(folder), Options(), lambda names: None)
    project.update(sources, names)
    assert await settled(project) == []
    for checkpoint in project._checkpoints.values():
        os.kill(checkpoint._pid, signal.SIGKILL)
    endless = Source(names[2], "bad : none. loop : type. again : loop <- loop. %query 1 * loop.")
    project.update([*sources[:2], endless], names)
    async with asyncio.timeout(120):
        while not project.outcomes[names[2]].findings:
            await asyncio.sleep(0.01)
    os.kill(project._runner._pid, signal.SIGKILL)
    assert [each[2] for each in await settled(project)] == ["worker-died"]
    project.update(sources, names)
    assert await settled(project) == []
    project.close()

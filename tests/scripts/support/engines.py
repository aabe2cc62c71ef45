"""Runs a λProlog file on an engine by that engine's own commands, as its receiver would."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

from translate.lprolog.program import Program

TIMEOUT = int(os.environ.get("ENGINE_TIMEOUT", 300))
ENGINES = ["ours", "elpi", "elpi3", "teyjus"]


def command_of(engine):
    """Skips the test without the engine. Elpi 3 is the command in ELPI3; TEYJUS is the folder of `tjsim`."""
    if engine == "teyjus":
        command = shutil.which("tjsim", path=os.environ.get("TEYJUS"))
    else:
        command = shutil.which(os.environ.get("ELPI3", "elpi3") if engine == "elpi3" else "elpi")
    return command or pytest.skip(f"{engine} is not installed")


def dialect_of(engine):
    return "elpi" if engine.startswith("elpi") else "teyjus"


def file_for(engine, folder):
    return folder / ("program.elpi" if dialect_of(engine) == "elpi" else "program.mod")


def _run(folder, *command):
    done = subprocess.run(command, cwd=folder, input="", capture_output=True, text=True, timeout=TIMEOUT)
    return done.returncode, done.stdout + done.stderr


def holds(engine, path, goal="main", elpi_options=()):
    """Whether the goal, a name, holds. Any outcome but a plain yes or no fails the test."""
    if engine == "ours":
        program = Program()
        program.load_file(str(path))
        return {"success": True, "failure": False}[program.ask(goal, 50_000_000).status]
    command = command_of(engine)
    if engine != "teyjus":
        if goal != "main":
            path.write_text(f"{path.read_text()}type test.goal list string -> o.\ntest.goal _ :- {goal}.\n")
        query = ["-test"] if goal == "main" else ["-exec", "test.goal"]
        status, said = _run(path.parent, command, *elpi_options, *query, path.name)
        assert not any(fault in said.lower() for fault in ("error", "anomaly", "is linear")), said
        return status == 0
    tools = Path(command).parent
    for module in sorted(path.parent.glob("*.mod")):
        assert _run(path.parent, tools / "tjcc", module.stem) == (0, "")
    assert _run(path.parent, tools / "tjlink", path.stem) == (0, "")
    _, said = _run(path.parent, command, "-s", f"{goal}.", path.stem)
    assert "\nyes\n" in said or "no (more) solutions" in said, said
    return "\nyes\n" in said


def bundle_holds(engine, bundle, folder, goal="main", elpi_options=()):
    folder = folder / "bundled"
    folder.mkdir(exist_ok=True)
    path = file_for(engine, folder)
    files = {path.name: bundle.text("elpi")} if path.suffix == ".elpi" else bundle.teyjus_files(path.stem)
    for name, text in files.items():
        (folder / name).write_text(text)
    return holds(engine, path, goal, elpi_options)


def listing_holds(engine, program, folder):
    path = file_for(engine, folder)
    files = {path.name: program.text("")} if path.suffix == ".elpi" else program.teyjus_files(path.stem)
    for name, text in files.items():
        (folder / name).write_text(text)
    return holds(engine, path)

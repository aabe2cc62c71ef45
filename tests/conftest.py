"""Fixtures for every test."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings
from support.checkers import Twelf

import lf

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

CHECKOUT = Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session", autouse=True)
def _environment():
    """Child processes run the build that the tests imported, and leave the user's cache alone."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(Path(lf.__file__).parent.parent))
        patch.setenv("LFKIT_CACHE", "off")
        yield


@pytest.fixture(scope="session")
def checkout():
    return CHECKOUT


@pytest.fixture(scope="session")
def lfkit_command():
    return [sys.executable, "-P", "-m", "lf"]


@pytest.fixture(scope="session")
def lfkit(lfkit_command):
    """Runs the command: `lfkit("check", path, input="...")` gives the CompletedProcess."""

    def run(*arguments, input="", env=None, timeout=300, **options):
        return subprocess.run(
            [*lfkit_command, *map(str, arguments)],
            input=input,
            capture_output=True,
            encoding="utf-8",
            env={**os.environ, **(env or {})},
            timeout=timeout,
            **options,
        )

    return run


@pytest.fixture(scope="session")
def twelf():
    if "TWELF_SERVER" not in os.environ:
        pytest.skip("TWELF_SERVER does not name Twelf's server")
    with Twelf(os.environ["TWELF_SERVER"]) as server:
        yield server

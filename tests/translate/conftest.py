"""Fixtures for the tests of translating and comparing."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

from lf.loading.options import Options
from lf.loading.pipeline import Pipeline
from lf.loading.stack import on_large_stack
from lf.syntax.source import Source
from translate.encode.definitions import Unfolded
from translate.encode.program import LEVELS, Translation


@pytest.fixture(params=LEVELS)
def level(request):
    return request.param


@pytest.fixture(scope="session")
def elpi_command():
    return shutil.which("elpi") or pytest.skip("Elpi is not installed")


@pytest.fixture
def holds_on_elpi(elpi_command, tmp_path):
    """Whether `main` holds. Elpi must find no fault in the program, and warn of nothing."""

    def run(text):
        (tmp_path / "program.elpi").write_text(text)
        done = subprocess.run(
            [elpi_command, "-test", "program.elpi"],
            cwd=tmp_path,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=120,
        )
        said = done.stdout + done.stderr
        assert not re.search("warning|error|anomaly", said, re.IGNORECASE), said
        return "Success" in said

    return run


@pytest.fixture(scope="session")
def unfolded():
    """The signature in a text, ready to translate."""

    def load(text):
        loader = Pipeline(Options(only_types=True))
        on_large_stack(lambda: loader.load(Source("test.elf", text)))
        assert loader.report.status == "ok", "\n".join(map(str, loader.report.diagnostics))
        return Unfolded(loader.scope)

    return load


@pytest.fixture(scope="session")
def translated(unfolded):
    return lambda text, level="raw", dialect="terzo": Translation(unfolded(text), level, dialect).module(
        "test"
    )


@pytest.fixture(scope="session")
def hol_folder(checkout):
    return checkout / "signatures" / "hol"


@pytest.fixture(scope="session")
def core_text(hol_folder):
    return (hol_folder / "core.elf").read_text(encoding="utf-8")


@pytest.fixture(scope="session")
def awkward_path():
    return Path(__file__).parent / "awkward.elf"

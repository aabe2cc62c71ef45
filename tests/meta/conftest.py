"""The tests share the modules beside them with the mutant script."""

import os
import sys
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).parent))


@pytest.fixture(scope="session")
def twelf():
    from checkers import Twelf

    if "TWELF_SERVER" not in os.environ:
        pytest.skip("TWELF_SERVER does not name Twelf's server")
    with Twelf(os.environ["TWELF_SERVER"]) as server:
        yield server

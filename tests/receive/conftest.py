"""Signatures that the tests of both sides share."""

import pytest
from support import carrying

from lf.usage import UsageError
from translate.engines.choice import find_engine
from translate.engines.engine import Limits


@pytest.fixture(scope="session")
def core():
    return carrying.load(carrying.CORE)


@pytest.fixture(scope="session")
def library():
    return carrying.load(carrying.LIBRARY)


@pytest.fixture(scope="session")
def goals(library):
    return carrying.goals_of(library)


@pytest.fixture(params=["lprolog", "elpi", "teyjus"])
def engine(request):
    try:
        return find_engine(request.param, Limits())
    except UsageError as missing:
        pytest.skip(str(missing))

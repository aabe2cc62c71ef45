"""Fixtures for translations that other programs build on."""

from pathlib import Path

import pytest
from support import engines

import lf
import translate

HERE = Path(__file__).parent


@pytest.fixture(scope="session")
def sample():
    return lambda name: lf.load(HERE / name, only_types=True)


@pytest.fixture(params=engines.ENGINES)
def engine(request):
    if request.param != "ours":
        engines.command_of(request.param)
    return request.param


@pytest.fixture
def client_holds(engine, tmp_path):
    """Whether `main` holds in a program that accumulates libraries, each a signature with its options."""

    def run(clauses, **libraries):
        dialect = engines.dialect_of(engine)
        for module, (signature, options) in libraries.items():
            program = translate.to_lprolog(signature, library=True, dialect=dialect, **options)
            for name, text in program.files(module).items():
                (tmp_path / name).write_text(text, encoding="utf-8")
        path = engines.file_for(engine, tmp_path)
        text = f"accumulate {', '.join(libraries)}.\n{clauses}\n"
        if dialect == "teyjus":
            text = f"module {path.stem}.\n{text}"
            path.with_suffix(".sig").write_text(f"sig {path.stem}.\ntype main o.\n")
        path.write_text(text)
        return engines.holds(engine, path)

    return run


@pytest.fixture(scope="session")
def status():
    """The status of a goal on our engine."""

    def ask(program, goal):
        loaded = translate.Program()
        loaded.load_text(str(program))
        return loaded.ask(goal, 100_000).status

    return ask

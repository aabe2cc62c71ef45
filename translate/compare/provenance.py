"""What a reader needs in order to repeat an experiment."""

from __future__ import annotations

import os
import platform
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from lf.api.loaded import Loaded
from lf.kernel import terms
from lf.syntax.config import is_config
from lf.syntax.source import Source, UnreadableFile, decode
from lf.version import VERSION
from translate.compare.judges import JUDGE_NAMES
from translate.engines.engine import CLOCK, Engine


class Provenance(NamedTuple):
    """`inputs` has the SHA-256 of each file, and `versions` those of lfkit, Python and each engine."""

    command: str
    seed: int
    repeat: int
    clock: str
    inputs: dict[str, str]
    versions: dict[str, str]
    build: str
    platform: str

    @property
    def software(self) -> str:
        """The versions in one line. Our engine's is lfkit's."""
        titles = {"lfkit": "lfkit", "python": "Python"} | JUDGE_NAMES
        versions = self.versions | {"lfkit": f"{self.versions['lfkit']} ({self.build})"}
        return ", ".join(f"{titles[key]} {version}" for key, version in versions.items() if key != "lprolog")

    def to_json(self) -> dict[str, object]:
        return self._asdict() | {
            "inputs": [{"file": file, "sha256": its} for file, its in self.inputs.items()]
        }


def provenance_of(loaded: Loaded, command: str, seed: int, repeat: int, engines: list[Engine]) -> Provenance:
    inputs: dict[str, str] = {}
    for config in filter(is_config, loaded.inputs):
        with suppress(OSError):
            inputs[config] = sha256(Path(config).read_bytes()).hexdigest()
    inputs |= {source.name: sha256(_bytes_of(source)).hexdigest() for source in loaded.sources}
    versions = {"lfkit": VERSION} | {engine.key: engine.version() for engine in engines}
    versions["python"] = platform.python_version()
    build = "plain" if terms.__file__.endswith(".py") else "compiled"
    machine = f"{platform.system()} {platform.machine()}"
    return Provenance(command, seed, repeat, CLOCK, inputs, versions, build, machine)


def _bytes_of(source: Source) -> bytes:
    """The file's own, unless it is a pipe or has changed since it was loaded: then those of the text."""
    with suppress(OSError, UnreadableFile):
        if os.path.isfile(source.name):
            data = Path(source.name).read_bytes()
            if Source(source.name, decode(source.name, data)).text == source.text:
                return data
    return source.text.encode("utf-8", "surrogatepass")

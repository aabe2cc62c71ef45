"""The cache on disk: whole reports, and the memo of each development.

An entry is a checksum and JSON, so reading one runs no code and a damaged one is simply not there.
Entries are replaced atomically, which is all that two runs sharing the cache need.
"""

# build: interpreted

from __future__ import annotations

import json
import os
import sys
from typing import Any

import lf
from lf.project.memo import Memo, checksum, digest
from lf.project.options import Options
from lf.project.report import Report
from lf.syntax.source import Source
from lf.version import VERSION

MAX_BYTES = 256 << 20
MAX_ENTRIES = 2000
_CHECKSUM_BYTES = 32


def cache_directory() -> str | None:
    """LFKIT_CACHE, or the user's cache directory; None if the cache is off."""
    chosen = os.environ.get("LFKIT_CACHE", "")
    if chosen.lower() in ("off", "0", "no", "false"):
        return None
    if os.path.isabs(chosen):
        return chosen
    base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    default = "~/Library/Caches" if sys.platform == "darwin" else "~/.cache"
    base = base or os.path.expanduser(default)
    return os.path.join(base, "lfkit") if os.path.isabs(base) else None


def _build_stamp() -> str:
    """Two builds of one version may differ, so the package's files count too."""
    parts = [VERSION]
    for folder, subfolders, names in os.walk(lf.__path__[0]):
        subfolders[:] = sorted(name for name in subfolders if name not in ("__pycache__", "signatures"))
        for name in sorted(names):
            status = os.stat(os.path.join(folder, name))
            parts.append(f"{name} {status.st_size} {status.st_mtime_ns}")
    return digest(parts)


class Cache:
    """The entries for one list of paths and one set of options. A fault of the disk is only a miss."""

    def __init__(self, directory: str, paths: list[str], options: Options) -> None:
        self._directory = directory
        self._key = digest([_build_stamp(), repr(options), *[os.path.abspath(path) for path in paths]])

    def report(self, sources: list[Source]) -> Report | None:
        """The report of the last run, if the sources are the same."""
        entry = self._read("report")
        try:
            if entry is None or entry["sources"] != _contents(sources):
                return None
            report = Report.restore(entry["report"], sources)
        except (KeyError, IndexError, TypeError, ValueError):
            return None
        report.reused = report.checks
        return report

    def memo(self) -> Memo:
        entry = self._read("memo")
        try:
            records: dict[str, Any] = {key: tuple(fields) for key, fields in entry["records"].items()}
            return Memo(records, set(entry["passed"]))
        except (AttributeError, KeyError, TypeError, ValueError):
            return Memo({}, set())

    def keep(self, sources: list[Source], report: Report, memo: Memo) -> None:
        records, passed = memo.new_records, memo.new_passed
        # An error can hide much that will be wanted again once it is mended.
        if report.status != "ok" and len(memo.records) + len(memo.passed) < 4 * report.statements + 50_000:
            records, passed = {**memo.records, **records}, memo.passed | passed
        self._write("memo", {"records": records, "passed": list(passed)})
        if not report.undecided:  # a limit on time or memory may not be met again
            self._write("report", {"sources": _contents(sources), "report": report.stored(sources)})
        self._trim()

    def _path(self, kind: str) -> str:
        return os.path.join(self._directory, f"{self._key}.{kind}")

    def _read(self, kind: str) -> Any:
        try:
            with open(self._path(kind), "rb") as file:
                stored, body = file.read(_CHECKSUM_BYTES), file.read()
            if stored != self._checksum(kind, body):
                return None
            os.utime(self._path(kind))
            return json.loads(body)
        except (OSError, ValueError):
            return None

    def _write(self, kind: str, entry: object) -> None:
        body = json.dumps(entry, separators=(",", ":")).encode()
        scratch = f"{self._path(kind)}.{os.getpid()}.{os.urandom(4).hex()}.tmp"
        try:
            os.makedirs(self._directory, mode=0o700, exist_ok=True)
            with open(scratch, "xb") as file:
                file.write(self._checksum(kind, body) + body)
            os.replace(scratch, self._path(kind))
        except OSError:
            _remove(scratch)

    def _checksum(self, kind: str, body: bytes) -> bytes:
        return digest([self._key, kind, checksum(body)]).encode()

    def _trim(self) -> None:
        """Remove the entries that were used longest ago, and nothing that is not ours."""
        try:
            with os.scandir(self._directory) as listing:
                entries = [(each.stat(), each.path) for each in listing if _is_entry(each.name)]
        except OSError:
            return
        total = 0
        for count, (status, path) in enumerate(sorted(entries, key=lambda entry: -entry[0].st_mtime_ns)):
            total += status.st_size
            if total > MAX_BYTES or count >= MAX_ENTRIES:
                _remove(path)


def _is_entry(name: str) -> bool:
    key, _, rest = name.partition(".")
    return len(key) == 32 and rest.partition(".")[0] in ("memo", "report")


def _contents(sources: list[Source]) -> str:
    return digest([part for source in sources for part in (source.name, digest([source.text]))])


def _remove(path: str) -> None:
    try:
        os.unlink(path)
    except OSError:
        pass

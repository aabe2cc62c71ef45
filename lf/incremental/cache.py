"""The cache on disk: whole reports, and the memo of each development.

An entry is a checksum and plain data, so reading one runs no code and a damaged one is simply not there.
Entries are replaced atomically, which is all that two runs sharing the cache need.
"""

# build: interpreted

from __future__ import annotations

import marshal
import os
import sys
import zlib

from lf import version
from lf.incremental.memo import Memo, digest_of
from lf.loading.options import Options
from lf.loading.report import Report
from lf.syntax.digests import digest
from lf.syntax.source import Source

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
    default = "~/Library/Caches" if sys.platform == "darwin" else "~/.cache"
    bases = [
        os.environ.get("XDG_CACHE_HOME", ""),
        os.environ.get("LOCALAPPDATA", ""),
        os.path.expanduser(default),
    ]
    return next((os.path.join(base, "lfkit") for base in bases if os.path.isabs(base)), None)


def _build_stamp() -> str:
    """Two builds of one version may differ, so the package's files count too."""
    parts = [version.VERSION, sys.version]
    for folder, subfolders, names in os.walk(os.path.dirname(version.__file__)):
        subfolders[:] = sorted(
            name for name in subfolders if name not in ("__pycache__", "signatures", "vscode")
        )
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
        contents, _, stored = self._read("report").partition(b" ")
        if not stored or contents != _contents(sources):
            return None
        report = Report.restore(marshal.loads(stored), sources)
        report.reused = report.checks
        return report

    def memo(self) -> Memo:
        memo = Memo(self._read("memo"))
        memo.amend(self._read("changes"))
        return memo

    def keep(self, sources: list[Source], report: Report, memo: Memo) -> None:
        if changes := memo.changes():  # after a small edit, far less to write
            self._write("changes", changes)
        else:
            self._write("memo", *memo.pieces())
            _remove(self._path("changes"))
        if not report.undecided:  # a limit on time or memory may not be met again
            self._write("report", _contents(sources) + b" " + marshal.dumps(report.stored(sources)))
        self._trim()

    def _path(self, kind: str) -> str:
        return os.path.join(self._directory, f"{self._key}.{kind}")

    def _read(self, kind: str) -> bytes:
        """Empty if there is no sound entry."""
        try:
            with open(self._path(kind), "rb") as file:
                stored, body = file.read(_CHECKSUM_BYTES), file.read()
            os.utime(self._path(kind))
        except OSError:
            return b""
        return body if stored == self._checksum(kind, body) else b""

    def _write(self, kind: str, *body: bytes) -> None:
        scratch = f"{self._path(kind)}.{os.getpid()}.{os.urandom(4).hex()}.tmp"
        try:
            os.makedirs(self._directory, mode=0o700, exist_ok=True)
            with open(scratch, "xb") as file:
                file.writelines([self._checksum(kind, *body), *body])
            os.replace(scratch, self._path(kind))
        except OSError:
            _remove(scratch)

    def _checksum(self, kind: str, *body: bytes) -> bytes:
        checksum = 0
        for piece in body:
            checksum = zlib.crc32(piece, checksum)
        return digest([self._key, kind, str(checksum), str(sum(map(len, body)))]).encode()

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
    return len(key) == 32 and rest.partition(".")[0] in ("memo", "changes", "report")


def _contents(sources: list[Source]) -> bytes:
    return digest([part for source in sources for part in (source.name, digest_of(source))]).encode()


def _remove(path: str) -> None:
    try:
        os.unlink(path)
    except OSError:
        pass

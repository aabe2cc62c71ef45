"""The one writer of users' files. It loses nothing: no source, no link, no owner, no half of a file."""

from __future__ import annotations

import os
import re
import shutil
import stat
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from typing import NamedTuple

from lf.parallel.interrupts import signals_held
from lf.usage import UsageError

_MARK_BYTES = 4096


class Kind(NamedTuple):
    """What a command writes, so that it may replace its earlier output and nothing else.

    A file is of the kind if the regular expression `mark` matches at its start, or if its name ends in one
    of the `suffixes`. Give no suffix that people use for sources, such as `.elf` or `.mod`.
    """

    name: str  # as in "a certificate"
    mark: str
    suffixes: tuple[str, ...] = ()

    def includes(self, path: str) -> bool:
        if os.path.realpath(path).lower().endswith(self.suffixes):
            return True
        with open(path, "rb") as file:
            start = file.read(_MARK_BYTES).decode("utf-8-sig", "replace").replace("\r\n", "\n").lstrip()
        return re.match(self.mark, start) is not None


class Writer:
    """Writes outputs of one kind. `force` lets it replace files of other kinds, but never an input."""

    how_to_force = "`force=True`"

    def __init__(self, kind: Kind, inputs: Iterable[str], force: bool = False) -> None:
        self._kind = kind
        self._inputs = list(inputs)
        self._force = force

    def check(self, path: str) -> None:
        """Refuse before the work what `write` would refuse after it."""
        self._check(path, None)

    def write(self, path: str, content: str | bytes) -> None:
        self.write_all({path: content})

    def write_all(self, contents: Mapping[str, str | bytes]) -> None:
        """All of the files are written, or none."""
        encoded = {path: as_bytes(content) for path, content in contents.items()}
        for path, data in encoded.items():
            self._check(path, data)
        devices = [path for path in encoded if os.path.exists(path) and not os.path.isfile(path)]
        for path in devices:  # a device or a pipe must stay what it is
            with _writing(path), open(path, "wb") as file:
                file.write(encoded.pop(path))
        replace_files(encoded)

    def _check(self, path: str, data: bytes | None) -> None:
        with _writing(path):
            if os.path.isfile(path) and any(_is_same(each, path) for each in self._inputs):
                raise UsageError(f"{path} is an input; choose another name for the output")
            _require_writable(path)
            if self._force or not os.path.isfile(path) or not os.path.getsize(path):
                return
            if not self._kind.includes(path) and not _holds(path, data):
                raise UsageError(
                    f"{path} exists and is not {self._kind.name}; "
                    f"choose another name for the output, or replace it with {self.how_to_force}"
                )


def as_bytes(content: str | bytes) -> bytes:
    return content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content


def replace_files(contents: Mapping[str, bytes]) -> None:
    """Give all of the regular files these contents, or if one cannot be written, leave all as they were."""
    replacements = [_Replacement(path, data) for path, data in contents.items()]
    with signals_held(), ExitStack() as scratches, ExitStack() as undoing:
        for each in replacements:
            scratches.callback(each.discard_scratch)
            with _writing(each.path):
                each.prepare()
        for each in replacements:
            undoing.callback(each.undo)
            with _writing(each.path):
                each.commit()
        undoing.pop_all()


class _Replacement:
    """The new contents go to a scratch file, which then takes the old file's name in one step.

    Where that would break a hard link or change the owner, the old file is overwritten instead. The scratch
    file has then shown that there is room, and is a whole copy should the machine stop half-way.
    """

    def __init__(self, path: str, data: bytes) -> None:
        self.path = path
        self._data = data
        self._target = path
        self._scratch: str | None = None
        self._old: bytes | None = None
        self._can_rename = self._is_touched = False

    def prepare(self) -> None:
        _require_writable(self.path)
        self._target = os.path.realpath(self.path)
        with suppress(FileNotFoundError), open(self._target, "rb") as old:
            self._old = old.read()
        scratch = os.path.join(os.path.dirname(self._target), f".lfkit-{os.urandom(6).hex()}.tmp")
        mode = 0o666 if self._old is None else 0o600
        try:
            file = open(scratch, "xb", opener=lambda path, flags: os.open(path, flags, mode))
        except PermissionError:
            if self._old is None:
                raise
            return  # the file may be written, though its folder may not
        self._scratch = scratch
        with file:
            self._can_rename = self._old is None or _make_alike(self._target, scratch)
            file.write(self._data)
            file.flush()
            os.fsync(file.fileno())

    def commit(self) -> None:
        if self._scratch is not None and self._can_rename:
            try:
                os.replace(self._scratch, self._target)
            except OSError:  # a file that is a mount point, or on Windows is open, cannot lose its name
                if self._old is None:
                    raise
            else:
                self._is_touched = True
                return
        self._overwrite(self._data)

    def undo(self) -> None:
        if not self._is_touched:
            return
        try:
            if self._old is None:
                os.unlink(self._target)
            else:
                self._overwrite(self._old)
        except OSError as error:
            copy = self._scratch if self._scratch and os.path.exists(self._scratch) else None
            self._scratch = None
            rest = f"; its new contents are in {copy}" if copy else ""
            raise UsageError(f"cannot write {self.path}, or put it back: {error.strerror}{rest}") from None

    def discard_scratch(self) -> None:
        if self._scratch is not None:
            with suppress(OSError):
                os.unlink(self._scratch)

    def _overwrite(self, data: bytes) -> None:
        with open(self._target, "r+b") as file:
            self._is_touched = True
            file.write(data)
            file.truncate()
            os.fsync(file.fileno())


def _make_alike(original: str, copy: str) -> bool:
    """Whether the copy can stand in for the original, once it has its owner, permissions and attributes."""
    old, new = os.stat(original), os.stat(copy)
    try:
        if (old.st_uid, old.st_gid) != (new.st_uid, new.st_gid):
            shutil.chown(copy, old.st_uid, old.st_gid)
        shutil.copystat(original, copy)
        os.utime(copy)
    except OSError:
        return False
    return old.st_nlink == 1


def _require_writable(path: str) -> None:
    """Renaming needs no permission on the file, and root needs none at all, so it is asked for here."""
    try:
        mode = os.stat(path).st_mode
    except FileNotFoundError:
        if not os.path.basename(path) or not os.path.isdir(os.path.dirname(os.path.realpath(path))):
            raise
        return
    if stat.S_ISDIR(mode):
        raise UsageError(f"cannot write {path}: Is a directory")
    if not mode & 0o222 or not os.access(path, os.W_OK):
        raise UsageError(f"cannot write {path}: it is read-only")


def _is_same(input_: str, output: str) -> bool:
    """By any name or link; and standard input may have been redirected from the file."""
    try:
        status = os.fstat(0) if input_ == "-" else os.stat(input_)
    except (OSError, ValueError):
        return False
    return os.path.samestat(status, os.stat(output))


def _holds(path: str, data: bytes | None) -> bool:
    if data is None or os.path.getsize(path) != len(data):
        return False
    with open(path, "rb") as file:
        return file.read() == data


@contextmanager
def _writing(path: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise UsageError(f"cannot write {path}: {error.strerror}") from None
    except ValueError:
        raise UsageError(f"cannot write {path!r}: not a valid path") from None

"""How much memory the process has, and stopping work before it is gone.

Waiting for a MemoryError will not do: a cgroup kills the process instead, and compiled code may abort.
"""

from __future__ import annotations

import os
import sys
from time import monotonic

UNLIMITED = 1 << 62
_ASSUMED = 4 << 30
_BYTES_PER_OBJECT = 80
_SECONDS_BETWEEN_LOOKS = 0.005
_LONGEST_BETWEEN_LOOKS = 0.25  # other processes may fill a cgroup too
_MOST_BYTES_PER_SECOND = 4 << 30
# For each version of cgroups: where it is mounted, the file with the limit, and the statistic for the heap.
_CGROUPS = {"": ("", "memory.max", "anon"), "memory": ("/memory", "memory.limit_in_bytes", "total_rss")}


def address_space() -> int:
    """What `ulimit -v` and `ulimit -d` allow. A thread's whole stack counts, touched or not."""
    if sys.platform == "win32" or sys.platform == "emscripten":
        return UNLIMITED
    import resource

    limits = [resource.getrlimit(each)[0] for each in (resource.RLIMIT_AS, resource.RLIMIT_DATA)]
    return min([each for each in limits if each > 0], default=UNLIMITED)


def physical_memory() -> int:
    try:
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    except (AttributeError, ValueError, OSError):
        return _ASSUMED


def peak_memory() -> int:
    if sys.platform == "win32" or sys.platform == "emscripten":
        return sys.getallocatedblocks() * _BYTES_PER_OBJECT
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def _words(path: str) -> list[str]:
    try:
        with open(path, encoding="utf-8", errors="replace") as file:
            return file.read().split()
    except OSError:
        return []


def cgroup_room(own: int, root: str = "") -> int:
    """What the process's cgroups leave for it, if it has `own` bytes now and the other processes stay put."""
    room = UNLIMITED
    for line in _words(f"{root}/proc/self/cgroup"):
        controllers, _, group = line.partition(":")[2].partition(":")
        version = _CGROUPS.get("memory" if "memory" in controllers.split(",") else controllers)
        if version is None:
            continue
        mount, limit_file, statistic = version
        names = group.rstrip("/").split("/")
        for count in range(len(names), 0, -1):  # a container sees its own group as the root
            folder = f"{root}/sys/fs/cgroup{mount}{'/'.join(names[:count])}"
            limit = "".join(_words(f"{folder}/{limit_file}"))
            if limit.isdigit() and int(limit) < UNLIMITED:
                words = _words(f"{folder}/memory.stat")
                used = int(dict(zip(words[::2], words[1::2], strict=False)).get(statistic, 0))
                room = min(room, int(limit) - max(used - own, 0))
    return room


class MemoryGuard:
    """Called often, it says why work must stop once three quarters of the room is used. It needs Linux.

    The rest is for unwinding, which takes a frame for each level of a recursion, and for the report.
    """

    def __init__(self, stack: int, root: str = "") -> None:
        self._stack = stack
        self._root = root
        self._next_look = monotonic() + _SECONDS_BETWEEN_LOOKS
        self._share = 3 / 4

    def __call__(self) -> str:
        start = monotonic()
        if start < self._next_look:
            return ""
        share, room = self._fullest()
        safe = min((self._share - share) * room / _MOST_BYTES_PER_SECOND, _LONGEST_BETWEEN_LOOKS)
        self._next_look = start + max(_SECONDS_BETWEEN_LOOKS, 100 * min(monotonic() - start, 0.0003), safe)
        if share <= self._share:
            return ""
        # What is freed may stay with the process, and must not count against the work that comes next.
        self._share = min(share + 1 / 64, 7 / 8)
        return f"the work needs more memory than the {room >> 20:,} MiB that there are"

    def _fullest(self) -> tuple[float, int]:
        pages = _words(f"{self._root}/proc/self/statm")
        if not pages:
            return 0.0, 0
        mapped, resident = [int(each) * os.sysconf("SC_PAGE_SIZE") for each in pages[:2]]
        space = max(address_space() - self._stack, 1)
        room = max(min(physical_memory(), cgroup_room(resident, self._root)), 1)
        return max(((mapped - self._stack) / space, space), (resident / room, room))

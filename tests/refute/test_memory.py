"""Running out of memory is a located limit, and the rest of the report is kept."""

import sys
from pathlib import Path

import pytest

from lf import memory

FINDINGS = Path(__file__).parent / "findings"
MIB = 1 << 20
only_linux = pytest.mark.skipif(sys.platform != "linux", reason="it needs /proc and a limit on address space")


@only_linux
@pytest.mark.parametrize(("name", "line"), [("deep-definitions", 23), ("looping-query", 4)])
def test_a_finding_under_ulimit(lfkit, tmp_path, name, line):
    import resource

    path = tmp_path / "a.elf"
    path.write_bytes((FINDINGS / f"{name}.elf").read_bytes() + b"\nlater : nat.")
    result = lfkit("check", path, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (550 * MIB,) * 2))
    [warning] = [each for each in result.stderr.splitlines() if "[limit]" in each]
    assert result.returncode == 3 and f":{line}:" in warning
    assert result.stdout.startswith(f"incomplete: {26 if line == 23 else 6} constants")


def lay_out(root, files):
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(str(text))
    return str(root)


SECOND = {
    "proc/self/cgroup": "0::/jobs/ours\n",
    "sys/fs/cgroup/jobs/ours/memory.max": "max\n",
    "sys/fs/cgroup/jobs/memory.max": 1000 * MIB,
    "sys/fs/cgroup/jobs/memory.stat": f"anon {300 * MIB}\nfile {600 * MIB}\n",
}
FIRST = {
    "proc/self/cgroup": "5:cpu,cpuacct:/x\n4:memory:/docker/unseen\n",
    "sys/fs/cgroup/memory/memory.limit_in_bytes": 1000 * MIB,
    "sys/fs/cgroup/memory/memory.stat": f"rss 1\ntotal_rss {300 * MIB}\n",
}


@pytest.mark.parametrize("files", [FIRST, SECOND])
def test_a_cgroup_leaves_what_its_other_processes_do_not_use(tmp_path, files):
    assert memory.cgroup_room(100 * MIB, lay_out(tmp_path, files)) == 800 * MIB


def test_with_no_cgroup_there_is_no_limit(tmp_path):
    assert memory.cgroup_room(0, str(tmp_path)) == memory.UNLIMITED


@only_linux
def test_the_guard_stops_work_that_grows_but_not_the_work_after_it(tmp_path, monkeypatch):
    import resource

    clock = iter(range(100))
    monkeypatch.setattr(memory, "monotonic", lambda: next(clock))
    guard = memory.MemoryGuard(0, lay_out(tmp_path, SECOND))

    def asked_at(used):
        lay_out(tmp_path, {"proc/self/statm": f"0 {used * MIB // resource.getpagesize()}"})
        return guard()

    assert [bool(asked_at(used)) for used in (700, 760, 760, 800)] == [False, True, False, True]
    assert "1,000 MiB" in asked_at(900)

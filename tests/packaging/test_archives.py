"""The sdist and the wheel, built as plain Python from a copy of the tracked files."""

import os
import shutil
import subprocess
import sys
import tarfile
import zipfile

import pytest


def build(kind, folder):
    """The archive, and all that was printed while it was built."""
    program = f"from setuptools import build_meta; build_meta.build_{kind}('dist')"
    environment = {**os.environ, "LFKIT_BUILD": "plain", "PYTHONDONTWRITEBYTECODE": ""}
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    done = subprocess.run([sys.executable, "-c", program], cwd=folder, env=environment, text=True, **streams)
    assert done.returncode == 0, done.stdout
    [archive] = (folder / "dist").iterdir()
    return archive, done.stdout


def complaints(log):
    return [line for line in log.splitlines() if "warning:" in line.lower()]


def test_the_sdist_is_whole_and_builds_a_wheel_without_warnings(checkout, tmp_path):
    pytest.importorskip("setuptools", "77")
    if not (checkout / ".git").exists():
        pytest.skip("this is not a clone")
    listing = subprocess.check_output(["git", "-c", "safe.directory=*", "ls-files", "-z"], cwd=checkout)
    tracked = {name for name in listing.decode().split("\0") if (checkout / name).is_file()}
    built = {
        "docs/playground/dist/page.js",
        "lf/editor/vscode/node_modules/a/index.js",
        "lf/__pycache__/a.pyc",
    }
    copy = tmp_path / "copy"
    for name in tracked | built:
        (copy / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(checkout / (name if name in tracked else "LICENSE"), copy / name)

    sdist, log = build("sdist", copy)
    assert complaints(log) == []
    with tarfile.open(sdist) as archive:
        packed = {member.name.partition("/")[2] for member in archive if member.isfile()}
    assert (tracked - packed, built & packed) == (set(), set())

    shutil.unpack_archive(sdist, tmp_path)
    wheel, log = build("wheel", tmp_path / sdist.name.removesuffix(".tar.gz"))
    assert complaints(log) == []
    installed = set(zipfile.ZipFile(wheel).namelist())
    assert {f"lf/{name}" for name in tracked if name.startswith("signatures/")} <= installed
    assert {f"{name}.tables" for name in tracked if name.endswith(".lark")} <= installed
    assert [name for name in installed if "vscode" in name] == []

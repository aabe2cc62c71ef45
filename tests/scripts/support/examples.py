"""Follows a page of the manual from top to bottom, as a reader would. CONTRIBUTING.md lists the marks."""

import doctest
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import PurePath

from support.pages import CHECKOUT, blocks

MARKS = {"after", "benchmark", "exit", "file", "from", "needs", "tested-by", "timed", "try", "uses"}


def edited(text, change):
    """The text with a `diff` block applied. One that only adds lines adds them at the end."""
    old, new = (
        "".join(line[1:] or "\n" for line in change.splitlines(True) if line[0] != sign) for sign in "+-"
    )
    if not old:
        return f"{text}\n{new}"
    assert text.count(old) == 1, f"the file has these lines {text.count(old)} times:\n{old}"
    return text.replace(old, new)


def shows(shown, said, timed=False):
    """Whether `shown` is `said`, where `...` stands for any text and, if `timed`, a decimal for any other."""

    def tidy(text):
        text = re.sub(r" *\d+\.\d+", " 0.0", text) if timed else text
        return re.sub(r" +$", "", text, flags=re.MULTILINE).strip("\n")

    parts = re.split(r"\s*\.\.\.\s*", tidy(shown))
    return bool(re.fullmatch(".*?".join(map(re.escape, parts)), tidy(said), re.DOTALL))


def holds(shown, data):
    """Whether JSON data has the fields and the items shown. A fraction is a time, so any number will do."""
    match shown:
        case dict():
            return isinstance(data, dict) and all(k in data and holds(v, data[k]) for k, v in shown.items())
        case [_, *_]:
            return isinstance(data, list) and all(any(holds(item, each) for each in data) for item in shown)
        case str():
            return isinstance(data, str) and shows(shown, data)
        case float():
            return isinstance(data, float | int)
    return shown == data


class Reader:
    """One reading of a page, in a new folder. `missing` has the programs whose blocks were left out."""

    def __init__(self, page, folder, lfkit_command):
        self.page, self.folder = page, folder / "work"
        self.blocks = blocks(page)
        self.missing = set()
        self.before_trial = {}
        self.python_names = {}
        shutil.copytree(CHECKOUT / "signatures", self.folder / "signatures")
        self.programs = folder / "bin"
        self.programs.mkdir()
        for name, command in [("lfkit", lfkit_command), ("python", [sys.executable])]:
            (self.programs / name).write_text(f'#!/bin/sh\nexec {shlex.join(command)} "$@"\n')
            (self.programs / name).chmod(0o755)

    def follow(self):
        for block in self.blocks:
            try:
                self._follow(block)
            except AssertionError as fault:
                raise AssertionError(f"{self.page.name}:{block.line}: {fault}") from None

    def _follow(self, block):
        marks = block.marks
        assert set(marks) <= MARKS, f"unknown marks: {set(marks) - MARKS}"
        if "uses" in marks:
            for other in blocks(self.page.parent / marks["uses"]):
                if "file" in other.marks:
                    self._write(other)
        if absent := {name for name in marks.get("needs", "").split(",") if name and not shutil.which(name)}:
            self.missing |= absent
        elif "tested-by" in marks:
            self._find_the_test(block)
        elif "benchmark" in marks:
            self._find_the_scripts(block)
        elif "file" in marks or "try" in marks:
            assert self._is_used(block), "nothing runs this example: no later command names its file"
            self._write(block)
        elif "from" in marks:
            self._compare_excerpt(block)
        else:
            assert block.language in self.BY_LANGUAGE, "nothing runs this example; see CONTRIBUTING.md"
            self.BY_LANGUAGE[block.language](self, block)

    def _shell(self, script, typed=""):
        path = f"{self.programs}{os.pathsep}{os.environ['PATH']}"
        return subprocess.run(
            ["bash", "-e", "-o", "pipefail", "-c", script],
            cwd=self.folder,
            env={**os.environ, "PATH": path, "PYTHONUNBUFFERED": "1"},
            input=typed,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            timeout=600,
        )

    def _write(self, block):
        path = self.folder / (block.marks.get("file") or block.marks["try"])
        path.parent.mkdir(parents=True, exist_ok=True)
        text = self.before_trial.pop(path, path.read_text("utf-8") if path.exists() else "")
        if "try" in block.marks:
            self.before_trial[path] = text
        if block.language == "diff":
            path.write_text(edited(text, block.text), "utf-8")
        else:
            path.write_text(f"{text}\n{block.text}" if text else block.text, "utf-8")

    def _is_used(self, block):
        """A later command names the file or its folder, or names a file that does so in turn."""
        name = PurePath(block.marks.get("file") or block.marks["try"])
        commands = [
            f"{each.text} {each.marks.get('from', '')} {each.marks.get('after', '')}"
            for each in self.blocks
            if each.line > block.line and not {"file", "try", "tested-by"} & set(each.marks)
        ]
        files = [each.text for each in self.blocks if each.marks.get("file", str(name)) != str(name)]
        names = [name.name, *name.parts[:-1]]
        return bool(commands) and (
            name.name == "sources.cfg" or any(each in text for each in names for text in commands + files)
        )

    def _find_the_test(self, block):
        test = CHECKOUT / block.marks["tested-by"]
        assert test.is_file() and self.page.name in test.read_text("utf-8"), f"{test} does not name this page"

    def _find_the_scripts(self, block):
        """A measurement is too long to run here, so only its script and its flags are looked up."""
        for line in block.text.replace("\\\n", " ").splitlines():
            command = line.partition(" # ")[0]
            if found := re.search(r"python (\S+)(.*)", command):
                if found[1].startswith("../shared"):  # test data beside the checkout, which may be absent
                    continue
                assert (CHECKOUT / found[1]).is_file(), f"there is no {found[1]}"
                self._compare_flags(found[2], (CHECKOUT / found[1]).read_text("utf-8"))
            else:
                self._compare_with_help(command)

    def _compare_flags(self, command, known):
        unknown = [flag for flag in re.findall(r"(?<![\w-])--?[a-z][a-z-]*", command) if flag not in known]
        assert not unknown, f"there is no {unknown[0]}"

    def _compare_with_help(self, command):
        assert command.startswith("lfkit "), f"this is no command of ours: {command}"
        result = self._shell(f"lfkit {command.split()[1]} --help")
        assert result.returncode == 0, result.stdout
        self._compare_flags(command, result.stdout)

    def _compare_excerpt(self, block):
        if block.language == "json":
            said = self._shell(f"{{ {block.marks['from']}; }} 2>/dev/null").stdout
            assert holds(json.loads(block.text), json.loads(said)), f"the output is\n{said}"
        else:
            said = self._shell(block.marks["from"]).stdout
            assert shows(f"...{block.text}...", said, "timed" in block.marks), f"the output is\n{said}"

    def _check_signature(self, block):
        result = self._shell(f"lfkit check {block.marks.get('after', '')} - 2>&1 >/dev/null", block.text)
        assert (result.returncode, result.stdout) == (0, ""), result.stdout

    def _run_script(self, block):
        # Under `set -e`, a command that fails before `&&` stops nothing.
        result = self._shell(re.sub(r" && (\\\n)?", "\n", block.text))
        assert result.returncode == int(block.marks.get("exit", 0)), result.stdout

    def _run_transcript(self, block):
        before, *steps = re.split(r"^\$ ", block.text.replace("\\\n", ""), flags=re.MULTILINE)
        assert not before, "a transcript starts with `$ `"
        codes = block.marks["exit"].split(",") if "exit" in block.marks else ["0"] * len(steps)
        assert len(codes) == len(steps), "`exit` needs a code for each command"
        for step, code in zip(steps, codes, strict=True):
            command, _, shown = step.partition("\n")
            result = self._shell(command)
            assert shows(shown, result.stdout, "timed" in block.marks), f"`{command}` gives\n{result.stdout}"
            assert result.returncode == int(code), f"`{command}` needs the mark exit={result.returncode}"

    def _run_python(self, block):
        result = self._shell("python -", block.text)
        assert result.returncode == 0, result.stdout

    def _run_session(self, block):
        test = doctest.DocTestParser().get_doctest(block.text, {}, "", self.page.name, block.line)
        test.globs, report = self.python_names, []
        runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
        failed, tried = runner.run(test, out=report.append, clear_globs=False)
        assert tried and not failed, "".join(report)

    def _compare_synopsis(self, block):
        for command in block.text.splitlines():
            self._compare_with_help(command)

    BY_LANGUAGE = {
        "elf": _check_signature,
        "sh": _run_script,
        "console": _run_transcript,
        "python": _run_python,
        "pycon": _run_session,
        "synopsis": _compare_synopsis,
        # A grammar or a formula, which is no example.
        "notation": lambda self, block: None,
    }

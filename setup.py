"""The build: parse tables from the Lark grammars, then mypyc on the hot packages.

LFKIT_BUILD=plain skips the compiler, and LFKIT_BUILD=compiled fails without one. LFKIT_OPT sets the
optimisation level, for quick trial builds.
"""

import os
import re
import runpy
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext, new_compiler
from setuptools.command.build_py import build_py
from setuptools.command.sdist import sdist
from setuptools.errors import CCompilerError, ExecError, PlatformError

COMPILED = [
    "lf/kernel",
    "lf/verify",
    "lf/syntax",
    "lf/layout",
    "lf/formatting",
    "lf/elaborate",
    "lf/search",
    "lf/meta",
    "lf/certify",
    "lf/refute",
    "lf/prove",
    "lf/loading",
    "lf/incremental",
    "lf/parallel",
    "lf/export",
    "translate/lprolog",
    "translate/encode",
    "translate/mutate",
]
# They make one library, as only then does mypyc use what it knows of subclasses and of attributes.
LIBRARY = "lf.native"
# A module whose text has this line stays interpreted.
INTERPRETED = "# build: interpreted"
# On mypyc's output these passes take about a third of GCC's time, and make the program no faster.
GCC_FLAGS = [
    "-fno-expensive-optimizations",
    "-fno-gcse",
    "-fno-inline-functions",
    "-fno-schedule-insns2",
    "-fno-tree-pta",
    "-fno-tree-vectorize",
    "-fno-tree-vrp",
]
LINUX_FLAGS = ["-fno-plt"]
INCLUDE = '#include "native.h"\n'
# The whole of mypyc's destructor for a class that is marked `acyclic`. Other classes' start with other steps.
ACYCLIC_FREEING = re.compile(
    r"\{\s+CPy_TRASHCAN_BEGIN\(self, \w+\)\s+(\w+)\(\(PyObject \*\)self\);"
    r"\s+Py_TYPE\(self\)->tp_free\(\(PyObject \*\)self\);\s+CPy_TRASHCAN_END\(self\)"
)
# The sdist is these parts of the repository, less what is built within them.
SOURCES = [".ci", ".gitignore", "CONTRIBUTING.md", "docs", "lf", "signatures", "tests", "translate"]
BUILT = ["__pycache__", ".*_cache", "node_modules", "dist", "*.so", "*.pyd", "*.tables", "*.vsix"]


class WholeSources(sdist):
    """In place of a MANIFEST.in, which warns of each exclusion that a clean checkout does not need."""

    def make_distribution(self) -> None:
        self.filelist.extend([str(file) for name in SOURCES for file in source_files(Path(name))])
        super().make_distribution()


def source_files(path: Path) -> list[Path]:
    if any(path.match(pattern) for pattern in BUILT):
        return []
    return [file for child in path.iterdir() for file in source_files(child)] if path.is_dir() else [path]


class BuildWithTables(build_py):
    """Stores each grammar's LALR tables beside it, so that no run has to import Lark."""

    def run(self) -> None:
        super().run()
        write_tables = runpy.run_path("lf/syntax/tables.py")["write_tables"]
        for grammar in Path(self.build_lib).rglob("*.lark"):
            write_tables(str(grammar))


class BuildOnAllCores(build_ext):
    """setuptools runs extensions side by side, but compiles the files of each one in turn."""

    def build_extensions(self) -> None:
        compile_in_turn = self.compiler.compile
        with ThreadPoolExecutor(os.cpu_count()) as pool:

            def compile_side_by_side(sources: list[str], **options: object) -> list[str]:
                largest_first = sorted(sources, key=os.path.getsize, reverse=True)
                return list(pool.map(lambda source: compile_in_turn([source], **options)[0], largest_first))

            self.compiler.compile = compile_side_by_side
            super().build_extensions()


def compiles(text: str) -> bool:
    from distutils.sysconfig import customize_compiler, get_python_inc

    compiler = new_compiler()
    customize_compiler(compiler)
    with tempfile.TemporaryDirectory() as scratch:
        probe = Path(scratch, "probe.c")
        probe.write_text(text)
        try:
            compiler.compile([str(probe)], output_dir=scratch, include_dirs=[get_python_inc()])
        except (CCompilerError, ExecError, PlatformError, OSError):
            return False
    return True


def compiler_flags() -> list[str]:
    if sys.platform != "linux":
        return []
    is_gcc = compiles("#ifdef __clang__\n#error Clang gets none of the flags for GCC\n#endif\nint probe;\n")
    return LINUX_FLAGS + (GCC_FLAGS if is_gcc else [])


def compiled_modules() -> list[str]:
    paths = (path for folder in COMPILED for path in sorted(Path(folder).rglob("*.py")))
    return [
        str(path)
        for path in paths
        if path.name != "__init__.py" and INTERPRETED not in path.read_text(encoding="utf-8")
    ]


def use_own_header(source: Path) -> None:
    """Include lf/native.h, and have it make and free the objects of classes that are marked `acyclic`."""
    text = source.read_text(encoding="utf-8")
    if not source.name.startswith("__native") or text.startswith(INCLUDE):
        return
    text, count = ACYCLIC_FREEING.subn(r"{\n    lf_release((PyObject *)self, sizeof(*self), \1);", text)
    if "{\n    CPy_TRASHCAN_BEGIN" in text:
        sys.exit(f"lfkit: this version of mypyc frees objects in an unknown way, in {source}")
    if count:
        text = text.replace("*)type->tp_alloc(type, 0);", "*)lf_allocate(type, sizeof(*self));")
    source.write_text(INCLUDE + text, encoding="utf-8")


def extensions() -> list[Extension]:
    wanted = os.environ.get("LFKIT_BUILD")
    if wanted == "plain" or {"egg_info", "dist_info", "sdist"} & set(sys.argv):
        return []
    if not compiles("#include <Python.h>\nint probe(void) { return 0; }\n"):
        if wanted == "compiled":
            sys.exit("lfkit: LFKIT_BUILD=compiled, but there is no C compiler with Python's headers")
        print("lfkit: no C compiler found; installing as plain Python, which is slower", file=sys.stderr)
        return []
    from mypyc.build import mypycify

    # The build environment lacks the run-time libraries, whose types CI checks.
    flags = ["--config-file=", "--ignore-missing-imports", "--follow-imports=silent"]
    level = os.environ.get("LFKIT_OPT", "2")
    modules = mypycify(
        [*flags, *compiled_modules()], multi_file=True, group_name=LIBRARY, opt_level=level, debug_level="0"
    )
    tuning = compiler_flags()
    for module in modules:
        module.extra_compile_args = [*module.extra_compile_args, *tuning]
        module.include_dirs += ["lf", "build/lf"]  # mypyc puts its headers in the second, and forgets it
        for source in module.sources:
            use_own_header(Path(source))
    if sys.platform == "linux":
        modules.append(Extension("lf.huge_pages", ["lf/huge_pages.c"], optional=True))
    return modules


setup(
    packages=[*find_packages(include=["lf", "lf.*", "translate", "translate.*"]), "lf.signatures"],
    package_dir={"lf.signatures": "signatures"},
    package_data={"": ["*.lark", "py.typed"], "lf.publish": ["data/*"], "lf.signatures": ["**/*"]},
    ext_modules=extensions(),
    cmdclass={"build_ext": BuildOnAllCores, "build_py": BuildWithTables, "sdist": WholeSources},
    options={"build_ext": {"parallel": os.cpu_count() or 1}},
)

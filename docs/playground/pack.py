"""Packs what the worker imports into /lfkit.zip. build.js runs this in Pyodide, and mounts the folders."""

import compileall
import shutil
import sys
from pathlib import Path

SITE = Path("/site")
UNWANTED = shutil.ignore_patterns("__pycache__", "*.so", "vscode")

shutil.copytree("/checkout/lf", SITE / "lf", ignore=UNWANTED)
shutil.copytree("/checkout/signatures/std", SITE / "lf/signatures/std")
shutil.copy("/libraries/mypy_extensions.py", SITE)
shutil.copytree("/checkout/docs/playground/src/bridge", SITE / "bridge", ignore=UNWANTED)

sys.dont_write_bytecode = True
sys.path[:0] = [str(SITE), "/libraries"]
from lf.syntax.tables import write_tables  # noqa: E402

for grammar in SITE.rglob("*.lark"):
    write_tables(str(grammar))

# Bytecode alone: compiling the sources at each start would take longer than all the rest.
if not compileall.compile_dir(SITE, quiet=1, legacy=True):
    raise SyntaxError("a source does not compile under Pyodide's Python")
for source in SITE.rglob("*.py"):
    source.unlink()
shutil.make_archive("/lfkit", "zip", SITE)

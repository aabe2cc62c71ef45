"""The set-ups in docs/reference/editors.md, each in its editor."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from support.pages import blocks

TWELF_MODE = """
(defun say (&rest things) (princ (format "%S\\n" things)))
(defun attempt (command) (condition-case failure (progn (funcall command) 'ok) (error (cadr failure))))
(defun marked () (list (buffer-name) (buffer-substring-no-properties (point) (mark t))))
(setq twelf-server-timeout 60)
(find-file "plus.elf")
(twelf-server twelf-server-program)
(twelf-server-configure (expand-file-name "sources.cfg"))
(switch-to-buffer "plus.elf")
(say 'config (attempt #'twelf-check-config))
(switch-to-buffer "plus.elf")
(goto-char (point-max))
(insert "\\nα = s z.\\n\\nβ =\\n  s none.\\n")
(search-backward "α")
(say 'declaration (attempt #'twelf-check-declaration))
(switch-to-buffer "plus.elf")
(search-forward "β")
(say 'declaration (attempt #'twelf-check-declaration))
(twelf-next-error)
(say 'jump (marked))
(goto-char (point-min))
(insert "γ = z. δ = s γγ.\\n")
(save-buffer)
(say 'config (attempt #'twelf-check-config))
(twelf-next-error)
(say 'jump (marked))
(twelf-server-quit)
"""
EGLOT = """
(find-file "uses.thm")
(run-hooks 'post-command-hook)
(defun await (test)
  (let ((deadline (+ (float-time) 60)))
    (while (and (not (funcall test)) (< (float-time) deadline)) (accept-process-output nil 0.05))))
(await #'eglot-current-server)
(goto-char (point-max))
(insert "𝔸 = s none.\\n")
(eglot--signal-textDocument/didChange)
(await (lambda () (flymake-start) (flymake-diagnostics)))
(let ((found (car (flymake-diagnostics))))
  (princ (format "%s\\n" (buffer-substring (flymake-diagnostic-beg found) (flymake-diagnostic-end found)))))
(search-backward "plus/z")
(xref-find-definitions "plus/z")
(princ (format "%s:%d\\n" (buffer-name) (line-number-at-pos)))
"""
NEOVIM = """
vim.cmd("edit uses.thm")
vim.wait(60000, function() return #(vim.lsp.get_clients or vim.lsp.get_active_clients)() > 0 end)
vim.api.nvim_buf_set_lines(0, 1, 1, false, { "𝔸 = s none." })
vim.wait(60000, function() return #vim.diagnostic.get(0) > 0 end)
local found = vim.diagnostic.get(0)[1]
print(vim.api.nvim_buf_get_text(0, found.lnum, found.col, found.end_lnum, found.end_col, {})[1])
vim.fn.search("plus/z")
vim.lsp.buf.definition()
vim.wait(60000, function() return vim.fn.expand("%:t") ~= "uses.thm" end)
print(vim.fn.expand("%:t") .. ":" .. vim.fn.line("."))
"""


@pytest.fixture
def snippets(checkout):
    page = blocks(checkout / "docs/reference/editors.md")
    return [block.text for block in page if block.language in ("elisp", "lua")]


@pytest.fixture
def run(folder, programs):
    def run(program, *arguments):
        if shutil.which(program) is None:
            pytest.skip(f"{program} is not installed")
        path = f"{programs}{os.pathsep}{os.environ['PATH']}"
        environment = {**os.environ, "PATH": path, "HOME": str(programs), "LC_ALL": "C.UTF-8"}
        return subprocess.run(
            [program, *arguments],
            cwd=folder,
            env=environment,
            input="",
            capture_output=True,
            text=True,
            timeout=240,
        )

    return run


def test_twelfs_emacs_mode(run, snippets, programs):
    root = Path(os.environ.get("TWELF_SERVER", "/")).parent.parent
    if not (root / "emacs" / "twelf.el").exists():
        pytest.skip("Twelf's Emacs mode is not beside TWELF_SERVER")
    (programs / "try.el").write_text(f'(setq twelf-root "{root}/")\n{snippets[0]}{TWELF_MODE}')
    done = run("emacs", "--batch", "-l", programs / "try.el")
    assert done.stdout.splitlines() == [
        "(config ok)",
        "(declaration ok)",
        '(declaration "Server ABORT")',
        '(jump ("plus.elf" "none"))',
        '(config "Server ABORT")',
        '(jump ("plus.elf" "γγ"))',
    ], done.stderr


def test_eglot(run, snippets, programs):
    pytest.importorskip("pygls")
    packages = ("--batch", "--eval", "(package-initialize)")
    if run("emacs", *packages, "--eval", "(require 'eglot)").returncode:
        pytest.skip("Eglot is not installed")
    (programs / "try.el").write_text(snippets[1] + EGLOT)
    done = run("emacs", *packages, "-l", programs / "try.el")
    assert done.stdout.split() == ["none", "plus.elf:3"], done.stderr


def test_neovim(run, snippets, programs):
    pytest.importorskip("pygls")
    (programs / "try.lua").write_text(snippets[2] + NEOVIM)
    done = run("nvim", "--clean", "--headless", "-n", "-c", f"luafile {programs / 'try.lua'}", "-c", "qall!")
    assert re.findall(r"none|\w+\.\w+:\d+", done.stderr) == ["none", "plus.elf:3"], done.stderr

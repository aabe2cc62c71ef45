"""The LaTeX compiles with pdflatex, and sets a source's text as text."""

import re
import shutil
import subprocess

import pytest

import lf
from lf.publish.symbols import CHARACTER_NAMED, LATEX_OF

PAPER = r"""\documentclass[twocolumn]{article}
\newcommand\lfconstant[1]{\text{\bfseries#1}}
\input{macros}
\begin{document}
BODY
\end{document}
"""


@pytest.fixture
def pdflatex(tmp_path):
    """The result is the log, and the text of the PDF."""
    for program in ("pdflatex", "pdftotext"):
        if shutil.which(program) is None:
            pytest.skip(f"{program} is not installed")

    def run(signature, body=None):
        signature.doc("latex").save(tmp_path)
        name = "document" if body is None else "paper"
        (tmp_path / "paper.tex").write_text(PAPER.replace("BODY", body or ""), encoding="utf-8")
        options = {"cwd": tmp_path, "capture_output": True, "encoding": "utf-8", "errors": "replace"}
        subprocess.run(["pdflatex", "-interaction=batchmode", "-halt-on-error", name], timeout=120, **options)
        log = (tmp_path / f"{name}.log").read_text(encoding="utf-8", errors="replace")
        text = subprocess.run(["pdftotext", "-raw", f"{name}.pdf", "-"], **options).stdout
        return log, "".join(text.split())

    return run


def faults_in(log):
    return re.findall(r"^(?:!|Missing character|Overfull).*", log, re.MULTILINE)


@pytest.mark.parametrize(
    ("name", "words"), [("tutorial", "Theoremsafety(certified)"), ("hol", "Lemmasymm(proved)")]
)
def test_our_signatures_compile_and_fit_the_page(request, pdflatex, name, words):
    log, text = pdflatex(request.getfixturevalue(name))
    assert faults_in(log) == [] and words in text


def test_each_rule_judgement_and_theorem_has_a_macro_that_the_document_uses(tutorial):
    files = tutorial.doc("latex").files
    defined = re.findall(r"^\\lfdefine\{(\w+)\}\{(.*?)\}", files["macros.tex"], re.MULTILINE)
    kinds = [kind for kind, _ in defined]
    assert [kinds.count(each) for each in ("rule", "judgement", "theorem")] == [19, 6, 8]
    assert all(f"\\lf{kind}{{{name}}}" in files["document.tex"] for kind, name in defined if kind != "rules")


def test_awkward_names_and_comments_stay_text(pdflatex, awkward):
    log, text = pdflatex(awkward)
    assert faults_in(log) == []
    for words in (r"\input{absent}", r"\end{document}", r"\end{verbatim}</pre>", r"α\/\input\/", "[U+4E2D]"):
        assert words in text
    assert "<em>A</em>$#%&" in text


def test_a_paper_of_ones_own_calls_the_macros_by_name(pdflatex, awkward):
    body = r"\lfrule{$:2} \lfrule{(23):2} \lfrule{(5C)/:2} \lfrule{α:2} $\lfjudgement{noted}$ \lfrules{noted}"
    log, text = pdflatex(awkward, body + r"\lftheorem{user(5C)}")
    assert "\n!" not in log and "Theoremuser\\(certified)" in text
    assert "There is no rule named `absent'" in pdflatex(awkward, r"\lfrule{absent}")[0]


def test_every_symbol_compiles_in_a_name_a_notation_and_a_comment(pdflatex):
    ascii_ = [chr(code) for code in range(33, 127)]
    lines = ["a : type.  p : a -> type."]
    for number, char in enumerate([*LATEX_OF, *ascii_, *"éçőßøŁ–“”§×"]):
        name = f"x{char}{number}" if char not in ':.()[]{}%"' else f"x{number}"
        sign = char if char.isalpha() or not char.isascii() else f"\\{char}"
        lines += [
            f"% {char} x\n\n{name} : a.  r : p {name}.  n : a.  r : p n.",
            f"%% @notation n = {sign}_{sign}",
        ]
    signature = lf.loads("\n".join(lines))
    assert not signature.doc("latex").diagnostics and set(CHARACTER_NAMED.values()) <= set(LATEX_OF)
    assert faults_in(pdflatex(signature)[0]) == []


def test_long_rules_and_errors_fit_the_page(pdflatex):
    deep = "(s " * 900 + "z" + ")" * 900
    premises = " <- ({x} p x -> p (s (s X)))" * 40
    text = f"a : type. z : a. s : a -> a. p : a -> type. r : p {deep} {premises}. % x\nq : p \\#$."
    log, text = pdflatex(lf.loads(text))
    assert faults_in(log) == [] and "doesnotcheck" in text

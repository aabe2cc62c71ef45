"""A macro for each rule, judgement and theorem, and a document that uses them all."""

from __future__ import annotations

import re
import textwrap
from importlib.resources import files
from typing import Final

from lf.publish import escaping
from lf.publish.catalogue import Catalogue
from lf.publish.chapters import Chapter, Code, Copies, Part, Text
from lf.publish.comments import spans_of
from lf.publish.declarations import Declared
from lf.publish.figures import LEGEND, Inference, joined
from lf.publish.formulas import Formula, variable_parts
from lf.publish.items import MEANINGS, Item, Proof, Sort, Statement
from lf.publish.notation import Ink

# TeX reads lines, and builds boxes, of a bounded size.
_LONGEST_NAME: Final = 100
_LONGEST_LINE: Final = 100
_FIXED: Final = {Ink.SPACE: r"\lfspace ", Ink.BELOW: "{}_{", Ink.ABOVE: "{}^{", Ink.END: "}"}
_OPENING: Final = r"""\documentclass{article}
\usepackage[margin=2.5cm]{geometry}
\input{macros}
\setlength\parindent{0pt}
\setlength\parskip{.5ex plus .3ex}
\setcounter{secnumdepth}{1}
\sloppy
\begin{document}"""


def latex_files(catalogue: Catalogue, chapters: list[Chapter], title: str) -> dict[str, str]:
    """The first is the one to compile."""
    macros = _Macros(catalogue)
    lines = [_OPENING, rf"\begin{{center}}\LARGE {_sentence(title)}\end{{center}}", *_verdict(catalogue)]
    for chapter in chapters:
        lines += [rf"\section{{{_name(chapter.sheet.name)}}}"] * (len(chapters) > 1)
        for part, following in zip(chapter.parts, [*chapter.parts[1:], None], strict=False):
            if isinstance(part, Item):
                lines.append(macros.display(part))
            elif isinstance(part, Code):
                lines += macros.rules_of(part)
            elif isinstance(part, Copies):
                lines += map(macros.display, part.items)
            elif not _is_stranded(part, following, macros):
                lines.append(_prose(part))
    preamble = (files("lf.publish") / "data" / "preamble.tex").read_text(encoding="utf-8")
    return {
        "document.tex": "\n\n".join([*lines, "\\end{document}\n"]),
        "macros.tex": preamble + "".join(macros.definitions),
    }


def _is_stranded(text: Text, following: Part | None, macros: _Macros) -> bool:
    """A remark on the cases of a proof, or on some constructors, makes no sense without their source."""
    is_unshown = isinstance(following, Code) and following.declared and not macros.rules_of(following)
    return bool(is_unshown) and text.prose.shape == "paragraph"


def _verdict(catalogue: Catalogue) -> list[str]:
    is_well, sentence = catalogue.verdict()
    lines = [sentence if is_well else rf"\textbf{{{sentence}}}"]
    lines += [rf"{count:,} \emph{{{proof.value}}}: {MEANINGS[proof]}." for proof, count in catalogue.tally()]
    lines.append(rf"\lfnote{{{_sentence(' '.join(LEGEND))}}}")
    reading = catalogue.reading
    for each in reading.report.diagnostics:
        headline = reading.without_folders(each.message.partition("\n")[0])
        place = f"{reading.sheets[each.source].name}, line {each.line}"
        lines.append(rf"\lfnote{{{_sentence(f'{place}, {each.severity}: {headline}')}}}")
    trusted = [f"Taken on trust: {reading.without_folders(each)}" for each in reading.report.trusted]
    return lines + [rf"\lfnote{{{_sentence(each)}}}" for each in trusted]


def _name(name: str) -> str:
    return escaping.text(name if len(name) <= _LONGEST_NAME else name[:_LONGEST_NAME] + "…")


def _sentence(text: str) -> str:
    """A long word may be broken anywhere."""
    pieces = []
    for is_code, span in spans_of(text):
        span = span if is_code else re.sub(r'(?<![^\s(])"([^"]*)"', r"“\1”", span)
        for line in span.splitlines(keepends=True):
            chunks = textwrap.wrap(line, _LONGEST_LINE, drop_whitespace=False, break_on_hyphens=False)
            written = "\\hskip0pt%\n{}".join(map(escaping.text, chunks))
            pieces.append(rf"\textsf{{{written}}}" if is_code else written)
            pieces += ["\\leavevmode\\newline\n{}"] * line.endswith("\n")
    return "".join(pieces)


def _prose(text: Text) -> str:
    shape, written, marker = text.prose
    if shape == "code":
        lines = [
            line[start : start + _LONGEST_LINE]
            for line in written.split("\n")
            for start in range(0, len(line) or 1, _LONGEST_LINE)
        ]
        boxes = "\n".join([rf"\noindent\mbox{{{escaping.verbatim(each)}}}\par" for each in lines])
        return f"{{\\footnotesize\\ttfamily\\parskip0pt\n{boxes}}}"
    if shape == "item":
        return rf"\begin{{itemize}}\item[{escaping.text(marker)}] {_sentence(written)}\end{{itemize}}"
    command = {"heading": r"\subsection*", "subheading": r"\subsubsection*"}.get(shape)
    return rf"\medskip {_sentence(written)}" if command is None else f"{command}{{{_sentence(written)}}}"


def _formula(formula: Formula) -> str:
    written = []
    for number, (ink, text, _) in enumerate(formula):
        if ink is Ink.VARIABLE:
            stem, subscript, primes = variable_parts(text[:_LONGEST_NAME])
            written.append(
                rf"\lfvariable{{{_name(stem)}}}" + "'" * primes + f"_{{{subscript}}}" * bool(subscript)
            )
        elif ink is Ink.SIGN:
            written += map(escaping.sign, text)
        elif ink in _FIXED:
            written.append(_FIXED[ink])
        else:
            written.append(rf"\lf{'word' if ink is Ink.WORD else 'constant'}{{{_name(text)}}}")
        written += ["%\n"] * (number % 40 == 39)
    return "".join(written)


def _inference(figure: Inference) -> str:
    premises = "\\lfand\n  ".join([_hypothetical(each) for each in figure.premises])
    return f"\\lfinfer{{{premises}}}%\n  {{{_formula(figure.conclusion)}}}"


def _hypothetical(premise: Inference) -> str:
    if not premise.parameters and not premise.premises:
        return rf"\lfformula{{{_formula(premise.conclusion)}}}"
    assumed = "\\quad\n  ".join([rf"\lfassumed{{{_assumption(each)}}}" for each in premise.premises])
    parameters = _formula(joined(premise.parameters, ","))
    return rf"\lfhypothetical{{{assumed}}}{{{parameters}}}{{{_formula(premise.conclusion)}}}"


def _assumption(assumed: Inference) -> str:
    body = _inference(assumed) if assumed.premises else rf"\lfformula{{{_formula(assumed.conclusion)}}}"
    parameters = _formula(joined(assumed.parameters, ","))
    return body + (rf"\lfparameters{{{parameters}}}" if parameters else "")


def _figures(calls: list[str]) -> str:
    return "\\lffigures{" + "\\lfand\n  ".join(calls) + "}"


class _Macros:
    def __init__(self, catalogue: Catalogue) -> None:
        self.definitions: list[str] = []
        self._catalogue = catalogue
        self._keys = {
            declared: escaping.key(key) if len(key) <= _LONGEST_NAME else f":{number}"
            for number, (declared, key) in enumerate(catalogue.keys.items())
        }

        self._rules: dict[Declared, str] = {}
        for item in catalogue.items.values():
            for symbol, figure in item.rules if item.sort is Sort.JUDGEMENT else []:
                named = f"\\lfnamed{{{self._label(symbol)}}}{{%\n  {_inference(figure)}}}"
                self._rules[symbol] = self._define("rule", symbol, named)

    def rules_of(self, code: Code) -> list[str]:
        """The document has each rule where it is declared, so that it follows the prose about it."""
        calls = [self._rules[each] for each in code.declared if each in self._rules]
        return [_figures(calls)] if calls else []

    def _define(self, kind: str, declared: Declared, body: str) -> str:
        """The result is the call."""
        self.definitions.append(f"\n\\lfdefine{{{kind}}}{{{self._keys[declared]}}}{{%\n  {body}}}\n")
        return f"\\lf{kind}{{{self._keys[declared]}}}"

    def _label(self, declared: Declared) -> str:
        return _name(self._catalogue.label(declared))

    def display(self, item: Item) -> str:
        """Defines the item's macros. The result is what the document says of it."""
        declared = item.declared
        lines = []
        if item.sort not in (Sort.THEOREM, Sort.LEMMA):
            lines.append(rf"\lfheading{{{item.title}}}{{{self._label(declared)}}}{{}}")
        if item.sort is Sort.JUDGEMENT:
            lines.append(rf"\lfform{{{self._define('judgement', declared, _formula(item.form))}}}")
            self._define("rules", declared, _figures([self._rules[symbol] for symbol, _ in item.rules]))
            copied = [
                self._rules[each] for each, _ in item.rules if each in self._catalogue.declarations.instances
            ]
            lines += (
                [_figures(copied)] if copied else [] if item.rules else [rf"\lfnote{{({item.emptiness})}}"]
            )
        elif item.sort is Sort.SYNTAX:
            forms = "\\penalty0\\;\\mid\\;\n  ".join([_formula(form) for _, form in item.productions])
            forms = forms or rf"\text{{({item.emptiness})}}"
            grammar = rf"{_formula(item.form)}\;\mathrel{{{{:}}{{:}}{{=}}}}\;{forms}"
            lines.append(rf"\lflines{{\lfline{{}}{self._define('syntax', declared, grammar)}}}")
        elif item.sort in (Sort.DEFINITION, Sort.BLOCK):
            call = self._define(item.sort.name.lower(), declared, _formula(item.form))
            lines.append(rf"\lflines{{\lfline{{}}{call}}}")
        lines += [rf"\lfnote{{{_sentence(item.remark)}}}"] if item.remark else []
        caveat = [rf"\lfnote{{\textbf{{{_sentence(item.caveat)}}}}}"] if item.caveat else []
        if item.proof is None:
            return "\n".join(lines + caveat)
        parts = [self._statement(item, each) for each in item.statements]
        if item.sort is Sort.LEMMA:
            figure = self._define("rule", declared, _inference(item.rules[0][1]))
            parts = [self._heading(item, item.proof), _figures([figure])]
        lines.append(self._define("theorem", declared, "%\n  ".join(parts + caveat)))
        lemmas = [each.declared for each in item.rests_on]
        notes = [
            f"{label}: " + ",\n  ".join([rf"\lfconstant{{{self._label(each)}}}" for each in used]) + "."
            for label, used in (("Rests on", lemmas), ("Axioms", item.axioms))
            if used
        ]
        return "\n".join(lines + [rf"\lfnote{{{' '.join(notes)}}}"] * bool(notes))

    def _heading(self, item: Item, proof: Proof) -> str:
        """A macro may be used far from the document's first page, so it repeats what is wrong."""
        title = proof.title("Lemma" if item.sort is Sort.LEMMA else "Theorem")
        status = proof.value if proof.holds else rf"\textbf{{{proof.value}}}"
        if self._catalogue.reading.report.errors and not proof.is_doubted:
            status += r", \textbf{in a development that has errors}"
        return rf"\lfheading{{{title}}}{{{self._label(item.declared)}}}{{{status}}}"

    def _statement(self, item: Item, stated: Statement) -> str:
        rows: list[tuple[str, str]] = []
        for label, formulas in stated.quantified.lines() if stated.quantified else []:
            rows += [(label * (not number), f"${_formula(each)}$") for number, each in enumerate(formulas)]
        parts = [self._heading(item, stated.proof)]
        if rows:
            parts.append("\\lflines{%\n  " + "\n  ".join([rf"\lfline{{{a}}}{b}" for a, b in rows]) + "}")
        if stated.worlds is not None:
            parts.append(rf"\lfnote{{Worlds: {self._worlds(stated)}.}}")
        if stated.reason:
            parts.append(rf"\lfnote{{{_sentence(stated.shortfall)}}}")
        return "%\n  ".join(parts)

    def _worlds(self, stated: Statement) -> str:
        names = {block: rf"\lfconstant{{{_name(block.name)}}}" for block in stated.worlds or ()}
        if not names:
            return "the empty context"
        if not self._catalogue.spells_out(stated):
            return "contexts made of " + ",\n  ".join(names.values()) + " blocks"
        contents = self._catalogue.block_contents
        blocks = [f"{name} blocks: ${_formula(contents(block))}$" for block, name in names.items()]
        return "contexts made of " + "; and of\n  ".join(blocks)

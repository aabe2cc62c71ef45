"""The goal that has one of the paper's checkers confirm a proof, with its lemmas and definitions inside."""

from __future__ import annotations

from contextlib import suppress
from functools import cache
from typing import Final, NamedTuple

from lf.elaborate.walks import body_of, constants_of, parts_of
from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import App, Head, LimitExceeded, Term
from lf.receive.receiving import Proof
from lf.syntax.source import Source
from translate.confirm.extension import ExtendedEraser, core_of
from translate.confirm.folding import DEF_E, CannotRewrite
from translate.pack.bundle import Bundle
from translate.pack.core_logic import NotPackable
from translate.pack.erasure import Lemma, Rule
from translate.pack.packing import MAX_SIZE, lemma_pf, under
from translate.pack.rebasing import reached_from
from translate.pack.writer import STYLES, Writer, bound_names

_STEPS_PER_NODE: Final = 20
_LEAST_STEPS: Final = 200_000
# Section 4.2's lemma, with the premise on `h` that `congr` needs.
_DEF_E: Final = r"""    lemma_pf (d\ pi t\ pi n\ pi b\ pi h\ pi e\ pi p\ (proves (d t n b h e p) (h b) <<==
        hastype n t, hastype b t, (pi x\ (hastype (h x) form <<== hastype x t)),
        proves e (eq t n b), proves p (h n)))
      (t\ n\ b\ h\ e\ p\ congr t b n h (congr t n b (x\ eq t b x) e refl) p) def_e\ """
_DEF_E_SIZE: Final = 78


class PaperProgram(NamedTuple):
    """`assumptions` are the clauses, as data, of the policy's constants. `size` counts the nodes of all."""

    checker: str
    declarations: str
    assumptions: list[str]
    goal: str
    size: int


@cache
def checker_bundle(checker: str) -> Bundle:
    return Bundle(Source("<checker>", f"accumulate {checker}.\n"))


def paper_program(proof: Proof, checker: str = "checker", max_size: int = MAX_SIZE) -> PaperProgram:
    """With definitions kept or unfolded, whichever is smaller. Only `checker` can keep them.

    Raises NotPackable unless the proof is one of an extension of the core logic, or LimitExceeded.
    """
    reached = reached_from(constants_of([proof.goal.type, proof.term]))
    foldable = {each for each in reached if each.definition is not None and checker == "checker"}
    core = core_of(proof.development.policy)

    def attempt(foldable: set[Constant], max_size: int) -> tuple[PaperProgram, bool]:
        while True:
            rewriter = Rewriter(_LEAST_STEPS + _STEPS_PER_NODE * max_size)
            eraser = ExtendedEraser(core, rewriter, foldable)
            try:
                return _Composer(proof, checker, eraser, rewriter, max_size).program(), bool(eraser.folded)
            except CannotRewrite as stuck:
                foldable = foldable - {stuck.constant}

    try:
        kept, keeps_any = attempt(foldable, max_size)
    except LimitExceeded:
        return attempt(set(), max_size)[0]
    with suppress(LimitExceeded):
        return attempt(set(), kept.size)[0] if keeps_any else kept
    return kept


class _Composer:
    def __init__(
        self, proof: Proof, checker: str, eraser: ExtendedEraser, rewriter: Rewriter, max_size: int
    ) -> None:
        self._proof = proof
        self._checker = checker
        self._eraser = eraser
        self._rewriter = rewriter
        reserved = checker_bundle(checker).names() | {"checks", DEF_E.name}
        self._writer = Writer(reserved, max_size, STYLES[checker])
        self._bodies: dict[Lemma, Term] = {}
        self._needs_def_e = False

    def program(self) -> PaperProgram:
        eraser, writer, goal = self._eraser, self._writer, self._proof.goal.type
        rule = eraser.rule(goal)
        if rule.family != "pf":
            raise NotPackable("pack-not-theorem", "the goal does not end in `pf ...`")
        proof = eraser.proof(self._proof.opened(), goal, [])
        needed = self._needed([proof, *_formulas(rule)])
        # The goal stands outside the proof, so what it names must be known beforehand.
        known = self._proof.development.policy.symbols.keys() | reached_from(constants_of([goal]))
        assumed = [each for each in needed if each.constant in known and not self._is_lemma(each)]
        declarations = "".join(self._declaration(each) for each in assumed)
        assumptions = [text for each in assumed for text in self._assumptions(each)]

        names = writer.name_parameters(rule)
        writer.quantifiers(names)
        assert rule.index is not None
        writer.write("(")
        if self._checker == "interpreter":  # its `check` cannot stand inside a goal
            writer.write("hastype")
            writer.argument(rule.index, bound_names(rule, names))
            writer.write(" form ^^ proves (")
        else:
            writer.write("check (")
        paragraphs = [writer.paragraph(2)]
        if self._needs_def_e:
            writer.write("", _DEF_E_SIZE)
            paragraphs.append(_DEF_E)
        for each in needed:
            if self._is_lemma(each):
                paragraphs += lemma_pf(writer, each, self._bodies[each])
            elif each not in assumed:
                paragraphs.append(self._def_pf(each))
        writer.term(under(rule, proof), list(names))
        writer.write(")")
        writer.argument(rule.index, bound_names(rule, names))
        writer.premises(rule, names, [])
        writer.write(")")
        paragraphs.append(writer.paragraph(4))
        return PaperProgram(self._checker, declarations, assumptions, "\n".join(paragraphs), writer.size)

    def _is_lemma(self, entry: Lemma) -> bool:
        return entry.rule.family == "pf" and entry.constant.definition is not None

    def _needed(self, terms: list[Term]) -> list[Lemma]:
        """All that the erased terms name, directly or not, in order."""
        eraser, seen, heads = self._eraser, set(terms), set[Head]()
        for term in terms:
            parts = list(parts_of(term))
            if isinstance(term, App) and term.head not in heads:
                heads.add(term.head)
                entry = eraser.named.get(term.head)
                parts += [] if entry is None else self._terms_of(entry)
            terms += [part for part in dict.fromkeys(parts) if part not in seen]
            seen.update(parts)
        self._needs_def_e = DEF_E in heads
        needed = [entry for head, entry in eraser.named.items() if head in heads]
        return sorted(needed, key=lambda entry: entry.constant.rank)

    def _terms_of(self, entry: Lemma) -> list[Term]:
        eraser, constant = self._eraser, entry.constant
        if constant.definition is None:
            return _formulas(entry.rule)
        if self._is_lemma(entry):
            self._bodies[entry] = eraser.proof(constant.definition, constant.classifier, [])
        else:
            self._bodies[entry] = eraser.folded[entry.head].body
        return [self._bodies[entry], *_formulas(entry.rule)]

    def _declaration(self, entry: Lemma) -> str:
        types = [_simple_type(entry.rule.parameters[position].rule) for position in entry.kept]
        return f"type {self._writer.name_lemma(entry, 'c_')} {' -> '.join([*types, entry.rule.family])}.\n"

    def _assumptions(self, entry: Lemma) -> list[str]:
        writer, rule, name = self._writer, entry.rule, self._writer.name_of(entry)
        if rule.index is None:
            return []
        names = writer.name_parameters(rule)
        writer.clause(rule, name, names, [names[position] for position in entry.kept], [])
        clauses = [writer.paragraph(2)]
        if entry in self._bodies:
            writer.quantifiers(names)
            writer.write("proves def (eq", 3)
            writer.argument(rule.index, [])
            writer.write(f" ({' '.join([name, *names])})", 1 + len(names))
            writer.argument(body_of(self._bodies[entry]), list(names))
            writer.write(")")
            clauses.append(writer.paragraph(2))
        writer.release(names)
        return clauses

    def _def_pf(self, entry: Lemma) -> str:
        """`def_pf Type Rule Body name\\`, which the rest of the proof follows."""
        writer, rule = self._writer, entry.rule
        assert rule.index is not None
        name, names = writer.name_lemma(entry), writer.name_parameters(rule)
        writer.write("def_pf", 1)
        writer.argument(rule.index, [])
        writer.write(f" ({name}\\ ", 1)
        writer.clause(rule, name, names, names, [])
        writer.write(")")
        writer.release(names)
        writer.argument(self._bodies[entry], [])
        writer.write(f" {name}\\", 1)
        return writer.paragraph(4)


def _formulas(rule: Rule) -> list[Term]:
    inner = [formula for parameter in rule.parameters for formula in _formulas(parameter.rule)]
    return inner if rule.index is None else [*inner, rule.index]


def _simple_type(rule: Rule) -> str:
    types = [_simple_type(parameter.rule) for parameter in rule.parameters]
    return f"({' -> '.join([*types, rule.family])})" if types else rule.family

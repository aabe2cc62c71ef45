"""The program for a received proof. No text of the stranger's is in it but names, which are made anew."""

from __future__ import annotations

from typing import NamedTuple

from lf.elaborate.walks import constants_of
from lf.kernel.constants import Constant
from lf.kernel.terms import LimitExceeded
from lf.receive.receiving import Proof
from lf.syntax.scope import Scope, Symbol
from lf.syntax.source import Source
from translate.confirm.paper_program import PaperProgram, checker_bundle, paper_program
from translate.encode.definitions import Refusal, Unfolded
from translate.encode.dialects import TEYJUS, Dialect
from translate.encode.listing import Listing, Part
from translate.encode.program import Translation
from translate.pack.bundle import Bundle
from translate.pack.core_logic import NotPackable
from translate.pack.pieces import LAST_GOAL, Cutter, require_fit
from translate.pack.rebasing import reached_from


class Questions(NamedTuple):
    """The proof is confirmed if `checks N` holds for each of the numbers."""

    listing: Listing
    numbers: list[int]


def questions_for(proof: Proof, dialect: Dialect) -> Questions:
    """For the paper's checker, if the policy extends its logic. Raises LimitExceeded, TooManyRegisters."""
    try:
        return for_checker([paper_program(proof)], dialect)
    except NotPackable:
        return by_translation(proof, dialect)


def for_checker(programs: list[PaperProgram], dialect: Dialect) -> Questions:
    """`checks N` is about the Nth. All must have the same checker, declarations and assumptions."""
    checker, declarations, assumptions, _, _ = programs[0]
    declarations += "type checks int -> o.\n"
    goals = [each.goal for each in programs]
    if checker == "terzo":  # there the engine itself assumes clauses
        assumed = " :- " * bool(assumptions) + ", ".join(f"({each})" for each in assumptions)
        goals, assumptions = [f"run_valid (({goal}){assumed})" for goal in goals], []
    elif checker == "interpreter":
        goals = [f"solveg ({goal})" for goal in goals]
    numbers = list(range(1, len(goals) + 1))
    if not dialect.is_teyjus:
        clauses = [f"cl ({each}).\n" for each in assumptions]
        clauses += [f"checks {number} :-\n{goal}.\n" for number, goal in zip(numbers, goals, strict=True)]
        source = Source("<proof>", f"accumulate {checker}.\n{declarations}{''.join(clauses)}")
        return Questions(Listing(dialect, "", [Part("", "", Bundle(source).body(dialect.name))]), numbers)
    bundle, cutter = checker_bundle(checker), Cutter()
    signature = bundle.teyjus_files("checker")["checker.sig"].removeprefix(TEYJUS.heading("sig", "checker"))
    parts = [Part("", signature + declarations, bundle.body(dialect.name)), LAST_GOAL]
    parts += [Part("", "", cutter.clause("cl Rule@", f"Rule@ = ({each})"), "cl _") for each in assumptions]
    for number, goal in zip(numbers, goals, strict=True):
        parts.append(Part("", "", cutter.clause(f"checks {number}", goal), "checks _"))
    return Questions(Listing(dialect, "", parts + cutter.parts), numbers)


def by_translation(proof: Proof, dialect: Dialect, level: str = "compact") -> Questions:
    """Felty and Miller's translation of all that the proof rests on, with the goal as its last definition."""
    try:
        translation = Translation(Unfolded(_scope_of(proof)), level, dialect)
    except Refusal as refusal:
        raise LimitExceeded(refusal.summary.splitlines()[0]) from None
    asked = [section for section in translation.sections if section.entry.body is not None]
    rules, cutter = translation.rules(translation.sections[:-1]), Cutter()
    judgements = [section.judgement for section in asked]
    if dialect.is_teyjus:
        judgements = [_cut_first(cutter, judgement) for judgement in judgements]
        for part in rules.parts:
            require_fit(part.clauses)
    parts = [Part("", "", judgement, "checks _") for judgement in judgements]
    parts += [LAST_GOAL, *cutter.parts] if cutter.parts else []
    return Questions(rules.extended(parts), [section.entry.number for section in asked])


def _cut_first(cutter: Cutter, clauses: str) -> str:
    """Any others are the bodies of the first's assumptions."""
    first, _, others = clauses.partition(".\n")
    head, _, body = first.partition(" :-")
    require_fit(others)
    return (cutter.clause(head, body) if body else f"{first}.\n") + others


def _scope_of(proof: Proof) -> Scope:
    development, scope, term = proof.development, Scope(), proof.opened()
    symbols = {each.constant: each.symbol() for each in development.definitions}
    for constant in reached_from(constants_of([proof.goal.type, term])):
        symbol = symbols.get(constant) or development.policy.symbols[constant]
        scope.attach(Symbol(symbol.name, "", symbol.implicit, symbol.place), constant)
    scope.attach(Symbol("goal", "", 0, proof.theorem.place), Constant("goal", proof.goal.type, term))
    return scope

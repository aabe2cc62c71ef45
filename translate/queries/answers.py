"""Answers as LF terms, from an engine or from LF's own search: checked, printed, and told apart."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Final, NamedTuple

from lf.elaborate.metas import Meta, eta_variable
from lf.kernel.checker import Checker, IllTyped
from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import App, Head, Lam, LimitExceeded, Pi, Term, Var
from lf.syntax.printer import Detail, Printer
from lf.syntax.scope import Scope
from translate.encode.definitions import Unfolded
from translate.encode.raw import RawEncoding
from translate.queries.goals import Goal
from translate.queries.printed import Printed, Unreadable, parse
from translate.queries.reading import Reader, Vocabulary

_ANSWER_LENGTH: Final = 64 << 20
_MAX_KEY_LENGTH: Final = 20_000_000


class Answer(NamedTuple):
    """A value for each of a goal's unknowns, and a proof unless the translation has none.

    The new constants in `open` stand for any terms.
    """

    values: list[Term]
    proof: Term | None
    open: Sequence[Constant] = ()


class Refused(Exception):
    """What an engine printed is not an LF answer to the goal. `answer` has it, if it could be read."""

    def __init__(self, reason: str, answer: Answer | None = None) -> None:
        super().__init__(reason)
        self.answer = answer


class AnswerReader:
    """Maps the answers of one translation back to LF, and has the kernel check each."""

    def __init__(self, signature: Unfolded, encoding: RawEncoding) -> None:
        self._signature = signature
        self._vocabulary = Vocabulary(signature, encoding)
        self._has_proofs = encoding.style.has_proofs

    def answer(self, goal: Goal, text: str) -> Answer:
        """From the call of a query's predicate. Raises Refused, or LimitExceeded."""
        return self.answer_of(goal, self.parse(text).arguments)

    def parse(self, text: str) -> Printed:
        try:
            return parse(text, self._vocabulary.fixities)
        except Unreadable as fault:
            raise Refused(f"it cannot be read as an LF term: {fault}") from None

    def answer_of(self, goal: Goal, printed: Sequence[Printed]) -> Answer:
        """From a term for each unknown, and for the proof. Raises Refused, or LimitExceeded."""
        reader = Reader(self._vocabulary)
        try:
            answer = self._read(reader, goal, printed)
            for guesses in (False, True):
                if reader.has_gaps:
                    reader.has_gaps, reader.guesses = False, guesses
                    answer = self._read(reader, goal, printed)
            if reader.has_gaps and not self._has_proofs:
                raise LimitExceeded("without its proof, nothing shows the type of one of its unknowns")
            if reader.has_gaps:
                raise Unreadable("nothing in it shows the type of one of its unknowns")
        except Unreadable as fault:
            raise Refused(f"it cannot be read as an LF term: {fault}") from None
        try:
            self._check(goal, answer)
        except IllTyped as fault:
            raise Refused(f"the kernel rejects it: {fault}", answer) from None
        return answer

    def _read(self, reader: Reader, goal: Goal, printed: Sequence[Printed]) -> Answer:
        if len(printed) != goal.unknowns + self._has_proofs:
            raise Unreadable("it is not about this goal")
        type_ = self._signature.term(goal.classifier)
        values: list[Term] = []
        unfolded: list[Term] = []
        for each in printed[: goal.unknowns]:
            assert isinstance(type_, Pi)
            values.append(reader.term(each, reader.rewriter.substitute(type_.domain, unfolded)))
            unfolded.append(reader.for_types(values[-1]))
            type_ = type_.body
        if not self._has_proofs:
            return Answer(values, None, reader.unknowns)
        proof = reader.term(printed[-1], reader.rewriter.substitute(type_, unfolded))
        return Answer(values, proof, reader.unknowns)

    def _check(self, goal: Goal, answer: Answer) -> None:
        """Against the goal as it was written, and only the constants that it can see."""
        visible = self._signature.entries[: self._signature.number_at(goal.position) - 1]
        constants = {entry.constant for entry in visible}
        for constant in answer.open:
            Checker(constants, []).check_classifier(constant.classifier)
            constants.add(constant)
        rewriter, type_ = Rewriter(), goal.classifier
        for count, value in enumerate(answer.values):
            assert isinstance(type_, Pi)
            Checker(constants, []).check(value, rewriter.substitute(type_.domain, answer.values[:count]))
            type_ = type_.body
        if answer.proof is not None:
            Checker(constants, []).check(answer.proof, rewriter.substitute(type_, answer.values))


def answer_text(goal: Goal, answer: Answer, show: Callable[[Term, Term], str]) -> str:
    """As `lfkit query` prints an answer. `show` gives the text of a term, given its type."""
    rewriter = Rewriter()

    def instance(term: Term) -> Term:
        return rewriter.substitute(term, answer.values)

    bindings = [f"{name} = {show(instance(value), instance(type_))}" for name, value, type_ in goal.shown]
    lines = [";\n".join(bindings) + "." if bindings else "Empty Substitution."]
    if goal.proof_name and answer.proof is not None:
        lines.append(f"{goal.proof_name} = {show(answer.proof, instance(goal.type))}.")
    return "\n".join(lines)


def restored_text(scope: Scope, goal: Goal, answer: Answer) -> str:
    return answer_text(goal, answer, printer_for(scope, goal, answer).show)


def printer_for(scope: Scope, goal: Goal, answer: Answer) -> Printer:
    """Names what is open, after a variable of the query where that is all its value."""
    printer = Printer(scope, length=_ANSWER_LENGTH)
    printer.detail = Detail.BINDER_TYPES
    printer.reserve(goal.proof_name)
    for name, value, _ in reversed(goal.shown):
        printer.reserve(name)
        head = _alone(Rewriter().substitute(value, answer.values))
        if head is not None and not head.name:
            head.name = name
    for constant in answer.open:
        constant.name = constant.name or printer.choose("", constant.classifier, True)
    return printer


def _alone(term: Term) -> Head | None:
    """The constant whose η-expansion this is."""
    binders = 0
    while isinstance(term, Lam):
        term, binders = term.body, binders + 1
    if isinstance(term, App) and list(map(eta_variable, term.args)) == list(reversed(range(binders))):
        return term.head
    return None


def answer_key(answer: Answer) -> tuple[object, ...]:
    """Equal for answers, without definitions, that differ only in how they write what is left open.

    In a proof all that is open counts as one, since an engine lets it depend on assumptions and LF does not.
    """
    key: list[object] = []
    is_open = set(answer.open)
    orders: dict[Head, tuple[int, list[int]]] = {}
    for count, root in enumerate(answer.values + ([] if answer.proof is None else [answer.proof])):
        waiting = [root]
        while waiting:
            term = waiting.pop()
            if isinstance(term, Lam):
                waiting.append(term.body)
            elif isinstance(term, Var):
                key.append(term.index)
                waiting += term.args
            elif isinstance(term, App) and not (isinstance(term.head, Meta) or term.head in is_open):
                key.append(term.head)
                waiting += term.args
            elif isinstance(term, App) and count < len(answer.values):
                positions = sorted(range(len(term.args)), key=list(map(eta_variable, term.args)).__getitem__)
                number, order = orders.setdefault(term.head, (len(orders), positions))
                key.append(f"unknown {number}")
                waiting += [term.args[position] for position in order]
            else:
                key.append("open")
            if len(key) > _MAX_KEY_LENGTH:
                raise LimitExceeded(f"an answer has more than {_MAX_KEY_LENGTH:,} nodes")
    return tuple(key)

"""From a file to its checked definitions, and from those to a proof of the receiver's goal."""

from __future__ import annotations

from dataclasses import dataclass

from lf.kernel.terms import App, Lam, Term
from lf.receive.development import Definition, Development
from lf.receive.limits import Budget, Limits
from lf.receive.policy import Goal, Notation, Policy, statement_text
from lf.receive.reader import Reader, is_packed
from lf.receive.restoring import Misfit, Restorer, Undetermined, defined
from lf.receive.text import TextReader
from lf.syntax.scope import Place
from lf.syntax.source import Source, SourceError


@dataclass(frozen=True)
class Proof:
    """The kernel has checked that `term` has the goal's type, in the policy and the file's definitions."""

    development: Development
    goal: Goal
    term: Term

    @property
    def theorem(self) -> Definition:
        return self.development.definitions[-1]

    def opened(self) -> Term:
        """The term, with the theorem's own proof in place of its name."""

        def inside(term: Term) -> Term:
            if isinstance(term, Lam):
                return Lam(term.name, inside(term.body))
            return (self.development.budget.rewriter.unfold(term) if isinstance(term, App) else None) or term

        return inside(self.term)


def proof_in(source: Source, policy: Policy, goal: Goal, limits: Limits) -> Proof:
    """Raises SourceError or LimitExceeded, unless the file's last definition proves the goal."""
    development = development_in(source, policy, limits)
    theorem = development.definitions[-1]
    term = development.proof_by(theorem, goal.type)
    if term is None:
        raise _another_goal(development, goal)
    return Proof(development, goal, term)


def development_in(source: Source, policy: Policy, limits: Limits) -> Development:
    """The same, unless the file has one or more definitions, all well typed, and nothing else."""
    development = Development(policy, Budget(limits.steps))
    if is_packed(source.text):
        _read_packed(source, development)
    else:
        TextReader(development).read(source)
    if not development.definitions:
        raise SourceError("accept-empty", "the file has no definition, so it proves nothing", 0, 0)
    return development


def _read_packed(source: Source, development: Development) -> None:
    rewriter = development.budget.rewriter
    reader = Reader(source.text, development.policy.meaning)
    for written in reader.definitions():
        try:
            classifier = Restorer(rewriter).restored(written.classifier, None)
            body = Restorer(rewriter).restored(written.body, classifier)
        except Undetermined as gap:
            message = f"`{written.name}` has a hole: {gap}"
            raise SourceError("accept-hole", message, written.start, written.end) from None
        except Misfit as misfit:
            message = f"`{written.name}` is ill typed under this policy: {misfit}"
            raise SourceError("packed-ill-typed", message, written.start, written.end) from None
        constant = defined(rewriter, written.name, classifier, body)
        development.add(Definition(constant, written.implicit, Place(source, written.start, written.end)))
        reader.define(constant)


def _another_goal(development: Development, goal: Goal) -> SourceError:
    notation = Notation(development.policy)  # so that both types are shown in the receiver's own fixities
    for definition in development.definitions:
        notation.enter(definition.symbol(), definition.constant)
    theorem = development.definitions[-1]
    proved = statement_text(notation.scope, theorem.constant.classifier, theorem.implicit)
    message = (
        f"the file's last definition, `{theorem.constant.name}`, does not prove the goal\n"
        f"goal:   {goal.text}\nproved: {proved}"
    )
    return SourceError("accept-goal", message, theorem.place.start, theorem.place.end)

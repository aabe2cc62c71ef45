"""What all domains have: the constants that `%use` declares, and literals that no signature lists."""

from __future__ import annotations

from collections.abc import Callable
from typing import final

from mypy_extensions import mypyc_attr

from lf.kernel.constants import Constant, Domain
from lf.kernel.terms import App, Pi, Term, variable
from lf.syntax.statements import Fixity


@final
class Declared:
    def __init__(self, constant: Constant, implicit: int, fixity: Fixity | None) -> None:
        self.constant = constant
        self.implicit = implicit
        self.fixity = fixity


@mypyc_attr(allow_interpreted_subclasses=True)
class Theory(Domain):
    """There is one constant for each literal, so literals are equal only if they are identical."""

    def __init__(self) -> None:
        self.declarations: list[Declared] = []
        self._literals: dict[str, App] = {}

    def read(self, text: str) -> Constant | None:
        """The literal that is written so, if there is one."""
        return None

    def vouches_for(self, constant: Constant) -> bool:
        literal = self._literals.get(constant.name)
        return literal is not None and literal.head is constant

    def equal(self, left: Term, right: Term, equal: Callable[[Term, Term], bool]) -> bool:
        return False

    def declare(
        self, name: str, classifier: Term, implicit: int = 0, fixity: Fixity | None = None
    ) -> Constant:
        constant = Constant(name, classifier)
        self.declarations.append(Declared(constant, implicit, fixity))
        return constant

    def operation(self, name: str, type_: Term, fixity: Fixity) -> Constant:
        operands = [type_, type_] if fixity.operands == 2 else [type_]
        constant = self.declare(name, arrows(operands, type_), 0, fixity)
        constant.injective = False
        constant.operation_of = self
        return constant

    def intern(self, name: str, type_: Term) -> App:
        """The name must determine the type."""
        literal = self._literals.get(name)
        if literal is None:
            literal = self._literals[name] = App(Constant(name, type_), ())
        return literal


def constant_of(literal: App) -> Constant:
    assert isinstance(literal.head, Constant)
    return literal.head


def arrows(domains: list[Term], result: Term) -> Term:
    for domain in reversed(domains):
        result = Pi("", domain, result, 0)
    return result


def products(names: str, domain: Term, body: Term) -> Term:
    """One binder for each letter, all of one closed type."""
    for name in reversed(list(names)):
        body = Pi(name, domain, body, 1)
    return body


def variables(count: int) -> list[Term]:
    """Those of the innermost binders, outermost first."""
    return [variable(count - 1 - position) for position in range(count)]

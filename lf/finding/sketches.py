"""Text as untyped terms: a shape, or a statement that does not check. They have no implicit arguments."""

from __future__ import annotations

from collections.abc import Callable

from lf.kernel.terms import TYPE, App, Head, Lam, Pi, Term, Var
from lf.syntax import statements as s
from lf.syntax.tree import Application, Arrow, Ascription, Binder, Binding, Name, Node, Sort


class Sketcher:
    """`head_for` is given each free name, and `_` for whatever is left out.

    With `parameter_for`, a product binds nothing: its variable becomes the head which that gives.
    """

    def __init__(
        self, head_for: Callable[[str], Head], parameter_for: Callable[[], Head] | None = None
    ) -> None:
        self._head_for = head_for
        self._parameter_for = parameter_for
        self._bound: list[tuple[str, Head | None]] = []

    def statement(self, statement: s.Statement | None) -> Term | None:
        """What it states, if anything."""
        if isinstance(statement, s.Declaration):
            stated = statement.classifier or statement.definition
            return None if stated is None else self.term(stated)
        if isinstance(statement, s.Theorem):
            node: Node = Sort(0, 0)
            for binder in reversed(statement.binders):
                node = Binding(True, binder, node)
            return self.term(node)
        return self.term(statement.goal) if isinstance(statement, s.Solve) else None

    def term(self, node: Node) -> Term:
        if isinstance(node, Sort):
            return TYPE
        if isinstance(node, Ascription):
            return self.term(node.term)
        if isinstance(node, Arrow):
            return Pi("", self.term(node.domain), self.term(node.body), 0)
        if isinstance(node, Binding):
            return self._binding(node.is_product, node.binder, node.body)
        function, args = (node.function, node.args) if isinstance(node, Application) else (node, [])
        terms = tuple([self.term(each) for each in args])
        name = function.text if isinstance(function, Name) else "_"
        index = 0
        for bound, parameter in reversed(self._bound if name != "_" else []):
            if bound == name:
                return Var(index, terms) if parameter is None else App(parameter, terms)
            index += parameter is None
        return App(self._head_for(name), terms)

    def _binding(self, is_product: bool, binder: Binder, body: Node) -> Term:
        name = binder.name.text
        domain = App(self._head_for("_"), ()) if binder.type is None else self.term(binder.type)
        parameter = self._parameter_for() if is_product and self._parameter_for is not None else None
        self._bound.append((name, parameter))
        inner = self.term(body)
        self._bound.pop()
        if parameter is not None:
            return inner if binder.type is None else Pi("", domain, inner, 0)
        return Pi(name, domain, inner, 1) if is_product else Lam(name, inner)

"""A proof as a person would write it: without implicit arguments, and broken into lines."""

from __future__ import annotations

from typing import Final, final

from lf.elaborate.holes import OpenHole
from lf.elaborate.metas import Meta, entries_of, eta_variable
from lf.elaborate.rebuilding import Rebuilder
from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import App, Head, Lam, Pi, Term, Var
from lf.meta.knowledge import eta_parameter
from lf.prove.terms.definitions.rules import target
from lf.syntax.printer import Printer
from lf.syntax.scope import Scope, Symbol

WIDTH: Final = 100
_INDENT: Final = 2
_LONGEST_TERM: Final = 1 << 20
_OMITTED: Final = App(Head("_", True), ())


@final
class Phrase:
    """Binders and then an application, or else one piece of text. Parentheses are the enclosing phrase's."""

    def __init__(self, binders: str, head: str, args: list[Phrase], is_atom: bool) -> None:
        self.binders = binders
        self.head = head
        self.args = args
        self.is_atom = is_atom and not binders
        self.has_binders: bool = bool(binders) or any(arg.has_binders for arg in args)
        words = [arg.flat if self._is_bare(at) else f"({arg.flat})" for at, arg in enumerate(args)]
        self.flat: str = binders + " ".join([head, *words])

    @property
    def enclosed(self) -> str:
        return self.flat if self.is_atom else f"({self.flat})"

    def _is_bare(self, position: int) -> bool:
        """An abstraction that comes last reaches to the end anyway; one of several keeps its parentheses."""
        arg = self.args[position]
        if arg.is_atom or not arg.binders:
            return arg.is_atom
        return position == len(self.args) - 1 and not any(each.binders for each in self.args[:-1])

    def laid_out(self, column: int, margin: int) -> str:
        """The text when it starts at a column, in a line whose indentation is `margin`."""
        if column + len(self.flat) <= WIDTH or not self.args:
            return self.flat
        inner = margin + _INDENT
        break_ = "\n" + " " * inner
        if self.binders and column + len(self.binders) + len(self.head) > WIDTH - 40:
            return (
                self.binders.rstrip()
                + break_
                + Phrase("", self.head, self.args, False).laid_out(inner, inner)
            )
        text = self.binders + self.head
        is_broken = False
        for at, arg in enumerate(self.args):
            if arg.is_atom and not is_broken:
                text += " " + arg.flat
            elif self._is_bare(at) and not is_broken:
                text += " " + arg.laid_out(column + len(text) + 1, margin)
            elif self._is_bare(at):
                text += break_ + arg.laid_out(inner, inner)
            else:
                text += f"{break_}({arg.laid_out(inner + 1, inner + 1)})"
                is_broken = True
        return text


@final
class Writer:
    """Writes terms for holes. It numbers the places where a type could be written, and writes those in
    `annotated`: the binders, and the arguments and results of constants that have implicit arguments."""

    def __init__(self, scope: Scope, free: list[Meta], annotated: set[int]) -> None:
        self.places = 0
        self._scope = scope
        self._free = free
        self._annotated = annotated
        self._within_objects = 0  # the arguments around that are formulas or terms, not proofs
        self._rewriter = Rewriter()
        self._printer = Printer(scope)
        self._names: list[str] = []
        self._types: list[Term] = []

    def phrase(self, hole: OpenHole, term: Term, type_: Term, types: list[Term]) -> Phrase:
        """`types` are those of the hole's context. No term has a solved metavariable in it."""
        self._printer = Printer(self._scope, length=_LONGEST_TERM)
        self._names, self._types = [], list(types)
        entries = entries_of(hole.context)
        innermost = {entry.name: entry for entry in entries}
        for entry in entries:
            name = entry.name if innermost[entry.name] is entry else "%hidden"
            self._names.append(self._printer.bind(name, entry.type))
        for meta in self._free:
            self._printer.reserve(meta.name)
        return self._phrase(term, type_, "")

    def _is_annotated(self) -> bool:
        self.places += 1
        return self.places - 1 in self._annotated

    def _phrase(self, term: Term, type_: Term, hint: str) -> Phrase:
        rewriter = self._rewriter
        binders: list[str] = []
        while isinstance(term, Lam):
            product = rewriter.expose(type_)
            assert isinstance(product, Pi)
            annotation = f":{self._text(product.domain)}" if self._is_annotated() else ""
            wish = self._wished_name(product, hint or term.name)
            self._names.append(self._printer.bind(wish, product.domain))
            self._types.append(product.domain)
            binders.append(f"[{self._names[-1]}{annotation}] ")
            term, type_, hint = term.body, rewriter.shift(product.body, 1 - product.binds), ""
        assert not isinstance(term, Pi)
        body = self._application(term, type_)
        for _ in binders:
            self._printer.unbind()
            self._names.pop()
            self._types.pop()
        return Phrase("".join(binders), body.head, body.args, body.is_atom)

    def _wished_name(self, product: Pi, name: str) -> str:
        """A hypothesis is `h` unless its family has a `%name`; the printer makes the name unique."""
        if not product.binds and not product.name and not self._within_objects:
            family = self._scope.family_of(product.domain)
            is_judgement = bool(target(self._rewriter, product.domain).args)
            name = family.bound_name or ("h" if is_judgement else "x")
        return "" if self._scope.knows(name) else name

    def _application(self, term: App | Var, type_: Term) -> Phrase:
        rewriter = self._rewriter
        symbol: Symbol | None = None
        if isinstance(term, Var):
            name = self._names[-1 - term.index]
            classifier = rewriter.shift(self._types[-1 - term.index], term.index + 1)
        else:
            symbol = self._scope.by_constant.get(term.head) if isinstance(term.head, Constant) else None
            if symbol is None or not _is_written_in_order(symbol, len(term.args)):
                return self._object(term)
            name, classifier = symbol.name, symbol.constant.classifier
        implicit = 0 if symbol is None else symbol.implicit
        is_ascribed = implicit > 0 and self._is_annotated()
        # The type `H t` of a result says too little of an implicit H for Twelf's reconstruction to be sure.
        hides_context = _concludes_with_implicit_context(rewriter, classifier, implicit)
        args: list[Phrase] = []
        values: list[Term] = []
        hint = ""
        for position, arg in enumerate(term.args):
            product = rewriter.expose(classifier)
            assert isinstance(product, Pi)
            if position >= implicit:
                domain = rewriter.substitute(product.domain, values)
                phrase = self._argument(arg, domain, product, hint)
                if hides_context and not isinstance(arg, Lam) and phrase.has_binders:
                    phrase = self._ascribed(phrase, domain)
                args.append(phrase)
            if product.binds:
                values.append(arg)
                hint = arg.name if isinstance(arg, Lam) else hint
            classifier = product.body
        if symbol is not None and symbol.fixity is not None and symbol.fixity.form == "infix":
            name, args = f"{args[0].enclosed} {name}", args[1:]
        phrase = Phrase("", name, args, not args)
        return self._ascribed(phrase, type_) if is_ascribed else phrase

    def _ascribed(self, phrase: Phrase, type_: Term) -> Phrase:
        """An abstraction without parentheses would take the ascription for its own body's."""
        words = [phrase.head, *[arg.enclosed for arg in phrase.args]]
        return Phrase("", f"({' '.join(words)} : {self._text(type_)})", [], True)

    def _argument(self, arg: Term, domain: Term, product: Pi, hint: str) -> Phrase:
        index = eta_variable(arg)
        if index >= 0:
            return Phrase("", self._names[-1 - index], [], True)
        first = self.places
        self._within_objects += product.binds
        phrase = self._phrase(arg, domain, "" if product.binds else hint)
        self._within_objects -= product.binds
        # The printer has the better eye for the precedences in a formula, but writes no chosen types.
        is_plain = product.binds and self._annotated.isdisjoint(range(first, self.places))
        return self._object(arg) if is_plain else phrase

    def _object(self, term: Term) -> Phrase:
        variable = eta_parameter(term)
        term = term if variable is None else App(variable, ())
        text = self._text(term)
        return Phrase("", text, [], " " not in text)

    def _text(self, term: Term) -> str:
        return self._printer.show(_Omitting().term(term))


@final
class _Omitting(Rebuilder):
    """A variable that the author did not name can only be written as `_`."""

    def node(self, term: Term) -> Term:
        if isinstance(term, App) and not term.head.name:
            return _OMITTED
        return term if term.fixed else super().node(term)


def _is_written_in_order(symbol: Symbol, count: int) -> bool:
    """Whether a use with so many arguments is the name and then these, but for an infix operator's first."""
    fixity = symbol.fixity
    return fixity is None or count - symbol.implicit == {"infix": 2, "prefix": 1}.get(fixity.form)


def _concludes_with_implicit_context(rewriter: Rewriter, classifier: Term, implicit: int) -> bool:
    binders = 0
    classifier = rewriter.expose(classifier)
    while isinstance(classifier, Pi):
        binders += classifier.binds
        classifier = rewriter.expose(classifier.body)
    assert isinstance(classifier, App)
    return any(
        isinstance(arg, Var) and bool(arg.args) and binders - implicit <= arg.index < binders
        for arg in classifier.args
    )

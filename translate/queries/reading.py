"""From an answer as an engine prints it to explicit LF terms. Nothing here is trusted: the kernel follows."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import App, Head, Lam, Pi, Term, Var
from translate.encode.definitions import Unfolded
from translate.encode.families import conclusion
from translate.encode.raw import RawEncoding, parameters_of
from translate.encode.restore import Unrestorable, abstracted, dropped_arguments
from translate.queries.printed import Printed, Unreadable


class _Unknown(NamedTuple):
    """A variable that the answer leaves open. `order` has the printed position of each of its arguments."""

    constant: Constant
    order: list[int]


class Vocabulary:
    """What the names of one translation stand for."""

    def __init__(self, signature: Unfolded, encoding: RawEncoding) -> None:
        self.constants = {name: head for head, name in encoding.names.of.items()}
        self.classifiers: dict[Head, Term] = {each.constant: each.classifier for each in signature.entries}
        self.kept = encoding.speller.kept
        self.fixities = encoding.fixities
        self.definitions: set[Head] = {each.constant for each in signature.entries if each.is_unfolded}
        self.unfolded = signature.term


class Reader:
    """For one answer. Each variable that it leaves open becomes a new constant, after those in its type.

    That type is read off the variable's first occurrence as a pattern. Any occurrence before that one
    `has_gaps` in its place, which a second reading of the whole answer fills. If the variable is nowhere a
    pattern, a third reading that `guesses` may still see its type in its arguments.
    """

    def __init__(self, vocabulary: Vocabulary) -> None:
        self.rewriter = Rewriter()
        self.has_gaps = False
        self.guesses = False
        self._vocabulary = vocabulary
        self._unknowns: dict[str, _Unknown] = {}
        self._context: list[Term] = []
        self._levels: dict[str, list[int]] = {}
        self._has_definitions = False

    @property
    def unknowns(self) -> list[Constant]:
        return [each.constant for each in self._unknowns.values()]

    def term(self, printed: Printed, type_: Term) -> Term:
        """The η-long term of this type, which has no definitions in it. May raise LimitExceeded."""
        binders, arguments = list(printed.binders), list(printed.arguments)
        products: list[Pi] = []
        while isinstance(type_, Pi):
            if len(products) == len(binders):
                binders.append(f"({len(self._context)})")  # no printed name has brackets
                arguments.append(Printed((), binders[-1], ()))
            self._levels.setdefault(binders[len(products)], []).append(len(self._context))
            self._context.append(type_.domain)
            products.append(type_)
            type_ = self.rewriter.shift(type_.body, 1 - type_.binds)
        if len(binders) > len(products):
            raise Unreadable("it has a function where none is expected")
        term = self._atomic(printed.head, arguments, type_)
        for product in reversed(products):
            self._levels[binders.pop()].pop()
            self._context.pop()
            term = Lam(product.name, term)
        return term

    def for_types(self, term: Term) -> Term:
        """A term that was read, without the definitions that a programmer may have named in it."""
        return self._vocabulary.unfolded(term) if self._has_definitions else term

    def _atomic(self, name: str, arguments: list[Printed], type_: Term) -> Term:
        if levels := self._levels.get(name):
            index = len(self._context) - 1 - levels[-1]
            declared = self.rewriter.shift(self._context[levels[-1]], index + 1)
            return Var(index, self._spine(name, declared, arguments, None))
        head = self._vocabulary.constants.get(name)
        if head is not None:
            self._has_definitions |= head in self._vocabulary.definitions
            classifier, kept = self._vocabulary.classifiers[head], self._vocabulary.kept.get(head)
            if kept is None:
                return App(head, self._spine(name, classifier, arguments, None))
            try:
                found = dropped_arguments(classifier, type_, self._vocabulary.kept, kept)
            except Unrestorable:
                raise Unreadable(f"`{head.name}` cannot have the type expected of it") from None
            return App(head, self._spine(name, classifier, arguments, found.get))
        if not (name[0] == "_" or name[0].isupper()):
            raise Unreadable(f"`{name}` is out of scope")
        if name not in self._unknowns:
            levels = [self._levels[each.head][-1] for each in arguments if self._is_variable(each)]
            if len(set(levels)) == len(arguments):
                self._unknowns[name] = self._unknown(levels, type_)
            elif self.guesses and (guessed := self._guessed(arguments, type_)):
                self._unknowns[name] = guessed
            else:
                self.has_gaps = True
                return App(Head(name, True), ())
        constant, order = self._unknowns[name]
        if len(order) != len(arguments):
            raise Unreadable(f"`{name}` has two types")
        return App(constant, self._spine(name, constant.classifier, [arguments[at] for at in order], None))

    def _spine(
        self,
        name: str,
        classifier: Term,
        printed: list[Printed],
        dropped: Callable[[int], Term | None] | None,
    ) -> tuple[Term, ...]:
        waiting = printed[::-1]
        values: list[Term] = []
        arguments: list[Term] = []
        for position, product in enumerate(parameters_of(classifier)):
            argument = None if dropped is None else dropped(position)
            if argument is None and not waiting:
                raise Unreadable(f"`{name}` lacks arguments")
            if argument is None:
                argument = self.term(waiting.pop(), self.rewriter.substitute(product.domain, values))
            arguments.append(argument)
            if product.binds:
                values.append(self.for_types(argument))
        if waiting:
            raise Unreadable(f"`{name}` has too many arguments")
        return tuple(arguments)

    def _unknown(self, levels: list[int], type_: Term) -> _Unknown:
        """One that has this type when it is applied to the variables at these places in the context."""
        order = sorted(range(len(levels)), key=levels.__getitem__)
        levels.sort()

        def closed(term: Term, depth: int) -> Term:
            outer = [level for level in levels if level < depth]
            places = {depth - 1 - level: len(outer) - 1 - place for place, level in enumerate(outer)}
            return abstracted(term, depth, places)

        try:
            classifier = closed(conclusion(type_), len(self._context))
            for level in reversed(levels):
                classifier = Pi("", closed(self._context[level], level), classifier, 1)
        except Unrestorable:
            raise Unreadable("it leaves open a term whose type mentions a variable that it cannot") from None
        return _Unknown(Constant("", classifier), order)

    def _guessed(self, arguments: list[Printed], type_: Term) -> _Unknown | None:
        """One that takes these arguments, if its result and each of them has a closed atomic type."""
        for argument in reversed(arguments):
            head = self._vocabulary.constants.get(argument.head)
            if levels := self._levels.get(argument.head):
                declared = self._context[levels[-1]]
            elif argument.head in self._unknowns:
                declared = self._unknowns[argument.head].constant.classifier
            elif head is not None:
                declared = self._vocabulary.classifiers[head]
            else:
                return None
            if argument.binders or (isinstance(declared, Pi) and not argument.arguments):
                return None
            type_ = Pi("", conclusion(declared), type_, 0)
        return None if type_.loose else _Unknown(Constant("", type_), list(range(len(arguments))))

    def _is_variable(self, printed: Printed) -> bool:
        """Whether it is a bound variable, perhaps η-expanded. The kernel will check the expansion."""
        heads = tuple(each.head for each in printed.arguments)
        return (
            bool(self._levels.get(printed.head))
            and printed.head not in printed.binders
            and heads == printed.binders
        )

"""Terms as Twelf text, in the user's own names and fixities."""

from __future__ import annotations

from enum import Enum, IntEnum, auto
from typing import Final, final

from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import TYPE, App, Lam, LimitExceeded, Pi, Term, Var
from lf.syntax.operators import JUXTAPOSITION
from lf.syntax.scope import Scope, Symbol
from lf.syntax.statements import Fixity, Notation

MESSAGE_LENGTH: Final = 2000


class Detail(IntEnum):
    """How much is said beyond the term itself. All but BARE need closed, fully checked terms."""

    BARE = 0
    BINDER_TYPES = 1
    VARIABLE_TYPES = 2  # also an ascription where each implicit variable first occurs
    ALL_TYPES = 3  # also one on each constant that has implicit arguments, and on its arguments


class Implicits(Enum):
    HIDDEN = auto()
    SHOWN = auto()  # and then no operator is written as one


class Reader(Enum):
    PERSON = auto()  # a text that is too long is cut short
    PARSER = auto()  # it is refused instead; and no bound variable takes a constant's name


# A term is bracketed unless it binds at least as tightly as its place demands.
_LOOSEST: Final = -2
_ARROW: Final = -1
_APPLICATION: Final = JUXTAPOSITION.precedence
_ATOM: Final = _APPLICATION + 1


class _Full(Exception):
    """The text has reached its greatest length."""


@final
class Printer:
    """Prints terms in a context that `bind` extends. Metavariables must have been resolved and named."""

    def __init__(
        self,
        scope: Scope,
        implicits: Implicits = Implicits.HIDDEN,
        reader: Reader = Reader.PERSON,
        length: int = MESSAGE_LENGTH,
    ) -> None:
        self.detail = Detail.BARE
        self.aliases: dict[Constant, Symbol] = {}  # what to write in place of a constant
        self.hidden: set[Constant] = set()  # those that were named although the name means another
        self.scope = scope
        self._explicit = implicits is Implicits.SHOWN
        self._reloadable = reader is Reader.PARSER
        self._length = length
        self._rewriter = Rewriter()
        self._names: list[str] = []
        self._types: list[Term] = []
        self._taken: set[str] = set()
        self._next_suffix: dict[str, int] = {}
        self._undescribed: set[int] = set()
        self._pieces: list[str] = []
        self._room = 0

    def reserve(self, name: str) -> None:
        """Keep a name from being given to a variable."""
        self._taken.add(name)

    def bind(self, name: str, type_: Term, free: bool = False) -> str:
        """Extend the context, and return the variable's name: its own unless that is empty or taken.

        A `free` variable gets a name that Twelf reads as one.
        """
        name = self.choose(name, type_, free)
        if free:
            self._undescribed.add(len(self._names))
        self._names.append(name)
        self._types.append(type_)
        return name

    def unbind(self) -> None:
        name = self._names.pop()
        self._types.pop()
        self._taken.discard(name)
        stem = name.rstrip("0123456789")
        if stem in self._next_suffix:
            self._next_suffix[stem] = max(1, self._next_suffix[stem] - 1)

    def choose(self, name: str, type_: Term, free: bool) -> str:
        """Reserve and return an unused name like `name`, or else like the `%name` of the type."""
        invented = not name or name == "_" or (free and not ("A" <= name[0] <= "Z" or name[0] == "_"))
        if invented:
            name = self._preferred(type_, free)
        if (invented and free) or not self._is_available(name, invented):
            stem = name.rstrip("0123456789") or name + "'"
            suffix = self._next_suffix.get(stem, 1)
            while not self._is_available(f"{stem}{suffix}", True):
                suffix += 1
            self._next_suffix[stem] = suffix + 1
            name = f"{stem}{suffix}"
        self._taken.add(name)
        return name

    def show(self, term: Term, classifier: Term = TYPE) -> str:
        """The classifier matters only if `detail` is above BARE."""
        self._pieces = []
        self._room = self._length
        self._rewriter.steps_left = self._rewriter.budget
        depth = len(self._names)
        try:
            self._term(term, classifier, _LOOSEST, False)
        except _Full:
            if self._reloadable:
                raise LimitExceeded(f"a term's text is longer than {self._length:,} characters") from None
            self._pieces.append(" ...")
            while len(self._names) > depth:
                self.unbind()
        return "".join(self._pieces)

    def _is_available(self, name: str, strictly: bool) -> bool:
        if name in self._taken:
            return False
        scope = self.scope
        return not (strictly or self._reloadable) or (not scope.knows(name) and scope.literal(name) is None)

    def _preferred(self, type_: Term, free: bool) -> str:
        while isinstance(type_, Pi):
            type_ = type_.body
        symbol = self._symbol(type_)
        if symbol is not None:
            for each in (symbol, symbol.family):
                if each.free_name:
                    return each.free_name if free else each.bound_name
        return "X" if free else "x"

    def _symbol(self, term: Term) -> Symbol | None:
        if isinstance(term, App) and isinstance(term.head, Constant):
            return self.aliases.get(term.head) or self.scope.by_constant.get(term.head)
        return None

    def _emit(self, text: str) -> None:
        self._room -= len(text)
        if self._room < 0:
            raise _Full
        self._pieces.append(text)

    def _term(self, term: Term, classifier: Term, demand: int, ascribe: bool) -> None:
        if isinstance(term, Lam) or isinstance(term, Pi):
            loose_end = isinstance(term, Lam) or term.binds == 1
            bracket = demand > (_LOOSEST if loose_end else _ARROW)
            self._emit("(" if bracket else "")
            if isinstance(term, Lam):
                self._abstraction(term, classifier, 0, ascribe)
            else:
                self._product(term)
            self._emit(")" if bracket else "")
        elif self.detail > Detail.BINDER_TYPES and classifier is not TYPE and self._needs_type(term, ascribe):
            self._emit("(")
            self._neutral(term, _ARROW + 1)
            self._emit(" : ")
            detail = self.detail
            self.detail = min(detail, Detail.VARIABLE_TYPES)
            self._term(classifier, TYPE, _LOOSEST, False)
            self.detail = detail
            self._emit(")")
        else:
            self._neutral(term, demand)

    def _needs_type(self, term: App | Var, ascribe: bool) -> bool:
        if isinstance(term, Var) and len(self._names) - 1 - term.index in self._undescribed:
            self._undescribed.remove(len(self._names) - 1 - term.index)
            return (
                self.detail == Detail.ALL_TYPES
                or self._rewriter.expose(self._types[-1 - term.index]).size > 1
            )
        symbol = self._symbol(term)
        return self.detail == Detail.ALL_TYPES and (ascribe or (symbol is not None and symbol.implicit > 0))

    def _abstraction(self, term: Lam, classifier: Term, lift: int, ascribe: bool) -> None:
        """The classifier is yet to be shifted by `lift`."""
        rewriter = self._rewriter
        product = rewriter.expose(classifier) if self.detail is not Detail.BARE else TYPE
        if isinstance(product, Pi) and product.binds:
            product, lift = rewriter.shift(product, lift), 0
        if isinstance(product, Pi):
            self._binder("[", term.name, rewriter.shift(product.domain, lift), "] ")
            body_type, lift = product.body, lift + 1 - product.binds
        else:
            self._emit(f"[{self.bind(term.name, TYPE)}] ")
            body_type = TYPE
        body = term.body
        if isinstance(body, Lam):
            self._abstraction(body, body_type, lift, ascribe)
        else:
            self._term(body, rewriter.shift(body_type, lift), _LOOSEST, ascribe)
        self.unbind()

    def _product(self, term: Pi) -> None:
        if term.binds:
            self._binder("{", term.name, term.domain, "} ")
            self._term(term.body, TYPE, _LOOSEST, False)
            self.unbind()
        else:
            self._term(term.domain, TYPE, _ARROW + 1, False)
            self._emit(" -> ")
            self._term(term.body, TYPE, _LOOSEST, False)

    def _binder(self, opener: str, name: str, domain: Term, closer: str) -> None:
        name = self.choose(name, domain, False)
        self._emit(f"{opener}{name}:")
        self._term(domain, TYPE, _LOOSEST, False)
        self._emit(closer)
        self._names.append(name)
        self._types.append(domain)

    def _neutral(self, term: App | Var, demand: int) -> None:
        symbol = self._symbol(term)
        hidden = 0
        fixity: Fixity | None = None
        if isinstance(term, Var):
            in_scope = term.index < len(self._names)
            name = self._names[-1 - term.index] if in_scope else f"x{term.index - len(self._names) + 1}"
        elif symbol is None:
            name = term.head.name
            if isinstance(term.head, Constant) and self.scope.knows(name):
                self.hidden.add(term.head)
        else:
            name = symbol.name
            if not self.scope.is_visible(symbol):
                self.hidden.add(symbol.constant)
                name = name if self._reloadable else self.scope.name_of(symbol)
            if not self._explicit:
                hidden, fixity = symbol.implicit, symbol.fixity
        types = self._argument_types(term)
        ascribe = hidden > 0
        count = len(term.args)
        operands = 0 if fixity is None else fixity.operands
        if fixity is None or hidden + operands > count:
            bracket = hidden < count and demand > _APPLICATION
            self._emit("(" + name if bracket else name)
            operands = 0
        else:
            surplus = hidden + operands < count
            bracket = demand > (_APPLICATION if surplus else fixity.precedence)
            self._emit("(" * (bracket + surplus))
            self._operation(name, fixity, term.args[hidden:], types[hidden:], ascribe)
            self._emit(")" * surplus)
        for position in range(hidden + operands, count):
            self._emit(" ")
            self._term(term.args[position], types[position], _ATOM, ascribe)
        self._emit(")" if bracket else "")

    def _operation(
        self, name: str, fixity: Fixity, args: tuple[Term, ...], types: list[Term], ascribe: bool
    ) -> None:
        if fixity.notation is Notation.PREFIX:
            self._emit(name + " ")
        self._term(args[0], types[0], self._demand(fixity, args[0], Notation.INFIX_LEFT), ascribe)
        if fixity.notation is not Notation.PREFIX:
            self._emit(" " + name)
        if fixity.operands == 2:
            self._emit(" ")
            self._term(args[1], types[1], self._demand(fixity, args[1], Notation.INFIX_RIGHT), ascribe)

    def _demand(self, fixity: Fixity, operand: Term, side: Notation) -> int:
        """Equal precedences may meet only where both operators associate to the operand's side, or are
        both prefix or both postfix."""
        symbol = self._symbol(operand)
        inner = None if symbol is None else symbol.fixity
        is_alike = inner is not None and inner.notation is fixity.notation
        may_meet = is_alike and (fixity.operands == 1 or fixity.notation is side)
        return fixity.precedence + (not may_meet)

    def _argument_types(self, term: App | Var) -> list[Term]:
        if self.detail is Detail.BARE or not term.args:
            return [TYPE for _ in term.args]
        if isinstance(term, Var):
            classifier = self._rewriter.shift(self._types[-1 - term.index], term.index + 1)
        else:
            assert isinstance(term.head, Constant)
            classifier = term.head.classifier
        types: list[Term] = []
        values: list[Term] = []
        for arg in term.args:
            product = self._rewriter.expose(classifier)
            assert isinstance(product, Pi)
            needed = self.detail > Detail.BINDER_TYPES or isinstance(arg, Lam)
            types.append(self._rewriter.substitute(product.domain, values) if needed else TYPE)
            if product.binds:
                values.append(arg)
            classifier = product.body
        return types


def implicit_names(scope: Scope, classifier: Term, count: int) -> list[str]:
    """For the first `count` binders: the author's names, and for the rest those that are always invented."""
    binders: list[Pi] = []
    while len(binders) < count:
        assert isinstance(classifier, Pi)
        binders.append(classifier)
        classifier = classifier.body
    naming = Printer(scope)
    given = [naming.choose(each.name, each.domain, True) if each.name else "" for each in binders]
    return [name or naming.choose("", each.domain, True) for name, each in zip(given, binders, strict=True)]

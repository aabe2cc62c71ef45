"""The first pass of reconstruction: resolves names, sorts out levels, and infers shapes."""

from __future__ import annotations

from typing import Final, final

from lf.elaborate import explain
from lf.elaborate.drafts import Annotated, Draft, FreeVariable, Function, Gap, Local, Product, Use
from lf.elaborate.shapes import (
    SORT,
    Profile,
    ProfileTable,
    Shape,
    arrow,
    follow,
    is_unknown,
    unify_shapes,
    unknown,
)
from lf.kernel.depth import SAFE_DEPTH, depth_limit
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import Pi
from lf.syntax.parser import MAX_NESTING, too_nested
from lf.syntax.scope import Block, Scope, Symbol
from lf.syntax.source import SourceError
from lf.syntax.spelling import did_you_mean
from lf.syntax.tree import (
    Application,
    Arrow,
    Ascription,
    Binder,
    Binding,
    Hole,
    Name,
    Node,
    Sort,
    is_kind,
    is_uppercase,
)

_SHOWN_ARROWS: Final = 12
_NO_ARGUMENTS: Final[list[Node]] = []
_NO_DRAFTS: Final[list[Draft]] = []
_GROUP: Final = "If its arguments follow it, put them in parentheses with it:"


@final
class Drafter:
    """Drafts the terms of one statement, which share their free variables."""

    def __init__(self, scope: Scope, profiles: ProfileTable, rewriter: Rewriter) -> None:
        self.free: dict[str, FreeVariable] = {}
        self.denotation = SORT  # the shape that the last family or kind drafted stands for
        self.most_binders = 0  # that any part of the statement lies under
        self._scope = scope
        self._profiles = profiles
        self._rewriter = rewriter
        self._locals: dict[str, Local] = {}
        self._nesting = 0
        self._binders = 0

    def is_family(self, node: Node) -> bool:
        """Whether a definition's body is a family rather than an object, going by its head."""
        bound: set[str] = set()
        while True:
            if isinstance(node, Application):
                node = node.function
            elif isinstance(node, Binding) and not node.is_product:
                bound.add(node.binder.name.text)
                node = node.body
            elif isinstance(node, Ascription) and not is_kind(node.classifier):
                node = node.term
            elif isinstance(node, Name):
                meaning = self._scope.meaning(node.text)
                return node.text not in bound and isinstance(meaning, Symbol) and meaning.is_family
            else:
                return not isinstance(node, Hole)

    def type(self, node: Node) -> Draft:
        return self.term(node, SORT, True)

    def kind(self, node: Node) -> Draft:
        if isinstance(node, Sort) or isinstance(node, Hole):
            denotation = self.denotation = SORT if isinstance(node, Sort) else unknown()
            return Gap(SORT, denotation, "this kind", node.start, node.end)
        if isinstance(node, Arrow) or (isinstance(node, Binding) and node.is_product):
            return self._product(node, True)
        raise SourceError(
            "wrong-level", "a `:` after a type must be followed by a kind", node.start, node.end
        )

    def term(self, node: Node, expected: Shape, family: bool) -> Draft:
        """Γ ⊢ node : expected, as a family or as an object."""
        if isinstance(node, Name):
            return self._use(node, _NO_ARGUMENTS, expected, family, node)
        self._descend(node)
        draft: Draft
        if isinstance(node, Application):
            draft = self._use(node.function, node.args, expected, family, node)
        elif isinstance(node, Hole):
            denotation = unknown() if family else None
            self.denotation = denotation or SORT
            draft = Gap(expected, denotation, "this `_`", node.start, node.end)
        elif isinstance(node, Ascription):
            classifier = self.kind(node.classifier) if family else self.type(node.classifier)
            ascribed = self.denotation
            draft = Annotated(self.term(node.term, ascribed, family), classifier, node.start, node.end)
            self._agree(expected, ascribed, node, None)
        elif isinstance(node, Binding) and not node.is_product:
            draft = self._function(node, expected, family)
        elif isinstance(node, Sort):
            raise self._wrong_level("`type` is a kind", expected, family, node)
        elif not family:
            raise self._wrong_level("this is a type", expected, family, node)
        else:
            self._agree(expected, SORT, node, None)
            self._nesting -= 1  # a product counts itself
            return self._product(node, False)
        self._nesting -= 1
        return draft

    def _descend(self, node: Node) -> None:
        self._nesting += 1
        # A level of text takes less than half the stack that is allowed for a level of a term.
        if self._nesting > SAFE_DEPTH and self._nesting > min(MAX_NESTING, 2 * depth_limit()):
            raise too_nested(node.start, node.end)

    def _local(self, binder: Binder) -> Local:
        name = binder.name.text
        if binder.type is None:
            shape = unknown()
            return Local(name, shape, Gap(SORT, shape, f"the type of `{name}`", binder.start, binder.end))
        domain = self.type(binder.type)
        return Local(name, self.denotation, domain)

    def _under(self, local: Local, body: Node, expected: Shape | None, family: bool) -> Draft:
        """Draft the body of a binder: a kind if no shape is expected."""
        shadowed = self._locals.get(local.name)
        self._locals[local.name] = local
        self._binders += 1
        self.most_binders = max(self.most_binders, self._binders)
        draft = self.kind(body) if expected is None else self.term(body, expected, family)
        self._binders -= 1
        if shadowed is None:
            del self._locals[local.name]
        else:
            self._locals[local.name] = shadowed
        return draft

    def _product(self, node: Arrow | Binding, kind: bool) -> Draft:
        self._descend(node)
        local: Local | None = None
        if isinstance(node, Arrow):
            domain = self.type(node.domain)
            shape = self.denotation
            body = self.kind(node.body) if kind else self.type(node.body)
        else:
            local = self._local(node.binder)
            domain, shape = local.domain, local.shape
            body = self._under(local, node.body, None if kind else SORT, True)
        self.denotation = arrow(shape, self.denotation)
        self._nesting -= 1
        return Product(local, domain, body, node.start, node.end)

    def _function(self, node: Binding, expected: Shape, family: bool) -> Draft:
        local = self._local(node.binder)
        expected = follow(expected)
        if is_unknown(expected):
            self._agree(expected, arrow(unknown(), unknown()), node, None)
            expected = follow(expected)
        if expected.domain is None or expected.result is None:
            message = f"this is a function, but {self._wanted(expected, family)} is needed here"
            raise SourceError("type-mismatch", message, node.start, node.end)
        self._agree(expected.domain, local.shape, node.binder, None)
        return Function(local, self._under(local, node.body, expected.result, family), node.start, node.end)

    def _use(self, function: Node, args: list[Node], expected: Shape, family: bool, whole: Node) -> Draft:
        head: Profile | Local | FreeVariable | Draft
        denotation = SORT
        if isinstance(function, Name):
            head = self._resolve(function)
            shape = head.shape
            is_family = False
            if isinstance(head, Profile):
                is_family, denotation = head.constant.is_family, head.denotation
            if is_family != family:
                what = (
                    "a type family"
                    if is_family
                    else "an object"
                    if isinstance(head, Profile)
                    else "a variable"
                )
                raise self._wrong_level(f"`{function.text}` is {what}", expected, family, function)
        else:
            shape = unknown()
            head = self.term(function, shape, family)
            denotation = self.denotation
        drafts: list[Draft] = [] if args else _NO_DRAFTS
        for arg in args:
            shape = follow(shape)
            if is_unknown(shape):
                shape.link = arrow(unknown(), unknown())
                shape = follow(shape)
            if shape.domain is None or shape.result is None:
                raise self._too_many(function, head, len(drafts), len(args), arg)
            try:
                drafts.append(self.term(arg, shape.domain, False))
            except SourceError as error:
                if error.code == "type-mismatch" and error.start == arg.start and error.end == arg.end:
                    if (
                        isinstance(head, Profile)
                        and _arity(head.shape) < len(args)
                        and _GROUP not in error.message
                    ):
                        taken = _arity(head.shape)
                        raise self._too_many(function, head, taken, len(args), args[taken]) from None
                    explain.place_in_call(self._scope, error, head, len(drafts) + 1, arg.start, arg.end)
                raise
            shape = shape.result
        if shape is not expected:
            self._agree(expected, shape, whole, head)
        self.denotation = denotation
        return Use(head, drafts, whole.start, whole.end)

    def _resolve(self, name: Name) -> Profile | Local | FreeVariable:
        text = name.text
        if self._locals:
            local = self._locals.get(text)
            if local is not None:
                return local
        meaning = self._scope.meaning(text)
        if isinstance(meaning, Symbol):
            return self._profiles.profile(meaning.constant, meaning.implicit, meaning.keyword)
        if isinstance(meaning, Block):
            raise name.error("wrong-sort", f"`{text}` is a block, which cannot occur in a term")
        if meaning is not None:
            raise meaning.refusal(name)
        free = self.free.get(text)
        if free is not None:
            return free
        literal = self._scope.literal(text)
        if literal is not None:
            return self._profiles.profile(literal, 0)
        if not is_uppercase(text) or "." in text:
            raise self._scope.undeclared(name, [*self.free, *self._locals])
        free = self.free[text] = FreeVariable(text, unknown(), name.start, name.end)
        return free

    def _agree(self, expected: Shape, found: Shape, node: Node | Binder, head: object) -> None:
        if unify_shapes(self._rewriter, expected, found):
            return
        expected, found = follow(expected), follow(found)
        missing = _arity(found) - _arity(expected)
        headline, note = "type mismatch", ""
        if is_unknown(expected) or is_unknown(found):
            headline = "this would need a type that contains itself"
        elif missing > 0 and isinstance(head, Profile):
            headline = f"`{head.constant.name}` needs {_arguments(missing, 'more ')}"
            if expected is not SORT and isinstance(node, Name):
                note = f"\n{_GROUP} `({node.text} ...)`."
            else:
                note = explain.reminder(self._scope, head)
        elif isinstance(head, FreeVariable):
            note = f"\nAnother use of `{head.name}` gives it the type `{self._show(head.shape)}`."
        message = f"{headline}\nexpected: {self._show(expected)}\nfound:    {self._show(found)}"
        raise SourceError("type-mismatch", message + note, node.start, node.end)

    def _too_many(self, function: Node, head: object, taken: int, given: int, arg: Node) -> SourceError:
        if isinstance(arg, Name):
            self._resolve(arg)  # an operator that is not declared is the likelier fault
        subject = f"`{function.text}`" if isinstance(function, Name) else "this function"
        message = f"{subject} takes {_arguments(taken, '')}, but is given {given}"
        if isinstance(head, Profile):
            message += explain.reminder(self._scope, head)
            if head.binders:
                message += "\nIts free variables are implicit arguments, which are never written."
        elif isinstance(head, FreeVariable):
            message += f"\nAnother use of `{head.name}` gives it the type `{self._show(head.shape)}`."
        return SourceError("type-mismatch", message, arg.start, arg.end)

    def _wrong_level(self, finding: str, expected: Shape, family: bool, node: Node) -> SourceError:
        message = f"{finding}, but {self._wanted(expected, family)} is needed here"
        if family and isinstance(node, Name) and node.text in self.free:
            message += (
                did_you_mean(node.text, [*self._scope.names, "type"]) or "\nLF has no variables for types."
            )
        elif family and isinstance(node, Sort):
            message += "\nLF has no variables for types, so `type` can only end the kind of a family."
        return SourceError("wrong-level", message, node.start, node.end)

    def _wanted(self, expected: Shape, family: bool) -> str:
        expected = follow(expected)
        if family:
            return "a type" if expected is SORT else "a type family"
        return "an object" if is_unknown(expected) else f"an object of type `{self._show(expected)}`"

    def _show(self, shape: Shape, room: int = _SHOWN_ARROWS) -> str:
        shape = follow(shape)
        family = shape.alias or shape.family
        if family is None and shape.domain is not None and shape.result is not None:
            if room <= 0:
                return "..."
            domain = self._show(shape.domain, room // 2)
            bracket = follow(shape.domain).domain is not None and follow(shape.domain).alias is None
            return f"{f'({domain})' if bracket else domain} -> {self._show(shape.result, room - 1)}"
        if family is None:
            return "type" if shape is SORT else "_"
        symbol = self._scope.by_constant[family]
        indices = -symbol.implicit
        kind = family.classifier
        while isinstance(kind, Pi):
            indices += 1
            kind = kind.body
        name = self._scope.name_of(symbol)
        if symbol.fixity is not None and symbol.fixity.operands == 2 and indices == 2:
            return f"_ {name} _"
        return name + " _" * indices


def _arity(shape: Shape) -> int:
    count = 0
    result = follow(shape).result
    while result is not None:
        count += 1
        result = follow(result).result
    return count


def _arguments(count: int, qualifier: str) -> str:
    return f"{count or 'no'} {qualifier}argument{'' if count == 1 else 's'}"

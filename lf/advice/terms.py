"""Edits for a declaration that parses: of its arguments, binders, premises and variables, likeliest first."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import combinations, islice, pairwise

from lf.advice.edits import Confidence, Edit, Item, Span, Stretch
from lf.syntax.scope import Symbol
from lf.syntax.statements import Declaration
from lf.syntax.tree import Application, Arrow, Ascription, Binding, Name, Node, is_uppercase

_LONG_SHOT = Confidence.LONG_SHOT
_MOST_NODES = 400
_MOST_CONSTRUCTORS = 20
_BACKWARDS = "A rule that is written with `<-` takes its last premise first."


class Clause:
    """The parts of a declaration as it is written."""

    def __init__(self, item: Item, declaration: Declaration) -> None:
        self._item = item
        # A definition's type is the claim that it proves, and another claim is no repair.
        root = declaration.definition or declaration.classifier
        assert root is not None
        self._root = root
        self._nodes = list(islice(_parts(root), _MOST_NODES))
        self._calls = [each for each in self._nodes if isinstance(each, Application)]
        self._bindings = [each for each in self._nodes if isinstance(each, Binding)]
        bound = {each.binder.name.text for each in self._bindings}
        names = [each for each in self._nodes if isinstance(each, Name)]
        self._unknown = [each for each in names if not item.scope.knows(each.text) and each.text not in bound]
        self._variables = [each for each in self._unknown if is_uppercase(each.text)]
        self._counts = Counter([each.text for each in self._variables])

    def for_type_error(self) -> Iterator[Edit]:
        yield from self._other_brackets()
        yield from self._grouped_arguments()
        yield from self._swapped_arguments()
        yield from self._dependent_variables()
        yield from self._more_arguments()
        yield from self._fewer_arguments()
        yield from self._other_variables(self._misnamed())
        yield from self._wrapped_arguments()

    def for_failed_check(self) -> Iterator[Edit]:
        yield from self._moved_premises()
        yield from self._turned_arrows()
        yield from self._closed_scopes()
        # Merging a variable with one that is in use would pass a check only by making the clause say less.
        yield from self._other_variables(each for each in self._misnamed() if self._counts[each[1]] == 1)
        yield from self._swapped_arguments()

    def for_missing_case(self) -> Iterator[Edit]:
        """Each trial checks coverage again, so just the slip that every beginner makes is tried."""
        for call in self._calls:
            constructed = [each for each in call.args if each not in self._variables]
            if constructed and self._takes_premises_backwards(call):
                backwards = [
                    (old, self._item.text(new)) for old, new in zip(call.args, call.args[::-1], strict=True)
                ]
                yield self._item.rewriting(call, backwards, _BACKWARDS, _LONG_SHOT)

    def for_error_in_use(self) -> Iterator[Edit]:
        """The declaration was accepted, but may not have the type that its uses expect."""
        yield from self._turned_premises()
        for node in self._nodes:
            if isinstance(node, Arrow) and isinstance(node.body, Arrow) and node.start == node.domain.start:
                pair = Stretch(node.start, node.body.domain.end)
                why = "An argument that is a function needs parentheses."
                yield self._item.rewriting(
                    self._item, [(pair, f"({self._item.text(pair)})")], why, Confidence.SURE
                )

    def _takes_premises_backwards(self, call: Application) -> bool:
        meaning = self._item.scope.meaning(call.function.text) if isinstance(call.function, Name) else None
        return isinstance(meaning, Symbol) and len(meaning.spans) > 2 and meaning.spans[0] > meaning.spans[1]

    def _premises(self) -> list[Node]:
        """Those that follow `<-`, in the order of the text."""
        premises, node = [], self._root
        while isinstance(node, Arrow) and node.body.start < node.domain.start:
            premises.append(node.domain)
            node = node.body
        return premises[::-1]

    def _head(self, call: Application) -> str:
        return f"`{call.function.text}`" if isinstance(call.function, Name) else "this function"

    def _other_brackets(self) -> Iterator[Edit]:
        for node in self._bindings:
            inside = self._item.text(node.binder)[1:-1]
            binder = f"[{inside}]" if node.is_product else f"{{{inside}}}"
            why = "`[x] M` is a function, and `{x} B` is the type that says: for all `x`, `B`."
            yield self._item.rewriting(node, [(node.binder, binder)], why)

    def for_undeclared_name(self) -> Iterator[Edit]:
        for premise in self._premises():
            inside = {each.text: None for each in self._unknown if _within(each, premise)}
            if binders := " ".join([f"{{{name}}}" for name in inside if not is_uppercase(name)]):
                text = f"({binders} {_bare(self._item.text(premise))})"
                yield self._item.rewriting(premise, [(premise, text)], "A parameter must be bound.")

    def _grouped_arguments(self) -> Iterator[Edit]:
        for call in self._calls:
            for first, last in combinations(call.args, 2):
                if isinstance(first, Name) and self._item.scope.knows(first.text):
                    group = [(first, f"({first.text}"), (last, f"{self._item.text(last)})")]
                    yield self._item.rewriting(call, group, "Parentheses seem to be missing.")

    def _swapped_arguments(self) -> Iterator[Edit]:
        item = self._item
        # A premise's arguments are likelier to be wrong than those of the case that the clause is for.
        for call in sorted(self._calls, key=lambda call: not any(_within(call, p) for p in self._premises())):
            why = f"The arguments of {self._head(call)} would check in another order."
            if self._takes_premises_backwards(call):
                why += f"\n{_BACKWARDS}"
            for left, right in combinations(call.args, 2):
                if item.text(left) != item.text(right):
                    yield item.rewriting(call, [(left, item.text(right)), (right, item.text(left))], why)

    def _dependent_variables(self) -> Iterator[Edit]:
        """Each variable under binders is applied to them: one variable, or else all."""
        item = self._item
        heads = {call.function: call for call in self._calls}
        why = "A variable depends on a parameter only if it is applied to it."
        for name in self._variables:
            around = [each for each in self._bindings if _within(name, each.body)]
            if around:
                applied = " ".join([name.text, *[each.binder.name.text for each in around]])
                yield item.rewriting(around[0], [(heads.get(name, name), f"({applied})")], why)

    def _more_arguments(self) -> Iterator[Edit]:
        item = self._item
        for count, what in ((1, "An argument of {} seems"), (2, "Two arguments of {} seem")):
            holes = " _" * count
            for call in self._calls:
                why = f"{what.format(self._head(call))} to be missing."
                for part in [call.function, *call.args]:
                    yield item.rewriting(call, [(part, item.text(part) + holes)], why)
                for arg in call.args:
                    if isinstance(arg, Name) and item.scope.knows(arg.text):
                        why = f"{what.format(f'`{arg.text}`')} to be missing."
                        yield item.rewriting(arg, [(arg, f"({arg.text}{holes})")], why)

    def _fewer_arguments(self) -> Iterator[Edit]:
        for call in self._calls:
            for before, arg in pairwise([call.function, *call.args]):
                gap = Stretch(before.end, arg.end)
                if len(call.args) > 1 and gap.start < gap.end:
                    why = f"There is an argument too many for {self._head(call)}."
                    yield self._item.rewriting(call, [(gap, "")], why, _LONG_SHOT)

    def _wrapped_arguments(self) -> Iterator[Edit]:
        """By a constructor with one premise, of a family that the function's type mentions."""
        item = self._item
        unary = [
            each
            for each in item.scope.names.values()
            if isinstance(each, Symbol) and not each.is_family and len(each.spans) == 2
        ]
        for call in self._calls:
            meaning = item.scope.meaning(call.function.text) if isinstance(call.function, Name) else None
            if isinstance(meaning, Symbol):
                words = meaning.place.source.text[meaning.place.start : meaning.place.end].split()
                for symbol in [each for each in unary if each.family.name in words][:_MOST_CONSTRUCTORS]:
                    for arg in call.args:
                        wrapped = f"({symbol.name} {item.text(arg)})"
                        yield item.rewriting(arg, [(arg, wrapped)], "A rule seems to be missing.", _LONG_SHOT)

    def _misnamed(self) -> Iterator[tuple[Name, str]]:
        """A wrong variable either occurs nowhere else, or leaves the right one with a single occurrence."""
        for name in reversed(self._variables):
            for other, count in self._counts.items():
                if other != name.text and 1 in (count, self._counts[name.text]):
                    yield name, other

    def _other_variables(self, replacements: Iterable[tuple[Name, str]]) -> Iterator[Edit]:
        for name, other in replacements:
            around = [each for each in self._calls if name in each.args or name is each.function]
            why = f"It checks with `{other}` in place of `{name.text}`."
            yield self._item.rewriting(around[0] if around else name, [(name, other)], why, _LONG_SHOT)

    def _moved_premises(self) -> Iterator[Edit]:
        item, premises = self._item, self._premises()
        for early, late in combinations(range(len(premises)), 2):
            user, maker = premises[early], premises[late]
            shared = [each for each in self._names_in(maker) if each in self._names_in(user)]
            if shared:
                old, whole = premises[early : late + 1], Stretch(user.start, maker.end)
                text = item.changed(whole, list(zip(old, map(item.text, [*old[1:], user]), strict=True)))
                advice = f"`{shared[-1]}` comes from the later premise {item.quoted(maker)}."
                yield Edit(whole.start, whole.end, text, f"{advice} Move {item.quoted(user)} after it.")

    def _names_in(self, node: Node) -> list[str]:
        return [each.text for each in self._variables if _within(each, node)]

    def _turned_arrows(self) -> Iterator[Edit]:
        yield from self._turned_premises()
        if not self._premises():
            yield from self._turned(self._root, "->", "<-")

    def _turned_premises(self) -> Iterator[Edit]:
        for premise in self._premises():
            yield from self._turned(premise, "<-", "->")

    def _turned(self, node: Node, old: str, new: str) -> Iterator[Edit]:
        arrows = [(each, new) for each in self._item.tokens if each.word == old and _within(each, node)]
        if arrows:
            yield self._item.rewriting(node, arrows, "An arrow points from a premise to its conclusion.")

    def _closed_scopes(self) -> Iterator[Edit]:
        for premise in self._premises():
            inner = premise
            while isinstance(inner, Binding):
                inner = inner.body
            while inner is not premise and isinstance(inner, Arrow) and inner.body.start < inner.domain.start:
                inner = inner.body
                scope = Stretch(premise.start, inner.end)
                why = "A binder reaches as far to the right as it can, over the later premises too."
                yield self._item.rewriting(scope, [(scope, f"({self._item.text(scope)})")], why)


def _parts(root: Node) -> Iterator[Node]:
    """Every node, each before those within it and those to its right."""
    pending = [root]
    while pending:
        node = pending.pop()
        yield node
        parts: list[Node] = []
        if isinstance(node, Application):
            parts = [node.function, *node.args]
        elif isinstance(node, Arrow):
            parts = [node.domain, node.body]
        elif isinstance(node, Binding):
            parts = [*filter(None, [node.binder.type]), node.body]
        elif isinstance(node, Ascription):
            parts = [node.term, node.classifier]
        pending += sorted(parts, key=lambda part: -part.start)


def _within(inner: Span, outer: Span) -> bool:
    return outer.start <= inner.start and inner.end <= outer.end


def _bare(text: str) -> str:
    return text[1:-1] if text.startswith("(") and text.endswith(")") else text

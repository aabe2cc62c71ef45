"""A directive as Twelf text, for a reader who knows its constants by other names, fixities or arities."""

# build: interpreted

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from lf.syntax import statements as s
from lf.syntax.tree import Application, Arrow, Ascription, Binder, Binding, Hole, Name, Node


class Usage(NamedTuple):
    """The reader must be given the first `omitted` arguments, which the author left implicit."""

    fixity: s.Fixity | None
    omitted: int


_PLAIN = Usage(None, 0)


class DirectiveWriter:
    """The names in the directive are already the reader's, and no binder takes one of them."""

    def __init__(self, usages: Mapping[str, Usage], implicit_signs: Mapping[str, list[s.Sign]]) -> None:
        self._usages = usages
        self._implicit_signs = implicit_signs

    def text(self, directive: s.Statement) -> str:
        if isinstance(directive, s.TrustMe):
            return f"%trustme {self.text(directive.subject)}"
        return " ".join([directive.keyword, *[each for each in self._parts(directive) if each]]) + "."

    def _parts(self, it: s.Statement) -> list[str]:
        if isinstance(it, s.ModeDirective):
            is_alone = len(it.modes) == 1
            return [
                f"({self._mode(each)})"
                if isinstance(each, s.ShortMode) and not is_alone
                else self._mode(each)
                for each in it.modes
            ]
        if isinstance(it, s.BlockDirective):
            return [it.name.text, ":", self._section("some", it.some), self._section("block", it.block)]
        if isinstance(it, s.BlockUnion):
            return [it.name.text, "=", _alternatives(it.members)]
        if isinstance(it, s.WorldsDirective):
            return [_alternatives(it.blocks), *self._patterns(it.patterns)]
        if isinstance(it, s.OrderDirective):
            return ["" if it.bound is None else str(it.bound), _order(it.order), *self._patterns(it.patterns)]
        if isinstance(it, s.ReducesDirective):
            return [_order(it.smaller), it.relation.value, _order(it.larger), *self._patterns(it.patterns)]
        if isinstance(it, s.AssertDirective):
            return self._patterns(it.patterns)
        if isinstance(it, s.NamesDirective):
            names = [each.text for each in it.names]
            pairs = zip(names[::2], names[1::2], strict=False)
            return [f"({lower} {upper})" for lower, upper in pairs] if it.keyword == "%subord" else names
        if isinstance(it, s.Query):
            return [
                *["*" if each is None else str(each) for each in (it.expected, it.bound)],
                self._term(it.goal),
            ]
        assert isinstance(it, s.Theorem)
        return [it.name.text, ":", *self._quantifiers(it), "true"]

    def _quantifiers(self, theorem: s.Theorem) -> list[str]:
        worlds = [
            f"{self._section('some', some)} {self._section('pi', pi)}".strip() for some, pi in theorem.worlds
        ]
        binders, inputs = theorem.binders, theorem.signs.count(s.INPUT)
        return [
            f"forallG ({' | '.join(worlds)})" if worlds else "",
            self._section("forall*", binders[: theorem.implicit]),
            self._section("forall", binders[theorem.implicit : inputs]),
            self._section("exists", binders[inputs:]),
        ]

    def _mode(self, mode: s.ShortMode | s.FullMode) -> str:
        if isinstance(mode, s.FullMode):
            binders = [
                f"{sign.value}{{{self._binder(each)}}}"
                for sign, each in zip(mode.signs, mode.binders, strict=True)
            ]
            return f"{' '.join(binders)} ({self._term(mode.goal)})"
        family, names = mode.family.text, [each.text for each in mode.names]
        omitted = self._usages.get(family, _PLAIN).omitted
        stem = max(["X", *names], key=len) + "'"
        names = [f"{stem}{number}" for number in range(omitted)] + names
        signs = (self._implicit_signs[family] if omitted else []) + mode.signs
        return " ".join([family, *[sign.value + name for sign, name in zip(signs, names, strict=True)]])

    def _patterns(self, patterns: list[s.CallPattern]) -> list[str]:
        texts = []
        for each in patterns:
            omitted = ["_"] * self._usages.get(each.family.text, _PLAIN).omitted
            texts.append(f"({' '.join([each.family.text, *omitted, *[it.text for it in each.args]])})")
        return texts

    def _section(self, word: str, binders: list[Binder]) -> str:
        return " ".join([word, *[f"{{{self._binder(each)}}}" for each in binders]]) if binders else ""

    def _binder(self, binder: Binder) -> str:
        return binder.name.text if binder.type is None else f"{binder.name.text}:{self._term(binder.type)}"

    def _term(self, node: Node) -> str:
        if isinstance(node, Binding):
            opener, closer = "{}" if node.is_product else "[]"
            return f"{opener}{self._binder(node.binder)}{closer} {self._term(node.body)}"
        if isinstance(node, Arrow):
            domain = (
                self._term(node.domain) if isinstance(node.domain, Application) else self._atom(node.domain)
            )
            body = self._atom(node.body) if isinstance(node.body, Ascription) else self._term(node.body)
            return f"{domain} -> {body}"
        if isinstance(node, Ascription):
            classifier = (
                self._atom(node.classifier)
                if isinstance(node.classifier, Ascription)
                else self._term(node.classifier)
            )
            return f"{self._atom(node.term)} : {classifier}"
        if isinstance(node, Application):
            return self._application(node.function, [self._atom(each) for each in node.args])
        if isinstance(node, Name):
            return self._application(node, [])
        return "_" if isinstance(node, Hole) else "type"

    def _application(self, function: Node, args: list[str]) -> str:
        if not isinstance(function, Name):
            return " ".join([self._atom(function), *args])
        name = function.text
        fixity, omitted = self._usages.get(name, _PLAIN)
        args = ["_"] * omitted + args
        if fixity is None:
            return " ".join([name, *args])
        # An operator cannot stand without its operands, so any that it lacks are abstracted.
        lacking = [f"operand'{number}" for number in range(fixity.operands - len(args))]
        first, *rest = args + lacking
        if fixity.operands == 2:
            operation = f"{first} {name} {rest.pop(0)}"
        else:
            operation = f"{name} {first}" if fixity.notation is s.Notation.PREFIX else f"{first} {name}"
        return " ".join([*[f"[{each}]" for each in lacking], f"({operation})" if rest else operation, *rest])

    def _atom(self, node: Node) -> str:
        text = self._term(node)
        return f"({text})" if " " in text and not (isinstance(node, Name) and text[0] == '"') else text


def _alternatives(names: list[Name]) -> str:
    return f"({' | '.join([each.text for each in names])})"


def _order(order: s.Order) -> str:
    if order.form is s.Form.ARGUMENT:
        names = " ".join([each.text for each in order.names])
        return names if len(order.names) == 1 else f"({names})"
    opener, closer = "{}" if order.form is s.Form.LEXICOGRAPHIC else "[]"
    return opener + " ".join([_order(each) for each in order.parts]) + closer

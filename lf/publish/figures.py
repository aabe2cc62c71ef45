"""The shapes in which a paper gives declarations: inference figures, grammars and "for all, there is"."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Final

from lf.elaborate.metas import Context, variables_of
from lf.elaborate.occurrences import occurs
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import App, Lam, Pi, Term
from lf.meta.claims import Mode
from lf.publish.formulas import SPACE, Formula, Piece, Style, Typesetter, sign, spaced
from lf.publish.notation import Ink, parameters_of
from lf.syntax.scope import Block, Symbol
from lf.syntax.statements import INPUT

# A rule, its premises, what those assume, and the premises of that. Anything deeper is set on one line.
_DEEPEST: Final = 3

LEGEND: Final = (
    "`D :: J` says that D is a derivation of the judgement J.",
    "`[x] E` binds x in E, and `E(M)` is E with M for the variable that it binds.",
    "A premise under dots may use the assumptions in brackets, and holds for any variables beside the dots.",
    "A raised (2) marks the second constant of one name.",
    "A theorem holds in every context of its worlds.",
)


@dataclass
class Inference:
    """For all `parameters`, the `conclusion` follows from the `premises`.

    As a rule it is drawn with a line. As a premise it is hypothetical, and its own premises are assumptions.
    """

    parameters: list[Formula] = field(default_factory=list)
    premises: list[Inference] = field(default_factory=list)
    conclusion: Formula = field(default_factory=list)


@dataclass
class Quantified:
    """Each formula gives some variables and their type. `relation` is the family, applied to them all."""

    inputs: list[Formula]
    outputs: list[Formula]
    relation: Formula

    def lines(self) -> list[tuple[str, list[Formula]]]:
        """The sentence: some words, and the formulas that follow them."""
        lines = [("for all", self.inputs), ("there is", self.outputs)]
        lines.append(("such that" if self.outputs else "we have", [self.relation] * bool(self.relation)))
        lines = [each for each in lines if each[1]]
        return [(words if at else words.capitalize(), rest) for at, (words, rest) in enumerate(lines)]


def as_written(symbol: Symbol) -> list[int]:
    """The positions of the explicit binders and premises in the order of the text, which `<-` reverses."""
    count, classifier = -symbol.implicit, symbol.constant.classifier
    while isinstance(classifier, Pi):
        count, classifier = count + 1, classifier.body
    spans = symbol.spans
    return sorted(range(count), key=spans.__getitem__) if len(spans) == count + 1 else list(range(count))


def rule(style: Style, symbol: Symbol) -> Inference:
    """A variable that the rest mentions is schematic. Any other is a premise, even if it is implicit."""
    setter, figure = Typesetter(style), Inference()
    type_ = symbol.constant.classifier
    names = _chosen(setter, _products(type_), [])
    order = {position + symbol.implicit: rank for rank, position in enumerate(as_written(symbol))}
    premises: list[tuple[int, Inference]] = []
    for position, name in enumerate(names):
        assert isinstance(type_, Pi)
        is_schematic = type_.binds and occurs(0, type_.body)
        is_idle = position < symbol.implicit and symbol.is_defined and style.is_syntax(type_.domain)
        if not is_schematic and not is_idle:
            premises.append((order.get(position, -1), _inference(style, setter, type_.domain, 1)))
        elif is_schematic and position >= symbol.implicit and not style.is_syntax(type_.domain):
            premises.append((order[position], Inference(conclusion=setter.typing(name, type_.domain))))
        if type_.binds:
            setter.enter(name)
        type_ = type_.body
    figure.premises = [premise for _, premise in sorted(premises, key=lambda each: each[0])]
    figure.conclusion = setter.formula(type_)
    return figure


def _inference(style: Style, setter: Typesetter, type_: Term, depth: int) -> Inference:
    figure, bound = Inference(), 0
    while isinstance(type_, Pi) and depth < _DEEPEST:
        domain, is_parameter = type_.domain, type_.binds and occurs(0, type_.body)
        if not is_parameter:
            figure.premises.append(_inference(style, setter, domain, depth + 1))
        typed = setter.typing("", domain)[1:] if is_parameter else []
        if type_.binds:
            name, bound = Piece(Ink.VARIABLE, setter.bind(type_.name, domain)), bound + 1
            if is_parameter and style.is_syntax(domain):
                is_plain = isinstance(domain, App) and not domain.args
                figure.parameters.append([name] if is_plain else [name, *typed])
            elif is_parameter:
                figure.premises.append(Inference(conclusion=[name, *typed]))
        type_ = type_.body
    figure.conclusion = setter.formula(type_)
    for _ in range(bound):
        setter.unbind()
    return figure


def _products(type_: Term) -> list[Pi]:
    products = []
    while isinstance(type_, Pi):
        products.append(type_)
        type_ = type_.body
    return products


def _chosen(setter: Typesetter, products: list[Pi], labels: list[str]) -> list[str]:
    """The author's names come first, and then any `labels`, so that no invented name displaces one."""
    names = [setter.choose(each.name, each.domain) if each.name else "" for each in products]
    for position, label in enumerate(labels):
        if label and not names[position]:
            names[position] = setter.choose(label, products[position].domain)
    return [
        name or (setter.choose("", each.domain) if each.binds or labels else "")
        for name, each in zip(names, products, strict=True)
    ]


def _applied(style: Style, symbol: Symbol, names: list[str], shows_binders: bool = False) -> Formula:
    """The constant, applied to variables of these names."""
    setter, context = Typesetter(style), None
    setter.shows_binders = shows_binders
    for name, product in zip(names, parameters_of(symbol.constant.classifier), strict=False):
        context = Context(context, name, product.domain)
        setter.choose(name, product.domain)
        setter.enter(name)
    return setter.formula(App(symbol.constant, variables_of(Rewriter(), context)))


def _metavariable(style: Style, type_: Term, label: str) -> str:
    """The `%name` of its family, or its label in a mode, or else that family's own name."""
    family = style.scope.family_of(type_)
    return family.free_name or label or family.name


def form(style: Style, symbol: Symbol, mode: Mode | None = None) -> Formula:
    """The constant with a metavariable for each argument, as in `if E1 E2 E3` or `of E T`."""
    products = parameters_of(symbol.constant.classifier)
    labels = [""] * len(products) if mode is None else mode.names
    stems = [
        each.name or _metavariable(style, each.domain, it) for each, it in zip(products, labels, strict=True)
    ]
    explicit = stems[symbol.implicit :]
    names = [
        f"{stem}{explicit[: position + 1].count(stem)}" if explicit.count(stem) > 1 else stem
        for position, stem in enumerate(explicit)
    ]
    return _applied(style, symbol, stems[: symbol.implicit] + names, shows_binders=True)


def sort_heading(style: Style, family: Symbol) -> Formula:
    """What stands before the `::=` of a grammar."""
    name = Typesetter(style).formula(App(family.constant, ()))
    return [*name, *spaced("∋"), Piece(Ink.VARIABLE, family.free_name)] if family.free_name else name


def definition(style: Style, symbol: Symbol) -> Formula:
    setter, body = Typesetter(style), symbol.constant.definition
    assert body is not None
    names = []
    for product in parameters_of(symbol.constant.classifier):
        if isinstance(body, Lam):
            names.append(setter.choose(body.name, product.domain))
            setter.enter(names[-1])
            body = body.body
    return [*_applied(style, symbol, names), *spaced("≜"), *setter.formula(body)]


def quantified(style: Style, family: Symbol, mode: Mode) -> Quantified:
    """Every argument is listed, the implicit ones too. Those of one closed sort share a formula."""
    setter = Typesetter(style)
    products = parameters_of(family.constant.classifier)
    names = _chosen(setter, products, list(mode.names))
    sorts: tuple[dict[tuple[Piece, ...], list[str]], ...] = ({}, {})
    others: tuple[list[Formula], ...] = ([], [])
    for name, product, argument in zip(names, products, mode.signs, strict=True):
        side, typing = argument is not INPUT, setter.typing(name, product.domain)
        if not product.domain.loose and style.is_syntax(product.domain):
            sorts[side].setdefault(tuple(typing[1:]), []).append(name)
        else:
            others[side].append(typing)
        if product.binds:
            setter.enter(name)
    inputs, outputs = [
        [joined([_listed(group) + list(typed) for typed, group in shared.items()], ";")] * bool(shared) + rest
        for shared, rest in zip(sorts, others, strict=True)
    ]
    return Quantified(inputs, outputs, _applied(style, family, names))


def block_contents(style: Style, block: Block) -> Formula:
    setter, typings = Typesetter(style), []
    for name, type_ in block.some + block.parameters:
        typed = setter.typing("", type_)[1:]
        typings.append([Piece(Ink.VARIABLE, setter.bind(name, type_)), *typed])
    entries = joined(typings[len(block.some) :], ",")
    if not block.some:
        return entries
    return [
        *entries,
        SPACE,
        SPACE,
        Piece(Ink.WORD, "for some"),
        SPACE,
        *joined(typings[: len(block.some)], ","),
    ]


def _listed(names: list[str]) -> Formula:
    return joined([[Piece(Ink.VARIABLE, name)] for name in names], ",")


def joined(formulas: list[Formula], mark: str) -> Formula:
    gap = [sign(mark), SPACE, SPACE] if mark == ";" else [sign(mark), SPACE]
    return [piece for number, formula in enumerate(formulas) for piece in gap * bool(number) + formula]

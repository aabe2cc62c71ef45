"""Declarations, directives and errors in the forms that Twelf's clients expect."""

from __future__ import annotations

from lf.export.listing import declaration_text
from lf.kernel.terms import Pi
from lf.loading.diagnostics import Diagnostic
from lf.loading.pipeline import Pipeline
from lf.syntax import printer
from lf.syntax.outline import on_one_line, statement_tokens
from lf.syntax.printer import Detail, Implicits
from lf.syntax.scope import Block, Scope, Symbol
from lf.syntax.source import Source

_LENGTH = 1 << 20


def located(diagnostic: Diagnostic, label: str) -> str:
    """Columns count characters, as Emacs does when it follows them."""
    source = diagnostic.source
    span = "-".join(["{}.{}".format(*source.position(each)) for each in (diagnostic.start, diagnostic.end)])
    return f"{source.name}:{span} {label}: \n{diagnostic.message}"


def as_written(source: Source, start: int) -> str:
    """The statement that comes next after an offset."""
    return on_one_line(statement_tokens(source.text, start))


def declaration(scope: Scope, meaning: Symbol | Block, explicit: bool, quantified: bool = True) -> str:
    """`explicit` shows the implicit arguments of each constant; `quantified`, the binders of its own."""
    if isinstance(meaning, Block):
        return as_written(meaning.place.source, meaning.place.start)
    show = printer.Printer(scope, Implicits.SHOWN if explicit else Implicits.HIDDEN, length=_LENGTH)
    show.detail = Detail.BINDER_TYPES
    return declaration_text(meaning, show, 0 if explicit or quantified else meaning.implicit)


def full_mode(pipeline: Pipeline, symbol: Symbol, explicit: bool) -> str | None:
    """A family's mode, with those that were inferred for its implicit arguments."""
    env = pipeline.loader.theory.env
    mode = env.family(symbol).mode
    if mode is None:
        return None
    show = printer.Printer(pipeline.scope, Implicits.SHOWN if explicit else Implicits.HIDDEN, length=_LENGTH)
    binders, names = [], []
    products: list[Pi] = env.telescope(symbol).products
    for sign, name, product in zip(mode.signs, mode.names, products, strict=True):
        domain = show.show(product.domain)
        names.append((show.bind if product.binds else show.choose)(name, product.domain, True))
        binders.append(f"{sign.value}{{{names[-1]}:{domain}}} ")
    goal = " ".join([symbol.name, *names[0 if explicit else symbol.implicit :]])
    return f"%mode {''.join(binders)}({goal})."


def subordination(pipeline: Pipeline) -> list[str]:
    """For each family, those whose terms can occur in its own. `#>` marks one that is frozen."""
    env = pipeline.loader.theory.env
    below = env.subordination.below
    symbols = [each for each in pipeline.scope.symbols if each.is_family and not each.is_defined]
    families = [env.family(symbol) for symbol in symbols]
    lines = []
    for family in families:
        is_recursive = any(below.holds(family, each) for each in below.direct.get(family) or {})
        lower = [
            each for each in families if below.holds(each, family) and (is_recursive or each is not family)
        ]
        sign = "|>" if family.frozen_by is None else "#>"
        lines.append(" ".join([family.name, sign, *[each.name for each in reversed(lower)]]))
    return lines

"""The table that says what each kind of statement does."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from typing import Final, TypeAlias, final

from lf.elaborate import holes
from lf.kernel.checker import IllTyped
from lf.loading.builder import Builder
from lf.loading.checks import Kind
from lf.loading.diagnostics import Diagnostic, Phase
from lf.loading.steps import Kernel, Step
from lf.meta import conjectures, metatheory, orders
from lf.syntax import statements as s
from lf.syntax.keywords import KEYWORDS, Purpose
from lf.syntax.source import SourceError

Action: TypeAlias = Callable[[Builder, Step, s.Statement], None]


@final
class Handler:
    """Its errors are of that `phase`. `--only types` skips it unless it `bears_on_types`."""

    def __init__(
        self, action: Action, phase: Phase, bears_on_types: bool, needs_unsafe: bool = False
    ) -> None:
        self.action = action
        self.phase: Phase = phase
        self.bears_on_types = bears_on_types
        self.needs_unsafe = needs_unsafe


def _declaration(builder: Builder, step: Step, declaration: s.Statement) -> None:
    assert isinstance(declaration, s.Declaration)
    elaborator = builder.elaborator(declaration)
    try:
        elaborated = elaborator.declaration(declaration)
    except SourceError as error:
        if error.code in holes.CODES_OF_UNFINISHED and _warn_of_holes(builder, step, declaration):
            error.add_line("This may be only because the definition still has holes.")
        raise
    if holes.assumes_something(builder.scope, elaborated):
        _warn_of_holes(builder, step, declaration)
    # An equation left open is the one way in which a fault of the input can reach the kernel.
    step.awaits_kernel = step.kernel is Kernel.LATER and not elaborator.unifier.constraints
    try:
        builder.admit(step, elaborated, declaration)
    except IllTyped as refusal:
        raise elaborator.explain_refusal(refusal) from None


def _warn_of_holes(builder: Builder, step: Step, declaration: s.Declaration) -> bool:
    warnings = holes.hole_warnings(builder.scope, builder.profiles, declaration)
    step.outcome.diagnostics += [Diagnostic.of(each, "types", step.place.source) for each in warnings]
    return bool(warnings)


def _fixity(builder: Builder, step: Step, directive: s.Statement) -> None:
    assert isinstance(directive, s.FixityDirective)
    builder.scope.set_fixity(directive.name, directive.fixity)


def _name_preference(builder: Builder, step: Step, directive: s.Statement) -> None:
    assert isinstance(directive, s.NamePreference)
    builder.scope.prefer_names(builder.scope.family(directive.family), directive.free, directive.bound)


def _theorem(builder: Builder, step: Step, theorem: s.Statement) -> None:
    assert isinstance(theorem, s.Theorem)
    symbol = builder.admit(step, builder.elaborator(theorem).theorem(theorem), theorem)
    conjectures.state_theorem(builder.theory.env, builder.profiles, symbol, theorem)


def _metatheory(builder: Builder, step: Step, directive: s.Statement) -> None:
    if isinstance(directive, s.WorldsDirective) and directive.instance is not None:
        message = f"expected a call pattern in parentheses, or an instance, found `{directive.instance.text}`"
        raise directive.instance.error("directive-syntax", message)
    check = metatheory.carry_out(builder.theory, directive, step.place)
    step.subjects, step.claims = check.subjects, check.claims
    builder.require(step, Kind.THEOREM, check)


def _assert(builder: Builder, step: Step, directive: s.Statement) -> None:
    assert isinstance(directive, s.AssertDirective)
    env = builder.theory.env
    step.subjects = [each for each in orders.families_of(env, directive.patterns) if each.mode is not None]
    step.claims = [conjectures.conjecture(env, each, step.place) for each in step.subjects]


def _unsupported(builder: Builder, step: Step, directive: s.Statement) -> None:
    message = f"{directive.keyword} is not supported; left unchecked"
    step.outcome.leave_undecided("meta", "unsupported", message, step.place)


def _module(builder: Builder, step: Step, directive: s.Statement) -> None:
    """The module system reads its own statements, so this one can only follow a %trustme."""
    raise SourceError("module", f"{directive.keyword} cannot be trusted", directive.start, directive.end)


def _found_in(module: str, function: str) -> Action:
    """For an action that few loads need, or that lies above this package."""

    def act(builder: Builder, step: Step, statement: s.Statement) -> None:
        getattr(import_module(module), function)(builder, step, statement)

    return act


_SEARCHING: Final = "lf.loading.searching"
_ROWS: Final[list[tuple[list[str], Handler]]] = [
    (["", "%abbrev", "%clause"], Handler(_declaration, "types", True)),
    (["%infix", "%prefix", "%postfix"], Handler(_fixity, "types", True)),
    (["%name"], Handler(_name_preference, "types", True)),
    (["%theorem"], Handler(_theorem, "types", True)),
    (["%solve", "%define"], Handler(_found_in(_SEARCHING, "solve"), "search", True)),
    (["%use"], Handler(_found_in(_SEARCHING, "use"), "search", True)),
    (["%deterministic", "%tabled", "%keepTable"], Handler(_found_in(_SEARCHING, "mark"), "search", True)),
    (["%query", "%querytabled"], Handler(_found_in(_SEARCHING, "query"), "meta", False)),
    ([each for each in metatheory.DIRECTIVES if each != "%thaw"], Handler(_metatheory, "meta", False)),
    (["%thaw"], Handler(_metatheory, "meta", False, needs_unsafe=True)),
    (["%prove", "%establish"], Handler(_found_in("lf.prove.directives", "prove"), "meta", False)),
    (["%assert"], Handler(_assert, "meta", False, needs_unsafe=True)),
    (["%require"], Handler(_found_in("lf.modules.requirements", "require"), "meta", False)),
    (["%fquery"], Handler(_unsupported, "meta", False)),
    ([word for word in KEYWORDS if KEYWORDS[word].purpose is Purpose.MODULE], Handler(_module, "meta", True)),
]
HANDLERS: Final = {keyword: handler for keywords, handler in _ROWS for keyword in keywords}

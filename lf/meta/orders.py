"""Reading call patterns, and the orders that are written over their variables."""

from __future__ import annotations

from typing import final

from lf.meta.claims import Measure
from lf.meta.environment import Environment
from lf.meta.families import Family, Termination
from lf.syntax.scope import UsesFailed
from lf.syntax.source import SourceError
from lf.syntax.statements import INPUT, CallPattern, Form, Order, OrderDirective


def families_of(env: Environment, patterns: list[CallPattern]) -> list[Family]:
    families: list[Family] = []
    for pattern in patterns:
        symbol = env.scope.family(pattern.family)
        if symbol.is_defined or symbol.is_built_in:
            what = "defined" if symbol.is_defined else "part of a constraint domain"
            raise pattern.family.error("call-pattern", f"`{symbol.name}` is {what}, so it has no clauses")
        explicit = len(env.telescope(symbol).products) - symbol.implicit
        if len(pattern.args) != explicit:
            message = f"`{symbol.name}` takes {explicit} explicit argument(s), not {len(pattern.args)}"
            raise SourceError("call-pattern", message, pattern.start, pattern.end)
        families.append(env.family(symbol))
    return families


@final
class CallPatterns:
    """The patterns of one directive. `with_modes` requires the ordered arguments to be inputs."""

    def __init__(self, env: Environment, patterns: list[CallPattern], with_modes: bool) -> None:
        self.families = families_of(env, patterns)
        self._with_modes = with_modes
        self._places: dict[str, tuple[int, int]] = {}  # which pattern, and which argument
        for number, pattern in enumerate(patterns):
            family = self.families[number]
            if with_modes and family.mode is None:
                if family.damaged:
                    raise UsesFailed
                raise pattern.family.error("no-mode", f"`{family.name}` needs a %mode first")
            for position, name in enumerate(pattern.args):
                if name.text in self._places:
                    raise name.error("call-pattern", f"`{name.text}` is used twice in the call patterns")
                if name.text != "_":
                    self._places[name.text] = (number, family.symbol.implicit + position)

    def measures(self, order: Order) -> list[Measure]:
        """The order as it applies to each family."""
        if order.form is not Form.ARGUMENT:
            parts = [self.measures(part) for part in order.parts]
            return [
                Measure(order.form, 0, [part[number] for part in parts])
                for number in range(len(self.families))
            ]
        positions: dict[int, int] = {}
        for name in order.names:
            if name.text not in self._places:
                raise name.error("call-pattern", f"`{name.text}` is not an argument in the call patterns")
            number, position = self._places[name.text]
            mode = self.families[number].mode
            if self._with_modes and mode is not None and mode.signs[position] != INPUT:
                message = (
                    f"`{name.text}` has mode {mode.signs[position].value}, but only an input (+) can decrease"
                )
                raise name.error("call-pattern", message)
            positions[number] = position
        if not len(order.names) == len(positions) == len(self.families):
            message = "the order must name one argument of each call pattern here, as in `(X Y)` for two"
            raise SourceError("call-pattern", message, order.start, order.end)
        return [Measure(Form.ARGUMENT, positions[number], []) for number in range(len(self.families))]


def terminations(env: Environment, directive: OrderDirective) -> list[Termination]:
    """One for each call pattern. Their group has the patterns' families."""
    patterns = CallPatterns(env, directive.patterns, True)
    group = tuple(patterns.families)
    return [Termination(measure, group) for measure in patterns.measures(directive.order)]


def same_form(left: Order, right: Order) -> bool:
    if left.form is not right.form or len(left.parts) != len(right.parts):
        return False
    return all(same_form(left.parts[each], right.parts[each]) for each in range(len(left.parts)))

"""Twelf's parameters, as `set` and `get` see them."""

from __future__ import annotations

from dataclasses import dataclass, field

from lf.advice.remedies import TWELF_SERVER, Remedy, advised, without
from lf.editor.twelf.layout import Layout
from lf.loading.diagnostics import Diagnostic

ECHO_CHATTER = 3

# Parameters of which lfkit has just one value.
_FIXED = {"autoFreeze": "true", "Recon.trace": "false"}
_LACKING = (
    "Trace.detail Compile.optimize Recon.traceMode Prover.strategy "
    "Prover.maxSplit Prover.maxRecurse Table.strategy Table.strengthen"
).split()
_SEARCH_LIMITS = {"stepLimit": "step_limit", "timeLimit": "time_limit"}  # 0 is the default
_SWITCHES = {
    "unsafe": "unsafe",
    "trace": "traces",
    "Print.implicit": "shows_implicit",
    "doubleCheck": "double_check",
}
_SIZES = {"Print.width": "width", "Print.indent": "indent"}
_LIMITS = {"Print.depth": "depth", "Print.length": "length"}  # `*` is no limit


class Abort(Exception):
    """The command has failed. The message, if there is one, has yet to be shown."""


@dataclass
class Settings:
    chatter: int = ECHO_CHATTER
    unsafe: bool = False
    traces: bool = False
    step_limit: int = 0
    time_limit: int = 0
    shows_implicit: bool = False
    double_check: bool = False  # only remembered: the kernel checks every declaration anyway
    layout: Layout = field(default_factory=Layout)

    def advised(self, diagnostic: Diagnostic) -> Diagnostic:
        return advised(diagnostic, without(TWELF_SERVER, Remedy.TRACE) if self.traces else TWELF_SERVER)

    def get(self, name: str) -> str:
        if name == "chatter":
            return str(self.chatter)
        if name in _SEARCH_LIMITS:
            return str(getattr(self, _SEARCH_LIMITS[name]))
        if name in _SWITCHES:
            return str(getattr(self, _SWITCHES[name])).lower()
        if name in _SIZES or name in _LIMITS:
            number = getattr(self.layout, (_SIZES | _LIMITS)[name])
            return "*" if number is None else str(number)
        if name in _FIXED:
            return _FIXED[name]
        if name in _LACKING:
            raise Abort(f"lfkit does not have Twelf's parameter `{name}'")
        raise Abort(f"Unknown parameter `{name}'" if name else "Missing parameter")

    def set(self, name: str, value: str) -> None:
        current = self.get(name)
        if not value:
            raise Abort("Missing value")
        if name == "chatter":
            self.chatter = _natural(value)
        elif name in _SEARCH_LIMITS:
            setattr(self, _SEARCH_LIMITS[name], _natural(value))
        elif name in _SIZES:
            setattr(self.layout, _SIZES[name], _natural(value))
        elif name in _LIMITS:
            setattr(self.layout, _LIMITS[name], None if value == "*" else _natural(value))
        elif name in _SWITCHES:
            if value not in ("true", "false"):
                raise Abort(f"`{value}' is not a boolean")
            setattr(self, _SWITCHES[name], value == "true")
        elif value != current:
            raise Abort(f"in lfkit, `{name}' is always {current}")


def _natural(value: str) -> int:
    if not (value.isascii() and value.isdigit() and len(value) < 10):
        raise Abort(f"`{value}' is not a natural number")
    return int(value)

"""From LF to λProlog, and the comparison of the two checkers. See docs/reference/api.md."""

TYPE_CHECKING = False  # each command imports this package, and needs little of it
if TYPE_CHECKING:
    from translate.lprolog.primitives import Console
    from translate.lprolog.program import Program
    from translate.pack.core_logic import NotPackable
    from translate.pack.packing import Packer

__all__ = ["Console", "NotPackable", "Packer", "Program"]


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'translate' has no attribute {name!r}")
    from importlib import import_module

    module = "lprolog.program" if name in ("Console", "Program") else "pack.packing"
    return getattr(import_module(f"translate.{module}"), name)

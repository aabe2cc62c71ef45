"""From LF to λProlog, and the comparison of the two checkers. See docs/reference/api.md."""

TYPE_CHECKING = False  # each command imports this package, and needs little of it
if TYPE_CHECKING:
    from translate.api import Experiment as Experiment
    from translate.api import compare_checkers as compare_checkers
    from translate.api import write_csv as write_csv
    from translate.api import write_disagreements as write_disagreements
    from translate.api import write_plot as write_plot
    from translate.api import write_report as write_report
    from translate.carrying import accept as accept
    from translate.carrying import pack_for as pack_for
    from translate.encode.definitions import Refusal as Refusal
    from translate.lprolog.primitives import Console as Console
    from translate.lprolog.program import Program as Program
    from translate.pack.core_logic import NotPackable as NotPackable
    from translate.pack.packing import Packer as Packer
    from translate.queries.single import Proof as Proof
    from translate.translating import Translated as Translated
    from translate.translating import to_lprolog as to_lprolog

# Each public name, with the module that has it.
_HOMES = {
    "Console": "lprolog.primitives",
    "Experiment": "api",
    "NotPackable": "pack.core_logic",
    "Packer": "pack.packing",
    "Program": "lprolog.program",
    "Proof": "queries.single",
    "Refusal": "encode.definitions",
    "accept": "carrying",
    "Translated": "translating",
    "compare_checkers": "api",
    "to_lprolog": "translating",
    "pack_for": "carrying",
    "write_csv": "api",
    "write_disagreements": "api",
    "write_plot": "api",
    "write_report": "api",
}
__all__ = [*_HOMES]


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'translate' has no attribute {name!r}")
    from importlib import import_module

    return getattr(import_module(f"translate.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__

"""Recognises the core logic in a user's signature, by names and by types."""

from __future__ import annotations

from lf.kernel.constants import Constant
from lf.kernel.terms import App, Lam, Pi, Term, Var
from lf.loading.options import Options
from lf.loading.pipeline import Pipeline
from lf.syntax.source import read_source
from translate.pack.shipped import shipped


class NotPackable(Exception):
    """The theorem is not one of the core logic. `culprit` is the constant that shows it, if one does."""

    def __init__(self, code: str, reason: str, culprit: Constant | None = None) -> None:
        super().__init__(reason)
        self.code = code
        self.culprit = culprit


def core_types() -> dict[str, Term]:
    loader = Pipeline(Options(only_types=True))
    loader.load(read_source(str(shipped("hol") / "core.elf")))
    return {symbol.name: symbol.constant.classifier for symbol in loader.scope.symbols}


class CoreLogic:
    """A name alone is not enough: a rule declared otherwise would pack as a different theorem."""

    def __init__(self, types: dict[str, Term]) -> None:
        self._types = types
        self._constants: dict[str, Constant] = {}

    def name_of(self, constant: Constant) -> str:
        """The name of a declared constant, which must be the core's one constant of that name."""
        name = constant.name
        if self._constants.get(name) is constant:
            return name
        if name not in self._types:
            raise NotPackable("pack-axiom", f"it rests on `{name}`, which is not in the core logic", constant)
        if name in self._constants:
            raise NotPackable("pack-axiom", f"it rests on two different constants named `{name}`", constant)
        if not self._alike(constant.classifier, self._types[name], [], [], 0):
            raise NotPackable("pack-axiom", f"`{name}` does not have its type in the core logic", constant)
        self._constants[name] = constant
        return name

    def _alike(self, given: Term, core: Term, levels: list[int], core_levels: list[int], depth: int) -> bool:
        """Variables are compared by the depth of their binders, since `A -> B` takes no index."""
        if isinstance(given, Pi) and isinstance(core, Pi):
            inner, core_inner = levels + [depth] * given.binds, core_levels + [depth] * core.binds
            return self._alike(given.domain, core.domain, levels, core_levels, depth) and self._alike(
                given.body, core.body, inner, core_inner, depth + 1
            )
        if isinstance(given, Lam) and isinstance(core, Lam):
            return self._alike(given.body, core.body, [*levels, depth], [*core_levels, depth], depth + 1)
        if isinstance(given, Var) and isinstance(core, Var):
            same_head = levels[-1 - given.index] == core_levels[-1 - core.index]
        elif isinstance(given, App) and isinstance(core, App):
            head = given.head
            if isinstance(head, Constant):
                same_head = head.definition is None and head.name == core.head.name == self.name_of(head)
            else:
                same_head = head is core.head
        else:
            return False
        return (
            same_head
            and len(given.args) == len(core.args)
            and all(
                self._alike(left, right, levels, core_levels, depth)
                for left, right in zip(given.args, core.args, strict=True)
            )
        )

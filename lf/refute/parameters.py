"""Stand-ins for the terms of a signature's parameter types, without which a test there would meet none."""

from __future__ import annotations

from typing import Final

from lf.kernel.constants import Constant
from lf.kernel.signature import Signature
from lf.kernel.terms import TYPE, App
from lf.meta.environment import Environment
from lf.syntax.scope import Symbol

_SAMPLES: Final = 3


def give_samples(env: Environment, signature: Signature) -> None:
    """They have no names and are no clauses, so no proof can use them. They go with the overlay."""
    scope = env.scope
    for family in scope.symbols[scope.signatures[0][1] :] if scope.signatures else []:
        is_sort = family.is_opaque and family.constant.classifier is TYPE
        if is_sort and not family.samples and env.family(family).mode is None:
            scope.journal.before_assigning(family, "samples")
            for number in range(1, _SAMPLES + 1):
                constant = Constant(f"{family.name}{number}", App(family.constant, ()))
                signature.add(constant)
                scope.journal.after_admitting(signature, constant)
                family.samples += (Symbol(constant.name, "", 0, family.place),)
                scope.attach(family.samples[-1], constant)

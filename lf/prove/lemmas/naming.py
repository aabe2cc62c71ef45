"""A name for a lemma, from what it says."""

# build: interpreted

from __future__ import annotations

from lf.elaborate.metas import Meta
from lf.elaborate.walks import constants_of, target_of
from lf.kernel.terms import Pi
from lf.meta.environment import Environment
from lf.prove.terms.equalities import equated_family
from lf.prove.terms.walks import mentions


def stem_for(env: Environment, given: list[Meta], wanted: list[Meta]) -> str:
    premises, outputs = _derivations(given, given + wanted), _derivations(wanted, wanted) or wanted
    if not outputs:
        return "lemma"
    result = env.family_of(outputs[0].type)
    about = [env.family_of(each.type).name for each in premises]
    stated = {each.name for each in constants_of([it.closed_type() for it in premises])}
    concluded = [each.name for each in constants_of([outputs[0].closed_type()]) if not each.is_family]
    new = [each for each in concluded if each not in stated][:2]
    if not result.symbol.clauses and about:
        words = [*dict.fromkeys(about), "absurd"]
    elif equated_family(env, result) is not None and len(about) == 2 and about[0] == about[1]:
        words = [about[0], "unique"]
    elif any(isinstance(each.closed_type(), Pi) for each in premises) and result.name in about and not new:
        words = [result.name, "subst"]
    elif not premises:
        words = [result.name, *(new or ["exists" if len(wanted) > len(outputs) else "refl"])]
    elif set(about) == {result.name}:
        words = [result.name, *(new or [{1: "sym", 2: "trans"}.get(len(about), "combine")])]
    else:
        words = [*[each for each in dict.fromkeys(about) if each != result.name][:2], result.name, *new[:1]]
    return "-".join(words)


def _derivations(variables: list[Meta], others: list[Meta]) -> list[Meta]:
    types = [each.closed_type() for each in others]
    return [
        it for it in variables if target_of(it.type).args and not any(mentions(each, it) for each in types)
    ]

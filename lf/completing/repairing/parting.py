"""Uses of a rule that has been split into its cases, which are named after it: `plus/z/s` of `plus/z`."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice, product

from lf.completing.repairing.anatomy import Anatomy, Changes, Rewrite, Use, blanked
from lf.completing.repairing.damage import Sort, Written
from lf.completing.repairing.guesses import Evidence
from lf.completing.repairing.workbench import Candidate, Workbench
from lf.prove.write.clauses import Names
from lf.syntax.scope import Symbol

_MOST_VERSIONS = 200


def by_cases(
    bench: Workbench, written: Written, evidence: Evidence, names: Names
) -> tuple[str, list[str]] | None:
    """The rule, and the statement once for each choice of its cases that checks; a definition just once."""
    anatomy = Anatomy(bench.env, written.text)
    parts = {each: _parts(bench, each, written) for each in anatomy.uses if anatomy.is_unknown(each)}
    parts = {
        use: new for use, some in parts.items() if (new := [it for it in some if evidence.is_new(it.name)])
    }
    versions: list[tuple[str, Candidate]] = []
    for choice in islice(product(*parts.values()), _MOST_VERSIONS) if parts else []:
        changes = {it.node: _rewrite(anatomy, it, new) for it, new in zip(parts, choice, strict=True)}
        version = next(_readings(bench, anatomy, changes, written), None)
        if version is not None:
            versions.append((choice[0].name.rpartition("/")[2], version))
    if not versions:
        return None
    rule = next(iter(parts)).name.text
    if len(versions) == 1 or written.sort is Sort.DEFINITION:
        return rule, [versions[0][1].text]
    label = written.label
    is_named = any(map(str.isalnum, label))
    return rule, [
        each.text.replace(label, names.fresh(f"{label}/{case}"), 1) if is_named else each.text
        for case, each in versions
    ]


def _parts(bench: Workbench, use: Use, written: Written) -> list[Symbol]:
    scope, stem = bench.env.scope, f"{use.name.text}/"
    named = [each for each in scope.symbols if each.name.startswith(stem) and scope.is_visible(each)]
    return [each for each in named if each.is_constructor and bench.is_before(each, written.place)]


def _rewrite(anatomy: Anatomy, use: Use, new: Symbol) -> Rewrite:
    """Explicit variables come first, and a case may have made them implicit."""
    count = len(use.args)
    return Rewrite(new.name, count, tuple(range(max(count - anatomy.arity(new), 0), count)))


def _readings(bench: Workbench, anatomy: Anatomy, changes: Changes, written: Written) -> Iterator[Candidate]:
    """A variable that has a name stands for any term, so the one that was split must become a `_`."""
    variables = [each for each in anatomy.uses if each.symbol is None and each.node not in changes]
    names = [] if written.sort is Sort.DEFINITION else list(dict.fromkeys(it.name.text for it in variables))
    for name in ["", *names]:
        blanks = blanked(each.node for each in variables if each.name.text == name)
        version = bench.read(anatomy.changed({**changes, **blanks}))
        if version is not None and (written.sort is Sort.DEFINITION or bench.passes(version.symbol)):
            yield version

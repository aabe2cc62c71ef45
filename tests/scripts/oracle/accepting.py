"""Finds the part of a signature that lfkit accepts."""

import itertools

import lf
from oracle.reading import CLAIMS, keyword_of, text_of


def is_accepted(statements):
    return lf.loads(text_of(statements)).ok


def error_codes(statements):
    return frozenset(each.code for each in lf.loads(text_of(statements)).diagnostics)


def accepted_part(statements, before=()):
    """Those of the statements that load without an error after `before`.

    A check is tried by itself, since its error may point at a clause.
    """
    kept = list(before)
    for is_check, run in itertools.groupby(statements, lambda each: keyword_of(each) in (*CLAIMS, "%worlds")):
        for more in [[each] for each in run] if is_check else [list(run)]:
            kept += _without_errors(kept, more)
    return kept[len(before) :]


def _without_errors(kept, more):
    while more:
        signature = lf.loads(text_of(kept + more))
        if signature.ok:
            break
        blamed = {each.line - 1 - len(kept) for each in signature.diagnostics}
        if blamed.isdisjoint(range(len(more))):
            return []
        more = [each for at, each in enumerate(more) if at not in blamed]
    return more

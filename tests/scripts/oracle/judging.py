"""Holds what `lfkit check` says of a sequence against the meaning of its claims."""

from dataclasses import replace
from random import Random

from oracle.command import Crash
from oracle.effects import as_written, in_force
from oracle.findings import Finding, Wrong, crashed, directives_of
from oracle.reading import NOTHING, PROOFS, Signature, Unsupported
from oracle.refuting import examine
from oracle.sequences import needs_unsafe, pruned

PRUNINGS = 2


def findings(drafts, command, census):
    """In each sequence, and in what is left as its trust and its faults are taken out."""
    for statements in (each for draft in drafts for each in (draft.written, *draft.edits)):
        for _ in range(1 + PRUNINGS):
            try:
                report = command.check(statements, needs_unsafe(statements))
            except Crash as crash:
                yield crashed(crash, statements)
                break
            yield from _judged(report, statements, census)
            if report.code == 0 and not needs_unsafe(statements):
                break
            statements = pruned(statements, report)


def findings_in(statements, command, census, earlier=()):
    """No cache is used, so no `earlier` text matters."""
    try:
        report = command.check(statements, needs_unsafe(statements))
    except Crash as crash:
        return [crashed(crash, statements)]
    return _judged(report, statements, census)


def _judged(report, statements, census):
    unsafe = needs_unsafe(statements)
    census.counts[f"sequences that exit {report.code}{' with --unsafe' * unsafe}"] += 1
    for each in report.diagnostics:
        if each["code"] == "kernel" or (
            each["code"] == "certificate" and "verifier refuse" in each["message"]
        ):
            yield Finding(Wrong.REFUSED, each["code"], f"line {each['line']}: {each['message']}", statements)
    is_accepted = report.code == 0 and not unsafe
    if not is_accepted and not report.certified:
        return
    try:
        lines = in_force(statements, report)
        signature = Signature(lines)
    except Unsupported:
        census.counts["sequences that the oracle does not read"] += 1
        return
    census.directives.update(directives_of(statements))
    tests = {}
    for row in report.certified:
        claims = claims_of(row, signature)
        if not claims:
            state = "was refused" if lines[row["line"] - 1] == NOTHING else "claims no such thing"
            yield Finding(Wrong.BASELESS, state, f"`{row['name']}` on line {row['line']} {state}", statements)
        tests |= {replace(each, includes_termination=False): Wrong.CERTIFIED for each in claims}
    if is_accepted:
        # A %total is frozen, so this covers its certificate. A %prove is true at least where it stands.
        tests = {each: wrong for each, wrong in tests.items() if each.keyword in PROOFS}
        tests |= dict.fromkeys(signature.claims, Wrong.ACCEPTED)
    for claim, wrong in tests.items():
        stands = wrong is Wrong.ACCEPTED and claim.keyword in PROOFS
        trial = examine(signature.until(claim.line) if stands else signature, claim, Random(claim.line))
        census.counts[f"{wrong.name.lower()} {claim.keyword} claims"] += 1
        census.counts.update({"inputs": trial.inputs, "inputs that reached a bound": trial.undecided})
        if trial.refutation:
            about = f"{claim.keyword}, {trial.refutation.fault.name.lower().replace('_', ' ')}"
            detail = f"the {claim.keyword} of {claim.family.text} on line {claim.line}; {trial.refutation}"
            yield Finding(wrong, about, detail, statements)


def claims_of(row, signature):
    """Those that a row of `theorems` stands for."""
    return [
        each
        for each in signature.claims
        if each.line == row["line"] and as_written(each.family.text) == row["name"]
    ]

"""What `check` calls certified is what `verify` lists from the file of `certify`, however `check` is run."""

from oracle.command import Crash
from oracle.effects import in_force
from oracle.findings import Finding, Wrong, crashed, directives_of
from oracle.judging import claims_of
from oracle.listing import listed, stated, unmarked, worlds_of
from oracle.reading import Signature, Unsupported
from oracle.sequences import needs_unsafe, pruned

JOBS = 3


def findings(drafts, command, census):
    """Each edit is checked with the cache of the text as written, and that with the cache of an edit.

    One edit takes out what lfkit complains of, as an author would.
    """
    for written, edits in drafts[:2]:
        try:
            mended = pruned(written, command.check(written, needs_unsafe(written)))
        except Crash as crash:
            yield crashed(crash, written)
            continue
        edits = [*dict.fromkeys(each for each in (mended, *edits) if each != written)]
        yield from findings_in(written, command, census, edits[-1] if edits else written[:-1])
        for edited in edits:
            yield from findings_in(edited, command, census, written)


def findings_in(statements, command, census, earlier=()):
    """`earlier` is the text that fills the cache."""
    unsafe = needs_unsafe(statements + earlier)
    try:
        cold = command.check(statements, unsafe)
        faults = [
            *_against_listing(cold, *command.certify(statements, unsafe), statements, census),
            *_against_other_runs(cold, statements, earlier, command, unsafe),
        ]
    except Crash as crash:
        return [crashed(crash, statements, earlier)]
    census.counts[f"sequences that exit {cold.code}{' with --unsafe' * unsafe}"] += 1
    return [Finding(*each, statements, earlier) for each in faults]


def _against_listing(report, written, verified, statements, census):
    if (written.code == 1) != (report.code == 1):
        yield Wrong.LISTING, "exit", f"`check` exits {report.code}, and `certify` {written.code}"
    if verified.code != 0:
        yield Wrong.LISTING, "no file", f"`verify` exits {verified.code}: {verified.errors}"
        return
    try:
        signature = Signature(in_force(statements, report))
    except Unsupported:
        census.counts["sequences that the oracle does not read"] += 1
        return
    try:
        theorems, others = listed(verified.output, signature)
    except Unsupported as unknown:
        yield Wrong.LISTING, "name", f"`{unknown}` is not in force, but is listed in\n{verified.output}"
        return
    for name in sorted(unmarked(verified.output, signature)):
        yield Wrong.LISTING, "unmarked", f"`{name}` is declared twice, but not marked in\n{verified.output}"
    certified = {stated(claim) for row in report.certified for claim in claims_of(row, signature)}
    for each in sorted(map(str, certified - theorems)):
        yield Wrong.LISTING, "not listed", f"certified, but not listed: {each}\n{verified.output}"
    for each in sorted(map(str, theorems - certified)):
        yield Wrong.LISTING, "not certified", f"listed, but not certified: {each}\n{verified.output}"
    claimed = {(f"{each.keyword} {each.family.text}", worlds_of(each)) for each in signature.claims}
    for label in sorted(label for label, _ in others - claimed):
        yield Wrong.LISTING, "not claimed", f"`{label}` is claimed in no such worlds\n{verified.output}"
    census.counts.update(f"listed {each.label.split()[0]} statements" for each in theorems)
    census.counts.update(f"listed {label.split()[0]} statements" for label, _ in others)
    census.counts["statements listed despite an error"] += len(theorems) * (report.code == 1)
    census.counts["theorems that are not certified"] += len(report.theorems) - len(report.certified)
    census.directives.update(directives_of(statements) if theorems else ())


def _against_other_runs(cold, statements, earlier, command, unsafe):
    runs = {"several jobs": command.check(statements, unsafe, JOBS)}
    for name, jobs in (("a warm cache", 1), ("a warm cache and several jobs", JOBS)):
        command.clear_cache()
        command.check(earlier, unsafe, jobs, cached=True)
        runs[name] = command.check(statements, unsafe, jobs, cached=True)
    runs["its own cache"] = command.check(statements, unsafe, cached=True)
    for name, report in runs.items():
        for field, one, other in zip(cold._fields, cold, report, strict=True):
            if one != other:
                yield Wrong.UNSTABLE, f"{name}, {field}", f"{field} cold: {one}\nwith {name}: {other}"
                return

"""Holds what `lfkit check` says of a sequence against the meaning of its claims."""

import enum
from collections import Counter
from dataclasses import dataclass, field, replace
from random import Random

from oracle.command import Crash
from oracle.effects import declared_by, in_force, is_unsafe, untrusted
from oracle.reading import NOTHING, PROOFS, Signature, Unsupported, keyword_of, text_of, tokens_of
from oracle.refuting import examine
from oracle.sequences import drafts, needs_unsafe

PRUNINGS = 2


class Wrong(enum.Enum):
    ACCEPTED = "a false claim exits 0"
    CERTIFIED = "a false theorem is certified"
    BASELESS = "a directive that was refused is certified"
    REFUSED = "the kernel or the verifier refuses what the checks accepted"
    CRASH = "a traceback"
    LISTING = "`check` and `verify` disagree"
    UNSTABLE = "the report depends on the cache or on the jobs"


@dataclass(frozen=True)
class Finding:
    wrong: Wrong
    about: str  # what must stay the same while the finding is shrunk
    detail: str
    statements: tuple
    earlier: tuple = ()  # the text that filled the cache

    @property
    def kind(self):
        """Shrunk findings of one kind probably have one cause."""
        return f"{self.wrong.value} ({self.about}): {' '.join(sorted(directives_of(self.statements)))}"

    def __str__(self):
        flags = ", with --unsafe" * needs_unsafe(self.statements + self.earlier)
        comments = [f"{self.wrong.value}{flags}: {self.detail}", "The line numbers leave out this comment."]
        if self.earlier:
            comments += ["The cache was filled by:", text_of(self.earlier)]
        return text_of(self.statements) + "".join(f"% {x}\n" for x in "\n".join(comments).splitlines())


@dataclass
class Census:
    counts: Counter = field(default_factory=Counter)
    directives: Counter = field(
        default_factory=Counter
    )  # the sequences with a tested claim, by what they use

    def __str__(self):
        rows = [f"{count:>9,} {name}" for name, count in self.counts.items()]
        rows += [
            f"{count:>9,} tested sequences with {name}" for name, count in sorted(self.directives.items())
        ]
        return "\n".join(rows)


def directives_of(statements):
    found = {keyword_of(untrusted(each)) for each in statements} - {""}
    found |= {
        f"%trustme({keyword_of(untrusted(each)) or 'constant'})"
        for each in statements
        if untrusted(each) != each
    }
    return found | {word for each in statements for word in tokens_of(each) if word in ("forall*", "forallG")}


def findings(seed, command, census):
    """In each of the seed's sequences, and in what is left as its trust and its faults are taken out."""
    for statements in (each for draft in drafts(seed) for each in (draft.written, *draft.edits)):
        for _ in range(1 + PRUNINGS):
            try:
                report = command.check(statements, needs_unsafe(statements))
            except Crash as crash:
                yield crashed(crash, statements)
                break
            yield from _findings_in(report, statements, census)
            if report.code == 0 and not needs_unsafe(statements):
                break
            statements = _pruned(statements, report)


def judge(statements, command, census):
    try:
        report = command.check(statements, needs_unsafe(statements))
    except Crash as crash:
        return [crashed(crash, statements)]
    return _findings_in(report, statements, census)


def crashed(crash, statements, earlier=()):
    return Finding(Wrong.CRASH, str(crash), str(crash), statements, earlier)


def _findings_in(report, statements, census):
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
        if each.line == row["line"] and each.family.text.partition("^")[0] == row["name"]
    ]


def _pruned(statements, report):
    """A step towards a sequence that exits 0 without --unsafe, in which every claim counts."""
    blamed = {each["line"] - 1 for each in report.diagnostics}
    return without(statements, blamed | {at for at, each in enumerate(statements) if is_unsafe(each)})


def without(statements, positions):
    """Also without whatever mentions a name that is then undeclared."""
    kept, declared, lost = [], set(), set()
    for at, statement in enumerate(statements):
        name = declared_by(statement)
        if at in positions or not lost.isdisjoint(set(tokens_of(statement)) - {name}):
            lost |= {name} - declared - {None, "-", "_"}
        else:
            kept.append(statement)
            declared.add(name)
            lost.discard(name)
    return tuple(kept)


def shrunk(found, again):
    """`again(statements, earlier)` gives the findings in a smaller text."""
    while True:
        before = found
        for at in reversed(range(len(found.statements))):
            for smaller in _reductions(found, at):
                same = (x for x in again(*smaller) if (x.wrong, x.about) == (found.wrong, found.about))
                if reduced := next(same, None):
                    found = reduced
                    break
        if found is before:
            return found


def _reductions(found, at):
    """A statement goes from both texts, so that they stay edits of each other."""
    statements, earlier = found.statements, found.earlier
    if at < len(statements):
        statement = statements[at]
        yield (
            without(statements, {at}),
            without(earlier, {n for n, x in enumerate(earlier) if x == statement}),
        )
        if untrusted(statement) != statement:
            yield (*statements[:at], untrusted(statement), *statements[at + 1 :]), earlier

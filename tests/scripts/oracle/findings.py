"""What can be wrong with lfkit's verdicts on a sequence, and the smallest sequence that shows it."""

import enum
from collections import Counter
from dataclasses import dataclass, field

from oracle.effects import untrusted
from oracle.reading import keyword_of, text_of, tokens_of
from oracle.sequences import needs_unsafe, without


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


def crashed(crash, statements, earlier=()):
    return Finding(Wrong.CRASH, str(crash), str(crash), statements, earlier)


def shrunk(found, findings_in, command):
    """Without the statements and the trust that it does not need."""
    while True:
        before = found
        for at in reversed(range(len(found.statements))):
            for statements, earlier in _reductions(found, at):
                again = findings_in(statements, command, Census(), earlier)
                same = (x for x in again if (x.wrong, x.about) == (found.wrong, found.about))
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

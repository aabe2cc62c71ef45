"""From a seed to signatures, their claims, and the findings among them."""

from collections import Counter
from dataclasses import dataclass, field
from random import Random

import lf
from oracle.accepting import accepted_part, error_codes
from oracle.equations import false_theorem
from oracle.features import features_of
from oracle.growing import Grower
from oracle.meaning import Refutation
from oracle.mutation import mutant, parts_of
from oracle.reading import CLAIMS, Claim, Signature, Unsupported, keyword_of, text_of
from oracle.refuting import examine

MUTANTS_OF_A_CASE, EQUATIONS = 8, 4


@dataclass(frozen=True)
class FalseClaim:
    statements: tuple
    claim: Claim
    refutation: Refutation
    features: tuple

    @property
    def text(self):
        """The claim is on line `claim.line`."""
        return text_of(self.statements)

    @property
    def kind(self):
        """Findings of one kind probably have one cause."""
        return (
            self.refutation.fault,
            bool(self.refutation.context),
            self.features,
            error_codes(self.statements),
        )

    def __str__(self):
        about = f"`{self.claim.keyword}` of {self.claim.family.text}"
        return f"% False: the {about} on line {self.claim.line + 1}; {self.refutation}\n{self.text}"


@dataclass
class Tally:
    signatures: int = 0
    unsupported: int = 0
    claims: int = 0
    inputs: int = 0
    undecided: int = 0
    equations: int = 0
    tested: Counter = field(default_factory=Counter)  # claims, by feature
    with_inputs: Counter = field(default_factory=Counter)  # those for which an input was found

    def __str__(self):
        rows = [
            f"| {name} | {count:,} | {self.with_inputs[name]:,} |"
            for name, count in sorted(self.tested.items())
        ]
        return "\n".join(
            [
                f"{self.claims:,} claims in {self.signatures:,} signatures",
                f"{self.unsupported:,} signatures that the oracle does not read",
                f"{self.inputs:,} inputs, of which {self.undecided:,} reached a bound",
                f"{self.equations:,} claims that an equation has no solution, each made from one",
                "| Feature | Claims | With an input |",
                *rows,
            ]
        )


def findings(seed, tally, corpus=()):
    """The false claims that lfkit accepts in one signature and its mutants.

    The signature is generated, or for one seed in four is drawn from `corpus`.
    """
    random = Random(seed)
    borrowed = corpus and seed % 4 == 0
    start, statements = random.choice(corpus) if borrowed else (0, Grower(random).grow())
    seen = set()
    for round_ in range(MUTANTS_OF_A_CASE if borrowed else 2):
        accepted = tuple(
            accepted_part(mutant(statements, random, start)) if round_ or borrowed else statements
        )
        if accepted not in seen and any(keyword_of(each) in CLAIMS for each in accepted):
            seen.add(accepted)
            yield from false_claims(accepted, random, tally)


def accepted_equations(seed, tally):
    """The texts that lfkit accepts, among a few theorems that are false by construction."""
    random = Random(seed)
    texts = [text for _ in range(EQUATIONS) if (text := false_theorem(random))]
    tally.equations += len(texts)
    return [text for text in texts if lf.loads(text).ok]


def refuted_claims(seed):
    """False claims that lfkit refused while a signature was grown, one for each way in which it did.

    Each signature is well typed, and lfkit accepts it up to the families of the claim.
    """
    random, seen = Random(seed), set()
    grower = Grower(random)
    grower.grow()
    for statements, first_line in grower.refused:
        codes = error_codes(statements)
        if codes not in seen:
            for each in false_claims(statements, random, Tally(), first_line=first_line):
                seen.add(codes)
                yield each


def false_claims(statements, random, tally, effort=1, first_line=1):
    try:
        signature = Signature(statements)
    except Unsupported:
        tally.unsupported += 1
        return
    tally.signatures += 1
    for claim in _distinct(each for each in signature.claims if each.line >= first_line):
        trial = examine(signature, claim, random, effort)
        features = features_of(signature, claim, statements)
        tally.claims += 1
        tally.inputs += trial.inputs
        tally.undecided += trial.undecided
        tally.tested.update(features)
        tally.with_inputs.update(features if trial.inputs else ())
        if trial.refutation:
            yield FalseClaim(tuple(statements), claim, trial.refutation, features)


def _distinct(claims):
    """Without a repeated claim, or a %terminates that a %total includes."""
    meanings = {
        (each.keyword, each.family, each.modes, each.blocks, str(each.reduction)): each for each in claims
    }
    return [
        claim
        for (keyword, *rest), claim in meanings.items()
        if keyword != "%terminates" or ("%total", *rest) not in meanings
    ]


def shrunk(found):
    """Without the statements and premises that neither the refutation nor lfkit's verdict needs."""
    codes = error_codes(found.statements)
    while True:
        before = found
        for at in reversed(range(len(found.statements))):
            for smaller in _reductions(found.statements[at]):
                statements = (*found.statements[:at], *smaller, *found.statements[at + 1 :])
                again = _again(found, statements) if error_codes(statements) == codes else None
                if again:
                    found = again
                    break
        if found is before:
            return found


def _reductions(statement):
    yield ()
    parts = parts_of(statement)
    for at in range(1, len(parts)):
        yield (" <- ".join(parts[:at] + parts[at + 1 :]),)


def _again(found, statements):
    try:
        signature = Signature(statements)
    except Unsupported:
        return None
    for claim in signature.claims:
        if (claim.keyword, claim.family.text) == (found.claim.keyword, found.claim.family.text):
            refutation = examine(signature, claim, Random(0), 2).refutation
            if refutation and refutation.fault is found.refutation.fault:
                return FalseClaim(statements, claim, refutation, features_of(signature, claim, statements))
    return None

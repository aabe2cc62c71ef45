"""The library's results as a producer and a receiver see them, and mutants of packed proofs."""

import random
import re
from pathlib import Path

import lf
from lf.api.running import run
from lf.api.signature import loaded
from lf.elaborate.walks import target_of
from lf.kernel.signature import Signature
from lf.kernel.terms import App, LimitExceeded, Pi
from lf.receive.limits import Limits
from lf.receive.policy import Goal, Policy
from lf.receive.receiving import Proof, proof_in
from lf.syntax.printer import Detail, Printer, Reader, implicit_names
from lf.syntax.source import Source, SourceError
from translate.encode.definitions import Unfolded

SIGNATURES = Path(__file__).resolve().parents[3] / "signatures"
CORE = SIGNATURES / "hol" / "core.elf"
LIBRARY = SIGNATURES / "hol" / "sources.cfg"
MACHINE_POLICY = SIGNATURES / "machine" / "policy.cfg"
MACHINE = SIGNATURES / "machine" / "sources.cfg"
SAFE = "pf (safe (exit 5 ; add ; store ; advance ; jump 0 ; last halt))"
UNSAFE = "pf (safe (exit 5 ; advance ; add ; store ; jump 0 ; last halt))"


def load(*paths):
    return lf.load(*paths, only_types=True)


def policy_of(signature):
    return Policy(loaded(signature).pipeline)


def goals_of(library):
    """For each lemma, its statement and a false one, with every definition unfolded. No packer is asked."""
    scope = loaded(library).pipeline.scope

    def text(type_, implicit):
        printer = Printer(scope, reader=Reader.PARSER, length=1 << 24)
        printer.detail = Detail.VARIABLE_TYPES
        for name in implicit_names(scope, type_, implicit):
            printer.bind(name, type_.domain, True)
            type_ = type_.body
        return printer.show(type_)

    def both(entry):
        # From its premises, such a lemma as absurd_e does prove the negation too.
        proves_anything = not isinstance(target_of(entry.classifier).args[0], App)
        wrong = text(negated(entry.classifier, library), entry.symbol.implicit)
        return text(entry.classifier, entry.symbol.implicit), "pf false" if proves_anything else wrong

    return run(lambda: {each.symbol.name: both(each) for each in Unfolded(scope).entries if each.is_lemma})


def negated(type_, signature):
    """The same premises, and the conclusion's negation."""
    if isinstance(type_, Pi):
        return Pi(type_.name, type_.domain, negated(type_.body, signature), type_.binds)
    imp, false = map(signature.kernel_constant, ("imp", "false"))
    return App(type_.head, (App(imp, (type_.args[0], App(false, ()))),))


def received(policy, goal, text, limits=None):
    """The proof as the kernel has accepted it. Use it on a large stack."""
    receiver = policy_of(policy)
    return proof_in(Source("<proof>", text), receiver, receiver.goal(goal), limits or Limits())


def past_the_kernel(proof, policy):
    """The same term as a proof of the negated goal, to see what an engine says by itself."""
    return Proof(proof.development, Goal(negated(proof.goal.type, policy), ""), proof.term)


_TOKEN = re.compile(r"[A-Z]*[a-z0-9]|\{[^{}]*\}|.", re.DOTALL)
_TOKENS = [*"abcdefghijklmnop0123456789_?\\>*#()^ \n", "^0", "^1", "{X}", "Aa", "A0", "ZZZZZZ9", "é", "\0"]


def mutant(text, rng):
    """Most changes keep the brackets balanced, so that they get past the reader."""
    mark, names, *lines = text.splitlines()
    for _ in range(rng.choice([1, 1, 1, 2, 3])):
        choice, at = rng.random(), rng.randrange(len(lines))
        if choice < 0.08:
            words = names.split()
            words[rng.randrange(len(words))] = rng.choice([*words, "false", "tp", "pf", "beta", "5"])
            names = " ".join(words)
        elif choice < 0.14:
            lines.insert(rng.randrange(len(lines) + 1), lines[at] if choice < 0.11 else lines.pop(at))
        elif choice < 0.16 and len(lines) > 1:
            del lines[at]
        else:
            words = lines[at].split(" ")
            word = rng.choice([-1, -1, -1, -2, rng.randrange(len(words))]) % len(words)
            words[word] = "".join(_changed(_TOKEN.findall(words[word]) or ["_"], rng))
            lines[at] = " ".join(words)
    whole = "\n".join([mark, names, *lines]) + "\n"
    return whole[: rng.randrange(len(whole))] if rng.random() < 0.02 else whole


def _changed(tokens, rng):
    start, end = _some_term(tokens, rng)
    other = tokens[slice(*_some_term(tokens, rng))]
    changes = [
        other,
        other,
        [rng.choice("_?")],
        [rng.choice("abcdefghij0123")],
        [rng.choice("abcdefghij0123")],
        [],
        tokens[start:end] * 2,
        ["\\", *tokens[start:end]],
        ["(", rng.choice("abcdefg012"), *other, *tokens[start:end], ")"],
        [rng.choice(_TOKENS), *tokens[start + rng.randrange(2) : end]],
    ]
    return tokens[:start] + rng.choice(changes) + tokens[end:]


def _some_term(tokens, rng):
    start = end = rng.choice([at for at, token in enumerate(tokens) if token != ")"] or [0])
    depth = 0
    while end < len(tokens):
        token, end = tokens[end], end + 1
        depth += (token == "(") - (token == ")")
        if depth <= 0 and token not in "\\#^":
            break
    return start, end


def fates_of_mutants(policy, files, count, seed):
    """For each mutant, `accepted` or the code of its refusal. `files` has pairs of a goal and a text.

    A crash is raised, and so is an acceptance that a fresh kernel or the ordinary loader does not confirm.
    """
    rng, receiver, limits = random.Random(seed), policy_of(policy), Limits(steps=2_000_000)
    goals = {goal: receiver.goal(goal) for goal, _ in files}
    for _ in range(count):
        goal, original = rng.choice(files)
        text = mutant(original, rng)
        try:
            proof = proof_in(Source("<mutant>", text), receiver, goals[goal], limits)
        except SourceError as error:
            yield error.code
        except LimitExceeded:
            yield "limit"
        except Exception as crash:
            raise AssertionError(f"a crash on\n{text}") from crash
        else:
            _confirm(proof, policy, text)
            yield "accepted"


def _confirm(proof, policy, text):
    kernel = Signature()
    for constant in proof.development.policy.scope.by_constant:
        kernel.add(constant)
    for definition in proof.development.definitions:
        assert definition.constant.definition is not None, text
        kernel.add(definition.constant)
    kernel.check(proof.goal.type, proof.term)
    assert proof.development.proof_by(proof.theorem, policy_of(policy).goal("pf false").type) is None, text

"""Mutates the certificates of developments, and their files. No wrong one may be accepted.

    python tests/scripts/fuzz_certificates.py [--mutants N] [--files N] [--seed N] PATH...

Each PATH is a development of its own. Most kinds of mutant are wrong by construction, and must be refused.
One of the other kinds may be accepted only if it says what the original has proved, or what follows from it.
"""

import argparse
import json
import random
import sys
from collections import Counter
from contextlib import contextmanager
from dataclasses import dataclass

from lf.certify.writer import certificate_file
from lf.kernel.constants import Constant
from lf.kernel.terms import App
from lf.loading.options import Certify, Options
from lf.loading.pipeline import Pipeline
from lf.loading.stack import on_large_stack
from lf.syntax.config import read_sources
from lf.verify.families import Families
from lf.verify.listing import Listing
from lf.verify.logic import Binder, Block, Leaf, Refused, Relation, Return, Split
from lf.verify.reader import read, seal
from lf.verify.verifier import Verifier


@dataclass
class Mutant:
    kind: str
    changes: list  # of an object, an attribute and a new value
    stays_true: bool = False  # whether the statements are true even so
    without: object = None  # a lemma that is not proved
    twin_of: Constant | None = None  # a constructor that is declared once more


class Development:
    def __init__(self, path):
        pipeline = Pipeline(Options(certify=Certify.AND_KEEP))
        for source in read_sources([str(path)]):
            pipeline.load(source)
        pipeline.finish()
        kept = pipeline.loader.certifier.kept
        self.scope, self.signature = pipeline.scope, pipeline.signature
        self.proofs = [proof for entry in pipeline.theorems.certified() for proof in kept[entry.place].proofs]
        self.statements = {function.statement for proof in self.proofs for function in proof.functions}
        self._families = Families(self._constants)

    def file(self):
        return certificate_file([symbol.constant for symbol in self.scope.symbols], self.proofs)

    def accepts(self, proof, mutant):
        families = self._families
        if mutant.twin_of is not None:
            twin = Constant("twin", mutant.twin_of.classifier)
            family = self.scope.by_constant[mutant.twin_of].family.constant
            families = Families(lambda head: self._constants(head) + [twin] * (head is family))
        lemmas = self.statements - {mutant.without} - {function.statement for function in proof.functions}
        with _changed(mutant.changes):
            try:
                Verifier(self.signature, families).verify(proof, lemmas)
            except Refused:
                return False
        return True

    def _constants(self, family):
        return [symbol.constant for symbol in self.scope.by_constant[family].clauses]


@contextmanager
def _changed(changes):
    before = [(owner, name, getattr(owner, name)) for owner, name, _ in changes]
    for change in changes:
        setattr(*change)
    try:
        yield
    finally:
        for change in before:
            setattr(*change)


def _without(items, index):
    return items[:index] + items[index + 1 :]


def _with(items, index, item):
    return [*items[:index], item, *items[index + 1 :]]


def _nodes(tree):
    yield tree
    for case in tree.cases.values() if isinstance(tree, Split) else []:
        yield from _nodes(case)


def mutants_of(proof, rng):
    group = [function.statement for function in proof.functions]
    for function in proof.functions:
        yield from _of_statement(function, rng)
        yield from _of_tree(function, function.tree, rng)
        for clause in function.clauses:
            yield from _of_clause(function, clause, group, rng)


def _of_statement(function, rng):
    """With no clause, the proof shows that there are no inputs, so the rest of the statement is free."""
    statement, is_vacuous = function.statement, not function.clauses
    binders, judgement = statement.binders, statement.judgement
    if statement.inputs < len(binders):
        yield Mutant("an output made an input", [(statement, "inputs", statement.inputs + 1)], is_vacuous)
        at = rng.randrange(statement.inputs, len(binders))
        closed = [each.type for each in binders if isinstance(each.type, App) and not each.type.args]
        others = [each for each in closed if each.head is not getattr(binders[at].type, "head", None)]
        if others:
            changed = _with(binders, at, Binder("X", rng.choice(others)))
            yield Mutant("an output's type changed", [(statement, "binders", changed)], is_vacuous)
    if statement.inputs and function.clauses:
        yield Mutant("an input made an output", [(statement, "inputs", statement.inputs - 1)])
    if judgement is not None and len(judgement.args) > 1:
        one, other = rng.sample(range(len(judgement.args)), 2)
        swapped = _with(_with(judgement.args, one, judgement.args[other]), other, judgement.args[one])
        changes = [(statement, "judgement", App(judgement.head, tuple(swapped)))]
        yield Mutant(
            "a judgement's arguments swapped", changes, is_vacuous or _always_equal(function, one, other)
        )
    for each in statement.conclusions:
        if each.gap:
            yield Mutant(
                "a comparison reversed", [(each, "left", each.right), (each, "right", each.left)], is_vacuous
            )
        else:
            strict = Relation.PROPER_SUBTERM if each.relation is Relation.SUBTERM else Relation.LESS
            changes = [(each, "relation", strict), (each, "right", each.left)]
            yield Mutant("a comparison made strict", changes, is_vacuous)


def _always_equal(function, one, other):
    """Whether each clause has the same variable or constant for two arguments of the judgement."""
    statement = function.statement
    places = [len(statement.binders) - 1 - _head_index(statement.judgement.args[at]) for at in (one, other)]
    values = [
        each.inputs.terms + each.end.outputs for each in function.clauses if isinstance(each.end, Return)
    ]
    return all(_same(each[places[0]], each[places[1]]) for each in values)


def _head_index(term):
    return _head_index(term.body) - 1 if hasattr(term, "body") else term.index


def _same(one, other):
    if type(one) is not type(other) or hasattr(one, "body"):
        return type(one) is type(other) and _same(one.body, other.body)
    heads = [each.head if isinstance(each, App) else each.index for each in (one, other)]
    return heads[0] == heads[1] and all(map(_same, one.args, other.args))


def _of_tree(function, tree, rng):
    statement = function.statement
    for node in _nodes(tree):
        if isinstance(node, Leaf):
            if len(function.clauses) > 1:
                other = rng.choice([each for each in range(len(function.clauses)) if each != node.pattern])
                yield Mutant("a case sent to another clause", [(node, "pattern", other)], True)
            continue
        for label in node.cases:
            rest = {each: case for each, case in node.cases.items() if each != label}
            yield Mutant("a case dropped", [(node, "cases", rest)])
            if isinstance(label, Constant):
                yield Mutant("a constructor added", [], twin_of=label)
            elif isinstance(label, tuple):
                worlds = [*statement.worlds, Block("twin", label[0].binders, label[0].some)]
                yield Mutant("a block added", [(statement, "worlds", worlds)])


def _of_clause(function, clause, group, rng):
    for at, call in enumerate(clause.calls):
        if call.derivation is not None:
            yield Mutant("a call dropped", [(clause, "calls", _without(clause.calls, at))])
        if call.lemma not in group:
            yield Mutant("a lemma used before it is proved", [], without=call.lemma)
        if call.lemma is function.statement:
            yield Mutant("the measure dropped", [(function, "measure", [])])
            for position in function.measure[:1] if not call.context else []:
                larger = _with(call.inputs, position, clause.inputs.terms[position])
                if len(function.measure) == 1:
                    yield Mutant("a call on a larger argument", [(call, "inputs", larger)])
                yield Mutant("a call on the same arguments", [(call, "inputs", clause.inputs.terms)])
        if call.placements:
            yield Mutant("a placement dropped", [(call, "placements", call.placements[1:])])
        if any(call.descent):
            yield Mutant("a reason dropped", [(call, "descent", [])], True)
        if len(call.inputs) > 1:
            one, other = rng.sample(range(len(call.inputs)), 2)
            yield Mutant(
                "an input replaced", [(call, "inputs", _with(call.inputs, one, call.inputs[other]))], True
            )
        for node in _nodes(call.tree):
            if isinstance(node, Split) and node.cases:
                yield Mutant("a case of an output dropped", [(node, "cases", {})])
    if isinstance(clause.end, Return) and clause.end.outputs and clause.inputs.terms:
        outputs = _with(clause.end.outputs, 0, rng.choice(clause.inputs.terms))
        yield Mutant("an output replaced", [(clause.end, "outputs", outputs)], True)


def try_mutants(developments, count, seed):
    """By kind and outcome. The kinds are drawn in turn, so that the rare ones are all tried."""
    rng = random.Random(seed)
    by_kind = {}
    for development in developments:
        for proof in development.proofs:
            for mutant in mutants_of(proof, rng):
                by_kind.setdefault(mutant.kind, []).append((development, proof, mutant))
    for each in by_kind.values():
        rng.shuffle(each)
    outcomes = Counter()
    while outcomes.total() < count and any(by_kind.values()):
        for development, proof, mutant in [each.pop() for each in by_kind.values() if each]:
            accepted = development.accepts(proof, mutant)
            outcome = "refused" if not accepted else "still valid" if mutant.stays_true else "WRONG"
            if outcome == "WRONG":
                print(f"accepted: {mutant.kind}, in {proof.functions[0].statement.name}", file=sys.stderr)
            outcomes[mutant.kind, outcome] += 1
    return outcomes


_JUNK = [None, True, -1, 0, 2, 1 << 70, 0.5, "", "type", "app", "<", [], {}, [[]], [None], [2, 2], "\ud800"]


def _damaged(value, lines, rng):
    """The JSON value with one part changed."""
    if isinstance(value, list) and value and rng.random() < 0.9:
        at = rng.randrange(len(value))
        choice = rng.random()
        if choice < 0.2:
            return _without(value, at) if choice < 0.1 else [*value[:at], *value[at : at + 1], *value[at:]]
        return _with(value, at, _damaged(value[at], lines, rng))
    if isinstance(value, int) and rng.random() < 0.8:
        return rng.choice([value - 1, value + 1, rng.randrange(lines), max(value - rng.randrange(30), 0)])
    return rng.choice(_JUNK)


def try_files(data, count, seed):
    """Damage a file and mend its checksum. Anything but Refused is raised, and what is accepted is listed."""
    rng = random.Random(seed)
    original = data.splitlines()[:-1]
    programs = [
        at for at, line in enumerate(original) if not line.startswith((b'["app', b'["var"', b'["lam'))
    ]
    outcomes = Counter()
    for _ in range(count):
        at = rng.choice(programs[1:]) if rng.random() < 0.7 else rng.randrange(1, len(original))
        end = next((each for each in range(at, len(original)) if original[each].startswith(b'["proof')), at)
        lines = original[: end + 1]
        if rng.random() < 0.9:
            lines[at] = json.dumps(_damaged(json.loads(lines[at]), at + 1, rng)).encode()
        else:
            cut = rng.randrange(len(lines[at]))
            lines[at] = (
                lines[at][:cut] + rng.randbytes(rng.randrange(3)) + lines[at][cut + rng.randrange(3) :]
            )
        body = b"".join(line + b"\n" for line in lines)
        try:
            listing = Listing(read(body + seal(body) + b"\n"))
        except Refused:
            outcomes["refused"] += 1
        else:
            outcomes["accepted"] += bool([*listing.signature(), *listing.statements()])
    return outcomes


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+")
    parser.add_argument("--mutants", type=int, default=10_000)
    parser.add_argument("--files", type=int, default=10_000, help="made from the first development's")
    parser.add_argument("--seed", type=int, default=1)
    flags = parser.parse_args()
    developments = [Development(path) for path in flags.paths]
    outcomes = try_mutants(developments, flags.mutants, flags.seed)
    for (kind, outcome), count in sorted(outcomes.items()):
        print(f"{count:6} {kind}: {outcome}")
    print(
        f"{outcomes.total():6} mutants; damaged files:",
        dict(try_files(developments[0].file(), flags.files, flags.seed)),
    )
    return int(any(outcome == "WRONG" for _, outcome in outcomes))


if __name__ == "__main__":
    sys.exit(on_large_stack(main))

"""The typing rules of certificates. A proof that passes them shows the statements of its functions."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Final, final

from lf.kernel.checker import IllTyped
from lf.kernel.signature import Signature
from lf.kernel.terms import TYPE, LimitExceeded, Term
from lf.verify import logic
from lf.verify.families import Families
from lf.verify.logic import Call, Pattern, Proof, Refused, Relation, Return, Statement, Variable, require
from lf.verify.matching import matches
from lf.verify.shapes import quantified
from lf.verify.sizes import Sizes
from lf.verify.splitting import Splitter, settle
from lf.verify.store import Store
from lf.verify.subterms import Containment, Subterms
from lf.verify.telescopes import Typing, is_same
from lf.verify.unifier import Equation
from lf.verify.worlds import Worlds

MAX_SPLIT_DEPTH: Final = 10_000


@final
class Verifier:
    """What it keeps between proofs rests on `families`, so the two are replaced together."""

    def __init__(self, signature: Signature, families: Families) -> None:
        self.signature = signature
        self.families = families
        self.worlds = Worlds(signature, families)

    def verify(self, proof: Proof, lemmas: set[Statement]) -> None:
        """Raise Refused unless the proof's statements follow from the `lemmas`, which are well formed."""
        name = ""
        try:
            for function in proof.functions:
                name = function.statement.name
                self._check_statement(function.statement, proof)
                measure, inputs = function.measure, function.statement.inputs
                require(len(measure) == len(proof.functions[0].measure), "the measures differ in length")
                require(all(0 <= at < inputs for at in measure), "a measure is not of inputs")
            ranks = {function.statement: rank for rank, function in enumerate(proof.functions)}
            for rank, function in enumerate(proof.functions):
                name = function.statement.name
                _FunctionCheck(self, proof, lemmas, ranks, rank).run()
        except (Refused, IllTyped) as fault:
            raise Refused(f"in the proof of `{name}`: {fault}") from None

    def _check_statement(self, statement: Statement, proof: Proof) -> None:
        typing = Typing(self.signature)
        for block in statement.worlds + statement.declared:
            self.worlds.check_block(block)
        count = len(statement.binders)
        require(0 <= statement.inputs <= count, "a statement has fewer binders than inputs")
        typing.enter(statement.binders)
        if statement.judgement is not None:
            typing.checker.check(statement.judgement, TYPE)
        for each in statement.conclusions:
            require(0 <= each.left < count and 0 <= each.right < count, "a conclusion is not of binders")
            if each.relation is Relation.EQUAL:
                # Substitution ends only on simply typed terms, so not even a false equation may mix them.
                one, other = statement.binders[each.left].type, statement.binders[each.right].type
                require(Store().same_shape(one, other), "an equation is between terms of different shapes")
        self.worlds.check_views(statement.declared, statement, proof)


@final
class _FunctionCheck:
    """Shows one function's statement, given those of the whole proof for inputs of a smaller measure."""

    def __init__(
        self, verifier: Verifier, proof: Proof, lemmas: set[Statement], ranks: dict[Statement, int], rank: int
    ) -> None:
        self._verifier = verifier
        self._proof = proof
        self._lemmas = lemmas
        self._rank = rank
        self._ranks = ranks  # the place in the proof of a function for each of its statements
        self._bound: set[Variable] = set()  # by any of the clauses
        self._function = proof.functions[rank]
        self._statement = self._function.statement
        self._store = Store()
        self._splitter = Splitter(self._store, verifier.families, self._statement.worlds)
        self._patterns: list[Pattern] = []  # the inputs of the clauses that have been checked
        # Of the current clause:
        self._typing = Typing(verifier.signature)
        self._sizes = Sizes(self._store, verifier.families)
        self._subterms = Subterms(self._store, verifier.families)
        self._equations: list[Equation] = []

    def run(self) -> None:
        statement = self._statement
        for clause in self._function.clauses:
            self._clause(clause)
            self._patterns.append(clause.inputs)
        inputs = self._splitter.extend([], [], statement.binders[: statement.inputs])
        self._cover(self._function.tree, inputs, self._patterns, 0)
        self._store.release()

    def _clause(self, clause: logic.Clause) -> None:
        """The statement holds for every instance of the clause's inputs."""
        self._typing = Typing(self._verifier.signature)
        self._sizes = Sizes(self._store, self._verifier.families)
        self._subterms.facts = []
        self._equations = []
        statement, inputs = self._statement, clause.inputs.terms
        self._declare(clause.inputs)
        self._typing.check_terms([], inputs, statement.binders, statement.inputs)
        for call in clause.calls:
            self._call(call, inputs)
        if isinstance(clause.end, Return):
            self._return(clause.end, inputs)
            return
        self._store.begin()
        if self._splitter.unifier.assume(self._equations):
            self._cover(clause.end, inputs, self._patterns, 0)
        self._store.undo(0)

    def _cover(self, tree: logic.Tree, terms: list[Term], patterns: list[Pattern], depth: int) -> None:
        """Every instance of the terms matches one of the patterns."""
        if isinstance(tree, logic.Leaf):
            require(0 <= tree.pattern < len(patterns), "a case goes to a clause that is not there")
            require(matches(self._store, patterns[tree.pattern], terms), "a case does not match its pattern")
            return
        if depth > MAX_SPLIT_DEPTH:
            raise LimitExceeded(f"a certificate nests more than {MAX_SPLIT_DEPTH:,} splits")
        variable = self._splitter.variable_at(terms, tree.path)
        mark = len(self._store.trail)
        for label in self._splitter.labels(variable):
            if self._splitter.choose(variable, label):
                case = tree.cases.get(label)
                if case is None:
                    raise Refused("a split lacks a case")
                self._cover(case, terms, patterns, depth + 1)
            self._store.undo(mark)

    def _call(self, call: Call, inputs: list[Term]) -> None:
        """The lemma applies in Φ and the call's context, and what it returns matches the outputs."""
        lemma, context, typing = call.lemma, call.context, self._typing
        recursive = lemma in self._ranks
        require(recursive or lemma in self._lemmas, "a lemma is used before it is proved")
        self._verifier.worlds.check_views(self._statement.worlds, lemma, self._proof)
        typing.enter(context)
        self._verifier.worlds.check_entries(typing, context, 0, call.placements, lemma)
        typing.check_terms([], call.inputs, lemma.binders, lemma.inputs)
        typing.checker.leave(len(context))
        require(not recursive or self._descends(call, inputs), "a recursive call is not smaller")
        self._declare(call.outputs)
        typing.assume(context)
        values = typing.check_terms(call.inputs, call.outputs.terms, lemma.binders, len(lemma.binders))
        typing.checker.leave(len(context))
        returned = self._splitter.extend(call.inputs.copy(), context, lemma.binders)[lemma.inputs :]
        self._cover(call.tree, returned + call.inputs, [call.outputs], 0)
        self._store.undo(0)
        if call.derivation is not None and lemma.judgement is not None:
            judgement = self._store.rewriter.substitute(lemma.judgement, values)
            call.derivation.type = quantified(context, judgement)
            call.derivation.instance = None
            self._bind(call.derivation)
        for each in lemma.conclusions:
            if each.relation is Relation.EQUAL:
                self._equations.append(Equation(values[each.left], values[each.right]))
            elif each.relation in logic.OF_SIZES:
                self._sizes.facts.append(self._sizes.compared(lemma, values, each, context))
            else:
                self._subterms.facts.append(Containment(lemma, values, each, context))

    def _descends(self, call: Call, inputs: list[Term]) -> bool:
        """The measures, followed by the functions' places in the proof, decrease lexicographically."""
        rank = self._ranks[call.lemma]
        callee, caller = self._proof.functions[rank].measure, self._function.measure
        for at in range(len(caller)):
            smaller = self._sizes.of(call.lemma, call.inputs, callee[at], call.context)
            larger = self._sizes.of(self._statement, inputs, caller[at], [])
            gap = self._sizes.gap(smaller, larger, call.descent[at] if at < len(call.descent) else [])
            if gap != 0:
                return gap > 0
        return rank < self._rank

    def _return(self, result: Return, inputs: list[Term]) -> None:
        statement = self._statement
        values = self._typing.check_terms(inputs, result.outputs, statement.binders, len(statement.binders))
        if statement.judgement is not None:
            if result.derivation is None:
                raise Refused("a clause returns no derivation")
            judgement = self._store.rewriter.substitute(statement.judgement, values)
            self._typing.checker.check(result.derivation, judgement)
        for at, each in enumerate(statement.conclusions):
            reason = result.reasons[at] if at < len(result.reasons) else []
            if each.relation in logic.OF_SIZES:
                claim = self._sizes.compared(statement, values, each, [])
                require(self._sizes.gap(claim.left, claim.right, reason) >= each.gap, "a size is too large")
                continue
            self._store.begin()
            if self._splitter.unifier.assume(self._equations):
                self._check_terms(values, each, iter(reason))
            self._store.undo(0)

    def _check_terms(self, values: list[Term], each: logic.Conclusion, steps: Iterator[int]) -> None:
        step = next(steps, 0)
        if step and step % 2 == 0:
            for _ in self._subterms.cases(self._subterms.fact(step)):
                self._check_terms(values, each, steps)
        elif each.relation is Relation.EQUAL:
            require(is_same(self._store, self._statement, values, each), "an equation does not hold")
        else:
            claim = Containment(self._statement, values, each, [])
            depth = self._subterms.follow(claim.lower, claim.upper, step, steps)
            require(depth >= each.gap, "a subterm is not proper")

    def _declare(self, pattern: Pattern) -> None:
        for binder in pattern.binders:
            if isinstance(binder, logic.Instance):
                block = binder.block
                require(block in self._statement.worlds, "a pattern has a block that the worlds lack")
                require(len(binder.parameters) == len(block.binders) - block.some, "an instance is not whole")
                self._typing.check_terms([], binder.some, block.binders, block.some)
                settle(self._store, binder)
                for parameter in binder.parameters:
                    self._bind(parameter)
            else:
                self._typing.checker.check(binder.type, TYPE)
                binder.instance = None
                self._bind(binder)

    def _bind(self, variable: Variable) -> None:
        require(variable not in self._bound, "a variable is bound twice")
        self._bound.add(variable)
        variable.value = None
        self._typing.checker.variables[variable] = variable.type

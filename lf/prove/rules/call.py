"""Forward reasoning in one case: calls of the induction hypothesis and of lemmas, the likeliest first.

Backward search cannot analyse what a call returns, nor see that it is contradictory. So calls are also
made on what is given, and their outputs become facts. One queue holds both the searches for calls and the
calls that they have found.
"""

from __future__ import annotations

from heapq import heappop, heappush
from typing import Final, final

from lf.elaborate.metas import Meta
from lf.elaborate.walks import target_of
from lf.kernel.terms import App, Lam, Pi, Term
from lf.meta.clauses import same_shape
from lf.meta.families import Family
from lf.prove.goal import Case
from lf.prove.prover import Prover
from lf.prove.rules.arguments import Caller, Found, Sought
from lf.prove.rules.induct import Arguments, Descent, Induction, subterms
from lf.prove.rules.outputs import with_inverted_output
from lf.prove.rules.rewrite import is_equation, parts_of, rewritings
from lf.prove.terms.library import Lemma, uses_of
from lf.prove.terms.rules import Rule, RuleIndex, add_rule, rule_of_body, rule_of_variable
from lf.prove.terms.walks import Key, Typed, argument_types, key_of, under_binders
from lf.prove.tree import Call
from lf.syntax.scope import Block

_INVERSIONS_PER_CALL: Final = 6
_HIGHEST_BOUND: Final = 12
_USES_PER_STEP: Final = 32
# What puts an item later in the queue, besides half the size of its outputs' types.
_LEMMA: Final = 10
_GENERATION: Final = 6  # each call that its inputs rest on, one after another
_RANK: Final = 3  # each doubling of the number of likelier lemmas
_UNCONDITIONAL: Final = 25
_HIGHER_BOUND: Final = 12
_REPETITION: Final = 15  # of one fact among its inputs
_NOVELTY: Final = 10  # each term in its outputs' types that the case does not have
_CONVERSION: Final = 8
_WANTED: Final = 18  # earlier


@final
class _Item:
    def __init__(self, work: Sought | Found, generation: int) -> None:
        self.work = work
        self.generation = generation


@final
class Facts:
    """`rules` holds the case's own variables and the outputs of `calls`, which are the `variables`.

    The `remoteness` of an output is 0 if it is as likely to matter as any.
    """

    def __init__(self, prover: Prover, case: Case, induction: Induction | None) -> None:
        self.rules: RuleIndex = {}
        self.calls: list[Call] = []
        self.variables: list[Meta] = []
        self.remoteness: dict[Meta, int] = {}
        self.takes_inputs_apart = False
        self._prover = prover
        self._env = prover.env
        self._case = case
        self._induction = induction
        self._caller = Caller(prover, self.rules)
        self._queue: list[tuple[int, int, _Item]] = []
        self._queued = 0
        self._seen: set[Key] = set()
        self._terms: set[Key] = set()
        self._equations: list[Meta] = []
        self._is_started = False
        outputs = [each.closed_type() for each in case.wanted if target_of(each.type).args]
        self._outputs: list[Term] = outputs if len(outputs) > 1 else []
        rewriter = prover.unifier.rewriter
        self._own = [rule_of_variable(rewriter, each) for each in reversed(case.given)]
        for term, type_ in zip(case.inputs, case.types, strict=True):
            self._own += self._compound_parts(under_binders(rewriter, None, term, type_))
        for rule in self._own:
            add_rule(self.rules, rule)

    def is_exhausted(self) -> bool:
        return self._is_started and not self._queue

    def advance(self, steps: int, most: int) -> None:
        """Work for about so many steps, or until there are `most` calls."""
        budget = self._prover.budget
        end = budget.spent + steps
        if not self._is_started:
            self._start()
        while self._queue and budget.spent < end and len(self.calls) < most:
            priority, _, item = heappop(self._queue)
            work = item.work
            if isinstance(work, Sought):
                self._seek(work, priority, item.generation)
            elif self._is_measured(work.call) or not self._caller.is_known(work, self._known()):
                for call in [*work.before, work.call]:
                    self._adopt(call, priority, item.generation + 1)

    def _known(self) -> list[Meta]:
        return [*self._case.given, *self.variables]

    def _compound_parts(self, whole: Typed) -> list[Rule]:
        return [
            rule_of_body(each)
            for each in [whole, *subterms(self._env, whole, Arguments.WRITTEN)]
            if isinstance(each.term, App) and each.term.head.fixed and each.type.args
        ]

    def _push(self, priority: int, work: Sought | Found, generation: int) -> None:
        self._queued += 1
        heappush(self._queue, (priority, self._queued, _Item(work, generation)))

    def _start(self) -> None:
        self._is_started = True
        case, library = self._case, self._prover.library
        for variable in [*case.given, *case.wanted]:
            self._terms.update(self._compounds(variable.closed_type(), []))
        for descent in [] if self._induction is None else self._induction.descents:
            self._plan_descent(descent, descent.choices, 0)
        for rule in self._own:
            self._plan_lemmas(rule, 0)
        for family in library.unconditional:
            if self._has_first_input(family) and library.is_usable(family):
                self._push(_UNCONDITIONAL, Sought(library.lemma(family), [], {}), 0)
        self._plan_parts(case.given, 0)

    def _has_first_input(self, family: Family) -> bool:
        products = self._env.telescope(family.symbol).products
        return bool(products) and target_of(products[0].domain).head in self.rules

    def _plan_descent(self, descent: Descent, choices: dict[int, list[Rule]], generation: int) -> None:
        sequences: list[list[Block]] = [[]]
        for position, rules in choices.items():
            for rule in rules:
                suitable = self._caller.blocks_for(descent.lemma, position, rule)
                sequences += [each for each in suitable if each not in sequences]
        for blocks in reversed(sequences):
            self._push(_GENERATION * generation // 2, Sought(descent.lemma, blocks, choices), generation)

    def _plan_lemmas(self, fact: Rule, generation: int) -> None:
        uses = self._prover.library.uses(fact.target.head)
        self._prover.budget.spend(len(uses) // _USES_PER_STEP)
        rank = 0
        for use in uses:
            if self._caller.may_take(use.lemma, use.position, fact):
                rank += 1
                for blocks in [*self._caller.blocks_for(use.lemma, use.position, fact), []]:
                    sought = Sought(use.lemma, blocks, {use.position: [fact]})
                    self._push(
                        _LEMMA + _RANK * (rank // 8).bit_length() + _GENERATION * generation,
                        sought,
                        generation,
                    )

    def _plan_parts(self, variables: list[Meta], generation: int) -> None:
        for variable in variables if self.takes_inputs_apart else []:
            call = (
                parts_of(self._prover.cases, self._known(), variable)
                if target_of(variable.type).args
                else None
            )
            if call is not None:
                self._push(_GENERATION * generation, Found([], call), generation)

    def _seek(self, sought: Sought, priority: int, generation: int) -> None:
        def is_new(found: Found) -> bool:
            return self._propose(found, priority + self._repetition(sought.lemma, found.call), generation)

        if self._caller.seek(sought, is_new) and sought.bound < _HIGHEST_BOUND:
            sought.bound += 2
            self._push(priority + _HIGHER_BOUND, sought, generation)

    def _repetition(self, lemma: Lemma, call: Call) -> int:
        premises = [key_of(self._prover.unifier, [call.args[lemma.inputs[each]]]) for each in lemma.premises]
        return _REPETITION * (len(premises) - len(set(premises)))

    def _propose(self, found: Found, priority: int, generation: int) -> bool:
        """Queue the call, unless one with the same outputs was."""
        made = [each for call in [*found.before, found.call] for each in call.made]
        types = [each.closed_type() for each in found.call.made]
        stated = key_of(self._prover.unifier, types)
        key = (self._is_measured(found.call), *[-3 - made.index(e) if e in made else e for e in stated])
        if key in self._seen:
            return False
        self._seen.add(key)
        self._prover.budget.spend(2)
        novel = {each for type_ in types for each in self._compounds(type_, [])} - self._terms
        weight = _NOVELTY * len([each for each in novel if not any(one in each for one in made)])
        weight -= _WANTED * any(self._is_wanted(each) for each in types)
        size = 1 + len(key_of(self._prover.unifier, [target_of(each) for each in types]))
        self._push(priority + size // 2 + weight, found, generation)
        return True

    def _is_wanted(self, type_: Term) -> bool:
        """Whether it could be an output, where there are several and so none is easy to search for alone."""
        unifier, mark = self._prover.unifier, self._prover.unifier.mark()
        for wanted in self._outputs:
            is_match = same_shape(wanted, type_) and unifier.unify(wanted, type_) and not unifier.constraints
            unifier.undo(mark)
            if is_match:
                return True
        return False

    def _compounds(self, term: Term, found: list[Key]) -> list[Key]:
        """The keys of the terms with arguments that occur in a type."""
        if isinstance(term, Pi):
            return self._compounds(term.body, self._compounds(term.domain, found))
        if isinstance(term, Lam):
            return self._compounds(term.body, found)
        for arg in term.args:
            if isinstance(arg, App) and arg.args and not arg.loose:
                found.append(key_of(self._prover.unifier, [arg]))
            self._compounds(arg, found)
        return found

    def _is_measured(self, call: Call) -> bool:
        """Whether a %reduces makes an output of the call fit for the induction hypothesis."""
        lemma, induction = call.callee, self._induction
        if induction is None or not isinstance(lemma, Lemma) or call.context is not None:
            return False
        return any(induction.measures(call.args[each.larger.position]) for each in lemma.family.reductions)

    def _adopt(self, call: Call, priority: int, generation: int) -> None:
        prover, lemma = self._prover, call.callee
        compounds: list[Rule] = []
        if isinstance(lemma, Lemma):
            if call.may_be_inverted:
                call = self._inverted(call)
            compounds = self._read_outputs(lemma, call)
        self.calls.append(call)
        self.variables += call.made
        self.remoteness.update(dict.fromkeys(call.made, min(priority // 24, 3)))
        self._caller.forget_failures()
        rules = [rule_of_variable(prover.unifier.rewriter, each) for each in call.made] + compounds
        for rule in rules:
            add_rule(self.rules, rule)
        for descent in [] if self._induction is None else self._induction.descents:
            for rule in rules:
                for use in uses_of(descent.lemma, rule.target.head):
                    if rule.target.args or use.position in descent.choices:
                        self._plan_descent(descent, {use.position: [rule]} | descent.choices, generation)
        for rule in rules:
            self._plan_lemmas(rule, generation)
        self._plan_rewritings(call.made, priority, generation)
        if not isinstance(lemma, Lemma):
            self._plan_parts(call.made, generation)

    def _inverted(self, call: Call) -> Call:
        for _ in range(_INVERSIONS_PER_CALL):
            inverted = with_inverted_output(self._env, self._prover.cases, self._case, self.variables, call)
            if inverted is None:
                break
            call = inverted
        return call

    def _read_outputs(self, lemma: Lemma, call: Call) -> list[Rule]:
        """Tell the induction what is smaller, and return the patterns among the outputs."""
        env = self._env
        types = argument_types(env, call.context, App(lemma.family.symbol.constant, tuple(call.args)))
        outputs = {
            each: under_binders(env.rewriter, call.context, call.args[each], types[each])
            for each in lemma.outputs
        }
        if self._induction is not None and call.context is None:
            for reduction in lemma.family.reductions:
                self._induction.learn(reduction, call.args, outputs)
        return [rule for output in outputs.values() for rule in self._compound_parts(output)]

    def _plan_rewritings(self, new: list[Meta], priority: int, generation: int) -> None:
        """Only the induction hypothesis needs them: for anything else, a helper can invert the equation."""
        descents = [] if self._induction is None else self._induction.descents
        cases, known = self._prover.cases, self._known()
        judgements = [each for each in known if target_of(each.type).args]
        facts = [e for e in judgements if any(uses_of(one.lemma, target_of(e.type).head) for one in descents)]
        self._equations += [
            each for each in new if facts and each in judgements and is_equation(cases, known, each)
        ]
        for equation in self._equations:
            rewritten = facts if equation in new else [each for each in facts if each in new]
            for call in rewritings(cases, known, equation, rewritten) if rewritten else []:
                self._propose(Found([], call), priority + _CONVERSION, generation)

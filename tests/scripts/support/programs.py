"""Certificates written by hand, with their terms as explicit Twelf text."""

import re

from lf.certify.writer import certificate_file
from lf.kernel.constants import Constant
from lf.kernel.terms import TYPE, App, Lam, Pi, Var
from lf.verify import logic


class Scene:
    """A signature. A name means the last thing that was given it, whether or not that is in scope."""

    def __init__(self, signature):
        self.names = {}
        self.constants = []
        self.proofs = []
        for declaration in signature.split(".")[:-1]:
            name, _, rest = declaration.partition(":")
            classifier, _, definition = rest.partition(" = ")
            constant = Constant(
                name.strip(), self.term(classifier), self.term(definition) if definition else None
            )
            self.names[constant.name] = constant
            self.constants.append(constant)

    def file(self):
        return certificate_file(self.constants, self.proofs)

    def term(self, text, scope=()):
        return self._term(_tokens(text), list(scope))

    def terms(self, text, scope=()):
        return [self.term(each, scope) for each in text.split(",") if each.strip()]

    def binders(self, text, scope):
        """Their names are appended to the scope."""
        tokens, binders = _tokens(text), []
        while tokens:
            binders.append(logic.Binder(*self._binder(tokens, scope)))
            scope.append(binders[-1].name)
        return binders

    def block(self, some, entries):
        scope = []
        some = self.binders(some, scope)
        return logic.Block("b", some + self.binders(entries, scope), len(some))

    def statement(self, inputs="", outputs="", judgement="", conclusions="", worlds=()):
        scope = []
        inputs = self.binders(inputs, scope)
        binders = inputs + self.binders(outputs, scope)
        conclusions = [
            logic.Conclusion(scope.index(left), logic.Relation(relation), scope.index(right))
            for left, relation, right in map(str.split, filter(None, conclusions.split(",")))
        ]
        judgement = self.term(judgement, scope) if judgement else None
        return logic.Statement("f", list(worlds), list(worlds), binders, len(inputs), judgement, conclusions)

    def variable(self, name, type_="type"):
        self.names[name] = logic.Variable(name, self.term(type_))
        return self.names[name]

    def variables(self, text):
        return [self.variable(*each.strip().split(":", 1)) for each in text.split(",") if each]

    def instance(self, block, some, parameters):
        return logic.Instance(block, self.terms(some), [self.variable(each) for each in parameters.split()])

    def pattern(self, binders, terms, scope=()):
        binders = self.variables(binders) if isinstance(binders, str) else binders
        return logic.Pattern(binders, self.terms(terms, scope))

    def call(self, lemma, inputs="", new="", outputs="", *, under="", placed=(), tree=0, giving="", by=()):
        """`placed` has a block, its `some` terms and its positions for each placement."""
        scope = []
        context = self.binders(under, scope)
        placements = [logic.Placement(block, self.terms(some, scope), at) for block, some, at in placed]
        pattern = self.pattern(new, outputs, scope)
        derivation = self.variable(giving) if giving else None
        inputs = self.terms(inputs, scope)
        return logic.Call(lemma, context, placements, inputs, pattern, _tree(tree), derivation, list(by))

    def returns(self, outputs="", derivation="", by=()):
        return logic.Return(self.terms(outputs), self.term(derivation) if derivation else None, list(by))

    def clause(self, inputs, *calls_and_end):
        *calls, end = calls_and_end
        return logic.Clause(inputs, calls, _tree(end))

    def split(self, path, cases=None):
        """A label is a constant's name, a binder's position, or a block and a position."""
        cases = {self.names.get(label, label): _tree(case) for label, case in (cases or {}).items()}
        return logic.Split(path, cases)

    def function(self, statement, *clauses, tree=0, measure=()):
        return logic.Function(statement, list(measure), list(clauses), _tree(tree))

    def prove(self, statement, *clauses, tree=0, measure=()):
        self.prove_together(self.function(statement, *clauses, tree=tree, measure=measure))
        return statement

    def prove_together(self, *functions):
        self.proofs.append(logic.Proof(list(functions)))

    def _term(self, tokens, scope):
        if tokens[0] == "{":
            name, domain = self._binder(tokens, scope)
            return Pi(name, domain, self._term(tokens, [*scope, name]), 1)
        if tokens[0] == "[":
            name = tokens[1]
            del tokens[:3]
            return Lam(name, self._term(tokens, [*scope, name]))
        term = self._operand(tokens, scope, True)
        if tokens[:1] == ["->"]:
            del tokens[0]
            return Pi("", term, self._term(tokens, scope), 0)
        return term

    def _operand(self, tokens, scope, with_arguments):
        name = tokens.pop(0)
        if name == "(":
            term = self._term(tokens, scope)
            del tokens[0]
            return term
        args = []
        while with_arguments and tokens and tokens[0] not in (")", "}", "->"):
            args.append(self._operand(tokens, scope, False))
        if name in scope:
            return Var(scope[::-1].index(name), tuple(args))
        return TYPE if name == "type" else App(self.names[name], tuple(args))

    def _binder(self, tokens, scope):
        name = tokens[1]
        del tokens[:3]
        type_ = self._term(tokens, scope)
        del tokens[0]
        return name, type_


def _tokens(text):
    return re.findall(r"[(){}\[\]:]|[^\s(){}\[\]:]+", text)


def _tree(tree):
    return logic.Leaf(tree) if isinstance(tree, int) else tree

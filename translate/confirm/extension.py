"""Erases terms and proofs over a policy that extends the core logic with constants and axioms."""

from __future__ import annotations

from lf.elaborate.rebuilding import Rebuilder
from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import App, Head, Lam, Pi, Term, Var
from lf.receive.policy import Policy
from lf.receive.restoring import parameters
from translate.confirm.folding import Coercer, Folded
from translate.encode.families import constant_of
from translate.pack.core_logic import CoreLogic, NotPackable, core_types
from translate.pack.erasure import KEPT_ARGUMENTS, Eraser, Lemma, Rule


def core_of(policy: Policy) -> tuple[CoreLogic, set[Constant]]:
    """Raises NotPackable unless the policy declares all of the core logic."""
    types = core_types() if all(policy.meaning(name) for name in KEPT_ARGUMENTS) else {}
    logic, constants = CoreLogic(types), set()
    for name in types or ["pf"]:
        constant = policy.meaning(name)
        if constant is None or constant.definition is not None:
            raise NotPackable("pack-axiom", f"the policy does not declare `{name}`")
        logic.name_of(constant)
        constants.add(constant)
    return logic, constants


class ExtendedEraser(Eraser):
    """`named` has what keeps its name, by its erased head: constants, axioms, lemmas and definitions.

    A definition keeps its name if it is in `foldable`, and its type is one that `def_pf` can state.
    """

    def __init__(
        self, core: tuple[CoreLogic, set[Constant]], rewriter: Rewriter, foldable: set[Constant]
    ) -> None:
        super().__init__(core[0], rewriter, False)
        self.named: dict[Head, Lemma] = self._by_head
        self.folded: dict[Head, Folded] = {}
        self._core = core[1]
        self._foldable = foldable
        self._unfolded: set[Constant] = set()
        self._coercer = Coercer(rewriter, self._primitives, self.folded)

    def node(self, term: Term) -> Term:
        if not isinstance(term, App):
            return Rebuilder.node(self, term)
        entry = self._entry(constant_of(term))
        if entry is None:
            return super().node(term)
        return App(entry.head, tuple(self.term(arg) for arg in term.args))

    def proof(self, term: Term, type_: Term, context: list[Term]) -> Term:
        """The erased proof, in which each formula is written just as its place wants it."""
        rewriter = self._rewriter
        rewriter.step()
        type_ = rewriter.expose(type_)
        if isinstance(term, Lam):
            assert isinstance(type_, Pi)
            context.append(type_.domain)
            body = self.proof(term.body, rewriter.shift(type_.body, 1 - type_.binds), context)
            context.pop()
            return Lam(term.name, body)
        assert not isinstance(term, Pi) and isinstance(type_, App)
        if isinstance(term, Var):
            classifier = rewriter.shift(context[-1 - term.index], term.index + 1)
        else:
            classifier = constant_of(term).classifier
        products = parameters(rewriter, classifier)
        args: list[Term] = []
        values: list[Term] = []
        for arg, product in zip(term.args, products, strict=True):
            if self.ends_in_proof(product.domain):
                args.append(self.proof(arg, rewriter.substitute(product.domain, values), context))
            else:
                args.append(self.term(arg))
            values += [arg] * product.binds
        found = rewriter.expose(rewriter.substitute(products[-1].body if products else classifier, values))
        assert isinstance(found, App)
        use = Var(term.index, tuple(args)) if isinstance(term, Var) else self._use(constant_of(term), args)
        return self._coercer.coerced(use, self.term(found.args[0]), self.term(type_.args[0]))

    def _use(self, rule: Constant, args: list[Term]) -> Term:
        if rule in self._core:
            head, kept = self._primitives[rule.name], KEPT_ARGUMENTS[rule.name]
        else:
            lemma = self._lemma(rule)
            head, kept = lemma.head, lemma.kept
        return App(head, tuple(args[position] for position in kept))

    def _entry(self, constant: Constant) -> Lemma | None:
        """For a constant of terms or types that keeps its name, and with it all of its arguments."""
        if constant in self._core or constant in self._unfolded:
            return None
        if constant in self._lemmas:
            return self._lemmas[constant]
        body = constant.definition
        rule = self.rule(constant.classifier) if body is None or constant in self._foldable else None
        if rule is None or (body is not None and (rule.index is None or rule.index.loose)):
            self._unfolded.add(constant)
            return None
        if _makes_type_from_term(rule):
            raise NotPackable("pack-unsupported", f"`{constant.name}` makes a type from a term", constant)
        entry = self._lemma(constant)
        entry.kept = tuple(range(len(rule.parameters)))
        if body is not None and rule.index is not None:
            self.folded[entry.head] = Folded(constant, rule.index, self.term(body))
        return entry


def _makes_type_from_term(rule: Rule) -> bool:
    """The checker never checks a type, so it would not check the term."""
    inner = [parameter.rule for parameter in rule.parameters]
    return any((rule.family == "tp" and each.family != "tp") or _makes_type_from_term(each) for each in inner)

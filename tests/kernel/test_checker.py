"""The kernel on explicit terms, most of which reconstruction would never produce."""

import pytest

from lf.kernel.checker import IllTyped
from lf.kernel.constants import Constant, Domain
from lf.kernel.signature import Signature
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import MAX_HEIGHT, SHARED_SIZE, TYPE, App, Head, Lam, LimitExceeded, Pi, Var, eta_body
from lf.loading.stack import on_large_stack


def app(head, *args):
    return App(head, args)


def var(index, *args):
    return Var(index, args)


def lam(body):
    return Lam("x", body)


def pi(domain, body):
    return Pi("x", domain, body, 1)


def to(*types):
    return types[0] if len(types) == 1 else Pi("", types[0], to(*types[1:]), 0)


class Logic:
    def __init__(self):
        self.signature = Signature()
        self.nat = nat = app(self.add("nat", TYPE))
        self.bool = app(self.add("bool", TYPE))
        self.z = app(self.add("z", nat))
        self.true = app(self.add("true", self.bool))
        self.s = self.add("s", to(nat, nat))
        self.pair = self.add("pair", to(nat, nat, nat))
        self.fix = self.add("fix", to(to(nat, nat), nat))
        self.eq = self.add("eq", to(nat, nat, TYPE))
        self.refl = self.add("refl", pi(nat, app(self.eq, var(0), var(0))))
        self.first = self.add("first", to(nat, nat, nat), lam(lam(var(1))))
        self.second = self.add("second", to(nat, nat, nat), lam(lam(var(0))))
        self.endo = self.add("endo", TYPE, to(nat, nat))

    def add(self, name, classifier, definition=None):
        constant = Constant(name, classifier, definition)
        on_large_stack(lambda: self.signature.add(constant))
        return constant

    def accepts(self, classifier, term=None):
        try:
            on_large_stack(lambda: self.signature.check(classifier, term))
        except IllTyped:
            return False
        return True

    def equal(self, left, right):
        return self.accepts(app(self.eq, left, right), app(self.refl, left))

    def number(self, count, base=None):
        term = base or self.z
        for _ in range(count):
            term = app(self.s, term)
        return term


@pytest.fixture
def k():
    return Logic()


WELL_TYPED = {
    "constant": lambda k: (k.nat, k.z),
    "abstraction": lambda k: (to(k.nat, k.nat), lam(app(k.s, var(0)))),
    "dependent": lambda k: (pi(k.nat, app(k.eq, var(0), var(0))), lam(app(k.refl, var(0)))),
    "assumption under an arrow": lambda k: (
        pi(k.nat, to(app(k.eq, var(0), k.z), k.bool, app(k.eq, var(0), k.z))),
        lam(lam(lam(var(1)))),
    ),
    "assumption after an arrow": lambda k: (
        pi(k.nat, to(k.bool, app(k.eq, var(0), k.z), app(k.eq, var(0), k.z))),
        lam(lam(lam(var(0)))),
    ),
    "product after an arrow": lambda k: (
        pi(k.nat, to(k.bool, pi(k.nat, app(k.eq, var(1), var(1))))),
        lam(lam(lam(app(k.refl, var(2))))),
    ),
    "higher order": lambda k: (to(to(k.nat, k.nat), k.nat), lam(app(k.fix, lam(var(1, var(0)))))),
    "family": lambda k: (to(k.nat, TYPE), lam(app(k.eq, var(0), k.z))),
    "type that hides a product": lambda k: (to(app(k.endo), k.nat), lam(var(0, k.z))),
    "abstraction against such a type": lambda k: (app(k.endo), lam(var(0))),
    "η-long variable": lambda k: (
        to(to(k.nat, k.nat), k.bool, k.nat),
        lam(lam(app(k.fix, lam(var(2, var(0)))))),
    ),
}

ILL_TYPED = {
    "wrong type": lambda k: (k.bool, k.z),
    "wrong argument": lambda k: (k.nat, app(k.s, k.true)),
    "wrong second argument": lambda k: (k.nat, app(k.pair, k.z, k.true)),
    "wrong index": lambda k: (app(k.eq, k.z, k.number(1)), app(k.refl, k.z)),
    "too many arguments": lambda k: (k.nat, app(k.s, k.z, k.z)),
    "too few arguments": lambda k: (k.nat, app(k.s)),
    "not η-long": lambda k: (to(k.nat, k.nat), app(k.s)),
    "abstraction at an atomic type": lambda k: (k.nat, lam(k.z)),
    "wrong body": lambda k: (to(k.nat, k.nat), lam(k.true)),
    "wrong variable": lambda k: (to(k.nat, k.bool, k.nat), lam(lam(var(0)))),
    "unbound variable": lambda k: (to(k.nat, k.nat), lam(var(1))),
    "negative index": lambda k: (to(k.nat, k.nat), lam(var(-1))),
    "variable out of its scope": lambda k: (k.nat, app(k.pair, app(k.fix, lam(var(0))), var(0))),
    "variable of an arrow": lambda k: (to(k.nat, app(k.eq, var(0), var(0))), None),
    "variable of a kind's arrow": lambda k: (to(k.nat, app(k.eq, var(0), var(0)), TYPE), None),
    "variable out of its product": lambda k: (to(pi(k.nat, k.nat), app(k.eq, var(0), var(0))), None),
    "two variables in one product": lambda k: (Pi("x", k.nat, k.nat, 2), None),
    "different variables": lambda k: (
        pi(k.nat, pi(k.nat, app(k.eq, var(0), var(1)))),
        lam(lam(app(k.refl, var(0)))),
    ),
    "different arguments of a variable": lambda k: (
        pi(to(k.nat, k.nat), app(k.eq, var(0, k.z), var(0, k.number(1)))),
        lam(app(k.refl, var(0, k.z))),
    ),
    "a variable's type is not shifted": lambda k: (
        pi(k.nat, to(app(k.eq, var(0), k.z), pi(k.nat, app(k.eq, var(0), k.z)))),
        lam(lam(lam(var(1)))),
    ),
    "η-long form of another function": lambda k: (to(k.nat, k.bool), lam(app(k.s, var(0)))),
    "η-long form with another domain": lambda k: (to(k.bool, k.nat), lam(app(k.s, var(0)))),
    "η-long form of the variable before": lambda k: (
        to(to(k.nat, k.nat), to(k.nat, k.bool), k.nat),
        lam(lam(app(k.fix, lam(var(1, var(0)))))),
    ),
    "a variable applied to itself": lambda k: (
        to(to(k.nat, k.nat), k.nat),
        lam(app(k.fix, lam(var(0, var(0))))),
    ),
    "arguments in the wrong order": lambda k: (
        to(k.nat, k.bool, k.nat),
        lam(lam(app(k.add("if", to(k.nat, k.bool, k.nat)), var(0), var(1)))),
    ),
    "too short an expansion": lambda k: (to(k.nat, k.nat, k.nat), lam(app(k.pair, var(0)))),
    "too short, behind a definition": lambda k: (
        to(k.nat, app(k.endo)),
        lam(app(k.add("curried", to(k.nat, app(k.endo))), var(0))),
    ),
    "a function that is not expanded": lambda k: (to(to(k.nat, k.nat), k.nat), lam(app(k.fix, var(0)))),
    "an atom that is expanded": lambda k: (to(k.nat, k.nat), lam(app(k.s, lam(var(1, var(0)))))),
    "a product for an arrow": lambda k: (
        pi(k.nat, to(k.nat, app(k.eq, var(0), var(0)))),
        lam(lam(app(k.add("last", pi(k.nat, pi(k.nat, app(k.eq, var(0), var(0))))), var(1), var(0)))),
    ),
    "constant from elsewhere": lambda k: (k.nat, app(Constant("z", k.nat))),
    "metavariable": lambda k: (k.nat, app(Head("X", False))),
    "type in type": lambda k: (TYPE, TYPE),
    "type as a domain": lambda k: (pi(TYPE, var(0)), None),
    "type as a kind's domain": lambda k: (to(TYPE, TYPE), None),
    "later domain of a kind": lambda k: (to(k.nat, k.z, TYPE), None),
    "kind as a family": lambda k: (TYPE, to(k.nat, TYPE)),
    "object as a type": lambda k: (k.z, None),
    "object as a product's body": lambda k: (to(k.nat, k.z), None),
    "type as an object": lambda k: (k.nat, k.nat),
    "product as an object": lambda k: (k.nat, to(k.nat, k.nat)),
    "family without its indices": lambda k: (app(k.eq, k.z), None),
    "ill-typed index": lambda k: (app(k.eq, k.z, k.true), None),
    "ill-typed argument that a definition drops": lambda k: (k.nat, app(k.first, k.z, k.true)),
    "ill-formed type of a good term": lambda k: (to(k.z, k.nat), lam(k.z)),
}


@pytest.mark.parametrize("name", WELL_TYPED)
def test_accepts(k, name):
    assert k.accepts(*WELL_TYPED[name](k))


@pytest.mark.parametrize("name", ILL_TYPED)
def test_rejects(k, name):
    assert not k.accepts(*ILL_TYPED[name](k))


def test_a_function_is_shifted_under_the_binders_that_it_is_put_under(k):
    """With f := [y] pair y x, in a context that has x."""
    result = Rewriter().substitute(lam(app(k.fix, lam(var(2, var(0))))), [lam(app(k.pair, var(0), var(1)))])
    assert result.body.args[0].body.args[1].index == 2


def test_an_abstraction_that_applies_its_own_variable_is_no_expansion(k):
    assert eta_body(lam(var(1, var(0)))) is not None and eta_body(lam(var(0, var(0)))) is None


def test_a_deep_term_is_freed_on_a_small_stack():
    term = TYPE
    for _ in range(100_000):
        term = (
            Lam("x", Pi("", TYPE, App(TYPE.head, (term,)), 0)) if term.height % 999 == 1 else Lam("x", term)
        )
    assert term.height > 100_000
    del term


def test_a_rejected_constant_is_not_added(k):
    bad = Constant("bad", k.bool, k.z)
    with pytest.raises(IllTyped):
        k.signature.add(bad)
    assert bad not in k.signature


def test_a_definition_cannot_mention_itself(k):
    loop = Constant("loop", k.bool, k.true)
    loop.definition = app(loop)
    with pytest.raises(IllTyped):
        k.signature.add(loop)


def test_definitions_unfold(k):
    one = k.number(1)
    assert k.equal(app(k.first, k.z, one), k.z)
    assert k.equal(k.z, app(k.second, one, k.z))
    assert k.equal(app(k.first, k.z, one), app(k.first, k.z, k.z))
    assert not k.equal(app(k.first, k.z, one), app(k.first, one, one))
    assert not k.equal(app(k.first, k.z, one), app(k.second, k.z, one))
    assert not k.equal(k.z, app(k.second, k.z, one))


def test_abstractions_are_compared_by_their_bodies(k):
    assert k.equal(app(k.fix, lam(app(k.first, var(0), k.z))), app(k.fix, lam(var(0))))
    assert not k.equal(app(k.fix, lam(k.z)), app(k.fix, lam(var(0))))


def test_an_equality_of_two_definitions_is_not_reused_at_other_arguments(k):
    z, one = k.z, k.number(1)
    left, right = app(k.first, z, one), app(k.second, one, z)
    assert not k.equal(app(k.pair, left, app(k.first, one, one)), app(k.pair, right, right))
    assert not k.equal(app(k.pair, left, left), app(k.pair, right, app(k.second, one, one)))


def test_a_wrong_hint_cannot_make_terms_equal(k):
    k.first.injective = True
    k.first.rank = k.second.rank
    assert not k.equal(app(k.first, k.z, k.number(1)), app(k.second, k.z, k.number(1)))


def test_a_large_shared_term_is_checked_again_in_another_context(k):
    large = k.number(SHARED_SIZE, var(0))
    wrap = k.add("wrap", to(to(k.nat, k.nat), to(k.bool, k.nat), k.nat))
    assert k.accepts(k.nat, app(wrap, lam(large), lam(k.z)))
    assert not k.accepts(k.nat, app(wrap, lam(large), lam(large)))


def test_a_large_shared_term_is_substituted_at_each_depth(k):
    large = k.number(SHARED_SIZE, var(1))
    shared = k.add("shared", to(k.nat, k.nat, k.nat), lam(lam(app(k.pair, large, app(k.fix, lam(large))))))
    one = k.number(1)
    expected = app(k.pair, k.number(SHARED_SIZE), app(k.fix, lam(k.number(SHARED_SIZE, one))))
    assert k.equal(app(shared, k.z, one), expected)


def test_substitution_reduces_and_avoids_capture(k):
    twice = k.add("twice", to(to(k.nat, k.nat), k.nat), lam(app(k.fix, lam(var(1, var(1, var(0)))))))
    under = app(twice, lam(app(k.pair, var(1), var(0))))
    expected = app(k.fix, lam(app(k.pair, var(1), app(k.pair, var(1), var(0)))))
    captured = app(k.fix, lam(app(k.pair, var(0), app(k.pair, var(0), var(0)))))
    assert k.equal(app(k.fix, lam(under)), app(k.fix, lam(expected)))
    assert not k.equal(app(k.fix, lam(under)), app(k.fix, lam(captured)))


def test_a_value_is_shifted_under_the_binders_that_it_passes(k):
    family = Rewriter().substitute(pi(k.nat, app(k.eq, var(0), var(1))), [var(5)])
    assert [arg.index for arg in family.body.args] == [0, 6]


def test_a_body_is_reused_only_for_its_own_variables(k):
    rewriter = Rewriter()
    swapped = rewriter.apply(lam(lam(app(k.pair, var(1), var(0)))), [var(0), var(1)])
    assert [arg.index for arg in swapped.args] == [0, 1]
    assert rewriter.apply(lam(var(0)), [var(0, k.z)]).args == (k.z,)
    assert rewriter.apply(lam(var(1)), [var(0)]).index == 0


def test_two_chains_of_doublings_are_equal_without_unfolding_the_tree(k):
    def chain(base):
        link = k.add("d", to(k.nat, k.nat), lam(base))
        for _ in range(1000):
            link = k.add("d", to(k.nat, k.nat), lam(app(k.pair, app(link, var(0)), app(link, var(0)))))
        return app(link, k.z)

    assert k.equal(chain(var(0)), chain(var(0)))
    assert not k.equal(chain(var(0)), chain(k.number(1)))


def test_a_graph_with_an_exponential_tree_is_checked(k):
    def doubled():
        term = var(0)
        for _ in range(200):
            term = app(k.pair, term, term)
        return app(k.fix, lam(term))

    assert k.equal(doubled(), doubled())


def test_height_is_bounded(k):
    tall = k.number(1)
    assert (k.z.height, tall.height, lam(tall).height, to(k.nat, lam(tall)).height) == (1, 2, 3, 4)
    tall.height = MAX_HEIGHT
    for build in (lambda: app(k.s, tall), lambda: lam(tall), lambda: to(k.nat, tall)):
        with pytest.raises(LimitExceeded):
            build()


def test_steps_are_bounded(k):
    with pytest.raises(LimitExceeded):
        Rewriter(10).substitute(k.number(20, var(0)), [k.z])


def test_a_domain_adds_its_own_literals_and_equations_only(k):
    literal, operation = Constant("7", k.nat), k.add("op", to(k.nat, k.nat))

    class Identity(Domain):
        def vouches_for(self, constant):
            return constant is literal

        def equal(self, left, right, equal):
            return equal(*[side.args[0] if side.head is operation else side for side in (left, right)])

    assert not k.accepts(k.nat, app(literal))
    operation.operation_of, operation.injective = Identity(), False
    k.signature.trust(operation.operation_of)
    assert k.equal(app(operation, app(literal)), app(literal))
    assert not k.equal(app(operation, app(literal)), k.z)
    assert not k.accepts(k.nat, app(Constant("7", k.nat)))


def test_the_kernel_stays_small(checkout):
    assert sum(len(path.read_text().splitlines()) for path in (checkout / "lf/kernel").glob("*.py")) < 700


def test_an_argument_must_have_the_indices_that_earlier_ones_give_it(k):
    use = k.add("use", pi(k.nat, to(app(k.eq, var(0), k.z), k.nat)))
    assert k.accepts(k.nat, app(use, k.z, app(k.refl, k.z)))
    assert not k.accepts(k.nat, app(use, k.number(1), app(k.refl, k.z)))
    assert not k.accepts(k.nat, app(use, k.number(1), app(k.refl, k.number(1))))

"""Certificates that are each wrong in one way, most of them for a false statement."""

import json

from lf.verify import logic
from lf.verify.reader import seal
from support.programs import Scene

SIGNATURE = """
void : type.  nat : type.  z : nat.  s : nat -> nat.
tm : type.  app : tm -> tm -> tm.  lam : (tm -> tm) -> tm.
eq : nat -> nat -> type.  refl : {N:nat} eq N N.
same : tm -> tm -> type.  same/i : {M:tm} same M M.
bit : type.  on : bit.  is-on : bit -> type.  is-on/i : is-on on.
other : type.  marked : other -> type.
box : type.  box/i : nat -> box.  holds : bit -> type.
"""
NO_MATCH, NO_CASE = "does not match its pattern", "a split lacks a case"
NOT_SMALLER, TOO_LARGE = "a recursive call is not smaller", "a size is too large"
ILL_TYPED, UNPLACED = "does not have the type that its place requires", "an entry that its worlds lack"
NO_SUBTERM = "a term is not a subterm"
BY_FACT, BY_CASES = 1, 2  # of the first fact
WEAK, PROPER = ("%subterm", "tm"), ("%proper-subterm", "tm")

WRONG = {}  # by name: the file, and words of its refusal


def wrong(words):
    def register(build):
        scene = Scene(SIGNATURE)
        WRONG[build.__name__] = (build(scene) or scene.file(), words)

    return register


def trivial(c, inputs="", variables="", terms="", **options):
    """A true statement, with its proof."""
    return c.prove(c.statement(inputs, **options), c.clause(c.pattern(variables, terms), c.returns()))


def bits_are_on(c, worlds=()):
    """True where no block has a bit."""
    statement = c.statement("{B:bit}", judgement="is-on B", worlds=worlds)
    return c.prove(
        statement, c.clause(c.pattern("", "on"), c.returns("", "is-on/i")), tree=c.split([0], {"on": 0})
    )


def predecessor(c):
    """From N and a derivation that it is a successor, a smaller number."""
    statement = c.statement("{N:nat} {P:nat} {D:eq N (s P)}", "{M:nat}", conclusions="M < N")
    clause = c.clause(c.pattern("P:nat", "s P, P, refl (s P)"), c.returns("P"))
    return c.prove(statement, clause, tree=c.split([2], {"refl": 0}))


def resealed(scene, change):
    header, *lines, _ = scene.file().splitlines()
    records = change([json.loads(line) for line in lines])
    body = b"".join(line + b"\n" for line in [header, *[json.dumps(each).encode() for each in records]])
    return body + seal(body) + b"\n"


# The file


@wrong("not a file that starts")
def later_version(c):
    body = b"lfkit certificate 3\n"
    return body + seal(body) + b"\n"


@wrong("damaged or cut short")
def changed_name(c):
    return c.file().replace(b'"void"', b'"vold"')


@wrong("no record of the format")
def extra_field(c):
    return resealed(c, lambda records: [*records, ["type", 0]])


@wrong("not an earlier line of the kind")
def term_for_a_head(c):
    return resealed(c, lambda records: [*records, ["app", 2, []]])


@wrong("a natural number is needed")
def reference_from_the_end(c):
    return resealed(c, lambda records: [*records, ["lam", "x", -2]])


@wrong("a string is needed")
def number_for_a_name(c):
    return resealed(c, lambda records: [*records, ["lam", 0, 2]])


@wrong("an array is needed")
def object_for_arguments(c):
    return resealed(c, lambda records: [*records, ["var", 0, {}]])


@wrong(ILL_TYPED)
def ill_typed_definition(c):
    return Scene(SIGNATURE + "absurd : void = z.").file()


@wrong("a constant follows a proof")
def constant_that_undoes_a_theorem(c):
    bits_are_on(c)

    def extend(records):
        bit = next(number for number, each in enumerate(records, 2) if each[:2] == ["constant", "bit"])
        return [*records, ["constant", "off", records.index(["app", bit, []]) + 2, None]]

    return resealed(c, extend)


# Statements


@wrong(ILL_TYPED)
def ill_formed_input(c):
    c.prove(c.statement("{V:void} {D:eq on on}"), tree=c.split([0]))


@wrong(ILL_TYPED)
def ill_formed_judgement(c):
    c.prove(c.statement("{V:void}", judgement="eq on on"), tree=c.split([0]))


@wrong(ILL_TYPED)
def ill_formed_block(c):
    trivial(c, worlds=[c.block("", "{d:eq on on}")])


@wrong("fewer binders than `some`")
def block_with_too_much_some(c):
    block = c.block("", "{x:tm}")
    block.some = 2
    trivial(c, worlds=[block])


@wrong("fewer binders than inputs")
def more_inputs_than_binders(c):
    c.prove(c.statement("{V:void}"), tree=c.split([0])).inputs = 2


@wrong("a conclusion is not of binders")
def conclusion_about_nothing(c):
    c.prove(c.statement("{V:void}"), tree=c.split([0])).conclusions = [
        logic.Conclusion(0, logic.Relation.LESS, 1)
    ]


@wrong(UNPLACED)
def declared_for_wider_worlds(c):
    bits_are_on(c).declared = [c.block("", "{b:bit}")]


# Clauses


@wrong("is not a constant of the signature")
def variable_from_another_clause(c):
    statement = c.statement("{N:nat}", "{V:void}")
    first = c.clause(c.pattern("N:nat, V:void", "N"), c.returns("V"))
    c.prove(statement, first, c.clause(c.pattern("M:nat", "M"), c.returns("V")), tree=1)


@wrong(NO_MATCH)
def variable_that_no_input_gives(c):
    c.prove(c.statement("", "{V:void}"), c.clause(c.pattern("V:void", ""), c.returns("V")))


@wrong(ILL_TYPED)
def ill_formed_binder(c):
    c.prove(
        c.statement("{V:void}"),
        c.clause(c.pattern("V:void, D:eq on on", "V"), c.returns()),
        tree=c.split([0]),
    )


@wrong(ILL_TYPED)
def input_at_another_type(c):
    c.prove(c.statement("{N:nat}", "{V:void}"), c.clause(c.pattern("V:void", "V"), c.returns("V")))


@wrong("too few or too many terms")
def output_left_out(c):
    c.prove(c.statement("", "{V:void}"), c.clause(c.pattern("", ""), c.returns()))


@wrong(ILL_TYPED)
def output_of_another_type(c):
    c.prove(c.statement("", "{V:void}"), c.clause(c.pattern("", ""), c.returns("z")))


@wrong("returns no derivation")
def derivation_left_out(c):
    c.prove(c.statement(judgement="void"), c.clause(c.pattern("", ""), c.returns()))


@wrong(ILL_TYPED)
def derivation_of_something_else(c):
    c.prove(c.statement(judgement="eq z (s z)"), c.clause(c.pattern("", ""), c.returns("", "refl z")))


@wrong("an equation does not hold")
def all_numbers_equal(c):
    trivial(c, "{N:nat} {M:nat}", "N:nat, M:nat", "N, M", conclusions="N = M")


@wrong("an equation does not hold")
def equal_at_different_types(c):
    statement = c.statement("", "{F:tm -> nat} {G:bit -> nat}", conclusions="F = G")
    c.prove(statement, c.clause(c.pattern("", ""), c.returns("[x] z, [x] z")))


@wrong("an equation does not hold")
def equal_with_other_indices(c):
    statement = c.statement("", "{F:eq z z -> nat} {G:eq z (s z) -> nat}", conclusions="F = G")
    c.prove(statement, c.clause(c.pattern("", ""), c.returns("[x] z, [x] z")))


@wrong("a variable is bound twice")
def input_bound_again_as_an_output(c):
    any_number = c.prove(c.statement("", "{N:nat}"), c.clause(c.pattern("", ""), c.returns("z")))
    inputs = c.pattern("N:nat", "N")
    c.prove(
        c.statement("{N:nat}"), c.clause(inputs, c.call(any_number, "", inputs.binders, "N"), c.returns())
    )


@wrong("a block that the worlds lack")
def instance_of_another_block(c):
    clause = c.clause(c.pattern([c.instance(c.block("", "{v:void}"), "", "v")], "v"), c.returns())
    c.prove(c.statement("{V:void}"), clause, tree=c.split([0]))


@wrong("an instance is not whole")
def part_of_an_instance(c):
    block = c.block("", "{x:tm} {y:tm}")
    inputs = c.pattern([c.variable("V", "void"), c.instance(block, "", "x")], "V")
    c.prove(c.statement("{V:void}", worlds=[block]), c.clause(inputs, c.returns()), tree=c.split([0]))


@wrong(ILL_TYPED)
def instance_with_an_ill_typed_term(c):
    block = c.block("{N:nat}", "{x:tm}")
    inputs = c.pattern([c.variable("V", "void"), c.instance(block, "on", "x")], "V")
    c.prove(c.statement("{V:void}", worlds=[block]), c.clause(inputs, c.returns()), tree=c.split([0]))


# Covering


@wrong("a clause that is not there")
def clause_that_goes_to_itself(c):
    c.prove(c.statement("", "{V:void}"), c.clause(c.pattern("", ""), 0))


@wrong(NO_MATCH)
def end_that_does_not_cover(c):
    for_zero = c.clause(c.pattern("", "z"), c.returns("", "refl z"))
    c.prove(
        c.statement("{N:nat}", judgement="eq N z"), for_zero, c.clause(c.pattern("N:nat", "N"), 0), tree=1
    )


@wrong("leaves the terms")
def path_too_far(c):
    c.prove(c.statement("{V:void}"), tree=c.split([1]))


@wrong("does not lead to a variable")
def parameter_split(c):
    block = c.block("", "{v:void}")
    c.prove(c.statement("{V:void}", worlds=[block]), tree=c.split([0], {(block, 0): c.split([0])}))


@wrong(NO_CASE)
def constructor_left_out(c):
    clause = c.clause(c.pattern("", "z"), c.returns("", "refl z"))
    c.prove(c.statement("{N:nat}", judgement="eq N z"), clause, tree=c.split([0], {"z": 0}))


@wrong(NO_CASE)
def bound_variable_left_out(c):
    c.prove(c.statement("{F:void -> void}", "{V:void}"), tree=c.split([0]))


@wrong(NO_CASE)
def parameter_left_out(c):
    bits_are_on(c, [c.block("", "{b:bit}")])


@wrong(NO_CASE)
def constructor_behind_a_definition(c):
    c = Scene(SIGNATURE + "alias : type = bit.  off : alias.")
    bits_are_on(c)
    return c.file()


@wrong(NO_CASE)
def index_behind_a_definition(c):
    c = Scene(SIGNATURE + "zero : nat = z.  p : nat -> type.  p/i : p zero.")
    c.prove(c.statement("{D:p z}", "{V:void}"), tree=c.split([0]))
    return c.file()


@wrong(NO_MATCH)
def two_inputs_taken_for_one(c):
    clause = c.clause(c.pattern("N:nat", "N, N"), c.returns("", "refl N"))
    c.prove(c.statement("{N:nat} {M:nat}", judgement="eq N M"), clause)


@wrong(NO_MATCH)
def function_taken_for_a_constant(c):
    statement = c.statement("{F:nat -> nat}", judgement="eq (F z) (F (s z))")
    c.prove(statement, c.clause(c.pattern("N:nat", "[x] N"), c.returns("", "refl N")))


@wrong(NO_MATCH)
def function_of_what_a_parameter_lets_in(c):
    statement = c.statement("{F:bit -> nat}", worlds=[c.block("", "{f:bit -> nat}")])
    c.prove(statement, c.clause(c.pattern("N:nat", "[x] N"), c.returns()))


@wrong(NO_MATCH)
def function_of_what_a_binder_lets_in(c):
    trivial(c, "{F:(bit -> nat) -> bit -> nat}", "G:(bit -> nat) -> nat", "[f] [x] G ([y] f y)")


@wrong(NO_MATCH)
def function_of_what_lies_deep_in_it(c):
    c = Scene(SIGNATURE + "crate : type.  crate/i : box -> crate.")
    trivial(c, "{F:nat -> crate}", "C:crate", "[x] C")
    return c.file()


@wrong(NO_MATCH)
def variable_only_under_a_function(c):
    clause = c.clause(c.pattern("F:void -> nat, V:void", "[v] F v, F V"), c.returns("V"))
    c.prove(c.statement("{F:void -> nat} {N:nat}", "{V:void}"), clause)


def _each_parameter_is_marked(c, block, worlds, cases):
    statement = c.statement("{O:other}", judgement="marked O", worlds=worlds)
    instance = c.instance(block, "", " ".join(each.name for each in block.binders))
    c.prove(statement, c.clause(c.pattern([instance], "o"), c.returns("", "d")), tree=c.split([0], cases))


@wrong(NO_MATCH)
def parameter_of_another_block(c):
    good, bare = c.block("", "{o:other} {d:marked o}"), c.block("", "{o:other} {x:tm}")
    _each_parameter_is_marked(c, good, [good, bare], {(good, 0): 0, (bare, 0): 0})


@wrong(NO_MATCH)
def parameter_at_another_position(c):
    block = c.block("", "{o:other} {d:marked o} {bare:other}")
    _each_parameter_is_marked(c, block, [block], {(block, 0): 0, (block, 2): 0})


@wrong(NO_MATCH)
def two_parameters_taken_for_one(c):
    block = c.block("", "{o:other}")
    clause = c.clause(c.pattern([c.instance(block, "", "o")], "o, o"), c.returns())
    statement = c.statement("{X:other} {Y:other}", conclusions="X = Y", worlds=[block])
    c.prove(statement, clause, tree=c.split([0], {(block, 0): c.split([1], {(block, 0): 0})}))


@wrong(NO_MATCH)
def parameter_with_any_terms(c):
    block = c.block("{N:nat}", "{o:other}")
    clause = c.clause(c.pattern([c.instance(block, "z", "o")], "o"), c.returns())
    c.prove(c.statement("{X:other}", worlds=[block]), clause, tree=c.split([0], {(block, 0): 0}))


# Equations that have solutions


def _has_no_solution(c, inputs):
    statement = c.statement(inputs, "{V:void}")
    c.prove(statement, tree=c.split([statement.inputs - 1]))


@wrong(NO_CASE)
def two_parameters_taken_to_differ(c):
    c = Scene(SIGNATURE + "both : other -> other -> type.  both/i : {O:other} both O O.")
    block = c.block("", "{o:other}")
    tree = c.split([0], {(block, 0): c.split([1], {(block, 0): c.split([2])})})
    c.prove(c.statement("{X:other} {Y:other} {D:both X Y}", "{V:void}", worlds=[block]), tree=tree)
    return c.file()


@wrong(NO_CASE)
def occurrence_that_can_vanish(c):
    _has_no_solution(c, "{N:nat} {F:nat -> nat} {D:eq N (s (F N))}")


@wrong(NO_CASE)
def occurrence_that_can_shrink(c):
    c = Scene(SIGNATURE + "ho : ((nat -> nat) -> nat) -> ((nat -> nat) -> nat) -> type."
              "ho/i : {H:(nat -> nat) -> nat} ho ([f] H ([x] f x)) ([f] H ([x] f x)).")  # fmt: skip
    _has_no_solution(c, "{H:(nat -> nat) -> nat} {D:ho ([f] H ([x] f x)) ([f] f (H ([x] z)))}")
    return c.file()


def _with_functions():
    return Scene(
        SIGNATURE + "fn : (nat -> nat) -> (nat -> nat) -> type.fn/i : {F:nat -> nat} fn ([x] F x) ([x] F x)."
    )


@wrong(NO_CASE)
def bound_variable_that_can_vanish(c):
    c = _with_functions()
    _has_no_solution(c, "{N:nat} {F:nat -> nat} {D:fn ([x] N) ([x] F (s x))}")
    return c.file()


@wrong(NO_MATCH)
def pruned_where_it_can_vanish(c):
    c = _with_functions()
    statement = c.statement("{G:nat -> nat} {N:nat} {F:nat -> nat} {D:fn ([x] N) ([x] F (G x))}")
    inputs = c.pattern("M:nat, F:nat -> nat", "[x] M, F M, [x] F x, fn/i ([x] F M)")
    c.prove(statement, c.clause(inputs, c.returns()), tree=c.split([3], {"fn/i": 0}))
    return c.file()


@wrong(NO_MATCH)
def one_solution_of_several(c):
    c = _with_functions()
    statement = c.statement("{F:nat -> nat -> nat} {D:fn ([x] F x x) ([x] x)}")
    clause = c.clause(c.pattern("", "[x] [y] y, fn/i ([x] x)"), c.returns())
    c.prove(statement, clause, tree=c.split([1], {"fn/i": 0}))
    return c.file()


# Calls


@wrong("used before it is proved")
def lemma_without_a_proof(c):
    call = c.call(c.statement("", "{V:void}"), "", "V:void", "V")
    c.prove(c.statement("", "{V:void}"), c.clause(c.pattern("", ""), call, c.returns("V")))


@wrong(ILL_TYPED)
def lemma_on_ill_typed_inputs(c):
    absurd = c.prove(c.statement("{V:void}", "{W:void}"), tree=c.split([0]))
    c.prove(
        c.statement("", "{V:void}"),
        c.clause(c.pattern("", ""), c.call(absurd, "z", "W:void", "W"), c.returns("W")),
    )


@wrong("is not a constant of the signature")
def output_as_its_own_input(c):
    absurd = c.prove(c.statement("{V:void}", "{W:void}"), tree=c.split([0]))
    c.prove(
        c.statement("", "{V:void}"),
        c.clause(c.pattern("", ""), c.call(absurd, "W", "W:void", "W"), c.returns("W")),
    )


def _any_number(c, worlds=()):
    return c.prove(c.statement("", "{N:nat}", worlds=worlds), c.clause(c.pattern("", ""), c.returns("z")))


@wrong(ILL_TYPED)
def output_taken_at_another_type(c):
    call = c.call(_any_number(c), "", "V:void", "V")
    c.prove(c.statement("", "{V:void}"), c.clause(c.pattern("", ""), call, c.returns("V")))


@wrong(NO_MATCH)
def output_taken_for_an_input(c):
    lemma = c.prove(
        c.statement("", "{N:nat}", "eq N z"), c.clause(c.pattern("", ""), c.returns("z", "refl z"))
    )
    clause = c.clause(c.pattern("N:nat", "N"), c.call(lemma, "", "", "N", giving="D"), c.returns("", "D"))
    c.prove(c.statement("{N:nat}", judgement="eq N z"), clause)


@wrong(NO_MATCH)
def output_free_of_a_new_parameter(c):
    block = c.block("", "{v:void}")
    lemma = c.statement("{V:void}", "{W:void}", worlds=[block])
    c.prove(lemma, c.clause(c.pattern("V:void", "V"), c.returns("V")))
    call = c.call(lemma, "v", "W:void", "W", under="{v:void}", placed=[(block, "", [0])])
    c.prove(c.statement("", "{V:void}"), c.clause(c.pattern("", ""), call, c.returns("W")))


def _under(c, lemma, inputs, context, placed=()):
    c.prove(
        c.statement(),
        c.clause(c.pattern("", ""), c.call(lemma, inputs, under=context, placed=placed), c.returns()),
    )


@wrong(ILL_TYPED)
def ill_formed_context(c):
    _under(c, trivial(c), "", "{d:eq on on}")


@wrong(UNPLACED)
def parameter_that_the_lemma_lacks(c):
    _under(c, bits_are_on(c), "b", "{b:bit}")


@wrong(UNPLACED)
def parameter_in_an_index(c):
    _under(c, trivial(c, "{D:holds on}", "D:holds on", "D"), "", "{b:bit}")


@wrong(UNPLACED)
def parameter_in_a_some_term(c):
    block = c.block("{B:bit}", "{x:tm}")
    _under(c, trivial(c, worlds=[block]), "", "{b:bit} {x:tm}", [(block, "b", [1])])


@wrong(UNPLACED)
def parameter_that_a_block_lets_in(c):
    block = c.block("", "{f:bit -> nat}")
    lemma = trivial(c, "{N:nat}", "N:nat", "N", worlds=[block])
    _under(c, lemma, "f b", "{b:bit} {f:bit -> nat}", [(block, "", [1])])


@wrong(UNPLACED)
def block_that_the_lemma_lacks(c):
    lemma = bits_are_on(c)
    clause = c.clause(c.pattern("B:bit", "B"), c.call(lemma, "B", giving="D"), c.returns("", "D"))
    c.prove(c.statement("{B:bit}", judgement="is-on B", worlds=[c.block("", "{b:bit}")]), clause)


@wrong("a block that its worlds lack")
def placed_in_another_block(c):
    _under(c, bits_are_on(c), "b", "{b:bit}", [(c.block("", "{b:bit}"), "", [0])])


@wrong(ILL_TYPED)
def placed_at_another_type(c):
    block = c.block("", "{x:tm}")
    _under(c, bits_are_on(c, [block]), "b", "{b:bit}", [(block, "", [0])])


@wrong("too few or too many `some` terms")
def entry_placed_as_a_some_term(c):
    block = c.block("{B:bit}", "{x:tm}")
    _under(c, bits_are_on(c, [block]), "b", "{b:bit} {x:tm}", [(block, "", [0, 1])])


@wrong("placed twice")
def entry_in_two_instances(c):
    block = c.block("", "{x:tm} {y:tm}")
    _under(c, trivial(c, worlds=[block]), "", "{x:tm}", [(block, "", [0, 0])])


# Recursion


def _loop(c, inputs, variables, pattern, argument, measure, **options):
    statement = c.statement(inputs, "{V:void}", worlds=options.pop("worlds", ()))
    inputs = c.pattern(variables, pattern)
    clause = c.clause(inputs, c.call(statement, argument, "V:void", "V", **options), c.returns("V"))
    c.prove(statement, clause, measure=measure)


@wrong(NOT_SMALLER)
def call_on_the_same(c):
    _loop(c, "{N:nat}", "N:nat", "N", "N", [0])


@wrong(NOT_SMALLER)
def call_on_another_variable(c):
    _loop(c, "{N:nat} {M:nat}", "N:nat, M:nat", "s (s N), M", "M, M", [0])


@wrong(NOT_SMALLER)
def call_on_a_larger_then_a_smaller(c):
    _loop(c, "{N:nat} {M:nat}", "N:nat, M:nat", "N, s M", "s N, M", [0, 1])


@wrong(NOT_SMALLER)
def call_on_an_instance_that_can_grow(c):
    _loop(c, "{M:tm}", "F:tm -> tm", "lam ([x] F x)", "F (lam ([x] F x))", [0])


@wrong(NOT_SMALLER)
def call_on_an_instance_by_a_variable(c):
    _loop(c, "{M:tm} {N:tm}", "F:tm -> tm, N:tm", "lam ([x] F x), N", "F N, N", [0])


@wrong(NOT_SMALLER)
def call_on_another_instance(c):
    _loop(c, "{M:tm} {N:tm}", "F:tm -> tm, N:tm", "lam ([x] F (app x x)), N", "F (app N N), N", [0])


@wrong("a measure is not of inputs")
def measure_of_an_output(c):
    c.prove(c.statement("{V:void}", "{N:nat}"), tree=c.split([0]), measure=[1])


def _each_other(c, one, other, measures):
    """The first calls the second on a part of its input, which calls the first on the whole."""
    (first, part, whole), (second, name, call) = one, other
    f, g = c.statement(first, "{V:void}"), c.statement(second, "{V:void}")
    down = c.clause(c.pattern(*whole), c.call(g, part, "V:void", "V"), c.returns("V"))
    up = c.clause(c.pattern(*name), c.call(f, call, "V:void", "V"), c.returns("V"))
    tree = c.split([0], {"box/i": 0}) if "box" in first else 0
    c.prove_together(
        c.function(f, down, tree=tree, measure=measures[0]), c.function(g, up, measure=measures[1])
    )


@wrong(NOT_SMALLER)
def calls_to_each_other(c):
    _each_other(c, ("{N:nat}", "N", ("N:nat", "N")), ("{N:nat}", ("N:nat", "N"), "N"), [[0], [0]])


@wrong(NOT_SMALLER)
def call_on_a_higher_class(c):
    _each_other(c, ("{B:box}", "N", ("N:nat", "box/i N")), ("{N:nat}", ("N:nat", "N"), "box/i N"), [[0], [0]])


@wrong("the measures differ in length")
def measure_that_the_other_lacks(c):
    _each_other(c, ("{B:box}", "N", ("N:nat", "box/i N")), ("{N:nat}", ("N:nat", "N"), "box/i N"), [[0], []])


@wrong(TOO_LARGE)
def smaller_than_itself(c):
    trivial(c, "{N:nat}", "N:nat", "N", conclusions="N < N")


@wrong(TOO_LARGE)
def fact_used_the_wrong_way(c):
    lemma = predecessor(c)
    clause = c.clause(
        c.pattern("N:nat", "N"), c.call(lemma, "s N, N, refl (s N)", "M:nat", "M"), c.returns("M", by=[[0]])
    )
    c.prove(c.statement("{N:nat}", "{M:nat}", conclusions="M < N"), clause)


@wrong("a fact that no call has given")
def fact_from_nowhere(c):
    _loop(c, "{N:nat}", "N:nat", "N", "N", [0], by=[[0]])


@wrong("a fact about another class")
def fact_between_classes(c):
    lemma = trivial(c, "{N:nat} {B:box}", "N:nat, B:box", "N, B", conclusions="N < B")
    clause = c.clause(c.pattern("N:nat", "N"), c.call(lemma, "s N, box/i N"), c.returns(by=[[0]]))
    c.prove(c.statement("{N:nat}", conclusions="N < N"), clause)


# Subterms


def _inside(c, outputs, terms, relation="%subterm", by=(), inputs=("", "", "")):
    statement = c.statement(inputs[0], outputs, conclusions=f"A {relation} B")
    return c.prove(statement, c.clause(c.pattern(*inputs[1:]), c.returns(terms, by=by)))


@wrong(NO_SUBTERM)
def another_term_of_the_same_size(c):
    c = Scene(SIGNATURE + "one : nat.")
    _inside(c, "{A:nat} {B:nat}", "one, z")
    return c.file()


@wrong(NO_SUBTERM)
def another_term_of_a_lower_class(c):
    _inside(c, "{A:nat} {B:box}", "s z, box/i z")


@wrong("a subterm is not proper")
def inside_itself(c):
    _inside(c, "{A:nat} {B:nat}", "z, z", "%proper-subterm")


@wrong(NO_SUBTERM)
def argument_that_can_vanish(c):
    _inside(c, "{A:nat} {B:nat}", "z, F z", inputs=("{F:nat -> nat}", "F:nat -> nat", "[x] F x"))


@wrong(NO_SUBTERM)
def any_term_for_a_variable_of_its_family(c):
    _inside(c, "{A:tm} {B:tm}", "M, lam ([x] x)", inputs=("{M:tm}", "M:tm", "M"))


@wrong(NO_SUBTERM)
def term_of_another_family_for_a_variable(c):
    _inside(c, "{A:bit} {B:tm}", "on, lam ([x] x)")


@wrong(NO_SUBTERM)
def two_terms_for_one_variable(c):
    _inside(c, "{A:tm -> tm -> tm} {B:tm}", "[x] [y] app x y, lam ([x] app x x)")


@wrong(NO_SUBTERM)
def inner_variable_for_an_outer_one(c):
    c = Scene(SIGNATURE + "over : (bit -> tm) -> tm.  flag : bit -> tm.")
    _inside(c, "{A:tm} {B:bit -> tm}", "over ([y] flag y), [x] over ([y] flag x)")
    return c.file()


@wrong(NO_SUBTERM)
def parameter_of_another_shape(c):
    outputs = "{A:(nat -> tm) -> tm} {B:((nat -> nat) -> tm) -> (nat -> nat) -> tm}"
    _inside(c, outputs, "[p] p z, [q] [f] q ([x] f x)")


@wrong("a subterm that no call has given")
def subterm_from_nowhere(c):
    _inside(c, "{A:nat} {B:nat}", "s z, z", by=[[BY_FACT]])


def _given(c, fact, whole, terms, goal, steps):
    """A lemma gives a part A of the whole. The goal is about the two terms, as X and Y."""
    relation, binders = fact
    lemma = c.statement("{V:void} {B:tm}", "{A:" + binders + "}", conclusions=f"A {relation} B")
    c.prove(lemma, tree=c.split([0]))
    inputs = c.pattern("V:void, M:tm, N:tm", "V, M, N")
    call = c.call(lemma, f"V, {whole}", f"A:{binders}", "A" if binders == "tm" else "[x] A x")
    statement = c.statement("{V:void} {M:tm} {N:tm}", "{X:tm} {Y:tm}", conclusions=goal)
    c.prove(statement, c.clause(inputs, call, c.returns(terms, by=[steps])))


@wrong("a term need not lie in an argument")
def cases_of_a_variable(c):
    _given(c, PROPER, "M", "M, N", "X = Y", [BY_CASES])


@wrong(NO_SUBTERM)
def one_argument_taken_for_both(c):
    _given(c, PROPER, "app M N", "A, M", "X %subterm Y", [BY_CASES, BY_FACT, 0, BY_FACT, 0])


@wrong(NO_SUBTERM)
def the_whole_left_out_of_the_cases(c):
    _given(c, WEAK, "app M M", "A, M", "X %subterm Y", [BY_CASES, *[BY_FACT, 0] * 3])


@wrong(NO_SUBTERM)
def the_whole_left_out_for_a_function(c):
    _given(c, ("%subterm", "nat -> tm"), "app M M", "A z, M", "X %subterm Y", [BY_CASES, *[BY_FACT, 0] * 3])


@wrong("an equation does not hold")
def equation_of_one_case_kept_for_the_next(c):
    _given(c, WEAK, "app M M", "A, app M M", "X = Y", [BY_CASES])


@wrong("a subterm is not proper")
def weak_fact_taken_for_proper(c):
    _given(c, WEAK, "M", "A, M", "X %proper-subterm Y", [BY_FACT])


@wrong("a subterm is not proper")
def argument_taken_for_a_proper_part_of_itself(c):
    _given(c, PROPER, "app M M", "A, M", "X %proper-subterm Y", [BY_CASES, *[BY_FACT, 0] * 2])


# What one clause knows must not leak into what is kept for others


@wrong("is not a constant of the signature")
def view_by_a_variable_of_the_clause(c):
    rich, poor = c.block("{V:void}", "{o:other}"), c.block("", "{o:other}")
    lemma = c.statement("{O:other}", "{V:void}", worlds=[rich])
    inputs = c.pattern([c.variable("V", "void"), c.instance(rich, "V", "o")], "o")
    c.prove(lemma, c.clause(inputs, c.returns("V")), tree=c.split([0], {(rich, 0): 0}))
    inputs = c.pattern("O:other, V:void", "O, V")
    clause = c.clause(inputs, c.call(lemma, "O", "W:void", "W"), c.returns())
    c.prove(c.statement("{O:other} {V:void}", worlds=[poor]), clause)
    c.proofs[-1].views[poor, lemma] = [logic.Placement(rich, c.terms("V"), [0])]


@wrong("terms of different shapes")
def vacuous_equation_that_mixes_types(c):
    c.prove(c.statement("{V:void} {F:nat -> nat} {N:nat}", conclusions="F = N"), tree=c.split([0]))

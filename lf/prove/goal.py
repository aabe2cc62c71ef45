"""Cases of a theorem, and splitting them as the coverage check will.

A case is never changed: a split copies it. Its given variables are rigid, except while they are split.
"""

from __future__ import annotations

from typing import TypeAlias, final

from lf.elaborate.metas import Meta, variables_of
from lf.elaborate.store import Store, flexible_head
from lf.elaborate.unifier import Unifier
from lf.elaborate.variables import Variables, variables_in
from lf.elaborate.walks import body_of, target_of
from lf.kernel.terms import SHARED_SIZE, App, Pi, Term
from lf.meta.claims import Blocks
from lf.meta.clauses import Telescope
from lf.meta.environment import Environment
from lf.meta.families import Family
from lf.meta.matching import Matcher, Outcome, Pattern
from lf.meta.splitting import BlockInstance, Option, Splitter
from lf.prove.budget import Budget
from lf.prove.terms.library import Lemma
from lf.prove.terms.walks import Copier, Key, as_term, is_variable, key_of, mentions, with_contexts

# A place in a case: which input, and then which argument of each constructor on the way down.
Path: TypeAlias = tuple[int, ...]


@final
class Case:
    """Given `inputs` of the `types`, find the flexible variables of the `outputs`.

    `given` are the variables that a clause for the case can name, and `instances` the blocks of those
    that are parameters. At the places `inverted`, a variable was split that said nothing of any other.
    """

    def __init__(
        self,
        store: Store,
        inputs: list[Term],
        types: list[Term],
        outputs: list[Term],
        instances: list[BlockInstance],
    ) -> None:
        self.inputs = inputs
        self.types = types
        self.outputs = outputs
        self.instances = instances
        self.inverted: list[Path] = []
        self.given = list(variables_in(store, inputs))
        self.wanted = [each for each in variables_in(store, outputs) if each.flexible]

    def positions_of(self, variable: Meta) -> list[int]:
        """The inputs in which it occurs."""
        return [position for position, term in enumerate(self.inputs) if mentions(term, variable)]

    def key(self, store: Store) -> Key:
        """The same for two cases of one statement that differ only in the names of their variables."""
        numbers: dict[object, object] = {each: -3 - number for number, each in enumerate(self.given)}
        parameters = [(each.block, *[numbers.get(one) for one in each.parameters]) for each in self.instances]
        return (*[numbers.get(each, each) for each in key_of(store, self.inputs)], *parameters)

    def path_to(self, variable: Meta) -> Path:
        """Its last occurrence in the last input that has one, which is explicit if any is."""
        path = [self.positions_of(variable)[-1]]
        term = body_of(self.inputs[path[0]])
        while not isinstance(term, Pi) and not is_variable(term):
            path.append(max([each for each in range(len(term.args)) if mentions(term.args[each], variable)]))
            term = body_of(term.args[path[-1]])
        return tuple(path)


def case_over(store: Store, given: list[Meta], wanted: list[Meta]) -> Case:
    """The case whose inputs and outputs are just these variables."""
    rewriter = store.rewriter
    inputs = [as_term(rewriter, each) for each in given]
    outputs = [as_term(rewriter, each) for each in wanted]
    return Case(store, inputs, [each.closed_type() for each in given], outputs, [])


def copied_case(
    store: Store, inputs: list[Term], types: list[Term], outputs: list[Term], instances: list[BlockInstance]
) -> Case:
    """A case with variables of its own, from terms as the store has solved them."""
    copier = Copier(store)
    inputs, types = copier.terms(inputs), copier.terms(types)
    copies = [
        BlockInstance(each.block, copier.terms(each.some), [copier.meta(one) for one in each.parameters])
        for each in instances
        if each.parameters[0].value is None
    ]
    copier.makes_flexible = True
    return Case(store, inputs, types, copier.terms(outputs), copies)


def overlap(unifier: Unifier, inputs: list[Term], others: list[Term]) -> bool:
    """Whether two cases may have an instance in common."""
    for one, other in zip(inputs, others, strict=True):
        if _differ(one, other):
            return False
    copier = with_contexts(unifier, list(variables_in(unifier, inputs + others)))
    for copy in copier.copies.values():
        copy.flexible = True
    mark = unifier.mark()
    pairs = zip(copier.terms(inputs), copier.terms(others), strict=True)
    is_common = all(unifier.unify(one, other) for one, other in pairs)
    unifier.undo(mark)
    return is_common


def _differ(one: Term, other: Term) -> bool:
    """A quick look for different constants."""
    one, other = body_of(one), body_of(other)
    if not isinstance(one, App) or not isinstance(other, App) or not (one.head.fixed and other.head.fixed):
        return False
    if one.head is not other.head or one.size >= SHARED_SIZE:
        return one.head is not other.head
    return any(_differ(one.args[each], other.args[each]) for each in range(len(one.args)))


@final
class Cases:
    """The `cases` of `variable`. `changed` are the inputs that it tells something about, but its own."""

    def __init__(self, variable: Meta) -> None:
        self.variable = variable
        self.cases: list[Case] = []
        self.changed: set[int] = set()
        self.is_impossible = True  # or else it has cases, if only some that need no clause


@final
class CaseSplitter:
    def __init__(self, env: Environment, worlds: Blocks, budget: Budget) -> None:
        self.splitter = Splitter(env, worlds)
        self.worlds = worlds
        self._env = env
        self._budget = budget
        self._thawed: list[Meta] = []

    def thaw(self, variables: list[Meta], instances: list[BlockInstance]) -> None:
        """Let unification instantiate the variables, until `freeze`."""
        splitter = self.splitter
        splitter.instances = instances.copy()
        splitter.instance_of = {one: each for each in instances for one in each.parameters}
        some = [value for each in instances for value in each.some]
        everything: Variables = {**variables_in(splitter, some), **dict.fromkeys(variables)}
        self._thawed = [each for each in everything if each not in splitter.instance_of]
        for each in self._thawed:
            each.flexible = True

    def freeze(self) -> None:
        self.splitter.undo(0)
        for each in self._thawed:
            each.flexible = False

    def count(self, variable: Meta, enough: int) -> int | None:
        """How many cases a thawed variable has, up to `enough`; None if it cannot be split."""
        splitter = self.splitter
        if not variable.flexible or self._env.family_of(variable.type).symbol.has_unknown_terms:
            return None
        mark = splitter.mark()
        count = 0
        for option in splitter.options(variable):
            if splitter.choose(variable, option):
                self._budget.spend()
                count += 1
                if self._is_stuck():
                    splitter.undo(mark)
                    return None
            splitter.undo(mark)
            if count == enough:
                break
        return count

    def choose_only_case(self, variable: Meta) -> bool:
        """Give a thawed variable its one case, if it has just one, and that is no new parameter.

        A case with an argument that can have no value does not count, as coverage dismisses it.
        """
        splitter = self.splitter
        if not variable.flexible or self._env.family_of(variable.type).symbol.has_unknown_terms:
            return False
        mark, instances = splitter.mark(), len(splitter.instances)
        live: list[Option] = []
        for option in splitter.options(variable):
            if splitter.choose(variable, option):
                self._budget.spend()
                if self._is_stuck() or len(splitter.instances) > instances:
                    live += [option, option]
                elif not self._has_empty_argument(variable):
                    live.append(option)
            splitter.undo(mark)
            if len(live) > 1:
                return False
        return len(live) == 1 and splitter.choose(variable, live[0]) and not self._is_stuck()

    def _has_empty_argument(self, variable: Meta) -> bool:
        splitter = self.splitter
        value = splitter.head_normal(App(variable, variables_of(splitter.rewriter, variable.context)))
        for arg in value.args if isinstance(value, App) else ():
            head = flexible_head(splitter.head_normal(body_of(arg)))
            if head is not None and target_of(head.type).args and self.count(head, 1) == 0:
                return True
        return False

    def copier_back(self, known: list[Meta]) -> Copier:
        """One that keeps these variables, however the current choice has renamed them. The last name wins."""
        copier = Copier(self.splitter)
        for each in known:
            image = self.renaming(each)
            if image is not None:
                copier.copies[image] = each
        return copier

    def _is_stuck(self) -> bool:
        splitter = self.splitter
        return bool(splitter.constraints) and (not splitter.settle() or bool(splitter.constraints))

    def split(self, case: Case, variable: Meta, theorem: Lemma | None) -> Cases:
        """The case must be thawed. Those that a block's assumption of the `theorem` covers are left out."""
        splitter = self.splitter
        split = Cases(variable)
        mark = splitter.mark()
        for option in splitter.options(variable):
            if splitter.choose(variable, option) and not self._is_stuck():
                self._budget.spend(4 + len(case.given) // 2)
                split.is_impossible = False
                refined = [each for each in self.refined(case.given) if each is not variable]
                for each in refined:
                    split.changed.update(case.positions_of(each))
                if theorem is None or not self._is_assumed(case, theorem):
                    split.cases.append(
                        copied_case(splitter, case.inputs, case.types, case.outputs, splitter.instances)
                    )
                    split.cases[-1].inverted = case.inverted.copy()
            splitter.undo(mark)
        return split

    def refined(self, variables: list[Meta]) -> list[Meta]:
        """Those that the current choice has more than renamed."""
        images: dict[Meta, Meta] = {}
        refined: list[Meta] = []
        for each in variables:
            image = self.renaming(each)
            if image is None:
                refined.append(each)
            elif image in images:
                refined += [each, images[image]]
            else:
                images[image] = each
        return refined

    def renaming(self, variable: Meta) -> Meta | None:
        """The unsolved variable that this one now is."""
        if variable.value is None:
            return variable
        splitter = self.splitter
        spine = variables_of(splitter.rewriter, variable.context)
        value = splitter.head_normal(App(variable, spine))
        if isinstance(value, App) and splitter.as_pattern(value.args) == splitter.as_pattern(spine):
            return flexible_head(value)
        return None

    def _is_assumed(self, case: Case, theorem: Lemma) -> bool:
        matcher = Matcher(self.splitter)
        family: Family = theorem.family
        for instance in self.splitter.instances:
            for parameter in instance.parameters:
                if parameter.value is None and self._env.family_of(parameter.type) is family:
                    telescope = Telescope(parameter.type)
                    args = [telescope.target.args[position] for position in theorem.inputs]
                    if (
                        matcher.match(Pattern(telescope.binders, 0, args, None), case.inputs)
                        is Outcome.COVERED
                    ):
                        return True
        return False

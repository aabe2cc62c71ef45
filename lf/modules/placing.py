"""When the theorems of an instance are carried out.

They freeze the families that they are about, so they wait: until a directive needs one of the instance's
families, until `%worlds (b) L.` asks for them, or else until the signature or the load ends. Whenever that
is, they are checked like any others, so no choice that is made here can make a false claim pass.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Final

from lf.kernel.terms import TYPE
from lf.loading.steps import Step
from lf.meta.families import Family
from lf.meta.worlds import is_subsumed
from lf.modules.context import Context, Task
from lf.modules.model import Directive, Instance
from lf.modules.renaming import subjects_of
from lf.modules.replaying import replay
from lf.modules.requirements import discharge
from lf.syntax.scope import Block, Symbol
from lf.syntax.tree import Name

_AT_ONCE: Final = ("%mode", "%subord", "%tabled", "%keepTable", "%deterministic")


@dataclass(eq=False)
class _Waiting:
    number: int
    instance: Instance
    directive: Directive
    subjects: dict[str, Symbol]

    @property
    def is_about_copies(self) -> bool:
        return all(each in self.instance.declared for each in self.subjects.values())


class Agenda:
    """The directives that wait. It follows the overlays: one that a signature needs is carried out inside
    that, and waits again after it."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._env = context.env
        self._journal = context.scope.journal
        self._count = 0
        self._waiting: dict[Instance, dict[_Waiting, None]] = {}
        self._about: dict[Family, dict[_Waiting, None]] = {}
        self._owners: dict[Symbol, Instance] = {}
        self._unowned: list[Instance] = []
        self._done: dict[tuple[object, ...], None] = {}
        self._worlds_from: dict[Family, Instance] = {}

    def add(self, instance: Instance, directive: Directive, step: Step) -> None:
        """Carry it out in this step, or let it wait."""
        context, keyword = self._context, directive.keyword
        subjects: dict[str, Symbol] = {}
        unfit: list[str] = []
        for word in subjects_of(directive.statement):
            original = directive.meanings.get(word)
            if isinstance(original, Symbol):
                image = context.meaning_at(instance, original)
                assert isinstance(image, Symbol)
                subjects[word] = image
                is_family_alike = image.implicit == original.implicit and not image.is_defined
                if image not in instance.declared and (image.is_built_in or not is_family_alike):
                    unfit.append(word)
        if keyword == "%freeze":  # only its own families are the signature's to close
            unfit = [word for word, image in subjects.items() if image not in instance.declared]
        if keyword != "%require" and unfit:
            if keyword not in ("%mode", "%worlds", "%freeze") or len(unfit) == len(subjects):
                if keyword in ("%total", "%prove", "%establish") and not context.builder.options.only_types:
                    message = f"`{unfit[0]}` is assigned no plain family, so its {keyword} is left out"
                    step.outcome.warn("meta", "not-carried", message, step.place)
                return
            subjects = {word: image for word, image in subjects.items() if word not in unfit}
        if keyword == "%thaw" or not subjects:
            return
        self._count += 1
        waiting = _Waiting(self._count, instance, directive, subjects)
        is_of_empty_types = keyword == "%freeze" and all(
            not each.clauses and each.constant.classifier is TYPE for each in subjects.values()
        )
        if keyword in _AT_ONCE or is_of_empty_types or context.builder.options.only_types:
            self._carry_out(waiting, step)
            return
        if instance not in self._waiting:
            self._unowned.append(instance)
        for entries in self._lists_of(waiting):
            self._journal.before_setting(entries, waiting)
            entries[waiting] = None

    def withdraw(self, instance: Instance) -> None:
        for waiting in list(self._waiting.get(instance, ())):
            self._remove(waiting)

    def withdraw_all(self) -> None:
        for instance in list(self._waiting):
            self.withdraw(instance)

    def place_all(self) -> None:
        """Of the signature that is being read, or of the top level."""
        own = [
            each for it, waiting in self._waiting.items() if it.home is self._context.here for each in waiting
        ]
        self._schedule(self._with_needs(own, []))

    def place_before(self, keyword: str, subjects: list[Family]) -> None:
        """What a user's directive can read or would freeze; and with it the rest of the instances that it
        touches, which the prover may want as lemmas."""
        if not self._waiting:
            return
        while self._unowned:
            instance = self._unowned.pop()
            self._owners.update(dict.fromkeys(instance.declared, instance))
        reached = self._reached(subjects)
        wanted: list[_Waiting] = []
        for family in reached:
            for waiting in sorted(self._about.get(family, ()), key=lambda each: each.number):
                is_restated = any(each in subjects for each in self._families(waiting))
                if not is_restated:
                    wanted.append(waiting)
                elif (
                    waiting.directive.keyword == "%worlds" and keyword != "%worlds" and family.worlds is None
                ):
                    wanted.append(waiting)
                    break
        owners = {self._owners.get(family.symbol): None for family in reached}
        for owner in [each for each in owners if each is not None and self._waiting[each]]:
            shared = [
                it for each in self._waiting[owner] if not each.is_about_copies for it in self._families(each)
            ]
            wanted += self._clear_of(owner, subjects + shared)
        self._schedule(self._with_needs(wanted, subjects))

    def place_instance(self, instance: Instance, name: Name, worlds: tuple[Block, ...]) -> None:
        """For `%worlds (b) L.` Those that rest on a theorem which is yet to be supplied go on waiting."""
        for family, owner in self._worlds_from.items():
            if owner is instance and not self._holds_in(family, worlds):
                message = (
                    f"the theorems of `{name.text}` have been placed already, and `{family.name}` is not for "
                    "these worlds\nPut this before the first theorem that mentions one of its families."
                )
                raise name.error("frozen", message)
        wanted = self._with_needs(self._clear_of(instance, []), [])
        for each in dict.fromkeys([instance, *[it.instance for it in wanted]]):  # lemmas must hold there too
            self._journal.before_assigning(each, "worlds")
            each.worlds = tuple(dict.fromkeys(each.worlds + worlds))
        self._schedule(wanted)

    def has_placed_worlds(self, families: list[Family], worlds: tuple[Block, ...]) -> bool:
        """Whether a %worlds only repeats what came with an instance, as it must where theorems do not."""
        return all(each in self._worlds_from and self._holds_in(each, worlds) for each in families)

    def _holds_in(self, family: Family, worlds: tuple[Block, ...]) -> bool:
        return all(is_subsumed(self._env, block, family) for block in worlds)

    def _clear_of(self, instance: Instance, obstacles: list[Family]) -> list[_Waiting]:
        """Its directives that rest neither on these families nor on a theorem that is yet to be supplied."""
        waiting = self._waiting.get(instance, {})
        required = [it for each in waiting if each.directive.required for it in self._families(each)]
        obstacles = list(
            dict.fromkeys(obstacles + [each for each in required if not self._is_supplied(each)])
        )
        return [
            each
            for each in waiting
            if not any(self._env.is_below(it, family) for family in self._families(each) for it in obstacles)
        ]

    def _is_supplied(self, family: Family) -> bool:
        is_coming = any(each.directive.keyword == "%total" for each in self._about.get(family, ()))
        # One that is about a parameter cannot be proved by cases, so the signature will pass it on.
        indices = [self._env.family_of(each.domain) for each in self._env.telescope(family.symbol).products]
        is_passed_on = family.symbol.is_opaque and any(each.symbol.is_opaque for each in indices)
        return family.total or is_coming or is_passed_on

    def _with_needs(self, wanted: list[_Waiting], but: list[Family]) -> list[_Waiting]:
        """And the earlier ones about the same families, and all about those below, other than `but`."""
        found = dict.fromkeys(wanted)
        pending = list(found)
        for waiting in pending:
            families = self._families(waiting)
            for family in self._reached(families):
                for other in self._about.get(family, ()):
                    is_later = other.number > waiting.number and (family in families or family in but)
                    if other not in found and not is_later:
                        found[other] = None
                        pending.append(other)
        return pending

    def _reached(self, subjects: list[Family]) -> list[Family]:
        """Those below the subjects. What lies below a frozen family was placed when that was frozen."""
        direct = self._env.subordination.below.direct
        reached = list(dict.fromkeys(subjects))
        met = set(reached)
        for family in reached:
            if family.frozen_by is None or family in subjects:
                for lower in direct.get(family, ()):
                    if lower not in met:
                        met.add(lower)
                        reached.append(lower)
        return reached

    def _schedule(self, wanted: list[_Waiting]) -> None:
        for waiting in sorted(wanted, key=lambda each: each.number):
            self._remove(waiting)
            work, give_up = partial(self._carry_out, waiting), partial(self._give_up, waiting)
            self._context.tasks.append(
                Task(waiting.instance.place, work, give_up, waiting.directive.origin, "meta")
            )

    def _give_up(self, waiting: _Waiting) -> None:
        for family in self._families(waiting):
            self._env.record(family, family.facts._replace(damaged=True))

    def _remove(self, waiting: _Waiting) -> None:
        for entries in self._lists_of(waiting):
            self._journal.before_setting(entries, waiting)
            del entries[waiting]

    def _lists_of(self, waiting: _Waiting) -> list[dict[_Waiting, None]]:
        about = [self._about.setdefault(family, {}) for family in self._families(waiting)]
        return [self._waiting.setdefault(waiting.instance, {}), *about]

    def _families(self, waiting: _Waiting) -> list[Family]:
        return list(dict.fromkeys(self._env.family(each) for each in waiting.subjects.values()))

    def _carry_out(self, waiting: _Waiting, step: Step) -> None:
        context, instance, directive = self._context, waiting.instance, waiting.directive
        if directive.required:
            discharge(context, instance, directive, waiting.subjects, step)
            return
        needed = [word for word, image in waiting.subjects.items() if not self._has_fact(waiting, image)]
        key = (directive.origin.source, directive.origin.start, *waiting.subjects.values())
        if not needed or key in self._done:
            return
        self._journal.before_setting(self._done, key)
        self._done[key] = None
        worlds: list[Block] = []
        if directive.keyword == "%worlds":
            families = [self._env.family(waiting.subjects[word]) for word in needed]
            for family in families:
                self._journal.before_setting(self._worlds_from, family)
                self._worlds_from[family] = instance
            worlds = [block for block in instance.worlds if self._bears_on(block, families)]
        is_partial = directive.keyword in ("%mode", "%worlds", "%freeze")
        without = [word for word in subjects_of(directive.statement) if is_partial and word not in needed]
        replay(context, instance, directive, step, "", without, worlds)

    def _bears_on(self, block: Block, families: list[Family]) -> bool:
        """If not, the theorem can be used under the block without being declared for it."""
        entries = self._env.block_families(block)[len(block.some) :]
        return any(self._env.is_below(entry, family) for entry in entries for family in families)

    def _has_fact(self, waiting: _Waiting, symbol: Symbol) -> bool:
        """Whether a user or another instance has declared it."""
        facts, keyword = self._env.predicate(symbol).facts, waiting.directive.keyword
        if keyword == "%worlds":
            return facts.worlds is not None
        if keyword == "%total":
            return facts.total
        if symbol in waiting.instance.declared:
            return False
        if keyword in ("%prove", "%establish", "%assert"):
            return facts.conjecture is not None
        known = {"%mode": facts.mode, "%terminates": facts.termination, "%unique": facts.unique}
        return known.get(keyword) is not None or (keyword == "%covers" and facts.total)

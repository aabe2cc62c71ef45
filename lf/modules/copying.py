"""Making an instance of a signature: a copy of each constant, past the kernel.

Each copy is a step of its own, like a declaration that a user wrote. The directives that would freeze
something are left to lf.modules.placing.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from lf.elaborate.elaborator import Elaborated
from lf.elaborate.occurrences import is_injective, strictness_fault
from lf.elaborate.translation import Translation
from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import Term
from lf.loading.steps import Fate, Step
from lf.modules.context import Context, Task
from lf.modules.lookup import Found, Lookup
from lf.modules.model import (
    Alias,
    Directive,
    Inclusion,
    Instance,
    Item,
    Member,
    Module,
    Morphism,
    Named,
    Notation,
)
from lf.modules.parsing import Head, Opened
from lf.modules.placing import Agenda
from lf.modules.replaying import replay
from lf.syntax.scope import Block, Failed, Place, Symbol
from lf.syntax.statements import Statement


class Copier:
    """What a structure and an inclusion have in common."""

    def __init__(
        self, context: Context, agenda: Agenda, head: Head, domain: Module, place: Place, is_own: bool
    ) -> None:
        self._context = context
        self._agenda = agenda
        self._head = head
        self._domain = domain
        self._link = context.local_link()
        self._instance = Instance(head.name.text, place, self._link, context.here, is_own)
        domain.is_used = True

    def schedule(self, items: list[tuple[Module, Item | None]], opened: list[tuple[Opened, Found]]) -> None:
        place = self._instance.place
        for home, item in items:
            origin = item.origin if isinstance(item, Directive) else None
            if isinstance(item, Member):
                origin = item.symbol.place
            self._context.tasks.append(Task(place, partial(self._copy, home, item), self._give_up, origin))
        self._context.tasks.append(Task(place, lambda _: self._finish(opened), self._give_up))

    def _copy(self, home: Module, item: Item | None, step: Step) -> None:
        context = self._context
        if isinstance(item, Member):
            self._member(home, item, step)
        elif isinstance(item, Alias):
            self._alias(home, item)
        elif isinstance(item, Notation):
            symbol = self._named(item.symbol)
            assert isinstance(symbol, Symbol)
            context.set_fixity(symbol, item.fixity)
        elif isinstance(item, Directive) and item.block is not None:
            name = self._name(home, item.block.name)
            replay(context, self._instance, item, step, name)
            block = context.scope.meaning(name)
            if step.fate is Fate.DONE and isinstance(block, Block):
                self._declared(item.block, block)
        elif isinstance(item, Directive):
            self._agenda.add(self._instance, item, step)
        else:
            self._end_of(home)

    def _member(self, home: Module, member: Member, step: Step) -> None:
        context, original = self._context, member.symbol
        name = self._name(home, member.name)
        if member.theorem is not None:
            replay(context, self._instance, member.theorem, step, name)
            if not step.declared:
                return
            symbol = step.declared[0].symbol
            symbol.place = original.place
            take_notation(context, member, symbol)
        else:
            symbol = self._admit(member, translated(self._link.translation, name, original), step, False)
        self._declared(original, symbol)

    def _admit(self, member: Member, constant: Constant, step: Step, is_value: bool) -> Symbol:
        context, original, place = self._context, member.symbol, step.place
        keyword = original.keyword if original.keyword in ("%abbrev", "%clause") else ""
        if constant.definition is not None and keyword != "%clause":
            if is_value or strictness_fault(Rewriter(), constant.definition, original.implicit) is not None:
                keyword = "%abbrev"
        step.is_trusted = member.is_trusted
        elaborated = Elaborated(constant, original.implicit)
        symbol = context.builder.admit(step, elaborated, Statement(keyword, place.start, place.end))
        if not is_value:
            symbol.place, symbol.offsets = original.place, original.offsets
        symbol.instance = place
        take_notation(context, member, symbol)
        context.note_declared(Member(constant.name, symbol, member.is_trusted), self._instance.is_own)
        return symbol

    def _finish(self, opened: list[tuple[Opened, Found]]) -> None:
        context = self._context
        for each, found in opened:
            if isinstance(found.meaning, Symbol) or not context.builder.options.only_types:
                context.export(each.alias.text, self._named(found.meaning))
            if found.is_assigned or self._is_assigned(found.meaning):
                context.here.assigned.add(each.alias.text)
        context.frame.instances[self._instance.name] = self._instance

    def _give_up(self) -> None:
        context = self._context
        context.tasks.clear()
        self._agenda.withdraw(self._instance)
        for name in self._names():
            context.scope.bind(name, Failed())
        mark_failed(context, self._head)

    def _name(self, home: Module, name: str) -> str:
        raise NotImplementedError

    def _names(self) -> list[str]:
        """All that it set out to declare."""
        raise NotImplementedError

    def _declared(self, original: Named, copy: Named) -> None:
        raise NotImplementedError

    def _named(self, meaning: Named) -> Named:
        """What a name for it comes to mean."""
        return self._context.meaning_at(self._instance, meaning)

    def _is_assigned(self, meaning: Named) -> bool:
        return False

    def _alias(self, home: Module, alias: Alias) -> None:
        pass

    def _end_of(self, home: Module) -> None:
        pass


def mark_failed(context: Context, head: Head) -> None:
    """So that what uses the names of a rejected statement is passed over."""
    here, scope, name = context.here, context.scope, head.name.text
    names = [each.alias.text for each in head.opened]
    if head.keyword == "%struct" and name not in here.structures:
        here.structures[name] = Morphism(here, here, [], is_damaged=True)
        names.append(f"{name}.")
    elif head.keyword in ("%sig", "%view") and name not in here.modules:
        here.modules[name] = Morphism(here, here, [], is_damaged=True)
    elif head.keyword in ("%include", "%meta", "%read"):
        names.append(".")  # any name at all may have been meant
    for each in names:
        scope.bind(each, Failed())


def items_of(module: Module, is_present: Callable[[Module], bool]) -> list[tuple[Module, Item | None]]:
    """In order, each with the signature that has it. None stands at the end of each of those."""
    items: list[tuple[Module, Item | None]] = []
    met: set[Module] = set()

    def add(home: Module) -> None:
        if home in met or is_present(home):
            return
        met.add(home)
        for item in home.items:
            if isinstance(item, Inclusion):
                add(item.module)
            else:
                items.append((home, item))
        items.append((home, None))

    add(module)
    return items


def opened_by(context: Context, lookup: Lookup, head: Head, module: Module) -> list[tuple[Opened, Found]]:
    aliases = {head.name.text} if head.keyword == "%struct" else set()
    for each in head.opened:
        context.require_new(each.alias)
        if each.alias.text in aliases and context.is_in_signature:
            raise each.alias.error("redeclared", f"`{each.alias.text}` is already declared in {context.here}")
        aliases.add(each.alias.text)
    is_skimming = context.builder.options.only_types  # then blocks are not read
    wanted = [each for each in head.opened if not (is_skimming and _names_block(module, each.name.text))]
    return [(each, lookup.member(module, each.name)) for each in wanted]


def _names_block(module: Module, name: str) -> bool:
    return any(name.rpartition(".")[2] in each.unread for each in [module, *module.includes])


def translated(translation: Translation, name: str, original: Symbol) -> Constant:
    old = original.constant
    definition: Term | None = old.definition and translation.term(old.definition, old.classifier)
    constant = Constant(name, translation.classifier(old.classifier), definition)
    if definition is not None:
        constant.injective = is_injective(Rewriter(), definition)
    return constant


def take_notation(context: Context, member: Member, symbol: Symbol) -> None:
    symbol.free_name, symbol.bound_name = member.preferred
    if member.fixity is not None:
        context.set_fixity(symbol, member.fixity)

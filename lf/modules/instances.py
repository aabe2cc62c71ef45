"""Making an instance of a signature, by %struct or by %include: a copy of each constant, past the kernel.

Each copy is a step of its own, like a declaration that a user wrote. The directives that would freeze
something are left to lf.modules.placing.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Final

from lf.elaborate.elaborator import Elaborated
from lf.elaborate.occurrences import is_injective, strictness_fault
from lf.elaborate.translation import Translation
from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import LimitExceeded, Term
from lf.loading.steps import Fate, Step
from lf.modules.assignments import (
    Induced,
    Written,
    along,
    as_constant,
    assigned_twice,
    induced_by,
    may_overlap,
    tidied,
)
from lf.modules.context import Context, Task
from lf.modules.lookup import Found, Lookup, require_domain, require_surroundings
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
from lf.modules.parsing import ConstantAssignment, Head, Opened
from lf.modules.placing import Agenda
from lf.modules.replaying import replay
from lf.syntax.scope import Block, Failed, Place, Symbol
from lf.syntax.statements import Statement

_LONGEST_NAME: Final = 1000


def start_structure(context: Context, agenda: Agenda, lookup: Lookup, head: Head, place: Place) -> None:
    here, name = context.here, head.name
    if name.text in here.structures and not here.structures[name.text].is_damaged:
        raise name.error("redeclared", f"{here} already has a structure `{name.text}`")
    if name.text in here.names:
        context.require_new(name)
    defining = lookup.morphism(head.morphism, here) if head.morphism else None
    if head.domain is not None:
        domain = lookup.signature(head.domain)
    else:
        assert defining is not None
        domain = defining.domain
    require_surroundings(domain, here, head.domain or head.morphism[0])
    context.spend(domain.size)
    structure = _Structure(context, agenda, head, domain, place)
    if defining is not None:
        require_domain(defining, domain, head.morphism)
        span = head.morphism[0].start, head.morphism[-1].end
        for induced in along(context, Morphism(domain, domain, []), defining, "", *span):
            structure.give(induced)
    for assignment in head.assignments:
        if isinstance(assignment, ConstantAssignment):
            structure.give(Written(context, assignment, lookup.member(domain, assignment.name)))
        else:
            for induced in induced_by(context, lookup, assignment, domain, here):
                structure.give(induced)
    structure.share_metatheories()
    structure.schedule(_items(domain, lambda _: False), _opened(context, lookup, head, domain))


def start_inclusion(context: Context, agenda: Agenda, lookup: Lookup, head: Head, place: Place) -> None:
    here = context.here
    module = lookup.signature(head.name)
    require_surroundings(module, here, head.name)
    opened = _opened(context, lookup, head, module)
    items = _items(module, here.sees)
    context.spend(len(items))
    inclusion = _Inclusion(context, agenda, head, module, place)
    inclusion.schedule(items, opened)


def include_constants(context: Context, modules: list[Module]) -> None:
    """For a view into these, in its overlay: their constants and names, and nothing about theorems."""
    scope, signature, link = context.scope, context.builder.signature, context.local_link()
    homes = {each: None for module in modules for each in [*module.includes, module]}
    for home in homes:
        is_strong = [home] == modules
        for item in [] if context.here.sees(home) else home.items:
            if isinstance(item, Member):
                original = item.symbol
                is_free = is_strong or not scope.knows(item.name)
                name = item.name if is_free else f"{home.name}.{item.name}"
                constant = _translated(link.translation, name, original)
                signature.add(constant)
                scope.journal.after_admitting(signature, constant)
                constant.rank = len(scope.symbols)
                symbol = Symbol(name, original.keyword, original.implicit, original.place)
                scope.attach(symbol, constant)
                scope.declare(symbol)
                _take_notation(context, item, symbol)
                context.note_copy(original, symbol)
            elif isinstance(item, Notation):
                context.set_fixity(scope.by_constant[context.local(item.symbol.constant)], item.fixity)
        for name, meaning in home.names.items():
            if isinstance(meaning, Symbol):
                if is_strong:
                    context.bind(name, context.local_meaning(meaning))
                context.bind_included(name, context.local_meaning(meaning), home)


class _Copier:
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
            _take_notation(context, member, symbol)
        else:
            symbol = self._admit(member, _translated(self._link.translation, name, original), step, False)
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
        _take_notation(context, member, symbol)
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


class _Structure(_Copier):
    def __init__(self, context: Context, agenda: Agenda, head: Head, domain: Module, place: Place) -> None:
        super().__init__(context, agenda, head, domain, place, True)
        self._values: dict[Constant, Written | Induced] = {}
        self._agreements: list[Induced] = []
        self._abbreviations: dict[Constant, Symbol] = {}

    def give(self, value: Written | Induced) -> None:
        target = value.target
        if target is not None and target not in self._values:
            self._values[target] = value
        elif target is not None and not may_overlap(self._values[target], value):
            raise assigned_twice(target, value)
        else:
            assert isinstance(value, Induced)
            self._agreements.append(value)

    def share_metatheories(self) -> None:
        domain, name, here = self._domain, self._head.name, self._context.here
        for item in [item for each in [*domain.includes, domain] for item in each.items]:
            if isinstance(item, Inclusion) and item.is_meta:
                if all(each in self._values for each in item.module.primitives()):
                    continue
                if not here.sees(item.module):
                    message = f"{domain} has {item.module} as its %meta, but {here} does not include that"
                    raise name.error("morphism", message)
                identity = Morphism(item.module, domain, [])
                for induced in along(self._context, identity, identity, "", name.start, name.end):
                    self.give(induced)

    def _member(self, home: Module, member: Member, step: Step) -> None:
        context, original = self._context, member.symbol
        given = self._values.get(original.constant)
        if given is None:
            super()._member(home, member, step)
            return
        name = self._name(home, member.name)
        classifier = self._link.translation.classifier(original.constant.classifier)
        origin, step.origin = step.origin, None  # any fault is in the assignment
        value = tidied(given.value(classifier), original)
        step.origin = origin
        constant = as_constant(value)
        symbol = context.scope.by_constant.get(constant) if constant is not None else None
        if symbol is not None and _is_written_alike(member, symbol):
            self._export_alias(name, symbol)
        else:
            abbreviation = Constant(name, classifier, value)
            abbreviation.injective = is_injective(Rewriter(), value)
            self._abbreviations[original.constant] = self._admit(member, abbreviation, step, True)
            constant = abbreviation if symbol is None else constant
        assert constant is not None
        self._link.images[original.constant] = constant

    def _alias(self, home: Module, alias: Alias) -> None:
        symbol = self._named(alias.symbol)
        assert isinstance(symbol, Symbol)
        self._export_alias(self._name(home, alias.name), symbol)

    def _export_alias(self, name: str, symbol: Symbol) -> None:
        context = self._context
        context.export(name, symbol)
        context.here.assigned.add(name)
        if context.is_in_signature:
            context.here.items.append(Alias(name, symbol))

    def _finish(self, opened: list[tuple[Opened, Found]]) -> None:
        for each in self._agreements:
            each.confirm(self._link)
        here, domain, name = self._context.here, self._domain, self._head.name.text
        here.structures[name] = Morphism(domain, here, [self._link], self._instance.place)
        for home in [*domain.includes, domain]:
            if home is not domain:
                here.structures[f"{name}.{home.name}"] = Morphism(home, here, [self._link], home.place)
            for inner, path in home.structures.items():
                links = [*path.links, self._link]
                here.structures[self._name(home, inner)] = Morphism(path.domain, here, links, path.place)
        super()._finish(opened)

    def _name(self, home: Module, name: str) -> str:
        if len(name) > _LONGEST_NAME:
            raise LimitExceeded(f"a qualified name would be longer than {_LONGEST_NAME:,} characters")
        prefix = self._head.name.text
        return f"{prefix}.{name}" if home is self._domain else f"{prefix}.{home.name}.{name}"

    def _names(self) -> list[str]:
        prefix = f"{self._head.name.text}."
        return [name for name in self._context.scope.names if name.startswith(prefix)]

    def _declared(self, original: Named, copy: Named) -> None:
        if isinstance(original, Block) and isinstance(copy, Block):
            self._instance.blocks[original] = copy
        elif isinstance(original, Symbol) and isinstance(copy, Symbol):
            self._link.images[original.constant] = copy.constant
            self._instance.declared.add(copy)
            if not copy.is_defined:
                self._link.fresh.add(original.constant)

    def _named(self, meaning: Named) -> Named:
        if isinstance(meaning, Symbol):
            abbreviation = self._abbreviations.get(self._context.originals.of(meaning.constant))
            if abbreviation is not None:
                return abbreviation
        return super()._named(meaning)

    def _is_assigned(self, meaning: Named) -> bool:
        return isinstance(meaning, Symbol) and self._context.originals.of(meaning.constant) in self._values


class _Inclusion(_Copier):
    def __init__(self, context: Context, agenda: Agenda, head: Head, domain: Module, place: Place) -> None:
        super().__init__(context, agenda, head, domain, place, False)

    def _end_of(self, home: Module) -> None:
        context = self._context
        context.here.includes[home] = None
        for name, meaning in home.names.items():
            context.bind_included(name, context.local_meaning(meaning), home)

    def _finish(self, opened: list[tuple[Opened, Found]]) -> None:
        context, domain = self._context, self._domain
        context.here.includes.update(dict.fromkeys([*domain.includes, domain]))
        if context.is_in_signature:
            context.here.items.append(Inclusion(domain, self._head.keyword == "%meta"))
        earlier = context.frame.instances.get(self._instance.name)
        super()._finish(opened)
        if earlier is not None and not self._instance.declared:
            context.frame.instances[self._instance.name] = earlier

    def _name(self, home: Module, name: str) -> str:
        return f"{home.name}.{name}" if self._context.scope.knows(name) and name != "-" else name

    def _names(self) -> list[str]:
        return [each.name for each in self._instance.declared]

    def _declared(self, original: Named, copy: Named) -> None:
        self._context.note_copy(original, copy)
        if isinstance(copy, Symbol):
            self._instance.declared.add(copy)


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


def _items(module: Module, is_present: Callable[[Module], bool]) -> list[tuple[Module, Item | None]]:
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


def _opened(context: Context, lookup: Lookup, head: Head, module: Module) -> list[tuple[Opened, Found]]:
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


def _translated(translation: Translation, name: str, original: Symbol) -> Constant:
    old = original.constant
    definition: Term | None = old.definition and translation.term(old.definition, old.classifier)
    constant = Constant(name, translation.classifier(old.classifier), definition)
    if definition is not None:
        constant.injective = is_injective(Rewriter(), definition)
    return constant


def _take_notation(context: Context, member: Member, symbol: Symbol) -> None:
    symbol.free_name, symbol.bound_name = member.preferred
    if member.fixity is not None:
        context.set_fixity(symbol, member.fixity)


def _is_written_alike(member: Member, symbol: Symbol) -> bool:
    return member.symbol.implicit == symbol.implicit and str(member.fixity) == str(symbol.fixity)

"""%struct: an instance with names of its own, in which some constants are assigned."""

from __future__ import annotations

from typing import Final

from lf.elaborate.occurrences import is_injective
from lf.kernel.constants import Constant
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import LimitExceeded
from lf.loading.steps import Step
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
from lf.modules.context import Context
from lf.modules.copying import Copier, items_of, opened_by
from lf.modules.lookup import Found, Lookup, require_domain, require_surroundings
from lf.modules.model import (
    Alias,
    Inclusion,
    Member,
    Module,
    Morphism,
    Named,
)
from lf.modules.parsing import ConstantAssignment, Head, Opened
from lf.modules.placing import Agenda
from lf.syntax.scope import Block, Place, Symbol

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
    structure.schedule(items_of(domain, lambda _: False), opened_by(context, lookup, head, domain))


class _Structure(Copier):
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


def _is_written_alike(member: Member, symbol: Symbol) -> bool:
    return member.symbol.implicit == symbol.implicit and str(member.fixity) == str(symbol.fixity)

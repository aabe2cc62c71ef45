"""%include: the one instance of a signature that all who include it here share."""

from __future__ import annotations

from lf.modules.context import Context
from lf.modules.copying import Copier, items_of, opened_by, take_notation, translated
from lf.modules.lookup import Found, Lookup, require_surroundings
from lf.modules.model import (
    Inclusion,
    Member,
    Module,
    Named,
    Notation,
)
from lf.modules.parsing import Head, Opened
from lf.modules.placing import Agenda
from lf.syntax.scope import Place, Symbol


def start_inclusion(context: Context, agenda: Agenda, lookup: Lookup, head: Head, place: Place) -> None:
    here = context.here
    module = lookup.signature(head.name)
    require_surroundings(module, here, head.name)
    opened = opened_by(context, lookup, head, module)
    items = items_of(module, here.sees)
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
                constant = translated(link.translation, name, original)
                signature.add(constant)
                scope.journal.after_admitting(signature, constant)
                constant.rank = len(scope.symbols)
                symbol = Symbol(name, original.keyword, original.implicit, original.place)
                scope.attach(symbol, constant)
                scope.declare(symbol)
                take_notation(context, item, symbol)
                context.note_copy(original, symbol)
            elif isinstance(item, Notation):
                context.set_fixity(scope.by_constant[context.local(item.symbol.constant)], item.fixity)
        for name, meaning in home.names.items():
            if isinstance(meaning, Symbol):
                if is_strong:
                    context.bind(name, context.local_meaning(meaning))
                context.bind_included(name, context.local_meaning(meaning), home)


class _Inclusion(Copier):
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

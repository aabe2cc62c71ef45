"""What the names in a statement of the module language stand for."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from lf.modules.model import Module, Morphism, Named, Originals
from lf.syntax.scope import Block, Place, UsesFailed
from lf.syntax.source import SourceError
from lf.syntax.spelling import did_you_mean
from lf.syntax.tree import Name


class Reference(NamedTuple):
    """A name that `Scope` cannot resolve, with what it means and where that was declared."""

    name: Name
    meaning: Named | Module | Morphism
    declared: Place | None


class Found(NamedTuple):
    meaning: Named
    home: Module
    is_assigned: bool


class Lookup:
    """For the statement that is being read in the module `here`. It takes down the `references`."""

    def __init__(self, here: Module, originals: Originals, lacks_names: bool) -> None:
        self._lacks_names = lacks_names  # since a %read or an %include was rejected
        self.here = here
        self.references: list[Reference] = []
        self._originals = originals

    def signature(self, name: Name) -> Module:
        module = self._module(name.text)
        if module is None:
            if self._lacks_names:
                raise UsesFailed
            known = [word for each in _visible(self.here) for word in each.modules]
            raise name.error(
                "undeclared", f"there is no signature `{name.text}`{did_you_mean(name.text, known)}"
            )
        if isinstance(module, Morphism):
            if module.is_damaged:
                raise UsesFailed
            raise name.error("wrong-sort", f"`{name.text}` is a view, but a signature is needed here")
        self.references.append(Reference(name, module, module.place))
        if module.is_damaged:
            raise UsesFailed
        if not module.is_closed:
            raise name.error("module", f"{module} cannot be used before its closing brace")
        return module

    def member(self, module: Module, name: Name) -> Found:
        """A constant or block of the signature, or of one that it includes."""
        candidates: dict[object, Found] = {}
        for home, word in _readings(module, name.text):
            if word in home.names:
                found = Found(home.names[word], home, word in home.assigned)
                candidates.setdefault(self._identity(found.meaning), found)
                if home is module:
                    break
        if len(candidates) > 1:
            first, second = [each.home for each in candidates.values()][:2]
            raise name.error("ambiguous", included_twice(name.text, first, second))
        for found in candidates.values():
            self.references.append(Reference(name, found.meaning, found.meaning.place))
            return found
        if name.text in module.structures:
            raise name.error("wrong-sort", f"`{name.text}` is a structure, but a constant is needed here")
        known = [word for each in [module, *module.includes] for word in each.names]
        raise name.error("undeclared", f"{module} has no `{name.text}`{did_you_mean(name.text, known)}")

    def structure(self, module: Module, name: Name) -> Morphism:
        """One of the signature's own, or of one that it includes."""
        for home, word in _readings(module, name.text):
            if word in home.structures:
                return self._noted(name, home.structures[word])
        advice = did_you_mean(name.text, list(module.structures))
        raise name.error("undeclared", f"{module} has no structure `{name.text}`{advice}")

    def morphism(self, names: list[Name], codomain: Module) -> Morphism:
        """The composite, of which the first name is applied first. Each is sought where it must lead."""
        composite: Morphism | None = None
        for name in reversed(names):
            target = codomain if composite is None else composite.domain
            link = self._link(name, target)
            if not target.sees(link.codomain):
                raise name.error("morphism", _leads_elsewhere(name, link, target))
            links = link.links + ([] if composite is None else composite.links)
            composite = Morphism(link.domain, codomain, links)
        assert composite is not None
        return composite

    def _link(self, name: Name, target: Module) -> Morphism:
        for around in [*target.outwards(), *self.here.outwards()]:
            for home, word in _readings(around, name.text):
                if word in home.structures:
                    return self._noted(name, home.structures[word])
        module = self._module(name.text)
        if isinstance(module, Morphism):
            return self._noted(name, module)
        if module is not None:
            signature = self.signature(name)
            return Morphism(signature, signature, [])
        parts = name.text.split(".")
        for count in range(1, len(parts)):
            owner, rest = self._module(".".join(parts[:count])), ".".join(parts[count:])
            if isinstance(owner, Module) and rest in owner.structures:
                return self._noted(name, owner.structures[rest])
        for around in self.here.outwards():
            if self._lacks_names or (
                parts[0] in around.structures and around.structures[parts[0]].is_damaged
            ):
                raise UsesFailed
        known = [
            word for each in _visible(self.here) + [target] for word in [*each.structures, *each.modules]
        ]
        message = f"there is no structure or view `{name.text}`{did_you_mean(name.text, known)}"
        raise name.error("undeclared", message)

    def _noted(self, name: Name, morphism: Morphism) -> Morphism:
        self.references.append(Reference(name, morphism, morphism.place))
        if morphism.is_damaged:
            raise UsesFailed
        return morphism

    def _module(self, path: str) -> Module | Morphism | None:
        first, *rest = path.split(".")
        found = next((each.modules[first] for each in _visible(self.here) if first in each.modules), None)
        for part in rest:
            found = found.modules.get(part) if isinstance(found, Module) else None
        return found

    def _identity(self, meaning: Named) -> object:
        if isinstance(meaning, Block):
            return self._originals.of_block(meaning)
        return self._originals.of(meaning.constant)


def require_surroundings(domain: Module, codomain: Module, name: Name) -> None:
    """A signature may mention all that stands before it in the one that it is written in."""
    if domain.parent is not None and not codomain.sees(domain.parent):
        message = f"{domain} is written inside {domain.parent}, which {codomain} does not include"
        raise name.error("morphism", message)


def require_domain(morphism: Morphism, wanted: Module, names: list[Name]) -> None:
    if wanted is not morphism.domain and wanted not in morphism.domain.includes:
        message = f"this is a morphism from {morphism.domain}, but one from {wanted} is needed here"
        raise SourceError("morphism", message, names[0].start, names[-1].end)


def included_twice(name: str, first: Module, second: Module) -> str:
    choices = f"`{first.name}.{name}` or `{second.name}.{name}`"
    return f"`{name}` is included from both {first} and {second}\nWrite {choices}."


def _leads_elsewhere(name: Name, link: Morphism, target: Module) -> str:
    what = f"`{name.text}` leads to {link.codomain}," if link.links else f"{link.codomain} is a signature"
    return f"{what} which {target} does not include"


def _visible(here: Module) -> list[Module]:
    around = list(here.outwards())
    return around + [module for each in around for module in each.includes]


def _readings(module: Module, name: str) -> Iterator[tuple[Module, str]]:
    """Where the name may be declared, and as what: it may start with the name of that signature."""
    for home in [module, *module.includes]:
        yield home, name
        for prefix in home.prefixes:
            if name.startswith(prefix):
                yield home, name.removeprefix(prefix)

"""Checking a view: each assignment, at the translation of its constant's type.

It is read in an overlay that has the codomain's constants. It adds nothing to any signature.
"""

from __future__ import annotations

from typing import Final

from lf.elaborate.translation import Image
from lf.kernel.constants import Constant
from lf.kernel.terms import Term
from lf.modules.assignments import Induced, Written, along, assigned_twice, induced_by, may_overlap
from lf.modules.context import Context
from lf.modules.inclusions import include_constants
from lf.modules.lookup import Lookup, require_domain, require_surroundings
from lf.modules.model import Module, Morphism
from lf.modules.parsing import Assignment, ConstantAssignment, Head
from lf.syntax.scope import Place, UsesFailed
from lf.syntax.source import SourceError
from lf.syntax.tree import Name

_MOST_NAMED: Final = 10


class View:
    def __init__(self, context: Context, lookup: Lookup, head: Head, place: Place) -> None:
        assert head.domain is not None
        domain = lookup.signature(head.domain)
        targets = [lookup.signature(each) for each in head.codomain]
        codomain = targets[0] if len(targets) == 1 else _union(context.here, targets)
        require_surroundings(domain, codomain, head.domain)
        for name, target in zip(head.codomain, targets, strict=True):
            require_surroundings(target, context.here, name)
        context.spend(sum(each.size for each in targets))
        self.name = head.name
        self.place = place
        self.is_damaged = False
        self._context = context
        self._link = context.new_link()
        self._link.missing = self._unassigned
        self._local = context.local_link()
        self.morphism = Morphism(domain, codomain, [self._link], place)
        self._homes = {
            member.symbol.constant: home for home in [*domain.includes, domain] for member in home.members()
        }
        self._given: dict[Constant, Written | Induced] = {}
        self._failed: set[Constant] = set()
        self._agreements: list[Induced] = []
        self._at = (place.start, place.end)  # the assignment that is being read
        self.overlay = context.scope.overlay()
        try:
            include_constants(context, targets)
        except BaseException:
            self.overlay.drop()
            raise

    def define(self, lookup: Lookup, names: list[Name]) -> None:
        """By a morphism, in place of assignments."""
        domain = self.morphism.domain
        morphism = lookup.morphism(names, self.morphism.codomain)
        require_domain(morphism, domain, names)
        whole = Morphism(domain, domain, [])
        self._give_all(list(along(self._context, whole, morphism, "", names[0].start, names[-1].end)))

    def assign(self, lookup: Lookup, assignment: Assignment) -> None:
        context, domain = self._context, self.morphism.domain
        if not isinstance(assignment, ConstantAssignment):
            self._give_all(list(induced_by(context, lookup, assignment, domain, self.morphism.codomain)))
            return
        name = assignment.name
        written = Written(context, assignment, lookup.member(domain, name))
        home = self._homes.get(written.target, domain)
        if home is not domain:
            message = (
                f"`{name.text}` is included from {home}, so this view cannot assign it\n"
                f"Write a view from {home}, and %include that here."
            )
            raise name.error("assignment", message)
        self._give_all([written])

    def finish(self) -> None:
        """Each included signature that it does not map stays as it is, and all the rest must be assigned."""
        if self.is_damaged:
            return
        domain, name = self.morphism.domain, self.name
        self._at = (name.start, name.end)
        lacking = [
            each.name
            for each in domain.primitives()
            if self._homes[each] is domain and each not in self._link.images
        ]
        if lacking:
            more = len(lacking) - _MOST_NAMED
            names = ", ".join([f"`{each}`" for each in lacking[:_MOST_NAMED]])
            message = f"this view assigns nothing to {names}{f' and {more:,} more' if more > 0 else ''}"
            raise name.error("view-not-total", message)
        kept: list[Induced] = []
        for home in domain.includes:
            if any(each not in self._given for each in home.primitives() if self._homes[each] is home):
                self._require_shared(home)
                identity = Morphism(home, domain, [])
                for each in along(self._context, identity, identity, "", name.start, name.end):
                    self._agreements.append(each)
                    kept.append(each)
        for each in self._agreements:
            each.confirm(self._link)
        for each in kept:  # its type may mention a signature that is included elsewhere, and is mapped
            each.value(self._classifier(each.constant))

    def _classifier(self, constant: Constant) -> Term:
        return self._local.translation.classifier(self._link.translation.classifier(constant.classifier))

    def _give_all(self, values: list[Written] | list[Induced]) -> None:
        try:
            for value in values:
                self._at = (value.start, value.end)
                self._give(value)
        except BaseException:
            self._failed.update([each.target for each in values if each.target is not None])
            raise

    def _give(self, value: Written | Induced) -> None:
        target, link = value.target, self._link
        if target is not None and target not in link.images:
            classifier = self._classifier(target)
            link.images[target], self._given[target] = value.value(classifier), value
        elif target in self._given and not may_overlap(self._given[target], value):
            raise assigned_twice(target, value)
        else:
            assert isinstance(value, Induced)
            self._agreements.append(value)

    def _unassigned(self, constant: Constant) -> Image:
        home, link = self._homes.get(constant), self._link
        if home is None:
            return constant
        image: Image = constant
        if constant.definition is not None:
            image = link.translation.term(constant.definition, constant.classifier)
        elif constant in self._failed or self.is_damaged:
            raise UsesFailed
        elif home is self.morphism.domain:
            message = f"`{constant.name}` must be assigned before this, whose type depends on it"
            raise SourceError("assignment", message, *self._at)
        else:
            self._require_shared(home)
        link.images[constant] = image
        return image

    def _require_shared(self, home: Module) -> None:
        domain, codomain = self.morphism.domain, self.morphism.codomain
        if not codomain.sees(home):
            message = (
                f"{domain} includes {home}, but {codomain} does not\n"
                f"Start the view with `%include v.`, for some view `v` from {home}."
            )
            raise SourceError("morphism", message, *self._at)


def _union(here: Module, targets: list[Module]) -> Module:
    if not targets:
        return here
    includes = {each: None for target in targets for each in [*target.includes, target]}
    return Module(" ".join([each.name for each in targets]), None, here, includes=includes, is_closed=True)

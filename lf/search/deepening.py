"""Answers in order of size, by searching again with an ever larger bound on the derivation."""

from __future__ import annotations

from typing import final

from lf.search.machine import Action, Frame, Machine


def search_by_size(machine: Machine) -> None:
    """For a machine that has not yet run. It ignores %deterministic, as the first answer depends on order."""
    start = machine.frame
    assert start is not None
    start.parent = Frame(None, [], machine.root, None)
    start.parent.action = _IsNew()
    machine.bound = 1
    machine.when_back(_Deepen())


@final
class _IsNew(Action):
    def run(self, machine: Machine) -> bool:
        return machine.size == machine.bound


@final
class _Deepen(Action):
    """The search has come to an end if the bound refused nothing."""

    def run(self, machine: Machine) -> bool:
        if not machine.next_bound:
            return False
        machine.bound, machine.next_bound = machine.next_bound, 0
        machine.when_back(self)
        return True

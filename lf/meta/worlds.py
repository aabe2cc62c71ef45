"""The world check: every premise is solved in a context that its family's blocks allow.

A premise's assumptions are a sequence of instances of its family's blocks, and so is each block of
the caller. An assumption may be passed over if its family is not subordinate to the premise's.
"""

from __future__ import annotations

from typing import final

from lf.elaborate.domains import metas_in
from lf.elaborate.metas import Context, Meta, eta_expand
from lf.elaborate.unifier import Unifier
from lf.kernel.terms import Pi, Term, variable
from lf.meta.claims import Blocks
from lf.meta.clauses import Assumption, Clause, Goal, same_shape
from lf.meta.environment import Environment
from lf.meta.families import Family
from lf.syntax.printer import Printer
from lf.syntax.scope import Block

Binding = tuple[str, Term]  # each type lies under the bindings before it


def check_worlds(env: Environment, clause: Clause, worlds: Blocks) -> None:
    """Check one clause that is used in these worlds."""
    for goal in clause.premises:
        if goal.family.worlds is not None:
            _check_subsumption(env, goal, worlds)
        check_assumptions(env, goal)
        _check_assumed_clauses(env, goal, worlds)


def _check_assumed_clauses(env: Environment, goal: Goal, worlds: Blocks) -> None:
    for assumption in goal.assumptions:
        if isinstance(assumption.type, Pi):
            check_worlds(env, env.open_clause(goal.symbol, goal.part, assumption.type), worlds)


def check_assumptions(env: Environment, goal: Goal) -> None:
    """What the premise adds to the context fits the worlds of its family."""
    family = goal.family
    if family.worlds is None:
        message = f"`{family.name}` is a subgoal here, but has no %worlds"
        raise env.lacks(family, goal.symbol, goal.part, "no-worlds", message)
    if not goal.assumptions:
        return
    entries = _context_of(env, goal)
    matcher = _Matcher(env, family, entries)
    if not matcher.matches(0, None):
        printer = env.printer(goal.symbol, [])
        shown: list[str] = []
        for name, type_ in entries:
            text = printer.show(type_)
            shown.append(f"{{{printer.printer.bind(name or 'u', type_)}:{text}}}")
        lines = [f"the assumptions of this premise do not fit the worlds of `{family.name}`"]
        lines.append(f"assumed: {' '.join(shown)}")
        if matcher.furthest < len(shown):
            lines.append(f"no block accounts for: {shown[matcher.furthest]}")
        else:
            lines.append("they end before the block that they begin is complete")
        raise env.error(goal.symbol, goal.part, "world-violation", "\n".join(lines + _tried(env, family)))


def can_do_without(env: Environment, goal: Goal, unwanted: list[Assumption], inputs: list[Term]) -> bool:
    """Whether the premise can be solved without these assumptions, and then weakened.

    What is left must hold the inputs and fit the worlds, so their whole blocks may have to go too.
    """
    entries = _context_of(env, goal)
    whole = _Matcher(env, goal.family, entries)
    if not whole.matches(0, None):
        return False
    singly = [range(position, position + 1) for position in range(len(entries))]
    for parts in (singly, whole.instances[::-1]):
        matcher = _Matcher(env, goal.family, entries)
        gone: set[Meta | None] = set()
        for part in parts:
            assumptions = goal.assumptions[part.start : part.stop]
            if any(each in unwanted or gone.intersection(metas_in([each.type])) for each in assumptions):
                for at in part:
                    matcher.leave_out(at)
                    gone.add(goal.assumptions[at].parameter)
        if not gone.intersection(metas_in(inputs)) and matcher.matches(0, None):
            return True
    return False


def _context_of(env: Environment, goal: Goal) -> list[Binding]:
    entries: list[Binding] = []
    rest = goal.type
    while isinstance(rest, Pi):
        entries.append((rest.name, rest.domain))
        rest = env.rewriter.shift(rest.body, 1 - rest.binds)
    return entries


def fits_worlds(env: Environment, family: Family, context: list[Binding]) -> bool:
    return _Matcher(env, family, context).matches(0, None)


def _check_subsumption(env: Environment, goal: Goal, worlds: Blocks) -> None:
    """The goal may be called in these worlds."""
    family = goal.family
    for block in worlds if family.worlds is not worlds else []:
        if not is_subsumed(env, block, family):
            lines = [
                f"`{family.name}` is called in worlds that it is not declared for",
                f"the caller's context may hold {_show_block(env, block)}",
                *_tried(env, family),
            ]
            raise env.error(goal.symbol, goal.part, "world-subsumption", "\n".join(lines))


def is_subsumed(env: Environment, block: Block, family: Family) -> bool:
    """Whether every instance of the block fits the family's worlds, as far as it concerns the family."""
    worlds = family.facts.worlds
    if worlds is not None and (block in worlds.blocks or (block, worlds) in env.subsumed):
        return True
    context = env.block_context(block)
    count = len(block.some)
    values: list[Term] = []
    if any(env.is_below(env.family_of(type_), family) for _, type_ in context[count:]):
        for name, type_ in context[:count]:
            env.rigid(name, env.rewriter.substitute(type_, values), values)
        entries: list[Binding] = []
        for name, type_ in context[count:]:
            entries.append((name, env.rewriter.substitute(type_, values)))
            values = _extended(env, values, type_)
        if not fits_worlds(env, family, entries):
            return False
    if worlds is not None and family.frozen_by is not None:
        env.scope.journal.before_setting(env.subsumed, (block, worlds))
        env.subsumed[block, worlds] = None
    return True


def _extended(env: Environment, values: list[Term], type_: Term | None) -> list[Term]:
    """The values under one more binder, followed by its variable if its type is given."""
    shifted = [env.rewriter.shift(value, 1) for value in values]
    if type_ is not None:
        shifted.append(eta_expand(env.rewriter, variable(0), type_))
    return shifted


@final
class _Matcher:
    """Reads a context as a sequence of whole blocks. An entry may be passed over only if its family is
    not subordinate to the one called."""

    def __init__(self, env: Environment, family: Family, entries: list[Binding]) -> None:
        self.furthest = 0
        self.instances: list[range] = []  # where the blocks lie once the whole has matched, last first
        self._env = env
        self._family = family
        self._entries = entries
        self._families = [env.family_of(type_) for _, type_ in entries]
        self._relevant = [env.is_below(each, family) for each in self._families]
        self._unifier = Unifier(env.rewriter)
        self._failed: set[int] = set()
        self._left_out: list[int] = []

    def leave_out(self, position: int) -> None:
        self._relevant[position] = False
        self._left_out.append(position)

    def matches(self, position: int, context: Context | None) -> bool:
        """Whether the entries from `position` on match. Blocks share no variables, so this can be kept."""
        if not any(self._relevant[position:]):
            return True
        if position in self._failed:
            return False
        self.furthest = max(self.furthest, self._relevant.index(True, position))
        for block in self._family.worlds or ():
            mark = self._unifier.mark()
            end = self._match_block(block, position, context)
            self._unifier.undo(mark)
            if end >= 0:
                inner = context
                for name, type_ in self._entries[position:end]:
                    inner = Context(inner, name, type_)
                if self.matches(end, inner):
                    self.instances.append(range(position, end))
                    return True
        self._failed.add(position)
        return False

    def _match_block(self, block: Block, position: int, context: Context | None) -> int:
        """Where the block's instance that starts at `position` ends, or -1."""
        env, unifier = self._env, self._unifier
        wanted = env.block_context(block)
        count = len(block.some)
        if count == len(wanted) or (
            env.family_of(wanted[count][1])
            not in self._families[position : self._relevant.index(True, position) + 1]
        ):
            return -1
        values: list[Term] = []
        for name, type_ in wanted[:count]:
            values.append(unifier.fresh(context, env.rewriter.substitute(type_, values), name))
        for _, expected in wanted[count:]:
            while not self._match_entry(position, expected, values):
                self.furthest = max(self.furthest, position)
                if position == len(self._entries) or self._relevant[position]:
                    return -1
                values = _extended(env, values, None)
                position += 1
            values = _extended(env, values, expected)
            position += 1
        return position if not unifier.constraints or (unifier.settle() and not unifier.constraints) else -1

    def _match_entry(self, position: int, expected: Term, values: list[Term]) -> bool:
        if position == len(self._entries) or self._families[position] is not self._env.family_of(expected):
            return False
        if position in self._left_out:
            return False
        found = self._entries[position][1]
        mark = self._unifier.mark()
        if same_shape(found, expected):
            if self._unifier.unify(self._env.rewriter.substitute(expected, values), found):
                return True
        self._unifier.undo(mark)
        return False


def _tried(env: Environment, family: Family) -> list[str]:
    if not family.worlds:
        return [f"`{family.name}` has no blocks: its worlds are empty"]
    return [f"tried {_show_block(env, block)}" for block in family.worlds]


def _show_block(env: Environment, block: Block) -> str:
    printer = Printer(env.scope)
    words = [block.name, ":"]
    for keyword, entries in (("some", block.some), ("block", block.parameters)):
        words += [keyword] if entries else []
        for name, type_ in entries:
            text = printer.show(type_)
            words.append(f"{{{printer.bind(name, type_)}:{text}}}")
    return " ".join(words)

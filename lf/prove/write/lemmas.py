"""Proved conjectures as text: each is declared as it will be read, and its clauses are checked."""

# build: interpreted

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from lf.elaborate.metas import Meta
from lf.elaborate.rebuilding import Rebuilder
from lf.kernel.signature import Signature
from lf.kernel.terms import TYPE, App, Head, Term
from lf.meta.claims import Blocks, whole_worlds
from lf.meta.families import Family, Termination
from lf.prove.orders import lexicographic
from lf.prove.terms.equalities import equated_family
from lf.prove.tree import Parts, Proof
from lf.prove.write.blocks import Blockbook
from lf.prove.write.clauses import Names, Writer, Written
from lf.prove.write.directives import total_text, worlds_text
from lf.prove.write.statements import Statement, state
from lf.prove.write.trial import Trial
from lf.syntax.scope import Block

WORD = re.compile(r"[^\s.:()\[\]{}%\"]+(?:\.[^\s.:()\[\]{}%\"]+)*")


@dataclass(frozen=True)
class Proved:
    """A conjecture over the variables `given` and `wanted`, as the family that the search `called`.

    `order` has positions among those given. `cases` are its own entries, each with the block that takes it.
    """

    called: Family
    stem: str
    given: list[Meta]
    wanted: list[Meta]
    order: list[int]
    cases: list[tuple[Block, Term]]
    proof: Proof


@dataclass(frozen=True)
class Declared:
    """The `cases` are now about the `families`."""

    families: list[Family]
    cases: list[tuple[Block, Term]]


@dataclass(frozen=True)
class Restatement:
    """A proof of the theorem itself, with the `%worlds` and the `%total` that it needs."""

    text: str
    worlds: str
    has_new_blocks: bool
    total: str
    order: list[int]


@dataclass
class _Body:
    blocks: list[str] = field(default_factory=list)  # the declarations of new ones
    helpers: list[str] = field(default_factory=list)
    clauses: list[str] = field(default_factory=list)
    worlds: str = ""
    total: str = ""


class _Relabelling(Rebuilder):
    def __init__(self, statements: dict[Head, Statement]) -> None:
        super().__init__()
        self._statements = statements

    def node(self, term: Term) -> Term:
        statement = self._statements.get(term.head) if isinstance(term, App) else None
        if statement is None or not isinstance(term, App):
            return super().node(term)
        return App(
            statement.family.symbol.constant, tuple([self.term(term.args[at]) for at in statement.order])
        )


class Notebook:
    """All that has been written for one theorem, of which only what its proof needs is kept."""

    def __init__(self, trial: Trial, signature: Signature, names: Names) -> None:
        self.blockbook = Blockbook(trial)
        self.is_late: Callable[[Block], bool] = lambda _: False  # so that the lemmas need a copy of it
        self._trial = trial
        self._env = trial.env
        self._signature = signature
        self._names = names
        self._block_names: dict[Block, str] = {}
        self._equalities: dict[Family, Family | None] = {}
        self._pieces: list[tuple[set[str], str]] = []  # the names that each declares, and its text

    def helper_worlds(self, theorem: Family, names: list[str]) -> tuple[Blocks, list[str]]:
        """The theorem's blocks, which have these `names`, less the cases of its own group."""
        blocks = theorem.worlds or ()
        for block in blocks:
            self.blockbook.set_apart(block, () if theorem.termination is None else theorem.termination.group)
        bare = tuple([self.blockbook.for_lemmas(each) for each in blocks])
        return (bare, self._worlds(bare)) if bare != blocks and self._named(bare) else (blocks, names)

    def needed_by(self, text: str) -> list[str]:
        words, needed = set(WORD.findall(text)), []
        for declared, piece in reversed(self._pieces):
            if declared & words:
                words.update(WORD.findall(piece))
                needed.append(piece)
        return needed[::-1]

    def equality_on(self, family: Family) -> Family | None:
        """The signature's own, or else a new one."""
        env = self._env
        if family not in self._equalities:
            symbols = [each for each in env.scope.symbols if each.is_family and len(each.clauses) == 1]
            own = [it for each in symbols if equated_family(env, it := env.family(each)) is family]
            own = [each for each in own if self._trial.can_name(each) and each.mode is None] or own
            is_simple = family.symbol.constant.classifier is TYPE and not family.symbol.is_built_in
            self._equalities[family] = own[-1] if own else self._new_equality(family) if is_simple else None
        return self._equalities[family]

    def _new_equality(self, family: Family) -> Family | None:
        name = self._names.fresh(f"{family.name}-eq")
        rule = self._names.fresh(f"{name}/refl")
        texts = [f"{name} : {family.name} -> {family.name} -> type.", f"{rule} : {name} X X."]
        if not self._env.scope.is_visible(family.symbol) or self._env.scope.knows("X"):
            return None
        symbols = [self._trial.declare(text, self._signature) for text in texts]
        if symbols[0] is None or symbols[1] is None:
            return None
        self._pieces.append(({name, rule}, "\n".join(texts)))
        return self._env.family(symbols[0])

    def add_lemmas(self, group: list[Proved], blocks: Blocks) -> Declared | None:
        """They are mutually recursive. None if some clause has no text that Twelf would take."""
        trial, taken = self._trial, set(self._names.taken)
        known = len(trial.kept)
        worlds = self._named(blocks)
        with self._env.scope.overlay() as overlay:
            statements = [self._state(each, blocks) for each in group]
            stated = [each for each in statements if each is not None]
            cases: list[tuple[Block, Term]] = []
            body = self._body(group, stated, blocks, cases) if worlds and len(stated) == len(group) else None
            if body is None:
                self._names.taken.intersection_update(taken | set(self._block_names.values()))
                return None
            trial.admit(trial.kept[known:], self._signature)
            overlay.keep()
        openings = [each.opening for each in stated]
        whole = [*body.clauses, body.worlds, body.total]
        if body.blocks:
            parts = ["\n".join(openings + body.blocks), *body.helpers, "\n".join(whole)]
        else:
            parts = [*body.helpers, "\n".join(openings + whole)]
        self._pieces.append((self._names.taken - taken, "\n\n".join(parts)))
        return Declared([each.family for each in stated], cases)

    def restate(self, proved: Proved, statement: Statement, blocks: Blocks) -> Restatement | None:
        """The statement is the theorem's own, which has no clauses yet."""
        if not self._named(blocks):
            return None
        with self._env.scope.overlay():
            body = self._body([proved], [statement], blocks, [])
        if body is None:
            return None
        text = "\n\n".join([*body.blocks, *body.helpers, "\n".join(body.clauses)])
        order = [statement.order.index(each) for each in proved.order]
        has_new_blocks = bool(body.blocks) or blocks != statement.family.worlds
        return Restatement(text, body.worlds, has_new_blocks, body.total, order)

    def _state(self, proved: Proved, blocks: Blocks) -> Statement | None:
        shown = [proved.given[each] for each in [*proved.order, *Parts(proved.proof).analysed()]]
        return state(self._trial, proved.given, proved.wanted, shown, self._names.fresh(proved.stem), blocks)

    def _named(self, blocks: Blocks) -> bool:
        """Declare those that are new."""
        for block in blocks:
            is_declared = self._env.scope.meaning(block.name) is block and not self.is_late(block)
            if block not in self._block_names and not is_declared:
                text = self._block_text(block, block.name)
                if text is None:
                    return False
                self._pieces.append(({self._block_names[block]}, text))
        return True

    def _block_text(self, block: Block, stem: str) -> str | None:
        name = self._names.fresh(f"{stem}-block")
        text = self.blockbook.text(block, name)
        if text is not None:
            self._block_names[block] = name
        return text

    def _worlds(self, blocks: Blocks) -> list[str]:
        return [self._block_names.get(each, each.name) for each in blocks]

    def _body(
        self, group: list[Proved], stated: list[Statement], blocks: Blocks, cases: list[tuple[Block, Term]]
    ) -> _Body | None:
        env, body = self._env, _Body()
        relabelling = _Relabelling(
            {it.called.symbol.constant: each for it, each in zip(group, stated, strict=True)}
        )
        cases += [(base, relabelling.term(entry)) for each in group for base, entry in each.cases]
        own = self.blockbook.with_cases(blocks, cases)
        for block in [each for each in own if each not in blocks]:
            text = self._block_text(block, stated[0].family.name)
            if text is None:
                return None
            body.blocks.append(text)
        families = tuple(each.family for each in stated)
        orders = [[it.order.index(at) for at in each.order] for each, it in zip(group, stated, strict=True)]
        for family, order in zip(families, orders, strict=True):
            termination = Termination(lexicographic(order), families)
            facts = family.facts._replace(termination=termination, first_termination=termination)
            env.record(family, facts._replace(worlds=whole_worlds(own)))
        for proved, statement in zip(group, stated, strict=True):
            writer = Writer(self._trial, statement.family, self._worlds(blocks), self._names)
            writer.helper_blocks, writer.relabelling = blocks, relabelling
            written = Written()
            writer.write_as(statement, proved.proof, written)
            if written.open or self._trial.missing_cases(statement.family, written.symbols()):
                return None
            body.helpers += written.helpers()
            body.clauses += [each.text for each in written.clauses]
        body.worlds = worlds_text(env, families, self._worlds(own))
        body.total = total_text(env, families, orders)
        return body

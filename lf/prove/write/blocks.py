"""The blocks that the prover declares, as terms and as text."""

# build: interpreted

from __future__ import annotations

from lf.elaborate.metas import Context
from lf.elaborate.occurrences import occurs
from lf.kernel.terms import TYPE, LimitExceeded, Term
from lf.meta.blocks import contents, new_block
from lf.meta.claims import Blocks
from lf.meta.families import Family
from lf.prove.write.trial import Trial
from lf.prove.write.wording import with_binder_names
from lf.syntax.printer import Detail
from lf.syntax.scope import Block, Place
from lf.syntax.source import Source
from lf.syntax.wording import plainest


class Blockbook:
    """Makes each extension of a block once. An entry lies under the variables of the block's base alone."""

    def __init__(self, trial: Trial) -> None:
        self._trial = trial
        self._env = trial.env
        self._extended: dict[tuple[Block, tuple[Term, ...]], Block] = {}
        self._parts: dict[Block, tuple[Block, tuple[Term, ...]]] = {}
        self._ages: dict[Term, int] = {}
        self._by_contents: dict[str, Block] | None = None
        self._originals: dict[Block, Block] = {}  # for a base that was cut from an author's block
        self._own_cases: set[Term] = set()

    def set_apart(self, block: Block, theorems: tuple[Family, ...]) -> None:
        """Take the cases of the theorems, at the end of the author's block, to be entries of a shorter base.

        A lemma's %worlds must leave them out, or it would freeze the theorems before they have their clauses.
        """
        env, context = self._env, self._env.block_context(block)[len(block.some) :]
        first = next((at for at, (_, it) in enumerate(context) if env.family_of(it) in theorems), 0)
        added = [type_ for _, type_ in context[first:]]
        if not first or any(occurs(index, it) for at, it in enumerate(added) for index in range(at)):
            return
        entries = tuple([env.rewriter.substitute(each, [TYPE] * at) for at, each in enumerate(added)])
        base = new_block(
            env.scope, block.name, block.some, block.parameters[:first], Place(Source("", ""), 0, 0)
        )
        for entry in entries:
            self._ages.setdefault(entry, len(self._ages))
        self._own_cases.update([each for each in entries if env.family_of(each) in theorems])
        self._extended[base, entries], self._parts[block], self._originals[base] = (
            block,
            (base, entries),
            block,
        )

    def for_lemmas(self, block: Block) -> Block:
        base, entries = self._parts.get(block, (block, ()))
        return self._with(base, [each for each in entries if each not in self._own_cases])

    def bases_of(self, blocks: Blocks) -> Blocks:
        return tuple([self.base_of(each) for each in blocks])

    def base_of(self, block: Block) -> Block:
        return self._parts.get(block, (block, ()))[0]

    def with_cases(self, blocks: Blocks, cases: list[tuple[Block, Term]]) -> Blocks:
        """Each case is a base, with a further entry for it."""
        return tuple(
            self._with(each, [entry for base, entry in cases if base is self.base_of(each)])
            for each in blocks
        )

    def joined(self, blocks: Blocks, others: Blocks) -> Blocks:
        """The blocks, with the entries that the others have added to the same bases."""
        parts = [self._parts[each] for each in others if each in self._parts]
        return self.with_cases(blocks, [(base, entry) for base, entries in parts for entry in entries])

    def _with(self, block: Block, more: list[Term]) -> Block:
        """Entries stand in one order in every block, so that a lemma's are among those of its callers."""
        base, added = self._parts.get(block, (block, ()))
        for entry in more:
            self._ages.setdefault(entry, len(self._ages))
        entries = tuple(sorted({*added, *more}, key=self._ages.__getitem__))
        if entries and (base, entries) not in self._extended:
            further = [("", self._env.rewriter.shift(each, number)) for number, each in enumerate(entries)]
            block = new_block(self._env.scope, base.name, base.some, base.parameters + further, base.place)
            self._extended[base, entries], self._parts[block] = block, (base, entries)
        return self._extended[base, entries] if entries else base

    def known(self, block: Block) -> Block:
        """The author's block, or the first of ours, that holds the same."""
        if self._by_contents is None:
            visible = [each for each in self._env.scope.names.values() if isinstance(each, Block)]
            self._by_contents = {self._contents(each): each for each in visible if each.members == [each]}
        return self._by_contents.setdefault(self._contents(block), block)

    def text(self, block: Block, name: str) -> str | None:
        def is_right(text: str) -> bool:
            read = self._trial.block(text)
            return read is not None and self._contents(read) == self._contents(block)

        details = (Detail.BARE, Detail.BINDER_TYPES, Detail.ALL_TYPES)
        reading = plainest(details, lambda detail: self._texts(block, name, detail), is_right)
        return None if reading is None else reading.text

    def _texts(self, block: Block, name: str, detail: Detail) -> list[str]:
        """An extension of the author's block repeats the author's words."""
        try:
            binders = self._binders(block, detail)
        except LimitExceeded:
            return []
        some, base = len(block.some), self.base_of(block)
        if block in self._parts and self._own_cases.intersection(self._parts[block][1]):
            base = self._originals[base]
        bodies = [" ".join(["some"] * bool(some) + [*binders[:some], "block", *binders[some:]])]
        written = base.place.source.text[base.place.start : base.place.end - 1].partition(":")[2].strip()
        if written and "%" not in written:
            bodies.insert(0, " ".join([written, *binders[some + len(base.parameters) :]]))
        return [f"%block {name} : {body}." for body in bodies]

    def _binders(self, block: Block, detail: Detail) -> list[str]:
        printer, context = self._trial.printer(), None
        printer.detail = detail
        binders: list[str] = []
        added = len(block.some) + len(self.base_of(block).parameters)
        for number, (name, type_) in enumerate(self._env.block_context(block)):
            shown = printer.show(with_binder_names(self._env, context, type_, TYPE))
            bound = printer.bind(name, type_)
            binders.append(f"{{{bound if number < added else '_'}:{shown}}}")
            context = Context(context, bound, type_)
        return binders

    def _contents(self, block: Block) -> str:
        return contents(self._env.scope, self._env.block_context(block), len(block.some))

"""Every statement of a development, and which of them mention each name."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property

from lf.elaborate.walks import constants_used_by
from lf.finding.entries import Entry, Referent, tokens_at
from lf.kernel.constants import Constant
from lf.loading.options import Options
from lf.loading.pipeline import MAX_REJECTIONS, Memory, Pipeline
from lf.loading.steps import Fate, Step
from lf.syntax import statements as s
from lf.syntax.outline import declaring, next_extent
from lf.syntax.scanner import ID
from lf.syntax.scope import Meaning, Symbol
from lf.syntax.source import Source
from lf.syntax.tree import Application, Name, Node, conclusion

# A %solve that does not end soon counts as rejected, so what it declares is still found as it is written.
OPTIONS = Options(only_types=True, unsafe=True, step_limit=5_000_000)
_CLAIMS = ("%total", "%prove", "%establish", "%assert", "%require")


class Catalogue:
    """Make and use it on a large stack. No metatheorem is checked."""

    def __init__(self, sources: list[Source], memory: Memory | None = None) -> None:
        self.pipeline = Pipeline(OPTIONS, memory)
        self.pipeline.report.rejections = MAX_REJECTIONS  # past the count at which a load gives up
        self.scope = self.pipeline.scope
        self.entries: list[Entry] = []
        self.theorems: set[Referent] = set()
        self.by_name: dict[str, list[Referent]] = {}
        self.fixities: dict[str, s.Fixity] = {}
        # The scope forgets what a signature declares.
        self._in_signatures: dict[Constant, Symbol] = {}
        self._originals: dict[tuple[Source, int, str], Symbol] = {}
        self._copies: dict[Referent, set[Symbol]] = {}
        for step in self.pipeline.all_steps(sources):
            self._note(step)
        self.theorems |= self._with_copies(self.theorems)
        known = self.scope.knows
        self.fixities = {
            name: it for name, it in self.fixities.items() if not known(name)
        } | self.scope.fixities

    def symbol_of(self, constant: Constant) -> Symbol | None:
        """A literal has none."""
        return self.scope.by_constant.get(constant) or self._in_signatures.get(constant)

    def meanings(self, name: str) -> set[Referent]:
        """All that the name has stood for, and the copies of that in instances."""
        return self._with_copies({name, self.scope.meaning(name) or name, *self.by_name.get(name, [])})

    def _with_copies(self, referents: set[Referent]) -> set[Referent]:
        return referents.union(*[self._copies.get(each, ()) for each in referents])

    def knows(self, name: str) -> bool:
        """Whether it is declared, or a directive or a rejected statement has it."""
        if name in self.by_name or self.scope.knows(name) or self.scope.literal(name) is not None:
            return True
        return any(
            name in each.words and each.names(name)
            for each in self.entries
            if each.is_rejected or each.written
        )

    def mentioning(self, referents: Iterable[Referent]) -> Iterator[Entry]:
        """In no order, and perhaps more than once."""
        for referent in referents:
            yield from [entry for entry, word in self._mentions.get(referent, []) if entry.names(word)]

    def spread(self, referents: set[Referent], through_all: bool) -> set[Referent]:
        """These, and what rests on them: by definitions alone, or `through_all` declarations and proofs."""
        reached, pending = set(referents), list(referents)
        seen: set[Entry] = set()
        while pending:
            for entry, word in self._mentions.get(pending.pop(), []):
                if entry not in seen and (through_all or entry.is_definition):
                    news = [each for each in self.supported_by(entry) if each not in reached]
                    if not news or entry.names(word):
                        seen.add(entry)
                        reached.update(news)
                        pending += news
        return reached

    def supported_by(self, entry: Entry) -> list[Referent]:
        theorems = [each for each in entry.families if each in self.theorems]
        supported = theorems if entry.declares is None else [entry.declares, *theorems]
        return supported + [copy for each in supported for copy in self._copies.get(each, ())]

    @cached_property
    def _mentions(self) -> dict[Referent, list[tuple[Entry, str]]]:
        mentions: dict[Referent, list[tuple[Entry, str]]] = {}
        for entry in self.entries:
            for word, meaning in entry.words.items():
                mentions.setdefault(meaning or word, []).append((entry, word))
        return mentions

    def _note(self, step: Step) -> None:
        if step.is_induced:
            self._induced(step)
            return
        statement = step.statement and step.statement.subject
        words = self._words(step)
        if step.declared:
            for declared in step.declared:
                self._accepted(declared.symbol, words, statement)
            return
        entry = Entry(step.place, "" if statement is None else statement.keyword, words)
        entry.is_rejected = step.fate in (Fate.REJECTED, Fate.PASSED_OVER) or not step.outcome.is_clean
        entry.written, entry.is_modular = statement, step.is_modular
        self.entries.append(entry)
        if step.is_modular:
            return
        if isinstance(statement, s.FixityDirective):
            self.fixities[statement.name.text] = statement.fixity
        elif isinstance(statement, s.OrderDirective | s.AssertDirective | s.WorldsDirective):
            entry.families = [entry.referent(each.family.text) for each in statement.patterns]
            if statement.keyword in _CLAIMS:
                self.theorems.update(entry.families)
        elif entry.is_rejected or entry.keyword == "%block":
            tokens = tokens_at(step.place)
            for number in declaring(tokens)[-1:]:
                name = tokens[number].word
                self._declare(entry, name, self.scope.meaning(name) or name)
            if isinstance(statement, s.Declaration):
                entry.is_definition = statement.definition is not None
                if statement.classifier is not None and not entry.is_definition:
                    entry.families = [entry.referent(each) for each in _head(statement.classifier)]

    def _induced(self, step: Step) -> None:
        """Its faults are those of the statement that makes the instance, which is the last one written."""
        if step.fate in (Fate.REJECTED, Fate.PASSED_OVER):
            next(each for each in reversed(self.entries) if not each.is_copy).is_rejected = True
        for symbol in [each.symbol for each in step.declared]:
            self._accepted(symbol, self._used_by(symbol), None).is_modular = True
            self._note_copy(symbol)

    def _note_copy(self, symbol: Symbol) -> None:
        original = self._originals.get(_origin(symbol))
        if original is not None and original is not symbol:
            self._copies.setdefault(original, set()).add(symbol)

    def _used_by(self, symbol: Symbol) -> dict[str, Meaning | None]:
        used = [self.symbol_of(each) for each in constants_used_by(symbol.constant)]
        return {each.name: each for each in used if each is not None}

    def _modular_words(self, step: Step) -> dict[str, Meaning | None]:
        """The name before a `:=` is another signature's. A view has copies of its own, made in no step."""
        from lf.modules.system import ModuleSystem  # most developments are spared it

        modules = self.pipeline.loader.modules
        assert isinstance(modules, ModuleSystem)
        references = modules.references
        foreign = {each.name.start for each in references}
        tokens = [each for each in tokens_at(step.place) if each.kind == ID and each.start not in foreign]
        words = {each.word: self.scope.meaning(each.word) for each in tokens}
        for meaning in words.values():
            if isinstance(meaning, Symbol):
                self._note_copy(meaning)
        for name, named, _ in references:  # `elem := elem` has two meanings of one word
            words[name.text + ":=" * (name.text in words)] = named if isinstance(named, Symbol) else None
        return words

    def _words(self, step: Step) -> dict[str, Meaning | None]:
        if step.is_modular:
            return self._modular_words(step)
        text, start = step.place.source.text, step.place.start
        extent = None if step.fate is Fate.REJECTED and not step.statement else next_extent(text, start)
        if extent is not None:
            return dict(zip(extent.words, map(self.scope.meaning, extent.words), strict=True))
        tokens = tokens_at(step.place)
        own = declaring(tokens)
        words = [token.word for number, token in enumerate(tokens) if token.kind == ID and number not in own]
        return {word: self.scope.meaning(word) for word in words}

    def _accepted(
        self, symbol: Symbol, words: dict[str, Meaning | None], written: s.Statement | None
    ) -> Entry:
        if symbol.keyword == "%use":  # it has no text of its own to show
            words = {}
        elif written is not None and not isinstance(written, s.Declaration):
            # The constant was found or made, so it may use others than the directive names.
            words = self._used_by(symbol) | words
        entry = Entry(symbol.place, symbol.keyword, words)
        entry.symbol, entry.is_definition = symbol, symbol.is_defined
        if not symbol.is_family and (not symbol.is_defined or symbol.keyword == "%clause"):
            entry.families = [symbol.family]
        if symbol.keyword == "%theorem":
            self.theorems.add(symbol)
        self.entries.append(entry)
        self._declare(entry, symbol.name, symbol)
        if self.scope.signatures:
            self._in_signatures[symbol.constant] = symbol
            self._originals.setdefault(_origin(symbol), symbol)
        return entry

    def _declare(self, entry: Entry, name: str, referent: Referent) -> None:
        """Its words were looked up after it took effect, so its own name is put back to what that meant."""
        earlier = self.by_name.setdefault(name, [])
        if name in entry.words:
            if entry.keyword in ("", "%abbrev", "%clause"):
                entry.words[name] = next((each for each in earlier[-1:] if not isinstance(each, str)), None)
            else:
                del entry.words[name]
        entry.name, entry.declares = name, referent
        earlier.append(referent)
        for signature, _ in self.scope.signatures[-1:]:
            self.by_name.setdefault(f"{signature}.{name}", []).append(referent)


def _origin(symbol: Symbol) -> tuple[Source, int, str]:
    """What a copy shares with its original. The values that one %struct assigns all have its place."""
    return symbol.place.source, symbol.place.start, symbol.name.rpartition(".")[2]


def _head(type_: Node) -> list[str]:
    head = conclusion(type_)
    head = head.function if isinstance(head, Application) else head
    return [head.text] if isinstance(head, Name) else []

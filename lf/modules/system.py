"""The module system of one load. The loader asks it first for each step, and tells it of its own."""

from __future__ import annotations

from collections.abc import Callable
from itertools import count
from typing import Final

from lf.kernel.terms import LimitExceeded
from lf.loading.builder import Builder
from lf.loading.diagnostics import Phase
from lf.loading.loader import Loader
from lf.loading.steps import Fate, Step
from lf.meta.families import Family
from lf.modules.blaming import Blame
from lf.modules.context import MAX_NESTING, Context, Frame, Task
from lf.modules.copying import mark_failed
from lf.modules.inclusions import start_inclusion
from lf.modules.lookup import Lookup, Reference
from lf.modules.model import Directive, Member, Module, Notation
from lf.modules.parsing import Head, Reader, end_of_faulty
from lf.modules.placing import Agenda
from lf.modules.renaming import meanings_in, subjects_of
from lf.modules.replaying import record
from lf.modules.structures import start_structure
from lf.modules.views import View
from lf.syntax import scanner
from lf.syntax import statements as s
from lf.syntax.keywords import Purpose, purpose_of
from lf.syntax.scope import Block, Place, Symbol, UsesFailed
from lf.syntax.source import SourceError
from lf.syntax.tree import Name

_UNRECORDED: Final = (s.Declaration, s.FixityDirective, s.NamePreference, s.Solve)
_FREEZING_NOTHING: Final = ("%mode", "%block", "%subord", "%fquery", "%thaw")


class ModuleSystem:
    def __init__(self, loader: Loader, builder: Builder) -> None:
        self.context = Context(loader, builder)
        self.top = Module("", None, None)
        self.context.frames.append(Frame(self.top))
        self._agenda = Agenda(self.context)
        self.references: list[Reference] = []  # in the last statement of the module language
        self._loader = loader
        self._scope = builder.scope
        self._blame = Blame()
        self._view: View | None = None
        self._directive: Directive | None = None  # that the loader is carrying out

    @property
    def reads_next(self) -> bool:
        """Whether the next step is surely its own."""
        return bool(self.context.tasks) or self._view is not None

    def advance(self) -> Step | None:
        """The next step, unless that is a statement of the core language."""
        if self.context.tasks:
            return self._run(self.context.tasks.popleft())
        loader = self._loader
        reader = Reader(loader.text, loader.position, self._scope.fixities)
        try:
            kind = reader.kind
        except SourceError as error:
            return None if self._view is None else self._faulty(reader, loader.position, "%view", error)
        is_open = self._view is not None or self.context.is_in_signature
        if kind == scanner.END and loader.is_cut_short and loader.source is loader.root:
            return None
        if is_open and kind in (scanner.END, scanner.RBRACE):
            return self._read(reader, "%sig" if self._view is None else "%view", self._closing)
        if self._view is not None:
            return self._read(reader, "%view", self._assignment)
        return self._read(reader, reader.peek().text, self._statement) if kind == scanner.MODULE else None

    def goes_first(self, statement: s.Statement) -> bool:
        """Whether theorems of instances are to be placed before the statement is read again."""
        subject, context = statement.subject, self.context
        self._directive = None
        if isinstance(subject, _UNRECORDED) or subject.keyword == "%use" or type(subject) is s.Statement:
            return False
        purpose = purpose_of(subject.keyword)
        if purpose in (Purpose.METATHEORY, Purpose.TRUST) and subject.keyword not in _FREEZING_NOTHING:
            self._agenda.place_before(subject.keyword, self._families(subjects_of(subject)))
        if not context.tasks and (context.is_in_signature or context.transcript is not None):
            place = Place(self._loader.source, statement.start, statement.end)
            self._directive = Directive(statement, meanings_in(self._scope, statement), place)
        return bool(context.tasks)

    def takes_over(self, step: Step, statement: s.Statement) -> bool:
        """Whether it has carried out a statement of the core language that means something else here."""
        context, subject = self.context, statement.subject
        if subject.keyword == "%use" and context.is_in_signature:
            raise SourceError("module", "%use cannot stand in a signature", subject.start, subject.end)
        if not isinstance(subject, s.WorldsDirective) or context.builder.options.only_types:
            return False
        if subject.instance is None:
            families = self._families(subjects_of(subject))
            if not families or len(families) < len(subject.patterns):
                return False
            if not all(isinstance(self._scope.meaning(each.text), Block) for each in subject.blocks):
                return False
            if not self._agenda.has_placed_worlds(families, self._blocks(subject.blocks)):
                return False
        elif subject.instance.text in context.frame.instances:
            self._agenda.place_instance(
                context.frame.instances[subject.instance.text], subject.instance, self._blocks(subject.blocks)
            )
        elif self._scope.knows(f"{subject.instance.text}."):
            raise UsesFailed
        else:
            return False
        self._directive, step.is_modular = None, True
        return True

    def note(self, step: Step) -> None:
        """After a statement of the core language."""
        context, directive = self.context, self._directive
        self._directive = None
        subject = step.statement and step.statement.subject
        if isinstance(subject, s.FixityDirective) and step.fate is Fate.DONE:
            self._note_fixity(subject)
        if step.subjects and self._blame.signatures:
            self._blame.apply(step)
        if context.is_in_signature:
            self._note_in_signature(step, subject)
        if directive is not None and not (isinstance(subject, s.WorldsDirective) and subject.instance):
            record(context, directive, step, True)
        if directive is None or not isinstance(subject, s.Theorem):
            for each in step.declared:
                if each.symbol.name != "_" or not context.is_in_signature:
                    context.note_declared(Member(each.symbol.name, each.symbol, step.is_trusted), True)

    def conclude(self) -> None:
        """At the end of the load."""
        self._agenda.place_all()

    def forget_waiting(self) -> None:
        """For an instance whose theorems are not wanted."""
        self._agenda.withdraw_all()

    def unused_name(self) -> str:
        """For a signature."""
        return next(name for number in count() if (name := f"sample{number}") not in self.top.modules)

    def opaque_families(self) -> list[Symbol]:
        return [each for frame in self.context.frames for each in frame.parameters if each.is_opaque]

    def _note_fixity(self, directive: s.FixityDirective) -> None:
        context, symbol = self.context, self._scope.find(directive.name.text)
        if symbol is not None:
            context.set_fixity(symbol, directive.fixity)
            if context.is_in_signature and context.originals.of(symbol.constant) is not symbol.constant:
                context.here.items.append(Notation(symbol, directive.fixity))

    def _note_in_signature(self, step: Step, subject: s.Statement | None) -> None:
        context, loader, place = self.context, self._loader, step.place
        if step.fate in (Fate.REJECTED, Fate.PASSED_OVER) or step.outcome.has_error:
            context.here.is_damaged = True
            if step.statement is None and not step.declared:  # recovery may have run past the closing brace
                stop = end_of_faulty(loader.text, place.start)
                if loader.text[stop : stop + 1] == "}" and stop < loader.position:
                    loader.seek(stop)
            return
        names = [each.symbol.name for each in step.declared]
        if isinstance(subject, s.BlockDirective | s.BlockUnion):
            names.append(subject.name.text)
        try:
            for name in [] if loader.is_cut_short else names:  # a statement may then be read again
                start = max(place.source.text.find(name, place.start, place.end), place.start)
                context.require_new(Name(name, start, start + len(name)))
        except SourceError as error:
            step.outcome.complain(error, "types", place.source)
            context.here.is_damaged = True

    def _families(self, names: list[str]) -> list[Family]:
        symbols = [self._scope.find(each) for each in names]
        return [self.context.env.family(each) for each in symbols if each is not None and each.is_family]

    def _blocks(self, names: list[Name]) -> tuple[Block, ...]:
        return tuple({member: None for name in names for member in self._scope.block(name).members})

    def _run(self, task: Task) -> Step:
        step = Step(Place(task.place.source, task.place.start, task.place.end), None)
        step.is_modular = step.is_induced = True
        step.origin = task.origin
        self._attempt(step, lambda: task.work(step), task.phase)
        has_failed = step.fate in (Fate.REJECTED, Fate.PASSED_OVER)
        if task.give_up is not None and (has_failed or step.outcome.has_error):
            self.context.here.is_damaged = self.context.is_in_signature
            task.give_up()
        if step.origin is not None:
            self._blame.apply(step)
        return step

    def _attempt(self, step: Step, work: Callable[[], None], phase: Phase) -> None:
        self._loader.attempt(step, work, phase)
        if step.fate in (Fate.REJECTED, Fate.PASSED_OVER) and self._view is None:
            self.context.here.is_damaged = self.context.is_in_signature

    def _read(self, reader: Reader, keyword: str, read: Callable[[Reader], Callable[[Step], None]]) -> Step:
        """`read` parses the statement, and gives what carries it out."""
        loader, start = self._loader, reader.peek().start
        try:
            work = read(reader)
        except SourceError as error:
            return self._faulty(reader, start, keyword, error)
        loader.seek(reader.end)
        step = self._step(keyword, min(start, reader.end), reader.end)
        self._attempt(step, lambda: work(step), "types")
        if step.fate in (Fate.REJECTED, Fate.PASSED_OVER):
            self._recover(reader, start)
        return step

    def _step(self, keyword: str, start: int, end: int) -> Step:
        step = Step(Place(self._loader.source, start, end), s.Statement(keyword, start, end))
        step.is_modular = True
        self.references = []
        return step

    def _faulty(self, reader: Reader, start: int, keyword: str, error: SourceError) -> Step:
        loader = self._loader
        loader.seek(end_of_faulty(loader.text, start))
        step = self._step(keyword, start, loader.position)
        if error.code == "unsupported":
            message = f"{error.message}\nNothing after it was read."
            step.outcome.leave_undecided(
                "syntax", error.code, message, Place(loader.source, error.start, error.end)
            )
            step.fate = Fate.ENDS_LOAD
            return step
        step.outcome.complain(error, "syntax", loader.source)
        step.fate = Fate.REJECTED
        self._recover(reader, start)
        return step

    def _recover(self, reader: Reader, start: int) -> None:
        loader, head = self._loader, reader.head
        if self._view is not None:
            self._view.is_damaged = True
            return
        self.context.here.is_damaged = self.context.is_in_signature
        if head is not None:
            mark_failed(self.context, head)
            if head.keyword in ("%sig", "%view"):
                loader.seek(end_of_faulty(loader.text, start))

    def _lookup(self) -> Lookup:
        lookup = Lookup(self.context.here, self.context.originals, self._scope.knows("."))
        self.references = lookup.references
        return lookup

    def _statement(self, reader: Reader) -> Callable[[Step], None]:
        head = reader.statement()
        return lambda step: self._carry_out(head, step)

    def _assignment(self, reader: Reader) -> Callable[[Step], None]:
        view, assignment = self._view, reader.assignment()
        assert view is not None
        return lambda _: view.assign(self._lookup(), assignment)

    def _closing(self, reader: Reader) -> Callable[[Step], None]:
        """The module ends whatever is wrong with its end."""
        fault: SourceError | None = None
        if reader.kind == scanner.END:
            place = self.context.here.place if self._view is None else self._view.place
            assert place is not None
            fault = SourceError(
                "unexpected-token", "this `{` is not closed by a `}.`", place.end - 1, place.end
            )
        else:
            try:
                reader.closing()
            except SourceError as error:
                fault = error

        def close(step: Step) -> None:
            if fault is not None:
                step.outcome.complain(fault, "syntax", step.place.source)
            if self._view is not None:
                self._close_view(self._view)
            else:
                self._agenda.place_all()
                self.context.tasks.append(Task(step.place, self._close_signature))

        return close

    def _carry_out(self, head: Head, step: Step) -> None:
        context, name, place = self.context, head.name, step.place
        if head.keyword == "%read":
            if context.is_in_signature:
                raise SourceError("module", "%read cannot stand in a signature", place.start, place.end)
            self._loader.read(name)
        elif head.keyword == "%struct":
            start_structure(context, self._agenda, self._lookup(), head, place)
        elif head.keyword in ("%include", "%meta"):
            start_inclusion(context, self._agenda, self._lookup(), head, place)
        elif name.text in context.here.modules:
            raise name.error("redeclared", f"{context.here} already has a signature or a view `{name.text}`")
        elif head.keyword == "%sig":
            self._open_signature(name, place)
            step.declares_module = True
        else:
            lookup = self._lookup()
            view = View(context, lookup, head, place)
            step.declares_module = True
            if not head.morphism:
                self._view = view
                return
            try:
                view.define(lookup, head.morphism)
            except BaseException:
                view.overlay.drop()
                raise
            self._close_view(view)

    def _open_signature(self, name: Name, place: Place) -> None:
        context, scope = self.context, self._scope
        if len(context.frames) > MAX_NESTING:
            raise LimitExceeded(f"signatures are nested more than {MAX_NESTING} deep")
        module = context.here.modules[name.text] = Module(name.text, place, context.here)
        context.frames.append(Frame(module, scope.overlay()))
        scope.signatures.append((name.text, len(scope.symbols)))

    def _close_signature(self, step: Step) -> None:
        context, scope = self.context, self._scope
        frame = context.frames.pop()
        assert frame.overlay is not None
        constants = [each.constant for each in frame.symbols]  # decoded while what they mention is there
        for member in frame.module.members():
            symbol = member.symbol
            member.fixity, member.preferred = symbol.fixity, (symbol.free_name, symbol.bound_name)
        frame.overlay.drop()
        for constant in constants:
            if scope.by_constant.pop(constant, None) is not None:  # decoding is no part of any overlay
                context.builder.signature.withdraw(constant)
        scope.signatures.pop()
        frame.module.is_closed = True
        head = frame.module.place
        assert head is not None
        self._blame.signatures.append(Place(head.source, head.start, step.place.end))

    def _close_view(self, view: View) -> None:
        self._view = None
        self.context.here.modules[view.name.text] = view.morphism
        view.morphism.is_damaged = True
        try:
            view.finish()
        finally:
            view.overlay.drop()
        view.morphism.is_damaged = view.is_damaged

"""Reads Twelf text that may define, and do nothing else. No directive reaches the loader."""

from __future__ import annotations

from lf.elaborate import holes
from lf.elaborate.elaborator import Elaborated, Elaborator
from lf.elaborate.occurrences import occurs
from lf.kernel.terms import Pi
from lf.receive.development import Definition, Development, declares
from lf.receive.limits import MAX_DEPTH
from lf.receive.policy import Notation
from lf.syntax import statements as s
from lf.syntax.parser import Parser
from lf.syntax.scope import Place, Symbol
from lf.syntax.source import Source, SourceError


class TextReader:
    def __init__(self, development: Development) -> None:
        self._development = development
        self._notation = Notation(development.policy)

    def read(self, source: Source) -> None:
        scope = self._notation.scope
        parser = Parser(source.text, scope.fixities)
        while (statement := parser.statement()) is not None:
            if isinstance(statement, s.Declaration) and statement.keyword in ("", "%abbrev"):
                self.enter(self._definition(statement, source), statement.keyword)
            elif isinstance(statement, s.FixityDirective):
                scope.set_fixity(statement.name, statement.fixity)
            elif isinstance(statement, s.NamePreference):
                scope.family(statement.family)
            else:
                message = (
                    f"a proof may not use {statement.keyword}\n"
                    "It may have definitions, %abbrev, %infix, %prefix, %postfix and %name."
                )
                start = statement.start
                raise SourceError("accept-directive", message, start, start + len(statement.keyword))
        end = len(parser.scanner.text)
        if source.text[end + len("%.") :].strip():
            message = "`%.` ends the file here, and a proof may not have text that is not read"
            raise SourceError("accept-directive", message, end, end + len("%."))

    def definition(self, text: str) -> Definition:
        """The one definition in the text. It is checked, but its name means nothing until it is entered."""
        statement = Parser(text, self._notation.scope.fixities).statement()
        assert isinstance(statement, s.Declaration)
        return self._definition(statement, Source("", text))

    def enter(self, definition: Definition, keyword: str) -> None:
        constant = definition.constant
        self._notation.enter(Symbol(constant.name, keyword, definition.implicit, definition.place), constant)

    def _definition(self, declaration: s.Declaration, source: Source) -> Definition:
        name = declaration.name
        place = Place(source, name.start, name.end)
        if declaration.definition is None:
            raise declares(name.text, place)
        self._development.require_new(name.text, place)
        notation = self._notation
        elaborator = Elaborator(notation.scope, notation.profiles, declaration.start, declaration.end)
        try:
            with self._development.budget.lent_to(elaborator.unifier.rewriter):
                elaborated = elaborator.declaration(declaration)
        except SourceError as error:
            hole = self._hole_in(declaration) if error.code in holes.CODES_OF_UNFINISHED else None
            raise hole or error from None
        constant = elaborated.constant
        if max(constant.classifier.height, (constant.definition or constant.classifier).height) > MAX_DEPTH:
            raise name.error("limit", f"a term is nested more than {MAX_DEPTH:,} deep")
        if _has_hidden_premise(elaborated):
            message = f"`{name.text}` assumes something that its type does not show"
            raise self._hole_in(declaration) or name.error("accept-hole", message)
        definition = Definition(constant, elaborated.implicit, place)
        self._development.add(definition)
        return definition

    def _hole_in(self, declaration: s.Declaration) -> SourceError | None:
        for hole in holes.hole_warnings(self._notation.scope, self._notation.profiles, declaration):
            message = f"the proof of `{declaration.name.text}` has a hole here\n{hole.details.goal}"
            return SourceError("accept-hole", message, hole.start, hole.end)
        return None


def _has_hidden_premise(elaborated: Elaborated) -> bool:
    """Whether reconstruction has made a parameter of something that the rest of the type does not mention.

    This names the cause early. A premise that got past it would still be missing when the goal is checked.
    """
    classifier = elaborated.constant.classifier
    for _ in range(elaborated.implicit):
        assert isinstance(classifier, Pi)
        if not classifier.binds or not occurs(0, classifier.body):
            return True
        classifier = classifier.body
    return False

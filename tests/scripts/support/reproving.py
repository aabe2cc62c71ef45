"""The results of a development, each with its proof replaced by a hole."""

import re
from dataclasses import dataclass

from lf.kernel.terms import Pi
from lf.loading.options import Options
from lf.loading.pipeline import Pipeline
from lf.prove.edits import edited_text
from lf.prove.terms.definitions.completion import complete_definition
from lf.syntax.parser import Parser
from lf.syntax.scope import Place, Scope
from lf.syntax.source import Source


@dataclass
class Result:
    name: str
    scope: Scope
    text: str
    place: Place

    def reproved(self, budget):
        """The declaration with a new proof, or None."""
        source = Source("result.elf", self.text)
        edits = complete_definition(self.scope, Place(source, 0, len(self.text)), budget)
        return edited_text(source, edits) if edits else None


def results_of(sources):
    """Each is to be used before the next is asked for, as the scope then moves on."""
    whole = Pipeline(Options(only_types=True, unsafe=True))
    for source in sources:
        whole.load(source)
    syntax = set()
    for symbol in whole.scope.symbols:
        kind = symbol.constant.classifier
        while symbol.is_family and isinstance(kind, Pi):
            syntax.add(whole.scope.family_of(kind.domain))
            kind = kind.body
    loader = Pipeline(Options(only_types=True, unsafe=True))
    for source in sources:
        done = 0
        for symbol in whole.scope.symbols:
            place = symbol.place
            if place.source is source and symbol.is_defined and not symbol.is_family:
                if symbol.family not in syntax and symbol.keyword in ("", "%abbrev"):
                    loader.load(Source(source.name, source.text[done : place.start]))
                    done = place.start
                    declaration = Parser(source.text, loader.scope.fixities, done).statement()
                    if declaration.classifier is not None:
                        head = source.text[done : declaration.definition.start]
                        yield Result(symbol.name, loader.scope, head + "_.", place)
        loader.load(Source(source.name, source.text[done:]))


def completed(text, budget_for):
    """The text with the holes of each definition filled in turn, and the names of those that were not."""
    pipeline = Pipeline(Options(only_types=True))
    done, failed = "", []
    position = 0
    for match in re.finditer(r"^(\S+) .*(?<![^ (])_[ .)].*\n", text, re.MULTILINE):
        before = text[position : match.start()]
        pipeline.load(Source("before.elf", before))
        source = Source("definition.elf", match[0])
        edits = complete_definition(pipeline.scope, Place(source, 0, len(source.text)), budget_for(match[1]))
        filled = edited_text(source, edits) if edits else ""
        failed += [] if edits else [match[1]]
        pipeline.load(Source("definition.elf", filled))
        done, position = done + before + filled, match.end()
    return done + text[position:], failed

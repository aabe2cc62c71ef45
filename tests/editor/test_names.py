"""The editor's reading of names, from the outlines alone, against the loader's."""

import random

import pytest
from support.cases import cases

from lf.configs import Disk
from lf.editor.lsp.completion import complete
from lf.editor.lsp.highlighting import pieces
from lf.editor.lsp.names import Names
from lf.editor.lsp.navigation import Development
from lf.editor.lsp.reading import Follower
from lf.loading.options import Options
from lf.loading.pipeline import Pipeline
from lf.loading.stack import on_large_stack
from lf.outlining.words import Role, words_of
from lf.syntax.scope import Symbol
from lf.syntax.source import Source

ACCEPTED = [each for each in cases() if each.name.startswith("modules/") and each.verdict == "accept"]
OF_MODULES = (Role.SIGNATURE, Role.MORPHISM, Role.MEMBER, Role.SUBSTRUCTURE)


def development_of(name, text):
    roots = [Source(str(name), text)]
    return Development(roots, Follower(Disk()).follow(roots, {}), {})


def loaders_meanings(source):
    """By the start of each statement of the core language: where each name in scope after it was declared."""
    pipeline, found = Pipeline(Options(only_types=True, unsafe=True)), {}
    for step in pipeline.steps(source):
        if not step.is_modular and step.place.source is source:
            meanings = pipeline.scope.names.items()
            found[step.place.start] = {name: it for name, it in meanings if isinstance(it, Symbol)}
    return found


@pytest.mark.parametrize("case", ACCEPTED, ids=lambda case: case.name)
def test_each_name_means_what_it_does_to_the_loader(case):
    development, names = development_of(case.path, case.text), Names()
    loaded = on_large_stack(lambda: loaders_meanings(development.source))
    for source, statement in development.walk(names):
        for word in words_of(source.text, statement) if statement and source is development.source else []:
            declared = names.meaning(word, statement)
            symbol = loaded.get(statement.start, {}).get(word.text) if word.role is Role.NAME else None
            if word.role in OF_MODULES:
                assert declared is not None, source.place(word.start)
            elif symbol is not None and all(each.name != word.text for each in statement.declared):
                assert declared is not None, source.place(word.start)
                # To the loader, a name that was assigned or opened means its value.
                if symbol.instance is None and symbol.name == word.text and not declared.statement.is_modular:
                    assert declared.statement.start == symbol.place.start, source.place(word.start)


def test_any_text_that_is_being_typed_can_be_navigated():
    chance = random.Random(1)
    for case in ACCEPTED:
        for _ in range(4):
            cut = chance.randrange(len(case.text))
            text = case.text[:cut] + case.text[cut + chance.choice([1, 3, 20, len(case.text)]) :]
            development = development_of(case.path, text)
            spans = [each[:2] for each in pieces(development, 0, len(text))]
            assert all(a[1] <= b[0] < b[1] for a, b in zip(spans, spans[1:], strict=False)), text
            assert complete(development, cut)[0] <= cut
            found = development.references(cut, [])
            assert len({each.source.text[each.start : each.end] for each in found}) <= 1, text

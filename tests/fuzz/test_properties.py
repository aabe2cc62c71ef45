"""Seeded properties of generated signatures, and a short run of each fuzzer."""

from collections import Counter
from random import Random

import fuzz_checker
import fuzz_parser
import pytest
from support.generator import Generator, load

from lf.export.listing import listing
from lf.kernel.substitution import Rewriter
from lf.kernel.terms import Lam, Pi, Var
from lf.loading.stack import on_large_stack
from lf.syntax import source

PRELUDE = fuzz_checker.PRELUDE
NOTATION = "%infix left 3 p. %prefix 3 s. %postfix 5 twice. %infix none 1 e. %infix right 3 join.\n"


def declarations(seed, count):
    generator = Generator(fuzz_checker.LOADED, Random(seed))
    return [generator.declaration(f"c{number}") for number in range(count)]


def well_typed(seed, count=80):
    kept = [text for text in declarations(seed, count) if load(PRELUDE + text).report.status == "ok"]
    assert len(kept) > count // 4
    return PRELUDE + "\n".join(kept) + "\n"


def normal(term, rewriter):
    """The term with every definition unfolded, every product binding, and no names of variables."""
    term = rewriter.expose(term)
    if isinstance(term, Lam):
        return "fn", normal(term.body, rewriter)
    if isinstance(term, Pi):
        return (
            "pi",
            normal(term.domain, rewriter),
            normal(rewriter.shift(term.body, 1 - term.binds), rewriter),
        )
    return term.index if isinstance(term, Var) else term.head.name, *[
        normal(arg, rewriter) for arg in term.args
    ]


def meaning(loader):
    assert fuzz_checker.complaints(loader) == []
    rewriter = Rewriter()
    constants = [symbol.constant for symbol in loader.scope.symbols]
    return [
        (each.name, normal(each.classifier, rewriter), each.definition and normal(each.definition, rewriter))
        for each in constants
    ]


@pytest.mark.parametrize("seed", range(3))
def test_print_then_parse_is_the_identity(seed):
    loader = load(well_typed(seed) + NOTATION)
    lines = listing(loader.scope, True)
    again = load("\n".join(lines))
    assert meaning(again) == meaning(loader)
    # An implicit parameter that the classifier does not use has become an arrow; nothing else changes.
    lines = listing(again.scope, True)
    assert listing(load("\n".join(lines)).scope, True) == lines


@pytest.mark.parametrize("seed", range(3, 6))
def test_erasing_implicit_arguments_and_reconstructing_gives_the_term_back(seed):
    loader = load(well_typed(seed) + NOTATION)
    again = load("\n".join(listing(loader.scope, False)))
    assert meaning(again) == meaning(loader)
    changed = set(loader.report.constants) - set(again.report.constants)
    assert len(changed) < len(loader.report.constants) // 10


@pytest.mark.parametrize("level", ["raw", "typed", "compact"])
def test_generated_terms_pass_both_checkers(lfkit, tmp_path, level):
    (tmp_path / "generated.elf").write_text(well_typed(6, 50), encoding="utf-8")
    program = tmp_path / "generated.mod"
    translated = lfkit("translate", "--level", level, "-o", program, tmp_path / "generated.elf")
    assert translated.returncode == 0, translated.stderr
    result = lfkit("run", program)
    assert result.returncode == 0, result.stdout + result.stderr


@pytest.mark.skipif(source.__file__.endswith(".py"), reason="needs the compiled build")
def test_the_compiled_and_the_plain_build_agree(lfkit, checkout):
    for command, text in (
        (["check", "--json"], PRELUDE + "\n".join(declarations(7, 150))),
        (["print", "--explicit"], well_typed(8)),
    ):
        compiled = lfkit(*command, "-", input=text)
        plain = lfkit(*command, "-", input=text, env={"PYTHONPATH": str(checkout)})
        assert len(compiled.stdout) > 2000
        assert (compiled.returncode, compiled.stdout) == (plain.returncode, plain.stdout)


def outcomes(fuzzer, count):
    return on_large_stack(lambda: Counter(fuzzer.examine(fuzzer.generate(Random(n))) for n in range(count)))


def test_the_scanner_and_the_driver_agree_with_lark():
    tally = outcomes(fuzz_parser, 1000)
    assert tally["both accept"] > 100 and tally["both reject"] > 100


def test_random_directives_are_answered_and_what_is_accepted_prints():
    assert outcomes(fuzz_checker, 20).total() == 20

"""Translated programs on Teyjus and on each Elpi, with the inputs that meet their faults."""

import pytest
from support import engines

from translate.encode.program import Translation

INPUTS = {
    "an assumed clause with two premises": """
        i : type.  k : i -> i.  p : i -> i -> type.  q : i -> type.  t : type.
        r : {a:i} ({b:i} p a b -> q (k b)) -> type.
        c : {a:i} {f:{b:i} p (k a) b -> q (k b)} r (k a) f -> t.""",
    "an assumption inside an assumption": """
        i : type.  a : i.  p : i -> type.
        %abbrev third : ((p a -> p a) -> p a) -> p a = [f] f [x] x.""",
    "names of Elpi's own": """
        nat : type.  z : nat.  triple : type.  triple_1 : triple -> nat.
        false : nat.  cons : nat -> nat -> nat.
        p : nat -> type.  c : {f:nat -> nat} p (f false) -> p (cons z false).""",
    "more constants than one index holds": "i : type. p : i -> type.\n"
    + "".join(f"c{number} : i. " for number in range(300))
    + "first : p c0. last : p c299.",
}


@pytest.fixture(params=engines.ENGINES[1:])
def holds(request, tmp_path):
    engines.command_of(request.param)

    def run(signature, level):
        program = Translation(signature, level, engines.dialect_of(request.param)).listing()
        return engines.listing_holds(request.param, program, tmp_path)

    return run


@pytest.mark.parametrize("name", INPUTS)
@pytest.mark.parametrize("level", ["raw", "compact"])
def test_main_holds(holds, unfolded, name, level):
    assert holds(unfolded(INPUTS[name]), level)


@pytest.mark.parametrize("holds", ["elpi3", "teyjus"], indirect=True)
def test_the_library_holds(holds, unfolded, hol_folder, level):
    files = (hol_folder / "sources.cfg").read_text().split()
    text = "".join((hol_folder / each).read_text(encoding="utf-8") for each in files if each.endswith(".elf"))
    assert holds(unfolded(text), level)


def test_a_long_program_is_split_into_modules_that_run_together(lfkit, tmp_path):
    text = "i : type. p : i -> type.\n" + "".join(
        f"{'c' * 200}{n} : i. - : p {'c' * 200}{n}.\n" for n in range(100)
    )
    assert (
        lfkit("translate", "--dialect", "teyjus", "-", "-o", tmp_path / "out.mod", input=text).returncode == 0
    )
    assert max(len(each.read_text()) for each in tmp_path.glob("*.mod")) < 20_000
    assert lfkit("run", tmp_path / "out.mod", "--query", f"main, well_typed {'c' * 200}99 i").returncode == 0

"""No name in the source changes what a translated program means."""

import re

import pytest
from support import engines

import lf
from translate import to_lprolog
from translate.encode.dialects import DIALECTS
from translate.encode.names import OWN_NAMES, Names
from translate.encode.program import Translation
from translate.lprolog.program import Program

ODD = (
    r"""a a' a'2 true' dash' c_A' A _x 0 1a -1 ~1 + ++ ==> |- , ; \ x\y a,b a;b /* */ a/*b a/b a-b 'q' `q`
    @m $d λ é ∀x 名 x M M1 M2 T V@1 is_t well_typed_t type_t is_a false fst some pair o i prop int list bool
    abs size std time""".split()
    + ["turn\u202ex"]
)
RESERVED = OWN_NAMES.union(*[each.reserved.union(*each.reserved_from.values()) for each in DIALECTS.values()])
NAMES = ODD + sorted(RESERVED - {"type", "->", "="} - set(ODD))


def objects(names):
    """Each name as a constant, as a bound variable, and shadowed."""
    lines = ["base# : type. unit# : base#. t : base# -> type. all# : (base# -> base#) -> base#."]
    for name in names:
        lines.append(f"{name} : base# -> base#. use# : t ({name} unit#). _ : t ({name} unit#) = use#.")
        lines.append(f"bind# : {{{name} : base#}} t (all# [{name}] {name}) -> t {name}.")
        lines.append(f"{name} : base# -> base#. {name} : t ({name} unit#).")
    return "\n".join(lines)


def families(names):
    lines = ["base# : type. unit# : base#. index# : base# -> type."]
    for name in names:
        lines.append(f"{name} : index# unit# -> type. c# : {{v#}} {name} v#. _ : {{v#}} {name} v# = c#.")
    return "\n".join(lines)


@pytest.mark.parametrize("dialect", DIALECTS)
@pytest.mark.parametrize(("source", "level"), [(objects, "raw"), (families, "raw"), (families, "compact")])
def test_any_name_is_safe_on_our_engine(translated, source, level, dialect):
    text = translated(source(NAMES), level, dialect)
    assert re.fullmatch(r"[ -~\n]*", text)
    program = Program()
    program.load_text(text)
    assert program.ask("main").status == "success"


@pytest.mark.parametrize(("source", "level"), [(objects, "raw"), (families, "raw"), (families, "compact")])
def test_any_name_is_safe_on_elpi(translated, source, level, holds_on_elpi):
    assert holds_on_elpi(translated(source(NAMES), level, "elpi"))


@pytest.mark.parametrize("engine", ["elpi3", "teyjus"])
@pytest.mark.parametrize(("source", "level"), [(objects, "raw"), (families, "compact")])
def test_any_name_is_safe_on_the_newer_engines(unfolded, source, level, engine, tmp_path):
    engines.command_of(engine)
    program = Translation(unfolded(source(NAMES)), level, engines.dialect_of(engine)).listing()
    assert engines.listing_holds(engine, program, tmp_path)


@pytest.mark.parametrize("dialect", DIALECTS)
def test_distinct_constants_get_distinct_names(unfolded, dialect):
    signature = unfolded(objects(NAMES))
    names = list(Names(signature.entries, DIALECTS[dialect], False).of.values())
    assert len(set(names)) == len(names) == len(signature.entries)
    assert all(DIALECTS[dialect].allows(name) and name not in OWN_NAMES for name in names)


@pytest.mark.parametrize(
    ("name", "terzo", "elpi"),
    [
        ("plus/z", "plus/z", "plus/z"),
        ("==>", "==>", "eq_eq_gt'"),
        ("var", "var", "var'"),
        ("nil", "nil'", "nil'"),
        ("Nat", "c_Nat'", "c_Nat'"),
        ("λ-app", "u3bb_dash_app'", "u3bb_dash_app'"),
    ],
)
def test_a_name_is_kept_where_it_is_legal(translated, name, terzo, elpi):
    assert f"type {terzo} ltp." in translated(f"{name} : type.")
    assert f"type {elpi} ltp." in translated(f"{name} : type.", dialect="elpi")


def test_the_last_constant_with_a_name_keeps_it(translated):
    text = translated("a : type. b : type. c : a. c : b.")
    assert "hasltype c' a." in text and "hasltype c b." in text


def predicates(names):
    """Each name as a family that is both data and a predicate."""
    lines = ["base# : type. unit# : base#."]
    for name in names:
        lines.append(f"{name} : base# -> type. c# : {name} unit#. about# : {name} X# -> type.")
    return "\n".join(lines)


def definitions(names):
    return "base# : type. unit# : base#. t# : base# -> type." + "".join(
        f"\n%abbrev {name} : base# -> base# = [x#] unit#. use# : t# ({name} unit#)." for name in names
    )


@pytest.mark.parametrize("engine", engines.ENGINES)
@pytest.mark.parametrize(
    ("source", "options"),
    [
        (predicates, {"proofs": False, "level": "compact"}),
        (predicates, {"proofs": False, "prefix": "is_"}),
        (definitions, {"purpose": "search", "level": "typed"}),
    ],
)
def test_any_name_is_safe_in_a_program_for_people(source, options, engine, tmp_path):
    program = to_lprolog(lf.loads(source(NAMES)), dialect=engines.dialect_of(engine), **options)
    for name, text in program.files("program").items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    assert engines.holds(engine, engines.file_for(engine, tmp_path))

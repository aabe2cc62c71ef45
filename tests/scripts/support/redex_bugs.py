"""The bugs of the Redex benchmark, as edits to our two models of it."""

from pathlib import Path
from typing import NamedTuple

MODELS = Path(__file__).parents[2] / "refute" / "redex"


class Bug(NamedTuple):
    model: str
    number: int
    about: str
    theorem: str  # one that it makes false
    edits: dict[str, str]

    @property
    def name(self):
        return f"{self.model}-{self.number}"

    def text(self):
        text = (MODELS / f"{self.model}.elf").read_text(encoding="utf-8")
        for right, wrong in self.edits.items():
            assert text.count(right) == 1, right
            text = text.replace(right, wrong)
        return text


_LISTS = [
    ("an argument is checked against the result type", "progress", {"<- of G N T.": "<- of G N U."}),
    (
        "a full `cons` is no value",
        "progress",
        {"value/cons2 : value (c cons @ V @ W) <- value V <- value W.": ""},
    ),
    ("a function's type is turned round", "preservation", {"<- of G M (T => U)": "<- of G M (U => T)"}),
    ("`cons` gives a number", "progress", {"(int => list => list)": "(int => list => int)"}),
    ("`tl` gives the head", "preservation", {"(c cons @ V @ W)) W": "(c cons @ V @ W)) V"}),
    (
        "`hd` takes a partial `cons`",
        "progress",
        {"(c hd @ (c cons @ V @ W)) V <- value V <- value W": "(c hd @ (c cons @ V)) V <- value V"},
    ),
    (
        "arguments are not evaluated",
        "progress",
        {
            "step/right : step (V @ N) (V @ N') <- value V <- step N N'.": "",
            "aborts/right : aborts (V @ N) <- value V <- aborts N.": "",
        },
    ),
    ("every variable is a number", "preservation", {"(bind X T G) X T.": "(bind X T G) X int."}),
    (
        "lookup ignores the name",
        "preservation",
        {
            "(bind X T G) X T.": "(bind Y T G) X T.",
            "lookup/later : lookup (bind Y U G) X T <- apart Y X <- lookup G X T.": "",
        },
    ),
]
_TREES = [
    (
        "insertion does not rebalance",
        {
            "U <- less N K": "(node C L' K R) <- less N K",
            " <- balance (node C L' K R) U": "",
            "U <- less K N": "(node C L K R') <- less K N",
            " <- balance (node C L K R') U": "",
        },
    ),
    (
        "one rotation is missing",
        {
            "(node red (node black A I B) J (node black C K D)).": (
                "(node black (node red (node red A I B) J C) K D)."
            )
        },
    ),
    ("a black node with two children adds no height", {"Least Most (s H)": "Least Most H"}),
]
BUGS = [Bug("stlc-lists", number, *each) for number, each in enumerate(_LISTS, 1)] + [
    Bug("red-black", number, about, "insert-keeps", edits) for number, (about, edits) in enumerate(_TREES, 1)
]

"""Times LF search against Twelf, side by side: whole processes on one core, the best of a few runs.

    python tests/scripts/bench_search.py [--examples DIR] [--runs N] [NAME...]

TWELF_SERVER names Twelf's server. DIR is the root of Twelf's distribution, for the programs that come
with it. Both load the same file, and neither prints the answers.
"""

import argparse
import tempfile
from pathlib import Path

from support.measuring import LFKIT, best, measure, measure_twelf

NUMBERS = """
nat : type.  z : nat.  s : nat -> nat.
plus : nat -> nat -> nat -> type.
plus/z : plus z N N.
plus/s : plus (s M) N (s P) <- plus M N P.
times : nat -> nat -> nat -> type.
times/z : times z N z.
times/s : times (s M) N Q <- times M N P <- plus N P Q.
"""

LISTS = f"""{NUMBERS}
list : type.  nil : list.  cons : nat -> list -> list.
append : list -> list -> list -> type.
append/nil : append nil L L.
append/cons : append (cons X K) L (cons X M) <- append K L M.
reverse : list -> list -> type.
reverse/nil : reverse nil nil.
reverse/cons : reverse (cons X L) R <- reverse L K <- append K (cons X nil) R.
zeros : nat -> list -> type.
zeros/z : zeros z nil.
zeros/s : zeros (s N) (cons z L) <- zeros N L.
select : nat -> list -> list -> type.
select/here : select X (cons X L) L.
select/later : select X (cons Y L) (cons Y K) <- select X L K.
permute : list -> list -> type.
permute/nil : permute nil nil.
permute/cons : permute L (cons X R) <- select X L K <- permute K R.
"""

MINI_ML = """
exp : type.
z : exp.  s : exp -> exp.
case : exp -> exp -> (exp -> exp) -> exp.
lam : (exp -> exp) -> exp.
app : exp -> exp -> exp.
let : exp -> (exp -> exp) -> exp.
fix : (exp -> exp) -> exp.
eval : exp -> exp -> type.
eval/z : eval z z.
eval/s : eval (s E) (s V) <- eval E V.
eval/case-z : eval (case E Z S) V <- eval E z <- eval Z V.
eval/case-s : eval (case E Z S) V <- eval E (s N) <- eval (S N) V.
eval/lam : eval (lam E) (lam E).
eval/app : eval (app F A) V <- eval F (lam E) <- eval A W <- eval (E W) V.
eval/let : eval (let E B) V <- eval E W <- eval (B W) V.
eval/fix : eval (fix E) V <- eval (E (fix E)) V.
tp : type.  num : tp.  arrow : tp -> tp -> tp.
of : exp -> tp -> type.
of/z : of z num.
of/s : of (s E) num <- of E num.
of/case : of (case E Z S) T <- of E num <- of Z T <- ({x} of x num -> of (S x) T).
of/lam : of (lam E) (arrow A B) <- ({x} of x A -> of (E x) B).
of/app : of (app F E) B <- of F (arrow A B) <- of E A.
of/let : of (let E B) T <- of E A <- ({x} of x A -> of (B x) T).
of/fix : of (fix E) T <- ({x} of x T -> of (E x) T).
%abbrev add = fix [add] lam [m] lam [n] case m n [k] s (app (app add k) n).
%abbrev mul = fix [mul] lam [m] lam [n] case m z [k] app (app add n) (app (app mul k) n).
%abbrev fact = fix [fact] lam [n] case n (s z) [k] app (app mul n) (app fact k).
"""


def unary(number):
    return "(s " * number + "z" + ")" * number


def reversal():
    goal = f"times {unary(22)} {unary(22)} N <- zeros N L <- reverse L R"
    return f"{LISTS}go : type.\n- : go <- {goal}.\n%query 1 * go.\n"


def permutation():
    items = "".join(f"(cons {unary(each)} " for each in range(9)) + "nil" + ")" * 9
    return f"{LISTS}%query 362880 * permute {items} R.\n"


def evaluation():
    return f"{MINI_ML}%query 1 * eval (app fact {unary(6)}) V.\n"


def inference():
    choices = "c : type.\n" + "- : c.\n" * 16
    return f"{MINI_ML}{choices}go : type.\n- : go <- c <- c <- c <- of fact T.\n%query 4096 * go.\n"


def proof():
    return f"{NUMBERS}%solve _ : times {unary(42)} {unary(42)} N.\n"


def depth():
    goal = f"times {unary(100)} {unary(100)} M <- times {unary(100)} M N <- down N"
    return f"""{NUMBERS}
done : type.  - : done.
down : nat -> type.  - : down z.  - : down (s N) <- down N <- done.
go : type.  - : go <- {goal}.
%query 1 * go.
"""


GENERATED = [reversal, permutation, evaluation, inference, proof, depth]
DISTRIBUTED = {
    "incll": "examples/incll/test.cfg",
    "sieve": "examples-clp/sieve/test.cfg",
    "tabled-mini-ml": "examples/tabled/mini-ml/tab.cfg",
    "tabled-refine": "examples/tabled/refine/tab.cfg",
}


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--examples", type=Path)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("names", nargs="*")
    flags = parser.parse_args()
    print("| Program | lfkit (s) | Twelf (s) | Wall ratio | CPU ratio | lfkit (MB) | Twelf (MB) |")
    print("|---" * 7 + "|")
    with tempfile.TemporaryDirectory() as scratch:
        paths = {generate.__name__: Path(scratch, f"{generate.__name__}.elf") for generate in GENERATED}
        for generate in GENERATED:
            paths[generate.__name__].write_text(generate())
        if flags.examples:
            paths |= {name: flags.examples.resolve() / path for name, path in DISTRIBUTED.items()}
        for name in flags.names or paths:
            command = [*LFKIT, "check", "--jobs", "1", paths[name]]
            if name == "depth":  # this one shows that it can be done, and in how much memory
                ours = best([measure(command) for _ in range(flags.runs)])
                print(f"| {name} | {ours.wall:.2f} | | | | {ours.megabytes:.0f} | |", flush=True)
                continue
            runs = [(measure(command), measure_twelf(paths[name])) for _ in range(flags.runs)]
            ours, theirs = map(best, zip(*runs, strict=True))
            figures = [ours.wall, theirs.wall, ours.wall / theirs.wall, ours.cpu / theirs.cpu]
            cells = " | ".join(f"{figure:.2f}" for figure in figures)
            print(f"| {name} | {cells} | {ours.megabytes:.0f} | {theirs.megabytes:.0f} |", flush=True)


if __name__ == "__main__":
    main()

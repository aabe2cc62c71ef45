"""Small developments for the prover's tests, and ways to run it on them."""

from lf.completing.session import Selection, Session
from lf.loading.options import Options
from lf.loading.stack import on_large_stack
from lf.prove.budget import Budget
from lf.syntax.source import Source

STEPS = 20_000

NAT = """\
nat : type.  %name nat N.
z : nat.
s : nat -> nat.
plus : nat -> nat -> nat -> type.  %name plus D.
plus/z : plus z N N.
plus/s : plus (s M) N (s P) <- plus M N P.
eq : nat -> nat -> type.  %name eq Q.
eq/refl : eq N N.
lt : nat -> nat -> type.  %name lt L.
lt/z : lt z (s N).
lt/s : lt (s M) (s N) <- lt M N.
void : type.
"""

# That every number `ends` is Collatz's conjecture: a theorem that is neither proved nor refuted.
COLLATZ = """\
half : nat -> nat -> type.  half/z : half z z.  half/s : half (s (s N)) (s M) <- half N M.
thrice : nat -> nat -> type.  thrice/z : thrice z z.  thrice/s : thrice (s N) (s (s (s M))) <- thrice N M.
ends : nat -> type.  ends/0 : ends z.  ends/1 : ends (s z).
ends/even : ends (s N) <- half (s N) M <- ends M.
ends/odd : ends (s (s N)) <- half (s N) _ <- thrice (s (s N)) M <- ends (s M).
"""

LAMBDA = """\
tp : type.  %name tp T.
unit : tp.
arr : tp -> tp -> tp.
tm : type.  %name tm E x.
u : tm.
lam : tp -> (tm -> tm) -> tm.
app : tm -> tm -> tm.
of : tm -> tp -> type.  %name of D.
of/u : of u unit.
of/lam : of (lam T E) (arr T U) <- ({x} of x T -> of (E x) U).
of/app : of (app F A) U <- of F (arr T U) <- of A T.
step : tm -> tm -> type.  %name step S.
step/beta : step (app (lam T E) A) (E A).
step/l : step (app F A) (app F' A) <- step F F'.
step/lam : step (lam T E) (lam T E') <- {x} step (E x) (E' x).
"""


def theorem(name, statement, modes, order, clauses="", worlds="", before=""):
    """The modes are a word of signs, and the order mentions the arguments as A, B, C and so on."""
    letters = "ABCDEFG"[: len(modes)]
    signed = " ".join(sign + letter for sign, letter in zip(modes, letters, strict=True))
    pattern = f"({name} {' '.join(letters)})"
    return (
        f"{name} : {statement} -> type.\n%mode {name} {signed}.\n{clauses}{before}"
        f"%worlds ({worlds}) {pattern}.\n%total {order} {pattern}.\n"
    )


COMMUTATIVITY = (
    theorem("plus-zero", "{N} plus N z N", "+-", "A")
    + theorem("plus-succ", "plus M N P -> plus M (s N) (s P)", "+-", "A")
    + theorem("plus-comm", "plus M N P -> plus N M P", "+-", "A")
)


def complete(text, selection=None, steps=STEPS):
    session = Session(Options(), lambda: Budget(steps=steps))
    return on_large_stack(lambda: session.complete([Source("case.elf", text)], selection or Selection()))


def proved(text):
    """The completed text, which the checker has accepted."""
    result = complete(text)
    assert result.tried and not result.after.report.diagnostics, str(result.after.report.diagnostics[0])
    return result.after.sources[0].text

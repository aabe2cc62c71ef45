"""An overlay that is dropped leaves nothing behind, and one that is restored lacks nothing."""

from lf.loading.loader import Loader
from lf.loading.options import Options
from lf.loading.steps import Kernel
from lf.syntax.source import Source

BASE = """nat : type.  z : nat.  tm : type.  %name nat N.
p : nat -> nat -> type.  %mode p +M -N.  - : p N N.  q : type.  %freeze q.
"""
MORE = """s : nat -> nat.  %prefix 5 s.  %name nat M.  z : tm.  num : nat -> tm.  ill : typed.
%block b : block {x:nat}.  %worlds (b) (p _ _).  %total {} (p _ _).  %unique p +M -1N.
%reduces N <= M (p M N).
r : tm -> type.  %mode r +E.  - : r (num N) <- p N M.  %worlds () (r _).  %thaw q.  %trustme k : tm -> q.
%theorem t : forall {N:nat} exists {M:nat} true.  %assert (t _ _).  %total X (q).
"""


def load(loader, text):
    loader.open(Source("a.elf", text))
    while (step := loader.advance(Kernel.NOW)) is not None:
        for check in step.checks:
            check.run()


def state(loader):
    scope, env = loader.scope, loader.theory.env
    families = [env.family(each) for each in scope.symbols if each.is_family]
    return (
        dict(scope.names),
        dict(scope.fixities),
        [(each, each.fixity, each.free_name, list(each.clauses)) for each in scope.symbols],
        set(scope.by_constant),
        set(env.families),
        env.uniqueness,
        [(each.facts, each.frozen_by) for each in families],
        [(env.is_below(a, b), env.subordination.calls.holds(a, b)) for a in families for b in families],
    )


def test_dropping_and_restoring():
    loader = Loader(Options(unsafe=True), lambda: False)
    load(loader, BASE)
    before = state(loader)
    overlay = loader.scope.overlay()
    load(loader, MORE)
    after, constants = state(loader), [each.constant for each in loader.scope.symbols]
    overlay.drop()
    assert state(loader) == before != after
    assert [each for each in constants if each in loader.signature] == constants[: len(before[2])]
    overlay.restore()
    assert state(loader) == after and all(each in loader.signature for each in constants)


def test_many_trials_leave_subordination_as_small_as_it_was():
    loader = Loader(Options(), lambda: False)
    load(loader, BASE)
    env, rows = loader.theory.env, set()
    for _ in range(40):
        with loader.scope.overlay():
            load(loader, "c : p M N -> type.  %mode c +D.  - : c D.  %worlds () (c _).  %total {} (c _).")
            rows.add(env.subordination.below.row(env.family(loader.scope.find("c"))))
    assert len(rows) == 1 and loader.scope.find("c") is None

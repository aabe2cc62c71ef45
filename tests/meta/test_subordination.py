from random import Random

import pytest

from lf.meta.families import Family
from lf.meta.subordination import Reachability
from lf.syntax.scope import Place, Symbol
from lf.syntax.source import Source


def reached(edges, upper):
    found = [upper]
    for family in found:
        found += [lower for lower, above in edges if above is family and lower not in found]
    return found


@pytest.mark.parametrize("seed", range(20))
def test_the_rows_that_are_kept_stay_true_as_edges_are_added(seed):
    random, place = Random(seed), Place(Source("", ""), 0, 0)
    families = [Family(Symbol(f"a{number}", "", 0, place)) for number in range(12)]
    graph, edges = Reachability([]), set()
    for _ in range(80):
        lower, upper = random.choices(families, k=2)
        if random.random() < 0.25:
            graph.add(lower, upper)
            edges.add((lower, upper))
        else:
            assert set(graph.reached(upper)) == set(reached(edges, upper))

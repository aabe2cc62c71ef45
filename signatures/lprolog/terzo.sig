sig terzo.
accum_sig implicit.

type lemma_pf (A -> o) -> A -> (A -> pf) -> pf.

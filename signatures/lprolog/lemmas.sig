sig lemmas.
accum_sig clauses.

% A rule with a hole for its proof constructor, a proof of it, and what follows.
type lemma_pf (A -> o) -> A -> (A -> pf) -> pf.

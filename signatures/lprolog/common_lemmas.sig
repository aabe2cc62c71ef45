sig common_lemmas.
accum_sig checker.

% Each predicate gives a lemma_pf that lacks only the rest of the proof.
type symm_lemma  (((pf -> pf) -> pf) -> pf) -> o.
type trans_lemma ((pf -> pf) -> ((tm -> pf -> pf -> pf) -> pf) -> pf) -> o.
type def_i_lemma, def_e_lemma
  (((tp -> tm -> tm -> (tm -> tm) -> pf -> pf -> pf) -> pf) -> pf) -> o.

sig theorems.
accum_sig common_lemmas.

type thm_simple, thm_symm, thm_symma, thm_symmtrans, thm_compose o.
type thm_def, thm_altdef, thm_newdef o.
type by_extract_goal, typing_lemma, conjunction, arities, main o.
type assoc_text
  ((tm -> tm -> tm) -> tp -> tm) -> (((tm -> tm -> tm) -> tp -> tm) -> o) -> o.
type reassociation (((((tm -> tm -> tm) -> tp -> tm) -> pf -> pf) -> pf)) -> o.
type arity A -> int -> o.

sig terzo_theorems.
accum_sig terzo.

type symm_as_goal, symm_abstracted, thm_symm, main o.
type proves_its_lemma pf -> o.

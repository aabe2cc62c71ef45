sig library.
accum_sig applications.

% A name, then the first arguments of lemma_pf or def_pf. Entries may come in any order.
type def_lemma      A -> (A -> o) -> A -> o.
type def_definition tp -> A -> (A -> o) -> A -> o.

type pack      pf -> pf -> o.
type check_lem A -> o.

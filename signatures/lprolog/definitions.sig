sig definitions.
accum_sig clauses, functions.

% The type of the body, a typing rule with a hole for the name, the body, and
% what follows.
type def_pf          tp -> (A -> o) -> A -> (A -> pf) -> pf.
type def             pf.
type def_to_eqclause tp -> A -> A -> o -> o.

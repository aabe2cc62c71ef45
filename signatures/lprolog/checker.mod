% The whole checker, in the Teyjus style. Accumulate it and ask `check Proof Formula`.
module checker.

accumulate core, valid, clauses, lemmas, implicit, functions, definitions.

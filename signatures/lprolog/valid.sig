sig valid.
accum_sig core.

type valid_clause o -> o.

% Solves a valid clause as a goal. Each style of lemma has its own way.
type run_valid o -> o.

sig valid.
accum_sig core.

type valid_clause o -> o.

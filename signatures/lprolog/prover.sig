sig prover.
accum_sig core.

type prove tm -> pf -> o.
